"""The matrix T of u = T q + u0, which gives the displacements u of all dofs from the unknowns q.

Each unknown is the displacement of one independent dof, so the rows of T at those dofs form the identity. The other
rows are empty for a dof that is held, and hold any factors for a dof that follows others.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from structopt._arrays import Array, Index, ranges
from structopt._fem.solvers import Solver


@dataclass(frozen=True)
class MatrixTerms:
    """The terms that sum to Tᵀ A T, where A is made of square blocks such as element matrices.

    Attributes:
        source: (terms,) which entry of the flattened blocks the term takes.
        row: (terms,) the row of Tᵀ A T that it adds to.
        column: (terms,) the column that it adds to.
        factor: (terms,) what it is multiplied by. None if every factor is 1.
    """

    source: Index
    row: Index
    column: Index
    factor: Array | None = None

    def lower_triangle(self) -> "MatrixTerms":
        """The terms on and below the diagonal."""
        kept = np.flatnonzero(self.row >= self.column)
        factor = None if self.factor is None else self.factor[kept]
        return MatrixTerms(self.source[kept], self.row[kept], self.column[kept], factor)

    def values(self, blocks: Array) -> Array:
        """(terms,): the value of each term, for these blocks."""
        entries = blocks.take(self.source)
        return entries if self.factor is None else entries * self.factor


class Transformation(ABC):
    """What is done with T, however it is stored.

    Attributes:
        independent_dofs: (unknowns,) the dof whose displacement each unknown is.
        dof_count: The number of rows of T.
    """

    def __init__(self, independent_dofs: Index, dof_count: int) -> None:
        self.independent_dofs = independent_dofs
        self.dof_count = dof_count
        self.unknown_count = len(independent_dofs)

    @abstractmethod
    def to_dofs(self, unknowns: Array) -> Array:
        """T q: (vectors, dofs) from (vectors, unknowns)."""

    @abstractmethod
    def solve(self, solve_unknowns: Solver, loads: Array) -> Array:
        """T K⁻¹ Tᵀ f, for loads f of (..., dofs). `solve_unknowns` applies K⁻¹ to (unknowns, vectors)."""

    @abstractmethod
    def matrix_terms(self, block_dofs: Index) -> MatrixTerms:
        """The terms of Tᵀ A T, if each block of A lies on the dofs in one row of `block_dofs` (blocks, n)."""

    @abstractmethod
    def reordered(self, order: Index) -> "Transformation":
        """The same map, with its unknowns in this order."""

    @abstractmethod
    def extended(self, new_dofs: Index, dof_count: int) -> "Transformation":
        """The map for `dof_count` dofs, of which the added ones in `new_dofs` are further unknowns."""

    @abstractmethod
    def is_same_as(self, other: "Transformation") -> bool:
        """Whether both are the same matrix, stored alike."""


class SelectingTransformation(Transformation):
    """A T that only picks out the free dofs. Indexing does that much faster than a matrix product."""

    def to_dofs(self, unknowns: Array) -> Array:
        displacements = np.zeros((len(unknowns), self.dof_count))
        displacements[:, self.independent_dofs] = unknowns
        return displacements

    def solve(self, solve_unknowns: Solver, loads: Array) -> Array:
        free = self.independent_dofs
        if loads.ndim == 2 and not loads.flags.c_contiguous:
            # Many loads come in Fortran order, in which those of one dof are copied in one piece.
            by_dof = np.zeros((self.dof_count, len(loads)), loads.dtype)
            by_dof[free] = solve_unknowns(loads.T[free])
            return by_dof.T
        displacements = np.zeros(loads.shape)
        if loads.size:
            free_loads = loads.take(free, axis=-1).reshape(-1, self.unknown_count)
            displacements.reshape(-1, self.dof_count)[:, free] = solve_unknowns(free_loads.T).T
        return displacements

    def matrix_terms(self, block_dofs: Index) -> MatrixTerms:
        unknown_of_dof = np.full(self.dof_count, -1)
        unknown_of_dof[self.independent_dofs] = np.arange(self.unknown_count)
        row, column = _rows_and_columns(unknown_of_dof[block_dofs])
        source = np.flatnonzero((row >= 0) & (column >= 0))
        return MatrixTerms(source, row[source], column[source])

    def reordered(self, order: Index) -> Transformation:
        return SelectingTransformation(self.independent_dofs[order], self.dof_count)

    def extended(self, new_dofs: Index, dof_count: int) -> Transformation:
        return SelectingTransformation(np.concatenate([self.independent_dofs, new_dofs]), dof_count)

    def is_same_as(self, other: Transformation) -> bool:
        is_alike = isinstance(other, SelectingTransformation)
        return is_alike and np.array_equal(self.independent_dofs, other.independent_dofs)


class SparseTransformation(Transformation):
    """A T that is a general sparse matrix (dofs, unknowns)."""

    def __init__(self, independent_dofs: Index, matrix: sparse.sparray) -> None:
        super().__init__(independent_dofs, matrix.shape[0])
        self._matrix = sparse.csr_array(matrix)
        self._transposed = self._matrix.T

    def to_dofs(self, unknowns: Array) -> Array:
        by_dof: Array = self._matrix @ unknowns.T
        return np.ascontiguousarray(by_dof.T)

    def solve(self, solve_unknowns: Solver, loads: Array) -> Array:
        if not loads.size:
            return np.zeros(loads.shape)
        reduced_loads = self._transposed @ loads.reshape(-1, self.dof_count).T
        unknowns = solve_unknowns(reduced_loads)
        return self.to_dofs(unknowns.T).reshape(loads.shape)

    def matrix_terms(self, block_dofs: Index) -> MatrixTerms:
        # The entry A[i, j] gives the term T[i, r] A[i, j] T[j, c] for each stored T[i, r] and each stored T[j, c].
        row_dof, column_dof = _rows_and_columns(block_dofs)
        source, left = self._stored_in_rows(row_dof)
        pair, right = self._stored_in_rows(column_dof[source])
        left = left[pair]
        unknown = self._matrix.indices.astype(np.intp)
        factor = self._matrix.data[left] * self._matrix.data[right]
        return MatrixTerms(source[pair], unknown[left], unknown[right], factor)

    def _stored_in_rows(self, dofs: Index) -> tuple[Index, Index]:
        """For each value that T stores in these rows: the row's position in `dofs`, and the value's in storage."""
        row_starts = self._matrix.indptr.astype(np.intp)
        return ranges(row_starts[dofs], np.diff(row_starts)[dofs])

    def reordered(self, order: Index) -> Transformation:
        return SparseTransformation(self.independent_dofs[order], self._matrix[:, order])

    def extended(self, new_dofs: Index, dof_count: int) -> Transformation:
        old_columns = self._matrix.copy()
        old_columns.resize((dof_count, self.unknown_count))
        new_columns = sparse.eye_array(dof_count, format="csc")[:, new_dofs]
        independent_dofs = np.concatenate([self.independent_dofs, new_dofs])
        return SparseTransformation(independent_dofs, sparse.hstack([old_columns, new_columns]))

    def is_same_as(self, other: Transformation) -> bool:
        if not isinstance(other, SparseTransformation) or self._matrix.shape != other._matrix.shape:
            return False
        differences = self._matrix != other._matrix
        return not differences.count_nonzero()


def _rows_and_columns(numbers: Index) -> tuple[Index, Index]:
    """The row and the column of each entry of the flattened blocks, whose sides are numbered by (blocks, n)."""
    side = numbers.shape[1]
    rows = numbers.repeat(side)
    columns = numbers.repeat(side, axis=0).ravel()
    return rows, columns
