"""The map of the degrees of freedom, u = T q + u0: all that is known of how the structure is held.

u has the displacements of all dofs, q the unknowns, and u0 the settlements. The dofs are numbered node by node, and
the inner dofs of the elements come after those of all the nodes.
"""

from copy import copy
from functools import cached_property

import numpy as np
from scipy import sparse

from structopt._arrays import Array, Index, Mask
from structopt._fem.elements import Elements
from structopt._fem.polynomials import padded
from structopt._fem.spins import Spin, find_spins
from structopt._fem.structure import FIRST_ROTATION, Loads, Structure
from structopt._fem.ties import TieMatrix, held_direction
from structopt._fem.transformation import SelectingTransformation, SparseTransformation, Transformation

# An entry of a compatibility matrix below this is rounding: the dof does not deform the element.
_NO_DEFORMATION = 1e-10
# A support holds a direction if the squared cosine between them exceeds this. That is 0.06° off a right angle.
_MIN_SQUARED_COSINE = 1e-6


def active_directions(structure: Structure, loads: Loads) -> Index:
    """Those of the six directions that each node has a dof in. A truss has rotations only for moments or ties."""
    translations = [0, 1, 2] if structure.is_space else [0, 1]
    rotations = [3, 4, 5] if structure.is_space else [5]
    has_moments = loads.nodal[..., FIRST_ROTATION:].any()
    tied_directions = {tie.direction for tie in structure.ties}
    tied_directions |= {leader.direction for tie in structure.ties for leader in tie.leaders}
    if structure.is_frame.any() or has_moments or tied_directions.intersection(rotations):
        return np.array(translations + rotations)
    return np.array(translations)


