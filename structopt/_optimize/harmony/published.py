"""The methods of Fesanghary et al. (2008), as published.

hs    Harmony search, with a constant PAR and bandwidth.
ihs   Improved harmony search: PAR rises linearly, and the bandwidth falls geometrically.
ghs   Global-best harmony search: as ihs, but a pitch adjustment copies from the best member.
hhsa  The paper's hybrid: ihs, with a local search from a share Pc of the vectors, and at the end from every member.
"""

import math

import numpy as np

from structopt._arrays import Array, Mask
from structopt._optimize import tuning
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.harmony.improvisation import Improviser, random_vectors
from structopt._optimize.local_search import local_search
from structopt._optimize.options import SearchOptions, first_given
from structopt._optimize.problem import Point

PUBLISHED_METHODS = ("hs", "ihs", "ghs", "hhsa")


class HarmonySearch:
    """One run of a published method.

    Attributes:
        memory: (members, variables)
        fitness: (members,) The objective plus a static penalty on the violations. Lower is better.
    """

    def __init__(self, evaluator: Evaluator, options: SearchOptions, random: np.random.Generator) -> None:
        self._evaluator = evaluator
        self._problem = evaluator.problem
        self._options = options
        self._random = random
        self._improvisations = int(first_given(options.improvisations, tuning.IMPROVISATIONS))
        self._hmcr = first_given(options.hmcr, tuning.HMCR)
        self._pc = first_given(options.pc, tuning.PC) if options.method == "hhsa" else 0.0
        self._inequality_penalty = first_given(options.penalty, tuning.PENALTY)
        self._equality_penalty = first_given(options.equality_penalty, tuning.PENALTY)
        memory_size = int(first_given(options.hms, tuning.HMS))
        self.memory = random_vectors(random, self._problem, memory_size)
        self.fitness = np.full(memory_size, np.inf)
        self._worst_fitness = math.inf

    def run(self) -> None:
        evaluator = self._evaluator
        for member, x in enumerate(self.memory):
            self.fitness[member] = self._fitness_of(evaluator.evaluate(x.copy()))
        self._worst_fitness = self.fitness.max()
        for done in range(0, self._improvisations, tuning.IMPROVISATIONS_PER_DRAW):
            last = min(done + tuning.IMPROVISATIONS_PER_DRAW, self._improvisations)
            self._improvise(np.arange(done + 1, last + 1))
        if self._options.method == "hhsa":
            for x in self.memory:
                local_search(evaluator, evaluator.evaluate(x.copy()))

    def schedule(self, numbers: Array) -> tuple[Array, Array]:
        """PAR and the bandwidth at these improvisations, counted from 1."""
        options = self._options
        if options.method == "hs":
            ones = np.ones(len(numbers))
            return first_given(options.par, tuning.PAR_MIN) * ones, first_given(options.bw, tuning.BW_MIN) * ones
        first_par = first_given(options.par_min, options.par, tuning.PAR_MIN)
        last_par = first_given(options.par_max, options.par, tuning.PAR_MAX)
        first_bandwidth = first_given(options.bw_max, options.bw, tuning.BW_MAX)
        last_bandwidth = first_given(options.bw_min, options.bw, tuning.BW_MIN)
        progress = numbers / self._improvisations
        par = first_par + (last_par - first_par) * progress
        bandwidth = first_bandwidth * (last_bandwidth / first_bandwidth) ** progress
        return par, bandwidth

    def _improvise(self, numbers: Array) -> None:
        """Make the improvisations with these numbers.

        Vectors are improvised ahead, and again from wherever the memory changes. That gives the same run as one
        vector at a time.
        """
        evaluator = self._evaluator
        count = len(numbers)
        par, bandwidth = self.schedule(numbers)
        improviser = Improviser(
            self._random, self._problem, count, len(self.memory), self._hmcr, par[:, None], bandwidth[:, None]
        )
        gets_local_search = self._random.random(count) < self._pc
        done = 0
        while done < count:
            ahead = slice(done, done + tuning.IMPROVISATIONS_AHEAD)
            best_member = int(self.fitness.argmin()) if self._options.method == "ghs" else None
            vectors = improviser.improvise(self.memory, ahead, best_member)
            if self._problem.is_vectorized:
                skipped = self._count_without_effect(vectors, gets_local_search[ahead])
                evaluator.count_analyses(skipped)
                done += skipped
                vectors = vectors[skipped : skipped + 1]
            for x in vectors:
                point = evaluator.evaluate(x)
                if gets_local_search[done]:
                    point = local_search(evaluator, point)
                done += 1
                if self._replace_worst(point):
                    break

    def _count_without_effect(self, vectors: Array, gets_local_search: Mask) -> int:
        """How many of the first vectors would change neither the memory nor the best point."""
        objectives, constraint_values = self._problem.evaluate_many(vectors)
        violations = -constraint_values.min(axis=1, initial=0)
        enters_memory = self._penalized(objectives, constraint_values) < self._worst_fitness
        has_effect = enters_memory | gets_local_search | self._evaluator.might_beat_best(objectives, violations)
        return int(has_effect.argmax()) if has_effect.any() else len(vectors)

    def _replace_worst(self, point: Point) -> bool:
        """Put a point in place of the worst member if it is better. Returns whether it was."""
        if point.objective >= self._worst_fitness:
            return False  # the penalty could only add to it
        fitness = self._fitness_of(point)
        if fitness >= self._worst_fitness:
            return False
        worst_member = self.fitness.argmax()
        self.memory[worst_member] = point.x
        self.fitness[worst_member] = fitness
        self._worst_fitness = self.fitness.max()
        return True

    def _fitness_of(self, point: Point) -> float:
        if point.is_failed or not point.violation:
            return point.objective
        return float(self._penalized(point.objective, point.constraint_values))

    def _penalized(self, objective: Array | float, constraint_values: Array) -> Array:
        """f + penalty × Σ min(0, g)² + equality_penalty × Σ h², for one point or for many."""
        equality_count = self._problem.equalities
        residuals = constraint_values[..., :equality_count]
        shortfalls = np.minimum(constraint_values[..., equality_count:], 0)
        inequality_term = self._inequality_penalty * np.vecdot(shortfalls, shortfalls)
        equality_term = self._equality_penalty * np.vecdot(residuals, residuals)
        fitness: Array = objective + inequality_term + equality_term
        return fitness
