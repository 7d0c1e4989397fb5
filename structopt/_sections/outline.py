"""The geometry of a rolled section, from an outline with rounded corners. It is for profiles, so it takes floats."""

import cmath
import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array

# With this many chords to a corner, the area of a fillet is right to 0.2%, and that of a section to 0.01%.
_CHORDS = 32
_ALONG_ARC = np.linspace(0, 1, _CHORDS + 1)
# The plastic modulus is stationary at the neutral axis, so its error is the square of the axis's.
_BISECTIONS = 18


class Corner(NamedTuple):
    y: float
    z: float
    radius: float = 0


class Outline:
    """A polygon. Each of its `points` is y + iz, and they run from +y towards +z."""

    def __init__(self, points: Array) -> None:
        self._points = points
        self._next = np.concatenate([points[1:], points[:1]])
        self._cross = (points.conj() * self._next).imag

    @classmethod
    def through(cls, corners: Sequence[Corner]) -> "Outline":
        places = [complex(corner.y, corner.z) for corner in corners]
        neighbours = zip([places[-1], *places[:-1]], places, [*places[1:], places[0]], corners, strict=True)
        arcs = [_arc(before, place, after, corner.radius) for before, place, after, corner in neighbours]
        return cls(np.concatenate(arcs))

    @cached_property
    def area(self) -> float:
        return float(self._cross.sum() / 2)

    @cached_property
    def centroid(self) -> complex:
        return complex(self._cross @ (self._points + self._next) / (6 * self.area))

    def measured_from(self, y: float, z: float) -> "Outline":
        return Outline(self._points - complex(y, z))

    def centred(self, angle: float = 0) -> "Outline":
        """Measured from the centroid, along axes whose y is turned by `angle` towards −z."""
        return Outline((self._points - self.centroid) * cmath.exp(1j * angle))

    def inertias(self) -> tuple[float, float, float]:
        """∫ y² dA, ∫ z² dA and ∫ y z dA."""
        start = self._points
        end = self._next
        polar = float(self._cross @ (abs(start) ** 2 + abs(end) ** 2 + (start.conj() * end).real)) / 12
        of_square = complex(self._cross @ (start**2 + start * end + end**2)) / 12
        return (polar + of_square.real) / 2, (polar - of_square.real) / 2, of_square.imag / 2

    def third_moment(self) -> float:
        """∫ y (y² + z²) dA. Along a side it is a cubic, for which Simpson's rule is exact."""
        middle = (self._points + self._next) / 2
        start, centre, end = (place.real * abs(place) ** 2 for place in (self._points, middle, self._next))
        return float(self._cross @ (start + 4 * centre + end)) / 30

    def plastic_modulus(self, about: str) -> float:
        """About the line that halves the area and is parallel to the axis "y" or "z"."""
        turn = 1 if about == "z" else -1j
        start = (self._points * turn).real
        end = (self._next * turn).real
        widths = ((self._next - self._points) * turn).imag
        # A side that is parallel to the line is tilted a little, so that one formula serves every side.
        least_rise = 1e-7 * np.ptp(start)
        rise = np.where(abs(end - start) < least_rise, least_rise, end - start)

        def beyond(line: float, power: int) -> float:
            """The area past a line for a power of 2, and its first moment for 3, by Green's theorem."""
            change = np.maximum(start + rise - line, 0) ** power - np.maximum(start - line, 0) ** power
            return float(widths @ (change / rise)) / math.factorial(power)

        low = float(start.min())
        high = float(start.max())
        for _ in range(_BISECTIONS):
            line = (low + high) / 2
            low, high = (line, high) if beyond(line, 2) > self.area / 2 else (low, line)
        return 2 * beyond(line, 3) - self.area * ((self.centroid * turn).real - line)


def _arc(before: complex, corner: complex, after: complex, radius: float) -> Array:
    """The points that stand for a corner."""
    if radius == 0:
        return np.array([corner])
    heading = (corner - before) / abs(corner - before)
    turn = cmath.phase((after - corner) / heading)
    start = corner - heading * radius * math.tan(abs(turn) / 2)
    centre = start + 1j * heading * math.copysign(radius, turn)
    points: Array = centre + (start - centre) * np.exp(1j * turn * _ALONG_ARC)
    return points
