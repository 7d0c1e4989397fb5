"""The sideways movement between the ends of each member that is steeper than 45°."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._limits.check import Check, DesignState, Items
from structopt._limits.context import CheckContext, LimitScope
from structopt._limits.displacement import BOTH_WAYS
from structopt._limits.members import MemberLengths


class Drift(Check):
    constraints_per_item = 2
    depends_on_lengths = True

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        allowed = allowed_movement(items, lengths.height[items.element])
        return Items(items, allowed=np.where(lengths.is_steep[items.element], allowed, 1e100))

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        members = self.context.members
        movement = state.response.translation(
            members.ends[items.element], items.direction[:, None], items.case[:, None]
        )
        return movement[..., 1:] - movement[..., :1], items.allowed[:, None] * BOTH_WAYS

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        return f"{self.context.members.name(item.element[0])}, {'xy'[item.direction[0]]}"


def movement_columns(scope: LimitScope) -> dict[str, float]:
    return {"fixed": scope.limit.max or 0.0, "share": 1 / float(scope.limit.ratio or np.inf)}


def allowed_movement(items: Items, length: Array) -> Array:
    """The limit's max, or each length over its ratio."""
    allowed: Array = items.fixed + items.share * length
    return allowed


def checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    members, parts = context.members, []
    for scope in scopes:
        scope.require(
            np.flatnonzero(context.lengths.is_steep[scope.elements]), "none of its members is steeper than 45°"
        )
        steep = scope.elements[context.lengths.is_steep[scope.elements] | context.changes_shape]
        # One element stands for each section of each member.
        pairs = members.first[steep] * len(context.modulus) + context.structure.section[steep]
        elements = steep[np.unique(pairs, return_index=True)[1]]
        places = {
            "element": elements[:, None],
            "direction": np.arange(context.structure.up_axis),
            "case": scope.cases[:, None],
        }
        parts.append(Items.grid(limit=scope.index, **places, **movement_columns(scope)))
    yield Drift(context, parts)
