"""The columns that say how the ends of a member are connected. A section has them, and an element may overrule it."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, Field

from structopt._errors import Where
from structopt._schema.fields import NOT_NEGATIVE, POSITIVE, Row, Size, Whole, keyword

ConnectionName = Literal["concentric", "welded", "bolted"]
LegName = Literal["long", "short"]

# More bolts in a line, or connectors in a member, than this are a slip.
_MAX_COUNT = 1000


def _not_too_many(count: int) -> int:
    if count > _MAX_COUNT:
        raise ValueError(f"the number is too large; the limit is {_MAX_COUNT}.")
    return count


_Count = Annotated[Whole, AfterValidator(_not_too_many)]


class ConnectionColumns(Row):
    connection: Annotated[ConnectionName, keyword(ConnectionName)] | None = Field(
        None, description="Of an angle, tee or channel: concentric, or welded or bolted by one leg, flange or web."
    )
    bolts: Annotated[_Count, POSITIVE] | None = Field(
        None, description="Bolted: bolts in line at each end; 2 by default."
    )
    hole: Size | None = Field(None, description="Bolted: diameter of the holes.")
    pitch: Size | None = Field(None, description="Bolted: spacing of the bolts; the least allowed by default.")
    weld_length: Size | None = Field(None, description="Welded: length of the welds along the member.")
    connected_leg: Annotated[LegName, keyword(LegName, {"longer": "long", "shorter": "short"})] | None = Field(
        None, description="Of an angle: long by default. Of a double angle: the legs h by default."
    )
    connectors: Annotated[_Count, NOT_NEGATIVE] | None = Field(
        None, description="Of a double angle: how many between its ends; the fewest that comply by default."
    )
    threaded: bool | None = Field(None, description="Of a round bar: whether its ends are threaded.")


CONNECTION_COLUMNS = tuple(ConnectionColumns.model_fields)
# The columns that describe only some kinds of connection, with those kinds.
CONNECTION_DETAILS = {
    "bolts": ("bolted",),
    "hole": ("bolted",),
    "pitch": ("bolted",),
    "weld_length": ("welded",),
    "connected_leg": ("welded", "bolted"),
}


class Connection(NamedTuple):
    """By column: the values that apply to some elements, and the place of the row that gives each."""

    elements: list[int]
    section: int
    values: dict[str, Any]
    places: dict[str, Where]
