"""Tidying a continuous design that cannot meet its limits.

Minimising the worst violation leaves everything else arbitrary. Tidying meets the constraints that can be met, and
then saves weight, so that the result shows which limits are really out of reach.
"""

from structopt._optimize.continuous import tuning
from structopt._optimize.continuous.repeated_slsqp import ALLOWANCE_ROUNDING, allowance_for_violated, repeat_slsqp
from structopt._optimize.continuous.slsqp import Goal, SlsqpRun
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point
from structopt._optimize.tuning import MAX_SLSQP_VARIABLES, SIZE_POWER

# Worst utilizations that differ by this share are the same but for SLSQP's rounding.
_UTILIZATION_ROUNDING = 1e-7


def tidy_infeasible_continuous(evaluator: Evaluator) -> None:
    """If the best point is infeasible, replace it by a tidy one with about the same worst violation."""
    problem = evaluator.problem
    start = evaluator.best
    if start is None or start.is_failed or start.is_feasible or problem.equalities:
        return
    if problem.is_large and len(start.x) > MAX_SLSQP_VARIABLES:
        return  # its linear programs have weighed each violation already

    tidy = _meet_others_and_save_weight(evaluator, start)
    allowance = allowance_for_violated(tidy, _raised_violation(tidy, tuning.TRADE_UTILIZATION_FACTOR))
    traded = repeat_slsqp(evaluator, tidy, SIZE_POWER, allowance).best

    best = evaluator.best
    assert best is not None
    if best.is_feasible or best.violation <= tuning.IMPROVED_VIOLATION_SHARE * start.violation:
        return  # these runs happened on a better point, which is kept
    is_much_lighter = traded.objective < tuning.TRADE_MAX_OBJECTIVE_FACTOR * tidy.objective
    is_hardly_worse = traded.violation < _raised_violation(start, tuning.TRADE_MAX_UTILIZATION_FACTOR)
    is_worth_trading = problem.is_relative and is_much_lighter and is_hardly_worse
    evaluator.set_best(traded if is_worth_trading else tidy)


def _meet_others_and_save_weight(evaluator: Evaluator, start: Point) -> Point:
    """Minimise the squared violations and then the objective. Neither may raise the worst violation."""
    max_violation = start.violation + _UTILIZATION_ROUNDING * (1 + start.violation)
    run = SlsqpRun(evaluator, start, SIZE_POWER, Goal.SQUARED_VIOLATIONS, start.violation + ALLOWANCE_ROUNDING)
    run.solve()
    point = run.last if run.last.violation <= max_violation else start
    lighter = repeat_slsqp(evaluator, point, SIZE_POWER, allowance_for_violated(point)).best
    return lighter if lighter.violation <= max_violation else point


def _raised_violation(point: Point, factor: float) -> float:
    """The violation if the point's worst utilization rose by this factor."""
    return factor * (1 + point.violation) - 1
