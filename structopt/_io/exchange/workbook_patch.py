"""A copy of a workbook with some cells set. Only the XML of their rows is edited; every other byte of a part stays."""

import io
import re
import zipfile
from collections.abc import Mapping
from copy import copy
from typing import TypeAlias
from xml.sax.saxutils import escape

from openpyxl.utils import column_index_from_string, get_column_letter

from structopt._errors import refusal
from structopt._io.exchange.workbook_parts import sheet_parts

# None empties a cell.
NewValue: TypeAlias = str | float | None
# By row and column number, from 1.
NewCells: TypeAlias = Mapping[tuple[int, int], NewValue]

_PREFIX = r"(?:[\w.-]+:)?"
_SHEET_DATA = re.compile(rf"<(?P<prefix>{_PREFIX})sheetData\b[^>]*?(?:/>|>(?P<inner>.*)</{_PREFIX}sheetData\s*>)", re.S)
_ROW = re.compile(rf"<{_PREFIX}row\b(?P<attributes>[^>]*?)(?:/>|>(?P<inner>.*?)</{_PREFIX}row\s*>)", re.S)
_CELL = re.compile(rf"<{_PREFIX}c\b(?P<attributes>[^>]*?)(?:/>|>(?P<inner>.*?)</{_PREFIX}c\s*>)", re.S)
_FORMULA = re.compile(rf"<{_PREFIX}f[\s>/]")
_REFERENCE = re.compile(r"""\sr\s*=\s*["']\$?(?P<column>[A-Za-z]*)\$?(?P<row>\d+)""")
_STYLE = re.compile(r"""\ss\s*=\s*["']\d+["']""")
_SPANS = re.compile(r"""\sspans\s*=\s*["'][^"']*["']""")
_DIMENSION = re.compile(rf"""(<{_PREFIX}dimension\s+ref=["'])(?:([A-Z]+\d+):)?([A-Z]+)(\d+)""")
# XML cannot hold these, or changes them. A workbook stores them, and text that looks like that, as _x000D_.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def patched_workbook(content: bytes, file_name: str, changes: Mapping[str, NewCells]) -> bytes:
    """A workbook that has been read, with new values in these cells of the sheets of these titles.

    A cell keeps its style. One beyond the last row or column is added. Text is never a formula. Raises ModelError if a
    cell holds a formula, since other parts of the workbook refer to that.
    """
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as patched:
        parts = sheet_parts(source)
        titles = {parts[title]: title for title, cells in changes.items() if cells}
        for part in source.infolist():
            data = source.read(part)
            if part.filename in titles:
                title = titles[part.filename]
                data = _patched_sheet(data, changes[title], f"{file_name}, {title}")
            patched.writestr(copy(part), data)
    return buffer.getvalue()


def cell_xml(row: int, column: int, value: NewValue, style: str = "", prefix: str = "") -> str:
    """A cell's element. Text is stored in the cell itself, and a number with all its digits."""
    start = f'<{prefix}c r="{get_column_letter(column)}{row}"{style}'
    if value is None:
        return f"{start}/>"
    if not isinstance(value, str):
        number = repr(float(value)).removesuffix(".0")
        return f"{start}><{prefix}v>{number}</{prefix}v></{prefix}c>"
    text = escape(_NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value))
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    inline = f'<{prefix}is><{prefix}t xml:space="preserve">{text}</{prefix}t></{prefix}is>'
    return f'{start} t="inlineStr">{inline}</{prefix}c>'


def _patched_sheet(data: bytes, cells: NewCells, place: str) -> bytes:
    # Latin-1 gives every byte back as it was, and what is added is ASCII.
    xml = data.decode("latin-1")
    sheet_data = _SHEET_DATA.search(xml)
    if sheet_data is None:
        raise refusal(place, "this sheet is stored in a form that cannot be edited. Save the workbook again as .xlsx.")
    prefix = sheet_data["prefix"]
    values: dict[int, dict[int, NewValue]] = {}
    for (row, column), value in cells.items():
        values.setdefault(row, {})[column] = value

    rows, rest = _children(_ROW, sheet_data["inner"] or "", "row")
    for row, row_values in values.items():
        rows[row] = _patched_row(rows.get(row, f'<{prefix}row r="{row}"/>'), row, row_values, prefix, place)
    inner = "".join(rows[row] for row in sorted(rows)) + rest
    before = _with_dimension(xml[: sheet_data.start()], cells)
    return f"{before}<{prefix}sheetData>{inner}</{prefix}sheetData>{xml[sheet_data.end() :]}".encode("latin-1")


def _patched_row(xml: str, row: int, values: Mapping[int, NewValue], prefix: str, place: str) -> str:
    element = _ROW.search(xml)
    assert element is not None
    cells, rest = _children(_CELL, element["inner"] or "", "column")
    # The spans are a hint at the row's columns, which a new cell would make wrong.
    attributes = element["attributes"] if values.keys() <= cells.keys() else _SPANS.sub("", element["attributes"])
    for column, value in values.items():
        old = cells.get(column, "")
        if _FORMULA.search(old):
            cell = f"{place}!{get_column_letter(column)}{row}"
            raise refusal(cell, "this cell holds a formula, so it cannot be changed. Replace it by its value.")
        old_cell = _CELL.search(old)
        style = old_cell and _STYLE.search(old_cell["attributes"])
        cells[column] = cell_xml(row, column, value, style[0] if style else "", prefix)
    inner = "".join(cells[column] for column in sorted(cells)) + rest
    return f"{xml[: element.start()]}<{prefix}row{attributes}>{inner}</{prefix}row>"


def _children(pattern: re.Pattern[str], xml: str, numbered_by: str) -> tuple[dict[int, str], str]:
    """Rows or cells by number, each with what comes before it; and what is left. One with no number is the next."""
    children: dict[int, str] = {}
    number = end = 0
    for child in pattern.finditer(xml):
        reference = _REFERENCE.search(child["attributes"])
        if reference is None:
            number += 1
        elif numbered_by == "row":
            number = int(reference["row"])
        else:
            number = column_index_from_string(reference["column"])
        children[number] = children.get(number, "") + xml[end : child.end()]
        end = child.end()
    return children, xml[end:]


def _with_dimension(xml: str, cells: NewCells) -> str:
    """Some programs read no further than the range that a sheet says it uses."""

    def widened(match: re.Match[str]) -> str:
        start, first, last_column, last_row = match.groups()
        bottom = max(int(last_row), *(row for row, _ in cells))
        right = max(column_index_from_string(last_column), *(column for _, column in cells))
        return f"{start}{first or last_column + last_row}:{get_column_letter(right)}{bottom}"

    return _DIMENSION.sub(widened, xml, count=1)
