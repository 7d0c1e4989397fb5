"""Moves the load of an element onto its pieces, or onto its twin. The forces stay the same."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from structopt._arrays import Array
from structopt._model.validation.loads import MIN_LOADED_SHARE
from structopt._schema.loads import FORCES, INTENSITIES

# As in a model's file.
Row: TypeAlias = dict[str, Any]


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


def clean(value: float) -> float:
    """Without the rounding error of the arithmetic, so that the file stays readable."""
    return float(f"{value:.14g}")
