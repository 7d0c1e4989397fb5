"""The gradients of a sizing problem, by the method that suits its size."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from structopt._arrays import COMPLEX_STEP, Array, Index
from structopt._design.constraints import ConstraintSelection, ConstraintSet
from structopt._design.sensitivities.perturbation import (
    state_with_coordinates,
    state_with_forces_held,
    state_with_sizes,
)
from structopt._design.setup import Setup
from structopt._design.size_variables import PerturbedSections
from structopt._design.trial import Trial, items_in_geometry
from structopt._fem.perturbation import SectionChanges, strain_relief
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._optimize.problem import Gradients
from structopt._sections.properties import AREA

if TYPE_CHECKING:
    from structopt._design.sensitivities.sparse import SparseSensitivities

# Variables are perturbed in batches of about this many numbers, to bound the memory.
BATCH_ENTRIES = 4_000_000
# Where a whole response for every size would hold more numbers than this, the sparse method is quicker.
SPARSE_ABOVE_ENTRIES = 150_000
# In second order the sparse method is approximate, and is worth its error only above this.
APPROXIMATE_ABOVE_ENTRIES = 8_000_000


class Sensitivities:
    """A small model gets a whole perturbed response for each variable.

    In a large one, the local checks get their derivatives by the sizes from `SparseSensitivities`.
    """

    def __init__(self, setup: Setup, constraints: ConstraintSet, may_approximate: bool, single_precision: bool) -> None:
        """Choose the method.

        Args:
            setup: The model and its variables.
            constraints: The problem's constraints.
            may_approximate: Whether to use the sparse method in second order, whatever the model's size. It leaves
                out how the geometric stiffness changes with the axial forces. Checks that have an approximation
                then use it.
            single_precision: Whether the sparse method solves in single precision.
        """
        self._context = setup.context
        self._sizes = setup.sizes
        self._shape = setup.shape
        self._constraints = constraints
        self._may_approximate = may_approximate
        self._size_count = len(setup.sizes.lower)
        self._objective_per_volume = (setup.sizes.rate * setup.sizes.density)[setup.sizes.tapered.section_of_row]
        self._entries_per_variable = _entries_per_variable(setup.context)
        self._last_selection: tuple[bytes, list[ConstraintSelection]] | None = None
        self.sparse: SparseSensitivities | None = None
        # Groups larger than a member need more perturbations, so only the checks that read them take those.
        self._sparse_by_groups: dict[bytes, SparseSensitivities] = {}
        if self._entries_per_variable * self._size_count > _sparse_threshold(setup.context, may_approximate):
            # Imported here, so that a small model starts without it.
            from structopt._design.sensitivities import sparse

            self.sparse = sparse.SparseSensitivities(setup.context, setup.sizes, single_precision)
            for check in constraints.checks:
                key = _groups_key(check)
                if key not in self._sparse_by_groups:
                    self._sparse_by_groups[key] = (
                        sparse.SparseSensitivities(setup.context, setup.sizes, single_precision, check.element_groups)
                        if key
                        else self.sparse
                    )

    def gradients(self, trial: Trial, constraints: Index) -> Gradients:
        """Of the objective and of these constraints, by every variable."""
        selections = self._select(constraints, trial)
        variable_count = self._size_count + len(self._shape.names)
        # Both hold imaginary parts until the step is divided out.
        of_objective = np.empty(variable_count)
        of_utilizations = np.empty((len(constraints), variable_count))
        sizes = slice(self._size_count)
        self._fill_by_sizes(trial, selections, of_objective[sizes], of_utilizations[:, sizes])
        for variable, motion in enumerate(self._shape.motion, start=self._size_count):
            of_objective[variable] = self._fill_by_shape(trial, selections, motion, of_utilizations[:, variable])
        of_utilizations /= -COMPLEX_STEP  # a constraint is 1 - utilization
        return Gradients(of_objective / COMPLEX_STEP, of_utilizations)

    def _fill_by_sizes(
        self, trial: Trial, selections: list[ConstraintSelection], of_objective: Array, of_utilizations: Array
    ) -> None:
        """Fill in the derivatives by the size variables."""
        perturbed = self._perturbed_sections(trial)
        objective_per_area = self._objective_per_volume * trial.row_lengths()
        variable, row, properties = perturbed.properties
        of_objective[:] = np.bincount(variable, objective_per_area[row] * properties[:, AREA].imag, self._size_count)
        if self.sparse:
            local = [selection for selection in selections if self._is_local(selection.check)]
            for key, method in self._sparse_by_groups.items():
                own = [selection for selection in local if _groups_key(selection.check) == key]
                method.fill(of_utilizations, trial, own, perturbed)
            selections = [selection for selection in selections if not self._is_local(selection.check)]
        quick = [selection for selection in selections if self._is_approximated(selection.check)]
        if quick:
            state = state_with_forces_held(trial, perturbed, self._size_count)
            for selection in quick:
                of_utilizations[selection.positions] = selection.derivatives(state).T
            selections = [selection for selection in selections if not self._is_approximated(selection.check)]
        if not selections:
            return
        for batch, changes in self._batches:
            state = state_with_sizes(trial, perturbed.select(batch), changes)
            for selection in selections:
                of_utilizations[selection.positions, batch] = selection.derivatives(state).T

    def _is_approximated(self, check: Check) -> bool:
        return self._may_approximate and check.has_approximation and self.sparse is not None

    def _is_local(self, check: Check) -> bool:
        return check.is_local or (self._is_approximated(check) and "element" in check.items)

    def _fill_by_shape(
        self, trial: Trial, selections: list[ConstraintSelection], motion: Array, of_utilizations: Array
    ) -> float:
        """Fill in the derivatives by the shape variable that moves the nodes so, and return that of the objective."""
        structure = trial.analysis.structure
        state = state_with_coordinates(trial, structure.coordinates + 1j * COMPLEX_STEP * motion, self._may_approximate)
        loading = state.response.loading
        checks = [selection.check for selection in selections]
        items = items_in_geometry(self._context, checks, [selection.items for selection in selections], loading)
        for selection, moved_items in zip(selections, items, strict=True):
            of_utilizations[selection.positions] = replace(selection, items=moved_items).derivatives(state)[0]
        objective_per_length = self._objective_per_volume * trial.state.properties[:, AREA]
        return float(objective_per_length @ trial.row_lengths(loading.elements.length.imag))

    def strain_relief(self, trial: Trial) -> Array:
        """(sizes,): the fraction of the strain in a section's own elements that a unit of each size takes away."""
        analysis = trial.analysis
        perturbed = self._perturbed_sections(trial)
        parts = [np.zeros(0)]
        for batch in self._split_sizes(max(trial.state.response.displacements.size, 1)):
            changes = analysis.section_changes(self._sizes.section[batch])
            parts.append(strain_relief(trial.solution, changes, perturbed.select(batch).constants))
        relief: Array = np.concatenate(parts) / COMPLEX_STEP
        return relief

    def _perturbed_sections(self, trial: Trial) -> PerturbedSections:
        return self._sizes.perturbed(trial.state.dimensions, trial.state.properties)

    def _split_sizes(self, entries_per_variable: int) -> list[slice]:
        """The size variables in batches that keep within `BATCH_ENTRIES`."""
        length = max(1, BATCH_ENTRIES // entries_per_variable)
        return [slice(first, first + length) for first in range(0, self._size_count, length)]

    @cached_property
    def _batches(self) -> list[tuple[slice, SectionChanges]]:
        """Each batch of size variables, with the elements that they alter."""
        analysis = self._context.analysis
        batches = self._split_sizes(self._entries_per_variable)
        return [(batch, analysis.section_changes(self._sizes.section[batch])) for batch in batches]

    def _select(self, constraints: Index, trial: Trial) -> list[ConstraintSelection]:
        """A local search often asks for the same constraints again. Their items stay the same unless nodes move."""
        key = constraints.tobytes()
        if self._last_selection is None or self._last_selection[0] != key or self._shape.names:
            self._last_selection = key, self._constraints.select(constraints, trial.items)
        return self._last_selection[1]


def _groups_key(check: Check) -> bytes:
    """The same for checks that read the same groups of elements, and empty for those that read a member."""
    return b"" if check.element_groups is None else check.element_groups.tobytes()


def _entries_per_variable(context: CheckContext) -> int:
    """Roughly how many numbers the perturbed state of one variable holds."""
    loading = context.loading
    structure = context.structure
    entries_per_section = 24  # its dimensions and properties
    arrays_per_element_dof = 4  # where all the element forces are formed, as in a nonlinear analysis
    entries = loading.nodal.size + entries_per_section * (len(context.sections) + len(context.sections.tapered))
    if structure.has_inner_modes or structure.has_one_way_parts:
        entries += arrays_per_element_dof * loading.elements.dofs.size * max(len(loading.nodal), 1)
    for demanded in context.code_analyses:
        entries += arrays_per_element_dof * demanded.analysis.elements.dofs.size * len(demanded.case)
    return entries


def _sparse_threshold(context: CheckContext, may_approximate: bool) -> int:
    """The number of entries, over all the sizes, above which the sparse method is used."""
    is_second_order = context.structure.second_order or bool(context.code_analyses)
    if not is_second_order and context.loading.collectors is None:
        return SPARSE_ABOVE_ENTRIES
    return 0 if may_approximate else APPROXIMATE_ABOVE_ENTRIES
