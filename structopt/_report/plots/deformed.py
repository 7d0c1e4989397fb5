"""The pictures of a displaced structure: under a case, or in a mode of vibration or of buckling."""

import numpy as np
from matplotlib.figure import Figure

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._formatting import format_number
from structopt._report.plots.canvas import Canvas
from structopt._report.plots.common import arm_lines, draw_supports, line_width, overall_size
from structopt._report.style import BLUE, VERMILION

# A movement of up to this share of the structure's size is rounding error.
NEGLIGIBLE_MOVEMENT = 1e-13
# The structure is drawn at least this many times as large as its greatest movement.
SIZE_OVER_MOVEMENT = 12
# Movement out of a plane is mentioned if it is over this share of the greatest.
NOTABLE_SHARE = 0.1


def magnification(curves: Curves, movement: Array) -> float:
    """The greatest factor of 1, 2 or 5 times a power of ten that keeps to `SIZE_OVER_MOVEMENT`."""
    size = overall_size(curves)
    greatest = np.linalg.norm(movement, axis=-1).max()
    if greatest <= NEGLIGIBLE_MOVEMENT * size:
        return 1.0
    exact = size / SIZE_OVER_MOVEMENT / greatest
    power_of_ten = 10 ** np.floor(np.log10(exact))
    allowed = exact * (1 + 1e-9)  # so that rounding error does not cost a step
    multiple = max(multiple for multiple in (1, 2, 5) if multiple * power_of_ten <= allowed)
    return float(power_of_ten * multiple)


def deformed_figure(curves: Curves, title: str, movement: Array) -> Figure:
    """The shape under load, with its greatest movement marked. `movement` is (segments, stations, 3)."""
    factor = magnification(curves, movement)
    moved = curves.points + factor * movement
    distance = np.linalg.norm(movement, axis=-1)
    farthest = np.unravel_index(distance.argmax(), distance.shape)
    is_negligible = distance[farthest] <= NEGLIGIBLE_MOVEMENT * overall_size(curves)
    greatest = 0.0 if is_negligible else distance[farthest]
    greatest_text = f"{format_number(greatest, 4)} {curves.context.scales.label('length')}"

    subtitle = f"Movements × {format_number(factor)}; the greatest is {greatest_text}{_unseen_part(curves, movement)}"
    canvas = _draw_moved(curves, moved, title, subtitle)
    if distance[farthest] > 0:
        spot = canvas.project(moved[farthest])
        canvas.marks(spot[None], "o", size=5, face=VERMILION, edge=VERMILION)
        canvas.label(spot, greatest_text, VERMILION, towards=canvas.project(movement[farthest]))
    return canvas.figure


def mode_figure(curves: Curves, title: str, mode_shape: Array) -> Figure:
    """A mode of vibration or of buckling. `mode_shape` is (segments, stations, 3), at any scale."""
    moved = curves.points + magnification(curves, mode_shape) * mode_shape
    return _draw_moved(curves, moved, title, f"The size is arbitrary{_unseen_part(curves, mode_shape)}").figure


def _unseen_part(curves: Curves, movement: Array) -> str:
    """An angle moves out of a plane model, where the picture cannot show it."""
    leaves_plane = np.abs(movement[..., 2]).max() > NOTABLE_SHARE * np.abs(movement).max()
    return ". Angles also move out of the plane" if leaves_plane and not curves.structure.is_space else ""


def _draw_moved(curves: Curves, moved: Array, title: str, subtitle: str) -> Canvas:
    """The moved points in blue, over the structure at rest in grey."""
    canvas = Canvas(np.stack([curves.points, moved]), curves.structure, title, subtitle)
    width = line_width(curves)
    ends_at_rest = curves.points[:, [0, -1]]
    canvas.lines(canvas.project(ends_at_rest), "undeformed", colors="0.72", linewidths=0.7 * width)
    canvas.lines(canvas.project(moved), "deformed", colors=BLUE, linewidths=width, zorder=3)
    if curves.structure.arms is not None:
        canvas.lines(canvas.project(arm_lines(curves)), "arms", colors="0.72", linewidths=1.5 * width)
        moved_arms = arm_lines(curves, moved - curves.points)
        canvas.lines(canvas.project(moved_arms), "moved arms", colors=BLUE, linewidths=1.5 * width, zorder=3)
    draw_supports(canvas, curves)
    return canvas
