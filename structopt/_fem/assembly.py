"""Assembly: element matrices summed into the matrix Tᵀ A T of the unknowns, for stiffness, geometric stiffness or mass.

The order of the unknowns and the place of each term are found once. Assembling is then one weighted count.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from structopt._arrays import Array, Index
from structopt._fem.dofs import DofMap
from structopt._fem.elements import Elements
from structopt._fem.solvers import MAX_DENSE_UNKNOWNS, SingularError, Solver, band_width, choose_storage
from structopt._fem.transformation import Transformation

_NO_ELEMENTS = np.zeros(0, dtype=np.intp)


class _Pattern:
    """Where the entries of the element matrices, and of a diagonal matrix, go in the matrix of the unknowns.

    Attributes:
        rows: (terms,).
        columns: (terms,).
    """

    def __init__(self, transformation: Transformation, element_dofs: Index, lower_only: bool) -> None:
        each_dof_alone = np.arange(transformation.dof_count)[:, None]
        self._of_elements = transformation.matrix_terms(element_dofs)
        self._of_diagonal = transformation.matrix_terms(each_dof_alone)
        if lower_only:
            self._of_elements = self._of_elements.lower_triangle()
            self._of_diagonal = self._of_diagonal.lower_triangle()
        self.rows: Index = np.concatenate([self._of_elements.row, self._of_diagonal.row])
        self.columns: Index = np.concatenate([self._of_elements.column, self._of_diagonal.column])

    def terms(self, element_matrices: Array, diagonal: Array) -> Array:
        """(terms,): the value that goes to each row and column."""
        return np.concatenate([self._of_elements.values(element_matrices), self._of_diagonal.values(diagonal)])


class Assembler:
    """Assembles and factorises the matrices of one structure. It serves every shape that has the same T.

    Element matrices are (elements, element dofs, element dofs), in global axes.
    """

    def __init__(self, dof_map: DofMap, elements: Elements) -> None:
        self._springs = dof_map.spring_stiffness
        self._dof_count = elements.size
        self._element_dofs = elements.dofs
        self._end_dofs = np.ascontiguousarray(elements.dofs[:, : elements.end_dof_count])
        self._inner_unknowns = elements.inner_dofs_of_frames
        self._has_inner_dofs = elements.size > dof_map.node_dof_count

        of_nodes = dof_map.transformation
        if of_nodes.unknown_count > MAX_DENSE_UNKNOWNS:
            of_nodes = _with_narrow_band(of_nodes, self._end_dofs)
        self._node_transformation = of_nodes
        self._node_pattern = _Pattern(of_nodes, self._end_dofs, lower_only=True)
        self._storage = choose_storage(of_nodes.unknown_count, self._node_pattern.rows, self._node_pattern.columns)

    # Factorisations, for the static analyses

    def factorize_stiffness(self, element_matrices: Array) -> Solver:
        """Add the springs and factorise. Raises SingularError.

        The solver gives T K⁻¹ Tᵀ f: the displacements (..., dofs) for loads f of (..., dofs), without settlements.
        """
        return self.condensed(element_matrices)(_NO_ELEMENTS, 0.0)

    def condensed(self, element_matrices: Array) -> Callable[[Index, Array | float], Solver]:
        """`factorize_stiffness` in two steps, either of which may raise SingularError.

        The second takes some elements, and matrices to add to those of their end dofs.
        """
        condensation = None
        if self._has_inner_dofs:
            condensation = _StaticCondensation(element_matrices, self._end_dofs, self._node_transformation.dof_count)
        end_matrices = condensation.end_matrices if condensation else element_matrices

        def factorize(elements: Index, added: Array | float) -> Solver:
            matrices = end_matrices.copy() if len(elements) else end_matrices
            matrices[elements] += added
            solve_nodes = self.factorize_at_nodes(matrices, self._springs)
            return partial(condensation.solve, solve_nodes) if condensation else solve_nodes

        return factorize

    @property
    def bytes_per_factorization(self) -> int:
        """Roughly, of the matrix of the nodes."""
        return self._storage.byte_count

    def factorize_at_nodes(self, end_matrices: Array, diagonal: Array) -> Solver:
        """Like `factorize_stiffness`, for the dofs of the nodes alone, and with `diagonal` in place of the springs."""
        if not self._node_transformation.unknown_count:
            return np.zeros_like
        solve_unknowns = self._storage.factorize(self._node_pattern.terms(end_matrices, diagonal))
        return partial(self._node_transformation.solve, solve_unknowns)

    # Whole matrices, for the eigenproblems

    @cached_property
    def transformation(self) -> Transformation:
        """T for all the dofs, with the unknowns in the order of the assembled matrices: the inner dofs come last."""
        return self._node_transformation.extended(self._inner_unknowns, self._dof_count)

    def assemble(self, element_matrices: Array, diagonal: Array, is_dense: bool) -> Array | sparse.csr_array:
        """(unknowns, unknowns): Tᵀ A T, where A is the sum of the element matrices and a diagonal (dofs,)."""
        size = self.transformation.unknown_count
        if is_dense:
            pattern = self._whole_pattern
            slots = pattern.rows * size + pattern.columns
            return np.bincount(slots, pattern.terms(element_matrices, diagonal), size * size).reshape(size, size)
        # The pattern of a large model takes too much memory to keep.
        pattern = _Pattern(self.transformation, self._element_dofs, lower_only=False)
        terms = pattern.terms(element_matrices, diagonal)
        return sparse.csr_array((terms, (pattern.rows, pattern.columns)), shape=(size, size))

    def assemble_stiffness(self, element_matrices: Array, is_dense: bool) -> Array | sparse.csr_array:
        """Like `assemble`, with the springs added."""
        return self.assemble(element_matrices, self._springs, is_dense)

    @cached_property
    def _whole_pattern(self) -> _Pattern:
        return _Pattern(self.transformation, self._element_dofs, lower_only=False)


class _StaticCondensation:
    """Eliminates the inner dofs (i) of each element, which leaves a matrix for its end dofs (e).

    Attributes:
        end_matrices: Kee - Kei Kii⁻¹ Kie for each element.
    """

    def __init__(self, element_matrices: Array, end_dofs: Index, node_dof_count: int) -> None:
        self._end_dofs = end_dofs
        self._node_dof_count = node_dof_count
        ends = slice(end_dofs.shape[1])
        inner = slice(end_dofs.shape[1], None)
        inner_matrices = element_matrices[:, inner, inner]
        self._inner_flexibility = _inverses(inner_matrices)
        self._coupling = self._inner_flexibility @ element_matrices[:, inner, ends]  # Kii⁻¹ Kie
        self.end_matrices: Array = element_matrices[:, ends, ends] - element_matrices[:, ends, inner] @ self._coupling

    def solve(self, solve_nodes: Solver, loads: Array) -> Array:
        """The displacements (..., dofs) for loads (..., dofs). `solve_nodes` comes from the `end_matrices`."""
        element_count, inner_count, _ = self._coupling.shape
        node_loads = loads[..., : self._node_dof_count].reshape(-1, self._node_dof_count)
        inner_loads = loads[..., self._node_dof_count :].reshape(-1, element_count, inner_count)
        inner_loads = inner_loads.swapaxes(0, 1)  # (elements, vectors, inner dofs), for a product by element

        # The nodes take fe - Kei Kii⁻¹ fi.
        fixed_end_forces = (inner_loads @ self._coupling).swapaxes(0, 1)
        at_nodes = solve_nodes(node_loads - sum_at_dofs(self._end_dofs, fixed_end_forces, self._node_dof_count))

        # The inner dofs move by Kii⁻¹ (fi - Kie ue).
        at_ends = at_nodes[:, self._end_dofs].swapaxes(0, 1)
        inside = inner_loads @ self._inner_flexibility - at_ends @ self._coupling.transpose(0, 2, 1)
        inside = inside.swapaxes(0, 1).reshape(len(at_nodes), element_count * inner_count)
        return np.hstack([at_nodes, inside]).reshape(loads.shape)


def _inverses(matrices: Array) -> Array:
    """Of symmetric matrices. Raises SingularError unless all are positive definite, as when an element buckles."""
    diagonal = np.diagonal(matrices, axis1=1, axis2=2)
    if not (diagonal > 0).all():
        raise SingularError
    inverses: Array = np.eye(diagonal.shape[1]) / diagonal[..., None]
    # Those of bars, and of any element with no axial force, are diagonal.
    is_full = np.count_nonzero(matrices, axis=(1, 2)) > diagonal.shape[1]
    try:
        np.linalg.cholesky(matrices[is_full])
        inverses[is_full] = np.linalg.inv(matrices[is_full])
    except np.linalg.LinAlgError as error:
        raise SingularError from error
    return inverses


def sum_at_dofs(element_dofs: Index, element_vectors: Array, dof_count: int) -> Array:
    """Assemble vectors such as forces: (..., dofs) from (..., elements, element dofs)."""
    if element_vectors.dtype.kind == "c":
        real = sum_at_dofs(element_dofs, element_vectors.real, dof_count)
        imaginary = sum_at_dofs(element_dofs, element_vectors.imag, dof_count)
        total: Array = real + 1j * imaginary
        return total
    vector_count = element_vectors.size // element_dofs.size
    slots = np.arange(vector_count)[:, None] * dof_count + element_dofs.ravel()
    sums = np.bincount(slots.ravel(), element_vectors.ravel(), vector_count * dof_count)
    return sums.reshape(*element_vectors.shape[:-2], dof_count)


def _with_narrow_band(transformation: Transformation, element_dofs: Index) -> Transformation:
    """T with its unknowns in reverse Cuthill-McKee order, unless the given order already has a band as narrow."""
    size = transformation.unknown_count
    terms = transformation.matrix_terms(element_dofs)
    is_linked = np.ones(len(terms.row), dtype=bool)
    links = sparse.csr_array((is_linked, (terms.row, terms.column)), shape=(size, size))
    order = reverse_cuthill_mckee(links, symmetric_mode=True).astype(np.intp)
    new_number = np.argsort(order)
    if band_width(new_number[terms.row], new_number[terms.column]) < band_width(terms.row, terms.column):
        return transformation.reordered(order)
    return transformation
