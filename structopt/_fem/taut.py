"""Frame elements in so much tension that they are nearly cables, whose bending is found in closed form.

With the tautness κ = L √(N/EI), the moment obeys M″ − κ² M = M₀″, where M₀ is that of first order and ′ is d/dξ. So M
is −M₀″/κ², plus boundary layers that die out as exp(−κ ξ) from the ends and from the loads. The inner modes cannot
follow a thin layer: they make the ends too stiff, and yet show too little moment there.

So the forces in the natural modes are corrected by the difference between the closed form and the inner modes, and the
diagrams are those of the closed form. The other elements are not touched.
"""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyfromroots

from structopt._arrays import Array, Index, Mask
from structopt._fem.inner_modes import COEFFICIENT_COUNT, BendingPlane
from structopt._fem.loading import Loading
from structopt._fem.polynomials import added, derivative, evaluate, padded
from structopt._fem.spans import SPAN_COEFFICIENTS
from structopt._fem.structure import AXIAL, COMPLIANCES, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z

# The closed form takes over gradually between these values of κ, where both it and the inner modes are accurate.
_FIRST_TAUTNESS = 10.0
_FULL_TAUTNESS = 14.0
# It is for a constant force. It is still the better of the two if the force strays from its mean by this fraction for
# each unit of κ, up to the greatest.
_VARIATION_PER_TAUTNESS = 0.01
_MAX_VARIATION = 0.75

# A polynomial follows exp(−x t), for t from 0 to 1, up to this x for each degree.
_DECAY_PER_DEGREE = 1.75
# One on a short segment has large coefficients in ξ. Its degree is cut to keep them below about this.
_MAX_COEFFICIENT = 2e8


class _Layers(NamedTuple):
    """Of each item, with a column for each of its element's segments. Spare columns have no length.

    Attributes:
        start: ξ at the segment's start.
        end: ξ at its end.
        of_span: (items, segments, coefficients) the moment of the simple span.
        plateau: (items, segments, coefficients) the moment away from the layers.
        after_start: The size of the layer that dies out from the segment's start, if the element had no ends.
        before_end: The same, from its end.
        at_ends: (items, 2) what those would leave just beyond the element's start and end.
    """

    start: Array
    end: Array
    of_span: Array
    plateau: Array
    after_start: Array
    before_end: Array
    at_ends: Array


