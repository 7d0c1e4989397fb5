"""A model as a workbook that explains itself."""

from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from structopt._io.xlsx.layout import (
    CONTINUED,
    INSTRUCTIONS,
    LAST,
    LONGEST_CELL,
    SETTINGS,
    Column,
    setting_columns,
    sheet_name,
    table_columns,
)
from structopt._io.xlsx.lists import join_list
from structopt._io.xlsx.sheets import BOLD, WRAPPED, SheetWriter, new_workbook, saved, width_for
from structopt._limits.registry import LIMIT_TYPES
from structopt._model.model import Model
from structopt._model.schema import TABLES
from structopt._schema.settings import UnitScales

_SPARE_ROWS = 2000
_STEPS = [
    (
        "1. Units",
        "Choose them on Settings. A header's unit, as in x [m], is the unit of the numbers below it: if you "
        "change a unit on Settings, change or delete it in the headers too. A cell may bring its own, as in 210 "
        "GPa.",
    ),
    (
        "2. Tables",
        "Fill in a row for each item, or paste from another program. Point at a header to see its note. Dark "
        "headers are required; leave blank what does not apply. A sheet that you do not need may stay empty.",
    ),
    (
        "3. Sizes",
        "On Sections, a number under h is fixed. To let the search choose, leave it blank and fill in h min and h max.",
    ),
    (
        "4. Lists",
        "Separate ids and directions with commas (x, y), and numbers with semicolons (10; 12.5; 16).",
    ),
    (
        "5. Run",
        "Save as .xlsx. Then: structopt check FILE.xlsx, and structopt design FILE.xlsx. The answers are in "
        "results.xlsx, in the folder FILE_results.",
    ),
    (
        "Axes",
        "With no z the model is plane: x to the right, y up. With z on every node it is in space, and z is up. A "
        "downward load is negative.",
    ),
    (
        "Your own",
        "You may add sheets, columns of notes, titles above the headers, blank rows and formulas. What is skipped"
        " is listed when you run.",
    ),
]


def model_workbook(model: Model) -> bytes:
    book, data, scales = new_workbook(), model.to_dict(), UnitScales(model.units)
    _instructions(book)
    _settings(book, data)
    for table in TABLES:
        _table(book, table, data, scales)
    return saved(book)


