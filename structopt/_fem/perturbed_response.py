"""The response that gives the derivatives of results by the displacements."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from structopt._arrays import COMPLEX_STEP, Array, Index
from structopt._fem.response import Response


@dataclass(frozen=True)
class PerturbedResponse(Response):
    """A response in which the displacements themselves take complex steps, to find how results depend on them.

    `displacements` is real and has no leading axis. The steps are added only to the values that are read.

    Attributes:
        place: (dofs,) the entry of the leading axis in which each dof takes its step.
    """

    place: Index = field(kw_only=True)

    @property
    def is_perturbed(self) -> bool:
        return True

    def _displacements_at(self, case: Index, dof: Index) -> Array:
        nominal = self.displacements[case, dof]
        step_count = len(self.section_constants)
        leading_axis = np.arange(step_count).reshape((step_count,) + (1,) * nominal.ndim)
        perturbed = np.empty((step_count, *nominal.shape), dtype=complex)
        perturbed.real = nominal
        perturbed.imag = COMPLEX_STEP * (self.place[dof] == leading_axis)
        return perturbed

    @cached_property
    def _collector_forces(self) -> Array:
        """They are held, since they follow from elements of other members, whose dofs may share a step."""
        constants = self.section_constants[0].real
        return Response(self.loading, constants, self.displacements, self.stiffness_fractions)._collector_forces

    @cached_property
    def _taper_mode_forces(self) -> Array:
        """The entries that step a dof come last. They share the design's own sections, which saves most of the work."""
        loading = self.loading
        assert loading.tapers is not None
        displacements = self._element_displacements(loading.tapers.element, loading.all_cases)
        first = self.place.min()
        by_sizes = loading.taper_mode_forces(self.section_constants[:first], displacements[:first])
        by_dofs = loading.taper_mode_forces(self.section_constants[first].real, displacements[first:])
        return np.concatenate([by_sizes, by_dofs])

    def _elastic_mode_forces(self, element: Index, case: Index) -> Array:
        # The shortcut for small models reads `displacements` directly, and would miss the steps.
        return self._mode_forces_by_element(element, case)
