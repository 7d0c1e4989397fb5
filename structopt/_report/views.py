"""The plans and elevations of a structure, found from its geometry. Every element is in at least one."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from structopt._arrays import Array, Index, Mask, among
from structopt._design.curves import Curves
from structopt._formatting import format_number
from structopt._model.geometry import nodes_by_diaphragm

Kind = Literal["plane", "plan", "roof", "elevation", "face", "overall"]

# Places agree if they are within both these shares: of the structure's size, and of a usual element's length.
_SHARE_OF_SIZE = 1e-3
_SHARE_OF_LENGTH = 0.02
_SAME_BEARING = np.radians(0.25)
# A bar that is flatter braces a floor or a roof, and makes no frame of the columns that it joins.
_MIN_BRACE_SLOPE = np.radians(15)
_MAX_ROOF_SLOPE = np.radians(62)
# With more vertical planes than this, the structure is a lattice and not a set of frames.
_MAX_FRAME_LINES = 400
# A tower is this many times as high as it is wide, and has at most so many faces.
_MIN_TOWER_SLENDERNESS = 1.5
_MAX_FACES = 8
# Shares of all the elements: in a layer of a grid, and in the plans and elevations if they are to be of use.
_MIN_LAYER_SHARE = 0.15
_MIN_SHOWN_SHARE = 0.4

_PLAN = np.eye(3)[:2]
_AZIMUTH, _ALTITUDE = np.radians([-58, 25])
_AXONOMETRIC = np.array(
    [
        [-np.sin(_AZIMUTH), np.cos(_AZIMUTH), 0],
        [-np.sin(_ALTITUDE) * np.cos(_AZIMUTH), -np.sin(_ALTITUDE) * np.sin(_AZIMUTH), np.cos(_ALTITUDE)],
    ]
)


@dataclass(frozen=True, eq=False)
class View:
    """Some of the elements, seen from one direction.

    Attributes:
        kind: "plane" is the whole of a plane model. In an "overall" view, elements may lie behind each other.
        heading: The start of its title, such as "Elevation on".
        place: The rest of it, such as "y = 6 m". It may be empty.
        elements: Their numbers, in order. A plan does not have the columns that meet it.
        projection: (2, 3) the directions of the drawing's right and up, in global axes.
    """

    kind: Kind
    heading: str
    place: str
    elements: Index
    projection: Array

    @property
    def title(self) -> str:
        return f"{self.heading} {self.place}".rstrip()

    def project(self, points: Array) -> Array:
        """(..., 3) in global axes to (..., 2), to the right and upwards."""
        projected: Array = points @ self.projection.T
        return projected


def views_of(curves: Curves) -> list[View]:
    """The plans from the lowest up, then the elevations, and then general views of whatever those do not show."""
    count = len(curves.structure.ends)
    if not curves.structure.is_space:
        return [View("plane", "Elevation", "", np.arange(count), _PLAN)]
    geometry = _Geometry(curves)
    if not geometry.covers_an_area(np.arange(count)):
        return [_elevation(geometry, geometry.planes[0][0] if geometry.planes else 0, np.arange(count))]
    elevations = _frame_lines(geometry)
    faces = _faces(geometry)
    is_tower = geometry.shown_by(faces).sum() > geometry.shown_by(elevations).sum()
    elevations = faces if is_tower else elevations
    roofs = _roof(geometry) if elevations and not is_tower else []
    views = _levels(geometry, elevations, roofs) + roofs + elevations
    is_shown = geometry.shown_by(views)
    if is_shown.mean() < _MIN_SHOWN_SHARE:
        return _general_views(geometry)
    return views if is_shown.all() else [*views, _view_of_the_rest(geometry, np.flatnonzero(~is_shown))]


def tolerance_of(curves: Curves) -> float:
    """The distance within which two places are one on a drawing."""
    size = np.ptp(curves.structure.coordinates, axis=0).max()
    return float(min(_SHARE_OF_SIZE * size, _SHARE_OF_LENGTH * np.median(curves.elements.length)))


def clusters(values: Array, gap: float) -> Index:
    """For each value the number of its cluster, from the least up. Clusters are more than `gap` apart."""
    order = np.argsort(values, kind="stable")
    numbers = np.zeros(len(values), dtype=np.intp)
    numbers[order[1:]] = np.cumsum(np.diff(values[order]) > gap)
    return numbers


def groups(items: Index, numbers: Index) -> list[Index]:
    """The items that share each number, from the least number up."""
    order = np.argsort(numbers, kind="stable")
    return np.split(items[order], np.flatnonzero(np.diff(numbers[order])) + 1) if len(items) else []


class _Geometry:
    """The structure, turned so that its third coordinate is the height.

    Attributes:
        turn: (3, 3) from global axes to those.
        nodes: (nodes, 3).
        run: (elements, 2) from start to end, in plan.
        slope: (elements,) from 0 to π/2.
        stack: (nodes,) a number that the nodes above each other share.
        planes: The elements that are not plumb, by the vertical plane that they lie in, each with its bearing.
    """

    def __init__(self, curves: Curves) -> None:
        self.diaphragm_ids = list(nodes_by_diaphragm(curves.model))
        self.structure = curves.structure
        up = self.structure.up
        first = np.eye(3)[up.first_plan_axis]
        self.turn: Array = np.array([first, np.cross(up.vector, first), up.vector])
        self.nodes: Array = self.structure.coordinates @ self.turn.T
        self.ends = self.structure.ends
        self.tolerance = tolerance_of(curves)
        self.unit = curves.context.scales.label("length")

        chords = self.nodes[self.ends[:, 1]] - self.nodes[self.ends[:, 0]]
        self.run: Array = chords[:, :2]
        self.plan_length: Array = np.hypot(*self.run.T)
        self.slope: Array = np.arctan2(np.abs(chords[:, 2]), self.plan_length)
        self.is_plumb: Mask = (self.plan_length <= self.tolerance) & (self.slope > np.pi / 4)
        self.is_level: Mask = (np.abs(chords[:, 2]) <= self.tolerance) & ~self.is_plumb
        across, along = (clusters(self.nodes[:, axis], self.tolerance) for axis in (0, 1))
        self.stack: Index = np.unique(across * len(self.nodes) + along, return_inverse=True)[1]
        self.planes = self._vertical_planes()

    def _vertical_planes(self) -> list[tuple[float, Index]]:
        elements = np.flatnonzero(~self.is_plumb)
        # The cut in the half circle is at a bearing that no grid is likely to have.
        cut = np.radians(-41.3)
        bearings = (np.arctan2(self.run[:, 1], self.run[:, 0]) - cut) % np.pi + cut
        middles = self.nodes[self.ends, :2].mean(axis=1)
        planes = []
        for cluster in groups(elements, clusters(bearings[elements], _SAME_BEARING)):
            # On a curved surface the bearings run into each other, so only those near the middle one are kept.
            middle = np.sort(bearings[cluster])[len(cluster) // 2]
            parallel = cluster[np.abs(bearings[cluster] - middle) <= 2 * _SAME_BEARING]
            bearing = float(np.average(bearings[parallel], weights=self.plan_length[parallel]))
            offsets = middles[parallel] @ [-np.sin(bearing), np.cos(bearing)]
            in_planes = groups(parallel, clusters(offsets, self.tolerance))
            # In order of the coordinate that names them.
            normal = np.array([-np.sin(bearing), np.cos(bearing), 0]) @ self.turn
            step = 1 if normal[np.abs(normal).argmax()] > 0 else -1
            planes += [(bearing, in_plane) for in_plane in in_planes[::step]]
        return planes

    def shown_by(self, views: list[View]) -> Mask:
        is_shown = np.zeros(len(self.ends), dtype=bool)
        for view in views:
            is_shown[view.elements] = True
        return is_shown

    def covers_an_area(self, elements: Index) -> bool:
        """Whether they are not all on one line in plan."""
        points = self.nodes[self.ends[elements].ravel(), :2]
        points = points - points.mean(axis=0)
        _, directions = np.linalg.eigh(points.T @ points)
        return bool(np.ptp(points @ directions[:, 0]) > 2 * self.tolerance)

    def seen_along(self, bearing: float) -> Array:
        """The projection of an elevation whose right is at this bearing."""
        projection: Array = np.array([[np.cos(bearing), np.sin(bearing), 0], [0, 0, 1]]) @ self.turn
        return projection

    def coordinate(self, value: float) -> str:
        return format_number(0.0 if abs(value) < 1e-3 * self.tolerance else float(value), 6)


def _frame_lines(geometry: _Geometry) -> list[View]:
    """The vertical planes in which beams or braces join columns, or which hold a truss."""
    columns = np.flatnonzero(geometry.is_plumb)
    stack_of_column = geometry.stack[geometry.ends[columns, 0]]
    is_on_column = among(np.arange(len(geometry.nodes)), geometry.ends[columns].ravel(), len(geometry.nodes))
    makes_frame = geometry.structure.is_frame | (geometry.slope > _MIN_BRACE_SLOPE)
    meets_column = is_on_column[geometry.ends[:, 0]] | is_on_column[geometry.ends[:, 1]]

    found = []
    is_in_frame = np.zeros(len(geometry.nodes), dtype=bool)
    for bearing, elements in geometry.planes:
        if (len(elements) < 3 and not meets_column[elements].any()) or not makes_frame[elements].any():
            continue
        nodes = np.unique(geometry.ends[elements])
        stacks = np.unique(geometry.stack[nodes[is_on_column[nodes]]])
        is_frame = len(stacks) > 1 or len(elements) >= len(nodes)
        is_in_frame[stacks] |= is_frame
        if is_frame or len(stacks):
            found.append((bearing, elements, stacks, is_frame))
    # A lone column with its cantilevers is a frame too, if no other has that column.
    found = [line for line in found if line[3] or not is_in_frame[line[2]].all()]
    if len(found) > _MAX_FRAME_LINES:
        return []

    views = []
    for bearing, elements, stacks, _ in found:
        with_columns = np.union1d(elements, columns[among(stack_of_column, stacks, len(geometry.nodes))])
        views.append(_elevation(geometry, bearing, with_columns))
    return views


def _elevation(geometry: _Geometry, bearing: float, elements: Index) -> View:
    projection = geometry.seen_along(bearing)
    return View("elevation", "Elevation on", _line_name(geometry, elements, projection[0]), elements, projection)


def _line_name(geometry: _Geometry, elements: Index, right: Array) -> str:
    """Such as "y = 6 m" or, for a line that is askew, "(x, y) = (0, 0) to (8, 6) m"."""
    points = geometry.structure.coordinates[geometry.ends[elements].ravel()]
    axes = geometry.structure.plan_axes
    for axis in axes:
        if abs(right[axis]) < 0.5 and np.ptp(points[:, axis]) <= 2 * geometry.tolerance:
            return f"{'xyz'[axis]} = {geometry.coordinate(np.median(points[:, axis]))} {geometry.unit}"
    along = points @ right
    start, end = (", ".join(map(geometry.coordinate, points[at, axes])) for at in (along.argmin(), along.argmax()))
    return f"({', '.join('xyz'[axis] for axis in axes)}) = ({start}) to ({end}) {geometry.unit}"


def _roof(geometry: _Geometry) -> list[View]:
    """The sloping elements that have nothing above them, and those that join them. There may be no such view."""
    is_candidate = geometry.slope < _MAX_ROOF_SLOPE
    if not geometry.is_plumb.any() or not (is_candidate & ~geometry.is_level).any():
        return []
    heights = geometry.nodes[:, 2]
    top = np.full(len(heights), -np.inf)
    np.maximum.at(top, geometry.stack, heights)
    is_candidate &= (heights >= top[geometry.stack] - geometry.tolerance)[geometry.ends].all(axis=1)
    for bearing, elements in geometry.planes:
        if len(elements) > 1 and is_candidate[elements].any():
            candidates = elements[is_candidate[elements]]
            is_candidate[candidates] = ~_lie_under(geometry, candidates, elements, bearing)

    on_slopes = geometry.ends[is_candidate & ~geometry.is_level].ravel()
    elements = np.flatnonzero(is_candidate & among(geometry.ends, on_slopes, len(heights)).all(axis=1))
    if not len(elements) or not geometry.covers_an_area(elements):
        return []
    return [View("roof", "Roof plan", "", elements, _PLAN @ geometry.turn)]


def _lie_under(geometry: _Geometry, elements: Index, others: Index, bearing: float) -> Mask:
    """Whether the middle of each element is below one of the others, which are in its vertical plane."""
    to_plane = np.array([[np.cos(bearing), np.sin(bearing), 0], [0, 0, 1]]).T
    along, height = (geometry.nodes[geometry.ends[elements]].mean(axis=1) @ to_plane).T
    start, end = (geometry.nodes[geometry.ends[others]] @ to_plane).transpose(1, 2, 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = (along[:, None] - start[0]) / (end[0] - start[0])
        is_above = start[1] + share * (end[1] - start[1]) > height[:, None] + geometry.tolerance
    lie_under: Mask = (is_above & (share >= 0) & (share <= 1)).any(axis=1)
    return lie_under


def _faces(geometry: _Geometry) -> list[View]:
    """The sides of a tower, each seen from outside. They need not be flat. Any other structure has none."""
    nodes = geometry.nodes
    *widths, height = np.ptp(nodes, axis=0)
    if height < _MIN_TOWER_SLENDERNESS * min(widths):
        return []
    level = clusters(nodes[:, 2], geometry.tolerance)
    base = nodes[level == 0, :2]
    try:
        corners = base[ConvexHull(base).vertices]
    except QhullError:
        return []
    if len(corners) > _MAX_FACES:
        return []

    sides = np.roll(corners, -1, axis=0) - corners
    views = []
    for bearing in np.sort((np.arctan2(sides[:, 1], sides[:, 0]) + _SAME_BEARING) % (2 * np.pi) - _SAME_BEARING):
        outwards = np.array([np.sin(bearing), -np.cos(bearing), 0])
        reach = nodes @ outwards
        outermost = np.full(level.max() + 1, -np.inf)
        np.maximum.at(outermost, level, reach)
        is_on_face = reach >= outermost[level] - geometry.tolerance
        elements = np.flatnonzero(is_on_face[geometry.ends].all(axis=1))
        if len(elements):
            place = _direction_name(geometry, outwards @ geometry.turn)
            views.append(View("face", "Face towards", place, elements, geometry.seen_along(bearing)))
    return views if geometry.shown_by(views).mean() >= 1 - _MIN_SHOWN_SHARE else []


def _direction_name(geometry: _Geometry, direction: Array) -> str:
    """Such as "−y", or "30° from x to y"."""
    first, second = geometry.structure.plan_axes
    for axis in (first, second):
        if abs(direction[axis]) > np.cos(_SAME_BEARING):
            return f"{'+' if direction[axis] > 0 else '−'}{'xyz'[axis]}"
    angle = np.degrees(np.arctan2(direction[second], direction[first])) % 360
    return f"{angle:.0f}° from {'xyz'[first]} to {'xyz'[second]}"


def _levels(geometry: _Geometry, elevations: list[View], roofs: list[View]) -> list[View]:
    """A plan of each floor, of each layer of a grid, and of each level of a tower that has bracing in plan."""
    structure = geometry.structure
    is_in_roof = geometry.shown_by(roofs)
    is_in_elevation = geometry.shown_by(elevations)
    is_building = any(view.kind == "elevation" for view in elevations)
    needs_plan = ~is_in_roof & (~is_in_elevation | (structure.is_frame & is_building))
    level = np.flatnonzero(geometry.is_level)
    views = []
    for elements in groups(level, clusters(geometry.nodes[geometry.ends[level, 0], 2], geometry.tolerance)):
        nodes = np.unique(geometry.ends[elements])
        is_layer = len(elements) > max(len(nodes), _MIN_LAYER_SHARE * len(geometry.ends))
        is_whole = len(elements) == len(geometry.ends)
        is_floor = bool(elevations) and needs_plan[elements].any()
        if (is_layer or is_whole or is_floor) and geometry.covers_an_area(elements):
            views.append(View("plan", "Plan at", _level_name(geometry, nodes), elements, _PLAN @ geometry.turn))
    return views


def _level_name(geometry: _Geometry, nodes: Index) -> str:
    """Such as "z = 4.2 m (floor 1)", with the id of any diaphragm there."""
    structure = geometry.structure
    axis = structure.up.axis
    name = f"{'xyz'[axis]} = {geometry.coordinate(np.median(structure.coordinates[nodes, axis]))} {geometry.unit}"
    floors = np.unique(structure.floor_of_node[nodes])
    ids = [geometry.diaphragm_ids[floor] for floor in floors[floors >= 0]]
    return f"{name} ({', '.join(ids)})" if ids else name


def _general_views(geometry: _Geometry) -> list[View]:
    """Of the whole structure, from each side from which it is more than a line, or else from one."""
    everything = np.arange(len(geometry.ends))
    sides = [("General plan", "", _PLAN @ geometry.turn)]
    for bearing, axis in zip((0, np.pi / 2), geometry.structure.plan_axes[::-1], strict=True):
        sides.append(("General elevation", f"along {'xyz'[axis]}", geometry.seen_along(bearing)))
    views = [
        View("overall", heading, place, everything, projection)
        for heading, place, projection in sides
        if np.ptp(geometry.structure.coordinates @ projection.T, axis=0).min() > geometry.tolerance
    ]
    return [*views, View("overall", "Axonometric view", "", everything, _AXONOMETRIC @ geometry.turn)]


def _view_of_the_rest(geometry: _Geometry, elements: Index) -> View:
    """In plan if they are one layer, as the diagonals of a grid are."""
    heights = geometry.nodes[geometry.ends[elements], 2]
    is_one_layer = heights.min(axis=1).max() < heights.max(axis=1).min() and not geometry.is_plumb[elements].any()
    if is_one_layer and geometry.covers_an_area(elements):
        return View("overall", "Plan", "of the other elements", elements, _PLAN @ geometry.turn)
    return View("overall", "Axonometric view", "of the other elements", elements, _AXONOMETRIC @ geometry.turn)
