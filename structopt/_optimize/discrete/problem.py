"""A problem with discrete choices as the methods see it, and the continuous problem left when those are fixed."""

from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize import tuning
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Gradients, Point, Problem


class DiscreteProblem(Problem):
    """A vector holds the number of each choice's option, and then the continuous variables. Each is a real design.

    Attributes:
        original: The problem that has the choices.
        choice_count: How many of the first variables are option numbers.
        continuous: The indices, in the original vector, of the variables that are in no choice.
    """

    def __init__(self, original: Problem) -> None:
        self.original = original
        self.choice_count = len(original.choices)
        discrete = np.concatenate([choice.variables for choice in original.choices])
        self.continuous: Index = np.setdiff1d(np.arange(len(original.lower)), discrete)
        last_options = [len(choice.table) - 1.0 for choice in original.choices]
        self.lower = np.append(np.zeros(self.choice_count), original.lower[self.continuous])
        self.upper = np.append(last_options, original.upper[self.continuous])
        self.is_size = np.append(np.zeros(self.choice_count, dtype=bool), original.is_size[self.continuous])
        self.is_integer = np.arange(len(self.lower)) < self.choice_count
        self.start = None if original.start is None else self.nearest_vector(original.start)
        self.has_gradients = original.has_gradients
        self.is_relative = original.is_relative
        self.differences = original.differences
        self.max_consecutive_failures = original.max_consecutive_failures

    @property
    def constraint_groups(self) -> Index | None:
        return self.original.constraint_groups

    @property
    def is_large(self) -> bool:
        """Annealing cannot keep to rules between the choices."""
        return self.has_many_choices and self.original.rules is None

    @property
    def has_many_choices(self) -> bool:
        return self.original.is_relaxable and self.choice_count > tuning.LARGE_ABOVE_CHOICES

    @property
    def has_shape(self) -> bool:
        return self.original.has_shape

    @cached_property
    def has_only_rated_sizes(self) -> bool:
        """Whether every choice of sizes is one of profiles under a code limit."""
        original = self.original
        size_choices = sum(original.is_size[choice.variables[0]] for choice in original.choices)
        return bool(len(original.tabulated_choices) == size_choices)

    @property
    def is_predicted(self) -> bool:
        """Whether a step predicts the effect of every variable at once, from gradients."""
        return self.original.is_relaxable and not len(self.continuous)

    def option_count(self, choice: int) -> int:
        return len(self.original.choices[choice].table)

    def original_vector(self, x: Array) -> Array:
        """The original problem's variables for this vector."""
        original_x = np.empty(len(self.original.lower))
        original_x[self.continuous] = x[self.choice_count :]
        options = x[: self.choice_count].tolist()
        for choice, option in zip(self.original.choices, options, strict=True):
            original_x[choice.variables] = choice.table[round(option)]
        return original_x

    def nearest_vector(self, original_x: Array) -> Array:
        """The vector whose options are nearest to these values of the original variables. Sizes compare by ratio."""
        options = []
        for choice in self.original.choices:
            wanted = original_x[choice.variables]
            is_size = self.original.is_size[choice.variables].all()
            differences = np.log(choice.table / wanted) if is_size else choice.table - wanted
            options.append(np.abs(differences).sum(axis=1).argmin())
        return np.append(options, original_x[self.continuous])

    def describe(self, x: Array) -> str:
        return self.original.describe(self.original_vector(x))

    def evaluate(self, x: Array) -> Point:
        point = self.original.evaluate(self.original_vector(x))
        # A problem made of a user's functions learns its number of equalities by being evaluated.
        self.equalities = self.original.equalities
        return self.with_rules(point.with_x(x))

    def with_rules(self, point: Point) -> Point:
        """A rule between the choices counts in the violation, though it is no constraint. This changes `point`."""
        if self.original.rules is not None:
            point.violation = max(point.violation, self.original.rules.violation(point.x))
        return point

    def gradients(self, point: Point, constraints: Index) -> Gradients:
        """The gradients by the original problem's variables, since an option number has none."""
        return self.original.gradients(point.with_x(self.original_vector(point.x)), constraints)


def as_searched(problem: Problem) -> Problem:
    """The problem in the variables that the methods work on."""
    return DiscreteProblem(problem) if problem.choices else problem


class FixedDiscreteSubproblem(Problem):
    """The continuous variables of a `DiscreteProblem`, with every choice fixed.

    Its points are real designs, so each is evaluated by the discrete problem's evaluator, and may become its best.
    """

    def __init__(self, evaluator: Evaluator, problem: DiscreteProblem, options: Array) -> None:
        """`options` is (choices,)."""
        self._evaluator = evaluator
        self._problem = problem
        self._options = options
        self.lower = problem.lower[problem.choice_count :]
        self.upper = problem.upper[problem.choice_count :]
        self.is_size = problem.is_size[problem.choice_count :]
        self.has_gradients = problem.has_gradients
        self.is_relative = problem.is_relative
        self.equalities = problem.equalities
        self.differences = problem.differences

    @property
    def constraint_groups(self) -> Index | None:
        return self._problem.constraint_groups

    def from_discrete(self, point: Point) -> Point:
        """A point of the discrete problem, in this one's variables."""
        return point.with_x(point.x[self._problem.choice_count :])

    def to_discrete(self, point: Point) -> Point:
        """A point of this problem, in the discrete one's variables."""
        return point.with_x(np.append(self._options, point.x))

    def evaluate(self, x: Array) -> Point:
        return self._evaluator.evaluate(np.append(self._options, x)).with_x(x)

    def gradients(self, point: Point, constraints: Index) -> Gradients:
        gradients = self._evaluator.gradients(self.to_discrete(point), constraints)
        continuous = self._problem.continuous
        return Gradients(gradients.objective[continuous], gradients.constraints[:, continuous])
