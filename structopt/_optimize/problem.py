"""What the engine sees of a problem."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._wording import TOLERANCE as TOLERANCE

_MANY_VARIABLES = 50


class Point:
    """An evaluated vector. Its margins must be zero or more, and the first `equalities` of them zero."""

    __slots__ = ("constraint_values", "detail", "objective", "violation", "x")

    def __init__(self, x: Array, objective: float, margins: Array, detail: Any = None, equalities: int = 0) -> None:
        """`detail` is the problem's own, for finding gradients here."""
        self.x, self.objective, self.constraint_values, self.detail = x, objective, margins, detail
        self.violation = -min(float(margins[margins.argmin()]), 0.0) if len(margins) else 0.0
        if equalities:
            self.violation = max(self.violation, float(margins[:equalities].max()))
        if not math.isfinite(objective + self.violation):
            self.objective = self.violation = math.inf

    @classmethod
    def failed(cls, x: Array, rows: int) -> Self:
        """A vector that could not be evaluated. It ranks below all others."""
        return cls(x, math.inf, np.full(rows, -math.inf))

    def seen_at(self, x: Array) -> Self:
        """The same point, in the variables of another view of its problem."""
        same = copy(self)
        same.x = x
        return same

    def without_detail(self) -> Self:
        """For keeping: the detail may hold a large factorisation."""
        kept = copy(self)
        kept.detail = None
        return kept

    @property
    def is_failed(self) -> bool:
        return self.objective == math.inf

    @property
    def is_feasible(self) -> bool:
        return self.violation <= TOLERANCE

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better. A feasible point pays for the tolerance that it uses, so none wins by using more."""
        if self.is_feasible:
            return 0.0, self.objective + 10 * self.violation * abs(self.objective)
        return self.violation, self.objective


@dataclass(frozen=True)
class Gradients:
    objective: Array  # (variables,)
    constraints: Array  # (rows, variables)


@dataclass(frozen=True)
class DiscreteChoice:
    """These variables must together equal one row of the table. Its rows rise by the first of them."""

    variables: Index
    table: Array  # (options, variables)


class Problem(ABC):
    lower: Array
    upper: Array
    start: Array | None = None
    # Positive variables that act by their ratios, as sizes do.
    is_size: Mask
    # Whether each margin is 1 - demand/capacity.
    is_relative = False
    has_gradients = False
    # Whether `evaluate_many` exists, and costs about as much as one `evaluate`.
    is_vectorized = False
    equalities = 0
    choices: Sequence[DiscreteChoice] = ()
    # Whether it can be evaluated between the options of its choices, with exact gradients.
    is_relaxable = False
    # The choices whose options also act on some margins directly, in a way that the gradients leave out.
    tabulated_choices: Sequence[int] = ()
    # The variables that take whole numbers alone. Only a `DiscreteProblem` has any.
    is_whole: Mask | None = None
    # How many vectors in a row may fail to evaluate before the search gives up.
    max_consecutive_failures = 20_000
    # A rough measure of the work in one local search, from the problem's size alone.
    local_search_work = 0

    @property
    def is_large(self) -> bool:
        """Whether it needs the local searches that scale, since SLSQP and integer programs would be too slow."""
        return self.is_relative and self.has_gradients and len(self.lower) > _MANY_VARIABLES

    @property
    def constraint_groups(self) -> Index | None:
        """A label for each margin. Margins with one label rise and fall together, so a few can stand for all."""
        return None

    def scale(self, x: Array) -> Array:
        """What a change in each variable is large or small against."""
        return np.where(self.is_size, x, self.upper - self.lower)

    def reciprocal_exponents(self, point: Point) -> Array:
        """For each size: 1 if margins vary as its reciprocal, down to 0 if they vary in step with it."""
        return np.ones(len(point.x))

    def tabulated_constraints(
        self, point: Point, choice: int, options: Index, rows: Index | None = None
    ) -> tuple[Index, Array]:
        """The telling ones of those rows, and any of `rows`; and their margins (options, rows) by that effect alone."""
        raise NotImplementedError

    def objective_changes(self, x: Array, variables: Index, options: Array, gradient: Array) -> Array:
        """What giving these variables each row of `options` would do, without an evaluation."""
        changes: Array = (options - x[variables]) @ gradient[variables]
        return changes

    @abstractmethod
    def evaluate(self, x: Array) -> Point: ...

    def evaluate_many(self, vectors: Array) -> tuple[Array, Array]:
        """The objectives (vectors,) and the margins (vectors, rows), none of them an equality."""
        raise NotImplementedError

    def gradients(self, point: Point, rows: Index) -> Gradients:
        """Of the objective and of these margins."""
        raise NotImplementedError
