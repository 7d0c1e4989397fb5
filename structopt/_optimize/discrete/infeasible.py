"""Tidying a discrete design that cannot meet its limits: meet the constraints that can be met, and save weight."""

import numpy as np

from structopt._arrays import Array
from structopt._optimize.discrete.annealed_search import annealed_search
from structopt._optimize.discrete.local_search import discrete_local_search
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point

# Violations this close are the same but for rounding: at one point, and at two.
_SAME_POINT_ROUNDING = 1e-9
_OTHER_POINT_ROUNDING = 1e-6


class _ProblemWithAllowance(DiscreteProblem):
    """The same choices, with some violation allowed in each constraint. The main evaluator sees every design."""

    def __init__(self, evaluator: Evaluator, problem: DiscreteProblem, allowance: Array) -> None:
        super().__init__(problem.original)
        self._evaluator = evaluator
        self._allowance = allowance

    def evaluate(self, x: Array) -> Point:
        point = self._evaluator.evaluate(x)
        if point.is_failed:
            return point
        return self.with_rules(Point(x, point.objective, point.constraint_values + self._allowance, point.detail))


def tidy_infeasible_discrete(evaluator: Evaluator, problem: DiscreteProblem) -> None:
    """If the best point is infeasible, replace it by a tidy one with no worse a violation."""
    start = evaluator.best
    if start is None or start.is_failed or start.is_feasible or not problem.is_relative:
        return
    options = slice(problem.choice_count)
    largest_x = start.x.copy()
    largest_x[options] = problem.upper[options]
    largest = evaluator.evaluate(largest_x)

    # First give up only the worst constraints, and those that the largest options violate too. Failing that, give up
    # all that are violated now.
    is_worst = start.constraint_values + start.violation < _SAME_POINT_ROUNDING
    is_out_of_reach = is_worst | (largest.constraint_values < 0)
    is_violated = start.constraint_values < 0
    for is_given_up in (is_out_of_reach, is_violated):
        eased = _ProblemWithAllowance(evaluator, problem, np.where(is_given_up, start.violation, 0))
        eased_evaluator = evaluator.of_subproblem(eased)
        search = annealed_search if problem.is_large else discrete_local_search
        optimum = search(eased_evaluator, eased, eased_evaluator.evaluate(start.x))
        if optimum.is_feasible:
            _report_unless_worse(evaluator, evaluator.evaluate(optimum.x))
            return


def _report_unless_worse(evaluator: Evaluator, tidy: Point) -> None:
    best = evaluator.best
    assert best is not None
    if not best.is_feasible and tidy.violation <= best.violation + _OTHER_POINT_ROUNDING:
        evaluator.set_best(tidy)
