"""Pictures of the result: movement, sizes, forces and convergence."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, TORQUE
from structopt._report.canvas import Canvas
from structopt._report.model_plots import MOST_LABELS, draw_supports, line_width
from structopt._report.style import BLUE, PURPLE, VERMILION, new_figure, set_title
from structopt._wording import TOLERANCE, figure, ratio

# Viridis reads in every kind of colour blindness, and has no red, which is kept for failure.
UTILIZATION_COLORS = colormaps["viridis_r"].with_extremes(over="#e8000b", bad="0.6")
UTILIZATION_SCALE = Normalize(-0.15, 1 + 1e-6)


def _size(curves: Curves) -> float:
    return float(np.ptp(curves.points.reshape(-1, 3), axis=0).max())


def magnification(curves: Curves, movement: Array) -> float:
    """A round factor that shows the greatest movement at up to a twelfth of the structure's size."""
    greatest = np.linalg.norm(movement, axis=-1).max()
    if greatest <= 1e-13 * _size(curves):
        return 1.0
    wanted = _size(curves) / 12 / greatest
    decade = 10 ** np.floor(np.log10(wanted))
    return float(decade * max(step for step in (1, 2, 5) if step * decade <= wanted * (1 + 1e-9)))


def deformed_figure(curves: Curves, title: str, movement: Array, is_to_scale: bool = True) -> Figure:
    scale, distance = magnification(curves, movement), np.linalg.norm(movement, axis=-1)
    moved, farthest = curves.points + scale * movement, np.unravel_index(distance.argmax(), distance.shape)
    greatest = f"{figure(distance[farthest] * (distance[farthest] > 1e-13 * _size(curves)), 4)}"
    greatest += f" {curves.context.scales.label('length')}"
    subtitle = f"Movements × {figure(scale)}; the greatest is {greatest}" if is_to_scale else "The size is arbitrary"
    canvas = Canvas(np.stack([curves.points, moved]), curves.structure.is_space, title, subtitle)
    canvas.lines(
        canvas.project(curves.points[:, [0, -1]]), "undeformed", colors="0.72", linewidths=0.7 * line_width(curves)
    )
    canvas.lines(canvas.project(moved), "deformed", colors=BLUE, linewidths=line_width(curves), zorder=3)
    draw_supports(canvas, curves)
    if is_to_scale and distance[farthest]:
        spot = canvas.project(moved[farthest])
        canvas.marks(spot[None], "o", 5, VERMILION, VERMILION)
        canvas.label(spot, greatest, VERMILION, towards=canvas.project(movement[farthest]))
    return canvas.figure


def geometry_figure(curves: Curves, title: str, first: Array) -> Figure:
    structure = curves.structure
    canvas = Canvas(np.stack([first, structure.coordinates]), structure.is_space, title, "The first is grey and dashed")
    width = line_width(curves)
    canvas.lines(canvas.project(first[structure.ends]), "first", colors="0.6", linewidths=0.6 * width, linestyles="--")
    canvas.lines(canvas.project(structure.coordinates[structure.ends]), "final", colors=BLUE, linewidths=width)
    draw_supports(canvas, curves)
    return canvas.figure


def size_widths(curves: Curves) -> Array:
    widths: Array = line_width(curves) * (0.4 + 3.6 * np.sqrt(curves.area / curves.area.max()))
    return widths


