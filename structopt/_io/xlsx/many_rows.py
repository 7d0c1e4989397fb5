"""Writes long tables into a workbook as XML text. openpyxl makes objects of each cell, which takes ten times longer."""

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from html import escape
from itertools import chain, repeat
from typing import NamedTuple, TypeAlias

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from structopt._io.exchange.workbook_parts import sheet_parts
from structopt._io.xlsx.lists import number_text
from structopt._io.xlsx.sheets import looks_like_formula, stored_text, style_number, workbook_bytes

Value: TypeAlias = str | float | None

_FIRST_ROW = 2
_END_OF_ROWS = b"</sheetData>"
# This bounds the memory that the XML takes.
_ROWS_AT_ONCE = 2000
# Out of 9. Higher levels take much longer, for files that are little smaller.
_COMPRESSION = 1


class Column(NamedTuple):
    """The cells below a header.

    Attributes:
        values: From the top down.
        styles: For each value, what `style_number` gives. 0 is the plain style, and text takes no other.
    """

    values: Sequence[Value]
    styles: Sequence[int]


def workbook_with_rows(book: Workbook, columns_by_sheet: Mapping[str, Sequence[Column]]) -> bytes:
    """As `workbook_bytes`, with cells below the headers in the sheets of these titles, which have no other rows."""
    writer = _RowWriter(quoted_style=style_number(book, quotePrefix=True))
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook_bytes(book))) as source,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION) as filled,
    ):
        columns_by_part = {path: columns_by_sheet.get(title) for title, path in sheet_parts(source).items()}
        for path in source.namelist():
            head, end_of_rows, tail = source.read(path).partition(_END_OF_ROWS)
            with filled.open(path, "w") as part:
                part.write(head)
                part.writelines(writer.rows(columns_by_part.get(path) or ()))
                part.write(end_of_rows + tail)
    return buffer.getvalue()


class _RowWriter:
    """`quoted_style` keeps text that looks like a formula as text, even if the user edits it."""

    def __init__(self, quoted_style: int) -> None:
        self._quoted_style = quoted_style
        # The same ids and cases come up in row after row.
        self._after_reference = cache(self._rest_of_text_cell)

    def rows(self, columns: Sequence[Column]) -> Iterator[bytes]:
        """The XML of a sheet's rows, in batches."""
        row_count = len(columns[0].values) if columns else 0
        for start in range(0, row_count, _ROWS_AT_ONCE):
            batch = slice(start, start + _ROWS_AT_ONCE)
            numbers = [str(_FIRST_ROW + index) for index in range(row_count)[batch]]
            cells = [
                self._cells(get_column_letter(position), numbers, values[batch], styles[batch])
                for position, (values, styles) in enumerate(columns, start=1)
            ]
            openings = [f'<row r="{number}">' for number in numbers]
            yield "".join(chain.from_iterable(zip(openings, *cells, repeat("</row>")))).encode()

    def _cells(self, letter: str, rows: list[str], values: Sequence[Value], styles: Sequence[int]) -> list[str]:
        cells = []
        for row, value, style in zip(rows, values, styles, strict=True):
            if isinstance(value, str):
                cells.append(f'<c r="{letter}{row}"{self._after_reference(value)}')
            elif value is None:
                cells.append(f'<c r="{letter}{row}" s="{style}"/>' if style else "")
            elif isinstance(value, bool):
                cells.append(f'<c r="{letter}{row}" t="b"><v>{value:d}</v></c>')
            else:
                cells.append(f'<c r="{letter}{row}" s="{style}"><v>{number_text(value)}</v></c>')
        return cells

    def _rest_of_text_cell(self, text: str) -> str:
        if not text:
            return "/>"
        style = f' s="{self._quoted_style}"' if looks_like_formula(text) else ""
        space = "" if text == text.strip() else ' xml:space="preserve"'
        return f'{style} t="inlineStr"><is><t{space}>{escape(stored_text(text), quote=False)}</t></is></c>'