def _instructions(book: Workbook) -> None:
    writer = SheetWriter(book, INSTRUCTIONS, [16, 110])
    writer.fit_to_page()
    writer.sheet.sheet_view.showGridLines = False
    rows = [*_STEPS, ("", ""), *((sheet_name(table), str(kind.__doc__)) for table, kind in TABLES.items())]
    for number, (_, text) in enumerate(rows, start=3):
        writer.sheet.row_dimensions[number].height = 15 * (1 + len(text) // 105) + 3
    writer.sheet.append([writer.cell("A structopt model", font=Font(name="Calibri", size=15, bold=True))])
    writer.sheet.append([])
    for name, text in rows:
        writer.sheet.append([writer.cell(name, font=BOLD, alignment=WRAPPED), writer.cell(text, alignment=WRAPPED)])


def _value(row: dict[str, Any], column: Column) -> Any:
    """What goes into one cell."""
    value = row.get(column.path[0])
    if isinstance(value, list) and not column.is_list and column.dimension:
        return value[-1 if len(column.path) > 1 else 0]
    if len(column.path) > 1:
        value = value.get(column.path[1]) if isinstance(value, dict) else None
    if isinstance(value, dict):
        return value if column.is_mapping else None
    return join_list(value) if isinstance(value, list) else value


def _pieces(value: Any) -> list[Any]:
    """Text in pieces that each fit a cell, even when escaped."""
    if not isinstance(value, str) or not value:
        return [value]
    size = LONGEST_CELL if value.isprintable() and "_x" not in value else LONGEST_CELL // 7
    return [value[start : start + size] for start in range(0, len(value), size)]


def _offer(writer: SheetWriter, cells: str, source: str, is_strict: bool) -> None:
    rule = DataValidation(type="list", formula1=source, allow_blank=True, showErrorMessage=is_strict, sqref=cells)
    writer.sheet.data_validations.append(rule)


def _offer_choices(writer: SheetWriter, cells: str, column: Column) -> None:
    if column.choices:
        _offer(writer, cells, '"' + ",".join(column.choices) + '"', is_strict=not column.is_list)


def _settings(book: Workbook, data: dict[str, Any]) -> None:
    writer = SheetWriter(book, SETTINGS, [30, 36, 100])
    writer.fit_to_page()
    writer.header(["setting", "value", "note"])
    rows: list[tuple[str, Any, Column]] = []
    for column in setting_columns():
        value = _value(data, column)
        if column.is_mapping:
            column = replace(
                column,
                note="After the colon, a load case; as the value, the share of its downward loads that vibrates.",
            )
            rows += [(f"{column.name}: {key}", part, column) for key, part in (value or {"": None}).items()]
        else:
            rows += [(column.name + CONTINUED * bool(i), part, column) for i, part in enumerate(_pieces(value))]
    for number, (name, value, column) in enumerate(rows, start=2):
        _offer_choices(writer, f"B{number}", column)
        cell = writer.cell(value, alignment=WRAPPED, number_format="@" if column.is_text else "General")
        writer.sheet.append([writer.cell(name, alignment=WRAPPED), cell, writer.cell(column.note, alignment=WRAPPED)])


def _arranged(table: str, data: dict[str, Any], scales: UnitScales) -> dict[Column, list[Any]]:
    """Each column with its cells: first the fields in use, then the others, then the parts that are rarely needed."""
    rows, columns = data.get(table, []), []
    if table == "limits":
        rows = [
            {**row, "unit": scales.label(LIMIT_TYPES[row["type"]].quantity) if {"min", "max"} & set(row) else None}
            for row in rows
        ]
    for column in table_columns(table):
        cases = dict.fromkeys(load["case"] for load in data.get("loads", ())) if column.is_mapping else ()
        note = "The factor on the load case named here. Leave it blank to leave the case out."
        columns += [Column((*column.path, case), note, is_required=True) for case in cases]
        columns += [column] * (not column.is_mapping)
    cells = {column: [_value(row, column) for row in rows] for column in columns}
    used = {column for column in columns if column.is_required or any(cell is not None for cell in cells[column])}
    fields = {column.path[0] for column in used} if rows else {column.path[0] for column in columns}

    def rank(column: Column) -> int:
        is_near = not column.is_rare or column.path[-1] == LAST
        return 0 if column in used or (column.path[0] in fields and is_near) else 1 if is_near else 2

    return {column: cells[column] for column in sorted(columns, key=rank)}


def _table(book: Workbook, table: str, data: dict[str, Any], scales: UnitScales) -> None:
    written: list[tuple[str, Column, list[Any]]] = []
    for column, cells in _arranged(table, data, scales).items():
        name = column.path[1] if column.path[0] == "factors" else column.name
        pieces = [_pieces(cell) for cell in cells]
        for part in range(max(map(len, pieces), default=1)):
            label = CONTINUED if part else f" [{scales.label(column.dimension)}]" if column.dimension else ""
            written.append((name + label, column, [cell[part] if part < len(cell) else None for cell in pieces]))
    names, columns, values = zip(*written, strict=True)

    writer = SheetWriter(book, sheet_name(table), map(width_for, names, values))
    for number, column in enumerate(columns, start=1):
        letter = get_column_letter(number)
        cells_below = f"{letter}2:{letter}{len(values[0]) + _SPARE_ROWS}"
        _offer_choices(writer, cells_below, column)
        if column.refers in TABLES:
            last = len(data.get(column.refers, ())) + _SPARE_ROWS
            _offer(writer, cells_below, f"{sheet_name(column.refers)}!$A$2:$A${last}", is_strict=False)
        if column.is_text or column.is_list:
            # Else Excel makes 7 of 007, and a date of 1-2.
            writer.sheet.column_dimensions[letter].number_format = "@"
    writer.header(
        names,
        [not (column.is_text or column.is_list) for column in columns],
        [column.note for column in columns],
        [column.is_required for column in columns],
    )
    styles: list[dict[str, str]] = [{"number_format": "@"} if c.is_text or c.is_list else {} for c in columns]
    for row in zip(*values, strict=True):
        pairs = zip(row, styles, strict=True)
        writer.sheet.append([None if value is None else writer.cell(value, **style) for value, style in pairs])
