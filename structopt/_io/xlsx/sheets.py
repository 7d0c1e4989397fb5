"""Writing sheets: text stays text, numbers keep every digit, and all of them look alike."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

# What XML cannot hold or would change, and what Excel would take for its own escape.
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
BOLD = Font(name="Calibri", size=11, bold=True)
WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")


def fill(color: str) -> PatternFill:
    return PatternFill("solid", start_color=color)


def new_workbook() -> Workbook:
    book = Workbook(write_only=True)
    book.properties.creator = "structopt"
    # There are no formulas. Left on, this would make a user's formula that comes to zero look uncalculated.
    book.calculation.fullCalcOnLoad = False
    return book


def saved(book: Workbook) -> bytes:
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


class SheetWriter:
    def __init__(self, book: Workbook, title: str, widths: Iterable[float]) -> None:
        self.sheet: Any = book.create_sheet(title)
        for number, width in enumerate(widths, start=1):
            self.sheet.column_dimensions[get_column_letter(number)].width = width
        self.sheet.page_setup.orientation = "landscape"

    def cell(self, value: str | float | bool | None, **style: Any) -> Any:
        cell: Any = WriteOnlyCell(self.sheet)
        if isinstance(value, str) and value:
            cell.value = _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
            cell.data_type = "s"
            if value[:1] in ("=", "+", "-", "@"):
                cell.quotePrefix = True
        elif isinstance(value, bool):
            cell.value = value
        elif isinstance(value, int | float):
            cell.value = repr(value).removesuffix(".0")  # openpyxl would round to 16 digits
            cell.data_type = "n"
        for name, setting in style.items():
            setattr(cell, name, setting)
        return cell

    def header(
        self, names: Sequence[str], numeric: Sequence[bool] = (), notes: Sequence[str] = (), strong: Sequence[bool] = ()
    ) -> None:
        """The first row, which stays in view, as does the first column."""
        self.sheet.freeze_panes = "B2"
        self.sheet.print_title_rows = "1:1"
        cells = [self.cell(name, font=_HEADER_FONT, fill=fill("1F4E79")) for name in names]
        for cell, is_numeric in zip(cells, numeric, strict=False):
            cell.alignment = Alignment(horizontal="right" if is_numeric else "left")
        for cell, note in zip(cells, notes, strict=False):
            cell.comment = Comment(note, "structopt", height=110, width=300)
        for cell, is_strong in zip(cells, strong, strict=False):
            cell.fill = fill("1F4E79" if is_strong else "6B7B8C")
        self.sheet.append(cells)

    def fit_to_page(self) -> None:
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.sheet.page_setup.fitToHeight = 0


def width_for(name: str, values: Iterable[object]) -> float:
    longest = max((len(value) if isinstance(value, str) else 9 for value in values), default=0)
    return min(max(len(name) + 3, longest + 2, 8), 48)
