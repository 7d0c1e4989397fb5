"""A structure's loads, summed into the cases to analyse, and the element forces that go with a movement."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.elements import Elements
from structopt._fem.spans import Segments, Spans
from structopt._fem.structure import COMPLIANCES, WEIGHT, Loads, Structure


class Loading:
    """In each method, `element` and `case` broadcast together, and `sections` has a row for each element given."""

    def __init__(self, structure: Structure, elements: Elements, loads: Loads) -> None:
        self.structure, self.elements, self.loads = structure, elements, loads
        directions, cases = elements.directions, len(loads.factors)
        self.springs: Array = structure.springs[:, directions].ravel()
        self.nodal, self.settlement = (
            np.tensordot(loads.factors, by_node[..., directions], 1).reshape(cases, len(self.springs))
            for by_node in (loads.nodal, loads.settlement)
        )
        self.self_weight: Array = loads.factors @ loads.self_weight
        self.segments = Segments(len(structure.ends), loads.lines, loads.points)
        self.all_cases: Index = np.arange(cases)[:, None]
        self.all_elements: Index = np.arange(len(structure.ends))

        self._heavy = bool(self.self_weight.any())
        self._expansion = (loads.factors @ loads.strain) * elements.length if loads.strain.any() else None
        has_spans = self._heavy or len(loads.lines.case) or len(loads.points.case)
        self.spans = Spans(structure, elements, self.segments, loads) if has_spans else None
        # Whether any element has forces that vary along it other than by its end forces.
        self.bends_spans = self.spans is not None and bool(structure.is_frame.any())
        self.is_nodal = self.spans is None and self._expansion is None and not self.settlement.any()

    def with_weight(self, table: Array, row: Index, case: Index, sections: Array) -> Array:
        """Look up a table of `Spans`, and add the self-weight of the present sections."""
        value: Array = table[row, case]
        if self._heavy:
            weight = sections[..., WEIGHT] * self.self_weight[case]
            value = value + weight.reshape(weight.shape + (1,) * (table.ndim - 2)) * table[row, -1]
        return value

    def mode_forces(self, element: Index, case: Index, sections: Array, movement: Array) -> Array:
        """(..., modes), from the movement (..., dofs) of the elements' ends. The first is the mean axial force."""
        compliances = sections[..., COMPLIANCES]
        strain: Array = np.einsum("...md,...d->...m", self.elements.compatibility[element], movement)
        if self._expansion is not None:
            strain = strain - self._expansion[case, element][..., None] * (np.arange(strain.shape[-1]) == 0)
        if self.spans is not None and self.bends_spans:
            unit = self.with_weight(self.spans.deformation, element, case, sections)
            strain = strain - np.einsum("...mc,...c->...m", unit, compliances)
        forces: Array = self.elements.stiffness(element, compliances) * strain
        return forces

    def nodal_forces(self, element: Index, case: Index, sections: Array, movement: Array) -> Array:
        """(..., dofs): the forces of the nodes on the elements, in global axes."""
        modes = self.mode_forces(element, case, sections, movement)
        forces: Array = np.einsum("...md,...m->...d", self.elements.compatibility[element], modes)
        if self.spans is not None:
            forces = forces + self.with_weight(self.spans.global_end_forces, element, case, sections)
        return forces

    def gathered(self, forces: Array) -> Array:
        """Sum (cases, elements, dofs) at the nodes."""
        slot = self.all_cases[:, :, None] * len(self.springs) + self.elements.dofs
        return np.bincount(slot.ravel(), forces.ravel(), self.nodal.size).reshape(self.nodal.shape)

    def applied(self) -> tuple[Array, Array]:
        """What reaches the nodes (cases, dofs) from simple spans, and each case's scale of rounding error."""
        turning = np.tile(self.elements.directions >= 3, len(self.structure.coordinates))
        scale = np.abs(self.nodal * turning).max(axis=1)
        if self.spans is None:
            return self.nodal, scale
        carried = self.spans.global_end_forces[:, :-1].transpose(1, 0, 2)
        lever = np.abs(carried) * np.maximum(self.elements.length, 1)[:, None]
        return self.nodal - self.gathered(carried), scale + lever.max(axis=(1, 2))
