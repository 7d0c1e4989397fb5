"""A drawing of a structure at true proportions, with labels that keep clear of each other.

Places on the drawing are (x, y) in the model's unit of length, as `Canvas.project` gives them. The sizes of symbols,
lines and text are in typographic points (pt).
"""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.collections import LineCollection

from structopt._arrays import Array
from structopt._fem.structure import Structure
from structopt._fem.up import Up
from structopt._formatting import printable
from structopt._report.plots.blank_figures import blank_figure

# The text of a label: one line, or several.
Label: TypeAlias = str | list[str]

# Where a space model is seen from.
AZIMUTH = np.radians(-58)
ELEVATION = np.radians(21)
# The rows are the directions in space of the drawing's right and up. The projection is parallel, and z stays upright.
_SPACE_VIEW = np.array(
    [
        [-np.sin(AZIMUTH), np.cos(AZIMUTH), 0],
        [-np.sin(ELEVATION) * np.cos(AZIMUTH), -np.sin(ELEVATION) * np.sin(AZIMUTH), np.cos(ELEVATION)],
    ]
)
_PLANE_VIEW = np.eye(3)[:2]

# The layout, in pt. The drawing lies between a header and a footer, and has a margin for loads and labels.
PT_PER_INCH = 72
WIDTH = 560
MAX_DRAWING_HEIGHT = 470
MARGIN = 62
HEADER_HEIGHT = 40
FOOTER_HEIGHT = 26
FONT_SIZE = 8
LINE_HEIGHT = 1.2 * FONT_SIZE
LABEL_GAP = 3.2  # from a point to the label beside it
ENOUGH_CLEARANCE = 16  # from a line's label to the other lines

# Matplotlib makes an object of each line. More than this many of one style are joined in bundles, which is quicker.
MANY_LINES = 2000
LINES_PER_BUNDLE = 50

MAX_LABEL_LENGTH = 24
# Added to a length to divide by, since a line that points at the viewer has none on the drawing.
TINY = 1e-300

# Where a label may go, in order of preference: on which side of a point, and how far along a line.
_SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)], dtype=float)
_SHARES_ALONG_LINE = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8])
# Chinese, Japanese and Korean letters start here, and are wider.
_FIRST_WIDE_LETTER = "\u2e80"


def upright_turn(up: Up) -> Array:
    """(3, 3): the rotation that brings up to z, and the first plan axis to x."""
    first = np.eye(3)[up.first_plan_axis]
    return np.array([first, np.cross(up.vector, first), up.vector])


