"""The code checks that a section would have with other catalogue profiles, under the forces that it has now.

A code's resistance depends on a dozen properties and jumps with the class. So the discrete search has each profile
rated, where for other limits it extrapolates from gradients.
"""

from collections import defaultdict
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
# Stands for a utilization that the rules give no value for.
_UNCHECKED_UTILIZATION = 1e9


class _SectionItems(NamedTuple):
    """The items of a check that have one section, and their constraints' numbers (items, constraints per item)."""

    check: CodeCheck
    items: Index
    constraints: Index


class CatalogCodeRatios:
    """Rates the options of the discrete choices that are profiles under a `code` limit.

    Attributes:
        choices: The numbers of those choices.
    """

    def __init__(self, checks: list[Check], first_constraint: Index, variables: SizeVariables) -> None:
        """`first_constraint` has the number of each check's first constraint in the problem."""
        self._items_by_choice: dict[int, list[_SectionItems]] = defaultdict(list)
        code_checks = [
            (check, first)
            for check, first in zip(checks, first_constraint, strict=False)
            if isinstance(check, CodeCheck)
        ]
        for number, choice in enumerate(variables.choices):
            section = int(variables.section[choice.variables[0]])
            if section not in variables.profiles:
                continue
            for check, first in code_checks:
                items = np.flatnonzero(check.items.section == section)
                if len(items):
                    per_item = check.constraints_per_item
                    constraints = first + per_item * items[:, None] + np.arange(per_item)
                    self._items_by_choice[number].append(_SectionItems(check, items, constraints))
        self.choices = sorted(self._items_by_choice)

    def constraint_values(self, point: Point, choice: int, options: Index, wanted: Index | None) -> tuple[Index, Array]:
        """The numbers of a choice's governing code constraints, and their values (options, constraints).

        A value is 1 less the utilization. Those of the `wanted` constraints that belong to the choice are included.
        """
        state = point.detail.state
        numbers = []
        utilizations = []
        for check, items, constraints in self._items_by_choice[choice]:
            if len(items) > _MAX_UNSCREENED_ITEMS:
                least_values = point.constraint_values[constraints].min(axis=1)
                is_kept = _likely_to_govern(check.unperturbed_actions(state, items), least_values)
                if wanted is not None:
                    is_kept |= np.isin(constraints, wanted).any(axis=1)
                items = items[is_kept]
                constraints = constraints[is_kept]
            numbers.append(constraints.ravel())
            utilization = check.utilization_with_profiles(state, items, options)
            utilizations.append(utilization.reshape(len(options), -1))
        values = 1 - np.nan_to_num(np.hstack(utilizations), nan=_UNCHECKED_UTILIZATION)
        return np.concatenate(numbers), values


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
