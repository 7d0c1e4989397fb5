"""Reads the headers of one table on a sheet: what each column holds, and in which unit."""

from structopt._errors import quoted
from structopt._io.xlsx.blocks import Block
from structopt._io.xlsx.column_units import ColumnUnits
from structopt._io.xlsx.layout import CONTINUED_SUFFIX, LIMIT_UNIT_COLUMN, PlacedColumn, SheetColumn
from structopt._io.xlsx.names import fold_name, is_remarks
from structopt._io.xlsx.other_columns import refusal_of_column
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import CellValue, Sheet, UnreadableCell, is_dash, looks_numeric
from structopt._io.xlsx.unit_texts import lone_unit, may_be_initials
from structopt._io.xlsx.values import cell_text
from structopt._io.xlsx.vocabulary import Vocabulary
from structopt._schema.quantities import has_own_unit

# In a column of the user's own, a unit of fewer letters is more likely a mark, such as N for no.
_MIN_UNIT_LETTERS = 2


class HeaderReader:
    def __init__(self, sheet: Sheet, block: Block, vocabulary: Vocabulary, units: ColumnUnits, log: ReadingLog) -> None:
        self._sheet = sheet
        self._block = block
        self._vocabulary = vocabulary
        self._units = units
        self._log = log
        self._placed: dict[tuple[str, ...], PlacedColumn] = {}
        self._headers = sheet.rows[block.header]
        # By column number, and then by row number.
        self._cells: dict[int, dict[int, CellValue]] = {}
        for row_number in block.body:
            for number, cell in sheet.rows[row_number].items():
                self._cells.setdefault(number, {})[row_number] = cell

    def read(self) -> list[PlacedColumn]:
        """The table's columns, in the schema's order."""
        for number in sorted(self._cells.keys() | self._headers.keys()):
            self._place(number)
        rank = {column.path: index for index, column in enumerate(self._vocabulary.columns)}
        columns = sorted(self._placed.values(), key=lambda placed: rank.get(placed.column.path, len(rank)))
        self._note_limits_with_units(columns)
        self._units.check_titles(columns)
        self._check_units_in_other_columns(columns)
        return columns

    def _note_limits_with_units(self, columns: list[PlacedColumn]) -> None:
        """A bound is no plain number if its row gives its unit."""
        unit_column = self._placed.get(LIMIT_UNIT_COLUMN.path)
        if unit_column is None:
            return
        with_unit = self._cells.get(unit_column.number, {}).keys()
        for placed in columns:
            placed.has_plain_numbers &= bool(self._cells.get(placed.number, {}).keys() - with_unit)

    def _place(self, number: int) -> None:
        header = self._headers.get(number)
        known = self._vocabulary.header(header)
        cells = [cell for cell in self._cells.get(number, {}).values() if not is_dash(cell)]
        if isinstance(header, UnreadableCell):
            self._log.error(self._header_place(number), header.cause)
        elif known is not None and known[0].path not in self._placed:
            column, heading = known
            placed = self._placed[column.path] = PlacedColumn(column, number)
            placed.has_plain_numbers = not column.is_text and any(map(_is_plain_number, cells))
            if cells:
                self._units.assign(placed, heading.unit)
        elif cells and header is None:
            self._log_column_without_header(number, any(map(looks_numeric, cells)))
        elif cells and header is not None:
            self._place_other_column(number, cell_text(header), cells)

    def _log_column_without_header(self, number: int, is_numeric: bool) -> None:
        place = self._sheet.place(min(self._cells[number]), number)
        if is_numeric:
            self._log.error(place, 'this column has no header. Name it; "notes" has it skipped.')
        else:
            self._log.warning(place, "this column has no header, and was skipped.")

    def _place_other_column(self, number: int, header: str, cells: list[CellValue]) -> None:
        """A column that the schema does not name: a load case's factors, more of a long text, or an unknown one."""
        vocabulary = self._vocabulary
        is_numeric = any(map(looks_numeric, cells))
        matching_cases = vocabulary.load_cases_named(header)
        if vocabulary.factors_column is not None and (matching_cases or (is_numeric and not is_remarks(header))):
            # The header's letter case matters only if two load cases differ in nothing else.
            case = matching_cases[0] if len(matching_cases) == 1 else header
            self._place_factors(number, header, vocabulary.factors_column.for_case(case))
            return
        if header.endswith(CONTINUED_SUFFIX):
            continued = vocabulary.column(header.removesuffix(CONTINUED_SUFFIX))
            if continued is not None and continued.path in self._placed:
                self._placed[continued.path].continued_in.append(number)
                return
        place = self._header_place(number)
        if vocabulary.column(header) is not None:
            self._log_repeated_column(number, header)
        elif cause := refusal_of_column(header, cells, self._is_in_formulas(number), vocabulary):
            self._log.error(place, cause)
        else:
            self._log.warning(place, f"the column {quoted(header)} is not one of structopt's, and was skipped.")

    def _is_in_formulas(self, number: int) -> bool:
        """Whether a formula links a column to one of the table's, either way."""
        linked = {first + second - number for first, second in self._sheet.formula_links if number in (first, second)}
        return any(self._vocabulary.column(self._headers.get(other)) for other in linked)

    def _place_factors(self, number: int, header: str, column: SheetColumn) -> None:
        if column.path in self._placed:
            self._log_repeated_column(number, header)
        else:
            self._placed[column.path] = PlacedColumn(column, number)

    def _log_repeated_column(self, number: int, header: str) -> None:
        self._log.error(self._header_place(number), f"the column {quoted(header)} is there twice.")

    def _check_units_in_other_columns(self, columns: list[PlacedColumn]) -> None:
        """A unit in a note beside the table must be the one that the numbers are read in."""
        for number in (self._cells.keys() | self._headers.keys()) - {placed.number for placed in columns}:
            header = self._headers.get(number)
            if isinstance(header, str) and number not in self._cells:
                self._units.check_text(self._block.header, number, header, columns, is_note=True)
            for row, cell in self._cells.get(number, {}).items():
                if isinstance(cell, str) and not is_dash(cell):
                    self._check_note(row, number, cell, columns)

    def _check_note(self, row: int, number: int, text: str, columns: list[PlacedColumn]) -> None:
        header = self._headers.get(number)
        cells = self._sheet.rows[row]
        filled = [placed for placed in columns if placed.number in cells and _is_plain_number(cells[placed.number])]
        is_for_anything = header is None or is_remarks(str(header))
        if fold_name(str(header)) in ("unit", "units"):
            self._units.check_unit_cell(row, number, lone_unit(text) or text.strip(), filled)
        elif not lone_unit(text):
            self._units.check_text(row, number, text, filled if header else columns, is_note=True)
        elif len(text.strip()) >= _MIN_UNIT_LETTERS and (is_for_anything or not may_be_initials(text)):
            self._units.check_text(row, number, text, filled)

    def _header_place(self, number: int) -> str:
        return self._sheet.place(self._block.header, number)


def _is_plain_number(cell: CellValue) -> bool:
    """Whether a cell takes its unit from its column."""
    return not has_own_unit(cell) if isinstance(cell, str) else not lone_unit(getattr(cell, "label", None))
