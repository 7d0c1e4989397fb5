"""Why each section of a discrete design is no lighter: its next lighter option, and the check that stops it.

A verification of every swap would take many times as long as the search. So each goes through these steps, until one
shows a failure:

1. an analysis in the cases that are likely to govern it;
2. the rules between sizes;
3. an analysis in all the cases that were searched;
4. the verification, which alone can show that it passes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.problem import SizingProblem, problem_of
from structopt._design.results.fixed_model import fixed_model
from structopt._design.results.lighter_options import Swap, next_lighter_swaps
from structopt._design.results.swap_checks import Obstacle, SwapChecks, obstacle_in_verdict, without_limit
from structopt._design.verification import VerificationAnalysis
from structopt._errors import ModelError
from structopt._limits.core.limit_type import Analyses
from structopt._limits.registry import analyses_read
from structopt._model.model import with_values
from structopt._optimize.methods import SearchOutcome
from structopt._optimize.problem import Point

Verifier = Callable[[SizingProblem, Array], VerificationAnalysis]

# A unit of work is one frame element in one linear case. The budget is a few seconds' worth.
_BUDGET = 400_000
_BUDGET_IF_CUT_SHORT = 30_000
_CUT_SHORT = ("time_limit", "max_analyses", "interrupted")
_WORK_OF_A_BAR = 0.2
_WORK_OF_A_SECTION = 0.2
# A verification may read the model afresh. This is for each element and each section.
_WORK_OF_SETTING_UP = 5
# What an analysis takes whatever its size, in frame elements.
_LEAST_ELEMENTS = 10
# A case in second order, or with eigenvalues, takes the work of so many linear ones.
_ITERATED_CASE = 10
# A verification under a code tries each case with about so many imperfections.
_IMPERFECTIONS_PER_CASE = 2
# Under the present forces a swap must be rated above this, to be said to fail with no analysis.
_SURE_TO_FAIL = 1.5


def next_lighter_entries(
    problem: SizingProblem, point: Point, outcome: SearchOutcome, verify: Verifier
) -> dict[str, dict[str, Any] | None]:
    """By id, the `next_lighter` of a feasible design's sections. Those that the budget does not reach are left out."""
    if not problem.setup.sizes.choices:
        return {}
    if problem.setup.shape.names:
        problem, point = _in_final_shape(problem, point.x)
        if point.is_failed:
            return {}
    found = next_lighter_swaps(problem, point)
    swaps = [swap for swap in found.values() if swap is not None]
    verdicts = _verdicts(problem, point, swaps, _Budget(outcome), verify) if swaps else {}

    sections = problem.setup.context.model.sections
    entries: dict[str, dict[str, Any] | None] = {}
    for section, swap in found.items():
        if swap is None:
            entries[sections[section].id] = None
        elif section in verdicts:
            obstacle = verdicts[section]
            saving = {"mass_saved": swap.mass_saved, "passes": obstacle is None}
            entries[sections[section].id] = swap.size | saving | (obstacle or {})
    return entries


def _in_final_shape(problem: SizingProblem, x: Array) -> tuple[SizingProblem, Point]:
    """The final shape may have other members and loads than the search took it to have."""
    sections = problem.setup.context.model.sections
    of_sizes = problem_of(with_values(fixed_model(problem, x), sections=sections))
    return of_sizes, of_sizes.evaluate(x[: problem.size_count])


class _Budget:
    """Work is counted and not timed, so that a design always gets the same answers. A time limit is the exception."""

    def __init__(self, outcome: SearchOutcome) -> None:
        self._outcome = outcome
        self._spent = 0.0

    def spend(self, work: float) -> bool:
        """Returns whether there was enough."""
        is_cut_short = self._outcome.stopped in _CUT_SHORT or self._outcome.evaluator.seconds_left <= 0
        if self._spent + work > (_BUDGET_IF_CUT_SHORT if is_cut_short else _BUDGET):
            return False
        self._spent += work
        return True


def _verdicts(
    problem: SizingProblem, point: Point, swaps: list[Swap], budget: _Budget, verify: Verifier
) -> dict[int, Obstacle | None]:
    """By section, what stops its swap. None if nothing does."""
    checks = SwapChecks(problem, point, swaps)
    context = problem.setup.context
    estimates = {swap.section: checks.estimate(swap) for swap in swaps}
    verdicts: dict[int, Obstacle | None] = {
        section: one for section, one in estimates.items() if one and one["utilization"] > _SURE_TO_FAIL
    }
    # If the budget runs out, it has gone to the swaps that have no estimate, and that would save the most.
    in_order = sorted(swaps, key=lambda swap: (swap.section in verdicts, -swap.mass_saved))

    code_limits = sum(limit.type == "code" for limit in context.model.limits)
    counted_sizes = sum(len(count.sections) for count in problem.setup.listed_rules.counts)
    likely_work = _work(problem, len(context.cases), code_limits) + counted_sizes
    unsettled = []
    for swap in in_order:
        if not budget.spend(likely_work):
            break
        obstacle = checks.in_likely_cases(swap) or checks.broken_rule(swap)
        if obstacle:
            verdicts[swap.section] = obstacle
        else:
            verdicts.pop(swap.section, None)
            unsettled.append(swap)

    searched_work = _work(problem, len(context.cases), sum(len(demanded.case) for demanded in context.code_analyses))
    all_cases = len(context.row_numbers["cases"])
    verification_work = _work(problem, all_cases, code_limits * all_cases * _IMPERFECTIONS_PER_CASE)
    verification_work += _WORK_OF_SETTING_UP * (len(context.model.elements) + len(context.sections))
    for swap in unsettled:
        obstacle = None
        if context.code_analyses and budget.spend(searched_work):
            obstacle = checks.in_searched_cases(swap)
        if obstacle:
            verdicts[swap.section] = obstacle
        elif budget.spend(verification_work):
            verdicts[swap.section] = _verified(problem, swap.applied_to(point.x), verify)
    return verdicts


def _verified(problem: SizingProblem, x: Array, verify: Verifier) -> Obstacle | None:
    try:
        return obstacle_in_verdict(verify(problem, x))
    except ModelError as error:
        return without_limit(f"unchecked: {error.problems[0].message}")


def _work(problem: SizingProblem, own_cases: int, code_cases: int) -> float:
    """Of analysing and checking one design, in so many cases of the model's own analysis and of the codes'."""
    context = problem.setup.context
    structure = context.structure
    elements = _LEAST_ELEMENTS + float(np.where(structure.is_frame, 1, _WORK_OF_A_BAR).sum())
    has_eigenvalues = bool(analyses_read(context.model.limits) & (Analyses.BUCKLING | Analyses.VIBRATION))
    is_iterated = structure.second_order or structure.has_one_way_parts or has_eigenvalues
    cases = max(own_cases, 1) * (_ITERATED_CASE if is_iterated else 1) + code_cases * _ITERATED_CASE
    return elements * cases + _WORK_OF_A_SECTION * len(context.sections)
