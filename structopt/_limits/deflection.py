"""The `deflection` limit: the greatest movement of a member from its chord, or of a cantilever from its root."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.polynomials import evaluate, magnitude, vector_stations
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.span_ratio import RATIO_OR_MAX, SpanRatioColumns, allowance_columns, allowed_movement
from structopt._limits.core.state import DesignState


class Deflection(Check):
    """An item is one segment of a member in one case. It has a constraint for the peak in each of its quarters."""

    constraints_per_item = 4
    is_local = True
    depends_on_lengths = True

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        member_length = lengths.member[items.element]
        root = self.context.members.cantilever_root[items.element, None]
        fraction_of_member = lengths.extent[items.element] / member_length[:, None]
        # Each end of the element is measured from this point of the member's chord. A cantilever is measured from
        # its root all along, so a span that is wrongly called one hides nothing.
        reference = np.where(root < 0, fraction_of_member, root)
        return Items(items, reference=reference, span=member_length, allowed=allowed_movement(items, member_length))

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        curves = self._deflection_curves(state, items)
        stations = self.cached(state, items, lambda: self._peak_stations(state.response.nominal(curves), items))
        deflection = evaluate(curves, stations[:, None])
        along_y = deflection[..., 0, :]
        along_z = deflection[..., 1, :]
        return magnitude(along_y, along_z), items.allowed[:, None]

    def _deflection_curves(self, state: DesignState, items: Items) -> Array:
        """(..., items, local y and z, coefficients): the deflection, as polynomials along each item's element."""
        reference = items.reference[:, None]
        member_ends = self._transverse_movement(state, items, self.context.members.ends[items.element])
        element_ends = self._transverse_movement(state, items, self.context.structure.ends[items.element])
        offset = element_ends - member_ends[..., :1] * (1 - reference) - member_ends[..., 1:] * reference
        # The element bends from its own chord, which is a straight line between those two offsets.
        curves = state.response.deflections(items.segment, items.case)
        curves[..., 0] += offset[..., 0]
        curves[..., 1] += offset[..., 1] - offset[..., 0]
        return curves

    def _transverse_movement(self, state: DesignState, items: Items, nodes: Index) -> Array:
        """(..., items, local y and z, 2): the movement of a pair of nodes across each item's element."""
        response = state.response
        directions = np.arange(self.context.structure.up_axis + 1)[:, None]
        translation = response.translation(nodes[:, None], directions, items.case[:, None, None])
        transverse_axes = response.loading.elements.axes[items.element, 1:, : len(directions)]
        movement: Array = transverse_axes @ translation
        return movement

    def _peak_stations(self, curves: Array, items: Items) -> Array:
        """(items, 4): where the resultant of the two curves is greatest in each quarter of each segment."""
        segments = self.context.loading.load_segments
        no_scalar_part = np.zeros_like(curves[:, :1])
        terms = np.concatenate([no_scalar_part, curves], axis=1)
        return vector_stations(terms, segments.start[items.segment], segments.end[items.segment])

    def member_lengths(self, state: DesignState, items: Items) -> dict[str, Array]:
        return {"span": items.span}

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        return self.context.members.name(item.element[0])


def _refuse_overhangs(scope: LimitScope, elements: Index) -> None:
    members = scope.context.members
    overhanging = elements[members.has_overhang[elements]]
    if len(overhanging):
        scope.refuse(
            f"{members.name(overhanging[0])} has an overhang, so it is neither one span nor one cantilever. "
            "Give the overhang a member label of its own."
        )


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    members = context.members
    segments = context.loading.load_segments
    can_deflect = context.structure.is_frame | (members.cantilever_root >= 0) | (members.element_count > 1)
    tables = []
    for scope in scopes:
        elements = members.all_elements_of(scope.elements)
        elements = elements[can_deflect[elements]]
        scope.require(elements, "a single bar stays straight. Join bars with a member label, or limit displacement")
        _refuse_overhangs(scope, elements)
        scope.warn_of_bends()
        _, segment = segments.of(elements)
        items = Items.grid(
            limit=scope.index,
            element=segments.element[segment],
            segment=segment,
            case=scope.cases,
            **allowance_columns(scope.limit),
        )
        tables.append(items)
    yield Deflection(context, tables)


LIMIT = LimitType(
    build_checks=build_checks,
    required=RATIO_OR_MAX,
    columns=SpanRatioColumns,
    quantity="length",
    analyses=Analyses.STATIC,
    section_values=(),
)
