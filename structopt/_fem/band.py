"""Forward and back substitution in a banded Cholesky factor L, for many loads at once.

LAPACK takes one load at a time, which is slow for many. Cut into square blocks as wide as the band, L has only lower
triangles D on its diagonal and upper triangles C next below them, so each step is a matrix product for all the loads:

    forward, L y = f:    y[n] = D[n]⁻¹ (f[n] - C[n-1] y[n-1])
    backward, Lᵀ x = y:  x[n] = D[n]⁻ᵀ (y[n] - C[n]ᵀ x[n+1])
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy.linalg import blas, lapack

from structopt._arrays import Array

# For fewer loads or a narrower band, LAPACK is quicker than the blocks.
MIN_LOADS_FOR_BLOCKS = 12
MIN_BAND_FOR_BLOCKS = 25


class _Blocks(NamedTuple):
    """D⁻¹ and C for each column of blocks. Only one triangle of each has meaning, and only that is read."""

    diagonal_inverses: list[Array]
    below_diagonal: list[Array]


class BandedCholesky:
    """A banded Cholesky factor."""

    def __init__(self, factor: Array) -> None:
        """`factor` is (band width, unknowns), in LAPACK's lower band storage and in Fortran order."""
        self._factor = factor
        self._blocks_by_precision: dict[np.dtype[Any], _Blocks] = {}

    def solve(self, loads: Array) -> Array:
        """Solve for loads (unknowns, vectors), which may be overwritten. Blocks work in the precision of the loads."""
        band_width = len(self._factor)
        if loads.shape[1] >= MIN_LOADS_FOR_BLOCKS and band_width >= MIN_BAND_FOR_BLOCKS:
            return self._solve_in_blocks(loads)
        displacements: Array
        displacements, _ = lapack.dpbtrs(self._factor, loads, lower=1, overwrite_b=1)
        return displacements

    def _solve_in_blocks(self, loads: Array) -> Array:
        precision = loads.dtype
        if precision not in self._blocks_by_precision:
            self._blocks_by_precision[precision] = self._cut_into_blocks(precision)
        inverses, below = self._blocks_by_precision[precision]
        times_triangle = blas.get_blas_funcs("trmm", dtype=precision)

        size, load_count = loads.shape
        block_count = len(inverses)
        block_size = len(self._factor) - 1
        solution = np.empty((block_count * block_size, load_count), dtype=precision)
        solution[:size] = loads
        solution[size:] = 0
        # Transposed, each part is in Fortran order, so BLAS can overwrite it. The triangles multiply from the right.
        parts = solution.reshape(block_count, block_size, load_count).transpose(0, 2, 1)

        for n in range(block_count):
            if n > 0:
                parts[n] -= times_triangle(1.0, below[n - 1], parts[n - 1], side=1, trans_a=1)
            times_triangle(1.0, inverses[n], parts[n], side=1, lower=1, trans_a=1, overwrite_b=1)
        for n in reversed(range(block_count)):
            if n < block_count - 1:
                parts[n] -= times_triangle(1.0, below[n], parts[n + 1], side=1)
            times_triangle(1.0, inverses[n], parts[n], side=1, lower=1, overwrite_b=1)
        return solution[:size]

    def _cut_into_blocks(self, precision: np.dtype[Any]) -> _Blocks:
        band_width, size = self._factor.shape
        block_size = band_width - 1
        invert_triangle = lapack.get_lapack_funcs("trtri", dtype=precision)
        blocks = _Blocks([], [])
        for start in range(0, size, block_size):
            columns = self._factor[:, start : start + block_size]
            missing_count = block_size - columns.shape[1]
            if missing_count:
                identity_columns = np.eye(band_width, 1).repeat(missing_count, axis=1)
                columns = np.asfortranarray(np.hstack([columns, identity_columns]))
            # Band storage starts each column at the diagonal. A stride that is one entry short shifts each column
            # down by one more, which puts the entries where they are in L.
            strides = (columns.itemsize, columns.itemsize * block_size)
            panel = as_strided(columns, (2 * block_size, block_size), strides, writeable=False)
            diagonal_block = panel[:block_size].astype(precision, order="F")
            inverse, _ = invert_triangle(diagonal_block, lower=1, overwrite_c=1)
            blocks.diagonal_inverses.append(inverse)
            blocks.below_diagonal.append(panel[block_size:].astype(precision, order="F"))
        return blocks
