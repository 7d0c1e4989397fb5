"""The rows of the tables of sections and of profiles."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from structopt._schema.fields import (
    Area,
    Factor,
    Id,
    Inertia,
    Measures,
    Modulus,
    Refers,
    Row,
    Size,
    Variable,
    keyword,
    to_id,
    varying,
)

ShapeName = Literal["bar", "rectangle", "circle", "pipe", "box", "I", "general"]
VariableSize = Annotated[float | Variable, varying("size"), Measures("size")]


class ProfileChoice(Row):
    """Profiles for the search to choose from."""

    values: tuple[Id, ...] = Field(min_length=1, description="Names, where * stands for any text.")


def _profile(value: Any) -> str | ProfileChoice:
    return ProfileChoice.model_validate(value) if isinstance(value, dict | ProfileChoice) else to_id(value)


class _Properties(Row):
    inertia_factor: Factor | None = Field(None, description="Of a bar: its inertia is this times its area squared.")
    i_major: Inertia | None = Field(None, description="Of a general section: second moment of area about local z.")
    i_minor: Inertia | None = Field(None, description="Of a general section: second moment of area about local y.")
    j: Inertia | None = Field(None, description="Of a general section: torsion constant.")
    w_major: Modulus | None = Field(None, description="Of a general section: elastic modulus about local z.")
    w_minor: Modulus | None = Field(None, description="Of a general section: elastic modulus about local y.")
    shear_area_major: Area | None = Field(None, description="Of a general section: shear area along local y.")
    shear_area_minor: Area | None = Field(None, description="Of a general section: shear area along local z.")


class _SectionStart(Row):
    id: Id = Field(description="The name that elements use.")
    material: Annotated[Id, Refers("materials")] = Field(description="The id of a material.")
    shape: Annotated[ShapeName, keyword(ShapeName)] | None = Field(None, description="Give this or a profile.")
    profile: Annotated[str | ProfileChoice, BeforeValidator(_profile)] | None = Field(
        None, description="A catalogue name, or a choice of them."
    )
    area: Annotated[float | Variable, varying("area"), Measures("area")] | None = Field(
        None, description="Area of a bar or a general section."
    )
    h: VariableSize | None = Field(None, description="Depth of a rectangle, box or I, along local y.")
    b: VariableSize | None = Field(None, description="Width of a rectangle, box or I.")
    d: VariableSize | None = Field(None, description="Outer diameter of a circle or pipe.")
    t: VariableSize | None = Field(None, description="Wall thickness of a pipe or box.")
    tw: VariableSize | None = Field(None, description="Web thickness of an I.")
    tf: VariableSize | None = Field(None, description="Flange thickness of an I.")


class Section(_Properties, _SectionStart):
    """A design group: all of its elements share one cross-section."""

    hot_finished: bool | None = Field(
        None, description="Of a tube, for Eurocode buckling. By default only the CHS, SHS and RHS catalogues are."
    )


class _ProfileStart(Row):
    id: Id = Field(description="The name that sections use.")
    shape: Annotated[ShapeName, keyword(ShapeName)] = Field(description="Decides which dimensions are needed.")
    area: Area | None = Field(None, description="Area of a bar or a general section.")
    h: Size | None = Field(None, description="Depth of a rectangle, box or I.")
    b: Size | None = Field(None, description="Width of a rectangle, box or I.")
    d: Size | None = Field(None, description="Outer diameter of a circle or pipe.")
    t: Size | None = Field(None, description="Wall thickness of a pipe or box.")
    tw: Size | None = Field(None, description="Web thickness of an I.")
    tf: Size | None = Field(None, description="Flange thickness of an I.")


class Profile(_Properties, _ProfileStart):
    """An entry of the model's own catalogue."""

    r: Size | None = Field(None, description="Root radius of a rolled I. Without it, an I is welded.")
