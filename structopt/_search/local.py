"""The local search: SLSQP, with a way back when it ends outside the limits."""

import numpy as np

from structopt._search.ledger import Ledger
from structopt._search.problem import TOLERANCE, Point
from structopt._search.sqp import Aim, Run

_RESTARTS = 3


def local_search(ledger: Ledger, start: Point, power: float = 0.5) -> Point:
    """The local optimum below `start` or, if it finds nothing feasible, the point that violates least."""
    ledger.local_searches += 1
    if start.is_bad:
        return start
    best, point, recovered = start, start, False
    for _ in range(1 + _RESTARTS):
        run = Run(ledger, point, power)
        converged = run.solve()
        gained = not same_optimum(run.best, best) and run.best.rank < best.rank
        best = min(best, run.best, key=lambda point: point.rank)
        if run.last.is_feasible:
            if converged or not gained:
                break
            point = best
        elif recovered:
            break
        else:
            recovered = True
            point = _least_violation(ledger, best, power)
            best = min(best, point, key=lambda point: point.rank)
            if point.violation > TOLERANCE / 1000:
                return _lightest_alike(ledger, point, power) if point.is_feasible else best
    return best


def _least_violation(ledger: Ledger, start: Point, power: float) -> Point:
    if not start.violation:
        return start
    run = Run(ledger, start, power, Aim.ALL if ledger.problem.equalities else Aim.WORST)
    run.solve()
    return min(run.best, run.last, key=lambda point: point.violation)


def _lightest_alike(ledger: Ledger, start: Point, power: float) -> Point:
    """The least objective among points that violate no margin more than `start` does."""
    allowance = np.where(start.margins < -1e-3 * start.violation, 1e-10 - start.margins, 0)
    run = Run(ledger, start, power, allowance=allowance)
    run.solve()
    return run.last if run.last.violation <= start.violation + 1e-8 * (1 + start.violation) else start


def tidy_infeasible(ledger: Ledger) -> None:
    """Lowering the worst violation leaves all else arbitrary. Meet the margins that can be met, then save weight."""
    start = ledger.best
    if start is None or start.is_bad or start.is_feasible or ledger.problem.equalities:
        return
    run = Run(ledger, start, 0.5, Aim.ALL, allowance=start.violation + 1e-10)
    run.solve()
    kept = run.last.violation <= start.violation + 1e-8 * (1 + start.violation)
    point = _lightest_alike(ledger, run.last if kept else start, 0.5)
    if ledger.best is not None and point.violation <= ledger.best.violation + 1e-7 * (1 + point.violation):
        ledger.adopt(point)


def same_optimum(first: Point, second: Point) -> bool:
    """Judged by value, so that the mirror images of one design count as one."""
    if first.is_feasible != second.is_feasible or first.is_bad or second.is_bad:
        return first.is_bad and second.is_bad
    if not first.is_feasible:
        return abs(first.violation - second.violation) <= 1e-4 * first.violation
    return abs(first.objective - second.objective) <= 2e-6 * abs(first.objective) + 1e-12
