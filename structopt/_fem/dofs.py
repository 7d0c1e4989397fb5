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
from structopt._fem.spins import Spin, find_spins
from structopt._fem.structure import FIRST_ROTATION, Loads, Structure
from structopt._fem.supports import Supports
from structopt._fem.ties import TieMatrix, TieTerms, diaphragm_terms
from structopt._fem.transformation import SelectingTransformation, SparseTransformation, Transformation

# An entry of a compatibility matrix below this is rounding: the dof does not deform the element.
_NO_DEFORMATION = 1e-10
# A support holds a direction if the squared cosine between them exceeds this. That is 0.06° off a right angle.
_MIN_SQUARED_COSINE = 1e-6


def active_directions(structure: Structure, loads: Loads) -> Index:
    """Those of the six directions that each node has a dof in. A truss has rotations only if something turns."""
    translations = [0, 1, 2] if structure.is_space else [0, 1]
    rotations = [3, 4, 5] if structure.is_space else [5]
    has_moments = loads.nodal[..., FIRST_ROTATION:].any()
    has_rigid_bodies = structure.arms is not None or (structure.is_space and bool(structure.diaphragms))
    if structure.is_frame.any() or has_moments or has_rigid_bodies:
        return np.array(translations + rotations)
    return np.array(translations)


