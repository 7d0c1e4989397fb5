"""The effect of moving one choice or variable, predicted from the gradients at one design."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point


class Prediction:
    """Its methods take some `variables` of the original problem, and `values` (options, variables) for them.

    Attributes:
        gradients: Of the objective and of the constraints in hand, by the original problem's variables.
    """

    def __init__(self, evaluator: Evaluator, problem: DiscreteProblem, point: Point, constraints: Index) -> None:
        self._original = problem.original
        self._x = problem.original_vector(point.x)
        self.gradients = evaluator.gradients(point, constraints)
        self._reciprocal_exponents = self._original.reciprocal_exponents(point.with_x(self._x))
        # Both are (variables, constraints). A utilization falls as size^-exponent.
        self._derivatives = np.ascontiguousarray(self.gradients.constraints.T)
        utilization = 1 - point.constraint_values[constraints]
        has_exponent = utilization > tuning.POWER_LAW_ABOVE_UTILIZATION
        self._exponents = self._derivatives * self._x[:, None] / np.where(has_exponent, utilization, np.inf)

    def objective_changes(self, variables: Index, values: Array) -> Array:
        """(options,)"""
        return self._original.objective_changes(self._x, variables, values, self.gradients.objective)

    def effective_changes(self, variables: Index, values: Array) -> Array:
        """(options, variables): what the gradients multiply, in all but the power laws of `constraint_changes`."""
        present = self._x[variables]
        if not self._original.is_size[variables].all():
            linear: Array = values - present
            return linear
        effective: Array = present * self._reciprocal_growth(variables, values / present - 1)
        return effective

    def _reciprocal_growth(self, variables: Index, growth: Array) -> Array:
        reciprocal: Array = growth / (1 + self._reciprocal_exponents[variables] * growth)
        return reciprocal

    def monomial_changes(self, variables: Index, values: Array, places: Index, utilization: Array) -> Array:
        """(options, places) for those of the constraints that are products of powers of the sizes."""
        present = self._x[variables]
        exponents = self._derivatives[variables][:, places] * present[:, None] / utilization
        changes: Array = utilization * (1 - np.exp(-np.log(values / present) @ exponents))
        return changes

    def constraint_changes(self, variables: Index, values: Array, places: Index | slice = slice(None)) -> Array:
        """(options, constraints), or for those in these places, without a profile's direct effect on its code ratios.

        A member that draws more load as it grows helps less and less: a growth g acts like g/(1 + r g), where r is its
        reciprocal exponent. A utilization that falls as size^-p with p > 1, as in bending, makes it (1 - (1 + g)^-p)/p.
        """
        present = self._x[variables]
        derivatives = self._derivatives[variables][:, places]
        if not self._original.is_size[variables].all():
            linear_changes: Array = (values - present) @ derivatives
            return linear_changes
        growth = values / present - 1
        reciprocal_growth = self._reciprocal_growth(variables, growth)
        changes: Array = (present * reciprocal_growth) @ derivatives

        exponents = self._exponents[variables][:, places]
        is_power_law = exponents > tuning.POWER_LAW_ABOVE_EXPONENT
        for place in np.flatnonzero(is_power_law.any(axis=1)):
            steep = np.flatnonzero(is_power_law[place])
            exponent = np.minimum(exponents[place, steep], tuning.MAX_POWER_LAW_EXPONENT)
            power_law_growth = (1 - (1 + growth[:, [place]]) ** -exponent) / exponent
            correction = power_law_growth - reciprocal_growth[:, [place]]
            changes[:, steep] += correction * present[place] * derivatives[place, steep]
        return changes
