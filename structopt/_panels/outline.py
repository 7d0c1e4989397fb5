"""The outline of a panel: its plane, its area, and what lies inside it."""

from collections.abc import Sequence

import numpy as np

from structopt._arrays import Array, Mask
from structopt._errors import Fault, quoted
from structopt._formatting import format_number

# Coordinates are rounded. A point counts as on a panel's plane or edge within this share of the panel's size,
_TOLERANCE_SHARE = 1e-3
# and within this many metres.
MAX_TOLERANCE = 0.02
# The sine of the least angle between a span's axis and the panel's normal: about 1°.
_MIN_SPAN_SINE = 0.02
# Of the panel's size, or an edge's length. Places that are closer are the same.
_SAME_PLACE = 1e-9


class PanelError(Exception):
    """Why a panel cannot be used, and the column of its row that is at fault."""

    def __init__(self, column: str, predicate: str, subject: str = "the panel") -> None:
        super().__init__(f"{subject} {predicate}")
        self._column = column
        self._predicate = predicate

    def in_some_shapes(self) -> "PanelError":
        return PanelError(self._column, self._predicate, "in some of the shapes allowed, the panel")

    def fault(self, row_number: int) -> Fault:
        return Fault(("panels", row_number, self._column), str(self))


def cross(first: Array, second: Array) -> Array:
    """The cross product of vectors (..., 2) in a plane."""
    product: Array = first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
    return product


def distance_to_segments(points: Array, starts: Array, chords: Array) -> Array:
    """From points to the nearest place on straight segments. The three arrays (..., 2) broadcast."""
    offsets = points - starts
    station = np.clip(np.vecdot(offsets, chords) / np.maximum(np.vecdot(chords, chords), 1e-300), 0, 1)
    gaps = offsets - station[..., None] * chords
    distances: Array = np.sqrt(np.vecdot(gaps, gaps))
    return distances


def crossing_stations(starts: Array, chords: Array, other_starts: Array, other_chords: Array) -> tuple[Array, Array]:
    """Where two lines cross, as a multiple of the chord of each. Both are -1 if the lines are parallel."""
    determinant = cross(chords, other_chords)
    is_parallel = determinant**2 <= 1e-24 * np.vecdot(chords, chords) * np.vecdot(other_chords, other_chords)
    determinant = np.where(is_parallel, 1, determinant)
    offsets = other_starts - starts
    station = np.where(is_parallel, -1, cross(offsets, other_chords) / determinant)
    other_station = np.where(is_parallel, -1, cross(offsets, chords) / determinant)
    return station, other_station


