"""A physical member: the straight chain of elements that buckling, drift and deflection apply to."""

from dataclasses import dataclass, field
from typing import Any

from structopt._schema.connections import CONNECTION_COLUMNS

# The columns of an element that describe its whole member.
NUMERIC_MEMBER_COLUMNS = ("k_major", "k_minor", "unbraced", "unbraced_top", "cb", "net_area_ratio")
MEMBER_COLUMNS = (*NUMERIC_MEMBER_COLUMNS, "cantilever", *CONNECTION_COLUMNS)


@dataclass
class MemberChain:
    """The elements of one member. It points the same way as whichever of them comes first in the table.

    Attributes:
        elements: Their row numbers, in order from the member's start.
        reversed: For each of them, whether it points against the member.
        columns: The values of the `MEMBER_COLUMNS` that any of them gives. A `cantilever` names an end of the member.
    """

    elements: list[int]
    is_reversed: list[bool]
    columns: dict[str, Any] = field(default_factory=dict)
