"""What the codes share about an I so wide that its "minor" axis is the stronger, and it can buckle when bent about it.

Neither code foresees such a section. Each applies its own curve, with the axes exchanged. Most tees are as wide.
"""

import numpy as np

from structopt._codes.common import is_bent_about_minor_axis
from structopt._codes.inputs import Actions, Range, SteelSection
from structopt._sections.terms import Value, maximum, minimum, named, number_of, where

# No rolled I has a minor inertia of this share of its major one.
_LEAST_INERTIA_RATIO = 0.5
# From this share, the inertias are so nearly equal that the buckling counts in full.
_FULL_INERTIA_RATIO = 0.8


def is_any_wide(section: SteelSection) -> bool:
    """Whether any of the sections is an I that this concerns. Few are, and the others are spared the work."""
    is_wide = number_of(section.i_minor) > _LEAST_INERTIA_RATIO * number_of(section.i_major)
    return section.steel.warps and bool(np.any(is_wide))


def wide_share(section: SteelSection) -> Value:
    """How much of that buckling counts: all where the inertias are nearly equal, or reversed.

    A search thus gains nothing by making one inertia just less than the other, and meets no jump.
    """
    excess = section.i_minor / section.i_major - _LEAST_INERTIA_RATIO
    share = minimum(maximum(excess / (_FULL_INERTIA_RATIO - _LEAST_INERTIA_RATIO), 0), 1)
    return named("kw", share, note="1 unless the minor axis is clearly the weaker")


def wide_channel_ranges(section: SteelSection, actions: Actions) -> list[Range]:
    """The exchange of axes does not serve a channel, whose shear centre then lies in the plane of bending."""
    if section.family.mirror_axes != ("z",):
        return []
    width_ratio = section.i_minor / section.i_major / _LEAST_INERTIA_RATIO
    reason = "no rule covers the lateral buckling of so wide a channel when it is bent about its minor axis"
    return [Range(reason, where(is_bent_about_minor_axis(section, actions), width_ratio, 0))]


def unbraced_across_depth(actions: Actions) -> Value:
    """Restraints hold a member across its width, so they do not help. A cantilever buckles as a span twice as long."""
    length = where(actions.has_free_end, 2 * actions.length, actions.length)
    return named("Lw", maximum(length, actions.buckling_major), "length", "unbraced across the depth")