class TautBending:
    """Those of some items that are taut, as they bend in one principal plane. An item is an element in a case.

    The arrays that the methods take have the shape of all the items, with any leading axis of perturbations.
    """

    def __init__(
        self,
        loading: Loading,
        plane: BendingPlane,
        is_taut: Mask,
        element: Index,
        case: Index,
        constants: Array,
        force: Array,
    ) -> None:
        """`element`, `case`, `constants` and the axial `force` are those of the taut items alone."""
        self._loading = loading
        self._plane = plane
        self._taut = np.nonzero(is_taut)
        self._shape = is_taut.shape
        self._element = element
        self._case = case
        self._constants = constants
        self._force = force
        self._each = np.arange(len(element))
        self._moment = plane.moment[element]
        self._length = loading.elements.length[element]
        self._compliance = constants[self._each, self._moment]
        self._tautness = self._length * np.sqrt(force * self._compliance)

        fraction = (self._tautness - _FIRST_TAUTNESS) / (_FULL_TAUTNESS - _FIRST_TAUTNESS)
        share = np.where(fraction.real < 1, fraction**2 * (3 - 2 * fraction), 1)
        allowed_variation = np.minimum(_VARIATION_PER_TAUTNESS * self._tautness.real, _MAX_VARIATION)
        is_uniform = axial_variation(loading, element, case, constants) <= allowed_variation * force.real
        self._share = (share * is_uniform)[:, None]

        # (items, natural modes, 2): the coefficients of each pattern of moment, and its values at the two ends.
        self._patterns = loading.elements.force_patterns[element, plane.natural, self._moment, :2].real
        self._at_ends = self._patterns.cumsum(axis=-1)
        self._has_mode = self._patterns.any(axis=-1)

    # What the analysis takes

    def add_stiffness(self, mode_stiffness: Array) -> None:
        """Add to (..., modes), in place, the correction to the stiffness of the natural modes."""
        of_inner_modes, _ = self._by_inner_modes
        exact, _ = self._in_closed_form
        mode_stiffness[self._taut] += self._in_all_modes(exact - of_inner_modes)

    def add_forces(self, mode_forces: Array, displacements: Array) -> None:
        """Add to (..., modes), in place, the correction that goes with these displacements (..., element dofs)."""
        deformation = self._deformation(displacements)
        stiffness, when_fixed = self._by_inner_modes
        correction = self._natural_forces(deformation) - (stiffness * deformation + when_fixed)
        principal = self._loading.elements.principal
        mode_forces[self._taut] += principal.modes_back(self._in_all_modes(correction), self._constants)

    def _in_all_modes(self, correction: Array) -> Array:
        """(items, modes): the share that applies of a correction to this plane's natural modes."""
        applied = self._share * self._has_mode * correction
        by_mode = np.zeros((len(applied), self._loading.elements.compatibility.shape[1]), dtype=applied.dtype)
        by_mode[:, self._plane.natural] = applied
        return by_mode

    def correct_diagrams(self, diagrams: Array, segment: Index, displacements: Array) -> None:
        """Replace, in place, the moment and its shear among the internal forces (..., 6, coefficients)."""
        moment, gradient, _ = self._moment_diagrams(segment, displacements)
        is_major = self._moment == MOMENT_Z
        # Vy = -dMz/dx, and Vz = dMy/dx.
        shear = gradient * (np.where(is_major, -1, 1) / self._length)[:, None]
        self._blend(diagrams, self._moment, moment)
        self._blend(diagrams, np.where(is_major, SHEAR_Y, SHEAR_Z), shear)

    def correct_deflections(self, curves: Array, segment: Index, displacements: Array) -> None:
        """The same for the deflections (..., 2, coefficients). The tension times the deflection relieves the moment."""
        moment, _, first_order = self._moment_diagrams(segment, displacements)
        is_major = self._moment == MOMENT_Z
        deflection = added(moment, -first_order) * (np.where(is_major, 1, -1) / self._force)[:, None]
        self._blend(curves, np.where(is_major, 0, 1), padded(deflection, curves.shape[-1]))

    def _blend(self, polynomials: Array, row: Index, exact: Array) -> None:
        polynomials[*self._taut, row] = (1 - self._share) * polynomials[*self._taut, row] + self._share * exact

    # The forces in the natural modes, each as a stiffness times its deformation, plus its value with fixed ends

    def _deformation(self, displacements: Array) -> Array:
        """(items, natural modes)."""
        own = np.broadcast_to(displacements, (*self._shape, displacements.shape[-1]))[self._taut]
        elements = self._loading.elements
        deformation = np.einsum("imd,id->im", elements.compatibility[self._element], own)
        return elements.principal.modes(deformation, self._constants)[:, self._plane.natural]

    def _natural_forces(self, deformation: Array) -> Array:
        stiffness, when_fixed = self._in_closed_form
        forces: Array = stiffness * deformation + when_fixed
        return forces

    @cached_property
    def _by_inner_modes(self) -> tuple[Array, Array]:
        """What the analysis gives without a correction: by static condensation of K + Kg, for a constant force."""
        loading = self._loading
        element = self._element
        modes = np.r_[self._plane.natural, self._plane.inner]
        natural = slice(self._patterns.shape[1])
        inner = slice(natural.stop, None)
        elastic = loading.elements.mode_stiffness(element, self._constants[:, COMPLIANCES])[:, modes]
        slope_products = loading.shape_functions.slope_products[np.ix_(element, modes, modes)]
        matrices = elastic[..., None] * np.eye(len(modes)) + self._force[:, None, None] * slope_products
        when_fixed = np.zeros_like(elastic)
        if loading.spans is not None:
            in_bending_alone = self._constants.copy()
            in_bending_alone[:, COMPLIANCES] = 0
            in_bending_alone[self._each, self._moment] = self._compliance
            when_fixed = -elastic * loading.span_deformations(element, self._case, in_bending_alone)[:, modes]

        coupling = np.linalg.solve(matrices[:, inner, inner], matrices[:, inner, natural])
        stiffness = matrices[:, natural, natural] - matrices[:, natural, inner] @ coupling
        through_inner_modes = np.einsum("inm,in->im", coupling, when_fixed[:, inner])
        return stiffness.diagonal(axis1=1, axis2=2), when_fixed[:, natural] - through_inner_modes

    @cached_property
    def _in_closed_form(self) -> tuple[Array, Array]:
        """A mode deforms by L/EI ∫ p M dξ for its pattern p, which is L/EI [p (M − M₀)′] / κ² between the ends."""
        kappa = self._tautness[:, None]
        decay = np.exp(-kappa)
        at_start = self._at_ends[..., 0]
        at_end = self._at_ends[..., 1]
        direct = (1 + decay**2) / (1 - decay**2) / kappa - 1 / kappa**2
        carried_over = 1 / kappa**2 - 2 * decay / (1 - decay**2) / kappa
        flexibility = direct * (at_start**2 + at_end**2) + 2 * carried_over * at_start * at_end
        flexibility = np.where(self._has_mode, flexibility, 1)

        # With no moments at the ends, the loads turn them by these, times L/EI.
        beyond = self._layers.at_ends
        from_start, from_end = self._end_layers(np.zeros(2))
        start_slope = (beyond[:, :1] - from_start + from_end * decay) / kappa
        end_slope = (from_end - beyond[:, 1:] - from_start * decay) / kappa
        from_loads = at_end * end_slope - at_start * start_slope
        return 1 / (flexibility * (self._length * self._compliance)[:, None]), -from_loads / flexibility

    # The moment along the element

    @cached_property
    def _layers(self) -> _Layers:
        """Layers arise wherever the plateau jumps or bends otherwise than the moment of the simple span does."""
        segment, is_spare = _segments_of(self._loading, self._element)
        segments = self._loading.load_segments
        start = np.where(is_spare, 1.0, segments.start[segment])
        end = segments.end[segment]
        of_span = _span_forces(self._loading, segment, self._case, self._constants)[self._each, :, self._moment]
        of_span = of_span * ~is_spare[..., None]
        kappa = self._tautness[:, None, None]
        plateau = -derivative(derivative(of_span)) / kappa**2

        # (items, segments, start and end)
        excess = added(of_span, -plateau)
        stations = np.stack([start, end], axis=-1)
        value = evaluate(excess, stations) / 2
        slope = evaluate(derivative(excess), stations) / (2 * kappa)
        forwards = value - slope
        backwards = value + slope
        decay = np.exp(-kappa[..., 0] * (end - start))

        after_start = np.zeros_like(decay)
        before_end = np.zeros_like(decay)
        past_end = np.zeros_like(self._tautness)
        past_start = np.zeros_like(self._tautness)
        for position in range(segment.shape[1]):
            after_start[:, position] = past_end + forwards[:, position, 0]
            past_end = after_start[:, position] * decay[:, position] - forwards[:, position, 1]
        for position in reversed(range(segment.shape[1])):
            before_end[:, position] = past_start + backwards[:, position, 1]
            past_start = before_end[:, position] * decay[:, position] - backwards[:, position, 0]
        return _Layers(start, end, of_span, plateau, after_start, before_end, np.column_stack([past_start, past_end]))

    def _end_layers(self, end_moments: Array) -> tuple[Array, Array]:
        """(items, 1) twice: the layers from the element's start and end that give it these moments (items, 2)."""
        missing = end_moments - self._layers.at_ends
        decay = np.exp(-self._tautness)[:, None]
        sizes = (missing - decay * missing[:, ::-1]) / (1 - decay**2)
        return sizes[:, :1], sizes[:, 1:]

    def _moment_diagrams(self, segment: Index, displacements: Array) -> tuple[Array, Array, Array]:
        """(items, coefficients): the moment in each segment, its derivative by ξ, and what it would be with no sag."""
        layers = self._layers
        own_segment = np.broadcast_to(segment, self._shape)[self._taut]
        own = self._each, own_segment - self._loading.load_segments.first[self._element]
        start = layers.start[own]
        end = layers.end[own]
        kappa = self._tautness[:, None]
        forces = self._natural_forces(self._deformation(displacements))[..., None]
        from_start, from_end = self._end_layers((forces * self._at_ends).sum(axis=1))
        after_start = layers.after_start[own][:, None] + from_start * np.exp(-kappa * start[:, None])
        before_end = layers.before_end[own][:, None] + from_end * np.exp(-kappa * (1 - end[:, None]))

        falling, rising = _layer_polynomials(self._tautness, start, end)
        plateau = layers.plateau[own]
        moment = added(plateau, after_start * falling + before_end * rising)
        gradient = added(derivative(plateau), kappa * (before_end * rising - after_start * falling))
        return moment, gradient, added(layers.of_span[own], (forces * self._patterns).sum(axis=1))


