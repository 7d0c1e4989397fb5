"""The default method, where harmony search chooses the starts of SLSQP; and its baseline, one start alone."""

import math

import numpy as np

from structopt._arrays import Array
from structopt._optimize.discrete import descend, resized, tidy_choices, try_lighter_profiles
from structopt._optimize.evaluator import Evaluator, StopSearch
from structopt._optimize.harmony import HMCR, HMS, PAR_MIN, Draws, random_vectors
from structopt._optimize.lattice import DiscreteProblem, Relaxed
from structopt._optimize.local import same_optimum, tidy_infeasible
from structopt._optimize.multistart import Rounds, WorkerSetup, longest_round
from structopt._optimize.options import SearchOptions, first_given
from structopt._optimize.patience import AGREEMENT, patience
from structopt._optimize.problem import Point

# Each power of the sizes favours other optima, so the searches take turns.
_POWERS = (0.5, 0.5, 0.0)
# A discrete local search takes short steps, so its start should stay nearer to the memory.
_DISCRETE_HMCR = 0.85
_WORTHWHILE = 1e-4


class Hybrid:
    def __init__(
        self,
        evaluator: Evaluator,
        options: SearchOptions,
        random: np.random.Generator,
        helpers: WorkerSetup | None = None,
    ) -> None:
        problem = evaluator.problem
        self._ledger, self._options, self._random = evaluator, options, random
        self._size = int(first_given(options.hms, HMS))
        # Differences make a local search dear, so more improvisations are then worth spending on its start.
        self._pc = first_given(options.pc, 0.5 if problem.has_gradients else 0.1)
        self._left = first_given(options.improvisations, math.inf if self._pc else 1000)
        self._bandwidth = options.bw or 0.1 * (problem.upper - problem.lower)
        self._memory: list[Point] = []
        self._idle = self._bad = 0
        self._rounds, self._longest = Rounds(evaluator, helpers), 1

    def run(self) -> None:
        evaluator, problem = self._ledger, self._ledger.problem
        if problem.start is not None:
            self._first_round(evaluator.evaluate(problem.start))
        if not evaluator.optima or self._round_size() > 0:
            self._round(random_vectors(self._random, problem, self._size), self._round_size())
        while self._left > 0 and (size := self._round_size()) > 0:
            self._round(self._improvised(), size)
        assert evaluator.best is not None
        if not evaluator.best.is_failed:
            _remember(evaluator.optima, descend(evaluator, evaluator.best))
            _tidy(evaluator)

    def _first_round(self, start: Point) -> None:
        # Workers ready their problem on the start, so it must be one that can be evaluated.
        self._longest = 1 if start.is_failed or not self._pc else longest_round(self._ledger.problem)
        self._descend([self._counted([_first_point(self._ledger, start)])])

    def _round_size(self) -> int:
        """It never depends on the workers. Early rounds are short, since the memory then has most to learn."""
        evaluator = self._ledger
        allowed = patience(evaluator.problem, evaluator.optima) - self._idle
        return min(allowed, self._longest, evaluator.local_searches or 1)

    def _improvised(self) -> Array:
        count = int(min(round(1 / self._pc) if self._pc else 1, self._left, 1000))
        self._left -= count
        problem = self._ledger.problem
        # With few choices, about one of them should still be drawn afresh.
        usual = HMCR if problem.is_whole is None else min(_DISCRETE_HMCR, 1 - 1 / len(problem.lower))
        hmcr, par = first_given(self._options.hmcr, usual), first_given(self._options.par, PAR_MIN)
        if self._memory[0].is_failed:
            hmcr = 0  # there is nothing to learn from yet
        members = np.array([point.x for point in self._memory if hmcr == 0 or not point.is_failed])
        vectors = Draws(self._random, problem, count, len(members), hmcr, par, self._bandwidth).improvise(members)
        # A copy of a member would win its batch, and lead nowhere new.
        is_copy = (vectors[:, None] == members).all(axis=2).any(axis=1)
        vectors[is_copy] = random_vectors(self._random, problem, int(is_copy.sum()))
        return vectors

    def _round(self, first: Array, size: int) -> None:
        batches = [self._ranked(first, True)]
        while len(batches) < size and self._left > 0:
            # Of several starts, each is evaluated again where its search runs.
            batches.append(self._ranked(self._improvised(), all(batch[0].is_failed for batch in batches)))
        self._descend(batches)

    def _descend(self, batches: list[list[Point]]) -> None:
        """Take the first of each batch to its optimum, and offer that and the others to the memory."""
        starts = [batch.pop(0) for batch in batches if self._pc and not batch[0].is_failed]
        if starts:
            powers = [_POWERS[(self._ledger.local_searches + turn) % len(_POWERS)] for turn in range(len(starts))]
            self._rounds.descend(starts, powers, self._note_optimum)
        for batch in batches:
            for point in batch:
                _remember(self._memory, point, self._size)

    def _ranked(self, vectors: Array, with_detail: bool) -> list[Point]:
        """The best first. It alone may keep its detail, which can be a large factorisation."""
        chosen, others = self._ledger.evaluate(vectors[0]), []
        for x in vectors[1:]:
            chosen, other = sorted([chosen, self._ledger.evaluate(x)], key=lambda point: point.rank)
            others.append(other := other.without_detail())
        others.sort(key=lambda point: point.rank)
        return self._counted([chosen if with_detail else chosen.without_detail(), *others])

    def _counted(self, batch: list[Point]) -> list[Point]:
        self._bad = self._bad + len(batch) if batch[0].is_failed else 0
        if self._bad >= self._ledger.problem.max_consecutive_failures:
            raise StopSearch("no_valid_point")
        return batch

    def _note_optimum(self, optimum: Point) -> None:
        evaluator = self._ledger
        leader = evaluator.optima[0] if evaluator.optima else None
        slight = AGREEMENT if evaluator.problem.is_large else _WORTHWHILE
        is_better = leader is None or (optimum.rank < leader.rank and not same_optimum(optimum, leader, slight))
        self._idle = 0 if is_better else self._idle + 1
        _remember(evaluator.optima, optimum)
        _remember(self._memory, optimum, self._size)


