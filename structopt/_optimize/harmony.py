"""Improvisation: a new vector from the harmony memory, one variable at a time."""

import numpy as np

from structopt._arrays import Array
from structopt._optimize.problem import Problem

HMS, HMCR = 5, 0.6
PAR_MIN, PAR_MAX = 0.45, 0.9
BW_MIN, BW_MAX = 0.01, 4.0


class Draws:
    """The random choices of many improvisations. None depends on the memory, so they are drawn ahead."""

    def __init__(
        self,
        random: np.random.Generator,
        problem: Problem,
        count: int,
        members: int,
        hmcr: float,
        par: Array | float,
        bandwidth: Array | float,
    ) -> None:
        """`par` and `bandwidth` broadcast to (improvisations, variables)."""
        self._lower, self._upper = problem.lower, problem.upper
        self._variables = np.arange(len(problem.lower))
        shape = (count, len(problem.lower))
        self._remembered = random.random(shape) < hmcr
        self._member = random.integers(members, size=shape)
        self._adjusted = random.random(shape) < par
        self._shift = self._adjusted * random.uniform(-1, 1, shape) * bandwidth
        self._donor = random.integers(shape[1], size=shape)
        self._fresh = random_vectors(random, problem, count)
        self._is_whole = problem.is_whole
        if problem.is_whole is not None:
            # An adjusted option moves at least to its neighbour.
            self._shift = np.where(problem.is_whole, np.sign(self._shift) * np.ceil(np.abs(self._shift)), self._shift)

    def improvise(self, memory: Array, rows: slice = slice(None), best: int | None = None) -> Array:
        """(improvisations, variables), from a memory of (members, variables).

        Given the `best` member, pitch adjustment copies one of its variables, as a position within the range.
        """
        recalled = memory[self._member[rows], self._variables]
        if best is None:
            recalled += self._shift[rows]
        else:
            span = self._upper - self._lower
            position = (memory[best] - self._lower) / np.where(span > 0, span, 1)
            recalled = np.where(self._adjusted[rows], self._lower + span * position[self._donor[rows]], recalled)
        vectors = np.where(self._remembered[rows], recalled, self._fresh[rows])
        if self._is_whole is not None:
            vectors = np.where(self._is_whole, np.rint(vectors), vectors)
        within: Array = np.minimum(np.maximum(vectors, self._lower), self._upper)
        return within


def random_vectors(random: np.random.Generator, problem: Problem, count: int) -> Array:
    shape = (count, len(problem.lower))
    if problem.is_whole is None:
        return random.uniform(problem.lower, problem.upper, shape)
    vectors = random.uniform(problem.lower, problem.upper + problem.is_whole, shape)
    return np.where(problem.is_whole, np.minimum(np.floor(vectors), problem.upper), vectors)
