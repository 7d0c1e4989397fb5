"""The continuous relaxation of a problem with discrete choices. Its optimum gives the first discrete design."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Gradients, Point, Problem


@dataclass(frozen=True)
class _DependentVariable:
    """A later variable of a choice, such as a profile's inertia, as a function of the first, such as its area.

    The function is the upper convex hull of the options, in logarithms: the best that the list offers for that area.
    """

    choice: int  # also the index of the choice's first variable in the relaxation
    variable: int  # in the original problem
    log_first: Array  # (corners of the hull,)
    log_value: Array  # (corners of the hull,)

    def value(self, first: float) -> float:
        return float(np.exp(np.interp(np.log(first), self.log_first, self.log_value)))

    def derivative(self, first: float) -> float:
        """The derivative of `value` by the first variable."""
        right = int(np.clip(np.searchsorted(self.log_first, np.log(first)), 1, len(self.log_first) - 1))
        run = self.log_first[right] - self.log_first[right - 1]
        rise = self.log_value[right] - self.log_value[right - 1]
        exponent = rise / (run or 1)
        return float(exponent * self.value(first) / first)


class ContinuousRelaxation(Problem):
    """A vector holds the first variable of each choice, now continuous, and then the continuous variables."""

    has_gradients = True

    def __init__(self, evaluator: Evaluator, problem: DiscreteProblem) -> None:
        """The work is counted by the discrete problem's `evaluator`."""
        original = problem.original
        self._evaluator = evaluator
        self._original = original
        first_variables = [choice.variables[0] for choice in original.choices]
        self._independent = np.append(first_variables, problem.continuous)
        self.lower = original.lower[self._independent]
        self.upper = original.upper[self._independent]
        self.is_size = original.is_size[self._independent]
        self.start = None if original.start is None else original.start[self._independent]
        self.is_relative = original.is_relative
        self.max_consecutive_failures = original.max_consecutive_failures

        self._dependents = []
        for number, choice in enumerate(original.choices):
            for column in range(1, len(choice.variables)):
                log_first, log_value = _upper_hull(np.log(choice.table[:, [0, column]])).T
                self._dependents.append(_DependentVariable(number, int(choice.variables[column]), log_first, log_value))

    @property
    def constraint_groups(self) -> Index | None:
        return self._original.constraint_groups

    def original_vector(self, x: Array) -> Array:
        """The original problem's variables for this vector."""
        original_x = np.empty(len(self._original.lower))
        original_x[self._independent] = x
        for dependent in self._dependents:
            original_x[dependent.variable] = dependent.value(x[dependent.choice])
        return original_x

    def evaluate(self, x: Array) -> Point:
        # It counts as an analysis, but is no real design, so it must never become the discrete problem's best.
        self._evaluator.count_analyses(1)
        point = self._original.evaluate(self.original_vector(x))
        self._evaluator.notify_observer()
        return point.with_x(x)

    def gradients(self, point: Point, constraints: Index) -> Gradients:
        self._evaluator.gradient_count += 1
        gradients = self._original.gradients(point.with_x(self.original_vector(point.x)), constraints)
        # The chain rule, for the objective and the constraints at once.
        by_original = np.vstack([gradients.objective, gradients.constraints])
        by_relaxed = by_original[:, self._independent]
        for dependent in self._dependents:
            derivative = dependent.derivative(point.x[dependent.choice])
            by_relaxed[:, dependent.choice] += derivative * by_original[:, dependent.variable]
        return Gradients(objective=by_relaxed[0], constraints=by_relaxed[1:])


def _upper_hull(points: Array) -> Array:
    """The corners of the least concave curve on or above these (n, 2) points, by Andrew's monotone chain."""
    highest: dict[float, float] = {}
    for x, y in points.tolist():
        highest[x] = max(y, highest.get(x, y))
    hull: list[tuple[float, float]] = []
    for x, y in sorted(highest.items()):
        while len(hull) > 1:
            left_x, left_y = hull[-2]
            middle_x, middle_y = hull[-1]
            middle_is_above_chord = (middle_y - left_y) * (x - left_x) > (y - left_y) * (middle_x - left_x)
            if middle_is_above_chord:
                break
            hull.pop()
        hull.append((x, y))
    return np.array(hull)
