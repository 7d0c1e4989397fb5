"""The picture of the model as it was given: its elements, supports, restraints, joints, floors, ids and loads."""

import textwrap
from collections import defaultdict

import numpy as np
from matplotlib.figure import Figure

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._formatting import format_number
from structopt._report.plots.buildings import draw_arms, draw_depths, draw_floors, draw_releases
from structopt._report.plots.canvas import TINY, Canvas
from structopt._report.plots.common import MAX_LABELLED_ELEMENTS, draw_supports, line_width
from structopt._report.plots.loads import draw_loads
from structopt._report.style import BLUE, GREEN

# With more elements, the marks of nodes and hinges would hide the lines.
MAX_ELEMENTS_WITH_JOINTS = 1000
# A hinge is drawn this many pt in from its node, to show which element has it, but within this share of the length.
HINGE_INSET = 7
MAX_HINGE_INSET_SHARE = 0.3
RESTRAINT_SIZE = 9
# Of one line, in letters.
MAX_LEGEND_LENGTH = 115

_BOTH_HOLDS = ("lateral", "twist")
_LEGEND = "Supports: block, fixed; triangle, pinned; open triangle, as marked; zigzag, spring. Circles are hinges."
# By what a restraint holds: its marker, and that in words.
_RESTRAINT_SYMBOLS = {
    frozenset(_BOTH_HOLDS): ("s", "square, lateral and twist"),
    frozenset({"lateral"}): ("D", "diamond, lateral"),
    frozenset({"twist"}): ("h", "hexagon, twist"),
}


def model_figure(curves: Curves, title: str, case: str | None, with_ids: bool) -> Figure:
    """With the loads of one load case, unless `case` is None."""
    structure = curves.structure
    canvas = Canvas(
        np.vstack([structure.coordinates, *structure.end_points.swapaxes(0, 1)]),
        structure,
        title,
        _subtitle(curves, case),
    )
    nodes = canvas.project(structure.coordinates)
    lines = canvas.project(structure.end_points)
    # Lines of one width are quicker to draw.
    widths = line_width(curves) * (np.where(structure.is_frame, 1.2, 0.8) if curves.has_frames else 0.8)
    canvas.lines(lines, "members", colors="0.15", linewidths=widths)
    draw_supports(canvas, curves, with_labels=True)
    restraint_legend = _draw_restraints(canvas, curves, nodes) if with_ids else ""
    meanings = draw_floors(canvas, curves) if with_ids else []
    meanings += ["orange support, can lift"] * any(support.lifts for support in curves.model.supports)
    meanings += draw_arms(canvas, curves, line_width(curves)) + draw_depths(canvas, curves, lines)
    if len(lines) <= MAX_ELEMENTS_WITH_JOINTS:
        meanings += draw_releases(canvas, curves, _places_near_ends(canvas, lines), with_labels=with_ids)
        canvas.marks(nodes, "o", size=2.5, face="black")

    if not with_ids:
        scales = curves.context.scales
        footnote = f"Forces in {scales.label('force')}, lengths in {scales.label('length')}."
    elif len(lines) > MAX_LABELLED_ELEMENTS:
        footnote = f"{restraint_legend}\n{_LEGEND}".lstrip()
    else:
        all_fitted = _write_ids(canvas, curves, nodes, lines)
        about_ids = "Node ids are blue." if all_fitted else "Node ids are blue. Crowded ids are left out."
        footnote = f"{about_ids} {restraint_legend}".rstrip() + f"\n{_LEGEND}"
    if with_ids and meanings:
        footnote += "\n" + textwrap.fill(f"Also: {'; '.join(meanings)}.", MAX_LEGEND_LENGTH)
    if case is not None:
        draw_loads(canvas, curves, curves.cases.index(case))
    canvas.footnote(footnote)
    return canvas.figure


def _subtitle(curves: Curves, case: str | None) -> str:
    """The size of the model, and those loads of the case that have no arrows."""
    structure = curves.structure
    extents = np.ptp(structure.coordinates, axis=0)[: structure.axis_count]
    overall = " × ".join(format_number(extent) for extent in extents)
    counts = f"{len(curves.model.nodes):,} nodes, {len(curves.model.elements):,} elements"
    subtitle = f"{counts}; overall {overall} {curves.context.scales.label('length')}"
    if case is None:
        return subtitle

    case_number = curves.cases.index(case)
    self_weight = curves.loads.self_weight[case_number]
    other_loads = []
    if self_weight:
        other_loads.append(f"self-weight × {format_number(self_weight)}")
    if curves.loads.strain[case_number].any():
        other_loads.append("temperature (purple members)")
    if other_loads:
        subtitle += f". Also acting: {', '.join(other_loads)}"
    return subtitle


def _draw_restraints(canvas: Canvas, curves: Curves, nodes: Array) -> str:
    """A green outline around each node of the table `restraints`. Returns the legend, which may be empty."""
    holds_by_node: dict[int, set[str]] = defaultdict(set)
    for restraint in curves.model.restraints:
        holds_by_node[curves.context.row_numbers["nodes"][restraint.node]].update(restraint.holds or _BOTH_HOLDS)
    meanings = []
    for holds, (marker, meaning) in _RESTRAINT_SYMBOLS.items():
        held = nodes[[node for node, own_holds in holds_by_node.items() if own_holds == holds]]
        if len(held):
            canvas.marks(held, marker, size=RESTRAINT_SIZE, face="none", edge=GREEN)
            meanings.append(meaning)
    return f"Restraints: {'; '.join(meanings)}." if meanings else ""


def _places_near_ends(canvas: Canvas, lines: Array) -> Array:
    """Where a hinge would be drawn. Like `lines`, which has the ends on the drawing, it is (elements, 2, 2)."""
    to_other_end = lines[:, ::-1] - lines
    length = np.hypot(to_other_end[..., :1], to_other_end[..., 1:])
    inset_share = np.minimum(HINGE_INSET * canvas.pt / (length + TINY), MAX_HINGE_INSET_SHARE)
    places: Array = lines + to_other_end * inset_share
    return places


def _write_ids(canvas: Canvas, curves: Curves, nodes: Array, lines: Array) -> bool:
    """Label the nodes and then the elements. Returns whether there was room for all."""
    canvas.reserve(nodes, half_size=(3, 3))
    fitted = []
    for point, node in zip(nodes, curves.model.nodes, strict=True):
        fitted.append(canvas.label(point, node.id, BLUE))
    for index, element in enumerate(curves.model.elements):
        fitted.append(canvas.label_line(lines, index, element.id))
    return all(fitted)
