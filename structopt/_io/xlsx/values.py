"""From one cell to its place in a row of the model."""

import re
from difflib import get_close_matches
from typing import Any

from structopt._errors import Fault, InputProblem, Where, quoted
from structopt._io.xlsx.cells import Unreadable, Value
from structopt._io.xlsx.layout import LAST, Column, folded
from structopt._io.xlsx.lists import split_ids, split_numbers, split_words
from structopt._schema.fields import to_id

_NOTES = re.compile(r"(my|user|own)?(notes?|comments?|remarks?|description|info|no|nr|#|ok)\d*")
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))\s*", re.DOTALL)
_BARE_NUMBER = re.compile(r".*[\d.,]", re.DOTALL)
_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]*,(\d{1,2}|\d{4,})")
_POINT_OR_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


class Findings:
    """What a reader has to say, besides the data."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.problems: list[InputProblem] = []
        self.notes: list[InputProblem] = []
        self._has_decimal_comma = False
        self._doubtful: list[Fault] = []

    def watch_marks(self, where: Where, text: str) -> None:
        self._has_decimal_comma |= bool(_DECIMAL_COMMA.fullmatch(text))
        if _POINT_OR_THOUSANDS.fullmatch(text):
            cause = f"other cells use a decimal comma, so the point in {quoted(text)} could mark thousands"
            self._doubtful.append(Fault(where, f"{cause}. Enter it as a number."))

    def all_faults(self) -> tuple[Fault, ...]:
        return (*self.faults, *(self._doubtful if self._has_decimal_comma else ()))


def split_unit(header: str) -> tuple[str, str | None]:
    match = _WITH_UNIT.fullmatch(header[:200])
    if match is None:
        return header, None
    unit = (match[2] or match[3] or "").strip()
    return match[1], None if unit in ("", "-", "–") else unit


def is_notes(name: str) -> bool:
    return bool(_NOTES.fullmatch(folded(name)))


def misspelt(name: str, known: dict[str, str]) -> str | None:
    """The known name that this looks like a slip for. `known` maps folded names to written ones."""
    close = get_close_matches(folded(name)[:100], known, n=1, cutoff=0.75)
    return known[close[0]] if close and not is_notes(name) else None


def enter(row: dict[str, Any], where: Where, column: Column, cell: Value, unit: str | None, findings: Findings) -> None:
    """Put a cell's value into the row at `where`. Columns must come in the schema's order."""
    place = (*where, *column.path)
    try:
        _put(row, column, _plain(place, column, cell, unit, findings))
    except ValueError as error:
        findings.faults.append(Fault(place, str(error)))
        row.setdefault(column.path[0], "?" if column.is_text and not column.is_list else {})


def _plain(place: Where, column: Column, cell: Value, unit: str | None, findings: Findings) -> Any:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if isinstance(cell, str):
        cell = cell.strip()
    if column.is_list and column.is_text:
        words = split_words(str(cell)) if column.choices else split_ids(cell if isinstance(cell, str) else to_id(cell))
        # "pinned" and "fixed" stand for a list, and are not items of one.
        return words[0] if len(words) == 1 and column.path == ("fix",) else words
    if column.is_text:
        return cell if isinstance(cell, str | bool) else to_id(cell)
    if column.is_list:
        return [_with_unit(item, unit) for item in (split_numbers(cell) if isinstance(cell, str) else [cell])]
    if isinstance(cell, str):
        findings.watch_marks(place, cell)
    return _with_unit(cell, unit)


def _with_unit(value: str | float, unit: str | None) -> str | float:
    """A unit in the cell comes before the one in its header."""
    if unit is None or isinstance(value, bool):
        return value
    text = str(value).strip()
    has_own = re.search(r"[^\W\d_eE]|°", text) or not _BARE_NUMBER.fullmatch(text)
    return text if has_own else f"{text} {unit}"


def _put(row: dict[str, Any], column: Column, value: Any) -> None:
    name, *parts = column.path
    if not parts:
        row[name] = value
    elif parts == [LAST]:
        if name not in row:
            raise ValueError(f"the load has a last value but no first. Fill in {name}, with 0 if it starts from zero.")
        row[name] = [row[name], value]
    elif isinstance(row.setdefault(name, {}), dict):
        row[name][parts[0]] = value
    else:
        raise ValueError(f"{name} is given as a fixed value too. Fill in either {name} or {column.name}.")
