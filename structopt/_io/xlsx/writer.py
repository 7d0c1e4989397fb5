"""A model as a workbook that explains itself, with notes on its headers and lists to choose from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.utils import get_column_letter, quote_sheetname

from structopt._io.xlsx.instructions import write_instructions
from structopt._io.xlsx.layout import (
    CONTINUED_SUFFIX,
    LIMIT_BOUNDS,
    LIMIT_UNIT_COLUMN,
    LONG_SET_HEADER,
    SETTINGS_SHEET,
    SheetColumn,
    setting_columns,
    sheet_name,
    table_columns,
)
from structopt._io.xlsx.lists import join_list
from structopt._io.xlsx.names import fold_name
from structopt._io.xlsx.sheets import TEXT_FORMAT, WRAPPED, SheetWriter, column_width, new_workbook, workbook_bytes
from structopt._limits.registry import LIMIT_TYPES
from structopt._model.model import Model
from structopt._model.schema import TABLES
from structopt._schema.settings import UnitScales

# Excel's limit is 32,767.
_MAX_CELL_CHARACTERS = 32_000
# The length of an escaped character, such as _x000D_.
_ESCAPE_LENGTH = 7
# The drop-down lists reach this far below a table's last row, for the rows that the user adds.
_SPARE_ROWS = 2000
_FIRST_DATA_ROW = 2
_SETTINGS_WIDTHS = (34, 36, 100)

_MASS_FROM_NOTE = "After the colon, a load case; as the value, the share of its downward loads that vibrates."
_ENTRY_NOTE = "Name it after the colon, and copy this row for another."
_FACTOR_NOTE = "The factor on the load case or combination named here. Leave it blank to leave that out."


class _SettingRow(NamedTuple):
    name: str
    value: Any
    setting: SheetColumn


@dataclass(frozen=True)
class _FilledColumn:
    """A column as it is written. `values` has one for each row of the table, with None for a blank cell."""

    header: str
    column: SheetColumn
    values: list[Any]

    @property
    def holds_text(self) -> bool:
        return self.column.is_text or self.column.is_list


def model_workbook(model: Model) -> bytes:
    """The content of a model's .xlsx file."""
    data = model.to_dict()
    scales = UnitScales(model.units)
    book = new_workbook()
    write_instructions(book)
    _write_settings(book, data)
    for table in TABLES:
        if table != "import_conditions" or table in data:  # nobody fills that one in
            _write_table(book, table, data, scales)
    return workbook_bytes(book)


def _write_settings(book: Workbook, data: dict[str, Any]) -> None:
    writer = SheetWriter(book, SETTINGS_SHEET, _SETTINGS_WIDTHS)
    writer.fit_to_page()
    writer.header(["setting", "value", "note"])
    for row_number, (name, value, setting) in enumerate(_setting_rows(data), start=_FIRST_DATA_ROW):
        _offer_choices(writer, f"B{row_number}", setting)
        value_cell = writer.cell(value, alignment=WRAPPED, number_format=TEXT_FORMAT if setting.is_text else "General")
        name_cell = writer.cell(name, alignment=WRAPPED)
        note_cell = writer.cell(setting.note, alignment=WRAPPED)
        writer.sheet.append([name_cell, value_cell, note_cell])


def _setting_rows(data: dict[str, Any]) -> Iterator[_SettingRow]:
    """A row for each setting, even if it is blank. A mapping has one for each entry, and a long text has several."""
    for setting in setting_columns():
        value = _value_for_cell(data, setting)
        if setting.is_mapping:
            entries = value or {"": None}
            note = _MASS_FROM_NOTE if setting.part == "mass_from" else f"{setting.note} {_ENTRY_NOTE}"
            for case, entry in entries.items():
                yield _SettingRow(f"{setting.name}: {case}", entry, replace(setting, note=note))
        else:
            first_piece, *further_pieces = _split_long_text(value)
            yield _SettingRow(setting.name, first_piece, setting)
            for piece in further_pieces:
                yield _SettingRow(setting.name + CONTINUED_SUFFIX, piece, setting)


def _write_table(book: Workbook, table: str, data: dict[str, Any], scales: UnitScales) -> None:
    columns = list(_filled_columns(table, data, scales))
    widths = [column_width(filled.header, filled.values) for filled in columns]
    writer = SheetWriter(book, sheet_name(table), widths)

    for number, filled in enumerate(columns, start=1):
        letter = get_column_letter(number)
        cell_range = f"{letter}{_FIRST_DATA_ROW}:{letter}{len(filled.values) + _SPARE_ROWS}"
        _offer_choices(writer, cell_range, filled.column)
        _offer_ids(writer, cell_range, filled.column, data)
        if filled.holds_text:
            writer.sheet.column_dimensions[letter].number_format = TEXT_FORMAT

    writer.header(
        [filled.header for filled in columns],
        is_numeric=[not filled.holds_text for filled in columns],
        notes=[filled.column.note for filled in columns],
        is_required=[filled.column.is_required for filled in columns],
    )
    styles = [{"number_format": TEXT_FORMAT} if filled.holds_text else {} for filled in columns]
    for values in zip(*(filled.values for filled in columns), strict=True):
        styled_values = zip(values, styles, strict=True)
        writer.sheet.append([None if value is None else writer.cell(value, **style) for value, style in styled_values])