def _first_point(evaluator: Evaluator, point: Point) -> Point:
    """The start or, if there are discrete choices, the options nearest to the continuous optimum."""
    lattice = evaluator.problem
    if not (isinstance(lattice, DiscreteProblem) and lattice.inner.is_relaxable):
        return point
    if lattice.inner.tabulated_choices:
        return resized(evaluator, lattice, point)
    relaxed = Relaxed(evaluator, lattice)
    inner = Evaluator(relaxed)
    Hybrid(inner, SearchOptions(hms=2, improvisations=2), np.random.default_rng(0)).run()
    if inner.best is None or inner.best.is_failed:
        return point
    evaluator.relaxed = inner.best.objective if inner.best.is_feasible else None
    rounded = evaluator.evaluate(lattice.nearest(relaxed.expanded(inner.best.x)[0]))
    return point if rounded.is_failed else rounded


def _tidy(evaluator: Evaluator) -> None:
    if isinstance(evaluator.problem, DiscreteProblem):
        try_lighter_profiles(evaluator)
        tidy_choices(evaluator)
    else:
        tidy_infeasible(evaluator)


def _remember(points: list[Point], point: Point, most: int | None = None) -> None:
    """Keep the best of each distinct value, in order, and of those the best `most`."""
    point = point.without_detail()
    twin = next((index for index, kept in enumerate(points) if same_optimum(kept, point)), None)
    if twin is None:
        points.append(point)
    elif point.rank < points[twin].rank:
        points[twin] = point
    points.sort(key=lambda point: point.rank)
    del points[most or len(points) :]


def hybrid(
    evaluator: Evaluator, options: SearchOptions, random: np.random.Generator, helpers: WorkerSetup | None = None
) -> None:
    Hybrid(evaluator, options, random, helpers).run()


def sqp(evaluator: Evaluator, options: SearchOptions, random: np.random.Generator) -> None:
    """One local search, from the problem's start or else from a random point that can be evaluated."""
    start = evaluator.problem.start
    for _ in range(evaluator.problem.max_consecutive_failures):
        point = (
            evaluator.evaluate(random_vectors(random, evaluator.problem, 1)[0])
            if start is None
            else _first_point(evaluator, evaluator.evaluate(start))
        )
        if not point.is_failed:
            descend(evaluator, point)
            _tidy(evaluator)
            return
        start = None
