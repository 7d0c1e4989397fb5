"""Pictures of the model: its members, supports, hinges and loads."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.path import Path

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._report.canvas import Canvas
from structopt._report.style import BLUE, GREEN, PURPLE, VERMILION
from structopt._wording import figure

MOST_LABELS = 150
_ARROW = 32  # points

# Symbols hang below their node.
_TRIANGLE = Path([(0, 0), (-0.6, -1), (0.6, -1), (0, 0)], closed=True)
_BLOCK = Path([(-0.8, 0), (-0.8, -0.7), (0.8, -0.7), (0.8, 0), (-0.8, 0)], closed=True)
_SPRING = Path([(0, 0), (0, -0.15), (0.35, -0.3), (-0.35, -0.5), (0.35, -0.7), (-0.35, -0.9), (0, -1)])


def line_width(curves: Curves) -> float:
    return float(np.clip(1.7 * (60 / len(curves.area)) ** 0.35, 0.2, 1.7))


def draw_supports(canvas: Canvas, curves: Curves, named: bool = False) -> None:
    structure = curves.structure
    points = canvas.project(structure.coordinates)
    directions = [0, 1, 2, 3, 4, 5] if structure.is_space else [0, 1, 5]
    fixed, sprung = structure.fixed[:, directions], structure.springs.any(axis=1)
    moves = np.array(directions) < 3
    is_fixed, is_pinned = fixed.all(axis=1), (fixed == moves).all(axis=1)
    is_partial = fixed.any(axis=1) & ~is_fixed & ~is_pinned
    supported = np.flatnonzero(fixed.any(axis=1) | sprung)
    size = 20 if len(supported) < 25 else 9
    for chosen, marker, face in (
        (is_fixed, _BLOCK, "0.45"),
        (is_pinned, _TRIANGLE, "0.45"),
        (is_partial, _TRIANGLE, "white"),
        (sprung, _SPRING, "none"),
    ):
        if chosen.any():
            canvas.marks(points[chosen], marker, size, face, "0.25", zorder=4)
    canvas.reserve(points[supported], (0.45 * size, 0.25 * size), drop=0.28 * size)
    names = np.array(["x", "y", "z", "rx", "ry", "rz"])
    for node in np.flatnonzero(is_partial | sprung) if named and len(supported) < 25 else ():
        held = [*names[directions][fixed[node]], *(f"k{name}" for name in names[structure.springs[node] > 0])]
        canvas.label(points[node] - [0, 9 * canvas.unit], ", ".join(held), "0.35", towards=np.array([0, -1]))


def model_figure(curves: Curves, title: str, case: str | None, with_ids: bool) -> Figure:
    """With the loads of one load case, if it is given."""
    structure, units = curves.structure, curves.context.scales
    note = "" if case is None else _load_note(curves, curves.cases.index(case))
    canvas = Canvas(structure.coordinates, structure.is_space, title, note or _extent_note(curves))
    points = canvas.project(structure.coordinates)
    ends = points[structure.ends]
    canvas.lines(ends, "members", colors="0.15", linewidths=line_width(curves) * np.where(structure.is_frame, 1.2, 0.8))
    draw_supports(canvas, curves, named=True)
    if len(ends) <= 1000:
        inwards = ends[:, ::-1] - ends
        inset = inwards * np.minimum(7 * canvas.unit / (np.hypot(*inwards.T).T[..., None] + 1e-300), 0.3)
        canvas.marks((ends + inset)[structure.hinges & structure.is_frame[:, None]], "o", 5, "white")
        canvas.marks(points, "o", 2.5, "black")
    foot = "Supports: block, fixed; triangle, pinned; open triangle, as marked; zigzag, spring. Circles are hinges."
    if with_ids and len(ends) <= MOST_LABELS:
        canvas.reserve(points, (3, 3))
        shown = [canvas.label(point, node.id, BLUE) for point, node in zip(points, curves.model.nodes, strict=True)]
        shown += [canvas.label_line(ends, index, element.id) for index, element in enumerate(curves.model.elements)]
        foot = f"Node ids are blue.{'' if all(shown) else ' Crowded ids are left out.'}\n{foot}"
    if case is not None:
        _draw_loads(canvas, curves, curves.cases.index(case))
    canvas.footnote(foot if with_ids else f"Forces in {units.label('force')}, lengths in {units.label('length')}.")
    return canvas.figure


def _extent_note(curves: Curves) -> str:
    sizes = np.ptp(curves.structure.coordinates, axis=0)[: curves.structure.up_axis + 1]
    counts = f"{len(curves.model.nodes):,} nodes, {len(curves.area):,} elements"
    return f"{counts}; overall {' × '.join(map(figure, sizes))} {curves.context.scales.label('length')}"


def _load_note(curves: Curves, case: int) -> str:
    loads = curves.loads
    parts = [f"self-weight × {figure(loads.self_weight[case])}"] if loads.self_weight[case] else []
    parts += ["temperature (purple members)"] if loads.strain[case].any() else []
    return _extent_note(curves) + (f". Also acting: {', '.join(parts)}" if parts else "")


def _draw_loads(canvas: Canvas, curves: Curves, case: int) -> None:
    loads, structure, scales = curves.loads, curves.structure, curves.context.scales
    if (heated := loads.strain[case] != 0).any():
        canvas.lines(
            canvas.project(structure.coordinates[structure.ends[heated]]), "heated", colors=PURPLE, linewidths=3
        )
    _draw_line_loads(canvas, curves, case)
    points, own = loads.points, loads.points.case == case
    turned = (points.force.reshape(-1, 2, 3) @ curves.elements.axes[points.element]).reshape(-1, 6)
    places = np.vstack([structure.coordinates, curves.along(points.element[own], points.at[own, None])[:, 0]])
    actions = np.vstack([loads.nodal[case], np.where(points.local[:, None], turned, points.force)[own]])
    _draw_vectors(canvas, places, actions[:, :3], VERMILION, scales.label("force"))
    _draw_vectors(
        canvas, structure.coordinates, loads.settlement[case, :, :3], PURPLE, f"{scales.label('length')} settlement"
    )
    if structure.is_space:
        _draw_vectors(canvas, places, actions[:, 3:], GREEN, f"{scales.label('moment')} about")
        return
    for place, moment in zip(canvas.project(places[actions[:, 5] != 0]), actions[actions[:, 5] != 0, 5], strict=True):
        angles = np.radians(np.linspace(-30, 210, 20))[:: int(np.sign(moment))]
        arc = place + 13 * canvas.unit * np.column_stack([np.cos(angles), np.sin(angles)])
        canvas.lines(arc[None], "moment", colors=GREEN, linewidths=1.1, zorder=6)
        canvas.arrows(arc[None, -3], arc[None, -1], GREEN)
        canvas.label(arc[10], f"{figure(abs(moment), 4)} {scales.label('moment')}", GREEN, towards=np.array([0, 1]))


def _draw_vectors(canvas: Canvas, places: Array, vectors: Array, color: str, unit: str) -> None:
    """An arrow for each component, so that each can be checked against the input."""
    place, axis = np.nonzero(vectors)
    if not len(place):
        return
    sizes, tips = vectors[place, axis], canvas.project(places[place])
    directions = canvas.project(np.eye(3)[axis] * np.sign(sizes)[:, None])
    reach = (_ARROW if len(place) <= 60 else 9) * (0.55 + 0.45 * np.abs(sizes) / np.abs(sizes).max())
    tails = tips - directions * (reach * canvas.unit)[:, None]
    canvas.arrows(tails, tips, color, *((6, 1.2) if len(place) <= 60 else (2, 0.3)))
    for index in np.argsort(-np.abs(sizes), kind="stable")[: 60 if len(place) <= 60 else 1]:
        text = f"{figure(abs(sizes[index]), 4)} {unit}" + (f" {'xyz'[axis[index]]}" if unit.endswith("about") else "")
        canvas.label(tails[index], text, color, towards=-directions[index])


def _draw_line_loads(canvas: Canvas, curves: Curves, case: int) -> None:
    lines = curves.loads.lines
    own = np.flatnonzero(lines.case == case)
    if not len(own) or not (greatest := np.linalg.norm(lines.intensity[own], axis=2).max()):
        return
    given = lines.intensity[own]
    vectors = np.where(lines.local[own, None, None], given @ curves.elements.axes[lines.element[own]], given)
    share = np.linspace(0, 1, 7 if len(own) <= 60 else 3)
    at = lines.extent[own, :1] + share * np.diff(lines.extent[own])
    tips = canvas.project(curves.along(lines.element[own], at))
    reach = (24 if len(own) <= 60 else 8) * canvas.unit / greatest
    tails = tips - reach * canvas.project(vectors[:, :1] + share[:, None] * np.diff(vectors, axis=1))
    canvas.arrows(tails.reshape(-1, 2), tips.reshape(-1, 2), VERMILION, head=4, width=0.7)
    canvas.lines(tails, "line loads", colors=VERMILION, linewidths=0.7)
    for index, load in enumerate(own[:60]):
        sizes = " to ".join(dict.fromkeys(figure(size, 4) for size in np.linalg.norm(given[index], axis=1)))
        text = f"{sizes} {curves.context.scales.label('force per length')}{' projected' * bool(lines.projected[load])}"
        middle = len(share) // 2
        canvas.label(tails[index, middle], text, VERMILION, towards=tails[index, middle] - tips[index, middle])
