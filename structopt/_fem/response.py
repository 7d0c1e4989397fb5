"""Forces and movements anywhere in a solved structure, worked out only where they are asked for."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from structopt._arrays import STEP, Array, Index, Mask
from structopt._fem.loading import Loading
from structopt._fem.polynomials import added, antiderivative, evaluate, padded
from structopt._fem.spans import DEFLECTING
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z


@dataclass(frozen=True)
class Response:
    """Methods take one index of each kind for every item wanted.

    A perturbed response is complex and has a leading axis, with one entry for each change to the design.
    """

    loading: Loading
    section_constants: Array  # (..., sections, 7)
    displacements: Array  # (..., cases, dofs)
    stiffness_fractions: Array | None = (
        None  # (cases, elements): of its stiffness, what each keeps. A slack bar keeps next to none.
    )
    second_order: Mask | bool = False  # for all cases, or for each
    sway_imperfection: Array | None = (
        None  # (cases, 2): how far the structure leans along x and y, for each unit of height
    )

    @property
    def is_linear(self) -> bool:
        return self.stiffness_fractions is None and self.second_order is False and self.sway_imperfection is None

    @property
    def is_perturbed(self) -> bool:
        return self.displacements.ndim > 2

    def nominal(self, values: Array) -> Array:
        """The values without their derivatives. Peaks are located on these: a peak is flat, so it may stay put."""
        return values[0].real if self.is_perturbed else values

    def _moved(self, case: Index, dof: Index) -> Array:
        return self.displacements[..., case, dof]

    def translation(self, node: Index, direction: Index, case: Index) -> Array:
        """Translations, which come first among a node's directions."""
        return self._moved(case, node * len(self.loading.elements.directions) + direction)

    def _inputs(self, element: Index, case: Index) -> tuple[Array, Array]:
        """The sections of these elements, and the movement of their ends."""
        return self._sections_of(element, case), self._moved(case[..., None], self.loading.elements.dofs[element])

    def _sections_of(self, element: Index, case: Index) -> Array:
        section = self.loading.structure.section[element]
        return self.section_constants.take(section if case.ndim == section.ndim else section[None], axis=-2)

    @cached_property
    def _all_modes(self) -> Array:
        """(..., cases, elements, modes)."""
        return self.loading.all_mode_forces(self.section_constants, self.displacements)

    def _modes(self, element: Index, case: Index) -> Array:
        # Where there are few, finding them all once is quicker than finding those that are asked for.
        if self.loading.is_small and not isinstance(self, PerturbedResponse):
            modes = self._all_modes[..., case, element, :]
        else:
            modes = self.loading.mode_forces(element, case, *self._inputs(element, case))
        return (
            modes
            if self.stiffness_fractions is None
            else modes * (self.stiffness_fractions[case, element] == 1)[..., None]
        )

    def axial_force(self, element: Index, case: Index) -> Array:
        """The mean axial force, tension positive. In a bar it is constant."""
        return self._modes(element, case)[..., 0]

    def axial_at_stations(self, case: Index) -> Array:
        """(..., cases, segments, points), for a column of cases: where the geometric stiffness needs it."""
        element = self.loading.segments.element
        return self._spread(self._sections_of(element, case), self._modes(element, case), case)

    def _spread(self, sections: Array, modes: Array, case: Index) -> Array:
        loading = self.loading
        axial: Array = modes[..., :1] + 0 * loading.fields.stations
        if loading.spans is not None and loading.has_span_loads:
            table, segment = loading.spans.forces[:, :, AXIAL], np.arange(len(loading.segments.element))
            axial = axial + evaluate(loading.with_weight(table, segment, case, sections), loading.fields.stations)
        return axial

    def force_noise(self, case: int) -> float:
        """An axial force below this is only rounding."""
        loading = self.loading
        ends = self.end_forces(loading.all_elements, np.full(len(loading.all_elements), case))
        return 1e-9 * float(
            max(np.abs(ends[..., :3]).max(), np.abs(ends[..., 3:]).max() / loading.elements.length.max())
        )

    def _from_modes(self, element: Index, case: Index) -> tuple[Array, Array]:
        """The sections, and the internal forces (..., 6, coefficients) less those of a simple span."""
        patterns = self.loading.elements.modes
        if not self.loading.structure.second_order:
            patterns = patterns[..., :2]  # the inner modes carry no force
        forces = np.einsum("...m,...mfp->...fp", self._modes(element, case), patterns[element])
        return self._sections_of(element, case), forces

    def internal_forces(self, segment: Index, case: Index) -> Array:
        """(..., 6 forces, coefficients): polynomials in the fraction of the element's length; cubics in first order."""
        loading = self.loading
        sections, forces = self._from_modes(loading.segments.element[segment], case)
        forces = padded(forces, max(4, forces.shape[-1]))
        if loading.spans is not None:
            forces[..., :4] += loading.with_weight(loading.spans.forces, segment, case, sections)
        return forces

    def deflections(self, segment: Index, case: Index) -> Array:
        """(..., 2, coefficients): movement from the element's chord, along local y and z."""
        loading = self.loading
        element = loading.segments.element[segment]
        sections, forces = self._from_modes(element, case)
        length = loading.elements.length[element][..., None, None]
        strains = forces * sections[..., :6, None]
        slope = length * antiderivative(strains[..., [MOMENT_Z, MOMENT_Y], :] * np.array([[1], [-1]]))
        slope[..., :-1] += strains[..., [SHEAR_Y, SHEAR_Z], :]
        curves: Array = length * antiderivative(slope)
        curves[..., 1] -= curves.sum(axis=-1)
        if loading.spans is not None:
            unit = loading.with_weight(loading.spans.deflections, segment, case, sections)
            parts = unit * sections[..., DEFLECTING, None]
            curves = added(curves, parts[..., :2, :] + parts[..., 2:, :])
        return curves

    def end_forces(self, element: Index, case: Index) -> Array:
        """(items, 2 ends, 6): the forces on the element, in its local axes as first laid out."""
        loading, directions = self.loading, self.loading.elements.directions
        if self.is_linear:
            sections, lines = self._from_modes(element, case)
            forces = np.stack([-lines[..., 0], lines.sum(axis=-1)], axis=-2)
            if loading.spans is not None:
                forces += loading.with_weight(loading.spans.end_forces, element, case, sections)
            return forces
        forces = np.zeros((len(element), 2, 6))
        forces[..., directions] = self._element_forces[case, element, : 2 * len(directions)].reshape(
            len(element), 2, -1
        )
        local: Array = forces.reshape(-1, 4, 3) @ loading.elements.axes[element].transpose(0, 2, 1)
        return local.reshape(-1, 2, 6)

    @cached_property
    def _element_forces(self) -> Array:
        """(..., cases, elements, dofs), in global axes."""
        loading = self.loading
        element, case = loading.all_elements, loading.all_cases
        sections, movement = self._inputs(element, case)
        modes = self._all_modes if loading.is_small else loading.mode_forces(element, case, sections, movement)
        forces = loading.nodal_forces(
            element,
            case,
            sections,
            modes if self.stiffness_fractions is None else modes * self.stiffness_fractions[..., None],
        )
        stretch = (
            modes[..., :1]
            if self.stiffness_fractions is None
            else modes[..., :1] * (self.stiffness_fractions == 1)[..., None]
        )
        if np.any(self.second_order):
            owner = loading.segments.element
            axial = self._spread(sections[..., owner, :], stretch[..., owner, :], case)
            axial = axial * np.reshape(self.second_order, (-1, 1, 1))
            forces = forces + loading.fields.geometric_forces(axial, movement)
        if self.sway_imperfection is not None:
            # Out of plumb, an axial force pushes sideways. Summed at a level, that is the tilt times its gravity load.
            elements, size = loading.elements, len(loading.elements.directions)
            push = stretch[..., 0] * elements.axes[:, 0, loading.structure.up_axis]
            sideways = push[..., None] * self.sway_imperfection[:, None, :2]
            forces[..., :2] -= sideways
            forces[..., size : size + 2] += sideways
        return forces

    def out_of_balance(self) -> Array:
        """(..., cases, dofs): the load that elements and springs do not take. Supports take it where they hold."""
        loading = self.loading
        left: Array = loading.nodal - loading.gathered(self._element_forces) - loading.springs * self.displacements
        return left

    def reactions(self) -> Array:
        """(cases, dofs of the nodes): the forces of supports and springs on the structure."""
        loading, nodal = self.loading, slice(self.loading.node_dofs)
        fixed = loading.structure.fixed[:, loading.elements.directions].ravel()
        return np.where(fixed, -self.out_of_balance()[:, nodal], (-loading.springs * self.displacements)[:, nodal])


@dataclass(frozen=True)
class PerturbedResponse(Response):
    """Each dof takes a complex step at one place along the leading axis, which only `sections` has in full."""

    place: Index = field(kw_only=True)  # (dofs,)

    @property
    def is_perturbed(self) -> bool:
        return True

    def _moved(self, case: Index, dof: Index) -> Array:
        real = self.displacements[case, dof]
        moved = np.empty((len(self.section_constants), *real.shape), dtype=complex)
        moved.real = real
        moved.imag = STEP * (self.place[dof] == np.arange(len(moved)).reshape(-1, *[1] * real.ndim))
        return moved
