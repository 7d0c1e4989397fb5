"""A discrete step for too many choices for an integer program, by the augmented Lagrangian method.

Each choice in turn takes the move that minimises

    cost + Σ max(0, λ - ρ g)² / 2ρ,

where g are the predicted constraint values. After each sweep the multipliers λ are updated, and the penalty ρ rises.
The sweeps give several candidates. Each is improved greedily, and the best is taken.
"""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize import tuning
from structopt._optimize.discrete.linearized_moves import LinearizedMoves
from structopt._optimize.evaluator import TimeCheck
from structopt._optimize.problem import Point

# Lets a design pass that is on a limit but for rounding.
_CONSTRAINT_ROUNDING = 1e-7
# Below these, a change is rounding: in the objective as a share, and in the total violation for better or for worse.
_MIN_WEIGHT_ADDED = 1e-9
_MIN_RELIEF = 1e-9
_MAX_HARM = 1e-12
# Stands for the cost of a move that is free or saves, where a relief is divided by it.
_MIN_EXTRA_COST = 1e-7


def lagrangian_step(
    point: Point,
    moves: LinearizedMoves,
    cutoff: float,
    move_limit: float,
    tried: list[Array],
    check_time: TimeCheck = lambda: None,
) -> Array | None:
    """A vector that is predicted to be better and has not been `tried`, or None. Continuous variables stay.

    From a feasible point it must change the objective by less than `cutoff`, which is infinite while no feasible
    design is known.
    """
    options = slice(moves.choice.max() + 1)
    for taken in _proposals(point, moves, move_limit, check_time):
        if point.is_feasible and moves.objective_changes[taken].sum() >= cutoff:
            return None
        x = moves.applied(point.x, taken)
        was_tried = any((x[options] == old[options]).all() for old in tried)
        if len(taken) and not was_tried:
            return x
        if cutoff < np.inf:
            return None  # the later proposals are only for finding a first feasible design
    return None


def _proposals(point: Point, moves: LinearizedMoves, move_limit: float, check_time: TimeCheck) -> Iterator[Index]:
    """Sets of moves. The later ones only add weight, so that a search with nothing feasible cannot go in circles."""
    objective_changes = moves.objective_changes[: moves.count]
    cost = objective_changes / (abs(point.objective) or 1)
    values = moves.constraint_values
    if not point.is_feasible and point.violation < tuning.REPAIR_BELOW_VIOLATION:
        # A repair gets no credit for savings, and aims a little inside the limits.
        cost = np.maximum(cost, 0)
        values = values + tuning.REPAIR_OVERSHOOT * np.minimum(values, 0)
    choice_count = moves.choice.max() + 1
    cost = cost + tuning.LAGRANGIAN_MOVE_CHARGE / choice_count / np.log(move_limit) ** 2
    values = values + _CONSTRAINT_ROUNDING

    yield _best_moves(moves, np.arange(moves.count), cost, values, check_time)

    heavier = np.flatnonzero(objective_changes > _MIN_WEIGHT_ADDED * abs(point.objective))
    yield _best_moves(moves, heavier, cost, values, check_time)

    # No move lowers the total violation, so take the best for the worst constraint. The next step mends what it breaks.
    worst = values.argmin()
    relief = np.minimum(moves.constraint_changes[worst, heavier], -values[worst])
    relief_per_cost = relief / cost[heavier]
    for place in np.argsort(-relief_per_cost, kind="stable"):
        if relief_per_cost[place] > 0:
            yield heavier[[place]]


def _best_moves(
    moves: LinearizedMoves, allowed: Index, cost: Array, constraint_values: Array, check_time: TimeCheck
) -> Index:
    """The set of `allowed` moves with the least total violation that is found, and for that the least cost."""
    knapsack = _MultipleChoiceKnapsack(moves, allowed, cost, constraint_values, check_time)
    candidates = [knapsack.no_moves(), *knapsack.lagrangian_candidates()]
    improved = [knapsack.improved_greedily(candidate) for candidate in candidates]
    selection = min(improved, key=knapsack.violation_and_cost)
    is_move = selection < len(allowed)
    taken: Index = allowed[selection[is_move]]
    return taken


