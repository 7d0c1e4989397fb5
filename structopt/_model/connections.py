"""How each element's member is connected: what its elements say, and else what its section does."""

from collections.abc import Iterator
from typing import Any

from structopt._errors import Where
from structopt._model.members import members_of
from structopt._model.partial import PartialModel
from structopt._schema.connections import CONNECTION_COLUMNS, CONNECTION_DETAILS, Connection
from structopt._schema.fields import Row


def _given(row: Row) -> dict[str, Any]:
    written = row.model_fields_set.intersection(CONNECTION_COLUMNS)
    return {column: getattr(row, column) for column in sorted(written) if getattr(row, column) is not None}


def connections_of(model: PartialModel) -> Iterator[Connection]:
    """For every element of which anything is said. A member that changes the kind drops the details of the other."""
    of_sections = {section.id: (index, _given(section)) for index, section in model.sections.items()}
    of_members: dict[int, dict[str, tuple[Any, int]]] = {}
    for chain in members_of(model).chains:
        said = {
            column: (value, index)
            for index in chain.elements
            for column, value in _given(model.elements[index]).items()
        }
        if said:
            of_members.update(dict.fromkeys(chain.elements, said))

    alike: dict[tuple[str, int], list[int]] = {}
    for index, element in model.elements.items():
        if element.section in of_sections and (of_sections[element.section][1] or index in of_members):
            alike.setdefault((element.section, id(of_members.get(index))), []).append(index)
    for (section_id, _), elements in alike.items():
        section, of_section = of_sections[section_id]
        own = of_members.get(elements[0], {})
        kind = own["connection"][0] if "connection" in own else None
        values = {}
        places: dict[str, Where] = {}
        for column, value in of_section.items():
            if kind is None or kind in CONNECTION_DETAILS.get(column, (kind,)):
                values[column] = value
                places[column] = ("sections", section, column)
        for column, (value, index) in own.items():
            values[column] = value
            places[column] = ("elements", index, column)
        yield Connection(elements, section, values, places)
