"""The greatest movement of a member from its chord, or of a cantilever from its root."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.polynomials import evaluate, magnitude, vector_stations
from structopt._limits.check import Check, DesignState, Items
from structopt._limits.context import CheckContext, LimitScope
from structopt._limits.drift import allowed_movement, movement_columns
from structopt._limits.members import MemberLengths


class Deflection(Check):
    constraints_per_item = 4
    depends_on_lengths = True

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        length, root = lengths.member[items.element], self.context.members.root[items.element, None]
        # A cantilever is measured from its root all along, so a span that is wrongly called one hides nothing.
        fraction = np.where(root < 0, lengths.extent[items.element] / length[:, None], root)
        return Items(items, fraction=fraction, allowed=allowed_movement(items, length))

    def _across(self, state: DesignState, items: Items, nodes: Index) -> Array:
        """(..., items, local y and z, 2): the movement of a pair of nodes across each item's element."""
        directions = np.arange(self.context.structure.up_axis + 1)[:, None]
        movement = state.response.translation(nodes[:, None], directions, items.case[:, None, None])
        across: Array = state.response.loading.elements.axes[items.element, 1:, : len(directions)] @ movement
        return across

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        members, segments = self.context.members, self.context.loading.segments
        fraction = items.fraction[:, None]
        chord = self._across(state, items, members.ends[items.element])
        offset = self._across(state, items, self.context.structure.ends[items.element])
        offset = offset - chord[..., :1] * (1 - fraction) - chord[..., 1:] * fraction
        curves = state.response.deflections(items.segment, items.case)
        curves[..., 0] += offset[..., 0]
        curves[..., 1] += offset[..., 1] - offset[..., 0]

        def peaks() -> Array:
            nominal = state.response.nominal(curves)
            terms = np.concatenate([np.zeros_like(nominal[:, :1]), nominal], axis=1)
            return vector_stations(terms, segments.start[items.segment], segments.end[items.segment])

        at = self.cached(state, items, peaks)
        movement = evaluate(curves, at[:, None])
        return magnitude(movement[..., 0, :], movement[..., 1, :]), items.allowed[:, None]

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        return self.context.members.name(item.element[0])


def checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    members, segments = context.members, context.loading.segments
    can_deflect = context.structure.is_frame | (members.root >= 0) | (np.bincount(members.first)[members.first] > 1)
    parts = []
    for scope in scopes:
        elements = members.whole(scope.elements)
        elements = elements[can_deflect[elements]]
        scope.require(elements, "a single bar stays straight. Join bars with a member label, or limit displacement")
        for element in elements[members.overhangs[elements]][:1]:
            cause = f"{members.name(element)} has an overhang, so it is neither one span nor one cantilever"
            scope.refuse(f"{cause}. Give the overhang a member label of its own.")
        scope.warn_of_bends()
        segment = segments.of(elements)[1]
        element = segments.element[segment]
        parts.append(
            Items.grid(limit=scope.index, element=element, segment=segment, case=scope.cases, **movement_columns(scope))
        )
    yield Deflection(context, parts)
