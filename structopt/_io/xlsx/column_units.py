"""Decides the unit of each column of numbers, from everything on the sheet that states one."""

import re
from collections.abc import Iterator

from structopt._errors import quoted
from structopt._io.xlsx.blocks import Block
from structopt._io.xlsx.layout import LIMIT_BOUNDS, PlacedColumn
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import CellValue, LabelledNumber, Sheet, UnreadableCell, is_dash
from structopt._io.xlsx.unit_texts import (
    SAME_UNIT_TOLERANCE,
    bracketed_unit,
    contradicted_unit,
    declared_units,
    factor_to,
    has_load,
    lone_unit,
)
from structopt._schema.quantities import unit_label
from structopt._schema.unit_names import conversion

# Temperatures are never converted. Their headers may name these units, in all of which a change is the same number.
TEMPERATURE_UNITS = {"temperature": ("k", "c", "°c"), "alpha": ("1/k", "/k", "1/°c", "/°c")}
# These are amounts of anything per unit of mass, such as €/kg.
_RATES = ("cost", "carbon")
_PER_MASS = re.compile(r"[^/]*(?:/|\bper\b)\s*(?P<mass>.+)")


class ColumnUnits:
    """For one table on a sheet. `units` are the model's, or None if they are invalid."""

    def __init__(self, sheet: Sheet, block: Block, units: dict[str, str] | None, log: ReadingLog) -> None:
        self._sheet = sheet
        self._block = block
        self._units = units
        self._log = log
        self._formats_seen: set[tuple[int, str]] = set()

    def assign(self, placed: PlacedColumn, in_header: str | None) -> None:
        """Set the unit of a column that has data."""
        if placed.column.is_text:
            return
        stated = list(self._stated_beside_header(placed))
        if in_header is not None:
            stated.insert(0, (self._block.header, in_header))
        if not stated:
            return
        row, unit = stated[0]
        placed.stated_unit = unit
        for other_row, other in stated[1:]:
            if not self.are_same(placed, unit, other):
                where = self._sheet.place(row, placed.number)
                message = f"this gives {placed.column.name} in {quoted(other)}, but {where} in {quoted(unit)}."
                self._log.error(self._sheet.place(other_row, placed.number), f"{message} Keep one.")
        place = self._sheet.place(row, placed.number)
        try:
            self._convert_from(placed, unit, place)
        except ValueError as error:
            self._log.error(place, str(error))

    def are_same(self, placed: PlacedColumn, unit: str, other: str) -> bool:
        """Whether two texts are one unit of a column."""
        factor = factor_to(other, placed.column.quantity or "", unit) if lone_unit(unit) else None
        return unit == other or (factor is not None and abs(factor - 1) < SAME_UNIT_TOLERANCE)

    def _stated_beside_header(self, placed: PlacedColumn) -> Iterator[tuple[int, str]]:
        """The row and the text of each unit that is above or below a column's header."""
        block = self._block
        header = self._sheet.rows[block.header].get(placed.number)
        for row in [*block.above, *filter(None, [block.units_below])]:
            cells = self._sheet.rows[row]
            # In a row of units, any other word is meant as one too.
            is_row_of_units = row == block.units_below or (
                row + 1 == block.header and any(map(lone_unit, cells.values()))
            )
            for column, cell in cells.items():
                covered = self._sheet.covers(row, column)
                if placed.number not in covered or cell == header or not isinstance(cell, str):
                    continue
                unit = lone_unit(cell) or bracketed_unit(cell)
                bare = cell.strip(" []()")
                if unit and (len(covered) == 1 or self._suits(placed, unit)):
                    yield row, unit
                elif not unit and is_row_of_units and len(covered) == 1 and not is_dash(bare):
                    yield row, bare

    def _suits(self, placed: PlacedColumn, unit: str) -> bool:
        """Whether a unit over several columns is meant for this one."""
        quantity = placed.column.quantity
        if quantity is None or self._units is None:
            return False
        return factor_to(unit, quantity, unit_label(quantity, self._units)) is not None

    def _convert_from(self, placed: PlacedColumn, unit: str, place: str) -> None:
        """Raises ValueError if the unit does not suit the column."""
        column = placed.column
        if unit.casefold() in TEMPERATURE_UNITS.get(column.name, ()) or self._units is None:
            return
        if column.name in _RATES:
            match = _PER_MASS.fullmatch(unit)
            model_unit = f"rates per {self._units['mass']}"
            factor = placed.scale = 1 / conversion(match["mass"], "mass", self._units["mass"]) if match else 1
        elif column.quantity is None:
            placed.unit = unit  # it cannot be judged here, so validation will judge it with each number
            return
        else:
            model_unit = unit_label(column.quantity, self._units)
            factor = 1 if unit == model_unit else conversion(unit, column.quantity, model_unit)
            placed.unit = unit if abs(factor - 1) >= SAME_UNIT_TOLERANCE else None
        if abs(factor - 1) >= SAME_UNIT_TOLERANCE:
            message = f"{column.name} was read in {unit}, as its header says, although the model is in {model_unit}."
            self._log.warning(place, message)

    def as_labelled(self, row: int, placed: PlacedColumn, cell: LabelledNumber) -> CellValue:
        """A number as its format shows it: with that unit, or unreadable if the column says otherwise."""
        column = placed.column
        is_temperature = column.name in TEMPERATURE_UNITS
        has_unit = column.quantity is not None or column.name in LIMIT_BOUNDS or is_temperature
        # Text before a number, such as "x =" or "L/", is no unit.
        is_unit = has_unit and bool(cell.label) and not cell.label.endswith(("=", ":"))
        if is_temperature and cell.label.casefold() in TEMPERATURE_UNITS[column.name]:
            is_unit = False
        if column.is_text or (not is_unit and cell.shown == cell):
            return float(cell)
        if not is_unit:
            return UnreadableCell(f"this cell holds {cell:g}, but its format shows {cell.shown:g}. Change the format.")
        if cell.label.endswith("/"):
            return f"{cell.label}{cell.shown!r}"
        if placed.stated_unit is not None and not self.are_same(placed, placed.stated_unit, cell.label):
            cause = f"this cell's format shows {quoted(cell.label)}, but its header {quoted(placed.stated_unit)}"
            return UnreadableCell(f"{cause}. Change one of them.")
        if placed.stated_unit is None and (placed.number, cell.label) not in self._formats_seen:
            self._formats_seen.add((placed.number, cell.label))
            self._warn_of_format(row, placed, cell.label)
        return f"{cell.shown!r} {cell.label}"

    def _warn_of_format(self, row: int, placed: PlacedColumn, unit: str) -> None:
        quantity = placed.column.quantity
        if quantity is None or self._units is None or not self._suits(placed, unit):
            return
        model_unit = unit_label(quantity, self._units)
        if not self.are_same(placed, model_unit, unit):
            message = f"{placed.column.name} was read in {unit} where the cell's format says so"
            self._log.warning(
                self._sheet.place(row, placed.number), f"{message}, although the model is in {model_unit}."
            )

    def check_beside(self, row: int, number: int, unit: str, filled: list[PlacedColumn]) -> None:
        """A unit in a column of the user's own must be that which the numbers of its row are read in."""
        for placed in filled:
            if placed.stated_unit and self._suits(placed, unit) and not self.are_same(placed, placed.stated_unit, unit):
                cause = f"this says {quoted(unit)}, but the header of {placed.column.name} says {placed.stated_unit}"
                self._log.error(self._sheet.place(row, number), f"{cause}. Put the unit in the number's own cell.")
                return
        self.check_text(row, number, unit, filled)

    def check_titles(self, columns: list[PlacedColumn]) -> None:
        """No text above the headers may give another unit than a column is read in, nor pass for a load."""
        for row in self._block.above:
            for number, cell in self._sheet.rows[row].items():
                if not isinstance(cell, str):
                    continue
                is_over_column = any(placed.number == number and not placed.column.is_text for placed in columns)
                covered = self._sheet.covers(row, number)
                is_for_those_covered = is_over_column and (len(covered) > 1 or lone_unit(cell))
                meant = [placed for placed in columns if placed.number in covered or not is_for_those_covered]
                self.check_text(row, number, cell, meant)
                if has_load(cell):
                    self._log.warning(self._sheet.place(row, number), "this title was skipped, though it has a load.")

    def check_text(self, row: int, number: int, text: str, columns: list[PlacedColumn]) -> None:
        """A text that is skipped must not give another unit than one of these columns is read in."""
        declared = [unit] if (unit := lone_unit(text)) else declared_units(text)
        if not declared or self._units is None:
            return
        for placed in columns:
            if placed.stated_unit is not None or not placed.has_plain_numbers:
                continue
            if placed.column.name in LIMIT_BOUNDS and any(other.column.name == "unit" for other in columns):
                continue
            if contradiction := contradicted_unit(declared, placed.column, self._units):
                unit, model_unit = contradiction
                name = placed.column.name
                cause = (
                    f"this says {quoted(unit)}, but the column {name} has no unit, and so would be read in {model_unit}"
                )
                self._log.error(self._sheet.place(row, number), f"{cause}. Put its unit in its header: {name} [unit].")
                return
