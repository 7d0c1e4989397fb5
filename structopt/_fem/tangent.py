"""Factorises K + Kg of one design, for any axial forces and any set of slack bars and lifted supports."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._fem.assembly import Assembler
from structopt._fem.response import Response
from structopt._fem.solvers import SingularError, Solver
from structopt._fem.taut import taut_bending

# From the fraction (elements,) of each element's stiffness that works, and the holds that have lifted, to a solver.
# It raises SingularError.
SolverBySlack = Callable[[Array, Mask], Solver]


class AxialForces(NamedTuple):
    """Tension is positive. Both may have a leading axis of cases."""

    mean: Array  # (..., elements)
    at_stations: Array  # (..., segments, points), where the geometric stiffness needs them

    @classmethod
    def of(cls, response: Response, cases: Index) -> "AxialForces":
        mean = response.axial_force(response.loading.all_elements, cases[:, None])
        return cls(mean, response.axial_along_segments(mean, cases))

    def reduced(self, function: Callable[..., Array], chosen: Index | slice = slice(None)) -> "AxialForces":
        """One set for some of the cases, such as their mean or their least."""
        return AxialForces(*(function(forces[chosen], axis=0) for forces in self))


class TangentStiffness:
    """The inner dofs are eliminated once for each set of forces, however many sets of slack bars go with it."""

    def __init__(self, assembler: Assembler, response: Response) -> None:
        """Only the sections and the geometry of `response` count."""
        self._assembler = assembler
        self._loading = response.loading
        self._constants = response.element_constants
        elements = response.loading.elements
        self._matrices = response.loading.stiffness_matrices(response.section_constants)
        # The bars that can go slack are kept apart, and added to the condensed matrices.
        self._ties = np.flatnonzero(response.loading.structure.is_tension_only)
        ends = slice(elements.end_dof_count)
        self._tie_matrices = self._matrices[self._ties, ends, ends]
        self._matrices[self._ties, ends, ends] = 0
        self._elastic: SolverBySlack | None = None

    @property
    def bytes_per_factorization(self) -> int:
        return self._matrices.nbytes + self._assembler.bytes_per_factorization

    def elastic(self, fractions: Array, lifted: Mask) -> Solver:
        """With no geometric stiffness. Raises SingularError."""
        self._elastic = self._elastic or self._by_slack(self._matrices)
        return self._elastic(fractions, lifted)

    def under(self, forces: AxialForces, case: int) -> SolverBySlack:
        """With the geometric stiffness of these forces. `case` has the loads on the spans. Raises SingularError."""
        loading = self._loading
        matrices = self._matrices + loading.shape_functions.geometric_matrices(forces.at_stations)
        element = loading.all_elements
        # The frame elements that are nearly cables get the true stiffness of their ends.
        for taut in taut_bending(loading, element, np.full(len(element), case), self._constants, forces.mean):
            correction = np.zeros(loading.elements.compatibility.shape[:2])
            taut.add_stiffness(correction)
            matrices += loading.elements.matrices(correction, self._constants)
        return self._by_slack(matrices)

    def _by_slack(self, matrices: Array) -> SolverBySlack:
        factorize = self._assembler.condensed(matrices)
        known: dict[bytes, Solver] = {}
        # The solver is kept here. If it referred back, the memory would wait for the garbage collector.
        ties, tie_matrices = self._ties, self._tie_matrices

        def solver(fractions: Array, lifted: Mask) -> Solver:
            of_ties = fractions[ties]
            key = of_ties.tobytes() + lifted.tobytes()
            if key not in known:
                known[key] = factorize(ties, tie_matrices * of_ties[:, None, None], lifted)
            return known[key]

        return solver

    def stands(self, forces: AxialForces, fractions: Array, lifted: Mask, cases: Index) -> Mask:
        """Whether K + Kg is positive definite in each of these cases. The other arguments have a row for each.

        Compression only lowers Kg. So one factorisation under the greatest compression of several cases proves them
        all, and only if that fails are they tried in halves.
        """
        is_stable = np.zeros(len(cases), dtype=bool)
        groups = [np.arange(len(cases))] if len(cases) else []
        while groups:
            group = groups.pop()
            least = forces.reduced(np.min, group)
            is_stable[group] = self._stand_under(least, fractions[group], lifted[group], int(cases[group[0]]))
            in_doubt = group[~is_stable[group]]
            if len(group) > 1:
                groups += [half for half in np.array_split(in_doubt, 2) if len(half)]
        return is_stable

    def _stand_under(self, forces: AxialForces, fractions: Array, lifted: Mask, case: int) -> Mask:
        is_stable = np.zeros(len(fractions), dtype=bool)
        try:
            solver = self.under(forces, case)
            for number, of_case in enumerate(fractions):
                solver(of_case, lifted[number])
                is_stable[number] = True
        except SingularError:
            pass
        return is_stable