def design_figure(curves: Curves, title: str) -> Figure:
    structure, utilization = curves.structure, curves.utilization
    subtitle = "Line width follows √area. Colour is each element's own utilization; grey has none."
    canvas = Canvas(structure.coordinates, structure.is_space, title, subtitle)
    ends, order = canvas.project(structure.coordinates[structure.ends]), np.argsort(np.nan_to_num(utilization))
    colors = UTILIZATION_COLORS(UTILIZATION_SCALE(np.ma.masked_invalid(np.minimum(utilization, 1e9))))
    canvas.lines(ends[order], "design", colors=colors[order], linewidths=size_widths(curves)[order])
    failing = utilization > 1 + TOLERANCE
    # Failure does not rest on colour alone.
    canvas.marks(ends[failing].mean(axis=1), "X", 8 if failing.sum() < 50 else 3, "#e8000b", "white", zorder=7)
    canvas.reserve(ends[failing].mean(axis=1)[:50], (4, 4))
    draw_supports(canvas, curves)
    worst = order[::-1][np.unique(structure.section[order[::-1]], return_index=True)[1]]
    for element in worst if len(worst) <= 30 and len(ends) <= MOST_LABELS else ():
        text = curves.model.elements[element].section[:16]
        text += "" if np.isnan(utilization[element]) else f": {ratio(float(utilization[element]))}"
        canvas.label_line(ends, element, text)
    bar = canvas.figure.add_axes((0.3, 17 / canvas.height, 0.4, 7 / canvas.height))
    scale = ScalarMappable(UTILIZATION_SCALE, UTILIZATION_COLORS)
    canvas.figure.colorbar(
        scale, bar, orientation="horizontal", boundaries=np.linspace(0, 1, 41), ticks=[0, 0.25, 0.5, 0.75, 1]
    )
    bar.tick_params(labelsize=8)
    if failing.any():
        bar.text(1.05, 0.4, "✖ fails", color="#e8000b", size=9, va="center", transform=bar.transAxes)
    return canvas.figure


@dataclass(frozen=True)
class Diagram:
    """`sides` has the local axis that each force is drawn along, signed to put a moment on its tension side."""

    title: str
    dimension: str
    sides: dict[int, int]


_AXIAL = Diagram("Axial force", "force", {AXIAL: 1})
# In a plane, an element has only one of each pair.
PLANE_DIAGRAMS = {
    "axial": _AXIAL,
    "shear": Diagram("Shear", "force", {SHEAR_Y: -1, SHEAR_Z: -2}),
    "moment": Diagram("Bending moment", "moment", {MOMENT_Z: -1, MOMENT_Y: 2}),
}
SPACE_DIAGRAMS = {
    "axial": _AXIAL,
    "shear": Diagram("Major-axis shear", "force", {SHEAR_Y: -1}),
    "moment": Diagram("Major-axis moment", "moment", {MOMENT_Z: -1}),
    "shear-minor": Diagram("Minor-axis shear", "force", {SHEAR_Z: -2}),
    "moment-minor": Diagram("Minor-axis moment", "moment", {MOMENT_Y: 2}),
    "torsion": Diagram("Torsion", "moment", {TORQUE: 1}),
}


def diagram_figure(curves: Curves, title: str, case: str, diagram: Diagram) -> Figure:
    values, stations = curves.diagram(case, list(diagram.sides))
    noise = 1e-9 * np.abs(curves.diagram(case, [AXIAL])[0]).max() + 1e-9 * np.abs(values).max() + 1e-13
    values = np.where(np.abs(values) > noise, values, 0.0)
    greatest, is_axial = np.abs(values).max(), diagram is _AXIAL
    unit = curves.context.scales.label(diagram.dimension)
    subtitle = f"From {figure(values.min(), 4)} to {figure(values.max(), 4)} {unit}"
    subtitle += ". Tension is blue, compression red, and both purple."
    if not is_axial:
        side = ", drawn on the tension side" if MOMENT_Y in diagram.sides or MOMENT_Z in diagram.sides else ""
        subtitle = f"Magnitudes in {unit}{side}; the greatest is {figure(greatest, 4)}"
    base, directions = curves.along(curves.element, stations), _drawn_along(curves, diagram)
    reach = min(_size(curves) / 9, np.median(curves.elements.length) / (4 if curves.structure.is_space else 3))
    reach *= curves.has_frames and (not is_axial or len(values) <= MOST_LABELS)
    tips = base + (reach / (greatest or 1) * values)[..., None] * directions[:, None]
    canvas = Canvas(np.stack([base, tips]), curves.structure.is_space, title, subtitle)
    base, tips, mean = canvas.project(base), canvas.project(tips), values.mean(axis=1)
    signs = (values > 0).any(axis=1) + 2 * (values < 0).any(axis=1)
    colors = np.array(["0.7", BLUE, VERMILION, PURPLE])[signs].tolist() if is_axial else BLUE
    if reach:
        outline = np.concatenate([base[:, :1], tips, base[:, -1:]], axis=1)
        canvas.axes.add_collection(PolyCollection(outline, facecolors=colors, alpha=0.22, linewidths=0), autolim=False)  # type: ignore[arg-type]
        canvas.lines(outline, "diagram", colors=colors, linewidths=0.55 * line_width(curves))
        canvas.lines(base[:, [0, -1]], "members", colors="0.15", linewidths=line_width(curves))
    else:
        widths = line_width(curves) * (0.4 + 3 * np.abs(mean) / (greatest or 1))
        canvas.lines(base[:, [0, -1]], "diagram", colors=colors, linewidths=widths)
    draw_supports(canvas, curves)
    _label_peaks(canvas, curves, values if is_axial else np.abs(values), base, tips)
    return canvas.figure


