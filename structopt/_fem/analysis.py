"""The analysis of one geometry with many sets of sections. Its factorisations also serve the derivatives."""

from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index, Mask, ranges
from structopt._fem.elements import Elements
from structopt._fem.equations import Equations, SingularError, Solver, condensed
from structopt._fem.loading import Loading
from structopt._fem.mechanisms import NO_ENERGY, DofMap, softest_movement
from structopt._fem.nonlinear import ByCase, settled
from structopt._fem.response import Response
from structopt._fem.structure import COMPLIANCES, Loads, Structure

_ACCURATE = 1e-10
_USABLE = 1e-7
_MOST_REFINEMENTS = 12
_MOST_CORRECTIONS = 100


@dataclass(frozen=True)
class Solution:
    response: Response
    solve: Solver
    unstable: dict[int, str] = field(default_factory=dict)  # by case, the reason
    first_order: "Solution | None" = None  # if this one is not

    def solver(self, case: int) -> Solver:
        return self.solve.solvers[case] if isinstance(self.solve, ByCase) else self.solve


@dataclass(frozen=True)
class SectionChanges:
    """Separate changes to the design, each to one section, with every pair of a change and an element it alters."""

    section: Index
    change: Index
    element: Index


class Analysis:
    def __init__(self, structure: Structure, loads: Loads) -> None:
        self._loads = loads
        turns = structure.is_frame.any() or loads.nodal[..., 3:].any()
        translations, rotations = ([0, 1, 2], [3, 4, 5]) if structure.is_space else ([0, 1], [5])
        self._directions = np.array(translations + rotations if turns else translations)
        self._lay_out(structure)
        self._equations = Equations(self._plain.dofs, self.dof_map.free)

    def _lay_out(self, structure: Structure) -> None:
        self.structure = structure
        self._plain = Elements(structure, self._directions)
        self.elements = self._plain.refined(structure)
        self.dof_map = DofMap(structure, self._plain)

    @cached_property
    def loading(self) -> Loading:
        """Of all the cases."""
        return Loading(self.structure, self.elements, self._loads)

    def with_coordinates(self, coordinates: Array) -> "Analysis":
        """The same structure in another shape. Raises MechanismError."""
        other = copy(self)
        vars(other).pop("loading", None)
        other._lay_out(replace(self.structure, coordinates=coordinates))
        if not np.array_equal(other.dof_map.free, self.dof_map.free):
            other._equations = Equations(other._plain.dofs, other.dof_map.free)
        other.refuse_mechanisms()
        return other

    def refuse_mechanisms(self) -> None:
        """Raises MechanismError. Call it before `solve`, to which rounding can make a mechanism look sound."""
        self.dof_map.refuse_mechanism(self.structure, self._plain, self._equations)
        if self.dof_map.spins or self.dof_map.undefined.any():
            self.dof_map.refuse_loaded(*self.loading.applied())

    @property
    def unknowns(self) -> Index:
        """The free dofs of the nodes, and the inner dofs of the frame elements."""
        inner = self.elements.dofs[self.structure.is_frame, self._plain.dofs.shape[1] :]
        return np.concatenate([self._equations.free, inner.ravel()])

    def factorize(self, matrices: Array, diagonal: Array) -> Solver:
        if self.elements is self._plain:
            return self._equations.factorize(matrices, diagonal)
        return condensed(self._equations, self._plain.dofs, matrices, diagonal)

    def solve(self, sections: Array, loading: Loading, refine: bool = False) -> Solution:
        """`sections` is (sections, 7): compliances and weight per length. Raises SingularError.

        With `refine`, rounding error is iterated away, and it is an error if it cannot be.
        """
        solution = self.first_order(sections, loading, refine)
        return self.second_order(solution) if self.structure.second_order else solution

    def first_order(self, sections: Array, loading: Loading, refine: bool) -> Solution:
        compliances = sections[self.structure.section, COMPLIANCES]
        matrices = self.elements.matrices(self.elements.stiffness(slice(None), compliances))
        solve = self.factorize(matrices, loading.springs)
        held = Response(loading, sections, loading.settlement)
        displacements = loading.settlement + solve(loading.nodal if loading.is_nodal else held.out_of_balance())
        solution = Solution(Response(loading, sections, displacements), solve)
        if refine:
            solution = self._refined(solution)
        if self.structure.is_tension_only.any():
            solution = Solution(*settled(self, solution.response, second_order=False))
        return solution

    def second_order(
        self, first: Solution, sway_imperfection: Array | None = None, waived_above: float | None = None
    ) -> Solution:
        """See `Response.sway_imperfection` and `settled`."""
        response, solve, unstable = settled(
            self, replace(first.response, sway_imperfection=sway_imperfection), True, waived_above
        )
        return Solution(response, solve, unstable | first.unstable, first)

    def _refined(self, solution: Solution) -> Solution:
        error = np.inf
        for _ in range(_MOST_REFINEMENTS):
            correction, error = self._correction(solution)
            response = solution.response
            solution = Solution(replace(response, displacements=response.displacements + correction), solution.solve)
            if error <= _ACCURATE:
                break
        if not error <= _USABLE:
            raise SingularError
        return solution

    def _correction(self, solution: Solution) -> tuple[Array, float]:
        """The displacements that the forces still out of balance would add, and their relative size."""
        correction = solution.solve(solution.response.out_of_balance())
        return correction, self._error(solution.response.displacements, correction)

    def _error(self, displacements: Array, correction: Array) -> float:
        # Where loads cancel, as in a heated bar between walls, the displacements are themselves only rounding.
        size = np.abs(displacements).max(axis=1) + 1e-9 * self.elements.length.max()
        return float((np.abs(correction).max(axis=1) / size).max(initial=0))

    def is_inaccurate(self, displacements: Array, correction: Array) -> bool:
        return self._error(displacements, correction) > _ACCURATE

    def needs_refining(self, solution: Solution) -> bool:
        return self._correction(solution)[1] > _ACCURATE

    def section_changes(self, section: Index) -> SectionChanges:
        first, count, elements = self._by_section
        change, position = ranges(first[section], count[section])
        return SectionChanges(section, change, elements[position])

    @cached_property
    def _by_section(self) -> tuple[Index, Index, Index]:
        count = np.bincount(self.structure.section)
        return np.cumsum(count) - count, count, np.argsort(self.structure.section, kind="stable")

    def response_to_sizes(self, solution: Solution, changes: SectionChanges, changed: Array) -> Response:
        """The response to each change, along a leading axis, with its derivative as the imaginary part.

        `changed` is (changes, 7): the new row of each change's section, moved by a complex step.
        """
        response = solution.response
        loading, count = response.loading, len(changed)
        sections = np.empty((count, *response.section_constants.shape), dtype=complex)
        sections[:] = response.section_constants
        sections[np.arange(count), changes.section] = changed
        if not response.is_linear:
            return _balanced(solution, replace(response, section_constants=sections))

        pseudo_loads = self._pseudo_loads(response, changes, changed)
        return Response(loading, sections, response.displacements - 1j * solution.solve(pseudo_loads))

    def element_pseudo_loads(self, response: Response, changes: SectionChanges, changed: Array) -> Array:
        """(cases, pairs, dofs): what each change would add to each of its elements' forces, if nothing moved."""
        loading, element, sections = response.loading, changes.element, changed[changes.change]
        movement = response.displacements.take(self.elements.dofs[element], axis=1)
        modes = loading.mode_forces(element, loading.all_cases, sections, movement)
        modes = (
            modes if response.stiffness_fractions is None else modes * response.stiffness_fractions[:, element, None]
        )
        return loading.nodal_forces(element, loading.all_cases, sections, modes).imag

    def _pseudo_loads(self, response: Response, changes: SectionChanges, changed: Array) -> Array:
        """(changes, cases, dofs): the same, summed at the nodes."""
        (cases, size), case = response.displacements.shape, response.loading.all_cases
        dofs, forces = self.elements.dofs[changes.element], self.element_pseudo_loads(response, changes, changed)
        slot = ((changes.change * cases + case) * size)[..., None] + dofs
        return np.bincount(slot.ravel(), forces.ravel(), len(changed) * cases * size).reshape(len(changed), cases, size)

    def softening(self, solution: Solution, changes: SectionChanges, changed: Array) -> Array:
        """For each change, the share of its own elements' strain that it would take away; NaN if they have none."""
        loads = self._pseudo_loads(solution.response, changes, changed)
        work = (loads * solution.response.displacements).sum(axis=(1, 2))
        share: Array = (loads * solution.solve(loads)).sum(axis=(1, 2)) / np.where(work > 0, work, np.nan)
        return share

    def perturbed_loading(self, loading: Loading, coordinates: Array) -> Loading:
        """The same loads on a geometry that is moved by a complex step."""
        structure = replace(self.structure, coordinates=coordinates)
        return loading.on_geometry(structure, Elements(structure, self._directions).refined(structure))

    def response_to_shape(self, solution: Solution, stepped: Loading) -> Response:
        """Like `resized`, for one change of geometry."""
        return _balanced(
            solution,
            replace(
                solution.response, loading=stepped, section_constants=solution.response.section_constants[None] + 0j
            ),
        )

    def sways(self, start: Index, end: Index) -> Mask:
        """Whether each pair of nodes is kept from moving sideways past each other only by bending or by springs."""
        swaying: Mask = np.linalg.norm(self.sway(start, end), axis=1) > 1e-6
        return swaying

    def sway(self, start: Index, end: Index) -> Array:
        """(pairs, 3): that movement, from `pin_jointed_movement`."""
        movement = self.pin_jointed_movement()
        shift: Array = movement[end] - movement[start]
        return shift

    def pin_jointed_movement(self, held: Index | None = None) -> Array:
        """(nodes, 3): a mix of all the movements that stretch no element, with these nodes held. The greatest is 1."""
        structure, elements = replace(self.structure, springs=0 * self.structure.springs), self._plain
        moving = np.tile(elements.directions < 3, (len(structure.coordinates), 1))
        if held is not None:
            moving[held] = False
        pinned = Equations(elements.dofs, self.dof_map.free & moving.ravel())
        movement, energy = softest_movement(structure, elements, pinned, modes=slice(1))
        by_node = np.zeros((len(moving), 3))
        if energy < NO_ENERGY:
            moves = slice(structure.up_axis + 1)
            by_node[:, moves] = movement.reshape(moving.shape)[:, moves] / np.abs(movement).max()
        return by_node


def _balanced(solution: Solution, stepped: Response) -> Response:
    """Find the change in the displacements that restores balance.

    The factorisation leaves out how the axial forces change. Where that matters, its answer is corrected in turn.
    """
    displacements = np.repeat(stepped.displacements[None], len(stepped.section_constants), axis=0) + 0j
    for _ in range(_MOST_CORRECTIONS if np.any(stepped.second_order) or stepped.sway_imperfection is not None else 1):
        step = solution.solve(replace(stepped, displacements=displacements).out_of_balance().imag)
        displacements.imag += step
        if np.abs(step).max(initial=0) <= 1e-9 * np.abs(displacements.imag).max(initial=0):
            break
    return replace(stepped, displacements=displacements)
