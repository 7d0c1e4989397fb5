"""The quadratic program of one SQP step, and the update of its Hessian."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import nnls

from structopt._arrays import Array
from structopt._optimize.continuous import tuning
from structopt._optimize.scaling import LogLinearization


class QuadraticStep(NamedTuple):
    step: Array  # (variables,)
    multipliers: Array  # (constraints,)
    meets_constraints: bool  # if not, it removes a share of each violation


def solve_quadratic_program(
    hessian: Array, weights: Array, linear: LogLinearization, lower: Array, upper: Array
) -> QuadraticStep | None:
    """Minimise cost·y + (Wy)·H·(Wy)/2, with matrix·y ≤ slack and lower ≤ y ≤ upper. W is diag(weights).

    In coordinates where the Hessian is the unit matrix, the answer is the feasible point nearest to the unconstrained
    minimum. The dual of that least-distance problem is one of non-negative least squares (Lawson and Hanson).
    Returns None if it cannot be solved.
    """
    cholesky, error = lapack.dpotrf(hessian, lower=1)
    if error:
        return None
    inverse_cholesky, _ = lapack.dtrtri(cholesky, lower=1, overwrite_c=1)
    to_unit_hessian = inverse_cholesky / weights
    gradient = to_unit_hessian @ linear.cost

    # The dual has a column for each constraint and each bound: its normal, and under that its slack.
    variable_count = len(linear.cost)
    constraint_count = len(linear.slack)
    dual_matrix = np.empty((variable_count + 1, constraint_count + 2 * variable_count))
    normals = dual_matrix[:-1]
    np.concatenate([to_unit_hessian @ linear.matrix.T, to_unit_hessian, -to_unit_hessian], axis=1, out=normals)
    dual_target = np.zeros(variable_count + 1)
    dual_target[-1] = -1

    for share in tuning.QP_VIOLATION_SHARES:
        slack = np.maximum(linear.slack, share * linear.slack)
        # Slacks are measured from the unconstrained minimum.
        dual_matrix[-1] = np.concatenate([slack, upper, -lower]) + gradient @ normals
        try:
            solution, residual = nnls(dual_matrix, dual_target)
        except (ValueError, RuntimeError):  # not finite, or out of iterations
            return None
        if residual > tuning.QP_MIN_RESIDUAL:
            multipliers = solution / residual**2
            step = -(gradient + normals @ multipliers) @ to_unit_hessian
            step = np.minimum(np.maximum(step, lower), upper)
            return QuadraticStep(step, multipliers[:constraint_count], meets_constraints=share == 1)
    return None


def damped_bfgs_update(hessian: Array, step: Array, gradient_change: Array) -> Array:
    """H + r rᵀ/(s·r) - Hs (Hs)ᵀ/(s·Hs), for a step s that changed the Lagrangian's gradient by r.

    With Powell's damping: where the curvature s·r is too small, r is blended with Hs.
    """
    expected_change = hessian @ step
    expected_curvature = step @ expected_change
    curvature = step @ gradient_change
    min_curvature = tuning.BFGS_MIN_CURVATURE_SHARE * expected_curvature
    if curvature < min_curvature:
        blend = (1 - tuning.BFGS_MIN_CURVATURE_SHARE) * expected_curvature / (expected_curvature - curvature)
        gradient_change = expected_change + blend * (gradient_change - expected_change)
        curvature = min_curvature
    added = gradient_change[:, None] * (gradient_change / curvature)
    removed = expected_change[:, None] * (expected_change / expected_curvature)
    updated: Array = hessian + added - removed
    return updated
