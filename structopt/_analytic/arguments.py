"""Check the arguments of `minimize`, and the values that the user's functions return."""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds

from structopt._arrays import Array
from structopt._errors import ArgumentError, InputProblem


def argument_error(argument: str, message: str) -> ArgumentError:
    return ArgumentError([InputProblem(argument, message)])


def real_numbers(returned: Any, function_name: str) -> Array:
    """What a function returned, as floats. A complex number, such as the root of a negative, becomes NaN."""
    numbers = np.asarray(returned.toarray() if sparse.issparse(returned) else returned)
    if numbers.dtype.kind == "c":
        return np.where(numbers.imag == 0, numbers.real, np.nan)
    is_text = numbers.dtype.kind in "US"
    if is_text or returned is None:
        raise argument_error(function_name, f"it must return numbers, not {returned!r}.")
    return numbers.astype(float)


def real_number(returned: Any, function_name: str) -> float:
    """What a function returned, which must be one number."""
    if isinstance(returned, float):
        return float(returned)
    numbers = real_numbers(returned, function_name)
    if numbers.size != 1:
        raise argument_error(function_name, f"it must return one number, not {numbers.size}.")
    return float(numbers.item())


def real_vector(returned: Any, size: int, function_name: str) -> Array:
    """What a function returned, flattened. It must hold `size` numbers."""
    numbers = real_numbers(returned, function_name).ravel()
    if numbers.size != size:
        raise argument_error(function_name, f"it must return {size} numbers, not {numbers.size}.")
    return numbers


def checked_bounds(bounds: Any, start: Any) -> tuple[Array, Array]:
    """The lower and the upper bounds, each (variables,), from (min, max) pairs or a `Bounds`."""
    try:
        lower, upper = _bound_arrays(bounds, start)
    except (TypeError, ValueError):
        raise argument_error("bounds", "expected a (min, max) pair for each variable, or a Bounds.") from None
    for variable, (low, high) in enumerate(zip(lower.tolist(), upper.tolist(), strict=True)):
        argument = f"bounds[{variable}]"
        if not math.isfinite(high - low):
            raise argument_error(argument, "both must be finite, since the search draws from the whole range.")
        if low > high:
            raise argument_error(argument, f"min {low:g} is greater than max {high:g}.")
    return lower, upper


def _bound_arrays(bounds: Any, start: Any) -> tuple[Array, Array]:
    """Raises TypeError or ValueError unless there is one pair of numbers for each variable."""
    if isinstance(bounds, Bounds):
        # A Bounds may hold one pair for all the variables. The start then tells how many there are.
        lower, upper, _start = np.broadcast_arrays(bounds.lb, bounds.ub, 0 if start is None else start)
        bounds = np.column_stack([lower, upper])
    pairs = np.array(list(bounds), dtype=float)
    if pairs.ndim != 2:
        raise ValueError
    lower, upper = pairs.T.copy()
    return lower, upper


def checked_start(start: Any, lower: Array, upper: Array) -> Array:
    """The argument `x0` as an array (variables,)."""
    x: Array = np.array(start, dtype=float, ndmin=1)
    if x.shape != lower.shape or not np.all((lower <= x) & (x <= upper)):
        raise argument_error("x0", "it needs a value for each variable, within the bounds.")
    return x