def _drawn_along(curves: Curves, diagram: Diagram) -> Array:
    axes, sides = curves.elements.axes[curves.element], list(diagram.sides.values())
    first, second = (np.sign(side) * axes[:, abs(side)] for side in (sides[0], sides[-1]))
    if curves.structure.is_space:
        return np.asarray(first)
    is_rolled = np.abs(axes[:, 1, 2:]) > 0.5
    return np.where(is_rolled, second if len(sides) > 1 else axes[:, 2], first)


def _label_peaks(canvas: Canvas, curves: Curves, values: Array, base: Array, tips: Array) -> None:
    """Greatest first, so that it is the small ones that give way."""
    size = np.abs(values)
    is_constant = np.ptp(values, axis=1) <= 1e-6 * size.max()
    # A station may be there three times, so a peak must top three neighbours on either side.
    around = sliding_window_view(np.pad(size, ((0, 0), (3, 3))), 7, axis=1).max(axis=2)
    is_peak = (size >= around) & (size > 0.03 * size.max()) & ~is_constant[:, None]
    tips = np.where(is_constant[:, None, None], 0.58 * tips[:, :1] + 0.42 * tips[:, -1:], tips)
    base = np.where(is_constant[:, None, None], 0.58 * base[:, :1] + 0.42 * base[:, -1:], base)
    is_peak[is_constant, 0] = size[is_constant, 0] > 0
    peaks = np.argwhere(is_peak)[np.argsort(-size[is_peak], kind="stable")]
    written: list[tuple[str, Array]] = []
    for segment, station in peaks[: 40 if len(values) <= 45 else 6]:
        text, spot = figure(values[segment, station], 4), tips[segment, station]
        if not any(text == old and np.hypot(*(spot - place)) < 45 * canvas.unit for old, place in written):
            outwards = spot - base[segment, station]
            if canvas.label(spot, text, towards=outwards if outwards.any() else None, centred=not outwards.any()):
                written.append((text, spot))


def convergence_figure(search: dict[str, Any], title: str, quantity: str) -> Figure:
    drawing, axes = new_figure(7.8, 3.4)
    set_title(axes, title)
    axes.set_xlabel("Analyses")
    axes.set_ylabel(f"Best feasible {quantity}")
    axes.set_xscale("log")
    axes.set_xlim(0.9, max(1.15 * search["analyses"], 10))
    axes.grid(alpha=0.3)
    if not search["history"]:
        axes.set_yticks([])
        axes.text(0.5, 0.5, "No feasible design was found", ha="center", transform=axes.transAxes)
        return drawing
    counts, values = np.array([(row["analyses"], row["objective"]) for row in search["history"]]).T
    axes.plot([*counts, search["analyses"]], [*values, values[-1]], drawstyle="steps-post", color=BLUE, gid="history")
    axes.plot(counts[-1], values[-1], "o", color=BLUE, label=f"{figure(values[-1], 7)} after {counts[-1]:.0f} analyses")
    if values[-1] > 0 and values[0] > 50 * values[-1]:
        axes.set_yscale("log")
        axes.set_ylim(values[-1] / 2, min(2 * values[0], 1e12 * values[-1]))
    axes.legend(frameon=False, loc="upper right")
    return drawing
