"""The local search for many variables: a sequence of linear programs, in the logarithms of sizes and utilizations."""

import numpy as np

from structopt._arrays import Array
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.interior import best_step
from structopt._optimize.problem import Point
from structopt._optimize.screen import most_pressing

_MOST_STEPS = 150
# Move limits, in the logarithm of a size: at first, at most, and the factors for one that turns back or keeps on.
_FIRST_MOVE, _LONGEST_MOVE = 0.7, 1.0
_SHRINK, _GROW = 0.5, 1.4
# It ends once three steps have together gained less than this share.
_SETTLED = 1e-4
_LOG_ABOVE = 0.05
# A little of the curvature that the mass has in these coordinates keeps a step off far corners.
_CURVATURE = 0.3
_PENALTY = 3.0


def sequential_lp(evaluator: Evaluator, start: Point) -> Point:
    """The best point that it meets."""
    point = _on_boundary(evaluator, start)
    best = min(start, point, key=lambda one: one.rank).without_detail()
    move = np.full(len(start.x), _FIRST_MOVE)
    previous, merits = np.zeros(len(move)), []
    for _ in range(_MOST_STEPS):
        model = _Linear(evaluator, point)
        if not model.is_finite:
            break
        # The steps run just outside the limits. A lifted point is worth its analysis near the end, or for a big gain.
        to_beat = best.objective * (1 if point.violation < 0.003 else 0.9) if best.is_feasible else np.inf
        if (lifted := model.lifted()) is not None and model.objective_at(lifted) < to_beat:
            best = min(best, evaluator.evaluate(model.vector(lifted)).without_detail(), key=lambda one: one.rank)
        merits.append(np.log(abs(point.objective) + 1e-300) + point.violation)
        if (
            len(merits) > 3
            and np.ptp(merits[-4:]) < _SETTLED
            and (best.is_feasible or point.violation > 1e-4 or move.max() < 1e-6)
        ):
            break
        step = model.step(move)
        while (trial := evaluator.evaluate(model.vector(step))).is_failed or trial.violation > max(
            1.0, 2 * point.violation
        ):
            move, step = move / 2, step / 2
            if move.max() < 1e-6:
                return best
        turned = step * previous < 0
        move = np.where(
            turned, _SHRINK * move, np.where(np.abs(step) > 0.9 * move, np.minimum(_GROW * move, _LONGEST_MOVE), move)
        )
        previous, point = step, trial
        best = min(best, point.without_detail(), key=lambda one: one.rank)
    return best


def _on_boundary(evaluator: Evaluator, point: Point) -> Point:
    """Scale all sizes of a design that is far from its limits, as if utilizations fell with their square or less."""
    problem = evaluator.problem
    for _ in range(3):
        worst = 1 - point.constraint_values.min(initial=1)
        if not 0 < worst < 0.6:
            break
        x = np.where(problem.is_size, np.maximum(point.x * worst**0.5, problem.lower), point.x)
        scaled = evaluator.evaluate(x)
        if not (scaled.objective < point.objective and scaled.violation < 0.3):
            break
        point = scaled
    return point


class _Linear:
    """The problem about one point. A step in a variable that is not a size is measured against half its range."""

    def __init__(self, evaluator: Evaluator, point: Point) -> None:
        self._problem = problem = evaluator.problem
        self._point, x = point, point.x
        self._unit = np.where(problem.is_size, x, (problem.upper - problem.lower) / 2)
        rows = most_pressing(problem.constraint_groups, point.constraint_values, 3 * len(x) + 20)
        slopes = evaluator.gradients(point, rows)
        utilization = 1 - point.constraint_values[rows]
        upper = np.maximum(utilization, _LOG_ABOVE)
        self._room = (upper - utilization) / _LOG_ABOVE - np.log(upper)
        self._matrix = slopes.constraints * -self._unit / upper[:, None]
        self._cost = slopes.objective * self._unit / (abs(point.objective) or 1)
        self._lower, self._upper = (
            np.where(problem.is_size, np.log(np.abs(bound / x)), (bound - x) / self._unit)
            for bound in (problem.lower, problem.upper)
        )
        self.is_finite = bool(np.isfinite(self._matrix).all() and np.isfinite(self._cost).all())

    def vector(self, step: Array) -> Array:
        problem, x = self._problem, self._point.x
        moved = np.where(problem.is_size, x * np.exp(step), x + step * self._unit)
        near = 1e-7
        return np.where(
            step <= self._lower + near, problem.lower, np.where(step >= self._upper - near, problem.upper, moved)
        )

    def objective_at(self, step: Array) -> float:
        return float(self._point.objective + abs(self._point.objective) * self._cost @ step)

    def step(self, move: Array) -> Array:
        lower, upper = np.maximum(self._lower, -move), np.minimum(self._upper, move)
        # Only the rows that some step could break.
        kept = np.maximum(self._matrix * lower, self._matrix * upper).sum(axis=1) > self._room
        curvature = _CURVATURE * np.abs(self._cost)
        gap = min(3e-3 * float(np.abs(self._cost) @ (upper - lower)) + 1e-9, 0.03 * max(self._point.violation, 1e-4))
        return best_step(self._cost, curvature, self._matrix[kept], self._room[kept], lower, upper, _PENALTY, gap)

    def lifted(self) -> Array | None:
        """The step that grows all sizes alike until the margins are met, if there is one."""
        grows = self._problem.is_size & (self._upper > 1e-3)
        rate, short = self._matrix @ grows, self._room < 0
        if self._point.is_feasible or (rate[short] > -0.05).any():
            return None
        growth = float((self._room[short] / rate[short]).max())
        return np.minimum(grows * growth * (1.02 + growth), self._upper)
