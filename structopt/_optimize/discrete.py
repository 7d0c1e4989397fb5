"""The local search for discrete choices: a small integer program picks each design that is worth an analysis."""

import math
from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.forecast import from_gradients, from_neighbors, nearby
from structopt._optimize.lattice import DiscreteProblem, Held
from structopt._optimize.local import local_search, same_optimum
from structopt._optimize.pricing import NEARLY
from structopt._optimize.problem import Point
from structopt._optimize.selection import next_design

# The factors by which a size may change in one step: at first, and at the least.
_WIDE, _NARROW = 3.0, 1.3
_MOST_LIGHTER, _MOST_RESIZINGS = 12, 8
# A lighter option is analysed unless it fails by this factor under the forces that it would then shed.
_HOPELESS = 2.0
# Those analyses may have this many margins in all, so a large model gets only the likeliest few.
_ROWS_TO_SPEND = 1_000_000
# A search ends after this many tries in a row bring nothing: fewer if it is well behind the best design.
_MOST_FAILURES, _FEW_FAILURES, _BEHIND = 5, 2, 0.005
# Beyond this violation a code's ratios are too steep to forecast.
_WILD = 1.0
_SLIGHT, _SETTLED = 1e-3, 0.02
# Among many choices, a lighter option is analysed only if its forecast fails by less than this.
_DOUBTFUL = 0.002


def descend(evaluator: Evaluator, start: Point, power: float = 0.5) -> Point:
    """The local search that suits the ledger's problem."""
    if not isinstance(lattice := evaluator.problem, DiscreteProblem):
        return local_search(evaluator, start, power)
    evaluator.local_searches += 1
    if start.is_failed:
        return start
    if lattice.inner.tabulated_choices:
        start = resized(evaluator, lattice, start, only_up=True)
    best = point = _completed(evaluator, lattice, start)
    tried, failures, reach = [point.x], 0.0, _WIDE
    forecast, made_at = None, None
    while failures < (_FEW_FAILURES if _is_behind(best, evaluator.best) else _MOST_FAILURES):
        cutoff = best.objective - point.objective if best.is_feasible else math.inf
        if lattice.inner.is_relaxable:
            forecast = from_gradients(evaluator, lattice, point, reach)
        elif forecast is None or made_at is not point:
            forecast, made_at = from_neighbors(evaluator, lattice, point), point
        x = next_design(lattice, point, forecast, cutoff, tried, reach, evaluator.seconds_left)
        if x is None and point is best:
            break
        trial = best
        if x is not None:
            tried.append(x)
            trial = _completed(evaluator, lattice, evaluator.evaluate(x))
        if trial.rank < best.rank and not same_optimum(trial, best, 1e-9):
            # Among many choices, one can always be changed for next to nothing.
            is_slight = lattice.is_large and trial.is_feasible and same_optimum(trial, best, _SLIGHT)
            best, failures = trial, failures + 2 if is_slight else 0
        else:
            # Among many choices, a saving seldom passes at once. Its repair goes on while it gains and may pay.
            is_mending = lattice.is_large and trial.objective < best.objective and not trial.is_feasible
            is_mending = is_mending and (point is best or trial.violation < point.violation)
            is_mending |= lattice.is_large and not best.is_feasible and best.violation < NEARLY
            failures, reach = failures + (0.25 if is_mending else 1), max(reach**0.7, _NARROW)
        # A fresh forecast is free with gradients, and dear without.
        point = trial if lattice.inner.is_relaxable and not trial.is_failed else best
    return best


def resized(evaluator: Evaluator, lattice: DiscreteProblem, point: Point, only_up: bool = False) -> Point:
    """Give each looked-up choice the first option that its own margins allow, and repeat while that changes any."""
    seen = {point.x.tobytes()}
    while not point.is_failed and len(seen) <= _MOST_RESIZINGS and not (only_up and point.violation < _WILD):
        x = point.x.copy()
        for number in lattice.inner.tabulated_choices:
            options = np.arange(round(x[number]) * only_up, len(lattice.tables[number]))
            worst = lattice.inner.tabulated_constraints(point, number, options)[1].min(axis=1)
            x[number] = options[np.minimum(worst, 0).argmax()]
        # A design that cannot stand is approached by halves.
        while x.tobytes() not in seen and (trial := evaluator.evaluate(x)).is_failed:
            seen.add(x.tobytes())
            x[: lattice.count] = np.ceil((x + point.x) / 2)[: lattice.count]
        if x.tobytes() in seen:
            break
        seen.add(x.tobytes())
        point, before = trial, point.objective
        if lattice.is_large and abs(point.objective - before) < _SETTLED * before:
            break  # among many choices, some always go on changing
    return point


