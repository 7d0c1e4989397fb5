"""The picture of the part of a structure that moves in an unstable case."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from structopt._design.curves import Curves
from structopt._formatting import join_words
from structopt._report.plots.canvas import Canvas
from structopt._report.plots.common import draw_supports, line_width
from structopt._report.plots.design import FAILURE_RED
from structopt._report.style import BLUE

MAX_LABELLED_NODES = 12


def moving_part_figure(curves: Curves, title: str, part: dict[str, Any]) -> Figure:
    """`part` is one entry of the result's `moving_parts`."""
    structure = curves.structure
    numbers = curves.context.row_numbers
    role = "buckle" if part["factor"] else "go slack"
    subtitle = f"The movement is along {join_words(part['directions'])}. Red elements {role}; blue nodes move most."
    canvas = Canvas(structure.coordinates, structure, title, subtitle)
    nodes = canvas.project(structure.coordinates)
    lines = nodes[structure.ends]
    width = line_width(curves)
    canvas.lines(lines, "members", colors="0.7", linewidths=width)
    giving_way = [numbers["elements"][element] for element in part["elements"]]
    canvas.lines(lines[giving_way], "giving way", colors=FAILURE_RED, linewidths=2 * width, zorder=3)
    draw_supports(canvas, curves)

    moving = nodes[np.array([numbers["nodes"][node] for node in part["nodes"]], dtype=np.intp)]
    canvas.marks(moving, "o", size=5, face=BLUE, edge=BLUE)
    for point, node in zip(moving, part["nodes"][:MAX_LABELLED_NODES], strict=False):
        canvas.label(point, node, BLUE)
    return canvas.figure
