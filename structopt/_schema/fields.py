"""The kinds of value that a model holds: ids, keywords, numbers with units, and variables."""

import math
import numbers
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Annotated, Any, Self, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from structopt._errors import quoted, suggestion
from structopt._schema.quantities import parse_quantity

# The units of the model being read, for text such as "210 GPa". None if they are missing or invalid.
UNITS: ContextVar[dict[str, str] | None] = ContextVar("units", default=None)

# Far beyond any structure, and safe to raise to the fourth power.
LARGEST = 1e30
LONGEST_ID = 1000
MAX_OPTIONS = 100_000


class Row(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True, defer_build=True)


@dataclass(frozen=True)
class Measures:
    """Marks a field with the kind of quantity that it holds, a key of `DIMENSIONS`."""

    dimension: str | None


@dataclass(frozen=True)
class Refers:
    """Marks a field that holds ids from another table."""

    table: str


def to_id(value: object) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        if isinstance(value, numbers.Integral) or (math.isfinite(value) and float(value).is_integer()):
            return str(math.floor(value))
        if math.isfinite(value):
            return str(value)
    if not isinstance(value, str):
        raise ValueError(f"an id must be text or a number, not {describe(value)}.")
    if not value.strip():
        raise ValueError("an id cannot be blank.")
    if len(value) > LONGEST_ID:
        raise ValueError(f"an id may have {LONGEST_ID} characters at most.")
    return to_text(value)


def to_text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"expected text, not {describe(value)}.")
    if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        raise ValueError("the text holds a broken Unicode character.")
    return value.strip()


def describe(value: object) -> str:
    """A wrong value, in the terms of JSON."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    return quoted(value)


def to_number(value: object, dimension: str | None = None) -> float:
    """A finite number in the model's units."""
    if isinstance(value, str):
        value = parse_quantity(value, dimension, UNITS.get())
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"expected a number, not {describe(value)}.")
    if value != value:
        raise ValueError("expected a number, not NaN.")
    if abs(value) > LARGEST:  # type: ignore[operator]
        raise ValueError(f"the number is too large; the limit is {LARGEST:g}.")
    return float(value)


def to_whole(value: object) -> int:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    number = to_number(value)
    if not number.is_integer():
        raise ValueError(f"expected a whole number, not {number:g}.")
    return int(number)


def positive(value: float) -> float:
    if value <= 0:
        raise ValueError(f"must be greater than zero, not {value:g}.")
    if value < 1 / LARGEST:
        raise ValueError(f"the number is too small; the limit is {1 / LARGEST:g}.")
    return value


def not_negative(value: float) -> float:
    if value < 0:
        raise ValueError(f"cannot be negative, but is {value:g}.")
    return value


