"""The restraints that the columns `unbraced` and `unbraced_top` put along members, evenly spaced from the start.

A full restraint holds the section against sideways movement and twist. A bay is the length between two of them. Here
the ends of a member count as full restraints. A `code` limit works out whether they are: see `code/layout.py`.
"""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items

# Each is the sign of the major moment that compresses the flange.
UPPER_FLANGE = 1
LOWER_FLANGE = -1

# The rest are fractions of the member's length.
# Two lengths that differ by less than this are equal.
LENGTH_TOLERANCE = 1e-7
# Two restraints closer than this are one.
SAME_PLACE = 1e-9
# A spacing is longer than a member if it exceeds it by this factor. Less may be the rounding of the same length.
LONGER = 1.02


@dataclass(frozen=True)
class BracedStretch:
    """Stretches of members from one restraint to another. Each array has an entry for each, and may be perturbed.

    Attributes:
        start: The distance from the member's start.
        end: Likewise.
        unbraced_length: The distance between neighbouring restraints in it. It is zero under continuous restraint.
        is_undivided: Whether it has no restraint inside, so that it is all one unbraced length.
    """

    start: Array
    end: Array
    unbraced_length: Array
    is_undivided: Mask

    @property
    def length(self) -> Array:
        length: Array = self.end - self.start
        return length


class Restraints:
    """The restraints along the members. Each array has an entry for each element: that of its member.

    Attributes:
        has_full_restraints: Whether the member has any full restraints besides its ends.
        has_upper_restraints: Whether it has restraints to the upper flange alone.
        is_continuously_held: Whether it is fully restrained all along, so that it cannot buckle sideways.
        least_bay: Its spacing of full restraints, if that says that its ends are not both held. Otherwise zero.
    """

    def __init__(self, context: CheckContext) -> None:
        self._full_spacing = _infinite_if_missing(context.members.columns["unbraced"])
        upper_spacing = _infinite_if_missing(context.members.columns["unbraced_top"])
        self.has_full_restraints: Mask = self._full_spacing < np.inf
        self.has_upper_restraints: Mask = upper_spacing < np.inf
        self.is_continuously_held: Mask = self._full_spacing == 0
        is_between_supports = context.analysis.dof_map.is_supported[context.members.ends].all(axis=1)
        runs_past_ends = self.has_full_restraints & (self._full_spacing > LONGER * context.lengths.member)
        self.least_bay: Array = np.where(runs_past_ends & ~is_between_supports, self._full_spacing, 0)

    def whole_members(self, elements: Index) -> Items:
        """For `measure_bay_groups`: each element with its whole member as one bay, whatever its restraints."""
        return Items.grid(element=elements, bay_spacing=np.inf, is_last_bay=False, least_length=0.0)

    def bay_groups(self, elements: Index) -> list[Items]:
        """For `measure_bay_groups`: each element with each group of equally long bays in its member.

        That is enough for a limit that reads nothing of a bay but its length. There is a table for the bays of the
        full spacing, and one for the shorter bay that is left at the member's end.
        """
        restrained = elements[self.has_full_restraints[elements]]
        return [
            Items.grid(
                element=chosen,
                bay_spacing=self._full_spacing[chosen],
                is_last_bay=is_last_bay,
                least_length=self.least_bay[chosen],
            )
            for chosen, is_last_bay in ((elements, False), (restrained, True))
        ]


def _infinite_if_missing(spacing: Array) -> Array:
    return np.where(np.isnan(spacing), np.inf, spacing)


def measure_bay_groups(groups: Items, member_length: Array) -> BracedStretch:
    """Where each group of bays lies, when its member has this length."""
    spacing = np.where(groups.bay_spacing < member_length.real, groups.bay_spacing, member_length)
    last_restraint = spacing * np.floor(member_length.real / spacing.real + SAME_PLACE)
    start = np.where(groups.is_last_bay, last_restraint, 0)
    end = np.where(groups.is_last_bay, member_length, last_restraint)
    return braced_stretch(start, end, spacing, member_length)


def braced_stretch(start: Array, end: Array, spacing: Array, member_length: Array) -> BracedStretch:
    """The unbraced length of a stretch is its own length or the spacing of its restraints, whichever is less."""
    length = end - start
    is_undivided = spacing.real >= length.real - LENGTH_TOLERANCE * member_length.real
    return BracedStretch(start, end, np.where(is_undivided, length, spacing), is_undivided)
