"""Simulated annealing on predicted effects, by heat-bath sweeps. It makes no analysis.

The energy is the augmented Lagrangian

    cost + Σ max(0, λ - ρ g)² / 2ρ,

where g are the predicted constraint values. In a sweep, each variable in turn draws one of its alternatives with a
chance in proportion to exp(-energy / temperature). After each sweep the multipliers λ are updated.
"""

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.alternatives import Alternatives
from structopt._optimize.evaluator import TimeCheck

# Lets a design pass that is on a limit but for the rounding of single precision.
_CONSTRAINT_ROUNDING = 3e-7
# A smaller saving than this share is rounding.
_MIN_SAVING = 1e-12
_ZERO = np.float32(0)


class HeatBath:
    """Selects one alternative for each variable. It starts from the first of each.

    Attributes:
        selection: (variables,) the place of each one's alternative.
        multipliers: (constraints,)
    """

    def __init__(
        self,
        alternatives: Alternatives,
        multipliers: Array,
        move_charge: float,
        margin: float,
        random: np.random.Generator,
        check_time: TimeCheck,
    ) -> None:
        """Each alternative but the first costs `move_charge` more. Each constraint is to keep `margin` to spare."""
        self.multipliers = multipliers
        self.selection: Index = np.zeros(len(alternatives.costs), dtype=np.intp)
        self._random = random
        self._check_time = check_time
        self._changes = alternatives.changes
        self._first_values = alternatives.constraint_values - margin + _CONSTRAINT_ROUNDING
        counts = np.array([len(costs) for costs in alternatives.costs])
        self._movable = np.flatnonzero(counts > 1)
        # (variables, most alternatives), padded with infinity.
        self._costs = np.full((len(counts), counts.max()), np.inf)
        self._costs[np.arange(counts.max()) < counts[:, None]] = np.concatenate(alternatives.costs)
        self._costs[:, 1:] += move_charge

    def anneal(self, temperature: float, penalty: float) -> None:
        """Sweep at this temperature, and cool to zero in the last sweeps."""
        cooling_sweeps = tuning.ANNEALING_COOLING_SHARE * tuning.ANNEALING_SWEEPS
        for sweeps_left in reversed(range(tuning.ANNEALING_SWEEPS)):
            values = self._sweep(temperature * min(sweeps_left / cooling_sweeps, 1), penalty)
            self._update_multipliers(values, penalty)

    def enforce_constraints(self, penalty: float) -> None:
        """Raise the penalty until the selection is predicted to pass, and then take each saving that still passes.

        The multipliers are left as they were, since those of so high a penalty would mislead the next stage.
        """
        multipliers = self.multipliers
        values = self._values()
        for _ in range(tuning.MAX_ENFORCING_SWEEPS):
            if values.min(initial=0) >= 0:
                break
            penalty *= tuning.ENFORCING_PENALTY_GROWTH
            self._update_multipliers(values, penalty)
            values = self._sweep(0, penalty)
        self.multipliers = multipliers
        self._take_savings(values)

    def _values(self) -> Array:
        taken = [changes[place] for changes, place in zip(self._changes, self.selection.tolist(), strict=True)]
        values: Array = self._first_values + np.sum(taken, axis=0, dtype=float)
        return values

    def _update_multipliers(self, values: Array, penalty: float) -> None:
        updated = self.multipliers - tuning.ANNEALING_MULTIPLIER_DAMPING * penalty * values
        self.multipliers = np.clip(updated, 0, tuning.ANNEALING_MAX_MULTIPLIER)

    def _sweep(self, temperature: float, penalty: float) -> Array:
        """Returns the predicted constraint values after it."""
        self._check_time()
        # The least of energy - temperature × Gumbel noise has the Boltzmann distribution. Energies are in units of ρ/2.
        noisy_costs = (self._costs - temperature * self._random.gumbel(size=self._costs.shape)) * (2 / penalty)
        shortfalls = (self.multipliers / penalty - self._values()).astype(np.float32)
        selection = self.selection.tolist()
        for variable in self._random.permutation(self._movable).tolist():
            changes = self._changes[variable]
            shortfalls_after = shortfalls + changes[selection[variable]] - changes
            violations = np.maximum(shortfalls_after, _ZERO)
            energies = np.vecdot(violations, violations) + noisy_costs[variable, : len(changes)]
            selection[variable] = energies.argmin()
            shortfalls = shortfalls_after[selection[variable]]
        self.selection = np.array(selection)
        return self._values()

    def _take_savings(self, values: Array) -> None:
        """Give each variable in turn its cheapest alternative that fails no constraint, or fails none by more."""
        floor = np.minimum(values, 0)
        for _ in range(tuning.MAX_ENFORCING_SWEEPS):
            self._check_time()
            before = self.selection.copy()
            for variable in self._movable.tolist():
                changes = self._changes[variable]
                present = self.selection[variable]
                values_after = values + (changes - changes[present])
                savings = self._costs[variable, present] - self._costs[variable, : len(changes)]
                savings[(values_after < floor).any(axis=1)] = 0
                if savings.max() > _MIN_SAVING:
                    self.selection[variable] = savings.argmax()
                    values = values_after[savings.argmax()]
            if np.array_equal(before, self.selection):
                return
