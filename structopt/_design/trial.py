"""One design, analysed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.analysis import Analysis, Solution
from structopt._fem.eigen import Eigenmodes
from structopt._fem.loading import Loading
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState

NO_PROFILES = np.zeros(0, dtype=np.intp)


@dataclass(frozen=True)
class Trial:
    analysis: Analysis
    solution: Solution
    state: DesignState
    items: list[Items]  # of each check, for this geometry
    for_codes: list[tuple[Analysis, Solution]]  # of the layout's `code_analyses`

    @property
    def is_stable(self) -> bool:
        return not (self.solution.unstable or any(solution.unstable for _, solution in self.for_codes))


@dataclass(frozen=True)
class Wanted:
    """The items of one check to evaluate, where their rows go, and which of their rows those are."""

    check: Check
    items: Items
    places: Index
    picks: Index


def state_of(
    analysis: Analysis,
    solution: Solution,
    dimensions: Array,
    properties: Array,
    for_codes: Sequence[Solution] = (),
    profiles: Index = NO_PROFILES,
) -> DesignState:
    first = (solution.first_order or solution).response
    codes = tuple(one.response for one in for_codes), tuple(one.unstable for one in for_codes)
    return DesignState(dimensions, properties, solution.response, first, *codes, Eigenmodes(analysis, first), profiles)


def items_in_geometry(context: CheckContext, checks: list[Check], items: list[Items], loading: Loading) -> list[Items]:
    """The items of each check, in the geometry of this loading."""
    if not any(check.depends_on_lengths for check in checks):
        return items
    lengths = context.members.lengths(loading.structure.coordinates, loading.elements.length)
    return [check.with_lengths(part, lengths) for check, part in zip(checks, items, strict=True)]
