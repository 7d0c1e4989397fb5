"""The sheet of settings: a name on each row, with its value in the next cell."""

from collections import Counter
from dataclasses import replace
from typing import Any

from structopt._errors import Fault, InputProblem, Where, quoted
from structopt._io.xlsx.cells import Sheet, Unreadable, Value
from structopt._io.xlsx.layout import CONTINUED, Column, folded, setting_columns
from structopt._io.xlsx.values import Findings, enter, misspelt


def _names() -> dict[str, Column]:
    """A setting goes by its full name, such as "units length", by "length", and by "length unit"."""
    names = {}
    for column in setting_columns():
        group, name = column.path[0], column.path[-1]
        for alias in (column.name, name, name + group, name + group.removesuffix("s"), group.removesuffix("s") + name):
            names[folded(alias)] = column
    return names


class SettingsReader:
    def __init__(self, sheet: Sheet, findings: Findings) -> None:
        self._sheet, self._findings, self._known = sheet, findings, _names()
        self._places: dict[Where, str] = {}
        self.data: dict[str, Any] = {"units": {}}
        cells = [(column, cell) for row in sheet.rows.values() for column, cell in row.items()]
        named = Counter(column for column, cell in cells if self._setting(cell))
        left = named.most_common(1)[0][0] if named else 1
        headed = [column for column, cell in cells if folded(str(cell)) == "value" and column != left]
        self._read(left, headed[0] if headed else left + 1)

    def locate(self, where: Where) -> str:
        known = next((self._places[where[:size]] for size in (3, 2, 1) if where[:size] in self._places), None)
        return known or f"{self._sheet.title.strip()}, {quoted(' '.join(map(str, where)))}"

    def _setting(self, cell: Value | None) -> Column | None:
        if not isinstance(cell, str):
            return None
        name, _, key = cell.partition(":")
        column = self._known.get(folded(name))
        if column and column.is_mapping and key.strip():
            return replace(column, path=(*column.path, key.strip()), is_mapping=False)
        return None if key.strip() else column

    def _read(self, left: int, right: int) -> None:
        values: dict[Column, Value] = {}
        for number, row in sorted(self._sheet.rows.items()):
            name, cell = row.get(left), row.get(self._sheet.merged_to.get((number, left), right - 1) + 1)
            column, place = self._setting(name), self._sheet.place(number, right)
            if column and (cell is not None or column.path not in self._places):
                self._places[column.path] = place
            if cell is None or (folded(str(cell)) == "value" and not column):
                continue
            if column in values or (column and column.is_mapping):
                cause = "is there twice" if column in values else "needs a load case after a colon"
                self._findings.problems.append(InputProblem(place, f"the setting {quoted(name)} {cause}."))
            elif column:
                values[column] = cell
            elif (whole := self._setting(str(name).removesuffix(CONTINUED))) and whole in values:
                values[whole] = f"{values[whole]}{cell}"
            else:
                self._unknown(self._sheet.place(number, left), "" if name is None else str(name))
        for column, cell in values.items():
            if len(column.path) < 3:
                enter(self.data, (), column, cell, None, self._findings)
            elif isinstance(cell, Unreadable):
                self._findings.faults.append(Fault(column.path, cell.cause))
            else:
                group, name, key = column.path
                self.data.setdefault(group, {}).setdefault(name, {})[key] = cell

    def _unknown(self, place: str, name: str) -> None:
        if meant := misspelt(name, {key: column.name for key, column in self._known.items()}):
            message = f"unknown setting {quoted(name)}. Did you mean {quoted(meant)}? If not, rename it."
            self._findings.problems.append(InputProblem(place, message))
        else:
            self._findings.notes.append(InputProblem(place, f"{quoted(name)} is not a setting, and was skipped."))
