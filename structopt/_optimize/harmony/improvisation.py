"""Improvisation: a new vector from the harmony memory, one variable at a time.

With the chance HMCR a variable is recalled from a random member of the memory, and is then moved by up to the
bandwidth with the chance PAR (a pitch adjustment). Otherwise it is drawn from its whole range.
"""

import numpy as np

from structopt._arrays import Array
from structopt._optimize import tuning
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


def opposite_shape(problem: Problem, x: Array, sizes_from: Array) -> Array:
    """The variables that are not sizes, mirrored in their ranges, with the sizes of another vector."""
    return np.where(problem.is_size, sizes_from, problem.lower + problem.upper - x)


def random_vectors(random: np.random.Generator, problem: Problem, count: int) -> Array:
    """(count, variables), uniform within the bounds unless those are very wide."""
    shape = (count, len(problem.lower))
    if problem.is_integer is None:
        return _at_all_scales(random, problem, random.uniform(problem.lower, problem.upper, shape))
    # Integers are drawn up to one more than their bound and rounded down, so that each value is equally likely.
    vectors = random.uniform(problem.lower, problem.upper + problem.is_integer, shape)
    rounded_down = np.minimum(np.floor(vectors), problem.upper)
    return np.where(problem.is_integer, rounded_down, _at_all_scales(random, problem, vectors))


def _at_all_scales(random: np.random.Generator, problem: Problem, vectors: Array) -> Array:
    """Very wide bounds mostly stand for infinity, and a uniform value is then never of ordinary size.

    So each vector is drawn towards the origin by a random power of ten, and most by nearly all that there are.
    """
    spans = problem.upper - problem.lower
    is_wide = spans > tuning.VERY_WIDE_SPAN
    if problem.is_relative or not is_wide.any():
        return vectors
    origin = np.clip(0, problem.lower, problem.upper)
    exponents = random.random((len(vectors), 1)) ** tuning.WIDE_SCALE_BIAS - 1
    return np.where(is_wide, origin + (vectors - origin) * np.maximum(spans, 1) ** exponents, vectors)
