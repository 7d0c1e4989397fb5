"""Gradients by one-sided differences, for a problem that has none of its own."""

import math
from collections.abc import Callable

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize.problem import Gradients, Point

# The usual relative step of a one-sided difference, where the errors of truncation and of rounding are equal.
_RELATIVE_STEP = math.sqrt(np.finfo(float).eps)


def difference_steps(x: Array, lower: Array, upper: Array) -> list[list[float]]:
    """For each variable, the steps that stay within its bounds: forward if possible, then backward."""
    span = upper - lower
    # A variable that is near zero takes its magnitude from its range.
    min_magnitude = np.minimum(span / 10, 1)
    magnitude = np.maximum(np.abs(x), min_magnitude)
    lengths = np.minimum(_RELATIVE_STEP * magnitude, span / 2)
    steps = []
    for value, length, low, high in zip(x, lengths, lower, upper, strict=True):
        usable = [step for step in (length, -length) if low <= value + step <= high and value + step != value]
        steps.append(usable)
    return steps


def difference_gradients(
    evaluate: Callable[[Array], Point], point: Point, constraints: Index, lower: Array, upper: Array
) -> Gradients:
    """A variable that cannot be evaluated on either side of the point gets derivatives of zero."""
    objective_gradient = np.zeros(len(point.x))
    constraint_gradients = np.zeros((len(constraints), len(point.x)))
    values = point.constraint_values[constraints]
    for variable, steps in enumerate(difference_steps(point.x, lower, upper)):
        for step in steps:
            x = point.x.copy()
            x[variable] += step
            neighbor = evaluate(x)
            if neighbor.is_failed:
                continue
            rounded_step = x[variable] - point.x[variable]
            objective_gradient[variable] = (neighbor.objective - point.objective) / rounded_step
            constraint_gradients[:, variable] = (neighbor.constraint_values[constraints] - values) / rounded_step
            break
    return Gradients(objective_gradient, constraint_gradients)
