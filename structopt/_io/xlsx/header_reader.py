"""Finds a table on its sheet: the row of headers, what each column holds and in which unit, and the rows of data."""

from dataclasses import dataclass, field
from itertools import islice

from structopt._errors import quoted
from structopt._io.xlsx.cells import CellValue, RowCells, Sheet, UnreadableCell
from structopt._io.xlsx.layout import CONTINUED_SUFFIX, SheetColumn, table_columns
from structopt._io.xlsx.names import fold_name, intended_name, is_remarks, parse_heading
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.values import cell_text
from structopt._schema.quantities import conversion, is_unit, unit_label

# The headers are looked for among this many filled rows, which leaves room for any title block.
_MAX_ROWS_TO_HEADER = 50
# Numbers under an unknown header this short, such as "Py", are likely to be loads, and so are not skipped.
_MAX_SYMBOL_LENGTH = 2
# Temperatures are never converted. Their headers may name these units, in all of which a change is the same number.
_TEMPERATURE_UNITS = {"temperature": ("k", "c", "°c"), "alpha": ("1/k", "/k", "1/°c", "/°c")}
# A conversion factor this near to 1 means another spelling of the same unit.
_SAME_UNIT_TOLERANCE = 1e-14


@dataclass
class PlacedColumn:
    """One of a table's columns, as found on its sheet.

    Attributes:
        column: What it holds.
        number: Its place on the sheet, from 1.
        unit: The unit of its plain numbers, if that is not the model's.
        continued_in: The numbers of the columns in which its long texts go on.
    """

    column: SheetColumn
    number: int
    unit: str | None = None
    continued_in: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class PlacedTable:
    """A table's columns, in the schema's order, and the rows of data below their headers, by row number."""

    columns: list[PlacedColumn]
    data_rows: dict[int, RowCells]


