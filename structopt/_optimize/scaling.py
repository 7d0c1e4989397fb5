"""The scaling of variables, constraints and objective, for all the continuous local searches.

A stress or a displacement falls as a power of the sizes, while the mass rises with them. So the logarithm of a
utilization is nearly linear in the logarithms of the sizes, and is free of units.

SQP starts from a unit Hessian, and is quickest where that is nearly true. In the square roots of the sizes, each
weighted by the root of its share of the objective, the Hessian of mass and 1/size is a multiple of the unit matrix.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.special import boxcox, inv_boxcox

from structopt._arrays import Array, Index
from structopt._optimize import tuning
from structopt._optimize.finite_differences import magnitudes
from structopt._optimize.problem import Gradients, Point, Problem

# Stand for infinity where that would give NaN.
_HUGE_GRADIENT = 1e300
_HUGE_OBJECTIVE = 1e308


class VariableScaling:
    """Scaled variables y, which are zero at `origin`.

    A size has y = weight × ((x/origin)^p - 1)/p. That is the Box-Cox transform, and is log(x/origin) for p = 0.
    Any other variable has y = units_per_range × (x - origin)/span, where the span is usually its range.

    Attributes:
        lower: (variables,) The problem's lower bounds, scaled.
        upper: (variables,) Its upper bounds, scaled.
    """

    def __init__(
        self,
        problem: Problem,
        origin: Array,
        size_power: float,
        *,
        bound_tolerance: float,
        size_weights: Array | float = 1.0,
        units_per_range: float = 1.0,
    ) -> None:
        """A scaled variable that is within `bound_tolerance` of a bound is taken to be on it."""
        self._problem = problem
        self._origin = origin
        self._power = size_power
        self._is_size = problem.is_size
        # The usual case gets shorter formulas, since they run at every step.
        self._has_only_sizes = bool(self._is_size.all())
        self._weights = size_weights
        self._reference = origin
        if not self._has_only_sizes:
            span = scaling_spans(problem, origin)
            self._weights = np.where(self._is_size, size_weights, units_per_range / span)
            self._reference = np.where(self._is_size, origin, 1)
        self.lower = self.scaled(problem.lower)
        self.upper = self.scaled(problem.upper)
        self._on_lower_up_to = self.lower + bound_tolerance
        self._on_upper_from = self.upper - bound_tolerance

    def scaled(self, x: Array) -> Array:
        """y for this x."""
        unweighted = boxcox(self._size_ratios(x), self._power)
        if not self._has_only_sizes:
            unweighted = np.where(self._is_size, unweighted, x - self._origin)
        y: Array = self._weights * unweighted
        return y

    def unscaled(self, y: Array) -> Array:
        """x for this y. Solvers step slightly outside their bounds or stop slightly short; both land on the bound."""
        unweighted = np.minimum(np.maximum(y, self.lower), self.upper) / self._weights
        if self._has_only_sizes:
            x: Array = self._origin * inv_boxcox(unweighted, self._power)
        else:
            sizes = self._origin * inv_boxcox(unweighted * self._is_size, self._power)
            x = np.where(self._is_size, sizes, self._origin + unweighted)
        problem = self._problem
        np.copyto(x, problem.upper, where=(y >= self._on_upper_from) | (x > problem.upper))
        np.copyto(x, problem.lower, where=(y <= self._on_lower_up_to) | (x < problem.lower))
        return x

    def derivative(self, x: Array) -> Array:
        """(variables,) dx/dy at this x."""
        derivative: Array = self._reference * self._size_ratios(x) ** (1 - self._power) / self._weights
        return derivative

    def derivative_at_origin(self) -> Array:
        """(variables,) dx/dy at y = 0."""
        return self._reference / self._weights

    def bounds_within(self, move_limit: float) -> tuple[Array, Array]:
        """The scaled lower and upper bounds, narrowed so that no size changes by more than this factor."""
        if move_limit == math.inf:
            return self.lower, self.upper
        problem = self._problem
        lower = np.where(self._is_size, np.maximum(problem.lower, self._origin / move_limit), problem.lower)
        upper = np.where(self._is_size, np.minimum(problem.upper, self._origin * move_limit), problem.upper)
        return self.scaled(lower), self.scaled(upper)

    def _size_ratios(self, x: Array) -> Array:
        """x/origin for the sizes, and 1 for the other variables."""
        ratios: Array = x / self._reference
        return ratios if self._has_only_sizes else np.where(self._is_size, ratios, 1)


def scaling_spans(problem: Problem, x: Array) -> Array:
    """Each variable's range. A user's bounds may only stand for infinity, so there it is held near the value's size."""
    spans = np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1)
    if problem.is_relative:
        return spans
    return np.minimum(spans, problem.differences.max_span * magnitudes(x, problem.lower, problem.lower + spans))


