"""The effective length over the radius of gyration, about each axis."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._limits.bays import AXIS_NAMES, buckling_bays, measured_bays
from structopt._limits.check import Check, Items, State
from structopt._limits.layout import Layout, Scope
from structopt._limits.members import Lengths
from structopt._sections.shapes import AREA


class Slenderness(Check):
    has_lengths = True

    def measured(self, items: Items, lengths: Lengths) -> Items:
        return measured_bays(items, lengths)

    def measure(self, state: State, items: Items) -> tuple[Array, Array]:
        inertia, area = state.properties[..., items.section, items.axis], state.properties[..., items.section, AREA]
        return (items.length * np.sqrt(area / inertia))[..., None], items.allowed[:, None]

    def where(self, state: State, item: Items, column: int) -> str:
        return f"{super().where(state, item, column)}, {AXIS_NAMES[item.axis[0]]}"


def checks(layout: Layout, scopes: list[Scope]) -> Iterator[Check]:
    parts = [
        Items.grid(**buckling_bays(scope, scope.elements), limit=scope.index, allowed=float(scope.limit.max or 0))
        for scope in scopes
    ]
    yield Slenderness(layout, parts)
