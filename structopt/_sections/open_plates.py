"""The elastic shear stresses in the thin plates of an open section that is not doubly symmetric."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from structopt._arrays import Array
from structopt._sections.family import StressPoint, farthest
from structopt._sections.properties import Properties
from structopt._sections.shear_stresses import Face

_Pair: TypeAlias = tuple[Array | float, Array | float]


class OpenPlate(NamedTuple):
    """A thin plate of an open section, with each pair in its principal y and z.

    Attributes:
        root: One end of its middle line.
        tip: The other end.
        half_thickness: The vector from that line to the outer surface.
        beyond_tip: ∫ y dA and ∫ z dA of any plate that goes on from the tip, over the thickness of this one.
    """

    root: _Pair
    tip: _Pair
    half_thickness: _Pair
    beyond_tip: _Pair = (0, 0)


def plate_faces(
    along: Array, plates: tuple[OpenPlate, OpenPlate], corners: Sequence[StressPoint], properties: Properties, j: Array
) -> tuple[Face, Face]:
    """For a section that has these stress points and these properties."""
    first, second = (_face(along, plate, corners, properties, j) for plate in plates)
    return first, second


def _face(along: Array, plate: OpenPlate, corners: Sequence[StressPoint], properties: Properties, j: Array) -> Face:
    """With τ = VQ/It and Tt/J. The places are on its two surfaces in turn, and the last two are the tip's corners."""
    number = np.arange(len(along))
    along = np.where(number < len(along) - 2, along, 1)
    side = np.where(number % 2, -1, 1)
    length = np.sqrt((plate.tip[0] - plate.root[0]) ** 2 + (plate.tip[1] - plate.root[1]) ** 2)
    thickness = 2 * np.sqrt(plate.half_thickness[0] ** 2 + plate.half_thickness[1] ** 2)
    fractions = []
    per_shear = []
    for axis, inertia in enumerate(("i_major", "i_minor")):
        middle = plate.root[axis] + along * (plate.tip[axis] - plate.root[axis])
        fractions.append((middle + side * plate.half_thickness[axis]) / farthest([point[axis] for point in corners]))
        first_moment = length * (1 - along) * (middle + plate.tip[axis]) / 2 + plate.beyond_tip[axis]
        per_shear.append(np.where(first_moment.real < 0, -first_moment, first_moment) / properties[inertia])
    return Face(fractions[0], fractions[1], per_shear[0], per_shear[1], thickness / j)
