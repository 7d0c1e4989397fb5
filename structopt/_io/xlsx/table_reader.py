"""Reads the rows of one sheet into one table of the model."""

from collections.abc import Iterator
from typing import Any

from structopt._errors import Where, quoted
from structopt._io.xlsx.blocks import Block, BlockFinder
from structopt._io.xlsx.column_units import ColumnUnits
from structopt._io.xlsx.header_reader import HeaderReader
from structopt._io.xlsx.layout import LIMIT_BOUNDS, LIMIT_UNIT_COLUMN, PlacedColumn
from structopt._io.xlsx.other_rows import has_zero_fill, is_total, without_zero_fill
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import CellValue, LabelledNumber, RowCells, Sheet, UnreadableCell, looks_numeric
from structopt._io.xlsx.unit_texts import is_same_unit
from structopt._io.xlsx.unseen_cells import warn_of_unseen_cells
from structopt._io.xlsx.values import store_cell
from structopt._io.xlsx.vocabulary import Vocabulary, starts_note
from structopt._limits.core.span_ratio import is_span_over_ratio

_MERGED_ACROSS_COLUMNS = UnreadableCell("this cell is merged across several columns. Give each its own value.")

# The cells of a row that hold its values, in the schema's order.
Values = dict[PlacedColumn, CellValue]


