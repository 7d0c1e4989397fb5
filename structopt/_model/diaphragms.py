"""The nodes of each diaphragm."""

from structopt._model.partial import PartialModel
from structopt._schema.tables import Diaphragm

# Two heights are one if they differ by less than this share of the model's extent.
SAME_LEVEL = 1e-7


def diaphragm_nodes(model: PartialModel) -> dict[int, list[str]]:
    """By the row of each diaphragm, the ids of its nodes. One whose level cannot be worked out is left out."""
    found = {}
    for index, diaphragm in model.diaphragms.items():
        if diaphragm.nodes is not None:
            found[index] = [node for node in dict.fromkeys(diaphragm.nodes) if node in model.coordinates]
        elif (level := level_of(diaphragm, model)) is not None:
            heights = ((node, point[model.up.axis]) for node, point in model.coordinates.items())
            found[index] = [node for node, height in heights if abs(height - level) <= SAME_LEVEL * model.extent]
    return found


def level_of(diaphragm: Diaphragm, model: PartialModel) -> float | None:
    """None if it gives none, or follows a parameter that could not be read."""
    try:
        return None if diaphragm.level is None else model.value_of(diaphragm.level)
    except KeyError:
        return None
