"""A limit on movement that is either a fixed `max`, or a length divided by a `ratio`."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from structopt._arrays import Array
from structopt._limits.core.items import Items
from structopt._schema.fields import Row, positive, to_number
from structopt._schema.limit_row import LimitRow

RATIO_OR_MAX = (("ratio",), ("max",))
# Such as "L/250", "span / 360" or "1:400".
_SPAN_OVER_RATIO = re.compile(
    r"\s*(?:[lh1]|span|height|length)\s*(?:[/:]|in)\s*(?P<ratio>\d[\d.,]*)[\s*†]*", re.IGNORECASE
)


def is_span_over_ratio(value: object) -> bool:
    """Whether a value can only be a ratio. A fraction such as 1/2 may be one of an inch."""
    return (
        isinstance(value, str)
        and bool(_SPAN_OVER_RATIO.fullmatch(value))
        and not re.fullmatch(r"1/\d\d?", value.strip())
    )


def _read_ratio(value: Any) -> float:
    if isinstance(value, str) and (match := _SPAN_OVER_RATIO.fullmatch(value)):
        value = match["ratio"]
    elif isinstance(value, str) and value.strip().endswith("%"):
        value = 1 / positive(to_number(value))
    ratio = positive(to_number(value))
    if ratio < 1:
        raise ValueError(f"the ratio divides the length: write {1 / ratio:.4g} for length/{1 / ratio:.4g}.")
    return ratio


class SpanRatioColumns(Row):
    ratio: Annotated[float, BeforeValidator(_read_ratio)] | None = Field(
        None, description="Drift and deflection: 400 means length/400."
    )


def allowance_columns(limit: LimitRow) -> dict[str, float]:
    """The columns that items need for `allowed_movement`. One of the two is zero."""
    return {
        "fixed_allowance": limit.max or 0.0,
        "allowance_per_length": 1 / limit.ratio if limit.ratio else 0.0,
    }


def allowed_movement(items: Items, length: Array) -> Array:
    """The limit's `max`, or each item's length over the limit's `ratio`."""
    allowed: Array = items.fixed_allowance + items.allowance_per_length * length
    return allowed
