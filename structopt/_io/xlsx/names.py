"""Matches the names that people type for sheets, columns and settings with ours."""

import re
from difflib import get_close_matches
from typing import NamedTuple

# Spaces, punctuation, and the invisible characters that come with pasted text.
_WORD_SEPARATORS = re.compile(r"[\s_.\-*:\u200b\ufeff]+")
# What people call a column or a sheet of their own remarks.
_REMARKS = re.compile(r"(my|user|own)?(notes?|comments?|remarks?|description|info|no|nr|#|ok)\d*")
_NAME_AND_UNIT = re.compile(r"(?P<name>.*?)\s*(?:\[(?P<in_brackets>.*)\]|\((?P<in_parentheses>.*)\))\s*", re.DOTALL)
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


def parse_heading(text: str) -> Heading:
    """Split off a unit in brackets or parentheses."""
    match = _NAME_AND_UNIT.fullmatch(text[:_MAX_HEADER_CHARACTERS])
    if match is None:
        return Heading(text, None)
    unit = (match["in_brackets"] or match["in_parentheses"] or "").strip()
    return Heading(match["name"], None if unit in _NO_UNIT else unit)


def is_remarks(name: str) -> bool:
    """Whether a name such as "Notes" or "No." says that what it heads is the user's own."""
    return bool(_REMARKS.fullmatch(fold_name(name)))


def intended_name(name: str, known: dict[str, str]) -> str | None:
    """The known name of which this looks like a misspelling, if any. `known` maps folded names to written ones."""
    if is_remarks(name):
        return None
    folded = fold_name(name)[:_MAX_COMPARED_CHARACTERS]
    closest = get_close_matches(folded, known, n=1, cutoff=_MIN_SIMILARITY)
    return known[closest[0]] if closest else None
