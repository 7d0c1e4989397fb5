"""What all figures share. They are made without pyplot, so they need no display and leave no global state."""

import textwrap
import warnings
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from structopt._formatting import printable
from structopt._report.own_files import picture_mark
from structopt._report.png_file import png_file

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"

DPI = 130
# Fitting each letter to the pixels takes a third of the time for text, and gains little at this resolution.
PNG_STYLE = {"text.hinting": "no_hinting"}

# Seven colours and three dashes give 21 lines before a style repeats.
_LINE_COLORS = ("#000000", BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
_LINE_DASHES = ("-", "--", "-.")


def new_figure(width: float = 8.0, height: float = 4.6) -> tuple[Figure, Axes]:
    """An empty chart, with its size in inches."""
    figure = Figure(figsize=(width, height), dpi=DPI, layout="constrained")
    return figure, figure.add_subplot()


def line_style(number: int) -> dict[str, Any]:
    """The arguments of `Axes.plot` for one of a chart's lines."""
    return {
        "color": _LINE_COLORS[number % len(_LINE_COLORS)],
        "linestyle": _LINE_DASHES[number % len(_LINE_DASHES)],
    }


def set_title(axes: Axes, text: str) -> None:
    """A title of up to two lines. It may hold users' text, so a $ is not read as mathematics."""
    wrapped = textwrap.fill(printable(text), width=80, max_lines=2)
    axes.set_title(wrapped, parse_math=False, fontsize=11)


def png(figure: Figure, file_name: str = "") -> bytes:
    """The figure as a PNG file, whatever the user's matplotlib style."""
    canvas: Any = FigureCanvasAgg(figure)
    with warnings.catch_warnings(), matplotlib.style.context(["default", PNG_STYLE]):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the results folder says so, once
        canvas.draw()
    return png_file(np.asarray(canvas.buffer_rgba()), figure.dpi, picture_mark(file_name))
