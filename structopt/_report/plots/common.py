"""What the drawings of a structure share: its size, the width of its lines, and its supports."""

import numpy as np
from matplotlib.path import Path

from structopt._design.curves import Curves
from structopt._report.plots.canvas import Canvas
from structopt._schema.tables import DIRECTIONS, PLANE_DIRECTIONS, TRANSLATIONS

# A structure with more elements is too crowded for a label or a diagram on each.
MAX_LABELLED_ELEMENTS = 150
# With more supports, their symbols are small and get no labels.
MAX_LABELLED_SUPPORTS = 24

# The symbols of supports. Each hangs below its node, which is at (0, 0).
_TRIANGLE = Path([(0, 0), (-0.6, -1), (0.6, -1), (0, 0)], closed=True)
_BLOCK = Path([(-0.8, 0), (-0.8, -0.7), (0.8, -0.7), (0.8, 0), (-0.8, 0)], closed=True)
_ZIGZAG = Path([(0, 0), (0, -0.15), (0.35, -0.3), (-0.35, -0.5), (0.35, -0.7), (-0.35, -0.9), (0, -1)])


def overall_size(curves: Curves) -> float:
    """The longest side of the box around the elements."""
    return float(np.ptp(curves.points.reshape(-1, 3), axis=0).max())


def line_width(curves: Curves) -> float:
    """The usual width of an element's line, in pt. Beyond 60 elements it thins slowly."""
    widest = 1.7
    element_count = len(curves.area)
    return float(np.clip(widest * (60 / element_count) ** 0.35, 0.2, widest))


def draw_supports(canvas: Canvas, curves: Curves, with_labels: bool = False) -> None:
    """A symbol at each support. The labels name the directions of those that are not simply fixed or pinned."""
    dof_map = curves.context.analysis.dof_map
    directions = DIRECTIONS if curves.structure.is_space else PLANE_DIRECTIONS
    fixed = dof_map.fixed_directions[:, np.isin(DIRECTIONS, directions)]
    is_fully_fixed = fixed.all(axis=1)
    is_pinned = (fixed == np.isin(directions, TRANSLATIONS)).all(axis=1)
    is_partly_fixed = fixed.any(axis=1) & ~is_fully_fixed & ~is_pinned
    is_sprung = dof_map.sprung_directions.any(axis=1)

    points = canvas.project(curves.structure.coordinates)
    has_few_supports = dof_map.is_supported.sum() <= MAX_LABELLED_SUPPORTS
    size = 20 if has_few_supports else 9
    for has_symbol, symbol, face in (
        (is_fully_fixed, _BLOCK, "0.45"),
        (is_pinned, _TRIANGLE, "0.45"),
        (is_partly_fixed, _TRIANGLE, "white"),
        (is_sprung, _ZIGZAG, "none"),
    ):
        if has_symbol.any():
            canvas.marks(points[has_symbol], symbol, size, face, edge="0.25", zorder=4)
    canvas.reserve(points[dof_map.is_supported], half_size=(0.45 * size, 0.25 * size), below=0.28 * size)

    if with_labels and has_few_supports:
        for node in np.flatnonzero(is_partly_fixed | is_sprung):
            names = [directions[index] for index in np.flatnonzero(fixed[node])]
            names += [f"k{DIRECTIONS[index]}" for index in np.flatnonzero(dof_map.sprung_directions[node])]
            under_symbol = points[node] - [0, 9 * canvas.pt]
            canvas.label(under_symbol, ", ".join(names), "0.35", towards=np.array([0, -1]))
