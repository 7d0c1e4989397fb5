"""Improvisation: a new vector from the harmony memory, one variable at a time.

With the chance HMCR a variable is recalled from a random member of the memory, and is then moved by up to the
bandwidth with the chance PAR (a pitch adjustment). Otherwise it is drawn from its whole range.
"""

import numpy as np

from structopt._arrays import Array
from structopt._optimize.problem import Problem


class Improviser:
    """The random draws of `count` improvisations. None depends on the memory, so they are all made ahead."""

    def __init__(
        self,
        random: np.random.Generator,
        problem: Problem,
        count: int,
        memory_size: int,
        hmcr: float,
        par: Array | float,
        bandwidth: Array | float,
    ) -> None:
        """`par` and `bandwidth` broadcast to (count, variables), which is the shape of every draw."""
        self._problem = problem
        variable_count = len(problem.lower)
        self._variables = np.arange(variable_count)
        shape = (count, variable_count)
        self._is_recalled = random.random(shape) < hmcr
        self._member = random.integers(memory_size, size=shape)
        self._is_adjusted = random.random(shape) < par
        self._adjustment = self._is_adjusted * random.uniform(-1, 1, shape) * bandwidth
        self._copied_variable = random.integers(variable_count, size=shape)
        self._random_value = random_vectors(random, problem, count)
        if problem.is_integer is not None:
            # An adjusted option moves at least to its neighbour.
            rounded_outwards = np.sign(self._adjustment) * np.ceil(np.abs(self._adjustment))
            self._adjustment = np.where(problem.is_integer, rounded_outwards, self._adjustment)

    def improvise(self, memory: Array, which: slice = slice(None), best: int | None = None) -> Array:
        """The vectors (improvisations, variables) that these of the draws make from a memory (members, variables).

        Given the number of the `best` member, pitch adjustment is that of global-best harmony search.
        """
        problem = self._problem
        recalled = memory[self._member[which], self._variables]
        if best is None:
            recalled += self._adjustment[which]
        else:
            recalled = np.where(self._is_adjusted[which], self._copied_from(memory[best], which), recalled)
        vectors = np.where(self._is_recalled[which], recalled, self._random_value[which])
        if problem.is_integer is not None:
            vectors = np.where(problem.is_integer, np.rint(vectors), vectors)
        within_bounds: Array = np.minimum(np.maximum(vectors, problem.lower), problem.upper)
        return within_bounds

    def _copied_from(self, member: Array, which: slice) -> Array:
        """For each variable, a random variable of this member, copied as a position within the range."""
        lower = self._problem.lower
        span = self._problem.upper - lower
        position = (member - lower) / np.where(span > 0, span, 1)
        values: Array = lower + span * position[self._copied_variable[which]]
        return values


def random_vectors(random: np.random.Generator, problem: Problem, count: int) -> Array:
    """(count, variables), uniform within the bounds."""
    shape = (count, len(problem.lower))
    if problem.is_integer is None:
        return random.uniform(problem.lower, problem.upper, shape)
    # Integers are drawn up to one more than their bound and rounded down, so that each value is equally likely.
    vectors = random.uniform(problem.lower, problem.upper + problem.is_integer, shape)
    rounded_down = np.minimum(np.floor(vectors), problem.upper)
    return np.where(problem.is_integer, rounded_down, vectors)
