"""The derivatives of a large model's margins by its sizes, from sparse parts: E - G K⁻¹ P.

E is what a row owes to the sections of its member, G what it owes to the movement, and P the forces that a size adds.
Rows of one check read different sections and nodes, so a few dozen complex steps give E and G for all at once.
"""

import numpy as np
from scipy import sparse

from structopt._arrays import STEP, Array, Index, ranges
from structopt._design.size_variables import SizeVariables
from structopt._design.trial import Trial, Wanted
from structopt._fem.analysis import Analysis, Solution
from structopt._fem.equations import Solver
from structopt._fem.response import PerturbedResponse, Response
from structopt._limits.core.context import CheckContext

# Loads are solved for in batches of about this many numbers, to bound the memory.
_BATCH = 12_000_000


class SparseSensitivities:
    def __init__(self, context: CheckContext, groups: SizeVariables, is_single: bool) -> None:
        """With `is_single`, the solves are in single precision, which is twice as quick."""
        self._context, self._section = context, groups.section
        self._precision = np.float32 if is_single else np.float64
        self._first = np.searchsorted(groups.section, np.arange(len(groups.density)))
        self._count = np.bincount(groups.section, minlength=len(groups.density))
        structure, members = context.structure, context.members.first_element
        self._sections = _incidence(members, structure.section[:, None], len(groups.density))
        self._colors = _colors(_incidence(members, structure.ends, len(structure.coordinates)))
        # Where each variable steps: together with those of all the sections that share no member with its own.
        rank = np.arange(len(groups.section)) - self._first[groups.section]
        self._rank = _colors(self._sections)[groups.section] * (rank.max() + 1) + rank
        self._changes = context.analysis.section_changes(groups.section)
        self._reach: dict[int, tuple[Index, sparse.csr_array]] = {}

    def _places(self, analysis: Analysis) -> tuple[Index, sparse.csr_array]:
        """The place where each dof steps; and the dofs of each member, then of each node, as the rows of a matrix."""
        elements, first = analysis.elements, self._context.members.first_element
        if elements.size not in self._reach:
            size, nodes = len(elements.directions), len(self._colors)
            order = np.argsort(first, kind="stable")
            rank = np.empty_like(order)
            rank[order] = np.arange(len(order)) - np.searchsorted(first[order], first[order])
            inner = elements.dofs.shape[1] - 2 * size
            outer = (self._colors[:, None] * size + np.arange(size)).ravel()
            place = np.append(outer, outer.max() + 1 + rank[:, None] * inner + np.arange(inner))
            owners = np.append(first.repeat(elements.dofs.shape[1]), len(first) + np.arange(nodes).repeat(size))
            dofs = np.append(elements.dofs, np.arange(nodes * size))
            self._reach[elements.size] = (
                place + self._rank.max() + 1,
                sparse.csr_array((np.ones(len(dofs)), (owners, dofs))),
            )
        return self._reach[elements.size]

    def fill(self, of_rows: Array, trial: Trial, wanted: list[Wanted], steps: tuple[Array, Array, Array]) -> None:
        """`steps` has the stepped dimensions, properties and stiffness of each variable's section."""
        own = [(trial.analysis, one) for one in (trial.solution, trial.solution.first_order) if one]
        for analysis, solution in own + trial.for_codes:
            if reading := [one for one in wanted if one.check.response(trial.state) is solution.response]:
                self._fill_from(of_rows, trial, reading, steps, analysis, solution)

    def _fill_from(
        self,
        of_rows: Array,
        trial: Trial,
        wanted: list[Wanted],
        steps: tuple[Array, Array, Array],
        analysis: Analysis,
        solution: Solution,
    ) -> None:
        state, response, (place, reach) = trial.state, solution.response, self._places(analysis)
        tables = []
        for table, stepped in zip((state.dimensions, state.properties, response.section_constants), steps, strict=True):
            tables.append(np.empty((place.max() + 1, *table.shape), dtype=complex))
            tables[-1][:] = table
            tables[-1][self._rank, self._section] = stepped
        probed: Response = PerturbedResponse(
            response.loading,
            tables[2],
            response.displacements,
            response.stiffness_fractions,
            response.second_order,
            response.sway_imperfection,
            place=place,
        )
        stepped_state = state.perturbed(tables[0], tables[1], probed, probed, (probed,) * len(state.code_responses))

        rows, cases, entries = [], [], []
        for one in wanted:
            items = one.items.select(one.picks // one.check.constraints_per_item)
            change = one.check.utilization(stepped_state, one.items).imag.reshape(len(tables[0]), -1)[:, one.picks]
            of_rows[one.places] = 0
            if "section" in items:
                row, section = np.arange(len(items.section)), items.section
                if "element" in items:
                    row, section = _entries(self._sections, self._context.members.first_element[items.element])
                pair, variable = ranges(self._first[section], self._count[section])
                row = row[pair]
                of_rows[one.places[row], variable] = change[self._rank[variable], row]
            if "case" in items:
                first = self._context.members.first_element
                owner = first[items.element] if "element" in items else len(first) + items.node
                row, dof = _entries(reach, owner)
                entries.append(sparse.csr_array((change[place[dof], row], (row, dof)), (len(owner), len(place))))
                rows.append(one.places)
                cases.append(items.get("analyzed", items.case))
        if not rows:
            return
        row, case = np.concatenate(rows), np.concatenate(cases)
        # The step is too small for single precision, so it is divided out and put back.
        by_movement = (sparse.vstack(entries, format="csr") / STEP).astype(self._precision)
        forces = (analysis.element_pseudo_loads(response, self._changes, steps[2]) / STEP).astype(self._precision)
        dofs = analysis.elements.dofs[self._changes.element]
        starts = np.searchsorted(self._changes.change, np.arange(len(self._section) + 1)) * dofs.shape[1]
        for number in np.unique(case):
            by_size = sparse.csr_array((forces[number].ravel(), dofs.ravel(), starts), (len(self._section), len(place)))
            moved = _through(by_movement[case == number], solution.solver(number), by_size)
            of_rows[row[case == number]] -= STEP * moved.astype(float)


def _incidence(members: Index, parts: Index, count: int) -> sparse.csr_array:
    """(elements, count): in the row of each member's first element, the parts (elements, n) that the member has."""
    return sparse.csr_array(
        (np.ones(parts.size), (members.repeat(parts.shape[1]), parts.ravel())), (len(members), count)
    )


def _entries(matrix: sparse.csr_array, rows: Index) -> tuple[Index, Index]:
    """For each entry of these rows: the row's place among them, and its column."""
    place, entry = ranges(matrix.indptr[rows], matrix.indptr[rows + 1] - matrix.indptr[rows])
    return place, matrix.indices[entry].astype(np.intp)


def _colors(incidence: sparse.csr_array) -> Index:
    """For each part, a small number that no other part of its members has."""
    links = (incidence.T @ incidence).tocsr()
    starts, others, colors = links.indptr.tolist(), links.indices.tolist(), [-1] * links.shape[0]
    for part in range(len(colors)):
        taken = {colors[other] for other in others[starts[part] : starts[part + 1]]}
        colors[part] = next(color for color in range(len(taken) + 1) if color not in taken)
    return np.array(colors)


def _through(left: sparse.csr_array, solve: Solver, right: sparse.csr_array) -> Array:
    """left K⁻¹ rightᵀ. The side with fewer rows is solved for: the margins (adjoint) or the sizes (direct)."""
    if left.shape[0] < right.shape[0]:
        return _through(right, solve, left).T
    size = max(1, _BATCH // right.shape[1])
    parts = [left @ solve(right[first : first + size].toarray(order="F")).T for first in range(0, right.shape[0], size)]
    return np.hstack(parts)
