"""The kinds of value that a column can hold: ids, text, keywords, and numbers with units.

Each `to_*` function converts what a user wrote, or raises a ValueError whose message is shown to that user.
"""

import math
import numbers
import re
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from structopt._errors import quoted, suggestion
from structopt._schema.quantities import parse_quantity

# The units of the model being read, for text such as "210 GPa". None if they are missing or invalid.
MODEL_UNITS: ContextVar[dict[str, str] | None] = ContextVar("model_units", default=None)

# Far beyond any structure, and safe to raise to the fourth power.
MAX_MAGNITUDE = 1e30
MAX_ID_LENGTH = 1000


class Row(BaseModel):
    """The base of a row of a table, or of a group of settings. Its fields are the columns.

    A subclass's docstring and its fields' descriptions are published in the JSON schema and the workbook.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True, defer_build=True)


@dataclass(frozen=True)
class Measures:
    """Marks a column with the quantity that it holds, which is a key of `UNIT_TEMPLATES`."""

    quantity: str | None


@dataclass(frozen=True)
class Refers:
    """Marks a column that holds ids from another table."""

    table: str


def describe_value(value: object) -> str:
    """A wrong value for a message, in the terms of JSON."""
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    return quoted(value)


def to_text(value: object) -> str:
    """Text, without the spaces around it."""
    if not isinstance(value, str):
        raise ValueError(f"expected text, not {describe_value(value)}.")
    # Half of a surrogate pair is valid in JSON, but cannot be written as UTF-8.
    if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        raise ValueError("the text holds a broken Unicode character.")
    return value.strip()


def to_id(value: object) -> str:
    """An id, as text. A spreadsheet stores numbers as floats, so 7, 7.0 and "7" are the same id."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        if isinstance(value, numbers.Integral) or float(value).is_integer():
            return str(math.floor(value))
        if math.isfinite(value):
            return str(value)
    if not isinstance(value, str):
        raise ValueError(f"an id must be text or a number, not {describe_value(value)}.")
    if not value.strip():
        raise ValueError("an id cannot be blank.")
    if len(value) > MAX_ID_LENGTH:
        raise ValueError(f"an id may have {MAX_ID_LENGTH} characters at most.")
    return to_text(value)


def to_keyword(value: object, words: tuple[str, ...], spellings: Mapping[str, str] | None = None) -> str:
    """One of `words`, whatever its letter case and the marks between its parts.

    `spellings` has, by a regular expression for other names as `fold_keyword` leaves them, the word that they mean.
    """
    hint = ""
    if isinstance(value, str):
        if value in words:
            return value
        folded = fold_keyword(value)
        for word in words:
            if fold_keyword(word) == folded:
                return word
        for pattern, word in (spellings or {}).items():
            if word in words and re.fullmatch(pattern, folded):
                return word
        hint = suggestion(value, words)
    raise ValueError(f"{describe_value(value)} is not one of {', '.join(words)}.{hint}")


def fold_keyword(text: str) -> str:
    """In lower case, with no spaces, brackets, or marks that join words. A minus at either end is kept."""
    return re.sub(r"[\s_()]|(?<=[\w\s])-(?=[\w\s])", "", text.strip()).casefold()


def to_number(value: object, quantity: str | None = None) -> float:
    """A finite number in the model's units. Text may carry a unit of `quantity`, such as "length"."""
    if isinstance(value, str):
        value = parse_quantity(value, quantity, MODEL_UNITS.get())
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"expected a number, not {describe_value(value)}.")
    # This comes first because a huge integer cannot be made a float.
    if abs(value) > MAX_MAGNITUDE:  # type: ignore[operator]
        raise ValueError(f"the number is too large; the limit is {MAX_MAGNITUDE:g}.")
    if math.isnan(value):
        raise ValueError("expected a number, not NaN.")
    return float(value)


def to_whole(value: object) -> int:
    """A whole number, which may be written as 3, 3.0 or "3"."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    number = to_number(value)
    if not number.is_integer():
        raise ValueError(f"expected a whole number, not {number:g}.")
    return int(number)


def positive(value: float) -> float:
    """The value, if it is greater than zero and safe to divide by."""
    if value <= 0:
        raise ValueError(f"must be greater than zero, not {value:g}.")
    if value < 1 / MAX_MAGNITUDE:
        raise ValueError(f"the number is too small; the limit is {1 / MAX_MAGNITUDE:g}.")
    return value


def _not_negative(value: float) -> float:
    if value < 0:
        raise ValueError(f"cannot be negative, but is {value:g}.")
    return value


def _from_zero_to_one(value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError(f"must lie from 0 to 1, not {value:g}.")
    return value


def _none_if_empty(value: Any) -> Any:
    """An empty list or object means the same as a blank cell, so both are stored as None."""
    if isinstance(value, Row):
        return value if value.model_dump(exclude_none=True) else None
    return value or None


def measured(quantity: str | None) -> BeforeValidator:
    """The validator of a column of numbers that measure this quantity. None is for plain numbers."""
    return BeforeValidator(lambda value: to_number(value, quantity), json_schema_input_type=float | str)


def keyword(literal: object, spellings: Mapping[str, str] | None = None) -> BeforeValidator:
    """The validator of a column that holds one of the words of a `Literal` type. See `to_keyword`."""
    words = get_args(literal)
    return BeforeValidator(lambda value: to_keyword(value, words, spellings))


# Rules to add to a column's type, as in `Annotated[Whole, POSITIVE]`.
POSITIVE = AfterValidator(positive)
NOT_NEGATIVE = AfterValidator(_not_negative)
EMPTY_IS_NONE = AfterValidator(_none_if_empty)

# Columns with no unit.
Id = Annotated[str, BeforeValidator(to_id, json_schema_input_type=str | float)]
Text = Annotated[str, BeforeValidator(to_text)]
Whole = Annotated[int, BeforeValidator(to_whole)]
Number = Annotated[float, measured(None)]
Factor = Annotated[Number, POSITIVE]
Fraction = Annotated[Number, AfterValidator(_from_zero_to_one)]

# Columns with a unit.
Length = Annotated[float, measured("length"), Measures("length")]
Force = Annotated[float, measured("force"), Measures("force")]
Moment = Annotated[float, measured("moment"), Measures("moment")]
ForcePerLength = Annotated[float, measured("force per length"), Measures("force per length")]
Stress = Annotated[float, measured("stress"), Measures("stress"), POSITIVE]
Mass = Annotated[float, measured("mass"), Measures("mass"), NOT_NEGATIVE]
Density = Annotated[float, measured("density"), Measures("density"), NOT_NEGATIVE]
Angle = Annotated[float, measured("angle"), Measures("angle")]

# Columns in the model's unit for sections, to the powers 1 to 4.
Size = Annotated[float, measured("size"), Measures("size"), POSITIVE]
SizeOrZero = Annotated[float, measured("size"), Measures("size"), NOT_NEGATIVE]
Area = Annotated[float, measured("area"), Measures("area"), POSITIVE]
Modulus = Annotated[float, measured("section modulus"), Measures("section modulus"), POSITIVE]
Inertia = Annotated[float, measured("inertia"), Measures("inertia"), POSITIVE]
