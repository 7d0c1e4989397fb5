"""The moves that a discrete step may make from one point, and the predicted effect of each.

A move takes one choice to another option. The effects of several moves are taken to add up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._optimize import tuning
from structopt._optimize.continuous.active_set import select_active_set
from structopt._optimize.discrete.problem import DiscreteProblem, FixedDiscreteSubproblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import DiscreteChoice, Point, Problem

# Keeps a quotient finite where a constraint has no demand.
_MIN_UTILIZATION = 1e-9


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
    original_x = problem.original_vector(point.x)
    active = select_active_set(problem, point.constraint_values, tuning.DISCRETE_ACTIVE_SET)
    active = np.union1d(active, np.array(required, dtype=np.intp))
    gradients = evaluator.gradients(point, active)
    reciprocal_exponents = original.reciprocal_exponents(point.with_x(original_x))
    utilization = np.maximum(1 - point.constraint_values[active], _MIN_UTILIZATION)

    choice_of_move = []
    option_of_move = []
    objective_changes = []
    constraint_changes = []
    for number, choice in enumerate(original.choices):
        evaluator.check_time()
        present = round(point.x[number])
        variables = choice.variables
        is_size = bool(original.is_size[variables].all())
        direct_changes: Array | float = 0.0
        if number in original.tabulated_choices:
            options, direct_changes = _tabulated_moves(original, point, number, active, move_limit)
        elif len(variables) > 1:
            options = nearby_profiles(choice, present, move_limit)
        else:
            options = _nearby_list_values(choice, present, is_size, move_limit)

        # These broadcast to (constraints, options, variables of the choice).
        derivatives = gradients.constraints[:, None, variables]
        changes = choice.table[options] - original_x[variables]
        if is_size:
            changes = _effective_size_changes(
                original_x[variables], changes, derivatives, utilization[:, None, None], reciprocal_exponents[variables]
            )
        constraint_changes.append((derivatives * changes).sum(axis=2) + direct_changes)
        objective_changes.append(
            original.objective_changes(original_x, variables, choice.table[options], gradients.objective)
        )
        choice_of_move.append(np.full(len(options), number))
        option_of_move.append(options)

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
        for option in _neighbor_options(round(point.x[choice]), problem.option_count(choice)):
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


def nearby_profiles(choice: DiscreteChoice, present: int, move_limit: float, is_allowed: Mask | bool = True) -> Index:
    """The other options whose every dimension is within the move limit of the present one's, the most similar first."""
    distances = np.abs(np.log(choice.table / choice.table[present]))
    is_within_limit = distances.max(axis=1) <= np.log(move_limit)
    is_neighbor = np.abs(np.arange(len(choice.table)) - present) <= tuning.PROFILE_NEIGHBORS
    options = np.flatnonzero((is_within_limit | is_neighbor) & is_allowed)
    most_similar_first = np.argsort(distances[options].sum(axis=1), kind="stable")
    # One more is kept, since the present option is among them.
    options = options[most_similar_first[: tuning.MAX_PROFILE_MOVES + 1]]
    others: Index = options[options != present]
    return others


def _nearby_list_values(choice: DiscreteChoice, present: int, is_size: bool, move_limit: float) -> Index:
    """For a choice of one variable: other options within the move limit, ever sparser with their distance."""
    values = choice.table[:, 0]
    options = _options_at_offsets(present, np.array(tuning.LIST_OFFSETS), len(values))
    if is_size:
        distances = np.log(values[options] / values[present])
    else:
        distances = (values[options] - values[present]) / (tuning.LIST_RANGE_SHARE * np.ptp(values))
    is_within_limit = np.abs(distances) <= np.log(move_limit)
    is_neighbor = np.abs(options - present) <= tuning.LIST_NEIGHBORS
    nearby: Index = options[is_within_limit | is_neighbor]
    return nearby


def _neighbor_options(present: int, option_count: int) -> Index:
    """The options that are 1, 3, 9, … places away on either side."""
    offset_count = max(1, math.ceil(math.log(option_count, tuning.NEIGHBOR_OFFSET_BASE)))
    return _options_at_offsets(present, tuning.NEIGHBOR_OFFSET_BASE ** np.arange(offset_count), option_count)


