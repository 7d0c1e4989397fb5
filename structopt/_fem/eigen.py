"""Buckling and vibration, both as the greatest eigenvalues μ of A φ = μ K φ.

For buckling, A is minus the geometric stiffness, and μ is one over the buckling factor. For vibration, A is the mass
matrix held as weight, and μ is g/ω². Either way μ is the Rayleigh quotient φᵀ A φ / φᵀ K φ, which is stationary in φ.
So its derivative comes from a perturbed response with the mode shape φ held.

A preload is a case whose axial forces act while the structure vibrates. Its geometric stiffness is then part of K.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._fem.analysis import Analysis
from structopt._fem.assembly import Assembler
from structopt._fem.bracing import fractions_in_buckling, fractions_in_vibration
from structopt._fem.eigensolvers import dense_eigenvectors, lanczos_eigenvectors
from structopt._fem.response import Response
from structopt._fem.solvers import SingularError
from structopt._fem.structure import WEIGHT
from structopt._fem.tapers import added_weights

# The dense eigensolver is the quicker one up to this many unknowns, or up to this many for each mode that is wanted.
MAX_DENSE_EIGEN_UNKNOWNS = 300
MAX_DENSE_UNKNOWNS_PER_MODE = 4
# A preload buckles the structure if this multiple of it does. Any nearer, the lowest frequency would be rounding.
_PRELOAD_MARGIN = 1 + 1e-6


class BucklingModes(NamedTuple):
    """The lowest buckling modes for one set of working braces."""

    stiffness_fractions: Array  # (elements,): how much of each element's stiffness works
    shapes: Array  # (modes, dofs)


class Eigenmodes:
    """The mode shapes of one design, found when they are first asked for. The methods raise SingularError."""

    def __init__(self, analysis: Analysis, response: Response) -> None:
        """`response` is of first order."""
        self._assembler = analysis.assembler
        self._response = response
        self._vibration_by_preload: dict[int | None, Array] = {}
        self._buckling_by_preload: dict[int, BucklingModes | None] = {}
        self._buckling_by_case: dict[int, list[BucklingModes]] = {}

    @property
    def _unknown_count(self) -> int:
        return self._assembler.transformation.unknown_count

    @cached_property
    def vibration_stiffness_fractions(self) -> Array:
        """(elements,): the fraction of each element's stiffness that resists vibration."""
        return fractions_in_vibration(self._response)

    def vibration(self, count: int, preload: int | None = None) -> Array:
        """(modes, dofs): the shapes of the lowest `count` modes, or of all the modes if there are fewer.

        A `preload` must have no `preload_buckling`.
        """
        shapes = self._vibration_by_preload.get(preload, np.zeros((0, 0)))
        if len(shapes) < min(count, self._unknown_count):
            loading = self._response.loading
            carried = loading.carried_mass
            weight = self._response.section_constants[loading.structure.section, WEIGHT]
            mass_matrices = weight[:, None, None] * loading.shape_functions.unit_mass + carried.element_matrices
            if loading.tapers is not None:
                added = added_weights(loading.structure, self._response.section_constants)
                unit_mass = loading.shape_functions.added_unit_mass
                mass_matrices[loading.tapers.element] += np.einsum("tw,twij->tij", added, unit_mass)
            stiffness_matrices = self._elastic_matrices(self.vibration_stiffness_fractions)
            if preload is not None:
                stiffness_matrices += self._geometric_matrices(preload)
            shapes = self._mode_shapes(mass_matrices, carried.diagonal, stiffness_matrices, count, preload)
            self._vibration_by_preload[preload] = shapes
        return shapes[:count]

    def preload_buckling(self, case: int) -> BucklingModes | None:
        """The mode in which this case buckles the structure, with the braces that resist vibration, if it does."""
        if case not in self._buckling_by_preload:
            fractions = self.vibration_stiffness_fractions
            stiffness_matrices = self._elastic_matrices(fractions) + _PRELOAD_MARGIN * self._geometric_matrices(case)
            try:
                self._assembler_in(case).factorize_stiffness(stiffness_matrices)
                self._buckling_by_preload[case] = None
            except SingularError:
                self._buckling_by_preload[case] = self._buckling_modes(
                    case, self._geometric_matrices(case), fractions, 1
                )
        return self._buckling_by_preload[case]

    def buckling(self, case: int, count: int) -> list[BucklingModes]:
        """The lowest `count` modes, shared equally between the senses of sway if different braces resist them.

        The list is empty if nothing is in compression. The `count` of the first call for a case holds for later ones.
        """
        if case not in self._buckling_by_case:
            self._buckling_by_case[case] = self._find_buckling_modes(case, count)
        return self._buckling_by_case[case]

    def _find_buckling_modes(self, case: int, count: int) -> list[BucklingModes]:
        response = self._response
        axial_force = response.axial_at_gauss_stations(case)
        has_compression = -axial_force.min() > response.force_noise(case)
        if not has_compression or not self._unknown_count:
            return []
        geometric_matrices = response.loading.shape_functions.geometric_matrices(axial_force)
        fractions_by_sense = fractions_in_buckling(self._assembler, response, case)
        count_per_sense = count // len(fractions_by_sense)
        return [
            self._buckling_modes(case, geometric_matrices, fractions, count_per_sense)
            for fractions in fractions_by_sense
        ]

    def _buckling_modes(self, case: int, geometric_matrices: Array, fractions: Array, count: int) -> BucklingModes:
        no_diagonal = np.zeros(self._response.loading.elements.size)
        shapes = self._mode_shapes(-geometric_matrices, no_diagonal, self._elastic_matrices(fractions), count, case)
        return BucklingModes(fractions, shapes)

    def _elastic_matrices(self, stiffness_fractions: Array) -> Array:
        return self._response.loading.stiffness_matrices(self._response.section_constants, stiffness_fractions)

    def _assembler_in(self, case: int | None) -> Assembler:
        """A support that a case lifts does not resist its buckling, nor vibration under it."""
        return self._assembler.with_lifted(self._response.lifted_in(case))

    def _geometric_matrices(self, case: int) -> Array:
        return self._response.loading.shape_functions.geometric_matrices(self._response.axial_at_gauss_stations(case))

    def _mode_shapes(
        self, matrices: Array, diagonal: Array, stiffness_matrices: Array, count: int, case: int | None
    ) -> Array:
        """(modes, dofs) for the greatest μ, where A is the sum of these element matrices and this diagonal."""
        assembler = self._assembler_in(case)
        transformation = assembler.transformation
        count = min(count, self._unknown_count)

        is_dense = self._unknown_count <= max(MAX_DENSE_EIGEN_UNKNOWNS, MAX_DENSE_UNKNOWNS_PER_MODE * count)
        a = assembler.assemble(matrices, diagonal, is_dense)
        k = assembler.assemble_stiffness(stiffness_matrices, is_dense)
        if is_dense:
            return transformation.to_dofs(dense_eigenvectors(a, k, count))

        solve_dofs = assembler.factorize_stiffness(stiffness_matrices)
        independent_dofs = transformation.independent_dofs

        def solve_unknowns(loads: Array) -> Array:
            on_dofs = np.zeros(transformation.dof_count)
            on_dofs[independent_dofs] = loads.ravel()
            return solve_dofs(on_dofs)[independent_dofs]

        return transformation.to_dofs(lanczos_eigenvectors(a, k, solve_unknowns, count))


