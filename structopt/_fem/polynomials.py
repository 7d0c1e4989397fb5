"""Many polynomials at once, and the places where they peak. Coefficients lie along the last axis, lowest power first.

A station is a place along an element, as a fraction of its length.
"""

from functools import cache

import numpy as np

from structopt._arrays import Array

_CUBIC_COEFFICIENTS = 4

# Fractions of an interval at which curves are sampled.
_ENDS = np.array([0.0, 1.0])
_THIRDS = np.linspace(0, 1, 4)
_EIGHTHS = np.linspace(0, 1, 9)
_SIXTEENTHS_BY_QUARTER = np.linspace(0, 0.25, 5) + np.arange(4)[:, None] / 4

# Newton's method starts from the best sample, so it needs few steps.
MAX_NEWTON_STEPS = 5
_NEWTON_STEPS_FOR_EXTREMES = 3
# After a step this small, the error that is left is about its square.
_NEWTON_TOLERANCE = 1e-4
# These keep divisors from being zero.
_TINY = 1e-100
_TINY_LENGTH = 1e-200

# Times a polynomial, this makes it the term a of a + √(b² + c²), with b and c zero.
_FIRST_TERM_ONLY = np.array([[1], [0], [0]])
_BOTH_SIGNS = np.array([1, -1])


def evaluate(coefficients: Array, at: Array) -> Array:
    """Horner's rule: (..., coefficients) at (..., points) gives (..., points). It needs two coefficients or more."""
    value: Array = coefficients[..., -1:] * at + coefficients[..., -2:-1]
    for power in range(coefficients.shape[-1] - 3, -1, -1):
        value *= at
        value += coefficients[..., power : power + 1]
    return value


def derivative(coefficients: Array) -> Array:
    """The derivative, which has one coefficient fewer."""
    return coefficients[..., 1:] * np.arange(1, coefficients.shape[-1])


def antiderivative(coefficients: Array) -> Array:
    """The integral from zero, which has one coefficient more."""
    count = coefficients.shape[-1]
    result = np.zeros((*coefficients.shape[:-1], count + 1), dtype=coefficients.dtype)
    result[..., 1:] = coefficients / np.arange(1, count + 1)
    return result


def padded(values: Array, count: int) -> Array:
    """A copy whose last axis is filled up with zeros to `count` entries."""
    result = np.zeros((*values.shape[:-1], count), dtype=values.dtype)
    result[..., : values.shape[-1]] = values
    return result


def added(first: Array, second: Array) -> Array:
    """The sum of polynomials that may differ in degree."""
    count = max(first.shape[-1], second.shape[-1])
    total: Array = padded(first, count) + padded(second, count)
    return total


def subtract_chord(curves: Array) -> None:
    """In place, take from curves that start at zero the straight line that makes them zero at 1 as well."""
    curves[..., 1] -= curves.sum(axis=-1)


@cache
def gauss_rule(count: int) -> tuple[Array, Array]:
    """The points and the weights of Gauss-Legendre quadrature on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def magnitude(first: Array, second: Array) -> Array:
    """√(first² + second²), in a form that carries a complex step. Its derivative at zero is taken as zero."""
    length: Array = np.hypot(first.real, second.real)
    if not np.iscomplexobj(first):
        return length
    change: Array = (first.real * first.imag + second.real * second.imag) / (length + _TINY_LENGTH)
    return length + 1j * change


def peak_stations(polynomial: Array, start: Array, end: Array) -> Array:
    """Stations in an interval, at one of which a polynomial is greatest: (..., 3) for a cubic, otherwise (..., 4)."""
    if polynomial.shape[-1] == _CUBIC_COEFFICIENTS:
        return cubic_stations(polynomial, start, end)
    return vector_stations(polynomial[..., None, :] * _FIRST_TERM_ONLY, start, end)


def cubic_stations(cubic: Array, start: Array, end: Array) -> Array:
    """(..., 3): both ends of an interval, and the station in it nearest a cubic's local maximum, or else its middle."""
    # The derivative is b + 2 c ξ + d ξ².
    b = cubic[..., 1]
    c = cubic[..., 2]
    d = 3 * cubic[..., 3]
    root = np.sqrt(np.maximum(c * c - b * d, 0))
    # The maximum is at b / (root - c) = (-c - root) / d. Each form is free of cancellation for one sign of c.
    uses_first_form = c <= 0
    numerator = np.where(uses_first_form, b, -c - root)
    denominator = np.where(uses_first_form, root - c, d)
    has_maximum = (root > 0) & (denominator != 0)
    safe_denominator = np.where(has_maximum, denominator, 1)
    peak = np.where(has_maximum, numerator / safe_denominator, (start + end) / 2)

    stations = np.empty((*peak.shape, 3))
    stations[..., 0] = start
    stations[..., 1] = end
    stations[..., 2] = _clipped(peak, start, end)
    return stations


