"""The rows of the table of panels: the floors, roofs and walls that pass pressure to the elements."""

from typing import Annotated, Literal

from pydantic import Field

from structopt._schema.fields import Id, Row, keyword
from structopt._schema.tables import NodeId, SectionId

PanelSpan = Literal["x", "y", "z", "both"]


class Panel(Row):
    """A flat outline of floor, roof or wall. It has no stiffness, and passes its load to the elements in it."""

    id: Id = Field(description="The name that loads use.")
    nodes: tuple[NodeId, ...] = Field(description="Its corners, in order around it.")
    span: Annotated[PanelSpan, keyword(PanelSpan)] = Field(description="The global axis that it spans along, or both.")
    sections: tuple[SectionId, ...] | None = Field(None, description="Only the elements of these sections carry it.")
    restrains: bool | None = Field(None, description="Whether it holds the upper flanges of the beams that carry it.")
