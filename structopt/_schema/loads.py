"""The rows of the table of loads."""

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
    measured,
    to_number,
)
from structopt._schema.tables import ElementId, NodeId

# The columns of a load that hold its components, in the order x, y, z.
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
INTENSITIES = ("wx", "wy", "wz")
SETTLEMENTS = ("dx", "dy", "dz", "drx", "dry", "drz")
PRESSURES = ("px", "py", "pz")

LoadAxes = Literal["global", "local", "projected"]


def _read_intensity(value: Any) -> float | tuple[float, ...]:
    """One number for a uniform load, or two for a load that varies linearly from the first to the last."""
    if not isinstance(value, list | tuple):
        return to_number(value, "force per length")
    if len(value) != 2:
        raise ValueError(f"expected one number, or a list of two: [first, last]. This list has {len(value)}.")
    return tuple(to_number(intensity, "force per length") for intensity in value)


Intensity = Annotated[
    float | tuple[float, float],
    BeforeValidator(_read_intensity, json_schema_input_type=float | str | tuple[float | str, float | str]),
    Measures("force per length"),
]

Pressure = Annotated[float, measured("pressure"), Measures("pressure")]
Rotation = Annotated[float, measured("rotation"), Measures("rotation")]


class Load(Row):
    """One load: on a node, an element or a panel, or self-weight, temperature or settlement."""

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
    wx: Intensity | None = Field(None, description="Load per length along x: uniform, or first and last.")
    wy: Intensity | None = Field(None, description="Load per length along y: uniform, or first and last.")
    wz: Intensity | None = Field(None, description="Load per length along z: uniform, or first and last.")
    from_: Fraction | None = Field(None, alias="from", description="Where a load per length starts; 0 by default.")
    to: Fraction | None = Field(None, description="Where a load per length ends; 1 by default.")
    axes: Annotated[LoadAxes, keyword(LoadAxes)] | None = Field(
        None, description="Of a load on an element or a panel; global by default."
    )
    self_weight: Number | None = Field(None, description="A factor on the structure's own weight, acting down.")
    temperature: Number | None = Field(None, description="A uniform rise in an element.")
    dx: Length | None = Field(None, description="Settlement along x.")
    dy: Length | None = Field(None, description="Settlement along y.")
    dz: Length | None = Field(None, description="Settlement along z.")
    drx: Rotation | None = Field(None, description="Imposed rotation about x.")
    dry: Rotation | None = Field(None, description="Imposed rotation about y.")
    drz: Rotation | None = Field(None, description="Imposed rotation about z.")
    panel: Annotated[Id, Refers("panels")] | None = Field(None, description="The loaded panel.")
    px: Pressure | None = Field(None, description="Force per area along x.")
    py: Pressure | None = Field(None, description="Force per area along y.")
    pz: Pressure | None = Field(None, description="Force per area along z; in local axes, along the panel's normal.")
