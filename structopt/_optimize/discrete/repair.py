"""Repairing a design whose dimensions come from lists, by analysis and not by prediction.

A code's resistance jumps with the class of a plate, so gradients can lead a search round and round outside the limits.
"""

import numpy as np

from structopt._arrays import Index
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point

# Stands for the cost of a move that is free, where a relief is divided by it.
_MIN_EXTRA_COST = 1e-9


def repaired(evaluator: Evaluator, problem: DiscreteProblem, point: Point) -> Point | None:
    """Enlarge one listed size at a time, that which relieves most for its cost. None if the design still fails."""
    listed_sizes = _listed_sizes(problem)
    for _ in range(tuning.MAX_ANALYZED_REPAIRS):
        best_rate = 0.0
        best = None
        for choice in listed_sizes[point.x[listed_sizes] < problem.upper[listed_sizes]]:
            x = point.x.copy()
            x[choice] += 1
            larger = evaluator.evaluate(x)
            if larger.is_failed:
                continue
            extra_cost = max(larger.objective - point.objective, _MIN_EXTRA_COST * point.objective)
            rate = (_total_violation(point) - _total_violation(larger)) / extra_cost
            if rate > best_rate:
                best_rate = rate
                best = larger
        if best is None or best.is_feasible:
            return best
        point = best
    return None


def _listed_sizes(problem: DiscreteProblem) -> Index:
    original = problem.original
    is_listed = [len(choice.variables) == 1 and original.is_size[choice.variables[0]] for choice in original.choices]
    return np.flatnonzero(is_listed)


def _total_violation(point: Point) -> float:
    return float(np.maximum(-point.constraint_values, 0).sum())
