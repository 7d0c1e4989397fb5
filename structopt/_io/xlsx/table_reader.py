"""Reads the rows of one sheet into one table of the model."""

from typing import Any

from structopt._errors import Where, quoted
from structopt._io.xlsx.cells import CellValue, RowCells, Sheet, UnreadableCell
from structopt._io.xlsx.header_reader import HeaderReader, PlacedColumn
from structopt._io.xlsx.layout import LIMIT_BOUNDS, LIMIT_UNIT_COLUMN
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.values import store_cell

_MERGED_ACROSS_COLUMNS = UnreadableCell("this cell is merged across several columns. Give each its own value.")


class TableReader:
    """Reads a table, and remembers its cells for later messages."""

    def __init__(self, table: str, sheet: Sheet, log: ReadingLog) -> None:
        self._table = table
        self._sheet = sheet
        self._log = log
        self._columns: list[PlacedColumn] = []
        # The number on the sheet of each row of the table.
        self._row_numbers: list[int] = []

    def read(self, units: dict[str, str] | None, load_cases: list[str]) -> list[dict[str, Any]]:
        """The table's rows as plain data. The arguments are as for `HeaderReader`."""
        placed_table = HeaderReader(self._table, self._sheet, units, load_cases, self._log).read()
        self._columns = placed_table.columns
        value_columns = [placed for placed in self._columns if placed.column != LIMIT_UNIT_COLUMN]
        unit_column = next((placed for placed in self._columns if placed.column == LIMIT_UNIT_COLUMN), None)

        rows: list[dict[str, Any]] = []
        for row_number, cells in placed_table.data_rows.items():
            filled = [placed for placed in value_columns if placed.number in cells]
            if not filled:
                continue
            if self._is_caption(row_number, filled):
                place = self._sheet.place(row_number, filled[0].number)
                self._log.warning(place, "this row is a caption, and was skipped.")
                continue
            rows.append(self._read_row(len(rows), row_number, filled, _text_in(cells, unit_column)))
            self._row_numbers.append(row_number)
        return rows

    def locate(self, where: Where) -> str:
        """The cell of a value such as (3, "h", "min"), where 3 is the row's index. Failing that, its row or sheet."""
        title = self._sheet.title
        if not where or not isinstance(where[0], int):
            return title
        row_number = self._row_numbers[where[0]]
        path = tuple(key for key in where[1:] if isinstance(key, str))
        if not path:
            return f"{title}, row {row_number}"
        placed = self._column_to_blame(row_number, path)
        if placed is None:
            return f"{title}, row {row_number}, column {quoted(' '.join(path))}"
        return self._sheet.place(row_number, placed.number)

    def _column_to_blame(self, row_number: int, path: tuple[str, ...]) -> PlacedColumn | None:
        """The column to point at for a fault at `path`. For one in "h", that is "h min" if only that is filled."""
        related = [placed for placed in self._columns if _one_starts_the_other(placed.column.path, path)]
        filled = [placed for placed in related if placed.number in self._sheet.rows[row_number]]
        # A part has only its own column, even if that is blank. A whole field may have been given by its parts.
        is_part = len(path) > 1
        candidates = related if is_part else filled
        exact = [placed for placed in candidates if placed.column.path == path]
        best = exact or filled or related
        return best[0] if best else None

    def _read_row(
        self, index: int, row_number: int, filled: list[PlacedColumn], limit_unit: str | None
    ) -> dict[str, Any]:
        """The table's row `index`, from its filled columns. `limit_unit` is the unit of a limit's min and max."""
        row: dict[str, Any] = {}
        for placed in filled:
            unit = placed.unit
            if unit is None and placed.column.name in LIMIT_BOUNDS:
                unit = limit_unit
            cell = self._whole_cell(row_number, placed)
            store_cell(row, (self._table, index), placed.column, cell, unit, self._log)
        return row

    def _whole_cell(self, row_number: int, placed: PlacedColumn) -> CellValue:
        """A cell's value, joined with the rest of its text if that goes on in other columns."""
        if self._is_merged_across_columns(row_number, placed):
            return _MERGED_ACROSS_COLUMNS
        cells = self._sheet.rows[row_number]
        cell = cells[placed.number]
        if placed.continued_in and isinstance(cell, str):
            return cell + "".join(str(cells.get(number, "")) for number in placed.continued_in)
        return cell

    def _is_caption(self, row_number: int, filled: list[PlacedColumn]) -> bool:
        """Whether a row has nothing but one text that is merged across the table's columns."""
        if len(filled) != 1:
            return False
        [placed] = filled
        is_text = isinstance(self._sheet.rows[row_number][placed.number], str)
        return is_text and self._is_merged_across_columns(row_number, placed)

    def _is_merged_across_columns(self, row_number: int, placed: PlacedColumn) -> bool:
        """Whether a cell also covers another of the table's columns."""
        last_covered = self._sheet.merged_to.get((row_number, placed.number))
        if last_covered is None:
            return False
        return any(placed.number < other.number <= last_covered for other in self._columns)


def _text_in(cells: RowCells, placed: PlacedColumn | None) -> str | None:
    """The text of a row in one column, or None if the sheet lacks the column or the cell is blank."""
    cell = cells.get(placed.number) if placed else None
    return str(cell).strip() if cell else None


def _one_starts_the_other(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    return first[: len(second)] == second[: len(first)]
