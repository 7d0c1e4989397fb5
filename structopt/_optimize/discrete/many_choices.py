"""The search among many choices: the continuous relaxation finds the region, and annealing the options."""

import numpy as np

from structopt._arrays import Array
from structopt._optimize.continuous.slp import explore_shapes, penalized_merit, sequential_lp
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.annealed_search import annealed_search
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.relaxation import ContinuousRelaxation
from structopt._optimize.discrete.resizing import resize_profiles
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.harmony.improvisation import opposite_shape, random_vectors
from structopt._optimize.problem import Point, Problem


def many_choices_search(evaluator: Evaluator, problem: DiscreteProblem, start: Point) -> Point:
    """The best design that `start` leads to."""
    evaluator.local_searches += 1
    if start.is_failed:
        return start
    original = problem.original
    is_first = problem.start is not None and np.array_equal(start.x, problem.start)
    is_warm = is_first and original.is_start_near_optimum
    if not is_warm:
        start = near_optimum(evaluator, problem, start, is_first)
    return annealed_search(evaluator, problem, start, is_warm)


def near_optimum(evaluator: Evaluator, problem: DiscreteProblem, start: Point, is_first: bool) -> Point:
    """The options nearest to an optimum of the relaxation. For profiles, resizing often does as well."""
    original = problem.original
    if original.tabulated_choices and not original.has_shape:
        start = resize_profiles(evaluator, problem, start)
        is_too_costly = original.local_search_work > tuning.MAX_RELAXATION_WORK
        if is_too_costly or start.violation < tuning.RELAX_ABOVE_VIOLATION:
            return start
    relaxation = ContinuousRelaxation(evaluator, problem)
    relaxed_evaluator = evaluator.of_subproblem(relaxation)
    optimum = relaxed_evaluator.evaluate(relaxation.relaxed_vector(start.x))
    if optimum.is_failed:
        return start
    if original.has_shape and is_first:
        optimum = _best_shape(relaxed_evaluator, optimum, original)
    elif original.has_shape:
        optimum = explore_shapes(relaxed_evaluator, optimum)
    if original.has_shape and original.tabulated_choices:
        optimum = explore_shapes(relaxed_evaluator, optimum, tuning.SECOND_EXPLORING_STRIDE)
    else:
        optimum = sequential_lp(relaxed_evaluator, optimum)
    if is_first:
        relaxation.record(optimum)
    return relaxation.rounded(optimum, fallback=start)


def _best_shape(evaluator: Evaluator, start: Point, original: Problem) -> Point:
    """An arch and a hanging truss are far apart, and no descent leads from one to the other.

    So the first search also starts from the shape opposite to each optimum, and from random shapes.
    """
    problem = evaluator.problem
    affordable = evaluator.effort.annealing_work / max(original.local_search_work, 1) / tuning.STAGES_PER_RANDOM_SHAPE
    count = int(min(affordable, evaluator.effort.random_shapes))
    # The seed is fixed, so that every run starts from the same design.
    random_starts = random_vectors(np.random.default_rng(0), problem, count)
    optima = []
    for x in [start.x, *np.where(problem.is_size, start.x, random_starts)]:
        optima.append(_explored_from(evaluator, x))
        optima.append(_explored_from(evaluator, opposite_shape(problem, optima[-1].x, start.x)))
    return min(optima, key=penalized_merit)


def _explored_from(evaluator: Evaluator, x: Array) -> Point:
    point = evaluator.evaluate(x)
    return point if point.is_failed else explore_shapes(evaluator, point)
