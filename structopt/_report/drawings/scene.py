"""A view laid out on a sheet, with what all its drawings have: grid lines, supports and hinges."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._formatting import format_number
from structopt._report.drawings.sheet import (
    FULL_WIDTH,
    TEXT_HEIGHT,
    Sheet,
    Spot,
    circle,
    lines_data,
    outline_data,
    reading_direction,
    symbols_data,
    text_width,
)
from structopt._report.symbols import kinds_of_support, side_of_haunch, supported_nodes, turn_of_support
from structopt._report.views import View, clusters, groups, tolerance_of

# In px, from the least up. With their captions, a page has room for six, three, two and one of these.
_BOXES = ((FULL_WIDTH // 2, 275), (FULL_WIDTH, 275), (FULL_WIDTH, 432), (FULL_WIDTH, 760))
# A greater box must enlarge the drawing by this much.
_MIN_GAIN = 1.15
_AMPLE = 1.5
_MIN_WIDTH = 226
_MAX_HEIGHT_WITH_KEY = 850
_KEY_LINE_HEIGHT = 12
# A key is in a greater font than a label, and its lines are not full.
_KEY_SPREAD = 2
FEW_ELEMENTS = 40
MAX_LABELLED_ELEMENTS = 700
CALLED_OUT = 12
_LEFT_MARGIN = 34
_BOTTOM_MARGIN = 28
# A drawing whose elements are shorter than this has no room for their hinges and haunches.
_MIN_DETAILED_LENGTH = 16
_HINGE_INSET = 7
_HAUNCH_DEPTH = 7
# From a line to the middle of a label beside it.
LABEL_OFFSET = TEXT_HEIGHT / 2 + 2.6
_SHARES_ALONG = (0.5, 0.3, 0.7, 0.22, 0.78, 0.4, 0.6)
_MAX_GRID_LINES = 16

# Each hangs below its node.
_SUPPORT_SHAPES = {
    "fixed": [(-7, 0), (7, 0), (7, 6), (-7, 6), (-7, 0)],
    "pinned": [(0, 0), (5.5, 9), (-5.5, 9), (0, 0)],
    "partly fixed": [(0, 0), (5.5, 9), (-5.5, 9), (0, 0)],
    "sprung": [(0, 0), (0, 2), (4, 3.5), (-4, 6), (4, 8.5), (0, 10), (0, 12)],
}


class Drawing(NamedTuple):
    """`key` has the marks on it, each with its meaning. `bands` are those of its legend."""

    title: str
    sheet: Sheet
    notes: list[str]
    key: list[tuple[str, str]]
    bands: list[int]
    style: str

    @property
    def has_room_for_key(self) -> bool:
        """Whether it can be printed on the same page."""
        length = sum(text_width(f"{mark} {meaning}") for mark, meaning in self.key)
        lines = max(_KEY_SPREAD * length / self.sheet.width, len(self.key) * (self.sheet.width < FULL_WIDTH // 2))
        return self.sheet.height + _KEY_LINE_HEIGHT * lines <= _MAX_HEIGHT_WITH_KEY


class Scene:
    """A view at the least of the usual sizes at which most runs of elements are `wanted_length` px long.

    Attributes:
        sheet: With `padding` px around the structure.
        lines: (elements, 2 ends, 2) of every element of the structure, on the sheet.
        usual_length: Of an element of the view, in px.
        usual_run: That of the shorter runs.
        is_crowded: Whether it has too many elements to label. A few are called out, over the lines.
        is_from_above: Whether it is some kind of plan.
    """

    def __init__(
        self, curves: Curves, view: View, runs: tuple[Index, Index], wanted_length: float, padding: float
    ) -> None:
        """`runs` has the elements that get labels, and for every element a number that those of a run share."""
        self.curves = curves
        self.view = view
        structure = curves.structure
        rise = abs(float(view.projection[1] @ structure.up.vector))
        self.is_from_above = rise < 1e-9
        self.is_axonometric = 1e-9 < rise < 1 - 1e-9
        self.nodes: Index = np.unique(structure.ends[view.elements])
        ends = view.project(structure.end_points[view.elements])
        points = np.vstack([ends.reshape(-1, 2), view.project(structure.coordinates[self.nodes])])
        low, high = points.min(axis=0), points.max(axis=0)
        self._tolerance = tolerance_of(curves)
        extent = np.maximum(high - low, self._tolerance)
        lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
        labelled, run = runs
        usual_run = _quantile(np.bincount(run[labelled], lengths[np.searchsorted(view.elements, labelled)]), 0.3)

        margins = np.array([_LEFT_MARGIN, _BOTTOM_MARGIN]) + 2 * padding
        self._scale = _scale_of(extent, margins, usual_run, wanted_length, len(structure.ends) <= FEW_ELEMENTS)
        width, height = margins + self._scale * extent
        self.sheet = Sheet(max(width - 1e-6, _MIN_WIDTH), height)
        self._corner = np.array([_LEFT_MARGIN + padding + (self.sheet.width - width) / 2, padding])
        self._origin = np.array([low[0], high[1]])
        self._far_corner = self._corner + self._scale * extent
        self._padding = padding
        self.usual_length = self._scale * _quantile(lengths, 0.5)
        self.usual_run = self._scale * usual_run
        self.lines = self.place(structure.end_points)
        self.is_crowded = len(view.elements) > MAX_LABELLED_ELEMENTS
        if not self.is_crowded:
            self.sheet.keep_clear(self.lines[view.elements])
        self._draw_grid()

    @property
    def thickness(self) -> str:
        """The class that thins the lines of a crowded drawing."""
        return "" if self.usual_length > 28 else "crowded" if self.usual_length > 12 else "dense"

    def place(self, points: Array) -> Array:
        """From (..., 3) in global axes."""
        on_sheet: Array = self._corner + (self.view.project(points) - self._origin) * [self._scale, -self._scale]
        return on_sheet

    def span_of(self, elements: Index) -> Array:
        """(2 ends, 2): from one end of elements in line to the other, in the direction of reading."""
        points = self.lines[elements].reshape(-1, 2)
        along = points @ reading_direction(points[1] - points[0])
        span: Array = points[[along.argmin(), along.argmax()]]
        return span

    def label_along(self, span: Array, text: str, style: str, sides: tuple[int, ...] = (1, -1)) -> bool:
        """Beside a line from `span_of`, and within its length. Side 1 is above it."""
        return self.sheet.label(text, style, _spots_along(span, text_width(text), sides))

    def call_out(self, span: Array, text: str, style: str) -> None:
        """Beside a ring on the middle of a line."""
        middle = span.mean(axis=0)
        if self.sheet.label_beside(middle, text, f"{style} called-out".lstrip(), (3, 2)):
            self.sheet.draw("ring", symbols_data(middle[None], circle(3)))
            self.sheet.keep_clear_around(middle[None], 2)

    def _draw_grid(self) -> None:
        """Lines through the columns and the levels, with their coordinates. An axonometric view has its axes."""
        if self.is_axonometric:
            self._draw_axes()
            return
        unit = self.curves.context.scales.label("length")
        left, top = self._corner - self._padding
        right, bottom = self._far_corner + self._padding
        decimals = 1 - math.floor(math.log10(self._tolerance))
        lines = []
        for axis, direction in enumerate(self.view.projection):
            values = self._grid_values(axis)
            places = self.place(values[:, None] * direction)[:, axis].tolist()
            name = "xyz"[np.abs(direction).argmax()]
            values = values * np.sign(direction[np.abs(direction).argmax()])
            if np.abs(direction).max() < 1 - 1e-6:
                name = "distance"
                values = np.abs(values - values[0])
            heading = Spot((left + right) / 2, bottom + 22) if axis == 0 else Spot(left - 28, (top + bottom) / 2, -90)
            self.sheet.label(f"{name} [{unit}]", "grid", [heading])
            # The outermost go first, since they give the overall size.
            for index in dict.fromkeys([0, len(values) - 1, *range(len(values))]):
                text = format_number(round(float(values[index]), decimals) + 0, 10)
                at = places[index]
                spots = [Spot(at, bottom + 11)] if axis == 0 else _level_spots(left, at, text_width(text))
                if self.sheet.label(text, "grid", spots):
                    lines.append([(at, top), (at, bottom + 5)] if axis == 0 else [(left, at), (right, at)])
        self.sheet.draw("grid", lines_data(np.array(lines).reshape(-1, 2, 2)))

    def _grid_values(self, axis: int) -> Array:
        """Along one axis of the view: at every node if there is room, or else at its edges, levels or columns."""
        structure = self.curves.structure
        along = self.view.project(structure.coordinates)[:, axis]
        ends = structure.ends[self.view.elements]
        chosen = structure.ends[self.columns()].ravel()
        if axis == 1 and not self.is_from_above:
            is_level = np.ptp(along[ends], axis=1) <= self._tolerance
            chosen = ends[is_level].ravel() if is_level.any() else chosen
        chosen = np.intersect1d(np.append(chosen, supported_nodes(self.curves)), self.nodes).astype(np.intp)
        for nodes in (self.nodes, chosen):
            values = np.append(along[nodes], [along[self.nodes].min(), along[self.nodes].max()])
            distinct = np.array([one.mean() for one in groups(values, clusters(values, self._tolerance))])
            is_spaced = np.diff(distinct).min(initial=np.inf) * self._scale > 2 * TEXT_HEIGHT
            if len(distinct) <= _MAX_GRID_LINES and is_spaced:
                return distinct
        # Every level is named, but of a ring of supports a few are enough.
        step = 1 if axis == 1 and not self.is_from_above else math.ceil(len(distinct) / _MAX_GRID_LINES)
        return np.union1d(distinct[::step], distinct[-1:])

    def columns(self) -> Index:
        """The plumb elements that meet a node of the view."""
        structure = self.curves.structure
        chords = np.diff(structure.coordinates[structure.ends], axis=1)[:, 0]
        is_plumb = np.abs(chords[:, structure.plan_axes]).max(axis=1) <= self._tolerance
        return np.flatnonzero(is_plumb & np.isin(structure.ends, self.nodes).any(axis=1))

    def _draw_axes(self) -> None:
        origin = np.array([24, self.sheet.height - 22])
        directions = self.view.projection.T * [1, -1]
        self.sheet.draw("axes", lines_data(np.array([[origin, origin + 13 * one] for one in directions])))
        for name, direction in zip("xyz", directions, strict=True):
            self.sheet.label(name, "grid", [Spot(*(origin + 13 * direction + 5 * direction / np.hypot(*direction)))])

    def draw_supports(self) -> None:
        """In a plan, as a square around the node."""
        curves = self.curves
        in_view = set(self.nodes.tolist())
        size = 1 if self.usual_length > _MIN_DETAILED_LENGTH else 0.5
        outlines = defaultdict(list)
        for node, support in zip(supported_nodes(curves), curves.model.supports, strict=True):
            if node not in in_view:
                continue
            point = self.place(curves.structure.coordinates[node])
            turn = math.radians(turn_of_support(support, self.view.project, curves.structure.up))
            rotation = np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]])
            for kind in kinds_of_support(support, curves.structure.is_space):
                shape = np.array(_SUPPORT_SHAPES[kind]) @ rotation
                if self.is_from_above:
                    shape = 4.5 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
                outline = point + size * shape
                outlines[f"support {kind.split()[0]}{' lifts' * bool(support.lifts)}"].append(outline_data(outline))
                self.sheet.keep_clear(np.stack([outline[:-1], outline[1:]], axis=1))
        for style, data in outlines.items():
            self.sheet.draw(style, "".join(dict.fromkeys(data)))

    def draw_arms(self) -> None:
        structure = self.curves.structure
        if structure.arms is not None:
            elements = self.view.elements
            arms = np.stack([self.place(structure.coordinates[structure.ends[elements]]), self.lines[elements]], axis=2)
            self.sheet.draw("arm", lines_data(arms[structure.arms[elements].any(axis=2)]))

    def draw_haunches(self) -> None:
        """At no scale, and only where they are seen from the side."""
        if self.curves.structure.tapers is None or self.is_from_above or self.usual_length < _MIN_DETAILED_LENGTH:
            return
        for element in self.view.elements.tolist():
            haunches = self.curves.model.elements[element].haunches
            if haunches is None:
                continue
            depth = self.view.project(self.curves.elements.axes[element, 1]) * [1, -1]
            depth *= _HAUNCH_DEPTH * side_of_haunch(self.curves, element)
            start, end = self.lines[element]
            for share, near, far in ((haunches.start, start, end), (haunches.end, end, start)):
                if share:
                    wedge = np.array([near, near + share * (far - near), near + depth, near])
                    self.sheet.draw("haunch", outline_data(wedge))
                    self.sheet.keep_clear(wedge[None, 1:3])

    def draw_hinges(self, elements: Index) -> None:
        """A little in from the node, to show which element has it."""
        if self.usual_length < _MIN_DETAILED_LENGTH:
            return
        structure = self.curves.structure
        lines = self.lines[elements]
        inwards = lines[:, ::-1] - lines
        length = np.hypot(inwards[..., :1], inwards[..., 1:])
        places = lines + inwards * _HINGE_INSET / np.maximum(length, 3 * _HINGE_INSET)
        is_drawn = structure.is_frame[elements, None] & (length[..., 0] > 1)
        is_pinned = structure.is_pinned[elements] & is_drawn
        gives_way = structure.is_released(*range(6))[elements] & is_drawn & ~is_pinned
        self.sheet.draw("hinge", symbols_data(places[is_pinned], circle(2.1)))
        self.sheet.draw("hinge", symbols_data(places[gives_way], "m-2.6 0l2.6-2.6 2.6 2.6-2.6 2.6z"))
        self.sheet.keep_clear_around(places[is_pinned | gives_way], 1.5)


def _scale_of(extent: Array, margins: Array, run: float, wanted_length: float, is_small: bool) -> float:
    """In px for a unit of length. The half width must be ample, and a small structure needs no saving of paper."""
    half, scale, *greater = (float(((box - margins) / extent).min()) for box in _BOXES)
    if half * run >= _AMPLE * wanted_length and not is_small:
        return half
    for other in greater:
        if scale * run < wanted_length and other > _MIN_GAIN * scale:
            scale = other
    return scale


def _quantile(lengths: Array, share: float) -> float:
    """Of those that are not seen end on."""
    seen = lengths[lengths > 1e-6 * lengths.max()]
    return float(np.quantile(seen, share)) if len(seen) else 0.0


def _level_spots(left: float, at: float, width: float) -> list[Spot]:
    """A long coordinate reaches in over its line."""
    return [Spot(left - 2 - width / 2, at), Spot(left - 20 + width / 2, at)]


def _spots_along(span: Array, width: float, sides: tuple[int, ...]) -> Iterator[Spot]:
    (x, y), (end_x, end_y) = span.tolist()
    run, fall = end_x - x, end_y - y
    length = math.hypot(run, fall)
    if length < width + 2:
        return
    angle = math.degrees(math.atan2(fall, run))
    for side in sides:
        offset = side * LABEL_OFFSET / length
        for share in _SHARES_ALONG:
            if abs(share - 0.5) * length <= (length - width) / 2:
                yield Spot(x + share * run + offset * fall, y + share * fall - offset * run, angle)
