"""The `drift` limit: the horizontal movement between the ends of each member that is steeper than 45°."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index
from structopt._limits.core.check import BOTH_SIGNS, UNLIMITED, Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.span_ratio import RATIO_OR_MAX, SpanRatioColumns, allowance_columns, allowed_movement
from structopt._limits.core.state import DesignState


class Drift(Check):
    """An item is one horizontal direction of one member in one case."""

    constraints_per_item = 2
    is_local = True
    depends_on_lengths = True

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        allowed = allowed_movement(items, lengths.height[items.element])
        # Shape variables can flatten a member until drift no longer applies to it.
        is_steep = lengths.is_steep[items.element]
        return Items(items, allowed=np.where(is_steep, allowed, UNLIMITED))

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        end_nodes = self.context.members.ends[items.element]
        translation = state.response.translation(end_nodes, items.direction[:, None], items.case[:, None])
        drift = translation[..., 1:] - translation[..., :1]
        return drift, items.allowed[:, None] * BOTH_SIGNS

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        member = self.context.members.name(item.element[0])
        return f"{member}, {'xyz'[item.direction[0]]}"


def _one_element_per_section(context: CheckContext, elements: Index) -> Index:
    """One of these elements for each section of each member, so that the drift counts towards all of its sections."""
    member = context.members.first_element[elements]
    section = context.structure.section[elements]
    _, first = np.unique(member * len(context.sections) + section, return_index=True)
    chosen: Index = elements[first]
    return chosen


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    horizontal_directions = np.array(context.structure.plan_axes)
    tables = []
    for scope in scopes:
        is_steep = context.lengths.is_steep[scope.elements]
        scope.require(np.flatnonzero(is_steep), "none of its members is steeper than 45°")
        may_be_steep = is_steep | context.changes_shape
        elements = _one_element_per_section(context, scope.elements[may_be_steep])
        items = Items.grid(
            limit=scope.index,
            element=elements[:, None],
            direction=horizontal_directions,
            case=scope.cases[:, None],
            **allowance_columns(scope.limit),
        )
        tables.append(items)
    yield Drift(context, tables)


LIMIT = LimitType(
    build_checks=build_checks,
    required=RATIO_OR_MAX,
    columns=SpanRatioColumns,
    quantity="length",
    analyses=Analyses.STATIC,
    section_values=(),
)
