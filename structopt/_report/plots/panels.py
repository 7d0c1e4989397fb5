"""The loaded panels of one load case, with their pressures and the ways that they span."""

import numpy as np
from matplotlib.collections import PolyCollection

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._formatting import format_number
from structopt._panels.outline import Outline, distance_to_segments
from structopt._report.global_loads import PanelPressure, panel_pressures
from structopt._report.plots.canvas import Canvas
from structopt._report.style import BLUE, ORANGE, VERMILION
from structopt._schema.introspection import values_of
from structopt._schema.loads import PRESSURES

# With more panels, their arrows are small, and each value of pressure is written only once.
MAX_LABELLED_PANELS = 24
DIGITS = 4
# In pt: the arrow of the greatest pressure, among few panels and among many, and half of the mark of a span.
_LONG_ARROW = 24
_SHORT_ARROW = 9
_SPAN_MARK = 17
# The opacity of the least and of the greatest pressure.
_SHADES = (0.1, 0.28)


def draw_pressures(canvas: Canvas, curves: Curves, load_case: int) -> None:
    """Each panel is shaded. At its middle it has arrows for its load, and a blue mark along its span."""
    pressures = panel_pressures(curves, load_case)
    if not pressures:
        return
    magnitudes = np.linalg.norm([pressure.per_area for pressure in pressures], axis=1)
    shades = np.interp(magnitudes, [0, magnitudes.max()], _SHADES)
    polygons = [canvas.project(curves.structure.coordinates[pressure.panel.corners]) for pressure in pressures]
    faces = [(ORANGE, shade) for shade in shades.tolist()]
    shading = PolyCollection(polygons, facecolors=faces, edgecolors=ORANGE, linewidths=0.6, zorder=1, gid="panels")
    canvas.axes.add_collection(shading, autolim=False)

    middles = np.array([_middle(pressure.outline) for pressure in pressures])
    if len(pressures) <= MAX_LABELLED_PANELS:
        for pressure, middle in zip(pressures, middles, strict=True):
            _draw_span(canvas, pressure, middle)
    _draw_arrows(canvas, pressures, middles, curves.context.scales.label("pressure"))


def _middle(outline: Outline) -> Array:
    """(3,): its centroid, or a point well inside it if the centroid is not."""
    shares = np.linspace(0, 1, 11)[:, None]
    grid = outline.corners.min(axis=0) + shares * np.ptp(outline.corners, axis=0)
    points = np.vstack([np.zeros(2), np.stack(np.meshgrid(*grid.T), axis=-1).reshape(-1, 2)])
    clearance = distance_to_segments(points[:, None], outline.corners, outline.edges).min(axis=1)
    clearance *= outline.covers(points)
    best = 0 if clearance[0] >= clearance.max() / 2 else clearance.argmax()
    middle: Array = outline.centroid + points[best] @ outline.axes[:2]
    return middle


def _draw_span(canvas: Canvas, pressure: PanelPressure, middle: Array) -> None:
    outline = pressure.outline
    span = pressure.panel.span_direction(outline)
    directions = (np.eye(2) if span is None else span[None]) @ outline.axes[:2]
    half_length = min(_SPAN_MARK * canvas.pt, outline.size / 6)
    tips = canvas.project(middle + half_length * np.vstack([directions, -directions]))
    canvas.arrows(np.broadcast_to(canvas.project(middle), tips.shape), tips, BLUE, head=4, width=0.9)


def _draw_arrows(canvas: Canvas, pressures: list[PanelPressure], middles: Array, unit: str) -> None:
    """An arrow for each component of each panel's load, in the axes that it was given in."""
    places = []
    vectors = []
    texts = []
    for pressure, middle in zip(pressures, middles, strict=True):
        totals: dict[str, Array] = {}
        for row in pressure.rows:
            axes: str = row.axes or "global"
            totals[axes] = totals.get(axes, 0) + np.array(values_of(row, PRESSURES))
        for axes, components in totals.items():
            directions = pressure.outline.axes if axes == "local" else np.eye(3)
            for axis in np.flatnonzero(components):
                places.append(middle)
                vectors.append(components[axis] * directions[axis])
                suffix = " projected" if axes == "projected" else ""
                texts.append(f"{format_number(abs(components[axis]), DIGITS)} {unit}{suffix}")
    if not texts:
        return

    are_few = len(pressures) <= MAX_LABELLED_PANELS
    magnitudes = np.linalg.norm(vectors, axis=1, keepdims=True)
    lengths = (_LONG_ARROW if are_few else _SHORT_ARROW) * (0.55 + 0.45 * magnitudes / magnitudes.max())
    tips = canvas.project(np.array(places))
    tails = tips - canvas.project(np.array(vectors) / magnitudes) * lengths * canvas.pt
    canvas.arrows(tails, tips, VERMILION, head=6 if are_few else 3, width=1.4 if are_few else 0.6)
    written = set()
    for tail, tip, text in zip(tails, tips, texts, strict=True):
        if (are_few or text not in written) and canvas.label(tail, text, VERMILION, towards=tail - tip):
            written.add(text)