def vibration_quotients(
    response: Response, stiffness_fractions: Array, shapes: Array, preload: int | None = None
) -> Array:
    """(..., modes): g/ω² = φᵀ M φ / φᵀ K φ, for mode shapes (modes, dofs)."""
    loading = response.loading
    carried = loading.carried_mass
    shapes = loading.dof_map.with_ties_kept(shapes)
    element_shapes = shapes[:, loading.elements.dofs]
    weight = response.section_constants[..., loading.structure.section, WEIGHT]
    of_elements = weight @ _quadratic_forms(loading.shape_functions.unit_mass, element_shapes).T
    of_element_loads = _quadratic_forms(carried.element_matrices, element_shapes).sum(axis=1)
    of_nodes = shapes**2 @ carried.diagonal
    modal_mass = of_elements + of_element_loads + of_nodes
    if loading.tapers is not None:
        of_tapers = element_shapes[:, loading.tapers.element, None]
        per_weight = _quadratic_forms(loading.shape_functions.added_unit_mass, of_tapers)
        added = added_weights(loading.structure, response.section_constants)
        modal_mass = modal_mass + _flatten_last_two(added) @ _flatten_last_two(per_weight).T
    modal_stiffness = _modal_stiffness(response, stiffness_fractions, shapes, preload)
    if preload is not None:
        modal_stiffness = modal_stiffness - _work_of_compression(response, preload, shapes)
    quotients: Array = modal_mass / modal_stiffness
    return quotients


def buckling_quotients(
    response: Response, case: int, stiffness_fractions: Array, shapes: Array, forces_from: Response | None = None
) -> Array:
    """(..., modes): one over the buckling factor, -φᵀ Kg φ / φᵀ K φ, for mode shapes (modes, dofs).

    The axial forces are the response's own, or those of `forces_from`.
    """
    shapes = response.loading.dof_map.with_ties_kept(shapes)
    work = _work_of_compression(forces_from or response, case, shapes)
    quotients: Array = work / _modal_stiffness(response, stiffness_fractions, shapes, case)
    return quotients


def _work_of_compression(response: Response, case: int, shapes: Array) -> Array:
    """(..., modes): -φᵀ Kg φ."""
    loading = response.loading
    work_per_force = loading.shape_functions.geometric_work_per_force(shapes[:, loading.elements.dofs])
    compression = -response.axial_at_gauss_stations(case)
    work: Array = _flatten_last_two(compression) @ _flatten_last_two(work_per_force).T
    return work


def _modal_stiffness(response: Response, stiffness_fractions: Array, shapes: Array, case: int | None) -> Array:
    """(..., modes): φᵀ K φ, as the sum of k e² over the deformations e of all the elements, and the springs' part."""
    deformations = response.mode_deformations(shapes)
    stiffness = response.mode_stiffness() * (stiffness_fractions * ~response.loading.structure.is_tapered)[:, None]
    squares = _flatten_last_two(deformations) ** 2
    if squares.ndim == 2:
        of_elements = _flatten_last_two(stiffness) @ squares.T
    else:  # each perturbation has principal axes of its own
        of_elements = (squares @ _flatten_last_two(stiffness)[..., None])[..., 0]
    tapers = response.loading.tapers
    if tapers is not None:
        of_tapers = deformations[..., tapers.element, :]
        matrices = tapers.stiffness(response.section_constants)
        of_elements = of_elements + _quadratic_forms(matrices[..., None, :, :, :], of_tapers).sum(axis=-1)
    total: Array = of_elements + response.loading.dof_map.spring_work(shapes, response.lifted_in(case))
    return total


def _quadratic_forms(element_matrices: Array, element_shapes: Array) -> Array:
    """(modes, elements): φᵀ A φ of each element, for shapes (modes, elements, element dofs)."""
    products = (element_matrices @ element_shapes[..., None])[..., 0]
    forms: Array = (products * element_shapes).sum(axis=-1)
    return forms


def _flatten_last_two(values: Array) -> Array:
    return values.reshape(*values.shape[:-2], -1)
