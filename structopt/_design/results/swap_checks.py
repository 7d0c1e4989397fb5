"""Checks of a design with one section swapped, at a small part of the cost of a verification.

Each is made in cases that the verdict has too, and without the search's joint imperfections, which are larger than
the verdict's. So whatever fails here fails in the verdict.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._design.constraints import ConstraintSet
from structopt._design.problem import SizingProblem
from structopt._design.results.lighter_options import Swap, resized_state
from structopt._design.results.utilizations import Utilizations
from structopt._design.trial import Trial
from structopt._design.verification import VerificationAnalysis
from structopt._feasibility import fails
from structopt._fem.linear import needs_refining
from structopt._fem.solvers import SingularError
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.size_rules import SizeComparisons, SizeCounts
from structopt._limits.registry import cases_of
from structopt._optimize.problem import Point

if TYPE_CHECKING:
    from structopt._limits.code.check import CodeCheck

# What stops a swap: the number of a limit, and those of these keys that its entry in a result has.
Obstacle = dict[str, Any]
_OBSTACLE_KEYS = ("type", "where", "case", "utilization", "reason", "check", "clause")
# A code's analysis is spared if another limit fails by this many times the code's rating under the present forces.
_CLEARLY_WORSE = 1.1


class _Rated(NamedTuple):
    """A section's worst item in a code check, with its lighter option under the present forces."""

    utilization: float
    check: "CodeCheck"
    item: int
    title: str
    clause: str


class SwapChecks:
    """Of one feasible design, whose nodes are fixed."""

    def __init__(self, problem: SizingProblem, point: Point, swaps: list[Swap]) -> None:
        self._problem = problem
        self._context = problem.setup.context
        self._x = point.x
        self._trial: Trial = point.detail
        self._refines = needs_refining(self._trial.solution)
        self._checks = problem.setup.checks
        # By section, and then by limit.
        self._rated: dict[int, dict[int, _Rated]] = defaultdict(dict)
        self._brace_sections: set[int] = set()
        self._narrowed: dict[tuple[bool, tuple[tuple[int, int], ...]], SizingProblem] = {}
        if problem.has_code:
            self._rate_under_present_forces(swaps)

    def _rate_under_present_forces(self, swaps: list[Swap]) -> None:
        """A member's rating reads its own section alone, so one rating serves all the swaps."""
        from structopt._limits.code.braces import BraceStrength
        from structopt._limits.code.check import CodeCheck

        x = self._x.copy()
        for swap in swaps:
            x[swap.variables] = swap.values
        state = self._trial.state
        resized = resized_state(self._problem, state, x)
        with_offsets = {one for one in self._checks if isinstance(one, CodeCheck) and one.basis.joint_imperfections}
        self._checks = [check for check in self._checks if check not in with_offsets]
        for check in self._checks:
            if not isinstance(check, CodeCheck):
                continue
            if isinstance(check, BraceStrength):
                self._brace_sections.update(check.items.section.tolist())
                continue
            governing = check.governing_ratios_with_sizes(state, resized)
            utilization = governing.utilization
            falling = np.lexsort((-governing.ratio, -utilization))
            sections, first = np.unique(check.items.section[falling], return_index=True)
            for section, item in zip(sections.tolist(), falling[first].tolist(), strict=True):
                rated = _Rated(float(utilization[item]), check, item, governing.titles[item], governing.clauses[item])
                known = self._rated[section].get(check.basis.limit)
                if known is None or rated.utilization > known.utilization:
                    self._rated[section][check.basis.limit] = rated

    def estimate(self, swap: Swap) -> Obstacle | None:
        """The worst code check of the section's own members under the present forces. It takes no analysis."""
        tapered = self._context.sections.tapered
        rated = [one for one in self._rated[swap.section].values() if one.utilization < np.inf]
        # A taper was rated with both of its ends swapped.
        if not rated or swap.section in tapered.start or swap.section in tapered.end:
            return None
        utilization, check, number, title, clause = max(rated, key=lambda one: one.utilization)
        item = check.items.select(np.array([number]))
        return {
            "limit": check.basis.limit + 1,
            "type": "code",
            "where": check.describe_place(self._trial.state, item, 0),
            "case": self._context.cases[item.case[0]],
            "utilization": utilization,
            "check": title,
            "clause": clause,
            "estimated": True,
        }

    def in_likely_cases(self, swap: Swap) -> Obstacle | None:
        """The worst failure, with each code's analysis in one case: that in which the option is rated worst."""
        if not self._context.code_analyses:
            return self.in_searched_cases(swap)
        x = swap.applied_to(self._x)
        rated = [one for one in self._rated[swap.section].values() if one.check.basis.uses_code_analysis]
        with _leaving_singular_open():
            without_code = self._without_code_analyses(swap.section)
            trial = without_code.trial(x, self._refines)
            obstacle = _worst_in_trial(without_code, x, trial)
            if _severity(obstacle) >= _CLEARLY_WORSE * max((one.utilization for one in rated), default=0):
                return obstacle
            narrowed = self._narrowed_to(rated, swap.section in self._brace_sections)
            return max(_worst_in_trial(narrowed, x, narrowed.extended_trial(trial)), obstacle, key=_severity)
        return None

    def _context_without_code_analyses(self) -> CheckContext:
        context = copy(self._context)
        context.code_analyses = []
        context.warnings = []  # the result has them already
        return context

    def _without_code_analyses(self, section: int) -> SizingProblem:
        """It also lacks the checks that are only of other sections, which seldom govern a swap."""
        context = self._context_without_code_analyses()
        is_demanding = [limit.type == "code" and limit.forces != "as_analyzed" for limit in context.model.limits]
        checks = [check for check in self._checks if not is_demanding[check.items.limit[0]]]
        checks = [one for one in checks if not (one.is_local and one.counts_for_section) or _covers(one, section)]
        return _with_checks(self._problem, context, checks)

    def _narrowed_to(self, rated: list[_Rated], with_braces: bool) -> SizingProblem:
        """The checks of each of those limits, in the one case of its item."""
        from structopt._limits.code.build import checks_in_cases

        cases = tuple((one.check.basis.limit, int(one.check.items.analyzed[one.item])) for one in rated)
        key = with_braces, cases
        if key not in self._narrowed:
            context = self._context_without_code_analyses()
            checks: list[Check] = []
            for one, (index, analyzed) in zip(rated, cases, strict=True):
                basis = one.check.basis
                assert basis.analysis_number is not None
                limit = context.model.limits[index]
                scope = LimitScope(context, index, limit, cases_of(limit, context.model))
                demanded = self._context.code_analyses[basis.analysis_number]
                checks += checks_in_cases(scope, basis, demanded, np.array([analyzed]), with_braces)
            self._narrowed[key] = _with_checks(self._problem, context, checks)
        return self._narrowed[key]

    def in_searched_cases(self, swap: Swap) -> Obstacle | None:
        """The worst failure in any of them."""
        problem = _with_checks(self._problem, self._context, self._checks)
        x = swap.applied_to(self._x)
        with _leaving_singular_open():
            return _worst_in_trial(problem, x, problem.trial(x, self._refines))
        return None

    def broken_rule(self, swap: Swap) -> Obstacle | None:
        """The worst of the rules between listed sizes. It takes no analysis."""
        listed = self._problem.setup.listed_rules
        comparisons = [one for one in listed.comparisons if swap.section in (one.lesser.section, one.greater.section)]
        counts = [count for count in listed.counts if swap.section in count.sections]
        if not comparisons and not counts:
            return None
        rules = (SizeComparisons(self._context, comparisons), SizeCounts(self._context, counts))
        problem = _with_checks(self._problem, self._context, [check for check in rules if len(check)])
        x = swap.applied_to(self._x)
        state = resized_state(problem, self._trial.state, x)
        trial = replace(self._trial, state=state, items=[check.items for check in problem.checks])
        return _worst_in_trial(problem, x, trial)