def _filled_columns(table: str, data: dict[str, Any], scales: UnitScales) -> Iterator[_FilledColumn]:
    """A table's columns from left to right, each followed by any in which its long texts go on."""
    rows = data.get(table, [])
    if table == "limits":
        rows = [_with_limit_unit(limit, scales) for limit in rows]
    values = {column: [_value_for_cell(row, column) for row in rows] for column in _columns_to_write(table, data)}

    for column in _left_to_right(values, has_rows=bool(rows)):
        # A column of factors is headed by its load case alone.
        name = column.path[-1] if column.field == "factors" else column.name
        if column.path == ("set",) and any(other.part and fold_name(other.part) == "set" for other in values):
            name = LONG_SET_HEADER
        header = f"{name} [{scales.label(column.quantity)}]" if column.quantity else name
        pieces_by_row = [_split_long_text(value) for value in values[column]]
        pieces_by_column = [list(pieces) for pieces in zip_longest(*pieces_by_row)]
        first_pieces, *further_pieces = pieces_by_column or [[]]
        yield _FilledColumn(header, column, first_pieces)
        for pieces in further_pieces:
            yield _FilledColumn(name + CONTINUED_SUFFIX, column, pieces)


def _with_limit_unit(limit: dict[str, Any], scales: UnitScales) -> dict[str, Any]:
    """A limit's row, with the unit of its min and max if it has either."""
    if not any(bound in limit for bound in LIMIT_BOUNDS):
        return limit
    quantity = LIMIT_TYPES[limit["type"]].quantity
    return limit | {LIMIT_UNIT_COLUMN.field: scales.label(quantity)}


def _columns_to_write(table: str, data: dict[str, Any]) -> Iterator[SheetColumn]:
    """A table's columns in the schema's order, with one for each load case or nested combination as its factors."""
    for column in table_columns(table):
        if column.is_mapping:
            cases = [load["case"] for load in data.get("loads", ())]
            cases += [case for row in data.get(table, ()) for case in row[column.field]]
            for case in dict.fromkeys(cases):
                yield SheetColumn((*column.path, case), _FACTOR_NOTE, is_required=True)
        else:
            yield column


def _left_to_right(values: dict[SheetColumn, list[Any]], has_rows: bool) -> list[SheetColumn]:
    """First the columns in use with the usual parts of their fields, then the other usual ones, then the rare ones."""
    in_use = {
        column for column, cells in values.items() if column.is_required or any(cell is not None for cell in cells)
    }
    # With no rows to go by, every field counts as in use.
    fields_in_use = {column.field for column in (in_use if has_rows else values)}
    first = []
    usual = []
    rare = []
    for column in values:
        if column in in_use:
            first.append(column)
        elif column.is_rare:
            rare.append(column)
        elif column.field in fields_in_use:
            first.append(column)
        else:
            usual.append(column)
    return first + usual + rare


def _value_for_cell(row: dict[str, Any], column: SheetColumn) -> Any:
    """What a row has for one column, or None for a blank cell. For a mapping it is the whole dict."""
    value = row.get(column.field)
    is_varying_load = isinstance(value, list) and not column.is_list and column.quantity is not None
    if is_varying_load:
        first, last = row[column.field]
        return last if column.is_last_value else first
    for part in column.path[1:]:
        value = value.get(part) if isinstance(value, dict) else None
    if isinstance(value, list):
        return join_list(value)
    if isinstance(value, dict) and not column.is_mapping:
        # Its parts have columns of their own.
        return None
    return value


def _split_long_text(value: Any) -> list[Any]:
    """Text in pieces that each fit a cell, even when escaped. Any other value is one piece."""
    if not isinstance(value, str) or not value:
        return [value]
    may_be_escaped = not value.isprintable() or "_x" in value
    size = _MAX_CELL_CHARACTERS // _ESCAPE_LENGTH if may_be_escaped else _MAX_CELL_CHARACTERS
    return [value[start : start + size] for start in range(0, len(value), size)]


def _offer_choices(writer: SheetWriter, cell_range: str, column: SheetColumn) -> None:
    """Add a drop-down list of the column's keywords, if it has any. A cell that holds a list may have several."""
    if column.choices:
        source = '"' + ",".join(column.choices) + '"'
        writer.add_drop_down(cell_range, source, is_strict=not column.is_list)


def _offer_ids(writer: SheetWriter, cell_range: str, column: SheetColumn, data: dict[str, Any]) -> None:
    """Add a drop-down list of the ids that the column refers to. They are in the first column of their sheet."""
    if column.refers_to in TABLES:
        last_row = len(data.get(column.refers_to, ())) + _SPARE_ROWS
        title = sheet_name(column.refers_to)
        source = f"{quote_sheetname(title) if ' ' in title else title}!$A${_FIRST_DATA_ROW}:$A${last_row}"
        writer.add_drop_down(cell_range, source, is_strict=False)