class HeaderReader:
    """Reads the headers of one sheet.

    Args:
        table: The name of the model's table that the sheet holds.
        units: The model's units, or None if they are invalid.
        load_cases: Their names head the columns of a combination's factors.
    """

    def __init__(
        self, table: str, sheet: Sheet, units: dict[str, str] | None, load_cases: list[str], log: ReadingLog
    ) -> None:
        self._sheet = sheet
        self._units = units
        self._load_cases = load_cases
        self._log = log
        self._columns = table_columns(table)
        self._columns_by_name = {fold_name(column.name): column for column in self._columns if not column.is_mapping}
        self._factors_column = next((column for column in self._columns if column.is_mapping), None)
        self._header_row = 0
        self._placed: dict[tuple[str, ...], PlacedColumn] = {}

    def read(self) -> PlacedTable:
        """The table is empty if the sheet is, or if it has no headers."""
        if not self._sheet.rows:
            return PlacedTable([], {})
        self._header_row = self._likeliest_header_row()
        headers = self._sheet.rows[self._header_row]
        if self._count_known_headers(headers) == 0:
            self._log_missing_headers()
            return PlacedTable([], {})

        self._log_numbers_above_headers()
        data_rows = self._rows_below(headers)
        units_below_headers = self._take_row_of_units(headers, data_rows)
        self._place_columns(headers, data_rows, units_below_headers)

        rank = {column.path: index for index, column in enumerate(self._columns)}
        columns = sorted(self._placed.values(), key=lambda placed: rank.get(placed.column.path, len(rank)))
        return PlacedTable(columns, data_rows)

    def _column_named(self, header: CellValue | None) -> SheetColumn | None:
        """The column that a header names, with or without a unit."""
        if not isinstance(header, str):
            return None
        return self._columns_by_name.get(fold_name(parse_heading(header).name))

    def _count_known_headers(self, row: RowCells) -> int:
        """The number of different columns that a row's cells name."""
        return len({self._column_named(cell) for cell in row.values()} - {None})

    def _likeliest_header_row(self) -> int:
        """The first row that names the most columns. In a tie, a lone cell is taken for a title."""

        def likelihood(row_number: int) -> tuple[int, bool]:
            row = self._sheet.rows[row_number]
            return self._count_known_headers(row), len(row) > 1

        return max(islice(self._sheet.rows, _MAX_ROWS_TO_HEADER), key=likelihood)

    def _log_missing_headers(self) -> None:
        required = ", ".join(column.name for column in self._columns_by_name.values() if column.is_required)
        place = self._sheet.place(min(self._sheet.rows), 1)
        self._log.error(place, f"no row of headers was found. It needs at least: {required}.")

    def _log_numbers_above_headers(self) -> None:
        """Titles are skipped in silence, but not rows that look like data."""
        for row_number, row in self._sheet.rows.items():
            if row_number >= self._header_row:
                return
            is_all_text = all(isinstance(cell, str) for cell in row.values())
            if len(row) > 1 and not is_all_text:
                place = self._sheet.place(row_number, min(row))
                self._log.warning(place, "this row is above the headers, and was skipped.")

    def _rows_below(self, headers: RowCells) -> dict[int, RowCells]:
        """The rows below the headers, except those that only repeat them."""
        rows = {}
        for row_number, row in self._sheet.rows.items():
            repeats_headers = row.items() <= headers.items()
            if row_number > self._header_row and not repeats_headers:
                rows[row_number] = row
        return rows

    def _take_row_of_units(self, headers: RowCells, data_rows: dict[int, RowCells]) -> dict[int, str]:
        """If the first of the rows holds only units, remove it and return them by column number."""
        if not data_rows:
            return {}
        first_row = min(data_rows)
        units = {}
        for number, cell in data_rows[first_row].items():
            column = self._column_named(headers.get(number))
            text = str(cell).strip(" []()")
            if column is None or text in ("", "-"):
                continue
            if column.is_text or not is_unit(text):
                return {}
            units[number] = text
        if units:
            del data_rows[first_row]
        return units

    def _place_columns(
        self, headers: RowCells, data_rows: dict[int, RowCells], units_below_headers: dict[int, str]
    ) -> None:
        """Decide what each column of the sheet is, from left to right."""
        first_filled_row: dict[int, int] = {}
        numeric_columns: set[int] = set()
        for row_number, row in data_rows.items():
            for number, cell in row.items():
                first_filled_row.setdefault(number, row_number)
                if _looks_numeric(cell):
                    numeric_columns.add(number)

        for number in sorted(first_filled_row.keys() | headers.keys()):
            header = headers.get(number)
            column = self._column_named(header)
            has_data = number in first_filled_row
            if isinstance(header, UnreadableCell):
                self._log.error(self._header_place(number), header.cause)
            elif column is not None and column.path not in self._placed:
                stated_unit = parse_heading(str(header)).unit or units_below_headers.get(number)
                unit = self._unit_to_convert_from(number, column, stated_unit) if has_data else None
                self._placed[column.path] = PlacedColumn(column, number, unit)
            elif header is None:
                self._log_column_without_header(first_filled_row[number], number, number in numeric_columns)
            elif has_data:
                self._place_other_column(number, cell_text(header), number in numeric_columns)

    def _log_column_without_header(self, row_number: int, number: int, is_numeric: bool) -> None:
        place = self._sheet.place(row_number, number)
        if is_numeric:
            self._log.error(place, 'this column has no header. Name it; "notes" has it skipped.')
        else:
            self._log.warning(place, "this column has no header, and was skipped.")

    def _place_other_column(self, number: int, header: str, is_numeric: bool) -> None:
        """A column that the schema does not name: a load case's factors, more of a long text, or an unknown one."""
        matching_cases = [case for case in self._load_cases if case.casefold() == header.casefold()]
        may_be_data = is_numeric and not is_remarks(header)
        if self._factors_column is not None and (matching_cases or may_be_data):
            # The header's letter case matters only if two load cases differ in nothing else.
            case = matching_cases[0] if len(matching_cases) == 1 else header
            self._place_factors(number, header, self._factors_column.for_case(case))
            return
        if header.endswith(CONTINUED_SUFFIX):
            continued = self._column_named(header.removesuffix(CONTINUED_SUFFIX))
            if continued is not None and continued.path in self._placed:
                self._placed[continued.path].continued_in.append(number)
                return
        self._log_unknown_column(number, header, may_be_data)

    def _place_factors(self, number: int, header: str, column: SheetColumn) -> None:
        if column.path in self._placed:
            self._log_repeated_column(number, header)
        else:
            self._placed[column.path] = PlacedColumn(column, number)

    def _log_repeated_column(self, number: int, header: str) -> None:
        self._log.error(self._header_place(number), f"the column {quoted(header)} is there twice.")

    def _log_unknown_column(self, number: int, header: str, may_be_data: bool) -> None:
        """An error if the column may be meant for the model, since skipping it would change the answer."""
        place = self._header_place(number)
        name = parse_heading(header).name
        intended = intended_name(name, {folded: column.name for folded, column in self._columns_by_name.items()})
        if self._column_named(header) is not None:
            self._log_repeated_column(number, header)
        elif intended:
            self._log.error(
                place, f"unknown column {quoted(header)}. Did you mean {quoted(intended)}? If not, rename it."
            )
        elif may_be_data and len(fold_name(name)) <= _MAX_SYMBOL_LENGTH:
            self._log.error(place, f"unknown column {quoted(header)}. If it is your own, give it a longer name.")
        else:
            self._log.warning(place, f"the column {quoted(header)} is not one of structopt's, and was skipped.")

    def _unit_to_convert_from(self, number: int, column: SheetColumn, unit: str | None) -> str | None:
        """The unit stated for a column, or None if its numbers are to be taken as they stand."""
        if unit is None or column.is_text or unit.casefold() in _TEMPERATURE_UNITS.get(column.name, ()):
            return None
        if column.quantity is None or self._units is None:
            # The unit cannot be judged here. Validation will judge it with each number.
            return unit
        model_unit = unit_label(column.quantity, self._units)
        if unit == model_unit:
            return None
        place = self._header_place(number)
        try:
            factor = conversion(unit, column.quantity, model_unit)
        except ValueError as error:
            self._log.error(place, str(error))
            return None
        if abs(factor - 1) < _SAME_UNIT_TOLERANCE:
            return None
        message = f"{column.name} was read in {unit}, as its header says, although the model is in {model_unit}."
        self._log.warning(place, message)
        return unit

    def _header_place(self, number: int) -> str:
        return self._sheet.place(self._header_row, number)


def _looks_numeric(cell: CellValue) -> bool:
    """Whether a cell is anything but text, or is text that starts like a number."""
    return not isinstance(cell, str) or cell.strip()[:1] in "+-.0123456789"
