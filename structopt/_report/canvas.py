"""A drawing of a structure at true proportions, with labels that keep clear of each other."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from structopt._arrays import Array
from structopt._report.style import DPI
from structopt._wording import printable

AZIMUTH, ELEVATION = np.radians(-58), np.radians(21)
# Rows: the directions in space of the page's right and up. It is a parallel projection, so z stays upright.
_SPACE_VIEW = np.array(
    [
        [-np.sin(AZIMUTH), np.cos(AZIMUTH), 0],
        [-np.sin(ELEVATION) * np.cos(AZIMUTH), -np.sin(ELEVATION) * np.sin(AZIMUTH), np.cos(ELEVATION)],
    ]
)
# All in points.
_WIDTH, _TALLEST, _MARGIN, _TITLE, _FOOT = 560, 470, 62, 40, 26
_FONT = 8
_AROUND = [(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)]


class Canvas:
    """The axes' data are the model's own x and y in a plane, and their projection in space."""

    def __init__(self, extent: Array, space: bool, title: str, subtitle: str = "") -> None:
        """`extent` holds points (..., 3) that must be in view."""
        self._view = _SPACE_VIEW if space else np.eye(3)[:2]
        flat = self.project(extent).reshape(-1, 2)
        low, high = flat.min(axis=0), flat.max(axis=0)
        # Model units for each point of the page.
        self.unit = float(max((high - low) / [_WIDTH - 2 * _MARGIN, _TALLEST - 2 * _MARGIN])) or 1.0
        height = (high - low)[1] / self.unit + 2 * _MARGIN
        self.height = total = height + _TITLE + _FOOT
        self.figure = Figure(figsize=(_WIDTH / 72, total / 72), dpi=DPI)
        self.axes = self.figure.add_axes((0, _FOOT / total, 1, height / total))
        half = np.array([_WIDTH, height]) * self.unit / 2
        self._corner = (low + high) / 2 - half
        self._size = np.array([_WIDTH, height])
        self.axes.set(
            xlim=(self._corner[0], self._corner[0] + 2 * half[0]), ylim=(self._corner[1], self._corner[1] + 2 * half[1])
        )
        self.axes.set_axis_off()
        self._taken = np.zeros((0, 4))
        for text, drop, size, most in ((title, 15, 11, 78), (subtitle, 30, 8.5, 112)):
            line = textwrap.shorten(printable(text), 10**6)
            line = line if len(line) <= most else line[: most - 1] + "…"
            self.figure.text(0.5, 1 - drop / total, line, ha="center", va="center", size=size, parse_math=False)
        self._show_axes(space)

    def project(self, points: Array) -> Array:
        projected: Array = points @ self._view.T
        return projected

    def _show_axes(self, space: bool) -> None:
        origin = self._corner + self.unit * np.array([14, 12])
        tips = origin + 20 * self.unit * self.project(np.eye(3)[: 2 + space])
        self.arrows(np.tile(origin, (len(tips), 1)), tips, "0.5", head=4, width=0.7)
        for name, tip in zip("xyz", tips, strict=False):
            self.label(tip, name, "0.4", towards=tip - origin)

    def lines(self, curves: Array, name: str, **style: Any) -> LineCollection:
        """Curves (curves, points, 2) on the page. The name lets a program find them again."""
        collection = LineCollection(curves, gid=name, capstyle="round", **style)  # type: ignore[arg-type]
        self.axes.add_collection(collection, autolim=False)
        return collection

    def marks(self, points: Array, marker: Any, size: float, face: str, edge: str = "black", zorder: int = 5) -> None:
        style: dict[str, Any] = {"markerfacecolor": face, "markeredgecolor": edge, "markeredgewidth": 0.8}
        self.axes.plot(
            *points.T, linestyle="", marker=marker, markersize=size, zorder=zorder, scalex=False, scaley=False, **style
        )

    def arrows(self, tails: Array, tips: Array, color: str, head: float = 6, width: float = 1.1) -> None:
        along = tips - tails
        length = np.hypot(*along.T)[:, None]
        back = along / np.maximum(length, 1e-300) * np.minimum(head * self.unit, length)
        side = back[:, ::-1] * [0.35, -0.35]
        paths = np.stack([tails, tips, tips - back + side, tips, tips - back - side], axis=1)
        self.lines(paths, "arrows", colors=color, linewidths=width, zorder=6)

    def reserve(self, points: Array, half: tuple[float, float], drop: float = 0) -> None:
        """Keep labels off a box around each of these points."""
        centres = (points - self._corner) / self.unit - [0, drop]
        self._taken = np.vstack([self._taken, np.hstack([centres - half, centres + half])])

    def label(
        self, point: Array, text: str, color: str = "black", towards: Array | None = None, centred: bool = False
    ) -> bool:
        """Write beside a point, or on it, if there is room."""
        text = printable(text)
        text = text if len(text) <= 24 else text[:23] + "…"
        half = np.array([0.31 * _FONT * sum(1 if letter < "\u2e80" else 1.7 for letter in text) + 1.5, 0.62 * _FONT])
        sides = np.array([(0, 0)] if centred else _AROUND, dtype=float)
        if towards is not None:
            sides = sides[np.argsort(-(sides @ towards) / np.hypot(*sides.T), kind="stable")[:5]]
        for centre in (point - self._corner) / self.unit + sides * (half + 3.2):
            box = np.concatenate([centre - half, centre + half])
            overlaps = ((box[:2] < self._taken[:, 2:]) & (box[2:] > self._taken[:, :2])).all(axis=1).any()
            if not overlaps and (box[:2] >= 0).all() and (box[2:] <= self._size).all():
                self._taken = np.vstack([self._taken, box])
                backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.95, "pad": 0.6}
                x, y = self._corner + centre * self.unit
                self.axes.text(
                    x,
                    y,
                    text,
                    color=color,
                    size=_FONT,
                    ha="center",
                    va="center",
                    parse_math=False,
                    bbox=backing,
                    zorder=9,
                )
                return True
        return False

    def label_line(self, ends: Array, index: int, text: str) -> bool:
        """Write on one of these straight lines (lines, 2, 2), away from the others so that it is clear which."""
        start, end = ends[index]
        places = start + np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8])[:, None] * (end - start)
        others = np.delete(ends, index, axis=0)
        along, offset = others[:, 1] - others[:, 0], places[:, None] - others[:, 0]
        share = np.clip((offset * along).sum(axis=2) / ((along**2).sum(axis=1) + 1e-300), 0, 1)
        clearance = np.linalg.norm(offset - share[..., None] * along, axis=2).min(axis=1, initial=16 * self.unit)
        return any(self.label(place, text, centred=True) for place in places[np.argsort(-clearance, kind="stable")])

    def footnote(self, text: str) -> None:
        self.figure.text(
            0.5, 13 / self.height, text, ha="center", va="center", size=_FONT, color="0.3", parse_math=False
        )
