"""Rules between discrete choices, which can be checked with no evaluation and which a step obeys exactly."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from structopt._arrays import Array, Index


class ChoiceSet(NamedTuple):
    """The choices that together give one size, such as the listed dimensions of a section. A fixed size has none.

    A size is numbered through the options of those choices, with the last running fastest.
    """

    choices: tuple[int, ...]
    option_counts: tuple[int, ...]

    @property
    def size_count(self) -> int:
        return math.prod(self.option_counts)

    def size_in(self, x: Array) -> int:
        """In a vector of a `DiscreteProblem`."""
        size = 0
        for choice, count in zip(self.choices, self.option_counts, strict=True):
            size = size * count + round(x[choice])
        return size

    def options_of(self, sizes: Index) -> Index:
        """(sizes, choices)"""
        if not self.choices:
            return np.zeros((len(sizes), 0), dtype=np.intp)
        return np.column_stack(np.unravel_index(sizes, self.option_counts))


class OrderRule(NamedTuple):
    """demand[size of `lesser`] ≤ capacity[size of `greater`], where those two are numbers of sets. All are positive."""

    name: int
    lesser: int
    demand: Array
    greater: int
    capacity: Array


class VarietyRule(NamedTuple):
    """The sizes of some sets have at `most` so many labels. `labels` has, for each set, the label of each size."""

    name: int
    sets: tuple[int, ...]
    labels: tuple[Index, ...]
    most: int


class KnownFactor(NamedTuple):
    """A constraint's utilization is proportional to factor[size of the set], which its gradient does not show."""

    constraint: int
    of_set: int
    factor: Array


@dataclass(frozen=True)
class ChoiceRules:
    """Every choice of the problem is in one of the `sets`. Rules with one `name` stand or fall together."""

    sets: list[ChoiceSet]
    orders: list[OrderRule]
    varieties: list[VarietyRule]
    known_factors: list[KnownFactor]

    @property
    def names(self) -> list[int]:
        return sorted({rule.name for rule in self.orders} | {rule.name for rule in self.varieties})

    def only(self, names: Collection[int]) -> Self:
        orders = [rule for rule in self.orders if rule.name in names]
        return replace(self, orders=orders, varieties=[rule for rule in self.varieties if rule.name in names])

    def sizes_in(self, x: Array) -> list[int]:
        return [one.size_in(x) for one in self.sets]

    def vector_with(self, x: Array, sizes: Index) -> Array:
        """A copy in which each set has its size."""
        changed = x.copy()
        for choice_set, size in zip(self.sets, sizes, strict=True):
            changed[list(choice_set.choices)] = choice_set.options_of(np.array([size]))[0]
        return changed

    def violation(self, x: Array) -> float:
        """The most by which a utilization exceeds 1, or zero."""
        return self.violation_of(self.sizes_in(x))

    def violation_of(self, sizes: list[int]) -> float:
        """The same, from the size of each set."""
        ratios = [rule.demand[sizes[rule.lesser]] / rule.capacity[sizes[rule.greater]] for rule in self.orders]
        for rule in self.varieties:
            in_use = {labels[sizes[number]] for number, labels in zip(rule.sets, rule.labels, strict=True)}
            ratios.append(len(in_use) / rule.most)
        return float(max([1.0, *ratios]) - 1)
