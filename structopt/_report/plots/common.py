"""What the drawings of a structure share: its size, the width of its lines, and its supports."""

from collections import defaultdict

import numpy as np
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from structopt._arrays import Array, Mask
from structopt._design.curves import Curves
from structopt._formatting import format_number
from structopt._model.supports import fixed_directions, sprung_directions
from structopt._report.plots.canvas import Canvas
from structopt._report.style import ORANGE
from structopt._report.symbols import kinds_of_support, supported_nodes, turn_of_support
from structopt._schema.tables import DIRECTIONS, PLANE_DIRECTIONS, Support

# A structure with more elements is too crowded for a label or a diagram on each.
MAX_LABELLED_ELEMENTS = 150
# With more supports, their symbols are small and get no labels.
MAX_LABELLED_SUPPORTS = 24

# The symbols of supports. Each hangs below its node, which is at (0, 0).
_TRIANGLE = Path([(0, 0), (-0.6, -1), (0.6, -1), (0, 0)], closed=True)
_BLOCK = Path([(-0.8, 0), (-0.8, -0.7), (0.8, -0.7), (0.8, 0), (-0.8, 0)], closed=True)
_ZIGZAG = Path([(0, 0), (0, -0.15), (0.35, -0.3), (-0.35, -0.5), (0.35, -0.7), (-0.35, -0.9), (0, -1)])
# Each with the colour of its face.
_SYMBOLS = {
    "fixed": (_BLOCK, "0.45"),
    "pinned": (_TRIANGLE, "0.45"),
    "partly fixed": (_TRIANGLE, "white"),
    "sprung": (_ZIGZAG, "none"),
}


def overall_size(curves: Curves) -> float:
    """The longest side of the box around the elements."""
    return float(np.ptp(curves.points.reshape(-1, 3), axis=0).max())


def line_width(curves: Curves) -> float:
    """The usual width of an element's line, in pt. Beyond 60 elements it thins slowly."""
    widest = 1.7
    element_count = len(curves.area)
    return float(np.clip(widest * (60 / element_count) ** 0.35, 0.2, widest))


def arm_lines(curves: Curves, movement: Array | None = None) -> Array:
    """(arms, 2, 3): each rigid offset, from its node to its element. `movement` is (segments, stations, 3)."""
    structure = curves.structure
    lines = np.stack([structure.coordinates[structure.ends], structure.end_points], axis=2)
    has_arm = (lines[:, :, 0] != lines[:, :, 1]).any(axis=2)
    if movement is not None:
        lines += _movement_of_arms(curves, movement, has_arm)
    arms: Array = lines[has_arm]
    return arms


def _movement_of_arms(curves: Curves, movement: Array, has_arm: Mask) -> Array:
    """(elements, 2 ends, node and end, 3). A node is drawn to move with the ends at it or, with none, its arms."""
    structure = curves.structure
    elements = np.arange(len(structure.ends))
    first_segment = np.searchsorted(curves.element, elements)
    last_segment = np.searchsorted(curves.element, elements, side="right") - 1
    at_ends = np.stack([movement[first_segment, 0], movement[last_segment, -1]], axis=1)
    at_nodes = np.zeros_like(structure.coordinates)
    np.add.at(at_nodes, structure.ends, at_ends / np.bincount(structure.ends.ravel())[structure.ends, None])
    at_nodes[structure.ends[~has_arm]] = at_ends[~has_arm]
    return np.stack([at_nodes[structure.ends], at_ends], axis=2)


def draw_supports(canvas: Canvas, curves: Curves, with_labels: bool = False) -> None:
    """A symbol at each support. The labels describe those that are not simply fixed or pinned."""
    structure = curves.structure
    supports = curves.model.supports
    is_space = structure.is_space
    points = canvas.project(structure.coordinates[supported_nodes(curves)])
    has_few_supports = len(supports) <= MAX_LABELLED_SUPPORTS
    size = 20 if has_few_supports else 9

    alike = defaultdict(list)
    for index, support in enumerate(supports):
        for kind in kinds_of_support(support, is_space):
            alike[kind, turn_of_support(support, canvas.project, structure.up), support.lifts].append(index)
    for (kind, turn, lifts), indices in alike.items():
        symbol, face = _SYMBOLS[kind]
        turned = MarkerStyle(symbol, transform=Affine2D().rotate_deg(turn))
        canvas.marks(points[indices], turned, size, face, edge=ORANGE if lifts else "0.25", zorder=4)
    canvas.reserve(points, half_size=(0.45 * size, 0.25 * size), below=0.28 * size)

    if with_labels and has_few_supports:
        for point, support in zip(points, supports, strict=True):
            if text := _describe(support, is_space):
                canvas.label(point - [0, 9 * canvas.pt], text, "0.35", towards=np.array([0, -1]))


def _describe(support: Support, is_space: bool) -> str:
    """What its symbol does not show. A prime marks a direction of a turned support."""
    prime = "′" if support.angle or support.axes else ""
    directions = DIRECTIONS if is_space else PLANE_DIRECTIONS
    names = []
    if not {"partly fixed", "sprung"}.isdisjoint(kinds_of_support(support, is_space)):
        names += [name + prime for name in directions if name in fixed_directions(support)]
        names += [f"k{name}{prime}" for name in sprung_directions(support)]
    if prime:
        names.append(f"{format_number(support.angle, 4)}°" if support.angle else "turned")
    return ", ".join(names + ["lifts"] * bool(support.lifts))
