"""The first part of a local search among sizes: whole steps of SQP, with a Hessian that follows the sizes.

A size's curvature is close to its share of the objective, which may change a hundredfold on the way down. SLSQP keeps
the scales of its start, and pays for that in line searches. Here BFGS learns only what the present shares leave out.
Nothing makes these steps converge, so SLSQP always goes on from them.
"""

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import nnls
from scipy.special import boxcox, inv_boxcox

from structopt._arrays import Array, Index
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point, Problem
from structopt._optimize.screen import most_pressing

_MOST_STEPS = 30
# In the logarithm of a size.
_LONGEST_MOVE = 1.5
# Rows below this share of the worst utilization, or of 1, are left out of a step.
_IDLE = 0.3
# From outside the limits, steps aim this far inside, and less as they shorten, so that a feasible design comes early.
_INSIDE = 3e-5
_SETTLED = 1e-10


def suits(problem: Problem) -> bool:
    return problem.is_relative and problem.has_gradients and not problem.equalities and bool(problem.is_size.all())


def approach(evaluator: Evaluator, start: Point, power: float) -> Point:
    """Where the steps settle or, if they do not, the best point met. Sizes are raised to `power`."""
    problem, count = evaluator.problem, len(start.x)
    point = best = start
    bounds, moves = np.array([problem.upper, problem.lower]), boxcox(np.exp([_LONGEST_MOVE, -_LONGEST_MOVE]), power)
    hessian, prices, inside = np.eye(count), np.zeros(len(start.constraint_values)), 0.0
    before: tuple[Array, Array] | None = None
    for _ in range(_MOST_STEPS):
        x = point.x
        rows, floor = _pressing(problem, point, prices)
        slopes, utilization = evaluator.gradients(point, rows), 1 - point.constraint_values[rows]
        # In the logarithms of the objective and of the utilizations, which run on as straight lines below the floor.
        level = np.maximum(utilization, floor)
        cost, matrix = slopes.objective * (x / (point.objective or 1)), slopes.constraints * -x / level[:, None]
        room = (1 - inside) - utilization / level - np.log(level)
        scale = np.sqrt(np.abs(cost) + 0.01 / count)
        if before is not None:
            hessian = _updated(hessian, before[0] * scale, (cost + prices[rows] @ matrix - before[1]) / scale)
        upper, lower = np.minimum(np.maximum(boxcox(bounds / x, power), moves[1]), moves[0])
        if (found := _quadratic_step(hessian, scale, cost, matrix, room, lower, upper)) is None:
            break
        step, own, is_whole = found
        if abs(cost @ step) < _SETTLED and point.is_feasible:
            return point
        growth = inv_boxcox(step, power)
        if not is_whole and np.abs(step).max() < 1e-3:
            break
        point = evaluator.evaluate(_within(x * growth, problem))
        if point.is_failed:
            break
        if point.rank < best.rank:
            best = point
        inside = 0.0 if point.is_feasible else min(_INSIDE, float(step @ step))
        prices, stretch = np.zeros(len(prices)), growth**power
        prices[rows] = own
        before = step / stretch, (cost + own @ matrix) * stretch
    return best


def _pressing(problem: Problem, point: Point, prices: Array) -> tuple[Index, float]:
    """The rows for a step, which include those that held the last one back; and the floor of their utilizations."""
    floor = _IDLE * (1 if point.violation else max(1 - float(point.constraint_values.min(initial=1)), 1e-9))
    is_wanted = point.constraint_values < 1 - floor
    if (
        np.count_nonzero(is_wanted) > (slots := 3 * len(point.x) + 20)
        and (constraint_groups := problem.constraint_groups) is not None
    ):
        near = is_wanted.nonzero()[0]
        is_wanted[near] = False
        is_wanted[near[most_pressing(constraint_groups[near], point.constraint_values[near], slots)]] = True
    return np.logical_or(is_wanted, prices).nonzero()[0], floor


def _within(x: Array, problem: Problem) -> Array:
    """On a bound where only rounding would keep it off."""
    np.copyto(x, problem.lower, where=x < (1 + 1e-10) * problem.lower)
    np.copyto(x, problem.upper, where=x > (1 - 1e-10) * problem.upper)
    return x


def _updated(hessian: Array, step: Array, change: Array) -> Array:
    """BFGS, with Powell's damping."""
    expected = hessian @ step
    along, found = step @ expected, step @ change
    if found < 0.2 * along:
        share = 0.8 * along / (along - found)
        change, found = expected + share * (change - expected), 0.2 * along
    updated: Array = hessian + change[:, None] * (change / found) - expected[:, None] * (expected / along)
    return updated


def _quadratic_step(
    hessian: Array, scale: Array, cost: Array, matrix: Array, room: Array, lower: Array, upper: Array
) -> tuple[Array, Array, bool] | None:
    """The step, the multipliers of the rows, and whether it meets them all. If it cannot, it mends a part.

    In coordinates where the Hessian is the unit matrix this is a problem of least distance, whose dual is one of
    non-negative least squares (Lawson and Hanson).
    """
    factor, failed = lapack.dpotrf(hessian, lower=1)
    if failed:
        return None
    basis = lapack.dtrtri(factor, lower=1, overwrite_c=1)[0] / scale
    count, rows = len(cost), len(room)
    dual, target = np.empty((count + 1, rows + 2 * count)), np.zeros(count + 1)
    normals, downhill, target[-1] = dual[:-1], basis @ cost, -1
    np.concatenate([basis @ matrix.T, basis, -basis], axis=1, out=normals)
    for share in (1, 0.5, 0.2, 0):
        dual[-1] = np.concatenate([room if share == 1 else np.maximum(room, share * room), upper, -lower])
        dual[-1] += downhill @ normals
        try:
            weights, distance = nnls(dual, target)
        except (ValueError, RuntimeError):  # not finite, or out of iterations
            return None
        if distance > 0.01:
            weights /= distance**2
            step = -(downhill + normals @ weights) @ basis
            return np.minimum(np.maximum(step, lower), upper), weights[:rows], share == 1
    return None