class Outline:
    """A polygon in space, taken on the mean plane of its corners. Raises PanelError if it has no area.

    Attributes:
        size: The diagonal of the box around it.
        tolerance: The distance that rounded coordinates may account for.
        area: Its area.
        centroid: (3,) in global axes. It is the origin of the local axes.
        axes: (3, 3) rows of the local x, y and z: along the first edge, across that, and the right-hand normal.
        corners: (corners, 2) in local axes, which makes them run anticlockwise.
        edges: (corners, 2) from each corner to the next.
    """

    def __init__(self, points: Array, max_tolerance: float) -> None:
        middle = points.mean(axis=0)
        offsets = points - middle
        following = np.roll(offsets, -1, axis=0)
        self.size = float(np.linalg.norm(np.ptp(points, axis=0)))
        self.tolerance = min(_TOLERANCE_SHARE * self.size, max_tolerance)

        # Newell's method: the triangles from one point to each edge sum to the area, as a vector along the normal.
        triangles = np.cross(offsets, following) / 2
        vector_area = triangles.sum(axis=0)
        self.area = float(np.linalg.norm(vector_area))
        if self.area <= self.tolerance * self.size / 2:
            is_line = np.linalg.norm(triangles, axis=1).sum() <= self.tolerance * self.size
            cause = "its corners lie on one line" if is_line else "its outline crosses itself"
            raise PanelError("nodes", f"has no area: {cause}. List its corners in order around it.")
        normal = vector_area / self.area
        centroid = (triangles @ normal) @ (offsets + following) / (3 * self.area)
        self.centroid: Array = middle + centroid - normal * (centroid @ normal)

        sides = following - offsets
        sides -= np.outer(sides @ normal, normal)
        lengths = np.linalg.norm(sides, axis=1)
        first = np.argmax(lengths > 0)
        local_x = sides[first] / lengths[first]
        self.axes = np.array([local_x, np.cross(normal, local_x), normal])
        local = self.to_local(points)
        self.corners = local[:, :2]
        self.edges = np.roll(self.corners, -1, axis=0) - self.corners
        self._heights = local[:, 2]

    def to_local(self, points: Array) -> Array:
        local: Array = (points - self.centroid) @ self.axes.T
        return local

    def place_in_words(self, point: Array) -> str:
        """The global coordinates of a point (2,) of the panel."""
        place = self.centroid + point @ self.axes[:2]
        place[np.abs(place) < self.tolerance] = 0
        return f"({', '.join(format_number(value, 4) for value in place)})"

    def check(self, names: Sequence[str]) -> None:
        """Raise PanelError unless it is flat and simple. `names` are the ids of its corners."""
        warp = np.abs(self._heights)
        if warp.max() > self.tolerance:
            raise PanelError(
                "nodes",
                f"is not flat: node {quoted(names[int(warp.argmax())])} is {format_number(warp.max(), 3)} from the "
                f"mean plane of its corners, and rounding may explain {format_number(self.tolerance, 3)}. "
                "Divide it into flat panels.",
            )
        starts = self.corners[:, None]
        chords = self.edges[:, None]
        own = np.eye(len(names), dtype=bool)
        is_other_corner = ~(own | np.roll(own, 1, axis=1))
        touches = is_other_corner & (distance_to_segments(self.corners, starts, chords) <= _SAME_PLACE * self.size)
        stations = np.array(crossing_stations(starts, chords, self.corners, self.edges))
        crosses = (np.abs(stations - 0.5) < 0.5 - _SAME_PLACE).all(axis=0)
        meetings = np.argwhere(touches | crosses).tolist()
        if meetings:
            first, second = (quoted(names[corner]) for corner in meetings[0])
            raise PanelError(
                "nodes",
                f"crosses itself: the edge from node {first} meets that from {second}. "
                "List its corners in order around it.",
            )

    def span_direction(self, axis: int) -> Array:
        """(2,): a global axis projected into the panel, as a unit vector. Raises PanelError if it is the normal."""
        projected = self.axes[:2, axis]
        sine = np.linalg.norm(projected)
        if sine < _MIN_SPAN_SINE:
            message = f"cannot span along {'xyz'[axis]}, which is at right angles to it. Give an axis in its plane."
            raise PanelError("span", message)
        direction: Array = projected / sine
        return direction

    def covers(self, points: Array) -> Mask:
        """Whether each point (..., 2) is inside the outline or on it."""
        offsets = self.corners - points[..., None, :]
        starts_above = offsets[..., 1] > 0
        ends_above = np.roll(starts_above, -1, axis=-1)
        # The even-odd rule, on a ray along x.
        is_crossed = (starts_above != ends_above) & ((cross(offsets, self.edges) > 0) == ends_above)
        is_inside = is_crossed.sum(axis=-1) % 2 == 1
        distance = distance_to_segments(points[..., None, :], self.corners, self.edges).min(axis=-1)
        is_covered: Mask = is_inside | (distance <= self.tolerance)
        return is_covered

    def force_per_area(self, pressure: Array, axes: str | None) -> Array:
        """(3,) in global axes, on the true area, from the three components of a load in its own `axes`."""
        if axes == "local":
            turned: Array = pressure @ self.axes
            return turned
        if axes == "projected":
            projected: Array = pressure * np.abs(self.axes[2])
            return projected
        return pressure
