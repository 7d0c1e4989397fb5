"""Makes a model's joints what they look like: merges near nodes, splits elements at nodes, and drops repeats."""

from typing import NamedTuple

from structopt._model.model import Model
from structopt._tidy.merging import merge_near_nodes
from structopt._tidy.repeats import drop_repeats
from structopt._tidy.splitting import split_at_nodes
from structopt._tidy.tables import Tables


class Tidied(NamedTuple):
    """A valid model, and a sentence for each change that made it."""

    model: Model
    changes: list[str]


def tidy(model: Model, tolerance: float) -> Tidied:
    """`tolerance` is the distance within which points are one, in the model's unit. Raises ModelError."""
    changes: list[str] = []
    # A split makes a repeat of an overlap, so repeats go last as well as before it.
    for step in (merge_near_nodes, drop_repeats, split_at_nodes, drop_repeats):
        tables = Tables(model, tolerance)
        step(tables)
        if tables.changes:
            model = tables.to_model()
            changes += tables.changes
    return Tidied(model, changes)
