"""Every evaluation passes through here, to be counted, held to the budget and compared with the best."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._optimize.effort import EFFORTS, Effort
from structopt._optimize.problem import Gradients, Point, Problem

# Is called now and then during a long step. It raises StopSearch if the time is up.
TimeCheck = Callable[[], None]
# Is called after each evaluation, to show progress. It may raise StopSearch.
Observer = Callable[["Evaluator"], None]


class StopSearch(Exception):
    """Ends a search from any depth. Its argument is the reason, as the result's `stopped` gives it."""


@dataclass(frozen=True)
class Improvement:
    """An entry of the history: a better feasible objective, and the effort spent until it was found."""

    analyses: int
    seconds: float
    objective: float


@dataclass(frozen=True)
class NewBest:
    """A point that became the best, and the effort that its task had spent until then."""

    analyses: int
    seconds: float
    point: Point


@dataclass(frozen=True)
class TaskLog:
    """What a `TaskEvaluator` did, in a form that is small enough to send between processes."""

    max_analyses: float
    analyses: int
    gradient_count: int
    local_searches: int
    seconds: float
    new_bests: list[NewBest]


class Evaluator:
    """Evaluates a problem for the search, and keeps the record of that search.

    Attributes:
        effort: What the search is to spend.
        analyses: The evaluations so far, with those of finite differences.
        gradient_count: The calls for the problem's own gradients.
        local_searches: The local searches started.
        best: The best point evaluated.
        history: Each improvement of the feasible objective.
        optima: The distinct ends of the hybrid method's local searches, best first.
        relaxed: The objective with the discrete choices made continuous, if that was found.
    """

    def __init__(
        self,
        problem: Problem,
        max_analyses: int | None = None,
        time_limit: float | None = None,
        observer: Observer | None = None,
        effort: Effort = EFFORTS["normal"],
    ) -> None:
        """`time_limit` is in seconds. The first evaluation is made whatever it is."""
        self.problem = problem
        self.effort = effort
        self.analyses = 0
        self.gradient_count = 0
        self.local_searches = 0
        self.best: Point | None = None
        self.history: list[Improvement] = []
        self.optima: list[Point] = []
        self.relaxed: float | None = None
        self._max_analyses = max_analyses or math.inf
        self._observer = observer
        self._start_time = time.perf_counter()
        self._deadline = self._start_time + (time_limit or math.inf)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start_time

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.perf_counter()

    @property
    def analyses_left(self) -> float:
        return self._max_analyses - self.analyses

    def take_over_effort(self, earlier: "Evaluator") -> None:
        """Go on counting analyses, gradients and time from where another evaluator has come to."""
        self.analyses = earlier.analyses
        self.gradient_count = earlier.gradient_count
        self._start_time = earlier._start_time
        self._deadline = earlier._deadline

    def of_subproblem(
        self, problem: Problem, max_analyses: int | None = None, observer: Observer | None = None
    ) -> "Evaluator":
        """For a problem that counts its evaluations here. It shares the deadline, so that its steps keep to it."""
        evaluator = Evaluator(problem, max_analyses, observer=observer, effort=self.effort)
        evaluator._deadline = self._deadline
        return evaluator

    def set_aside(self, seconds: float) -> None:
        """End this much sooner than the time limit."""
        self._deadline -= seconds

    def notify_observer(self) -> None:
        if self._observer:
            self._observer(self)

    def check_budget(self) -> None:
        """Raise StopSearch if the analyses or the time are used up."""
        if self.analyses >= self._max_analyses:
            raise StopSearch("max_analyses")
        if self.analyses:
            self.check_time()

    def check_time(self) -> None:
        """Raise StopSearch if the time is up. A long step calls this between its iterations."""
        if time.perf_counter() > self._deadline:
            raise StopSearch("time_limit")

    def evaluate(self, x: Array) -> Point:
        self.check_budget()
        point = self.evaluate_unwatched(x)
        self.notify_observer()
        return point

    def evaluate_unwatched(self, x: Array) -> Point:
        """It counts and may become the best, but neither the budget nor the observer can stop it."""
        point = self.problem.evaluate(x)
        self.analyses += 1
        if self._beats_best(point):
            self.set_best(point)
        return point

    def gradients(self, point: Point, constraints: Index) -> Gradients:
        """The gradients of the objective and of these constraints: the problem's own, or else by differences."""
        self.check_budget()
        problem = self.problem
        if not problem.has_gradients:
            jacobian = problem.differences.jacobian(
                self._values_at, point.x, point.all_values, problem.lower, problem.upper
            )
            return Gradients(jacobian[0], jacobian[1:][constraints])
        self.gradient_count += 1
        return problem.gradients(point, constraints)

    def _values_at(self, x: Array) -> Array | None:
        point = self.evaluate(x)
        return None if point.is_failed else point.all_values

    def count_analyses(self, count: int) -> None:
        """Count evaluations that were made elsewhere, and cannot be the best."""
        self.check_budget()
        self.analyses = int(min(self.analyses + count, self._max_analyses))

    def might_beat_best(self, objectives: Array, violations: Array) -> Mask:
        """Which of the points with these values could be better than the best."""
        assert self.best is not None
        if self.best.is_feasible:
            return (violations <= FEASIBILITY_TOLERANCE) & (objectives < self.best.penalized_objective)
        return (violations <= self.best.violation) & np.isfinite(objectives)

    def set_best(self, point: Point) -> None:
        """Make this the point to report, whatever its rank."""
        self._record_best(point, self.analyses, self.seconds)

    def merge(self, log: TaskLog) -> None:
        """Enter a task's work as if it had just been done here. The best point may then need `restore_best`."""
        task_start = self.seconds - log.seconds
        # Tasks overlap in time, but the history must not run backwards.
        earliest = self.history[-1].seconds if self.history else 0.0
        for new in log.new_bests:
            if self._beats_best(new.point):
                seconds = max(task_start + new.seconds, earliest)
                self._record_best(new.point, self.analyses + new.analyses, seconds)
        self.analyses += log.analyses
        self.gradient_count += log.gradient_count
        self.local_searches += log.local_searches

    def restore_best(self) -> None:
        """Get back the constraint values and detail that a task's log leaves out. The analysis is not counted again."""
        if self.best is not None and self.best.detail is None:
            self.best = self.problem.evaluate(self.best.x)

    def _beats_best(self, point: Point) -> bool:
        return self.best is None or point.rank < self.best.rank

    def _record_best(self, point: Point, analyses: int, seconds: float) -> None:
        self.best = point
        if not point.is_feasible:
            return
        history = self.history
        if not history or point.objective < history[-1].objective:
            history.append(Improvement(analyses, seconds, point.objective))
            return
        # This point is no lighter, and won by using less of the tolerance. It replaces the entries that are lighter,
        # so that the history falls steadily and ends at the result.
        while len(history) > 1 and history[-2].objective <= point.objective:
            history.pop()
        replaced = history[-1]
        history[-1] = Improvement(replaced.analyses, replaced.seconds, point.objective)


class TaskEvaluator(Evaluator):
    """The evaluator of one local search that may run in another process. Its log is merged into the main one."""

    def __init__(
        self,
        problem: Problem,
        best: Point | None,
        max_analyses: float,
        seconds: float,
        observer: Observer | None,
        effort: Effort,
    ) -> None:
        """`best` is the main evaluator's best point, and the budget is what that one has left, which may be none."""
        super().__init__(problem, observer=observer, effort=effort)
        self.best = best
        self._max_analyses = max_analyses
        self._deadline = self._start_time + seconds
        self._new_bests: list[NewBest] = []

    def check_budget(self) -> None:
        super().check_budget()
        # Unlike a whole search, a task makes no first evaluation once the time is up.
        self.check_time()

    def set_best(self, point: Point) -> None:
        self.best = point
        summary = point.without_detail()
        summary.constraint_values = np.zeros(0)
        self._new_bests.append(NewBest(self.analyses, self.seconds, summary))

    def log(self) -> TaskLog:
        return TaskLog(
            max_analyses=self._max_analyses,
            analyses=self.analyses,
            gradient_count=self.gradient_count,
            local_searches=self.local_searches,
            seconds=self.seconds,
            new_bests=self._new_bests,
        )
