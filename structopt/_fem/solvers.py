"""Factorisation of a symmetric positive definite matrix, stored dense, banded or sparse as suits its pattern."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from structopt._arrays import Array, Index
from structopt._fem.band import BandedCholesky

# Up to this many unknowns, a dense matrix is the quickest.
MAX_DENSE_UNKNOWNS = 100
# From this many unknowns on, a sparse factorisation beats a band that is wider than this fraction of the matrix.
MIN_SPARSE_UNKNOWNS = 2000
MAX_BAND_FRACTION = 1 / 4
# A band of this many entries takes 2 GB.
MAX_BAND_ENTRIES = 250_000_000

# A function from loads to the displacements that they cause.
Solver = Callable[[Array], Array]


class SingularError(Exception):
    """The matrix is not positive definite to working precision."""


class MatrixStorage(ABC):
    """One way to store the lower triangle of a matrix, which is given as terms that each add to one entry."""

    def __init__(self, size: int, slot_of_term: Index, slot_count: int) -> None:
        self._size = size
        self._slot_of_term = slot_of_term
        self._slot_count = slot_count

    @property
    def byte_count(self) -> int:
        return self._slot_count * np.dtype(float).itemsize

    def _summed(self, terms: Array) -> Array:
        return np.bincount(self._slot_of_term, terms, self._slot_count)

    @abstractmethod
    def factorize(self, terms: Array) -> Solver:
        """A solver for loads (unknowns, vectors), which it may overwrite. Raises SingularError."""


class DenseStorage(MatrixStorage):
    """The whole square, column by column, for LAPACK's Cholesky factorisation."""

    def __init__(self, size: int, rows: Index, columns: Index) -> None:
        super().__init__(size, columns * size + rows, size * size)

    def factorize(self, terms: Array) -> Solver:
        matrix = self._summed(terms).reshape(self._size, -1).T
        factor, failed = lapack.dpotrf(matrix, lower=1, clean=0, overwrite_a=1)
        if failed:
            raise SingularError

        def solve(loads: Array) -> Array:
            displacements: Array
            displacements, _ = lapack.dpotrs(factor, loads, lower=1, overwrite_b=1)
            return displacements

        return solve


class BandedStorage(MatrixStorage):
    """Each column from the diagonal to the edge of the band, for LAPACK's banded Cholesky factorisation."""

    def __init__(self, size: int, rows: Index, columns: Index) -> None:
        width = band_width(rows, columns)
        super().__init__(size, columns * width + rows - columns, size * width)

    def factorize(self, terms: Array) -> Solver:
        band = self._summed(terms).reshape(self._size, -1).T
        factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
        if failed:
            raise SingularError
        return BandedCholesky(factor).solve


class SparseStorage(MatrixStorage):
    """Only the entries that have a term, for SuperLU."""

    def __init__(self, size: int, rows: Index, columns: Index) -> None:
        entries, slot_of_term = np.unique(columns * size + rows, return_inverse=True)
        super().__init__(size, slot_of_term, len(entries))
        self._columns, self._rows = np.divmod(entries, size)

    def factorize(self, terms: Array) -> Solver:
        lower = sparse.csc_array((self._summed(terms), (self._rows, self._columns)), shape=(self._size, self._size))
        matrix = (lower + sparse.triu(lower.T, 1)).tocsc()
        try:
            factor = splu(matrix, diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError as error:
            if "malloc" in str(error).casefold():
                raise MemoryError(str(error)) from error
            raise SingularError from error
        # With pivots taken from the diagonal, the matrix is positive definite only if all of them are positive.
        if not (factor.U.diagonal() > 0).all():
            raise SingularError
        solve: Solver = factor.solve
        return solve


def band_width(rows: Index, columns: Index) -> int:
    """How many diagonals of the lower triangle hold these entries, counting the main one."""
    return int((rows - columns).max(initial=0)) + 1


def choose_storage(size: int, rows: Index, columns: Index) -> MatrixStorage:
    """The quickest storage for a matrix of `size` unknowns, with terms at these places in its lower triangle."""
    if size <= MAX_DENSE_UNKNOWNS:
        return DenseStorage(size, rows, columns)
    width = band_width(rows, columns)
    band_is_quicker = size < MIN_SPARSE_UNKNOWNS or width < MAX_BAND_FRACTION * size
    if band_is_quicker and size * width <= MAX_BAND_ENTRIES:
        return BandedStorage(size, rows, columns)
    return SparseStorage(size, rows, columns)
