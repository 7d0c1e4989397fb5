"""The code checks that a section would have with other catalogue profiles, under the forces that it has now.

A code's resistance depends on a dozen properties and jumps with the class. So the discrete search has each profile
rated, where for other limits it extrapolates from gradients.
"""

from collections import defaultdict
from itertools import chain
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._codes.inputs import Actions
from structopt._design.size_variables import SizeVariables
from structopt._limits.code.check import CodeCheck
from structopt._limits.core.check import Check
from structopt._optimize.problem import Point

# A section with more items than this is rated only on those that are likely to govern.
_MAX_UNSCREENED_ITEMS = 16
# These include this many of the items that are most utilized now.
_MOST_UTILIZED_KEPT = 8
# Items are rated in batches of about this many pairs of an item and a profile, which stay in the processor's cache.
_BATCH_ENTRIES = 8000
# Stands for a utilization that the rules give no value for.
_UNCHECKED_UTILIZATION = 1e9


class _SectionItems(NamedTuple):
    """The items of a check that have one section, and their constraints' numbers (items, constraints per item)."""

    check: CodeCheck
    items: Index
    constraints: Index


class _RatedItems:
    """What is known of one design. Each dictionary is by check, and each mask has an entry for each of its items.

    Attributes:
        is_likely: Whether an item is likely to govern some profile.
        wanted: The constraints that were last asked for besides.
        is_wanted: Whether an item has one of those.
        utilizations: By item, (profiles, constraints per item).
    """

    def __init__(self, is_likely: dict[CodeCheck, Mask]) -> None:
        self.is_likely = is_likely
        self.wanted: Index | None = None
        self.is_wanted: dict[CodeCheck, Mask] = {}
        self.utilizations: dict[CodeCheck, dict[int, Array]] = {check: {} for check in is_likely}


class CatalogCodeRatios:
    """Rates the options of the discrete choices that are profiles under a `code` limit.

    Attributes:
        choices: The numbers of those choices.
    """

    def __init__(self, checks: list[Check], first_constraint: Index, variables: SizeVariables) -> None:
        """`first_constraint` has the number of each check's first constraint in the problem."""
        self._items_by_choice: dict[int, list[_SectionItems]] = defaultdict(list)
        self._first_constraint = {
            check: first for check, first in zip(checks, first_constraint, strict=False) if isinstance(check, CodeCheck)
        }
        self._sections: list[int] = []
        for number, choice in enumerate(variables.choices):
            section = int(variables.section[choice.variables[0]])
            if section not in variables.profiles:
                continue
            self._sections.append(section)
            for check, first in self._first_constraint.items():
                items = np.flatnonzero(check.items.section == section)
                if len(items):
                    per_item = check.constraints_per_item
                    constraints = first + per_item * items[:, None] + np.arange(per_item)
                    self._items_by_choice[number].append(_SectionItems(check, items, constraints))
        self.choices = sorted(self._items_by_choice)
        most_options = max((len(variables.choices[choice].table) for choice in self.choices), default=1)
        self._batch_size = _BATCH_ENTRIES // most_options + 1

    def rates(self, check: Check) -> bool:
        return check in self._first_constraint

    def constraint_values(self, point: Point, choice: int, options: Index, wanted: Index | None) -> tuple[Index, Array]:
        """The numbers of a choice's governing code constraints, and their values (options, constraints).

        A value is 1 less the utilization. Those of the `wanted` constraints that belong to the choice are included.
        """
        rated = self._rated(point, wanted)
        numbers = []
        utilizations = []
        for check, items, constraints in self._items_by_choice[choice]:
            is_kept = rated.is_likely[check][items] | rated.is_wanted[check][items]
            numbers.append(constraints[is_kept].ravel())
            utilizations += [rated.utilizations[check][item] for item in items[is_kept].tolist()]
        values = 1 - np.nan_to_num(np.hstack(utilizations)[options], nan=_UNCHECKED_UTILIZATION)
        return np.concatenate(numbers), values

    def _rated(self, point: Point, wanted: Index | None) -> _RatedItems:
        """A search asks for each choice in turn, so all are rated at once, and kept with the design."""
        state = point.detail.state
        if self not in state.cache:
            state.cache[self] = _RatedItems(self._likely_items(point))
        rated: _RatedItems = state.cache[self]
        wanted = np.zeros(0, dtype=np.intp) if wanted is None else wanted
        if rated.wanted is not None and np.array_equal(rated.wanted, wanted):
            return rated
        rated.wanted = wanted
        for check, first in self._first_constraint.items():
            rated.is_wanted[check] = np.isin(np.arange(len(check)), (wanted - first) // check.constraints_per_item)
            has_profiles = np.isin(check.items.section, self._sections)
            needed = np.flatnonzero(rated.is_likely[check] | (rated.is_wanted[check] & has_profiles))
            missing = np.setdiff1d(needed, list(rated.utilizations[check]))
            for first_place in range(0, len(missing), self._batch_size):
                batch = missing[first_place : first_place + self._batch_size]
                utilizations = check.utilization_with_profiles(state, batch)
                rated.utilizations[check].update(zip(batch.tolist(), utilizations, strict=True))
        return rated

    def _likely_items(self, point: Point) -> dict[CodeCheck, Mask]:
        is_likely = {check: np.zeros(len(check), dtype=bool) for check in self._first_constraint}
        for check, items, constraints in chain.from_iterable(self._items_by_choice.values()):
            if len(items) > _MAX_UNSCREENED_ITEMS:
                least_values = point.constraint_values[constraints].min(axis=1)
                items = items[_likely_to_govern(check.unperturbed_actions(point.detail.state, items), least_values)]
            is_likely[check][items] = True
        return is_likely


def _likely_to_govern(actions: Actions, constraint_values: Array) -> Mask:
    """The items that are most utilized now, and the one with the greatest demand for each way of failing."""
    is_likely = np.zeros(len(constraint_values), dtype=bool)
    is_likely[np.argsort(constraint_values, kind="stable")[:_MOST_UTILIZED_KEPT]] = True
    demands = (
        actions.tension,
        actions.compression * actions.buckling_minor**2,  # buckling about the minor axis
        actions.member_compression,
        actions.moment_major,
        actions.moment_major * actions.unbraced,  # lateral-torsional buckling
        actions.moment_minor,
        actions.shear_major,
        actions.torsion,
    )
    for demand in demands:
        is_likely[demand.argmax()] = True
    return is_likely
