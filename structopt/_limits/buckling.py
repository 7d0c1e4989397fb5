"""Compression against the Euler load, about each axis."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._fem.polynomials import cubic_stations, evaluate
from structopt._fem.structure import AXIAL
from structopt._limits.bays import AXIS_NAMES, buckling_bays, measured_bays
from structopt._limits.check import Check, Items, State
from structopt._limits.layout import Layout, Scope
from structopt._limits.members import Lengths


class Buckling(Check):
    """For elements whose axial force is constant."""

    dimension = "force"
    has_lengths = True

    def measured(self, items: Items, lengths: Lengths) -> Items:
        segments = self.layout.loading.segments
        return measured_bays(items, lengths, (segments.start[items.segment], segments.end[items.segment]))

    def _compression(self, state: State, items: Items) -> Array:
        return -state.response.axial(items.element, items.case)[..., None]

    def measure(self, state: State, items: Items) -> tuple[Array, Array]:
        rigidity = self.layout.modulus[items.section] * state.properties[..., items.section, items.axis]
        critical = np.pi**2 * rigidity / items.length**2
        return items.factor[:, None] * self._compression(state, items), critical[..., None]

    def where(self, state: State, item: Items, column: int) -> str:
        return f"{super().where(state, item, column)}, {AXIS_NAMES[item.axis[0]]}"


class LoadedBuckling(Buckling):
    width = 3

    def _compression(self, state: State, items: Items) -> Array:
        compression = -state.response.forces(items.segment, items.case)[..., AXIAL, :4]
        start, end = items.start[:, None], items.end[:, None]
        at = cubic_stations(state.response.nominal(compression), items.start.real, items.end.real)
        # The ends of a bay move with the shape.
        return evaluate(compression, np.where(at == start.real, start, np.where(at == end.real, end, at)))


def checks(layout: Layout, scopes: list[Scope]) -> Iterator[Check]:
    segments = layout.loading.segments
    constant, loaded = [], []
    for scope in scopes:
        elements = scope.elements[~layout.structure.is_tension[scope.elements]]
        scope.require(elements, "a tension-only bar takes no compression")
        bays = buckling_bays(scope, elements)
        bay, segment = segments.of(bays.element)
        factor = scope.limit.factor or 1.0
        items = Items.grid(**bays.only(bay), segment=segment, limit=scope.index, factor=factor, case=scope.cases)
        varies = layout.structure.is_frame[items.element] & layout.loading.bends_spans
        constant.append(items.only(~varies))
        loaded.append(items.only(varies))
    yield Buckling(layout, constant)
    yield LoadedBuckling(layout, loaded)
