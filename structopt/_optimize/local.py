"""The local search: SLSQP, with a way back when it ends outside the limits."""

import math

import numpy as np

from structopt._arrays import Array
from structopt._optimize import approach
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import TOLERANCE, Point
from structopt._optimize.slp import sequential_lp
from structopt._optimize.sqp import Aim, Ending, Run
from structopt._optimize.tuning import MAX_SLSQP_VARIABLES

_MOST_RUNS = 16
# After a failure, sizes may change by only this factor in a run.
_REACH = 3.0


def local_search(evaluator: Evaluator, start: Point, power: float = 0.5) -> Point:
    """The local optimum below `start` or, if it finds nothing feasible, the point that violates least."""
    evaluator.local_searches += 1
    if start.is_failed:
        return start
    if evaluator.problem.is_large:
        is_polish = bool(evaluator.optima) and start is evaluator.best and same_optimum(start, evaluator.optima[0])
        if not is_polish:
            return sequential_lp(evaluator, start)
        if len(start.x) > MAX_SLSQP_VARIABLES or not start.is_feasible:
            return start
    if approach.suits(evaluator.problem):
        start = approach.approach(evaluator, start, power)
    best, last = _descend(evaluator, start, power)
    if last.is_feasible or last.is_failed:
        return best
    point = _least_violation(evaluator, last if best.is_feasible else best, power)
    if point.is_feasible:
        allowance = _own_violations(point) if point.violation > TOLERANCE / 1000 else 0.0
        point = _descend(evaluator, point, power, allowance, _REACH)[0]
    return min(best, point, key=lambda point: point.rank)


def _descend(
    evaluator: Evaluator, start: Point, power: float, allowance: Array | float = 0.0, reach: float = math.inf
) -> tuple[Point, Point]:
    """Run SLSQP until it settles or stops gaining. Returns the best point and the last."""
    best = point = start
    setbacks = 0
    for _ in range(_MOST_RUNS):
        run = Run(evaluator, point, power, allowance=allowance)
        ending = run.solve(reach)
        old, new = run.judged(best), run.judged(run.best)
        gained = new.rank < old.rank and not same_optimum(new, old)
        if new.rank < old.rank:
            best = run.best
        last = run.judged(run.last)
        if ending is Ending.UNFINISHED and not last.is_failed and not same_optimum(last, run.judged(point), 1e-8):
            point = run.last
        elif ending is Ending.CONVERGED and last.is_feasible:
            # The scaling dates from the start, so after a long way down its word on convergence is worth little.
            if not gained or abs(point.objective) < 1e3 * abs(best.objective):
                break
            point = best
        else:
            setbacks = 1 if gained and new.is_feasible else setbacks + 1
            if setbacks > 1 or (evaluator.problem.is_relative and not run.judged(best).is_feasible):
                break
            # Fresh scales from where it got to mend a general problem; sizes need shorter steps instead.
            goes_on = not (evaluator.problem.is_relative or last.is_feasible or last.is_failed)
            point, reach = run.last if goes_on else best, _REACH
    return best, run.last


def _least_violation(evaluator: Evaluator, start: Point, power: float) -> Point:
    point = start
    for _ in range(3):
        run = Run(evaluator, point, power, Aim.ALL if evaluator.problem.equalities else Aim.WORST)
        ending = run.solve()
        point = min(run.best, run.last, key=lambda point: point.violation)
        if ending is not Ending.UNFINISHED or not point.violation:
            break
    return point


def _own_violations(point: Point, worst: float | None = None) -> Array:
    """An allowance for each margin that the point violates: its own violation, or else `worst`."""
    return np.where(point.constraint_values < -1e-3 * point.violation, worst or 1e-10 - point.constraint_values, 0)


def tidy_infeasible(evaluator: Evaluator) -> None:
    """Lowering the worst violation leaves all else arbitrary. Meet the margins that can be met, then save weight."""
    start = evaluator.best
    if start is None or start.is_failed or start.is_feasible or evaluator.problem.equalities:
        return
    if len(start.x) > MAX_SLSQP_VARIABLES and evaluator.problem.is_large:
        return  # its linear programs have weighed each violation already

    def is_as_good(point: Point) -> bool:
        return point.violation <= start.violation + 1e-7 * (1 + start.violation)

    run = Run(evaluator, start, 0.5, Aim.ALL, allowance=start.violation + 1e-10)
    run.solve()
    point = run.last if is_as_good(run.last) else start
    lighter = _descend(evaluator, point, 0.5, _own_violations(point))[0]
    point = lighter if is_as_good(lighter) else point
    # Where size hardly helps, as against a settlement, the last trace of the violation costs any amount of weight.
    relaxed = _descend(evaluator, point, 0.5, _own_violations(point, 1.001 * (1 + point.violation) - 1))[0]
    if (
        evaluator.best is not None
        and not evaluator.best.is_feasible
        and evaluator.best.violation > 0.999 * start.violation
    ):
        is_worth_it = (
            relaxed.objective < 0.8 * point.objective and relaxed.violation < 1.002 * (1 + start.violation) - 1
        )
        evaluator.adopt(relaxed if evaluator.problem.is_relative and is_worth_it else point)


def same_optimum(first: Point, second: Point, within: float = 2e-6) -> bool:
    """Judged by value, so that the mirror images of one design count as one."""
    if first.is_feasible != second.is_feasible or first.is_failed or second.is_failed:
        return first.is_failed and second.is_failed
    if not first.is_feasible:
        return abs(first.violation - second.violation) <= 1e-4 * first.violation
    return abs(first.objective - second.objective) <= within * abs(first.objective) + 1e-9
