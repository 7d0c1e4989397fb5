"""The stopping rule of the hybrid method. A restart has stalled if its local search finds nothing better."""

import numpy as np

from structopt._optimize import tuning
from structopt._optimize.continuous.tuning import NOISE_DEVIATIONS_APART
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.effort import Effort
from structopt._optimize.problem import Point, Problem
from structopt._optimize.ranking import same_optimum


def has_stalled(problem: Problem, optima: list[Point], new_optimum: Point) -> bool:
    """Whether a restart gained too little to count. `optima` are those found before it, best first."""
    if not optima:
        return False
    return not new_optimum.rank < optima[0].rank or _agree(problem, new_optimum, optima[0])


def is_new_optimum(problem: Problem, optima: list[Point], new_optimum: Point) -> bool:
    """Whether it differs from all that were found before it, by as much as a restart must gain."""
    return not any(_agree(problem, new_optimum, known) for known in optima)


def _agree(problem: Problem, first: Point, second: Point) -> bool:
    min_gain = tuning.LARGE_SAME_OBJECTIVE if problem.is_large else tuning.MIN_RESTART_GAIN
    blur = NOISE_DEVIATIONS_APART * problem.differences.objective_noise
    is_within_noise = abs(first.objective - second.objective) < blur
    return same_optimum(first, second, min_gain) or (is_within_noise and first.is_feasible and second.is_feasible)


def max_stalled_restarts(problem: Problem, optima: list[Point], effort: Effort) -> int:
    """How many restarts in a row may stall. A search that has ended infeasible shows that one is not enough."""
    if isinstance(problem, DiscreteProblem) and problem.is_large:
        return _for_many_choices(problem, optima, effort)
    restarts = _worthwhile_restarts(problem, optima)
    if not optima or not all(optimum.is_feasible for optimum in optima):
        return restarts
    if isinstance(problem, DiscreteProblem) and len(problem.continuous) and problem.original.tabulated_choices:
        return int(min(restarts, effort.mixed_restarts))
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
        return _for_discrete(problem)
    variable_count = len(problem.lower)
    if not problem.is_large and not problem.differences.is_noisy:
        return _for_continuous(variable_count, max(len(optima), 1))
    # These searches stop short of their optimum, so several ends may stand for the best.
    others = [other for other in optima[1:] if not _agree(problem, other, optima[0])]
    if problem.is_large and not others and variable_count > tuning.MAX_SLSQP_VARIABLES:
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


def _for_many_choices(problem: DiscreteProblem, optima: list[Point], effort: Effort) -> int:
    """As many as the effort pays for. Annealing is random, so two runs that agree exactly have found what there is."""
    affordable = int(effort.restart_work / max(problem.original.local_search_work, 1))
    if not optima or not optima[0].is_feasible:
        return int(np.clip(affordable, 1, tuning.MIN_RESTARTS))
    if problem.original.tabulated_choices:
        affordable = int(min(affordable, effort.tabulated_restarts))
    return min(affordable, tuning.MAX_ANNEALING_RESTARTS if len(optima) > 1 else 1)


def _for_discrete(problem: DiscreteProblem) -> int:
    if problem.original.is_relaxable:
        restarts = tuning.DISCRETE_RESTARTS_TIMES_VARIABLES / len(problem.lower)
    else:
        restarts = tuning.UNRELAXABLE_RESTARTS_TIMES_VARIABLES / len(problem.lower)
    return int(np.clip(restarts, tuning.MIN_RESTARTS, tuning.MAX_DISCRETE_RESTARTS))
