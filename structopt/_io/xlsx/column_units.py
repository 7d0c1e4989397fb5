"""Decides the unit of each column of numbers, from everything on the sheet that states one."""

import re
from collections.abc import Iterator

from structopt._errors import quoted
from structopt._io.xlsx.blocks import Block
from structopt._io.xlsx.layout import LIMIT_BOUNDS, PlacedColumn, SheetColumn
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import CellValue, LabelledNumber, Sheet, UnreadableCell, is_dash
from structopt._io.xlsx.unit_conflicts import conflicts, units_of
from structopt._io.xlsx.unit_texts import (
    RATE,
    SAME_UNIT_TOLERANCE,
    bracketed_unit,
    declared_units,
    factor_to,
    has_load,
    is_same_unit,
    lone_unit,
    looks_like_unit,
    may_be_initials,
)
from structopt._schema.quantities import unit_label
from structopt._schema.unit_names import conversion

# Temperatures are never converted. Their headers may name these units, in all of which a change is the same number.
TEMPERATURE_UNITS = {"temperature": ("k", "c", "°c"), "alpha": ("1/k", "/k", "1/°c", "/°c")}
# These are amounts of anything per unit of mass, such as €/kg.
_RATES = ("cost", "carbon")
# These have no unit, so one in their format shows that a length was meant.
_FRACTIONS_OF_LENGTH = ("at", "from", "to")
# A word that is too long for a unit, such as "Horizontal".
_HEADING = re.compile(r"[^\W\d_]{5,}( .*)?")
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
            if not is_same_unit(unit, other):
                where = self._sheet.place(row, placed.number)
                message = f"this gives {placed.column.name} in {quoted(other)}, but {where} in {quoted(unit)}."
                self._log.error(self._sheet.place(other_row, placed.number), f"{message} Keep one.")
        place = self._sheet.place(row, placed.number)
        try:
            self._convert_from(placed, unit, place)
        except ValueError as error:
            self._log.error(place, str(error))

    def _stated_beside_header(self, placed: PlacedColumn) -> Iterator[tuple[int, str]]:
        """The row and the text of each unit that is above or below a column's header."""
        block = self._block
        header = self._sheet.rows[block.header].get(placed.number)
        for row in [*block.above, *filter(None, [block.units_below])]:
            texts = self._texts_in(row)
            is_row_of_units = row + 1 == block.header and any(map(lone_unit, texts.values()))
            for column, text in texts.items():
                covered = self._sheet.covers(row, column)
                if placed.number not in covered or text == header:
                    continue
                unit = lone_unit(text) or bracketed_unit(text)
                bare = text.strip(" []()")
                # In a row of units, any other short word is meant as one too.
                is_other_unit = row == block.units_below or (is_row_of_units and not _HEADING.fullmatch(bare))
                if unit and (len(covered) == 1 or self._suits(placed, unit)):
                    yield row, unit
                elif not unit and is_other_unit and len(covered) == 1 and not is_dash(bare):
                    yield row, bare

    def _texts_in(self, row: int) -> dict[int, str]:
        """By column. Initials in a title block, as in "Checked | MM", are left out."""
        texts = {column: cell for column, cell in self._sheet.rows[row].items() if isinstance(cell, str)}
        if row == self._block.units_below:
            return texts
        headers = self._sheet.rows[self._block.header]

        def is_label(column: int) -> bool:
            text = texts.get(column, "-")
            return not (is_dash(text) or lone_unit(text) or text == headers.get(column) or "unit" in text.casefold())

        return {column: text for column, text in texts.items() if not (may_be_initials(text) and is_label(column - 1))}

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
        if cell.label == "%":
            return f"{cell.shown:.15g}%" if placed.unit == "%" else float(cell)
        unit = _unit_in_label(column, cell.label)
        if column.is_text or (unit is None and cell.shown == cell):
            return float(cell)
        if unit is None:
            return UnreadableCell(f"this cell holds {cell:g}, but its format shows {cell.shown:g}. Change the format.")
        if placed.stated_unit is not None and not is_same_unit(placed.stated_unit, unit):
            cause = f"this cell's format shows {quoted(unit)}, but its header {quoted(placed.stated_unit)}"
            return UnreadableCell(f"{cause}. Change one of them.")
        if column.name in _RATES:
            is_read_so = placed.stated_unit or not self._units or unit.endswith(f"/{self._units['mass']}")
            return float(cell) if is_read_so else UnreadableCell(f"put the format's {quoted(unit)} in the header.")
        if placed.stated_unit is None and (placed.number, unit) not in self._formats_seen:
            self._formats_seen.add((placed.number, unit))
            self._warn_of_format(row, placed, unit)
        return f"{cell.shown!r} {unit}"

    def _warn_of_format(self, row: int, placed: PlacedColumn, unit: str) -> None:
        quantity = placed.column.quantity
        if quantity is None or self._units is None or not self._suits(placed, unit):
            return
        model_unit = unit_label(quantity, self._units)
        if not is_same_unit(unit, model_unit):
            message = f"{placed.column.name} was read in {unit} where the cell's format says so"
            place = self._sheet.place(row, placed.number)
            self._log.warning(place, f"{message}, although the model is in {model_unit}.")

    def check_unit_cell(self, row: int, number: int, unit: str, filled: list[PlacedColumn]) -> None:
        """A cell in the user's own column of units must have the unit of one of the plain numbers in its row."""
        read_in = [one for placed in filled for one in units_of(placed, self._units)] if self._units else []
        if read_in and not any(is_same_unit(unit, one) for one in read_in):
            cause = f"this says {quoted(unit)}, but this column is not read, and its row is in {read_in[0]}"
            self._log.error(self._sheet.place(row, number), f"{cause}. Put the unit in the number's own cell.")
        else:
            self.check_text(row, number, unit, filled)

    def check_titles(self, columns: list[PlacedColumn]) -> None:
        """No text above the headers may give another unit than a column is read in, nor pass for a load."""
        for row in self._block.above:
            for number, text in self._texts_in(row).items():
                is_over_column = any(placed.number == number and not placed.column.is_text for placed in columns)
                covered = self._sheet.covers(row, number)
                if is_over_column and len(covered) == 1 and lone_unit(text):
                    continue  # it is that column's unit
                is_for_those_covered = is_over_column and len(covered) > 1
                meant = [placed for placed in columns if placed.number in covered or not is_for_those_covered]
                self.check_text(row, number, text, meant)
                if has_load(text):
                    self._log.warning(self._sheet.place(row, number), "this title was skipped, though it has a load.")

    def check_text(self, row: int, number: int, text: str, columns: list[PlacedColumn], is_note: bool = False) -> None:
        """A text that is skipped must not give another unit than one of these columns is read in.

        A note beside one row may well say where its number came from, so only a unit that it announces counts.
        """
        declared = [unit] if (unit := lone_unit(text)) else declared_units(text, only_announced=is_note)
        if not declared or self._units is None:
            return
        with_numbers = [placed for placed in columns if placed.has_plain_numbers]
        for unit, placed, read_in in conflicts(text, declared, with_numbers, self._units):
            cause = f"this says {quoted(unit)}, but the column {placed.column.name} is read in {read_in}"
            self._log.error(
                self._sheet.place(row, number), f"{cause}. Put the right unit in its header, and none here."
            )
            return


def _unit_in_label(column: SheetColumn, label: str) -> str | None:
    """The unit in what a format shows beside a number, unless that cannot change the meaning of this column."""
    if not label or label.casefold() in TEMPERATURE_UNITS.get(column.name, ()):
        return None
    if column.name in _RATES:
        return label if RATE.fullmatch(label) else None
    first_word, *more = label.split()
    if column.quantity is None and column.name not in (*LIMIT_BOUNDS, *TEMPERATURE_UNITS, *_FRACTIONS_OF_LENGTH):
        return None
    if looks_like_unit(label):
        return label
    # As in "m above datum". Any other single word may be a unit that we do not know.
    return first_word if looks_like_unit(first_word) or (not more and first_word.isalpha()) else None
