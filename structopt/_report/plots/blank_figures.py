"""Empty figures to draw on. Axes are slow to make, so a figure that has been saved is emptied and used again."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from structopt._report.style import DPI

# The `gid` of the figures that are made here.
_DRAWING = "drawing"
_SPARE_FIGURES: list[Figure] = []


def blank_figure(size: tuple[float, float], box: tuple[float, float, float, float]) -> tuple[Figure, Axes]:
    """With its size in inches, and hidden axes. `box` is their left, bottom, width and height, as shares of that."""
    try:
        figure = _SPARE_FIGURES.pop()
    except IndexError:
        figure = Figure(dpi=DPI, gid=_DRAWING)
        figure.add_axes(box).set_axis_off()
    figure.set_size_inches(size)
    (axes,) = figure.axes
    axes.set_position(box)
    return figure, axes


def hand_back(figure: Figure) -> None:
    """The caller must have no more use for it. A chart is not kept."""
    if figure.get_gid() == _DRAWING and not _SPARE_FIGURES:
        (axes,) = figure.axes
        for artist in [*figure.texts, *figure.legends, *axes.collections, *axes.lines, *axes.patches, *axes.texts]:
            artist.remove()
        _SPARE_FIGURES.append(figure)
