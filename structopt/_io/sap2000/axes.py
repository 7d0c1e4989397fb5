"""SAP2000's local axes of a frame. Its 1, 2 and 3 are our x, y and z."""

import math
from collections.abc import Iterable

import numpy as np

from structopt._arrays import Array
from structopt._io.exchange.members import Vector

# A frame is vertical if the sine of its angle to Z is less than this.
_VERTICAL_SINE = 1e-3


def frame_depth(start: Iterable[float], end: Iterable[float], degrees: float) -> Vector:
    """Axis 2. Before it is turned, it points upwards, or along X in a vertical frame."""
    chord = [b - a for a, b in zip(start, end, strict=True)]
    x, y, z = (part / math.hypot(*chord) for part in chord)
    level = math.hypot(x, y)
    if level < _VERTICAL_SINE:
        size = math.hypot(y, z)
        second, third = (size, -x * y / size, -x * z / size), (0.0, z / size, -y / size)
    else:
        second, third = (-z * x / level, -z * y / level, level), (y / level, -x / level, 0.0)
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return cos * second[0] + sin * third[0], cos * second[1] + sin * third[1], cos * second[2] + sin * third[2]


def member_axes(start: Array, end: Array, depth: Vector) -> Array:
    """Rows of the axes 1, 2 and 3."""
    along = (end - start) / np.linalg.norm(end - start)
    return np.array([along, depth, np.cross(along, depth)])


def angle_of(axes: Array) -> float:
    """The degrees by which a frame with these rows of axes is turned."""
    unturned = [frame_depth((0, 0, 0), axes[0].tolist(), degrees) for degrees in (90, 0)]
    return round(math.degrees(math.atan2(*(float(axes[1] @ axis) for axis in unturned))), 11)