def taut_bending(loading: Loading, element: Index, case: Index, constants: Array, force: Array) -> list[TautBending]:
    """One for each plane in which any of these items is taut. The others broadcast to the axial `force`."""
    elements = loading.elements
    if not elements.bending_planes:
        return []
    is_prismatic_frame = loading.structure.is_frame & ~loading.structure.is_tapered
    per_compliance = force.real * (elements.length.real**2 * is_prismatic_frame)[element]
    found = []
    for plane in elements.bending_planes:
        compliance = np.where(plane.moment[element] == MOMENT_Z, constants[..., MOMENT_Z], constants[..., MOMENT_Y])
        is_taut = (per_compliance * compliance.real > _FIRST_TAUTNESS**2) & plane.bends[element]
        if is_taut.any():
            own_element, own_case, own_force = (
                np.broadcast_to(values, is_taut.shape)[is_taut] for values in (element, case, force)
            )
            own_constants = np.broadcast_to(constants, (*is_taut.shape, constants.shape[-1]))[is_taut]
            found.append(TautBending(loading, plane, is_taut, own_element, own_case, own_constants, own_force))
    return found


def axial_variation(loading: Loading, element: Index, case: Index, constants: Array) -> Array:
    """(items,): how far the axial force strays from its mean, at the ends and the middle of any segment."""
    segment, _ = _segments_of(loading, element)
    segments = loading.load_segments
    stations = np.linspace(segments.start[segment], segments.end[segment], 3, axis=-1)
    from_mean = evaluate(_span_forces(loading, segment, case, constants)[:, :, AXIAL].real, stations)
    variation: Array = np.abs(from_mean).max(axis=(1, 2))
    return variation


