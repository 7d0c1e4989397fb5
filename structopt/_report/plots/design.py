"""The pictures of what the search chose: the sizes with their utilizations, and the geometry."""

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._feasibility import MAX_UTILIZATION
from structopt._formatting import format_utilization
from structopt._report.plots.canvas import Canvas
from structopt._report.plots.common import MAX_LABELLED_ELEMENTS, draw_supports, line_width
from structopt._report.style import BLUE

FAILURE_RED = "#e8000b"
# Viridis reads in every kind of colour blindness, and has no red, which is kept for failure. Grey is for no value.
_COLORMAP = colormaps["viridis_r"].with_extremes(over=FAILURE_RED, bad="0.6")
# It starts below zero to leave out the palest yellow, which is hard to see on white.
_COLOR_RANGE = Normalize(-0.15, MAX_UTILIZATION)

MAX_LABELLED_SECTIONS = 30
# Leaves room in a label for the utilization.
MAX_SECTION_ID_LENGTH = 16
# From this many failing elements on, their crosses are small.
MANY_FAILURES = 50


def utilization_colors(utilization: Array) -> Array:
    """(values, 4), as RGBA. NaN, for an element that nothing checks, is grey. Infinity fails."""
    finite = np.minimum(utilization, 2 * MAX_UTILIZATION)
    colors: Array = _COLORMAP(_COLOR_RANGE(np.ma.masked_invalid(finite)))
    return colors


def widths_by_area(curves: Curves) -> Array:
    """(elements,): the widths of their lines in pt, which grow with the square root of the area."""
    relative_size = np.sqrt(curves.area / curves.area.max())
    widths: Array = line_width(curves) * (0.4 + 3.6 * relative_size)
    return widths


def design_figure(curves: Curves, title: str) -> Figure:
    """Each element with its size as the width of its line, and its utilization as the colour."""
    structure = curves.structure
    subtitle = "Line width follows √area. Colour is each element's own utilization; grey has none."
    canvas = Canvas(structure.coordinates, structure, title, subtitle)
    lines = canvas.project(structure.coordinates[structure.ends])
    # The most used elements are drawn last, so that they lie on top.
    order = np.argsort(np.nan_to_num(curves.utilization))
    colors = utilization_colors(curves.utilization)
    canvas.lines(lines[order], "design", colors=colors[order], linewidths=widths_by_area(curves)[order])

    is_failing = curves.utilization > MAX_UTILIZATION
    _cross_out(canvas, lines[is_failing])
    draw_supports(canvas, curves)
    _label_sections(canvas, curves, lines, most_used_first=order[::-1])
    _draw_color_bar(canvas, has_failures=bool(is_failing.any()))
    return canvas.figure


def _cross_out(canvas: Canvas, lines: Array) -> None:
    """A cross on each of the lines (lines, 2, 2), so that failure is not shown by colour alone."""
    middles = lines.mean(axis=1)
    size = 8 if len(middles) < MANY_FAILURES else 3
    canvas.marks(middles, "X", size, face=FAILURE_RED, edge="white", zorder=7)
    canvas.reserve(middles[:MANY_FAILURES], half_size=(4, 4))


def _label_sections(canvas: Canvas, curves: Curves, lines: Array, most_used_first: Index) -> None:
    """Write each section's id and utilization on its most used element, unless that would crowd the picture."""
    _, first_of_each_section = np.unique(curves.structure.section[most_used_first], return_index=True)
    elements = most_used_first[first_of_each_section]
    if len(elements) > MAX_LABELLED_SECTIONS or len(lines) > MAX_LABELLED_ELEMENTS:
        return
    for element in elements:
        text = curves.model.elements[element].section[:MAX_SECTION_ID_LENGTH]
        utilization = float(curves.utilization[element])
        if not np.isnan(utilization):
            text += f": {format_utilization(utilization)}"
        canvas.label_line(lines, element, text)


def _draw_color_bar(canvas: Canvas, has_failures: bool) -> None:
    bar = canvas.figure.add_axes((0.3, 17 / canvas.height, 0.4, 7 / canvas.height))
    canvas.figure.colorbar(
        ScalarMappable(_COLOR_RANGE, _COLORMAP),
        cax=bar,
        orientation="horizontal",
        boundaries=np.linspace(0, 1, 41),
        ticks=[0, 0.25, 0.5, 0.75, 1],
    )
    bar.tick_params(labelsize=8)
    if has_failures:
        bar.text(1.05, 0.4, "✖ fails", color=FAILURE_RED, size=9, va="center", transform=bar.transAxes)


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
