"""Constraint screening: a local search sees a fixed number of slots, which hold the margins that matter now."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize.problem import Problem

_MANY_ROWS = 5000


def most_pressing(constraint_groups: Index | None, margins: Array, slots: int) -> Index:
    if constraint_groups is None or len(margins) <= slots:
        return np.arange(len(margins))
    if len(margins) > max(_MANY_ROWS, 4 * slots):
        # The sort is dear, so rows well behind the worst of their family are dropped first.
        worst = np.full(constraint_groups.max() + 1, np.inf)
        np.minimum.at(worst, constraint_groups, margins)
        near = np.flatnonzero(margins <= np.maximum(worst, 0)[constraint_groups] + 0.25)
        return near if len(near) <= slots else near[_by_urgency(constraint_groups[near], margins[near], slots)]
    return _by_urgency(constraint_groups, margins, slots)


def _by_urgency(constraint_groups: Index, margins: Array, slots: int) -> Index:
    order = (
        np.lexsort((margins, constraint_groups))
        if len(margins) < 200
        else (8.0 * constraint_groups + np.arctan(margins)).argsort()
    )
    family, margin = constraint_groups[order], margins[order]
    place_in_family = np.arange(len(order)) - family.searchsorted(family)
    # Every family's worst row comes early. A row near its limit is never put far back for its place.
    urgency = np.maximum(margin, -1) + 0.1 * np.minimum(place_in_family, 1 + 20 * np.abs(margin))
    rows: Index = order[urgency.argpartition(slots)[:slots]]
    return rows


class Screen:
    """A row keeps its slot while it matters, so SLSQP's multipliers and Hessian outlive each exchange."""

    def __init__(self, problem: Problem, margins: Array) -> None:
        self._families, self._slots = problem.constraint_groups, 4 * len(problem.lower) + 20
        self.rows: Index = np.arange(len(margins))
        self._is_needed = self._families is not None and len(margins) > self._slots
        if self._families is not None and self._is_needed:
            self.rows = _by_urgency(self._families, margins, self._slots)

    def update(self, margins: Array) -> None:
        if self._families is not None and self._is_needed:
            wanted = np.zeros(len(margins), dtype=bool)
            wanted[most_pressing(self._families, margins, self._slots)] = True
            free = (~wanted[self.rows]).nonzero()[0]
            wanted[self.rows] = False
            new = wanted.nonzero()[0]
            self.rows[free[: len(new)]] = new
