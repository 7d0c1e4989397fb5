"""The moves that a discrete step may make from one point, and the predicted effect of each.

A move takes one choice to another option. The effects of several moves are taken to add up.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._optimize.continuous.active_set import select_active_set
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.nearby_options import nearby_options, neighbor_options, plausible_options
from structopt._optimize.discrete.prediction import Prediction
from structopt._optimize.discrete.problem import DiscreteProblem, FixedDiscreteSubproblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point, Problem


@dataclass(frozen=True)
class LinearizedMoves:
    """The changes have a column for each move, and after those one for a unit change in each continuous variable."""

    constraint_values: Array  # (constraints,) at the point, for the active set alone
    choice: Index  # (moves,) the choice that each move changes
    option: Index  # (moves,) the option that it takes
    objective_changes: Array  # (moves + continuous variables,)
    constraint_changes: Array  # (constraints, moves + continuous variables)

    @property
    def count(self) -> int:
        """The number of moves."""
        return len(self.choice)

    def applied(self, x: Array, taken: Index | Mask) -> Array:
        """A copy of the vector with these moves made."""
        moved = x.copy()
        moved[self.choice[taken]] = self.option[taken]
        return moved


def moves_from_gradients(
    evaluator: Evaluator, problem: DiscreteProblem, point: Point, move_limit: float, required: Sequence[int] = ()
) -> LinearizedMoves:
    """Predict the moves with no further analysis. `move_limit` is the factor by which a size may change.

    The `required` constraints are predicted besides the active set.
    """
    original = problem.original
    active = select_active_set(problem, point.constraint_values, tuning.DISCRETE_ACTIVE_SET)
    active = np.union1d(active, np.array(required, dtype=np.intp))
    prediction = Prediction(evaluator, problem, point, active)

    choice_of_move = []
    option_of_move = []
    objective_changes = []
    constraint_changes = []
    for number, choice in enumerate(original.choices):
        evaluator.check_time()
        direct_changes: Array | float = 0.0
        if number in original.tabulated_choices:
            options, direct_changes = _tabulated_moves(original, point, number, active, move_limit)
        else:
            is_size = bool(original.is_size[choice.variables].all())
            options = nearby_options(choice, round(point.x[number]), is_size, move_limit)
        values = choice.table[options]
        constraint_changes.append(prediction.constraint_changes(choice.variables, values).T + direct_changes)
        objective_changes.append(prediction.objective_changes(choice.variables, values))
        choice_of_move.append(np.full(len(options), number))
        option_of_move.append(options)

    gradients = prediction.gradients
    return LinearizedMoves(
        constraint_values=point.constraint_values[active],
        choice=np.concatenate(choice_of_move),
        option=np.concatenate(option_of_move),
        objective_changes=np.concatenate([*objective_changes, gradients.objective[problem.continuous]]),
        constraint_changes=np.hstack([*constraint_changes, gradients.constraints[:, problem.continuous]]),
    )


def moves_from_neighbors(evaluator: Evaluator, problem: DiscreteProblem, point: Point) -> LinearizedMoves:
    """For a problem that cannot be evaluated between its options: evaluate each move by itself."""
    choice_of_move = []
    option_of_move = []
    objective_changes = []
    constraint_changes = []
    for choice in range(problem.choice_count):
        for option in neighbor_options(round(point.x[choice]), problem.option_count(choice)):
            x = point.x.copy()
            x[choice] = option
            neighbor = evaluator.evaluate(x)
            if neighbor.is_failed:
                continue
            choice_of_move.append(choice)
            option_of_move.append(option)
            objective_changes.append(neighbor.objective - point.objective)
            constraint_changes.append(neighbor.constraint_values - point.constraint_values)

    constraint_count = len(point.constraint_values)
    if len(problem.continuous):
        subproblem = FixedDiscreteSubproblem(evaluator, problem, point.x[: problem.choice_count])
        gradients = Evaluator(subproblem).gradients(subproblem.from_discrete(point), np.arange(constraint_count))
        objective_changes.extend(gradients.objective)
        constraint_changes.extend(gradients.constraints.T)

    return LinearizedMoves(
        constraint_values=point.constraint_values,
        choice=np.array(choice_of_move, dtype=np.intp),
        option=np.array(option_of_move, dtype=np.intp),
        objective_changes=np.array(objective_changes),
        constraint_changes=np.reshape(constraint_changes, (len(objective_changes), constraint_count)).T,
    )


def _tabulated_moves(
    original: Problem, point: Point, number: int, active: Index, move_limit: float
) -> tuple[Index, Array]:
    """The options worth offering for a tabulated choice, and their direct changes (active constraints, options)."""
    choice = original.choices[number]
    own_constraints, values = original.tabulated_constraints(point, number, np.arange(len(choice.table)), active)
    options = plausible_options(choice, round(point.x[number]), values.min(axis=1), move_limit)
    values = values[options]
    if not np.isin(active, own_constraints).any():
        # No constraint would tell the step that an option fails.
        passes = values.min(axis=1) >= 0
        return options[passes], np.zeros((len(active), passes.sum()))
    return options, direct_changes_of(point, active, own_constraints, values)


def direct_changes_of(point: Point, active: Index, own_constraints: Index, values: Array) -> Array:
    """(active constraints, options), from what `tabulated_constraints` gives. Some of those must be active."""
    changes = np.zeros((len(active), len(values)))
    own_places = np.flatnonzero(np.isin(active, own_constraints))
    present_values = point.constraint_values[active[own_places]]
    new_values = values[:, np.searchsorted(own_constraints, active[own_places])].T
    # Another option may fail a constraint that is not active now, so the governing one stands for those too.
    worst_inactive = values[:, ~np.isin(own_constraints, active)].min(axis=1, initial=np.inf)
    governing = present_values.argmin()
    new_values[governing] = np.minimum(new_values[governing], worst_inactive)

    new_values = np.maximum(new_values, -tuning.MAX_OPTION_VIOLATION)
    present_values = np.maximum(present_values, -tuning.MAX_PRESENT_VIOLATION)
    changes[own_places] = new_values - present_values[:, None]
    return changes
