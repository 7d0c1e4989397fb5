"""How other tables, drawings and programs spell the names of the catalogues' profiles."""

import re
from collections.abc import Iterator
from fractions import Fraction

# Each rewrites a name, which is in capitals and has no spaces, a step nearer to the catalogue's spelling.
_STEPS = (
    (r"(?<=\d),(?=\d)", "."),  # CHS 244,5x10
    (r"(?<=[A-Z])[-_]|[-_](?=[A-Z])", ""),  # HEB-200
    (r"^([\d.X]*\d)([A-Z]{2,})$", r"\2\1"),  # 305x165x40 UB
    (r"^(\d+X\d+)(UK?[BC])(\d+)$", r"\2\1X\3"),  # 305x165 UB 40
    (r"^([CSR]HS[\d.]+)/([\d.]+)/", r"\1X\2X"),  # RHS 200/100/8
    (r"^UK([BC])", r"U\1"),
    (r"^[SR]HS([\d.]+)X\1X", r"SHS\1X"),  # SHS 100x100x5
    (r"X\.(?=\d)", "X0."),  # HSS6.625x.280
)
_RECTANGULAR_HSS = re.compile(r"HSS([\d.]+)X([\d.]+)X([\d./]+)")
# The walls of HSS are in sixteenths of an inch, which tables round to three decimals.
_SIXTEENTHS = 16
_ROUNDING = 0.00051


def other_spellings(name: str) -> Iterator[str]:
    """What a name may be in the catalogue. None of them is another size."""
    for pattern, replacement in _STEPS:
        name = re.sub(pattern, replacement, name)
    yield name
    if match := _RECTANGULAR_HSS.fullmatch(name):
        yield "HSS" + "X".join(map(_in_fractions, match.groups()))


def _in_fractions(size: str) -> str:
    """Such as "1/4" for "0.25", and "3-1/2" for "3.5"."""
    if not re.fullmatch(r"\d{1,3}\.\d+", size):
        return size
    nearest = Fraction(round(float(size) * _SIXTEENTHS), _SIXTEENTHS)
    if abs(nearest - float(size)) > _ROUNDING:
        return size
    whole, part = divmod(nearest, 1)
    return "-".join(str(number) for number in (whole, part) if number)
