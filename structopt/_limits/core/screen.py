"""The cases that a search checks, when it leaves out those that are far from governing."""

from collections.abc import Iterable
from typing import NamedTuple


class CheckedCase(NamedTuple):
    """One case of one limit. `direction` is that of the sway imperfection in plan, in a code's own analysis."""

    limit: int
    case: str
    direction: tuple[float, float] | None = None


Screen = frozenset[CheckedCase]


def screened_cases(screen: Screen | None, limit: int, case_ids: Iterable[str]) -> list[str]:
    """Those of a limit's cases that the screen keeps. If it says nothing of the limit, that is all of them."""
    kept = {checked.case for checked in screen or () if checked.limit == limit}
    return [name for name in case_ids if name in kept or not kept]