def obstacle_in_verdict(verification: VerificationAnalysis) -> Obstacle | None:
    """The worst failure of a verified design. None if it is feasible."""
    unstable = verification.unstable_where_checked
    return _worst_failure(Utilizations(verification.problem, verification.point), unstable)


def without_limit(reason: str, case: str | None = None) -> Obstacle:
    """A failure that belongs to none of the model's limits."""
    place = {"where": "the whole structure", "case": case}
    return {"limit": None, "type": None, **place, "utilization": None, "reason": reason}


def _with_checks(problem: SizingProblem, context: CheckContext, checks: list[Check]) -> SizingProblem:
    """A copy that serves for analysis alone. A new problem would prepare for a search, which takes far longer."""
    other = copy(problem)
    other.setup = replace(problem.setup, context=context, checks=checks)
    other.constraints = ConstraintSet(checks)
    return other


def _covers(check: Check, section: int) -> bool:
    return "section" not in check.items or section in check.items.section


@contextmanager
def _leaving_singular_open() -> Iterator[None]:
    """A swap that cannot be analysed is left to the verification, which says why."""
    with np.errstate(all="ignore"), suppress(SingularError):
        yield


def _worst_in_trial(problem: SizingProblem, x: Array, trial: Trial) -> Obstacle | None:
    """A check that reports other values than the search sees is rated just once, for those."""
    parts = [np.zeros(0)]
    for check, items in zip(problem.checks, trial.items, strict=True):
        reported = check.reported_utilization(trial.state, items)
        parts.append((check.utilization(trial.state, items) if reported is None else reported).ravel())
    point = Point(x, 0.0, 1 - np.concatenate(parts), trial)
    cases = problem.setup.context.cases
    unstable = {cases[case]: reason for case, reason in trial.solution.unstable.items()}
    return _worst_failure(Utilizations(problem, point), unstable)


def _worst_failure(utilizations: Utilizations, unstable: dict[str, str]) -> Obstacle | None:
    """Of equals, the first limit is named."""
    is_suspect = (utilizations.reported > 1) | bool(unstable)
    obstacles = []
    for index in np.unique(utilizations.limit_of[is_suspect]).tolist():
        entry = utilizations.limit(index, unstable)
        if fails(entry["utilization"]):
            obstacles.append({"limit": index + 1} | {key: entry[key] for key in _OBSTACLE_KEYS if key in entry})
    obstacles += [without_limit(f"unstable: {reason}", case) for case, reason in unstable.items()]
    return max(obstacles, key=_severity, default=None)


def _severity(obstacle: Obstacle | None) -> float:
    """What is unstable or unchecked is the worst."""
    return 0.0 if obstacle is None else float(obstacle["utilization"] or np.inf)
