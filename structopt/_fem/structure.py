"""What the analysis is given: a structure and its loads, as arrays in one consistent system of units."""

from dataclasses import dataclass

from structopt._arrays import Array, Index, Mask

# Columns of a section's row of properties. The first six are one over the rigidity against each internal force
# (EA, GA along y, GA along z, GJ, EI about y, EI about z), or zero to leave that deformation out.
COMPLIANCES = slice(0, 6)
WEIGHT = 6

# Internal forces, in local axes, on the face that looks towards the element's end.
AXIAL, SHEAR_Y, SHEAR_Z, TORQUE, MOMENT_Y, MOMENT_Z = range(6)


@dataclass(frozen=True)
class Structure:
    """Nodes always have six directions here: x, y, z, rx, ry, rz."""

    is_space: bool
    coordinates: Array  # (nodes, 3)
    fixed: Mask  # (nodes, 6)
    springs: Array  # (nodes, 6)
    ends: Index  # (elements, 2)
    section: Index  # (elements,)
    is_frame: Mask  # (elements,)
    hinges: Mask  # (elements, 2)
    roll: Array  # (elements,), degrees
    is_tension_only: Mask  # (elements,): bars that go slack
    is_vertical: Mask  # (elements,): those whose local y is nearest global x. It holds while the shape changes.
    shear_deformation: bool
    second_order: bool
    has_inner_modes: bool  # needed for buckling, vibration and second order

    @property
    def on_its_side(self) -> Mask:
        """In a plane, the elements that bend about their minor axis."""
        turned: Mask = self.roll % 180 != 0
        return turned

    @property
    def up_axis(self) -> int:
        return 2 if self.is_space else 1


@dataclass(frozen=True)
class LineLoads:
    case: Index
    element: Index
    extent: Array  # (loads, 2), fractions of the length
    intensity: Array  # (loads, 2, 3), at either end of the extent
    local: Mask
    projected: Mask


@dataclass(frozen=True)
class PointLoads:
    case: Index
    element: Index
    at: Array
    force: Array  # (loads, 6)
    local: Mask


@dataclass(frozen=True)
class Loads:
    """Loads by load case. The cases that are analysed are sums of these, with the rows of `factors`."""

    nodal: Array  # (load cases, nodes, 6)
    settlement: Array  # (load cases, nodes, 6)
    strain: Array  # (load cases, elements), from temperature
    self_weight: Array  # (load cases,)
    lines: LineLoads
    points: PointLoads
    factors: Array  # (cases, load cases)
    # What vibrates besides the elements, as weight: at each node, and as a share of each load case.
    carried_weight: Array
    vibrating_share: Array
