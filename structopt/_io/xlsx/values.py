"""From one cell to its place in a row of the model. Numbers typed as text are left for the schema to parse."""

from typing import Any

from structopt._errors import Where
from structopt._io.xlsx.layout import SheetColumn
from structopt._io.xlsx.lists import split_ids, split_numbers, split_profiles, split_words
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import CellValue, UnreadableCell
from structopt._schema.fields import to_id, to_number
from structopt._schema.quantities import has_own_unit, without_footnote_marks

# What a release may hold in place of a stiffness. None is the same as a blank.
_RELEASE_WORDS = {"free": 0, "released": 0, "pinned": 0, "rigid": None, "fixed": None}


def store_cell(
    row: dict[str, Any],
    row_where: Where,
    column: SheetColumn,
    cell: CellValue,
    unit: str | None,
    log: ReadingLog,
    scale: float = 1,
) -> None:
    """Put a cell's value into the row that is at `row_where` in the model, or else log a fault.

    `unit` is that of a number with none of its own, if it is not the model's, and `scale` multiplies a plain number.
    The cells of a row must come in the schema's order, so that a whole field comes before its parts.
    """
    where = (*row_where, *column.path)
    try:
        value = _plain_value(where, column, cell, unit, log)
        _set_value(row, column, value if scale == 1 else scale * to_number(value))
    except ValueError as error:
        log.fault(where, str(error))
        # With a placeholder, validation does not also call the field missing or the row empty.
        is_single_text = column.is_text and not column.is_list
        row.setdefault(column.field, "?" if is_single_text else {})


def cell_text(cell: str | float | bool) -> str:
    """A cell that is meant as a name. Excel makes a number of the id 7, which must not become "7.0"."""
    return str(cell).strip() if isinstance(cell, str | bool) else to_id(cell)


def _plain_value(where: Where, column: SheetColumn, cell: CellValue, unit: str | None, log: ReadingLog) -> Any:
    """A cell as the value that a JSON file would have. Raises ValueError."""
    if isinstance(cell, UnreadableCell):
        raise ValueError(cell.cause)
    if isinstance(cell, str):
        cell = cell.strip()
    if column.field == "releases" and str(cell).casefold() in _RELEASE_WORDS:
        return _RELEASE_WORDS[str(cell).casefold()]
    if column.is_text and column.is_list:
        return _text_list(column, cell)
    if column.is_text:
        return cell if isinstance(cell, str | bool) else to_id(cell)
    if column.is_list:
        numbers = split_numbers(cell) if isinstance(cell, str) else [cell]
        return [_with_unit(number, unit) for number in numbers]
    if isinstance(cell, str):
        log.record_decimal_mark(where, without_footnote_marks(cell))
    return _with_unit(cell, unit)


def _text_list(column: SheetColumn, cell: str | float) -> list[str] | str:
    """The keywords or the ids in a cell."""
    if not column.choices:
        text = cell if isinstance(cell, str) else to_id(cell)
        return split_profiles(text) if column.field == "profile" else split_ids(text)
    words = split_words(str(cell))
    if column.path == ("hinges",) and [word.casefold() for word in words] == ["both"]:
        return list(column.choices)
    # A support's "pinned" and "fixed" each stand for a list of directions, and are not items of one.
    if column.path == ("fix",) and len(words) == 1:
        return words[0]
    return words


def _with_unit(number: str | float, unit: str | None) -> str | float:
    """The number with the unit after it, such as "1500 mm", unless it has a unit of its own."""
    if unit is None or isinstance(number, bool):
        return number
    text = str(number).strip()
    return text if has_own_unit(text) else f"{without_footnote_marks(text)} {unit}"


def _set_value(row: dict[str, Any], column: SheetColumn, value: Any) -> None:
    """Set a field of the row, or a part of one. Raises ValueError if that disagrees with an earlier cell."""
    field = column.field
    if column.part is None:
        row[field] = value
    elif column.is_last_value:
        if field not in row:
            raise ValueError(f"the load has a last value but no first. Fill in {field}, with 0 if it starts from zero.")
        row[field] = [row[field], value]
    else:
        parts = row.setdefault(field, {})
        if not isinstance(parts, dict):
            raise ValueError(f"{field} is given as a fixed value too. Fill in either {field} or {column.name}.")
        *groups, name = column.path[1:]
        for group in groups:
            parts = parts.setdefault(group, {})
        parts[name] = value
