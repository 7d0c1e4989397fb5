"""Finds the units in the texts around a table: in its headers, beside them, and in titles, captions and notes."""

import re
from collections.abc import Iterator

from structopt._io.xlsx.layout import LIMIT_BOUNDS, SheetColumn
from structopt._schema.quantities import UNIT_TEMPLATES, unit_label
from structopt._schema.unit_names import conversion, is_unit

_BRACKETED = re.compile(r"[\[({]([^\])}]*)[\])}]")
# Units that we do not take, since they have several meanings or hide a factor. They must not pass for mere words.
_OTHER_UNIT = re.compile(
    r"(tons?|pounds?|mp|kp|yd|yards?|km|dm|°?f|thousands?)([/·.*-]\w+)?|.*([x×·*] ?10+|10 ?[\^³⁴⁶]|1e\d).*",
    re.IGNORECASE,
)
# Words that are units, but more often something else.
_EVERYDAY_WORDS = frozenset(["in", "m", "n", "t", "g", "k", "f", "pa", "mp", "foot", "ft.", "'", '"'])
_WORD = re.compile(r"[^\s,;:=()\[\]{}]+")
_WORDS_BEFORE_A_UNIT = ("in", "unit", "units")
_BASE_QUANTITY = {"length": "length", "section": "length", "force": "force", "mass": "mass", "stress": "stress"}
# A conversion factor this near to 1 means another spelling of the same unit.
SAME_UNIT_TOLERANCE = 1e-14
# Matching is slow on long text.
_MAX_CHARACTERS = 1000


def looks_like_unit(text: str) -> bool:
    """Whether it is a unit, though perhaps not one that we can convert."""
    return len(text) < _MAX_CHARACTERS and (is_unit(text) or bool(_OTHER_UNIT.fullmatch(text)))


def lone_unit(cell: object) -> str | None:
    """The unit, if a cell is nothing else: "kN", "[kN]" or "in kN"."""
    if not isinstance(cell, str):
        return None
    text = re.sub(r"^in\s+(?=\w)", "", cell.strip(" \xa0\n[](){}"))
    return text if looks_like_unit(text) else None


def bracketed_unit(text: str) -> str | None:
    """The unit of a heading such as "Forces [kip]"."""
    return next(filter(None, map(lone_unit, _BRACKETED.findall(text[:_MAX_CHARACTERS]))), None)


def declared_units(text: str) -> list[str]:
    """The units that a text names with no number before them, as "All loads in kips" does and "6 m bays" does not."""
    text = text[:_MAX_CHARACTERS]
    # A bar stands for each bracket, so that a number before it is not taken as the unit's.
    words = [word.rstrip(".*†") for word in _WORD.findall(re.sub(r"[\[({]", " | ", text))]
    units = []
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        if not looks_like_unit(word) or before[-1:].isdigit():
            continue
        is_announced = before.casefold() in _WORDS_BEFORE_A_UNIT and word.casefold() != "in"
        is_listed = word in ("m", "N", "in", "t") and (f"({word})" in text or f"[{word}]" in text)
        is_last_of_list = word in ("m", "in") and not after and is_unit(before)
        if word.casefold() not in _EVERYDAY_WORDS or is_announced or is_listed or is_last_of_list:
            units.append(word)
    return units


def has_load(text: str) -> bool:
    """Whether a text has a number with a unit of load, such as "plus 50 kN at B"."""
    units = re.findall(r"\d ?([A-Za-z][\w/·²-]*)", text[:_MAX_CHARACTERS])
    return any(map(is_unit_of_load, units))


def is_unit_of_load(unit: str) -> bool:
    loads = {"force": "kN", "moment": "kN·m", "force per length": "kN/m"}
    return any(factor_to(unit, quantity, usual) for quantity, usual in loads.items())


def factor_to(unit: str, quantity: str, target: str) -> float | None:
    """The size of a unit in the target, or None if it is not a unit of that quantity."""
    if not is_unit(unit):
        return None
    try:
        return conversion(unit, quantity, target)
    except ValueError:
        return None


def contradicted_unit(declared: list[str], column: SheetColumn, units: dict[str, str]) -> tuple[str, str] | None:
    """A declared unit that would suit a column, and the model's unit in its place, unless that is declared too."""
    for quantity, model_unit in _units_in(column, units):
        factors = {unit: factor_to(unit, quantity, model_unit) for unit in declared}
        suited = {unit: factor for unit, factor in factors.items() if factor is not None}
        if any(abs(factor - 1) < SAME_UNIT_TOLERANCE for factor in suited.values()):
            if quantity == column.quantity:
                return None
        elif suited:
            return next(iter(suited)), model_unit
        elif quantity == "force":
            # Tons and pounds are meant as forces, whatever else they may be.
            weights = [unit for unit in declared if re.fullmatch(r"tons?|tonnes?|pounds?|lbs?|t", unit, re.IGNORECASE)]
            is_pound_force = model_unit == "lbf" and all(unit[0] in "lLpP" for unit in weights)
            if weights and not is_pound_force:
                return weights[0], model_unit
    return None


def _units_in(column: SheetColumn, units: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A column's quantity and unit, and then those that the unit is made of."""
    if column.name in LIMIT_BOUNDS:
        yield from ((quantity, units[quantity]) for quantity in ("length", "stress"))
    elif column.quantity is not None:
        yield column.quantity, unit_label(column.quantity, units)
        for base in re.findall(r"\{(\w+)\}", UNIT_TEMPLATES[column.quantity]):
            yield _BASE_QUANTITY[base], units[base]
