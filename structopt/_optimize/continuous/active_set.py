"""The active set: the few constraints, of many thousands, that a step of a local search takes into account.

Only these need gradients. Every constraint is still checked at every point.
"""

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize import tuning
from structopt._optimize.problem import Problem
from structopt._optimize.tuning import ActiveSetSize

# Wider than the range of arctan, so that the groups do not overlap in a combined sort key.
_GROUP_KEY_SPACING = 8.0


def select_active_set(
    problem: Problem, constraint_values: Array, size: ActiveSetSize, min_utilization: float | None = None
) -> Index:
    """The indices of the most critical constraints, of those above `min_utilization` if that is given.

    A problem that does not group its constraints keeps them all, whatever the `size`.
    """
    max_count = _max_count(problem, size)
    groups = problem.constraint_groups
    if min_utilization is None:
        if groups is None:
            return np.arange(len(constraint_values))
        return _select(groups, constraint_values, max_count)
    candidates: Index = (constraint_values < 1 - min_utilization).nonzero()[0]
    if groups is None or len(candidates) <= max_count:
        return candidates
    return candidates[_select(groups[candidates], constraint_values[candidates], max_count)]


class ActiveSetSlots:
    """An active set of fixed length, for a solver that cannot change its number of constraints.

    A constraint keeps its slot while it is active, so the solver's multipliers and Hessian outlive each exchange.

    Attributes:
        constraints: (slots,) The index of the constraint in each slot.
    """

    def __init__(self, problem: Problem, constraint_values: Array, size: ActiveSetSize) -> None:
        self._problem = problem
        self._size = size
        self.constraints: Index = np.arange(len(constraint_values))
        groups = problem.constraint_groups
        slot_count = _max_count(problem, size)
        if groups is not None and len(constraint_values) > slot_count:
            self.constraints = _most_critical(groups, constraint_values, slot_count)

    def update(self, constraint_values: Array) -> None:
        """Put the constraints that have become active into the slots of those that no longer are."""
        if len(self.constraints) == len(constraint_values):
            return
        needs_slot = np.zeros(len(constraint_values), dtype=bool)
        needs_slot[select_active_set(self._problem, constraint_values, self._size)] = True
        free_slots = np.flatnonzero(~needs_slot[self.constraints])
        needs_slot[self.constraints] = False
        entering = np.flatnonzero(needs_slot)
        self.constraints[free_slots[: len(entering)]] = entering


def _max_count(problem: Problem, size: ActiveSetSize) -> int:
    return size.per_variable * len(problem.lower) + size.extra


def _select(groups: Index, values: Array, max_count: int) -> Index:
    """The places in `values` of the most critical constraints, `max_count` of them at most."""
    if len(values) <= max_count:
        return np.arange(len(values))
    if len(values) <= max(tuning.PREFILTER_ABOVE_CONSTRAINTS, tuning.PREFILTER_ABOVE_ACTIVE_SETS * max_count):
        return _most_critical(groups, values, max_count)
    near = _near_worst_of_group(groups, values)
    if len(near) <= max_count:
        return near
    return near[_most_critical(groups[near], values[near], max_count)]


def _near_worst_of_group(groups: Index, values: Array) -> Index:
    """The constraints that are violated, or have little more to spare than the worst of their group."""
    worst = np.full(groups.max() + 1, np.inf)
    np.minimum.at(worst, groups, values)
    threshold = np.maximum(worst, 0)[groups] + tuning.PREFILTER_SPARE
    return np.flatnonzero(values <= threshold)


def _most_critical(groups: Index, values: Array, count: int) -> Index:
    """Exactly `count` constraints: those with the least to spare, and the worst of a group ahead of its others."""
    # Sort by group, and within a group from the worst to the best.
    if len(values) < tuning.COMBINED_SORT_KEY_FROM:
        order = np.lexsort((values, groups))
    else:
        order = (_GROUP_KEY_SPACING * groups + np.arctan(values)).argsort()
    sorted_groups = groups[order]
    sorted_values = values[order]
    place_in_group = np.arange(len(order)) - sorted_groups.searchsorted(sorted_groups)
    places_counted = np.minimum(place_in_group, 1 + tuning.GROUP_PLACES_PER_VALUE * np.abs(sorted_values))
    score = np.maximum(sorted_values, -tuning.MAX_RANKED_VIOLATION) + tuning.GROUP_PLACE_PENALTY * places_counted
    chosen: Index = order[score.argpartition(count)[:count]]
    return chosen
