"""Matches the names that people type for sheets, columns and settings with ours."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

from structopt._io.xlsx.unit_texts import looks_like_unit

# Spaces, punctuation, and the invisible characters that come with pasted text.
_WORD_SEPARATORS = re.compile(r"[\s_.\-*:\u200b\ufeff]+")
# What people call a column or a sheet of their own remarks.
_REMARKS = re.compile(r"(my|user|own)?(notes?|comments?|remarks?|description|info|no|nr|#|ok)\d*")
_NAME_AND_UNIT = re.compile(r"(?P<name>.*?)\s*[\[({](?P<unit>.*)[\])}]", re.DOTALL)
_BEFORE_UNIT = re.compile(r"[\s,/_:;-]+(in\s+(?=\w))?")
_FOOTNOTE_MARKS = "*†‡ \xa0\n"
_NO_UNIT = ("", "-", "–")
# Matching is slow on long text, and none of our names is near these lengths.
_MAX_HEADER_CHARACTERS = 200
_MAX_COMPARED_CHARACTERS = 100
# By difflib's ratio. It lets one letter in four be wrong.
_MIN_SIMILARITY = 0.75


class Heading(NamedTuple):
    """The parts of a column's header, such as "x [m]"."""

    name: str
    unit: str | None


def fold_name(name: str) -> str:
    """A name without its letter case and without the marks between its words. Names are compared in this form."""
    return _WORD_SEPARATORS.sub("", name).casefold()


def headings_in(text: str) -> Iterator[Heading]:
    """The ways to read a header, likeliest first. Its unit may be in brackets, or follow as in "fy, kN" or "fy_kN"."""
    text = text[:_MAX_HEADER_CHARACTERS].rstrip(_FOOTNOTE_MARKS)
    if match := _NAME_AND_UNIT.fullmatch(text):
        unit = match["unit"].strip()
        yield Heading(match["name"], None if unit in _NO_UNIT else re.sub(r"^in\s+(?=\w)", "", unit))
        return
    yield Heading(text, None)
    for gap in _BEFORE_UNIT.finditer(text):
        if looks_like_unit(unit := text[gap.end() :]):
            yield Heading(text[: gap.start()], unit)


def is_remarks(name: str) -> bool:
    """Whether a name such as "Notes", "No." or "note: span" says that what it heads is the user's own."""
    return bool(_REMARKS.fullmatch(fold_name(name.partition(":")[0])))


def intended_name(name: str, known: dict[str, str]) -> str | None:
    """The known name of which this looks like a misspelling, if any. `known` maps folded names to written ones."""
    if is_remarks(name):
        return None
    folded = fold_name(name)[:_MAX_COMPARED_CHARACTERS]
    closest = get_close_matches(folded, known, n=1, cutoff=_MIN_SIMILARITY)
    return known[closest[0]] if closest else None
