"""What the picture of a model shows of a building: its floors, and the ends and the depths of its elements.

Each `draw_` function returns its part of the legend, which is empty if it drew nothing.
"""

from collections import defaultdict

import numpy as np
from matplotlib.collections import PolyCollection
from scipy.spatial import ConvexHull

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._model.geometry import nodes_by_diaphragm
from structopt._panels.outline import Outline
from structopt._report.plots.canvas import Canvas
from structopt._report.plots.common import arm_lines
from structopt._report.style import GREEN, ORANGE, SKY
from structopt._report.symbols import side_of_haunch
from structopt._schema.joints import EndRelease
from structopt._schema.sections import Section, given_size
from structopt._schema.tables import Element

# In pt: the depth of a haunch, and half the depth at the deeper end of a taper.
HAUNCH_DEPTH = 9
TAPER_DEPTH = 5
# A panel is drawn at this share of its size, so that the beams between two panels show.
PANEL_SHRINKAGE = 0.9
# The line that shows which way a panel spans, as a share of its extent that way.
SPAN_MARK_SHARE = 0.4
MAX_LABELLED_RELEASES = 16

_BENDING = {"my", "mz"}


def draw_floors(canvas: Canvas, curves: Curves) -> list[str]:
    return _draw_panels(canvas, curves) + _draw_diaphragms(canvas, curves)


def _draw_panels(canvas: Canvas, curves: Curves) -> list[str]:
    outlines = []
    span_marks = []
    for panel in curves.model.panels:
        corners = _coordinates(curves, panel.nodes)
        outline = Outline(corners, np.inf)
        center = outline.centroid
        outlines.append(canvas.project(center + PANEL_SHRINKAGE * (corners - center)))
        in_plane = np.eye(2) if panel.span == "both" else outline.span_direction("xyz".index(panel.span))[None]
        for direction in in_plane @ outline.axes[:2]:
            half = SPAN_MARK_SHARE / 2 * np.ptp(corners @ direction) * direction
            span_marks.append(canvas.project(np.array([center - half, center + half])))
    if not outlines:
        return []
    _fill(canvas, outlines, "panels", facecolors=SKY, edgecolors="none", alpha=0.16)
    canvas.lines(np.array(span_marks), "spans", colors=SKY, linewidths=1, zorder=1)
    return ["blue, panel and its span"]


def _draw_diaphragms(canvas: Canvas, curves: Curves) -> list[str]:
    """A band around the nodes of each."""
    outlines = []
    for name, nodes in nodes_by_diaphragm(curves.model).items():
        outline = _outline(canvas.project(_coordinates(curves, nodes)))
        outlines.append(outline)
        canvas.label(outline[outline[:, 0].argmax()] + [6 * canvas.pt, 0], name, GREEN, towards=np.array([1, 0]))
    if not outlines:
        return []
    _fill(canvas, outlines, "diaphragms", facecolors="none", edgecolors=GREEN, linewidths=6, alpha=0.3)
    return ["green band, diaphragm"]


def _outline(points: Array) -> Array:
    """The corners of the convex hull of points (n, 2), which may lie on one line."""
    if len(points) <= 3:
        return points
    corners: Array = points[ConvexHull(points, qhull_options="QJ").vertices]
    return corners


def draw_arms(canvas: Canvas, curves: Curves, width: float) -> list[str]:
    """The rigid offsets, as thick lines from the nodes to the ends of their elements."""
    arms = arm_lines(curves)
    if not len(arms):
        return []
    canvas.lines(canvas.project(arms), "arms", colors=ORANGE, linewidths=2.2 * width, zorder=3)
    return ["orange bar, rigid arm"]


