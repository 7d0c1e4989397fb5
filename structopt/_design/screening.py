"""Chooses the cases that a search checks. The verification checks them all, and any that fails is then added.

A search among catalogue profiles spends its time in the code's second-order analysis and member checks, and of
hundreds of cases each section is governed by one or two.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeGuard

import numpy as np

from structopt._arrays import Index
from structopt._design.problem import NO_LIMIT_ROW, SizingProblem
from structopt._design.verification import VerificationAnalysis
from structopt._feasibility import MAX_UTILIZATION
from structopt._limits.core.check import Check
from structopt._limits.core.screen import CheckedCase, Screen
from structopt._optimize.problem import Point

if TYPE_CHECKING:
    from structopt._limits.code.check import CodeCheck

# Below this many elements × analyzed cases, an analysis of a few cases takes nearly as long as one of all.
_MIN_WORK = 1500
# When a screened design fails, the cases that load a section this much are added with those that fail it.
_NEAR_LIMIT = 0.8
# The profiles whose governing cases are kept: those with a utilization in this range, under the first design's forces.
_LIKELY_UTILIZATIONS = (0.7, 1.1)


def is_worth_screening(problem: SizingProblem) -> bool:
    context = problem.setup.context
    analyzed = len(context.cases) + sum(len(demanded.case) for demanded in context.code_analyses)
    is_costly = analyzed * len(context.model.elements) >= _MIN_WORK
    return is_costly and bool(problem.tabulated_choices) and not problem.setup.shape.names


def first_screen(problem: SizingProblem, start: Point) -> Screen | None:
    """The cases that govern the start, and the profiles that are likely to follow it. None if it does not stand."""
    if start.is_failed or not start.detail.is_stable:
        return None
    constraints = [_worst_of_each_place(problem, start)]
    low, high = _LIKELY_UTILIZATIONS
    for choice in problem.tabulated_choices:
        options = np.arange(len(problem.choices[choice].table))
        numbers, values = problem.tabulated_constraints(start, choice, options)
        utilization = 1 - values.min(axis=1)
        is_likely = (low < utilization) & (utilization < high)
        constraints.append(numbers[values[is_likely].argmin(axis=1)])
    return frozenset(_cases_of(problem, np.unique(np.concatenate(constraints))))


def widened_screen(screen: Screen, verification: VerificationAnalysis) -> Screen | None:
    """With the cases that a design fails in. None if that adds nothing although it fails, so that all are checked."""
    problem, point = verification.problem, verification.point
    unstable = {CheckedCase(NO_LIMIT_ROW, case) for case in verification.unstable_where_checked}
    unstable |= set(_unstable_in_code_analyses(problem, point))
    worst = _worst_of_each_place(problem, point)
    utilization = 1 - point.constraint_values[worst]
    fails = ~(utilization <= MAX_UTILIZATION)
    if not unstable and not fails.any():
        return screen
    failing = unstable | set(_cases_of(problem, worst[fails]))
    if failing <= screen:
        return None
    return screen | failing | set(_cases_of(problem, worst[utilization > _NEAR_LIMIT]))


def _worst_of_each_place(problem: SizingProblem, point: Point) -> Index:
    """For each limit, the most utilized constraint of each section or node. Joint imperfections are left out."""
    checks = problem.checks
    spread = problem.constraints.spread
    kinds = list(dict.fromkeys(map(type, checks)))
    kind = spread(kinds.index(type(check)) for check in checks)
    place = spread(check.items.get("section", check.items.get("node", 0)) for check in checks)
    limit = spread(check.items.limit for check in checks) - NO_LIMIT_ROW
    group = np.ravel_multi_index((kind, place, limit), (len(kinds), place.max() + 1, limit.max() + 1))
    has_offsets = spread(int(_is_code_check(check) and bool(check.basis.joint_imperfections)) for check in checks)
    in_order = np.lexsort((np.nan_to_num(point.constraint_values, nan=-np.inf), group))
    in_order = in_order[has_offsets[in_order] == 0]
    worst: Index = in_order[np.unique(group[in_order], return_index=True)[1]]
    return worst


def _cases_of(problem: SizingProblem, constraints: Index) -> Iterator[CheckedCase]:
    """Of those constraints that have one."""
    for constraint in constraints.tolist():
        number, item, _ = problem.constraints.locate(constraint)
        check = problem.checks[number]
        items = check.items
        if _is_code_check(check):
            yield _code_case(check, items.analyzed[item], items.case[item])
        elif "case" in items:
            yield CheckedCase(int(items.limit[item]), check.context.cases[items.case[item]])


def _code_case(check: "CodeCheck", analyzed: int, case: int) -> CheckedCase:
    context = check.context
    number = check.basis.analysis_number
    direction = None if number is None else tuple(context.code_analyses[number].direction[analyzed].tolist())
    return CheckedCase(check.basis.limit, context.cases[case], direction)


def _unstable_in_code_analyses(problem: SizingProblem, point: Point) -> Iterator[CheckedCase]:
    for check in problem.checks:
        if not _is_code_check(check):
            continue
        basis = check.basis
        if basis.analysis_number is not None and not basis.joint_imperfections:
            for analyzed in point.detail.state.code_unstable[basis.analysis_number]:
                yield _code_case(check, analyzed, check.context.code_analyses[basis.analysis_number].case[analyzed])


def _is_code_check(check: Check) -> TypeGuard["CodeCheck"]:
    # Imported here, so that a model with no code limit starts without loading the codes.
    from structopt._limits.code.check import CodeCheck

    return isinstance(check, CodeCheck)
