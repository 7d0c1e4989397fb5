"""A model with everything worked out, as every exporter takes it.

All numbers are in one unit of length and one of force: a modulus is force per length squared, and a section's
dimensions are lengths. Vectors have three components, in global axes, even in a plane model. Six values by direction
are in the order x, y, z, rx, ry, rz. Rows name one another by id.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from structopt._arrays import Array, Mask


class Exported(NamedTuple):
    """A file for another program.

    Attributes:
        content: Its bytes, or text to be saved as UTF-8.
        omissions: A sentence for each thing that this format could not hold, by name and count. Those of the
            `PlainStructure` are not repeated here.
    """

    content: bytes | str
    omissions: Sequence[str] = ()


class PlainUnits(NamedTuple):
    """The names of the units, such as "kN", and then the size of each in SI."""

    length: str
    force: str
    mass: str
    meters: float
    newtons: float
    kilograms: float


class PlainMaterial(NamedTuple):
    """`density` is mass per length cubed, and `unit_weight` is force per length cubed."""

    id: str
    grade: str | None
    E: float
    G: float
    density: float
    unit_weight: float
    alpha: float | None
    fy: float | None
    fu: float | None


class PlainSection(NamedTuple):
    """A section that some element uses.

    Attributes:
        shape: The name of its family, such as "I", "box", "bar" or "general".
        profile: Its name in a catalogue or in the model's table of profiles, if it has one.
        size: The profile or the dimensions, in words.
        dimensions: Such as "h", "b", "tw" and "tf", with any radius.
        properties: By the names in `PROPERTIES`, and for a profile those in `CODE_PROPERTIES` too. One that the section
            lacks is left out: a bar may have only an "area". They are about the principal axes.
        principal_angle: In radians, from local y towards −z. It is zero for all but an angle.
    """

    id: str
    material: str
    shape: str
    profile: str | None
    size: str
    dimensions: dict[str, float]
    properties: dict[str, float]
    principal_angle: float


class PlainElement(NamedTuple):
    """A straight piece between two nodes.

    Attributes:
        type: "frame", "truss" or "tension". The last two carry axial force alone, whatever their `releases`.
        axes: (3, 3) rows of the local x, y and z. The section's depth lies along y.
        length: Between the arms.
        releases: (2 ends, 6) the stiffness of the joint in each local direction: 0 if free, and infinite if rigid. The
            joint is at the end of the arm. Hinges are among them.
        offsets: (2 ends, 3) the rigid arms from the nodes.
        section_end: The section at the end, if it is another one.
        haunches: The fractions of the length that are haunched at the start and at the end.
        member: Its label.
    """

    id: str
    start: str
    end: str
    section: str
    type: str
    axes: Array
    length: float
    releases: Array
    offsets: Array
    section_end: str | None
    haunches: tuple[float, float]
    member: str | None

    @property
    def is_tapered(self) -> bool:
        """Whether its section changes along it."""
        return self.section_end is not None or any(self.haunches)


class PlainSupport(NamedTuple):
    """The restraint of one node.

    Attributes:
        fixed: (6,) in its own axes.
        springs: (6,) stiffnesses in its own axes, or 0.
        axes: (3, 3) rows of its own x, y and z. None if they are the global ones.
        lifts: The number of the own axis along which it pushes up but cannot hold down. None if it can.
    """

    node: str
    fixed: Mask
    springs: Array
    axes: Array | None
    lifts: int | None


class PlainMass(NamedTuple):
    """It vibrates with the node, and is no load."""

    node: str
    mass: float


class NodalLoad(NamedTuple):
    """`values` (6,) are forces and moments or, for a settlement, displacements and rotations in radians."""

    node: str
    values: Array


class LineLoad(NamedTuple):
    """`intensity` (2, 3) is per true length, at the two fractions of the element's length that `extent` gives."""

    element: str
    extent: tuple[float, float]
    intensity: Array


class PointLoad(NamedTuple):
    """`values` (6,) are forces and moments, `at` a fraction of the element's length."""

    element: str
    at: float
    values: Array


class TemperatureLoad(NamedTuple):
    element: str
    rise: float


