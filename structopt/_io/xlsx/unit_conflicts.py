"""Whether a unit that some text names is at odds with the one that a column is read in."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from structopt._io.xlsx.layout import LIMIT_BOUNDS, PlacedColumn
from structopt._io.xlsx.unit_texts import MULTIPLIER, RATE, factor_to, is_same_unit
from structopt._schema.quantities import unit_label
from structopt._schema.unit_names import base_units

_LENGTHS = frozenset(["m", "cm", "mm", "ft", "inch", "dm", "km", "yd", "yard"])
# On a sheet of loads, a mass is meant as its weight.
_FORCES = frozenset(["N", "daN", "kN", "MN", "lbf", "kip", "kgf", "tf", "kg", "tonne", "ton", "lb", "mp", "kp"])
_LOAD_QUANTITIES = ("force", "moment", "force per length", "pressure", "moment per radian")
_LENGTH_QUANTITIES = ("length", "size", "area", "section modulus", "inertia", "moment", "force per length", "pressure")
_FAHRENHEIT = ("°f", "f")


class Conflict(NamedTuple):
    declared: str
    column: PlacedColumn
    read_in: str


def units_of(placed: PlacedColumn, units: dict[str, str]) -> list[str]:
    """The unit that a column's plain numbers are read in. For a limit's bounds, each that they may be read in."""
    if placed.stated_unit is not None:
        return [placed.stated_unit]
    if placed.column.name in LIMIT_BOUNDS:
        return [units["length"], units["stress"]]
    return [unit_label(placed.column.quantity, units)] if placed.column.quantity else []


def conflicts(text: str, declared: list[str], columns: list[PlacedColumn], units: dict[str, str]) -> Iterator[Conflict]:
    """`declared` are the units that the text names, and `units` are the model's."""
    pairs = [(placed, read_in) for placed in columns for read_in in units_of(placed, units)]
    for unit in declared:
        if _only_lists_the_models(text, unit, declared, units):
            continue
        suited = [(placed, read_in) for placed, read_in in pairs if factor_to(unit, "", read_in) is not None]
        yield from (Conflict(unit, placed, read_in) for placed, read_in in suited if not is_same_unit(unit, read_in))
        # "In kips" says something of a moment too. "In mm" does so only if no column is a length.
        if not suited or factor_to(unit, "", "kN"):
            yield from (Conflict(unit, *pair) for pair in pairs if _differs_in_a_part(unit, *pair))
        yield from _conflicts_of_plain_columns(unit, columns, units)


def _only_lists_the_models(text: str, unit: str, declared: list[str], units: dict[str, str]) -> bool:
    """A line such as "Units: kN, m, mm" on every sheet does not say which length is for which column."""
    lengths = [units["length"], units["section"]]
    has_length_unit = any(is_same_unit(other, units["length"]) for other in declared)
    is_general = re.search(r"\bunits?\b|section", text, re.IGNORECASE) or units["force"] in declared
    return bool(is_general) and has_length_unit and any(is_same_unit(unit, length) for length in lengths)


def _differs_in_a_part(unit: str, placed: PlacedColumn, read_in: str) -> bool:
    quantity = placed.column.quantity
    if MULTIPLIER.search(unit):
        return unit not in read_in
    if factor_to(unit, "", "MPa") is not None:
        return quantity == "force per length"  # a pressure is no load per length
    if quantity == "pressure" and read_in.endswith("Pa"):
        return False  # it has no parts to differ in
    parts, own_parts = (
        {"lbf" if part in ("lb", "pound") else part for part in base_units(one)} for one in (unit, read_in)
    )
    has_other_force = quantity in _LOAD_QUANTITIES and bool(parts & _FORCES - own_parts)
    return has_other_force or (quantity in _LENGTH_QUANTITIES and bool(parts & _LENGTHS - own_parts))


def _conflicts_of_plain_columns(unit: str, columns: list[PlacedColumn], units: dict[str, str]) -> Iterator[Conflict]:
    rate = RATE.fullmatch(unit)
    for placed in columns:
        if placed.column.name in ("temperature", "alpha") and unit.casefold() in _FAHRENHEIT:
            yield Conflict(unit, placed, "the degrees of alpha, which a grade gives per °C")
        elif placed.column.name in ("cost", "carbon") and rate and placed.stated_unit is None:
            is_for_column = ("CO" in unit) == (placed.column.name == "carbon")
            if is_for_column and not is_same_unit(rate["mass"], units["mass"]):
                yield Conflict(unit, placed, f"rates per {units['mass']}")
