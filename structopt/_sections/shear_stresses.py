"""The elastic shear stresses in a section, from shear forces and Saint-Venant torsion, for the von Mises stress."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from structopt._arrays import Array


class Face(NamedTuple):
    """The points along one line of a section, such as half of a flange. A quarter of a doubly symmetric one will do.

    The stresses of the several forces are added as if all had one sign, and every value is a magnitude. The exception
    is a distance from an axis that is not one of the family's `mirror_axes`. That has its sign, as has its stress.

    Attributes:
        y: The distance from the major axis, as a fraction of that of the farthest fibre.
        z: The same, from the minor axis.
        per_shear_major: The shear stress for a unit force along local y.
        per_shear_minor: For a unit force along local z.
        per_torque: For a unit torque.
    """

    y: Array | float
    z: Array | float
    per_shear_major: Array | float
    per_shear_minor: Array | float
    per_torque: Array | float


# Two faces, from places between 0 and 1 along each, and from a section's dimensions and its `j` by name.
ShearStresses: TypeAlias = Callable[[Array, Mapping[str, Array]], tuple[Face, Face]]


def round_faces(along: Array, diameter: Array, j: Array, peak_per_shear: Array) -> tuple[Face, Face]:
    """A quarter of the circumference, in two halves."""

    def face_at(angle: Array) -> Face:
        cos = np.cos(angle)
        sin = np.sin(angle)
        return Face(cos, sin, peak_per_shear * sin, peak_per_shear * cos, per_torque=diameter / 2 / j)

    return face_at(np.pi / 4 * along), face_at(np.pi / 2 - np.pi / 4 * along)
