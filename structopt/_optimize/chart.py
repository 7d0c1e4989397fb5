"""The coordinates that a local search works in.

SLSQP starts from a unit Hessian, so it is quickest where that is nearly true. A stress or a displacement falls as
1/size while mass rises with size. In the square roots of the sizes, each weighted by its share of the objective,
the Hessian of that pair is a multiple of the unit matrix.
"""

import numpy as np
from scipy.special import boxcox, inv_boxcox

from structopt._arrays import Array
from structopt._optimize.problem import Problem


class Chart:
    """Coordinates that are zero at `origin`. Sizes are raised to `power`; the other variables stay linear."""

    def __init__(self, problem: Problem, origin: Array, shares: Array, power: float) -> None:
        """`shares` is the relative change in the objective for a relative change in each variable."""
        self._problem, self._origin, self._power = problem, origin, power
        self._size = problem.is_size
        self._all_sizes = bool(self._size.all())
        span = np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1)
        self._scale = np.where(self._size, np.sqrt(np.minimum(np.abs(shares), 1) + 0.01 / len(origin)), 1 / span)
        self._reference = np.where(self._size, origin, 1)
        self.lower, self.upper = self._coordinates(problem.lower), self._coordinates(problem.upper)
        self._inside = self.lower + 1e-13, self.upper - 1e-13

    def _coordinates(self, x: Array) -> Array:
        ratio = np.where(self._size, x / self._reference, 1)
        coordinates: Array = self._scale * np.where(self._size, boxcox(ratio, self._power), x - self._origin)
        return coordinates

    def box(self, reach: float) -> tuple[Array, Array]:
        """The bounds, narrowed so that no size changes by more than this factor."""
        if reach == np.inf:
            return self.lower, self.upper
        lower = np.where(self._size, np.maximum(self._problem.lower, self._origin / reach), self._problem.lower)
        upper = np.where(self._size, np.minimum(self._problem.upper, self._origin * reach), self._problem.upper)
        return self._coordinates(lower), self._coordinates(upper)

    def vector(self, coordinates: Array) -> Array:
        """SLSQP steps slightly outside its bounds, and stops slightly short of them; both land on the bound."""
        plain = np.minimum(np.maximum(coordinates, self.lower), self.upper) / self._scale
        if self._all_sizes:
            x: Array = self._origin * inv_boxcox(plain, self._power)
        else:
            x = np.where(self._size, self._origin * inv_boxcox(plain * self._size, self._power), self._origin + plain)
        lower, upper = self._problem.lower, self._problem.upper
        np.copyto(x, upper, where=(coordinates >= self._inside[1]) | (x > upper))
        np.copyto(x, lower, where=(coordinates <= self._inside[0]) | (x < lower))
        return x

    def slope(self, x: Array) -> Array:
        """The derivative of each variable by its coordinate."""
        ratio = x / self._reference if self._all_sizes else np.where(self._size, x / self._reference, 1)
        slope: Array = self._reference * ratio ** (1 - self._power) / self._scale
        return slope
