"""The cases to analyse, applied to one geometry: their loads, and the element forces that go with a displacement."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask, times_each
from structopt._fem.assembly import sum_at_dofs
from structopt._fem.collectors import Collectors
from structopt._fem.dofs import DofMap
from structopt._fem.elements import STRETCH_MODE, Elements
from structopt._fem.polynomials import evaluate, padded
from structopt._fem.segments import LoadSegments
from structopt._fem.shape_functions import CarriedMassMatrices, ShapeFunctions
from structopt._fem.spans import UNIT_WEIGHT_COLUMN, SimpleSpans
from structopt._fem.structure import AXIAL, COMPLIANCES, INCLINATION, MOMENT_Y, MOMENT_Z, WEIGHT, Loads, Structure
from structopt._fem.tapers import TaperedModes, added_weights

# In a small model the time goes into the number of array calls, so all the forces are found by one dense product.
# These are the most entries that its matrix may have, and the most pairs of an element and a case.
MAX_DENSE_COMPATIBILITY = 40_000
MAX_FORCES_FOUND_TOGETHER = 300
# The most entries in an array with all the dofs of each element, in each case of a batch.
_BATCH_ENTRIES = 300_000
# Each batch costs factorisations, so it is made up to this many cases if that takes no more than so many entries.
_MIN_BATCH_CASES = 24
_MAX_BATCH_ENTRIES = 2_000_000
# A smaller matrix, such as a bar's, is multiplied sooner than BLAS is called.
_MIN_ENTRIES_FOR_BLAS = 30
# A mode that the chosen section does not have is made this many times stiffer.
_HELD_FACTOR = 1e6


class AppliedLoads(NamedTuple):
    """What reaches the nodes if every element is a simple span. Self-weight is left out."""

    forces: Array  # (cases, node dofs)
    magnitude: Array  # (cases,): the size of the moments that went into them, by which to judge rounding


class SectionTerms(NamedTuple):
    """What the forces in all the elements take from the sections, whatever the displacements."""

    constants: Array  # (..., 1, elements, 8)
    stiffness: Array  # (..., 1, elements, modes)
    free_deformations: Array | float  # (..., cases, elements, modes)
    of_spans: Array | float  # (..., cases, elements, element dofs): the end forces of the simple spans
    axial_of_spans: Array | None  # (..., cases, segments, points) at the Gauss stations, less the mean


def by_element(matrices: Array, element: Index | slice, vectors: Array) -> Array:
    """(..., rows): the matrices (all elements, rows, columns) of some elements, each times its vectors."""
    chosen = matrices[element]
    if chosen.ndim == 3 and vectors.shape[-2:-1] == chosen.shape[:1] and chosen[0:1].size >= _MIN_ENTRIES_FOR_BLAS:
        return times_each(chosen, vectors)
    product: Array = np.einsum("...rc,...c->...r", chosen, vectors)
    return product


class Loading:
    """The loads of each case on one geometry. None of it depends on the sections.

    In each method, `element` and `case` broadcast together, and `constants` (..., 8) has the section constants of each
    element that is given. The forces in the modes are in local axes. Their stiffness and their free deformations are in
    principal axes.

    Attributes:
        structure: The structure, in this geometry.
        elements: Its elements.
        dof_map: How it is held.
        collectors: The beams in diaphragms whose axial force is recovered, if there are any.
        tapers: The modes of the tapered elements, if there are any.
        loads: The load cases, and the factors that sum them into cases.
        load_segments: The elements, cut at their loads.
        all_cases: (cases, 1) the number of every case, which broadcasts with `all_elements`.
        all_elements: (elements,) the number of every element.
        nodal: (cases, dofs) the loads that act directly on the nodes.
        ground_movement: (cases, holds) the settlement along each hold of the supports.
        settlements: (cases, dofs) u0.
        self_weight: (cases,) the factor on the elements' own weight.
        spans: The tables of the loads on the elements, or None if there are none.
        has_span_loads: Whether loads make the forces vary along any element.
        has_only_nodal_loads: Whether `nodal` is all the load that there is.
        is_small: Whether it is quicker to find all the element forces than those that are asked for.
    """

    def __init__(
        self,
        structure: Structure,
        elements: Elements,
        loads: Loads,
        dof_map: DofMap,
        collectors: Collectors | None,
        segments: LoadSegments | None = None,
    ) -> None:
        if loads.in_shape is not None:
            loads = replace(loads.in_shape(structure.coordinates), factors=loads.factors, in_shape=loads.in_shape)
        element_count = len(structure.ends)
        case_count = len(loads.factors)
        self.structure = structure
        self.elements = elements
        self.dof_map = dof_map
        self.collectors = collectors
        self.tapers = TaperedModes(structure, elements) if structure.tapers else None
        self.loads = loads
        self.load_segments = segments or LoadSegments(structure, loads)
        self.all_cases: Index = np.arange(case_count)[:, None]
        self.all_elements: Index = np.arange(element_count)

        nodal_by_load_case = loads.nodal[..., elements.directions].reshape(-1, self.dof_map.node_dof_count)
        self.nodal: Array = padded(loads.factors @ nodal_by_load_case, elements.size)
        self.ground_movement = self.dof_map.ground_movement(loads)
        self.settlements = self.dof_map.settlements(self.ground_movement)
        self.self_weight: Array = loads.factors @ loads.self_weight
        self._has_self_weight = bool(self.self_weight.any())
        self._thermal_elongation = (loads.factors @ loads.strain) * elements.length if loads.strain.any() else None

        has_element_loads = self._has_self_weight or len(loads.lines.case) > 0 or len(loads.points.case) > 0
        self.spans = SimpleSpans(structure, elements, self.load_segments, loads) if has_element_loads else None
        self.has_span_loads = has_element_loads and bool(structure.is_frame.any())
        has_imposed_deformation = self._thermal_elongation is not None or self.ground_movement.any()
        self.has_only_nodal_loads = not (has_element_loads or has_imposed_deformation)

        dense_entries = element_count * elements.compatibility.shape[1] * elements.size
        has_few_forces = case_count * element_count <= MAX_FORCES_FOUND_TOGETHER
        self.is_small = dense_entries <= MAX_DENSE_COMPATIBILITY and has_few_forces
        self._last_sections: tuple[Array, SectionTerms] | None = None

    def of_cases(self, cases: Index) -> "Loading":
        """The loading that has only these of the cases."""
        if np.array_equal(cases, self.all_cases.ravel()):
            return self
        other = copy(self)
        other.shape_functions = self.shape_functions
        other.loads = replace(self.loads, factors=self.loads.factors[cases])
        other.all_cases = np.arange(len(cases))[:, None]
        other.nodal = self.nodal[cases]
        other.ground_movement = self.ground_movement[cases]
        other.settlements = self.settlements[cases]
        other.self_weight = self.self_weight[cases]
        other.spans = self.spans and self.spans.of_cases(cases)
        if self._thermal_elongation is not None:
            other._thermal_elongation = self._thermal_elongation[cases]
        other._last_sections = None
        return other

    def single_case(self, case: int) -> "Loading":
        return self.of_cases(np.array([case]))

    def case_batches(self) -> list[Index]:
        """The cases in runs that are short enough to have all their elements' forces in the memory at once."""
        cases = self.all_cases.ravel()
        entries = self.elements.dofs.size
        length = max(_BATCH_ENTRIES // entries, min(_MIN_BATCH_CASES, _MAX_BATCH_ENTRIES // entries), 1)
        return [cases[first : first + length] for first in range(0, len(cases), length)]

    @property
    def peak_station_count(self) -> int:
        """At how many stations of a segment a force may peak: see `peak_stations`. A linear one peaks at an end."""
        if self.structure.second_order:
            return 4
        return 3 if self.has_span_loads or self.tapers else 2

    @cached_property
    def shape_functions(self) -> ShapeFunctions:
        return ShapeFunctions(self.structure, self.elements, self.load_segments)

    @cached_property
    def carried_mass(self) -> CarriedMassMatrices:
        return self.shape_functions.carried_mass(self.loads)

    def applied(self, slips_per_dof: Array | None = None) -> AppliedLoads:
        """The loads that reach the nodes, which are known without an analysis.

        With `slips_per_dof`, what a free end cannot take is passed on through its element.
        """
        of_nodes = slice(self.dof_map.node_dof_count)
        nodal = self.nodal[:, of_nodes]
        greatest_nodal_moment = np.abs(nodal * self.dof_map.is_rotation).max(axis=1)
        if self.spans is None:
            return AppliedLoads(nodal, greatest_nodal_moment)
        end_forces = self.spans.global_end_forces[:, : len(nodal)].swapaxes(0, 1)
        if slips_per_dof is not None:
            passed_on = times_each(slips_per_dof.swapaxes(1, 2), end_forces[..., -slips_per_dof.shape[1] :])
            end_forces = end_forces + padded(passed_on, end_forces.shape[-1])
        lever_arm = np.maximum(self.elements.length, 1)[:, None]
        greatest_span_moment = (np.abs(end_forces) * lever_arm).max(axis=(1, 2))
        forces = nodal - self.sum_at_dofs(end_forces)[:, of_nodes]
        return AppliedLoads(forces, greatest_nodal_moment + greatest_span_moment)

    def constants_of(self, section_constants: Array, element: Index) -> Array:
        """(..., 8) of these elements. In a structure with tapers, the weight that those add follows."""
        constants: Array = section_constants.take(self.structure.section[element], axis=-2)
        if self.tapers is None:
            return constants
        added = added_weights(self.structure, section_constants)
        with_spare = np.concatenate([added, np.zeros_like(added[..., :1, :])], axis=-2)
        return np.concatenate([constants, with_spare.take(self.tapers.place[element], axis=-2)], axis=-1)

    def span_values(self, table: Array, row: Index, case: Index, constants: Array) -> Array:
        """Look up the rows of a table of `SimpleSpans`, and add the self-weight of the sections."""
        values: Array = table[row, case]
        if not self._has_self_weight:
            return values
        assert self.spans is not None
        trailing_axes = (None,) * (table.ndim - 2)
        of_weight = constants[..., WEIGHT, *trailing_axes] * table[row, UNIT_WEIGHT_COLUMN]
        for number in range(1, constants.shape[-1] - WEIGHT):
            of_weight += constants[..., WEIGHT + number, *trailing_axes] * table[row, self.spans.weight_columns[number]]
        with_weight: Array = values + self.self_weight[case][..., *trailing_axes] * of_weight
        return with_weight

    def mode_stiffness(self, element: Index | slice, constants: Array) -> Array:
        """(..., modes): k of these elements."""
        stiffness = self.elements.mode_stiffness(element, constants[..., COMPLIANCES])
        if self.structure.is_space or self.structure.is_inclined is None:
            return stiffness
        # In a choice between angles and other profiles, the others stay in the plane, as they would if given alone.
        stays_in_plane = constants[..., INCLINATION, None].real == 0
        return np.where(stays_in_plane & self._bends_out_of_plane[element], _HELD_FACTOR * stiffness, stiffness)

    @cached_property
    def _bends_out_of_plane(self) -> Mask:
        """(elements, modes), in a plane structure."""
        flexibility = self.elements.flexibility.real
        return np.where(self.structure.on_its_side[:, None], flexibility[..., MOMENT_Z], flexibility[..., MOMENT_Y]) > 0

    def stiffness_matrices(self, section_constants: Array, fractions: Array | None = None) -> Array:
        """(elements, element dofs, element dofs), with these fractions (elements,) of the bars' stiffness."""
        elements = self.elements
        constants = section_constants[self.structure.section]
        stiffness = self.mode_stiffness(slice(None), constants)
        matrices = elements.matrices(stiffness if fractions is None else stiffness * fractions[:, None], constants)
        if self.tapers is not None:
            compatibility = elements.compatibility[self.tapers.element]
            of_modes = self.tapers.stiffness(section_constants)
            matrices[self.tapers.element] = compatibility.swapaxes(1, 2) @ of_modes @ compatibility
        return matrices

    def taper_mode_forces(self, section_constants: Array, element_displacements: Array) -> Array:
        """(..., cases, tapers, modes), from their displacements (..., cases, tapers, element dofs)."""
        tapers = self.tapers
        assert tapers is not None
        strained = by_element(self.elements.compatibility, tapers.element, element_displacements)
        strained = strained - self._thermal_deformations(tapers.element, self.all_cases)
        if self.spans is not None:
            constants = self.constants_of(section_constants, tapers.element[None])
            each = np.arange(len(tapers.element))
            span_forces = self.span_values(self.spans.at_taper_stations, each, self.all_cases, constants)
            strained = strained - tapers.span_deformations(section_constants, span_forces)
        by_taper = strained.swapaxes(-2, -3) @ tapers.stiffness(section_constants)
        forces: Array = by_taper.swapaxes(-2, -3)
        return forces

    def mode_forces(self, element: Index, case: Index, constants: Array, element_displacements: Array) -> Array:
        """(..., modes): the force in each mode of a prismatic element, from its displacements (..., element dofs)."""
        principal = self.elements.principal
        deformations = by_element(self.elements.compatibility, element, element_displacements)
        strained = principal.modes(deformations, constants) - self._free_deformations(element, case, constants)
        return principal.modes_back(self.mode_stiffness(element, constants) * strained, constants)

    def _free_deformations(self, element: Index, case: Index, constants: Array) -> Array | float:
        """(..., modes): how the modes would deform under heat and the loads on the span, if nothing held them."""
        free = self._thermal_deformations(element, case)
        if self.spans is not None and self.has_span_loads:
            free = free + self.span_deformations(element, case, constants)
        return free

    def _thermal_deformations(self, element: Index, case: Index) -> Array | float:
        if self._thermal_elongation is None:
            return 0.0
        is_stretch = np.arange(self.elements.compatibility.shape[1]) == STRETCH_MODE
        deformations: Array = self._thermal_elongation[case, element][..., None] * is_stretch
        return deformations

    def span_deformations(self, element: Index, case: Index, constants: Array) -> Array:
        """(..., modes): how the loads on a simple span, and its weight, deform each mode."""
        assert self.spans is not None
        compliances = constants[..., COMPLIANCES][..., self.spans.forces_of_mode]
        principal = self.elements.principal
        of_loads = principal.mode_rows(self.spans.deformation[element, case], constants)
        deformations: Array = np.einsum("...n,...n->...", of_loads, compliances)
        if self._has_self_weight:
            of_weight = principal.mode_rows(self.spans.deformation[element, UNIT_WEIGHT_COLUMN], constants)
            per_weight = np.einsum("...n,...n->...", of_weight, compliances)
            deformations = deformations + (constants[..., WEIGHT] * self.self_weight[case])[..., None] * per_weight
        return deformations

    def section_terms(self, section_constants: Array) -> "SectionTerms":
        """An iteration asks for those of one design again and again, so those of a batch of cases are kept."""
        last = self._last_sections
        if last is None or last[0] is not section_constants:
            constants = self._for_every_case(section_constants)
            element, case = self.all_elements, self.all_cases
            spans = self.spans
            terms = SectionTerms(
                constants=constants,
                stiffness=self.mode_stiffness(slice(None), constants),
                free_deformations=self._free_deformations(element, case, constants),
                of_spans=0.0 if spans is None else self.span_values(spans.global_end_forces, element, case, constants),
                axial_of_spans=self._axial_of_spans(constants, case),
            )
            last = section_constants, terms
            self._last_sections = last if len(self.case_batches()) == 1 else None
        return last[1]

    def _for_every_case(self, section_constants: Array) -> Array:
        """(..., 1, elements, 8)"""
        return self.constants_of(section_constants, self.all_elements[None])

    def axial_of_spans(self, section_constants: Array, cases: Index | slice) -> Array | None:
        """That of `section_terms` in these cases. Where the terms are not kept, no other case is worked out."""
        if len(self.case_batches()) > 1:
            return self._axial_of_spans(self._for_every_case(section_constants), self.all_cases[cases])
        of_spans = self.section_terms(section_constants).axial_of_spans
        return None if of_spans is None else of_spans[..., cases, :, :]

    def _axial_of_spans(self, constants: Array, case: Index) -> Array | None:
        if self.spans is None or not (self.has_span_loads and self.structure.has_inner_modes):
            return None
        segments = self.load_segments
        constants = constants[..., segments.element, :]
        each = np.arange(len(segments.element))
        polynomials = self.span_values(self.spans.forces[:, :, AXIAL], each, case, constants)
        return evaluate(polynomials, self.shape_functions.gauss_stations)

    def axial_forces(self, section_constants: Array, displacements: Array, cases: Index) -> Array:
        """(cases, elements): the force in the mode of stretch alone, from the displacements of these cases."""
        terms = self.section_terms(section_constants)
        stretch = np.vecdot(self.elements.compatibility[:, STRETCH_MODE], displacements[:, self.elements.dofs])
        if isinstance(terms.free_deformations, np.ndarray):
            stretch = stretch - terms.free_deformations[cases, :, STRETCH_MODE]
        forces: Array = terms.stiffness[..., STRETCH_MODE] * stretch
        return forces

    def all_mode_forces(self, section_constants: Array, displacements: Array) -> Array:
        """(..., cases, elements, modes), from (..., sections, 8) and (..., cases, dofs)."""
        elements = self.elements
        if self.is_small:
            deformations = displacements.reshape(-1, elements.size) @ self._dense_compatibility
            deformations = deformations.reshape(*displacements.shape[:-1], *elements.compatibility.shape[:2])
        else:
            deformations = by_element(elements.compatibility, slice(None), displacements.take(elements.dofs, axis=-1))
        terms = self.section_terms(section_constants)
        strained = elements.principal.modes(deformations, terms.constants) - terms.free_deformations
        forces = elements.principal.modes_back(terms.stiffness * strained, terms.constants)
        if self.tapers is not None:
            of_tapers = displacements.take(elements.dofs[self.tapers.element], axis=-1)
            forces[..., self.tapers.element, :] = self.taper_mode_forces(section_constants, of_tapers)
        return forces

    @cached_property
    def _dense_compatibility(self) -> Array:
        """(dofs, elements × modes): Bᵀ of the whole structure."""
        compatibility = self.elements.compatibility
        element_count, mode_count, _ = compatibility.shape
        matrix = np.zeros((self.elements.size, element_count, mode_count), dtype=compatibility.dtype)
        matrix[self.elements.dofs, self.all_elements[:, None]] = compatibility.transpose(0, 2, 1)
        return matrix.reshape(len(matrix), -1)

    def element_forces(self, element: Index, case: Index, constants: Array, mode_forces: Array) -> Array:
        """(..., element dofs): the forces of the nodes on the elements, in global axes and in first order."""
        forces = by_element(self.elements.compatibility.transpose(0, 2, 1), element, mode_forces)
        if self.spans is not None:
            forces = forces + self.span_values(self.spans.global_end_forces, element, case, constants)
        return forces

    def sum_at_dofs(self, element_forces: Array) -> Array:
        """(..., dofs), from (..., elements, element dofs)."""
        return sum_at_dofs(self.elements.dofs, element_forces, self.elements.size)
