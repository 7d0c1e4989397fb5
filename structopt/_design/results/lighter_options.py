"""The next lighter option of each section whose sizes all come from lists."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.problem import SizingProblem
from structopt._design.trial import Trial
from structopt._limits.core.state import DesignState
from structopt._optimize.problem import DiscreteChoice, Point
from structopt._sections.properties import AREA

# Areas that differ by less than this fraction are equal but for rounding.
_EQUAL_AREAS = 1e-9
# The combinations of a section's listed dimensions are compared only if there are no more than this.
_MAX_COMBINATIONS = 200_000
# And no more than this in all the sections together.
_MAX_COMBINATIONS_IN_ALL = 2_000_000


class Swap(NamedTuple):
    """A lighter option in place of one section's own.

    Attributes:
        section: The number of the section.
        variables: The numbers of its variables.
        values: Their values in the option.
        size: The option as a result gives a size: its `profile`, or its dimensions.
        mass_saved: In all the section's elements.
    """

    section: int
    variables: Index
    values: Array
    size: dict[str, Any]
    mass_saved: float

    def applied_to(self, x: Array) -> Array:
        swapped = x.copy()
        swapped[self.variables] = self.values
        return swapped


def resized_state(problem: SizingProblem, state: DesignState, x: Array) -> DesignState:
    """The state with other sizes, but with the responses that it had."""
    sizes = problem.setup.sizes
    dimensions, properties = sizes.tables(x[: problem.size_count])
    return replace(state, dimensions=dimensions, properties=properties, profiles=sizes.profile_numbers(x), cache={})


def next_lighter_swaps(problem: SizingProblem, point: Point) -> dict[int, Swap | None]:
    """By section. None if it has its lightest option. One that is fixed, or has a continuous size, is left out."""
    sizes = problem.setup.sizes
    choices_of: dict[int, list[DiscreteChoice]] = defaultdict(list)
    for choice in sizes.choices:
        choices_of[int(sizes.section[choice.variables[0]])].append(choice)
    variable_counts = np.bincount(sizes.section)

    finder = _SwapFinder(problem, point)
    combinations_left = _MAX_COMBINATIONS_IN_ALL
    swaps = {}
    for section, choices in choices_of.items():
        is_all_listed = sum(len(choice.variables) for choice in choices) == variable_counts[section]
        count = math.prod(len(choice.table) for choice in choices)
        if is_all_listed and count <= min(_MAX_COMBINATIONS, combinations_left):
            combinations_left -= count
            swaps[section] = finder.next_lighter(section, choices)
    return swaps


class _SwapFinder:
    def __init__(self, problem: SizingProblem, point: Point) -> None:
        self._problem = problem
        self._sizes = problem.setup.sizes
        self._x = point.x
        self._trial: Trial = point.detail
        self._masses = problem.masses(self._trial)

    def next_lighter(self, section: int, choices: list[DiscreteChoice]) -> Swap | None:
        """Of options with equal areas, it takes the most like the present size."""
        sizes = self._sizes
        state = self._trial.state
        variables = np.concatenate([choice.variables for choice in choices])
        numbers = np.indices([len(choice.table) for choice in choices]).reshape(len(choices), -1)
        options = np.hstack([choice.table[number] for choice, number in zip(choices, numbers, strict=True)])
        dimensions = np.repeat(state.dimensions[[section]], len(options), axis=0)
        dimensions[:, sizes.column[variables]] = options

        buildable = np.flatnonzero(sizes.walls_fit(section, dimensions))
        shares = np.full(len(options), np.inf)
        shares[buildable] = sizes.areas(section, dimensions[buildable]) / state.properties[section, AREA]
        unlikeness = np.abs(options / self._x[variables] - 1).sum(axis=1)
        bound = 1.0
        while (is_lighter := shares < bound - _EQUAL_AREAS).any():
            bound = shares[is_lighter].max()
            tied = np.flatnonzero(is_lighter & (shares >= bound - _EQUAL_AREAS))
            option = int(tied[unlikeness[tied].argmin()])
            size = self._size(section, option, dimensions[option])
            swap = Swap(section, variables, options[option], size, float(self._masses[section] * (1 - bound)))
            if section not in sizes.tapered.start and section not in sizes.tapered.end:
                return swap
            # The mass of a haunch or a taper does not follow from the area. It may even rise.
            resized = replace(self._trial, state=resized_state(self._problem, state, swap.applied_to(self._x)))
            mass_saved = float((self._masses - self._problem.masses(resized)).sum())
            if mass_saved > _EQUAL_AREAS * self._masses[section]:
                return swap._replace(mass_saved=mass_saved)
        return None

    def _size(self, section: int, option: int, dimensions: Array) -> dict[str, Any]:
        sizes = self._sizes
        if section in sizes.profiles:
            return {"profile": sizes.profiles[section][option].name}
        by_name = zip(sizes.names[section], dimensions.tolist(), strict=False)
        return {name: value for name, value in by_name if not math.isnan(value)}
