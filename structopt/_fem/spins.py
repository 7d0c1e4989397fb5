"""Spins: rotations of a few nodes of a space frame that strain nothing, while no node translates.

A beam on two pinned supports can spin about its own axis, for example. That is harmless until a load drives it, so
the analysis holds one dof of each spin and goes on.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg import lapack, qr, solve_triangular
from scipy.sparse.csgraph import connected_components

from structopt._arrays import Array, Index, Mask
from structopt._fem.elements import BENDING_MODES, TWIST_MODE, Elements

# A node of a space frame has six dofs. These are the rotations among an element's twelve.
_DOFS_PER_NODE = 6
_START_ROTATIONS = slice(3, 6)
_END_ROTATIONS = slice(9, 12)

# The entries of BᵀB for rotations are pure numbers of the order of 1. A node is examined if it resists turning about
# some axis by less than the first of these, and a pivot below the second counts as zero.
_WEAK_RESISTANCE = 1e-6
_ZERO_PIVOT = 1e-12


@dataclass(frozen=True)
class Spin:
    """The ways in which one connected group of rotations can spin.

    Attributes:
        dofs: The rotations in the group.
        shapes: (dofs of the group, ways) orthonormal.
        held_dofs: (ways,) holding these dofs stops the spinning.
    """

    dofs: Index
    shapes: Array
    held_dofs: Index

    def component_of(self, vectors: Array) -> Array:
        """(vectors, dofs of the group): the projection of (vectors, all dofs) onto the spin."""
        component: Array = vectors[:, self.dofs] @ self.shapes @ self.shapes.T
        return component


def find_spins(elements: Elements, may_spin: Mask) -> list[Spin]:
    """The spins of the rotations in `may_spin` (dofs,): the null space of BᵀB, with B the compatibility matrix."""
    is_weak = np.repeat(_resists_turning_weakly(elements), _DOFS_PER_NODE)
    candidates = np.flatnonzero(may_spin & is_weak)
    if not len(candidates):
        return []
    compatibility = _bending_and_twist(elements)[:, candidates]
    resistance = (compatibility.T @ compatibility).tocsr()
    resistance.eliminate_zeros()

    spins = []
    for group, block in _connected_blocks(resistance):
        shapes, to_hold = _null_space(block)
        if len(to_hold):
            dofs = candidates[group]
            spins.append(Spin(dofs, shapes, dofs[to_hold]))
    return spins


def _resists_turning_weakly(elements: Elements) -> Mask:
    """(nodes,): whether the node can turn about some axis and hardly bend an element. Few nodes of most frames can."""
    resistance = np.zeros((elements.size // _DOFS_PER_NODE, 3, 3))
    for rotations in (_START_ROTATIONS, _END_ROTATIONS):
        node = elements.dofs[:, rotations.start] // _DOFS_PER_NODE
        bending = elements.compatibility[:, BENDING_MODES, rotations]
        np.add.at(resistance, node, bending.transpose(0, 2, 1) @ bending)
    least_resistance = np.linalg.eigvalsh(resistance)[:, 0]
    return least_resistance < _WEAK_RESISTANCE


def _bending_and_twist(elements: Elements) -> sparse.csc_array:
    """The compatibility matrix of the whole structure, with a row for each mode of bending or twist of each element."""
    compatibility = elements.compatibility[:, BENDING_MODES.start : TWIST_MODE + 1]
    element_count, mode_count, dofs_per_element = compatibility.shape
    row_count = element_count * mode_count
    rows = np.repeat(np.arange(row_count), dofs_per_element)
    columns = np.broadcast_to(elements.dofs[:, None], compatibility.shape).ravel()
    return sparse.csc_array((compatibility.ravel(), (rows, columns)), shape=(row_count, elements.size))


def _connected_blocks(matrix: sparse.csr_array) -> Iterator[tuple[Index, Array]]:
    """The rows and the entries of each block of a symmetric matrix that no entry links to the rest."""
    _, group_of_row = connected_components(matrix, directed=False)
    rows_by_group = np.argsort(group_of_row, kind="stable")
    by_group = matrix[rows_by_group][:, rows_by_group].tocsr()
    row_of_entry = np.arange(len(rows_by_group)).repeat(np.diff(by_group.indptr))
    for first, stop in pairwise([0, *np.cumsum(np.bincount(group_of_row)).tolist()]):
        entries = slice(by_group.indptr[first], by_group.indptr[stop])
        block = np.zeros((stop - first, stop - first))
        block[row_of_entry[entries] - first, by_group.indices[entries] - first] = by_group.data[entries]
        yield rows_by_group[first:stop], block


def _null_space(matrix: Array) -> tuple[Array, Index]:
    """An orthonormal basis of the null space of a semi-definite matrix, and a row to hold for each of its vectors.

    Pivoted Cholesky gives the factor [R11 R12], and the null space is spanned by [-R11⁻¹ R12; I].
    """
    factor, pivots, rank, _ = lapack.dpstrf(matrix, tol=_ZERO_PIVOT)
    if matrix.diagonal().max() <= _ZERO_PIVOT:
        rank = 0  # LAPACK does not apply the tolerance to the first pivot
    order = pivots.astype(np.intp) - 1  # LAPACK counts from 1
    resisted_rows = order[:rank]
    free_rows = order[rank:]
    basis = np.zeros((len(matrix), len(free_rows)))
    if not len(free_rows):
        return basis, free_rows
    basis[free_rows] = np.eye(len(free_rows))
    if rank:
        basis[resisted_rows] = -solve_triangular(factor[:rank, :rank], factor[:rank, rank:])
    orthonormal_basis, _ = qr(basis, mode="economic")
    return orthonormal_basis, free_rows
