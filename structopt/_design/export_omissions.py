"""What a model has besides a structure and its loads, and so is in no export."""

from collections.abc import Iterator

from structopt._design.shape_variables import ShapeVariables
from structopt._design.size_variables import SizeVariables
from structopt._formatting import counted, join_words, named_ids
from structopt._model.model import Model
from structopt._schema.connections import CONNECTION_COLUMNS

_BUCKLING_COLUMNS = ("k_major", "k_minor", "unbraced", "unbraced_top", "cb", "cantilever")
_CONNECTION_COLUMNS = ("net_area_ratio", *CONNECTION_COLUMNS)


def omissions_of(model: Model, sizes: SizeVariables, shape: ShapeVariables) -> list[str]:
    """A sentence for the variables, one for what is left out, and one for each condition of an imported model."""
    sentences = []
    varying = [model.sections[row].id for row in dict.fromkeys(sizes.section.tolist())]
    variables = [named_ids(noun, ids) for noun, ids in (("section", varying), ("parameter", shape.names)) if ids]
    if variables:
        sentences.append(
            f"the ranges and choices of {', and of '.join(variables)} are left out. The values are those that "
            "analyze uses. To export a design, convert the design.json of its results."
        )
    if left_out := list(_left_out(model)):
        sentences.append(f"the export leaves out {join_words(left_out)}.")
    if conditions := getattr(model, "import_conditions", ()):
        sentences.append(
            f"{counted(len(conditions), 'condition')} from reading the model's first file cannot be written. "
            "What was skipped then is missing here too."
        )
    return sentences


def _left_out(model: Model) -> Iterator[str]:
    if model.limits:
        yield counted(len(model.limits), "limit")
    if model.restraints:
        yield counted(len(model.restraints), "restraint")
    if model.panels:
        yield f"{counted(len(model.panels), 'panel')} (any loads go to the elements and nodes)"
    for what, rows, noun, columns in (
        ("the buckling lengths and bracing", model.elements, "element", _BUCKLING_COLUMNS),
        ("the connections", model.elements, "element", _CONNECTION_COLUMNS),
        ("the connections", model.sections, "section", CONNECTION_COLUMNS),
        ("the finish", model.sections, "section", ("hot_finished",)),
        ("the cost or carbon", model.materials, "material", ("cost", "carbon")),
    ):
        count = sum(any(getattr(row, column) is not None for column in columns) for row in rows)
        if count:
            yield f"{what} of {counted(count, noun)}"
    for setting in ("mass_from", "preload"):
        if getattr(model.analysis, setting):
            yield f"the setting {setting}"
