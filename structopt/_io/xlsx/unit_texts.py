"""Finds the units in the texts around a table: in its headers, beside them, and in titles, captions and notes."""

import re

from structopt._schema.unit_names import conversion, is_unit

_BRACKETED = re.compile(r"[\[({]([^\])}]*)[\])}]")
# Such as "x 1000". After a number it is a size, as in "6 x 1000".
MULTIPLIER = re.compile(
    r"(?<![\d ]) ?(?<![^\W\d])[x×·*] ?(1000+\b|10 ?[\^³⁴⁶⁻]|1e-?\d)|\b10 ?[\^³⁴⁶]|\bthousands\b", re.IGNORECASE
)
# Units that we do not take, since they have several meanings or are rare. They must not pass for mere words.
_OTHER_UNIT = re.compile(r"(tons?|pounds?|mp|kp|yd|yards?|km|dm|°?f)([/·.*-]\w+)?", re.IGNORECASE)
# A cost or a carbon rate.
RATE = re.compile(r"([€$£¥]|[A-Z]{3}|\w* ?CO[2₂]\S*) ?(/|per) ?(?P<mass>kg|t|tonne|tons?|lb)")
# These are units wherever they stand. Others may be words or initials, and need to be announced.
_SURE_UNIT = re.compile(r"(kN|KN|kips?|KIPS?|Kips|lbf|mm|cm|ksi|psi|[kMG]Pa|°F)([/·.*-]\w+|m)?[²³⁴234]?")
_ANNOUNCES_UNIT = re.compile(r"in|\||units?|forces?|loads?|lengths?|coordinates|dimensions|stress(es)?", re.IGNORECASE)
_INITIALS = re.compile(r"[A-Z]{1,3}|[A-Z][a-z]{1,2}")
_WORD = re.compile(r"[^\s,;:=()\[\]{}]+")
# A conversion factor this near to 1 means another spelling of the same unit.
SAME_UNIT_TOLERANCE = 1e-14
# Matching is slow on long text.
_MAX_CHARACTERS = 1000


def looks_like_unit(text: str) -> bool:
    """Whether it is a unit, though perhaps not one that we can convert."""
    if len(text) > _MAX_CHARACTERS:
        return False
    return is_unit(text) or bool(_OTHER_UNIT.fullmatch(text) or RATE.fullmatch(text) or MULTIPLIER.search(text))


def may_be_initials(text: str) -> bool:
    """Such as MM or Dan, which spell units too."""
    return bool(_INITIALS.fullmatch(text.strip())) and not _SURE_UNIT.fullmatch(text.strip())


def lone_unit(cell: object) -> str | None:
    """The unit, if a cell is nothing else: "kN", "[kN]" or "in kN"."""
    if not isinstance(cell, str):
        return None
    text = re.sub(r"^in\s+(?=\w)", "", cell.strip(" \xa0\n[](){}"))
    return text if looks_like_unit(text) else None


def bracketed_unit(text: str) -> str | None:
    """The unit of a heading such as "Forces [kip]"."""
    return next(filter(None, map(lone_unit, _BRACKETED.findall(text[:_MAX_CHARACTERS]))), None)


def declared_units(text: str, only_announced: bool = False) -> list[str]:
    """The units that a text names with no number before them, as "All loads in kips" does and "6 m bays" does not."""
    text = text[:_MAX_CHARACTERS]
    units = [match[0].strip() for match in MULTIPLIER.finditer(text)]
    # A bar stands for what opens a unit, so that a number before that is not taken as the unit's.
    marked = re.sub(r"[\[({]|(?<=[^\W\d]{5})/", " | ", text)
    words = [word.rstrip(".*†") for word in _WORD.findall(marked)]
    is_in_list = False
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        is_candidate = looks_like_unit(word) and not before[-1:].isdigit()
        is_announced = bool(_ANNOUNCES_UNIT.fullmatch(before)) or is_in_list
        if word == "in":
            is_candidate &= not after and before != "in"
        elif may_be_initials(word) and before == "|":
            is_announced = word == "MN"  # "(F)" is more likely a revision
        elif word.istitle() and before == "in" and not _SURE_UNIT.fullmatch(word):
            is_announced = word == "N" or not after  # "in Ft Worth"
        is_declared = is_candidate and (is_announced or (not only_announced and bool(_SURE_UNIT.fullmatch(word))))
        if is_declared:
            units.append(word)
        is_in_list = is_declared or (is_in_list and word == "and")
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
    if not (is_unit(unit) and is_unit(target)):
        return None
    try:
        return conversion(unit, quantity, target)
    except ValueError:
        return None


def is_same_unit(unit: str, other: str) -> bool:
    factor = factor_to(unit, "", other)
    return unit == other or (factor is not None and abs(factor - 1) < SAME_UNIT_TOLERANCE)
