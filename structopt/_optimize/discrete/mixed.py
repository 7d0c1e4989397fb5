"""The continuous variables of a problem that has choices too."""

from collections.abc import Callable

from structopt._optimize.continuous.local_search import continuous_local_search
from structopt._optimize.continuous.repeated_slsqp import restore_feasibility
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.problem import DiscreteProblem, FixedDiscreteSubproblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point
from structopt._optimize.ranking import better_of, improves_on
from structopt._optimize.tuning import SIZE_POWER

_Search = Callable[[Evaluator, Point, float], Point]


def with_best_continuous(
    evaluator: Evaluator, problem: DiscreteProblem, point: Point, patience: tuning.Patience | None = None
) -> Point:
    """The design with the same options, and its continuous variables optimised.

    With `patience`, the search ends once it stops gaining, whether or not it has converged.
    """
    if point.is_failed or not len(problem.continuous):
        return point
    subproblem = FixedDiscreteSubproblem(evaluator, problem, point.x[: problem.choice_count])
    point = subproblem.from_discrete(point)
    if patience is None:
        return subproblem.to_discrete(continuous_local_search(evaluator.of_subproblem(subproblem), point))
    # A search that is cut short outside the limits has not yet tried to get back inside them.
    searches: tuple[_Search, ...] = (continuous_local_search, restore_feasibility)
    for search in searches:
        watch = _ProgressWatch(point, patience)
        watched = evaluator.of_subproblem(subproblem, observer=watch)
        try:
            return subproblem.to_discrete(search(watched, point, SIZE_POWER))
        except _Idle:
            point = watch.best
        if point.is_feasible:
            break
    return subproblem.to_discrete(point)


def with_good_continuous(evaluator: Evaluator, problem: DiscreteProblem, point: Point) -> Point:
    """As `with_best_continuous`, but only as well as it takes to compare one set of options with another."""
    return with_best_continuous(evaluator, problem, point, tuning.PATIENCE if _may_hurry(evaluator, problem) else None)


def finish_continuous(evaluator: Evaluator, problem: DiscreteProblem) -> None:
    """Take the best design further than `with_good_continuous` may have."""
    if evaluator.best is not None and _may_hurry(evaluator, problem):
        with_best_continuous(evaluator, problem, evaluator.best, tuning.LAST_PATIENCE)


def _may_hurry(evaluator: Evaluator, problem: DiscreteProblem) -> bool:
    return problem.original.is_relaxable and not problem.is_large and evaluator.effort.cuts_idle_searches


class _Idle(Exception):
    """Ends a continuous search from inside one of its evaluations."""


class _ProgressWatch:
    """Observes a search. At a jump in a code's resistance, SLSQP goes to and fro for hundreds of analyses."""

    def __init__(self, start: Point, patience: tuning.Patience) -> None:
        self.best = start
        self._min_gain = patience.min_gain
        self._max_idle = patience.extra + patience.per_variable * len(start.x)
        self._last_gain = start
        self._analyses_at_last_gain = 0

    def __call__(self, evaluator: Evaluator) -> None:
        assert evaluator.best is not None
        self.best = better_of(self.best, evaluator.best)
        if self._has_gained():
            self._last_gain = self.best
            self._analyses_at_last_gain = evaluator.analyses
        elif evaluator.analyses - self._analyses_at_last_gain >= self._max_idle:
            raise _Idle

    def _has_gained(self) -> bool:
        if self.best.is_feasible:
            return improves_on(self.best, self._last_gain, self._min_gain)
        return self.best.violation < self._last_gain.violation - self._min_gain
