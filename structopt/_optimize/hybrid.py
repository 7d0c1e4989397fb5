"""The default method, in which harmony search chooses the starts of local searches; and its baseline, one start."""

import math
from collections.abc import Callable

import numpy as np

from structopt._arrays import Array
from structopt._optimize import tuning
from structopt._optimize.discrete.many_choices import near_optimum
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.relaxation import ContinuousRelaxation
from structopt._optimize.discrete.resizing import resize_profiles
from structopt._optimize.effort import EFFORTS
from structopt._optimize.evaluator import Evaluator, StopSearch
from structopt._optimize.harmony.adaptive_memory import AdaptiveMemory
from structopt._optimize.harmony.improvisation import opposite_shape, random_vectors
from structopt._optimize.local_search import finish_best, local_search
from structopt._optimize.multistart import Multistart, WorkerSetup, max_searches_per_round
from structopt._optimize.options import SearchOptions, first_given
from structopt._optimize.problem import Point
from structopt._optimize.ranking import best_first, insert_distinct
from structopt._optimize.stopping import has_stalled, is_new_optimum, max_stalled_restarts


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

        self._memory = AdaptiveMemory(problem, options, random)
        default_pc = tuning.HYBRID_PC_WITH_GRADIENTS if problem.has_gradients else tuning.HYBRID_PC_WITHOUT_GRADIENTS
        self._pc = first_given(options.pc, default_pc)
        default_improvisations = math.inf if self._pc else tuning.HYBRID_IMPROVISATIONS_WITHOUT_RESTARTS
        self._improvisations_left = first_given(options.improvisations, default_improvisations)

        # Annealing does its own exploring, and a user's Pc fixes the improvisations for each local search.
        self._adapts = options.pc is None and not (problem.is_integer is not None and problem.is_large)

        self._stalled_restarts = 0.0
        self._search_effort = 0  # the analyses and gradients of all local searches
        self._consecutive_failures = 0
        self._max_round_size = 1

    def run(self) -> None:
        evaluator = self._evaluator
        if self._problem.start is not None:
            self._search_from_start(evaluator.evaluate(self._problem.start))
        if not evaluator.optima or self._round_size() > 0:
            self._run_round(self._random_batch)
        while self._improvisations_left > 0 and self._round_size() > 0:
            self._run_round(self._improvised_batch)
        assert evaluator.best is not None
        if not evaluator.best.is_failed:
            self._polish_best(evaluator.best)
            finish_best(evaluator)

    def _polish_best(self, best: Point) -> None:
        """A discrete search from its own optimum would only try again what has failed."""
        evaluator = self._evaluator
        if isinstance(self._problem, DiscreteProblem) and self._problem.is_large and evaluator.optima:
            return  # annealing would begin by melting it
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
        self._search_from_opposite_shape(start.x)

    def _search_from_opposite_shape(self, start: Array) -> None:
        """A structure's other optima in shape tend to lie far from the first, where improvisation seldom goes."""
        problem = self._problem
        optima = self._evaluator.optima
        # Among choices, it is the relaxation that does this.
        if problem.has_shape and problem.is_integer is None and optima and self._round_size() > 0:
            self._search_from_batches([[self._evaluator.evaluate(opposite_shape(problem, optima[0].x, start))]])

    def _round_size(self) -> int:
        """How many local searches the next round has. It is zero or less once the stopping rule is met.

        It never depends on the workers. Early rounds are short, since the memory then has most to learn.
        """
        allowed = max_stalled_restarts(self._problem, self._evaluator.optima, self._evaluator.effort)
        restarts_left = math.ceil(allowed - self._stalled_restarts)
        searches_so_far = max(self._evaluator.local_searches, 1)
        return min(restarts_left, self._max_round_size, searches_so_far)

    def _run_round(self, first_batch: Callable[[bool], list[Point]]) -> None:
        """Make the first batch, improvise the round's other batches, and search from the best of each."""
        round_size = self._round_size()
        batches = [first_batch(True)]
        while len(batches) < round_size and self._improvisations_left > 0:
            # Only a lone start needs its detail. Of several, each is evaluated again where its search runs.
            may_be_lone_start = all(batch[0].is_failed for batch in batches)
            batches.append(self._improvised_batch(keep_detail=may_be_lone_start))
        self._search_from_batches(batches)

    def _random_batch(self, keep_detail: bool) -> list[Point]:
        return self._evaluate_batch(random_vectors(self._random, self._problem, self._memory.size), keep_detail)

    def _improvised_batch(self, keep_detail: bool) -> list[Point]:
        """The points that compete for one start, best first.

        On a rugged problem there are more, and they come in parts, each of which the memory learns from.
        """
        batch = self._evaluate_batch(self._improvise(round(1 / self._pc) if self._pc else 1), keep_detail)
        mean_search_effort = self._search_effort / max(self._evaluator.local_searches, 1)
        for _ in range(round(self._extra_share() * mean_search_effort / tuning.RUGGED_BATCH)):
            if self._improvisations_left <= 0:
                break
            for point in batch:
                self._memory.offer(point)
            best, *others = self._evaluate_batch(self._improvise(tuning.RUGGED_BATCH), keep_detail)
            batch = [*best_first([batch[0], best]), *others]
        return batch

    def _extra_share(self) -> float:
        """What is spent on further improvisations, as a multiple of what a local search costs."""
        return tuning.RUGGED_IMPROVISATION_SHARE * self._memory.ruggedness

    def _improvise(self, batch_size: int) -> Array:
        """(vectors, variables)"""
        count = int(min(batch_size, self._improvisations_left, tuning.HYBRID_MAX_BATCH))
        self._improvisations_left -= count
        return self._memory.improvise(count)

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
            evaluator = self._evaluator
            effort_before = evaluator.analyses + evaluator.gradient_count
            self._multistart.run(starts, self._next_size_powers(len(starts)), self._record_optimum)
            self._search_effort += evaluator.analyses + evaluator.gradient_count - effort_before
        for point in others:
            self._memory.offer(point)

    def _next_size_powers(self, count: int) -> list[float]:
        """The power of the sizes that each of the next local searches works in."""
        powers = tuning.SIZE_POWERS_IN_TURN
        first = self._evaluator.local_searches
        return [powers[number % len(powers)] for number in range(first, first + count)]

    def _record_optimum(self, optimum: Point) -> None:
        optima = self._evaluator.optima
        if has_stalled(self._problem, optima, optimum):
            # The stopping rule bounds the effort, so further improvisations count towards it.
            self._stalled_restarts += 1 + self._extra_share()
        else:
            self._stalled_restarts = 0
        if self._adapts:
            self._memory.note_local_search(is_new_optimum(self._problem, optima, optimum))
        insert_distinct(optima, optimum)
        self._memory.offer(optimum)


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
    if not isinstance(problem, DiscreteProblem) or not problem.original.is_relaxable or problem.is_large:
        return start
    original = problem.original
    if original.is_start_near_optimum and (original.tabulated_choices or original.rules):
        return start
    if problem.has_many_choices:
        return near_optimum(evaluator, problem, start, is_first=True)
    if original.tabulated_choices and not original.has_shape:
        return resize_profiles(evaluator, problem, start)
    return _rounded_relaxation(evaluator, problem, start)


def _rounded_relaxation(evaluator: Evaluator, problem: DiscreteProblem, fallback: Point) -> Point:
    """The design with the options nearest to the continuous optimum, or `fallback` if that cannot be evaluated."""
    relaxation = ContinuousRelaxation(evaluator, problem)
    if (relaxation.lower == relaxation.upper).all():
        return fallback  # every choice is between profiles of one area
    relaxed_evaluator = evaluator.of_subproblem(relaxation, tuning.RELAXATION_MAX_ANALYSES)
    relaxed_evaluator.effort = EFFORTS["thorough"]  # its few improvisations bound it already
    options = SearchOptions(hms=tuning.RELAXATION_HMS, improvisations=tuning.RELAXATION_IMPROVISATIONS)
    # The seed is fixed, so that every run starts from the same design.
    try:
        HybridSearch(relaxed_evaluator, options, np.random.default_rng(0)).run()
    except StopSearch as stop:
        if str(stop) != "max_analyses" or relaxed_evaluator.analyses_left > 0:
            raise  # it is the whole search that must stop
    optimum = relaxed_evaluator.best
    assert optimum is not None
    relaxation.record(optimum)
    return relaxation.rounded(optimum, fallback)
