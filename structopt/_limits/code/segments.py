"""The unbraced segments that a code checks, and their lengths.

A segment lies between two restraints of one flange, and is checked for the moments that compress that flange. If the
section changes inside it, it is checked once for each prismatic part.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._limits.code.parts import PrismaticParts
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.restraints import (
    LENGTH_TOLERANCE,
    UPPER_FLANGE,
    Restraints,
    measure_bays,
    measure_segments,
)

# The stretches of its member that a segment's forces are read over: what lies in its prismatic part of the segment
# and of its bay, that part, and the whole of the segment, of the bay and of the member.
SEGMENT_IN_PART, BAY_IN_PART, PART, WHOLE_SEGMENT, WHOLE_BAY, MEMBER = range(6)


@dataclass(frozen=True)
class SegmentGeometry:
    """The segments in one shape of the structure. Each array has an entry for each. Lengths may be perturbed.

    Attributes:
        stretches: (segments, 6, 2) the start and end of each stretch, as distances from the member's start.
        member_length: Of the whole member.
        unbraced_length: Between the restraints of the segment's flange.
        bay_length: Between the full restraints.
        exists: Whether any of the segment lies in its part in this shape.
        starts_free: Whether it starts at the free end of a cantilever.
        has_free_end: Whether it starts or ends at one.
        is_stepped: Whether the section changes inside it.
        has_diagram: Whether the shape of its moment diagram may be counted on against lateral-torsional buckling.
        is_prismatic: Whether its member has one section throughout.
    """

    stretches: Array
    member_length: Array
    unbraced_length: Array
    bay_length: Array
    exists: Mask
    starts_free: Mask
    has_free_end: Mask
    is_stepped: Mask
    has_diagram: Mask
    is_prismatic: Mask

    def select(self, segments: Index) -> Self:
        return type(self)(**{name: column[segments] for name, column in vars(self).items()})


def find_segments(context: CheckContext, restraints: Restraints, parts: PrismaticParts, elements: Index) -> Items:
    """The segments of the parts that these elements are in.

    The columns `element` and `last_element` are the first and the last of the part. `flange` is the sign of the
    major moment that compresses the segment's flange.
    """
    is_frame = context.structure.is_frame
    first_elements = np.unique(parts.first_element[elements])
    has_upper_flange = parts.has_upper_flange[first_elements] & is_frame[first_elements]
    segments = restraints.unbraced_segments(first_elements, has_upper_flange)
    # A truss bar does not bend, so one flange stands for both.
    segments = segments.select(is_frame[segments.element] | (segments.flange == UPPER_FLANGE))
    segments["last_element"] = parts.last_element[segments.element]
    if context.changes_shape:
        return segments  # one that lies outside its part now may lie in it in another shape
    return segments.select(segment_geometry(context, segments, context.lengths).exists)


def segment_geometry(context: CheckContext, segments: Items, lengths: MemberLengths) -> SegmentGeometry:
    """Measure the segments on members of these lengths."""
    member_length = lengths.member[segments.element]
    tolerance = LENGTH_TOLERANCE * member_length.real
    segment = measure_segments(segments, member_length)
    bay = measure_bays(segments, member_length)
    part_start = lengths.extent[segments.element].min(axis=1)
    part_end = lengths.extent[segments.last_element].max(axis=1)

    def in_part(distance: Array) -> Array:
        clipped: Array = np.minimum(np.maximum(distance, part_start), part_end)
        return clipped

    ends_of_stretch = {
        SEGMENT_IN_PART: (in_part(segment.start), in_part(segment.end)),
        BAY_IN_PART: (in_part(bay.start), in_part(bay.end)),
        PART: (part_start, part_end),
        WHOLE_SEGMENT: (segment.start, segment.end),
        WHOLE_BAY: (bay.start, bay.end),
        MEMBER: (0, member_length),
    }
    stretches = np.empty((len(member_length), len(ends_of_stretch), 2), dtype=member_length.dtype)
    for stretch, (start, end) in ends_of_stretch.items():
        stretches[:, stretch, 0] = start
        stretches[:, stretch, 1] = end
    stretch_length = np.diff(stretches.real)[..., 0]
    is_stepped = stretch_length[:, SEGMENT_IN_PART] < segment.length.real - tolerance

    root = context.members.cantilever_root[segments.element]
    has_overhang = context.members.has_overhang[segments.element]
    member_starts_free = (root == 1) | has_overhang
    member_ends_free = (root == 0) | has_overhang
    starts_free = member_starts_free & (segment.start.real <= tolerance)
    ends_free = member_ends_free & (segment.end.real >= member_length.real - tolerance)
    has_free_end = starts_free | ends_free

    return SegmentGeometry(
        stretches=stretches,
        member_length=member_length,
        unbraced_length=segment.unbraced_length,
        bay_length=bay.unbraced_length,
        exists=stretch_length[:, SEGMENT_IN_PART] > tolerance,
        starts_free=starts_free,
        has_free_end=has_free_end,
        is_stepped=is_stepped,
        # Cb and C1 hold for a prismatic length that is restrained at both ends and nowhere between.
        has_diagram=segment.is_undivided & ~has_free_end & ~is_stepped,
        is_prismatic=stretch_length[:, PART] >= member_length.real - tolerance,
    )
