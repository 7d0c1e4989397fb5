"""Numbers written as text, with or without a unit of their own: "1 250,5", "210 GPa" or "12 ft 6 in"."""

import re

from structopt._errors import quoted
from structopt._schema.unit_names import conversion

# The unit of each quantity, in terms of the model's units.
UNIT_TEMPLATES = {
    "length": "{length}",
    "force": "{force}",
    "mass": "{mass}",
    "stress": "{stress}",
    "moment": "{force}·{length}",
    "force per length": "{force}/{length}",
    "pressure": "{force}/{length}²",
    "moment per radian": "{force}·{length}/rad",
    "density": "{mass}/{length}³",
    "size": "{section}",
    "area": "{section}²",
    "section modulus": "{section}³",
    "inertia": "{section}⁴",
    "angle": "deg",
    "rotation": "rad",
    "frequency": "Hz",
}

# Longer text is no number, and is not worth matching.
MAX_TEXT_LENGTH = 100

_NUMBER_AND_UNIT = re.compile(
    r"""
    (?P<number>
        [+-]?
        (?: \d (?: [\d.,] | ['\s](?=\d) )*    # digits, with any decimal marks and marks between thousands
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
    (?P<whole> [+-]? [1-9]\d{0,2} (?P<separator> [,.'\s] ) \d{3} (?: (?P=separator) \d{3} )* )
    (?: (?!(?P=separator)) [.,] (?P<decimals> \d+ ) )?    # the decimal mark must differ from the separator
    """,
    re.VERBOSE,
)
# Such as "3/8" or "6 1/2", with any unit after it.
_FRACTION_AND_UNIT = re.compile(
    r"(?P<sign>[+-]?)(?:(?P<whole>\d+)[ -]+)?(?P<over>\d+) */ *(?P<under>[1-9]\d*)\s*(?P<unit>[^\d.,].*)?"
)
# Such as 12'-6" or "12 ft 6 1/2 in". The sign is that of the whole.
_FEET_AND_INCHES = re.compile(
    r"""(?P<sign>[+-]?) (?P<feet>\d+) \s* (?:'|ft\.?|feet|foot) [\s-]*
        (?P<inches>(?!\d{3})\d[\d./\s-]*?) \s* (?:"|in\.?|inch|inches)""",
    re.VERBOSE | re.IGNORECASE,
)
_INCHES_PER_FOOT = 12
# Only inches are divided so. Any other fraction of a length, such as 1/400, is more likely a ratio.
_FRACTIONS_OF_AN_INCH = (2, 4, 8, 16, 32, 64)

# Pasted text may have typographic signs, and spaces of no width.
_PLAIN_SIGNS = str.maketrans("−–′″”“⁄", '--\'"""/', "\u200b\ufeff") | str.maketrans(
    {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"}
)
# Raised digits are not among these, since 10³ is a power.
_FOOTNOTE_MARKS = "*†‡ "


def unit_label(quantity: str, units: dict[str, str]) -> str:
    """The unit of a quantity in a model, such as "kN·m". `units` is `UnitScales.names`."""
    return UNIT_TEMPLATES[quantity].format(**units)


def parse_quantity(text: str, quantity: str | None, units: dict[str, str] | None) -> float:
    """The number that text such as "12.5" or "210 GPa" stands for, in the model's units.

    `quantity` is None for a plain number. `units` is None if the model's units are invalid.
    """
    number, unit = _number_and_unit(text, is_plain=quantity is None)
    if not unit:
        return number
    if quantity is None and unit == "%":
        return number / 100
    if quantity is None:
        raise ValueError(f"expected a plain number with no unit, not {quoted(text)}.")
    if units is None:
        return number  # the model is refused for its units, so the value will not be used
    model_unit = unit_label(quantity, units)
    if unit == model_unit:
        return number
    if re.search(r"\dk$", text.strip(), re.IGNORECASE) and units["force"].endswith("N"):
        raise ValueError(f"in {quoted(text)}, k could mean kip or thousands. Write the unit in full.")
    converted = number * conversion(unit, quantity, model_unit)
    # Fifteen digits drop the rounding error of the conversion, so that "12 in" is exactly 1 ft.
    return float(f"{converted:.15g}")


def has_own_unit(text: str) -> bool:
    """Whether text is anything but a bare number, so that no unit may be put after it."""
    try:
        _, unit = _number_and_unit(text, is_plain=True)
    except ValueError:
        return True
    return bool(unit)


def without_footnote_marks(text: str) -> str:
    return text.strip().rstrip(_FOOTNOTE_MARKS)


def _number_and_unit(text: str, is_plain: bool) -> tuple[float, str]:
    """The unit is empty if the text has none. `is_plain` says that the number is to have none."""
    not_a_number = ValueError(f"expected a number, not {quoted(text)}.")
    if len(text) > MAX_TEXT_LENGTH:
        raise not_a_number
    plain = without_footnote_marks(text.translate(_PLAIN_SIGNS).replace("’", "'").replace("''", '"'))
    if match := _FEET_AND_INCHES.fullmatch(plain):
        inches, leftover = _number_and_unit(match["inches"], is_plain=False)
        if leftover or inches >= _INCHES_PER_FOOT:
            raise not_a_number
        return _signed(match["sign"], _INCHES_PER_FOOT * int(match["feet"]) + inches), "in"
    if match := _FRACTION_AND_UNIT.fullmatch(plain):
        over, under = int(match["over"]), int(match["under"])
        if not is_plain and (under not in _FRACTIONS_OF_AN_INCH or over >= under):
            raise not_a_number
        return _signed(match["sign"], int(match["whole"] or 0) + over / under), (match["unit"] or "").strip()
    if match := _NUMBER_AND_UNIT.fullmatch(plain):
        return _parse_number(match["number"]), match["unit"]
    raise not_a_number


def _signed(sign: str, size: float) -> float:
    return -size if sign == "-" else size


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
