"""Turns a light design that fails into one that passes, for a search that is cut short.

A search comes at its optimum from outside the limits, so for a while its only feasible design is its heaviest.
"""

import numpy as np

from structopt._arrays import Array
from structopt._design.problem import NO_LIMIT_ROW, SizingProblem
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point
from structopt._sections.properties import PROPERTIES

# A section that fails one of these grows by itself. For any other limit, all grow.
_LIMITS_OF_ONE_SECTION = ("code", "stress", "buckling", "slenderness")
# Sections grow by this much more than their utilization, since they then draw more load.
_MARGIN = 1.1
# An unchecked or unstable member has a utilization that says nothing of the growth it needs.
_MAX_GROWTH = 4.0
# The analyses that are kept for enlarged designs.
CLOSING_ANALYSES = 2
# They are not spent if the best design is within this factor of what they promise.
_MIN_PROMISED_FACTOR = 1.25


def section_growth(problem: SizingProblem, point: Point) -> Array:
    """(sections,): the factor by which each should be stronger and stiffer for this design to pass."""
    context = problem.setup.context
    utilization = np.nan_to_num(1 - point.constraint_values, nan=np.inf)
    limit = problem.constraints.spread(check.items.limit for check in problem.checks)
    section = problem.constraints.spread(check.items.get("section", -1) for check in problem.checks)
    of_one_section = np.array([row.type in _LIMITS_OF_ONE_SECTION for row in context.model.limits] + [False])
    is_own = of_one_section[limit] & (limit != NO_LIMIT_ROW) & (section >= 0)
    worst = np.full(len(context.sections), utilization[~is_own].max(initial=0))
    np.maximum.at(worst, section[is_own], utilization[is_own])
    return np.where(worst > 1, np.minimum(_MARGIN * worst, _MAX_GROWTH), 1.0)


def enlarged(problem: SizingProblem, x: Array, growth: Array) -> Array:
    """Each size times its section's growth. A choice takes its first option that is as large, or else the nearest."""
    sizes = problem.setup.sizes
    wanted = x[: problem.size_count] * growth[sizes.section]
    larger = np.clip(wanted, sizes.lower, sizes.upper)
    for choice in sizes.choices:
        # A profile's other columns describe its outline, and more is not stronger.
        is_list = sizes.section[choice.variables[0]] not in sizes.profiles
        counts = (sizes.column[choice.variables] < len(PROPERTIES)) | is_list
        shortfall = np.maximum(np.log(wanted[choice.variables] / choice.table), 0)[:, counts].sum(axis=1)
        larger[choice.variables] = choice.table[shortfall.argmin()]
    return np.append(sizes.buildable(larger), x[problem.size_count :])


def as_searched_vector(evaluator: Evaluator, x: Array) -> Array:
    problem = evaluator.problem
    return problem.nearest_vector(x) if isinstance(problem, DiscreteProblem) else x


def try_enlarged_designs(problem: SizingProblem, evaluator: Evaluator) -> None:
    """Analyse the most promising design enlarged, unless the best is nearly as light. `problem` is the evaluator's."""
    point = problem.most_promising
    best = evaluator.best
    if point is None or best is None or not len(problem.lower):
        return
    if best.is_feasible and best.objective <= _MIN_PROMISED_FACTOR * point.scaled_objective:
        return
    for _ in range(int(min(CLOSING_ANALYSES, evaluator.analyses_left))):
        x = enlarged(problem, point.x, section_growth(problem, point))
        with np.errstate(all="ignore"):
            point = evaluator.evaluate_unwatched(as_searched_vector(evaluator, x)).with_x(x)
        if point.is_feasible or point.is_failed:
            return
