"""A fixed design as points to draw: its members, how they move, and the forces along them."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.problem import SizingProblem
from structopt._design.setup import set_up
from structopt._design.verdict import Verdict
from structopt._design.verification import VerificationAnalysis
from structopt._fem.eigen import buckling_quotients
from structopt._fem.polynomials import evaluate, peak_stations
from structopt._limits.stability import BUCKLING_MODES
from structopt._model.model import Model


class Curves:
    """Each curve is one segment of an element, as (segments, stations, ...) arrays in global axes."""

    def __init__(self, model: Model) -> None:
        problem = SizingProblem(set_up(model))
        self.verification = verification = VerificationAnalysis(problem, problem.start)
        point, state = verification.point, verification.state
        self.model, self.context, self._response = model, problem.setup.context, state.response
        self.structure, loading = self.context.structure, state.response.loading
        self.loads, self.elements, self._segments = loading.loads, loading.elements, loading.segments
        self.cases = list(self.context.row_numbers["cases"])
        verdict = Verdict(problem, point)
        self.stable_cases = [case for case in self.cases if case not in verification.unstable]
        is_known = verification.unstable.keys().isdisjoint(self.context.cases)
        self.utilization = verdict.by_element() * (1 if is_known else np.nan)
        self.case_utilization = verdict.by_case()
        self.area: Array = state.properties[self.structure.section, 0]
        self.weight: Array = state.response.section_constants[self.structure.section, -1]

        self.element: Index = self._segments.element
        self.has_frames = bool(self.structure.is_frame.any())
        count = 2 if not (self.has_frames or verification.buckled_bar) else 25 if len(self.element) < 300 else 7
        start, end = self._segments.start[:, None], self._segments.end[:, None]
        self.stations: Array = start + (end - start) * np.linspace(0, 1, count)
        self.points = self.along(self.element, self.stations)

    def along(self, element: Index, at: Array, at_nodes: Array | None = None) -> Array:
        """Interpolate coordinates, or other vectors at the nodes, at (elements, stations)."""
        ends = (self.structure.coordinates if at_nodes is None else at_nodes)[self.structure.ends[element]]
        points: Array = ends[:, :1] + at[..., None] * (ends[:, 1:] - ends[:, :1])
        return points

    def _indices(self, case: str) -> tuple[Index, Index]:
        return np.arange(len(self.element)), np.full(len(self.element), self.cases.index(case))

    def movement(self, case: str) -> Array:
        """(segments, stations, 3)."""
        nodes, size = np.arange(len(self.structure.coordinates)), self.structure.up_axis + 1
        at_nodes = np.zeros((len(nodes), 3))
        at_nodes[:, :size] = self._response.translation(
            nodes[:, None], np.arange(size), np.array(self.cases.index(case))
        )
        movement = self.along(self.element, self.stations, at_nodes)
        if self.has_frames:
            across = evaluate(self._response.deflections(*self._indices(case)), self.stations[:, None])
            movement += across.transpose(0, 2, 1) @ self.elements.axes[self.element, 1:]
        return movement

    def _shape(self, vector: Array) -> Array:
        """An eigenvector as a movement, with its greatest part positive."""
        shapes = self._response.loading.fields.shapes
        local = np.einsum("eadp,ed->eap", shapes, vector[self.elements.dofs])[self.element]
        movement: Array = evaluate(local, self.stations[:, None]).transpose(0, 2, 1) @ self.elements.axes[self.element]
        movement *= np.sign(movement.flat[np.abs(movement).argmax()])
        return movement

    def vibration(self, mode: int) -> Array:
        return self._shape(self.verification.state.modes.vibration(len(self.verification.frequencies))[mode])

    def buckled(self, case: str) -> Array:
        bar = self.verification.buckled_bar.get(case)
        if bar is None:
            state, number = self.verification.state, self.cases.index(case)
            ways = state.modes.buckling(number, BUCKLING_MODES)
            return self._shape(max(ways, key=lambda way: buckling_quotients(state.first_order, number, *way)[0])[1][0])
        across = self.elements.axes[bar, 2 if self.structure.on_its_side[bar] else 1]
        wave: Array = (np.sin(np.pi * self.stations) * (self.element == bar)[:, None])[..., None] * across
        return wave

    def diagram(self, case: str, forces: list[int]) -> tuple[Array, Array]:
        """The sum of some internal forces, and its stations, which include its peaks."""
        curve = self._response.internal_forces(*self._indices(case))[:, forces].sum(axis=1)
        peaks = [peak_stations(sign * curve, self._segments.start, self._segments.end) for sign in (1, -1)]
        peaks = [
            np.take_along_axis(at, np.abs(evaluate(curve, at)).argsort()[:, -2:], 1) if at.shape[1] == 4 else at[:, 2:]
            for at in peaks
        ]
        stations = np.sort(np.concatenate([self.stations, *peaks], axis=1))
        return evaluate(curve, stations), stations
