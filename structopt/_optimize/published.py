"""The methods of Fesanghary et al. (2008), as published: hs, ihs, ghs and hhsa."""

import math

import numpy as np

from structopt._arrays import Array
from structopt._optimize.discrete import descend
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.harmony import BW_MAX, BW_MIN, HMCR, HMS, PAR_MAX, PAR_MIN, Draws, random_vectors
from structopt._optimize.options import SearchOptions, first_given
from structopt._optimize.problem import Point

PC = 0.1
# The paper has no standard for these two.
PENALTY = 1e9
IMPROVISATIONS = 20_000

_BLOCK = 2048
_LOOK_AHEAD = 128


class HarmonySearch:
    def __init__(self, evaluator: Evaluator, options: SearchOptions, random: np.random.Generator) -> None:
        self._ledger, self._problem, self._options, self._random = evaluator, evaluator.problem, options, random
        self._total = int(first_given(options.improvisations, IMPROVISATIONS))
        self._pc = first_given(options.pc, PC) if options.method == "hhsa" else 0.0
        self._alpha, self._beta = first_given(options.penalty, PENALTY), first_given(options.equality_penalty, PENALTY)
        self.memory = random_vectors(random, self._problem, int(first_given(options.hms, HMS)))
        self.fitness = np.full(len(self.memory), np.inf)
        self._worst = math.inf

    def schedule(self, number: Array) -> tuple[Array, Array]:
        """PAR and the bandwidth at these improvisations, counted from 1."""
        options, progress = self._options, number / self._total
        if options.method == "hs":
            constant = np.ones(len(number))
            return first_given(options.par, PAR_MIN) * constant, first_given(options.bw, BW_MIN) * constant
        first, last = (
            first_given(options.par_min, options.par, PAR_MIN),
            first_given(options.par_max, options.par, PAR_MAX),
        )
        wide, narrow = first_given(options.bw_max, options.bw, BW_MAX), first_given(options.bw_min, options.bw, BW_MIN)
        return first + (last - first) * progress, wide * (narrow / wide) ** progress

    def run(self) -> None:
        self.fitness[:] = [self._fitness(self._ledger.evaluate(x.copy())) for x in self.memory]
        self._worst = self.fitness.max()
        for done in range(0, self._total, _BLOCK):
            self._improvise(np.arange(done, min(done + _BLOCK, self._total)) + 1)
        if self._options.method == "hhsa":
            for x in self.memory:
                descend(self._ledger, self._ledger.evaluate(x.copy()))

    def _improvise(self, numbers: Array) -> None:
        """Vectors are improvised ahead, and again from wherever the memory changes: the same as one at a time."""
        par, bandwidth = self.schedule(numbers)
        hmcr = first_given(self._options.hmcr, HMCR)
        draws = Draws(
            self._random, self._problem, len(numbers), len(self.memory), hmcr, par[:, None], bandwidth[:, None]
        )
        polished = self._random.random(len(numbers)) < self._pc
        row = 0
        while row < len(numbers):
            best = int(self.fitness.argmin()) if self._options.method == "ghs" else None
            vectors = draws.improvise(self.memory, slice(row, row + _LOOK_AHEAD), best)
            if self._problem.is_vectorized:
                idle = self._idle(vectors, polished[row : row + _LOOK_AHEAD])
                self._ledger.count(idle)
                row, vectors = row + idle, vectors[idle : idle + 1]
            for x in vectors:
                point = self._ledger.evaluate(x)
                row += 1
                if self._offer(descend(self._ledger, point) if polished[row - 1] else point):
                    break

    def _idle(self, vectors: Array, polished: Array) -> int:
        """How many of the first vectors would change nothing."""
        objective, margins = self._problem.evaluate_many(vectors)
        matters = (self._penalized(objective, margins) < self._worst) | polished
        matters |= self._ledger.might_improve(objective, -margins.min(axis=1, initial=0))
        return int(matters.argmax()) if matters.any() else len(vectors)

    def _offer(self, point: Point) -> bool:
        """Put a point in place of the worst member, if it is better."""
        if point.objective >= self._worst or (fitness := self._fitness(point)) >= self._worst:
            return False
        worst = self.fitness.argmax()
        self.memory[worst], self.fitness[worst] = point.x, fitness
        self._worst = self.fitness.max()
        return True

    def _fitness(self, point: Point) -> float:
        if point.is_failed or not point.violation:
            return point.objective
        return float(self._penalized(point.objective, point.constraint_values))

    def _penalized(self, objective: Array | float, margins: Array) -> Array:
        equal, at_least = margins[..., : self._problem.equalities], margins[..., self._problem.equalities :]
        short = np.minimum(at_least, 0)
        fitness: Array = objective + self._alpha * np.vecdot(short, short) + self._beta * np.vecdot(equal, equal)
        return fitness


def harmony_search(evaluator: Evaluator, options: SearchOptions, random: np.random.Generator) -> None:
    HarmonySearch(evaluator, options, random).run()