def _options_at_offsets(present: int, offsets: Index, option_count: int) -> Index:
    """The other options at these offsets either way, in rising order. An offset past an end gives that end."""
    options = np.unique(np.clip(present + np.append(-offsets, offsets), 0, option_count - 1))
    others: Index = options[options != present]
    return others


def _effective_size_changes(
    sizes: Array, changes: Array, derivatives: Array, utilization: Array, reciprocal_exponents: Array
) -> Array:
    """Changes of size, reduced so that their products with the constraints' derivatives allow for curvature.

    A member that draws more load as it grows helps less and less: a growth g acts like g/(1 + r g), where r is its
    reciprocal exponent. A utilization that falls as size^-p with p > 1, as in bending, makes it (1 - (1 + g)^-p)/p.
    """
    growth = changes / sizes
    reciprocal_growth = growth / (1 + reciprocal_exponents * growth)
    exponent = np.clip(derivatives * sizes / utilization, 1, tuning.MAX_POWER_LAW_EXPONENT)
    power_law_growth = (1 - (1 + growth) ** -exponent) / exponent
    is_power_law = (exponent > tuning.POWER_LAW_ABOVE_EXPONENT) & (utilization > tuning.POWER_LAW_ABOVE_UTILIZATION)
    effective: Array = sizes * np.where(is_power_law, power_law_growth, reciprocal_growth)
    return effective


def _tabulated_moves(
    original: Problem, point: Point, number: int, active: Index, move_limit: float
) -> tuple[Index, Array]:
    """The options worth offering for a tabulated choice, and their direct changes (active constraints, options)."""
    choice = original.choices[number]
    own_constraints, values = original.tabulated_constraints(point, number, np.arange(len(choice.table)), active)
    options = _plausible_options(choice, round(point.x[number]), values.min(axis=1), move_limit)
    values = values[options]

    changes = np.zeros((len(active), len(options)))
    own_places = np.flatnonzero(np.isin(active, own_constraints))
    if not len(own_places):
        # No constraint would tell the step that an option fails.
        passes = values.min(axis=1) >= 0
        return options[passes], changes[:, passes]
    present_values = point.constraint_values[active[own_places]]
    new_values = values[:, np.searchsorted(own_constraints, active[own_places])].T
    # Another option may fail a constraint that is not active now, so the governing one stands for those too.
    worst_inactive = values[:, ~np.isin(own_constraints, active)].min(axis=1, initial=np.inf)
    governing = present_values.argmin()
    new_values[governing] = np.minimum(new_values[governing], worst_inactive)

    new_values = np.maximum(new_values, -tuning.MAX_OPTION_VIOLATION)
    present_values = np.maximum(present_values, -tuning.MAX_PRESENT_VIOLATION)
    changes[own_places] = new_values - present_values[:, None]
    return options, changes


def _nearest_in_weight(choice: DiscreteChoice, present: int, options: Index) -> Index:
    differences = np.abs(np.log(choice.table[options, 0] / choice.table[present, 0]))
    nearest: Index = options[np.argsort(differences, kind="stable")[: tuning.RIVAL_PROFILE_MOVES]]
    return nearest


def _plausible_options(choice: DiscreteChoice, present: int, worst_values: Array, move_limit: float) -> Index:
    """The nearby options that do not fail by much, and the first few that pass, or else that fail least.

    `worst_values` (options,) is each option's lowest constraint value under the present forces.
    """
    if len(choice.variables) > 1:
        may_pass = worst_values >= min(worst_values[present], -tuning.MAX_TABULATED_VIOLATION)
        nearby = nearby_profiles(choice, present, move_limit, may_pass)
        if move_limit >= tuning.DISCRETE_FIRST_MOVE_LIMIT:
            nearby = np.append(nearby, _nearest_in_weight(choice, present, np.flatnonzero(may_pass)))
    else:
        nearby = _nearby_list_values(choice, present, is_size=True, move_limit=move_limit)
    passing = np.flatnonzero(worst_values >= min(worst_values.max(), 0))
    options: Index = np.setdiff1d(np.append(nearby, passing[: tuning.PASSING_PROFILE_MOVES]), present)
    return options
