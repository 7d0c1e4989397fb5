"""Each translation of each node."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, among
from structopt._limits.check import Check, DesignState, Items
from structopt._limits.context import CheckContext, LimitScope

BOTH_WAYS = np.array([1.0, -1.0])


class Displacement(Check):
    constraints_per_item = 2

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        movement = state.response.translation(items.node, items.direction, items.case)
        return movement[..., None], items.allowed[:, None] * BOTH_WAYS

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        return f"node {self.context.model.nodes[item.node[0]].id}, {'xyz'[item.direction[0]]}"


def checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    parts = []
    for scope in scopes:
        directions = np.array(
            sorted({"xyz".index(name) for name in scope.limit.directions or "xyz"[: context.structure.up_axis + 1]})
        )
        nodes = scope.nodes[among(scope.nodes, context.structure.ends, len(context.structure.coordinates))]
        scope.require(nodes, "no element uses these nodes")
        columns = {"node": nodes[:, None], "direction": directions, "case": scope.cases[:, None]}
        parts.append(Items.grid(limit=scope.index, allowed=float(scope.limit.max or 0), **columns))
    yield Displacement(context, parts)
