"""What annealing may choose from near one design: a few alternatives for each variable, and their predicted effects.

A continuous variable is offered a few values too, so that sizes, shape and profiles all move together.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._optimize.continuous.active_set import select_active_set
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.nearby_options import nearby_options, plausible_options
from structopt._optimize.discrete.prediction import Prediction
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.ratio_envelope import MIN_RATIO
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point

# Constraints whose values and changes agree to this many decimals are copies.
_SAME_DECIMALS = 8


class MoveLimits(NamedTuple):
    option: float  # the factor by which a size from a list may change
    fine: float  # the same for a continuous size. For a shape variable, its logarithm is in LIST_RANGE_SHARE.


class Alternatives(NamedTuple):
    """Each list has an entry for each variable of the discrete problem. The effects of several are taken to add up."""

    values: list[Array]  # (alternatives,) of the variable
    costs: list[Array]  # (alternatives,) the change in the objective, as a share of it
    changes: list[Array]  # (alternatives, constraints)
    constraints: Index
    constraint_values: Array  # (constraints,) before any change

    def vector(self, selection: Index) -> Array:
        """The design in which each variable takes this one of its alternatives."""
        return np.array([values[place] for values, place in zip(self.values, selection, strict=True)])


class _Offer(NamedTuple):
    """The alternatives of one variable, before their effects are predicted."""

    values: Array  # (alternatives,) in the discrete problem
    variables: Index  # in the original problem
    original_values: Array  # (alternatives, variables)
    own_constraints: Index = np.zeros(0, dtype=np.intp)  # those that a table rates
    capacities: Array = np.zeros((1, 0))  # (alternatives, own constraints), as multiples of the present ones


def predict_alternatives(
    evaluator: Evaluator,
    problem: DiscreteProblem,
    point: Point,
    limits: MoveLimits,
    required: Index,
    barred: dict[int, Mask],
) -> Alternatives | None:
    """None if the gradients are not finite.

    The `required` constraints are predicted besides the active set. `barred` has, by choice, options not to offer.
    """
    is_rated = problem.has_only_rated_sizes
    min_utilization = tuning.ANNEALING_MIN_RATIO if is_rated else tuning.ANNEALING_MIN_UTILIZATION
    active = select_active_set(problem, point.constraint_values, tuning.ANNEALING_ACTIVE_SET, min_utilization)
    active = np.union1d(active, required)
    offers = _offers(problem, point, limits, active, barred)
    constraints = np.unique(np.concatenate([active, *(offer.own_constraints for offer in offers)]))
    prediction = Prediction(evaluator, problem, point, constraints)

    costs = []
    changes = []
    scales = np.ones(len(constraints))
    for offer in offers:
        evaluator.check_time()
        costs.append(prediction.objective_changes(offer.variables, offer.original_values) / (abs(point.objective) or 1))
        changes.append(prediction.constraint_changes(offer.variables, offer.original_values))
        # The present profile's ratio may rise to the other's capacity, which is exact for a ratio of one force.
        own_places = np.searchsorted(constraints, offer.own_constraints)
        changes[-1][:, own_places] += offer.capacities - 1
        scales[own_places] = _scales(offer.capacities, 1 - point.constraint_values[offer.own_constraints])

    all_changes = np.vstack(changes) / scales
    values = point.constraint_values[constraints] / scales
    if not (np.isfinite(all_changes).all() and np.isfinite(np.concatenate(costs)).all()):
        return None
    firsts = np.cumsum([0, *map(len, costs)])[:-1]
    kept = _worth_keeping(values, all_changes, firsts)
    # Single precision is twice as quick, and finer than the prediction.
    kept_changes = np.ascontiguousarray(all_changes[:, kept], dtype=np.float32)
    offered = [offer.values for offer in offers]
    return Alternatives(offered, costs, np.split(kept_changes, firsts[1:]), constraints[kept], values[kept])


def _offers(
    problem: DiscreteProblem, point: Point, limits: MoveLimits, active: Index, barred: dict[int, Mask]
) -> list[_Offer]:
    original = problem.original
    tabulated = set(original.tabulated_choices)
    is_active = np.zeros(len(point.constraint_values), dtype=bool)
    is_active[active] = True
    offers = []
    for number, choice in enumerate(original.choices):
        present = round(point.x[number])
        if number in tabulated:
            own, values = original.tabulated_constraints(point, number, np.arange(len(choice.table)), active)
            options = _profiles_to_offer(problem, number, present, values.min(axis=1), limits, barred.get(number))
            ratios = np.maximum(1 - values, MIN_RATIO)
            is_kept = is_active[own] | _may_govern(ratios[options])
            capacities = ratios[present, is_kept] / ratios[np.ix_(options, is_kept)]
            capacities = np.minimum(capacities, tuning.MAX_CAPACITY * np.maximum(ratios[present, is_kept], 1))
            offers.append(
                _Offer(options.astype(float), choice.variables, choice.table[options], own[is_kept], capacities)
            )
        else:
            is_size = bool(original.is_size[choice.variables].all())
            others = nearby_options(choice, present, is_size, limits.option if is_size else limits.fine)
            options = np.append(present, others)
            offers.append(_Offer(options.astype(float), choice.variables, choice.table[options]))
    for number, variable in enumerate(problem.continuous, start=problem.choice_count):
        nearby = _nearby_values(problem, point.x, number, limits.fine)
        offers.append(_Offer(nearby, np.array([variable]), nearby[:, None]))
    return offers


def _profiles_to_offer(
    problem: DiscreteProblem, number: int, present: int, worst_values: Array, limits: MoveLimits, barred: Mask | None
) -> Index:
    """The present one first, unless it is barred or fails badly. A shift of forces could only save it by a fluke."""
    if barred is not None:
        worst_values = np.where(barred, np.minimum(worst_values, -tuning.MAX_OPTION_VIOLATION), worst_values)
    choice = problem.original.choices[number]
    # With fixed nodes the stages are few, and must be able to reach a profile of another series in each.
    move_limit = limits.option if problem.has_shape else tuning.DISCRETE_FIRST_MOVE_LIMIT
    options = np.append(present, plausible_options(choice, present, worst_values, move_limit))
    may_pass = worst_values[options] >= min(worst_values.max(), 0) - tuning.MAX_TABULATED_VIOLATION
    offered: Index = options[may_pass]
    return offered


def _may_govern(ratios: Array) -> Mask:
    """From `ratios` (options, constraints): the worst constraint of each option, and the worst few of all."""
    highest = ratios.max(axis=0)
    _, distinct = np.unique(-highest, return_index=True)
    may_govern = np.zeros(len(highest), dtype=bool)
    may_govern[distinct[: tuning.ANNEALING_CONSTRAINTS_PER_PROFILE]] = True
    may_govern[ratios.argmax(axis=1)] = True
    may_govern &= highest > tuning.ANNEALING_MIN_RATIO
    return may_govern


def _nearby_values(problem: DiscreteProblem, x: Array, number: int, move_limit: float) -> Array:
    """For a continuous variable: its present value, and a few on either side."""
    span = problem.upper[number] - problem.lower[number]
    unit = x[number] if problem.is_size[number] else tuning.LIST_RANGE_SHARE * span
    steps = unit * np.log(move_limit) * np.array(tuning.CONTINUOUS_STEP_SHARES)
    others = np.clip(x[number] + np.append(-steps, steps), problem.lower[number], problem.upper[number])
    return np.append(x[number], np.setdiff1d(others, x[number]))


def _scales(capacities: Array, utilization: Array) -> Array:
    """Divisors that measure a violation against the capacity of the weakest profile that may be taken."""
    scales: Array = np.maximum(np.maximum(capacities.min(axis=0), np.minimum(utilization, 1)), tuning.MIN_CAPACITY)
    return scales


def _worth_keeping(values: Array, changes: Array, firsts: Index) -> Index:
    """The constraints that some selection could violate, without copies. `firsts` is each variable's first row."""
    lowest = values + np.minimum.reduceat(changes, firsts).sum(axis=0)
    at_risk = np.flatnonzero(lowest < 0)
    fingerprints = values + np.cos(np.arange(len(changes))) @ changes
    _, distinct = np.unique(fingerprints[at_risk].round(_SAME_DECIMALS), return_index=True)
    kept: Index = at_risk[np.sort(distinct)]
    return kept