class PlainCase(NamedTuple):
    """A load case. What panels carry is among its loads, and each pattern of a case is a case of its own.

    Attributes:
        kind: Such as "dead" or "wind", if the model says.
        self_weight: The factor on the elements' own weight. A bar's goes half to each end.
    """

    id: str
    kind: str | None
    self_weight: float
    nodal: list[NodalLoad]
    lines: list[LineLoad]
    points: list[PointLoad]
    temperatures: list[TemperatureLoad]
    settlements: list[NodalLoad]


class PlainCombination(NamedTuple):
    """Its factors are all on load cases. `set` is such as "strength" or "service"."""

    id: str
    factors: dict[str, float]
    set: str | None


@dataclass(frozen=True, kw_only=True)
class PlainStructure:
    """A structure and its loads, with no variables. Each table is in the model's order, and most are by id.

    Attributes:
        up: (3,) the unit vector against gravity. It lies along a global axis.
        normal: (3,) for a plane model, the unit vector out of its plane. None in space.
        nodes: The coordinates (3,) of each.
        supports: In a plane model, `held_everywhere` holds every node besides.
        diaphragms: The nodes of each.
        properties_along: For a tapered element and some fractions of its length, a section's `properties` at each.
        omissions: A sentence for each part of the model that is not here, and so in no export.
    """

    name: str
    units: PlainUnits
    up: Array
    normal: Array | None
    shear_deformation: bool
    second_order: bool
    nodes: dict[str, Array]
    materials: dict[str, PlainMaterial]
    sections: dict[str, PlainSection]
    elements: dict[str, PlainElement]
    supports: list[PlainSupport]
    diaphragms: dict[str, list[str]]
    masses: list[PlainMass]
    cases: dict[str, PlainCase]
    combinations: dict[str, PlainCombination]
    properties_along: Callable[[PlainElement, Sequence[float]], list[dict[str, float]]]
    omissions: list[str]

    @property
    def is_plane(self) -> bool:
        return self.normal is not None

    @property
    def held_everywhere(self) -> Mask:
        """(6,): the global directions that leave the plane of a plane model. There are none in space."""
        if self.normal is None:
            return np.zeros(6, dtype=bool)
        return np.append(self.normal != 0, self.normal == 0)

    def with_z_up(self) -> Self:
        """The whole structure, turned so that z is up. A plane model's x and y become x and z, as do a y-up model's."""
        x = np.eye(3)[1 if self.up[0] else 0]
        return self.turned(np.array([x, np.cross(self.up, x), self.up]))

    def turned(self, rotation: Array) -> Self:
        """In other axes, which are the rows of `rotation` (3, 3). Each must lie along one of the old ones."""

        def turn(vectors: Array) -> Array:
            # Adding zero leaves no −0.0 to be written.
            turned: Array = (vectors.reshape(-1, 3) @ rotation.T).reshape(vectors.shape) + 0.0
            return turned

        return replace(
            self,
            up=turn(self.up),
            normal=None if self.normal is None else turn(self.normal),
            nodes={name: turn(point) for name, point in self.nodes.items()},
            elements={
                name: element._replace(axes=turn(element.axes), offsets=turn(element.offsets))
                for name, element in self.elements.items()
            },
            supports=[_turned_support(support, rotation) for support in self.supports],
            cases={name: _turned_case(case, turn) for name, case in self.cases.items()},
        )


def _turned_support(support: PlainSupport, rotation: Array) -> PlainSupport:
    """Its own axes are renamed as the global ones are, so that a support in global axes stays in them."""
    old_axis = np.abs(rotation).argmax(axis=1)
    old_direction = np.append(old_axis, old_axis + 3)
    return support._replace(
        fixed=support.fixed[old_direction],
        springs=support.springs[old_direction],
        axes=None if support.axes is None else rotation @ support.axes @ rotation.T + 0.0,
        lifts=None if support.lifts is None else old_axis.tolist().index(support.lifts),
    )


def _turned_case(case: PlainCase, turn: Callable[[Array], Array]) -> PlainCase:
    return case._replace(
        nodal=[load._replace(values=turn(load.values)) for load in case.nodal],
        lines=[load._replace(intensity=turn(load.intensity)) for load in case.lines],
        points=[load._replace(values=turn(load.values)) for load in case.points],
        settlements=[load._replace(values=turn(load.values)) for load in case.settlements],
    )
