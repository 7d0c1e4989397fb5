"""The local search: SLSQP, with a way back when it ends outside the limits."""

import numpy as np

from structopt._search.ledger import Ledger
from structopt._search.problem import TOLERANCE, Point
from structopt._search.sqp import Aim, Run

_MOST_RUNS = 5


def local_search(ledger: Ledger, start: Point, power: float = 0.5) -> Point:
    """The local optimum below `start` or, if it finds nothing feasible, the point that violates least."""
    ledger.local_searches += 1
    if start.is_bad:
        return start
    best, point, outside = start, start, 0
    for _ in range(_MOST_RUNS):
        run = Run(ledger, point, power)
        converged = run.solve()
        gained = run.best.rank < best.rank and not same_optimum(run.best, best)
        best = _better(best, run.best)
        if run.last.is_feasible or run.last.is_bad:
            # The scaling dates from the start, so after a long way down its word on convergence is worth little.
            if not gained or (converged and abs(point.objective) < 1e3 * abs(best.objective)):
                break
            point = best
            continue
        outside += 1
        if outside == 1 and not ledger.problem.is_relative:
            point = run.last
            continue
        if outside > 2:
            break
        point = _least_violation(ledger, run.last if best.is_feasible else best, power)
        best = _better(best, point)
        if point.violation > TOLERANCE / 1000:
            return _better(best, _lightest_alike(ledger, point, power)) if point.is_feasible else best
    return best


def _better(first: Point, second: Point) -> Point:
    return second if second.rank < first.rank else first


def _least_violation(ledger: Ledger, start: Point, power: float) -> Point:
    if not start.violation:
        return start
    run = Run(ledger, start, power, Aim.ALL if ledger.problem.equalities else Aim.WORST)
    run.solve()
    return min(run.best, run.last, key=lambda point: point.violation)


def _lightest_alike(ledger: Ledger, start: Point, power: float, worst: float | None = None) -> Point:
    """The least objective among points that violate no margin more than `start` does, or than `worst`."""
    allowance = np.where(start.margins < -1e-3 * start.violation, worst or 1e-10 - start.margins, 0)
    run = Run(ledger, start, power, allowance=allowance)
    run.solve()
    return run.last if 1 + run.last.violation <= (1 + (worst or start.violation)) * (1 + 1e-8) else start


def tidy_infeasible(ledger: Ledger) -> None:
    """Lowering the worst violation leaves all else arbitrary. Meet the margins that can be met, then save weight."""
    start = ledger.best
    if start is None or start.is_bad or start.is_feasible or ledger.problem.equalities:
        return
    run = Run(ledger, start, 0.5, Aim.ALL, allowance=start.violation + 1e-10)
    run.solve()
    kept = run.last.violation <= start.violation + 1e-8 * (1 + start.violation)
    point = _lightest_alike(ledger, run.last if kept else start, 0.5)
    # Where size hardly helps, as against a settlement, the last trace of the violation costs any amount of weight.
    relaxed = _lightest_alike(ledger, point, 0.5, worst=1.001 * (1 + point.violation) - 1)
    assert ledger.best is not None
    if not ledger.best.is_feasible and point.violation <= ledger.best.violation + 1e-7 * (1 + point.violation):
        is_worth_it = ledger.problem.is_relative and relaxed.objective < 0.8 * point.objective
        ledger.adopt(relaxed if is_worth_it else point)


def same_optimum(first: Point, second: Point, within: float = 2e-6) -> bool:
    """Judged by value, so that the mirror images of one design count as one."""
    if first.is_feasible != second.is_feasible or first.is_bad or second.is_bad:
        return first.is_bad and second.is_bad
    if not first.is_feasible:
        return abs(first.violation - second.violation) <= 1e-4 * first.violation
    return abs(first.objective - second.objective) <= within * abs(first.objective) + 1e-9
