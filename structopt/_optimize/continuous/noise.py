"""The noise in a user's functions: what a polynomial cannot fit of their values along a short line.

Rounding to single precision or to a few digits counts as noise.
"""

import math
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._optimize.continuous import tuning
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.finite_differences import Differences, magnitudes
from structopt._optimize.problem import Point

_POINT_COUNT = 8
# Evenly spaced points may each be rounded alike, and hide the noise.
_PLACES = np.array([1.0, 2.13, 2.91, 4.27, 5.06, 5.83, 7.19, 8.0])
_DEGREE = 4


class Noise(NamedTuple):
    objective: float  # standard deviation
    constraints: Array  # (constraints,) the same
    relative: float  # the most of any function, against its value and its change over the variables' magnitudes


def measure_noise(evaluator: Evaluator, point: Point) -> Noise | None:
    """Near this point. None if there is none beyond the rounding of double precision, or if it cannot be told."""
    deviations = np.zeros(len(point.all_values))
    relative = np.zeros(len(deviations))
    is_open = np.ones(len(deviations), dtype=bool)
    for spacing in tuning.NOISE_SPACINGS:
        table = _values_along_a_line(evaluator, point, spacing)
        if table is None:
            break
        deviations[is_open] = _deviations(table)[is_open]
        scales = np.abs(table).max(axis=0) + np.ptp(table, axis=0) / (spacing * _POINT_COUNT)
        relative[is_open] = (deviations / np.where(scales > 0, scales, 1))[is_open]
        # A rounded function shows its noise only once the line crosses many of its steps.
        is_open &= (np.diff(table, axis=0) == 0).any(axis=0)
        if not is_open.any():
            break
    if relative.max() < tuning.MIN_RELATIVE_NOISE:
        return None
    return Noise(float(deviations[0]), deviations[1:], float(relative.max()))


def is_plain_gain(gain: float, point: Point, differences: Differences) -> bool:
    """Whether this fall in the point's objective is more than rounding or noise could give."""
    least_gain = tuning.PLAIN_GAIN * abs(point.objective) + tuning.PLAIN_ABSOLUTE_GAIN
    return gain > least_gain + tuning.NOISE_DEVIATIONS_APART * differences.objective_noise


def _values_along_a_line(evaluator: Evaluator, point: Point, spacing: float) -> Array | None:
    """(points, objective and constraints). The point itself is left out, since an optimum may lie on a kink."""
    problem = evaluator.problem
    # Uneven shares keep the line off any diagonal along which a function is constant.
    shares = np.random.default_rng(0).uniform(0.5, 1, len(point.x))
    lengths = spacing * magnitudes(point.x, problem.lower, problem.upper)
    lengths = shares * np.minimum(lengths, (problem.upper - problem.lower) / (2 * _POINT_COUNT))
    step = np.where(point.x > (problem.lower + problem.upper) / 2, -lengths, lengths)
    rows = []
    for place in _PLACES:
        neighbor = evaluator.evaluate(point.x + place * step)
        if neighbor.is_failed:
            return None
        rows.append(neighbor.all_values)
    return np.array(rows)


def _deviations(table: Array) -> Array:
    changes = table - table[0]
    powers = np.vander(_PLACES - _PLACES.mean(), _DEGREE + 1)
    residuals = changes - powers @ np.linalg.lstsq(powers, changes)[0]
    deviations: Array = np.hypot.reduce(residuals, axis=0) / math.sqrt(_POINT_COUNT - _DEGREE - 1)
    return deviations