class TableReader:
    """Reads a table, and remembers its cells for later messages."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, log: ReadingLog) -> None:
        self._sheet = sheet
        self._vocabulary = vocabulary
        self._log = log
        # For each row of the table, its number on the sheet and the columns that it is under.
        self._places: list[tuple[int, list[PlacedColumn]]] = []

    def read(self, units: dict[str, str] | None) -> list[dict[str, Any]]:
        """The table's rows as plain data. `units` are the model's, or None if they are invalid."""
        rows: list[dict[str, Any]] = []
        for block in BlockFinder(self._sheet, self._vocabulary, self._log).find():
            column_units = ColumnUnits(self._sheet, block, units, self._log)
            columns = HeaderReader(self._sheet, block, self._vocabulary, column_units, self._log).read()
            for row_number, values in self._data_rows(block, columns, column_units):
                rows.append(self._read_row(len(rows), values))
                self._places.append((row_number, columns))
        cells = ((row, p.number) for row, columns in self._places for p in columns if p.number in self._sheet.rows[row])
        warn_of_unseen_cells(self._sheet, cells, self._log)
        return rows

    def locate(self, where: Where) -> str:
        """The cell of a value such as (3, "h", "min"), where 3 is the row's index. Failing that, its row or sheet."""
        title = self._sheet.title
        if not where or not isinstance(where[0], int):
            return title
        row_number, columns = self._places[where[0]]
        path = tuple(key for key in where[1:] if isinstance(key, str))
        if not path:
            return f"{title}, row {row_number}"
        placed = _column_to_blame(columns, self._sheet.rows[row_number], path)
        if placed is None:
            return f"{title}, row {row_number}, column {quoted(' '.join(path))}"
        return self._sheet.place(row_number, placed.number)

    def _data_rows(self, block: Block, columns: list[PlacedColumn], units: ColumnUnits) -> Iterator[tuple[int, Values]]:
        """The rows of a table that are neither blank, captions nor totals."""
        rows_above: list[RowCells] = []
        since_total = 0
        for placed in columns:
            placed.is_zero_filled = has_zero_fill(placed, columns, map(self._sheet.rows.__getitem__, block.body))
        for row_number in block.body:
            cells = self._sheet.rows[row_number]
            values = {p: cells[p.number] for p in columns if p.number in cells}
            values = {p: cell for p, cell in values.items() if not self._vocabulary.is_blank(p.column, cell)}
            if all(placed.column == LIMIT_UNIT_COLUMN for placed in values):
                self._check_texts(row_number, columns, units)
                continue
            place = self._sheet.place(row_number, min(placed.number for placed in values))
            if self._is_excels_total(row_number, values) or is_total(cells, list(values), rows_above, since_total):
                self._log.warning(place, "this row holds totals, and was skipped.")
                since_total = len(rows_above)
            elif self._is_caption(row_number, values, columns):
                self._log.warning(place, "this row is a caption or a note, and was skipped.")
                self._check_texts(row_number, columns, units)
            else:
                rows_above.append(cells)
                yield row_number, {p: self._whole_cell(row_number, p, columns, units) for p in values}

    def _check_texts(self, row_number: int, columns: list[PlacedColumn], units: ColumnUnits) -> None:
        for number, cell in self._sheet.rows[row_number].items():
            if isinstance(cell, str):
                units.check_text(row_number, number, cell, columns)

    def _is_excels_total(self, row_number: int, values: Values) -> bool:
        """The totals of another table, beside ours, do not count."""
        return all(placed.number in self._sheet.totals_rows.get(row_number, ()) for placed in values)

    def _is_caption(self, row_number: int, values: Values, columns: list[PlacedColumn]) -> bool:
        """Whether a row has nothing but one text, which is merged across the table's columns or reads as prose."""
        if len(values) != 1:
            first, *others = (values[placed] for placed in sorted(values, key=lambda placed: placed.number))
            is_prose = all(isinstance(cell, str) and " " in cell.strip() and not looks_numeric(cell) for cell in others)
            if not (starts_note(first) and is_prose):
                return False
            return not any(self._vocabulary.is_list_of_values(placed.column, cell) for placed, cell in values.items())
        [(placed, cell)] = values.items()
        is_merged = isinstance(cell, str) and self._is_merged_across_columns(row_number, placed, columns)
        return is_merged or self._vocabulary.is_caption(placed.column, cell)

    def _is_merged_across_columns(self, row_number: int, placed: PlacedColumn, columns: list[PlacedColumn]) -> bool:
        """Whether a cell also covers another of the table's columns."""
        last_covered = self._sheet.merged_to.get((row_number, placed.number))
        if last_covered is None:
            return False
        return any(placed.number < other.number <= last_covered for other in columns)

    def _whole_cell(
        self, row_number: int, placed: PlacedColumn, columns: list[PlacedColumn], units: ColumnUnits
    ) -> CellValue:
        """A cell's value, with the unit that its format shows, or with the rest of its text from other columns."""
        if self._is_merged_across_columns(row_number, placed, columns):
            return _MERGED_ACROSS_COLUMNS
        cells = self._sheet.rows[row_number]
        cell = cells[placed.number]
        if isinstance(cell, LabelledNumber):
            return units.as_labelled(row_number, placed, cell)
        if placed.continued_in and isinstance(cell, str):
            return cell + "".join(str(cells.get(number, "")) for number in placed.continued_in)
        return cell

    def _read_row(self, index: int, values: Values) -> dict[str, Any]:
        table = self._vocabulary.table
        if table == "loads":
            values = without_zero_fill(values, self._vocabulary)
        limit_unit = next((str(cell).strip() for p, cell in values.items() if p.column == LIMIT_UNIT_COLUMN), None)
        row: dict[str, Any] = {}
        for placed, cell in values.items():
            if placed.column == LIMIT_UNIT_COLUMN:
                continue
            is_bound = placed.column.name in LIMIT_BOUNDS
            if is_bound and is_span_over_ratio(cell) and not any(p.column.name == "ratio" for p in values):
                row["ratio"] = cell
                continue
            unit = placed.unit
            if limit_unit and (is_bound or placed.column.quantity):
                if unit and not is_same_unit(unit, limit_unit):
                    cell = UnreadableCell(
                        f"its header says {quoted(unit)}, but its row {quoted(limit_unit)}. Keep one."
                    )
                unit = limit_unit
            store_cell(row, (table, index), placed.column, cell, unit, self._log, placed.scale)
        return row


def _column_to_blame(columns: list[PlacedColumn], cells: RowCells, path: tuple[str, ...]) -> PlacedColumn | None:
    """The column to point at for a fault at `path`. For one in "h", that is "h min" if only that is filled."""
    related = [placed for placed in columns if _one_starts_the_other(placed.column.path, path)]
    filled = [placed for placed in related if placed.number in cells]
    # A part has only its own column, even if that is blank. A whole field may have been given by its parts.
    is_part = len(path) > 1
    candidates = related if is_part else filled
    exact = [placed for placed in candidates if placed.column.path == path]
    best = exact or filled or related
    return best[0] if best else None


def _one_starts_the_other(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    return first[: len(second)] == second[: len(first)]
