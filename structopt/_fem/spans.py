"""Loads between the nodes, as the exact diagrams that they cause in simply supported spans.

The forces in an element are those of its simple span plus those of its modes, which restore compatibility.
"""

from copy import copy
from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index, ranges
from structopt._fem.elements import BENDING_MOMENTS, CURVATURE_SIGNS, NEXT_AXIS, PREVIOUS_AXIS, Elements
from structopt._fem.polynomials import padded
from structopt._fem.segments import LoadSegments
from structopt._fem.structure import (
    AXIAL,
    IN_OTHER_PLANE,
    MOMENT_Y,
    MOMENT_Z,
    SHEAR_Y,
    SHEAR_Z,
    LineLoads,
    Loads,
    Structure,
)
from structopt._fem.tapers import ADDED_WEIGHT_COUNT, added_weight_shapes, at_stations

# The internal forces that deflect an element: the shears along y and z, then the moments that bend it along y and z.
SHEARS = [SHEAR_Y, SHEAR_Z]
DEFLECTING_FORCES = [*SHEARS, *BENDING_MOMENTS]

# A load that varies linearly gives cubic moments.
SPAN_COEFFICIENTS = 4

# The tables have a column for each case, then any for the weight that tapers add, and last this one for a self-weight
# of 1 per length.
UNIT_WEIGHT_COLUMN = -1

# Among the six internal forces, or the six components of a load.
_FORCES = slice(0, 3)
_MOMENTS = slice(3, 6)
_BENDING = slice(MOMENT_Y, MOMENT_Z + 1)

_TABLES = {"forces", "end_forces", "global_end_forces", "deformation", "deflections", "at_taper_stations"}


