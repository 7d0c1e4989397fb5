"""The default method, in which harmony search chooses the starts of local searches; and its baseline, one start."""

import math

import numpy as np

from structopt._arrays import Array
from structopt._optimize import tuning
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.relaxation import ContinuousRelaxation
from structopt._optimize.discrete.resizing import resize_profiles
from structopt._optimize.effort import EFFORTS
from structopt._optimize.evaluator import Evaluator, StopSearch
from structopt._optimize.harmony.improvisation import Improviser, random_vectors
from structopt._optimize.local_search import finish_best, local_search
from structopt._optimize.multistart import Multistart, WorkerSetup, max_searches_per_round
from structopt._optimize.options import SearchOptions, first_given
from structopt._optimize.problem import Point
from structopt._optimize.ranking import best_first, insert_distinct
from structopt._optimize.stopping import has_stalled, max_stalled_restarts


class HybridSearch:
    """Restarts a local search from improvised vectors until the restarts stall.

    A batch is 1/Pc improvised vectors, of which the best starts a local search. A round is several batches whose
    searches do not depend on each other, so that they can run on workers.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        options: SearchOptions,
        random: np.random.Generator,
        workers: WorkerSetup | None = None,
    ) -> None:
        problem = evaluator.problem
        self._evaluator = evaluator
        self._problem = problem
        self._random = random
        self._multistart = Multistart(evaluator, workers)

        self._memory_size = int(first_given(options.hms, tuning.HMS))
        self._hmcr: float | None = options.hmcr
        self._par = first_given(options.par, tuning.PAR_MIN)
        self._bandwidth = options.bw or tuning.HYBRID_BANDWIDTH_SHARE * (problem.upper - problem.lower)
        default_pc = tuning.HYBRID_PC_WITH_GRADIENTS if problem.has_gradients else tuning.HYBRID_PC_WITHOUT_GRADIENTS
        self._pc = first_given(options.pc, default_pc)
        default_improvisations = math.inf if self._pc else tuning.HYBRID_IMPROVISATIONS_WITHOUT_RESTARTS
        self._improvisations_left = first_given(options.improvisations, default_improvisations)

        self._memory: list[Point] = []  # best first
        self._stalled_restarts = 0
        self._consecutive_failures = 0
        self._max_round_size = 1

    def run(self) -> None:
        evaluator = self._evaluator
        if self._problem.start is not None:
            self._search_from_start(evaluator.evaluate(self._problem.start))
        if not evaluator.optima or self._round_size() > 0:
            self._run_round(random_vectors(self._random, self._problem, self._memory_size))
        while self._improvisations_left > 0 and self._round_size() > 0:
            self._run_round(self._improvise_batch())
        assert evaluator.best is not None
        if not evaluator.best.is_failed:
            self._polish_best(evaluator.best)
            finish_best(evaluator)

    def _polish_best(self, best: Point) -> None:
        """A discrete search from its own optimum would only try again what has failed."""
        evaluator = self._evaluator
        is_optimum = bool(evaluator.optima) and np.array_equal(best.x, evaluator.optima[0].x)
        if is_optimum and self._problem.is_integer is not None and evaluator.effort.trusts_predictions:
            return
        insert_distinct(evaluator.optima, local_search(evaluator, best))

    def _search_from_start(self, start: Point) -> None:
        # Workers prepare their problem by evaluating the start, so they can be used only if that succeeds.
        if self._pc and not start.is_failed:
            self._max_round_size = max_searches_per_round(self._problem)
        batch = [_first_design(self._evaluator, start)]
        self._count_failures(batch)
        self._search_from_batches([batch])

    def _round_size(self) -> int:
        """How many local searches the next round has. It is zero or less once the stopping rule is met.

        It never depends on the workers. Early rounds are short, since the memory then has most to learn.
        """
        allowed = max_stalled_restarts(self._problem, self._evaluator.optima, self._evaluator.effort)
        restarts_left = allowed - self._stalled_restarts
        searches_so_far = max(self._evaluator.local_searches, 1)
        return min(restarts_left, self._max_round_size, searches_so_far)

    def _run_round(self, first_vectors: Array) -> None:
        """Make a batch of these vectors, improvise the round's other batches, and search from the best of each."""
        round_size = self._round_size()
        batches = [self._evaluate_batch(first_vectors, keep_detail=True)]
        while len(batches) < round_size and self._improvisations_left > 0:
            # Only a lone start needs its detail. Of several, each is evaluated again where its search runs.
            may_be_lone_start = all(batch[0].is_failed for batch in batches)
            batches.append(self._evaluate_batch(self._improvise_batch(), keep_detail=may_be_lone_start))
        self._search_from_batches(batches)

    def _improvise_batch(self) -> Array:
        """(vectors, variables)"""
        batch_size = round(1 / self._pc) if self._pc else 1
        count = int(min(batch_size, self._improvisations_left, tuning.HYBRID_MAX_BATCH))
        self._improvisations_left -= count
        hmcr = self._present_hmcr()
        members = np.array([point.x for point in self._memory if hmcr == 0 or not point.is_failed])
        improviser = Improviser(self._random, self._problem, count, len(members), hmcr, self._par, self._bandwidth)
        vectors = improviser.improvise(members)
        # A copy of a member would win its batch, and lead nowhere new.
        is_copy = (vectors[:, None] == members).all(axis=2).any(axis=1)
        vectors[is_copy] = random_vectors(self._random, self._problem, int(is_copy.sum()))
        return vectors

    def _present_hmcr(self) -> float:
        """The chance that a variable is taken from the memory."""
        if self._memory[0].is_failed:
            return 0  # no member could be evaluated, so there is nothing to learn from
        if self._hmcr is not None:
            return self._hmcr
        if self._problem.is_integer is None:
            return tuning.HMCR
        # With few choices, about one of them should still be drawn afresh.
        return min(tuning.HYBRID_DISCRETE_HMCR, 1 - 1 / len(self._problem.lower))

    def _evaluate_batch(self, vectors: Array, keep_detail: bool) -> list[Point]:
        """The points, best first. Only the best may keep its detail, which can be a large factorisation."""
        best = self._evaluator.evaluate(vectors[0])
        others = []
        for x in vectors[1:]:
            point = self._evaluator.evaluate(x)
            if point.rank < best.rank:
                others.append(best.without_detail())
                best = point
            else:
                others.append(point.without_detail())
            del point  # frees its detail before the next analysis
        if not keep_detail:
            best = best.without_detail()
        batch = [best, *best_first(others)]
        self._count_failures(batch)
        return batch

    def _count_failures(self, batch: list[Point]) -> None:
        """Stop the search once too many vectors in a row could not be evaluated."""
        if batch[0].is_failed:
            self._consecutive_failures += len(batch)
        else:
            self._consecutive_failures = 0
        if self._consecutive_failures >= self._problem.max_consecutive_failures:
            raise StopSearch("no_valid_point")

    def _search_from_batches(self, batches: list[list[Point]]) -> None:
        """Take the best of each batch to its optimum. Offer the optima, then the other points, to the memory."""
        starts = []
        others = []
        for best, *rest in batches:
            if self._pc and not best.is_failed:
                starts.append(best)
            else:
                others.append(best)
            others += rest
        if starts:
            self._multistart.run(starts, self._next_size_powers(len(starts)), self._record_optimum)
        for point in others:
            insert_distinct(self._memory, point, self._memory_size)

    def _next_size_powers(self, count: int) -> list[float]:
        """The power of the sizes that each of the next local searches works in."""
        powers = tuning.SIZE_POWERS_IN_TURN
        first = self._evaluator.local_searches
        return [powers[number % len(powers)] for number in range(first, first + count)]

    def _record_optimum(self, optimum: Point) -> None:
        optima = self._evaluator.optima
        if has_stalled(self._problem, optima, optimum):
            self._stalled_restarts += 1
        else:
            self._stalled_restarts = 0
        insert_distinct(optima, optimum)
        insert_distinct(self._memory, optimum, self._memory_size)


