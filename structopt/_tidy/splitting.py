"""Splits each element at the nodes that lie on it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, pairwise

import numpy as np

from structopt._arrays import Array
from structopt._errors import quoted
from structopt._formatting import join_words
from structopt._model.load_pieces import on_pieces
from structopt._model.members import members_of
from structopt._model.model import partial_model_of
from structopt._tidy.ends import share_out_ends, why_not_cut
from structopt._tidy.loads import is_even
from structopt._tidy.tables import Row, Tables

# These columns are about a member's whole length, which a new joint must not shorten.
_OF_WHOLE_MEMBER = ("k_major", "k_minor", "cb", "cantilever")
# An offset below this share of the element's length is rounding.
_STRAIGHT = 1e-9


def split_at_nodes(tables: Tables) -> None:
    cuts = _cuts(tables)
    if not cuts:
        return
    points = _move_onto_elements(tables, cuts)
    _label_members(tables, set(cuts))
    taken = {row["id"] for row in tables.data["elements"]}
    pieces: dict[str, list[Row]] = {}
    loads: dict[int, list[Row]] = {}
    for element, along in cuts.items():
        row = tables.data["elements"][element]
        inner = [tables.model.nodes[node].id for _, node in along]
        pieces[row["id"]] = list(_pieces(row, inner, taken))
        ids = [piece["id"] for piece in pieces[row["id"]]]
        fractions = [0, *(at for at, _ in along), 1]
        share_out_ends(row, pieces[row["id"]], fractions, _inner_arms(tables, points, element, along))
        for load in tables.loads_on[row["id"]]:
            loads[id(load)] = list(on_pieces(load, fractions, ids))
        at_nodes = f"node{'s' * (len(inner) > 1)} {join_words([quoted(node) for node in inner])}"
        tables.changes.append(
            f"Split element {quoted(row['id'])} at {at_nodes}, into {join_words([*map(quoted, ids)])}."
        )
    tables.replace_loads(loads)
    tables.replace_elements(pieces, {old: [piece["id"] for piece in rows] for old, rows in pieces.items()})


def _cuts(tables: Tables) -> dict[int, list[tuple[float, int]]]:
    """By element, the node of each cut and its fraction of the length between any arms, in order."""
    geometry = tables.geometry
    found = geometry.nodes_on_elements(geometry.tolerance)
    # A node that nothing holds would make a mechanism of a bar.
    is_bare = (geometry.degree == 0) & ~geometry.has_row_in("supports")
    cuts: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for node, element, at, slides in zip(*(column.tolist() for column in found), strict=True):
        # A load at a fraction of a piece would move with a node that follows a parameter.
        if slides and not all(map(is_even, tables.loads_on[tables.model.elements[element].id])):
            continue
        if tables.model.elements[element].offsets:
            at = _fraction_between_arms(tables, element, node)
        row = tables.data["elements"][element]
        if cause := why_not_cut(row, at, _follows_parameter(tables, element, node), slides):
            place = f"element {quoted(row['id'])} at node {quoted(tables.model.nodes[node].id)}"
            tables.changes.append(f"Did not split {place}, since {cause}. Do it by hand.")
            continue
        is_apart = element not in cuts or (at - cuts[element][-1][0]) * geometry.length[element] > geometry.tolerance
        if is_apart and not (geometry.is_bar[element] and is_bare[node]):
            cuts[element].append((at, node))
    return cuts


def _follows_parameter(tables: Tables, element: int, node: int) -> bool:
    """Whether the node or an end of the element does."""
    rows = [tables.data["nodes"][one] for one in (node, *tables.geometry.ends[element])]
    return any(isinstance(value, dict) for row in rows for value in row.values())


def _fraction_between_arms(tables: Tables, element: int, node: int) -> float:
    geometry = tables.geometry
    start, end = geometry.points[geometry.ends[element]] + geometry.arms[element]
    return float((geometry.points[node] - start) @ (end - start) / ((end - start) @ (end - start)))


def _inner_arms(tables: Tables, points: Array, element: int, cuts: list[tuple[float, int]]) -> Array:
    """(cuts, axes): from the node of each cut to its place on the element."""
    geometry = tables.geometry
    start, end = points[geometry.ends[element]] + geometry.arms[element]
    arms = np.array([start + at * (end - start) - points[node] for at, node in cuts])
    arms[np.abs(arms) < _STRAIGHT * geometry.length[element]] = 0
    return arms[:, : 3 if tables.is_space else 2]


def _move_onto_elements(tables: Tables, cuts: dict[int, list[tuple[float, int]]]) -> Array:
    """A kink, however slight, could turn the section of a short piece of a column. Longer elements come first.

    Returns the points (nodes, 3) afterwards.
    """
    geometry = tables.geometry
    points = geometry.points.copy()
    settled: set[int] = set()
    for element in sorted(cuts, key=lambda element: -geometry.length[element]):
        start, end = points[geometry.ends[element]]
        settled.update(geometry.ends[element].tolist())
        for at, node in cuts[element]:
            row = tables.data["nodes"][node]
            place = start + at * (end - start)
            offset = float(np.linalg.norm(place - points[node]))
            straight = _STRAIGHT * geometry.length[element]
            leaves_floor = geometry.is_in_diaphragm[node] and abs(place - points[node])[tables.up.axis] > straight
            # An element with offsets reaches the node by another arm.
            stays = leaves_floor or geometry.arms[element].any() or _follows_parameter(tables, element, node)
            if node not in settled and not stays and offset > straight:
                points[node] = place
                row.update(
                    {axis: float(f"{value:.14g}") for axis, value in zip("xyz", place, strict=True) if axis in row}
                )
                element_id = quoted(tables.model.elements[element].id)
                tables.changes.append(
                    f"Moved node {quoted(row['id'])} by {tables.length_text(offset)}, onto element {element_id}."
                )
            settled.add(node)
    return points


def _label_members(tables: Tables, split: set[int]) -> None:
    rows = tables.data["elements"]
    labels = {row.get("member") for row in rows}
    for chain in members_of(partial_model_of(tables.model)).chains:
        if split.isdisjoint(chain.elements) or not any(column in chain.columns for column in _OF_WHOLE_MEMBER):
            continue
        own = [rows[element]["member"] for element in chain.elements if "member" in rows[element]]
        first_id = rows[chain.elements[0]]["id"]
        label = own[0] if own else first_id if first_id not in labels else next(_new_ids(first_id, labels))
        labels.add(label)
        for element in chain.elements:
            rows[element].setdefault("member", label)
        if not own:
            tables.changes.append(f"Labelled member {quoted(label)}, so that its k, cb or cantilever keeps its length.")


def _pieces(row: Row, inner_nodes: list[str], taken: set[str]) -> Iterator[Row]:
    ids = _new_ids(row["id"], taken)
    for start, end in pairwise([row["start"], *inner_nodes, row["end"]]):
        yield row | {"id": next(ids), "start": start, "end": end}


def _new_ids(stem: str, taken: set[str]) -> Iterator[str]:
    """Such as "AB.1" and "AB.2". Each is added to `taken`."""
    for number in count(1):
        if (name := f"{stem}.{number}") not in taken:
            taken.add(name)
            yield name
