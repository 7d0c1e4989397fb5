"""Moves the load of an element onto its pieces, onto its twin, or onto a node. The forces stay the same."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from structopt._arrays import Array
from structopt._errors import quoted, refusal
from structopt._formatting import join_words
from structopt._model.validation.loads import MIN_LOADED_SHARE
from structopt._schema.loads import FORCES, INTENSITIES
from structopt._tidy.tables import Row


def is_even(load: Row) -> bool:
    """Whether a load is the same all along its element."""
    return not any(column in ("at", "from", "to") or isinstance(value, list) for column, value in load.items())


def imposed_once(loads_by_owner: dict[str, list[Row]], columns: Sequence[str]) -> dict[int, list[Row]]:
    """Settlements and temperatures do not add up when their nodes or elements become one.

    Returns the rows to put in place of some, by their `id()`. Raises ModelError if two owners differ.
    """
    totals: dict[tuple[str, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    imposed = [(owner, load) for owner, loads in loads_by_owner.items() for load in loads if load.keys() & set(columns)]
    for owner, load in imposed:
        for column in columns:
            if load.get(column):
                totals[load["case"], column][owner] += load[column]
    for (case, column), by_owner in totals.items():
        if not np.allclose(list(by_owner.values()), next(iter(by_owner.values())), atol=0):
            owners = join_words([quoted(owner) for owner in by_owner])
            raise refusal("loads", f"{owners} would become one, but their {column} differs in case {quoted(case)}.")
    replaced = {}
    for owner, load in imposed:
        repeated = [c for c in columns if load.get(c) and owner != next(iter(totals[load["case"], c]))]
        if repeated:
            rest = {column: value for column, value in load.items() if column not in repeated}
            replaced[id(load)] = [rest] if any(rest.get(column) for column in columns) else []
    return replaced


def on_pieces(load: Row, cuts: Sequence[float], piece_ids: Sequence[str]) -> Iterator[Row]:
    """`cuts` are fractions of the element, from 0 to 1, with a piece between each two."""
    pieces = list(zip(piece_ids, pairwise(cuts), strict=True))
    if "at" in load:
        piece, (start, end) = next(piece for piece in pieces if load["at"] <= piece[1][1])
        yield load | {"element": piece, "at": clean((load["at"] - start) / (end - start))}
    elif "temperature" in load:
        yield from (load | {"element": piece} for piece in piece_ids)
    else:
        for piece, (start, end) in pieces:
            yield from _line_load_between(load | {"element": piece}, start, end)


def _line_load_between(load: Row, start: float, end: float) -> Iterator[Row]:
    extent = load.get("from", 0), load.get("to", 1)
    first, last = max(extent[0], start), min(extent[1], end)
    if last - first < 2 * MIN_LOADED_SHARE * (end - start):
        return
    row = {column: value for column, value in load.items() if column not in ("from", "to")}
    for column in INTENSITIES:
        if isinstance(load.get(column), list):
            row[column] = [clean(value) for value in np.interp([first, last], extent, load[column]).tolist()]
    if first > start:
        row["from"] = clean((first - start) / (end - start))
    if last < end:
        row["to"] = clean((last - start) / (end - start))
    yield row


def on_twin(load: Row, twin_id: str, signs: Array) -> Row:
    """`signs` are those of the twin's three local axes, in the element's own. The first is −1 if it runs backwards."""
    row: Row = load | {"element": twin_id}
    if load.get("axes") == "local":
        for column, sign in zip((*FORCES, *INTENSITIES), np.tile(signs, 3), strict=True):
            if column in row:
                row[column] = (sign * np.array(row[column]) + 0.0).tolist()
    if signs[0] > 0:
        return row
    row |= {column: row[column][::-1] for column in INTENSITIES if isinstance(row.get(column), list)}
    if "at" in row:
        row["at"] = clean(1 - row["at"])
    if "from" in row or "to" in row:
        row["from"], row["to"] = clean(1 - row.get("to", 1)), clean(1 - row.get("from", 0))
    return row


def on_node(load: Row, node_id: str, length: float, axes: Array) -> Row:
    """The resultant of the load on an element that is too short for its lever arm to count."""
    force = np.array([load.get(column, 0) for column in FORCES], dtype=float).reshape(2, 3)
    intensity = np.array([np.mean(load.get(column, 0)) for column in INTENSITIES])
    if load.get("axes") == "projected":
        intensity *= np.sqrt(np.maximum(1 - axes[0] ** 2, 0))
    force[0] += intensity * length * (load.get("to", 1) - load.get("from", 0))
    if load.get("axes") == "local":
        force = force @ axes
    values = {column: clean(value) for column, value in zip(FORCES, force.ravel().tolist(), strict=True) if value}
    # A load of nothing still keeps its case in the model.
    return {"case": load["case"], "node": node_id, **(values or {"fx": 0})}


def clean(value: float) -> float:
    """Without the rounding error of the arithmetic, so that the file stays readable."""
    return float(f"{value:.14g}")
