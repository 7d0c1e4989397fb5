"""The diagrams of axial force, shear, bending moment and torsion.

`values` is (segments, stations) throughout. `base` has those stations' places on the elements, and `tips` has the
places on the diagram's outline, each with one more axis for the coordinates.
"""

from dataclasses import dataclass

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view

from structopt._arrays import Array, Mask
from structopt._design.curves import Curves
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, TORQUE
from structopt._formatting import format_number
from structopt._report.plots.canvas import Canvas
from structopt._report.plots.common import MAX_LABELLED_ELEMENTS, arm_lines, draw_supports, line_width, overall_size
from structopt._report.style import BLUE, PURPLE, VERMILION
from structopt._report.symbols import LOCAL_Y, LOCAL_Z, MAJOR_MOMENT, MAJOR_SHEAR, MINOR_MOMENT, MINOR_SHEAR, Ordinate

# The significant digits of a label.
DIGITS = 4
# A peak under this share of the greatest value gets no label.
MIN_LABELLED_PEAK = 0.03
# A value is not written again within this many pt, as it would be on both sides of a node.
MIN_REPEAT_DISTANCE = 45
# How far along a segment a constant value is written. It is off the middle, where diagonals cross.
CONSTANT_LABEL_SHARE = 0.42


_AXIAL = Ordinate(AXIAL, LOCAL_Y, sign=1)
_TORQUE = Ordinate(TORQUE, LOCAL_Y, sign=1)


@dataclass(frozen=True)
class ForceDiagram:
    """One kind of diagram.

    Attributes:
        title: The start of its heading.
        quantity: What it measures: "force" or "moment".
        ordinate: What it draws.
        rolled_ordinate: In a plane model, what it draws on an element that is rolled onto its side.
    """

    title: str
    quantity: str
    ordinate: Ordinate
    rolled_ordinate: Ordinate | None = None

    @property
    def forces(self) -> list[int]:
        """The internal forces to add up. No element of a plane model has both of a pair."""
        if self.rolled_ordinate is None or self.rolled_ordinate.force == self.ordinate.force:
            return [self.ordinate.force]
        return [self.ordinate.force, self.rolled_ordinate.force]

    @property
    def is_axial(self) -> bool:
        return self.ordinate.force == AXIAL

    @property
    def is_bending(self) -> bool:
        return self.ordinate.force in (MOMENT_Y, MOMENT_Z)


_PLANE_DIAGRAMS = {
    "axial": ForceDiagram("Axial force", "force", _AXIAL, Ordinate(AXIAL, LOCAL_Z, sign=1)),
    "shear": ForceDiagram("Shear", "force", MAJOR_SHEAR, MINOR_SHEAR),
    "moment": ForceDiagram("Bending moment", "moment", MAJOR_MOMENT, MINOR_MOMENT),
}
_SPACE_DIAGRAMS = {
    "axial": ForceDiagram("Axial force", "force", _AXIAL),
    "shear": ForceDiagram("Major-axis shear", "force", MAJOR_SHEAR),
    "moment": ForceDiagram("Major-axis moment", "moment", MAJOR_MOMENT),
    "shear-minor": ForceDiagram("Minor-axis shear", "force", MINOR_SHEAR),
    "moment-minor": ForceDiagram("Minor-axis moment", "moment", MINOR_MOMENT),
    "torsion": ForceDiagram("Torsion", "moment", _TORQUE),
}


def diagrams_of(curves: Curves) -> dict[str, ForceDiagram]:
    """The kinds of diagram that a structure has, by the start of their file names."""
    diagrams = _SPACE_DIAGRAMS if curves.structure.is_space else _PLANE_DIAGRAMS
    return diagrams if curves.has_frames else {"axial": diagrams["axial"]}


def diagram_figure(curves: Curves, title: str, case: str, diagram: ForceDiagram) -> Figure:
    """One diagram in one case. A truss, or a crowded frame, shows its axial forces by the widths of its lines."""
    values, stations = _values_without_noise(curves, case, diagram)
    greatest = np.abs(values).max() or 1.0
    is_crowded = len(values) > MAX_LABELLED_ELEMENTS
    has_outline = curves.has_frames and not (diagram.is_axial and is_crowded)
    longest_ordinate = _longest_ordinate(curves) if has_outline else 0.0
    ordinates = longest_ordinate / greatest * values
    base = curves.along(curves.element, stations)
    tips = base + ordinates[..., None] * ordinate_directions(curves, diagram)[:, None]

    canvas = Canvas(np.stack([base, tips]), curves.structure, title, _subtitle(curves, diagram, values))
    base = canvas.project(base)
    tips = canvas.project(tips)
    colors = _colors_by_sign(values) if diagram.is_axial else BLUE
    segments = base[:, [0, -1]]
    width = line_width(curves)
    if has_outline:
        outline = np.concatenate([base[:, :1], tips, base[:, -1:]], axis=1)
        shading = PolyCollection(outline, facecolors=colors, alpha=0.22, linewidths=0)  # type: ignore[arg-type]
        canvas.axes.add_collection(shading, autolim=False)
        canvas.lines(outline, "diagram", colors=colors, linewidths=0.55 * width)
        canvas.lines(segments, "members", colors="0.15", linewidths=width)
    else:
        widths = width * (0.4 + 3 * np.abs(values.mean(axis=1)) / greatest)
        canvas.lines(segments, "diagram", colors=colors, linewidths=widths)
    if curves.structure.arms is not None:
        canvas.lines(canvas.project(arm_lines(curves)), "arms", colors="0.6", linewidths=1.5 * width)
    draw_supports(canvas, curves)
    # The side that it is drawn on shows the sign of a shear or a moment.
    _label_peaks(canvas, values if diagram.is_axial else np.abs(values), base, tips)
    return canvas.figure


