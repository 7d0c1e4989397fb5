"""Compression against the Euler load, about each axis."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._fem.polynomials import cubic_stations, evaluate
from structopt._fem.structure import AXIAL
from structopt._limits.bays import AXIS_NAMES, buckling_lengths
from structopt._limits.check import Check, Items, State
from structopt._limits.layout import Layout, Scope


class Buckling(Check):
    """For elements whose axial force is constant."""

    dimension = "force"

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
        compression = -state.response.forces(items.segment, items.case)[..., AXIAL, :]
        return evaluate(compression, cubic_stations(state.response.nominal(compression), items.start, items.end))


def checks(layout: Layout, scopes: list[Scope]) -> Iterator[Check]:
    segments = layout.loading.segments
    constant, loaded = [], []
    for scope in scopes:
        bays = buckling_lengths(scope)
        bay, segment = segments.of(bays.element)
        pieces = Items(bays.only(bay), segment=segment)
        pieces["start"] = np.maximum(pieces.start, segments.start[segment])
        pieces["end"] = np.minimum(pieces.end, segments.end[segment])
        pieces = pieces.only(pieces.end > pieces.start)
        items = Items.grid(**pieces, limit=scope.index, factor=scope.limit.factor or 1.0, case=scope.cases)
        varies = layout.structure.is_frame[items.element] & layout.loading.bends_spans
        constant.append(items.only(~varies))
        loaded.append(items.only(varies))
    yield Buckling(layout, constant)
    yield LoadedBuckling(layout, loaded)
