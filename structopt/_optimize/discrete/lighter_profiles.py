"""The last step among profiles: analyse the best design with a lighter profile in place of each of its own.

A profile changes several properties at once, so its predicted effect can be wrong by more than a step allows for.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.linearized_moves import moves_from_gradients
from structopt._optimize.discrete.local_search import discrete_local_search
from structopt._optimize.discrete.nearby_options import nearby_profiles
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point
from structopt._optimize.ranking import same_optimum


class _Swap(NamedTuple):
    """A lighter option for one choice."""

    choice: int
    option: int
    predicted_violation: float = 0.0


def try_lighter_profiles(evaluator: Evaluator, problem: DiscreteProblem) -> None:
    """Try single swaps, the likeliest first. If one is better, search on from it and try again."""
    if evaluator.best is None or problem.has_many_choices:
        return  # their searches end with every swap that is predicted to pass
    analyses_left = tuning.SWAP_CONSTRAINT_BUDGET // max(len(evaluator.best.constraint_values), 1)
    while analyses_left > 0 and evaluator.best.is_feasible:
        start = evaluator.best
        if evaluator.effort.trusts_predictions and problem.original.tabulated_choices:
            swaps = _swaps_predicted_to_pass(evaluator, problem, start)
        else:
            swaps = _swaps_to_lighter_profiles(problem, start)
        swaps = [swap for swap in swaps if _obeys_rules(problem, start, swap)]
        swaps.sort(key=lambda swap: swap.predicted_violation)
        for swap in swaps[:analyses_left]:
            evaluator.evaluate(_swapped(start, swap))
            analyses_left -= 1
        if same_optimum(evaluator.best, start):
            return
        discrete_local_search(evaluator, problem, evaluator.best)


def _obeys_rules(problem: DiscreteProblem, point: Point, swap: _Swap) -> bool:
    rules = problem.original.rules
    return rules is None or rules.violation(_swapped(point, swap)) <= FEASIBILITY_TOLERANCE


def _swapped(point: Point, swap: _Swap) -> Array:
    x = point.x.copy()
    x[swap.choice] = swap.option
    return x


def _swaps_to_lighter_profiles(problem: DiscreteProblem, point: Point) -> list[_Swap]:
    """Lighter profiles that do not fail a code limit by much or, where there is none, that are similar."""
    original = problem.original
    swaps = []
    for number, choice in enumerate(original.choices):
        present = round(point.x[number])
        if present == 0:
            continue  # it is the lightest
        if number in original.tabulated_choices:
            _, values = original.tabulated_constraints(point, number, np.arange(present))
            for option, utilization in enumerate(1 - values.min(axis=1)):
                if utilization <= tuning.MAX_SWAP_UTILIZATION:
                    swaps.append(_Swap(number, option, max(utilization - 1, 0)))
        elif len(choice.variables) > 1:
            similar = nearby_profiles(choice, present, tuning.DISCRETE_FIRST_MOVE_LIMIT)
            lighter = similar[similar < present]
            swaps += [_Swap(number, option) for option in lighter[: tuning.MAX_LIGHTER_PROFILES].tolist()]
    return swaps


def _swaps_predicted_to_pass(evaluator: Evaluator, problem: DiscreteProblem, point: Point) -> list[_Swap]:
    """The moves that save weight, and are predicted to pass or nearly to. A greater saving is worth a longer shot."""
    moves = moves_from_gradients(evaluator, problem, point, tuning.DISCRETE_FIRST_MOVE_LIMIT)
    if not np.isfinite(moves.constraint_changes).all():
        return _swaps_to_lighter_profiles(problem, point)
    values_after = moves.constraint_values[:, None] + moves.constraint_changes
    violations = -values_after.min(axis=0, initial=0)[: moves.count]
    gains = -moves.objective_changes[: moves.count] / (abs(point.objective) or 1)
    allowed = np.minimum(tuning.SWAP_VIOLATION_PER_GAIN * gains, tuning.MAX_SWAP_VIOLATION)
    is_likely = (gains > 0) & (violations < tuning.MIN_SWAP_VIOLATION + allowed)
    return [
        _Swap(int(moves.choice[move]), int(moves.option[move]), violations[move]) for move in np.flatnonzero(is_likely)
    ]
