"""Derivatives by finite differences, for functions that have none of their own."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array
from structopt._optimize import tuning

# The usual relative step of a one-sided difference, where the errors of truncation and of rounding are equal.
_RELATIVE_STEP = math.sqrt(np.finfo(float).eps)

# Gives the values at a vector, or None if it cannot be evaluated.
Function = Callable[[Array], Array | None]


def magnitudes(x: Array, lower: Array, upper: Array) -> Array:
    """What a step in each variable is long or short against. One that is near zero takes that from its range."""
    sizes: Array = np.maximum(np.abs(x), np.minimum((upper - lower) / 10, 1))
    return sizes


@dataclass
class Differences:
    """How one problem's derivatives are taken. A search changes it if the functions prove noisy.

    Attributes:
        relative_step: As a share of each variable's magnitude.
        is_central: Whether to step both ways. That costs twice as much, and stays accurate with long steps.
        given_step: The user's step, in the variables' own units. It stands in place of the relative one.
        max_span: A variable is scaled by its range, but by no more than this multiple of its magnitude.
        is_noisy: Whether noise has been found. None until it has been looked for.
        objective_noise: Its standard deviation in the objective, where it was last measured.
    """

    relative_step: float = _RELATIVE_STEP
    is_central: bool = False
    given_step: float | None = None
    max_span: float = tuning.MAX_SPAN_PER_MAGNITUDE
    is_noisy: bool | None = None
    objective_noise: float = 0.0

    def jacobian(self, function: Function, x: Array, values: Array, lower: Array, upper: Array) -> Array:
        """(values, variables) at x, where the function has these `values`. No step leaves the bounds.

        A variable that cannot be evaluated on either side gets derivatives of zero.
        """
        wanted = self.given_step or self.relative_step * magnitudes(x, lower, upper)
        lengths = np.minimum(wanted, (upper - lower) / 2)
        jacobian = np.zeros((len(values), len(x)))
        for variable, length in enumerate(lengths):
            slopes = []
            for step in (length, -length):
                neighbor = x.copy()
                neighbor[variable] += step
                rounded_step = neighbor[variable] - x[variable]
                if not rounded_step or not lower[variable] <= neighbor[variable] <= upper[variable]:
                    continue
                neighbor_values = function(neighbor)
                if neighbor_values is None:
                    continue
                slopes.append((neighbor_values - values) / rounded_step)
                if not self.is_central:
                    break
            if slopes:
                jacobian[:, variable] = sum(slopes) / len(slopes)
        return jacobian
