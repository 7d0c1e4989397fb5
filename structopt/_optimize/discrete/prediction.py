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

    def constraint_changes(self, variables: Index, values: Array) -> Array:
        """(options, constraints), without the direct effect of a profile on its own code ratios.

        A member that draws more load as it grows helps less and less: a growth g acts like g/(1 + r g), where r is its
        reciprocal exponent. A utilization that falls as size^-p with p > 1, as in bending, makes it (1 - (1 + g)^-p)/p.
        """
        present = self._x[variables]
        derivatives = self._derivatives[variables]
        if not self._original.is_size[variables].all():
            linear_changes: Array = (values - present) @ derivatives
            return linear_changes
        growth = values / present - 1
        reciprocal_growth = growth / (1 + self._reciprocal_exponents[variables] * growth)
        changes: Array = (present * reciprocal_growth) @ derivatives

        exponents = self._exponents[variables]
        is_power_law = exponents > tuning.POWER_LAW_ABOVE_EXPONENT
        for place in np.flatnonzero(is_power_law.any(axis=1)):
            steep = np.flatnonzero(is_power_law[place])
            exponent = np.minimum(exponents[place, steep], tuning.MAX_POWER_LAW_EXPONENT)
            power_law_growth = (1 - (1 + growth[:, [place]]) ** -exponent) / exponent
            correction = power_law_growth - reciprocal_growth[:, [place]]
            changes[:, steep] += correction * present[place] * derivatives[place, steep]
        return changes
