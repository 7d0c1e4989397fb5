"""Follows the path of equilibrium to its first limit, and says what kind of limit that is."""

from dataclasses import dataclass

import numpy as np

from collapse_study.fibre_model import FibreModel
from collapse_study.mesh import Mesh
from collapse_study.sections import Array

FIRST_STEP, SHORTEST_STEP = 0.01, 1e-3  # of the load factor
LONGEST_STEPS = (0.25, 0.05, 0.01)  # each is tried if the one before ends unsolved
LONGEST_MOVE = 1 / 100  # in one step, of the structure's size
FLAT = 0.5  # a path is flat once the loads would move by 2% of the structure's size to grow by 1%
GROSS = 1 / 10  # of the structure's size. A yielded beam that has moved so far gains only from its change of shape.
PEAK_TOLERANCE = 0.02
STEPS = 500
UNSOLVED = "no convergence"
STANDS = "still stands"


@dataclass(frozen=True)
class Limit:
    factor: float
    kind: str  # with UNSOLVED or STANDS, the factor is only a lower bound


def limit_load(mesh: Mesh, offsets: Array, forces: Array, enough: float) -> Limit:
    """Stops early at a load factor of `enough`."""
    reached = 0.0
    for longest_step in LONGEST_STEPS:
        limit = _Path(FibreModel(mesh, offsets, forces)).limit(enough, longest_step)
        if limit.kind != UNSOLVED:
            return limit
        reached = max(reached, limit.factor)
    return Limit(reached, UNSOLVED)


class _Path:
    """Each step moves the station that is moving fastest, so it cannot leap over a snap-through."""

    def __init__(self, model: FibreModel) -> None:
        self._model = model
        self._size = model.mesh.size
        self._movements = model.movements()
        self._moved = np.zeros_like(self._movements)
        self._factor = 0.0
        self._gain = 0.0
        self._aim = 0.0  # the gain that the last push would have made on a straight path

    def limit(self, enough: float, longest_step: float) -> Limit:
        if not any(self._model.load(FIRST_STEP / 10**attempt) for attempt in range(3)):
            return Limit(0.0, UNSOLVED)
        self._record()
        stride = np.inf  # the next step over the last
        growth = 2.0
        for _ in range(STEPS):
            if self._factor >= enough:
                return Limit(self._factor, STANDS)
            if self._gain <= 0 and (found := self._after_a_fall()):
                return found
            if self._is_flat():
                return Limit(self._factor, "plateau")
            if np.abs(self._movements).max() > GROSS * self._size:
                return Limit(self._factor, "gross movement")
            stride = min(stride, longest_step / self._gain, LONGEST_MOVE * self._size / np.abs(self._moved).max())
            if self._push(stride, stable=True):
                stride, growth = growth, 2.0
            elif stride * self._gain > SHORTEST_STEP * self._factor:
                stride, growth = stride / 3, 1.0
            elif found := self._beyond(stride):
                return found
            else:
                stride = 1.0
        return Limit(self._factor, UNSOLVED)

    def _is_flat(self) -> bool:
        """By the movement of the loads, since a brace may buckle and leave the rest standing."""
        forces = self._model.forces
        travel = np.sum(forces * self._moved) / np.linalg.norm(forces, axis=1).sum()
        return bool(self._gain / self._factor < FLAT * travel / self._size)

    def _beyond(self, stride: float) -> Limit | None:
        """No stable state was found a short step on. None if that was only the solver's failure."""
        last_stable = self._factor
        for _ in range(10):
            before = self._factor
            if not any(self._push(stride * scale, stable=False) for scale in (1, 0.2, 4, 0.03, 20)):
                break
            if self._factor < before:
                return self._after_a_fall()
            if self._model.load(0.0):
                return None
            if self._factor > 1.005 * last_stable:
                return Limit(last_stable, "bifurcation")
            stride = 2.0
        return Limit(last_stable, UNSOLVED)

    def _after_a_fall(self) -> Limit | None:
        """None if more load can be carried after all: the station that was pushed had only turned back."""
        highest = self._factor - self._gain
        for step in (-self._gain, SHORTEST_STEP * highest, SHORTEST_STEP * highest):
            if not self._model.load(step):
                # After a long step, the peak may lie well above the last state that was found.
                return Limit(highest, "peak" if self._aim <= PEAK_TOLERANCE * highest else UNSOLVED)
            self._record()
        return None

    def _push(self, stride: float, stable: bool) -> bool:
        self._aim = stride * self._gain
        station, axis = np.unravel_index(np.abs(self._moved).argmax(), self._moved.shape)
        if not self._model.push(int(station), int(axis), float(stride * self._moved[station, axis]), stable):
            return False
        self._record()
        return True

    def _record(self) -> None:
        movements, factor = self._model.movements(), self._model.factor
        self._moved, self._gain = movements - self._movements, factor - self._factor
        self._movements, self._factor = movements, factor
