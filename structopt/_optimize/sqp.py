"""One run of SLSQP on a scaled and screened view of the problem."""

import math
import warnings
from enum import Enum

import numpy as np
from scipy.optimize import Bounds, minimize

from structopt._arrays import Array
from structopt._optimize.chart import Chart
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Gradients, Point
from structopt._optimize.screen import Screen

_ACCURACY = 1e-10
# The chart and the Hessian go stale, so a long search does better in several runs.
_ITERATIONS = 40
_OUT_OF_ITERATIONS = 9
# Above this utilization a margin is posed as its logarithm, which is nearly linear in the chart.
_LOG_ABOVE = 0.3
# What SLSQP is told of a vector that could not be evaluated, so that it steps back.
_BAD = 1e4


class Aim(Enum):
    OBJECTIVE = "the least objective"
    WORST = "the least worst violation"
    ALL = "the least sum of squared violations"


class Ending(Enum):
    CONVERGED = "by SLSQP's own test, which is no word on feasibility"
    UNFINISHED = "still under way, at its limit on iterations or on moves"
    FAILED = "lost"


class _Stalled(Exception):
    pass


class Run:
    """After `solve`, `last` is where SLSQP ended and `best` the best point that it met."""

    def __init__(
        self, evaluator: Evaluator, start: Point, power: float, aim: Aim = Aim.OBJECTIVE, allowance: Array | float = 0.0
    ) -> None:
        """`allowance` is how far each margin may be violated."""
        problem = evaluator.problem
        self._ledger, self._aim, self._relative = evaluator, aim, problem.is_relative
        self._allowance = np.broadcast_to(allowance, start.constraint_values.shape)
        self._equalities, self._is_lenient = problem.equalities, bool(np.any(allowance))
        self.last = self.best = start
        self._screen = Screen(problem, start.constraint_values + allowance)
        slopes = evaluator.gradients(start, self._screen.rows)
        size = abs(start.objective)
        self._chart = Chart(problem, start.x, slopes.objective * start.x / (size or 1), power)
        self._count = len(start.x)
        self._key = np.zeros(self._count).tobytes()
        self._since_step = 0
        self._as_posed: dict[bool, tuple[Array, Array]] = {}

        # asinh compresses an objective that spans orders of magnitude, and is a logarithm well above its unit.
        self._slopes: Gradients | None = (slopes := self._charted(slopes, start))
        if self._relative:
            self._unit, self._weight, self._row_scale = 1e-6 * size or 1.0, 1.0, np.ones(1)
        else:
            steepness = _lengths(slopes.objective)
            self._unit = min(1.0, max(size, float(steepness))) or 1.0
            self._weight = 1 / float(np.clip(steepness / math.hypot(start.objective, self._unit), 1e-6, 1e6))
            self._row_scale = 1 / np.clip(_lengths(slopes.constraints), 1e-3, None)

    def _charted(self, slopes: Gradients, point: Point) -> Gradients:
        rate = self._chart.slope(point.x)
        return Gradients(slopes.objective * rate, slopes.constraints * rate)

    def judged(self, point: Point) -> Point:
        """The point as it stands with the allowance."""
        if not self._is_lenient or point.is_failed:
            return point
        return Point(point.x, point.objective, point.constraint_values + self._allowance, equalities=self._equalities)

    def solve(self, reach: float = math.inf) -> Ending:
        """`reach` is the factor by which a size may change."""
        start, (lower, upper) = np.zeros(self._count), self._chart.box(reach)
        if self._aim is Aim.WORST:
            start = np.append(start, self._violations().max(initial=0))
            lower, upper = np.append(lower, -1e-3), np.append(upper, np.inf)
        parts = {"eq": slice(self._equalities), "ineq": slice(self._equalities, None)}
        constraints = [
            {"type": kind, "fun": self._margins, "jac": self._margin_slopes, "args": (part,)}
            for kind, part in parts.items()
            if len(self._screen.rows[part]) and not (kind == "eq" and self._aim is not Aim.OBJECTIVE)
        ]
        options = {"ftol": _ACCURACY, "maxiter": _ITERATIONS + self._count // 2}
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Values in x were outside bounds")
                result = minimize(
                    self._objective,
                    start,
                    jac=self._objective_slope,
                    bounds=Bounds(lower, upper),
                    constraints=constraints,
                    method="SLSQP",
                    options=options,
                )
        except _Stalled:
            return Ending.FAILED
        end, chart = result.x[: self._count], self._chart
        lower, upper = lower[: self._count], upper[: self._count]
        held = ((end < lower + 1e-9) & (lower > chart.lower)) | ((end > upper - 1e-9) & (upper < chart.upper))
        if result.status == _OUT_OF_ITERATIONS or (result.success and held.any()):
            return Ending.UNFINISHED
        return Ending.CONVERGED if result.success else Ending.FAILED

    def _at(self, coordinates: Array) -> Point:
        key = coordinates[: self._count].tobytes()
        if key != self._key:
            self._since_step += 1
            if self._since_step > 10 or not np.isfinite(coordinates).all():
                raise _Stalled
            point = self._ledger.evaluate(self._chart.vector(coordinates[: self._count]))
            self._key, self.last, self._slopes, self._as_posed = key, point, None, {}
            if not point.is_failed:
                self._screen.update(
                    point.constraint_values + self._allowance if self._is_lenient else point.constraint_values
                )
                if self.judged(point).rank < self.judged(self.best).rank:
                    self.best = point
        return self.last

    def _slopes_at(self, coordinates: Array) -> tuple[Point, Gradients]:
        point = self._at(coordinates)
        if point.is_failed:
            raise _Stalled
        if self._slopes is None:
            self._slopes, self._since_step = self._charted(self._ledger.gradients(point, self._screen.rows), point), 0
        return point, self._slopes

    def _posed(self, with_allowance: bool = True) -> tuple[Array, Array]:
        """The screened margins of the last point as SLSQP sees them, and their derivatives by the true margins."""
        if with_allowance not in self._as_posed:
            self._as_posed[with_allowance] = self._pose(with_allowance and self._is_lenient)
        return self._as_posed[with_allowance]

    def _pose(self, with_allowance: bool) -> tuple[Array, Array]:
        rows = self._screen.rows
        margins = self.last.constraint_values[rows]
        allowance = self._allowance[rows] if with_allowance else 0.0
        if not self._relative:
            return (margins + allowance) * self._row_scale, self._row_scale
        utilization = (1 - margins) / (1 + allowance) if with_allowance else 1 - margins
        upper = np.maximum(utilization, _LOG_ABOVE)
        return (upper - utilization) / _LOG_ABOVE - np.log(upper), 1 / (1 + allowance) / upper

    def _signed_violations(self) -> Array:
        posed = self._posed(with_allowance=False)[0]
        return np.where(np.arange(len(posed)) < self._equalities, -posed, np.maximum(-posed, 0))

    def _violations(self) -> Array:
        return np.abs(self._signed_violations())

    def _objective(self, coordinates: Array) -> float:
        point = self._at(coordinates)
        if point.is_failed:
            return _BAD * max(self._weight, 1)
        if self._aim is Aim.OBJECTIVE:
            return self._weight * math.asinh(max(min(point.objective / self._unit, 1e308), -1e308))
        return float(coordinates[-1] if self._aim is Aim.WORST else (self._violations() ** 2).sum())

    def _objective_slope(self, coordinates: Array) -> Array:
        point, slopes = self._slopes_at(coordinates)
        if self._aim is Aim.WORST:
            return np.append(np.zeros(self._count), 1.0)
        if self._aim is Aim.ALL:
            slope = -2 * (self._signed_violations() * self._posed(with_allowance=False)[1]) @ slopes.constraints
        else:
            slope = slopes.objective / math.hypot(point.objective, self._unit) * self._weight
        return _finite(slope)

    def _margins(self, coordinates: Array, part: slice) -> Array:
        if self._at(coordinates).is_failed:
            return np.zeros(len(self._screen.rows[part]))
        posed = self._posed()[0][part]
        if self._aim is Aim.WORST:
            return np.asarray(posed + coordinates[-1])
        # SLSQP accepts a violation of its accuracy, which on a steep margin is more than the tolerance.
        return posed if self._relative or part.start is None else posed - _ACCURACY

    def _margin_slopes(self, coordinates: Array, part: slice) -> Array:
        rows = (self._slopes_at(coordinates)[1].constraints * self._posed()[1][:, None])[part]
        return _finite(np.column_stack([rows, np.ones(len(rows))]) if self._aim is Aim.WORST else rows)


def _lengths(vectors: Array) -> Array:
    """Along the last axis, without overflow."""
    lengths: Array = np.hypot.reduce(np.nan_to_num(vectors, posinf=1e300, neginf=-1e300), axis=-1, initial=0)
    return lengths


def _finite(slopes: Array) -> Array:
    if not np.isfinite(slopes).all():
        raise _Stalled
    return np.ascontiguousarray(slopes)  # SciPy 1.17 misreads a strided array
