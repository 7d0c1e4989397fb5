"""Sequential linear programming with move limits, the local search for many variables.

Each step is linear in the logarithms of the sizes, the objective and the utilizations.
"""

import numpy as np

from structopt._arrays import Array
from structopt._optimize.continuous import tuning
from structopt._optimize.continuous.active_set import select_active_set
from structopt._optimize.continuous.interior_point import solve_penalized_program
from structopt._optimize.evaluator import Evaluator, TimeCheck
from structopt._optimize.problem import Point
from structopt._optimize.ranking import better_of
from structopt._optimize.scaling import LogLinearization, VariableScaling

# An interior-point method ends slightly inside its bounds. A variable that is this near to one is put on it.
_BOUND_TOLERANCE = 1e-7
# Keep a logarithm finite, and a duality gap above zero.
_TINY_OBJECTIVE = 1e-300
_MIN_GAP = 1e-9


def sequential_lp(evaluator: Evaluator, start: Point) -> Point:
    """The best point that the steps meet."""
    point = _scale_down(evaluator, start)
    best = better_of(start, point).without_detail()
    move_limits = np.where(evaluator.problem.is_size, tuning.SLP_FIRST_MOVE_LIMIT, tuning.SLP_FIRST_SHAPE_MOVE_LIMIT)
    previous_step = np.zeros(len(start.x))
    merits = []
    for _ in range(tuning.SLP_MAX_STEPS):
        subproblem = _LinearSubproblem(evaluator, point, tuning.SLP_LOG_ABOVE_UTILIZATION)
        if not subproblem.is_finite:
            break
        best = _try_scaling_up(evaluator, subproblem, point, best)

        merits.append(np.log(abs(point.objective) + _TINY_OBJECTIVE) + point.violation)
        may_yet_pass = not best.is_feasible and point.violation <= tuning.SLP_NEARLY_FEASIBLE
        can_move = move_limits.max() >= tuning.SLP_MIN_MOVE_LIMIT
        if _has_settled(merits) and not (may_yet_pass and can_move):
            break

        taken = _take_step(evaluator, subproblem, point, move_limits, tuning.SLP_REJECT_ABOVE_VIOLATION)
        if taken is None:
            break
        point, step, move_limits = taken
        move_limits = _adapted_move_limits(move_limits, step, previous_step)
        previous_step = step
        best = better_of(best, point.without_detail())
    return best


def explore_shapes(evaluator: Evaluator, start: Point, stride: float = 1.0) -> Point:
    """A rough optimum of a problem with shape variables, in a bounded number of steps. It may fail slightly.

    The best shapes lie along a narrow valley, and each move across it overloads some slender member. Move limits that
    shrink at every such turn would leave the search crawling. Here they have a floor, which sinks only near the end.
    `stride` scales the limits and their floors.
    """
    is_size = evaluator.problem.is_size
    point = _scale_down(evaluator, start)
    best = point
    move_limits = stride * np.where(is_size, tuning.SLP_FIRST_MOVE_LIMIT, tuning.EXPLORING_FIRST_SHAPE_MOVE_LIMIT)
    floors = stride * np.where(is_size, tuning.EXPLORING_SIZE_FLOOR, tuning.EXPLORING_SHAPE_FLOOR)
    previous_step = np.zeros(len(start.x))
    for steps_left in range(tuning.EXPLORING_STEPS, -tuning.EXPLORING_EXTRA_STEPS, -1):
        if steps_left <= 0 and point.violation < tuning.EXPLORING_END_VIOLATION:
            break
        subproblem = _LinearSubproblem(evaluator, point, tuning.EXPLORING_LOG_ABOVE_UTILIZATION)
        if not subproblem.is_finite:
            break
        taken = _take_step(evaluator, subproblem, point, move_limits, tuning.EXPLORING_REJECT_ABOVE_VIOLATION)
        if taken is None:
            break
        point, step, move_limits = taken
        floor_share = min(steps_left / tuning.EXPLORING_SINKING_STEPS, 1)
        move_limits = np.maximum(_adapted_move_limits(move_limits, step, previous_step), floor_share * floors)
        previous_step = step
        best = min(best, point, key=penalized_merit)
    return best


def penalized_merit(point: Point) -> float:
    """The objective of a rough optimum, with the price that the steps put on its violation."""
    return float(point.objective * (1 + point.violation) ** tuning.SLP_VIOLATION_PENALTY)


