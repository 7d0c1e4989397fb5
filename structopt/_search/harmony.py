"""Improvisation: a new vector from the harmony memory, one variable at a time."""

import numpy as np

from structopt._arrays import Array


class Draws:
    """The random choices of many improvisations. None depends on the memory, so they are drawn ahead."""

    def __init__(
        self,
        random: np.random.Generator,
        count: int,
        members: int,
        lower: Array,
        upper: Array,
        hmcr: float,
        par: Array | float,
        bandwidth: Array | float,
    ) -> None:
        shape = (count, len(lower))
        self.lower, self.upper = lower, upper
        self.remembered = random.random(shape) < hmcr
        self.member = random.integers(members, size=shape)
        self.adjusted = self.remembered & (random.random(shape) < par)
        self.shift = self.adjusted * random.uniform(-1, 1, shape) * bandwidth
        self.fresh = random.uniform(lower, upper, shape)


def improvise(memory: Array, draws: Draws) -> Array:
    """(improvisations, variables), from a memory of (members, variables)."""
    recalled = memory[draws.member, np.arange(memory.shape[1])] + draws.shift
    return np.clip(np.where(draws.remembered, recalled, draws.fresh), draws.lower, draws.upper)