class DofMap:
    """Which dofs are solved for, what holds the others, and the reactions that follow.

    Two kinds of movement strain nothing, yet are harmless until they are loaded: undefined dofs and spins. They are
    left out of the unknowns, and do not count as mechanisms.

    Attributes:
        transformation: T, for the dofs of the nodes.
        directions: Those of the six directions that each node has a dof in.
        node_dof_count: The number of dofs of all the nodes.
        is_rotation: (node dofs,).
        spring_stiffness: (dofs,) of the springs to the ground. It is for the assembler.
        undefined: (node dofs,) the rotations of pins, and all the dofs of nodes that no element uses.
    """

    def __init__(self, structure: Structure, elements: Elements, dof_count: int) -> None:
        """`elements` have no inner modes, but `dof_count` includes the inner dofs."""
        directions = elements.directions
        self._structure = structure
        self._dof_count = dof_count
        self.directions = directions
        self.node_dof_count = elements.size
        self.is_rotation: Mask = np.tile(directions >= FIRST_ROTATION, len(structure.coordinates))

        self._is_fixed: Mask = structure.fixed[:, directions].ravel()
        springs = structure.springs[:, directions].ravel()
        self._is_sprung: Mask = springs > 0
        self.spring_stiffness: Array = padded(springs, dof_count)
        self._ties = TieMatrix(structure.ties, directions, self._is_fixed) if structure.ties else None

        self.undefined: Mask = self._find_undefined(elements)
        self._is_unknown: Mask = ~self._is_fixed & ~self.undefined
        if self._ties:
            self._is_unknown &= ~self._ties.is_follower
        self._spins = self._find_spins(elements)
        for spin in self._spins:
            self._is_unknown[spin.held_dofs] = False
        self.transformation = self._build_transformation()

    def _find_undefined(self, elements: Elements) -> Mask:
        """The dofs that nothing resists, except translations of an element's end: those are mechanisms."""
        deforms_element = (np.abs(elements.compatibility) > _NO_DEFORMATION).any(axis=1)
        is_defined = np.zeros(self.node_dof_count, dtype=bool)
        is_defined[elements.dofs] = True
        is_defined &= ~self.is_rotation
        is_defined[elements.dofs[deforms_element]] = True
        is_defined |= self._is_fixed | self._is_sprung
        if not self._ties:
            return ~is_defined
        is_defined |= self._ties.leaders_of(is_defined)
        undefined = ~is_defined & ~self._ties.is_follower
        return undefined | self._ties.followers_of(undefined)

    def _find_spins(self, elements: Elements) -> list[Spin]:
        if not (self._structure.is_space and self._structure.is_frame.any()):
            return []
        may_spin = self.is_rotation & self._is_unknown & ~self._is_sprung
        if self._ties:
            may_spin &= ~self._ties.is_leader
        return find_spins(elements, may_spin)

    def _build_transformation(self) -> Transformation:
        independent_dofs = np.flatnonzero(self._is_unknown)
        if not self._ties:
            return SelectingTransformation(independent_dofs, self.node_dof_count)
        movement_per_dof = sparse.eye_array(self.node_dof_count, format="csr") + self._ties.matrix
        return SparseTransformation(independent_dofs, movement_per_dof[:, independent_dofs])

    def pin_jointed(self, held_nodes: Index | None) -> "DofMap":
        """The map for a search of the movements that stretch no element: no springs, and these nodes held as well."""
        is_held = np.zeros((len(self._structure.coordinates), len(self.directions)), dtype=bool)
        if held_nodes is not None:
            is_held[held_nodes] = True
        is_held_translation = is_held.ravel() & ~self.is_rotation
        moves_nodes = ~self.is_rotation
        other = copy(self)
        other._is_sprung = np.zeros_like(self._is_sprung)
        if self._ties:
            moves_nodes |= self._ties.leaders_of(moves_nodes)
            # A follower is no unknown that could be taken away, so a spring holds it.
            other._is_sprung = is_held_translation & self._ties.is_follower
        other.spring_stiffness = padded(other._is_sprung.astype(float), self._dof_count)
        other._is_unknown = self._is_unknown & moves_nodes & ~is_held_translation
        other.transformation = other._build_transformation()
        return other

    # Settlements, springs and reactions

    def settlements(self, loads: Loads) -> Array:
        """(cases, dofs): u0, the displacements while all the unknowns are zero."""
        by_load_case = loads.settlement[..., self.directions].reshape(-1, self.node_dof_count)
        settlements = loads.factors @ by_load_case
        if self._ties:
            settlements = self._ties.with_followers_moved(settlements)
        return padded(settlements, self._dof_count)

    def spring_forces(self, displacements: Array) -> Array:
        """(..., dofs): the forces that the springs take from the nodes."""
        forces: Array = self.spring_stiffness * displacements
        return forces

    def spring_work(self, displacements: Array) -> Array:
        """(...,): uᵀ K u of the springs, which is twice their strain energy, for displacements (..., dofs)."""
        work: Array = displacements**2 @ self.spring_stiffness
        return work

    def springs_of_stiffness(self, stiffness: Array) -> Array:
        """(node dofs,): the springs, if each had the stiffness that is given for its dof in place of its own."""
        springs: Array = stiffness * self._is_sprung
        return springs

    def reactions(self, displacements: Array, out_of_balance: Array) -> Array:
        """(cases, node dofs): the forces of the supports and springs on the structure, in global axes.

        Both arguments are (cases, dofs). `out_of_balance` is the load that the elements and springs do not take.
        """
        of_nodes = slice(self.node_dof_count)
        unbalanced = out_of_balance[:, of_nodes]
        is_rigidly_held = self._is_fixed
        if self._ties:
            unbalanced = unbalanced + self._ties.passed_between_nodes(unbalanced)
            is_rigidly_held = is_rigidly_held | self._ties.is_in_support
        on_supports = np.where(is_rigidly_held, unbalanced, 0.0)
        reactions: Array = -on_supports - self.spring_forces(displacements)[:, of_nodes]
        return reactions

    # Movements that are left out of the unknowns

    @property
    def has_unresisted_movements(self) -> bool:
        """Whether there is any undefined dof or spin."""
        return bool(self._spins) or bool(self.undefined.any())

    def unresisted_loads(self, loads: Array) -> Array:
        """(cases, node dofs): the part of these loads that acts on an undefined dof or drives a spin."""
        if self._ties:
            loads = self._ties.passed_to_leaders(loads)
        unresisted: Array = loads * self.undefined
        for spin in self._spins:
            unresisted[:, spin.dofs] = spin.component_of(loads)
        return unresisted

    def without_spins(self, displacements: Array) -> Array:
        """Displacements (cases, dofs), less the arbitrary amount of each spin that holding one of its dofs put in."""
        result = displacements.copy()
        for spin in self._spins:
            result[:, spin.dofs] -= spin.component_of(result)
        return result

    def reported_displacements(self, displacements: Array) -> Array:
        """(cases, node dofs), from (cases, dofs): without spins, and NaN where a dof is undefined."""
        of_nodes = self.without_spins(displacements[:, : self.node_dof_count])
        return np.where(self.undefined, np.nan, of_nodes)

    # What the supports hold, whether rigidly or by springs

    @cached_property
    def fixed_directions(self) -> Mask:
        """(nodes, 6): the directions that a support leaves no freedom in. It is for drawing the supports."""
        is_fixed = self._structure.fixed.copy()
        for tie in self._structure.ties:
            if tie.is_support:
                is_fixed[tie.node, tie.direction] = True
        return is_fixed

    @property
    def sprung_directions(self) -> Mask:
        """(nodes, 6): the directions that have a spring. It is for drawing the supports."""
        return self._structure.springs > 0

    @property
    def is_supported(self) -> Mask:
        """(nodes,): whether a support holds the node in any direction."""
        is_supported: Mask = np.any(self.fixed_directions | self.sprung_directions, axis=1)
        return is_supported

    @property
    def holds_rotation(self) -> Mask:
        """(nodes,): whether a support holds the node against turning about any axis."""
        is_held = self.fixed_directions | self.sprung_directions
        holds_rotation: Mask = np.any(is_held[:, FIRST_ROTATION:], axis=1)
        return holds_rotation

    @property
    def held_translations(self) -> Array:
        """(nodes, 3, 3): the sum of d dᵀ over the unit vectors d along which a support holds the node."""
        is_held = self._structure.fixed | self.sprung_directions
        held: Array = is_held[:, :FIRST_ROTATION, None] * np.eye(3)
        for tie in self._structure.ties:
            if tie.is_support and tie.direction < FIRST_ROTATION:
                normal = held_direction(tie)[:FIRST_ROTATION]
                held[tie.node] += np.outer(normal, normal) / (normal @ normal)
        return held

    def holds_along(self, nodes: Index, unit_vectors: Array) -> Mask:
        """Whether a support resists each node's movement along a unit vector (..., 3). The arguments broadcast."""
        held = self.held_translations[nodes]
        return _squared_cosines(held, unit_vectors) > _MIN_SQUARED_COSINE

    def holds_across(self, nodes: Index, unit_vectors: Array) -> Mask:
        """Whether a support resists some movement of each node at right angles to a unit vector (..., 3)."""
        held = self.held_translations[nodes]
        held_count = np.trace(held, axis1=-2, axis2=-1)
        squared_sines: Array = held_count - _squared_cosines(held, unit_vectors)
        return squared_sines > _MIN_SQUARED_COSINE


def _squared_cosines(held_translations: Array, unit_vectors: Array) -> Array:
    """The sum of (d · v)² over the held unit vectors d, for each unit vector v."""
    total: Array = np.einsum("...a,...ab,...b->...", unit_vectors, held_translations, unit_vectors)
    return total
