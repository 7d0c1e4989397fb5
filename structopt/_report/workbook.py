"""results.xlsx."""

import math
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from structopt._io.xlsx.sheets import BOLD, WRAPPED, SheetWriter, fill, new_workbook, saved, width_for
from structopt._model.model import Model
from structopt._report.table import UTILIZATION, Cell, Table
from structopt._report.tables import StructureTables, analytic_tables, summary
from structopt._wording import GOVERNING, fails

_ROWS_PER_SHEET = 1_000_000
_FAILING, _GOVERNING, _HIGH, _LOW = map(fill, ("F4A6A0", "FFD966", "9DC3E6", "DEEBF7"))


def results_workbook(data: dict[str, Any], model: Model | None) -> bytes:
    book = new_workbook()
    _summary(book, summary(data, model))
    for table in StructureTables(data, model).all() if model else analytic_tables(data):
        for part, start in enumerate(range(0, max(len(table.rows), 1), _ROWS_PER_SHEET), start=1):
            title = table.title if part == 1 else f"{table.title} {part}"
            _table(book, Table(title, table.headers, table.rows[start : start + _ROWS_PER_SHEET]))
    return saved(book)


def _shaded(writer: SheetWriter, utilization: Any) -> Any:
    high = _FAILING if fails(utilization) else _GOVERNING if utilization >= GOVERNING else _HIGH
    return writer.cell(
        utilization, fill=high if fails(utilization) or utilization >= 0.5 else _LOW, number_format="0.000"
    )


def _summary(book: Workbook, table: Table) -> None:
    writer = SheetWriter(book, table.title, [20, 110])
    writer.fit_to_page()
    writer.header(table.headers)
    for name, value in table.rows:
        cell = _shaded(writer, value) if name == UTILIZATION else writer.cell(value)
        cell.alignment = WRAPPED
        if isinstance(value, float) and name != UTILIZATION:
            cell.number_format = _number_format([value]) + "0"
        if name == "status":
            cell.font, cell.fill = BOLD, _HIGH if value == "feasible" else _FAILING
        writer.sheet.append([writer.cell(name, font=BOLD, alignment=WRAPPED), cell])


def _number_format(values: list[Cell]) -> str:
    """Five digits of a column's greatest value, so that rounding noise shows as zero. The cells keep every digit."""
    greatest = max((abs(value) for value in values if isinstance(value, int | float)), default=0)
    if not 1e-7 < greatest < 1e10:
        return "0.000E+00" if greatest >= 1e10 else "0.000"
    return f"{0:.{max(0, 4 - math.floor(math.log10(greatest)))}f}"


def _table(book: Workbook, table: Table) -> None:
    columns = [[row[number] for row in table.rows] for number in range(len(table.headers))]
    widths = (3 + width_for(name, values[:1000]) for name, values in zip(table.headers, columns, strict=True))
    writer = SheetWriter(book, table.title, widths)
    writer.fit_to_page()
    writer.header(table.headers, [any(isinstance(value, float) for value in values[:1000]) for values in columns])
    writer.sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(table.rows) + 1}"
    # The rows of these tables each have their own unit.
    is_mixed = table.title in ("Limits", "Variables", "Constraints", "Working")
    styles = [writer.cell(0, number_format=_number_format(values))._style for values in columns]
    rated = table.headers.index(UTILIZATION) if UTILIZATION in table.headers else None
    for row in table.rows:
        cells = [None if value is None else writer.cell(value) for value in row]
        for cell, value, style in zip(cells, row, styles, strict=True):
            if cell is not None and isinstance(value, float):
                if is_mixed:
                    cell.number_format = _number_format([value])
                else:
                    cell._style = style  # shared, since setting a format anew takes longer than writing the cell
        if rated is not None and (row[rated] is not None or is_mixed or table.title == "Code checks"):
            cells[rated] = _shaded(writer, row[rated])
        writer.sheet.append(cells)
