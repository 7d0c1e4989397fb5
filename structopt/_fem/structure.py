"""What the analysis is given: a structure and its loads, as arrays in one consistent system of units."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from structopt._arrays import Array, Index, Mask

# The columns of the section constants. A compliance is one over a rigidity, or zero to leave that deformation out.
# There is one for each internal force: 1/EA, 1/GA along y, 1/GA along z, 1/GJ, 1/EI about y and 1/EI about z.
COMPLIANCES = slice(0, 6)
WEIGHT = 6  # per unit of length

# The internal forces, in local axes, on the face of a cut that looks towards the element's end.
AXIAL, SHEAR_Y, SHEAR_Z, TORQUE, MOMENT_Y, MOMENT_Z = range(6)

# A node's six directions are numbered x, y, z, rx, ry, rz. This is the number of rx.
FIRST_ROTATION = 3


class Leader(NamedTuple):
    """One term of a tie: a direction of a node, and the factor on its displacement."""

    node: int
    direction: int
    factor: float


@dataclass(frozen=True)
class Tie:
    """A multi-point constraint: one direction of a node follows others, as u = Σ factor × u of each leader.

    The follower must not be fixed, follow in another tie, or lead.
    """

    node: int
    direction: int
    leaders: tuple[Leader, ...]

    @property
    def is_support(self) -> bool:
        """Whether the ground takes the tie's force. It does if all is at one node, as on a slope with uy = ux tan α."""
        return all(leader.node == self.node for leader in self.leaders)


@dataclass(frozen=True)
class Structure:
    """The nodes, supports and elements. Every node has all six directions here, even in a plane truss.

    Attributes:
        is_space: False for a structure in the x-y plane.
        coordinates: (nodes, 3).
        fixed: (nodes, 6) the directions that a support fixes. Only `DofMap` reads it.
        springs: (nodes, 6) the stiffness of springs to the ground. Only `DofMap` reads it.
        ends: (elements, 2) the start node and the end node.
        section: (elements,) the number of the section.
        is_frame: (elements,) True for an element that bends, and False for a bar.
        hinges: (elements, 2) whether the start and the end are free of bending moment.
        roll: (elements,) the angle by which the section is turned about the element's axis, in degrees.
        is_tension_only: (elements,) the bars that go slack in compression.
        is_vertical: (elements,) the elements whose local y is taken from global x. It is set once, so that local axes
            do not jump while the shape changes.
        shear_deformation: Whether frame elements deform in shear.
        second_order: Whether equilibrium is found on the deflected shape.
        has_inner_modes: Whether frame elements have dofs between their nodes. Buckling, vibration and second order
            need them.
        up_axis: The global axis that points upwards. It is y in a plane.
        arms: (elements, 2 ends, 3) the rigid offsets from the nodes to the ends, or None if there are none.
        ties: The directions that follow others. Only `DofMap` and its `TieMatrix` read them.
    """

    is_space: bool
    coordinates: Array
    fixed: Mask
    springs: Array
    ends: Index
    section: Index
    is_frame: Mask
    hinges: Mask
    roll: Array
    is_tension_only: Mask
    is_vertical: Mask
    shear_deformation: bool
    second_order: bool
    has_inner_modes: bool
    up_axis: int
    arms: Array | None = None
    ties: tuple[Tie, ...] = ()

    @property
    def on_its_side(self) -> Mask:
        """(elements,): in a plane structure, the elements that bend about their minor axis."""
        is_turned: Mask = self.roll % 180 != 0
        return is_turned

    @property
    def plan_axes(self) -> list[int]:
        """The horizontal global axes: x, and in space one more."""
        return [axis for axis in range(self.axis_count) if axis != self.up_axis]

    @property
    def end_points(self) -> Array:
        """(elements, 2 ends, 3): where each element starts and ends, which is at its nodes unless it has arms."""
        at_nodes = self.coordinates[self.ends]
        return at_nodes if self.arms is None else at_nodes + self.arms

    @property
    def axis_count(self) -> int:
        """The number of global axes that the nodes move along."""
        return 3 if self.is_space else 2

    @property
    def hinge_layout(self) -> Index:
        """(elements,): 0 for no hinge, 1 for a hinge at the start, 2 for one at the end, and 3 for both."""
        layout: Index = self.hinges @ [1, 2]
        return layout


def chords_of(coordinates: Array, ends: Index, arms: Array | None) -> Array:
    """(elements, 3): the vector from each element's start to its end, between any rigid arms."""
    chord: Array = coordinates[ends[:, 1]] - coordinates[ends[:, 0]]
    return chord if arms is None else chord + arms[:, 1] - arms[:, 0]


@dataclass(frozen=True)
class LineLoads:
    """Distributed loads on elements, each varying linearly over part of the length.

    Attributes:
        case: (loads,) the load case.
        element: (loads,) the loaded element.
        extent: (loads, 2) where the load starts and stops, as fractions of the length.
        intensity: (loads, 2, 3) the force per length along x, y and z, where the load starts and where it stops.
        local: (loads,) whether those are the element's axes, and not the global ones.
        projected: (loads,) whether the intensity is per length projected at right angles to the force.
    """

    case: Index
    element: Index
    extent: Array
    intensity: Array
    local: Mask
    projected: Mask


@dataclass(frozen=True)
class PointLoads:
    """Concentrated loads on elements.

    Attributes:
        case: (loads,) the load case.
        element: (loads,) the loaded element.
        at: (loads,) where the load acts, as a fraction of the length.
        force: (loads, 6) three forces and three moments.
        local: (loads,) whether these are in the element's axes, and not the global ones.
    """

    case: Index
    element: Index
    at: Array
    force: Array
    local: Mask


@dataclass(frozen=True)
class Loads:
    """The loads of each load case, and the factors that sum load cases into the cases that are analysed.

    Attributes:
        nodal: (load cases, nodes, 6) forces and moments.
        settlement: (load cases, nodes, 6) the displacements imposed on supports.
        strain: (load cases, elements) the free axial strain from a change of temperature.
        self_weight: (load cases,) the factor on the elements' own weight.
        lines: The distributed loads on elements.
        points: The concentrated loads on elements.
        factors: (cases, load cases).
        carried_weight: (nodes,) the weight of the masses that vibrate with the nodes.
        vibrating_share: (load cases,) the fraction of the downward loads that vibrates as mass.
        in_shape: For loads that depend on the geometry: from the coordinates, which may be perturbed, to the same
            load cases in that shape. The loads on elements keep their extents, so the load segments stay the same.
    """

    nodal: Array
    settlement: Array
    strain: Array
    self_weight: Array
    lines: LineLoads
    points: PointLoads
    factors: Array
    carried_weight: Array
    vibrating_share: Array
    in_shape: Callable[[Array], "Loads"] | None = None