class Canvas:
    """A figure with a title, and a small set of global axes in its corner.

    Attributes:
        figure: The whole picture.
        axes: The drawing. Its data are the model's own x and y in a plane, and their projection in space.
        pt: One typographic point, in the model's unit of length.
        height: Of the whole picture, in pt.
    """

    def __init__(
        self, in_view: Array, structure: Structure, title: str, subtitle: str = "", sides: tuple[float, float] = (0, 0)
    ) -> None:
        """`in_view` has the points (..., 3) to show. `sides` is the width and height left free on each side, in pt."""
        self._view = _SPACE_VIEW @ upright_turn(structure.up) if structure.is_space else _PLANE_VIEW
        points = self.project(in_view).reshape(-1, 2)
        low = points.min(axis=0)
        high = points.max(axis=0)
        extent = high - low
        room = [WIDTH - 2 * MARGIN, MAX_DRAWING_HEIGHT - 2 * MARGIN]
        self.pt = float(max(extent / room)) or 1.0

        structure_width, structure_height = extent / self.pt
        side_width, side_height = sides
        width = max(WIDTH, structure_width + 2 * side_width)
        drawing_height = max(structure_height + 2 * MARGIN, min(side_height, MAX_DRAWING_HEIGHT))
        self.height = drawing_height + HEADER_HEIGHT + FOOTER_HEIGHT
        box = (0, FOOTER_HEIGHT / self.height, 1, drawing_height / self.height)
        self.figure, self.axes = blank_figure((width / PT_PER_INCH, self.height / PT_PER_INCH), box)

        self._size_in_pt = np.array([width, drawing_height])
        size = self._size_in_pt * self.pt
        self._lower_left = (low + high) / 2 - size / 2
        left, bottom = self._lower_left
        right, top = self._lower_left + size
        self.axes.set(xlim=(left, right), ylim=(bottom, top))
        # (boxes, 4): what labels must avoid, as left, bottom, right and top, in pt from the lower left corner.
        self._occupied = np.zeros((0, 4))

        self._heading(title, below_top=15, size=11, max_length=78)
        self.subtitle(subtitle)
        self._draw_global_axes("xyz"[: structure.axis_count])

    def project(self, points: Array) -> Array:
        """From points or vectors (..., 3) of the model to those (..., 2) of the drawing."""
        projected: Array = points @ self._view.T
        return projected

    def lines(self, polylines: Array, name: str, **style: Any) -> None:
        """Draw polylines (lines, points, 2). The name becomes their `gid`, by which a program can find them."""
        if len(polylines) > MANY_LINES and all(map(np.isscalar, style.values())):
            polylines = _in_bundles(polylines)
        collection = LineCollection(polylines, gid=name, capstyle="round", **style)  # type: ignore[arg-type]
        self.axes.add_collection(collection, autolim=False)

    def marks(self, points: Array, marker: Any, size: float, face: str, edge: str = "black", zorder: int = 5) -> None:
        """Draw a matplotlib marker at each of the points (points, 2). `face` and `edge` are its colours."""
        x, y = points.T
        self.axes.plot(
            x,
            y,
            linestyle="",
            marker=marker,
            markersize=size,
            markerfacecolor=face,
            markeredgecolor=edge,
            markeredgewidth=0.8,
            zorder=zorder,
            scalex=False,
            scaley=False,
        )

    def arrows(self, tails: Array, tips: Array, color: str, head: float = 6, width: float = 1.1) -> None:
        """Draw arrows from tails to tips, both (arrows, 2). `head` is the length of a head, in pt."""
        shaft = tips - tails
        length = np.hypot(*shaft.T)[:, None]
        direction = shaft / np.maximum(length, TINY)
        along_head = direction * np.minimum(head * self.pt, length)
        across_head = along_head[:, ::-1] * [0.35, -0.35]
        one_barb = tips - along_head + across_head
        other_barb = tips - along_head - across_head
        polylines = np.stack([tails, tips, one_barb, tips, other_barb], axis=1)
        self.lines(polylines, "arrows", colors=color, linewidths=width, zorder=6)

    def reserve(self, points: Array, half_size: tuple[float, float], below: float = 0) -> None:
        """Keep labels off a box at each of the points (points, 2). Its centre is `below` its point, in pt."""
        centers = self._in_pt(points) - [0, below]
        boxes = np.hstack([centers - half_size, centers + half_size])
        self._occupied = np.vstack([self._occupied, boxes])

    def label(self, point: Array, text: str, color: str = "black", towards: Array | None = None) -> bool:
        """Write beside a point, as near as may be to the direction `towards`. Returns whether there was room."""
        sides = _SIDES
        if towards is not None:
            alignment = (sides @ towards) / np.hypot(*sides.T)
            best_first = np.argsort(-alignment, kind="stable")
            sides = sides[best_first[:5]]  # the other three point back the opposite way
        return self._write_where_free(point, text, color, sides)

    def label_on(self, point: Array, text: Label) -> bool:
        """Write centred on a point. Returns whether there was room."""
        return self._write_where_free(point, text, "black", sides=np.zeros((1, 2)))

    def label_line(self, lines: Array, index: int, text: Label) -> bool:
        """Write on one of the straight lines (lines, 2, 2), away from the others. Returns whether there was room."""
        start, end = lines[index]
        places = start + _SHARES_ALONG_LINE[:, None] * (end - start)
        distances = _distances_to_lines(places, np.delete(lines, index, axis=0))
        clearance = distances.min(axis=1, initial=ENOUGH_CLEARANCE * self.pt)
        clearest_first = places[np.argsort(-clearance, kind="stable")]
        return any(self.label_on(place, text) for place in clearest_first)

    def label_all_lines_or_none(self, lines: Array, text_by_index: dict[int, list[str]]) -> bool:
        """`label_line` for each, unless there is no room for one of them. Returns whether there was for all."""
        occupied = self._occupied
        text_count = len(self.axes.texts)
        if all(self.label_line(lines, index, text) for index, text in text_by_index.items()):
            return True
        self._occupied = occupied
        for written in list(self.axes.texts)[text_count:]:
            written.remove()
        return False

    def write(self, point: Array, text: Label, color: str = "black", align: str = "center") -> None:
        """Write at a point, whatever is there. `align` is which part of the text is at it: also "left" or "right"."""
        x, y = point
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.95, "pad": 0.6}
        lines = "\n".join(_lines_of(text))
        self.axes.text(
            x, y, lines, color=color, size=FONT_SIZE, ha=align, va="center", parse_math=False, bbox=backing, zorder=9
        )

    def subtitle(self, text: str) -> None:
        if text:
            self._heading(text, below_top=30, size=8.5, max_length=112)

    def footnote(self, text: str) -> None:
        """The footer holds two lines. Any more rise into the drawing's margin."""
        extra_lines = max(text.count("\n") - 1, 0)
        y = (FOOTER_HEIGHT + extra_lines * LINE_HEIGHT) / 2 / self.height
        self.figure.text(0.5, y, text, ha="center", va="center", size=FONT_SIZE, color="0.3", parse_math=False)

    def _heading(self, text: str, below_top: float, size: float, max_length: int) -> None:
        one_line = " ".join(printable(text).split())
        heading = shortened(one_line, max_length)
        y = 1 - below_top / self.height
        self.figure.text(0.5, y, heading, ha="center", va="center", size=size, parse_math=False)

    def _draw_global_axes(self, names: str) -> None:
        shafts = 20 * self.project(np.eye(3)[: len(names)])
        # An axis may point to the left, or down.
        leftmost, lowest = shafts.min(axis=0)
        origin = self._lower_left + self.pt * np.array([14 - leftmost, max(12, 5 - lowest)])
        tips = origin + self.pt * shafts
        self.arrows(np.tile(origin, (len(tips), 1)), tips, "0.5", head=4, width=0.7)
        for name, tip in zip(names, tips, strict=True):
            self.label(tip, name, "0.4", towards=tip - origin)

    def _in_pt(self, points: Array) -> Array:
        """Places on the drawing, in pt from its lower left corner."""
        measured: Array = (points - self._lower_left) / self.pt
        return measured

    def _write_where_free(self, point: Array, text: Label, color: str, sides: Array) -> bool:
        """Write on the first of the sides (sides, 2) of a point where there is room. Returns whether one had any."""
        half_size = half_size_of_label(text)
        for center in self._in_pt(point) + sides * (half_size + LABEL_GAP):
            low = center - half_size
            high = center + half_size
            if self._is_free(low, high):
                self._occupied = np.vstack([self._occupied, [*low, *high]])
                self.write(self._lower_left + center * self.pt, text, color)
                return True
        return False

    def _is_free(self, low: Array, high: Array) -> bool:
        """Whether the box with these two corners, in pt, is inside the drawing and overlaps nothing."""
        is_inside = (low >= 0).all() and (high <= self._size_in_pt).all()
        overlaps_by_axis = (low < self._occupied[:, 2:]) & (high > self._occupied[:, :2])
        return bool(is_inside and not overlaps_by_axis.all(axis=1).any())