def _values_without_noise(curves: Curves, case: str, diagram: ForceDiagram) -> tuple[Array, Array]:
    """The values and their stations. Rounding error is set to zero, or a diagram of nothing else would magnify it."""
    values, stations = curves.diagram(case, diagram.forces)
    axial_forces, _ = curves.diagram(case, [AXIAL])
    noise = 1e-9 * np.abs(axial_forces).max() + 1e-9 * np.abs(values).max() + 1e-13
    return np.where(np.abs(values) > noise, values, 0.0), stations


def _subtitle(curves: Curves, diagram: ForceDiagram, values: Array) -> str:
    unit = curves.context.scales.label(diagram.quantity)
    if diagram.is_axial:
        least = format_number(values.min(), DIGITS)
        greatest = format_number(values.max(), DIGITS)
        return f"From {least} to {greatest} {unit}. Tension is blue, compression red, and both purple."
    side = ", drawn on the tension side" if diagram.is_bending else ""
    return f"Magnitudes in {unit}{side}; the greatest is {format_number(np.abs(values).max(), DIGITS)}"


def _longest_ordinate(curves: Curves) -> float:
    """The length at which the greatest value is drawn. It is short enough to keep clear of the next element."""
    typical_length = np.median(curves.elements.length)
    divisor = 4 if curves.structure.is_space else 3
    return float(min(overall_size(curves) / 9, typical_length / divisor))


def ordinate_directions(curves: Curves, diagram: ForceDiagram) -> Array:
    """(segments, 3): the unit vector along which a positive value is drawn."""
    axes = curves.diagram_axes[curves.element]
    directions: Array = diagram.ordinate.sign * axes[:, diagram.ordinate.axis]
    rolled = diagram.rolled_ordinate
    if rolled is None:
        return directions
    is_rolled = curves.structure.on_its_side[curves.element]
    return np.where(is_rolled[:, None], rolled.sign * axes[:, rolled.axis], directions)


def _colors_by_sign(axial_forces: Array) -> list[str]:
    """A colour for each segment. It is grey where there is no force."""
    has_tension = (axial_forces > 0).any(axis=1)
    has_compression = (axial_forces < 0).any(axis=1)
    conditions = [has_tension & has_compression, has_tension, has_compression]
    colors: list[str] = np.select(conditions, [PURPLE, BLUE, VERMILION], default="0.7").tolist()
    return colors


def _label_peaks(canvas: Canvas, values: Array, base: Array, tips: Array) -> None:
    """Write the values of the peaks. The greatest go first, so that the small ones give way to them."""
    magnitudes = np.abs(values)
    is_constant = np.ptp(values, axis=1) <= 1e-6 * magnitudes.max()
    is_peak = _find_peaks(magnitudes, is_constant)
    tips = _with_label_places(tips, is_constant)
    base = _with_label_places(base, is_constant)
    greatest_first = np.argwhere(is_peak)[np.argsort(-magnitudes[is_peak], kind="stable")]
    is_small_structure = len(values) <= 45
    max_labels = 40 if is_small_structure else 6

    written_at: dict[str, list[Array]] = {}
    for segment, station in greatest_first[:max_labels]:
        text = format_number(values[segment, station], DIGITS)
        tip = tips[segment, station]
        earlier_places = written_at.setdefault(text, [])
        if any(np.hypot(*(tip - place)) < MIN_REPEAT_DISTANCE * canvas.pt for place in earlier_places):
            continue
        outwards = tip - base[segment, station]
        has_room = canvas.label(tip, text, towards=outwards) if outwards.any() else canvas.label_on(tip, text)
        if has_room:
            earlier_places.append(tip)


def _find_peaks(magnitudes: Array, is_constant: Mask) -> Mask:
    """(segments, stations): the local maxima that are worth a label. A constant segment has one, at its start."""
    # One place may be among the stations three times, so a peak must top three neighbours on either side.
    neighbors = 3
    padded = np.pad(magnitudes, ((0, 0), (neighbors, neighbors)))
    greatest_nearby = sliding_window_view(padded, 2 * neighbors + 1, axis=1).max(axis=2)
    is_peak: Mask = (magnitudes >= greatest_nearby) & (magnitudes > MIN_LABELLED_PEAK * magnitudes.max())
    is_peak[is_constant] = False
    is_peak[is_constant, 0] = magnitudes[is_constant, 0] > 0
    return is_peak


def _with_label_places(points: Array, is_constant: Mask) -> Array:
    """The points (segments, stations, 2), with those of each constant segment moved to where its label goes."""
    label_place = (1 - CONSTANT_LABEL_SHARE) * points[:, :1] + CONSTANT_LABEL_SHARE * points[:, -1:]
    return np.where(is_constant[:, None, None], label_place, points)