def vector_stations(terms: Array, start: Array, end: Array) -> Array:
    """(..., 4): where a + √(b² + c²) is greatest in each quarter of an interval.

    `terms` is (..., 3, coefficients), for a, b and c. Quarters keep the humps of one curve apart, so that the best
    sample in each leads Newton's method to its own peak.
    """
    start = start[..., None]
    width = end[..., None] - start
    is_power_used = terms.reshape(-1, terms.shape[-1]).any(axis=0)
    degree = np.flatnonzero(is_power_used).max(initial=0)
    if degree <= 1:  # the curve is convex, so it is greatest at an end
        return np.broadcast_to(start + width * _THIRDS, (*terms.shape[:-2], 4))
    terms = terms[..., : degree + 1]

    samples = _vector_height(terms, start + width * _SIXTEENTHS_BY_QUARTER.ravel())
    samples = samples.reshape(*samples.shape[:-1], *_SIXTEENTHS_BY_QUARTER.shape)
    best_sample = start + width * _SIXTEENTHS_BY_QUARTER[np.arange(4), samples.argmax(axis=-1)]
    # The peak lies within one spacing of the best sample, and within its quarter.
    low = np.maximum(best_sample - width / 16, start + width * _SIXTEENTHS_BY_QUARTER[:, 0])
    high = np.minimum(best_sample + width / 16, start + width * _SIXTEENTHS_BY_QUARTER[:, -1])
    refined = _newton_vector_peak(terms, best_sample, low, high)

    is_improved = _vector_height(terms, refined) >= samples.max(axis=-1)
    return np.where(is_improved, refined, best_sample)


def _vector_height(terms: Array, at: Array) -> Array:
    """(..., points): a + √(b² + c²)."""
    a, b, c = _split_terms(evaluate(terms, at[..., None, :]))
    height: Array = a + np.sqrt(b**2 + c**2)
    return height


def _split_terms(values: Array) -> tuple[Array, Array, Array]:
    """a, b and c, from (..., 3, points)."""
    return values[..., 0, :], values[..., 1, :], values[..., 2, :]


def _newton_vector_peak(terms: Array, at: Array, low: Array, high: Array) -> Array:
    """Newton's method for a maximum of a + r, where r = √(b² + c²), from `at` and between `low` and `high`."""
    count = terms.shape[-1]
    first_derivatives = derivative(terms)
    second_derivatives = derivative(first_derivatives)
    curves = np.stack([terms, padded(first_derivatives, count), padded(second_derivatives, count)])
    for _ in range(MAX_NEWTON_STEPS):
        values, first, second = evaluate(curves, at[..., None, :])
        _, b, c = _split_terms(values)
        da, db, dc = _split_terms(first)
        dda, ddb, ddc = _split_terms(second)
        r = np.hypot(b, c) + _TINY
        dr = (b * db + c * dc) / r
        ddr = (db * db + dc * dc + b * ddb + c * ddc - dr * dr) / r
        # Where the curve is not concave, this makes the step run uphill to a bound.
        curvature = np.minimum(dda + ddr, -_TINY)
        previous = at
        at = _clipped(at - (da + dr) / curvature, low, high)
        if np.abs(at - previous).max(initial=0) < _NEWTON_TOLERANCE:
            break
    return at


def extremes(polynomial: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """The greatest value of a polynomial in an interval and the greatest of its negative (..., 2), and their stations.

    The curve must have at most one hump and one trough there.
    """
    start = start[..., None]
    end = end[..., None]
    width = end - start
    is_curved = polynomial[..., 2:].any()
    if is_curved:
        samples = evaluate(polynomial, start + width * _EIGHTHS)
    else:
        samples = evaluate(polynomial[..., :2], start + width * _ENDS)
    at_start = samples[..., :1] * _BOTH_SIGNS
    at_end = samples[..., -1:] * _BOTH_SIGNS
    end_values = np.maximum(at_start, at_end)
    end_stations = np.where(at_end > at_start, end, start)
    if not is_curved:
        return end_values, end_stations

    inner_samples = samples[..., 1:-1]
    best_sample = 1 + np.stack([inner_samples.argmax(axis=-1), inner_samples.argmin(axis=-1)], axis=-1)
    inner_stations = _newton_extremes(polynomial, start + width * _EIGHTHS[best_sample], reach=width / 8)
    inner_values = evaluate(polynomial, inner_stations) * _BOTH_SIGNS
    stations = np.where(inner_values > end_values, inner_stations, end_stations)
    return np.maximum(inner_values, end_values), stations


def _newton_extremes(polynomial: Array, at: Array, reach: Array) -> Array:
    """Newton's method for a maximum and a minimum, from the two stations `at` (..., 2) and within `reach` of them."""
    low = at - reach
    high = at + reach
    first_derivative = derivative(polynomial)
    second_derivative = derivative(first_derivative)
    for _ in range(_NEWTON_STEPS_FOR_EXTREMES):
        ascent = _BOTH_SIGNS * evaluate(first_derivative, at)
        concavity = np.maximum(-_BOTH_SIGNS * evaluate(second_derivative, at), _TINY)
        at = _clipped(at + ascent / concavity, low, high)
    return at


def _clipped(values: Array, low: Array, high: Array) -> Array:
    """Like `np.clip`, and quicker for small arrays."""
    clipped: Array = np.minimum(np.maximum(values, low), high)
    return clipped
