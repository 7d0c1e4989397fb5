"""The numbering of a problem's constraints: check by check, then item by item."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index
from structopt._limits.core.check import Check
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState

# In a check with fewer items than this, picking out those that are wanted costs more than evaluating them all.
_MIN_ITEMS_TO_SELECT = 60


@dataclass(frozen=True)
class ConstraintSelection:
    """Those of some wanted constraints that belong to one check.

    Attributes:
        check: The check.
        items: The items to evaluate it on.
        positions: Where its constraints stand in the list of those wanted.
        picks: For each of those, its index in the flattened utilizations of `items`.
    """

    check: Check
    items: Items
    positions: Index
    picks: Index

    def derivatives(self, perturbed: DesignState) -> Array:
        """(perturbations, picks): the imaginary parts of the utilizations."""
        utilization = self.check.utilization(perturbed, self.items)
        return utilization.imag.reshape(len(perturbed.properties), -1)[:, self.picks]


class ConstraintSet:
    """The constraints of several checks as one vector.

    Attributes:
        checks: The checks, in order.
        first: The number of each check's first constraint, and at the end the number of constraints.
    """

    def __init__(self, checks: list[Check]) -> None:
        self.checks = checks
        counts = [len(check) * check.constraints_per_item for check in checks]
        self.first: Index = np.cumsum([0, *counts])

    def __len__(self) -> int:
        return int(self.first[-1])

    def of_check(self, number: int) -> slice:
        """The constraints of one check."""
        return slice(self.first[number], self.first[number + 1])

    def locate(self, constraint: int) -> tuple[int, int, int]:
        """The number of a constraint's check, of its item in that check, and of the constraint within that item."""
        number = int(np.searchsorted(self.first, constraint, side="right")) - 1
        item, within_item = divmod(int(constraint - self.first[number]), self.checks[number].constraints_per_item)
        return number, item, within_item

    def spread(self, labels: Iterable[Array | int]) -> Index:
        """A label for each constraint, from one for each item of each check, or one for a whole check."""
        parts = [np.zeros(0, dtype=np.intp)]
        for check, label in zip(self.checks, labels, strict=True):
            by_item = np.broadcast_to(label, len(check))
            parts.append(np.repeat(by_item, check.constraints_per_item))
        return np.concatenate(parts)

    def utilizations(self, state: DesignState, items: list[Items]) -> Array:
        """(constraints,), given the items of each check."""
        pairs = zip(self.checks, items, strict=True)
        parts = [check.utilization(state, own_items).ravel() for check, own_items in pairs]
        return np.concatenate(parts) if parts else np.zeros(0)

    def select(self, constraints: Index, items: list[Items]) -> list[ConstraintSelection]:
        """Sort these constraints by their checks, so that only the items that they need are evaluated."""
        check_numbers = np.searchsorted(self.first, constraints, side="right") - 1
        selections = []
        for number, check in enumerate(self.checks):
            positions = np.flatnonzero(check_numbers == number)
            if not len(positions):
                continue
            picks = constraints[positions] - self.first[number]
            own_items = items[number]
            if len(check) > _MIN_ITEMS_TO_SELECT:
                item, within_item = np.divmod(picks, check.constraints_per_item)
                needed, renumbered_item = np.unique(item, return_inverse=True)
                own_items = own_items.select(needed)
                picks = renumbered_item * check.constraints_per_item + within_item
            selections.append(ConstraintSelection(check, own_items, positions, picks))
        return selections
