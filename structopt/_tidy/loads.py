"""Moves the loads of elements and nodes that become one. The forces stay the same."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from structopt._arrays import Array
from structopt._errors import quoted, refusal
from structopt._formatting import join_words
from structopt._model.load_pieces import clean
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
