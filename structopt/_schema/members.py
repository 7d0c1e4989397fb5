"""A physical member: the straight chain of elements that buckling, drift and deflection apply to."""

from dataclasses import dataclass, field
from typing import Any

# The columns of an element that describe its whole member.
MEMBER_COLUMNS = ("k_major", "k_minor", "unbraced", "unbraced_top", "cb", "net_area_ratio", "cantilever")


@dataclass
class MemberChain:
    """The elements of a member in order from its start. It runs the way of the first of them in the table."""

    elements: list[int]
    reversed: list[bool]
    columns: dict[str, Any] = field(default_factory=dict)
