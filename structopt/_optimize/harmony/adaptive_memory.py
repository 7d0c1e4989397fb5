"""The harmony memory of the hybrid method. It grows, and is used more, while local searches keep disagreeing."""

import numpy as np

from structopt._arrays import Array
from structopt._optimize import tuning
from structopt._optimize.harmony.improvisation import Improviser, random_vectors
from structopt._optimize.options import SearchOptions, first_given
from structopt._optimize.problem import Point, Problem
from structopt._optimize.ranking import insert_distinct


class AdaptiveMemory:
    """A parameter that the user gives is held constant.

    Attributes:
        members: The best distinct points that were offered, best first.
    """

    def __init__(self, problem: Problem, options: SearchOptions, random: np.random.Generator) -> None:
        self._problem = problem
        self._options = options
        self._random = random
        self.members: list[Point] = []
        self._disagreement = 0
        self._repeats = 0  # in a row, of local searches that ended at a known optimum

    @property
    def ruggedness(self) -> float:
        """From 0, while the local searches mostly end at known optima, to 1."""
        first, last = tuning.RUGGED_DISAGREEMENT
        return max(self._disagreement - first, 0) / (last - first)

    @property
    def size(self) -> int:
        return int(first_given(self._options.hms, self._adapted(tuning.HMS, tuning.RUGGED_HMS)))

    def note_local_search(self, ended_at_new_optimum: bool) -> None:
        self._repeats = 0 if ended_at_new_optimum else self._repeats + 1
        change = 1 if ended_at_new_optimum else -1
        self._disagreement = int(np.clip(self._disagreement + change, 0, tuning.RUGGED_DISAGREEMENT[1]))

    def offer(self, point: Point) -> None:
        if len(self.members) < self.size or point.rank < self.members[-1].rank:
            insert_distinct(self.members, point, self.size)

    def improvise(self, count: int) -> Array:
        """(count, variables)"""
        problem = self._problem
        hmcr = self._hmcr()
        members = np.array([point.x for point in self.members if hmcr == 0 or not point.is_failed])
        improviser = Improviser(self._random, problem, count, len(members), hmcr, self._par(), self._bandwidth(count))
        vectors = improviser.improvise(members)
        # A copy of a member would win its batch, and lead nowhere new.
        is_copy = (vectors[:, None] == members).all(axis=2).any(axis=1)
        vectors[is_copy] = random_vectors(self._random, problem, int(is_copy.sum()))
        return vectors

    def _adapted(self, smooth: float, rugged: float) -> float:
        return smooth + self.ruggedness * (rugged - smooth)

    def _hmcr(self) -> float:
        """The chance that a variable is taken from the memory."""
        if self.members[0].is_failed:
            return 0  # no member could be evaluated, so there is nothing to learn from
        if self._options.hmcr is not None:
            return float(self._options.hmcr)
        variable_count = len(self._problem.lower)
        smooth = tuning.HMCR
        if self._problem.is_integer is not None:
            # With few choices, about one of them should still be drawn afresh.
            smooth = min(tuning.HYBRID_DISCRETE_HMCR, 1 - 1 / variable_count)
        elif self._repeats >= tuning.REPEATS_TO_LOOK_AWAY and not self.ruggedness:
            return tuning.LOOKING_AWAY_HMCR
        return self._adapted(smooth, max(smooth, 1 - tuning.RUGGED_FRESH_VARIABLES / variable_count))

    def _par(self) -> float:
        rugged = min(tuning.PAR_MIN, tuning.RUGGED_ADJUSTED_VARIABLES / len(self._problem.lower))
        return first_given(self._options.par, self._adapted(tuning.PAR_MIN, rugged))

    def _bandwidth(self, count: int) -> Array | float:
        """On a rugged problem the scale of the ripples is not known, so each vector draws its own."""
        if self._options.bw:
            return float(self._options.bw)
        widest: Array = tuning.HYBRID_BANDWIDTH_SHARE * (self._problem.upper - self._problem.lower)
        if not self.ruggedness:
            return widest
        narrowing = tuning.RUGGED_BANDWIDTH_SPREAD ** (self.ruggedness * self._random.random((count, 1)))
        bandwidths: Array = widest / narrowing
        return bandwidths
