"""Assembly: element matrices summed into the matrix Tᵀ A T of the unknowns, for stiffness, geometric stiffness or mass.

The order of the unknowns and the place of each term are found once. Assembling is then one weighted count.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from structopt._arrays import Array, Index, Mask
from structopt._fem.dofs import DofMap
from structopt._fem.elements import Elements
from structopt._fem.solvers import MAX_DENSE_UNKNOWNS, SingularError, Solver, band_width, choose_storage
from structopt._fem.structure import FIRST_ROTATION
from structopt._fem.transformation import Transformation

_NO_ELEMENTS = np.zeros(0, dtype=np.intp)
# A hold that has lifted keeps this fraction of a typical element's stiffness, though never in the balance of forces.
_LIFTED_FRACTION = 1e-11
# The assemblers that are kept, each for one set of lifted holds.
_MAX_KEPT_LIFTS = 64


class _Pattern:
    """Where the entries of the elements' and the springs' matrices, and of a diagonal, go in that of the unknowns.

    Attributes:
        rows: (terms,).
        columns: (terms,).
    """

    def __init__(
        self, transformation: Transformation, element_dofs: Index, spring_dofs: Index, lower_only: bool
    ) -> None:
        each_dof_alone = np.arange(transformation.dof_count)[:, None]
        self._parts = [transformation.matrix_terms(dofs) for dofs in (element_dofs, spring_dofs, each_dof_alone)]
        if lower_only:
            self._parts = [part.lower_triangle() for part in self._parts]
        self.rows: Index = np.concatenate([part.row for part in self._parts])
        self.columns: Index = np.concatenate([part.column for part in self._parts])

    def terms(self, element_matrices: Array, spring_matrices: Array, diagonal: Array) -> Array:
        """(terms,): the value that goes to each row and column."""
        of_elements, of_springs, of_diagonal = self._parts
        values = [
            of_elements.values(element_matrices),
            of_springs.values(spring_matrices),
            of_diagonal.values(diagonal),
        ]
        return np.concatenate(values)


class Assembler:
    """Assembles and factorises the matrices of one structure. It serves every shape that has the same T.

    Element matrices are (elements, element dofs, element dofs), in global axes.
    """

    def __init__(self, dof_map: DofMap, elements: Elements, lifted: Mask | None = None) -> None:
        """`dof_map` is the one in which these holds have `lifted`."""
        self._dof_map = dof_map
        self._elements = elements
        self._lifted = lifted
        self._by_lifted: dict[bytes, Assembler] = {}
        supports = dof_map.supports
        self._spring_dofs = supports.dofs[supports.with_springs]
        self._springs = supports.spring_matrices(supports.stiffness)
        self._no_diagonal = np.zeros(elements.size)
        self._dof_count = elements.size
        self._element_dofs = elements.dofs
        self._end_dofs = np.ascontiguousarray(elements.dofs[:, : elements.end_dof_count])
        self._inner_unknowns = elements.moving_inner_dofs
        self._has_inner_dofs = elements.size > dof_map.node_dof_count

        of_nodes = dof_map.transformation
        if of_nodes.unknown_count > MAX_DENSE_UNKNOWNS:
            of_nodes = _with_narrow_band(of_nodes, self._end_dofs)
        self._node_transformation = of_nodes
        self._node_pattern = _Pattern(of_nodes, self._end_dofs, self._spring_dofs, lower_only=True)
        self._storage = choose_storage(of_nodes.unknown_count, self._node_pattern.rows, self._node_pattern.columns)

    def with_lifted(self, lifted: Mask | None) -> "Assembler":
        """The assembler once these of the holds that can lift have done so."""
        if lifted is None or not lifted.any():
            return self
        key = lifted.tobytes()
        if key not in self._by_lifted:
            if len(self._by_lifted) >= _MAX_KEPT_LIFTS:
                del self._by_lifted[next(iter(self._by_lifted))]
            self._by_lifted[key] = Assembler(self._dof_map.with_lifted(lifted), self._elements, lifted.copy())
        return self._by_lifted[key]

    def _spring_matrices(self, element_matrices: Array) -> Array:
        """A hold that has lifted keeps a trace of stiffness, so that the matrix can be factorised on the way."""
        if self._lifted is None:
            return self._springs
        supports = self._dof_map.supports
        translations = np.flatnonzero(self._dof_map.directions < FIRST_ROTATION)
        typical = np.median(np.abs(element_matrices[:, translations, translations]).max(axis=1))
        stiffness = np.where(supports.in_contact(self._lifted), supports.stiffness, _LIFTED_FRACTION * typical)
        return supports.spring_matrices(stiffness)

    # Factorisations, for the static analyses

    def factorize_stiffness(self, element_matrices: Array) -> Solver:
        """Add the springs and factorise. Raises SingularError.

        The solver gives T K⁻¹ Tᵀ f: the displacements (..., dofs) for loads f of (..., dofs), without settlements.
        """
        return self.condensed(element_matrices)(_NO_ELEMENTS, 0.0, None)

    def condensed(self, element_matrices: Array) -> Callable[[Index, Array | float, Mask | None], Solver]:
        """`factorize_stiffness` in two steps, either of which may raise SingularError.

        The second takes some elements, matrices to add to those of their end dofs, and the holds that have lifted.
        """
        condensation = None
        if self._has_inner_dofs:
            condensation = _StaticCondensation(element_matrices, self._end_dofs, self._node_transformation.dof_count)
        end_matrices = condensation.end_matrices if condensation else element_matrices

        def factorize(elements: Index, added: Array | float, lifted: Mask | None) -> Solver:
            matrices = end_matrices.copy() if len(elements) else end_matrices
            matrices[elements] += added
            assembler = self.with_lifted(lifted)
            solve_nodes = assembler.factorize_at_nodes(
                matrices, assembler._spring_matrices(matrices), self._no_diagonal
            )
            return partial(condensation.solve, solve_nodes) if condensation else solve_nodes

        return factorize

    @property
    def bytes_per_factorization(self) -> int:
        """Roughly, of the matrix of the nodes."""
        return self._storage.byte_count

    def factorize_at_nodes(self, end_matrices: Array, spring_matrices: Array, diagonal: Array) -> Solver:
        """Like `factorize_stiffness`, for the dofs of the nodes alone, with these springs and this diagonal."""
        if not self._node_transformation.unknown_count:
            return np.zeros_like
        solve_unknowns = self._storage.factorize(self._node_pattern.terms(end_matrices, spring_matrices, diagonal))
        return partial(self._node_transformation.solve, solve_unknowns)

    # Whole matrices, for the eigenproblems

    @cached_property
    def transformation(self) -> Transformation:
        """T for all the dofs, with the unknowns in the order of the assembled matrices: the inner dofs come last."""
        return self._node_transformation.extended(self._inner_unknowns, self._dof_count)

    def assemble(self, element_matrices: Array, diagonal: Array, is_dense: bool) -> Array | sparse.csr_array:
        """(unknowns, unknowns): Tᵀ A T, where A is the sum of the element matrices and a diagonal (dofs,)."""
        return self._assembled((element_matrices, np.zeros_like(self._springs), diagonal), is_dense)

    def assemble_stiffness(self, element_matrices: Array, is_dense: bool) -> Array | sparse.csr_array:
        """Like `assemble`, with the springs added."""
        return self._assembled((element_matrices, self._spring_matrices(element_matrices), self._no_diagonal), is_dense)

    def _assembled(self, parts: tuple[Array, Array, Array], is_dense: bool) -> Array | sparse.csr_array:
        size = self.transformation.unknown_count
        if is_dense:
            pattern = self._whole_pattern
            slots = pattern.rows * size + pattern.columns
            return np.bincount(slots, pattern.terms(*parts), size * size).reshape(size, size)
        # The pattern of a large model takes too much memory to keep.
        pattern = _Pattern(self.transformation, self._element_dofs, self._spring_dofs, lower_only=False)
        terms = pattern.terms(*parts)
        return sparse.csr_array((terms, (pattern.rows, pattern.columns)), shape=(size, size))

    @cached_property
    def _whole_pattern(self) -> _Pattern:
        return _Pattern(self.transformation, self._element_dofs, self._spring_dofs, lower_only=False)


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
