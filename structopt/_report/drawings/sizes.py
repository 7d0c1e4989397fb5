"""The drawing of a view's members: their sizes, their ids, and the bands of their utilization."""

import math
from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._feasibility import fails
from structopt._formatting import counted, format_utilization, printable
from structopt._report.bands import FAILING, NOT_CHECKED, bands_of
from structopt._report.drawings.scene import CALLED_OUT, MAX_LABELLED_ELEMENTS, Drawing, Scene
from structopt._report.drawings.sheet import Path, circle, lines_data, symbols_data
from structopt._report.drawings.typical import Typical
from structopt._report.members import MemberRow
from structopt._report.symbols import supported_nodes
from structopt._report.views import groups
from structopt._sections.size_text import size_of

# In px: the length at which a member has room for its size and its utilization.
_WANTED_LENGTH = 72
_PADDING = 25
# In a crowded view, only so many of the most used elements have a path of their own.
_NAMED_IN_A_CROWD = 40
# With more elements in a view, the least used are left out.
MAX_LINES = 24_000
# A longer size is always given by its mark.
_MAX_SIZE_LETTERS = 22
_MAX_ID_LETTERS = 24
_MAX_TWINS_NAMED = 6
# With more nodes, only those of columns and supports get their ids.
_MAX_NAMED_NODES = 24
_COLUMN_RADIUS = 3.6
# A column's label is beyond the row of those along a beam, or it would be read as the beam's.
_COLUMN_CLEARANCE = (3, 14)
_CROSS = "m-4-4l8 8m0-8l-8 8"


class Catalog:
    """What the drawings say of each element.

    Attributes:
        member: (elements,) the number of its member.
        ids: Of the members.
        checks: For each member, its governing check and case in words, which may be empty.
        size: (elements,) the number of its section, or of its pair of sections if it tapers.
        sizes: In words.
        sections: Likewise, the ids.
        is_profile: Likewise, whether it is from a catalogue.
        utilization: (elements,) the greatest in its member. It is NaN if there is none.
    """

    def __init__(self, result: dict[str, Any], curves: Curves, members: list[MemberRow]) -> None:
        """A design that cannot be checked has no `members`, so each element stands for itself."""
        self.ids = [row.id for row in members] or [element.id for element in curves.model.elements]
        self.checks = [", ".join(filter(None, (row.check, row.case))) for row in members] or [""] * len(self.ids)
        self.member: Index = np.arange(len(curves.utilization))
        self.utilization: Array = np.full(len(self.member), np.nan)
        if members:
            elements = [element for row in members for element in row.elements]
            self.member[elements] = np.repeat(np.arange(len(members)), [len(row.elements) for row in members])
            self.utilization = np.array([row.utilization for row in members], dtype=float)[self.member]

        rows = curves.model.sections
        first, last = curves.structure.end_sections.T
        pairs, self.size = np.unique(first * len(rows) + last, return_inverse=True)
        unit = curves.context.scales.names["section"]
        names = [list(dict.fromkeys(rows[one].id for one in divmod(pair, len(rows)))) for pair in pairs.tolist()]
        self.sections = [" to ".join(pair) for pair in names]
        self.is_profile = ["profile" in result["sections"][pair[0]] for pair in names]
        self.sizes = [" to ".join(size_of(result["sections"][name], unit) for name in pair) for pair in names]

    def rank(self, elements: Index) -> Array:
        """The utilizations, with none as the least."""
        return np.nan_to_num(self.utilization[elements], nan=-1)

    def name_of(self, element: int) -> str:
        return self.ids[int(self.member[element])]


class _Run(NamedTuple):
    """The elements of a member that have one size. `twins` has one of each like member, the most used first."""

    elements: Index
    twins: list[int]
    span: Array