def try_lighter_profiles(evaluator: Evaluator) -> None:
    """Analyse the best design with each of the lighter profiles near one of its own, until none is better.

    A profile changes several properties at once, and the forecast can then be wrong by more than it allows for.
    """
    lattice = evaluator.problem
    if not isinstance(lattice, DiscreteProblem) or evaluator.best is None:
        return
    left = _ROWS_TO_SPEND // max(len(evaluator.best.constraint_values), 1)
    while left > 0 and (start := evaluator.best) is not None and start.is_feasible:
        options = _promising(evaluator, lattice, start) if lattice.is_large else _lighter_profiles(lattice, start)
        for _, number, option in sorted(options, key=lambda one: one[0])[:left]:
            evaluator.evaluate(np.where(np.arange(len(start.x)) == number, option, start.x))
            left -= 1
        if evaluator.best is None or same_optimum(evaluator.best, start):
            return
        descend(evaluator, evaluator.best)


def _lighter_profiles(lattice: DiscreteProblem, point: Point) -> Iterator[tuple[float, int, int]]:
    """Each as its doubtfulness, its choice and its option."""
    for number, choice in enumerate(lattice.inner.choices):
        now = round(point.x[number])
        if number in lattice.inner.tabulated_choices and now:
            ratios = 1 - lattice.inner.tabulated_constraints(point, number, np.arange(now))[1].min(axis=1)
            yield from ((max(ratio, 1), number, option) for option, ratio in enumerate(ratios) if ratio <= _HOPELESS)
        elif len(choice.variables) > 1:
            near = nearby(choice, now, True, _WIDE)
            yield from ((1, number, option) for option in near[near < now][:_MOST_LIGHTER])


def _promising(evaluator: Evaluator, lattice: DiscreteProblem, point: Point) -> Iterator[tuple[float, int, int]]:
    forecast = from_gradients(evaluator, lattice, point, _WIDE)
    shortfalls = -(forecast.margins[:, None] + forecast.effects).min(axis=0, initial=0)
    for move, (number, option) in enumerate(zip(forecast.choice.tolist(), forecast.option.tolist(), strict=True)):
        if forecast.objective[move] < 0 and shortfalls[move] < _DOUBTFUL:
            yield shortfalls[move], number, option


def _is_behind(point: Point, leader: Point | None) -> bool:
    return (
        leader is not None
        and point.is_feasible
        and point.objective > leader.objective + _BEHIND * abs(leader.objective)
    )


class _Lenient(DiscreteProblem):
    """The same choices, with each margin allowed some violation."""

    def __init__(self, evaluator: Evaluator, lattice: DiscreteProblem, allowance: Array) -> None:
        super().__init__(lattice.inner)
        self._ledger, self._allowance = evaluator, allowance

    def evaluate(self, x: Array) -> Point:
        point = self._ledger.evaluate(x)
        return (
            point
            if point.is_failed
            else Point(x, point.objective, point.constraint_values + self._allowance, point.detail)
        )


def tidy_choices(evaluator: Evaluator) -> None:
    """If nothing is feasible, meet the margins that can be met and save weight, as `tidy_infeasible` does."""
    start, lattice = evaluator.best, evaluator.problem
    if (
        start is None
        or start.is_failed
        or start.is_feasible
        or not (isinstance(lattice, DiscreteProblem) and lattice.is_relative)
    ):
        return
    # The margins that the largest options violate too are taken as lost; failing that, all that are violated now.
    largest = evaluator.evaluate(np.where(np.arange(len(start.x)) < lattice.count, lattice.upper, start.x))
    for lost in (
        np.minimum(largest.constraint_values, start.constraint_values + start.violation - 1e-9) < 0,
        start.constraint_values < 0,
    ):
        lenient = Evaluator(_Lenient(evaluator, lattice, lost * start.violation))
        found = descend(lenient, lenient.evaluate(start.x))
        if found.is_feasible:
            point = evaluator.evaluate(found.x)
            if (
                evaluator.best is not None
                and point.violation <= evaluator.best.violation + 1e-6
                and not evaluator.best.is_feasible
            ):
                evaluator.adopt(point)
            return


def _completed(evaluator: Evaluator, lattice: DiscreteProblem, point: Point) -> Point:
    """With the continuous variables at their best for these choices."""
    if point.is_failed or not len(lattice.continuous):
        return point
    options = point.x[: lattice.count]
    found = local_search(Evaluator(Held(evaluator, lattice, options)), point.seen_at(point.x[lattice.count :]))
    return found.seen_at(np.append(options, found.x))
