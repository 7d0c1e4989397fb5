"""The rows of the tables that describe the structure."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from structopt._schema.connections import ConnectionColumns
from structopt._schema.fields import (
    EMPTY_IS_NONE,
    NOT_NEGATIVE,
    POSITIVE,
    Angle,
    Density,
    Factor,
    Fraction,
    Id,
    Length,
    Mass,
    Measures,
    Number,
    Refers,
    Row,
    Stress,
    Text,
    keyword,
    to_keyword,
    to_number,
)
from structopt._schema.joints import Haunches, Offsets, Releases, RotationalSpring, Spring, two_or_three
from structopt._schema.variables import Variable, varying

Grade = Literal["S235", "S275", "S355", "S460", "A36", "A992", "A500C", "A53B"]
ElementType = Literal["truss", "frame", "tension"]
Direction = Literal["x", "y", "z", "rx", "ry", "rz"]
Fixity = Literal["pinned", "fixed"]
EndName = Literal["start", "end"]
End = Annotated[EndName, keyword(EndName)]
HoldName = Literal["lateral", "twist"]

# Other names for those words, as `to_keyword` takes them. A suffix is here only if it leaves fy and fu as they are.
_QUALITY = r"(jr|j0|jo|j2|k2)(g\d)?h?(\+(n|ar|m))?"
_PRODUCT_STANDARD = r"(en10025(2)?)?"
_GRADE_SPELLINGS = {
    **{f"s{strength}({_QUALITY})?{_PRODUCT_STANDARD}": f"S{strength}" for strength in (235, 275, 355)},
    r"s355nl?h?": "S355",
    r"s460nl?h?": "S460",
    r"astma36": "A36",
    r"(astm)?a992((gr\.?|grade)?50)?": "A992",
    r"(astm)?a500,?(gr\.?|grade)?c": "A500C",
    r"(astm)?a53,?(gr\.?|grade)?b": "A53B",
}
_TYPE_SPELLINGS = {"beam|column": "frame", "tensiononly": "tension"}
_FIX_SPELLINGS = {"pin|hinged?": "pinned", "fix|clamped|encastr[eé]|builtin": "fixed"}
_FIX_SPELLINGS |= {f"[ud]{axis}": axis for axis in "xyz"}

# The six directions of a node. Arrays by direction have them in this order.
DIRECTIONS: tuple[str, ...] = get_args(Direction)
TRANSLATIONS = DIRECTIONS[:3]
PLANE_DIRECTIONS = ("x", "y", "rz")

NodeId = Annotated[Id, Refers("nodes")]
ElementId = Annotated[Id, Refers("elements")]
SectionId = Annotated[Id, Refers("sections")]
PerMass = Annotated[Number, NOT_NEGATIVE]
Spacing = Annotated[Length, NOT_NEGATIVE]


def grade_in(name: str) -> str | None:
    """The grade that a name is a spelling of, if any."""
    try:
        return to_keyword(name, get_args(Grade), _GRADE_SPELLINGS)
    except ValueError:
        return None


def _check_poisson_ratio(value: float) -> float:
    if not -1 < value <= 0.5:
        raise ValueError(f"Poisson's ratio must lie above -1 and at most at 0.5, not at {value:g}.")
    return value


class Material(Row):
    """A linear elastic material."""

    id: Id = Field(description="The name that sections use.")
    grade: Annotated[Grade, keyword(Grade, _GRADE_SPELLINGS)] | None = Field(
        None, description="A steel grade; fills in what is blank."
    )
    E: Stress | None = Field(None, description="Young's modulus.")
    density: Density | None = Field(None, description="Mass, not weight, per volume.")
    G: Stress | None = Field(None, description="Shear modulus. Give this or nu.")
    nu: Annotated[Number, AfterValidator(_check_poisson_ratio)] | None = Field(
        None, description="Poisson's ratio; 0.3 by default."
    )
    fy: Stress | None = Field(None, description="Yield strength.")
    fu: Stress | None = Field(None, description="Tensile strength.")
    alpha: Number | None = Field(None, description="Thermal expansion per degree, for temperature loads.")
    cost: PerMass | None = Field(None, description="Cost per unit of mass.")
    carbon: PerMass | None = Field(None, description="Embodied carbon per unit of mass.")


class Parameter(Row):
    """A shape variable, which drives node coordinates."""

    id: Id = Field(description="The name that nodes use.")
    value: Annotated[float | Variable, varying("length", must_be_positive=False), Measures("length")] = Field(
        description="A fixed value, or a range for the search."
    )


class Link(Row):
    """A coordinate that follows a parameter: scale × value + offset."""

    parameter: Annotated[Id, Refers("parameters")] = Field(description="The id of a parameter.")
    scale: Number = Field(1.0, description="Multiplies the parameter; 1 by default.")
    offset: Length = Field(0.0, description="Added afterwards; 0 by default.")


def _read_coordinate(value: Any) -> float | Link:
    if isinstance(value, dict | Link):
        return Link.model_validate(value)
    return to_number(value, "length")


Coordinate = Annotated[
    float | Link, BeforeValidator(_read_coordinate, json_schema_input_type=float | str | Link), Measures("length")
]


class Node(Row):
    """A joint. With no z on any node, the model is plane."""

    id: Id = Field(description="The name that elements, supports and loads use.")
    x: Coordinate = Field(description="To the right.")
    y: Coordinate = Field(description="Up in a plane model; in space, horizontal unless up is y or -y.")
    z: Coordinate | None = Field(None, description="Up in space, unless up is y. Leave it out for a plane model.")


class Springs(Row):
    """The stiffness of a support in directions that it does not fix."""

    x: Spring | None = Field(None, description="Spring stiffness along x.")
    y: Spring | None = Field(None, description="Spring stiffness along y.")
    z: Spring | None = Field(None, description="Spring stiffness along z.")
    rx: RotationalSpring | None = Field(None, description="Spring stiffness about x.")
    ry: RotationalSpring | None = Field(None, description="Spring stiffness about y.")
    rz: RotationalSpring | None = Field(None, description="Spring stiffness about z.")


def _read_fix(value: Any) -> str | tuple[str, ...]:
    """The word "pinned" or "fixed", or a tuple of directions. One direction may be written without its list."""
    if isinstance(value, list | tuple):
        return tuple(to_keyword(direction, DIRECTIONS, _FIX_SPELLINGS) for direction in value)
    word = to_keyword(value, get_args(Fixity) + DIRECTIONS, _FIX_SPELLINGS)
    return (word,) if word in DIRECTIONS else word


Fix = Annotated[Fixity | tuple[Direction, ...], BeforeValidator(_read_fix)]


Vector = Annotated[tuple[Number, ...], AfterValidator(two_or_three)]


class SupportAxes(Row):
    """The axes of a turned support. Its z is x × y."""

    x: Vector = Field(description="In space: the direction of the support's own x, as x, y, z.")
    y: Vector = Field(description="In space: the direction of the support's own y, as x, y, z.")


class Support(Row):
    """The restraint of one node."""

    node: NodeId = Field(description="The id of a node.")
    fix: Annotated[Fix | None, EMPTY_IS_NONE] = Field(
        None, description="pinned, fixed, or a list out of x, y, z, rx, ry, rz."
    )
    springs: Annotated[Springs | None, EMPTY_IS_NONE] = Field(None, description="Stiffness by direction.")
    angle: Angle | None = Field(None, description="In a plane: turns the directions of fix and springs anticlockwise.")
    axes: SupportAxes | None = Field(None, description="In space: turns the directions of fix and springs.")
    lifts: bool | None = Field(None, description="Whether it can push up, but not hold down.")


class Diaphragm(Row):
    """A floor that is rigid in its own plane. Its nodes move as one body in the horizontal plane."""

    id: Id = Field(description="Its name.")
    nodes: tuple[NodeId, ...] | None = Field(None, description="Its nodes. Give these or a level.")
    level: Coordinate | None = Field(None, description="The floor's vertical coordinate: it takes all nodes there.")


class Restraint(Row):
    """Something outside the model, such as a purlin or a stay, that holds a node for the member checks."""

    node: NodeId = Field(description="The id of a node.")
    holds: Annotated[tuple[Annotated[HoldName, keyword(HoldName)], ...] | None, EMPTY_IS_NONE] = Field(
        None, description="A list out of lateral and twist; both by default."
    )


class _ElementColumns(Row):
    id: Id = Field(description="The name that loads and limits use.")
    start: NodeId = Field(description="The node where local x starts.")
    end: NodeId = Field(description="The node where local x ends.")
    section: SectionId = Field(description="The id of a section.")
    type: Annotated[ElementType, keyword(ElementType, _TYPE_SPELLINGS)] | None = Field(
        None, description="By default truss for the shape bar, else frame."
    )
    hinges: Annotated[tuple[End, ...] | None, EMPTY_IS_NONE] = Field(
        None, description="Ends that carry no bending moment: start, end or both."
    )
    roll: Angle | None = Field(None, description="Turns the section about local x, by the right-hand rule.")
    member: Id | None = Field(None, description="Collinear elements with one label are one member.")
    k_major: Factor | None = Field(None, description="Effective length factor about the major axis; 1 by default.")
    k_minor: Factor | None = Field(None, description="Effective length factor about the minor axis; 1 by default.")
    unbraced: Spacing | None = Field(None, description="Spacing of sideways restraints; 0 for continuous.")
    unbraced_top: Spacing | None = Field(None, description="Spacing of restraints to the upper flange alone.")
    cb: Factor | None = Field(None, description="Cb or C1; by default from the moment diagram.")
    net_area_ratio: Annotated[Fraction, POSITIVE] | None = Field(
        None, description="Effective net area over gross area, for rupture in tension; 1 by default."
    )
    cantilever: End | None = Field(None, description="Which end is the root, if the member is a cantilever.")
    releases: Annotated[Releases | None, EMPTY_IS_NONE] = Field(None, description="Ends that are free or semi-rigid.")
    offsets: Annotated[Offsets | None, EMPTY_IS_NONE] = Field(None, description="Rigid arms from the nodes.")
    section_end: SectionId | None = Field(None, description="The section at the end, if the element tapers.")
    haunches: Annotated[Haunches | None, EMPTY_IS_NONE] = Field(None, description="Haunches cut from the same I.")


class Element(ConnectionColumns, _ElementColumns):
    """A straight piece between two nodes."""


class ImportCondition(Row):
    """What the verdict relies on since the model came from another program's file. Every result lists it."""

    kind: Id = Field(description="A word for it, such as skipped.")
    text: Text = Field(description="What must hold.")


class CarriedMass(Row):
    """Mass that vibrates with a node, but is neither in the objective nor in self-weight."""

    node: NodeId = Field(description="The id of a node.")
    mass: Mass = Field(description="The mass.")
