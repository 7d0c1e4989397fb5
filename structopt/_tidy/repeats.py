"""Drops each element that repeats another in every way. The one that stays takes its loads."""

from collections import defaultdict

import numpy as np

from structopt._arrays import Array
from structopt._errors import quoted
from structopt._model.load_pieces import on_twin
from structopt._model.model import partial_model_of
from structopt._tidy.ends import BY_SIDE
from structopt._tidy.loads import imposed_once
from structopt._tidy.tables import Row, Tables

# These are compared in other ways, or not at all.
_NOT_COMPARED = (
    "id",
    "start",
    "end",
    "roll",
    "type",
    "hinges",
    "cantilever",
    "member",
    "section",
    "section_end",
    *BY_SIDE,
)


def drop_repeats(tables: Tables) -> None:
    by_nodes = defaultdict(list)
    for element, (start, end) in enumerate(np.sort(tables.geometry.ends, axis=1).tolist()):
        by_nodes[start, end].append(element)
    twin_of: dict[str, list[str]] = {}
    loads: dict[int, list[Row]] = {}
    for elements in (elements for elements in by_nodes.values() if len(elements) > 1):
        kept: list[int] = []
        # Of a labelled element and its twin with no label, the first stays.
        for element in sorted(elements, key=lambda element: tables.model.elements[element].member is None):
            twin = next((other for other in kept if _are_alike(tables, element, other)), None)
            if twin is None:
                kept.append(element)
                continue
            dropped_id, twin_id = (tables.model.elements[number].id for number in (element, twin))
            twin_of[dropped_id] = [twin_id]
            moved = _moved_loads(tables, dropped_id, twin_id, _relative_axes(tables, element, twin).diagonal().round())
            loads |= moved
            note = (
                f" Its loads are added to {quoted(twin_id)}: remove any that are repeats too."
                if any(moved.values())
                else ""
            )
            tables.changes.append(f"Dropped element {quoted(dropped_id)}, which repeats {quoted(twin_id)}.{note}")
    if twin_of:
        tables.replace_loads(loads)
        tables.replace_elements(dict.fromkeys(twin_of, ()), twin_of)


def _relative_axes(tables: Tables, element: int, other: int) -> Array:
    cosines: Array = tables.geometry.axes[element] @ tables.geometry.axes[other].T
    return cosines


def _are_alike(tables: Tables, element: int, other: int) -> bool:
    """For two elements between the same nodes, which may run opposite ways."""
    cosines = _relative_axes(tables, element, other)
    is_turned_alike = tables.geometry.is_bar[element] or np.allclose(np.abs(cosines.diagonal()), 1)
    is_turned_alike = is_turned_alike and tables.geometry.face_alike(element, other)
    if tables.model.elements[element].haunches:
        is_turned_alike = is_turned_alike and cosines[1, 1] > 0  # a haunch lies on one side
    is_of_one_member = tables.model.elements[element].member in (None, tables.model.elements[other].member)
    return bool(is_turned_alike) and is_of_one_member and _description(tables, element) == _description(tables, other)


def _description(tables: Tables, element: int) -> Row:
    """Its columns, with each end named by its node."""
    row = tables.data["elements"][element]
    by_node = {column: {row[side]: value for side, value in row.get(column, {}).items()} for column in BY_SIDE}
    return {
        **{column: value for column, value in row.items() if column not in _NOT_COMPARED},
        **by_node,
        "section": {row["start"]: row["section"], row["end"]: row.get("section_end", row["section"])},
        "type": partial_model_of(tables.model).type_of(tables.model.elements[element]),
        "hinges": {row[side] for side in row.get("hinges", ())},
        "cantilever": row.get(row.get("cantilever", "")),
    }


def _moved_loads(tables: Tables, dropped_id: str, twin_id: str, signs: Array) -> dict[int, list[Row]]:
    """By the `id()` of each load. Two elements that are heated alike are not twice as hot once they are one."""
    own = tables.loads_on[dropped_id]
    repeated_heat = imposed_once({twin_id: tables.loads_on[twin_id], dropped_id: own}, ["temperature"])
    moved = {id(load): repeated_heat.get(id(load), [on_twin(load, twin_id, signs)]) for load in own}
    tables.loads_on[twin_id] += [row for rows in moved.values() for row in rows]
    return moved
