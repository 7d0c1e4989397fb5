"""The eigenvectors with the greatest eigenvalues μ of A φ = μ K φ, for symmetric A and positive definite K.

Both solvers return (count, unknowns), with the greatest eigenvalue first, and raise SingularError if they fail.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, eigh
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from structopt._arrays import Array
from structopt._fem.solvers import SingularError, Solver

_LANCZOS_TOLERANCE = 1e-10
MAX_LANCZOS_RESTARTS = 500
# The Lanczos basis has twice as many vectors as are wanted, and this many more.
_EXTRA_LANCZOS_VECTORS = 20
# An eigenvalue is no greater than another if it is within this fraction of it.
_EQUAL_EIGENVALUES = 1e-8
# This keeps a divisor from being zero.
_TINY = 1e-300


def dense_eigenvectors(a: Array, k: Array, count: int) -> Array:
    """By LAPACK."""
    size = len(a)
    try:
        _, ascending = eigh(a, k, subset_by_index=(size - count, size - 1))
    except (LinAlgError, ValueError) as error:
        raise SingularError from error
    descending: Array = ascending.T[::-1]
    return descending


def lanczos_eigenvectors(a: sparse.csr_array, k: sparse.csr_array, solve: Solver, count: int) -> Array:
    """By the Lanczos method, where `solve` applies K⁻¹ to a vector.

    Lanczos can miss a copy of a repeated eigenvalue. So the eigenvectors that were found are deflated, and it looks
    again until it finds nothing greater than the least of those wanted.
    """
    size = a.shape[0]
    random = np.random.default_rng(0)
    scale = _spectrum_scale(a, k, solve, random.standard_normal(size))
    k_inverse = LinearOperator((size, size), solve, dtype=float)

    values = np.zeros(0)
    vectors = np.zeros((size, 0))
    while True:
        is_first_search = not len(values)
        wanted = count if is_first_search else 1
        try:
            new_values, new_vectors = eigsh(
                _shifted_and_deflated(a, k, scale, values, vectors),
                wanted,
                k,
                Minv=k_inverse,
                which="LA",
                v0=random.standard_normal(size),
                ncv=2 * wanted + _EXTRA_LANCZOS_VECTORS,
                tol=_LANCZOS_TOLERANCE,
                maxiter=MAX_LANCZOS_RESTARTS,
            )
        except ArpackError as error:
            raise SingularError from error
        if not is_first_search:
            least_wanted = np.sort(values)[-count]
            if new_values.max() <= least_wanted * (1 + _EQUAL_EIGENVALUES):
                greatest = np.argsort(-values)[:count]
                return vectors[:, greatest].T
        values = np.append(values, new_values)
        vectors = np.hstack([vectors, new_vectors])


def _spectrum_scale(a: sparse.csr_array, k: sparse.csr_array, solve: Solver, start: Array) -> float:
    """An estimate of the greatest |μ|, by a few steps of the power method. It is 1 if A is zero."""
    vector = solve(a @ start)
    vector = solve(a @ vector)
    load = a @ vector
    squared_estimate = abs(load @ solve(load)) / max(vector @ (k @ vector), _TINY)
    return float(np.sqrt(squared_estimate)) or 1.0


def _shifted_and_deflated(
    a: sparse.csr_array, k: sparse.csr_array, scale: float, values: Array, vectors: Array
) -> LinearOperator:
    """A / scale + K, with the eigenvalues of the known eigenvectors moved to zero (Hotelling's deflation).

    Its eigenvalues are μ / scale + 1. ARPACK's tolerance is relative, so that shift lets a μ near zero converge too.
    """
    k_vectors = k @ vectors

    def multiply(x: Array) -> Array:
        product: Array = (a @ x) / scale + k @ x - k_vectors @ (values * (k_vectors.T @ x))
        return product

    return LinearOperator(a.shape, multiply, dtype=float)
