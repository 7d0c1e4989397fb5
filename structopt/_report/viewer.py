"""The data from which templates/viewer.js draws a space model that the reader can turn."""

from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._feasibility import MAX_UTILIZATION
from structopt._formatting import format_number, printable
from structopt._report.pictures import ranked_cases
from structopt._report.plots.canvas import AZIMUTH, ELEVATION, upright_turn
from structopt._report.plots.common import arm_lines
from structopt._report.plots.deformed import magnification
from structopt._report.plots.design import utilization_colors, widths_by_area
from structopt._report.symbols import supported_nodes

# Coordinates are written as whole numbers, to keep the page small. The diagonal of the structure's box is this long.
GRID_SIZE = 10_000
# The deformed shapes are limited in number, and in the coordinates that they have in all.
MAX_DEFORMED_SHAPES = 12
MAX_DEFORMED_COORDINATES = 400_000
# Utilizations are rounded to this many colours, since the script draws all lines of one style in one stroke.
COLOR_STEPS = 20


def viewer_data(curves: Curves) -> dict[str, Any]:
    """Points and movements are flat lists of x, y and z, segment by segment and station by station.

    They are turned so that z is up. `axes` has the model's own axes, turned likewise.
    """
    turn = upright_turn(curves.structure.up).T
    stride = 3 if curves.has_frames else 1  # every third station is enough to show a frame's curves
    lower_corner = curves.points.min(axis=(0, 1))
    upper_corner = curves.points.max(axis=(0, 1))
    center = (lower_corner + upper_corner) / 2
    grid_spacing = np.linalg.norm(upper_corner - lower_corner) / GRID_SIZE

    def on_grid(vectors: Array) -> list[int]:
        return list(np.rint(vectors @ turn / grid_spacing).astype(int).ravel().tolist())

    points = curves.points[:, ::stride] - center
    _, station_count, _ = points.shape
    max_shapes = min(MAX_DEFORMED_SHAPES, MAX_DEFORMED_COORDINATES // points.size)
    shapes = []
    for case in ranked_cases(curves)[:max_shapes]:
        movement = curves.movement(case)
        factor = magnification(curves, movement)
        name = f"{printable(case)}, × {format_number(factor)}"
        shapes.append({"name": name, "moves": on_grid(factor * movement[:, ::stride])})

    supports = curves.structure.coordinates[sorted(supported_nodes(curves))]
    palette, color_of_element = _palette(curves.utilization)
    return {
        "view": [AZIMUTH, ELEVATION],
        "axes": dict(zip("xyz", turn.astype(int).tolist(), strict=True)),
        "arms": on_grid(arm_lines(curves) - center),
        "stations": station_count,
        "points": on_grid(points),
        "supports": on_grid(supports - center),
        "palette": palette,
        "colors": color_of_element[curves.element].tolist(),
        "widths": np.round(widths_by_area(curves)[curves.element], 1).tolist(),
        "shapes": shapes,
    }


def _palette(utilization: Array) -> tuple[list[str], Index]:
    """The colours that are used, and each element's index among them. No failure is rounded down to a pass."""
    rounded = np.round(utilization * COLOR_STEPS) / COLOR_STEPS
    levels = np.where(utilization > MAX_UTILIZATION, np.inf, rounded)
    distinct_levels, color_of_element = np.unique(levels, return_inverse=True)
    return [to_hex(color) for color in utilization_colors(distinct_levels)], color_of_element
