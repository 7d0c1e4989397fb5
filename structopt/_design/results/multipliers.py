"""What each limit costs, from the Lagrange multipliers at the final design.

At an optimum the gradient of the objective is a sum of the gradients of the active constraints and bounds, with
multipliers that are not negative (the Karush-Kuhn-Tucker conditions). They are fitted by non-negative least squares.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog, nnls

from structopt._arrays import Array, Index, Mask
from structopt._design.problem import SizingProblem
from structopt._design.results.bounds import ON_BOUND
from structopt._optimize.problem import Point
from structopt._optimize.tuning import MAX_SLSQP_VARIABLES


class _Tolerances(NamedTuple):
    active: float  # a constraint is active below this value
    residual: float  # the fraction of the objective's gradient that the multipliers may leave unexplained


_AFTER_SLSQP = _Tolerances(active=1e-5, residual=5e-3)
# A sequence of linear programs stops a little short of the optimum.
_AFTER_LINEAR_PROGRAMS = _Tolerances(active=5e-4, residual=3e-2)
# Active constraints × variables. A larger fit would take longer than it is worth.
_MAX_ENTRIES = 5_000_000
# A relative gradient, and a multiplier, below these are rounding.
_NO_GRADIENT = 1e-6
_NO_MULTIPLIER = 1e-9


def objective_per_percent(problem: SizingProblem, point: Point, limit_of: Index) -> Sequence[float | None]:
    """For each limit, the change in the objective if it were 1% looser. None if the design is not a smooth optimum.

    `limit_of` is the limit of each constraint that comes from one.
    """
    x = point.x
    limit_count = len(problem.setup.context.model.limits)
    free_of_cost = [0.0] * limit_count
    unknown = [None] * limit_count
    tolerances = _AFTER_SLSQP if len(x) <= MAX_SLSQP_VARIABLES else _AFTER_LINEAR_PROGRAMS
    active = np.flatnonzero(point.constraint_values < tolerances.active)
    if not len(x) or not point.objective:
        return free_of_cost
    if problem.choices or not point.is_feasible or len(active) * len(x) > _MAX_ENTRIES:
        return unknown

    objective_gradient, normals = _scaled_gradients(problem, point, active)
    if not normals.size:
        return free_of_cost if np.abs(objective_gradient).max() < _NO_GRADIENT else unknown
    try:
        multipliers, residual = nnls(normals, objective_gradient, maxiter=30 * normals.shape[1])
    except RuntimeError:
        return unknown
    if residual > tolerances.residual * np.linalg.norm(objective_gradient) + _NO_GRADIENT:
        return unknown

    # The limits' constraints come first among the normals, then the problem's safeguards, and then the bounds.
    from_limits = active[active < len(limit_of)]
    limit_of_normal = np.full(normals.shape[1], -1)
    limit_of_normal[: len(from_limits)] = limit_of[from_limits]
    is_unique = np.linalg.matrix_rank(normals, tol=1e-7) == normals.shape[1]
    changes = []
    for limit in range(limit_count):
        is_own = limit_of_normal == limit
        total = float(multipliers[is_own].sum())
        if total and not is_unique:
            total = _least_total(normals, multipliers, is_own)
        changes.append(-0.01 * point.objective * total if total > _NO_MULTIPLIER else 0.0)
    return changes


def _scaled_gradients(problem: SizingProblem, point: Point, active: Index) -> tuple[Array, Array]:
    """The relative gradient of the objective; and (variables, normals), those of the active constraints and bounds."""
    x = point.x
    scale = problem.scale(x)
    gradients = problem.gradients(point, active)
    unit_vectors = np.eye(len(x))
    on_lower = np.abs(x - problem.lower) <= ON_BOUND * scale
    on_upper = np.abs(x - problem.upper) <= ON_BOUND * scale
    normals = np.vstack([gradients.constraints * scale, unit_vectors[on_lower], -unit_vectors[on_upper]]).T
    return gradients.objective * scale / point.objective, normals


def _least_total(normals: Array, multipliers: Array, is_own: Mask) -> float:
    """The least sum of one limit's multipliers among all the fits that are as good.

    Where limits overlap, loosening one saves only what the others cannot take over.
    """
    answer = linprog(is_own * 1.0, A_eq=normals, b_eq=normals @ multipliers)
    return float(answer.fun if answer.success else multipliers[is_own].sum())
