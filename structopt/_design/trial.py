"""One trial design, analysed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.analysis import Analysis
from structopt._fem.eigen import Eigenmodes
from structopt._fem.loading import Loading
from structopt._fem.solution import Solution
from structopt._fem.tapers import taper_stations
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState

_NO_PROFILES = np.zeros(0, dtype=np.intp)


class SolvedAnalysis(NamedTuple):
    """An analysis in the trial's geometry, with its solution for the trial's sizes."""

    analysis: Analysis
    solution: Solution


@dataclass(frozen=True)
class Trial:
    """What is kept of a design's evaluation, so that its derivatives can reuse the factorisations.

    Attributes:
        analysis: The model's own analysis, in this design's geometry.
        solution: Its solution.
        state: What the checks read.
        items: The items of each check, in this geometry.
        code_analyses: One for each of the context's `code_analyses`.
    """

    analysis: Analysis
    solution: Solution
    state: DesignState
    items: list[Items]
    code_analyses: list[SolvedAnalysis]

    @property
    def is_stable(self) -> bool:
        """Whether every case of every analysis has a stable equilibrium."""
        if self.solution.unstable:
            return False
        return not any(solved.solution.unstable for solved in self.code_analyses)

    def row_lengths(self, length: Array | None = None) -> Array:
        """The length that each row of the state's properties stands for, in all the elements of these lengths."""
        structure = self.analysis.structure
        length = self.analysis.elements.length if length is None else length
        count = len(self.state.properties)
        if structure.tapers is None:
            return np.bincount(structure.section, length, count)
        _, weights = taper_stations(structure.tapers.cuts)
        of_stations = weights * length[structure.tapers.element, None]
        of_tapers = np.bincount(structure.tapers.rows.ravel(), of_stations.ravel(), count)
        lengths: Array = of_tapers + np.bincount(structure.section, length * ~structure.is_tapered, count)
        return lengths


def state_of(
    solved: SolvedAnalysis,
    dimensions: Array,
    properties: Array,
    code_analyses: Sequence[SolvedAnalysis] = (),
    profiles: Index = _NO_PROFILES,
) -> DesignState:
    """Gather what the checks read of a design."""
    analysis, solution = solved
    first_order = (solution.first_order or solution).response
    return DesignState(
        dimensions=dimensions,
        properties=properties,
        response=solution.response,
        first_order=first_order,
        code_responses=tuple(code.solution.response for code in code_analyses),
        code_unstable=tuple(code.solution.unstable for code in code_analyses),
        assembler=analysis.assembler,
        modes=Eigenmodes(analysis, first_order),
        profiles=profiles,
    )


def items_in_geometry(context: CheckContext, checks: list[Check], items: list[Items], loading: Loading) -> list[Items]:
    """The given items of each check, with their lengths worked out again for the geometry of this loading."""
    if not any(check.depends_on_lengths for check in checks):
        return items
    lengths = context.members.lengths(loading.structure.coordinates, loading.elements.length)
    return [check.with_lengths(own_items, lengths) for check, own_items in zip(checks, items, strict=True)]
