"""The cells of a workbook as they are stored, with those that cannot be trusted marked."""

import io
import warnings
import zipfile
from dataclasses import dataclass, field
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from structopt._errors import ModelError, refusal
from structopt._model.size_limits import MOST_CELLS, MOST_PARTS, MOST_UNPACKED_BYTES

_UNCALCULATED = "this formula has no stored value. Open the workbook in Excel or LibreOffice, and save it."
_DATE = "this cell holds a date or a time. If it was typed as something else, format it as text and type it again."


@dataclass(frozen=True)
class Unreadable:
    cause: str


Value = str | float | bool | Unreadable


@dataclass
class Sheet:
    """`rows` maps row and column numbers, from 1, to the cells that are not blank."""

    title: str
    rows: dict[int, dict[int, Value]] = field(default_factory=dict)
    merged_to: dict[tuple[int, int], int] = field(default_factory=dict)  # the last column of a cell merged sideways

    def place(self, row: int, column: int) -> str:
        return f"{self.title.strip()}!{get_column_letter(column)}{row}"


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """openpyxl's own parser, since its public readers show neither merged cells nor a formula beside its value."""

    never_calculated = False

    def parse_cell(self, element: Any) -> tuple[int, Value | None]:
        cell = super().parse_cell(element)
        value, kind = cell["value"], cell["data_type"]
        if element.find(FORMULA_TAG) is not None:
            is_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            # Some libraries store zero for every formula, and ask Excel to calculate on opening.
            if (value is None and not is_empty_text) or (value == 0 and self.never_calculated):
                return cell["column"], Unreadable(_UNCALCULATED)
        if value is None:
            return cell["column"], None
        if kind == "e":
            return cell["column"], Unreadable(f"this cell holds the error {value}.")
        if isinstance(value, str):
            return cell["column"], (unescape(value) if "_x" in value else value) if value.strip() else None
        return cell["column"], value if isinstance(value, int | float) else Unreadable(_DATE)


class Workbook:
    """Sheets are parsed only when asked for. Raises ModelError."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name, self._cells = name, 0
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            if "EncryptedPackage".encode("utf-16-le") in content:
                raise refusal(name, "this workbook is encrypted. Save a copy without a password.")
            raise refusal(
                name, "this is an old .xls workbook, or an encrypted one. Save it as .xlsx, with no password."
            )
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                parts = archive.infolist()
                if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
                    most = f"{MOST_UNPACKED_BYTES // 10**6} MB in {MOST_PARTS:,} parts"
                    raise refusal(name, f"this workbook is too large when unpacked. The limit is {most}.")
                self._never_calculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
            with warnings.catch_warnings(action="ignore"):
                self._book: Any = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
        except ModelError:
            raise
        except Exception as error:  # a damaged file can fail anywhere in zipfile, the XML parser or openpyxl
            raise refusal(name, "this is not an .xlsx workbook, or it is damaged. Save it again as .xlsx.") from error
        self.titles: list[str] = [sheet.title for sheet in self._book.worksheets]

    def sheet(self, title: str) -> Sheet:
        try:
            with warnings.catch_warnings(action="ignore"):
                return self._parsed(title)
        except ModelError:
            raise
        except Exception as error:
            raise refusal(
                f"{self._name}, {title}", "this sheet is damaged. Open the workbook and save it again."
            ) from error

    def _parsed(self, title: str) -> Sheet:
        stored, sheet = self._book[title], Sheet(title)
        with stored._get_source() as source:
            parser = _Parser(source, stored._shared_strings, True, self._book.epoch, self._book._date_formats)
            parser.never_calculated = self._never_calculated
            for number, cells in parser.parse():
                self._count(len(cells))
                if filled := {column: value for column, value in cells if value is not None}:
                    sheet.rows[number] = filled
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            left, top, right, bottom = range_boundaries(merged.ref)
            if (value := sheet.rows.get(top, {}).get(left)) is None:
                continue
            self._count(bottom - top)
            for number in range(top, bottom + 1):
                # A merged cell speaks for each row that it spans, but does not make a row of a blank line.
                if row := sheet.rows.get(number):
                    sheet.rows[number] = {column: row[column] for column in row if not left < column <= right}
                    sheet.rows[number][left] = value
                    if right > left:
                        sheet.merged_to[number, left] = right
        return sheet

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MOST_CELLS:
            raise refusal(self._name, f"this workbook has too many cells. The limit is {MOST_CELLS:,}.")
