"""Splits each element at the nodes that lie on it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, pairwise

import numpy as np

from structopt._errors import quoted
from structopt._formatting import join_words
from structopt._model.members import members_of
from structopt._model.model import partial_model_of
from structopt._tidy.loads import is_even, on_pieces
from structopt._tidy.tables import Row, Tables

# These columns are about a member's whole length, which a new joint must not shorten.
_OF_WHOLE_MEMBER = ("k_major", "k_minor", "cb", "cantilever")
# An offset below this share of the element's length is rounding.
_STRAIGHT = 1e-9


def split_at_nodes(tables: Tables) -> None:
    cuts = _cuts(tables)
    if not cuts:
        return
    _move_onto_elements(tables, cuts)
    _label_members(tables, set(cuts))
    taken = {row["id"] for row in tables.data["elements"]}
    pieces: dict[str, list[Row]] = {}
    loads: dict[int, list[Row]] = {}
    for element, along in cuts.items():
        row = tables.data["elements"][element]
        inner = [tables.model.nodes[node].id for _, node in along]
        pieces[row["id"]] = list(_pieces(row, inner, taken))
        ids = [piece["id"] for piece in pieces[row["id"]]]
        for load in tables.loads_on[row["id"]]:
            loads[id(load)] = list(on_pieces(load, [0, *(at for at, _ in along), 1], ids))
        at_nodes = f"node{'s' * (len(inner) > 1)} {join_words([quoted(node) for node in inner])}"
        tables.changes.append(
            f"Split element {quoted(row['id'])} at {at_nodes}, into {join_words([*map(quoted, ids)])}."
        )
    tables.replace_loads(loads)
    tables.replace_elements(pieces, {old: [piece["id"] for piece in rows] for old, rows in pieces.items()})


def _cuts(tables: Tables) -> dict[int, list[tuple[float, int]]]:
    """By element, the fraction and the node of each cut, in order."""
    geometry = tables.geometry
    found = geometry.nodes_on_elements(geometry.tolerance)
    # A node that nothing holds would make a mechanism of a bar.
    is_bare = (geometry.degree == 0) & ~geometry.has_row_in("supports")
    cuts: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for node, element, at, slides in zip(*(column.tolist() for column in found), strict=True):
        # A load at a fraction of a piece would move with a node that follows a parameter.
        if slides and not all(map(is_even, tables.loads_on[tables.model.elements[element].id])):
            continue
        is_apart = element not in cuts or (at - cuts[element][-1][0]) * geometry.length[element] > geometry.tolerance
        if is_apart and not (geometry.is_bar[element] and is_bare[node]):
            cuts[element].append((at, node))
    return cuts


def _move_onto_elements(tables: Tables, cuts: dict[int, list[tuple[float, int]]]) -> None:
    """A kink, however slight, could turn the section of a short piece of a column. Longer elements come first."""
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
            rows = [row, *(tables.data["nodes"][other] for other in geometry.ends[element])]
            follows_parameter = any(isinstance(value, dict) for one in rows for value in one.values())
            if node not in settled and not follows_parameter and offset > _STRAIGHT * geometry.length[element]:
                points[node] = place
                row.update(
                    {axis: float(f"{value:.14g}") for axis, value in zip("xyz", place, strict=True) if axis in row}
                )
                element_id = quoted(tables.model.elements[element].id)
                tables.changes.append(
                    f"Moved node {quoted(row['id'])} by {tables.length_text(offset)}, onto element {element_id}."
                )
            settled.add(node)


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
    """Each hinge stays at its own end."""
    ids = _new_ids(row["id"], taken)
    for start, end in pairwise([row["start"], *inner_nodes, row["end"]]):
        piece = row | {"id": next(ids), "start": start, "end": end}
        piece["hinges"] = [side for side in row.get("hinges", ()) if piece[side] == row[side]]
        yield piece


def _new_ids(stem: str, taken: set[str]) -> Iterator[str]:
    """Such as "AB.1" and "AB.2". Each is added to `taken`."""
    for number in count(1):
        if (name := f"{stem}.{number}") not in taken:
            taken.add(name)
            yield name