def draw_depths(canvas: Canvas, curves: Curves, lines: Array) -> list[str]:
    """Haunches and tapers, at no scale. `lines` (elements, 2, 2) has the ends on the drawing."""
    sections = {section.id: section for section in curves.model.sections}
    wedges = []
    for index, element in enumerate(curves.model.elements):
        if element.haunches is None and element.section_end is None:
            continue
        across = canvas.pt * canvas.project(curves.elements.axes[index, 1])
        to_haunch = HAUNCH_DEPTH * side_of_haunch(curves, index) * across
        start, end = lines[index]
        for (_, share), (near, far) in zip(element.haunches or (), ((start, end), (end, start)), strict=False):
            if share:
                wedges.append(np.array([near, near + share * (far - near), near + to_haunch]))
        if element.section_end is not None:
            depths = np.array([_depth(sections[name]) for name in (element.section, element.section_end)])
            at_start, at_end = TAPER_DEPTH * (depths / depths.max())[:, None] * across
            wedges.append(np.array([start + at_start, end + at_end, end - at_end, start - at_start]))
    if not wedges:
        return []
    _fill(canvas, wedges, "wedges", facecolors="0.7", edgecolors="0.3", linewidths=0.5)
    return ["grey wedge, haunch or taper"]


def _depth(section: Section) -> float:
    """Any measure that grows with it will do. A profile has none."""
    size = given_size(section)
    depth = size.get("h") or size.get("d")
    return depth if isinstance(depth, float) else 1.0


def draw_releases(canvas: Canvas, curves: Curves, places: Array, with_labels: bool) -> list[str]:
    """A circle at each hinge, and a mark at each other release. `places` (elements, 2, 2) are near the ends."""
    kinds: dict[str, list[Array]] = defaultdict(list)
    labels = []
    for index in np.flatnonzero(curves.structure.is_frame):
        element = curves.model.elements[index]
        for place, side in zip(places[index], ("start", "end"), strict=True):
            stiffnesses = _released(element, side)
            if not stiffnesses:
                continue
            kind = _kind_of_release(stiffnesses, curves.structure.is_space)
            kinds[kind].append(place)
            if with_labels and kind != "hinge":
                labels.append((place, ", ".join(f"k{name}" if k else name for name, k in stiffnesses.items())))
    for kind, marker, face in (("hinge", "o", "white"), ("free", "s", "white"), ("spring", "o", ORANGE)):
        if kinds[kind]:
            canvas.marks(np.array(kinds[kind]), marker, size=5, face=face)
    for place, text in labels if len(labels) <= MAX_LABELLED_RELEASES else ():
        canvas.label(place, text, "0.35")
    meanings = {"spring": "orange circle, semi-rigid end", "free": "white square, other release"}
    return [meaning for kind, meaning in meanings.items() if kinds[kind]]


def _released(element: Element, side: str) -> dict[str, float]:
    """The stiffness of one end, in each direction in which it is not rigid."""
    release: EndRelease | None = getattr(element.releases, side, None)
    hinged = dict.fromkeys(sorted(_BENDING), 0.0) if side in (element.hinges or ()) else {}
    return hinged | {name: stiffness for name, stiffness in release or () if stiffness is not None}


def _kind_of_release(stiffnesses: dict[str, float], is_space: bool) -> str:
    if any(stiffnesses.values()):
        return "spring"
    is_hinge = stiffnesses.keys() == _BENDING or (not is_space and stiffnesses.keys() <= _BENDING)
    return "hinge" if is_hinge else "free"


def _coordinates(curves: Curves, nodes: tuple[str, ...] | list[str]) -> Array:
    numbers = curves.context.row_numbers["nodes"]
    coordinates: Array = curves.structure.coordinates[[numbers[node] for node in nodes]]
    return coordinates


def _fill(canvas: Canvas, outlines: list[Array], name: str, **style: object) -> None:
    """Polygons behind the elements."""
    polygons = PolyCollection(outlines, gid=name, zorder=1, joinstyle="round", **style)  # type: ignore[arg-type]
    canvas.axes.add_collection(polygons, autolim=False)
