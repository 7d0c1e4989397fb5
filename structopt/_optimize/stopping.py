"""The stopping rule of the hybrid method. A restart has stalled if its local search finds nothing better."""

import numpy as np

from structopt._optimize import tuning
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.effort import Effort
from structopt._optimize.problem import Point, Problem
from structopt._optimize.ranking import improves_on, same_optimum


def has_stalled(problem: Problem, optima: list[Point], new_optimum: Point) -> bool:
    """Whether a restart gained too little to count. `optima` are those found before it, best first."""
    if not optima:
        return False
    min_gain = tuning.LARGE_SAME_OBJECTIVE if problem.is_large else tuning.MIN_RESTART_GAIN
    return not improves_on(new_optimum, optima[0], min_gain)


def max_stalled_restarts(problem: Problem, optima: list[Point], effort: Effort) -> int:
    """How many restarts in a row may stall. A search that has ended infeasible shows that one is not enough."""
    restarts = _worthwhile_restarts(problem, optima)
    if not optima or not all(optimum.is_feasible for optimum in optima):
        return restarts
    if not isinstance(problem, DiscreteProblem) or not problem.is_predicted:
        return int(min(restarts, effort.restarts))
    if not problem.original.tabulated_choices:
        return int(min(restarts, effort.predicted_restarts / problem.choice_count))
    is_cheap = problem.original.local_search_work < tuning.CHEAP_SEARCH_WORK
    if is_cheap and _is_governed_by_stiffness(problem.original, optima[0]):
        return int(min(restarts, effort.stiffness_restarts))
    return int(min(restarts, effort.tabulated_restarts))


def _is_governed_by_stiffness(problem: Problem, optimum: Point) -> bool:
    """Whether a limit other than the code's, such as a drift, is nearly reached."""
    values = optimum.constraint_values[problem.untabulated_constraints]
    return bool((1 - values > tuning.GOVERNING_UTILIZATION).any())


def _worthwhile_restarts(problem: Problem, optima: list[Point]) -> int:
    """More if the `optima` found so far disagree, and if a search is cheap."""
    if isinstance(problem, DiscreteProblem):
        return _for_discrete(problem, optima)
    variable_count = len(problem.lower)
    if not problem.is_large:
        return _for_continuous(variable_count, max(len(optima), 1))
    others = [other for other in optima[1:] if not same_optimum(other, optima[0], tuning.LARGE_SAME_OBJECTIVE)]
    if not others and variable_count > tuning.MAX_SLSQP_VARIABLES:
        return 1  # two searches that agree are enough
    return _for_continuous(variable_count, 1 + len(others))


def _for_continuous(variable_count: int, distinct_optima: int) -> int:
    """A base, plus a term in the square of the distinct optima, up to a cap. Many variables shrink the whole."""
    base = max(
        tuning.BASE_RESTARTS,
        tuning.BASE_RESTARTS_TIMES_VARIABLES // max(variable_count, tuning.BASE_RESTARTS_MIN_VARIABLES),
    )
    cap = max(
        tuning.CAP_ON_RESTARTS,
        tuning.CAP_ON_RESTARTS_TIMES_VARIABLES // max(variable_count, tuning.CAP_ON_RESTARTS_MIN_VARIABLES),
    )
    restarts = min(base + tuning.RESTARTS_PER_SQUARED_OPTIMUM * distinct_optima**2, cap)
    reduction = min(1, (tuning.FEWER_RESTARTS_ABOVE_VARIABLES / variable_count) ** tuning.FEWER_RESTARTS_EXPONENT)
    return max(tuning.MIN_RESTARTS, round(reduction * restarts))


def _for_discrete(problem: DiscreteProblem, optima: list[Point]) -> int:
    work = problem.original.local_search_work
    if problem.is_large and work > tuning.ONE_RESTART_WORK:
        has_feasible_design = bool(optima) and optima[0].is_feasible
        return 0 if has_feasible_design and work >= tuning.NO_RESTART_WORK else 1
    if problem.original.is_relaxable:
        restarts = tuning.DISCRETE_RESTARTS_TIMES_VARIABLES / len(problem.lower)
    else:
        restarts = tuning.UNRELAXABLE_RESTARTS_TIMES_VARIABLES / len(problem.lower)
    return int(np.clip(restarts, tuning.MIN_RESTARTS, tuning.MAX_DISCRETE_RESTARTS))
