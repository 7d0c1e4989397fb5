"""The cells of a workbook as they are stored, with those that cannot be trusted marked."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from structopt._errors import ModelError, refusal
from structopt._model.size_limits import MAX_ARCHIVE_PARTS, MAX_CELLS, MAX_UNPACKED_BYTES

# Both an .xls file and an encrypted .xlsx file start so. Only the second has a stream of this name.
_OLE_FILE_START = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM_NAME = "EncryptedPackage".encode("utf-16-le")

_UNCALCULATED = "this formula has no stored value. Open the workbook in Excel or LibreOffice, and save it."
_DATE = "this cell holds a date or a time. If it was typed as something else, format it as text and type it again."


@dataclass(frozen=True)
class UnreadableCell:
    """Stands for the value of a cell that must not be used. `cause` is the message, should the model need it."""

    cause: str


CellValue: TypeAlias = str | float | bool | UnreadableCell
# The cells of one row that are not blank, by column number.
RowCells: TypeAlias = dict[int, CellValue]


@dataclass
class Sheet:
    """The cells of one sheet. Rows and columns are numbered from 1.

    Attributes:
        title: As on its tab, without stray spaces.
        rows: The rows that are not blank, by row number, from the top down.
        merged_to: By the row and column of a cell that is merged sideways, the last column that it covers.
    """

    title: str
    rows: dict[int, RowCells]
    merged_to: dict[tuple[int, int], int] = field(default_factory=dict)

    def place(self, row: int, column: int) -> str:
        """A cell's reference, such as "Nodes!B3"."""
        return f"{self.title}!{get_column_letter(column)}{row}"


class StoredWorkbook:
    """An open .xlsx file, whose sheets are parsed only when asked for. Raises ModelError.

    Attributes:
        titles: Those of all its sheets, hidden or not.
    """

    def __init__(self, content: bytes, file_name: str) -> None:
        self._file_name = file_name
        self._cell_count = 0
        _refuse_ole_file(content, file_name)
        with _refused_if_damaged(file_name, "this is not an .xlsx workbook, or it is damaged. Save it again as .xlsx."):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                _check_unpacked_size(archive, file_name)
                self._is_uncalculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
            self._book: Any = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
        self.titles: list[str] = [worksheet.title for worksheet in self._book.worksheets]

    def sheet(self, title: str) -> Sheet:
        """Parse the sheet with one of the `titles`."""
        place = f"{self._file_name}, {title}"
        with _refused_if_damaged(place, "this sheet is damaged. Open the workbook and save it again."):
            worksheet = self._book[title]
            with worksheet._get_source() as xml:
                parser = _CellParser(xml, worksheet, self._is_uncalculated)
                sheet = Sheet(title.strip(), self._filled_rows(parser))
            for cell_range in parser.merged_ranges():
                self._spread_merged_cell(sheet, cell_range)
            return sheet

    def _filled_rows(self, parser: "_CellParser") -> dict[int, RowCells]:
        rows = {}
        for row_number, cells in parser.parse():
            self._count_cells(len(cells))
            filled = {column: value for column, value in cells if value is not None}
            if filled:
                rows[row_number] = filled
        return dict(sorted(rows.items()))

    def _spread_merged_cell(self, sheet: Sheet, cell_range: str) -> None:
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

    def _count_cells(self, count: int) -> None:
        """Add to the number of cells read, and refuse the workbook once they are too many."""
        self._cell_count += count
        if self._cell_count > MAX_CELLS:
            raise refusal(self._file_name, f"this workbook has too many cells. The limit is {MAX_CELLS:,}.")


class _CellParser(WorkSheetParser):  # type: ignore[misc]
    """Extends openpyxl's private parser. Its public readers show neither merged cells nor a formula with its value."""

    def __init__(self, xml: Any, worksheet: Any, is_uncalculated: bool) -> None:
        """`is_uncalculated` says that the workbook asks Excel to calculate every formula on opening."""
        book = worksheet.parent
        super().__init__(
            xml, worksheet._shared_strings, data_only=True, epoch=book.epoch, date_formats=book._date_formats
        )
        self._is_uncalculated = is_uncalculated

    def parse_cell(self, element: Any) -> tuple[int, CellValue | None]:
        """A cell's column number, and its value or None if it is blank. `parse` calls this for each cell."""
        cell = super().parse_cell(element)
        is_formula = element.find(FORMULA_TAG) is not None
        if is_formula and not self._has_stored_result(element, cell["value"]):
            return cell["column"], UnreadableCell(_UNCALCULATED)
        return cell["column"], _cell_value(cell["value"], is_error=cell["data_type"] == "e")

    def merged_ranges(self) -> list[str]:
        """Such as "A1:C2". They are known only after `parse`."""
        if not self.merged_cells:
            return []
        return [merged.ref for merged in self.merged_cells.mergeCell]

    def _has_stored_result(self, element: Any, value: object) -> bool:
        """Whether the value stored with a formula is its result."""
        if value is None:
            is_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            return bool(is_empty_text)
        # Some libraries store zero for every formula, and ask Excel to calculate on opening.
        is_placeholder = value == 0 and self._is_uncalculated
        return not is_placeholder


def _cell_value(value: object, is_error: bool) -> CellValue | None:
    """openpyxl's value of a cell as ours. Text of nothing but spaces counts as blank."""
    if value is None:
        return None
    if is_error:
        return UnreadableCell(f"this cell holds the error {value}.")
    if isinstance(value, int | float):
        return value
    if not isinstance(value, str):
        return UnreadableCell(_DATE)
    if not value.strip():
        return None
    # Excel stores a control character as an escape such as _x000D_.
    text: str = unescape(value) if "_x" in value else value
    return text


def _refuse_ole_file(content: bytes, file_name: str) -> None:
    """Raise ModelError for an .xls or an encrypted workbook."""
    if not content.startswith(_OLE_FILE_START):
        return
    if _ENCRYPTED_STREAM_NAME in content:
        raise refusal(file_name, "this workbook is encrypted. Save a copy without a password.")
    raise refusal(file_name, "this is an old .xls workbook, or an encrypted one. Save it as .xlsx, with no password.")


def _check_unpacked_size(archive: zipfile.ZipFile, file_name: str) -> None:
    """Raise ModelError before anything is unpacked, since a small archive may hold more than fits in memory."""
    parts = archive.infolist()
    unpacked_bytes = sum(part.file_size for part in parts)
    if len(parts) > MAX_ARCHIVE_PARTS or unpacked_bytes > MAX_UNPACKED_BYTES:
        limit = f"{MAX_UNPACKED_BYTES // 10**6} MB in {MAX_ARCHIVE_PARTS:,} parts"
        raise refusal(file_name, f"this workbook is too large when unpacked. The limit is {limit}.")


@contextmanager
def _refused_if_damaged(place: str, message: str) -> Iterator[None]:
    """Turn any failure into a ModelError, and silence openpyxl's warnings about features that it does not read."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except ModelError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, the XML parser or openpyxl
        raise refusal(place, message) from error
