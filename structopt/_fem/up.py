"""The direction that is up in a model."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array


@dataclass(frozen=True)
class Up:
    """One way along a global axis. It is +y in a plane.

    Attributes:
        axis: The number of the vertical axis. Use it alone only where up and down are alike.
        sign: 1 if that axis points up, and -1 if it points down.
    """

    axis: int
    sign: int = 1

    @classmethod
    def named(cls, name: str) -> "Up":
        """From a value of the setting `up`, such as "y" or "-z"."""
        return cls("xyz".index(name[-1]), -1 if name.startswith("-") else 1)

    @property
    def vector(self) -> Array:
        """(3,): the unit vector."""
        vector = np.zeros(3)
        vector[self.axis] = self.sign
        return vector

    @property
    def first_plan_axis(self) -> int:
        """The first horizontal axis: x, or y if x is vertical."""
        return 1 if self.axis == 0 else 0

    def plan_axes(self, is_space: bool) -> list[int]:
        """The horizontal global axes, in order."""
        return [axis for axis in range(3 if is_space else 2) if axis != self.axis]

    def part_of(self, vectors: Array) -> Array:
        """The upward component of vectors (..., 3) in global axes. For points, that is their height."""
        along_axis = vectors[..., self.axis]
        return along_axis if self.sign > 0 else -along_axis
