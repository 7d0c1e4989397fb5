"""What a cell's number format adds to its number. The user believes what is shown, and not what is stored."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from structopt._io.xlsx.sheet import LabelledNumber

_TOKEN = re.compile(
    r"""
    "(?P<quoted>[^"]*)" | \\(?P<escaped>.) | \[\$(?P<currency>[^\]-]*)[^\]]*\]
    | (?P<digits> General | [0#?][0#?.,/\ ]*(?:[Ee][+-][0#]+)? )
    | (?P<section>;)
    | \[ (?P<comparison>[<>=]{1,2}) (?P<bound>-?[\d.]+) \]
    | \[[^\]]*\] | [_*]. | [@.]        # colours, padding, and marks that leave the meaning alone
    | (?P<plain>.)
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_SIGNS_AND_BRACKETS = " \xa0+-−()[]"


class _Section(NamedTuple):
    """The part of a format for numbers of one sign, or for those that meet its condition."""

    before: str = ""
    after: str = ""
    divisor: float = 1
    condition: tuple[str, float] | None = None


def as_shown(number: float, number_format: str) -> float:
    """The number itself, or a `LabelledNumber` if its format shows it with a word, a sign or a scale."""
    before, after, divisor, _ = _section_for(number, _sections(number_format))
    if after.strip(_SIGNS_AND_BRACKETS) == "%":
        return LabelledNumber(number, "%", 100 * number)
    adds_minus = number > 0 and before.strip().endswith(("-", "−"))
    label = after.strip(_SIGNS_AND_BRACKETS) or before.strip(_SIGNS_AND_BRACKETS)
    if not (label or adds_minus or divisor != 1):
        return number
    return LabelledNumber(number, label, (-number if adds_minus else number) / divisor)


def _section_for(number: float, sections: list[_Section]) -> _Section:
    if sections[0].condition is None:
        return sections[1] if number < 0 and len(sections) > 1 else sections[0]
    for section in sections:
        if section.condition is None or _COMPARISONS.get(section.condition[0], operator.ne)(
            number, section.condition[1]
        ):
            return section
    return _Section()


@lru_cache(maxsize=1000)
def _sections(number_format: str) -> list[_Section]:
    sections = [_Section()]
    has_digits = False
    for token in _TOKEN.finditer(number_format):
        section = sections[-1]
        text = token["quoted"] or token["escaped"] or token["currency"] or token["plain"] or ""
        if token["section"]:
            sections.append(_Section())
            has_digits = False
        elif token["comparison"]:
            sections[-1] = section._replace(condition=(token["comparison"], float(token["bound"])))
        elif token["digits"]:
            # Each comma after the last digit divides by a thousand.
            digits = token["digits"].rstrip()
            sections[-1] = section._replace(divisor=1000.0 ** (len(digits) - len(digits.rstrip(","))))
            has_digits = True
        elif has_digits:
            sections[-1] = section._replace(after=section.after + text)
        else:
            sections[-1] = section._replace(before=section.before + text)
    return sections
