"""The derivatives of a response, by the direct method and a complex step.

A change to the design takes a complex step while the displacements are held. The imaginary part of the forces that
this puts out of balance is a pseudo-load. Solving for it with the factorisation of the analysis gives the imaginary
part of the displacements: K du = df - dK u.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.elements import STRETCH_MODE
from structopt._fem.loading import Loading
from structopt._fem.response import Response
from structopt._fem.solution import Solution
from structopt._fem.taut import taut_bending

# In second order the derivative is corrected until it changes by less than this fraction, or this many times.
_CORRECTION_TOLERANCE = 1e-9
MAX_CORRECTIONS = 100


@dataclass(frozen=True)
class SectionChanges:
    """Separate changes to the design, each to one section.

    Attributes:
        section: (changes,) the section that is changed.
        change: (pairs,) with `element`, every pair of a change and an element that it alters, in order of change.
        element: (pairs,).
    """

    section: Index
    change: Index
    element: Index


class ChangedRows(NamedTuple):
    """The rows of a table that some changes alter. First comes the section of each, and then any stations of tapers.

    Attributes:
        change: (entries,).
        row: (entries,).
        values: (entries, columns) with their complex steps.
    """

    change: Index
    row: Index
    values: Array

    def put_in(self, table: Array, count: int, copy_of_change: Index | None = None) -> Array:
        """(count, rows, columns): complex copies of the table. By default, each has one of the changes."""
        copies = np.empty((count, *table.shape), dtype=complex)
        copies[:] = table
        copies[self.change if copy_of_change is None else copy_of_change[self.change], self.row] = self.values
        return copies


def response_to_sizes(solution: Solution, changes: SectionChanges, perturbed_constants: ChangedRows) -> Response:
    """The perturbed response, with an entry on its leading axis for each change."""
    response = solution.response
    section_constants = perturbed_constants.put_in(response.section_constants, len(changes.section))
    if not response.is_linear:
        return _rebalanced(solution, replace(response, section_constants=section_constants))

    pseudo_loads = _pseudo_loads(response, changes, perturbed_constants)
    displacements = response.displacements - 1j * solution.solve(pseudo_loads)
    return Response(response.loading, section_constants, displacements)


def response_to_shape(solution: Solution, perturbed_loading: Loading, is_exact: bool = True) -> Response:
    """The perturbed response to one change of the coordinates. Its leading axis has one entry."""
    section_constants = solution.response.section_constants[None].astype(complex)
    perturbed = replace(solution.response, loading=perturbed_loading, section_constants=section_constants)
    return _rebalanced(solution, perturbed, is_exact)


def element_pseudo_loads(response: Response, changes: SectionChanges, perturbed_constants: ChangedRows) -> Array:
    """(cases, pairs, element dofs): what each change would add to the forces on its elements, if no node moved."""
    loading = response.loading
    element = changes.element
    constants = perturbed_constants.values[changes.change]
    displacements = response.displacements.take(loading.elements.dofs[element], axis=1)
    mode_forces = loading.mode_forces(element, loading.all_cases, constants, displacements)
    if response.stiffness_fractions is not None:
        mode_forces = mode_forces * response.stiffness_fractions[:, element, None]
    if response.has_second_order_case:
        axial_force = mode_forces[..., STRETCH_MODE].real * np.reshape(response.second_order, (-1, 1))
        for taut in taut_bending(loading, element, loading.all_cases, constants, axial_force):
            taut.add_forces(mode_forces, displacements)
    forces = loading.element_forces(element, loading.all_cases, constants, mode_forces).imag
    if loading.tapers is not None:
        _put_in_those_of_tapers(forces, response, changes, perturbed_constants)
    return forces


def _put_in_those_of_tapers(
    forces: Array, response: Response, changes: SectionChanges, perturbed_constants: ChangedRows
) -> None:
    """A taper reads many rows, so each change that alters one gets a whole table."""
    loading = response.loading
    tapers = loading.tapers
    assert tapers is not None
    pairs = np.flatnonzero(tapers.place[changes.element] >= 0)
    if not len(pairs):
        return
    altering, table = np.unique(changes.change[pairs], return_inverse=True)
    tables = perturbed_constants.put_in(response.section_constants, len(changes.section))[altering]
    displacements = response.displacements.take(loading.elements.dofs[tapers.element], axis=1)
    mode_forces = loading.taper_mode_forces(tables, displacements)
    constants = loading.constants_of(tables, tapers.element[None])
    of_all = loading.element_forces(tapers.element, loading.all_cases, constants, mode_forces).imag
    forces[:, pairs] = of_all[table, :, tapers.place[changes.element[pairs]]].swapaxes(0, 1)


def strain_relief(solution: Solution, changes: SectionChanges, perturbed_constants: ChangedRows) -> Array:
    """(changes,): the fraction of its own elements' strain that each change would take away, times the complex step.

    It is pᵀ K⁻¹ p / pᵀ u over all the cases, for the pseudo-loads p. It is NaN if those elements have no strain.
    """
    pseudo_loads = _pseudo_loads(solution.response, changes, perturbed_constants)
    work = (pseudo_loads * solution.response.displacements).sum(axis=(1, 2))
    relieved_work = (pseudo_loads * solution.solve(pseudo_loads)).sum(axis=(1, 2))
    relief: Array = relieved_work / np.where(work > 0, work, np.nan)
    return relief


def _pseudo_loads(response: Response, changes: SectionChanges, perturbed_constants: ChangedRows) -> Array:
    """(changes, cases, dofs): the `element_pseudo_loads`, summed at the dofs."""
    loading = response.loading
    change_count = len(changes.section)
    case_count, dof_count = response.displacements.shape
    forces = element_pseudo_loads(response, changes, perturbed_constants)
    load_vector = changes.change * case_count + loading.all_cases
    slots = (load_vector * dof_count)[..., None] + loading.elements.dofs[changes.element]
    sums = np.bincount(slots.ravel(), forces.ravel(), change_count * case_count * dof_count)
    return sums.reshape(change_count, case_count, dof_count)


def _rebalanced(solution: Solution, perturbed: Response, is_exact: bool = True) -> Response:
    """Give the displacements the imaginary part that restores balance, once sections or coordinates are perturbed.

    The factorisation leaves out how the axial forces change. Where they act on a deflected or imperfect shape, its
    answer is therefore corrected by iteration, if it `is_exact`.
    """
    change_count = len(perturbed.section_constants)
    dof_map = perturbed.loading.dof_map
    displacements = np.repeat(dof_map.with_ties_kept(perturbed.displacements)[None], change_count, axis=0).astype(
        complex
    )
    needs_iteration = perturbed.has_second_order_case or perturbed.sway_imperfection is not None
    for _ in range(MAX_CORRECTIONS if needs_iteration and is_exact else 1):
        pseudo_loads = dof_map.pseudo_loads(replace(perturbed, displacements=displacements).out_of_balance())
        correction = solution.solve(pseudo_loads)
        displacements.imag += correction
        if np.abs(correction).max(initial=0) <= _CORRECTION_TOLERANCE * np.abs(displacements.imag).max(initial=0):
            break
    return replace(perturbed, displacements=displacements)
