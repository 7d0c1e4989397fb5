"""How the schema's fields spread over plain cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from structopt._model.schema import TABLES, Schema
from structopt._schema.fields import Measures, Refers, Row, Variable
from structopt._schema.introspection import fields_of, mark_of, parts_of, row_in

SETTINGS, INSTRUCTIONS = "Settings", "Instructions"
# The second value of a load that varies along its element.
LAST = "last"
# Text too long for one cell goes on in columns, or rows of settings, with this after their name.
CONTINUED = " continued"
LONGEST_CELL = 32_000

# Parts that most models leave blank. They are written to the right of the others.
_RARE = ("start", "step", "values", "parameter", "scale", "offset", LAST)


@dataclass(frozen=True)
class Column:
    """One cell of a row, or one setting. `path` leads from the row to its value."""

    path: tuple[str, ...]
    note: str
    dimension: str | None = None
    choices: tuple[str, ...] = ()
    refers: str | None = None
    is_text: bool = False
    is_list: bool = False
    is_mapping: bool = False
    is_required: bool = False

    @property
    def name(self) -> str:
        return " ".join(self.path)

    @property
    def is_rare(self) -> bool:
        return len(self.path) > 1 and self.path[-1] in _RARE


# The unit of a limit's min and max depends on its type, so it cannot stand in their headers.
ROW_UNIT = Column(("unit",), "The unit of min and max in this row; by default the model's.", is_text=True)


def folded(name: str) -> str:
    """A name without its letter case, and without the marks between its words."""
    return re.sub(r"[\s_.\-*:\u200b\ufeff]+", "", name).casefold()


def sheet_name(table: str) -> str:
    return table.capitalize()


@cache
def table_columns(table: str) -> tuple[Column, ...]:
    return (*_columns(TABLES[table], ()), *[ROW_UNIT] * (table == "limits"))


@cache
def setting_columns() -> tuple[Column, ...]:
    return tuple(column for column in _columns(Schema, ()) if column.path[0] not in TABLES)


def _columns(kind: type[Row], path: tuple[str, ...]) -> Iterator[Column]:
    for name, field in fields_of(kind).items():
        column, inner = _column((*path, name), field), row_in(field)
        parts = list(parts_of(field))
        if inner is None or float in parts or str in parts:
            is_pair = any(get_origin(part) is tuple and Ellipsis not in get_args(part) for part in parts)
            yield replace(column, is_list=False) if is_pair else column
            if is_pair:
                note = f"If the load varies: its last value, where {name} is its first."
                yield replace(column, path=(*column.path, LAST), note=note, is_list=False)
        for part in _columns(inner, column.path) if inner else ():
            dimension = column.dimension if inner is Variable else part.dimension
            yield replace(part, dimension=dimension, is_required=part.is_required and inner is field.annotation)


def _column(path: tuple[str, ...], field: FieldInfo) -> Column:
    parts = list(parts_of(field))
    measures, refers = mark_of(field, Measures), mark_of(field, Refers)
    choices = tuple(str(word) for part in parts if get_origin(part) is Literal for word in get_args(part))
    return Column(
        path=path,
        note=field.description or "",
        dimension=measures.dimension if measures else None,
        choices=("TRUE", "FALSE") if bool in parts else choices,
        refers=refers.table if refers else None,
        is_text=(str in parts or bool(choices)) and float not in parts and path != ("format",),
        is_list=any(get_origin(part) is tuple for part in parts),
        is_mapping=any(get_origin(part) is dict for part in parts),
        is_required=field.is_required(),
    )