def sizes_drawing(curves: Curves, catalog: Catalog, typical: Typical) -> Drawing:
    scene = Scene(curves, typical.view, (typical.twins[0], catalog.member), _WANTED_LENGTH, _PADDING)
    sheet = scene.sheet
    twins = typical.twins
    worst = twins[catalog.rank(twins).argmax(axis=0), np.arange(twins.shape[1])]
    order = np.argsort(-catalog.rank(worst), kind="stable")
    notes = ["Each member is shown at its worst in these views, with that one's id."] * (len(twins) > 1)
    if typical.view.kind == "overall":
        order = _in_front(scene, twins[0], order, notes)
    if len(order) > MAX_LINES:
        notes.append(f"The {len(order) - MAX_LINES:,} least used elements are left out.")
        order = order[:MAX_LINES]
    named = order[:_NAMED_IN_A_CROWD] if scene.is_crowded else order
    crowd = order[len(named) :]
    if len(crowd):
        notes.append(f"Of {counted(len(order), 'element')}, some of the most used are named.")

    scene.draw_supports()
    scene.draw_arms()
    scene.draw_haunches()
    crowd_bands = bands_of(catalog.utilization[worst[crowd]])
    for band in np.unique(crowd_bands).tolist():
        sheet.draw(f"member band-{band}", lines_data(scene.lines[twins[0, crowd[crowd_bands == band]]], decimals=0))
    runs = _runs(scene, catalog, twins[:, named])
    columns = _columns(scene, catalog, typical)
    _draw_members(scene, catalog, runs, columns)
    key = []
    if scene.is_crowded:
        _call_out(scene, catalog, runs[:CALLED_OUT])
    else:
        key = _write_sizes(scene, catalog, runs, columns)
        _write_member_ids(scene, catalog, runs)
        _write_node_ids(scene, typical)

    shown = np.append(worst[order], [run.twins[0] for run in columns]).astype(np.intp)
    is_checked = ~np.isnan(catalog.utilization[shown])
    bands = [*range(NOT_CHECKED)] * bool(is_checked.any()) + [NOT_CHECKED] * (not is_checked.all())
    return Drawing(typical.title, sheet, notes, key, bands, scene.thickness)


def _in_front(scene: Scene, elements: Index, order: Index, notes: list[str]) -> Index:
    """Of those that lie exactly behind each other, the first in `order`. None is seen end on, unless all are."""
    ends = np.rint(2 * scene.lines[elements[order]]) @ [1, 4096]
    _, first = np.unique(ends.min(axis=1) + 1j * ends.max(axis=1), return_index=True)
    seen = np.sort(first[ends[first, 0] != ends[first, 1]])
    if 0 < len(seen) < len(order):
        notes.append("Of members that lie behind each other, the most used is drawn.")
    return order[seen] if len(seen) else order


def _runs(scene: Scene, catalog: Catalog, twins: Index) -> list[_Run]:
    """The most used first."""
    drawn = twins[0]
    runs = []
    for places in groups(np.arange(len(drawn)), catalog.member[drawn] * len(catalog.sizes) + catalog.size[drawn]):
        alike = twins[:, places].ravel()
        alike = alike[np.argsort(-catalog.rank(alike), kind="stable")]
        one_of_each = {catalog.member[element]: element for element in alike.tolist()}
        runs.append(_Run(drawn[places], list(one_of_each.values()), scene.span_of(drawn[places])))
    return sorted(runs, key=lambda run: -catalog.rank(np.array(run.twins[0])))


def _columns(scene: Scene, catalog: Catalog, typical: Typical) -> list[_Run]:
    """In a plan, the column under each node or, with none, that over it."""
    if typical.view.kind not in ("plan", "roof"):
        return []
    structure = scene.curves.structure
    columns = scene.columns()
    heights = structure.up.part_of(structure.coordinates)[structure.ends[columns]]
    upwards = np.take_along_axis(structure.ends[columns], heights.argsort(axis=1), axis=1)
    at_node = dict(zip(upwards.T.ravel().tolist(), 2 * columns.tolist(), strict=True))
    chosen = [at_node[node] for node in scene.nodes.tolist() if node in at_node]
    # Those of the other floors may differ, and are on the elevations.
    if len(typical.views) > 1 or len(chosen) > MAX_LABELLED_ELEMENTS:
        scene.sheet.draw("post", symbols_data(scene.lines[chosen, 0], circle(_COLUMN_RADIUS / 2)))
        return []
    return [_Run(np.array([column]), [column], scene.lines[column]) for column in chosen]


def _draw_members(scene: Scene, catalog: Catalog, runs: list[_Run], columns: list[_Run]) -> None:
    """The most used lie on top."""
    sheet = scene.sheet
    for run in reversed(runs):
        sheet.paths.append(_path(catalog, run, "member", lines_data(scene.lines[run.elements])))
    pale = [run.elements for run in runs if math.isnan(catalog.utilization[run.twins[0]])]
    if pale:
        sheet.draw("core", lines_data(scene.lines[np.concatenate(pale)]))
    scene.draw_hinges(np.concatenate([run.elements for run in runs]))
    for run in columns:
        sheet.paths.append(_path(catalog, run, "column", symbols_data(run.span[:1], circle(_COLUMN_RADIUS))))
        sheet.keep_clear_around(run.span[:1], _COLUMN_RADIUS - 1)
    failing = [run for run in runs + columns if bands_of(catalog.utilization[run.twins[:1]])[0] == FAILING]
    # Off the middle, where diagonals cross and the labels go.
    crosses = np.array([[0.82, 0.18] @ run.span for run in failing]).reshape(-1, 2)
    sheet.draw("cross", symbols_data(crosses, _CROSS))
    if not scene.is_crowded:
        sheet.keep_clear_around(crosses, 3.5)


