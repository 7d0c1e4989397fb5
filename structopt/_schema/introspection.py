"""What the schema says about a field, for code that is derived from it."""

from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic.fields import FieldInfo

from structopt._schema.fields import Row

Mark = TypeVar("Mark")


@cache
def fields_of(kind: type[Row]) -> dict[str, FieldInfo]:
    """By the names that files use."""
    return {field.alias or name: field for name, field in kind.model_fields.items()}


def parts_of(field: FieldInfo) -> Iterator[Any]:
    """Every type and mark inside a field's annotation."""
    pending = [field.annotation, *field.metadata]
    while pending:
        yield (part := pending.pop(0))
        pending.extend(get_args(part))


def mark_of(field: FieldInfo, kind: type[Mark]) -> Mark | None:
    return next((part for part in parts_of(field) if isinstance(part, kind)), None)


def row_in(field: FieldInfo) -> type[Row] | None:
    """The kind of row that a field may hold."""
    return next((part for part in parts_of(field) if isinstance(part, type) and issubclass(part, Row)), None)


def given_columns(row: Row) -> list[str]:
    return [name.rstrip("_") for name, value in vars(row).items() if value is not None]
