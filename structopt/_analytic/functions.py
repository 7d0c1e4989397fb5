"""The functions that a user gives to `minimize`, as a problem for the search."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from structopt._analytic.arguments import argument_error, checked_bounds, checked_start, real_number, real_vector
from structopt._analytic.constraints import StandardForm, read_constraints
from structopt._arrays import Array, Index
from structopt._optimize.problem import DiscreteChoice, Gradients, Point, Problem

# Every value of an integer variable is listed in a table, which must fit in memory.
_MAX_INTEGER_VALUES = 10_000_000
# SciPy's ways to ask for numerical derivatives. The search chooses its own differences, whichever is given.
_NUMERICAL_JAC = (None, False, "2-point", "3-point", "cs")
_NO_CONSTRAINTS = np.zeros(0)


class _Evaluation(NamedTuple):
    """What a point keeps from its evaluation, for finding the gradients there.

    Attributes:
        objective_gradient: What `fun` returned beside the objective if `jac` is True, and otherwise None.
        user_values: The values of each of the user's constraints.
    """

    objective_gradient: Any
    user_values: list[Array]


class FunctionProblem(Problem):
    """Minimise fun(x, *args) within bounds and constraints. `minimize` documents the arguments.

    The user's functions get a copy of x, since they may change it.
    """

    def __init__(
        self, fun: Callable[..., Any], bounds: Any, constraints: Any, jac: Any, args: tuple[Any, ...], start: Any
    ) -> None:
        self.lower, self.upper = checked_bounds(bounds, start)
        self.is_size = np.zeros(len(self.lower), dtype=bool)
        if start is not None:
            self.start = checked_start(start, self.lower, self.upper)
        if not (callable(jac) or jac in (True, *_NUMERICAL_JAC)):
            raise argument_error("jac", "expected a function, True if fun returns the gradient too, or None.")
        self.has_gradients = callable(jac) or jac is True
        self._fun = fun
        self._jac = jac
        self._args = args
        self._user_constraints = read_constraints(constraints, len(self.lower))
        # How many values each constraint returns is not known until it has been evaluated.
        self._standard_form: StandardForm | None = None

    def require_integers(self, integrality: Any) -> None:
        """Make each variable that `integrality` marks a discrete choice among the integers within its bounds."""
        try:
            is_integer = np.broadcast_to(np.asarray(integrality, dtype=bool), self.lower.shape)
        except ValueError:
            raise argument_error("integrality", "it needs one value for each variable.") from None
        choices = []
        for variable in np.flatnonzero(is_integer):
            smallest = math.ceil(self.lower[variable])
            largest = math.floor(self.upper[variable])
            if not 0 <= largest - smallest < _MAX_INTEGER_VALUES:
                message = f"they must hold from 1 to {_MAX_INTEGER_VALUES:,} integers."
                raise argument_error(f"bounds[{variable}]", message)
            integers = np.arange(smallest, largest + 1.0)
            choices.append(DiscreteChoice(np.array([variable]), integers[:, None]))
            # Equal bounds leave no room for a finite difference, which would call `fun` between two integers.
            self.lower[variable] = smallest
            self.upper[variable] = smallest
        self.choices = choices

    def evaluate(self, x: Array) -> Point:
        try:
            objective, objective_gradient = self._objective_and_gradient(x)
        except OverflowError:
            return Point.failed(x, 0)
        if not self._user_constraints:
            return Point(x, objective, _NO_CONSTRAINTS, _Evaluation(objective_gradient, []))

        user_values = [constraint.values(x) for constraint in self._user_constraints]
        joined_values = np.concatenate(user_values)
        if not np.isfinite(joined_values).all():
            return Point.failed(x, 0)
        constraint_values = self._standard_form_for(user_values).constraint_values(joined_values)
        return Point(x, objective, constraint_values, _Evaluation(objective_gradient, user_values), self.equalities)

    def gradients(self, point: Point, constraints: Index) -> Gradients:
        variable_count = len(point.x)
        evaluation: _Evaluation = point.detail
        try:
            returned = evaluation.objective_gradient if self._jac is True else self._jac(point.x.copy(), *self._args)
            objective_gradient = real_vector(returned, variable_count, "jac")
            value_gradients = [
                constraint.gradients(point.x, values, self.lower, self.upper, self.differences)
                for constraint, values in zip(self._user_constraints, evaluation.user_values, strict=True)
            ]
        except OverflowError:
            return Gradients(np.full(variable_count, np.nan), np.full((len(constraints), variable_count), np.nan))
        if self._standard_form is None:
            return Gradients(objective_gradient, np.zeros((0, variable_count)))
        constraint_gradients = self._standard_form.constraint_gradients(np.concatenate(value_gradients), constraints)
        return Gradients(objective_gradient, constraint_gradients)

    def _objective_and_gradient(self, x: Array) -> tuple[float, Any]:
        """Call `fun`. The gradient is None unless `fun` returns it too."""
        returned = self._fun(x.copy(), *self._args)
        if self._jac is not True:
            return real_number(returned, "fun"), None
        objective, gradient = returned
        return real_number(objective, "fun"), gradient

    def _standard_form_for(self, user_values: list[Array]) -> StandardForm:
        """The standard form, which the first point with finite values sets up. Later points must fit it."""
        value_counts = [len(values) for values in user_values]
        if self._standard_form is None:
            self._standard_form = StandardForm(self._user_constraints, value_counts)
            self.equalities = self._standard_form.equality_count
        if value_counts != self._standard_form.value_counts:
            raise argument_error("constraints", "each must return the same number of values at every point.")
        return self._standard_form
