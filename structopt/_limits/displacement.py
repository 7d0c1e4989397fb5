"""The `displacement` limit: each translation of each node."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from structopt._arrays import Array, among
from structopt._errors import IS_PLANE
from structopt._limits.core.check import BOTH_SIGNS, Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.state import DesignState
from structopt._schema.fields import Row, keyword
from structopt._schema.limit_row import LimitRow

Translation = Literal["x", "y", "z"]


class DisplacementColumns(Row):
    directions: tuple[Annotated[Translation, keyword(Translation)], ...] | None = Field(
        None, description="Displacement: the directions limited; all by default."
    )


class Displacement(Check):
    """An item is one translation of one node in one case."""

    constraints_per_item = 2
    is_local = True

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        translation = state.response.translation(items.node, items.direction, items.case)
        return translation[..., None], items.allowed[:, None] * BOTH_SIGNS

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        node = super().describe_place(state, item, constraint)
        return f"{node}, {'xyz'[item.direction[0]]}"


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    structure = context.structure
    all_directions = "xyz" if structure.is_space else "xy"
    tables = []
    for scope in scopes:
        names = scope.limit.directions or all_directions
        directions = np.array(sorted({"xyz".index(name) for name in names}))
        is_used = among(scope.nodes, structure.ends, len(structure.coordinates))
        nodes = scope.nodes[is_used]
        scope.require(nodes, "no element uses these nodes")
        items = Items.grid(
            limit=scope.index,
            allowed=float(scope.limit.max or 0),
            node=nodes[:, None],
            direction=directions,
            case=scope.cases[:, None],
        )
        tables.append(items)
    yield Displacement(context, tables)


def _column_faults(limit: LimitRow, is_space: bool) -> Iterator[tuple[str, str]]:
    if "z" in (limit.directions or ()) and not is_space:
        yield "directions", f"{IS_PLANE}; its directions are x and y."


LIMIT = LimitType(
    build_checks=build_checks,
    required=(("max",),),
    columns=DisplacementColumns,
    quantity="length",
    selectors=("nodes", "sections", "elements"),
    column_faults=_column_faults,
    analyses=Analyses.STATIC,
    section_values=(),
)
