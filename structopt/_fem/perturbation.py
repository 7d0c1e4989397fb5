"""The derivatives of a response, by the direct method and a complex step.

A change to the design takes a complex step while the displacements are held. The imaginary part of the forces that
this puts out of balance is a pseudo-load. Solving for it with the factorisation of the analysis gives the imaginary
part of the displacements: K du = df - dK u.
"""

from dataclasses import dataclass, replace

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


def response_to_sizes(solution: Solution, changes: SectionChanges, perturbed_constants: Array) -> Response:
    """The perturbed response, with an entry on its leading axis for each change.

    `perturbed_constants` is (changes, 7): the constants of each change's section, with its complex step.
    """
    response = solution.response
    change_count = len(perturbed_constants)
    section_constants = np.empty((change_count, *response.section_constants.shape), dtype=complex)
    section_constants[:] = response.section_constants
    section_constants[np.arange(change_count), changes.section] = perturbed_constants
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


def element_pseudo_loads(response: Response, changes: SectionChanges, perturbed_constants: Array) -> Array:
    """(cases, pairs, element dofs): what each change would add to the forces on its elements, if no node moved."""
    loading = response.loading
    element = changes.element
    constants = perturbed_constants[changes.change]
    displacements = response.displacements.take(loading.elements.dofs[element], axis=1)
    mode_forces = loading.mode_forces(element, loading.all_cases, constants, displacements)
    if response.stiffness_fractions is not None:
        mode_forces = mode_forces * response.stiffness_fractions[:, element, None]
    if response.has_second_order_case:
        axial_force = mode_forces[..., STRETCH_MODE].real * np.reshape(response.second_order, (-1, 1))
        for taut in taut_bending(loading, element, loading.all_cases, constants, axial_force):
            taut.add_forces(mode_forces, displacements)
    return loading.element_forces(element, loading.all_cases, constants, mode_forces).imag


def strain_relief(solution: Solution, changes: SectionChanges, perturbed_constants: Array) -> Array:
    """(changes,): the fraction of its own elements' strain that each change would take away, times the complex step.

    It is pᵀ K⁻¹ p / pᵀ u over all the cases, for the pseudo-loads p. It is NaN if those elements have no strain.
    """
    pseudo_loads = _pseudo_loads(solution.response, changes, perturbed_constants)
    work = (pseudo_loads * solution.response.displacements).sum(axis=(1, 2))
    relieved_work = (pseudo_loads * solution.solve(pseudo_loads)).sum(axis=(1, 2))
    relief: Array = relieved_work / np.where(work > 0, work, np.nan)
    return relief


def _pseudo_loads(response: Response, changes: SectionChanges, perturbed_constants: Array) -> Array:
    """(changes, cases, dofs): the `element_pseudo_loads`, summed at the dofs."""
    loading = response.loading
    change_count = len(perturbed_constants)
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
    displacements = np.repeat(perturbed.displacements[None], change_count, axis=0).astype(complex)
    needs_iteration = perturbed.has_second_order_case or perturbed.sway_imperfection is not None
    for _ in range(MAX_CORRECTIONS if needs_iteration and is_exact else 1):
        pseudo_loads = replace(perturbed, displacements=displacements).out_of_balance().imag
        correction = solution.solve(pseudo_loads)
        displacements.imag += correction
        if np.abs(correction).max(initial=0) <= _CORRECTION_TOLERANCE * np.abs(displacements.imag).max(initial=0):
            break
    return replace(perturbed, displacements=displacements)
