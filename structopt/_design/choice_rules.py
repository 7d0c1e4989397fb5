"""Hands the rules between listed sizes to the search, which obeys them exactly and needs no constraint for them."""

from collections.abc import Hashable
from functools import cache
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._design.size_variables import SizeVariables
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.size_rules import (
    Comparison,
    Measure,
    Side,
    Size,
    SizeComparisons,
    SizeCount,
    SizeCounts,
    profile_sizes,
    shape_size,
)
from structopt._optimize.discrete.rules import ChoiceRules, ChoiceSet, KnownFactor, OrderRule, VarietyRule


class ListedRules(NamedTuple):
    """The rules that are between listed sizes alone, some of which the search chooses."""

    comparisons: list[Comparison]
    counts: list[SizeCount]


def take_listed_rules(
    context: CheckContext, sizes: SizeVariables, checks: list[Check]
) -> tuple[ListedRules, list[Check]]:
    """Those rules, and the checks that are left."""
    varying = set(sizes.section.tolist())

    def is_listed(*sections: int) -> bool:
        return bool(context.sections.is_listed[list(sections)].all()) and not varying.isdisjoint(sections)

    listed = ListedRules([], [])
    left: list[Check] = []
    for check in checks:
        if isinstance(check, SizeComparisons):
            others: list[Comparison] = []
            for comparison in check.comparisons:
                is_taken = is_listed(comparison.lesser.section, comparison.greater.section)
                (listed.comparisons if is_taken else others).append(comparison)
            check = SizeComparisons(context, others)
        elif isinstance(check, SizeCounts):
            listed.counts.extend(count for count in check.counts if is_listed(*count.sections))
            check = SizeCounts(context, [count for count in check.counts if not is_listed(*count.sections)])
        if len(check):
            left.append(check)
    return listed, left


class RuleBuilder:
    """Tabulates each rule for every size of its sections."""

    def __init__(self, context: CheckContext, sizes: SizeVariables, choice_counts: list[int]) -> None:
        """`choice_counts` has the number of options of each choice of the problem. Those of sizes come first."""
        self._context = context
        self._sizes = sizes
        self._choice_counts = choice_counts
        self._sets: list[ChoiceSet] = []
        self._choices_of: dict[int, list[int]] = {}
        for number, choice in enumerate(sizes.choices):
            self._choices_of.setdefault(int(sizes.section[choice.variables[0]]), []).append(number)
        self._set_of = cache(self._new_set)
        self._sizes_of = cache(self._list_sizes)
        self._measured = cache(self._measure)
        self._label_numbers: dict[Hashable, int] = {}

    def build(self, listed: ListedRules, mixed: dict[int, Comparison]) -> ChoiceRules | None:
        """`mixed` has, by the number of its constraint, each comparison that is left to the gradients."""
        orders = [
            OrderRule(limit, *self._tabulated(lesser), *self._tabulated(greater))
            for limit, lesser, greater, *_ in listed.comparisons
        ]
        varieties = [
            VarietyRule(limit, tuple(map(self._set_of, sections)), tuple(map(self._labels, sections)), most)
            for limit, sections, most in listed.counts
        ]
        factors = []
        for constraint, comparison in mixed.items():
            for side, exponent in ((comparison.lesser, 1), (comparison.greater, -1)):
                if side.section in self._sizes.profiles and side.section in self._choices_of:
                    number, values = self._tabulated(side)
                    factors.append(KnownFactor(constraint, number, values**exponent))
        if not (orders or varieties or factors):
            return None
        taken = {choice for one in self._sets for choice in one.choices}
        others = [
            ChoiceSet((choice,), (count,)) for choice, count in enumerate(self._choice_counts) if choice not in taken
        ]
        return ChoiceRules(self._sets + others, orders, varieties, factors)

    def _new_set(self, section: int) -> int:
        choices = self._choices_of.get(section, [])
        self._sets.append(ChoiceSet(tuple(choices), tuple(self._choice_counts[choice] for choice in choices)))
        return len(self._sets) - 1

    def _list_sizes(self, section: int) -> list[Size]:
        sizes = self._sizes
        if section in sizes.profiles:
            return self._list_profiles(section)
        number = self._set_of(section)
        choice_set = self._sets[number]
        options = choice_set.options_of(np.arange(choice_set.size_count))
        dimensions = sizes.dimensions(sizes.start)[[section] * len(options)]
        for choice_number, option in zip(choice_set.choices, options.T, strict=True):
            choice = sizes.choices[choice_number]
            dimensions[:, sizes.column[choice.variables]] = choice.table[option]
        areas = sizes.areas(section, dimensions)
        return [shape_size(self._context, section, row, area) for row, area in zip(dimensions, areas, strict=True)]

    def _list_profiles(self, section: int) -> list[Size]:
        """Of profiles that differ only in name, a design always gets the first."""
        options = profile_sizes(self._context, section)
        if section not in self._choices_of:
            return options
        [number] = self._choices_of[section]
        _, first, kind = np.unique(self._sizes.choices[number].table, axis=0, return_index=True, return_inverse=True)
        return [options[option] for option in first[kind.ravel()].tolist()]

    def _measure(self, section: int, measure: Measure) -> Array:
        return np.array([measure(size) for size in self._sizes_of(section)], dtype=float)

    def _tabulated(self, side: Side) -> tuple[int, Array]:
        """The number of its set, and its value for each size."""
        return self._set_of(side.section), side.factor * self._measured(side.section, side.measure)

    def _labels(self, section: int) -> Array:
        numbers = self._label_numbers
        return np.array([numbers.setdefault(size.label, len(numbers)) for size in self._sizes_of(section)])
