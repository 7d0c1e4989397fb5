"""A user's functions, given in SciPy's conventions, as a flat problem."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from structopt._arrays import Array, Index
from structopt._errors import ArgumentError, InputProblem, suggestion
from structopt._optimize.evaluator import difference_steps
from structopt._optimize.problem import DiscreteChoice, Gradients, Point, Problem

_MOST_INTEGERS = 10_000_000
_KEYS = ("type", "fun", "jac", "args")


def wrong(argument: str, message: str) -> ArgumentError:
    return ArgumentError([InputProblem(argument, message)])


def _numbers(value: Any, source: str) -> Array:
    """Real numbers. A complex one, such as the root of a negative, is as bad as NaN."""
    numbers = np.asarray(value.toarray() if sparse.issparse(value) else value)
    if numbers.dtype.kind == "c":
        return np.where(numbers.imag == 0, numbers.real, np.nan)
    if numbers.dtype.kind in "US" or value is None:
        raise wrong(source, f"it must return numbers, not {value!r}.")
    return numbers.astype(float)


@dataclass(frozen=True)
class _Constraint:
    """low ≤ function(x) ≤ high."""

    name: str
    function: Callable[[Array], Any]
    jacobian: Callable[[Array], Any] | None
    low: Any
    high: Any

    def values(self, x: Array) -> Array:
        try:
            return _numbers(self.function(x.copy()), self.name).ravel()
        except OverflowError:
            return np.array([np.nan])


def _constraint(given: Any, name: str, count: int) -> _Constraint:
    if isinstance(given, Mapping):
        for key in given:
            if key not in _KEYS:
                raise wrong(name, f"unknown key {key!r}.{suggestion(str(key), _KEYS)}")
        kind, args, jac = str(given.get("type")).lower(), given.get("args", ()), given.get("jac")
        if kind not in ("eq", "ineq") or not callable(given.get("fun")):
            raise wrong(name, 'it needs a "type" of "eq" or "ineq", and a function as "fun".')
        jacobian = (lambda x: jac(x, *args)) if callable(jac) else None
        return _Constraint(name, lambda x: given["fun"](x, *args), jacobian, 0.0, 0.0 if kind == "eq" else np.inf)
    if not isinstance(given, LinearConstraint | NonlinearConstraint):
        raise wrong(name, "expected a dict, a LinearConstraint or a NonlinearConstraint.")
    if np.any(given.keep_feasible):
        raise wrong(name, "keep_feasible cannot be honoured: the search tries points anywhere within the bounds.")
    if isinstance(given, NonlinearConstraint):
        return _Constraint(name, given.fun, given.jac if callable(given.jac) else None, given.lb, given.ub)
    if given.A.shape[1] != count:
        raise wrong(name, f"its matrix has {given.A.shape[1]} columns, but there are {count} variables.")
    return _Constraint(name, lambda x: given.A @ x, lambda x: given.A, given.lb, given.ub)


def _box(bounds: Any, start: Any) -> tuple[Array, Array]:
    try:
        if isinstance(bounds, Bounds):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub, 0 if start is None else start)[:2])
        lower, upper = np.array(list(bounds), dtype=float).T.copy()
        if lower.ndim != 1:
            raise ValueError
    except (TypeError, ValueError):
        raise wrong("bounds", "expected a (min, max) pair for each variable, or a Bounds.") from None
    for index, (low, high) in enumerate(zip(lower, upper, strict=True)):
        if not math.isfinite(float(high) - float(low)):
            raise wrong(f"bounds[{index}]", "both must be finite, since the search draws from the whole range.")
        if low > high:
            raise wrong(f"bounds[{index}]", f"min {low:g} is greater than max {high:g}.")
    return lower, upper


class FunctionProblem(Problem):
    def __init__(
        self, fun: Callable[..., Any], bounds: Any, constraints: Any, jac: Any, args: tuple[Any, ...], start: Any
    ) -> None:
        self.lower, self.upper = _box(bounds, start)
        self.is_size = np.zeros(len(self.lower), dtype=bool)
        if start is not None:
            self.start = np.array(start, dtype=float, ndmin=1)
            if self.start.shape != self.lower.shape or not all((self.lower <= self.start) & (self.start <= self.upper)):
                raise wrong("x0", "it needs a value for each variable, within the bounds.")
        if not (callable(jac) or jac in (None, True, False, "2-point", "3-point", "cs")):
            raise wrong("jac", "expected a function, True if fun returns the gradient too, or None.")
        self._fun, self._jac, self._args = fun, jac, args
        self.has_gradients = callable(jac) or jac is True
        if isinstance(constraints, Mapping | LinearConstraint | NonlinearConstraint) or callable(constraints):
            constraints = [constraints]
        self._constraints = [
            _constraint(given, f"constraints[{index}]", len(self.lower))
            for index, given in enumerate(constraints or ())
        ]
        self._sizes: list[int] | None = None

    def require_integers(self, integrality: Any) -> None:
        try:
            whole = np.flatnonzero(np.broadcast_to(np.asarray(integrality, dtype=bool), self.lower.shape))
        except ValueError:
            raise wrong("integrality", "it needs one value for each variable.") from None
        choices = []
        for index in whole:
            low, high = math.ceil(self.lower[index]), math.floor(self.upper[index])
            if not 0 <= high - low < _MOST_INTEGERS:
                raise wrong(f"bounds[{index}]", f"they must hold from 1 to {_MOST_INTEGERS:,} integers.")
            # With no room between its bounds, an integer gets no finite difference.
            self.lower[index] = self.upper[index] = low
            choices.append(DiscreteChoice(np.array([index]), np.arange(low, high + 1.0)[:, None]))
        self.choices = choices

    def _lay_out(self, values: list[Array]) -> None:
        """The first values show how many rows there are: each margin is sign × (value[row] - bound)."""
        self._sizes = [len(part) for part in values]
        sides = []
        for constraint, size in zip(self._constraints, self._sizes, strict=True):
            try:
                sides.append(
                    np.array([np.broadcast_to(side, size) for side in (constraint.low, constraint.high)], float)
                )
            except ValueError:
                raise wrong(constraint.name, f"it returns {size} values, which does not match lb and ub.") from None
            if not (sides[-1][0] <= sides[-1][1]).all():
                raise wrong(constraint.name, "lb must be at most ub.")
        low, high = np.concatenate(sides, axis=1)
        equal, above, below = low == high, (low < high) & (low > -np.inf), (low < high) & (high < np.inf)
        self.equalities = int(equal.sum())
        self._row = np.concatenate([np.flatnonzero(kind) for kind in (equal, above, below)])
        self._bound = np.concatenate([low[equal], low[above], high[below]])
        self._sign = np.where(np.arange(len(self._row)) < len(self._row) - below.sum(), 1.0, -1.0)

    def evaluate(self, x: Array) -> Point:
        gradient = None
        try:
            value = self._fun(x.copy(), *self._args)
            if self._jac is True:
                value, gradient = value
            if not isinstance(value, float):
                if (value := _numbers(value, "fun")).size != 1:
                    raise wrong("fun", f"it must return one number, not {value.size}.")
                value = value.item()
        except OverflowError:
            return Point.failed(x, 0)
        if not self._constraints:
            return Point(x, float(value), _NO_MARGINS, (gradient, []))
        values = [constraint.values(x) for constraint in self._constraints]
        joined = np.concatenate(values)
        if not np.isfinite(joined).all():
            return Point.failed(x, 0)
        if self._sizes is None:
            self._lay_out(values)
        if self._sizes != [len(part) for part in values]:
            raise wrong("constraints", "each must return the same number of values at every point.")
        return Point(
            x, float(value), self._sign * (joined[self._row] - self._bound), (gradient, values), self.equalities
        )

    def gradients(self, point: Point, rows: Index) -> Gradients:
        gradient, values = point.detail
        count = len(point.x)
        try:
            gradient = _shaped(gradient if self._jac is True else self._jac(point.x.copy(), *self._args), count, "jac")
            parts = [self._jacobian(rule, point.x, part) for rule, part in zip(self._constraints, values, strict=True)]
        except OverflowError:
            return Gradients(np.full(count, np.nan), np.full((len(rows), count), np.nan))
        if not parts:
            return Gradients(gradient, np.zeros((0, count)))
        return Gradients(gradient, self._sign[rows, None] * np.concatenate(parts)[self._row[rows]])

    def _jacobian(self, constraint: _Constraint, x: Array, values: Array) -> Array:
        shape = len(values), len(x)
        if constraint.jacobian:
            return _shaped(constraint.jacobian(x.copy()), shape[0] * shape[1], f"{constraint.name} jac").reshape(shape)
        slopes = np.zeros(shape)
        for variable, steps in enumerate(difference_steps(x, self.lower, self.upper)):
            for step in steps:
                near = x.copy()
                near[variable] += step
                if np.isfinite(change := constraint.values(near) - values).all():
                    slopes[:, variable] = change / (near[variable] - x[variable])
                    break
        return slopes


_NO_MARGINS = np.zeros(0)


def _shaped(value: Any, size: int, source: str) -> Array:
    numbers = _numbers(value, source).ravel()
    if numbers.size != size:
        raise wrong(source, f"it must return {size} numbers, not {numbers.size}.")
    return numbers
