"""The sideways movement between the ends of each member that is steeper than 45°."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._limits.check import Check, Items, State
from structopt._limits.displacement import BOTH_WAYS
from structopt._limits.layout import Layout, Scope


class Drift(Check):
    width = 2

    def measure(self, state: State, items: Items) -> tuple[Array, Array]:
        members = self.layout.members
        movement = state.response.movement(members.ends[items.element], items.direction[:, None], items.case[:, None])
        return movement[..., 1:] - movement[..., :1], items.allowed[:, None] * BOTH_WAYS

    def where(self, state: State, item: Items, column: int) -> str:
        return f"{self.layout.members.name(item.element[0])}, {'xy'[item.direction[0]]}"


def allowed_movement(scope: Scope, length: Array) -> Array:
    """The limit's max, or each length over its ratio."""
    return length / float(scope.limit.ratio) if scope.limit.ratio else np.full(len(length), scope.limit.max)


def checks(layout: Layout, scopes: list[Scope]) -> Iterator[Check]:
    members, parts = layout.members, []
    for scope in scopes:
        steep = scope.elements[members.is_steep[scope.elements]]
        scope.require(steep, "none of its members is steeper than 45°")
        # One element stands for each section of each member.
        pairs = np.stack([members.first[steep], layout.structure.section[steep]])
        elements = steep[np.unique(pairs, axis=1, return_index=True)[1]]
        parts.append(
            Items.grid(
                limit=scope.index,
                element=elements[:, None],
                allowed=allowed_movement(scope, members.height[elements])[:, None],
                direction=np.arange(layout.structure.up),
                case=scope.cases[:, None],
            )
        )
    yield Drift(layout, parts)
