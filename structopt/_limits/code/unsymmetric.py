"""What the rules read besides for a section that is not doubly symmetric: the sense of its moments, and lengths."""

from typing import Any

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._codes.inputs import MomentDiagram
from structopt._limits.code.segments import MEMBER, WHOLE_SEGMENT, SegmentGeometry
from structopt._limits.core.context import CheckContext
from structopt._limits.core.restraints import LENGTH_TOLERANCE

# Moments that differ by less than this share of the greatest are the same but for rounding.
_ROUNDING = 1e-6


def has_unsymmetric_section(context: CheckContext, elements: Index) -> bool:
    sections = np.unique(context.structure.section[elements]).tolist()
    return not all(family.is_doubly_symmetric for section in sections for family in context.sections.families[section])


def of_strut(forces: dict[str, Array], geometry: SegmentGeometry, length_factor: float) -> dict[str, Any]:
    """Fields of `Actions`. The factor brings lengths to the code's unit."""
    return {
        "least_compression": np.where(forces["bay_greatest_axial"].real < 0, -forces["bay_greatest_axial"], 0),
        "own_length": geometry.member_length * length_factor,
        "system_major": geometry.system_major * length_factor,
        "system_minor": geometry.system_minor * length_factor,
    }


def moment_senses(
    forces: dict[str, Array], flange: Array, local_side: Array, geometry: SegmentGeometry, diagram: MomentDiagram
) -> dict[str, Any]:
    """Fields of `Actions`. `local_side` is the side of local y that a positive major moment compresses, 0 in a bar."""
    counter_major = -flange * forces["counter_major"]
    return {
        "compressed_side": flange * local_side,
        # The moment at a pinned end is zero only to within rounding, which must not decide this.
        "has_other_sense_only": (flange * forces["flange_major"]).real < -_ROUNDING * np.abs(counter_major.real),
        "counter_major": counter_major,
        # A positive moment about local y compresses the −z side.
        "minor_on_toes": -forces["least_minor"],
        "minor_on_heel": forces["greatest_minor"],
        "is_held_at_peak": _is_held_at_peak(geometry, diagram),
    }


def _is_held_at_peak(geometry: SegmentGeometry, diagram: MomentDiagram) -> Mask:
    """A restraint at a member's end cannot keep it from moving sideways under a moment there, so it does not count."""
    tolerance = LENGTH_TOLERANCE * geometry.member_length.real
    start, end = geometry.stretches[:, WHOLE_SEGMENT].real.T
    member_start, member_end = geometry.stretches[:, MEMBER].real.T
    least_peak = (1 - _ROUNDING) * np.abs(np.real(diagram.peak))
    at_start = (start > member_start + tolerance) & (np.abs(np.real(diagram.start)) >= least_peak)
    at_end = (end < member_end - tolerance) & (np.abs(np.real(diagram.end)) >= least_peak)
    is_held_all_along = geometry.unbraced_length.real < end - start - tolerance
    is_held_sideways = geometry.bay_length.real <= geometry.unbraced_length.real + tolerance
    is_held: Mask = (at_start | at_end | is_held_all_along) & is_held_sideways & ~geometry.has_free_end
    return is_held
