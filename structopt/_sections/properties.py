"""The properties of a cross-section, and the formulas that several families share.

Local y and z are the principal axes, through the centroid. The depth lies along y, so "major" is bending about z.
The exception is a family with a `principal_angle`, whose properties are about axes that are turned by it.
Every formula takes arrays, and carries a complex step.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from structopt._arrays import Array

# The columns of a table of properties, each with its power of length.
PROPERTIES = {
    "area": 2,
    "shear_area_major": 2,
    "shear_area_minor": 2,
    "j": 4,
    "i_minor": 4,
    "i_major": 4,
    "w_minor": 3,  # the elastic moduli are those of the fibre farthest from the axis
    "w_major": 3,
}
AREA, SHEAR_MAJOR, SHEAR_MINOR, J, I_MINOR, I_MAJOR, W_MINOR, W_MAJOR = range(len(PROPERTIES))
# Those that resist the six internal forces, in the order of the forces.
STIFFNESS_PROPERTIES = tuple(PROPERTIES)[:W_MINOR]
# Those that the steel codes read besides. One that a family does not give is zero.
CODE_PROPERTIES = {
    "z_major": 3,  # the plastic moduli
    "z_minor": 3,
    "cw": 6,  # the warping constant
    "y_centroid": 1,  # from the outer face of a tee's flange, or of an angle's leg b
    "z_centroid": 1,  # from the back of a channel's web, or of an angle's leg h. In a pair, it is that of one angle.
    "y_shear": 1,  # the shear centre, from the centroid along the principal axes, with its sign
    "z_shear": 1,
    "principal_angle": 0,  # see `Family`
    "beta": 1,  # Wagner's, for a moment that compresses the −y side. It is positive for an angle whose h is the longer.
    "component_radius": 1,  # the least radius of gyration of one angle, alone or in a pair
    # The radii of gyration about local z and y, as AISC tabulates them for an angle, a pair, a tee or a channel. Its
    # examples use these, which differ from √(I/A) by their rounding.
    "radius_about_z": 1,
    "radius_about_y": 1,
}

# The usual b t³/3 may exceed a plate's own torsion constant by this factor, which it reaches at b = 7t.
_THIN_PLATE_ALLOWANCE = 1.1

# Properties by their names.
Properties: TypeAlias = dict[str, Array]


def at_most(thickness: Array, room: Array) -> Array:
    """A wall's thickness, cut down to the room that it has.

    A trial design may have walls that overlap. It is then taken as solid, and its family's `Wall` rule turns it down.
    """
    return np.where(thickness.real > room.real, room, thickness)


def plate_torsion_constant(width: Array, thickness: Array, with_joints: Array | None = None) -> Array:
    """A plate's part of Σ b t³/3. `with_joints` is its width together with the plates that it runs into.

    The plain sum flatters a stocky plate, by 2.4 times for a square one, and a search would seek such plates out.
    """
    as_rectangle = _rectangle_torsion_constant(width if with_joints is None else with_joints, thickness)
    return at_most(width * thickness**3 / 3, _THIN_PLATE_ALLOWANCE * as_rectangle)


def _rectangle_torsion_constant(width: Array, thickness: Array) -> Array:
    """A closed form, which is within 0.5% of Saint-Venant's series."""
    short = at_most(thickness, width)
    long = width + thickness - short
    aspect = short / long
    constant: Array = long * short**3 * (1 / 3 - 0.21 * aspect * (1 - aspect**4 / 12))
    return constant


def tee_plastic_modulus(depth: Array, width: Array, stem: Array, flange: Array) -> Array:
    """About the axis that is parallel to the flange. `stem` and `flange` are thicknesses."""
    area = (width - stem) * flange + stem * depth
    moment_about_face = ((width - stem) * flange**2 + stem * depth**2) / 2
    # The neutral axis halves the area. The modulus is the difference between the first moments of the halves.
    if_in_flange = moment_about_face - area**2 / (4 * width)
    if_in_stem = area * depth - area**2 / (4 * stem) - moment_about_face
    modulus: Array = np.where(2 * (width * flange).real >= area.real, if_in_flange, if_in_stem)
    return modulus


def third_moment(low: Array, high: Array, near: Array | float, far: Array) -> Array:
    """∫ y (y² + z²) dA over two like rectangles, between `low` and `high` in y, and `near` and `far` on each side."""
    moment: Array = (far - near) * (high**4 - low**4) / 2 + (far**3 - near**3) * (high**2 - low**2) / 3
    return moment


def symmetric_moduli(i_major: Array, i_minor: Array, depth: Array, width: Array) -> Properties:
    """The elastic moduli of a doubly symmetric section."""
    return {"w_major": 2 * i_major / depth, "w_minor": 2 * i_minor / width}


def round_properties(diameter: Array, area: Array, inertia: Array, shear_area: Array) -> Properties:
    """The properties of a section that is the same about every axis."""
    return {
        "area": area,
        "shear_area_major": shear_area,
        "shear_area_minor": shear_area,
        "j": 2 * inertia,
        "i_major": inertia,
        "i_minor": inertia,
        **symmetric_moduli(inertia, inertia, diameter, diameter),
    }


class Fillets(NamedTuple):
    """Four like fillets of a doubly symmetric section. Each lies between a square corner and a quarter circle.

    Attributes:
        radius: Of the quarter circle.
        y: The distance of the square corner from the major axis. The fillet runs from there towards that axis.
        z: The distance of the square corner from the minor axis.
        z_direction: 1 if the fillet runs from there away from the minor axis, and −1 if towards it.
        sign: 1 if the fillets add material, and −1 if they take it away.
    """

    radius: float | Array
    y: float | Array
    z: float | Array
    z_direction: int
    sign: int


def with_fillets(
    sharp: Mapping[str, Array], depth: float | Array, width: float | Array, all_fillets: Iterable[Fillets]
) -> Properties:
    """The area, inertias and moduli of a doubly symmetric section, from those that it has with `sharp` corners."""
    rounded = {name: sharp[name] for name in ("area", "i_major", "i_minor", "z_major", "z_minor")}
    for fillets in all_fillets:
        area = (1 - math.pi / 4) * fillets.radius**2
        corner_to_centroid = (10 - 3 * math.pi) / (12 - 3 * math.pi) * fillets.radius
        own_inertia = (1 - 5 * math.pi / 16) * fillets.radius**4 - area * corner_to_centroid**2
        lever_arms = {
            "major": fillets.y - corner_to_centroid,
            "minor": fillets.z + fillets.z_direction * corner_to_centroid,
        }
        rounded["area"] = rounded["area"] + 4 * fillets.sign * area
        for axis, arm in lever_arms.items():
            rounded[f"i_{axis}"] = rounded[f"i_{axis}"] + 4 * fillets.sign * (own_inertia + area * arm**2)
            rounded[f"z_{axis}"] = rounded[f"z_{axis}"] + 4 * fillets.sign * area * arm
    rounded["w_major"] = 2 * rounded["i_major"] / depth
    rounded["w_minor"] = 2 * rounded["i_minor"] / width
    return rounded
