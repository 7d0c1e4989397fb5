"""The paths and the text of one SVG. It keeps labels clear of each other and of the lines.

Places are in px, to the right and downwards. A sheet of the full width prints across an A4 page.
"""

import math
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, ranges
from structopt._formatting import printable

FULL_WIDTH = 680
# As in drawings.css.
FONT_SIZE = 8.5
TEXT_HEIGHT = 9
_BASELINE = 3  # below the middle of the text
_GAP = 1.5  # at each end of a label
# The widths of letters, in font sizes. The browser is told each label's length, so any font keeps to it.
_NARROW = dict.fromkeys(" .,:;'|!ijlI/[]()tfr-", 0.33) | dict.fromkeys("MWmw@%", 0.86)

Point = tuple[float, float]


class Path(NamedTuple):
    """`style` has its classes. A member's path has its id, and a `title` for the pointer."""

    style: str
    data: str
    member: str | None = None
    title: str = ""


class Text(NamedTuple):
    text: str
    style: str
    transform: str
    length: float


class Spot(NamedTuple):
    """Where the middle of a label may go, and the degrees by which it is turned clockwise."""

    x: float
    y: float
    angle: float = 0


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    widths = (
        _NARROW.get(letter) or (1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.57 + 0.1 * letter.isupper())
        for letter in printable(text)
    )
    return round(FONT_SIZE * sum(widths), 1)


class Sheet:
    def __init__(self, width: float, height: float) -> None:
        self.width = math.ceil(width)
        self.height = math.ceil(height)
        self.paths: list[Path] = []
        self.texts: list[Text] = []
        self._is_taken = np.zeros((self.width + 1, self.height + 1), dtype=bool)

    @property
    def size(self) -> int:
        """About the bytes of its SVG."""
        of_paths = sum(45 + len(path.data) + len(path.title) + 2 * len(path.member or "") for path in self.paths)
        return of_paths + sum(120 + len(text.text) for text in self.texts)

    def draw(self, style: str, data: str) -> None:
        if data:
            self.paths.append(Path(style, data))

    def keep_clear(self, lines: Array) -> None:
        """No label will cross these lines (lines, 2 ends, 2)."""
        chords = lines[:, 1] - lines[:, 0]
        counts = np.abs(chords).max(axis=1, initial=0).astype(np.intp) + 2
        line, step = ranges(np.zeros_like(counts), counts)
        points = lines[line, 0] + (step / (counts[line] - 1))[:, None] * chords[line]
        x, y = np.clip(points, 0, [self.width, self.height]).astype(np.intp).T
        self._is_taken[x, y] = True

    def keep_clear_around(self, points: Array, reach: float) -> None:
        for x, y in points.tolist():
            left, top = max(int(x - reach), 0), max(int(y - reach), 0)
            self._is_taken[left : int(x + reach) + 1, top : int(y + reach) + 1] = True

    def label(self, text: str, style: str, spots: Iterable[Spot]) -> bool:
        """Write it at the first of these spots that is free. Returns whether there was one."""
        width = text_width(text)
        for spot in spots:
            if self._take(spot, width / 2 + _GAP):
                cosine, sine = _cosine_and_sine(spot.angle)
                x = spot.x - cosine * width / 2 - sine * _BASELINE
                y = spot.y - sine * width / 2 + cosine * _BASELINE
                turn = f"rotate({spot.angle:.1f})" if abs(spot.angle) > 0.05 else ""
                self.texts.append(Text(printable(text), style, f"translate({x:.1f} {y:.1f}){turn}", width))
                return True
        return False

    def label_beside(self, point: Point, text: str, style: str, clearance: Point) -> bool:
        """At a corner of a point, or else straight beside it. `clearance` is sideways, and up or down."""
        x, y = point
        right = text_width(text) / 2 + _GAP + clearance[0]
        down = TEXT_HEIGHT / 2 + clearance[1]
        sides = ((1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1))
        return self.label(text, style, (Spot(x + across * right, y + along * down) for across, along in sides))

    def _take(self, spot: Spot, half_width: float) -> bool:
        cosine, sine = _cosine_and_sine(spot.angle)
        reach_x = abs(cosine) * half_width + abs(sine) * TEXT_HEIGHT / 2
        reach_y = abs(sine) * half_width + abs(cosine) * TEXT_HEIGHT / 2
        if not (reach_x <= spot.x <= self.width - reach_x and reach_y <= spot.y <= self.height - reach_y):
            return False
        if self._is_taken[int(spot.x), int(spot.y)]:
            return False
        if abs(cosine * sine) < 1e-3:
            box = self._is_taken[
                int(spot.x - reach_x) : int(spot.x + reach_x) + 1, int(spot.y - reach_y) : int(spot.y + reach_y) + 1
            ]
            if box.any():
                return False
            box[:] = True
            return True
        along, across = _lattice(math.floor(2 * half_width))
        x = (spot.x + cosine * along - sine * across).astype(np.intp)
        y = (spot.y + sine * along + cosine * across).astype(np.intp)
        if self._is_taken[x, y].any():
            return False
        self._is_taken[x, y] = True
        return True


def _cosine_and_sine(degrees: float) -> tuple[float, float]:
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


@cache
def _lattice(width: int) -> tuple[Array, Array]:
    """Points over a label, near enough to fall in every px that it covers at any angle."""
    along, across = (np.linspace(-size / 2, size / 2, math.ceil(size / 0.7) + 1) for size in (width, TEXT_HEIGHT))
    return np.repeat(along, len(across)), np.tile(across, len(along))


def reading_direction(chords: Array) -> Array:
    """Unit vectors along (..., 2), turned so that text reads from the left, or upwards. A point gets the first."""
    length = np.hypot(chords[..., :1], chords[..., 1:])
    unit = np.where(length > 1e-6, chords / np.maximum(length, 1e-6), [1.0, 0.0])
    is_backwards = np.where(np.abs(unit[..., :1]) < 1e-3, unit[..., 1:] > 0, unit[..., :1] < 0)
    return np.where(is_backwards, -unit, unit)


def lines_data(lines: Array, decimals: int = 1) -> str:
    """The path of (lines, 2 ends, 2)."""
    ends = np.round(lines, decimals)
    numbers = np.column_stack([ends[:, 0], np.round(ends[:, 1] - ends[:, 0], decimals)])
    return ("M%g %gl%g %g" * len(lines) % tuple(numbers.ravel().tolist())).replace(" -", "-")


def outline_data(points: Array) -> str:
    """The path through (points, 2)."""
    return "M" + " ".join(f"{number:g}" for number in np.round(points, 1).ravel().tolist())


def symbols_data(points: Array, shape: str) -> str:
    """A path in relative commands, repeated at each point."""
    return "".join(f"M{x:.1f} {y:.1f}{shape}" for x, y in points.tolist())


def circle(radius: float) -> str:
    """As a `shape`."""
    return f"m{-radius:g} 0a{radius:g} {radius:g} 0 1 0 {2 * radius:g} 0a{radius:g} {radius:g} 0 1 0 {-2 * radius:g} 0"
