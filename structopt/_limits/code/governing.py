"""Which of a code's ratios governs each item, and whether the item is within the range of the rules."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index
from structopt._codes.inputs import Rating
from structopt._feasibility import MAX_UTILIZATION

# Ratios that differ by less than this fraction are equal but for rounding.
_EQUAL_RATIOS = 1e-9


@dataclass(frozen=True)
class GoverningRatios:
    """Each attribute has an entry for each item.

    Attributes:
        ratio: The greatest ratio of demand to resistance.
        which: Its place among the ratios of the item's `Rating`.
        titles: What that ratio checks, in words.
        clauses: Its clause of the code.
        reasons: Why the ratio does not count, starting with "unchecked" or "unstable". None where it counts.
    """

    ratio: Array
    which: Index
    titles: Array
    clauses: Array
    reasons: Array

    def select(self, items: Index) -> "GoverningRatios":
        return GoverningRatios(*(values[items] for values in vars(self).values()))

    @property
    def utilization(self) -> Array:
        """The ratio where it counts, and infinity elsewhere."""
        return np.where(self.reasons.astype(bool), np.inf, self.ratio)


def range_violations(rating: Rating) -> list[Array]:
    """For each range that the rules hold in: its value, over 1, for an item outside it, and zero for one inside."""
    return [np.where(np.real(valid.value) <= MAX_UTILIZATION, 0, valid.value) for valid in rating.ranges]


def find_governing_ratios(item_count: int, ratings: Iterable[tuple[Index | slice, Rating]]) -> GoverningRatios:
    """`ratings` has the items of each family of sections, with their rating."""
    ratio = np.zeros(item_count)
    which = np.zeros(item_count, dtype=np.intp)
    titles = np.full(item_count, None)
    clauses = np.full(item_count, None)
    reasons = np.full(item_count, None)
    for items, rating in ratings:
        values = np.array(np.broadcast_arrays(*(candidate.value for candidate in rating.ratios)))
        ratio[items] = values.max(axis=0)
        # Of equal ratios take the first, since the rules list the simple checks before the interactions.
        which[items] = (values >= (1 - _EQUAL_RATIOS) * ratio[items]).argmax(axis=0)
        titles[items] = np.array([candidate.title for candidate in rating.ratios], dtype=object)[which[items]]
        clauses[items] = np.array([candidate.clause for candidate in rating.ratios], dtype=object)[which[items]]
        reasons[items] = _reasons_out_of_range(rating)
    reasons[np.isnan(ratio)] = "unchecked: the rules give no value for this section"
    return GoverningRatios(ratio, which, titles, clauses, reasons)


def _reasons_out_of_range(rating: Rating) -> Array:
    """For each item, the reason of the range that it is furthest outside, or None."""
    violations = np.array(np.broadcast_arrays(*range_violations(rating)))
    reasons = np.array([f"unchecked: {valid.reason}" for valid in rating.ranges], dtype=object)
    return np.where(violations.any(axis=0), reasons[violations.argmax(axis=0)], np.array(None))
