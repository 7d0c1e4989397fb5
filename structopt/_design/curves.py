"""A fixed design as points to draw: its members, how they move, and the forces along them."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.imperfections import verify_with_imperfections
from structopt._design.last_verification import kept_verification
from structopt._design.problem import SizingProblem
from structopt._design.results.utilizations import Utilizations
from structopt._design.setup import set_up
from structopt._design.verification import VerificationAnalysis
from structopt._fem.eigen import buckling_quotients
from structopt._fem.polynomials import evaluate, peak_stations
from structopt._fem.structure import WEIGHT
from structopt._fem.tapers import taper_stations
from structopt._limits.frequency import preload_case
from structopt._limits.stability import BUCKLING_MODES
from structopt._model.model import Model
from structopt._sections.properties import AREA

# Stations along each segment: enough for a smooth curve, and fewer where there are many segments to draw.
_FINE_STATIONS = 25
_COARSE_STATIONS = 7
_MANY_SEGMENTS = 300


def _verified(model: Model) -> VerificationAnalysis:
    problem = SizingProblem(set_up(model))
    return verify_with_imperfections(problem, problem.start)


class Curves:
    """Each curve is one segment of an element. Positions and movements are in global axes. Raises ModelError.

    Attributes:
        verification: The analysis of the design.
        cases: The ids of all the load cases and combinations.
        stable_cases: Those that have a stable equilibrium.
        utilization: (elements,) the greatest of each. NaN where no limit applies, or a checked case is unstable.
        case_utilization: By id, the greatest utilization in each case that is checked.
        area: (elements,) of the cross-section.
        weight: (elements,) per unit of length.
        diagram_axes: (elements, 3, 3) those of the diagrams: the principal axes in space, and in a plane the local.
        element: (segments,) the element of each curve.
        stations: (segments, stations) where each curve has its points, as fractions of its element's length.
        points: (segments, stations, 3) the coordinates of those points.
    """

    def __init__(self, model: Model) -> None:
        self.verification = kept_verification(model) or _verified(model)
        problem = self.verification.problem
        self.model = model
        self.context = problem.setup.context
        self.structure = self.context.structure
        state = self.verification.state
        unstable = self.verification.unstable
        self._response = state.response
        self._segments = state.response.loading.load_segments
        self.loads = state.response.loading.loads
        self.elements = state.response.loading.elements
        self.diagram_axes: Array = self.elements.axes.copy()
        if self.structure.is_space:
            transverse_axes = self.elements.axes[:, 1:]
            self.diagram_axes[:, 1:] = self.elements.principal.curves(transverse_axes, state.response.element_constants)
        self.cases = list(self.context.row_numbers["cases"])
        self.stable_cases = [case for case in self.cases if case not in unstable]

        utilizations = Utilizations(problem, self.verification.point)
        self.utilization = utilizations.by_element()
        if not unstable.keys().isdisjoint(self.context.cases):
            self.utilization[:] = np.nan
        self.case_utilization = utilizations.by_case()
        self.area: Array = state.properties[self.structure.section, AREA]
        self.weight: Array = state.response.section_constants[self.structure.section, WEIGHT]

        self.element: Index = self._segments.element
        self.has_frames = bool(self.structure.is_frame.any())
        start = self._segments.start[:, None]
        end = self._segments.end[:, None]
        self.stations: Array = start + (end - start) * np.linspace(0, 1, self._station_count())
        self.points = self.along(self.element, self.stations)

    def _station_count(self) -> int:
        if not self.has_frames and not self.verification.buckled_bar:
            return 2  # every element stays straight
        return _FINE_STATIONS if len(self.element) < _MANY_SEGMENTS else _COARSE_STATIONS

    def along(self, element: Index, stations: Array, at_nodes: Array | None = None) -> Array:
        """Interpolate the coordinates, or other vectors `at_nodes`, linearly at stations (elements, stations)."""
        at_ends = self.structure.end_points[element] if at_nodes is None else at_nodes[self.structure.ends[element]]
        at_start = at_ends[:, :1]
        at_end = at_ends[:, 1:]
        values: Array = at_start + stations[..., None] * (at_end - at_start)
        return values

    def lumped_weights(self) -> tuple[Array, Array]:
        """Places (n, 3) and weights (n,) that have the same resultant as the weight of the elements."""
        tapers = self.structure.tapers
        middles = self.structure.end_points.mean(axis=1)
        weights = self.weight * self.elements.length * ~self.structure.is_tapered
        if tapers is None:
            return middles, weights
        stations, shares = taper_stations(tapers.cuts)
        per_length = self._response.section_constants[tapers.rows, WEIGHT]
        of_tapers = per_length * shares * self.elements.length[tapers.element, None]
        places = self.along(tapers.element, stations).reshape(-1, 3)
        return np.vstack([middles, places]), np.append(weights, of_tapers)

    def _all_segments_in(self, case: str) -> tuple[Index, Index]:
        """The numbers of the segments and of the case, as a `Response` takes them."""
        count = len(self.element)
        return np.arange(count), np.full(count, self.cases.index(case))

    def movement(self, case: str) -> Array:
        """(segments, stations, 3): the displacement of each point in one case."""
        nodes = np.arange(len(self.structure.coordinates))
        directions = np.arange(self.structure.axis_count)
        at_nodes = np.zeros((len(nodes), 3))
        at_nodes[:, directions] = self._response.translation(
            nodes[:, None], directions, np.array(self.cases.index(case))
        )
        movement = self.along(self.element, self.stations, at_nodes)
        if self.has_frames:
            deflections = self._response.deflections(*self._all_segments_in(case))
            from_chord = evaluate(deflections, self.stations[:, None]).transpose(0, 2, 1)
            movement += from_chord @ self.elements.axes[self.element, 1:]
        return movement

    def _mode_shape(self, eigenvector: Array) -> Array:
        """(segments, stations, 3): an eigenvector as a movement, with its greatest component positive."""
        shape_functions = self._response.loading.shape_functions.shapes
        polynomials = np.einsum("eadp,ed->eap", shape_functions, eigenvector[self.elements.dofs])
        in_local_axes = evaluate(polynomials[self.element], self.stations[:, None]).transpose(0, 2, 1)
        movement: Array = in_local_axes @ self.elements.axes[self.element]
        movement *= np.sign(movement.flat[np.abs(movement).argmax()])
        return movement

    def vibration(self, mode: int) -> Array:
        """(segments, stations, 3): the shape of a natural mode, counted from 0."""
        verification = self.verification
        eigenvectors = verification.state.modes.vibration(
            len(verification.frequencies), preload_case(verification.context)
        )
        return self._mode_shape(eigenvectors[mode])

    def buckled(self, case: str) -> Array:
        """(segments, stations, 3): the shape of the lowest buckling mode of a case."""
        bar = self.verification.buckled_bar.get(case)
        if bar is not None:
            return self._half_sine_wave(bar)
        state = self.verification.state
        number = self.cases.index(case)
        # With tension-only braces there is a set of modes for each direction of sway.
        mode_sets = state.modes.buckling(number, BUCKLING_MODES)
        inverse_factors = [buckling_quotients(state.first_order, number, *mode_set)[0] for mode_set in mode_sets]
        _, eigenvectors = mode_sets[int(np.argmax(inverse_factors))]
        return self._mode_shape(eigenvectors[0])

    def _half_sine_wave(self, bar: int) -> Array:
        """The movement when one bar buckles between its pins, and the rest stays still."""
        transverse_axis = self.elements.axes[bar, 2 if self.structure.on_its_side[bar] else 1]
        amplitude = np.sin(np.pi * self.stations) * (self.element == bar)[:, None]
        movement: Array = amplitude[..., None] * transverse_axis
        return movement

    def internal_forces(self, segment: Index, case: Index) -> Array:
        """(items, 6 forces, coefficients): polynomials in the station, in the `diagram_axes`."""
        internal_forces = self._response.internal_forces(segment, case)
        if self.structure.is_space:
            return internal_forces
        constants = self._response.element_constants[self.element[segment]]
        return self.elements.principal.diagrams_back(internal_forces, constants)

    def diagram(self, case: str, forces: list[int]) -> tuple[Array, Array]:
        """(segments, stations) twice: the sum of some internal forces, and its stations, which include its peaks."""
        polynomial = self.internal_forces(*self._all_segments_in(case))[:, forces].sum(axis=1)
        stations = [self.stations]
        for sign in (1, -1):
            candidates = peak_stations(sign * polynomial, self._segments.start, self._segments.end)
            if candidates.shape[1] == 4:
                # In second order there is a candidate in each quarter, and the two greatest are enough to draw.
                greatest_two = np.abs(evaluate(polynomial, candidates)).argsort()[:, -2:]
                stations.append(np.take_along_axis(candidates, greatest_two, 1))
            else:
                # A cubic's candidates are its two ends, which are stations already, and one peak.
                stations.append(candidates[:, 2:])
        all_stations = np.sort(np.concatenate(stations, axis=1))
        return evaluate(polynomial, all_stations), all_stations
