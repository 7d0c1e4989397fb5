"""Fully stressed design with profiles: size each section for the present forces, analyse, and repeat."""

import numpy as np

from structopt._arrays import Array
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point


def resize_profiles(evaluator: Evaluator, problem: DiscreteProblem, point: Point, only_up: bool = False) -> Point:
    """Resize the tabulated choices until a design comes round again.

    With `only_up`, no choice gets a smaller option, and resizing ends once the violation is mild enough to linearize.
    """
    seen = {point.x.tobytes()}
    while not point.is_failed and len(seen) <= tuning.MAX_RESIZINGS:
        if only_up and point.violation < tuning.RESIZE_ABOVE_VIOLATION:
            break
        x = _first_passing_options(problem, point, only_up)
        resized = _evaluate_or_bisect(evaluator, problem, x, point, seen)
        if resized is None:
            break
        has_settled = abs(resized.objective - point.objective) < tuning.RESIZING_SETTLED * point.objective
        point = resized
        if has_settled and not only_up:
            break
    return point


def _first_passing_options(problem: DiscreteProblem, point: Point, only_up: bool) -> Array:
    """The vector in which each tabulated choice has its first option that passes, or else the one that fails least."""
    x = point.x.copy()
    for choice in problem.original.tabulated_choices:
        first_option = round(x[choice]) if only_up else 0
        options = np.arange(first_option, problem.option_count(choice))
        _, values = problem.original.tabulated_constraints(point, choice, options)
        violations = -np.minimum(values.min(axis=1), 0)
        x[choice] = options[violations.argmin()]
    return x


def _evaluate_or_bisect(
    evaluator: Evaluator, problem: DiscreteProblem, x: Array, origin: Point, seen: set[bytes]
) -> Point | None:
    """Evaluate `x`. If that fails, as for a design that cannot stand, go halfway back to `origin` and try again.

    Each vector is added to `seen`. Returns None on meeting one that is there already.
    """
    options = slice(problem.choice_count)
    while x.tobytes() not in seen:
        seen.add(x.tobytes())
        point = evaluator.evaluate(x)
        if not point.is_failed:
            return point
        x = x.copy()
        x[options] = np.ceil((x[options] + origin.x[options]) / 2)
    return None
