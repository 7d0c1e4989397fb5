"""Finds the tables on a sheet. There may be several, one below another, each with its own headers and units."""

import re
from dataclasses import dataclass, field
from itertools import islice

from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import RowCells, Sheet, is_dash, looks_numeric
from structopt._io.xlsx.unit_texts import bracketed_unit, lone_unit
from structopt._io.xlsx.vocabulary import Vocabulary

# The first headers are looked for among this many filled rows, which leaves room for any title block.
_MAX_ROWS_TO_HEADER = 50
# A row above the headers with fewer cells than this is taken for a part of the title, unless it has one of our words.
_MIN_CELLS_OF_DATA = 3
_TITLE_LABEL = re.compile(r"(sheet|page|job|rev\w*|date|project|ref|version|issue)\b.*|.*:", re.IGNORECASE)


@dataclass
class Block:
    """One table, by the numbers of its rows.

    Attributes:
        header: The row of its headers.
        above: The rows above that which belong to it: titles, headings over several columns, and units.
        units_below: The row of units below its headers, if it has one.
        body: The rest: its data, captions and totals.
    """

    header: int
    above: list[int] = field(default_factory=list)
    units_below: int | None = None
    body: list[int] = field(default_factory=list)


class BlockFinder:
    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, log: ReadingLog) -> None:
        self._sheet = sheet
        self._vocabulary = vocabulary
        self._log = log

    def find(self) -> list[Block]:
        """There are none if the sheet is empty, or has no headers."""
        first_header = self._first_header_row()
        if first_header is None:
            return []
        rows = self._sheet.rows
        blocks = [Block(first_header, above=[number for number in rows if number < first_header])]
        for number, row in rows.items():
            if number <= first_header:
                continue
            block = blocks[-1]
            if not block.body and block.units_below is None and self._is_row_of_units(number, block.header):
                block.units_below = number
            elif self._vocabulary.is_header_row(row) or (len(row) > 1 and row == rows[block.header]):
                blocks.append(Block(number, above=self._take_heading_rows(block, number)))
            elif not row.items() <= rows[block.header].items():
                block.body.append(number)
        self._check_rows_above(blocks[0])
        return self._without_repeated_headers(blocks)

    def _first_header_row(self) -> int | None:
        """The first row that is surely one, or else the first that names the most columns."""
        rows = dict(islice(self._sheet.rows.items(), _MAX_ROWS_TO_HEADER))
        if not rows:
            return None
        # In a tie, a lone cell is taken for a title.
        likeliest = max(rows, key=lambda row: (len(self._vocabulary.columns_named(rows[row])), len(rows[row]) > 1))
        if not self._vocabulary.columns_named(rows[likeliest]):
            required = ", ".join(column.name for column in self._vocabulary.required)
            place = self._sheet.place(min(rows), 1)
            self._log.error(place, f"no row of headers was found. It needs at least: {required}.")
            return None
        # A row whose cells are merged down into the headers is only their upper half.
        is_whole = {row: not rows[row].items() & rows[likeliest].items() or row + 1 < likeliest for row in rows}
        sure = (row for row in rows if row < likeliest and is_whole[row] and self._vocabulary.is_header_row(rows[row]))
        return next(sure, likeliest)

    def _own_cells(self, number: int, header: int) -> RowCells:
        """Those of a row that are neither a header merged into it, nor a dash."""
        headers = self._sheet.rows[header]
        row = self._sheet.rows[number]
        return {column: cell for column, cell in row.items() if cell != headers.get(column) and not _is_no_unit(cell)}

    def _is_row_of_units(self, number: int, header: int) -> bool:
        """Whether a row has a unit under some header of numbers, and nothing that is data."""
        headers = self._sheet.rows[header]
        has_unit = False
        for position, cell in self._own_cells(number, header).items():
            column = self._vocabulary.column(headers.get(position))
            if column is None:
                continue
            is_bracketed = isinstance(cell, str) and cell.strip()[0] in "[("
            if column.is_text and not (is_bracketed or str(cell).strip(" :").casefold() in ("unit", "units")):
                return False
            if not column.is_text and not lone_unit(cell) and looks_numeric(cell):
                return False
            has_unit |= not column.is_text and (is_bracketed or lone_unit(cell) is not None)
        return has_unit

    def _take_heading_rows(self, earlier: Block, header: int) -> list[int]:
        """Remove from the end of a table the rows that head the next one."""
        taken: list[int] = []
        while earlier.body and self._is_heading(earlier.body[-1], earlier.header, header):
            taken.insert(0, earlier.body.pop())
        return taken

    def _is_heading(self, number: int, earlier_header: int, header: int) -> bool:
        cells = self._own_cells(number, header)
        if len(cells) == 1:
            [(position, cell)] = cells.items()
            column = self._vocabulary.column(self._sheet.rows[earlier_header].get(position))
            if self._vocabulary.is_caption(column, cell):
                return True
        is_over_columns = bool(cells) and all(isinstance(cell, str) and bracketed_unit(cell) for cell in cells.values())
        return is_over_columns or self._is_row_of_units(number, header)

    def _without_repeated_headers(self, blocks: list[Block]) -> list[Block]:
        """Headers that are only repeated, as at the top of a printed page, keep the units of the first."""
        rows = self._sheet.rows
        kept = blocks[:1]
        for block in blocks[1:]:
            has_units = block.units_below is not None or any(
                lone_unit(cell) or bracketed_unit(str(cell))
                for number in block.above
                for cell in self._own_cells(number, block.header).values()
            )
            if rows[block.header].items() <= rows[kept[-1].header].items() and not has_units:
                kept[-1].body += block.above + block.body
            else:
                kept.append(block)
        return kept

    def _check_rows_above(self, block: Block) -> None:
        """Titles are skipped in silence, but not rows that look like data or like other headers."""
        for number in block.above:
            row = self._own_cells(number, block.header)
            if len(row) < 2:
                continue
            place = self._sheet.place(number, min(row))
            if self._fits_columns(row, block.header) and not _TITLE_LABEL.fullmatch(str(row[min(row)]).strip()):
                self._log.error(place, "this row is above the headers, but looks like data. Move it below them.")
            elif len(self._vocabulary.columns_named(row)) > 1 and number + 1 in block.above:
                required = ", ".join(column.name for column in self._vocabulary.required)
                self._log.error(place, f"this row looks like the headers of another table, which needs: {required}.")
            elif not all(isinstance(cell, str) for cell in row.values()):
                self._log.warning(place, "this row is above the headers, and was skipped.")

    def _fits_columns(self, row: RowCells, header: int) -> bool:
        """Whether a row would make sense below the headers."""
        vocabulary = self._vocabulary
        headers = self._sheet.rows[header]
        has_our_word = False
        has_number = False
        filled = set()
        for position, cell in row.items():
            column = vocabulary.column(headers.get(position))
            if column is None and position in headers and vocabulary.factors_column:
                column = vocabulary.factors_column
            if column is None:
                continue
            filled.add(column.name if not column.is_mapping else position)
            is_value = vocabulary.is_value(column, cell)
            is_limited = bool(column.refers_to or column.choices) and column.is_text
            if (is_limited and not is_value) or (not column.is_text and not looks_numeric(cell)):
                return False
            has_our_word |= is_value
            has_number |= not column.is_text
        is_complete = filled.issuperset(column.name for column in vocabulary.required)
        return is_complete and (has_our_word or (has_number and len(filled) >= _MIN_CELLS_OF_DATA))


def _is_no_unit(cell: object) -> bool:
    return isinstance(cell, str) and is_dash(cell.strip(" []()"))