def _in_bundles(polylines: Array) -> Array:
    """Fewer and longer polylines (lines, points, 2) that look the same. A point of NaN lifts the pen."""
    count, point_count, _ = polylines.shape
    padded = np.pad(polylines, ((0, -count % LINES_PER_BUNDLE), (0, 1), (0, 0)), constant_values=np.nan)
    return padded.reshape(-1, LINES_PER_BUNDLE * (point_count + 1), 2)


def shortened(text: str, max_length: int) -> str:
    return text if len(text) <= max_length else text[: max_length - 1] + "…"


def _lines_of(text: Label) -> list[str]:
    """As they are written."""
    lines = [text] if isinstance(text, str) else text
    return [shortened(printable(line), MAX_LABEL_LENGTH) for line in lines]


def half_size_of_label(text: Label) -> Array:
    """Half of its width and of its height, in pt. It is an estimate, since measuring text is slow."""
    lines = _lines_of(text)
    letter_widths = max(sum(map(_width_of_letter, line)) for line in lines)
    half_width = 0.31 * FONT_SIZE * letter_widths + 1.5
    half_height = 0.62 * FONT_SIZE * len(lines)
    return np.array([half_width, half_height])


def _width_of_letter(letter: str) -> float:
    """Beside that of a digit."""
    if letter >= _FIRST_WIDE_LETTER:
        return 1.7
    return 1.6 if letter in "MWmw" else 1.15 if letter.isupper() else 1


def _distances_to_lines(points: Array, lines: Array) -> Array:
    """(points, lines): from each point (points, 2) to the nearest place on each straight line (lines, 2, 2)."""
    starts = lines[:, 0]
    along = lines[:, 1] - starts
    offset = points[:, None] - starts
    share = (offset * along).sum(axis=2) / ((along**2).sum(axis=1) + TINY)
    to_nearest = np.clip(share, 0, 1)[..., None] * along
    distances: Array = np.linalg.norm(offset - to_nearest, axis=2)
    return distances
