"""The default method: harmony search chooses the starts, and SLSQP takes each to its optimum."""

import numpy as np

from structopt._search.harmony import Draws, improvise
from structopt._search.ledger import Ledger, StopSearch
from structopt._search.local import local_search, same_optimum, tidy_infeasible
from structopt._search.problem import Point

# Each power of the sizes favours other optima, so the searches take turns.
_POWERS = (0.5, 0.5, 0.0)
_MOST_BAD_IN_A_ROW = 20_000


def patience(optima: int) -> int:
    """How many local searches in a row may bring nothing better: more, the more they have disagreed."""
    return min(12 + 6 * (optima - 1), 48)


def hybrid(ledger: Ledger, random: np.random.Generator) -> None:
    problem = ledger.problem
    size, hmcr, par = 5, 0.6, 0.45
    batch = 2 if problem.has_gradients else 10
    bandwidth = 0.1 * (problem.upper - problem.lower)
    memory: list[Point] = []
    idle = bad = 0

    def descend(start: Point) -> None:
        nonlocal idle
        before = min(ledger.optima, key=lambda point: point.rank, default=None)
        optimum = local_search(ledger, start, _POWERS[ledger.local_searches % len(_POWERS)])
        is_better = before is None or (optimum.rank < before.rank and not same_optimum(optimum, before))
        idle = 0 if is_better else idle + 1
        _remember(ledger.optima, optimum)
        _remember(memory, optimum, size)

    if problem.start is not None and not (start := ledger.evaluate(problem.start)).is_bad:
        descend(start)
    fresh = [ledger.evaluate(x) for x in random.uniform(problem.lower, problem.upper, (size, len(problem.lower)))]
    while idle < patience(len(ledger.optima)):
        chosen = min(fresh, key=lambda point: point.rank)
        for point in fresh:
            if point is not chosen or point.is_bad:
                _remember(memory, point, size)
        bad = bad + len(fresh) if chosen.is_bad else 0
        if bad >= _MOST_BAD_IN_A_ROW:
            raise StopSearch("no_valid_point")
        if not chosen.is_bad:
            descend(chosen)
        draws = Draws(random, batch, len(memory), problem.lower, problem.upper, hmcr, par, bandwidth)
        fresh = [ledger.evaluate(x) for x in improvise(np.array([point.x for point in memory]), draws)]

    assert ledger.best is not None
    _remember(ledger.optima, local_search(ledger, ledger.best))
    tidy_infeasible(ledger)


def _remember(points: list[Point], point: Point, most: int | None = None) -> None:
    """Keep the best of each distinct value, and of those the best `most`."""
    point = point.without_detail()
    twin = next((index for index, kept in enumerate(points) if same_optimum(kept, point)), None)
    if twin is None:
        points.append(point)
    elif point.rank < points[twin].rank:
        points[twin] = point
    points.sort(key=lambda point: point.rank)
    del points[most or len(points) :]
