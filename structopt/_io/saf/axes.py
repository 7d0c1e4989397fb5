"""SAF's global axes, the local axes of its members, and how a cross-section lies in those.

Vectors are tuples, since a model may have many thousands of members and numpy is slow on three numbers.
"""

import math
from typing import NamedTuple, TypeAlias

Vector: TypeAlias = tuple[float, float, float]
# A member's x, y and z.
Axes: TypeAlias = tuple[Vector, Vector, Vector]

ZERO: Vector = (0.0, 0.0, 0.0)
GLOBAL: Axes = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
# The sine below which a vector lies along a member, and so gives it no other axis.
_MIN_SINE = 1e-6


class SignedAxis(NamedTuple):
    """`axis` is 0 for x, and `sign` is 1 or −1."""

    axis: int
    sign: int

    @property
    def name(self) -> str:
        return ("-" if self.sign < 0 else "") + "xyz"[self.axis]

    @property
    def vector(self) -> Vector:
        return along(self.axis, self.sign)

    def of(self, axes: Axes) -> Vector:
        return scaled(axes[self.axis], self.sign)


class SectionAxes(NamedTuple):
    """The directions of a section's top and of its left side, among the member's axes."""

    top: SignedAxis
    left: SignedAxis

    @property
    def is_mirrored(self) -> bool:
        """Whether an angle or a channel, whose toes point to the left, points them along our −z."""
        return cross((1.0, 0.0, 0.0), self.top.vector) != self.left.vector


# The direction against gravity.
VERTICALS = {
    f"{'minus ' if sign < 0 else ''}{'XYZ'[axis]} vertical": SignedAxis(axis, sign)
    for sign in (1, -1)
    for axis in range(3)
}

_Y, _Z, _MINUS_Y, _MINUS_Z = SignedAxis(1, 1), SignedAxis(2, 1), SignedAxis(1, -1), SignedAxis(2, -1)
# Each name gives the section's vertical axis, then its horizontal one, and then their normal.
SECTION_AXES = {
    "ZYX": SectionAxes(_Z, _Y),
    "MinusYZX": SectionAxes(_MINUS_Y, _Z),
    "MinusZMinusYX": SectionAxes(_MINUS_Z, _MINUS_Y),
    "YMinusZX": SectionAxes(_Y, _MINUS_Z),
    "YZMinusX": SectionAxes(_Y, _Z),
    "MinusZYMinusX": SectionAxes(_MINUS_Z, _Y),
    "MinusYMinusZMinusX": SectionAxes(_MINUS_Y, _MINUS_Z),
    "ZMinusYMinusX": SectionAxes(_Z, _MINUS_Y),
}


def member_axes(x: Vector, towards: Vector, gives_y: bool, degrees: float) -> Axes | None:
    """From the unit vector along a member and one `towards` its y or z, then turned. None if the two are in line."""
    normal = cross(x, towards)
    size = math.hypot(*normal)
    if size <= _MIN_SINE * math.hypot(*towards):
        return None
    z = scaled(normal, 1 / size) if gives_y else scaled(cross(normal, x), 1 / size)
    if degrees:
        angle = math.radians(degrees)
        z = added(scaled(z, math.cos(angle)), scaled(cross(x, z), math.sin(angle)))
    return x, cross(z, x), z


def round_bend(before: Axes, x: Vector) -> Axes | None:
    """The axes, turned the shortest way to a new x. None if the member turns right back."""
    cosine = dot(before[0], x)
    if cosine < _MIN_SINE - 1:
        return None
    z = difference(before[2], scaled(added(before[0], x), dot(before[2], x) / (1 + cosine)))
    return x, cross(z, x), z


def in_global(local: Vector, axes: Axes) -> Vector:
    x, y, z = axes
    return added(added(scaled(x, local[0]), scaled(y, local[1])), scaled(z, local[2]))


def along(axis: int, size: float) -> Vector:
    return (size if axis == 0 else 0.0, size if axis == 1 else 0.0, size if axis == 2 else 0.0)


def added(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def difference(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


def between(a: Vector, b: Vector, fraction: float) -> Vector:
    return b if fraction == 1 else added(a, scaled(difference(b, a), fraction))


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
