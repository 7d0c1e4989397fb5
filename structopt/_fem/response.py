"""Forces and movements anywhere in a solved structure, worked out only where they are asked for."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.loading import Loading
from structopt._fem.polynomials import padded
from structopt._fem.spans import DEFLECTING
from structopt._fem.structure import MOMENT_Y, MOMENT_Z

# Curvatures 1 and ξ, integrated twice to a curve that is zero at both ends.
_CURVES = np.array([[0, -1 / 2, 1 / 2, 0, 0, 0], [0, -1 / 6, 0, 1 / 6, 0, 0]])


@dataclass(frozen=True)
class Response:
    """Methods take one index of each kind for every item wanted.

    A perturbed response is complex and has a leading axis, with one entry for each change to the design.
    """

    loading: Loading
    sections: Array  # (..., sections, 7)
    displacements: Array  # (..., cases, dofs)

    def nominal(self, values: Array) -> Array:
        """The values without their derivatives. Peaks are located on these: a peak is flat, so it may stay put."""
        return values if self.displacements.ndim == 2 else values[0].real

    def movement(self, node: Index, direction: Index, case: Index) -> Array:
        """Translations, which come first among a node's directions."""
        return self.displacements[..., case, node * len(self.loading.elements.directions) + direction]

    def _inputs(self, element: Index, case: Index) -> tuple[Array, Array]:
        """The sections of these elements, and the movement of their ends."""
        loading = self.loading
        sections = self.sections.take(loading.structure.section[element], axis=-2)
        return sections, self.displacements[..., case[..., None], loading.elements.dofs[element]]

    def axial(self, element: Index, case: Index) -> Array:
        """The mean axial force, tension positive. In a bar it is constant."""
        return self.loading.mode_forces(element, case, *self._inputs(element, case))[..., 0]

    def _from_ends(self, element: Index, case: Index) -> tuple[Array, Array]:
        """The sections, and the straight-line part (..., 6, 2) of the internal forces."""
        sections, movement = self._inputs(element, case)
        modes = self.loading.mode_forces(element, case, sections, movement)
        return sections, np.einsum("...m,...mfp->...fp", modes, self.loading.elements.modes[element])

    def forces(self, segment: Index, case: Index) -> Array:
        """(..., 6 forces, 4 coefficients): the internal forces as cubics in the fraction of the element's length."""
        loading = self.loading
        sections, lines = self._from_ends(loading.segments.element[segment], case)
        cubics = padded(lines, 4)
        if loading.spans is not None:
            cubics += loading.with_weight(loading.spans.forces, segment, case, sections)
        return cubics

    def deflections(self, segment: Index, case: Index) -> Array:
        """(..., 2, 6 coefficients): movement from the element's chord, along local y and z."""
        loading = self.loading
        element = loading.segments.element[segment]
        sections, lines = self._from_ends(element, case)
        bending = [MOMENT_Z, MOMENT_Y]
        scale = sections[..., bending] * loading.elements.length[element][..., None] ** 2 * [1, -1]
        # The shear that the end forces add is constant, so it only turns the chord.
        curves: Array = scale[..., None] * (lines[..., bending, :] @ _CURVES)
        if loading.spans is not None:
            unit = loading.with_weight(loading.spans.deflections, segment, case, sections)
            parts = unit * sections[..., DEFLECTING, None]
            curves = curves + parts[..., :2, :] + parts[..., 2:, :]
        return curves

    def end_forces(self, element: Index, case: Index) -> Array:
        """(..., 2 ends, 6): the forces on the element, in its local axes."""
        sections, lines = self._from_ends(element, case)
        forces = np.stack([-lines[..., 0], lines.sum(axis=-1)], axis=-2)
        if self.loading.spans is not None:
            forces += self.loading.with_weight(self.loading.spans.end_forces, element, case, sections)
        return forces

    def out_of_balance(self) -> Array:
        """(cases, dofs): the load that elements and springs do not take. Supports take it where they hold."""
        loading = self.loading
        element, case = loading.all_elements, loading.all_cases
        taken = loading.gathered(loading.nodal_forces(element, case, *self._inputs(element, case)))
        left: Array = loading.nodal - taken - loading.springs * self.displacements
        return left

    def reactions(self) -> Array:
        """(cases, dofs): the forces of supports and springs on the structure."""
        loading = self.loading
        fixed = loading.structure.fixed[:, loading.elements.directions].ravel()
        return np.where(fixed, -self.out_of_balance(), -loading.springs * self.displacements)
