"""Rows that are not all that they seem: totals, and loads whose unused columns are filled with zeros."""

import math
import re
from collections.abc import Iterable

from structopt._io.xlsx.layout import LAST_VALUE, PlacedColumn
from structopt._io.xlsx.sheet import CellValue, RowCells, UnreadableCell, is_dash
from structopt._io.xlsx.vocabulary import Vocabulary
from structopt._model.validation.loads import LOAD_KINDS

_TOTAL = re.compile(r"(.*\b)?((sub-?)?totals?|sum|summe|gesamt|σ|∑)(\W.*)?", re.IGNORECASE | re.DOTALL)
_ZEROS = (0, "0")
# Typed totals are rounded.
_TOTAL_TOLERANCE = 1e-3
_UNCLEAR_LAST = UnreadableCell(
    "unused cells here hold zeros, so this 0 may mean a uniform load or one that falls to nothing. "
    "Leave unused cells blank."
)


def is_total(row: RowCells, columns: list[PlacedColumn], rows_above: list[RowCells], since_total: int) -> bool:
    """Whether a row is called a total, and has nothing else but the sums of all the rows above or of the latest.

    A combination called "total" may well be the sum of one for each load case, so some sum must have two terms.
    """
    labels = [placed for placed in columns if placed.number in row and isinstance(row[placed.number], str)]
    if len(labels) != 1 or not _TOTAL.fullmatch(str(row[labels[0].number])):
        return False
    others = [placed for placed in columns if placed.number in row and placed is not labels[0]]
    is_combination = any(placed.column.field == "factors" for placed in columns)

    def sums(rows: list[RowCells]) -> bool:
        terms = [[cell for other in rows if isinstance(cell := other.get(p.number), int | float)] for p in others]
        are_sums = all(_is_sum(row[placed.number], column) for placed, column in zip(others, terms, strict=True))
        return are_sums and (not is_combination or any(len(column) > 1 for column in terms))

    return (
        bool(others)
        and not any(p.column.is_text for p in others)
        and (sums(rows_above) or sums(rows_above[since_total:]))
    )


def _is_sum(cell: CellValue, terms: list[float]) -> bool:
    return isinstance(cell, int | float) and math.isclose(cell, sum(terms), rel_tol=_TOTAL_TOLERANCE, abs_tol=1e-9)


def has_zero_fill(placed: PlacedColumn, columns: list[PlacedColumn], rows: Iterable[RowCells]) -> bool:
    """Whether a column of last values has a zero in a row that has no first value."""
    first = next((other.number for other in columns if other.column.path == placed.column.path[:1]), 0)
    return placed.column.part == LAST_VALUE and any(
        row.get(placed.number) in _ZEROS and (first not in row or is_dash(row[first])) for row in rows
    )


def without_zero_fill(cells: dict[PlacedColumn, CellValue], vocabulary: Vocabulary) -> dict[PlacedColumn, CellValue]:
    """A row of loads, without the zeros in the columns of other kinds of load."""
    zeros = {placed for placed, cell in cells.items() if cell in _ZEROS and not vocabulary.is_id(placed.column, cell)}
    zeros -= {placed for placed in zeros if placed.column.name == "case"}
    if not zeros:
        return cells
    given = {placed.column.field for placed in cells}
    not_zero = {placed.column.field for placed in cells.keys() - zeros}
    possible = [
        kind
        for kind in LOAD_KINDS
        if not_zero <= {"case", *kind.columns}
        and not given.isdisjoint(kind.values)
        and all(column in (given if column == "at" else not_zero) for column in kind.required)
    ]
    if not possible:
        return cells  # validation says what is wrong
    kept = {
        placed: cell
        for placed, cell in cells.items()
        if placed not in zeros or placed.column.field in possible[0].columns
    }
    if len(kept) == len(cells) and not any(placed.is_zero_filled for placed in zeros):
        return cells
    if {"from", "to"}.isdisjoint(not_zero) or "from" in not_zero:
        kept = {placed: cell for placed, cell in kept.items() if placed not in zeros or placed.column.name != "to"}
    for placed in zeros & kept.keys():
        if placed.column.part == LAST_VALUE and placed.column.field in not_zero:
            kept[placed] = _UNCLEAR_LAST
    return kept
