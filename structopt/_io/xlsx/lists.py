"""A list as the text of one cell, and back."""

import re
from collections.abc import Sequence
from typing import Any

from structopt._errors import quoted

# One id and the separator after it. As in CSV, an id may be in double quotes, inside which a quote is doubled.
_LISTED_ID = re.compile(r'\s*(?:"(?P<quoted>(?:[^"]|"")*)"\s*|(?P<bare>[^,;\n]*))(?:[,;\n]|$)')
_TUBE_WITH_COMMAS = re.compile(r'(?<!")\b(?:CF)?[CSR]HS ?\d+(?:,\d(?![\dL/])| ?[x×] ?\d+)+', re.IGNORECASE)
_NEEDS_QUOTES = re.compile('[,;"\n]')
_SEMICOLON_OR_NEWLINE = re.compile("[;\n]")
_COMMA_BETWEEN_DIGITS = re.compile(r"\d,\d")
_COMMA_BEFORE_THREE_DIGITS = re.compile(r"\d,\d{3}(?!\d)")
# A space separates only before a number, so that "10 mm" stays whole.
_COMMA_OR_SPACE_BEFORE_NUMBER = re.compile(r",|\s+(?=[-+.\d])")


def number_text(number: float) -> str:
    """Every digit of a number, with 720 for 720.0."""
    return repr(number).removesuffix(".0")


def join_list(items: Sequence[Any]) -> str:
    """Ids and words are joined by commas. Numbers take semicolons, so that no comma can be read as a decimal mark."""
    if all(isinstance(item, str) for item in items):
        return ", ".join(map(_quote_id, items))
    return "; ".join(map(number_text, items))


def _quote_id(text: str) -> str:
    """In quotes, if the id holds a separator or a quote."""
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text


def split_ids(text: str) -> list[str]:
    """The ids between commas, semicolons or line ends. An id may hold spaces."""
    ids = []
    for match in _LISTED_ID.finditer(text):
        is_quoted = match["quoted"] is not None
        item = match["quoted"].replace('""', '"') if is_quoted else match["bare"].strip()
        if item:
            ids.append(item)
    return ids


def split_profiles(text: str) -> list[str]:
    """As `split_ids`, but the size of a tube may have a decimal comma, as in "CHS 244,5x10"."""
    return split_ids(_TUBE_WITH_COMMAS.sub(lambda name: name[0].replace(",", "."), text))


def split_words(text: str) -> list[str]:
    """The keywords between commas, semicolons or spaces."""
    return re.findall(r"[^\s,;]+", text)


def split_numbers(text: str) -> list[str]:
    """The text of each number, with its unit if it has one. Raises ValueError if a comma has two meanings."""
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1]
    if _SEMICOLON_OR_NEWLINE.search(text):
        items = _SEMICOLON_OR_NEWLINE.split(text)
    elif _has_ambiguous_comma(text):
        raise ValueError(f"in {quoted(text)} a comma could be a decimal mark. Separate the values with semicolons.")
    else:
        items = _COMMA_OR_SPACE_BEFORE_NUMBER.split(text)
    return [item for item in items if item.strip()]


def _has_ambiguous_comma(text: str) -> bool:
    """Whether a comma could be inside a number, as in "1,5" or "1,500.5". In "1.5,2.5" it cannot."""
    may_be_decimal_mark = "." not in text and _COMMA_BETWEEN_DIGITS.search(text)
    may_mark_thousands = _COMMA_BEFORE_THREE_DIGITS.search(text)
    return bool(may_be_decimal_mark or may_mark_thousands)
