"""Every evaluation passes through here, to be counted, held to the budget and compared with the best."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._optimize.problem import TOLERANCE, Gradients, Point, Problem

_DIFFERENCE = math.sqrt(np.finfo(float).eps)

Observer = Callable[["Evaluator"], None]


class StopSearch(Exception):
    """Ends a search from any depth. Its argument is the reason."""


@dataclass(frozen=True)
class Improvement:
    analyses: int
    seconds: float
    objective: float


@dataclass(frozen=True)
class Account:
    """What a `Branch` did, in a form that is small enough to send."""

    allowed: float
    analyses: int
    gradient_count: int
    local_searches: int
    seconds: float
    leaders: list[tuple[int, float, Point]]  # each new best point, after its analyses and seconds


class Evaluator:
    def __init__(
        self,
        problem: Problem,
        max_analyses: int | None = None,
        time_limit: float | None = None,
        observer: Observer | None = None,
    ) -> None:
        """`observer` is called after each evaluation. The first evaluation is made whatever the time limit."""
        self.problem = problem
        self.analyses = self.gradient_count = self.local_searches = 0
        self.best: Point | None = None
        self.history: list[Improvement] = []
        self.optima: list[Point] = []
        self.relaxed: float | None = None  # the objective with the discrete choices made continuous
        self._most, self._observer = max_analyses or math.inf, observer
        self._began = time.perf_counter()
        self._deadline = self._began + (time_limit or math.inf)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.perf_counter()

    @property
    def analyses_left(self) -> float:
        return self._most - self.analyses

    def observe(self) -> None:
        if self._observer:
            self._observer(self)

    def check_budget(self) -> None:
        if self.analyses >= self._most:
            raise StopSearch("max_analyses")
        if self.analyses and time.perf_counter() > self._deadline:
            raise StopSearch("time_limit")

    def evaluate(self, x: Array) -> Point:
        self.check_budget()
        point = self.problem.evaluate(x)
        self.analyses += 1
        if self.best is None or point.rank < self.best.rank:
            self.adopt(point)
        self.observe()
        return point

    def count(self, evaluations: int) -> None:
        """Enter evaluations that were made in bulk, and changed nothing."""
        self.check_budget()
        self.analyses = int(min(self.analyses + evaluations, self._most))

    def might_improve(self, objective: Array, violation: Array) -> Mask:
        """Which of these points could be better than the best."""
        assert self.best is not None
        if self.best.is_feasible:
            return (violation <= TOLERANCE) & (objective < self.best.rank[1])
        return (violation <= self.best.violation) & np.isfinite(objective)

    def adopt(self, point: Point) -> None:
        self._enter(point, self.analyses, self.seconds)

    def merge(self, account: Account) -> None:
        """Enter a branch's work as if it had just been done here. The best point may then need `restore_best`."""
        began, floor = self.seconds - account.seconds, self.history[-1].seconds if self.history else 0.0
        for analyses, seconds, point in account.leaders:
            if self.best is None or point.rank < self.best.rank:
                self._enter(point, self.analyses + analyses, max(began + seconds, floor))
        self.analyses += account.analyses
        self.gradient_count += account.gradient_count
        self.local_searches += account.local_searches

    def restore_best(self) -> None:
        """Get back the margins and detail that an account leaves out. The point has been counted already."""
        if self.best is not None and self.best.detail is None:
            self.best = self.problem.evaluate(self.best.x)

    def _enter(self, point: Point, analyses: int, seconds: float) -> None:
        self.best = point
        if not point.is_feasible:
            return
        if not self.history or point.objective < self.history[-1].objective:
            self.history.append(Improvement(analyses, seconds, point.objective))
            return
        # This point won by using less of the tolerance. It takes the place of those that were lighter by it.
        while len(self.history) > 1 and self.history[-2].objective <= point.objective:
            self.history.pop()
        self.history[-1] = Improvement(self.history[-1].analyses, self.history[-1].seconds, point.objective)

    def gradients(self, point: Point, rows: Index) -> Gradients:
        self.check_budget()
        if not self.problem.has_gradients:
            return self._differences(point, rows)
        self.gradient_count += 1
        return self.problem.gradients(point, rows)

    def _differences(self, point: Point, rows: Index) -> Gradients:
        slopes = np.zeros((len(rows) + 1, len(point.x)))
        for variable, steps in enumerate(difference_steps(point.x, self.problem.lower, self.problem.upper)):
            for step in steps:
                x = point.x.copy()
                x[variable] += step
                near = self.evaluate(x)
                if not near.is_failed:
                    change = np.append(
                        near.objective - point.objective, near.constraint_values[rows] - point.constraint_values[rows]
                    )
                    slopes[:, variable] = change / (x[variable] - point.x[variable])
                    break
        return Gradients(slopes[0], slopes[1:])


class Branch(Evaluator):
    """The ledger of one task, to be merged into the main one. It starts from that one's best point."""

    def __init__(
        self, problem: Problem, leader: Point | None, analyses: float, seconds: float, observer: Observer | None
    ) -> None:
        super().__init__(problem, observer=observer)
        self.best, self._most, self._deadline = leader, analyses, self._began + seconds
        self._leaders: list[tuple[int, float, Point]] = []

    def check_budget(self) -> None:
        super().check_budget()
        if self.seconds_left < 0:  # a task is owed no first evaluation
            raise StopSearch("time_limit")

    def adopt(self, point: Point) -> None:
        self.best, light = point, point.without_detail()
        light.constraint_values = np.zeros(0)
        self._leaders.append((self.analyses, self.seconds, light))

    def account(self) -> Account:
        return Account(self._most, self.analyses, self.gradient_count, self.local_searches, self.seconds, self._leaders)


def difference_steps(x: Array, lower: Array, upper: Array) -> list[list[float]]:
    """For each variable, the steps of a one-sided difference that stay within its bounds, the better first."""
    span = upper - lower
    size = np.minimum(_DIFFERENCE * np.maximum(np.abs(x), np.minimum(span / 10, 1)), span / 2)
    return [
        [step for step in (h, -h) if low <= value + step <= high and value + step != value]
        for value, h, low, high in zip(x, size, lower, upper, strict=True)
    ]
