"""The supports, as single holds. Each holds one node along or about one axis, rigidly or by a spring."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import qr

from structopt._arrays import Array, Index, Mask
from structopt._fem.structure import FIRST_ROTATION, Structure
from structopt._fem.ties import TieTerms

# A component of a unit vector, or a factor between two, below this is rounding.
_ROUNDING = 1e-12


class Supports:
    """None of it depends on the shape. A `lifted` says of each hold that can lift whether it has, or is None.

    Attributes:
        node: (holds,).
        dofs: (holds, dofs per node) those of that node.
        vector: (holds, dofs per node) the unit vector that is held. That of a hold that can lift points upwards.
        stiffness: (holds,) of its spring, or zero if it is rigid.
        is_rigid: (holds,).
        lifting: The holds that cannot hold down.
        with_springs: The holds that can add to the stiffness matrix: the springs, and those that can lift.
    """

    def __init__(self, structure: Structure, directions: Index) -> None:
        self._structure = structure
        self._directions = directions
        self._dof_count = len(structure.coordinates) * len(directions)
        is_held = structure.fixed | (structure.springs > 0)
        self.node, place = np.nonzero(is_held[:, directions])
        direction = directions[place]
        self.dofs: Index = self.node[:, None] * len(directions) + np.arange(len(directions))
        self.stiffness: Array = structure.springs[self.node, direction]
        self.is_rigid: Mask = structure.fixed[self.node, direction]

        kind, axis = np.divmod(direction, FIRST_ROTATION)
        own_axes = self._axes[self.node, axis]
        can_lift = np.zeros(len(kind), dtype=bool)
        if structure.lifts is not None:
            can_lift = structure.lifts[self.node, axis] & (kind == 0)
            own_axes[can_lift] *= np.sign(structure.up.part_of(own_axes[can_lift]))[:, None]
        vectors = np.zeros((len(kind), 2, 3))
        vectors[np.arange(len(kind)), kind] = own_axes
        self.vector: Array = vectors.reshape(-1, 6)[:, directions]
        self.lifting: Index = np.flatnonzero(can_lift)
        self.with_springs: Index = np.flatnonzero(can_lift | ~self.is_rigid)
        self.has_springs = not self.is_rigid.all()

    @property
    def _axes(self) -> Array:
        """(nodes, 3, 3): rows of each support's own axes."""
        structure = self._structure
        if structure.support_axes is None:
            return np.broadcast_to(np.eye(3), (len(structure.coordinates), 3, 3))
        return structure.support_axes

    def in_contact(self, lifted: Mask | None) -> Mask:
        """(..., holds): whether each bears on the ground."""
        if lifted is None:
            return np.ones(len(self.node), dtype=bool)
        in_contact = np.ones((*lifted.shape[:-1], len(self.node)), dtype=bool)
        in_contact[..., self.lifting] = ~lifted
        return in_contact

    @cached_property
    def all_constraints(self) -> tuple[Mask, list[TieTerms]]:
        """The `constraints` while nothing has lifted."""
        return self.constraints(None)

    def constraints(self, lifted: Mask | None) -> tuple[Mask, list[TieTerms]]:
        """What the rigid holds make of the dofs: those that are fixed, and ties such as uy = ux tan α on a slope."""
        is_fixed = np.zeros(self._dof_count, dtype=bool)
        holds = np.flatnonzero(self.is_rigid & self.in_contact(lifted))
        is_along_dof = np.abs(self.vector[holds]) > _ROUNDING
        turned_nodes = np.unique(self.node[holds[is_along_dof.sum(axis=1) > 1]])
        is_plain = ~np.isin(self.node[holds], turned_nodes)
        is_fixed[self.dofs[holds[is_plain]][is_along_dof[is_plain]]] = True

        terms = []
        for node in turned_nodes.tolist():
            own = holds[self.node[holds] == node]
            dofs = self.dofs[own[0]]
            # The dofs that lie most nearly along the holds follow the others.
            _, order = qr(self.vector[own], mode="r", pivoting=True)
            followers, leaders = np.split(order, [len(own)])
            factors = -np.linalg.solve(self.vector[own][:, followers], self.vector[own][:, leaders])
            is_term = np.abs(factors) > _ROUNDING
            is_fixed[dofs[followers[~is_term.any(axis=1)]]] = True
            row, column = np.nonzero(is_term)
            if len(row):
                terms.append(TieTerms(dofs[followers[row]], dofs[leaders[column]], factors[is_term]))
        return is_fixed, terms

    @cached_property
    def is_sprung(self) -> Mask:
        """(node dofs,): whether a spring resists it."""
        is_sprung = np.zeros(self._dof_count, dtype=bool)
        is_sprung[self.dofs[~self.is_rigid][np.abs(self.vector[~self.is_rigid]) > _ROUNDING]] = True
        return is_sprung

    def spring_matrices(self, stiffness: Array) -> Array:
        """(holds with springs, dofs per node, dofs per node): k n nᵀ, for this stiffness k of each hold."""
        vector = self.vector[self.with_springs]
        matrices: Array = stiffness[self.with_springs, None, None] * vector[:, :, None] * vector[:, None]
        return matrices

    def along_holds(self, vectors: Array) -> Array:
        """(..., holds): the component along each, of displacements or forces (..., dofs)."""
        components: Array = (vectors[..., self.dofs] * self.vector).sum(axis=-1)
        return components

    def at_dofs(self, components: Array, dof_count: int) -> Array:
        """(..., dofs): the sum of displacements or forces (..., holds) along the holds."""
        flat = components.reshape(int(np.prod(components.shape[:-1])), len(self.node))
        vectors = np.zeros((len(flat), dof_count), dtype=components.dtype)
        vectors[:, : self._dof_count] = (self._to_dofs @ flat.T).T
        return vectors.reshape(*components.shape[:-1], dof_count)

    @cached_property
    def _to_dofs(self) -> sparse.csr_array:
        hold = np.arange(len(self.node)).repeat(len(self._directions))
        return sparse.csr_array((self.vector.ravel(), (self.dofs.ravel(), hold)), (self._dof_count, len(self.node)))

    def projectors(self, is_held: Mask) -> Array:
        """(nodes, translation and rotation, 3, 3): the sum of d dᵀ over some own directions (nodes, 6) d of each."""
        projectors: Array = np.einsum("nka,nai,naj->nkij", is_held.reshape(-1, 2, 3), self._axes, self._axes)
        return projectors