def single_local_search(evaluator: Evaluator, random: np.random.Generator) -> None:
    """The method `sqp`: one local search, from the problem's start or else a random point that can be evaluated."""
    problem = evaluator.problem
    for attempt in range(problem.max_consecutive_failures):
        if attempt == 0 and problem.start is not None:
            point = _first_design(evaluator, evaluator.evaluate(problem.start))
        else:
            (x,) = random_vectors(random, problem, 1)
            point = evaluator.evaluate(x)
        if not point.is_failed:
            local_search(evaluator, point)
            finish_best(evaluator)
            return


def _first_design(evaluator: Evaluator, start: Point) -> Point:
    """Where the first local search begins: the problem's start, or a better guess at its discrete choices."""
    problem = evaluator.problem
    if not isinstance(problem, DiscreteProblem) or not problem.original.is_relaxable:
        return start
    if problem.original.tabulated_choices:
        return start if problem.original.is_start_near_optimum else resize_profiles(evaluator, problem, start)
    return _rounded_relaxation(evaluator, problem, start)


def _rounded_relaxation(evaluator: Evaluator, problem: DiscreteProblem, fallback: Point) -> Point:
    """The design with the options nearest to the continuous optimum, or `fallback` if that cannot be evaluated."""
    relaxation = ContinuousRelaxation(evaluator, problem)
    relaxed_evaluator = evaluator.of_subproblem(relaxation)
    relaxed_evaluator.effort = EFFORTS["thorough"]  # its few improvisations bound it already
    options = SearchOptions(hms=tuning.RELAXATION_HMS, improvisations=tuning.RELAXATION_IMPROVISATIONS)
    # The seed is fixed, so that every run starts from the same design.
    HybridSearch(relaxed_evaluator, options, np.random.default_rng(0)).run()
    optimum = relaxed_evaluator.best
    if optimum is None or optimum.is_failed:
        return fallback
    evaluator.relaxed = optimum.objective if optimum.is_feasible else None
    rounded = evaluator.evaluate(problem.nearest_vector(relaxation.original_vector(optimum.x)))
    return fallback if rounded.is_failed else rounded
