"""What each limit costs, from the Lagrange multipliers at the final design."""

import numpy as np
from scipy.optimize import linprog, nnls

from structopt._arrays import Array, Index
from structopt._design.problem import SizingProblem
from structopt._optimize.problem import Point
from structopt._optimize.tuning import MAX_SLSQP_VARIABLES

# The margin below which a row is active, and the share of the objective's gradient that the multipliers may leave
# unexplained: after SLSQP, and after linear programs, which stop short of the optimum.
_EXACT, _NEAR = (1e-5, 5e-3), (5e-4, 3e-2)
_MOST_ENTRIES = 5_000_000


def objective_per_percent(problem: SizingProblem, point: Point, limit_of_row: Index, count: int) -> list[float | None]:
    """For each limit, the change in the objective if it were 1% looser. None if the design is not an optimum."""
    x = point.x
    active, stationary = _EXACT if len(x) <= MAX_SLSQP_VARIABLES else _NEAR
    rows = np.flatnonzero(point.constraint_values < active)
    if not len(x) or not point.objective:
        return [0.0] * count
    if problem.choices or not point.is_feasible or len(rows) * len(x) > _MOST_ENTRIES:
        return [None] * count
    scale = problem.scale(x)
    slopes = problem.gradients(point, rows)
    wanted = slopes.objective * scale / point.objective
    at_lower, at_upper = (np.flatnonzero(np.abs(x - bound) <= 1e-6 * scale) for bound in (problem.lower, problem.upper))
    unit = np.eye(len(x))
    normals = np.vstack([slopes.constraints * scale, unit[at_lower], -unit[at_upper]]).T
    if not normals.size:
        return [0.0 if np.abs(wanted).max() < 1e-6 else None] * count
    try:
        multipliers, unexplained = nnls(normals, wanted, maxiter=30 * normals.shape[1])
    except RuntimeError:
        return [None] * count
    if unexplained > stationary * np.linalg.norm(wanted) + 1e-6:
        return [None] * count

    owner = np.full(normals.shape[1], -1)
    known = rows < len(limit_of_row)
    owner[: known.sum()] = limit_of_row[rows[known]]
    is_unique = np.linalg.matrix_rank(normals, tol=1e-7) == normals.shape[1]
    shares = [float(multipliers[owner == limit].sum()) for limit in range(count)]
    if not is_unique:
        shares = [share and _least(normals, multipliers, owner == limit) for limit, share in enumerate(shares)]
    return [0.0 - 0.01 * point.objective * share if share > 1e-9 else 0.0 for share in shares]


def _least(normals: Array, multipliers: Array, own: Array) -> float:
    """Where limits overlap, loosening one saves only what the others cannot take over."""
    answer = linprog(own * 1.0, A_eq=normals, b_eq=normals @ multipliers)
    return float(answer.fun if answer.success else multipliers[own].sum())
