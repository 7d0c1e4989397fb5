"""Sequential quadratic programming in whole steps, with a Hessian that is rescaled at each one.

A size's curvature is close to its share of the objective, which may change a hundredfold on the way down. SLSQP keeps
the scaling of its start, and pays for that in line searches. Here BFGS learns only what the present shares leave out.
There is no line search, so nothing makes these steps converge, and SLSQP always goes on from them.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import boxcox, inv_boxcox

from structopt._arrays import Array, Index
from structopt._optimize.continuous import tuning
from structopt._optimize.continuous.active_set import select_active_set
from structopt._optimize.continuous.quadratic_program import (
    QuadraticStep,
    damped_bfgs_update,
    solve_quadratic_program,
)
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point, Problem
from structopt._optimize.ranking import better_of
from structopt._optimize.scaling import LogLinearization, VariableScaling, curvature_weights

# A size that only rounding keeps off a bound is put on it.
_BOUND_TOLERANCE = 1e-10
# Keeps the logarithms finite when nothing is loaded.
_MIN_UTILIZATION = 1e-9


class _LastStep(NamedTuple):
    """What BFGS needs of the step before, in the scaled variables of the point that it led to."""

    step: Array
    lagrangian_gradient: Array  # where the step began


def suits_scaled_sqp(problem: Problem) -> bool:
    """Whether all variables are sizes, and all constraints are utilizations with exact gradients."""
    return problem.is_relative and problem.has_gradients and not problem.equalities and bool(problem.is_size.all())


def scaled_sqp(evaluator: Evaluator, start: Point, size_power: float) -> Point:
    """The point where the steps converge or, if they do not, the best point met."""
    problem = evaluator.problem
    max_ratios = np.exp([-tuning.SCALED_SQP_MOVE_LIMIT, tuning.SCALED_SQP_MOVE_LIMIT])
    max_decrease, max_increase = boxcox(max_ratios, size_power)
    point = start
    best = start
    hessian = np.eye(len(start.x))
    multipliers = np.zeros(len(start.constraint_values))
    aim_inside = 0.0
    last_step: _LastStep | None = None
    for _ in range(tuning.SCALED_SQP_MAX_STEPS):
        min_utilization = _min_utilization(point)
        active = _active_set(problem, point, min_utilization, multipliers)
        scaling = VariableScaling(problem, point.x, size_power, bound_tolerance=_BOUND_TOLERANCE)
        gradients = evaluator.gradients(point, active)
        linear = LogLinearization.at(point, active, gradients, scaling, log_above=min_utilization)
        linear = linear._replace(slack=linear.slack - aim_inside)
        weights = curvature_weights(linear.cost)
        if last_step is not None:
            gradient_change = linear.cost + multipliers[active] @ linear.matrix - last_step.lagrangian_gradient
            hessian = damped_bfgs_update(hessian, last_step.step * weights, gradient_change / weights)

        lower = np.maximum(scaling.lower, max_decrease)
        upper = np.minimum(scaling.upper, max_increase)
        solution = solve_quadratic_program(hessian, weights, linear, lower, upper)
        if solution is None:
            break
        step = solution.step
        if point.is_feasible and abs(linear.cost @ step) < tuning.SCALED_SQP_CONVERGED_GAIN:
            return point
        if not solution.meets_constraints and np.abs(step).max() < tuning.SCALED_SQP_STUCK_STEP:
            break

        point, step = _evaluate_with_backtracking(evaluator, scaling, step)
        if point.is_failed:
            break
        solution = solution._replace(step=step)
        best = better_of(best, point)
        aim_inside = 0.0 if point.is_feasible else min(tuning.SCALED_SQP_AIM_INSIDE, float(step @ step))
        multipliers = np.zeros(len(multipliers))
        multipliers[active] = solution.multipliers
        last_step = _rescaled_to_its_end(solution, linear, size_power)
    return best


def _evaluate_with_backtracking(evaluator: Evaluator, scaling: VariableScaling, step: Array) -> tuple[Point, Array]:
    """The end of a step, and the step. It is halved while its end cannot be evaluated, as past a buckling load."""
    point = evaluator.evaluate(scaling.unscaled(step))
    for _ in range(tuning.SCALED_SQP_MAX_HALVINGS):
        if not point.is_failed:
            break
        step = step / 2
        point = evaluator.evaluate(scaling.unscaled(step))
    return point, step


def _min_utilization(point: Point) -> float:
    """The utilization below which a constraint is unlikely to bind in the next step."""
    if point.violation:
        return tuning.SCALED_SQP_MIN_UTILIZATION_SHARE
    worst_utilization = 1 - float(point.constraint_values.min(initial=1))
    return tuning.SCALED_SQP_MIN_UTILIZATION_SHARE * max(worst_utilization, _MIN_UTILIZATION)


def _active_set(problem: Problem, point: Point, min_utilization: float, multipliers: Array) -> Index:
    """The most critical constraints, and those that held the last step back, which BFGS needs again."""
    is_active = multipliers != 0
    is_active[select_active_set(problem, point.constraint_values, tuning.SCALED_SQP_ACTIVE_SET, min_utilization)] = True
    active: Index = is_active.nonzero()[0]
    return active


def _rescaled_to_its_end(solution: QuadraticStep, linear: LogLinearization, size_power: float) -> _LastStep:
    """Each point is the origin of its own scaled variables, whose unit is (new size/old size)^p of the old unit."""
    unit_ratio = inv_boxcox(solution.step, size_power) ** size_power
    lagrangian_gradient = linear.cost + solution.multipliers @ linear.matrix
    return _LastStep(solution.step / unit_ratio, lagrangian_gradient * unit_ratio)
