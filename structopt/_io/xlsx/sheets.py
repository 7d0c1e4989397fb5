"""Writes sheets, for models and for results: text stays text, numbers keep every digit, and all sheets look alike."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from structopt._io.xlsx.lists import number_text

BOLD = Font(name="Calibri", size=11, bold=True)
WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
# In a cell with this number format, Excel keeps what is typed. Otherwise it makes 7 of 007, and a date of 1-2.
TEXT_FORMAT = "@"

_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_COLOR = "1F4E79"
_OPTIONAL_HEADER_COLOR = "6B7B8C"
_NOTE_HEIGHT_PIXELS = 110
_NOTE_WIDTH_PIXELS = 300

# Widths of columns, in characters.
_MIN_WIDTH = 8
_MAX_WIDTH = 48
_NUMBER_WIDTH = 9
_HEADER_PADDING = 3
_VALUE_PADDING = 2

# Characters that XML cannot hold or would change, and an underscore that Excel would take for the start of an escape.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_FORMULA_STARTS = ("=", "+", "-", "@")
_MAX_CELL_CHARACTERS = 32_767


def new_workbook() -> Workbook:
    """An empty workbook, to which rows can only be appended."""
    book = Workbook(write_only=True)
    book.properties.creator = "structopt"
    # There are no formulas. Left on, this would make a user's formula that comes to zero look uncalculated.
    book.calculation.fullCalcOnLoad = False
    return book


def workbook_bytes(book: Workbook) -> bytes:
    """The content of the workbook's .xlsx file. The workbook cannot be used afterwards."""
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def style_number(book: Workbook, **style: Any) -> int:
    """The number by which the XML of a cell names a style. `style` is as for `SheetWriter.cell`."""
    cell = WriteOnlyCell(book.worksheets[0])
    for attribute, setting in style.items():
        setattr(cell, attribute, setting)
    return int(cell.style_id)


def stored_text(text: str) -> str:
    """Text as a cell holds it: with Excel's escapes, and no longer than Excel allows."""
    return _NEEDS_ESCAPE.sub(_excel_escape, text)[:_MAX_CELL_CHARACTERS]


def looks_like_formula(text: str) -> bool:
    return text.startswith(_FORMULA_STARTS)


def solid_fill(color: str) -> PatternFill:
    """A cell's background, from a color such as "1F4E79"."""
    return PatternFill("solid", start_color=color)


def column_width(header: str, values: Iterable[object]) -> float:
    """A width in characters that shows the header and the values, within limits."""
    longest = max((len(value) if isinstance(value, str) else _NUMBER_WIDTH for value in values), default=0)
    needed = max(len(header) + _HEADER_PADDING, longest + _VALUE_PADDING, _MIN_WIDTH)
    return min(needed, _MAX_WIDTH)


class SheetWriter:
    """Adds a sheet to a workbook, with columns of these widths in characters.

    Attributes:
        sheet: openpyxl's sheet. Set its layout first, and then append rows of cells made by `cell`.
    """

    def __init__(self, book: Workbook, title: str, widths: Iterable[float]) -> None:
        self.sheet: Any = book.create_sheet(title)
        for number, width in enumerate(widths, start=1):
            self.sheet.column_dimensions[get_column_letter(number)].width = width
        self.sheet.page_setup.orientation = "landscape"

    def cell(self, value: str | float | bool | None, **style: Any) -> Any:
        """A cell that is never taken for a formula. `style` sets openpyxl's attributes, such as `font`."""
        cell: Any = WriteOnlyCell(self.sheet)
        if isinstance(value, str) and value:
            cell.value = stored_text(value)
            cell.data_type = "s"
            if looks_like_formula(value):
                # It then stays text even if the user edits it.
                cell.quotePrefix = True
        elif isinstance(value, bool):
            cell.value = value
        elif isinstance(value, int | float):
            # The digits are given as text, since openpyxl would round a float to 16 of them.
            cell.value = number_text(value)
            cell.data_type = "n"
        for attribute, setting in style.items():
            setattr(cell, attribute, setting)
        return cell

    def header(
        self,
        names: Sequence[str],
        is_numeric: Sequence[bool] = (),
        notes: Sequence[str] = (),
        is_required: Sequence[bool] = (),
    ) -> None:
        """Append the row of headers. It stays in view, as does the first column.

        The other arguments are by column, if given. A numeric column's header is aligned to the right, a note shows
        on pointing at it, and the header of a column that is not required is grey.
        """
        self.sheet.freeze_panes = "B2"
        self.sheet.print_title_rows = "1:1"
        cells = []
        for index, name in enumerate(names):
            is_optional = bool(is_required) and not is_required[index]
            color = _OPTIONAL_HEADER_COLOR if is_optional else _HEADER_COLOR
            cell = self.cell(name, font=_HEADER_FONT, fill=solid_fill(color))
            if is_numeric:
                cell.alignment = Alignment(horizontal="right" if is_numeric[index] else "left")
            if notes:
                cell.comment = Comment(notes[index], "structopt", height=_NOTE_HEIGHT_PIXELS, width=_NOTE_WIDTH_PIXELS)
            cells.append(cell)
        self.sheet.append(cells)

    def add_drop_down(self, cell_range: str, source: str, is_strict: bool) -> None:
        """Offer a list in these cells. `source` is Excel's formula for it. If strict, Excel refuses anything else."""
        rule = DataValidation(
            type="list", formula1=source, allow_blank=True, showErrorMessage=is_strict, sqref=cell_range
        )
        self.sheet.data_validations.append(rule)

    def fit_to_page(self) -> None:
        """Print the sheet one page wide, and as many pages long as it takes."""
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.sheet.page_setup.fitToHeight = 0


def _excel_escape(character: re.Match[str]) -> str:
    return f"_x{ord(character.group()):04X}_"
