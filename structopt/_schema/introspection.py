"""What the schema says about a column, for the code that is derived from it, such as the workbook's."""

from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic.fields import FieldInfo

from structopt._schema.fields import Row

Mark = TypeVar("Mark")


@cache
def fields_of(row_class: type[Row]) -> dict[str, FieldInfo]:
    """The columns of a class of row, by the names that files use."""
    return {field.alias or name: field for name, field in row_class.model_fields.items()}


def parts_of(field: FieldInfo) -> Iterator[Any]:
    """Every type and mark that is nested in a column's annotation, the outermost first."""
    pending = [field.annotation, *field.metadata]
    while pending:
        part = pending.pop(0)
        yield part
        pending.extend(get_args(part))


def mark_of(field: FieldInfo, mark_class: type[Mark]) -> Mark | None:
    """A column's mark of this class, such as `Measures` or `Refers`, if it has one."""
    for part in parts_of(field):
        if isinstance(part, mark_class):
            return part
    return None


def row_in(field: FieldInfo) -> type[Row] | None:
    """The class of the object that a column may hold, such as `Springs` or `Variable`, if there is one."""
    for part in parts_of(field):
        if isinstance(part, type) and issubclass(part, Row):
            return part
    return None


def given_columns(row: Row) -> list[str]:
    """The columns of a row that are not blank, by the names that files use: "from" for the field `from_`."""
    return [name.rstrip("_") for name, value in vars(row).items() if value is not None]


def values_of(row: object, columns: tuple[str, ...]) -> list[float]:
    """These columns of a row, with zero for a blank."""
    return [getattr(row, column) or 0.0 for column in columns]
