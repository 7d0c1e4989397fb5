"""The options that one step may take a choice to."""

import math

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._optimize.discrete import tuning
from structopt._optimize.problem import DiscreteChoice


def nearby_options(choice: DiscreteChoice, present: int, is_size: bool, move_limit: float) -> Index:
    """For a choice that no table rates. `move_limit` is the factor by which a size may change."""
    if len(choice.variables) > 1:
        return nearby_profiles(choice, present, move_limit)
    return _nearby_list_values(choice, present, is_size, move_limit)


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


def neighbor_options(present: int, option_count: int) -> Index:
    """The options that are 1, 3, 9, … places away on either side."""
    offset_count = max(1, math.ceil(math.log(option_count, tuning.NEIGHBOR_OFFSET_BASE)))
    return _options_at_offsets(present, tuning.NEIGHBOR_OFFSET_BASE ** np.arange(offset_count), option_count)


def _options_at_offsets(present: int, offsets: Index, option_count: int) -> Index:
    """The other options at these offsets either way, in rising order. An offset past an end gives that end."""
    options = np.unique(np.clip(present + np.append(-offsets, offsets), 0, option_count - 1))
    others: Index = options[options != present]
    return others


def _nearest_in_weight(choice: DiscreteChoice, present: int, options: Index) -> Index:
    differences = np.abs(np.log(choice.table[options, 0] / choice.table[present, 0]))
    nearest: Index = options[np.argsort(differences, kind="stable")[: tuning.RIVAL_PROFILE_MOVES]]
    return nearest


def plausible_options(choice: DiscreteChoice, present: int, worst_values: Array, move_limit: float) -> Index:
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