class DofMap:
    """Which dofs are solved for, what holds the others, and the reactions that follow.

    Two kinds of movement strain nothing, yet are harmless until they are loaded: undefined dofs and spins. They are
    left out of the unknowns, and do not count as mechanisms.

    Attributes:
        transformation: T, for the dofs of the nodes.
        supports: What the ground holds.
        directions: Those of the six directions that each node has a dof in.
        node_dof_count: The number of dofs of all the nodes.
        is_rotation: (node dofs,).
        undefined: (node dofs,) the rotations of pins, and all the dofs of nodes that no element uses.
    """

    def __init__(self, structure: Structure, elements: Elements, dof_count: int, supports: Supports) -> None:
        """`elements` have the dofs of the nodes alone, but `dof_count` includes the inner dofs."""
        directions = elements.directions
        self._structure = structure
        self._dof_count = dof_count
        self.supports = supports
        self.directions = directions
        self.node_dof_count = elements.size
        self.is_rotation: Mask = np.tile(directions >= FIRST_ROTATION, len(structure.coordinates))
        self._tie_steps: sparse.csr_array | None = None

        self._constrain(supports.all_constraints)
        self.undefined: Mask = self._find_undefined(elements)
        self._is_left_out = self.undefined.copy()
        self._spins = self._find_spins(elements)
        for spin in self._spins:
            self._is_left_out[spin.held_dofs] = True
        self.transformation = self._build_transformation()

    def _constrain(self, of_supports: tuple[Mask, list[TieTerms]]) -> None:
        self._is_fixed, terms = of_supports
        if self._structure.diaphragms:
            terms = terms + diaphragm_terms(self._structure, self.directions, self._structure.coordinates)
        self._ties = TieMatrix(terms, self.node_dof_count) if terms else None

    @property
    def _is_unknown(self) -> Mask:
        is_unknown = ~self._is_fixed & ~self._is_left_out
        return is_unknown & ~self._ties.is_follower if self._ties else is_unknown

    def _find_undefined(self, elements: Elements) -> Mask:
        """The dofs that nothing resists, except translations of an element's end: those are mechanisms."""
        deforms_element = (np.abs(elements.compatibility) > _NO_DEFORMATION).any(axis=1)
        is_defined = np.zeros(self.node_dof_count, dtype=bool)
        is_defined[elements.dofs] = True
        is_defined &= ~self.is_rotation
        is_defined[elements.dofs[deforms_element]] = True
        is_defined |= self._is_fixed | self.supports.is_sprung
        if not self._ties:
            return ~is_defined
        is_defined |= self._ties.leaders_of(is_defined)
        undefined = ~is_defined & ~self._ties.is_follower
        return undefined | self._ties.followers_of(undefined)

    def _find_spins(self, elements: Elements) -> list[Spin]:
        if not (self._structure.is_space and self._structure.is_frame.any()):
            return []
        may_spin = self.is_rotation & self._is_unknown & ~self.supports.is_sprung
        if self._ties:
            may_spin &= ~self._ties.is_leader
        return find_spins(elements, may_spin)

    def _build_transformation(self) -> Transformation:
        independent_dofs = np.flatnonzero(self._is_unknown)
        if not self._ties:
            return SelectingTransformation(independent_dofs, self.node_dof_count)
        movement_per_dof = sparse.eye_array(self.node_dof_count, format="csr") + self._ties.matrix
        return SparseTransformation(independent_dofs, movement_per_dof[:, independent_dofs])

    def with_lifted(self, lifted: Mask) -> "DofMap":
        """The map once these of the holds that can lift have done so."""
        other = copy(self)
        other._constrain(self.supports.constraints(lifted))
        other.transformation = other._build_transformation()
        return other

    def pin_jointed(self, held_nodes: Index | None) -> tuple["DofMap", Mask]:
        """The map for a search of the movements that stretch no element, with these nodes held as well.

        A held dof that follows others is no unknown that could be taken away. Those are returned, for springs to hold.
        """
        is_held = np.zeros((len(self._structure.coordinates), len(self.directions)), dtype=bool)
        if held_nodes is not None:
            is_held[held_nodes] = True
        is_held_translation = is_held.ravel() & ~self.is_rotation
        moves_nodes = ~self.is_rotation
        needs_spring = np.zeros_like(moves_nodes)
        if self._ties:
            moves_nodes |= self._ties.leaders_of(moves_nodes)
            needs_spring = is_held_translation & self._ties.is_follower
        other = copy(self)
        other._is_left_out = self._is_left_out | ~moves_nodes | is_held_translation
        other.transformation = other._build_transformation()
        return other, needs_spring

    # A change of shape moves the nodes of a diaphragm, and so changes T

    def perturbed(self, coordinates: Array) -> "DofMap":
        """The same map, which also knows the step in D that goes with the complex step in these coordinates."""
        if not (self._structure.is_space and self._structure.diaphragms):
            return self
        other = copy(self)
        terms = diaphragm_terms(self._structure, self.directions, coordinates)
        other._tie_steps = TieMatrix(terms, self._dof_count).matrix.imag
        return other

    def with_ties_kept(self, displacements: Array) -> Array:
        """Real displacements (vectors, dofs), with the step that the followers take if their leaders are held."""
        if self._tie_steps is None:
            return displacements
        kept: Array = displacements + 1j * (displacements @ self._tie_steps.T)
        return kept

    def pseudo_loads(self, out_of_balance: Array) -> Array:
        """The step in perturbed loads (..., dofs), and the step in what the ties pass on of them."""
        if self._tie_steps is None:
            return out_of_balance.imag
        passed_on = out_of_balance.real.reshape(-1, self._dof_count) @ self._tie_steps
        pseudo_loads: Array = out_of_balance.imag + passed_on.reshape(out_of_balance.shape)
        return pseudo_loads

    # Settlements, springs and reactions. A `lifted` is as in `Supports`.

    def ground_movement(self, loads: Loads) -> Array:
        """(cases, holds): how far the ground settles along each."""
        by_load_case = loads.settlement[..., self.directions].reshape(-1, self.node_dof_count)
        movement: Array = loads.factors @ self.supports.along_holds(by_load_case)
        return movement

    def settlements(self, ground_movement: Array) -> Array:
        """(cases, dofs): u0, the displacements while all the unknowns are zero."""
        if not ground_movement.any():
            return np.zeros((len(ground_movement), self._dof_count))
        return self.supports.at_dofs(ground_movement * self.supports.is_rigid, self._dof_count)

    def spring_forces(self, displacements: Array, ground_movement: Array, lifted: Mask | None) -> Array | float:
        """(..., cases, dofs): the forces that the springs take from the nodes."""
        supports = self.supports
        if not supports.has_springs:
            return 0.0
        stretch = supports.along_holds(displacements) - ground_movement
        return supports.at_dofs(supports.stiffness * supports.in_contact(lifted) * stretch, self._dof_count)

    def spring_work(self, displacements: Array, lifted: Mask | None) -> Array:
        """(...,): uᵀ K u of the springs, which is twice their strain energy, for displacements (..., dofs)."""
        supports = self.supports
        work: Array = supports.along_holds(displacements) ** 2 @ (supports.stiffness * supports.in_contact(lifted))
        return work

    def hold_forces(
        self, displacements: Array, ground_movement: Array, out_of_balance: Array, lifted: Mask | None
    ) -> Array:
        """(cases, holds): of each on the structure. `out_of_balance` is what the elements and springs do not take."""
        supports = self.supports
        of_springs = supports.stiffness * (supports.along_holds(displacements) - ground_movement)
        forces: Array = -np.where(supports.is_rigid, supports.along_holds(out_of_balance), of_springs)
        return forces * supports.in_contact(lifted)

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

    @property
    def fixed_directions(self) -> Mask:
        """(nodes, 6): the directions that a support leaves no freedom in, in its own axes."""
        return self._structure.fixed

    @property
    def sprung_directions(self) -> Mask:
        """(nodes, 6): the directions that have a spring, in the support's own axes."""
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

    def held_share(self, directions: Mask, nodes: Index, unit_vectors: Array, is_rotation: bool = False) -> Array:
        """From 0 to 1: how nearly some directions (nodes, 6) of the supports hold nodes along or about unit vectors."""
        return _squared_cosines(self.supports.projectors(directions)[nodes, int(is_rotation)], unit_vectors)

    @cached_property
    def held_translations(self) -> Array:
        """(nodes, 3, 3): the sum of d dᵀ over the unit vectors d along which a support holds the node."""
        return self.supports.projectors(self.fixed_directions | self.sprung_directions)[:, 0]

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
