"""What Eurocode's member checks read from whole moment diagrams: the P-δ in them, and C1."""

from typing import Any

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._codes.eurocode.twist_modes import span_c1
from structopt._fem.response import Response
from structopt._fem.structure import FIRST_ROTATION, MOMENT_Y, MOMENT_Z
from structopt._limits.code.moment_gradient import TINY_MOMENT
from structopt._limits.code.p_delta import samples_of, without_p_delta
from structopt._limits.code.segments import BAY_IN_PART, DIAGRAM, PART, SEGMENT_IN_PART, SegmentGeometry
from structopt._limits.code.units import CodeUnits
from structopt._limits.core.context import CheckContext
from structopt._limits.core.restraints import LENGTH_TOLERANCE
from structopt._sections.terms import absolute

# Added to a divisor, since a part may have no length in some shape.
_TINY_LENGTH = 1e-30


class MemberMoments:
    """For the items of one reading of the forces. Each array has an entry for each, and may be perturbed."""

    def __init__(self, context: CheckContext, units: CodeUnits, geometry: SegmentGeometry, element: Index) -> None:
        self._context = context
        self._units = units
        self._geometry = geometry
        self._element = element

    def without_p_delta(
        self, forces: dict[str, Array], response: Response, case: Index, flange: Array
    ) -> dict[str, Array]:
        """Where the compression varies along a member only the least is counted, so too little is taken out."""
        is_second_order = np.broadcast_to(response.second_order, len(response.loading.all_cases))[case]
        least_compression = -forces["member_greatest_axial"] / self._units.per_model_unit("force")
        # The analysis knows nothing of a collector's axial force, so its moments have no P-δ to take out.
        is_second_order = is_second_order & ~self._context.structure.lies_in_floor[self._element]
        compression = np.where(is_second_order & (least_compression.real > 0), least_compression, 0)
        compliances = response.section_constants[..., self._context.structure.section[self._element], :]

        def softness(stretch: int, k_column: str, moment: int) -> Array:
            """The rules supply P-δ over the buckling length, so a k below 1 takes out less."""
            k = np.fmin(self._context.members.columns[k_column][self._element], 1)
            of_stretch: Array = compression * (k * self._length_of(stretch)) ** 2 * compliances[..., moment]
            return of_stretch

        stretches = self._geometry.stretches
        from_start_of_part = stretches[:, DIAGRAM].T - stretches[:, PART, 0]
        start, end = from_start_of_part / (self._length_of(PART) + _TINY_LENGTH)
        by_peak = {
            "part_major": softness(PART, "k_major", MOMENT_Z),
            "bay_minor": softness(BAY_IN_PART, "k_minor", MOMENT_Y),
        }
        return without_p_delta(forces, by_peak, (start, end), flange)

    def lateral_buckling(self, forces: dict[str, Array], is_under_held_flange: Mask) -> dict[str, Any]:
        """The fields of `Actions` from which Mcr is found."""
        geometry = self._geometry
        moments = samples_of(forces, "segment_major")
        diagram = moments / (absolute(forces["segment_major"]) + TINY_MOMENT)
        c1 = span_c1(diagram)
        if is_under_held_flange.any():
            # A greater moment that compresses the held flange must not lend its C1 to the lower one.
            hogs = is_under_held_flange & (forces["flange_major"].real < 0)
            hogging = np.where(hogs & (moments.real < 0), moments, 0) / (absolute(forces["flange_major"]) + TINY_MOMENT)
            c1 = np.where(hogs, np.minimum(c1, span_c1(hogging)), c1)
        fields = {"c1": c1, "segment_samples": diagram}
        if not geometry.has_free_end.any():
            return fields

        length = geometry.unbraced_length
        tolerance = LENGTH_TOLERANCE * geometry.member_length.real
        is_one_piece = np.abs(self._length_of(SEGMENT_IN_PART).real - length.real) <= tolerance
        is_cantilever = (
            geometry.has_free_end
            & is_one_piece
            & (geometry.least_unbraced == 0)
            & ~self._context.members.has_overhang[self._element]
        )
        reaches_root = np.abs(geometry.member_length.real - length.real) <= tolerance
        return fields | {
            "segment_samples": np.where(geometry.starts_free, diagram[::-1], diagram),
            "cantilever_length": np.where(is_cantilever, length * self._units.per_model_unit("length"), 0),
            "is_built_in": reaches_root & self._root_is_fixed(),
        }

    def _length_of(self, stretch: int) -> Array:
        start, end = self._geometry.stretches[:, stretch].T
        length: Array = end - start
        return length

    def _root_is_fixed(self) -> Mask:
        """Whether the member is a cantilever, and a support stops every rotation of its root."""
        context = self._context
        root_end = context.members.cantilever_root[self._element]
        root = context.members.ends[self._element, root_end]
        directions = context.analysis.elements.directions
        rotations = directions[directions >= FIRST_ROTATION]
        is_fixed: Mask = (root_end >= 0) & context.analysis.dof_map.fixed_directions[root][:, rotations].all(axis=1)
        if context.structure.releases is not None:
            is_fixed &= np.isinf(context.structure.releases[self._element]).all(axis=(1, 2))
        return is_fixed
