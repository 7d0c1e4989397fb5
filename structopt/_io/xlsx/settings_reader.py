"""Reads the sheet of settings: a name on each row, with its value in a cell to the right."""

import re
from collections import Counter
from typing import Any

from structopt._errors import Where, quoted
from structopt._io.xlsx.layout import CONTINUED_SUFFIX, SheetColumn, setting_columns, sheet_name
from structopt._io.xlsx.names import fold_name, intended_name
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import CellValue, Sheet, UnreadableCell, is_dash
from structopt._io.xlsx.unit_texts import declared_units, factor_to, is_same_unit
from structopt._io.xlsx.unseen_cells import warn_of_unseen_cells
from structopt._io.xlsx.values import store_cell
from structopt._model.model import unit_names

# The length of the path of a mapping's entry, such as ("analysis", "mass_from", "dead"). No setting's is longer.
_ENTRY_PATH_LENGTH = 3
# The settings that make combinations.
_OF_STANDARD = ("standard", "standard_factors")


class SettingsReader:
    """Reads the settings, and remembers their cells for later messages."""

    def __init__(self, sheet: Sheet, log: ReadingLog) -> None:
        self._sheet = sheet
        self._log = log
        self._settings = _settings_by_folded_name()
        self._places: dict[Where, str] = {}
        # The place and the name of each setting that is given outside the list.
        self._elsewhere: list[tuple[str, str]] = []

    def value_beside(self, name: str) -> str | None:
        """The text in the row of a setting. It is empty if the cell is blank, and None if there is no such row.

        For a cell that cannot be read it is the cause, which names an axis that Excel took for a formula.
        """
        name_column = self._find_name_column()
        for row in self._sheet.rows.values():
            if fold_name(str(row.get(name_column))) == name:
                cell = row.get(self._find_value_column(name_column), "")
                if isinstance(cell, UnreadableCell):
                    return cell.cause
                return "" if is_dash(cell) else str(cell)
        return None

    def leave_own_rows(self, has_combinations: bool) -> None:
        """Skip what earlier releases did: a row "standard" that is a remark, and rows named like its factors.

        With no combinations a standard is still read, since the loads would otherwise go unfactored.
        """
        is_meant = not has_combinations and _takes(self._settings["standard"], self.value_beside("standard"))
        self._settings = _settings_by_folded_name(omitted=("up",) if is_meant else ("up", *_OF_STANDARD))

    def read(self) -> dict[str, Any]:
        """The model's data, without its tables."""
        data: dict[str, Any] = {"units": {}}
        for setting, cell in self._filled_settings().items():
            if len(setting.path) < _ENTRY_PATH_LENGTH:
                store_cell(data, (), setting, cell, None, self._log)
            elif isinstance(cell, UnreadableCell):
                self._log.fault(setting.path, cell.cause)
            else:
                group, name, case = setting.path
                entries = data.setdefault(group, {}).setdefault(name, {})
                entries[case] = cell
        if units := unit_names(data):
            self._check_titles(units)
        return data

    def locate(self, where: Where) -> str:
        """The cell of a setting or, if the sheet has no row for it, its name."""
        for length in range(_ENTRY_PATH_LENGTH, 0, -1):
            if where[:length] in self._places:
                return self._places[where[:length]]
        name = " ".join(map(str, where))
        return f"{self._sheet.title}, {quoted(name)}"

    def _filled_settings(self) -> dict[SheetColumn, CellValue]:
        """The cell of each setting that has a value."""
        name_column = self._find_name_column()
        value_column = self._find_value_column(name_column)
        values: dict[SheetColumn, CellValue] = {}
        cells_read = []
        for row_number, row in self._sheet.rows.items():
            self._refuse_settings_elsewhere(row_number, name_column, value_column)
            name = row.get(name_column)
            setting = self._setting_named(name)
            # A name that is merged sideways has its value in the first cell after it.
            end_of_name = self._sheet.merged_to.get((row_number, name_column))
            cell = row.get(value_column if end_of_name is None else end_of_name + 1)
            place = self._sheet.place(row_number, value_column)

            if setting is not None and (cell is not None or setting.path not in self._places):
                self._places[setting.path] = place
            is_free_text = setting is not None and setting.is_text and not (setting.choices or setting.refers_to)
            if cell is None or (is_dash(cell) and not is_free_text):
                continue
            if setting is None:
                self._read_other_row(self._sheet.place(row_number, name_column), name, cell, values)
            elif setting in values:
                self._log.error(place, f"the setting {quoted(name)} is there twice.")
            elif setting.is_mapping:
                self._log.error(place, f"the setting {quoted(name)} needs a load case after a colon.")
            else:
                values[setting] = cell
                cells_read += [(row_number, name_column), (row_number, value_column)]
        for place, setting_name in self._elsewhere:
            if self._setting_named(setting_name) not in values:
                self._log.error(place, f"the setting {quoted(setting_name)} is outside the list. Give it a row there.")
        warn_of_unseen_cells(self._sheet, cells_read, self._log)
        return values

    def _refuse_settings_elsewhere(self, row_number: int, name_column: int, value_column: int) -> None:
        """A setting in a second list or all in one cell, or a value that has slipped into another column."""
        row = self._sheet.rows[row_number]
        is_merged = (row_number, name_column) in self._sheet.merged_to
        unfilled = None if value_column in row or is_merged else self._setting_named(row.get(name_column))
        for column, cell in row.items():
            place = self._sheet.place(row_number, column)
            name, *value = re.split("[:=]", str(cell), maxsplit=1)
            is_in_one_cell = value and value_column not in row and _takes(self._setting_named(name), value[0])
            is_beside = not {column, column + 1} & {name_column, value_column}
            if is_in_one_cell or (is_beside and _takes(self._setting_named(cell), row.get(column + 1))):
                self._elsewhere.append((place, name))
            elif column > name_column and _takes(unfilled, cell):
                proper = self._sheet.place(row_number, value_column)
                self._log.error(place, f"this value is not in its place, {proper}.")

    def _check_titles(self, units: dict[str, str]) -> None:
        """A title here that names a unit speaks for the whole model."""
        for row_number, row in self._sheet.rows.items():
            [(column, text), *others] = row.items()
            declared = declared_units(text, only_announced=True) if isinstance(text, str) and not others else []
            for unit in declared:
                if factor_to(unit, "force", "kN") and not is_same_unit(unit, units["force"]):
                    cause = f"this says {quoted(unit)}, but the model's forces are in {units['force']}"
                    self._log.error(self._sheet.place(row_number, column), f"{cause}. Change one of them.")

    def _read_other_row(
        self, place: str, name_cell: CellValue | None, cell: CellValue, values: dict[SheetColumn, CellValue]
    ) -> None:
        """A row that names no setting: the header, more of a long text, a misspelling, or the user's own."""
        if _is_value_header(cell):
            return
        name = "" if name_cell is None else str(name_cell)
        continued = self._setting_named(name.removesuffix(CONTINUED_SUFFIX))
        if continued is not None and continued in values:
            values[continued] = f"{values[continued]}{cell}"
            return
        intended = intended_name(name, {folded: setting.name for folded, setting in self._settings.items()})
        if intended:
            self._log.error(
                place, f"unknown setting {quoted(name)}. Did you mean {quoted(intended)}? If not, rename it."
            )
        elif fold_name(name) == "standard":
            cause = f"there is no table of load cases on a sheet {quoted(sheet_name('load_cases'))}"
            self._log.warning(place, f"{quoted(name)} was taken for a remark and skipped, since {cause}.")
        else:
            self._log.warning(place, f"{quoted(name)} is not a setting, and was skipped.")

    def _find_name_column(self) -> int:
        """The column with the most names of settings, or else the first."""
        name_counts: Counter[int] = Counter()
        for row in self._sheet.rows.values():
            name_counts.update(column for column, cell in row.items() if self._setting_named(cell))
        return max(name_counts, key=lambda column: name_counts[column], default=1)

    def _find_value_column(self, name_column: int) -> int:
        """The column headed "value", or else the one after the names."""
        for row in self._sheet.rows.values():
            for column, cell in row.items():
                if column != name_column and _is_value_header(cell):
                    return column
        return name_column + 1

    def _setting_named(self, cell: CellValue | None) -> SheetColumn | None:
        """The setting that a cell names. A mapping's entry has its load case after a colon: "mass_from: dead"."""
        if not isinstance(cell, str):
            return None
        name, _, after_colon = cell.partition(":")
        setting = self._settings.get(fold_name(name))
        case = after_colon.strip()
        if not case:
            return setting
        if setting is not None and setting.is_mapping:
            return setting.for_case(case)
        return None


def _takes(setting: SheetColumn | None, cell: CellValue | None) -> bool:
    """Whether a cell is plainly a value for a setting: one of its words, or a number if it takes one."""
    if setting is None or cell is None:
        return False
    words = [*setting.choices, *(("yes", "no") if "TRUE" in setting.choices else ())]
    is_number = not isinstance(cell, str) and not setting.is_text
    return is_number or fold_name(str(cell)) in map(fold_name, words)


def _is_value_header(cell: CellValue) -> bool:
    return fold_name(str(cell)) == "value"


def _settings_by_folded_name(omitted: tuple[str, ...] = ()) -> dict[str, SheetColumn]:
    """Each setting under all its names, such as "units length", "length", "length unit" and "unit length"."""
    settings = {}
    # Where two share a short name, the one that is not of the standard keeps it.
    kept = [setting for setting in setting_columns() if setting.field not in omitted]
    for setting in sorted(kept, key=lambda setting: setting.field not in _OF_STANDARD):
        group = setting.field
        singular_group = group.removesuffix("s")
        name = setting.path[-1]
        for alias in (setting.name, name, name + group, name + singular_group, singular_group + name):
            settings[fold_name(alias)] = setting
    return settings