def _segments_of(loading: Loading, element: Index) -> tuple[Index, Mask]:
    """(items, segments) twice: those of each element, filled up with its last, and which of them are such spares."""
    segments = loading.load_segments
    segment = segments.first[element, None] + np.arange(segments.count[element].max())
    last = segments.last[element, None]
    return np.minimum(segment, last), segment > last


def _span_forces(loading: Loading, segment: Index, case: Index, constants: Array) -> Array:
    """(items, segments, 6, coefficients): the diagrams of the simple span."""
    if loading.spans is None:
        return np.zeros((*segment.shape, 6, SPAN_COEFFICIENTS))
    diagrams = loading.span_values(loading.spans.forces, segment, case[:, None], constants[:, None])
    return loading.elements.principal.diagrams(diagrams, constants[:, None])


def _layer_polynomials(tautness: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """(items, coefficients) twice: stand-ins for exp(−κ (ξ − start)) and exp(−κ (end − ξ)) on each segment.

    They are exact at the segment's ends, where the peaks are. A layer too thin for a polynomial is drawn wider.
    """
    falling = np.zeros((len(start), COEFFICIENT_COUNT), dtype=tautness.dtype)
    rising = np.zeros_like(falling)
    for segment_start, segment_end in np.unique(np.column_stack([start, end]), axis=0).tolist():
        own = (start == segment_start) & (end == segment_end)
        nodes, to_coefficients = _interpolation(segment_start, segment_end)
        decay = tautness[own, None] * (segment_end - segment_start)
        most = _DECAY_PER_DEGREE * (len(nodes) - 1)
        unit_drop = (np.exp(-most * nodes) - np.exp(-most)) / (1 - np.exp(-most))
        widened = np.exp(-decay) + (1 - np.exp(-decay)) * unit_drop
        values = np.where(decay.real > most, widened, np.exp(-decay * nodes))
        falling[own] = values @ to_coefficients
        rising[own] = values[:, ::-1] @ to_coefficients
    return falling, rising


@cache
def _interpolation(start: float, end: float) -> tuple[Array, Array]:
    """Chebyshev nodes as fractions of a segment, and the matrix from the values there to the coefficients in ξ."""
    width = end - start
    degree = int(np.clip(np.log(_MAX_COEFFICIENT) / np.log(4 / width), 1, COEFFICIENT_COUNT - 1))
    nodes = (1 - np.cos(np.linspace(0, np.pi, degree + 1))) / 2
    stations = start + width * nodes
    lagrange = []
    for number, station in enumerate(stations):
        others = np.delete(stations, number)
        lagrange.append(polyfromroots(others) / np.prod(station - others))
    return nodes, padded(np.array(lagrange), COEFFICIENT_COUNT)
