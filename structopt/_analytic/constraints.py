"""Constraints in SciPy's three forms, and their conversion to the standard form c(x) = 0 and c(x) ≥ 0."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint

from structopt._analytic.arguments import argument_error, real_numbers, real_vector
from structopt._arrays import Array, Index
from structopt._errors import suggestion
from structopt._optimize.finite_differences import Differences

_DICT_KEYS = ("type", "fun", "jac", "args")


@dataclass(frozen=True)
class UserConstraint:
    """lb ≤ function(x) ≤ ub, where the function may return several values.

    Attributes:
        name: Its place among the arguments, for messages: "constraints[2]".
        function: Takes x and returns the values.
        jacobian: Takes x and returns the derivatives (values, variables). None if the user gave none.
        lb: The least that is allowed: one number, or one for each value.
        ub: The most that is allowed, in the same form.
    """

    name: str
    function: Callable[[Array], Any]
    jacobian: Callable[[Array], Any] | None
    lb: Any
    ub: Any

    def values(self, x: Array) -> Array:
        """The function's values, flattened; or a single NaN if it overflows."""
        try:
            return real_numbers(self.function(x.copy()), self.name).ravel()
        except OverflowError:
            return np.array([np.nan])

    def limits(self, value_count: int) -> tuple[Array, Array]:
        """`lb` and `ub`, each (values,)."""
        try:
            lb = np.broadcast_to(self.lb, value_count).astype(float)
            ub = np.broadcast_to(self.ub, value_count).astype(float)
        except ValueError:
            message = f"it returns {value_count} values, which does not match lb and ub."
            raise argument_error(self.name, message) from None
        if not np.all(lb <= ub):
            raise argument_error(self.name, "lb must be at most ub.")
        return lb, ub

    def gradients(self, x: Array, values: Array, lower: Array, upper: Array, differences: Differences) -> Array:
        """The derivatives (values, variables) at x, where the function has these `values`.

        With no Jacobian they are finite differences, within the bounds on the variables.
        """
        if self.jacobian:
            entries = real_vector(self.jacobian(x.copy()), len(values) * len(x), f"{self.name} jac")
            return entries.reshape(len(values), len(x))
        return differences.jacobian(self._finite_values, x, values, lower, upper)

    def _finite_values(self, x: Array) -> Array | None:
        values = self.values(x)
        return values if np.isfinite(values).all() else None


def read_constraints(given: Any, variable_count: int) -> list[UserConstraint]:
    """The argument `constraints` of `minimize`: one constraint, a sequence of them, or None."""
    # A bare function is no constraint, but is read as one so that it gets the message that says so.
    if isinstance(given, Mapping | LinearConstraint | NonlinearConstraint) or callable(given):
        given = [given]
    return [
        _read_constraint(constraint, f"constraints[{index}]", variable_count)
        for index, constraint in enumerate(given or ())
    ]


def _read_constraint(given: Any, name: str, variable_count: int) -> UserConstraint:
    if isinstance(given, Mapping):
        return _read_dict(given, name)
    if not isinstance(given, LinearConstraint | NonlinearConstraint):
        raise argument_error(name, "expected a dict, a LinearConstraint or a NonlinearConstraint.")
    if np.any(given.keep_feasible):
        message = "keep_feasible cannot be honoured: the search tries points anywhere within the bounds."
        raise argument_error(name, message)
    if isinstance(given, NonlinearConstraint):
        jacobian = given.jac if callable(given.jac) else None
        return UserConstraint(name, given.fun, jacobian, given.lb, given.ub)
    matrix = given.A
    column_count = matrix.shape[1]
    if column_count != variable_count:
        raise argument_error(name, f"its matrix has {column_count} columns, but there are {variable_count} variables.")
    return UserConstraint(name, lambda x: matrix @ x, lambda x: matrix, given.lb, given.ub)


def _read_dict(given: Mapping[Any, Any], name: str) -> UserConstraint:
    """A dict of type "eq" asks for fun(x) = 0, and one of type "ineq" for fun(x) ≥ 0."""
    for key in given:
        if key not in _DICT_KEYS:
            raise argument_error(name, f"unknown key {key!r}.{suggestion(str(key), _DICT_KEYS)}")
    kind = str(given.get("type")).lower()
    fun = given.get("fun")
    jac = given.get("jac")
    args = given.get("args", ())
    if kind not in ("eq", "ineq") or not callable(fun):
        raise argument_error(name, 'it needs a "type" of "eq" or "ineq", and a function as "fun".')
    jacobian = (lambda x: jac(x, *args)) if callable(jac) else None
    ub = 0.0 if kind == "eq" else np.inf
    return UserConstraint(name, lambda x: fun(x, *args), jacobian, lb=0.0, ub=ub)


class StandardForm:
    """Turns the values v of all the user's constraints, joined end to end, into the constraints of the search.

    Each of those is sign × (v - limit). The equalities v - lb come first, then v - lb for each finite lower limit,
    then ub - v for each finite upper limit. A value with two different limits gives two constraints.

    Attributes:
        value_counts: How many values each of the user's constraints returns.
        equality_count: How many of the search's constraints are equalities.
    """

    def __init__(self, constraints: list[UserConstraint], value_counts: list[int]) -> None:
        limits = [constraint.limits(count) for constraint, count in zip(constraints, value_counts, strict=True)]
        lb, ub = np.concatenate(limits, axis=1)
        equalities = np.flatnonzero(lb == ub)
        limited_below = np.flatnonzero((lb < ub) & (lb > -np.inf))
        limited_above = np.flatnonzero((lb < ub) & (ub < np.inf))

        self.value_counts = value_counts
        self.equality_count = len(equalities)
        self._value_index = np.concatenate([equalities, limited_below, limited_above])
        self._limit = np.concatenate([lb[equalities], lb[limited_below], ub[limited_above]])
        self._sign = np.repeat([1.0, 1.0, -1.0], [len(equalities), len(limited_below), len(limited_above)])

    def constraint_values(self, values: Array) -> Array:
        """(constraints,), from the user's values (values,)."""
        constraint_values: Array = self._sign * (values[self._value_index] - self._limit)
        return constraint_values

    def constraint_gradients(self, value_gradients: Array, selected: Index) -> Array:
        """(selected constraints, variables), from the derivatives of the user's values (values, variables)."""
        gradients: Array = self._sign[selected, None] * value_gradients[self._value_index[selected]]
        return gradients