class _MultipleChoiceKnapsack:
    """Select one alternative for each choice, at the least cost that meets the predicted constraints.

    The alternatives are the allowed moves, and after those one for each choice that leaves it as it is.
    A selection (choices,) holds the number of the alternative that each choice takes.
    """

    def __init__(
        self, moves: LinearizedMoves, allowed: Index, cost: Array, constraint_values: Array, check_time: TimeCheck
    ) -> None:
        self._check_time = check_time
        self._choice_count = int(moves.choice.max()) + 1
        self._move_count = len(allowed)
        self._values = constraint_values
        no_changes = np.zeros((len(constraint_values), self._choice_count))
        self._choice = np.append(moves.choice[allowed], np.arange(self._choice_count))
        self._cost = np.append(cost[allowed], np.zeros(self._choice_count))
        self._changes = np.hstack([moves.constraint_changes[:, allowed], no_changes])

    def no_moves(self) -> Index:
        """The selection that leaves every choice as it is."""
        return self._move_count + np.arange(self._choice_count)

    def violation_and_cost(self, selection: Index) -> tuple[float, float]:
        """The predicted sum of the violations, and the cost."""
        violation = -np.minimum(self._values_after(selection), 0).sum()
        return violation, self._cost[selection].sum()

    def lagrangian_candidates(self) -> Iterator[Index]:
        """Sweep over the choices, minimising the augmented Lagrangian. Every few sweeps, yield the selection."""
        blocks = [self._block_of(choice) for choice in range(self._choice_count)]
        # Each choice's place among its own alternatives. The last is to stay as it is.
        places = [len(alternatives) - 1 for alternatives, _, _ in blocks]
        values = self._values.copy()
        multipliers = np.zeros(len(values))
        penalties = np.geomspace(
            tuning.LAGRANGIAN_FIRST_PENALTY, tuning.LAGRANGIAN_LAST_PENALTY, tuning.LAGRANGIAN_SWEEPS
        )
        for sweep, penalty in enumerate(penalties / self._choice_count, start=1):
            self._check_time()
            for choice, (alternatives, constraints, changes) in enumerate(blocks):
                values_after = values[constraints] + changes - changes[places[choice]]
                shifted = np.maximum(multipliers[constraints] - penalty * values_after, 0)
                lagrangian = self._cost[alternatives] + np.vecdot(shifted, shifted) / (2 * penalty)
                places[choice] = int(lagrangian.argmin())
                values[constraints] = values_after[places[choice]]
            multipliers = np.maximum(multipliers - tuning.LAGRANGIAN_MULTIPLIER_DAMPING * penalty * values, 0)
            if sweep % tuning.LAGRANGIAN_SWEEPS_PER_CANDIDATE == 0:
                yield np.array(
                    [alternatives[place] for (alternatives, _, _), place in zip(blocks, places, strict=True)]
                )

    def improved_greedily(self, selection: Index) -> Index:
        """Change one choice at a time, the best first, while that lessens the total violation, or else the cost."""
        selection = selection.copy()
        for _ in range(tuning.GREEDY_CHANGES_PER_CHOICE * self._choice_count):
            self._check_time()
            values = self._values_after(selection)
            # What each alternative would do in place of the one that its choice has now.
            replaced = selection[self._choice]
            values_after = values[:, None] + self._changes - self._changes[:, replaced]
            relief = np.minimum(values_after, 0).sum(axis=0) - np.minimum(values, 0).sum()
            extra_cost = self._cost - self._cost[replaced]
            if relief.max() > _MIN_RELIEF:
                merit = np.where(relief > _MIN_RELIEF, relief / np.maximum(extra_cost, _MIN_EXTRA_COST), 0)
            else:
                merit = np.where(relief >= -_MAX_HARM, -extra_cost, 0)
            best = merit.argmax()
            if merit[best] <= 0:
                break
            selection[self._choice[best]] = best
        return selection

    def _values_after(self, selection: Index) -> Array:
        values: Array = self._values + self._changes[:, selection].sum(axis=1)
        return values

    def _block_of(self, choice: int) -> tuple[Index, Index, Array]:
        """A choice's alternatives, the constraints that they change, and those changes (alternatives, constraints)."""
        alternatives = np.flatnonzero(self._choice == choice)
        largest_changes = np.abs(self._changes[:, alternatives]).max(axis=1)
        constraints = np.flatnonzero(largest_changes > tuning.LAGRANGIAN_MIN_EFFECT)
        changes = self._changes[np.ix_(constraints, alternatives)].T.copy()
        return alternatives, constraints, changes
