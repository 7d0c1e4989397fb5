"""results.xlsx: every table of a result in full, a sheet for each."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from structopt._feasibility import GOVERNING_UTILIZATION, fails
from structopt._io.xlsx.sheets import BOLD, WRAPPED, SheetWriter, column_width, new_workbook, solid_fill, workbook_bytes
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
_RED = solid_fill("F4A6A0")
_YELLOW = solid_fill("FFD966")
_BLUE = solid_fill("9DC3E6")
_PALE_BLUE = solid_fill("DEEBF7")


def results_workbook(result: dict[str, Any], model: Model | None) -> bytes:
    """The content of the file. `model` is None for an analytic model."""
    book = new_workbook()
    _write_summary(book, summary_table(result, model))
    tables = analytic_tables(result) if model is None else _structure_tables(result, model)
    for table in tables:
        for part in _split_into_sheets(table):
            _write_table(book, part)
    return workbook_bytes(book)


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
            cell = _utilization_cell(writer, value)
        elif name == "status":
            cell = writer.cell(value, font=BOLD, fill=_BLUE if value == "feasible" else _RED)
        elif str(name).startswith("condition"):
            cell = writer.cell(value, fill=_YELLOW)
        elif isinstance(value, float):
            # The mass and the objective get one digit more than other numbers.
            cell = writer.cell(value, number_format=_number_format([value]) + "0")
        else:
            cell = writer.cell(value)
        cell.alignment = WRAPPED
        writer.sheet.append([writer.cell(name, font=BOLD, alignment=WRAPPED), cell])


def _write_table(book: Workbook, table: Table) -> None:
    columns = table.columns()
    writer = _start_sheet(book, table, columns)
    # The cells of a column share one style, since setting a format anew takes longer than writing the cell.
    number_styles = [writer.cell(0, number_format=_number_format(column))._style for column in columns]
    for row in table.rows:
        cells = []
        for header, value, number_style in zip(table.headers, row, number_styles, strict=True):
            if header == UTILIZATION and (value is not None or table.has_check_per_row):
                cell = _utilization_cell(writer, value)
            elif value is None:
                cell = None
            elif not isinstance(value, float):
                cell = writer.cell(value)
            elif table.has_unit_per_row:
                cell = writer.cell(value, number_format=_number_format([value]))
            else:
                cell = writer.cell(value)
                cell._style = number_style
            cells.append(cell)
        writer.sheet.append(cells)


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


def _utilization_cell(writer: SheetWriter, utilization: Any) -> Any:
    """A cell that is coloured by its value. None, for what could not be checked, fails."""
    if fails(utilization):
        color = _RED
    elif utilization >= GOVERNING_UTILIZATION:
        color = _YELLOW
    elif utilization >= HIGH_UTILIZATION:
        color = _BLUE
    else:
        color = _PALE_BLUE
    return writer.cell(utilization, fill=color, number_format="0.000")


def _number_format(values: list[Cell]) -> str:
    """Excel's format for `DIGITS_SHOWN` of the greatest value, so that noise shows as zero. Cells keep all digits."""
    greatest = max((abs(value) for value in values if isinstance(value, int | float)), default=0)
    if greatest >= 1e10:
        return "0.000E+00"
    if not greatest > 1e-7:
        return "0.000"
    decimals = DIGITS_SHOWN - 1 - math.floor(math.log10(greatest))
    return "0." + "0" * decimals if decimals > 0 else "0"
