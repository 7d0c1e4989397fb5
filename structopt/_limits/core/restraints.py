"""Where members are restrained between their ends, and the unbraced lengths that result.

A full restraint holds the section against sideways movement and twist. A bay is the length between two of them. An
unbraced segment is the length between two restraints of one flange. The ends of a member count as full restraints.

No other file knows where the restraints are. They are evenly spaced from the member's start, as its columns
`unbraced` and `unbraced_top` say. A source of other positions belongs in `Restraints`, whose tables the limits pass
back to the `measure_` functions here without reading the positions in them.
"""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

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
_SAME_PLACE = 1e-9
# Restraints closer than this are not listed one by one, which bounds the number of checks on a member.
_MIN_LISTED_SPACING = 1 / 100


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
    """

    def __init__(self, context: CheckContext) -> None:
        self._context = context
        self._full_spacing = _infinite_if_missing(context.members.columns["unbraced"])
        self._upper_spacing = _infinite_if_missing(context.members.columns["unbraced_top"])
        self.has_full_restraints: Mask = self._full_spacing < np.inf
        self.has_upper_restraints: Mask = self._upper_spacing < np.inf
        self.is_continuously_held: Mask = self._full_spacing == 0

    def whole_members(self, elements: Index) -> Items:
        """For `measure_bay_groups`: each element with its whole member as one bay, whatever its restraints."""
        return Items.grid(element=elements, bay_spacing=np.inf, is_last_bay=False)

    def bay_groups(self, elements: Index) -> list[Items]:
        """For `measure_bay_groups`: each element with each group of equally long bays in its member.

        That is enough for a limit that reads nothing of a bay but its length. There is a table for the bays of the
        full spacing, and one for the shorter bay that is left at the member's end.
        """
        restrained = elements[self.has_full_restraints[elements]]
        return [
            Items.grid(element=elements, bay_spacing=self._full_spacing[elements], is_last_bay=False),
            Items.grid(element=restrained, bay_spacing=self._full_spacing[restrained], is_last_bay=True),
        ]

    def unbraced_segments(self, elements: Index, has_upper_flange: Mask) -> Items:
        """For `measure_segments` and `measure_bays`: each `element` with each segment of each `flange` of its member.

        `has_upper_flange` has an entry for each of `elements`. Where shape variables can lengthen a member, the
        segments go on as far as it can reach.
        """
        context = self._context
        end_travel = context.node_travel[context.members.ends[elements]].sum(axis=1)
        max_length = context.lengths.member[elements] + end_travel
        full_spacing = self._full_spacing[elements]
        upper_spacing = np.where(has_upper_flange, self._upper_spacing[elements], np.inf)

        # Members that are restrained alike share one layout. Most have no restraints, whatever their length.
        is_restrained = np.minimum(full_spacing, upper_spacing) < max_length
        layout_inputs = np.column_stack(
            [
                np.where(full_spacing < max_length, full_spacing, np.inf),
                np.where(upper_spacing < max_length, upper_spacing, np.inf),
                np.where(is_restrained, max_length, np.inf),
            ]
        )
        distinct_inputs, layout_of_element = np.unique(layout_inputs, axis=0, return_inverse=True)
        tables = []
        for number, inputs in enumerate(distinct_inputs.tolist()):
            columns = dict(zip(_Segment._fields, _segment_layout(*inputs).T, strict=True))
            tables.append(Items.grid(element=elements[layout_of_element == number, None], **columns))
        return Items.concatenate(tables)


def _infinite_if_missing(spacing: Array) -> Array:
    return np.where(np.isnan(spacing), np.inf, spacing)


class _Segment(NamedTuple):
    """An unbraced segment and the bay that it lies in. An infinite distance stands for the member's end."""

    flange: int
    segment_start: float
    segment_end: float
    segment_spacing: float
    bay_start: float
    bay_end: float
    bay_spacing: float


@cache
def _segment_layout(full_spacing: float, upper_spacing: float, member_length: float) -> Array:
    """(segments, the fields of `_Segment`) for one member: bay by bay, the upper flange and then the lower."""
    least_spacing = min(full_spacing, upper_spacing)
    segments = []
    for bay_start, bay_end in pairwise(_restraint_positions(full_spacing, 0, np.inf, member_length)):
        bay = (bay_start, bay_end, full_spacing)
        for start, end in pairwise(_restraint_positions(upper_spacing, bay_start, bay_end, member_length)):
            segments.append(_Segment(UPPER_FLANGE, start, end, least_spacing, *bay))
        segments.append(_Segment(LOWER_FLANGE, bay_start, bay_end, full_spacing, *bay))
    return np.array(segments)


def _restraint_positions(spacing: float, start: float, end: float, member_length: float) -> list[float]:
    """`start`, the restraints between it and `end`, and `end`, as distances from the member's start."""
    if spacing == np.inf or spacing < _MIN_LISTED_SPACING * member_length:
        return [start, end]
    positions = spacing * np.arange(1, member_length / spacing)
    tolerance = _SAME_PLACE * member_length
    is_between = (positions > start + tolerance) & (positions < min(end, member_length) - tolerance)
    return [start, *positions[is_between], end]


def measure_bay_groups(groups: Items, member_length: Array) -> BracedStretch:
    """Where each group of bays lies, when its member has this length."""
    spacing = np.where(groups.bay_spacing < member_length.real, groups.bay_spacing, member_length)
    last_restraint = spacing * np.floor(member_length.real / spacing.real + _SAME_PLACE)
    start = np.where(groups.is_last_bay, last_restraint, 0)
    end = np.where(groups.is_last_bay, member_length, last_restraint)
    return _braced_stretch(start, end, spacing, member_length)


def measure_segments(segments: Items, member_length: Array) -> BracedStretch:
    """Where each unbraced segment lies, when its member has this length. One past the member's end has no length."""
    start = _within_member(segments.segment_start, member_length)
    end = _within_member(segments.segment_end, member_length)
    return _braced_stretch(start, end, segments.segment_spacing, member_length)


def measure_bays(segments: Items, member_length: Array) -> BracedStretch:
    """Where the bay of each unbraced segment lies, when its member has this length."""
    start = _within_member(segments.bay_start, member_length)
    end = _within_member(segments.bay_end, member_length)
    return _braced_stretch(start, end, segments.bay_spacing, member_length)


def _within_member(distance: Array, member_length: Array) -> Array:
    return np.where(distance < (1 - _SAME_PLACE) * member_length.real, distance, member_length)


def _braced_stretch(start: Array, end: Array, spacing: Array, member_length: Array) -> BracedStretch:
    """The unbraced length of a stretch is its own length or the spacing of its restraints, whichever is less."""
    length = end - start
    is_undivided = spacing.real >= length.real - LENGTH_TOLERANCE * member_length.real
    return BracedStretch(start, end, np.where(is_undivided, length, spacing), is_undivided)
