"""One run of SciPy's SLSQP, on scaled variables and an active set of scaled constraints."""

import math
import warnings
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

from structopt._arrays import Array
from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._optimize.continuous import tuning
from structopt._optimize.continuous.active_set import ActiveSetSlots
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Gradients, Point
from structopt._optimize.scaling import (
    ObjectiveScaling,
    VariableScaling,
    curvature_weights,
    log_constraints,
    unit_gradient_factors,
)

# SciPy's `status` for a run that reached its limit on iterations.
_ITERATION_LIMIT_STATUS = 9
# A scaled variable is taken to be on a bound, or on a move limit, if rounding alone keeps it this far off.
_BOUND_TOLERANCE = 1e-13
_MOVE_LIMIT_TOLERANCE = 1e-9


class Goal(Enum):
    """What a run minimises."""

    OBJECTIVE = "the objective"
    # With one more variable t, it minimises t subject to g + t ≥ 0. There must be no equalities.
    WORST_VIOLATION = "the worst violation"
    # The inequalities, with their allowance, are still imposed.
    SQUARED_VIOLATIONS = "the sum of the squared violations"


class RunStatus(Enum):
    CONVERGED = "it passed SLSQP's own test, which says nothing of feasibility"
    UNFINISHED = "it was still under way at its limit on iterations or on moves"
    FAILED = "it gave up or stalled"


class _Stalled(Exception):
    """Ends a run from inside one of the functions that SLSQP calls."""


class _ScaledConstraints(NamedTuple):
    values: Array  # (slots,)
    derivatives: Array  # (slots,) of each by its unscaled value