class _LinearSubproblem:
    """The problem linearized at one point. A step is in the scaled variables, which are logarithms for the sizes."""

    def __init__(self, evaluator: Evaluator, point: Point, log_above: float) -> None:
        problem = evaluator.problem
        self._point = point
        self._is_size = problem.is_size
        self._scaling = VariableScaling(
            problem, point.x, size_power=0, bound_tolerance=_BOUND_TOLERANCE, units_per_range=tuning.SLP_UNITS_PER_RANGE
        )
        active = select_active_set(problem, point.constraint_values, tuning.SLP_ACTIVE_SET)
        gradients = evaluator.gradients(point, active)
        self._linear = LogLinearization.at(point, active, gradients, self._scaling, log_above)
        self.is_finite = bool(np.isfinite(self._linear.matrix).all() and np.isfinite(self._linear.cost).all())

    def vector_after(self, step: Array) -> Array:
        return self._scaling.unscaled(step)

    def predicted_objective(self, step: Array) -> float:
        objective = self._point.objective
        return float(objective + abs(objective) * self._linear.cost @ step)

    def solve(self, move_limits: Array, check_time: TimeCheck) -> Array:
        """The best step within the move limits. It may violate the linearized constraints, at a price."""
        cost, matrix, slack = self._linear
        lower = np.maximum(self._scaling.lower, -move_limits)
        upper = np.minimum(self._scaling.upper, move_limits)
        max_rise = np.maximum(matrix * lower, matrix * upper).sum(axis=1)
        can_bind = max_rise > slack
        objective_range = float(np.abs(cost) @ (upper - lower))
        gap = min(
            tuning.SLP_GAP_SHARE_OF_RANGE * objective_range + _MIN_GAP,
            tuning.SLP_GAP_SHARE_OF_VIOLATION * max(self._point.violation, tuning.SLP_NEARLY_FEASIBLE),
        )
        return solve_penalized_program(
            cost=cost,
            curvature=tuning.SLP_CURVATURE_SHARE * np.abs(cost),
            matrix=matrix[can_bind],
            limit=slack[can_bind],
            lower=lower,
            upper=upper,
            penalty=tuning.SLP_VIOLATION_PENALTY,
            gap=gap,
            check_time=check_time,
        )

    def scale_up_step(self) -> Array | None:
        """The step that grows all sizes by one factor until the constraints are met, if it is needed and possible."""
        if self._point.is_feasible:
            return None
        can_grow = self._is_size & (self._scaling.upper > tuning.SLP_SCALE_UP_MIN_HEADROOM)
        is_violated = self._linear.slack < 0
        # How each violated log(utilization) changes with the growth. It is negative where growth helps.
        rates = (self._linear.matrix @ can_grow)[is_violated]
        if (rates > -tuning.SLP_SCALE_UP_MIN_RELIEF).any():
            return None
        growth = float((self._linear.slack[is_violated] / rates).max())
        step = can_grow * growth * (tuning.SLP_SCALE_UP_OVERSHOOT + growth)
        return np.minimum(step, self._scaling.upper)


def _scale_down(evaluator: Evaluator, point: Point) -> Point:
    """Shrink all sizes of a design that is far inside its limits by one factor."""
    problem = evaluator.problem
    for _ in range(tuning.SLP_MAX_SCALE_DOWNS):
        worst_utilization = 1 - point.constraint_values.min(initial=1)
        if not 0 < worst_utilization < tuning.SLP_SCALE_DOWN_BELOW_UTILIZATION:
            break
        sizes = np.maximum(point.x * worst_utilization**tuning.SLP_SCALE_DOWN_EXPONENT, problem.lower)
        scaled = evaluator.evaluate(np.where(problem.is_size, sizes, point.x))
        if scaled.objective >= point.objective or scaled.violation >= tuning.SLP_SCALE_DOWN_MAX_VIOLATION:
            break
        point = scaled
    return point


def _try_scaling_up(evaluator: Evaluator, subproblem: _LinearSubproblem, point: Point, best: Point) -> Point:
    """The steps run just outside the limits. Analyse `point` scaled up to meet them, if that promises to beat `best`.

    Returns the best point after that.
    """
    step = subproblem.scale_up_step()
    if step is None:
        return best
    if not best.is_feasible:
        to_beat = np.inf
    elif point.violation < tuning.SLP_SCALE_UP_BELOW_VIOLATION:
        to_beat = best.objective
    else:
        to_beat = best.objective * tuning.SLP_SCALE_UP_OBJECTIVE_SHARE
    if subproblem.predicted_objective(step) < to_beat:
        return better_of(best, evaluator.evaluate(subproblem.vector_after(step)).without_detail())
    return best


def _has_settled(merits: list[float]) -> bool:
    """Whether the last few steps have hardly changed the merit, which is log(objective) + violation."""
    recent = merits[-(tuning.SLP_SETTLED_STEPS + 1) :]
    return len(recent) > tuning.SLP_SETTLED_STEPS and bool(np.ptp(recent) < tuning.SLP_SETTLED_MERIT)


def _take_step(
    evaluator: Evaluator, subproblem: _LinearSubproblem, point: Point, move_limits: Array, max_violation: float
) -> tuple[Point, Array, Array] | None:
    """The next point, the step to it and the move limits. A step is halved while it goes too far for its linearization.

    None if no step is short enough.
    """
    max_violation = max(max_violation, tuning.SLP_REJECT_ABOVE_GROWTH * point.violation)
    step = subproblem.solve(move_limits, evaluator.check_time)
    while True:
        trial = evaluator.evaluate(subproblem.vector_after(step))
        if not trial.is_failed and trial.violation <= max_violation:
            return trial, step, move_limits
        move_limits = move_limits / 2
        step = step / 2
        if move_limits.max() < tuning.SLP_MIN_MOVE_LIMIT:
            return None


def _adapted_move_limits(move_limits: Array, step: Array, previous_step: Array) -> Array:
    """Narrower for each variable that turned back, and wider for each that went on as far as it could."""
    has_turned = step * previous_step < 0
    was_held = np.abs(step) > tuning.SLP_MOVE_LIMIT_USED_SHARE * move_limits
    narrower = tuning.SLP_MOVE_LIMIT_SHRINK * move_limits
    wider = np.minimum(tuning.SLP_MOVE_LIMIT_GROWTH * move_limits, tuning.SLP_MAX_MOVE_LIMIT)
    return np.select([has_turned, was_held], [narrower, wider], default=move_limits)
