"""Units written as text, such as "kN/m²", and the factors between them."""

import re
from functools import cache
from typing import Any

from structopt._errors import quoted

# One factor of a unit, such as the "kN" or the "/m^2" of "kN/m^2".
_UNIT_FACTOR = re.compile(r"\s*(?P<operator>[/*·⋅.\-]?)\s*(?P<name>[A-Za-z°]+)(?:\^|\*\*)?(?P<power>[1-4]?)")
_PLAIN_SIGNS = str.maketrans({"²": "2", "³": "3", "⁴": "4", '"': "in", "″": "in", "'": "ft", "′": "ft"})

# The other names of the units that a model may choose.
LONG_NAMES = {
    **{f"{prefix}{name}": f"{prefix[:1]}m" for prefix in ("", "centi", "milli") for name in ("metre", "meter")},
    **{"inch": "in", "inches": "in", "foot": "ft", "feet": "ft", "newton": "N", "kilonewton": "kN"},
    **{"kilogram": "kg", "tonne": "t", "kip": "kip"},
}
LONG_NAMES |= {f"{name}s": unit for name, unit in LONG_NAMES.items() if name not in ("inch", "inches", "foot", "feet")}

# The units that are accepted, each with its name in the library pint. Pint alone would read "kn" as knots.
_PINT_NAMES = {
    **{name: name for name in ["m", "cm", "mm", "ft", "N", "daN", "kN", "MN", "lbf", "kip", "kgf", "tf", "kg", "g"]},
    **{name: name for name in ["lb", "Pa", "kPa", "MPa", "GPa", "psi", "ksi", "rad", "mrad", "deg", "Hz"]},
    **{"in": "inch", "t": "tonne", "°": "deg", "degree": "deg", "degrees": "deg", "k": "kip"},
    **{"lbs": "lb", "lbm": "lb", "Nm": "N*m", "Nmm": "N*mm", "kNm": "kN*m", "kNcm": "kN*cm", "MNm": "MN*m"},
    **{"psf": "lbf/ft**2", "ksf": "kip/ft**2", "plf": "lbf/ft", "klf": "kip/ft", "pcf": "lb/ft**3"},
}
_PINT_NAMES |= {name: _PINT_NAMES[unit] for name, unit in LONG_NAMES.items()}
_PINT_NAMES_IN_ANY_CASE = {name.casefold(): pint_name for name, pint_name in _PINT_NAMES.items()}
# Real units that differ from an accepted one by letter case alone. Taking mN for MN would be out by a factor of 1e9.
_MISLEADING_NAMES = ("mN", "mPa", "Mm", "mNm", "nm")


def is_unit(text: str) -> bool:
    """Whether the text is made of nothing but the names of accepted units, with their powers."""
    plain = text.translate(_PLAIN_SIGNS)
    leftover = _UNIT_FACTOR.sub("", plain)
    if leftover or not plain:
        return False
    return all(factor["name"].casefold() in _PINT_NAMES_IN_ANY_CASE for factor in _UNIT_FACTOR.finditer(plain))


def base_units(text: str) -> list[str]:
    """The simple units that a unit is made of, each under one name. One that is not accepted is in the singular."""
    names = (factor["name"].casefold() for factor in _UNIT_FACTOR.finditer(text.translate(_PLAIN_SIGNS)))
    return re.findall(
        "[A-Za-z]+", " ".join(_PINT_NAMES_IN_ANY_CASE.get(name, name.removesuffix("s")) for name in names)
    )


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
    plain = text.translate(_PLAIN_SIGNS).strip()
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
