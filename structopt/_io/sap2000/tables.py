"""The tables of a SAP2000 file, whatever it is saved as, and the values in their rows."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from structopt._errors import InputProblem, quoted
from structopt._schema.fields import MAX_MAGNITUDE

# Some countries' settings write a comma or a slash for the decimal point.
_NUMBER = re.compile(r"[-+]?(\d+([.,/]\d*)?|[.,/]\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_YES_OR_NO = {"yes": True, "true": True, "no": False, "false": False}

Value: TypeAlias = str | float
# By key, as it is to be written.
NewRow: TypeAlias = dict[str, Value]


class RowError(Exception):
    """A row that cannot be read. Its text is the message."""


class Record:
    """One row. Keys and keywords may be in any letter case.

    Attributes:
        number: Of its line, or of its row on the sheet.
        values: By key in lower case, without the blanks. A RowError stands for a cell that cannot be read.
        scales: By key in lower case, the size of its unit in the file's main units, where they differ. NaN if unknown.
    """

    __slots__ = ("number", "place", "scales", "values")

    def __init__(
        self, place: str, number: int, values: Mapping[str, Value | RowError], scales: Mapping[str, float]
    ) -> None:
        self.place = place
        self.number = number
        self.values = values
        self.scales = scales

    def has(self, key: str) -> bool:
        return key.lower() in self.values

    def _value(self, key: str, default: Value | None) -> Value:
        value = self.values.get(key.lower(), default)
        if value is None:
            raise RowError(f"{key} is required, but missing.")
        if isinstance(value, RowError):
            raise RowError(f"{key}: {value}")
        return value

    def text(self, key: str, default: str | None = None) -> str:
        value = self._value(key, default)
        return value if isinstance(value, str) else f"{value:.15g}"

    def word(self, key: str, default: str | None = None) -> str:
        """In lower case, without its spaces."""
        return self.text(key, default).lower().replace(" ", "")

    def is_yes(self, key: str, default: bool = False) -> bool:
        answer = _YES_OR_NO.get(self.word(key, str(default)))
        if answer is None:
            raise RowError(f"{key} must be Yes or No, not {quoted(self.text(key))}.")
        return answer

    def amount(self, key: str, default: float | None = None) -> float:
        """A number, in the file's main units."""
        value = self._value(key, default)
        if isinstance(value, str):
            if not _NUMBER.fullmatch(value):
                raise RowError(f"{key} must be a number, not {quoted(value)}.")
            value = float(value.replace(",", ".").replace("/", "."))
        if not abs(value) < MAX_MAGNITUDE:
            raise RowError(f"{key} is too large.")
        scale = self.scales.get(key.lower(), 1.0) if self.has(key) else 1.0
        if math.isnan(scale):
            raise RowError(f"the unit of {key} is not known. Give one such as KN/m2 or mm.")
        return value * scale

    def size(self, key: str, default: float | None = None) -> float:
        """An `amount` that cannot be negative."""
        value = self.amount(key, default)
        if value < 0:
            raise RowError(f"{key} must not be negative, but is {value:g}.")
        return value


class Changes(NamedTuple):
    """By the name of a table: new values for some of its rows, by their `number`; and rows to add to it."""

    edits: dict[str, dict[int, NewRow]]
    additions: dict[str, list[NewRow]]


class Tables(ABC):
    """Those of one file.

    Attributes:
        sizes: By the name of each table in capitals, its number of rows.
        notes: Warnings about the file as a whole.
    """

    sizes: dict[str, int]
    notes: tuple[InputProblem, ...] = ()

    @abstractmethod
    def records(self, table: str) -> Iterator[Record]:
        """None if there is no such table. Raises ModelError if a row cannot be made out."""

    @abstractmethod
    def changed(self, changes: Changes) -> bytes:
        """The file's content, with all else as it was. Numbers are in its main units."""


def table_name(text: str) -> str:
    return " ".join(text.strip().strip('"').upper().split())
