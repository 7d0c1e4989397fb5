"""The pictures of what the search chose: the sizes with their utilizations, and the geometry."""

from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._report.bands import BANDS, FAILING, bands_of
from structopt._report.plots.canvas import FONT_SIZE, Canvas
from structopt._report.plots.common import draw_supports, line_width
from structopt._report.plots.size_labels import SizeLabels
from structopt._report.style import BLUE

FAILURE_RED = BANDS[FAILING].color
# From this many failing elements on, their crosses are small.
MANY_FAILURES = 50


def utilization_colors(utilization: Array) -> Array:
    """(values, 4): the colours of their bands, as RGBA."""
    colors: Array = to_rgba_array([band.color for band in BANDS])[bands_of(utilization)]
    return colors


def widths_by_area(curves: Curves) -> Array:
    """(elements,): the widths of their lines in pt, which grow with the square root of the area."""
    relative_size = np.sqrt(curves.area / curves.area.max())
    widths: Array = line_width(curves) * (0.4 + 3.6 * relative_size)
    return widths


def design_figure(curves: Curves, title: str, sections: dict[str, Any]) -> Figure:
    """Each element in the colour of its utilization, with the sizes named. `sections` is that entry of a result."""
    least_used_first = np.argsort(np.nan_to_num(curves.utilization), kind="stable")
    labels = SizeLabels(curves, sections, most_used_first=least_used_first[::-1])
    structure = curves.structure
    canvas = Canvas(structure.coordinates, structure, title)
    lines = canvas.project(structure.coordinates[structure.ends])
    bands = bands_of(curves.utilization)
    _draw_symbols(canvas, curves, lines[bands == FAILING])
    if labels.write_on_members(canvas, lines):
        explanation = labels.explanation()
    else:
        # Start again, with room around the structure.
        callouts = labels.callouts(lines)
        canvas = Canvas(structure.coordinates, structure, title, sides=callouts.sides)
        _draw_symbols(canvas, curves, lines[bands == FAILING])
        explanation = labels.explanation(written=callouts.draw(canvas))

    # The most used elements are drawn last, so that they lie on top.
    colors = utilization_colors(curves.utilization[least_used_first])
    canvas.lines(lines[least_used_first], "design", colors=colors, linewidths=widths_by_area(curves)[least_used_first])
    canvas.subtitle(f"Line width follows √area. {explanation}")
    _draw_legend(canvas, bands)
    return canvas.figure


def _draw_symbols(canvas: Canvas, curves: Curves, failing_lines: Array) -> None:
    """The supports, and a cross on each of the lines (lines, 2, 2), so that failure is not shown by colour alone."""
    draw_supports(canvas, curves)
    middles = failing_lines.mean(axis=1)
    size = 8 if len(middles) < MANY_FAILURES else 3
    canvas.marks(middles, "X", size, face=FAILURE_RED, edge="white", zorder=7)
    canvas.reserve(middles[:MANY_FAILURES], half_size=(4, 4))


def _draw_legend(canvas: Canvas, bands: Index) -> None:
    """Every band that passes, and those of the others that are in the picture."""
    keys = []
    for number, band in enumerate(BANDS):
        if number < FAILING or number in bands:
            marker = "X" if number == FAILING else ""
            cross: dict[str, Any] = {"marker": marker, "markersize": 9, "markeredgecolor": "white"}
            keys.append(Line2D([], [], color=band.color, linewidth=4, label=band.label, **cross))
    canvas.figure.legend(
        handles=keys, loc="lower center", ncols=len(keys), frameon=False, fontsize=FONT_SIZE, columnspacing=1.3
    )


def geometry_figure(curves: Curves, title: str, start_coordinates: Array) -> Figure:
    """The final geometry, over the one that the search started from. `start_coordinates` is (nodes, 3)."""
    structure = curves.structure
    in_view = np.stack([start_coordinates, structure.coordinates])
    canvas = Canvas(in_view, structure, title, "The first is grey and dashed")
    first_lines = canvas.project(start_coordinates[structure.ends])
    final_lines = canvas.project(structure.coordinates[structure.ends])
    width = line_width(curves)
    canvas.lines(first_lines, "first", colors="0.6", linewidths=0.6 * width, linestyles="--")
    canvas.lines(final_lines, "final", colors=BLUE, linewidths=width)
    draw_supports(canvas, curves)
    return canvas.figure
