"""Reads the headers of one table on a sheet: what each column holds, and in which unit."""

from structopt._errors import quoted
from structopt._io.xlsx.blocks import Block
from structopt._io.xlsx.column_units import ColumnUnits
from structopt._io.xlsx.layout import CONTINUED_SUFFIX, PlacedColumn, SheetColumn
from structopt._io.xlsx.names import fold_name, is_remarks
from structopt._io.xlsx.other_columns import refusal_of_column
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import CellValue, Sheet, UnreadableCell, is_dash, looks_numeric
from structopt._io.xlsx.unit_texts import lone_unit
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
        self._units.check_titles(columns)
        self._check_units_in_other_columns(columns)
        return columns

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
            self._place_other_column(number, cell_text(header), any(map(looks_numeric, cells)))

    def _log_column_without_header(self, number: int, is_numeric: bool) -> None:
        place = self._sheet.place(min(self._cells[number]), number)
        if is_numeric:
            self._log.error(place, 'this column has no header. Name it; "notes" has it skipped.')
        else:
            self._log.warning(place, "this column has no header, and was skipped.")

    def _place_other_column(self, number: int, header: str, is_numeric: bool) -> None:
        """A column that the schema does not name: a load case's factors, more of a long text, or an unknown one."""
        vocabulary = self._vocabulary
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
        elif cause := refusal_of_column(header, is_numeric, self._is_in_formulas(number), vocabulary):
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
        """A unit in a cell beside a number must be the one that the number is read in."""
        for number in self._cells.keys() - {placed.number for placed in columns}:
            is_for_units = fold_name(str(self._headers.get(number))) in ("unit", "units")
            for row, cell in self._cells[number].items():
                unit = lone_unit(cell)
                if unit and (is_for_units or len(unit) >= _MIN_UNIT_LETTERS):
                    filled = [placed for placed in columns if placed.number in self._sheet.rows[row]]
                    self._units.check_beside(row, number, unit, filled)

    def _header_place(self, number: int) -> str:
        return self._sheet.place(self._block.header, number)


def _is_plain_number(cell: CellValue) -> bool:
    """Whether a cell takes its unit from its column."""
    return not has_own_unit(cell) if isinstance(cell, str) else not getattr(cell, "label", "")
