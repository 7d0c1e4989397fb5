"""Another program's workbook: its sheets as numbered rows, and their cells as text or numbers.

This imports openpyxl. To recognise a workbook without it, see `workbook_parts`.
"""

import math
import re

from structopt._errors import quoted
from structopt._io.xlsx.cells import StoredWorkbook
from structopt._io.xlsx.sheet import CellValue, UnreadableCell
from structopt._io.xlsx.values import cell_text

_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
# A comma before exactly three digits could mark thousands, unless only a zero comes before it.
_COMMA_THAT_MAY_MARK_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def open_workbook(content: bytes, file_name: str) -> StoredWorkbook:
    """Its `titles`, and `sheet(title)`, which parses only that one. Both may raise ModelError.

    A sheet's `rows` are by row and then column number, from 1, without the blanks; `place(row, column)` names a cell.
    """
    return StoredWorkbook(content, file_name)


def text_of(cell: CellValue) -> str:
    """A cell that is meant as a name or a keyword. Raises ValueError for a date or an error value."""
    if isinstance(cell, UnreadableCell):
        raise ValueError(cell.cause)
    return cell_text(cell)


def number_of(cell: CellValue) -> float:
    """A cell that is meant as a number, which may be stored as text, with a decimal comma. Raises ValueError."""
    if isinstance(cell, UnreadableCell):
        raise ValueError(cell.cause)
    if isinstance(cell, bool):
        raise ValueError(f"expected a number, not {str(cell).upper()}.")
    try:
        number = _parsed(cell) if isinstance(cell, str) else float(cell)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError("this number is too large.")
    return number


def _parsed(cell: str) -> float:
    text = cell.strip().replace("−", "-")
    if _COMMA_THAT_MAY_MARK_THOUSANDS.fullmatch(text):
        raise ValueError(f"the comma in {quoted(text)} could mark thousands or decimals. Write it with a point.")
    if not _NUMBER.fullmatch(text.replace(",", ".")):
        raise ValueError(f"expected a number, not {quoted(text)}.")
    return float(text.replace(",", "."))
