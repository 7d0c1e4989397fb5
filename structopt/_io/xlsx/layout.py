"""The columns of each sheet, derived from the schema. The reader and the writer share them.

A cell holds one plain value, so a field with parts has a column for each: "h", "h min", "h max".
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal, Self, get_args, get_origin

from pydantic.fields import FieldInfo

from structopt._model.schema import TABLES, Schema
from structopt._schema.fields import Measures, Refers, Row
from structopt._schema.introspection import fields_of, mark_of, parts_of, row_in
from structopt._schema.variables import Variable

SETTINGS_SHEET = "Settings"
INSTRUCTIONS_SHEET = "Instructions"
# Names the second value of a load that varies along its element, as in "wy last".
LAST_VALUE = "last"
# Text too long for one cell goes on in further columns, or rows of settings, with this after their name.
CONTINUED_SUFFIX = " continued"
# Heads the sets of the combinations where "set" heads the factors of a case.
LONG_SET_HEADER = "combination set"

# The parts of a field that most models leave blank.
_RARE_PARTS = ("start", "step", "values", "parameter", "scale", "offset")
# The fields whose parts are all rare.
_RARE_FIELDS = ("releases", "offsets", "axes")


@dataclass(frozen=True)
class SheetColumn:
    """One column of a table's sheet, or one row of the sheet of settings.

    Attributes:
        path: The keys that lead to its value from a row of the model, such as ("h", "min"), or from the model itself.
        note: What it means, for the user.
        quantity: What its numbers measure, such as "length".
        choices: The only words that it may hold, if it is so limited.
        refers_to: The table whose ids it holds.
        is_text: Whether it holds text and never a number.
        is_list: Whether one cell holds a list.
        is_mapping: Whether it stands for one column for each load case, as the factors of a combination do.
        is_required: Whether every row must have a value in it.
    """

    path: tuple[str, ...]
    note: str
    quantity: str | None = None
    choices: tuple[str, ...] = ()
    refers_to: str | None = None
    is_text: bool = False
    is_list: bool = False
    is_mapping: bool = False
    is_required: bool = False

    @property
    def name(self) -> str:
        """Its header, without a unit."""
        return " ".join(self.path)

    @property
    def field(self) -> str:
        """The field of the row that it belongs to: "h" for "h min"."""
        return self.path[0]

    @property
    def part(self) -> str | None:
        """The part of the field that it holds: "min" for "h min". None if it holds the whole field."""
        return self.path[1] if len(self.path) > 1 else None

    @property
    def is_rare(self) -> bool:
        """Whether most models leave it blank, so that it is written to the right of the others."""
        if self.field == "haunches" or self.part is None:
            return False
        return self.part in _RARE_PARTS or self.field in _RARE_FIELDS

    @property
    def is_last_value(self) -> bool:
        """Whether it holds the last value of a load that varies, and not the factor of a case with that name."""
        return self.part == LAST_VALUE and self.quantity is not None

    def for_case(self, case: str) -> Self:
        """The column of a mapping's entry for one load case."""
        return replace(self, path=(*self.path, case), is_mapping=False)


@dataclass(eq=False)
class PlacedColumn:
    """One of a table's columns, as found on its sheet.

    Attributes:
        column: What it holds.
        number: Its place on the sheet, from 1.
        stated_unit: The unit in its header, or above or below that.
        unit: The unit of its plain numbers, if that is not the model's.
        scale: Its numbers are multiplied by this. It is for a unit that the schema cannot convert.
        has_plain_numbers: Whether any of its numbers has no unit of its own.
        is_zero_filled: Whether it has zeros where it does not apply.
        continued_in: The numbers of the columns in which its long texts go on.
    """

    column: SheetColumn
    number: int
    stated_unit: str | None = None
    unit: str | None = None
    scale: float = 1
    has_plain_numbers: bool = False
    is_zero_filled: bool = False
    continued_in: list[int] = field(default_factory=list)


# The unit of a limit's min and max depends on its type, so it cannot stand in their headers.
LIMIT_UNIT_COLUMN = SheetColumn(("unit",), "The unit of this row's values; by default the model's.", is_text=True)
LIMIT_BOUNDS = ("min", "max")


def sheet_name(table: str) -> str:
    """The title of a table's sheet."""
    return table.replace("_", " ").capitalize()


@cache
def table_columns(table: str) -> tuple[SheetColumn, ...]:
    """The columns of a table's sheet, in the schema's order."""
    columns = list(_columns_of_row(TABLES[table], path=()))
    if table == "limits":
        columns.append(LIMIT_UNIT_COLUMN)
    return tuple(columns)


@cache
def setting_columns() -> tuple[SheetColumn, ...]:
    """Every value of a model that is not in a table."""
    return tuple(column for column in _columns_of_row(Schema, path=()) if column.field not in TABLES)


def _columns_of_row(row_type: type[Row], path: tuple[str, ...]) -> Iterator[SheetColumn]:
    """The columns of every field of a row, or of the nested row at `path`."""
    for name, info in fields_of(row_type).items():
        column = _describe_field((*path, name), info)
        nested_type = row_in(info)
        types = list(parts_of(info))
        may_be_plain_value = nested_type is None or float in types or str in types
        if may_be_plain_value and any(map(_is_pair, types)):
            yield from _first_and_last_columns(column)
        elif may_be_plain_value:
            yield column
        if nested_type is not None:
            yield from _part_columns(column, nested_type, is_always_nested=nested_type is info.annotation)


def _is_pair(annotation: object) -> bool:
    """Whether a type is a tuple of fixed length, as the first and last values of a varying load are."""
    return get_origin(annotation) is tuple and Ellipsis not in get_args(annotation)


def _first_and_last_columns(column: SheetColumn) -> tuple[SheetColumn, SheetColumn]:
    """The two columns of a load that may vary along its element."""
    first = replace(column, is_list=False)
    note = f"If the load varies: its last value, where {column.path[-1]} is its first."
    last = replace(first, path=(*column.path, LAST_VALUE), note=note)
    return first, last


def _part_columns(whole: SheetColumn, nested_type: type[Row], is_always_nested: bool) -> Iterator[SheetColumn]:
    """The columns of the parts of a field, such as the bounds of a variable."""
    for part in _columns_of_row(nested_type, whole.path):
        # A variable's bounds measure whatever the field that holds it does.
        quantity = whole.quantity if nested_type is Variable else part.quantity
        yield replace(part, quantity=quantity, is_required=part.is_required and is_always_nested)


def _describe_field(path: tuple[str, ...], field: FieldInfo) -> SheetColumn:
    """The column of a field taken as a whole."""
    types = list(parts_of(field))
    origins = [get_origin(annotation) for annotation in types]
    literals = [annotation for annotation in types if get_origin(annotation) is Literal]
    words = tuple(str(word) for literal in literals for word in get_args(literal))
    may_be_text = str in types or bool(words)
    # The format's version is a literal too, but a number.
    may_be_number = float in types or path == ("format",)
    measures = mark_of(field, Measures)
    refers = mark_of(field, Refers)
    return SheetColumn(
        path=path,
        note=field.description or "",
        quantity=measures.quantity if measures else None,
        choices=("TRUE", "FALSE") if bool in types else words,
        refers_to=refers.table if refers else None,
        is_text=may_be_text and not may_be_number,
        is_list=tuple in origins,
        is_mapping=dict in origins,
        is_required=field.is_required(),
    )
