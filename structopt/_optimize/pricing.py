"""For too many choices for an integer program: each takes its best move in turn, at prices on the margins."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize.forecast import Forecast
from structopt._optimize.problem import Point

NEARLY = 0.15
_NEGLIGIBLE = 1e-4
# Moves interact in ways that the forecast leaves out, so each is charged this much of a choice's mean cost. The
# charge rises as the reach narrows.
_FRICTION = 0.004
_SWEEPS, _STIFFNESS, _DAMPING = 100, (1, 30), 0.3


def priced_design(point: Point, forecast: Forecast, cutoff: float, reach: float, tried: list[Array]) -> Array | None:
    """One that has not been tried. The continuous variables stay as they are."""
    count = forecast.choice.max() + 1
    for picked in _proposals(point, forecast, reach):
        if point.is_feasible and forecast.objective[picked].sum() >= cutoff:
            return None
        x = point.x.copy()
        x[forecast.choice[picked]] = forecast.option[picked]
        if len(picked) and not any((x[:count] == old[:count]).all() for old in tried):
            return x
        if cutoff < np.inf:
            return None
    return None


def _proposals(point: Point, forecast: Forecast, reach: float) -> Iterator[Index]:
    """Sets of moves. The later ones only add weight, so that a search with nothing feasible cannot go in circles."""
    moves, count = len(forecast.choice), forecast.choice.max() + 1
    # A design that nearly passes is only repaired, and with a little to spare, since savings bring new errors.
    is_repair = not point.is_feasible and point.violation < NEARLY
    cost = np.maximum(forecast.objective[:moves] / (abs(point.objective) or 1), 0 if is_repair else -np.inf)
    cost += _FRICTION / count / np.log(reach) ** 2
    margins = forecast.margins + 0.2 * is_repair * np.minimum(forecast.margins, 0) + 1e-7
    yield _best_moves(forecast, np.arange(moves), cost, margins)
    heavier = np.flatnonzero(forecast.objective[:moves] > 1e-9 * abs(point.objective))
    yield _best_moves(forecast, heavier, cost, margins)
    # Each cure seems to break something else. One is taken all the same, and the next step mends that.
    relief = np.minimum(forecast.effects[margins.argmin(), heavier], -margins.min()) / cost[heavier]
    yield from heavier[np.argsort(-relief, kind="stable")[: (relief > 0).sum()], None]


def _best_moves(forecast: Forecast, allowed: Index, cost: Array, margins: Array) -> Index:
    moves, count = len(allowed), forecast.choice.max() + 1
    # Each choice has one more move, which is to stay.
    owner, cost = np.append(forecast.choice[allowed], np.arange(count)), np.append(cost[allowed], np.zeros(count))
    effects = np.hstack([forecast.effects[:, allowed], np.zeros((len(margins), count))])
    starts = [np.arange(moves, moves + count), *_by_prices(owner, cost, effects, margins)]
    taken = min(
        (_improved(start, owner, cost, effects, margins) for start in starts),
        key=lambda one: (-np.minimum(margins + effects[:, one].sum(axis=1), 0).sum(), cost[one].sum()),
    )
    picked: Index = allowed[taken[taken < moves]]
    return picked


def _by_prices(owner: Index, cost: Array, effects: Array, margins: Array) -> Iterator[Index]:
    """The method of multipliers. Now and then it yields the move of each choice."""
    own = [np.flatnonzero(owner == choice) for choice in range(owner.max() + 1)]
    rows = [np.flatnonzero(np.abs(effects[:, part]).max(axis=1) > _NEGLIGIBLE) for part in own]
    blocks = [effects[np.ix_(at, part)].T.copy() for at, part in zip(rows, own, strict=True)]
    places, left, prices = [len(part) - 1 for part in own], margins.copy(), 0 * margins
    for sweep, stiffness in enumerate(np.geomspace(*_STIFFNESS, _SWEEPS) / len(own), start=1):
        for n, (part, at, block) in enumerate(zip(own, rows, blocks, strict=True)):
            after = left[at] + block - block[places[n]]
            pressure = np.maximum(prices[at] - stiffness * after, 0)
            places[n] = int((cost[part] + np.vecdot(pressure, pressure) / (2 * stiffness)).argmin())
            left[at] = after[places[n]]
        prices = np.maximum(prices - _DAMPING * stiffness * left, 0)
        if sweep % 10 == 0:
            yield np.array([part[place] for part, place in zip(own, places, strict=True)])


def _improved(taken: Index, owner: Index, cost: Array, effects: Array, margins: Array) -> Index:
    """Change one choice at a time, the best first, while that lessens the violation or else the cost."""
    for _ in range(3 * len(taken)):
        left = margins + effects[:, taken].sum(axis=1)
        after = left[:, None] + effects - effects[:, taken[owner]]
        relief = np.minimum(after, 0).sum(axis=0) - np.minimum(left, 0).sum()
        extra = cost - cost[taken[owner]]
        if relief.max() > 1e-9:
            move = np.where(relief > 1e-9, relief / np.maximum(extra, 1e-7), 0).argmax()
        elif (saving := np.where(relief >= -1e-12, -extra, 0)).max() > 0:
            move = saving.argmax()
        else:
            break
        taken[owner[move]] = move
    return taken
