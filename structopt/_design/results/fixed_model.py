"""A design as a model of its own, with the chosen value in place of each variable."""

from collections.abc import Iterable
from typing import Any

from structopt._arrays import Array
from structopt._design.problem import SizingProblem
from structopt._model.model import Model, with_values
from structopt._schema.sections import ProfileChoice
from structopt._schema.variables import Variable


def fixed_model(problem: SizingProblem, x: Array) -> Model:
    """The model that is saved as `design.json`."""
    setup = problem.setup
    size_values = x[: problem.size_count]
    shape_values = x[problem.size_count :]
    model = setup.shape.model_at(shape_values)

    dimensions = setup.sizes.dimensions(size_values).tolist()
    profiles = setup.sizes.chosen_profiles(x)
    sections = []
    for index, section in enumerate(model.sections):
        chosen: dict[str, Any] = {"each": None} if section.each is not None else {}
        for name, value in zip(setup.sizes.names[index], dimensions[index], strict=False):
            if isinstance(getattr(section, name, None), Variable):
                chosen[name] = value
        if index in profiles:
            chosen["profile"] = profiles[index].name
        sections.append(section.model_copy(update=chosen))

    elements = list(model.elements)
    for index, roll in setup.shape.compensating_rolls(setup.context.structure, shape_values).items():
        elements[index] = elements[index].model_copy(update={"roll": roll})
    return with_values(model, sections=tuple(sections), elements=tuple(elements))


def variable_ranges(rows: Iterable[Any]) -> dict[str, Any]:
    """By id and column, what the search was free to choose in these rows. The fixed model no longer shows it."""
    by_id = {}
    for row in rows:
        variables = {
            column: value.model_dump(mode="json", exclude_none=True)
            for column, value in row
            if isinstance(value, Variable | ProfileChoice)
        }
        if variables:
            by_id[row.id] = variables
    return by_id
