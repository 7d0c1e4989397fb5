"""One sheet to one table of the model."""

from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from structopt._errors import InputProblem, Where, quoted
from structopt._io.xlsx.cells import Sheet, Unreadable, Value
from structopt._io.xlsx.layout import CONTINUED, ROW_UNIT, Column, folded, table_columns
from structopt._io.xlsx.values import Findings, enter, is_notes, misspelt, split_unit
from structopt._schema.fields import to_id
from structopt._schema.quantities import conversion, is_unit, unit_label

_HEADER_WITHIN = 50
# Temperatures are not converted, so they may be labelled only in a way that cannot disagree.
_DEGREES = {"temperature": ("k", "c", "°c"), "alpha": ("1/k", "/k", "1/°c", "/°c")}


@dataclass(frozen=True)
class _Found:
    column: Column
    number: int
    unit: str | None = None
    continued: tuple[int, ...] = ()


def _looks_numeric(cell: Value) -> bool:
    return not isinstance(cell, str) or cell.strip()[:1] in "+-.0123456789"


class TableReader:
    def __init__(
        self, table: str, sheet: Sheet, units: dict[str, str] | None, cases: list[str], findings: Findings
    ) -> None:
        """`cases` are the load cases, which head the columns of a grid of factors."""
        self._table, self._sheet, self._units, self._cases, self._findings = table, sheet, units, cases, findings
        columns = table_columns(table)
        self._grid = next((column for column in columns if column.is_mapping), None)
        self._known = {folded(column.name): column for column in columns if not column.is_mapping}
        self._found: dict[tuple[str, ...], _Found] = {}
        self._numbers: list[int] = []
        self.rows: list[dict[str, Any]] = []
        if sheet.rows:
            self._read()

    def locate(self, where: Where) -> str:
        """`where` starts at the row."""
        title = self._sheet.title.strip()
        if not where or not isinstance(where[0], int):
            return title
        number, path = self._numbers[where[0]], tuple(key for key in where[1:] if isinstance(key, str))
        near = [found for key, found in self._found.items() if path and key[: len(path)] == path[: len(key)]]
        filled = [found for found in near if found.number in self._sheet.rows[number]]
        exact = [found for found in near if found.column.path == path and (len(path) > 1 or found in filled)]
        if choice := exact or filled or near:
            return self._sheet.place(number, choice[0].number)
        return f"{title}, row {number}" + (f", column {quoted(' '.join(path))}" if path else "")

    def _refuse(self, row: int, column: int, message: str) -> None:
        self._findings.problems.append(InputProblem(self._sheet.place(row, column), message))

    def _note(self, row: int, column: int, message: str) -> None:
        self._findings.notes.append(InputProblem(self._sheet.place(row, column), message))

    def _column_named(self, cell: Value) -> Column | None:
        return self._known.get(folded(split_unit(cell)[0])) if isinstance(cell, str) else None

    def _read(self) -> None:
        rows = dict(sorted(self._sheet.rows.items()))

        def matches(number: int) -> int:
            return len({self._column_named(cell) for cell in rows[number].values()} - {None})

        top = max(islice(rows, _HEADER_WITHIN), key=lambda number: (matches(number), len(rows[number]) > 1))
        if not matches(top):
            names = ", ".join(column.name for column in self._known.values() if column.is_required)
            self._refuse(min(rows), 1, f"no row of headers was found. It needs at least: {names}.")
            return
        for number, row in rows.items():
            if number < top and len(row) > 1 and not all(isinstance(cell, str) for cell in row.values()):
                self._note(number, min(row), "this row is above the headers, and was skipped.")
        header = rows[top]
        body = {number: row for number, row in rows.items() if number > top and not row.items() <= header.items()}
        self._find_columns(top, header, body, self._take_unit_row(header, body))
        order = {column.path: rank for rank, column in enumerate(table_columns(self._table))}
        self._found = dict(sorted(self._found.items(), key=lambda entry: order.get(entry[0], len(order))))
        for number, row in body.items():
            self._read_row(number, row)

    def _take_unit_row(self, header: dict[int, Value], body: dict[int, dict[int, Value]]) -> dict[int, str]:
        """Units may stand in a row of their own, just below the headers."""
        first = next(iter(body), None)
        cells = {} if first is None else body[first]
        ours = {number: column for number in cells if (column := self._column_named(header.get(number, "")))}
        texts = {number: str(cells[number]).strip(" []()") for number in ours}
        units = {number: text for number, text in texts.items() if text not in ("", "-")}
        if first is None or not units or not all(is_unit(text) and not ours[n].is_text for n, text in units.items()):
            return {}
        del body[first]
        return units

    def _find_columns(
        self, top: int, header: dict[int, Value], body: dict[int, dict[int, Value]], units: dict[int, str]
    ) -> None:
        first_rows = {place: number for number, row in reversed(body.items()) for place in row}
        numeric = {place for row in body.values() for place, value in row.items() if _looks_numeric(value)}
        for number in sorted(first_rows.keys() | header.keys()):
            cell = header.get(number)
            column = self._column_named(cell or "")
            if isinstance(cell, Unreadable):
                self._refuse(top, number, cell.cause)
            elif column and column.path not in self._found:
                unit = split_unit(str(cell))[1] or units.get(number)
                self._found[column.path] = _Found(column, number, self._unit(top, number, column, unit, first_rows))
            elif number not in first_rows:
                continue
            elif cell is not None:
                self._other_column(
                    top, number, str(cell).strip() if isinstance(cell, str | bool) else to_id(cell), number in numeric
                )
            elif number in numeric:
                self._refuse(first_rows[number], number, 'this column has no header. Name it; "notes" has it skipped.')
            else:
                self._note(first_rows[number], number, "this column has no header, and was skipped.")

    def _other_column(self, top: int, number: int, name: str, is_numeric: bool) -> None:
        alike = [case for case in self._cases if case.casefold() == name.casefold()]
        case = name if name in alike or len(alike) != 1 else alike[0]
        whole = self._column_named(name.removesuffix(CONTINUED)) if name.endswith(CONTINUED) else None
        if self._grid and (alike or (is_numeric and not is_notes(name))):
            column = replace(self._grid, path=(*self._grid.path, case), is_mapping=False)
            if self._found.setdefault(column.path, _Found(column, number)).number != number:
                self._refuse(top, number, f"the column {quoted(name)} is there twice.")
        elif whole and (found := self._found.get(whole.path)):
            self._found[whole.path] = replace(found, continued=(*found.continued, number))
        elif self._column_named(name):
            self._refuse(top, number, f"the column {quoted(name)} is there twice.")
        elif meant := misspelt(split_unit(name)[0], {key: column.name for key, column in self._known.items()}):
            self._refuse(
                top, number, f"unknown column {quoted(name)}. Did you mean {quoted(meant)}? If not, rename it."
            )
        elif is_numeric and len(folded(split_unit(name)[0])) <= 2 and not is_notes(name):
            self._refuse(top, number, f"unknown column {quoted(name)}. If it is your own, give it a longer name.")
        else:
            self._note(top, number, f"the column {quoted(name)} is not one of structopt's, and was skipped.")

    def _unit(self, top: int, number: int, column: Column, unit: str | None, filled: dict[int, int]) -> str | None:
        """The unit to add to a column's plain numbers, if they are not in the model's own."""
        if unit is None or number not in filled or column.is_text or unit.casefold() in _DEGREES.get(column.name, ()):
            return None
        if column.dimension is None or self._units is None:
            return unit
        own = unit_label(column.dimension, self._units)
        try:
            if unit == own or abs(conversion(unit, column.dimension, own) - 1) < 1e-14:
                return None
        except ValueError as error:
            self._refuse(top, number, str(error))
            return None
        self._note(
            top, number, f"{column.name} was read in {unit}, as its header says, although the model is in {own}."
        )
        return unit

    def _read_row(self, number: int, cells: dict[int, Value]) -> None:
        filled = [found for found in self._found.values() if found.number in cells and found.column != ROW_UNIT]
        unit = cells.get(self._found[ROW_UNIT.path].number) if ROW_UNIT.path in self._found else None
        if not filled:
            return
        row: dict[str, Any] = {}
        for found in filled:
            cell = cells[found.number]
            right = self._sheet.merged_to.get((number, found.number))
            if right and any(found.number < other.number <= right for other in self._found.values()):
                if len(filled) == 1 and isinstance(cell, str):
                    self._note(number, found.number, "this row is a caption, and was skipped.")
                    return
                cell = Unreadable("this cell is merged across several columns. Give each its own value.")
            if found.continued and isinstance(cell, str):
                cell += "".join(str(cells.get(part, "")) for part in found.continued)
            own = str(unit).strip() if unit and found.column.name in ("min", "max") else None
            enter(row, (self._table, len(self.rows)), found.column, cell, found.unit or own, self._findings)
        self.rows.append(row)
        self._numbers.append(number)
