"""The effective length over the radius of gyration, about each axis."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._limits.bays import AXIS_NAMES, buckling_bays, measured_bays
from structopt._limits.check import Check, DesignState, Items
from structopt._limits.context import CheckContext, LimitScope
from structopt._limits.members import MemberLengths
from structopt._sections.shapes import AREA


class Slenderness(Check):
    depends_on_lengths = True

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        return measured_bays(items, lengths)

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        inertia, area = state.properties[..., items.section, items.axis], state.properties[..., items.section, AREA]
        return (items.length * np.sqrt(area / inertia))[..., None], items.allowed[:, None]

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        return f"{super().describe_place(state, item, column)}, {AXIS_NAMES[item.axis[0]]}"


def checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    parts = [
        Items.grid(**buckling_bays(scope, scope.elements), limit=scope.index, allowed=float(scope.limit.max or 0))
        for scope in scopes
    ]
    yield Slenderness(context, parts)
