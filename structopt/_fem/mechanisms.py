"""Movements that meet no resistance. They follow from the geometry alone, whatever the sections."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import lapack, qr, solve_triangular
from scipy.sparse.csgraph import connected_components

from structopt._arrays import Array, Index, Mask
from structopt._fem.elements import Elements
from structopt._fem.equations import Equations, SingularError
from structopt._fem.structure import Structure

# Strain energy per unit of scaled movement. Rounding leaves a mechanism near 1e-30, and a cantilever in a
# thousand elements has 1e-12.
NO_ENERGY = 1e-16


class MechanismError(Exception):
    """A node moves freely in one of its six directions; if `case` is given, it matters because of that load."""

    def __init__(self, node: int, direction: int, case: int | None = None) -> None:
        super().__init__(node, direction, case)
        self.node, self.direction, self.case = node, direction, case


@dataclass(frozen=True)
class Spin:
    """Rotations of a few nodes that strain nothing, such as those of a beam about its own axis."""

    dofs: Index
    shapes: Array  # (dofs, spins), orthonormal


class DofMap:
    """The degrees of freedom to solve for. Movements that are harmless while unloaded are left out."""

    def __init__(self, structure: Structure, elements: Elements) -> None:
        self._directions = directions = elements.directions
        self.fixed_directions: Mask = structure.fixed
        self.sprung_directions: Mask = structure.springs > 0
        fixed = structure.fixed[:, directions].ravel()
        held = fixed | (structure.springs[:, directions].ravel() > 0)
        is_rotation = (directions >= 3)[np.arange(len(fixed)) % len(directions)]
        touched, stiff = np.zeros((2, len(fixed)), dtype=bool)
        touched[elements.dofs] = True
        stiff[elements.dofs[(np.abs(elements.compatibility) > 1e-10).any(axis=1)]] = True

        # The rotation of a pin, and every direction of a node that no element uses.
        self.undefined: Mask = ~held & ~stiff & (is_rotation | ~touched)
        self.spins: list[Spin] = []
        self.free: Mask = ~fixed & ~self.undefined
        if structure.is_space and structure.is_frame.any():
            self._hold_spins(elements, is_rotation & ~held & ~self.undefined)

    @property
    def is_supported(self) -> Mask:
        """(nodes,): whether a support fixes the node, or holds it by a spring, in any direction."""
        is_supported: Mask = np.any(self.fixed_directions | self.sprung_directions, axis=1)
        return is_supported

    @property
    def holds_rotation(self) -> Mask:
        """(nodes,): whether a support holds the node against turning about any axis."""
        is_held = self.fixed_directions | self.sprung_directions
        holds_rotation: Mask = np.any(is_held[:, 3:], axis=1)
        return holds_rotation

    @property
    def held_translations(self) -> Array:
        """(nodes, 3, 3): the sum of d dᵀ over the unit vectors d along which a support holds the node."""
        is_held = self.fixed_directions | self.sprung_directions
        return is_held[:, :3, None] * np.eye(3)

    def holds_along(self, nodes: Index, unit_vectors: Array) -> Mask:
        """Whether a support resists each node's movement along a unit vector (..., 3). The arguments broadcast."""
        holds: Mask = self._held_component(nodes, unit_vectors) > 1e-6
        return holds

    def holds_across(self, nodes: Index, unit_vectors: Array) -> Mask:
        """Whether a support resists some movement of each node at right angles to a unit vector (..., 3)."""
        held_count = np.trace(self.held_translations[nodes], axis1=-2, axis2=-1)
        holds: Mask = held_count - self._held_component(nodes, unit_vectors) > 1e-6
        return holds

    def _held_component(self, nodes: Index, unit_vectors: Array) -> Array:
        squared: Array = np.einsum("...a,...ab,...b->...", unit_vectors, self.held_translations[nodes], unit_vectors)
        return squared

    def reported_displacements(self, displacements: Array) -> Array:
        """(cases, dofs of the nodes), from (cases, dofs): without spins, and NaN where a dof is undefined."""
        return np.where(self.undefined, np.nan, self.without_spins(displacements[:, : len(self.undefined)]))

    def _hold_spins(self, elements: Elements, candidates: Mask) -> None:
        """With all translations held, find what can still turn, and hold one direction for each such spin."""
        bending, twist = elements.compatibility[:, 1:5], elements.compatibility[:, 5]
        # A node that bends elements about all three axes cannot spin, which settles most nodes of most frames.
        by_node = np.zeros((len(candidates) // 6, 3, 3))
        for turn in (slice(3, 6), slice(9, 12)):
            rotations = bending[:, :, turn]
            np.add.at(by_node, elements.dofs[:, turn.start] // 6, rotations.transpose(0, 2, 1) @ rotations)
        loose = np.flatnonzero(candidates & np.repeat(np.linalg.eigvalsh(by_node)[:, 0] < 1e-6, 6))
        if not len(loose):
            return
        modes = np.concatenate([bending, twist[:, None]], axis=1)
        rows = np.repeat(np.arange(modes.size // 12), 12)
        columns = np.broadcast_to(elements.dofs[:, None], modes.shape).ravel()
        strains = sparse.csc_array((modes.ravel(), (rows, columns)), shape=(modes.size // 12, len(candidates)))
        matrix = (strains[:, loose].T @ strains[:, loose]).tocsr()
        matrix.eliminate_zeros()
        labels = connected_components(matrix, directed=False)[1]
        for part in np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1]):
            shapes, spare = _null_space(matrix[part][:, part].toarray())
            if len(spare):
                self.spins.append(Spin(loose[part], shapes))
                self.free[loose[part[spare]]] = False

    def refuse_loaded(self, loads: Array, scale: Array) -> None:
        """Raise if loads (cases, dofs) act in a direction left out, by more than the rounding of `scale` (cases,)."""
        unresisted = loads * self.undefined
        for spin in self.spins:
            unresisted[:, spin.dofs] = loads[:, spin.dofs] @ spin.shapes @ spin.shapes.T
        excess = np.abs(unresisted) - 1e-9 * scale[:, None]
        if (excess > 0).any():
            case, dof = np.unravel_index(excess.argmax(), excess.shape)
            raise self._error(int(dof), int(case))

    def without_spins(self, displacements: Array) -> Array:
        """Take out the arbitrary share of each spin that holding one direction put in."""
        result = displacements.copy()
        for spin in self.spins:
            result[:, spin.dofs] -= result[:, spin.dofs] @ spin.shapes @ spin.shapes.T
        return result

    def refuse_mechanism(self, structure: Structure, elements: Elements, equations: Equations) -> None:
        """Raise if the structure can move without strain."""
        movement, energy = softest_movement(structure, elements, equations, modes=slice(None))
        if energy < NO_ENERGY:
            # A translation says more to the reader than the rotation that comes with it.
            by_node = np.abs(movement).reshape(-1, len(self._directions))
            raise self._error(int(np.where(self._directions < 3, by_node, 1e-9 * by_node).argmax()))

    def _error(self, dof: int, case: int | None = None) -> MechanismError:
        node, direction = divmod(dof, len(self._directions))
        return MechanismError(node, int(self._directions[direction]), case)


def softest_movement(
    structure: Structure, elements: Elements, equations: Equations, modes: slice
) -> tuple[Array, float]:
    """The movement that strains these modes least, and its energy, on a scale free of units and sections.

    The energy is summed from the strains. Unlike a pivot, it then stays far above rounding in a sound but
    slender structure.
    """
    directions = elements.directions
    size = len(structure.coordinates) * len(directions)
    if not len(equations.free):
        return np.zeros(size), np.inf
    stiffness = np.ones(elements.compatibility.shape[:2])
    stiffness[:, 0] = elements.length**-2
    # One scale for all translations of a node, so that a direction with almost no stiffness still shows.
    diagonal = np.einsum("em,emd->ed", stiffness, elements.compatibility**2)
    by_node = np.bincount(elements.dofs.ravel(), diagonal.ravel(), size).reshape(-1, len(directions))
    alike = (directions < 3) == (directions < 3)[:, None]
    scale = (by_node @ alike).ravel()
    scale[scale == 0] = 1
    springs = scale * (structure.springs[:, directions].ravel() > 0)
    counted = np.zeros_like(stiffness)
    counted[:, modes] = stiffness[:, modes]

    matrices = elements.matrices(counted)
    for shift in 10.0 ** np.arange(-15, 0):
        try:
            solve = equations.factorize(matrices, springs + shift * scale)
            break
        except SingularError:
            continue
    movement = np.cos(np.arange(size) ** 2.0 + 1) / np.sqrt(scale)
    for _ in range(4):
        movement = solve(scale * movement)
        movement /= np.sqrt(scale @ movement**2)
    strains = np.einsum("emd,ed->em", elements.compatibility, movement[elements.dofs])
    return movement, float((counted * strains**2).sum() + springs @ movement**2)


def _null_space(matrix: Array) -> tuple[Array, Index]:
    """An orthonormal basis of the null space of a semi-definite matrix, and one row to hold for each vector."""
    factor, pivots, rank, _ = lapack.dpstrf(matrix, tol=1e-12)
    if matrix.diagonal().max() <= 1e-12:
        rank = 0
    order = pivots.astype(np.intp) - 1
    basis = np.zeros((len(matrix), len(matrix) - rank))
    if rank == len(matrix):
        return basis, order[rank:]
    basis[order[rank:]] = np.eye(len(matrix) - rank)
    if rank:
        basis[order[:rank]] = -solve_triangular(factor[:rank, :rank], factor[:rank, rank:])
    return qr(basis, mode="economic")[0], order[rank:]
