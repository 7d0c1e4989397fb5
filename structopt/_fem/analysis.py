"""Linear analysis: one factorisation for each design, which also serves its derivatives."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index, Mask, ranges
from structopt._fem.elements import Elements
from structopt._fem.equations import Equations, SingularError, Solver
from structopt._fem.loading import Loading
from structopt._fem.mechanisms import NO_ENERGY, Freedom, softest_movement
from structopt._fem.response import Response
from structopt._fem.structure import COMPLIANCES, Loads, Structure

_ACCURATE = 1e-10
_USABLE = 1e-7
_MOST_REFINEMENTS = 12


@dataclass(frozen=True)
class Solution:
    response: Response
    solve: Solver


@dataclass(frozen=True)
class Changes:
    """Separate changes to the design, each to one section, with every pair of a change and an element it alters."""

    section: Index
    change: Index
    element: Index


class Analysis:
    """A structure made ready to be analysed with many sets of sections."""

    def __init__(self, structure: Structure, loads: Loads) -> None:
        self.structure = structure
        turns = structure.is_frame.any() or loads.nodal[..., 3:].any()
        translations, rotations = ([0, 1, 2], [3, 4, 5]) if structure.space else ([0, 1], [5])
        self.elements = Elements(structure, np.array(translations + rotations if turns else translations))
        self.freedom = Freedom(structure, self.elements)
        self._equations = Equations(self.elements.dofs, self.freedom.free)
        self.loading = Loading(structure, self.elements, loads)

    def refuse_mechanisms(self) -> None:
        """Raises MechanismError. Call it before `solve`, to which rounding can make a mechanism look sound."""
        self.freedom.refuse_mechanism(self.structure, self.elements, self._equations)
        self.freedom.refuse_loaded(*self.loading.applied())

    def solve(self, sections: Array, loading: Loading, refine: bool = False) -> Solution:
        """`sections` is (sections, 7): compliances and weight per length. Raises SingularError.

        With `refine`, rounding error is iterated away, and it is an error if it cannot be.
        """
        compliances = sections[self.structure.section, COMPLIANCES]
        matrices = self.elements.matrices(self.elements.stiffness(slice(None), compliances))
        solve = self._equations.factorize(matrices, loading.springs)
        held = Response(loading, sections, loading.settlement)
        displacements = loading.settlement + solve(loading.nodal if loading.is_nodal else held.out_of_balance())
        solution = Solution(Response(loading, sections, displacements), solve)
        return self._refined(solution) if refine else solution

    def _refined(self, solution: Solution) -> Solution:
        error = np.inf
        for _ in range(_MOST_REFINEMENTS):
            correction, error = self._correction(solution)
            response = solution.response
            corrected = Response(response.loading, response.sections, response.displacements + correction)
            solution = Solution(corrected, solution.solve)
            if error <= _ACCURATE:
                break
        if not error <= _USABLE:
            raise SingularError
        return solution

    def _correction(self, solution: Solution) -> tuple[Array, float]:
        """The displacements that the forces still out of balance would add, and their relative size."""
        response = solution.response
        correction = solution.solve(response.out_of_balance())
        # Where loads cancel, as in a heated bar between walls, the displacements are themselves only rounding.
        size = np.abs(response.displacements).max(axis=1) + 1e-9 * self.elements.length.max()
        return correction, float((np.abs(correction).max(axis=1) / size).max(initial=0))

    def needs_refining(self, solution: Solution) -> bool:
        return self._correction(solution)[1] > _ACCURATE

    def changes(self, section: Index) -> Changes:
        first, count, elements = self._by_section
        change, position = ranges(first[section], count[section])
        return Changes(section, change, elements[position])

    @cached_property
    def _by_section(self) -> tuple[Index, Index, Index]:
        count = np.bincount(self.structure.section)
        return np.cumsum(count) - count, count, np.argsort(self.structure.section, kind="stable")

    def perturbed(self, solution: Solution, changes: Changes, changed: Array) -> Response:
        """The response to each change, along a leading axis, with its derivative as the imaginary part.

        `changed` is (changes, 7): the new row of each change's section, moved by a complex step.
        """
        response = solution.response
        loading, (cases, size) = response.loading, response.displacements.shape
        count = len(changed)
        case = loading.all_cases
        movement = response.displacements.take(self.elements.dofs[changes.element], axis=1)
        forces = loading.nodal_forces(changes.element, case, changed[changes.change], movement).imag
        slot = ((changes.change * cases + case) * size)[..., None] + self.elements.dofs[changes.element]
        pseudo_loads = np.bincount(slot.ravel(), forces.ravel(), count * cases * size).reshape(count, cases, size)

        sections = np.empty((count, *response.sections.shape), dtype=complex)
        sections[:] = response.sections
        sections[np.arange(count), changes.section] = changed
        return Response(loading, sections, response.displacements - 1j * solution.solve(pseudo_loads))

    def sways(self, start: Index, end: Index) -> Mask:
        """Whether each pair of nodes is kept from moving sideways past each other only by bending or by springs."""
        structure, elements = replace(self.structure, springs=0 * self.structure.springs), self.elements
        moving = np.tile(elements.directions < 3, len(structure.coordinates))
        pinned = Equations(elements.dofs, self.freedom.free & moving)
        movement, energy = softest_movement(structure, elements, pinned, modes=slice(1))
        by_node = movement.reshape(len(structure.coordinates), -1)
        shift = np.linalg.norm(by_node[end] - by_node[start], axis=1)
        swaying: Mask = (energy < NO_ENERGY) & (shift > 1e-6 * np.abs(movement).max())
        return swaying
