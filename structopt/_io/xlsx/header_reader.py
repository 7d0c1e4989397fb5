"""Reads the headers of one table on a sheet: what each column holds, and in which unit."""

from structopt._errors import quoted
from structopt._io.xlsx.blocks import Block
from structopt._io.xlsx.column_units import ColumnUnits
from structopt._io.xlsx.layout import CONTINUED_SUFFIX, LIMIT_UNIT_COLUMN, PlacedColumn, SheetColumn
from structopt._io.xlsx.names import fold_name, is_remarks
from structopt._io.xlsx.other_columns import refusal_of_column
from structopt._io.xlsx.own_names import CLAIM, is_own_column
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
        known = None if self._is_own(number) else self._vocabulary.header(header)
        cells = self._filled_cells(number)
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

    def _filled_cells(self, number: int) -> list[CellValue]:
        return [cell for cell in self._cells.get(number, {}).values() if not is_dash(cell)]

    def _is_own(self, number: int) -> bool:
        """Whether a column only shares its name with one of ours."""
        header = self._headers.get(number)
        column = self._vocabulary.column(header)
        if column is None or not self._vocabulary.is_for_buildings(column):
            return False
        if self._names_combination(number):
            return True
        if column.field == "catalog" and not self._vocabulary.knows_buildings and self._is_beside_shape(number):
            return True
        has_panel_column = any(fold_name(str(other)) == "panel" for other in self._headers.values())
        cells = self._filled_cells(number)
        return is_own_column(str(header), cells, self._is_in_formulas(number), has_panel_column, self._vocabulary)

    def _is_beside_shape(self, number: int) -> bool:
        """Whether a column is filled in the row of a section that has a shape, where our `catalog` cannot be."""
        shape_columns = [other for other, name in self._headers.items() if fold_name(str(name)) == "shape"]
        return any(self._filled_rows(number) & self._filled_rows(other) for other in shape_columns)

    def _filled_rows(self, number: int) -> set[int]:
        return {row for row, cell in self._cells.get(number, {}).items() if not is_dash(cell)}

    def _names_combination(self, number: int) -> bool:
        """Whether a column has the factors on one of the combinations of this table."""
        if self._vocabulary.factors_column is None or not any(map(looks_numeric, self._filled_cells(number))):
            return False
        id_columns = [other for other, name in self._headers.items() if _is_id_header(name)]
        return self._headers[number] in self._filled_cells(min(id_columns, default=0))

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
        names_combination = self._names_combination(number)
        has_factors = matching_cases or names_combination or (is_numeric and not is_remarks(header))
        if vocabulary.factors_column is not None and has_factors:
            # The header's letter case matters only if two cases differ in nothing else.
            case = matching_cases[0] if len(matching_cases) == 1 and not names_combination else header
            self._place_factors(number, header, vocabulary.factors_column.for_case(case))
            return
        if header.endswith(CONTINUED_SUFFIX):
            continued = vocabulary.column(header.removesuffix(CONTINUED_SUFFIX))
            if continued is not None and continued.path in self._placed:
                self._placed[continued.path].continued_in.append(number)
                return
        if vocabulary.column(header) is not None and not self._is_own(number):
            self._log_repeated_column(number, header)
        else:
            self._log_unknown_column(number, header, cells)

    def _log_unknown_column(self, number: int, header: str, cells: list[CellValue]) -> None:
        """What earlier releases skipped is skipped still, unless the workbook knows of buildings."""
        vocabulary = self._vocabulary
        place = self._header_place(number)
        is_in_formulas = self._is_in_formulas(number)
        cause = refusal_of_column(header, cells, is_in_formulas, vocabulary)
        if not vocabulary.knows_buildings:
            earlier_cause = refusal_of_column(header, cells, is_in_formulas, vocabulary.before_buildings)
            cause = earlier_cause and (cause or earlier_cause)
        if cause:
            self._log.error(place, cause)
        elif vocabulary.column(header) is not None:
            self._log.warning(place, f"the column {quoted(header)} was taken for your own, and was skipped. {CLAIM}")
        else:
            self._log.warning(place, f"the column {quoted(header)} is not one of structopt's, and was skipped.")

    def _is_in_formulas(self, number: int) -> bool:
        """Whether a formula links a column to one of the table's, either way."""
        linked = {first + second - number for first, second in self._sheet.formula_links if number in (first, second)}
        vocabulary = self._vocabulary if self._vocabulary.knows_buildings else self._vocabulary.before_buildings
        return any(vocabulary.column(self._headers.get(other)) for other in linked)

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


def _is_id_header(header: CellValue) -> bool:
    return fold_name(str(header)) == "id"


def _is_plain_number(cell: CellValue) -> bool:
    """Whether a cell takes its unit from its column."""
    return not has_own_unit(cell) if isinstance(cell, str) else not lone_unit(getattr(cell, "label", None))