def _fraction(value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError(f"must lie from 0 to 1, not {value:g}.")
    return value


def measured(dimension: str | None) -> BeforeValidator:
    return BeforeValidator(lambda value: to_number(value, dimension), json_schema_input_type=float | str)


def to_keyword(value: object, words: tuple[str, ...]) -> str:
    """One of `words`, whatever its letter case and the spaces around it."""
    if isinstance(value, str):
        if value in words:
            return value
        for word in words:
            if word.casefold() == " ".join(value.split()).casefold():
                return word
    hint = suggestion(value, words) if isinstance(value, str) else ""
    raise ValueError(f"{describe(value)} is not one of {', '.join(words)}.{hint}")


def none_if_empty(value: Any) -> Any:
    """So that one model has one form, and a blank cell can stand for it."""
    return value if value and (not isinstance(value, Row) or value.model_dump(exclude_none=True)) else None


def keyword(literal: object) -> BeforeValidator:
    words = get_args(literal)
    return BeforeValidator(lambda value: to_keyword(value, words))


Id = Annotated[str, BeforeValidator(to_id, json_schema_input_type=str | float)]
Text = Annotated[str, BeforeValidator(to_text)]
Whole = Annotated[int, BeforeValidator(to_whole)]
EMPTY_IS_NONE = AfterValidator(none_if_empty)
POSITIVE = AfterValidator(positive)
NOT_NEGATIVE = AfterValidator(not_negative)

Number = Annotated[float, measured(None)]
Factor = Annotated[Number, POSITIVE]
Fraction = Annotated[Number, AfterValidator(_fraction)]
Length = Annotated[float, measured("length"), Measures("length")]
Force = Annotated[float, measured("force"), Measures("force")]
Moment = Annotated[float, measured("moment"), Measures("moment")]
Intensity = Annotated[float, measured("force per length"), Measures("force per length")]
Stress = Annotated[float, measured("stress"), Measures("stress"), POSITIVE]
Mass = Annotated[float, measured("mass"), Measures("mass"), NOT_NEGATIVE]
Density = Annotated[float, measured("density"), Measures("density"), NOT_NEGATIVE]
Angle = Annotated[float, measured("angle"), Measures("angle")]
Area = Annotated[float, measured("area"), Measures("area"), POSITIVE]
Modulus = Annotated[float, measured("section modulus"), Measures("section modulus"), POSITIVE]
Inertia = Annotated[float, measured("inertia"), Measures("inertia"), POSITIVE]
Size = Annotated[float, measured("size"), Measures("size"), POSITIVE]


def _bound(value: object, info: ValidationInfo) -> float:
    context = info.context or {}
    number = to_number(value, context.get("dimension"))
    return positive(number) if context.get("positive") else number


Bound = Annotated[float, BeforeValidator(_bound, json_schema_input_type=float | str)]


class Variable(Row):
    """A value for the search to choose: from a range, or from a list."""

    min: Bound | None = Field(None, description="The smallest value allowed.")
    max: Bound | None = Field(None, description="The largest value allowed.")
    start: Bound | None = Field(None, description="The value that `analyze` uses, and the search's first try.")
    step: Annotated[Bound, POSITIVE] | None = Field(None, description="Allow only min, min + step, and so on.")
    values: tuple[Bound, ...] | None = Field(None, description="The values allowed, in place of a range.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.values is not None:
            if not (self.min is None and self.max is None and self.step is None):
                raise ValueError("give either values, or min and max; not both.")
            if not self.values:
                raise ValueError("the list of values is empty.")
            if self.start is not None and self.start not in self.values:
                raise ValueError(f"start {self.start:g} is not one of the values.")
        elif self.min is None or self.max is None:
            raise ValueError("a variable needs both min and max.")
        elif self.min > self.max:
            raise ValueError(f"min {self.min:g} is greater than max {self.max:g}.")
        elif self.start is not None and not self.min <= self.start <= self.max:
            raise ValueError(f"start {self.start:g} lies outside the range from {self.min:g} to {self.max:g}.")
        elif self.step is not None and (self.max - self.min) / self.step > MAX_OPTIONS:
            raise ValueError(f"the step gives more than {MAX_OPTIONS:,} values. Make it larger, or leave it out.")
        return self


def discrete_values(value: object) -> list[float]:
    """The values that a discrete variable may take, in order. There are none if it is not discrete."""
    if not isinstance(value, Variable):
        return []
    if value.step is None or value.min is None or value.max is None:
        return sorted(set(value.values or ()))
    count = math.floor((value.max - value.min) / value.step + 1e-9) + 1
    return [min(float(f"{value.min + number * value.step:.13g}"), value.max) for number in range(count)]


def nearest_option(value: object, wanted: float) -> float:
    return min(discrete_values(value), key=lambda option: abs(option - wanted), default=wanted)


def bounds_of(value: float | Variable) -> tuple[float, float]:
    """The least and the greatest that a fixed or variable value can be."""
    if not isinstance(value, Variable):
        return value, value
    allowed = discrete_values(value) or [bound for bound in (value.min, value.max) if bound is not None]
    return min(allowed), max(allowed)


def varying(dimension: str, must_be_positive: bool = True) -> BeforeValidator:
    def convert(value: Any) -> float | Variable:
        if isinstance(value, Variable):
            value = value.model_dump()
        if isinstance(value, dict):
            return Variable.model_validate(value, context={"dimension": dimension, "positive": must_be_positive})
        number = to_number(value, dimension)
        return positive(number) if must_be_positive else number

    return BeforeValidator(convert, json_schema_input_type=float | str | Variable)
