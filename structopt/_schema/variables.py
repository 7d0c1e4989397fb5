"""Design variables: a range or a list that stands in a column in place of a fixed number."""

import math
from bisect import bisect_left
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from structopt._schema.fields import POSITIVE, Row, positive, to_number

MAX_DISCRETE_VALUES = 100_000
# As a share of one step. It keeps the max of a range where rounding leaves it just short of a whole step.
STEP_COUNT_TOLERANCE = 1e-9


def _read_number(value: object, quantity: str | None, must_be_positive: bool) -> float:
    number = to_number(value, quantity)
    return positive(number) if must_be_positive else number


def _read_as_in_column(value: object, info: ValidationInfo) -> float:
    """Read a number inside a variable by the rules of the column that holds it, which `varying` passes on."""
    column = info.context or {}
    return _read_number(value, column.get("quantity"), column.get("must_be_positive", False))


VariableNumber = Annotated[float, BeforeValidator(_read_as_in_column, json_schema_input_type=float | str)]


class Variable(Row):
    """A value for the search to choose: from a range, or from a list."""

    min: VariableNumber | None = Field(None, description="The smallest value allowed.")
    max: VariableNumber | None = Field(None, description="The largest value allowed.")
    start: VariableNumber | None = Field(None, description="The value that `analyze` uses, and the search's first try.")
    step: Annotated[VariableNumber, POSITIVE] | None = Field(None, description="Allow only min, min + step, and so on.")
    values: tuple[VariableNumber, ...] | None = Field(None, description="The values allowed, in place of a range.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.values is None:
            self._check_range()
        else:
            self._check_list(self.values)
        return self

    def _check_range(self) -> None:
        if self.min is None or self.max is None:
            raise ValueError("a variable needs both min and max.")
        if self.min > self.max:
            raise ValueError(f"min {self.min:g} is greater than max {self.max:g}.")
        if self.start is not None and not self.min <= self.start <= self.max:
            raise ValueError(f"start {self.start:g} lies outside the range from {self.min:g} to {self.max:g}.")
        if self.step is not None and (self.max - self.min) / self.step > MAX_DISCRETE_VALUES:
            raise ValueError(
                f"the step gives more than {MAX_DISCRETE_VALUES:,} values. Make it larger, or leave it out."
            )

    def _check_list(self, values: tuple[float, ...]) -> None:
        if self.min is not None or self.max is not None or self.step is not None:
            raise ValueError("give either values, or min and max; not both.")
        if not values:
            raise ValueError("the list of values is empty.")
        if self.start is not None and self.start not in values:
            raise ValueError(f"start {self.start:g} is not one of the values.")


def varying(quantity: str, must_be_positive: bool = True, may_be_zero: bool = False) -> BeforeValidator:
    """The validator of a column that holds either a number or a `Variable`, which measures this quantity.

    `may_be_zero` is for a number alone, since the search works with the logarithms of sizes.
    """

    def read(value: Any) -> float | Variable:
        if isinstance(value, Variable):
            value = value.model_dump()  # so that it is checked again, by this column's rules
        if isinstance(value, dict):
            return Variable.model_validate(value, context={"quantity": quantity, "must_be_positive": must_be_positive})
        if may_be_zero and to_number(value, quantity) == 0:
            return 0.0
        return _read_number(value, quantity, must_be_positive)

    return BeforeValidator(read, json_schema_input_type=float | str | Variable)


def discrete_values(value: object) -> list[float]:
    """The values that a discrete variable may take, in ascending order. Anything else has none."""
    if not isinstance(value, Variable):
        return []
    if value.step is None or value.min is None or value.max is None:
        return sorted(set(value.values or ()))
    return list(_stepped_values(value.min, value.max, value.step))


@lru_cache(maxsize=16)
def _stepped_values(least: float, greatest: float, step: float) -> tuple[float, ...]:
    step_count = math.floor((greatest - least) / step + STEP_COUNT_TOLERANCE)
    values = []
    for steps in range(step_count + 1):
        # Thirteen digits drop the binary rounding error, so that 0.1 + 2 × 0.1 is 0.3.
        rounded = float(f"{least + steps * step:.13g}")
        values.append(min(rounded, greatest))
    return tuple(values)


def nearest_option(value: object, wanted: float) -> float:
    """The value of a discrete variable that is nearest to `wanted`. For anything else, `wanted` itself."""
    options = discrete_values(value)
    above = bisect_left(options, wanted)
    return min(options[max(above - 1, 0) : above + 1], key=lambda option: abs(option - wanted), default=wanted)


def bounds_of(value: float | Variable) -> tuple[float, float]:
    """The least and the greatest that a fixed or variable value can be."""
    if not isinstance(value, Variable):
        return value, value
    allowed = discrete_values(value)
    if not allowed:
        allowed = [bound for bound in (value.min, value.max) if bound is not None]
    return min(allowed), max(allowed)
