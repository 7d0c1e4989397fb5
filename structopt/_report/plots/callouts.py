"""Labels that stand clear of a crowded structure, each with a leader to its member. Sizes are in pt."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._report.plots.canvas import LABEL_GAP, MARGIN, WIDTH, Canvas, half_size_of_label

# From the structure to where the leaders start.
GAP = 16
# The global axes take this much of the drawing's lower left corner.
CORNER = 55
# A structure is flat if its height is under this share of its width.
FLAT_SHARE = 0.3
# How far along its line a leader ends. It is off the middle, where braces cross.
LEADER_SHARE = 0.4
# A leader within this slope of its own member would be lost on it, so it starts this far to one side.
LEAST_SLOPE = 0.1
LEADER_RISE = 18
# No band of utilization is near it.
LEADER_COLOR = "#a0409a"

_X, _Y = 0, 1


class Callouts:
    """In a column on each side or, if they fit there, in a row above and a row below a flat structure.

    Attributes:
        sides: The width and the height that the canvas must leave free on each side.
    """

    def __init__(self, lines: Array, indices: Index, texts: list[list[str]]) -> None:
        """The texts are for some of the structure's lines (lines, 2, 2), which are on the drawing."""
        self._points = lines.reshape(-1, 2)
        starts, ends = lines[indices].swapaxes(0, 1)
        self._targets = starts + LEADER_SHARE * (ends - starts)
        self._directions = np.abs(ends - starts)
        self._texts = texts
        # Each with the gap to the next.
        self._sizes = np.array([2 * half_size_of_label(text) + LABEL_GAP for text in texts])
        total_width, total_height = self._sizes.sum(axis=0)
        widest, tallest = self._sizes.max(axis=0)
        width, height = np.ptp(self._points, axis=0)
        fits_in_rows = total_width / 2 + widest <= WIDTH - CORNER and GAP + tallest <= MARGIN
        self._along = _X if fits_in_rows and height < FLAT_SHARE * width else _Y
        self.sides = (0.0, 0.0) if self._along == _X else (GAP + widest, CORNER + total_height / 2 + tallest)

    def draw(self, canvas: Canvas) -> int:
        """Returns how many of the first texts had room."""
        along, across = self._along, 1 - self._along
        targets = self._targets / canvas.pt
        lengths = self._sizes[:, along]
        limits = (canvas.axes.get_xlim(), canvas.axes.get_ylim())[along]
        first, last = np.array(limits) / canvas.pt + [CORNER, 0]
        extent = self._points[:, across] / canvas.pt
        edges = extent.min() - GAP, extent.max() + GAP
        groups = _two_groups(targets[:, across] - np.mean(edges), lengths, last - first)

        is_along_leader = self._directions[:, along] < LEAST_SLOPE * self._directions[:, across]
        wanted = targets[:, along] + LEADER_RISE * is_along_leader

        leaders = []
        for side, edge, group in zip((-1, 1), edges, groups, strict=True):
            in_order = group[np.argsort(wanted[group], kind="stable")]
            starts = np.full((len(group), 2), edge)
            starts[:, along] = _spread(wanted[in_order], lengths[in_order], first, last)
            for index, start in zip(in_order, starts, strict=True):
                self._write(canvas, index, start, side)
                leaders.append([start, targets[index]])
        on_drawing = canvas.pt * np.array(leaders)
        canvas.lines(on_drawing, "leaders", colors=LEADER_COLOR, linewidths=0.5, zorder=8)
        canvas.marks(on_drawing[:, 1], "o", size=3.5, face="white", edge=LEADER_COLOR, zorder=8)
        return len(leaders)

    def _write(self, canvas: Canvas, index: int, leader_start: Array, side: int) -> None:
        """`side` is -1 to the left of the structure or below it, and else 1."""
        if self._along == _X:
            offset, align = np.array([0, self._sizes[index, _Y] / 2]), "center"
        else:
            offset, align = np.array([LABEL_GAP, 0]), "left" if side > 0 else "right"
        canvas.write(canvas.pt * (leader_start + side * offset), self._texts[index], align=align)


def _two_groups(places: Array, lengths: Array, room: float) -> tuple[Index, Index]:
    """The labels for each side: by the sign of their places, or else in equal parts. The last go until both fit."""
    count = len(places)
    while True:
        in_order = np.argsort(places[:count], kind="stable")
        middles = np.cumsum(lengths[in_order]) - lengths[in_order] / 2
        for is_first in (places[in_order] < 0, middles < lengths[:count].sum() / 2):
            first, second = in_order[is_first], in_order[~is_first]
            if max(lengths[first].sum(), lengths[second].sum()) <= room:
                return first, second
        count -= 1


def _spread(wanted: Array, lengths: Array, first: float, last: float) -> Array:
    """The middles of labels in a line: near those `wanted`, which are in order, but clear of each other."""
    packed = np.cumsum(lengths) - lengths / 2
    # They are clear if none is moved less from there than the one before it.
    moves = wanted - packed
    pushed_on = np.maximum.accumulate(moves)
    pushed_back = np.minimum.accumulate(moves[::-1])[::-1]
    middles: Array = packed + np.clip((pushed_on + pushed_back) / 2, first, last - lengths.sum())
    return middles
