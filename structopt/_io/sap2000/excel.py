"""The Excel form of the tables. A sheet has its table's name in A1, the keys in row 2 and their units in row 3."""

import math
from collections.abc import Iterator
from functools import cached_property

from structopt._errors import quoted, refusal
from structopt._io.exchange.workbook import open_workbook, text_of
from structopt._io.exchange.workbook_parts import first_cells
from structopt._io.exchange.workbook_patch import NewValue, patched_workbook
from structopt._io.sap2000.known_tables import is_harmless
from structopt._io.sap2000.tables import Changes, NewRow, Record, RowError, Tables, Value, table_name
from structopt._io.sap2000.units import FileUnits
from structopt._io.xlsx.sheet import CellValue, Sheet

_KEY_ROW = 2
_UNIT_ROW = 3
_MARK = "TABLE:"


class ExcelTables(Tables):
    """Raises ModelError. A harmless table, such as one of results, is parsed only if it is asked for."""

    def __init__(self, content: bytes, file_name: str) -> None:
        self._content = content
        self._file_name = file_name
        self._book = open_workbook(content, file_name)
        self._sheets: dict[str, Sheet] = {}
        self._titles: dict[str, list[str]] = {}
        headings = first_cells(content)
        marked = {title: text.strip() for title, text in headings.items() if text.strip().upper().startswith(_MARK)}
        for title in self._book.titles:
            name = marked[title][len(_MARK) :] if title in marked else f"on the sheet {title}"
            self._titles.setdefault(table_name(name), []).append(title)
        self.sizes = {
            name: 1 if is_harmless(name) else sum(self._row_count(title, title in marked) for title in titles)
            for name, titles in self._titles.items()
        }

    def _sheet(self, title: str) -> Sheet:
        if title not in self._sheets:
            self._sheets[title] = self._book.sheet(title)
        return self._sheets[title]

    def _row_count(self, title: str, has_heading: bool) -> int:
        return sum(number > _UNIT_ROW or not has_heading for number in self._sheet(title).rows)

    @cached_property
    def _units(self) -> FileUnits | None:
        """None if they cannot be read, which the reader then reports."""
        try:
            return FileUnits.named(next(self.records("PROGRAM CONTROL")).text("CurrUnits"))
        except (RowError, StopIteration):
            return None

    def _columns(self, title: str, table: str) -> tuple[dict[str, int], dict[str, float]]:
        """By key in lower case: the number of each column, and the scales of their units. That is NaN if unknown."""
        sheet = self._sheet(title)
        numbers: dict[str, int] = {}
        scales = {}
        for number, cell in sheet.rows.get(_KEY_ROW, {}).items():
            key = str(cell).strip().lower()
            if numbers.setdefault(key, number) != number:
                raise refusal(f"{self._file_name}, {sheet.place(_KEY_ROW, number)}", f"{quoted(cell)} is here twice.")
            unit = sheet.rows.get(_UNIT_ROW, {}).get(number)
            if unit is None or table == "PROGRAM CONTROL" or self._units is None:
                continue
            scale = self._units.scale_of(unit) if isinstance(unit, str) else None
            if scale is None and not is_harmless(table):
                place = f"{self._file_name}, {sheet.place(_UNIT_ROW, number)}"
                raise refusal(place, f"expected the column's unit, such as Text or KN/m, not {quoted(unit)}.")
            scales[key] = math.nan if scale is None else scale
        return numbers, scales

    def records(self, table: str) -> Iterator[Record]:
        for title in self._titles.get(table, ()):
            numbers, scales = self._columns(title, table)
            keys = {number: key for key, number in numbers.items()}
            for number, cells in self._sheet(title).rows.items():
                values = {keys[column]: _value(cell) for column, cell in cells.items() if column in keys}
                if number > _UNIT_ROW and cells:
                    yield Record(f"{title}!{number}:{number}", number, values, scales)

    def changed(self, changes: Changes) -> bytes:
        cells: dict[str, dict[tuple[int, int], NewValue]] = {}
        for table in {*changes.edits, *changes.additions}:
            title, *others = self._titles[table]
            if others:
                raise refusal(self._file_name, f"the table {table} is on several sheets. Put it on one.")
            numbers, scales = self._columns(title, table)
            own = cells[title] = {}
            first_new = max(self._sheet(title).rows) + 1
            rows: dict[int, NewRow] = changes.edits.get(table, {}).copy()
            rows |= dict(enumerate(changes.additions.get(table, ()), start=first_new))
            for number, row in rows.items():
                for key, value in row.items():
                    if key.lower() not in numbers:
                        numbers[key.lower()] = max(numbers.values()) + 1
                        own[_KEY_ROW, numbers[key.lower()]] = key
                        own[_UNIT_ROW, numbers[key.lower()]] = "Text" if isinstance(value, str) else None
                    scale = scales.get(key.lower(), 1.0)
                    own[number, numbers[key.lower()]] = value if isinstance(value, str) else value / scale
        return patched_workbook(self._content, self._file_name, cells)


def _value(cell: CellValue) -> Value | RowError:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell
    try:
        return text_of(cell)
    except ValueError as error:
        return RowError(str(error))
