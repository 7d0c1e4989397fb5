"""Constraint screening: SLSQP sees a fixed number of slots, which hold the margins that matter now."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._search.problem import Problem


class Screen:
    """A row keeps its slot while it matters, so SLSQP's multipliers and Hessian outlive each exchange."""

    def __init__(self, problem: Problem, margins: Array, slots: int | None = None) -> None:
        self._families = problem.families
        self._slots = slots or 4 * len(problem.lower) + 20
        self._is_needed = self._families is not None and len(margins) > self._slots
        self.rows: Index = self._most_pressing(margins) if self._is_needed else np.arange(len(margins))

    def _most_pressing(self, margins: Array) -> Index:
        assert self._families is not None
        order = np.lexsort((margins, self._families))
        family, margin = self._families[order], margins[order]
        place_in_family = np.arange(len(order)) - np.searchsorted(family, family)
        # Every family's worst row comes early. A row near its limit is never put far back for its place.
        urgency = np.maximum(margin, -1) + 0.1 * np.minimum(place_in_family, 1 + 20 * np.abs(margin))
        return order[np.argpartition(urgency, self._slots)[: self._slots]]

    def update(self, margins: Array) -> None:
        if self._is_needed:
            wanted = np.zeros(len(margins), dtype=bool)
            wanted[self._most_pressing(margins)] = True
            free = ~wanted[self.rows]
            wanted[self.rows] = False
            self.rows[free] = np.flatnonzero(wanted)
