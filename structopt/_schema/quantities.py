"""Numbers written as text, with or without a unit of their own: "1 250,5" or "210 GPa"."""

import re
from functools import cache
from typing import Any

from structopt._errors import quoted

# The unit of each quantity, in terms of the model's units.
UNIT_TEMPLATES = {
    "length": "{length}",
    "force": "{force}",
    "mass": "{mass}",
    "stress": "{stress}",
    "moment": "{force}·{length}",
    "force per length": "{force}/{length}",
    "moment per radian": "{force}·{length}/rad",
    "density": "{mass}/{length}³",
    "size": "{section}",
    "area": "{section}²",
    "section modulus": "{section}³",
    "inertia": "{section}⁴",
    "angle": "deg",
    "frequency": "Hz",
}

# Longer text is no number, and is not worth matching.
MAX_TEXT_LENGTH = 100

_NUMBER_AND_UNIT = re.compile(
    r"""
    (?P<number>
        [+-]?
        (?: \d (?: [\d.,] | ['’\s](?=\d) )*    # digits, with any decimal marks and marks between thousands
          | [.,] \d+ )                         # or a fraction with no leading zero
        (?: [eE] [+-]? \d{1,4} )?
    )
    \s* (?P<unit> .* )
    """,
    re.VERBOSE | re.DOTALL,
)
# In "1,250" the comma could be a decimal mark or a mark between thousands.
_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE].*)?")
_GROUPED_THOUSANDS = re.compile(
    r"""
    (?P<whole> [+-]? [1-9]\d{0,2} (?P<separator> [,.'’\s] ) \d{3} (?: (?P=separator) \d{3} )* )
    (?: (?!(?P=separator)) [.,] (?P<decimals> \d+ ) )?    # the decimal mark must differ from the separator
    """,
    re.VERBOSE,
)
# One factor of a unit, such as the "kN" or the "/m^2" of "kN/m^2".
_UNIT_FACTOR = re.compile(r"\s*(?P<operator>[/*·⋅.\-]?)\s*(?P<name>[A-Za-z°]+)(?:\^|\*\*)?(?P<power>[1-4]?)")

# Pasted text may have typographic minus signs, and spaces of no width.
_PLAIN_MINUS_SIGNS = str.maketrans("−–", "--", "\u200b\ufeff")
_PLAIN_POWERS = str.maketrans("²³⁴", "234")

# The units that are accepted, each with its name in the library pint. Pint alone would read "kn" as knots.
_PINT_NAMES = {
    **{name: name for name in ["m", "cm", "mm", "ft", "N", "kN", "MN", "lbf", "kip", "kgf", "kg", "g", "lb"]},
    **{name: name for name in ["Pa", "kPa", "MPa", "GPa", "psi", "ksi", "rad", "deg", "Hz"]},
    **{"in": "inch", "inch": "inch", "inches": "inch", "feet": "ft", "t": "tonne", "tonne": "tonne", "°": "deg"},
    **{"kips": "kip", "lbs": "lb", "lbm": "lb", "Nm": "N*m", "Nmm": "N*mm", "kNm": "kN*m", "MNm": "MN*m"},
    **{"psf": "lbf/ft**2", "ksf": "kip/ft**2", "plf": "lbf/ft", "klf": "kip/ft", "pcf": "lb/ft**3"},
}
_PINT_NAMES_IN_ANY_CASE = {name.casefold(): pint_name for name, pint_name in _PINT_NAMES.items()}
# Real units that differ from an accepted one by letter case alone. Taking mN for MN would be out by a factor of 1e9.
_MISLEADING_NAMES = ("mN", "mPa", "Mm", "mNm", "nm")


def unit_label(quantity: str, units: dict[str, str]) -> str:
    """The unit of a quantity in a model, such as "kN·m". `units` is `UnitScales.names`."""
    return UNIT_TEMPLATES[quantity].format(**units)


