"""The local search for discrete choices: a small integer program picks each design that is worth an analysis."""

import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from structopt._arrays import Array
from structopt._search.forecast import Forecast, from_gradients, from_neighbors
from structopt._search.lattice import Held, Lattice
from structopt._search.ledger import Ledger
from structopt._search.local import local_search, same_optimum
from structopt._search.problem import Point
from structopt._search.quiet import silenced

# The factors by which a size may change in one step: at first, and at the least.
_WIDE, _NARROW = 3.0, 1.3
# A search ends after this many tries in a row bring nothing: fewer if it is well behind the best design.
_MOST_FAILURES, _FEW_FAILURES, _BEHIND = 5, 2, 0.005
# The forecast is not exact, so a design that it fails by this little is tried too, and its optimum need not be proved.
_DOUBT = 0.01
_EFFORT = {"node_limit": 20, "mip_rel_gap": 0.01, "presolve": False}
_PENALTY = 10.0


def descend(ledger: Ledger, start: Point, power: float = 0.5) -> Point:
    """The local search that suits the ledger's problem."""
    if not isinstance(lattice := ledger.problem, Lattice):
        return local_search(ledger, start, power)
    ledger.local_searches += 1
    if start.is_bad:
        return start
    forecast = from_gradients if lattice.inner.is_relaxable else from_neighbors
    best = point = _completed(ledger, lattice, start)
    tried, failures, reach = [point.x], 0, _WIDE
    outlook, made_at = None, None
    while failures < (_FEW_FAILURES if _is_behind(best, ledger.best) else _MOST_FAILURES):
        cutoff = best.objective - point.objective if best.is_feasible else math.inf
        if outlook is None or made_at is not point:
            outlook, made_at = forecast(ledger, lattice, point, reach), point
        x = _next(lattice, point, outlook, cutoff, tried, reach)
        if x is None and point is best:
            break
        trial = best
        if x is not None:
            tried.append(x)
            trial = _completed(ledger, lattice, ledger.evaluate(x))
        if trial.rank < best.rank and not same_optimum(trial, best, 1e-9):
            best, failures = trial, 0
        else:
            failures, reach = failures + 1, max(reach**0.7, _NARROW)
        # A fresh forecast is free with gradients, and dear without.
        point = trial if lattice.inner.is_relaxable and not trial.is_bad else best
    return best


def _is_behind(point: Point, leader: Point | None) -> bool:
    return (
        leader is not None
        and point.is_feasible
        and point.objective > leader.objective + _BEHIND * abs(leader.objective)
    )


class _Lenient(Lattice):
    """The same choices, with each margin allowed some violation."""

    def __init__(self, ledger: Ledger, lattice: Lattice, allowance: Array) -> None:
        super().__init__(lattice.inner)
        self._ledger, self._allowance = ledger, allowance

    def evaluate(self, x: Array) -> Point:
        point = self._ledger.evaluate(x)
        return point if point.is_bad else Point(x, point.objective, point.margins + self._allowance, point.detail)


def tidy_choices(ledger: Ledger) -> None:
    """If nothing is feasible, meet the margins that can be met and save weight, as `tidy_infeasible` does."""
    start, lattice = ledger.best, ledger.problem
    if start is None or start.is_bad or start.is_feasible or not (isinstance(lattice, Lattice) and lattice.is_relative):
        return
    # The margins that the largest options violate too are taken as lost; failing that, all that are violated now.
    largest = ledger.evaluate(np.where(np.arange(len(start.x)) < lattice.count, lattice.upper, start.x))
    for lost in (np.minimum(largest.margins, start.margins + start.violation - 1e-9) < 0, start.margins < 0):
        lenient = Ledger(_Lenient(ledger, lattice, lost * start.violation))
        found = descend(lenient, lenient.evaluate(start.x))
        if found.is_feasible:
            point = ledger.evaluate(found.x)
            if (
                ledger.best is not None
                and point.violation <= ledger.best.violation + 1e-6
                and not ledger.best.is_feasible
            ):
                ledger.adopt(point)
            return