class SimpleSpans:
    """Tables of what the loads do to each element as a simple span. None of them depends on the sections.

    Attributes:
        forces: (segments, columns, 6 forces, 4 coefficients) the diagrams of the internal forces.
        end_forces: (elements, columns, 2 ends, 6) the forces of the nodes on the element, in local axes.
        global_end_forces: (elements, columns, element dofs) the same, in global axes.
        forces_of_mode: (modes, n) the few internal forces whose strain deforms each mode.
        deformation: (elements, columns, modes, n) times those forces' compliances, the deformation of each mode.
        at_taper_stations: (tapers, columns, 6 forces, stations) the `forces`, if there are tapers.
        weight_columns: The column for each of the section constants from `WEIGHT` on.
    """

    def __init__(self, structure: Structure, elements: Elements, segments: LoadSegments, loads: Loads) -> None:
        self._segments = segments
        self._length_by_segment = elements.length[segments.element, None, None, None]
        downward = -structure.up.part_of(elements.axes)  # in local axes

        added_count = ADDED_WEIGHT_COUNT if structure.tapers else 0
        self.weight_columns: Index = np.append(UNIT_WEIGHT_COLUMN, np.arange(-added_count, 0) - 1)
        factors = np.concatenate([loads.factors, np.zeros((added_count + 1, loads.factors.shape[1]))])

        intensity = _in_columns(_line_loads(elements, segments, loads), factors)
        frame_weight = downward * structure.is_frame[:, None]
        intensity[:, UNIT_WEIGHT_COLUMN, :, 0] = frame_weight[segments.element]
        if structure.tapers:
            shapes = added_weight_shapes(structure, segments)[:, :, None]
            intensity[:, self.weight_columns[1:]] = downward[segments.element, None, :, None] * shapes
        at_segment_starts, at_element_ends = _point_loads(elements, segments, loads)
        at_segment_starts = _in_columns(at_segment_starts, factors)
        at_element_ends = _in_columns(at_element_ends, factors)
        self.forces, self.end_forces = self._solve_statics(
            elements.length, intensity, at_segment_starts, at_element_ends
        )

        # A bar does not bend. Half of its weight goes straight to each node.
        is_bar = ~structure.is_frame
        half_weight = downward * elements.length[:, None] / 2
        self.end_forces[is_bar, UNIT_WEIGHT_COLUMN, :, _FORCES] = -half_weight[is_bar, None]

        self.global_end_forces = elements.to_dofs(self.end_forces)
        self.forces_of_mode = _forces_of_modes(elements)
        self.deformation = self._mode_deformations(elements)
        if structure.tapers:
            self.at_taper_stations = at_stations(structure, segments, self.forces)

    def of_cases(self, cases: Index) -> "SimpleSpans":
        """The tables of some of the cases."""
        columns = np.append(cases, np.sort(self.weight_columns))
        other = copy(self)
        for name in vars(self).keys() & _TABLES:
            setattr(other, name, getattr(self, name)[:, columns])
        return other

    def _solve_statics(
        self, length: Array, intensity: Array, at_segment_starts: Array, at_element_ends: Array
    ) -> tuple[Array, Array]:
        """The `forces` and the `end_forces`, from distributed loads and point loads in local axes."""
        segments = self._segments

        # First as a cantilever with a free start: dF/dx = -w, dT/dx = 0, dMy/dx = Vz and dMz/dx = -Vy.
        direct_forces = segments.integral(-self._length_by_segment * intensity, -at_segment_starts[..., _FORCES])
        moment_gradients = direct_forces[:, :, [AXIAL, SHEAR_Z, SHEAR_Y]] * np.array([[0], [1], [-1]])
        moments = segments.integral(self._length_by_segment * moment_gradients, -at_segment_starts[..., _MOMENTS])
        forces = np.concatenate([padded(direct_forces, SPAN_COEFFICIENTS), moments], axis=2)
        at_end = segments.at_end(forces) - at_element_ends

        # Then add the forces at the start that bring the mean axial force, and the moments at the end, to zero.
        at_start = np.zeros_like(at_end)
        mean_forces = segments.at_end(segments.integral(direct_forces))
        at_start[..., AXIAL] = -mean_forces[..., AXIAL]
        at_start[..., SHEAR_Y] = at_end[..., MOMENT_Z] / length[:, None]
        at_start[..., SHEAR_Z] = -at_end[..., MOMENT_Y] / length[:, None]
        forces[..., 0] += at_start[segments.element]
        forces[:, :, _BENDING, 1] -= at_end[segments.element, :, _BENDING]
        at_end[..., _BENDING] = 0
        end_forces = np.stack([-at_start, at_end + at_start], axis=2)
        return forces, end_forces

    def _mode_deformations(self, elements: Elements) -> Array:
        """The unit load method: ∫ (force of the mode) × (force of the span) dx, for each force of each mode."""
        segments = self._segments
        span_powers = np.arange(SPAN_COEFFICIENTS)[:, None]
        mode_powers = np.arange(elements.straining_patterns.shape[-1])
        exponents = span_powers + mode_powers + 1
        start = segments.start[:, None, None]
        end = segments.end[:, None, None]
        power_integrals = (end**exponents - start**exponents) / exponents  # ∫ ξ^i ξ^j dξ over each segment

        force_integrals = np.add.reduceat(self.forces @ power_integrals[:, None], segments.first)  # ∫ force ξ^j dξ
        patterns = elements.straining_patterns * elements.length[:, None, None, None]
        shape = (*force_integrals.shape[:2], *self.forces_of_mode.shape)
        work = np.zeros(shape, dtype=np.result_type(force_integrals, patterns))
        for force in np.unique(self.forces_of_mode):
            modes, places = np.nonzero(self.forces_of_mode == force)
            of_force = force_integrals[:, :, force] @ patterns[:, modes, force].swapaxes(1, 2)
            if elements.kink_patterns is not None and force in (MOMENT_Y, MOMENT_Z):
                # Their large coefficients are summed first, so that the rounding does not vary with the shape.
                pattern_integrals = power_integrals @ elements.kink_patterns[:, modes, force].swapaxes(1, 2)
                of_kinks = self.forces[:, :, force] @ pattern_integrals
                of_force = of_force + np.add.reduceat(of_kinks * self._length_by_segment[..., 0], segments.first)
            work[:, :, modes, places] = of_force
        return work

    @cached_property
    def deflections(self) -> Array:
        """(segments, columns, 4, 6 coefficients): from the chord, for a unit compliance of each deflecting force."""
        return deflections_per_compliance(self._segments, self._length_by_segment, self.forces)


