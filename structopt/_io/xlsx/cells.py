"""The cells of a workbook as they are stored, with those that cannot be trusted marked."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from openpyxl.utils import range_boundaries

from structopt._errors import ModelError, refusal
from structopt._io.xlsx.archive import Archive
from structopt._io.xlsx.cell_parser import RECALCULATE, UNCALCULATED, CellParser
from structopt._io.xlsx.formulas import evaluate
from structopt._io.xlsx.quick_xml import read_only_workbook
from structopt._io.xlsx.sheet import Position, RowCells, Sheet, UnreadableCell
from structopt._model.size_limits import MAX_CELLS

# Formulas that come to zero are followed back through this many others.
_MAX_FORMULA_DEPTH = 12
# Excel shows a difference that is only rounding as zero.
_ROUNDING = 1e-9


class StoredWorkbook:
    """An open .xlsx file, whose sheets are parsed only when asked for. Raises ModelError.

    Attributes:
        titles: Those of all its sheets, hidden or not.
    """

    def __init__(self, content: bytes, file_name: str) -> None:
        self._file_name = file_name
        self._cell_count = 0
        self._parsed: dict[str, tuple[Sheet, dict[Position, str]]] = {}
        self._formula_values: dict[tuple[str, Position], float | None] = {}
        with _refused_if_damaged(file_name, "this is not an .xlsx workbook, or it is damaged. Save it again as .xlsx."):
            self._archive = Archive(content, file_name)
            self._book = read_only_workbook(io.BytesIO(self._archive.content))
        self.titles: list[str] = [worksheet.title for worksheet in self._book.worksheets]

    def sheet(self, title: str) -> Sheet:
        """The sheet with one of the `titles`."""
        sheet, zero_formulas = self._parse(title)
        for row, column in zero_formulas:
            if column not in sheet.rows.get(row, ()):
                continue  # a merged cell hides it
            value = self._number_at(title, _MAX_FORMULA_DEPTH, None, (row, column))
            if value is None and self._archive.is_uncalculated:
                sheet.rows[row][column] = UNCALCULATED
            elif value is None and not self._archive.is_from_excel:
                sheet.unconfirmed_zeros.add((row, column))
            elif value is not None and abs(value) > _ROUNDING:
                cause = f"this formula comes to {value:g}, but 0 is stored with it. {RECALCULATE}"
                sheet.rows[row][column] = UnreadableCell(cause)
        return sheet

    def _number_at(self, own_title: str, depth: int, title: str | None, position: Position) -> float | None:
        """The number in a cell. A formula with a stored zero is worked out, to this depth."""
        title = title or own_title
        if title not in self.titles:
            return None
        sheet, zero_formulas = self._parse(title)
        if position not in zero_formulas:
            cell = sheet.rows.get(position[0], {}).get(position[1], 0)
            return cell if isinstance(cell, int | float) else None
        if depth and (title, position) not in self._formula_values:
            self._formula_values[title, position] = None  # in case it refers to itself
            number_at = partial(self._number_at, title, depth - 1)
            self._formula_values[title, position] = evaluate(zero_formulas[position], number_at)
        return self._formula_values.get((title, position))

    def _parse(self, title: str) -> tuple[Sheet, dict[Position, str]]:
        """A sheet, and its formulas that have a stored value of zero."""
        if title in self._parsed:
            return self._parsed[title]
        place = f"{self._file_name}, {title}"
        with _refused_if_damaged(place, "this sheet is damaged. Open the workbook and save it again."):
            worksheet = self._book[title]
            sheet = Sheet(title.strip(), is_hidden=worksheet.sheet_state != "visible")
            with worksheet._get_source() as xml:
                parser = CellParser(xml, worksheet, sheet)
                sheet.rows = self._filled_rows(parser)
            sheet.hidden_rows = parser.hidden_rows()
            sheet.hidden_columns = list(parser.hidden_columns())
            sheet.totals_rows = self._archive.totals_rows(worksheet._worksheet_path)
            for cell_range in parser.merged_ranges():
                self._spread_merged_cell(sheet, parser.zero_formulas, cell_range)
        self._parsed[title] = sheet, parser.zero_formulas
        return self._parsed[title]

    def _filled_rows(self, parser: CellParser) -> dict[int, RowCells]:
        rows = {}
        for row_number, cells in parser.parse():
            self._count_cells(len(cells))
            filled = {column: value for column, value in cells if value is not None}
            if filled:
                rows[row_number] = filled
        return dict(sorted(rows.items()))

    def _spread_merged_cell(self, sheet: Sheet, zero_formulas: dict[Position, str], cell_range: str) -> None:
        """Repeat a merged cell's value in each row that it spans, except blank ones, and drop the cells it hides."""
        left, top, right, bottom = range_boundaries(cell_range)
        value = sheet.rows.get(top, {}).get(left)
        if value is None:
            return
        self._count_cells(bottom - top)
        for row_number in range(top, bottom + 1):
            if row_number not in sheet.rows:
                continue
            visible = {column: cell for column, cell in sheet.rows[row_number].items() if not left < column <= right}
            visible[left] = value
            sheet.rows[row_number] = visible
            if right > left:
                sheet.merged_to[row_number, left] = right
            if (top, left) in zero_formulas:
                zero_formulas[row_number, left] = zero_formulas[top, left]

    def _count_cells(self, count: int) -> None:
        """Add to the number of cells read, and refuse the workbook once they are too many."""
        self._cell_count += count
        if self._cell_count > MAX_CELLS:
            raise refusal(self._file_name, f"this workbook has too many cells. The limit is {MAX_CELLS:,}.")


@contextmanager
def _refused_if_damaged(place: str, message: str) -> Iterator[None]:
    """Turn any failure into a ModelError, and silence openpyxl's warnings about features that it does not read."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (ModelError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, the XML parser or openpyxl
        raise refusal(place, message) from error
