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
# A smaller saving or relief than these is rounding.
_MIN_SAVING = 1e-12
_MIN_RELIEF = 1e-9
# Stands for the cost of a change that is free or saves, where a relief is divided by it.
_MIN_EXTRA_COST = 1e-7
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
        self._all_changes = np.vstack(alternatives.changes)
        self._firsts = np.cumsum(counts) - counts
        self._variable_of = np.repeat(np.arange(len(counts)), counts)
        self._movable = np.flatnonzero(counts > 1)
        # (variables, most alternatives), padded with infinity.
        self._costs = np.full((len(counts), counts.max()), np.inf)
        self._costs[np.arange(counts.max()) < counts[:, None]] = np.concatenate(alternatives.costs)
        self._charges = move_charge * (np.arange(counts.max()) > 0)
        self._costs += self._charges

    def anneal(self, temperature: float, first_penalty: float, last_penalty: float) -> None:
        """Sweep at this temperature, and cool to zero in the last sweeps."""
        cooling_sweeps = tuning.ANNEALING_COOLING_SHARE * tuning.ANNEALING_SWEEPS
        penalties = np.geomspace(first_penalty, last_penalty, tuning.ANNEALING_SWEEPS).tolist()
        for sweeps_left, penalty in zip(reversed(range(tuning.ANNEALING_SWEEPS)), penalties, strict=True):
            values = self._sweep(temperature * min(sweeps_left / cooling_sweeps, 1), penalty)
            self._update_multipliers(values, penalty)

    def find_passing(self, temperature: float, penalty: float) -> None:
        """Select the best of several candidates: the least repair, and then those of repeated melting and freezing."""
        self._enforce_constraints(penalty)
        candidates = [(self._violation_and_cost(), self.selection)]
        for _ in range(tuning.CLOSING_CYCLES):
            self.anneal(tuning.CYCLE_HEATING * temperature, penalty / tuning.CYCLE_SOFTENING, penalty)
            self._enforce_constraints(penalty)
            candidates.append((self._violation_and_cost(), self.selection))
        _, self.selection = min(candidates, key=lambda candidate: candidate[0])

    def repair(self, penalty: float) -> None:
        """Select few changes that are predicted to pass. Savings earn nothing, since they would bring new errors."""
        self._costs = np.maximum(self._costs, self._charges)
        first = self.selection
        self._relieve_greedily()
        self._take_savings()
        greedy = self._violation_and_cost(), self.selection
        self.selection = first
        self._enforce_constraints(penalty)
        if greedy[0] < self._violation_and_cost():
            self.selection = greedy[1]

    def _violation_and_cost(self) -> tuple[float, float]:
        cost = self._costs[np.arange(len(self.selection)), self.selection].sum()
        return -self._values().min(initial=0), cost

    def _enforce_constraints(self, penalty: float) -> None:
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
        self._relieve_greedily()
        self._take_savings()

    def _relieve_greedily(self) -> None:
        """While a constraint fails, make the change that takes away the most violation for its cost."""
        self.selection = self.selection.copy()
        for _ in range(len(self.selection)):
            self._check_time()
            values = self._values()
            failing = np.flatnonzero(values < 0)
            if not len(failing):
                return
            taken = self._firsts + self.selection
            replaced = taken[self._variable_of]
            # Only the changes that help a failing constraint are worked out in full.
            on_failing = self._all_changes[:, failing]
            helping = np.flatnonzero((on_failing > on_failing[replaced]).any(axis=1))
            values_after = values + (self._all_changes[helping] - self._all_changes[replaced[helping]])
            relief = np.minimum(values_after, 0).sum(axis=1) - values[failing].sum()
            if relief.max(initial=0) <= _MIN_RELIEF:
                return
            costs = self._costs[np.isfinite(self._costs)]
            extra_costs = np.maximum(costs[helping] - costs[replaced[helping]], _MIN_EXTRA_COST)
            best = helping[(relief / extra_costs).argmax()]
            self.selection[self._variable_of[best]] = best - self._firsts[self._variable_of[best]]

    def _values(self) -> Array:
        values: Array = self._first_values + self._all_changes[self._firsts + self.selection].sum(axis=0, dtype=float)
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

    def _take_savings(self) -> None:
        """Give each variable in turn its cheapest alternative that fails no constraint, or fails none by more."""
        values = self._values()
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