def _forces_of_modes(elements: Elements) -> Index:
    """A mode that has fewer forces than another is filled up with some that do not deform it."""
    deforms = np.asarray(elements.straining_patterns.any(axis=(0, 3)))
    if elements.kink_patterns is not None:
        deforms[:, _BENDING] |= elements.kink_patterns[:, :, _BENDING].any(axis=(0, 3))
    pairs = elements.principal.mode_pairs
    if pairs is not None:
        # The two modes of a pair are mixed column by column, so each must have the counterparts of the other's forces.
        in_either = deforms[pairs.y] | deforms[pairs.z][:, IN_OTHER_PLANE]
        deforms[pairs.y] = in_either
        deforms[pairs.z] = in_either[:, IN_OTHER_PLANE]
    forces: Index = np.argsort(~deforms, axis=1, kind="stable")[:, : deforms.sum(axis=1).max()]
    return forces


def deflections_per_compliance(segments: LoadSegments, length: Array, forces: Array) -> Array:
    """(segments, n, 4 deflecting forces, coefficients), from n diagrams of the 6 forces. `length` broadcasts."""
    curvatures = length**2 * forces[:, :, BENDING_MOMENTS] * CURVATURE_SIGNS
    bending_slopes = segments.integral(curvatures)
    shear_slopes = padded(length * forces[:, :, SHEARS], bending_slopes.shape[-1])
    return segments.integral_from_chord(np.concatenate([shear_slopes, bending_slopes], axis=2))


def _in_columns(by_load_case: Array, factors: Array) -> Array:
    """Sum the load cases on the second axis into the columns."""
    by_column: Array = np.einsum("cl,sl...->sc...", factors, by_load_case)
    return by_column


def per_true_length(lines: LineLoads, axes: Array) -> Array:
    """(loads, 2, 3): their intensities with no projection. `axes` (loads, 3, 3) are those of their elements."""
    along = axes[:, 0]
    # For each global axis, the projection of a unit of length at right angles to it.
    projection = np.sqrt(along[:, NEXT_AXIS] ** 2 + along[:, PREVIOUS_AXIS] ** 2)
    per_length: Array = lines.intensity * np.where(lines.projected[:, None], projection, 1)[:, None]
    return per_length


def _line_loads(elements: Elements, segments: LoadSegments, loads: Loads) -> Array:
    """(segments, load cases, 3 local axes, 2 coefficients): the intensity a + b ξ of the distributed loads."""
    lines = loads.lines
    axes = elements.axes[lines.element]
    per_length = per_true_length(lines, axes)
    local = np.where(lines.local[:, None, None], per_length, per_length @ axes.transpose(0, 2, 1))

    starts_at, stops_at = lines.extent.T
    start_intensity = local[:, 0]
    stop_intensity = local[:, 1]
    gradient = (stop_intensity - start_intensity) / (stops_at - starts_at)[:, None]
    polynomials = np.stack([start_intensity - gradient * starts_at[:, None], gradient], axis=-1)

    first_segment = segments.starting_at(lines.element, starts_at)
    segment_count = segments.starting_at(lines.element, stops_at) - first_segment
    load, segment = ranges(first_segment, segment_count)
    intensity = np.zeros((len(segments.element), len(loads.nodal), 3, 2), dtype=axes.dtype)
    np.add.at(intensity, (segment, lines.case[load]), polynomials[load])
    return intensity


def _point_loads(elements: Elements, segments: LoadSegments, loads: Loads) -> tuple[Array, Array]:
    """The point loads in local axes.

    Returns those at the start of each segment (segments, load cases, 6), and those at the very end of each element
    (elements, load cases, 6).
    """
    points = loads.points
    load_case_count = len(loads.nodal)
    force_and_moment = points.force.reshape(-1, 2, 3)
    turned = (force_and_moment @ elements.axes[points.element].transpose(0, 2, 1)).reshape(-1, 6)
    local = np.where(points.local[:, None], points.force, turned)

    before_end = points.at < 1
    segment = segments.starting_at(points.element, points.at)
    at_segment_starts = np.zeros((len(segments.element), load_case_count, 6), dtype=local.dtype)
    np.add.at(at_segment_starts, (segment[before_end], points.case[before_end]), local[before_end])

    on_end = ~before_end
    at_element_ends = np.zeros((len(elements.length), load_case_count, 6), dtype=local.dtype)
    np.add.at(at_element_ends, (points.element[on_end], points.case[on_end]), local[on_end])
    return at_segment_starts, at_element_ends
