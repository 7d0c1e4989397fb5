"""Jumps in a user's objective, such as those of a price in tiers. An optimum often lies at the foot of one.

SLSQP stalls there, since every step that it proposes leads up the jump. Once the jump is a bound, it can slide along.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize.continuous import tuning
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Gradients, Point, Problem
from structopt._optimize.scaling import scaling_spans

# A smaller jump than this share of the objective is rounding.
_ROUNDING = 1e-9


class ConfinedProblem(Problem):
    """The evaluator's problem within narrower bounds. That evaluator sees every point."""

    def __init__(self, evaluator: Evaluator, lower: Array, upper: Array) -> None:
        problem = evaluator.problem
        self._evaluator = evaluator
        self.lower = lower
        self.upper = upper
        self.is_size = problem.is_size
        self.equalities = problem.equalities
        self.has_gradients = problem.has_gradients
        self.differences = problem.differences

    def evaluate(self, x: Array) -> Point:
        return self._evaluator.evaluate(x)

    def gradients(self, point: Point, constraints: Index) -> Gradients:
        return self._evaluator.gradients(point, constraints)


def confined_by_jumps(evaluator: Evaluator, point: Point) -> ConfinedProblem | None:
    """The problem with a bound at each jump that lies just beside the point. None if there is no jump."""
    problem = evaluator.problem
    lower = problem.lower.copy()
    upper = problem.upper.copy()
    for variable, step in enumerate(tuning.JUMP_DISTANCE * scaling_spans(problem, point.x)):
        places = point.x[variable] + step * np.arange(-2, 3)
        if not step or places[0] < lower[variable] or places[-1] > upper[variable]:
            continue
        along = partial(_objective_at, evaluator, point, variable)
        objectives = np.array([along(place) for place in places])
        if (foot := _foot_of_jump(along, places[1:], objectives[1:])) is not None:
            upper[variable] = foot
        if (foot := _foot_of_jump(along, places[-2::-1], objectives[-2::-1])) is not None:
            lower[variable] = foot
    if np.array_equal(lower, problem.lower) and np.array_equal(upper, problem.upper):
        return None
    return ConfinedProblem(evaluator, lower, upper)


def _objective_at(evaluator: Evaluator, point: Point, variable: int, value: float) -> float:
    if value == point.x[variable]:
        return point.objective
    x = point.x.copy()
    x[variable] = value
    return evaluator.evaluate(x).objective


def _foot_of_jump(along: Callable[[float], float], places: Array, objectives: Array) -> float | None:
    """If the objective jumps up between the middle two of four evenly spaced places: the last value before it does."""
    first_rise, middle_rise, last_rise = np.diff(objectives)
    smooth_rise = (first_rise + last_rise) / 2
    height = middle_rise - smooth_rise
    if not height > tuning.JUMP_FACTOR * abs(last_rise - first_rise) + _ROUNDING * abs(objectives[1]):
        return None
    before, beyond = places[1:3]
    for _ in range(tuning.JUMP_BISECTIONS):
        middle = (before + beyond) / 2
        without_jump = objectives[1] + smooth_rise * (middle - places[1]) / (places[2] - places[1])
        if along(middle) > without_jump + height / 2:
            beyond = middle
        else:
            before = middle
    return float(before)
