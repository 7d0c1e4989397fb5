"""The arrows and labels of the loads of one load case."""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._formatting import format_number
from structopt._report.global_loads import ConcentratedLoads, concentrated_loads, distributed_loads
from structopt._report.plots.canvas import Canvas
from structopt._report.plots.panels import draw_pressures
from structopt._report.style import GREEN, PURPLE, VERMILION

# With more loads of one kind, their arrows are small and few of them get a label.
MAX_LABELLED_LOADS = 60
# The significant digits of a label.
DIGITS = 4
# The arc of a moment in a plane: its radius in pt, and the angles of its points, anticlockwise over the top.
MOMENT_RADIUS = 13
MOMENT_ANGLES = np.radians(np.linspace(-30, 210, 20))
# A value below this share of the greatest of its kind is rounding.
_ROUNDING = 1e-9


class _ArrowSize(NamedTuple):
    """In pt. `length` is that of the greatest load."""

    length: float
    head: float
    width: float


_LARGE_ARROW = _ArrowSize(length=32, head=6, width=1.2)
_SMALL_ARROW = _ArrowSize(length=9, head=2, width=0.3)


def draw_loads(canvas: Canvas, curves: Curves, load_case: int) -> None:
    """Forces are red and moments green. Heated elements and settlements are purple. Loaded panels are orange."""
    scales = curves.context.scales
    _draw_heated_elements(canvas, curves, load_case)
    draw_pressures(canvas, curves, load_case)
    _draw_distributed_loads(canvas, curves, load_case)
    loads = concentrated_loads(curves, load_case)
    _draw_components(canvas, loads.places, loads.forces, VERMILION, scales.label("force"))
    settlements = curves.loads.settlement[load_case, :, :3]
    _draw_components(canvas, curves.structure.coordinates, settlements, PURPLE, f"{scales.label('length')} settlement")
    if curves.structure.is_space:
        _draw_components(canvas, loads.places, loads.moments, GREEN, scales.label("moment"), is_moment=True)
    else:
        _draw_plane_moments(canvas, loads, scales.label("moment"))


def _draw_heated_elements(canvas: Canvas, curves: Curves, load_case: int) -> None:
    is_heated = curves.loads.strain[load_case] != 0
    if is_heated.any():
        ends = curves.structure.coordinates[curves.structure.ends[is_heated]]
        canvas.lines(canvas.project(ends), "heated", colors=PURPLE, linewidths=3)


def _draw_components(
    canvas: Canvas, places: Array, vectors: Array, color: str, unit: str, is_moment: bool = False
) -> None:
    """An arrow for each component of the vectors (places, 3), so that each can be checked against the input."""
    place, axis = np.nonzero(_without_rounding(vectors))
    if not len(place):
        return
    are_few = len(place) <= MAX_LABELLED_LOADS
    arrow = _LARGE_ARROW if are_few else _SMALL_ARROW
    components = vectors[place, axis]
    magnitudes = np.abs(components)
    # Even the least load gets over half the length, so that it can be seen.
    lengths = arrow.length * (0.55 + 0.45 * magnitudes / magnitudes.max())
    directions = canvas.project(np.eye(3)[axis] * np.sign(components)[:, None])
    tips = canvas.project(places[place])
    tails = tips - directions * (lengths * canvas.pt)[:, None]
    canvas.arrows(tails, tips, color, arrow.head, arrow.width)

    greatest_first = np.argsort(-magnitudes, kind="stable")
    labelled = greatest_first if are_few else greatest_first[:1]
    for index in labelled:
        text = f"{format_number(magnitudes[index], DIGITS)} {unit}"
        if is_moment:
            text += f" about {'xyz'[axis[index]]}"
        canvas.label(tails[index], text, color, towards=-directions[index])


def _draw_plane_moments(canvas: Canvas, loads: ConcentratedLoads, unit: str) -> None:
    """A curved arrow for each moment about z."""
    _, _, moments = loads.moments.T
    is_loaded = _without_rounding(moments) != 0
    for center, moment in zip(canvas.project(loads.places[is_loaded]), moments[is_loaded], strict=True):
        angles = MOMENT_ANGLES if moment > 0 else MOMENT_ANGLES[::-1]
        arc = center + MOMENT_RADIUS * canvas.pt * np.column_stack([np.cos(angles), np.sin(angles)])
        canvas.lines(arc[None], "moment", colors=GREEN, linewidths=1.1, zorder=6)
        canvas.arrows(tails=arc[None, -3], tips=arc[None, -1], color=GREEN)
        top = arc[len(arc) // 2]
        canvas.label(top, f"{format_number(abs(moment), DIGITS)} {unit}", GREEN, towards=np.array([0, 1]))


def _draw_distributed_loads(canvas: Canvas, curves: Curves, load_case: int) -> None:
    """A row of arrows for each load, with their tails joined. All are to one scale."""
    loads = distributed_loads(curves, load_case)
    magnitudes = _without_rounding(np.linalg.norm(loads.intensity, axis=2))  # at the start and the end of each load
    if not magnitudes.any():
        return
    are_few = len(magnitudes) <= MAX_LABELLED_LOADS
    arrow_count = 7 if are_few else 3
    longest_in_pt = 24 if are_few else 8
    shares = np.linspace(0, 1, arrow_count)
    length_per_intensity = longest_in_pt * canvas.pt / magnitudes.max()
    tips = canvas.project(loads.places_at(shares, curves))
    tails = tips - length_per_intensity * canvas.project(loads.intensity_at(shares))
    canvas.arrows(tails.reshape(-1, 2), tips.reshape(-1, 2), VERMILION, head=4, width=0.7)
    canvas.lines(tails, "line loads", colors=VERMILION, linewidths=0.7)

    unit = curves.context.scales.label("force per length")
    middle = arrow_count // 2
    for index, (first, last) in enumerate(magnitudes[:MAX_LABELLED_LOADS]):
        text = f"{_value_or_range(first, last)} {unit}"
        if loads.is_projected[index]:
            text += " projected"
        tail = tails[index, middle]
        canvas.label(tail, text, VERMILION, towards=tail - tips[index, middle])


def _without_rounding(values: Array) -> Array:
    """Zero in place of what is left of a zero once a load has been turned, or shared out by a panel."""
    magnitudes = np.abs(values)
    return np.where(magnitudes > _ROUNDING * magnitudes.max(initial=0), values, 0)


def _value_or_range(first: float, last: float) -> str:
    first_text = format_number(first, DIGITS)
    last_text = format_number(last, DIGITS)
    return first_text if first_text == last_text else f"{first_text} to {last_text}"
