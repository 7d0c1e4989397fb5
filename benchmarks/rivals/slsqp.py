"""SciPy's SLSQP with forward differences: from the largest sizes, then from random starts."""

import numpy as np
from scipy.optimize import Bounds, minimize

from rivals.race import Race
from rivals.structure import Array

COMPLEX_STEP = 1e-7
# Of the scalings tried, variables of about 1 and an objective of 5 took the fewest analyses over all the models.
OBJECTIVE = 5.0


class Scaled:
    """The objective and then the margins, 1 − utilization, as one vector, so that they share their differences."""

    def __init__(self, race: Race, start: Array) -> None:
        problem = race.problem
        self.race = race
        self.unit = np.where(problem.is_size, problem.upper, problem.upper - problem.lower)
        self.bounds = Bounds(problem.lower / self.unit, problem.upper / self.unit)
        self.start = start / self.unit
        self._mass = race.analyze(self.start * self.unit)[0] / OBJECTIVE
        self._values: tuple[bytes, Array] | None = None
        self._slopes: tuple[bytes, Array] | None = None

    def values(self, z: Array) -> Array:
        if not self._values or self._values[0] != z.tobytes():
            self._values = z.tobytes(), self._analyze(z)
        return self._values[1]

    def _analyze(self, z: Array) -> Array:
        mass, utilizations = self.race.analyze(z * self.unit)
        return np.concatenate([[mass / self._mass], 1 - utilizations])

    def slopes(self, z: Array) -> Array:
        if not self._slopes or self._slopes[0] != z.tobytes():
            here, steps = self.values(z), np.where(z + COMPLEX_STEP > self.bounds.ub, -COMPLEX_STEP, COMPLEX_STEP)
            near = np.array([self._analyze(moved) for moved in z + np.diag(steps)])
            self._slopes = z.tobytes(), np.ascontiguousarray((near - here).T / steps)
        return self._slopes[1]


def slsqp(race: Race, seed: int) -> None:
    random, start = np.random.default_rng(seed), race.problem.start
    while True:
        descend(Scaled(race, start))
        start = random.uniform(race.problem.lower, race.problem.upper)


def descend(scaled: Scaled) -> None:
    minimize(
        lambda z: scaled.values(z)[0],
        scaled.start,
        jac=lambda z: scaled.slopes(z)[0],
        method="SLSQP",
        bounds=scaled.bounds,
        constraints={"type": "ineq", "fun": lambda z: scaled.values(z)[1:], "jac": lambda z: scaled.slopes(z)[1:]},
        options={"maxiter": 200, "ftol": 1e-7},
    )
