"""A structure's loads, summed into the cases to analyse, and the element forces that go with a movement."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.elements import Elements
from structopt._fem.equations import summed_at
from structopt._fem.fields import Fields
from structopt._fem.polynomials import padded
from structopt._fem.spans import Segments, Spans
from structopt._fem.structure import COMPLIANCES, WEIGHT, Loads, Structure

# Up to this many entries, the compatibility of the whole structure is kept dense; and this many forces are all found.
_SMALL, _FEW = 40_000, 300


class Loading:
    """In each method, `element` and `case` broadcast together, and `sections` has a row for each element given."""

    def __init__(
        self, structure: Structure, elements: Elements, loads: Loads, segments: Segments | None = None
    ) -> None:
        self.structure, self.elements, self.loads = structure, elements, loads
        directions, cases = elements.directions, len(loads.factors)
        self.node_dofs = len(structure.coordinates) * len(directions)
        self.springs: Array = padded(structure.springs[:, directions].ravel(), elements.size)
        self.nodal, self.settlement = (
            padded(loads.factors @ by_node[..., directions].reshape(-1, self.node_dofs), elements.size)
            for by_node in (loads.nodal, loads.settlement)
        )
        self.self_weight: Array = loads.factors @ loads.self_weight
        self.segments = segments or Segments(len(structure.ends), loads.lines, loads.points)
        self.all_cases: Index = np.arange(cases)[:, None]
        self.all_elements: Index = np.arange(len(structure.ends))

        self._heavy = bool(self.self_weight.any())
        self.expansion = (loads.factors @ loads.strain) * elements.length if loads.strain.any() else None
        has_spans = self._heavy or len(loads.lines.case) or len(loads.points.case)
        self.spans = Spans(structure, elements, self.segments, loads) if has_spans else None
        # Whether loads make the forces vary along any element, and at how many stations a stress may then peak.
        self.has_span_loads = self.spans is not None and bool(structure.is_frame.any())
        self.peak_station_count = 4 if structure.second_order else 3 if self.has_span_loads else 2
        self.is_nodal = self.spans is None and self.expansion is None and not self.settlement.any()
        self.is_small = (
            elements.compatibility[..., 0].size * elements.size <= _SMALL and cases * len(structure.ends) <= _FEW
        )
        self._alone: dict[int, Loading] = {}

    def on_geometry(self, structure: Structure, elements: Elements) -> "Loading":
        """The same cases on another geometry."""
        return Loading(structure, elements, self.loads, self.segments)

    def only(self, case: int) -> "Loading":
        if case not in self._alone:
            loads = replace(self.loads, factors=self.loads.factors[case : case + 1])
            self._alone[case] = Loading(self.structure, self.elements, loads, self.segments)
            self._alone[case].fields = self.fields
        return self._alone[case]

    @cached_property
    def fields(self) -> Fields:
        return Fields(self.structure, self.elements, self.segments)

    @cached_property
    def carried_mass(self) -> tuple[Array, Array]:
        return self.fields.carried_mass(self.loads, self.elements.size)

    def with_weight(self, table: Array, row: Index, case: Index, sections: Array) -> Array:
        """Look up a table of `Spans`, and add the self-weight of the present sections."""
        value: Array = table[row, case]
        if self._heavy:
            weight = sections[..., WEIGHT] * self.self_weight[case]
            value = value + weight.reshape(weight.shape + (1,) * (table.ndim - 2)) * table[row, -1]
        return value

    def mode_forces(self, element: Index, case: Index, sections: Array, movement: Array) -> Array:
        """(..., modes), from the movement (..., dofs) of the elements' ends. The first is the mean axial force."""
        strain: Array = np.einsum("...md,...d->...m", self.elements.compatibility[element], movement)
        return self._resisting(element, case, sections, strain)

    def _resisting(self, chosen: Index | slice, case: Index, sections: Array, strain: Array) -> Array:
        compliances, element = sections[..., COMPLIANCES], self.all_elements if isinstance(chosen, slice) else chosen
        if self.expansion is not None:
            strain = strain - self.expansion[case, element][..., None] * (np.arange(strain.shape[-1]) == 0)
        if self.spans is not None and self.has_span_loads:
            unit = self.with_weight(self.spans.deformation, element, case, sections)
            strain = strain - np.einsum("...mc,...c->...m", unit, compliances)
        forces: Array = self.elements.stiffness(chosen, compliances) * strain
        return forces

    @cached_property
    def whole_compatibility(self) -> Array:
        """(dofs, elements × modes)."""
        count, modes, _ = self.elements.compatibility.shape
        matrix = np.zeros((self.elements.size, count, modes), dtype=self.elements.compatibility.dtype)
        matrix[self.elements.dofs, self.all_elements[:, None]] = self.elements.compatibility.transpose(0, 2, 1)
        return matrix.reshape(len(matrix), -1)

    def all_mode_forces(self, sections: Array, displacements: Array) -> Array:
        """(..., cases, elements, modes), from all the sections and (..., cases, dofs). For a small structure."""
        strain = displacements.reshape(-1, self.elements.size) @ self.whole_compatibility
        strain = strain.reshape(*displacements.shape[:-1], *self.elements.compatibility.shape[:2])
        own = sections.take(self.structure.section, axis=-2)[..., None, :, :]
        return self._resisting(slice(None), self.all_cases, own, strain)

    def nodal_forces(self, element: Index, case: Index, sections: Array, modes: Array) -> Array:
        """(..., dofs): the forces of the nodes on the elements, in global axes."""
        forces: Array = np.einsum("...md,...m->...d", self.elements.compatibility[element], modes)
        if self.spans is not None:
            forces = forces + self.with_weight(self.spans.global_end_forces, element, case, sections)
        return forces

    def gathered(self, forces: Array) -> Array:
        """Sum (..., elements, dofs) at the nodes."""
        return summed_at(self.elements.dofs, forces, self.elements.size)

    def applied(self) -> tuple[Array, Array]:
        """What reaches the nodes (cases, dofs) from simple spans, and each case's scale of rounding error."""
        turning = np.tile(self.elements.directions >= 3, len(self.structure.coordinates))
        nodal = self.nodal[:, : self.node_dofs]
        scale = np.abs(nodal * turning).max(axis=1)
        if self.spans is None:
            return nodal, scale
        carried = self.spans.global_end_forces[:, :-1].transpose(1, 0, 2)
        lever = np.abs(carried) * np.maximum(self.elements.length, 1)[:, None]
        return nodal - self.gathered(carried)[:, : self.node_dofs], scale + lever.max(axis=(1, 2))