def curvature_weights(objective_shares: Array) -> Array:
    """The weights of the sizes that bring the Hessian near to the unit matrix.

    A share is the relative change in the objective for a relative change in the size. A little is added to each, so
    that no weight is zero.
    """
    weights: Array = np.sqrt(np.abs(objective_shares) + tuning.MIN_OBJECTIVE_SHARE / len(objective_shares))
    return weights


def log_constraints(utilization: Array, log_above: float) -> tuple[Array, Array]:
    """The constraints as -log(utilization), which is zero or more where they are met.

    A utilization may be zero or negative, so below `log_above` the logarithm is continued by its tangent.
    Returns the values, and the divisors that turn the gradients of 1 - utilization into theirs.
    """
    divisors = np.maximum(utilization, log_above)
    values = (divisors - utilization) / log_above - np.log(divisors)
    return values, divisors


class LogLinearization(NamedTuple):
    """The problem near a point, in a step y of the scaled variables: minimise cost·y, with matrix·y ≤ slack."""

    cost: Array  # (variables,) the gradient of log(objective)
    matrix: Array  # (constraints, variables) the gradients of log(utilization)
    slack: Array  # (constraints,) -log(utilization), which is negative where a constraint is violated

    @classmethod
    def at(
        cls, point: Point, constraints: Index, gradients: Gradients, scaling: VariableScaling, log_above: float
    ) -> Self:
        """`gradients` are those of these constraints, and `scaling` has its origin at the point.

        A constraint's value is 1 - utilization.
        """
        dx_dy = scaling.derivative_at_origin()
        slack, divisors = log_constraints(1 - point.constraint_values[constraints], log_above)
        cost = gradients.objective * dx_dy / (abs(point.objective) or 1)
        matrix = gradients.constraints * -dx_dy / divisors[:, None]
        return cls(cost, matrix, slack)


class ObjectiveScaling:
    """The objective as weight × asinh(f/unit).

    That compresses one which spans orders of magnitude, of either sign. Well above its unit it is a logarithm.
    """

    def __init__(self, problem: Problem, objective: float, gradient: Array) -> None:
        """From the objective at the start, and its gradient by the scaled variables."""
        if problem.is_relative:
            # A positive objective such as mass: a unit far below it makes this a logarithm, so changes count by ratio.
            self._unit = tuning.RELATIVE_OBJECTIVE_UNIT * abs(objective) or 1.0
            self.weight = 1.0
            return
        gradient_norm = float(_norms(gradient))
        # Any other objective may pass through zero. Its unit is 1, or its own size if that is smaller.
        self._unit = min(1.0, max(abs(objective), gradient_norm)) or 1.0
        # The weight gives the first gradient a length of 1.
        steepness = gradient_norm / math.hypot(objective, self._unit)
        self.weight = 1 / float(np.clip(steepness, tuning.MIN_OBJECTIVE_STEEPNESS, tuning.MAX_OBJECTIVE_STEEPNESS))

    def value(self, objective: float) -> float:
        in_units = max(min(objective / self._unit, _HUGE_OBJECTIVE), -_HUGE_OBJECTIVE)
        return self.weight * math.asinh(in_units)

    def gradient(self, objective: float, gradient: Array) -> Array:
        """The gradient of `value`, from that of the objective."""
        return gradient / math.hypot(objective, self._unit) * self.weight


def unit_gradient_factors(constraint_gradients: Array) -> Array:
    """(constraints,) Factors that give each gradient a length of 1, for constraints that are not utilizations."""
    factors: Array = 1 / np.clip(_norms(constraint_gradients), tuning.MIN_CONSTRAINT_STEEPNESS, None)
    return factors


def _norms(vectors: Array) -> Array:
    """Euclidean lengths along the last axis, without overflow."""
    finite = np.nan_to_num(vectors, posinf=_HUGE_GRADIENT, neginf=-_HUGE_GRADIENT)
    norms: Array = np.hypot.reduce(finite, axis=-1, initial=0)
    return norms
