"""The problem as the optimizer sees it: minimise f(x), subject to g(x) ≥ 0 and lower ≤ x ≤ upper.

For a structure f is the mass, cost or carbon, and each constraint g is 1 - utilization.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._optimize import tuning
from structopt._optimize.finite_differences import Differences

if TYPE_CHECKING:
    from structopt._optimize.discrete.rules import ChoiceRules


class Point:
    """A vector that has been evaluated.

    Attributes:
        x: (variables,)
        objective: Infinite if the vector could not be evaluated.
        constraint_values: (constraints,) Each is met if it is zero or more. Equalities come first, and must be zero.
        violation: The most by which any constraint is missed, or zero.
        detail: Whatever the problem needs to find gradients here, such as the analysis.
    """

    __slots__ = ("constraint_values", "detail", "objective", "violation", "x")

    def __init__(
        self, x: Array, objective: float, constraint_values: Array, detail: Any = None, equalities: int = 0
    ) -> None:
        """`equalities` is how many of the first constraints are equalities."""
        violation = 0.0
        if len(constraint_values):
            lowest = float(constraint_values[constraint_values.argmin()])  # quicker than `min` on a short array
            violation = -min(lowest, 0.0)
        if equalities:
            violation = max(violation, float(constraint_values[:equalities].max()))
        if not math.isfinite(objective + violation):
            objective = math.inf
            violation = math.inf
        self.x = x
        self.objective = objective
        self.constraint_values = constraint_values
        self.violation = violation
        self.detail = detail

    @classmethod
    def failed(cls, x: Array, constraint_count: int) -> Self:
        """A vector that could not be evaluated. It is worse than any that could."""
        return cls(x, math.inf, np.full(constraint_count, -math.inf))

    def with_x(self, x: Array) -> Self:
        """The same design, in the variables of another view of the problem."""
        point = copy(self)
        point.x = x
        return point

    def without_detail(self) -> Self:
        """A copy that is cheap to keep or send, since the detail may hold a large factorisation."""
        point = copy(self)
        point.detail = None
        return point

    @property
    def all_values(self) -> Array:
        """The objective, and then the constraints."""
        return np.concatenate([[self.objective], self.constraint_values])

    @property
    def is_failed(self) -> bool:
        return self.objective == math.inf

    @property
    def is_feasible(self) -> bool:
        return self.violation <= FEASIBILITY_TOLERANCE

    @property
    def penalized_objective(self) -> float:
        """The objective, with a charge for the part of the tolerance that a feasible point uses."""
        return self.objective + tuning.TOLERANCE_PENALTY * self.violation * abs(self.objective)

    @property
    def scaled_objective(self) -> float:
        """Roughly, the objective of a structure once all its sizes have grown to meet the limits."""
        return self.objective * (1 + self.violation)

    @property
    def rank(self) -> tuple[float, float]:
        """A sort key, lowest for the best: feasible points by their objective, then the others by their violation."""
        if self.is_feasible:
            return 0.0, self.penalized_objective
        return self.violation, self.objective


@dataclass(frozen=True)
class Gradients:
    """The derivatives of the objective, and of some of the constraints, by each variable."""

    objective: Array  # (variables,)
    constraints: Array  # (constraints, variables)


@dataclass(frozen=True)
class DiscreteChoice:
    """Variables that must together equal one row of a table, such as the dimensions of a catalogue profile."""

    variables: Index
    table: Array  # (options, variables), in rising order of the first variable


class Problem(ABC):
    """What a subclass must give is its bounds, `is_size` and `evaluate`. The rest lets the search do better.

    Attributes:
        lower: (variables,)
        upper: (variables,)
        start: (variables,) Where the first local search starts, if anywhere.
        is_start_near_optimum: Whether that is the optimum of a problem much like this one.
        is_size: (variables,) True for positive variables that act by their ratios, as the sizes of sections do.
        is_integer: (variables,) True for those that take whole numbers alone. Only a `DiscreteProblem` has any.
        equalities: How many of the first constraints are equalities.
        is_relative: Whether each constraint is 1 - utilization.
        has_gradients: Whether `gradients` exists. If not, finite differences are used.
        is_vectorized: Whether `evaluate_many` exists, and costs about as much as one `evaluate`.
        choices: The discrete choices. Variables that are in none of them are continuous.
        rules: Those between the choices, if there are any. They are not among the constraints.
        is_relaxable: Whether it can be evaluated between the options of its choices, with exact gradients.
        tabulated_choices: The numbers of the choices for which `tabulated_constraints` exists.
        untabulated_constraints: Where there are such choices, the numbers of the constraints that no table rates.
        max_consecutive_failures: How many vectors in a row may fail to evaluate before the search gives up.
        local_search_work: A rough measure of the work in one local search, from the problem's size alone.
    """

    lower: Array
    upper: Array
    start: Array | None = None
    is_start_near_optimum = False
    is_size: Mask
    is_integer: Mask | None = None
    equalities = 0
    is_relative = False
    has_gradients = False
    is_vectorized = False
    choices: Sequence[DiscreteChoice] = ()
    rules: "ChoiceRules | None" = None
    is_relaxable = False
    tabulated_choices: Sequence[int] = ()
    untabulated_constraints: Index = np.zeros(0, dtype=np.intp)
    max_consecutive_failures = tuning.MAX_CONSECUTIVE_FAILURES
    local_search_work = 0

    @abstractmethod
    def evaluate(self, x: Array) -> Point:
        """The objective and all constraints at `x`, or `Point.failed`."""

    def evaluate_many(self, vectors: Array, /) -> tuple[Array, Array]:
        """The objectives (vectors,) and the constraint values (vectors, constraints), none of them an equality."""
        raise NotImplementedError

    def gradients(self, point: Point, constraints: Index, /) -> Gradients:
        """The gradients of the objective, and of the constraints with these indices."""
        raise NotImplementedError

    @property
    def is_large(self) -> bool:
        """Whether it needs the local searches for large problems, as SLSQP or integer programs would be too slow."""
        return self.is_relative and self.has_gradients and len(self.lower) > tuning.LARGE_ABOVE_VARIABLES

    @cached_property
    def differences(self) -> Differences:
        """How to take the derivatives that the problem does not have."""
        return Differences()

    @property
    def has_shape(self) -> bool:
        """Whether it is a structure with variables other than sizes."""
        return self.is_relative and not self.is_size.all()

    @property
    def constraint_groups(self) -> Index | None:
        """(constraints,) A label for each. Those with one label rise and fall together, so a few can stand for all."""
        return None

    @property
    def is_monomial(self) -> Mask | None:
        """(constraints,) Whether its utilization is a product of powers of sizes, as a slenderness is."""
        return None

    def describe(self, x: Array) -> str:
        """The values that matter most in this vector, in a few words, to show while a search runs."""
        return ""

    def scale(self, x: Array) -> Array:
        """(variables,) What a change in each is large or small against: a size's own value, or else the range."""
        return np.where(self.is_size, x, self.upper - self.lower)

    def reciprocal_exponents(self, point: Point) -> Array:
        """(variables,) For each size, 1 if the constraints are linear in its reciprocal, down to 0 if in the size."""
        return np.ones(len(point.x))

    def tabulated_constraints(
        self, point: Point, choice: int, options: Index, required: Index | None = None, /
    ) -> tuple[Index, Array]:
        """A choice's direct effect, which gradients leave out: each profile's code ratios under the present forces.

        Returns the rising indices of the choice's governing constraints, with any of its own that are in `required`,
        and their values (options, constraints).
        """
        raise NotImplementedError

    def objective_changes(self, x: Array, variables: Index, options: Array, gradient: Array) -> Array:
        """(options,) The change in the objective if these variables took each row of `options`, with no evaluation."""
        changes: Array = (options - x[variables]) @ gradient[variables]
        return changes