def parse_quantity(text: str, quantity: str | None, units: dict[str, str] | None) -> float:
    """The number that text such as "12.5" or "210 GPa" stands for, in the model's units.

    `quantity` is None for a plain number. `units` is None if the model's units are invalid.
    """
    match = None
    if len(text) <= MAX_TEXT_LENGTH:
        match = _NUMBER_AND_UNIT.fullmatch(text.strip().translate(_PLAIN_MINUS_SIGNS))
    if match is None:
        raise ValueError(f"expected a number, not {quoted(text)}.")
    number = _parse_number(match["number"])
    unit = match["unit"]
    if not unit:
        return number
    if quantity is None:
        raise ValueError(f"expected a plain number with no unit, not {quoted(text)}.")
    if units is None:
        return number  # the model is refused for its units, so the value will not be used
    model_unit = unit_label(quantity, units)
    if unit == model_unit:
        return number
    converted = number * conversion(unit, quantity, model_unit)
    # Fifteen digits drop the rounding error of the conversion, so that "12 in" is exactly 1 ft.
    return float(f"{converted:.15g}")


def _parse_number(text: str) -> float:
    """Takes a decimal point or comma, and marks between thousands, unless it is ambiguous. A lone point is decimal."""
    try:
        return float(text)
    except ValueError:
        pass
    if _AMBIGUOUS_COMMA.fullmatch(text):
        readings = f"{text.replace(',', '.')} or {text.replace(',', '')}"
        raise ValueError(f"{quoted(text)} could mean {readings}. Write the one that you mean.")
    if _DECIMAL_COMMA.fullmatch(text):
        return float(text.replace(",", "."))
    match = _GROUPED_THOUSANDS.fullmatch(text)
    if match is None:
        raise ValueError(f"{quoted(text)} is not a number.")
    whole = match["whole"].replace(match["separator"], "")
    decimals = match["decimals"] or "0"
    return float(f"{whole}.{decimals}")


def is_unit(text: str) -> bool:
    """Whether the text is made of nothing but the names of accepted units, with their powers."""
    plain = text.translate(_PLAIN_POWERS)
    leftover = _UNIT_FACTOR.sub("", plain)
    if leftover:
        return False
    return all(factor["name"].casefold() in _PINT_NAMES_IN_ANY_CASE for factor in _UNIT_FACTOR.finditer(plain))


@cache
def conversion(unit: str, quantity: str, target: str) -> float:
    """The size of one `unit` in the `target` unit. Raises ValueError if it is not a unit of that quantity."""
    given = _parse_unit(unit)
    wanted = _parse_unit(target)
    # Pint counts an angle as a plain number, so angles are compared here. A rotational spring may omit its radian.
    angles_agree = _has_angle(unit) == _has_angle(target) or quantity == "moment per radian"
    if given.is_compatible_with(wanted) and angles_agree:
        return float(given.to(wanted).magnitude)

    message = f"{quoted(unit)} is not a unit of {quantity}, such as {target}."
    has_pound_of_mass = re.search(r"\blbs?\b", unit)
    if has_pound_of_mass and "lb" not in target:
        message += ' Write "lbf" for pounds of force.'
    raise ValueError(message)


def _has_angle(unit: str) -> bool:
    return bool(re.search("rad|deg|°", unit, re.IGNORECASE))


def _parse_unit(text: str) -> Any:
    """The pint quantity 1 × a unit such as "kN/m²"."""
    plain = text.translate(_PLAIN_POWERS).strip()
    registry = _pint_registry()
    product = registry.Quantity(1.0)
    position = 0
    while position < len(plain):
        factor = _UNIT_FACTOR.match(plain, position)
        if factor is None or not _is_accepted(factor["name"]):
            raise ValueError(f"{quoted(text)} is not a unit that structopt knows.")
        power = int(factor["power"] or 1)
        if factor["operator"] == "/":
            power = -power
        pint_name = _PINT_NAMES_IN_ANY_CASE[factor["name"].casefold()]
        product = product * registry(pint_name) ** power
        position = factor.end()
    return product


def _is_accepted(name: str) -> bool:
    return name not in _MISLEADING_NAMES and name.casefold() in _PINT_NAMES_IN_ANY_CASE


@cache
def _pint_registry() -> Any:
    import pint  # slow to load, and most models never need it

    return pint.UnitRegistry()