def _completed(ledger: Ledger, lattice: Lattice, point: Point) -> Point:
    """With the continuous variables at their best for these choices."""
    if point.is_bad or not len(lattice.continuous):
        return point
    options = point.x[: lattice.count]
    found = local_search(Ledger(Held(ledger, lattice, options)), point.seen_at(point.x[lattice.count :]))
    return found.seen_at(np.append(options, found.x))


def _next(
    lattice: Lattice, point: Point, forecast: Forecast, cutoff: float, tried: list[Array], reach: float
) -> Array | None:
    """The best design by the forecast that has not been tried, and changes the objective by less than `cutoff`."""
    count, moves, equalities = lattice.count, len(forecast.choice), lattice.equalities
    if not moves or not (np.isfinite(forecast.effects).all() and np.isfinite(forecast.objective).all()):
        return None
    now, free = point.x[:count], point.x[count:]
    # Continuous moves are in units of how far each may go.
    step = lattice.scale(point.x)[count:] * np.where(lattice.is_size[count:], 1 - reach**-0.5, 0.25)
    unit = np.append(np.ones(moves), step)
    least = np.append(np.zeros(moves), np.maximum((lattice.lower[count:] - free) / np.where(step, step, 1), -1))
    most = np.append(np.ones(moves), np.minimum((lattice.upper[count:] - free) / np.where(step, step, 1), 1))
    cost = forecast.objective * unit
    # A general objective is measured by the most that one move could gain, or else far moves would drown near ones.
    gain = -cost[:moves].min() if point.is_feasible and cost[:moves].min() < 0 else np.abs(cost).max()
    size = (abs(point.objective) if lattice.is_relative else gain) or 1.0
    cost = np.clip(cost / size, -1e5, 1e5)
    effects = np.vstack([-forecast.effects[:equalities], forecast.effects]) * unit
    margins = np.append(-forecast.margins[:equalities], forecast.margins)
    if not lattice.is_relative:
        scale = np.maximum(np.abs(effects).max(axis=1, initial=0), 1e-9)
        effects, margins = effects / scale[:, None], margins / scale
    belongs = np.zeros((count, len(cost)))
    belongs[forecast.choice, np.arange(moves)] = 1

    # Keep the rows that some moves could break.
    worst = np.zeros((count, len(margins)))
    np.minimum.at(worst, forecast.choice, effects[:, :moves].T)
    matters = margins + worst.sum(axis=0) - np.abs(effects[:, moves:]).sum(axis=1) < 0
    rows, limits = [-effects[matters], belongs], [margins[matters] + 1e-7, np.ones(count)]
    for old in tried:
        differs = old[:count] != now
        same = np.append(forecast.option == old[forecast.choice], np.zeros(len(free), dtype=bool))
        if same.sum() == differs.sum():
            rows.append((same - belongs[~differs].sum(axis=0))[None])
            limits.append(np.array([differs.sum() - 1.0]))
    if cutoff < math.inf:
        rows.append(1e3 * cost[None])
        limits.append(np.array([1e3 * cutoff / size - 1e-4]))
    matrix = np.vstack(rows)
    violation = -1.0 * (np.arange(len(matrix)) < matters.sum())  # one more variable: the worst violation
    with silenced():
        answer = milp(
            np.append(cost, _PENALTY * (1 if lattice.is_relative else len(point.x))),
            constraints=LinearConstraint(np.column_stack([matrix, violation]), ub=np.concatenate(limits)),
            integrality=np.arange(len(cost) + 1) < moves,
            bounds=Bounds(np.append(least, 0), np.append(most, _DOUBT if cutoff < math.inf else np.inf)),
            options=dict(_EFFORT),
        )
    if answer.x is None:
        return None
    x, taken = point.x.copy(), answer.x[:moves] > 0.5
    x[forecast.choice[taken]] = forecast.option[taken]
    x[count:] += step * answer.x[moves:-1]
    return np.asarray(np.clip(x, lattice.lower, lattice.upper))
