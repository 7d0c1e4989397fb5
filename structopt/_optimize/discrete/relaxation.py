"""The continuous relaxation of a problem with discrete choices. Its optimum gives the first discrete design."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize import tuning
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.ratio_envelope import MIN_RATIO, interpolate_ratios, upper_hull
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


class _Detail(NamedTuple):
    """What the gradients need of an evaluation. Each array has an entry for each constraint."""

    analyzed: Point  # in the original problem
    factors: Array  # the interpolated utilization over the analysed one
    by_area: Array  # the derivative by the area of its own choice, under the present forces
    choice: Index  # that choice


class ContinuousRelaxation(Problem):
    """A vector holds the first variable of each choice, now continuous, and then the continuous variables."""

    has_gradients = True

    def __init__(self, evaluator: Evaluator, problem: DiscreteProblem) -> None:
        """The work is counted by the discrete problem's `evaluator`."""
        original = problem.original
        self._evaluator = evaluator
        self._problem = problem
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
                log_first, log_value = np.log(choice.table[:, [0, column]]).T
                corners = upper_hull(log_first, log_value)
                variable = int(choice.variables[column])
                self._dependents.append(_DependentVariable(number, variable, log_first[corners], log_value[corners]))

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

    def relaxed_vector(self, discrete_x: Array) -> Array:
        """This problem's variables for a vector of the discrete one."""
        relaxed: Array = self._problem.original_vector(discrete_x)[self._independent]
        return relaxed

    def record(self, optimum: Point) -> None:
        """Give the optimum's objective to the result, unless it rests on code ratios that no section has."""
        if optimum.is_feasible and not self._original.tabulated_choices:
            self._evaluator.relaxed = optimum.objective

    def rounded(self, optimum: Point, fallback: Point) -> Point:
        """The design with the nearest options, or `fallback` if that cannot be evaluated."""
        if optimum.is_failed:
            return fallback
        rounded = self._evaluator.evaluate(self._problem.nearest_vector(self.original_vector(optimum.x)))
        return fallback if rounded.is_failed else rounded

    def evaluate(self, x: Array) -> Point:
        # It counts as an analysis, but is no real design, so it must never become the discrete problem's best.
        self._evaluator.count_analyses(1)
        point = self._original.evaluate(self.original_vector(x))
        self._evaluator.notify_observer()
        if point.is_failed:
            return point.with_x(x)
        return self._with_interpolated_ratios(point, x)

    def _with_interpolated_ratios(self, point: Point, x: Array) -> Point:
        """The analysis checks the nearest profiles. Put in their place the ratios that the areas would have."""
        original = self._original
        values = point.constraint_values.copy()
        factors = np.ones(len(values))
        by_area = np.zeros(len(values))
        choice_of = np.zeros(len(values), dtype=np.intp)
        required = np.flatnonzero(values < 1 - tuning.RELAXATION_RATED_ABOVE_UTILIZATION)
        for choice in original.tabulated_choices:
            areas = original.choices[choice].table[:, 0]
            own, of_options = original.tabulated_constraints(point, choice, np.arange(len(areas)), required)
            ratios, exponents = interpolate_ratios(areas, 1 - of_options, x[choice])
            factors[own] = ratios / np.maximum(1 - values[own], MIN_RATIO)
            values[own] = 1 - ratios
            by_area[own] = -ratios * exponents / x[choice]
            choice_of[own] = choice
        return Point(x, point.objective, values, _Detail(point, factors, by_area, choice_of))

    def gradients(self, point: Point, constraints: Index) -> Gradients:
        self._evaluator.gradient_count += 1
        detail: _Detail = point.detail
        gradients = self._original.gradients(detail.analyzed, constraints)
        # The chain rule, for the objective and the constraints at once.
        by_original = np.vstack([gradients.objective, gradients.constraints])
        by_relaxed = by_original[:, self._independent]
        for dependent in self._dependents:
            derivative = dependent.derivative(point.x[dependent.choice])
            by_relaxed[:, dependent.choice] += derivative * by_original[:, dependent.variable]
        of_constraints = by_relaxed[1:] * detail.factors[constraints, None]
        of_constraints[np.arange(len(constraints)), detail.choice[constraints]] += detail.by_area[constraints]
        return Gradients(objective=by_relaxed[0], constraints=of_constraints)
