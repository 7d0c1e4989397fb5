"""Numbers written as text, with or without a unit of their own."""

import re
from functools import cache
from typing import Any

from structopt._errors import quoted

# Each kind of quantity, in terms of the model's units.
DIMENSIONS = {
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

_QUANTITY = re.compile(r"([+-]?(?:\d(?:[\d.,]|['’\s](?=\d))*|[.,]\d+)(?:[eE][+-]?\d{1,4})?)\s*(.*)", re.DOTALL)
_FACTOR = re.compile(r"\s*([/*·⋅.\-]?)\s*([A-Za-z°]+)(?:\^|\*\*)?([1-4]?)")
_MINUS_SIGNS = str.maketrans("−–", "--", "\u200b\ufeff")
_SUPERSCRIPTS = str.maketrans("²³⁴", "234")

# Engineers' units and spellings, in pint's words. Only these are taken: pint alone would read "kn" as knots.
_SPELLINGS = {
    **{name: name for name in ["m", "cm", "mm", "ft", "N", "kN", "MN", "lbf", "kip", "kgf", "kg", "g", "lb"]},
    **{name: name for name in ["Pa", "kPa", "MPa", "GPa", "psi", "ksi", "rad", "deg", "Hz"]},
    **{"in": "inch", "inch": "inch", "inches": "inch", "feet": "ft", "t": "tonne", "tonne": "tonne", "°": "deg"},
    **{"kips": "kip", "lbs": "lb", "lbm": "lb", "Nm": "N*m", "Nmm": "N*mm", "kNm": "kN*m", "MNm": "MN*m"},
    **{"psf": "lbf/ft**2", "ksf": "kip/ft**2", "plf": "lbf/ft", "klf": "kip/ft", "pcf": "lb/ft**3"},
}
_FOLDED = {name.casefold(): meaning for name, meaning in _SPELLINGS.items()}
# These differ from a unit above by a factor of a thousand million, and by letter case alone.
_MISLEADING = ("mN", "mPa", "Mm", "mNm", "nm")


def unit_label(dimension: str, units: dict[str, str]) -> str:
    return DIMENSIONS[dimension].format(**units)


def parse_quantity(text: str, dimension: str | None, units: dict[str, str] | None) -> float:
    """The number that text such as "12.5" or "210 GPa" stands for, in the model's units."""
    match = _QUANTITY.fullmatch(text.strip().translate(_MINUS_SIGNS)) if len(text) <= 100 else None
    if match is None:
        raise ValueError(f"expected a number, not {quoted(text)}.")
    number, unit = _plain_number(match[1]), match[2]
    if not unit:
        return number
    if dimension is None:
        raise ValueError(f"expected a plain number with no unit, not {quoted(text)}.")
    if units is None or unit == unit_label(dimension, units):
        return number  # with no units, the model is refused already
    return float(f"{number * conversion(unit, dimension, unit_label(dimension, units)):.15g}")


def _plain_number(text: str) -> float:
    """With a decimal point or comma, and with marks between thousands, wherever that has only one meaning."""
    try:
        return float(text)
    except ValueError:
        pass
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        readings = f"{text.replace(',', '.')} or {text.replace(',', '')}"
        raise ValueError(f"{quoted(text)} could mean {readings}. Write the one that you mean.")
    if re.fullmatch(r"[+-]?\d*,\d+([eE].*)?", text):
        return float(text.replace(",", "."))
    match = re.fullmatch(r"([+-]?[1-9]\d{0,2}([,.'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", text)
    if match is None:
        raise ValueError(f"{quoted(text)} is not a number.")
    return float(f"{match[1].replace(match[2], '')}.{match[3] or 0}")


def is_unit(text: str) -> bool:
    plain = text.translate(_SUPERSCRIPTS)
    return not _FACTOR.sub("", plain) and all(match[2].casefold() in _FOLDED for match in _FACTOR.finditer(plain))


@cache
def conversion(unit: str, dimension: str, target: str) -> float:
    """One `unit` in the `target` unit."""
    given, wanted = _unit(unit), _unit(target)
    # Pint counts angles as plain numbers; only a rotational spring may leave its radian unsaid.
    is_angle = [bool(re.search("rad|deg|°", name, re.IGNORECASE)) for name in (unit, target)]
    if not given.is_compatible_with(wanted) or (is_angle[0] != is_angle[1] and dimension != "moment per radian"):
        hint = ' Write "lbf" for pounds of force.' if re.search(r"\blbs?\b", unit) and "lb" not in target else ""
        raise ValueError(f"{quoted(unit)} is not a unit of {dimension}, such as {target}.{hint}")
    return float(given.to(wanted).magnitude)


def _unit(text: str) -> Any:
    plain = text.translate(_SUPERSCRIPTS).strip()
    quantity, position = _registry().Quantity(1.0), 0
    while position < len(plain):
        match = _FACTOR.match(plain, position)
        if match is None or match[2] in _MISLEADING or match[2].casefold() not in _FOLDED:
            raise ValueError(f"{quoted(text)} is not a unit that structopt knows.")
        power = int(match[3] or 1) * (-1 if match[1] == "/" else 1)
        quantity = quantity * _registry()(_FOLDED[match[2].casefold()]) ** power
        position = match.end()
    return quantity


@cache
def _registry() -> Any:
    import pint  # slow to load, and most models never need it

    return pint.UnitRegistry()
