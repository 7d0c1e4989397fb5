"""What a change of each choice would do, forecast from one point. The effects of several changes are added."""

import math
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.lattice import DiscreteProblem, Held
from structopt._optimize.problem import DiscreteChoice, Point, Problem
from structopt._optimize.screen import most_pressing

# How many options away a list is searched, in steps that widen so that a fine list is crossed quickly too.
_OFFSETS = np.array([1, 2, 3, 5, 8, 13, 21, 50, 120, 300, 1000, 5000])
_MOST_PROFILES = 40
# A shift of forces may save an option that falls this far short under the present ones.
_SHORT = 0.25


@dataclass(frozen=True)
class Forecast:
    """A column for each move. A move takes one choice to an option, or changes a continuous variable by a unit."""

    margins: Array  # (rows,), now
    choice: Index  # of each discrete move; the continuous moves come after them
    option: Index
    objective: Array  # (moves,)
    effects: Array  # (rows, moves)


def nearby(choice: DiscreteChoice, now: int, is_size: bool, reach: float, allowed: Mask | bool = True) -> Index:
    count = len(choice.table)
    if len(choice.variables) > 1:
        distance = np.abs(np.log(choice.table / choice.table[now]))
        is_near = (distance.max(axis=1) <= np.log(reach)) | (np.abs(np.arange(count) - now) <= 2)
        near = np.flatnonzero(is_near & allowed)
        near = near[np.argsort(distance[near].sum(axis=1), kind="stable")[: _MOST_PROFILES + 1]]
    else:
        near = np.unique(np.clip(now + np.append(-_OFFSETS, _OFFSETS), 0, count - 1))
        value, span = choice.table[near, 0], np.ptp(choice.table)
        distance = np.abs(
            np.log(value / choice.table[now, 0]) if is_size else 4 * (value - choice.table[now, 0]) / span
        )
        near = near[(distance <= np.log(reach)) | (np.abs(near - now) <= 1)]
    others: Index = near[near != now]
    return others


def _looked_up(problem: Problem, point: Point, number: int, now: int, rows: Index, reach: float) -> tuple[Index, Array]:
    """The options worth a forecast, and their direct effects (rows, options)."""
    choice = problem.choices[number]
    own, margins = problem.tabulated_constraints(point, number, np.arange(len(choice.table)), rows)
    worst = margins.min(axis=1)
    near = nearby(choice, now, True, reach, worst >= min(worst[now], -_SHORT))
    passing = np.flatnonzero(worst >= min(worst.max(), 0))[:3]
    near = np.setdiff1d(np.append(near, passing), now)
    shown = np.flatnonzero(np.isin(rows, own))
    effects = np.zeros((len(rows), len(near)))
    effects[shown] = margins[near][:, np.searchsorted(own, rows[shown])].T
    if len(shown):
        # Another option may fail where this one is far from it, so the worst row stands for those not shown.
        hidden = margins[near][:, ~np.isin(own, rows)].min(axis=1, initial=np.inf)
        leader = shown[point.constraint_values[rows[shown]].argmin()]
        effects[leader] = np.minimum(effects[leader], hidden)
    effects[shown] = np.maximum(effects[shown], -10) - np.maximum(point.constraint_values[rows[shown], None], -1e3)
    return near, effects


def from_gradients(evaluator: Evaluator, lattice: DiscreteProblem, point: Point, reach: float) -> Forecast:
    """No analysis is needed. `reach` is the factor by which a size may change."""
    inner, full = lattice.inner, lattice.expanded(point.x)
    rows = most_pressing(lattice.constraint_groups, point.constraint_values, 8 * len(point.x) + 40)
    slopes, reciprocal_exponents = evaluator.gradients(point, rows), inner.reciprocal_exponents(point.seen_at(full))
    utilization = np.maximum(1 - point.constraint_values[rows, None, None], 1e-9)
    owners, options, objective, effects = [], [], [], []
    for number, (choice, now) in enumerate(zip(inner.choices, np.rint(point.x).astype(int), strict=False)):
        own = choice.variables
        is_size = bool(inner.is_size[own].all())
        near, direct = nearby(choice, now, is_size, reach), np.zeros(1)
        if number in inner.tabulated_choices:
            near, direct = _looked_up(inner, point, number, now, rows, reach)
        change, slope = choice.table[near] - full[own], slopes.constraints[:, None, own]
        objective.append(inner.objective_changes(full, own, choice.table[near], slopes.objective))
        if is_size:
            # A size that takes more of the load as it grows brings less and less; one that acts by a power, as that.
            growth, power = change / full[own], np.maximum(slope * full[own] / utilization, 1)
            steep = (1 - (1 + growth) ** -np.minimum(power, 4)) / np.minimum(power, 4)
            change = full[own] * np.where(
                (power > 1.05) & (utilization > 0.05), steep, growth / (1 + reciprocal_exponents[own] * growth)
            )
        effects.append((slope * change).sum(axis=2) + direct)
        owners.append(np.full(len(near), number))
        options.append(near)
    objective.append(slopes.objective[lattice.continuous])
    effects.append(slopes.constraints[:, lattice.continuous])
    return Forecast(
        point.constraint_values[rows],
        np.concatenate(owners),
        np.concatenate(options),
        np.concatenate(objective),
        np.hstack(effects),
    )


def from_neighbors(evaluator: Evaluator, lattice: DiscreteProblem, point: Point) -> Forecast:
    """For a problem that cannot be evaluated between its options: try each choice 1, 3, 9, … options either way."""
    moves, changes = [], []
    for number, table in enumerate(lattice.tables):
        now, steps = round(point.x[number]), 3 ** np.arange(max(1, math.ceil(math.log(len(table), 3))))
        for option in sorted(set(np.clip(now + np.append(-steps, steps), 0, len(table) - 1).tolist()) - {now}):
            x = point.x.copy()
            x[number] = option
            if not (near := evaluator.evaluate(x)).is_failed:
                moves.append((number, option))
                changes.append(
                    np.append(near.objective - point.objective, near.constraint_values - point.constraint_values)
                )
    columns = np.reshape(changes, (len(moves), 1 + len(point.constraint_values))).T
    if len(lattice.continuous):
        held = Evaluator(Held(evaluator, lattice, point.x[: lattice.count]))
        slopes = held.gradients(point.seen_at(point.x[lattice.count :]), np.arange(len(point.constraint_values)))
        columns = np.hstack([columns, np.vstack([slopes.objective, slopes.constraints])])
    choice, chosen = np.reshape(np.array(moves, dtype=np.intp), (-1, 2)).T
    return Forecast(point.constraint_values, choice, chosen, columns[0], columns[1:])
