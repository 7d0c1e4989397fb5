"""results.xlsx: every table of a result in full, a sheet for each."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from structopt._feasibility import GOVERNING_UTILIZATION, fails
from structopt._io.xlsx.many_rows import Column, workbook_with_rows
from structopt._io.xlsx.sheets import BOLD, WRAPPED, SheetWriter, column_width, new_workbook, solid_fill, style_number
from structopt._model.model import Model
from structopt._report.case_tables import end_forces_table, envelope_table, forces_table, nodal_table
from structopt._report.code_checks import code_members_table, working_table
from structopt._report.next_lighter import next_lighter_table
from structopt._report.table import UTILIZATION, Cell, Table
from structopt._report.tables import (
    analytic_tables,
    bill_of_materials,
    limits_table,
    optional_tables,
    sections_table,
    summary_table,
)
from structopt._schema.settings import UnitScales

# A sheet of Excel holds 1,048,576 rows.
MAX_ROWS_PER_SHEET = 1_000_000
# A column's width and alignment are judged from its first rows.
SAMPLE_ROWS = 1000
# The room for a filter's button beside a header, in characters.
FILTER_BUTTON_WIDTH = 3
DIGITS_SHOWN = 5

# A utilization from this up gets the darker blue.
HIGH_UTILIZATION = 0.5
_RED = "F4A6A0"
_YELLOW = "FFD966"
_BLUE = "9DC3E6"
_PALE_BLUE = "DEEBF7"
_UTILIZATION_FORMAT = "0.000"


def results_workbook(result: dict[str, Any], model: Model | None) -> bytes:
    """The content of the file. `model` is None for an analytic model."""
    book = new_workbook()
    _write_summary(book, summary_table(result, model))
    tables = analytic_tables(result) if model is None else _structure_tables(result, model)

    @cache
    def style_of(number_format: str, color: str | None = None) -> int:
        fill = {"fill": solid_fill(color)} if color else {}
        return style_number(book, number_format=number_format, **fill)

    columns_by_sheet = {}
    for part in chain.from_iterable(map(_split_into_sheets, tables)):
        columns = part.columns()
        title = _start_sheet(book, part, columns).sheet.title
        columns_by_sheet[title] = [
            Column(values, _styles(part, header, values, style_of))
            for header, values in zip(part.headers, columns, strict=True)
        ]
    return workbook_with_rows(book, columns_by_sheet)


def _structure_tables(result: dict[str, Any], model: Model) -> list[Table]:
    scales = UnitScales(model.units)
    further_tables = [code_members_table(result, model), working_table(result), next_lighter_table(result, scales)]
    return [
        sections_table(result, model),
        bill_of_materials(result, model),
        limits_table(result, model),
        *(table for table in further_tables if table.rows),
        *optional_tables(result, model),
        forces_table(result, model),
        end_forces_table(result, model),
        envelope_table(result, model),
        nodal_table(result, model, "displacements"),
        nodal_table(result, model, "reactions"),
    ]


def _split_into_sheets(table: Table) -> Iterator[Table]:
    """The table in parts that each fit a sheet: "Forces", "Forces 2" and so on."""
    yield replace(table, rows=table.rows[:MAX_ROWS_PER_SHEET])
    later_starts = range(MAX_ROWS_PER_SHEET, len(table.rows), MAX_ROWS_PER_SHEET)
    for number, start in enumerate(later_starts, start=2):
        yield replace(table, title=f"{table.title} {number}", rows=table.rows[start : start + MAX_ROWS_PER_SHEET])


def _write_summary(book: Workbook, table: Table) -> None:
    writer = SheetWriter(book, table.title, [20, 110])
    writer.fit_to_page()
    writer.header(table.headers)
    for name, value in table.rows:
        if name == UTILIZATION:
            cell = writer.cell(value, fill=solid_fill(_color_of(value)), number_format=_UTILIZATION_FORMAT)
        elif name == "status":
            cell = writer.cell(value, font=BOLD, fill=solid_fill(_BLUE if value == "feasible" else _RED))
        elif str(name).startswith("condition"):
            cell = writer.cell(value, fill=solid_fill(_YELLOW))
        elif isinstance(value, float):
            # The mass and the objective get one digit more than other numbers.
            cell = writer.cell(value, number_format=_number_format([value]) + "0")
        else:
            cell = writer.cell(value)
        cell.alignment = WRAPPED
        writer.sheet.append([writer.cell(name, font=BOLD, alignment=WRAPPED), cell])


def _styles(table: Table, header: str, values: list[Cell], style_of: Callable[..., int]) -> list[int]:
    """Of the cells of one column. `style_of` takes a number format, and perhaps a colour."""
    if header == UTILIZATION:
        return [
            style_of(_UTILIZATION_FORMAT, _color_of(value)) if value is not None or table.has_check_per_row else 0
            for value in values
        ]
    if table.has_unit_per_row:
        return [style_of(_number_format([value])) if isinstance(value, float) else 0 for value in values]
    style = style_of(_number_format(values))
    return [style if isinstance(value, float) else 0 for value in values]


def _start_sheet(book: Workbook, table: Table, columns: list[list[Cell]]) -> SheetWriter:
    """A new sheet with the table's headers, each with a filter."""
    widths = []
    is_numeric = []
    for header, column in zip(table.headers, columns, strict=True):
        sample = column[:SAMPLE_ROWS]
        widths.append(FILTER_BUTTON_WIDTH + column_width(header, sample))
        is_numeric.append(any(isinstance(value, float) for value in sample))
    writer = SheetWriter(book, table.title, widths)
    writer.fit_to_page()
    writer.header(table.headers, is_numeric)
    last_cell = f"{get_column_letter(len(columns))}{len(table.rows) + 1}"
    writer.sheet.auto_filter.ref = f"A1:{last_cell}"
    return writer


def _color_of(utilization: Any) -> str:
    """None, for what could not be checked, fails."""
    if fails(utilization):
        return _RED
    if utilization >= GOVERNING_UTILIZATION:
        return _YELLOW
    return _BLUE if utilization >= HIGH_UTILIZATION else _PALE_BLUE


def _number_format(values: list[Cell]) -> str:
    """Excel's format for `DIGITS_SHOWN` of the greatest value, so that noise shows as zero. Cells keep all digits."""
    greatest = max([abs(value) for value in values if value and not isinstance(value, str)], default=0)
    if greatest >= 1e10:
        return "0.000E+00"
    if not greatest > 1e-7:
        return "0.000"
    decimals = DIGITS_SHOWN - 1 - math.floor(math.log10(greatest))
    return "0." + "0" * decimals if decimals > 0 else "0"
