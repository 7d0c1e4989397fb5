"""The linear program of one step, by an interior-point method.

Its matrix is dense, which makes Cholesky on the normal equations several times faster than a sparse simplex.
"""

import numpy as np
from scipy.linalg import blas, lapack

from structopt._arrays import Array

_MOST_STEPS = 40
_MILD = 1e5


def best_step(
    cost: Array, curvature: Array, rows: Array, room: Array, lower: Array, upper: Array, penalty: float, gap: float
) -> Array:
    """Minimise cost·y + curvature·y²/2 + penalty × Σ max(rows·y - room, 0) within bounds, to within about `gap`."""
    middle, half = (lower + upper) / 2, (upper - lower) / 2
    matrix, limit = rows * half, room - rows @ middle
    slope, bend = (cost + curvature * middle) * half, curvature * half**2
    m, n = matrix.shape
    scale = np.abs(slope).mean() + 1e-300
    slope, bend, penalty, gap = slope / scale, bend / scale, penalty / scale, gap / scale

    # The slacks of the rows, of their excesses, and of the two bounds; and the multiplier of each.
    spread = np.abs(matrix).sum(axis=1) / 4 + 1e-9
    y, excess = np.zeros(n), np.maximum(-limit, 0) + spread
    slack = np.concatenate([limit + excess, excess, np.ones(2 * n)])
    price = np.minimum(1 / slack[:m], penalty / 2)
    dual = np.concatenate([price, penalty - price, np.ones(2 * n)])
    row, over, low, high = slice(m), slice(m, 2 * m), slice(2 * m, 2 * m + n), slice(2 * m + n, None)
    single, squares = matrix.astype(np.float32), matrix**2
    for _ in range(_MOST_STEPS):
        product = slack * dual
        residual = slope + bend * y + dual[row] @ matrix - dual[low] + dual[high]
        if product.sum() + np.abs(residual).sum() < gap:
            break
        give = slack / dual
        weight = 1 / (give[row] + give[over])
        diagonal = bend + 1 / give[low] + 1 / give[high]
        # Single precision is twice as quick, and serves until the weights have spread far apart.
        is_mild = (weight @ squares / diagonal).max() < _MILD
        factor, failed = _normal_factor(single if is_mild else matrix, weight, diagonal)
        if failed:
            break
        target = -product
        for is_corrector in (False, True):
            shift, push = target / dual, target / slack
            wanted = weight * (shift[row] - shift[over])
            dy = lapack.dpotrs(factor, push[low] - push[high] - residual - wanted @ matrix, lower=1)[0]
            rise = matrix @ dy
            d_price = weight * rise + wanted
            d_excess = shift[over] + give[over] * d_price
            d_slack = np.concatenate([d_excess - rise, d_excess, dy, -dy])
            d_dual = np.concatenate([d_price, -d_price, push[low] - dy / give[low], push[high] + dy / give[high]])
            primal_step, dual_step = (
                1 / max(1, -(d / now).min() / 0.99) for d, now in ((d_slack, slack), (d_dual, dual))
            )
            if not is_corrector:
                left = (slack + primal_step * d_slack) @ (dual + dual_step * d_dual) / product.sum()
                target = left**3 * product.mean() - product - d_slack * d_dual
        y, slack, dual = y + primal_step * dy, slack + primal_step * d_slack, dual + dual_step * d_dual
    step: Array = middle + half * y
    return step


def _normal_factor(matrix: Array, weight: Array, diagonal: Array) -> tuple[Array, int]:
    """Of matrixᵀ diag(weight) matrix + diag(diagonal), and whether that failed."""
    weighted = matrix * np.sqrt(weight).astype(matrix.dtype)[:, None]
    product = blas.get_blas_funcs("syrk", dtype=matrix.dtype)
    normal = product(1.0, weighted.T, lower=1).astype(float) if len(matrix) else np.zeros((len(diagonal),) * 2)
    normal[np.diag_indices(len(diagonal))] += diagonal
    factor, failed = lapack.dpotrf(normal, lower=1, overwrite_a=1)
    return factor, failed
