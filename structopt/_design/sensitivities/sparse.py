"""The derivatives of a large model's local checks by its sizes, from the chain rule:

    d utilization / d size = E - G K⁻¹ P

E is the explicit derivative, with the displacements held. G is the derivative by the displacements, K the stiffness,
and P the pseudo-loads: the forces that a size adds if nothing moves. All three are sparse. A local constraint reads
only one member or node, so sizes and dofs that share no member can take their complex steps at the same time. They are
found by graph colouring, and a few dozen perturbations then give all of E and G.

In second order, K leaves out how the geometric stiffness changes with the axial forces, so the result is approximate.
So it is for the collectors of a diaphragm, whose axial forces are held.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from structopt._arrays import COMPLEX_STEP, Array, Index, ranges
from structopt._design.constraints import ConstraintSelection
from structopt._design.size_variables import PerturbedSections, SizeVariables
from structopt._design.trial import SolvedAnalysis, Trial
from structopt._fem.analysis import Analysis
from structopt._fem.perturbation import ChangedRows, element_pseudo_loads
from structopt._fem.perturbed_response import PerturbedResponse
from structopt._fem.response import Response
from structopt._fem.solvers import Solver
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState

# Loads are solved for in batches of about this many numbers, to bound the memory.
_SOLVE_BATCH_ENTRIES = 12_000_000


class _DofColoring(NamedTuple):
    """How the dofs of one analysis are perturbed."""

    perturbation: Index  # (dofs,): the perturbation in which each dof takes its step
    dofs_read: sparse.csr_array  # (elements + nodes, dofs): the dofs of each member, and then those of each node


class SparseSensitivities:
    """The perturbations along the leading axis are first those of the sizes, and then those of the dofs."""

    def __init__(
        self, context: CheckContext, sizes: SizeVariables, single_precision: bool, groups: Index | None = None
    ) -> None:
        """With `single_precision`, the solves are twice as quick and good to about four figures.

        `groups` are a check's `element_groups`. They take the place of the members.
        """
        structure = context.structure
        section_count = len(context.sections)
        self.precision = np.float32 if single_precision else np.float64
        self._member = context.members.first_element if groups is None else groups
        self._size_count = len(sizes.section)
        self._changes = context.analysis.section_changes(sizes.section)
        # The variables are sorted by section, so those of one section are a range.
        self._first_variable = np.searchsorted(sizes.section, np.arange(section_count))
        self._variable_count = np.bincount(sizes.section, minlength=section_count)

        self._member_sections = _incidence(self._member, structure.end_sections, section_count)
        section_color = _greedy_colors(self._member_sections)
        number_in_section = np.arange(self._size_count) - self._first_variable[sizes.section]
        self._size_perturbation = section_color[sizes.section] * (number_in_section.max() + 1) + number_in_section
        self._node_color = _greedy_colors(_incidence(self._member, structure.ends, len(structure.coordinates)))
        # By the number of dofs, which differs between analyses with inner modes and without.
        self._dof_colorings: dict[int, _DofColoring] = {}

    def fill(
        self, derivatives: Array, trial: Trial, selections: list[ConstraintSelection], perturbed: PerturbedSections
    ) -> None:
        """Write the selected constraints' rows of `derivatives` (constraints, sizes), times the complex step."""
        solved_analyses = [SolvedAnalysis(trial.analysis, trial.solution), *trial.code_analyses]
        if trial.solution.first_order:
            solved_analyses.append(SolvedAnalysis(trial.analysis, trial.solution.first_order))
        for solved in solved_analyses:
            response = solved.solution.response
            readers = [selection for selection in selections if selection.check.response(trial.state) is response]
            if readers:
                self._fill_from_analysis(derivatives, trial.state, solved, readers, perturbed)

    def _fill_from_analysis(
        self,
        derivatives: Array,
        state: DesignState,
        solved: SolvedAnalysis,
        selections: list[ConstraintSelection],
        perturbed: PerturbedSections,
    ) -> None:
        """The same, for the checks that read the response of one analysis."""
        coloring = self._dof_coloring(solved.analysis)
        perturbed_state = self._perturbed_state(state, solved.solution.response, perturbed, coloring)
        positions = []
        cases = []
        by_displacement = []
        for selection in selections:
            changes = selection.derivatives(perturbed_state)
            items = selection.items.select(selection.picks // selection.check.constraints_per_item)
            derivatives[selection.positions] = 0
            if "section" in items:
                constraint, variable = self._sizes_read(items)
                explicit = changes[self._size_perturbation[variable], constraint]
                derivatives[selection.positions[constraint], variable] = explicit
            if "case" in items:
                positions.append(selection.positions)
                cases.append(selection.check.response_cases(items))
                by_displacement.append(self._by_displacement(items, changes, coloring))
        if not positions:
            return

        position = np.concatenate(positions)
        case_of_constraint = np.concatenate(cases)
        # The step is too small for single precision, so it is divided out here and put back below.
        all_by_displacement = (sparse.vstack(by_displacement, format="csr") / COMPLEX_STEP).astype(self.precision)
        for case, pseudo_loads in self._pseudo_loads(solved, perturbed, np.unique(case_of_constraint)):
            in_case = case_of_constraint == case
            implicit = _triple_product(all_by_displacement[in_case], solved.solution.solver(case), pseudo_loads)
            derivatives[position[in_case]] -= COMPLEX_STEP * implicit.astype(float)

    def _perturbed_state(
        self, state: DesignState, response: Response, perturbed: PerturbedSections, coloring: _DofColoring
    ) -> DesignState:
        """The state with a step in each size and each dof, and with nothing solved for."""
        count = coloring.perturbation.max() + 1

        def with_steps(table: Array, perturbed_rows: ChangedRows) -> Array:
            return perturbed_rows.put_in(table, count, self._size_perturbation)

        perturbed_response = PerturbedResponse(
            response.loading,
            with_steps(response.section_constants, perturbed.constants),
            response.displacements,
            response.stiffness_fractions,
            response.second_order,
            response.sway_imperfection,
            place=coloring.perturbation,
        )
        # The checks in hand read only this one response, so it can stand in every place.
        return state.perturbed(
            with_steps(state.dimensions, perturbed.dimensions),
            with_steps(state.properties, perturbed.properties),
            perturbed_response,
            perturbed_response,
            (perturbed_response,) * len(state.code_responses),
            is_approximate=True,
        )

    def _sizes_read(self, items: Items) -> tuple[Index, Index]:
        """The nonzero entries of E: pairs of an item, and a variable of its section or of its member's sections."""
        if "element" in items:
            item, section = _nonzeros(self._member_sections, self._member[items.element])
        else:
            item = np.arange(len(items.section))
            section = items.section
        pair, variable = ranges(self._first_variable[section], self._variable_count[section])
        return item[pair], variable

    def _by_displacement(self, items: Items, changes: Array, coloring: _DofColoring) -> sparse.csr_array:
        """G (items, dofs), from the change (perturbations, items) in each item's utilization."""
        owner = self._member[items.element] if "element" in items else len(self._member) + items.node
        item, dof = _nonzeros(coloring.dofs_read, owner)
        values = changes[coloring.perturbation[dof], item]
        return sparse.csr_array((values, (item, dof)), (len(owner), len(coloring.perturbation)))

    def _pseudo_loads(
        self, solved: SolvedAnalysis, perturbed: PerturbedSections, cases: Index
    ) -> Iterator[tuple[int, sparse.csr_array]]:
        """Each of these cases, with its Pᵀ (sizes, dofs)."""
        analysis, solution = solved
        forces = element_pseudo_loads(solution.response, self._changes, perturbed.constants)
        forces = (forces / COMPLEX_STEP).astype(self.precision)
        dofs = analysis.elements.dofs[self._changes.element]
        row_starts = np.searchsorted(self._changes.change, np.arange(self._size_count + 1)) * dofs.shape[1]
        shape = self._size_count, analysis.elements.size
        for case in cases.tolist():
            yield case, sparse.csr_array((forces[case].ravel(), dofs.ravel(), row_starts), shape)

    def _dof_coloring(self, analysis: Analysis) -> _DofColoring:
        dof_count = analysis.elements.size
        if dof_count not in self._dof_colorings:
            first_perturbation = self._size_perturbation.max() + 1
            perturbation = first_perturbation + self._dof_colors(analysis)
            self._dof_colorings[dof_count] = _DofColoring(perturbation, self._dofs_read(analysis))
        return self._dof_colorings[dof_count]

    def _dof_colors(self, analysis: Analysis) -> Index:
        """(dofs,): a small number for each dof that no other dof of the same member has."""
        elements = analysis.elements
        per_node = len(elements.directions)
        inner_per_element = elements.dofs.shape[1] - 2 * per_node
        of_nodes = (self._node_color[:, None] * per_node + np.arange(per_node)).ravel()

        order = np.argsort(self._member, kind="stable")
        sorted_members = self._member[order]
        number_in_member = np.empty_like(order)
        number_in_member[order] = np.arange(len(order)) - np.searchsorted(sorted_members, sorted_members)
        of_inner_dofs = number_in_member[:, None] * inner_per_element + np.arange(inner_per_element)
        return np.append(of_nodes, of_nodes.max() + 1 + of_inner_dofs)

    def _dofs_read(self, analysis: Analysis) -> sparse.csr_array:
        """See `_DofColoring.dofs_read`. A member's row is that of its first element."""
        elements = analysis.elements
        per_node = len(elements.directions)
        node_count = len(self._node_color)
        member_rows = self._member.repeat(elements.dofs.shape[1])
        node_rows = len(self._member) + np.arange(node_count).repeat(per_node)
        rows = np.append(member_rows, node_rows)
        dofs = np.append(elements.dofs, np.arange(node_count * per_node))
        return sparse.csr_array((np.ones(len(dofs)), (rows, dofs)))


def _incidence(member: Index, parts: Index, part_count: int) -> sparse.csr_array:
    """(elements, parts): which sections or nodes each member has, in the row of its first element.

    `member` is the member of each element, and `parts` (elements, n) are that element's own.
    """
    rows = member.repeat(parts.shape[1])
    return sparse.csr_array((np.ones(parts.size), (rows, parts.ravel())), (len(member), part_count))


def _nonzeros(matrix: sparse.csr_array, rows: Index) -> tuple[Index, Index]:
    """For each nonzero entry of these rows: the position of its row in `rows`, and its column."""
    first = matrix.indptr[rows]
    position, entry = ranges(first, matrix.indptr[rows + 1] - first)
    return position, matrix.indices[entry].astype(np.intp)


def _greedy_colors(incidence: sparse.csr_array) -> Index:
    """For each column of an incidence matrix, the least number that no earlier column in one of its rows has."""
    adjacency = (incidence.T @ incidence).tocsr()
    starts = adjacency.indptr.tolist()
    neighbors = adjacency.indices.tolist()
    colors = [-1] * adjacency.shape[0]
    for part in range(len(colors)):
        taken = {colors[neighbor] for neighbor in neighbors[starts[part] : starts[part + 1]]}
        colors[part] = next(color for color in range(len(taken) + 1) if color not in taken)
    return np.array(colors)


def _triple_product(left: sparse.csr_array, solve: Solver, right: sparse.csr_array) -> Array:
    """left K⁻¹ rightᵀ. The side with fewer rows is solved for: the constraints (adjoint) or the sizes (direct)."""
    if left.shape[0] < right.shape[0]:
        return _triple_product(right, solve, left).T
    batch = max(1, _SOLVE_BATCH_ENTRIES // right.shape[1])
    products = []
    for first in range(0, right.shape[0], batch):
        loads = right[first : first + batch].toarray(order="F")
        products.append(left @ solve(loads).T)
    return np.hstack(products)