def _path(catalog: Catalog, run: _Run, style: str, data: str) -> Path:
    lines = []
    for element in run.twins[:_MAX_TWINS_NAMED]:
        size = catalog.size[element]
        utilization = float(catalog.utilization[element])
        parts = [f"{catalog.name_of(element)}: {catalog.sizes[size]} ({catalog.sections[size]})"]
        if not math.isnan(utilization):
            parts += [format_utilization(utilization), catalog.checks[catalog.member[element]]]
        lines.append(printable(", ".join(parts)))
    if len(run.twins) > _MAX_TWINS_NAMED:
        lines.append(f"and {len(run.twins) - _MAX_TWINS_NAMED} more")
    (band,) = bands_of(catalog.utilization[run.twins[:1]])
    return Path(f"{style} band-{band}", data, catalog.name_of(run.twins[0]), "\n".join(lines))


def _write_sizes(scene: Scene, catalog: Catalog, runs: list[_Run], columns: list[_Run]) -> list[tuple[str, str]]:
    """With the utilization where there is room, or as a mark. Returns the key to the marks."""
    marked = set()
    for number, run in enumerate(runs + columns):
        size = int(catalog.size[run.twins[0]])
        ratio, style = _ratio_and_style(catalog, run)
        names = [catalog.sizes[size]] * (len(catalog.sizes[size]) <= _MAX_SIZE_LETTERS) + [_mark(size)]
        choices = [(name, ending) for name in names for ending in dict.fromkeys([ratio, ""])]
        # The name of a profile is worth more than a ratio that passes, and a list of dimensions is not.
        if style or not catalog.is_profile[size]:
            choices.sort(key=lambda choice: not choice[1])
        for name, ending in choices:
            if number < len(runs):
                has_room = scene.label_along(run.span, name + ending, style)
            else:
                has_room = scene.sheet.label_beside(run.span[0], name + ending, f"{style} of-column", _COLUMN_CLEARANCE)
            if has_room:
                if name == names[-1]:
                    marked.add(size)
                break
    return [(_mark(size), f"{catalog.sizes[size]} ({catalog.sections[size]})") for size in sorted(marked)]


def _ratio_and_style(catalog: Catalog, run: _Run) -> tuple[str, str]:
    """The utilization as the end of a label. One that fails has the digits to show it."""
    utilization = float(catalog.utilization[run.twins[0]])
    if math.isnan(utilization):
        return "", ""
    return (f"  {format_utilization(utilization)}", "fails") if fails(utilization) else (f"  {utilization:.2f}", "")


def _call_out(scene: Scene, catalog: Catalog, runs: list[_Run]) -> None:
    for run in runs:
        ratio, style = _ratio_and_style(catalog, run)
        scene.call_out(run.span, catalog.name_of(run.twins[0]) + ratio, style)


def _mark(number: int) -> str:
    """A, B, … Z, AA, AB and so on, without I and O, which read as digits."""
    letters = "ABCDEFGHJKLMNPQRSTUVWXYZ"
    higher, last = divmod(number, len(letters))
    return (_mark(higher - 1) if higher else "") + letters[last]


def _write_node_ids(scene: Scene, typical: Typical) -> None:
    """At the ends of members, and only where they name one node each."""
    if len(typical.views) > 1:
        return
    curves = scene.curves
    nodes = np.intersect1d(scene.nodes, np.append(curves.context.members.ends, supported_nodes(curves)))
    if len(nodes) > _MAX_NAMED_NODES:
        nodes = nodes[np.isin(nodes, np.append(curves.structure.ends[scene.columns()], supported_nodes(curves)))]
    points = scene.place(curves.structure.coordinates[nodes])
    _, which, counts = np.unique(np.rint(points) @ [1, 1j], return_inverse=True, return_counts=True)
    named = []
    for node, point in zip(nodes[counts[which] == 1].tolist(), points[counts[which] == 1].tolist(), strict=True):
        name = curves.model.nodes[node].id
        clearances = [(_COLUMN_RADIUS, _COLUMN_RADIUS), _COLUMN_CLEARANCE] * (len(name) <= _MAX_ID_LETTERS)
        if any(scene.sheet.label_beside(point, name, "node", clearance) for clearance in clearances):
            named.append(point)
    # In a plan, the dot would cover a column's.
    if not scene.is_from_above:
        scene.sheet.draw("node", symbols_data(np.array(named).reshape(-1, 2), circle(1.3)))


def _write_member_ids(scene: Scene, catalog: Catalog, runs: list[_Run]) -> None:
    for run in runs:
        scene.label_along(run.span, catalog.name_of(run.twins[0]), "id", sides=(-1, 1))
