"""The rows of the tables of loads and combinations."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from structopt._schema.fields import (
    Force,
    Fraction,
    Id,
    Length,
    Measures,
    Moment,
    Number,
    Refers,
    Row,
    keyword,
    to_id,
    to_number,
)
from structopt._schema.tables import ElementId, NodeId

FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
INTENSITIES = ("wx", "wy", "wz")
SETTLEMENTS = ("dx", "dy", "dz")

Axes = Literal["global", "local", "projected"]


def _intensity(value: Any) -> float | tuple[float, ...]:
    if not isinstance(value, list | tuple):
        return to_number(value, "force per length")
    if len(value) != 2:
        raise ValueError(f"expected one number, or a list of two: [first, last]. This list has {len(value)}.")
    return tuple(to_number(part, "force per length") for part in value)


LineLoad = Annotated[
    float | tuple[float, float],
    BeforeValidator(_intensity, json_schema_input_type=float | str | tuple[float | str, float | str]),
    Measures("force per length"),
]


class Load(Row):
    """One load: on a node, along or at a point of an element, self-weight, temperature or settlement."""

    case: Id = Field(description="The load case that it belongs to.")
    node: NodeId | None = Field(None, description="The loaded or settling node.")
    element: ElementId | None = Field(None, description="The loaded element.")
    fx: Force | None = Field(None, description="Force along x.")
    fy: Force | None = Field(None, description="Force along y.")
    fz: Force | None = Field(None, description="Force along z.")
    mx: Moment | None = Field(None, description="Moment about x.")
    my: Moment | None = Field(None, description="Moment about y.")
    mz: Moment | None = Field(None, description="Moment about z.")
    at: Fraction | None = Field(None, description="Where a force or moment acts on an element, from 0 to 1.")
    wx: LineLoad | None = Field(None, description="Load per length along x: uniform, or first and last.")
    wy: LineLoad | None = Field(None, description="Load per length along y: uniform, or first and last.")
    wz: LineLoad | None = Field(None, description="Load per length along z: uniform, or first and last.")
    from_: Fraction | None = Field(None, alias="from", description="Where a load per length starts; 0 by default.")
    to: Fraction | None = Field(None, description="Where a load per length ends; 1 by default.")
    axes: Annotated[Axes, keyword(Axes)] | None = Field(None, description="Of an element's load; global by default.")
    self_weight: Number | None = Field(None, description="A factor on the structure's own weight, acting down.")
    temperature: Number | None = Field(None, description="A uniform rise in an element.")
    dx: Length | None = Field(None, description="Settlement along x.")
    dy: Length | None = Field(None, description="Settlement along y.")
    dz: Length | None = Field(None, description="Settlement along z.")


def _distinct_ids(value: Any) -> Any:
    if isinstance(value, dict):
        if len({to_id(key) for key in value}) < len(value):
            raise ValueError("a load case is named twice.")
        if not value:
            raise ValueError("a combination needs a factor for at least one load case.")
    return value


class Combination(Row):
    """A sum of load cases."""

    id: Id = Field(description="The name that limits use; not that of a load case.")
    factors: Annotated[dict[Id, Number], BeforeValidator(_distinct_ids), Refers("load cases")] = Field(
        description="The factor on each load case."
    )
