"""Tables as the page shows them: cut to a readable length, with each cell as its text and its CSS classes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from structopt._feasibility import fails
from structopt._formatting import format_number, format_utilization, printable
from structopt._model.model import Model
from structopt._model.schema import TABLES
from structopt._report.balance import NOT_BALANCED
from structopt._report.bands import bands_of
from structopt._report.table import UTILIZATION, Cell, Table

MAX_ROWS_SHOWN = 400
# Of a list in one cell of the input.
MAX_ITEMS_SHOWN = 20
# In a table that has rounding noise, a number of up to this share of the greatest is shown as zero.
NOISE_SHARE = 1e-11
# A text of up to so many characters, such as an id, is kept on one line.
_MAX_UNBROKEN = 20
_FOUND_BY_TABLE = {"sections": "section", "nodes": "node", "supports": "node"}


class PageCell(NamedTuple):
    text: str
    css_classes: str


@dataclass(frozen=True)
class PageTable:
    """A table whose cells are ready to show.

    Attributes:
        note: Goes under the table, and says what was left out.
        total: A row that stays at the foot, if there is one.
        finds: As in `Table`.
        ids: What each row finds, exactly as the model has it.
    """

    headers: list[PageCell]
    rows: list[list[PageCell]]
    note: str
    total: list[PageCell] | None = None
    finds: str | None = None
    ids: Sequence[Cell] = ()


def first_rows(table: Table, which: str = "first", file_with_all: str = "results.xlsx") -> PageTable:
    """The table or, if it is too long, its first rows. `which` is what the note calls those."""
    body = table.rows[:-1] if table.has_total else table.rows
    shown = _formatted(replace(table, rows=body[:MAX_ROWS_SHOWN] + table.rows[len(body) :]))
    return replace(shown, note=_note(which, len(body), file_with_all))


def most_utilized_rows(table: Table) -> PageTable:
    """The table or, if it is too long, the rows with the greatest utilizations."""
    column = table.headers.index(UTILIZATION)

    def utilization(row: list[Cell]) -> float:
        # A row with none could not be checked, and must be shown.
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
        note = _note("first", len(all_rows), "design.json")
        shown = _formatted(Table(name, columns, cells, finds=_FOUND_BY_TABLE.get(name)))
        tables[name.replace("_", " ").capitalize()] = replace(shown, note=note)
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
    count = len(table.rows) - table.has_total
    if count > MAX_ROWS_SHOWN:
        table = replace(table, rows=sorted(table.rows[:count], key=severity, reverse=True) + table.rows[count:])
    return first_rows(table, "worst")


def _note(which: str, row_count: int, file_with_all: str) -> str:
    """Says which rows are shown, "first" or "worst". It is empty if all are."""
    if row_count <= MAX_ROWS_SHOWN:
        return ""
    return f"The {which} {MAX_ROWS_SHOWN} of {row_count:,} rows. All are in {file_with_all}."


def _formatted(table: Table) -> PageTable:
    headers = []
    greatest = 0.0
    for header, column in zip(table.headers, table.columns(), strict=True):
        magnitudes = [abs(value) for value in column if isinstance(value, int | float)]
        headers.append(PageCell(header, "number" if magnitudes else ""))
        greatest = max([greatest, *magnitudes])
    noise = NOISE_SHARE * greatest if table.has_rounding_noise else 0.0
    digits = 4 if table.has_rounding_noise else 5

    rows = []
    for row in table.rows:
        cells = zip(row, table.headers, strict=True)
        rows.append([_format_cell(value, header, noise, digits) for value, header in cells])
    total = rows.pop() if table.has_total else None
    return PageTable(headers, rows, "", total, table.finds, [row[0] for row in table.rows])


def _format_cell(value: Cell, header: str, noise: float, digits: int) -> PageCell:
    if header == UTILIZATION and isinstance(value, float):
        text = "unchecked" if value == math.inf else format_utilization(value)
        return PageCell(text, "number fails" if fails(value) else f"number band-{bands_of(np.array(value))}")
    if isinstance(value, int | float):
        shown = 0 if abs(value) <= noise else value
        return PageCell(format_number(shown, digits), "number")
    text = printable(value or "")
    return PageCell(text, "fails" if value == NOT_BALANCED else "short" if len(text) <= _MAX_UNBROKEN else "")