class SlsqpRun:
    """The functions that SLSQP calls, which share one evaluation at each vector `y` of scaled variables.

    Attributes:
        last: The last point evaluated, which after `solve` is where SLSQP ended.
        best: The best point met, judged with the allowance.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        start: Point,
        size_power: float,
        goal: Goal = Goal.OBJECTIVE,
        allowance: Array | float = 0.0,
    ) -> None:
        """`allowance` is how far each constraint may be violated."""
        problem = evaluator.problem
        self.last = start
        self.best = start
        self._evaluator = evaluator
        self._goal = goal
        self._is_relative = problem.is_relative
        self._equality_count = problem.equalities
        self._variable_count = len(start.x)
        self._allowance = np.broadcast_to(allowance, start.constraint_values.shape)
        self._has_allowance = bool(np.any(allowance))
        self._active = ActiveSetSlots(problem, start.constraint_values + allowance, tuning.SLSQP_ACTIVE_SET)

        gradients = evaluator.gradients(start, self._active.constraints)
        objective_shares = np.abs(gradients.objective * start.x / (abs(start.objective) or 1))
        size_weights = curvature_weights(np.minimum(objective_shares, tuning.SLSQP_MAX_OBJECTIVE_SHARE))
        self._scaling = VariableScaling(
            problem, start.x, size_power, bound_tolerance=_BOUND_TOLERANCE, size_weights=size_weights
        )
        gradients = self._by_scaled_variables(gradients, start)
        self._objective_scaling = ObjectiveScaling(problem, start.objective, gradients.objective)
        # To ask for more accuracy than the functions have would only end in a failed line search.
        noisy_objective = start.objective + problem.differences.objective_noise
        noise = self._objective_scaling.value(noisy_objective) - self._objective_scaling.value(start.objective)
        self._accuracy = max(tuning.SLSQP_ACCURACY, noise)
        self._constraint_factors = None if self._is_relative else unit_gradient_factors(gradients.constraints)

        # What is known at `self.last`. The start is at y = 0.
        self._last_y = np.zeros(self._variable_count).tobytes()
        self._last_gradients: Gradients | None = gradients
        self._last_constraints: dict[bool, _ScaledConstraints] = {}
        self._line_search_length = 0

    def with_allowance(self, point: Point) -> Point:
        """The point as it stands when each constraint is given its allowance."""
        if not self._has_allowance or point.is_failed:
            return point
        values = point.constraint_values + self._allowance
        return Point(point.x, point.objective, values, equalities=self._equality_count)

    def solve(self, move_limit: float = math.inf, box: float = math.inf) -> RunStatus:
        """`move_limit` is the factor by which a size may change, and `box` the most that any scaled variable may."""
        lower, upper = self._scaling.bounds_within(move_limit)
        lower = np.maximum(lower, -box)
        upper = np.minimum(upper, box)
        try:
            result = self._minimize(lower, upper)
        except _Stalled:
            return RunStatus.FAILED
        if result.status == _ITERATION_LIMIT_STATUS:
            return RunStatus.UNFINISHED
        if not result.success:
            return RunStatus.FAILED
        y = result.x[: self._variable_count]
        on_lower_move_limit = (y < lower + _MOVE_LIMIT_TOLERANCE) & (lower > self._scaling.lower)
        on_upper_move_limit = (y > upper - _MOVE_LIMIT_TOLERANCE) & (upper < self._scaling.upper)
        if on_lower_move_limit.any() or on_upper_move_limit.any():
            return RunStatus.UNFINISHED
        return RunStatus.CONVERGED

    def _minimize(self, lower: Array, upper: Array) -> Any:
        """Call SciPy, and return its result."""
        start = np.zeros(self._variable_count)
        if self._goal is Goal.WORST_VIOLATION:
            worst_violation = np.abs(self._signed_violations()).max(initial=0)
            start = np.append(start, worst_violation)
            lower = np.append(lower, -tuning.RESTORATION_AIM_INSIDE)
            upper = np.append(upper, np.inf)
        kinds = []
        if self._equality_count and self._goal is Goal.OBJECTIVE:
            kinds.append("eq")
        if len(self._active.constraints) > self._equality_count:
            kinds.append("ineq")
        constraints = [
            {"type": kind, "fun": self._constraints, "jac": self._constraint_gradients, "args": (kind,)}
            for kind in kinds
        ]
        extra_iterations = self._variable_count // tuning.SLSQP_VARIABLES_PER_EXTRA_ITERATION
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            return minimize(
                self._objective,
                start,
                jac=self._objective_gradient,
                bounds=Bounds(lower, upper),
                constraints=constraints,
                method="SLSQP",
                options={"ftol": self._accuracy, "maxiter": tuning.SLSQP_BASE_ITERATIONS + extra_iterations},
            )

    # The four functions that SLSQP calls.

    def _objective(self, y: Array) -> float:
        point = self._point_at(y)
        if point.is_failed:
            return tuning.SLSQP_FAILED_OBJECTIVE * max(self._objective_scaling.weight, 1)
        if self._goal is Goal.WORST_VIOLATION:
            return float(y[-1])
        if self._goal is Goal.SQUARED_VIOLATIONS:
            return float((self._signed_violations() ** 2).sum())
        return self._objective_scaling.value(point.objective)

    def _objective_gradient(self, y: Array) -> Array:
        gradients = self._gradients_at(y)
        if self._goal is Goal.WORST_VIOLATION:
            return np.append(np.zeros(self._variable_count), 1.0)
        if self._goal is Goal.SQUARED_VIOLATIONS:
            derivatives = self._scaled_constraints(with_allowance=False).derivatives
            return _checked(-2 * (self._signed_violations() * derivatives) @ gradients.constraints)
        return _checked(self._objective_scaling.gradient(self.last.objective, gradients.objective))

    def _constraints(self, y: Array, kind: str) -> Array:
        slots = self._slots_of(kind)
        if self._point_at(y).is_failed:
            return np.zeros(len(self._active.constraints[slots]))
        values = self._scaled_constraints(with_allowance=True).values[slots]
        if self._goal is Goal.WORST_VIOLATION:
            return np.asarray(values + y[-1])
        if kind == "ineq" and self._constraint_factors is not None:
            # SLSQP accepts a violation of its accuracy, which on a steep constraint is more than the tolerance.
            tolerated = tuning.SLSQP_SHARE_OF_TOLERANCE * FEASIBILITY_TOLERANCE * self._constraint_factors[slots]
            return np.asarray(values - np.maximum(self._accuracy - tolerated, 0))
        return values

    def _constraint_gradients(self, y: Array, kind: str) -> Array:
        gradients = self._gradients_at(y)
        derivatives = self._scaled_constraints(with_allowance=True).derivatives
        jacobian = (gradients.constraints * derivatives[:, None])[self._slots_of(kind)]
        if self._goal is Goal.WORST_VIOLATION:
            jacobian = np.column_stack([jacobian, np.ones(len(jacobian))])
        return _checked(jacobian)

    # What they share.

    def _slots_of(self, kind: str) -> slice:
        """The slots of the equalities ("eq") or of the inequalities ("ineq")."""
        return slice(self._equality_count) if kind == "eq" else slice(self._equality_count, None)

    def _point_at(self, y: Array) -> Point:
        """Evaluate the design at `y`, unless it is the last one."""
        variables = y[: self._variable_count]
        if variables.tobytes() == self._last_y:
            return self.last
        self._line_search_length += 1
        if self._line_search_length > tuning.SLSQP_MAX_LINE_SEARCH or not np.isfinite(y).all():
            raise _Stalled
        point = self._evaluator.evaluate(self._scaling.unscaled(variables))
        self.last = point
        self._last_y = variables.tobytes()
        self._last_gradients = None
        self._last_constraints = {}
        if not point.is_failed:
            allowed = self.with_allowance(point)
            self._active.update(allowed.constraint_values)
            if allowed.rank < self.with_allowance(self.best).rank:
                self.best = point
        return point

    def _gradients_at(self, y: Array) -> Gradients:
        """The gradients of the unscaled objective and active constraints, by the scaled variables."""
        point = self._point_at(y)
        if point.is_failed:
            raise _Stalled
        if self._last_gradients is None:
            gradients = self._evaluator.gradients(point, self._active.constraints)
            self._last_gradients = self._by_scaled_variables(gradients, point)
            # SLSQP asks for gradients only where it has ended a line search.
            self._line_search_length = 0
        return self._last_gradients

    def _by_scaled_variables(self, gradients: Gradients, point: Point) -> Gradients:
        dx_dy = self._scaling.derivative(point.x)
        return Gradients(gradients.objective * dx_dy, gradients.constraints * dx_dy)

    def _scaled_constraints(self, with_allowance: bool) -> _ScaledConstraints:
        """The active constraints of the last point, as SLSQP sees them."""
        if with_allowance not in self._last_constraints:
            active = self._active.constraints
            allowance = self._allowance[active] if with_allowance and self._has_allowance else 0.0
            self._last_constraints[with_allowance] = self._scale(self.last.constraint_values[active], allowance)
        return self._last_constraints[with_allowance]

    def _scale(self, values: Array, allowance: Array | float) -> _ScaledConstraints:
        if self._constraint_factors is not None:
            return _ScaledConstraints((values + allowance) * self._constraint_factors, self._constraint_factors)
        allowed_utilization = 1 + allowance
        utilization = (1 - values) / allowed_utilization
        logarithms, divisors = log_constraints(utilization, tuning.SLSQP_LOG_ABOVE_UTILIZATION)
        return _ScaledConstraints(logarithms, 1 / allowed_utilization / divisors)

    def _signed_violations(self) -> Array:
        """(slots,) The scaled violations at the last point, with no allowance. Only an equality's can be negative."""
        values = self._scaled_constraints(with_allowance=False).values
        is_equality = np.arange(len(values)) < self._equality_count
        return np.where(is_equality, -values, np.maximum(-values, 0))


def _checked(gradients: Array) -> Array:
    """The gradients in a form that SLSQP can take. If they are not finite, the run ends."""
    if not np.isfinite(gradients).all():
        raise _Stalled
    return np.ascontiguousarray(gradients)  # SciPy 1.17 misreads a strided array
