"""Compression against the Euler load, about each axis."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._fem.polynomials import cubic_stations, evaluate
from structopt._fem.structure import AXIAL
from structopt._limits.bays import AXIS_NAMES, buckling_bays, measured_bays
from structopt._limits.check import Check, DesignState, Items
from structopt._limits.context import CheckContext, LimitScope
from structopt._limits.members import MemberLengths


class Buckling(Check):
    """For elements whose axial force is constant."""

    dimension = "force"
    depends_on_lengths = True

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        segments = self.context.loading.segments
        return measured_bays(items, lengths, (segments.start[items.segment], segments.end[items.segment]))

    def _compression(self, state: DesignState, items: Items) -> Array:
        return -state.response.axial_force(items.element, items.case)[..., None]

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        rigidity = self.context.modulus[items.section] * state.properties[..., items.section, items.axis]
        critical = np.pi**2 * rigidity / items.length**2
        return items.factor[:, None] * self._compression(state, items), critical[..., None]

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        return f"{super().describe_place(state, item, column)}, {AXIS_NAMES[item.axis[0]]}"


class LoadedBuckling(Buckling):
    constraints_per_item = 3

    def _compression(self, state: DesignState, items: Items) -> Array:
        compression = -state.response.internal_forces(items.segment, items.case)[..., AXIAL, :4]
        start, end = items.start[:, None], items.end[:, None]
        at = cubic_stations(state.response.nominal(compression), items.start.real, items.end.real)
        # The ends of a bay move with the shape.
        return evaluate(compression, np.where(at == start.real, start, np.where(at == end.real, end, at)))


def checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    segments = context.loading.segments
    constant, loaded = [], []
    for scope in scopes:
        elements = scope.elements[~context.structure.is_tension_only[scope.elements]]
        scope.require(elements, "a tension-only bar takes no compression")
        bays = buckling_bays(scope, elements)
        bay, segment = segments.of(bays.element)
        factor = scope.limit.factor or 1.0
        items = Items.grid(**bays.only(bay), segment=segment, limit=scope.index, factor=factor, case=scope.cases)
        varies = context.structure.is_frame[items.element] & context.loading.has_span_loads
        constant.append(items.only(~varies))
        loaded.append(items.only(varies))
    yield Buckling(context, constant)
    yield LoadedBuckling(context, loaded)
