"""What a family of sections declares about itself. Whatever it leaves out takes the safe answer, or is refused."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._sections.envelopes import Envelope
from structopt._sections.properties import STIFFNESS_PROPERTIES, Properties
from structopt._sections.shear_stresses import ShearStresses
from structopt._sections.steel import SteelData


class Dimension(NamedTuple):
    """A length that sizes a section. It becomes a column of the tables of sections and of profiles.

    Attributes:
        name: The column's name, in lower case. Families may share one.
        meaning: The start of its description. "Depth" gives "Depth of a rectangle, box or I."
        direction: Where it lies, such as "along local y", if its meaning leaves that open.
        may_be_zero: Whether a fixed value of it may be.
    """

    name: str
    meaning: str
    direction: str = ""
    may_be_zero: bool = False


@dataclass(frozen=True)
class Wall:
    """The rule that `count` walls of the dimension `thickness` must fit inside the dimension `outer`."""

    count: int
    thickness: str
    outer: str


class StressPoint(NamedTuple):
    """A place where the normal stress may be greatest. It is measured from the centroid, along the principal axes."""

    y: Array
    z: Array


class StressAt(Enum):
    """Stress points that follow from the elastic moduli alone."""

    # σ = N/A ± My/W_minor ± Mz/W_major. Exact for a doubly symmetric section with corners, and safe for any other.
    CORNERS = auto()
    # σ = N/A ± √(My² + Mz²)/W, for a section that is the same about every axis.
    CIRCUMFERENCE = auto()


def _no_faults(**dimensions: float) -> Iterable[tuple[str, str]]:
    return ()


class Cutting(NamedTuple):
    """What a haunch adds to a section: to its dimension `h` at the deep end, and the area of one more flange."""

    depth: Array
    flange_area: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Family:
    """The declaration of one shape of section.

    `properties` and `stress_points` take an array for each of `columns`, in that order. They must carry a complex
    step: no `abs`, and compare only `.real` parts.

    Attributes:
        name: What a model writes under `shape`.
        properties: Gives the section's properties, by the names in `PROPERTIES`. A family that can bend must give
            all the `STIFFNESS_PROPERTIES`. The elastic moduli may be left to follow from its own stress points.
        dimensions: The lengths that a section must give.
        optional_dimensions: Those that it may give. One that is left out reaches the formulas as NaN.
        property_columns: The columns other than lengths that a section must give, such as "area".
        optional_columns: The other columns that it may give. One that is left out reaches `properties` as NaN.
        property_sources: For a property that needs an optional column of another name, that column.
        walls: The thicknesses that must fit inside other dimensions.
        envelope: Gives its outer sizes, from the size by name. Without it, a `fit` limit refuses the family.
        stress_points: Gives the corners of the section's convex outline, always as many and in the same order.
        mirror_axes: Those of local y and z that are axes of symmetry.
        centroid_sides: Along local y and z, the side (1 or −1) whose face a profile's `y_centroid` or `z_centroid` is
            measured from, or 0. A profile's stress points then follow its own centroid.
        principal_angle: With no mirror: gives α in radians, by which the principal y is turned from local y towards
            −z. The properties and the stress points are then in the principal axes.
        shear_stresses: Gives them along two faces. Without it, a limit on von Mises stress refuses the family.
        is_built_up: Whether it is of pieces that connectors join at intervals.
        can_bend: Whether frame elements may use it. If not, its elements are of the type truss.
        refusal_of_variables: If the search may not choose its size, the message that says so.
        profile_dimensions: Further lengths that a row of the table of profiles may give, with their descriptions.
        catalog_dimensions: Further lengths that only a catalogue gives.
        profile_faults: Yields a column and a message for each fault in a profile that gives its `profile_dimensions`.
        rolled_properties: Gives the properties that differ from those of the plain shape, for a catalogue's row that
            has only dimensions, and for a profile that gives its `profile_dimensions`. It takes floats, by name.
        cutting: For a family that haunches can be cut from: what a cutting adds, from the size by name.
        steel: What the steel codes need to know. Without it, a `code` limit refuses the family.
        phrase: How a sentence calls one such section, if that is not "a" and the name.
    """

    name: str
    properties: Callable[..., Properties]
    dimensions: tuple[Dimension, ...] = ()
    optional_dimensions: tuple[Dimension, ...] = ()
    property_columns: tuple[str, ...] = ()
    optional_columns: tuple[str, ...] = ()
    property_sources: Mapping[str, str] = field(default_factory=dict)
    walls: tuple[Wall, ...] = ()
    envelope: Callable[[Mapping[str, Array]], Envelope] | None = None
    stress_points: Callable[..., Sequence[StressPoint]] | StressAt = StressAt.CORNERS
    mirror_axes: tuple[str, ...] = ("y", "z")
    centroid_sides: tuple[int, int] = (0, 0)
    principal_angle: Callable[..., Array] | None = None
    shear_stresses: ShearStresses | None = None
    is_built_up: bool = False
    can_bend: bool = True
    refusal_of_variables: str | None = None
    profile_dimensions: Mapping[str, str] = field(default_factory=dict)
    catalog_dimensions: tuple[str, ...] = ()
    profile_faults: Callable[..., Iterable[tuple[str, str]]] = _no_faults
    rolled_properties: Callable[..., dict[str, float]] | None = None
    cutting: Callable[[Mapping[str, Array]], Cutting] | None = None
    steel: SteelData | None = None
    phrase: str | None = None

    def __post_init__(self) -> None:
        # The analysis leaves out a deformation that has no property, so an omission would make the section rigid.
        needed = STIFFNESS_PROPERTIES if self.can_bend else ("area",)
        with np.errstate(all="ignore"):
            found = self.properties(*self._sample_size())
        missing = [name for name in needed if name not in found]
        if missing:
            raise TypeError(f"the properties of the family {self.name} lack {', '.join(missing)}.")

    def _sample_size(self) -> Array:
        """(columns, 1) of ones, to see what the formulas give where their values do not matter."""
        return np.ones((len(self.columns), 1))

    @cached_property
    def required_columns(self) -> tuple[str, ...]:
        return (*(dimension.name for dimension in self.dimensions), *self.property_columns)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """Every column that a section may give, in the order of its row in a table of dimensions."""
        return (
            *self.required_columns,
            *(dimension.name for dimension in self.optional_dimensions),
            *self.optional_columns,
        )

    @cached_property
    def length_columns(self) -> tuple[str, ...]:
        """Its dimensions, and then the optional ones."""
        return tuple(dimension.name for dimension in (*self.dimensions, *self.optional_dimensions))

    @property
    def called(self) -> str:
        """One such section in a sentence, as in "section s is a box"."""
        return self.phrase or f"a {self.name}"

    @property
    def is_round(self) -> bool:
        """Whether it is the same about every axis."""
        return self.stress_points is StressAt.CIRCUMFERENCE

    @property
    def is_doubly_symmetric(self) -> bool:
        return len(self.mirror_axes) == 2

    @cached_property
    def stress_point_count(self) -> int:
        """How many stress points of its own it has. Zero if they follow from the elastic moduli."""
        with np.errstate(all="ignore"):
            return len(self.own_stress_points(*self._sample_size()))

    def own_stress_points(self, *size: Array) -> Sequence[StressPoint]:
        """For an array of each column. There are none if the stress follows from the elastic moduli."""
        if isinstance(self.stress_points, StressAt):
            return ()
        return self.stress_points(*size)

    def column_for(self, property_name: str) -> str:
        """The optional column to ask for, when a section lacks this property."""
        return self.property_sources.get(property_name, property_name)

    def all_properties(self, *size: Array) -> Properties:
        """For an array of each column: `properties`, with the elastic moduli that follow from its own stress points."""
        properties = self.properties(*size)
        points = self.own_stress_points(*size)
        if not points:
            return properties
        moduli = {
            "w_major": properties["i_major"] / farthest([point.y for point in points]),
            "w_minor": properties["i_minor"] / farthest([point.z for point in points]),
        }
        return moduli | properties


def farthest(coordinates: Sequence[Array]) -> Array:
    """The greatest magnitude among some coordinates, in a form that carries a complex step."""
    greatest: Array = np.zeros(())
    for coordinate in coordinates:
        distance = np.where(np.real(coordinate) < 0, -coordinate, coordinate)
        greatest = np.where(distance.real > greatest.real, distance, greatest)
    return greatest
