"""Tables as the page shows them: cut to a readable length, with each cell as its text and its CSS classes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from structopt._feasibility import GOVERNING_UTILIZATION, fails
from structopt._formatting import format_number, format_utilization, printable
from structopt._model.model import Model
from structopt._model.schema import TABLES
from structopt._report.balance import NOT_BALANCED
from structopt._report.table import UTILIZATION, Cell, Table

MAX_ROWS_SHOWN = 40
# Of a list in one cell of the input.
MAX_ITEMS_SHOWN = 20
# In a table that has rounding noise, a number of up to this share of the greatest is shown as zero.
NOISE_SHARE = 1e-11


class PageCell(NamedTuple):
    text: str
    css_classes: str


@dataclass(frozen=True)
class PageTable:
    """`note` goes under the table, and says what was left out."""

    headers: list[PageCell]
    rows: list[list[PageCell]]
    note: str


def first_rows(table: Table) -> PageTable:
    """The table or, if it is too long, its first rows."""
    return _cut_and_format(table, _note("first", len(table.rows)))


def most_utilized_rows(table: Table) -> PageTable:
    """The table or, if it is too long, the rows with the greatest utilizations."""
    column = table.headers.index(UTILIZATION)

    def utilization(row: list[Cell]) -> float:
        # A row with none is a total, or could not be checked. Either must be shown.
        value = row[column]
        return math.inf if value is None else float(value)

    return _worst_rows(table, utilization)


def greatest_rows(table: Table) -> PageTable:
    """The table or, if it is too long, the rows that hold the greatest numbers."""

    def greatest_number(row: list[Cell]) -> float:
        return max((abs(value) for value in row if isinstance(value, float)), default=0)

    return _worst_rows(table, greatest_number)


def input_tables(model: Model, ranges: dict[str, Any]) -> dict[str, PageTable]:
    """The model's own tables, by title. The result's `ranges` take the place of the values that the search chose."""
    data = model.to_dict()
    tables = {}
    for name in TABLES:
        all_rows = data.get(name)
        if not all_rows:
            continue
        ranges_by_id = ranges.get(name, {})
        rows = [row | ranges_by_id.get(row.get("id"), {}) for row in all_rows[:MAX_ROWS_SHOWN]]
        columns = list(dict.fromkeys(column for row in rows for column in row))
        cells: list[list[Cell]] = [[input_text(row.get(column)) for column in columns] for row in rows]
        note = _note("first", len(all_rows), file_with_all="design.json")
        tables[name.replace("_", " ").capitalize()] = _cut_and_format(Table(name, columns, cells), note)
    return tables


def input_text(value: Any) -> str:
    """A value of the model's JSON, on one line."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, dict):
        is_nested = any(isinstance(part, dict | list) for part in value.values()) and len(value) > 1
        return ("; " if is_nested else ", ").join(f"{key} {input_text(part)}" for key, part in value.items())
    if isinstance(value, list):
        text = ", ".join(input_text(item) for item in value[:MAX_ITEMS_SHOWN])
        return f"{text} …" if len(value) > MAX_ITEMS_SHOWN else text
    return str(value)


def _worst_rows(table: Table, severity: Callable[[list[Cell]], float]) -> PageTable:
    """A table that fits keeps its own order."""
    if len(table.rows) > MAX_ROWS_SHOWN:
        table = replace(table, rows=sorted(table.rows, key=severity, reverse=True))
    return _cut_and_format(table, _note("worst", len(table.rows)))


def _note(which: str, row_count: int, file_with_all: str = "results.xlsx") -> str:
    """Says which rows are shown, "first" or "worst". It is empty if all are."""
    if row_count <= MAX_ROWS_SHOWN:
        return ""
    return f"The {which} {MAX_ROWS_SHOWN} of {row_count:,} rows. All are in {file_with_all}."


def _cut_and_format(table: Table, note: str) -> PageTable:
    table = replace(table, rows=table.rows[:MAX_ROWS_SHOWN])
    headers = []
    greatest = 0.0
    for header, column in zip(table.headers, table.columns(), strict=True):
        magnitudes = [abs(value) for value in column if isinstance(value, int | float)]
        headers.append(PageCell(header, "number" if magnitudes else ""))
        greatest = max([greatest, *magnitudes])
    noise = NOISE_SHARE * greatest if table.has_rounding_noise else 0.0
    digits = 5 if table.has_rounding_noise else 6

    rows = []
    for row in table.rows:
        cells = zip(row, table.headers, strict=True)
        rows.append([_format_cell(value, header, noise, digits) for value, header in cells])
    return PageTable(headers, rows, note)


def _format_cell(value: Cell, header: str, noise: float, digits: int) -> PageCell:
    if header == UTILIZATION and isinstance(value, float):
        return PageCell(format_utilization(value), f"number {_utilization_class(value)}")
    if isinstance(value, int | float):
        shown = 0 if abs(value) <= noise else value
        return PageCell(format_number(shown, digits), "number")
    return PageCell(printable(value or ""), "fails" if value == NOT_BALANCED else "")


def _utilization_class(utilization: float) -> str:
    if fails(utilization):
        return "fails"
    if utilization >= GOVERNING_UTILIZATION:
        return "governs"
    return ""
