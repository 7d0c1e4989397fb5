"""The program of one SLP step, by Mehrotra's primal-dual predictor-corrector method.

Its matrix is dense, which makes Cholesky on the normal equations several times faster than a sparse simplex.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from structopt._arrays import Array
from structopt._optimize.continuous import tuning
from structopt._optimize.evaluator import TimeCheck

# Keep a divisor and the first slacks above zero.
_TINY_COST = 1e-300
_MIN_START_SLACK = 1e-9


def solve_penalized_program(
    cost: Array,
    curvature: Array,
    matrix: Array,
    limit: Array,
    lower: Array,
    upper: Array,
    penalty: float,
    gap: float,
    check_time: TimeCheck = lambda: None,
) -> Array:
    """Minimise cost·y + Σ curvature × y²/2 + penalty × Σ max(matrix·y - limit, 0), with lower ≤ y ≤ upper.

    `matrix` is (constraints, variables). The answer's objective is within about `gap` of the least.
    """
    # Substitute y = middle + half_range × z, so that -1 ≤ z ≤ 1, and bring the mean cost to 1.
    middle = (lower + upper) / 2
    half_range = (upper - lower) / 2
    z_cost = (cost + curvature * middle) * half_range
    mean_cost = np.abs(z_cost).mean() + _TINY_COST
    solver = _InteriorPointSolver(
        cost=z_cost / mean_cost,
        curvature=curvature * half_range**2 / mean_cost,
        matrix=matrix * half_range,
        limit=limit - matrix @ middle,
        penalty=penalty / mean_cost,
    )
    y: Array = middle + half_range * solver.solve(gap / mean_cost, check_time)
    return y


class _NewtonSystem(NamedTuple):
    """What the predictor and the corrector of one iteration share."""

    dual_residual: Array  # (variables,) the gradient of the Lagrangian
    slack_per_multiplier: Array  # (inequalities,)
    weights: Array  # (constraints,) in the normal equations
    cholesky: Array  # (variables, variables) of the normal equations


class _Direction(NamedTuple):
    """A Newton direction, with the longest steps along it that keep the slacks and the multipliers positive."""

    z: Array
    slacks: Array
    multipliers: Array
    primal_length: float
    dual_length: float


class _InteriorPointSolver:
    """Minimises cost·z + Σ curvature × z²/2 + penalty × Σ excess, subject to four blocks of inequalities:

        limit + excess - matrix·z ≥ 0,    excess ≥ 0,    1 + z ≥ 0,    1 - z ≥ 0.

    Each inequality has a slack, which is its left side, and a multiplier. Their products are driven to zero.
    """

    def __init__(self, cost: Array, curvature: Array, matrix: Array, limit: Array, penalty: float) -> None:
        self._cost = cost
        self._curvature = curvature
        self._matrix = matrix
        self._single_precision_matrix = matrix.astype(np.float32)
        self._squared_matrix = matrix**2

        # Where each block stands among the slacks and the multipliers.
        constraint_count, variable_count = matrix.shape
        first_bound = 2 * constraint_count
        self._constraints = slice(constraint_count)
        self._excesses = slice(constraint_count, first_bound)
        self._lower_bounds = slice(first_bound, first_bound + variable_count)
        self._upper_bounds = slice(first_bound + variable_count, None)

        # Start in the middle of the bounds, with enough excess to be well inside every constraint.
        self._z: Array = np.zeros(variable_count)
        stand_off = tuning.INTERIOR_START_SLACK_SHARE * np.abs(matrix).sum(axis=1) + _MIN_START_SLACK
        excess = np.maximum(-limit, 0) + stand_off
        constraint_slacks = limit + excess
        constraint_multipliers = np.minimum(1 / constraint_slacks, penalty / 2)
        for_bounds = np.ones(2 * variable_count)
        self._slacks = np.concatenate([constraint_slacks, excess, for_bounds])
        self._multipliers = np.concatenate([constraint_multipliers, penalty - constraint_multipliers, for_bounds])

    def solve(self, gap: float, check_time: TimeCheck) -> Array:
        """z, once the duality gap and the dual residual are together below `gap`."""
        for _ in range(tuning.INTERIOR_MAX_ITERATIONS):
            check_time()
            products = self._slacks * self._multipliers
            dual_residual = self._dual_residual()
            if products.sum() + np.abs(dual_residual).sum() < gap:
                break
            system = self._newton_system(dual_residual)
            if system is None:
                break

            # The predictor aims to bring every product to zero.
            predictor = self._direction(system, -products)
            slacks, multipliers = self._after(predictor)
            # The corrector aims at the central path, by Mehrotra's rule, and removes the predictor's second-order term.
            centering = (slacks @ multipliers / products.sum()) ** 3
            second_order = predictor.slacks * predictor.multipliers
            corrector = self._direction(system, centering * products.mean() - products - second_order)

            self._z = self._z + corrector.primal_length * corrector.z
            self._slacks, self._multipliers = self._after(corrector)
        return self._z

    def _dual_residual(self) -> Array:
        multipliers = self._multipliers
        gradient = self._cost + self._curvature * self._z + multipliers[self._constraints] @ self._matrix
        residual: Array = gradient - multipliers[self._lower_bounds] + multipliers[self._upper_bounds]
        return residual

    def _newton_system(self, dual_residual: Array) -> _NewtonSystem | None:
        """Factorise the normal equations, matrixᵀ diag(weights) matrix + diag(diagonal). None if that fails."""
        ratio = self._slacks / self._multipliers
        weights = 1 / (ratio[self._constraints] + ratio[self._excesses])
        diagonal = self._curvature + 1 / ratio[self._lower_bounds] + 1 / ratio[self._upper_bounds]
        spread = (weights @ self._squared_matrix / diagonal).max()
        is_well_conditioned = spread < tuning.INTERIOR_MAX_SINGLE_PRECISION_SPREAD
        normal_matrix = _weighted_gram(self._single_precision_matrix if is_well_conditioned else self._matrix, weights)
        normal_matrix[np.diag_indices(len(diagonal))] += diagonal
        cholesky, error = lapack.dpotrf(normal_matrix, lower=1, overwrite_a=1)
        return None if error else _NewtonSystem(dual_residual, ratio, weights, cholesky)

    def _direction(self, system: _NewtonSystem, product_changes: Array) -> _Direction:
        """The Newton direction that removes the dual residual, and changes each slack × multiplier by this much."""
        ratio = system.slack_per_multiplier
        # The changes that would do so through the slacks alone, and through the multipliers alone.
        by_slacks = product_changes / self._multipliers
        by_multipliers = product_changes / self._slacks
        by_lower = by_multipliers[self._lower_bounds]
        by_upper = by_multipliers[self._upper_bounds]
        by_constraints = system.weights * (by_slacks[self._constraints] - by_slacks[self._excesses])

        right_side = by_lower - by_upper - system.dual_residual - by_constraints @ self._matrix
        d_z, _ = lapack.dpotrs(system.cholesky, right_side, lower=1)

        d_constraints = self._matrix @ d_z
        d_constraint_multipliers = system.weights * d_constraints + by_constraints
        d_excess = by_slacks[self._excesses] + ratio[self._excesses] * d_constraint_multipliers
        d_lower_multipliers = by_lower - d_z / ratio[self._lower_bounds]
        d_upper_multipliers = by_upper + d_z / ratio[self._upper_bounds]
        d_slacks = np.concatenate([d_excess - d_constraints, d_excess, d_z, -d_z])
        d_multipliers = np.concatenate(
            [d_constraint_multipliers, -d_constraint_multipliers, d_lower_multipliers, d_upper_multipliers]
        )
        primal_length = _step_length(self._slacks, d_slacks)
        dual_length = _step_length(self._multipliers, d_multipliers)
        return _Direction(d_z, d_slacks, d_multipliers, primal_length, dual_length)

    def _after(self, direction: _Direction) -> tuple[Array, Array]:
        """The slacks and the multipliers after a step."""
        slacks = self._slacks + direction.primal_length * direction.slacks
        multipliers = self._multipliers + direction.dual_length * direction.multipliers
        return slacks, multipliers


def _step_length(values: Array, changes: Array) -> float:
    """The longest step, up to 1, that keeps these values positive."""
    fastest_fall = -(changes / values).min()
    return float(1 / max(1, fastest_fall / tuning.INTERIOR_FRACTION_TO_BOUNDARY))


def _weighted_gram(matrix: Array, weights: Array) -> Array:
    """The lower triangle of matrixᵀ diag(weights) matrix. It is worked out in the precision of the matrix."""
    constraint_count, variable_count = matrix.shape
    if not constraint_count:
        return np.zeros((variable_count, variable_count))
    weighted = matrix * np.sqrt(weights).astype(matrix.dtype)[:, None]
    symmetric_product = blas.get_blas_funcs("syrk", dtype=matrix.dtype)
    gram: Array = symmetric_product(1.0, weighted.T, lower=1).astype(float)
    return gram
