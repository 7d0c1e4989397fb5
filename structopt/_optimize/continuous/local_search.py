"""The continuous local search, by the method that suits the problem."""

from structopt._optimize.continuous.repeated_slsqp import repeat_slsqp, with_restoration
from structopt._optimize.continuous.scaled_sqp import scaled_sqp, suits_scaled_sqp
from structopt._optimize.continuous.slp import explore_shapes, sequential_lp
from structopt._optimize.continuous.user_functions import search_user_functions
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point
from structopt._optimize.ranking import same_optimum
from structopt._optimize.tuning import MAX_SLSQP_VARIABLES, SIZE_POWER


def continuous_local_search(evaluator: Evaluator, start: Point, size_power: float = SIZE_POWER) -> Point:
    """The local optimum that `start` leads to or, if nothing feasible is found, the point that violates least."""
    evaluator.local_searches += 1
    if start.is_failed:
        return start
    if not evaluator.problem.is_relative:
        return search_user_functions(evaluator, start)
    if evaluator.problem.is_large:
        if not _is_best_optimum(evaluator, start):
            return sequential_lp(evaluator, explore_shapes(evaluator, start) if evaluator.problem.has_shape else start)
        # Linear programs have done what they can here. SLSQP goes further, if it can be afforded.
        if len(start.x) > MAX_SLSQP_VARIABLES or not start.is_feasible:
            return start
    if suits_scaled_sqp(evaluator.problem):
        start = scaled_sqp(evaluator, start, size_power)
    return with_restoration(evaluator, repeat_slsqp(evaluator, start, size_power), size_power)


def _is_best_optimum(evaluator: Evaluator, point: Point) -> bool:
    """Whether the point is the best so far, and a local search has ended there already."""
    return bool(evaluator.optima) and point is evaluator.best and same_optimum(point, evaluator.optima[0])
