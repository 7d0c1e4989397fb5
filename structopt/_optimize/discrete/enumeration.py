"""The last step under rules between a few choices: analyse the lighter designs that obey them, the likeliest first.

Such rules leave designs that are far apart, where a prediction is poor. But they also leave few.
"""

import math

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._feasibility import MAX_UTILIZATION
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.rules import ChoiceRules
from structopt._optimize.discrete.size_forecast import SizeForecast
from structopt._optimize.evaluator import Evaluator

# A smaller gain than this share is rounding.
_MIN_GAIN = 1e-9


def try_lighter_designs(evaluator: Evaluator, problem: DiscreteProblem) -> None:
    """If the budget covers them all, the best design is then proved to be the optimum."""
    rules = problem.original.rules
    start = evaluator.best
    if rules is None or start is None or start.is_failed or len(problem.continuous) or problem.has_shape:
        return
    counts = [one.size_count for one in rules.sets]
    if math.prod(counts) > tuning.MAX_LISTED_DESIGNS:
        return
    work = problem.original.local_search_work / problem.choice_count
    if problem.original.tabulated_choices:
        work *= tuning.RATED_ANALYSIS_WORK
    budget = int(evaluator.effort.enumeration_work / (work + tuning.LEAST_ANALYSIS_WORK))
    if not budget:
        return

    forecast = SizeForecast(evaluator, problem, start, ())
    # (sets, designs)
    sizes: Array = np.indices(counts, dtype=np.int16).reshape(len(counts), -1)
    objectives = np.full(sizes.shape[1], start.objective)
    for of_set, own in zip(forecast.sets, sizes, strict=True):
        objectives += of_set.objective_changes[own]
    lighter = np.flatnonzero(objectives < _to_beat(evaluator))
    designs = lighter[_obeys(rules, sizes[:, lighter])]
    violations = _predicted_violations(forecast, sizes[:, designs])
    for design in designs[np.argsort(violations, kind="stable")[: tuning.MAX_OUTDONE_PER_ANALYSIS * budget]]:
        if objectives[design] < _to_beat(evaluator):
            evaluator.evaluate(rules.vector_with(start.x, sizes[:, design]))
            budget -= 1
        if not budget:
            return


def _to_beat(evaluator: Evaluator) -> float:
    best = evaluator.best
    return (1 - _MIN_GAIN) * best.objective if best and best.is_feasible else math.inf


def _obeys(rules: ChoiceRules, sizes: Index) -> Mask:
    obeys = np.ones(sizes.shape[1], dtype=bool)
    for order in rules.orders:
        obeys &= order.demand[sizes[order.lesser]] <= MAX_UTILIZATION * order.capacity[sizes[order.greater]]
    for variety in rules.varieties:
        labels = np.sort(
            [of_set[sizes[number]] for number, of_set in zip(variety.sets, variety.labels, strict=True)], 0
        )
        obeys &= np.count_nonzero(np.diff(labels, axis=0), axis=0) < variety.most
    return obeys


def _predicted_violations(forecast: SizeForecast, sizes: Index) -> Array:
    """(designs,). A constraint at a time, to bound the memory."""
    worst = np.full(sizes.shape[1], -np.inf)
    for row, value in enumerate(forecast.values):
        predicted = np.full(len(worst), value * (forecast.owner[row] < 0))
        for of_set, own in zip(forecast.sets, sizes, strict=True):
            by_size = of_set.effective_changes @ forecast.cross_effects[row, of_set.variables]
            predicted += (by_size + of_set.own_values[:, of_set.own == row].sum(axis=1))[own]
        worst = np.maximum(worst, -predicted)
    return worst
