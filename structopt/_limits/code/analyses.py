"""The analyses that the steel codes demand, beside the model's own: out of plumb, and in second order."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.analysis import Analysis, Solution
from structopt._fem.loading import Loading
from structopt._fem.polynomials import padded
from structopt._fem.response import Response

_SENSES = np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1]])
_UPRIGHT = np.cos(np.radians(10))


class CodeAnalysis(ABC):
    """Each of its cases is one of the model's, leaning one way. Its forces are `scale` times those to check."""

    scale = 1.0
    waived_above: float | None = None

    def __init__(self, loading: Loading, cases: Index, meters: float) -> None:
        """`cases` are rows of `loading`, and `meters` is the unit of length."""
        structure, loads = loading.structure, loading.loads
        self._meters = meters
        rises = np.abs(loading.elements.axes[:, 0, structure.up_axis]).max() > 1e-9
        senses = self._senses(loading, cases) if rises else [np.zeros((1, 2))] * len(cases)
        self.case: Index = np.repeat(cases, [len(part) for part in senses])
        self.sense: Array = np.concatenate(senses)
        self.analysis = Analysis(
            replace(structure, second_order=True, has_inner_modes=True),
            replace(loads, factors=self.scale * loads.factors[self.case]),
        )

    def _senses(self, loading: Loading, cases: Index) -> list[Array]:
        return [_SENSES[: 2 * loading.structure.up_axis]] * len(cases)

    @abstractmethod
    def _sway_imperfection(self, first_order: Response) -> Array | float:
        """For each case."""

    def solve(self, analysis: Analysis, sections: Array, refine: bool) -> Solution:
        """`analysis` is its own, or that in another shape."""
        first = analysis.first_order(sections, analysis.loading, refine)
        sway_imperfection = self.sense * np.reshape(self._sway_imperfection(first.response), (-1, 1))
        return analysis.second_order(first, sway_imperfection, self.waived_above)


class DirectAnalysis(CodeAnalysis):
    """AISC 360-22, C2. Loads 1/0.8 times as great stand for 0.8 of every stiffness."""

    def __init__(self, loading: Loading, cases: Index, meters: float, alpha: float) -> None:
        self.scale = alpha / 0.8
        super().__init__(loading, cases, meters)

    def _senses(self, loading: Loading, cases: Index) -> list[Array]:
        up, senses = loading.structure.up_axis, super()._senses(loading, cases)
        loads = loading.applied()[0][cases].reshape(len(cases), len(loading.structure.coordinates), -1)[..., : up + 1]
        total = loads.sum(axis=1)
        lateral = padded(total[:, :up], 2)
        push, gravity = np.hypot(*lateral.T), np.column_stack([-total[:, up], loading.self_weight[cases]])
        # Under uplift, leaning with the lateral load would relieve it.
        is_pushed = (total[:, up] <= 0) & (push > 0.01 * np.abs(loads).sum(axis=(1, 2)))
        for case in np.flatnonzero(is_pushed):
            x, y = lateral[case] / push[case]
            # The frame may be weaker across the push. A case that is as heavy, and leans each way, has tried that.
            is_tried = up == 1 or (gravity[~is_pushed] >= gravity[case]).all(axis=1).any()
            senses[case] = np.array([[x, y], [-y, x], [y, -x]])[: 1 if is_tried else 3]
        return senses

    def _sway_imperfection(self, first_order: Response) -> float:
        return 0.002 + 0.001  # C2.2b, and C2.3(c) so that τb = 1


class SwayAnalysis(CodeAnalysis):
    """EN 1993-1-1, 5.2.1(3) and 5.3.2(3)."""

    waived_above = 10.0

    def __init__(self, loading: Loading, cases: Index, meters: float) -> None:
        super().__init__(loading, cases, meters)
        structure = loading.structure
        self._columns = np.flatnonzero(np.abs(loading.elements.axes[:, 0, structure.up_axis]) >= _UPRIGHT)
        self._columns = self._columns[~structure.is_tension_only[self._columns]]
        ends = structure.coordinates[structure.ends[self._columns]]
        self._rows = [
            _rows_of_columns(ends[..., structure.up_axis], ends[:, :, 1 - axis] * structure.is_space)
            for axis in range(2)
        ]

    def _sway_imperfection(self, first_order: Response) -> Array:
        structure = first_order.loading.structure
        nodes = structure.ends[self._columns] if len(self._columns) else structure.ends
        height = self._meters * np.ptp(structure.coordinates[nodes, structure.up_axis])
        count = np.ones(len(self.case))
        if len(self._columns):
            load = -first_order.axial_force(self._columns, first_order.loading.all_cases)
            for case, sense in enumerate(self.sense):
                row, column = self._rows[int(sense[1] != 0)]
                own = load[case, column]
                mean = np.bincount(row, own) / np.bincount(row)
                carrying = np.bincount(row, (own >= (0.5 + 1e-9) * mean[row]) & (mean[row] > 0))
                count[case] = max(carrying.min(), 1)
        sway_imperfection: Array = np.clip(2 / np.sqrt(max(height, 1)), 2 / 3, 1) * np.sqrt(0.5 * (1 + 1 / count)) / 200
        return sway_imperfection


def _rows_of_columns(levels: Array, across: Array) -> tuple[Index, Index]:
    """Pairs of a row and a column in it. A row is the columns of one plane that pass one height."""
    if not len(levels):
        return np.zeros((2, 0), dtype=np.intp)  # type: ignore[return-value]
    plane = np.round(across.mean(axis=1) / np.ptp(levels), 3)
    places = np.unique(np.column_stack([plane, levels.mean(axis=1)]), axis=0)
    if len(places) * len(plane) > 20_000_000:
        return np.arange(len(plane)), np.arange(len(plane))  # each alone, which is on the safe side
    row, column = np.nonzero(
        (places[:, :1] == plane) & (levels.min(axis=1) <= places[:, 1:]) & (places[:, 1:] < levels.max(axis=1))
    )
    return row, column
