"""A search in rounds, each with the constraints that the designs of the earlier ones turned out to need.

The worst imperfection depends on the design, and is too costly to find in every evaluation. Most cases never govern.
So this is constraint generation: search, verify the best design, add the cases and the imperfections that it fails
under, and search again.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._design.enlargement import (
    CLOSING_ANALYSES,
    as_searched_vector,
    enlarged,
    section_growth,
    try_enlarged_designs,
)
from structopt._design.hopeless import give_up_if_hopeless
from structopt._design.imperfections import failed_imperfections
from structopt._design.panel_surcharge import next_surcharge, surcharged_problem
from structopt._design.problem import SizingProblem, problem_of
from structopt._design.results.record import verify
from structopt._design.screening import first_screen, is_worth_screening, widened_screen
from structopt._design.verification import VerificationAnalysis
from structopt._limits.core.imperfection import JointImperfection, are_alike
from structopt._limits.core.screen import Screen
from structopt._optimize.evaluator import Evaluator, Observer, StopSearch
from structopt._optimize.harmony.published import PUBLISHED_METHODS
from structopt._optimize.methods import SearchOutcome, best_vector, search
from structopt._optimize.multistart import WorkerSetup
from structopt._optimize.options import SearchOptions
from structopt._optimize.stopping import max_stalled_restarts
from structopt._parallel.runner import TaskRunner

MAX_ROUNDS = 15
_MAX_ENLARGEMENTS = 2
# After so many rounds, a design that still fails in a new case ends the screening.
_MAX_SCREENED_ROUNDS = 5
# Of a time limit, the time of so many analyses is kept for the verification and the result, up to this share.
# Under a code limit the verification seeks imperfections too, and a design that fails them needs a second.
_VERDICT_IN_ANALYSES = 6
_CODE_VERDICT_IN_ANALYSES = 25
_MAX_SHARE_FOR_VERDICT = 0.6
# The time of this many is never taken from the search, which needs it to leave its heaviest design.
_FIRST_ANALYSES = 5
# The search's imperfections are this much larger than those found, since the next design's will differ a little.
_FIRST_ALLOWANCE = 0.03
# A large rotation above this many times its imperfection comes from a design on the brink of buckling. It says nothing
# of a design that passes, so it is used only if the same imperfection fails again.
_MAX_LARGE_ROTATION = 3
# The next round goes on from a design that fails by less than this. One that fails by more is a poor guide.
_MAX_UTILIZATION_TO_GO_ON = 1.3
# Resizing often overshoots into a design that does not stand. More than a few of them show that stability governs.
_MAX_UNSTABLE_DESIGNS = 3
# The reason with which a round is cut short. No result shows it.
_NEW_CONSTRAINTS = "new_constraints"
NORMAL_ENDS = ("converged", "improvisations")
_SUDDEN_ENDS = ("time_limit", "interrupted")


class Findings(NamedTuple):
    """What the rounds have added to a problem. Another search of the same structure can start with them."""

    imperfections: tuple[JointImperfection, ...] = ()
    screen: Screen | None = None
    guards_stability: bool = False
    surcharge: float = 0.0


class HeadStart(NamedTuple):
    """A design that is near the optimum, with what was found on the way to it.

    `effort` is the evaluator of that search, if this one goes on from it within the same budget.
    """

    x: Array
    findings: Findings
    effort: Evaluator | None = None


class FinishedSearch(NamedTuple):
    """The last round: its problem, its outcome, its best design, and that design's verification."""

    problem: SizingProblem
    outcome: SearchOutcome
    x: Array
    verification: VerificationAnalysis
    findings: Findings


class ConstraintGeneration:
    """A model with no code limit and no moving panel has one round, as does a small one that passes at once."""

    def __init__(
        self,
        problem: SizingProblem,
        options: SearchOptions,
        observer: Observer | None,
        runner: TaskRunner,
        verify: Callable[[SizingProblem, Array], VerificationAnalysis] = verify,
    ) -> None:
        """`verify` may check the design under another grouping of its members."""
        self._verify = verify
        self._problem = problem
        self._has_moving_panels = problem.setup.context.loading.loads.in_shape is not None
        self._may_fail_verification = problem.has_code or self._has_moving_panels
        self._surcharge = 0.0
        self._options = options
        self._observer = observer
        self._runner = runner
        self._is_led_by_gradients = options.method not in PUBLISHED_METHODS
        self._imperfections: list[JointImperfection] = []
        self._screen: Screen | None = None
        self._start: Array | None = None
        self._guards_stability = problem.guards_stability
        self._round = 0
        self._imperfection_rounds = 0
        self._has_seen_start = False
        self._has_tried_first_optimum = False
        self._verified: tuple[Array, VerificationAnalysis] | None = None
        self._seconds_before = 0.0
        self._has_head_start = False
        self._has_set_time_aside = False

    def run(self, seconds_before: float = 0.0, head_start: HeadStart | None = None) -> FinishedSearch:
        """`seconds_before` of the time limit have gone already. Raises CannotStand."""
        self._seconds_before = seconds_before
        make_problem: Callable[[], SizingProblem] = partial(problem_of, self._problem.setup.context.model)
        earlier = None
        if head_start is not None:
            imperfections, self._screen, guards_stability, self._surcharge = head_start.findings
            self._imperfections = list(imperfections)
            self._guards_stability |= guards_stability
            self._start = head_start.x
            self._has_head_start = True
            self._has_set_time_aside = head_start.effort is not None
            make_problem, earlier = self._next_round(head_start.effort)
        while True:
            self._round += 1
            self._has_tried_first_optimum = False
            outcome = search(
                self._problem, self._options, self._observe, WorkerSetup(self._runner, make_problem), earlier
            )
            has_new = outcome.stopped == _NEW_CONSTRAINTS
            if outcome.stopped in NORMAL_ENDS:
                has_new = self._add_failed_constraints(outcome.evaluator)
            if not has_new:
                return self._finish(outcome)
            make_problem, earlier = self._next_round(outcome.evaluator)
            del outcome  # frees its problem and its analyses

    def _next_round(self, last: Evaluator | None) -> tuple[Callable[[], SizingProblem], Evaluator | None]:
        """Sets up its problem. Returns what makes that on a worker, and an evaluator that has the effort so far."""
        self._verified = None
        model = self._problem.setup.context.model
        arguments = tuple(self._imperfections), self._start, self._screen, self._guards_stability
        make_problem = partial(surcharged_problem, model, self._surcharge, *arguments)
        self._problem = make_problem()
        if last is None:
            return make_problem, None
        earlier = Evaluator(self._problem)
        earlier.take_over_effort(last)
        return make_problem, earlier

    def _observe(self, evaluator: Evaluator) -> None:
        """The first local optimum is verified at once, so that no restarts are spent on a problem that will change."""
        if self._observer:
            self._observer(evaluator)
        if not self._has_seen_start:
            self._has_seen_start = True
            self._learn_from_start(evaluator)
        if evaluator.analyses_left == CLOSING_ANALYSES and not evaluator.optima and self._is_led_by_gradients:
            try_enlarged_designs(self._problem, evaluator)
        if self._keeps_meeting_instability(evaluator):
            self._guards_stability = True
            raise StopSearch(_NEW_CONSTRAINTS)
        if evaluator.optima and not self._has_tried_first_optimum:
            self._has_tried_first_optimum = True
            if self._will_restart(evaluator) and self._add_failed_constraints(evaluator):
                raise StopSearch(_NEW_CONSTRAINTS)

    def _keeps_meeting_instability(self, evaluator: Evaluator) -> bool:
        """A design that does not stand tells the search nothing, so it then needs a constraint to see that edge by.

        That costs an eigenvalue analysis each time. Only the first local search counts, as it never runs on a worker.
        """
        problem = self._problem
        is_blind = problem.has_code and not self._guards_stability and self._is_led_by_gradients
        can_go_on = not evaluator.optima and evaluator.analyses_left > _FIRST_ANALYSES and evaluator.seconds_left > 0
        return is_blind and can_go_on and problem.unstable_count >= _MAX_UNSTABLE_DESIGNS

    def _will_restart(self, evaluator: Evaluator) -> bool:
        return max_stalled_restarts(evaluator.problem, evaluator.optima, evaluator.effort) > 0

    def _learn_from_start(self, evaluator: Evaluator) -> None:
        """Its analysis shows how long the verification will take, whether to go on, and which cases matter."""
        if self._options.time_limit and not self._has_set_time_aside:
            evaluator.set_aside(self._seconds_before + self._seconds_for_verdict(evaluator))
        if not _has_feasible_design(evaluator) and not self._has_head_start:
            give_up_if_hopeless(self._problem, self._options)
        may_screen = evaluator.effort.screens_cases and self._is_led_by_gradients and _has_budget_left(evaluator)
        if may_screen and self._screen is None and evaluator.best is not None and is_worth_screening(self._problem):
            self._screen = first_screen(self._problem, evaluator.best)
            if self._screen is not None:
                raise StopSearch(_NEW_CONSTRAINTS)

    def _seconds_for_verdict(self, evaluator: Evaluator) -> float:
        """The evaluator has made one analysis."""
        analyses = _CODE_VERDICT_IN_ANALYSES if self._problem.has_code else _VERDICT_IN_ANALYSES
        seconds_left = max(evaluator.seconds_left - self._seconds_before, 0)
        beyond_first_designs = max(seconds_left - _FIRST_ANALYSES * evaluator.seconds, 0)
        return min(analyses * evaluator.seconds, _MAX_SHARE_FOR_VERDICT * seconds_left, beyond_first_designs)

    def _best_design(self, evaluator: Evaluator) -> Array:
        problem = self._problem
        if evaluator.best is None or evaluator.best.is_failed:
            return problem.start
        x = best_vector(evaluator)
        size_values = problem.setup.sizes.buildable(x[: problem.size_count])
        return np.append(size_values, x[problem.size_count :])

    def _verification_of(self, x: Array) -> VerificationAnalysis:
        if self._verified is None or not np.array_equal(self._verified[0], x):
            self._verified = None  # frees the last before the next is made
            self._verified = x, self._verify(self._problem, x)
        return self._verified[1]

    def _add_failed_constraints(self, evaluator: Evaluator) -> bool:
        """Verify the best design. Returns whether it fails in cases or imperfections, which the next round then has."""
        can_go_on = self._round < MAX_ROUNDS and _has_budget_left(evaluator)
        if not (self._may_fail_verification and _has_feasible_design(evaluator) and can_go_on):
            return False
        x = self._best_design(evaluator)
        verification = self._verification_of(x)
        if not _has_budget_left(evaluator):
            return False
        earlier_screen = self._screen
        if self._screen is not None:
            self._screen = widened_screen(self._screen, verification)
        if self._screen != earlier_screen and self._round >= _MAX_SCREENED_ROUNDS:
            self._screen = None
        failed = failed_imperfections(verification) if self._problem.has_code else {}
        # The allowance grows with each round that adds some, so that the rounds come to an end.
        self._imperfection_rounds += bool(failed)
        factor = 1 + _FIRST_ALLOWANCE * self._imperfection_rounds
        for found, utilization in failed.items():
            is_repeat = any(are_alike(found, known) for known in self._imperfections)
            self._imperfections.append(_for_search(found, utilization, factor, is_repeat))
        worst = max(failed.values(), default=0)
        # Among many choices a fresh start is costly, and a few members that fail badly say little against the rest.
        can_guide = worst < (np.inf if evaluator.problem.is_large else _MAX_UTILIZATION_TO_GO_ON)
        self._start = x if can_guide else None
        if failed or self._screen != earlier_screen:
            return True
        earlier_surcharge = self._surcharge
        if self._has_moving_panels:
            self._surcharge = next_surcharge(self._surcharge, verification)
        return self._surcharge > earlier_surcharge

    def _finish(self, outcome: SearchOutcome) -> FinishedSearch:
        evaluator = outcome.evaluator
        problem = self._problem
        if outcome.stopped in _SUDDEN_ENDS and self._is_led_by_gradients:
            try_enlarged_designs(problem, evaluator)
        x = self._best_design(evaluator)
        # A round that is cut short may not yet have mended the design that the last one gave it.
        is_unmended = self._start is not None and outcome.stopped not in NORMAL_ENDS
        if self._may_fail_verification and (_has_feasible_design(evaluator) or is_unmended):
            if outcome.stopped in NORMAL_ENDS and evaluator.seconds_left < 0 and not self._verification_of(x).passes:
                outcome = replace(outcome, stopped="time_limit")
            x = self._enlarged_if_it_fails(evaluator, x)
        elif self._screen is not None:
            # The result says what holds each failing limit back, in any of its cases.
            problem = problem_of(problem.setup.context.model, self._imperfections)
        findings = Findings(tuple(self._imperfections), self._screen, self._guards_stability, self._surcharge)
        return FinishedSearch(problem, outcome, x, self._verification_of(x), findings)

    def _enlarged_if_it_fails(self, evaluator: Evaluator, x: Array) -> Array:
        """A design can fail in what the search has not seen, if there was no time or round left to add that."""
        if self._verification_of(x).passes:
            return x
        larger = x
        for _ in range(_MAX_ENLARGEMENTS):
            larger = self._enlarged(larger)
            if self._verification_of(larger).passes:
                evaluator.set_best(evaluator.problem.evaluate(as_searched_vector(evaluator, larger)))
                return larger
        return x

    def _enlarged(self, x: Array) -> Array:
        verification = self._verification_of(x)
        verified_growth = section_growth(verification.problem, verification.point)
        structure = self._problem.setup.context.structure
        growth = np.ones(len(self._problem.setup.context.sections))
        np.maximum.at(growth, structure.end_sections, verified_growth[verification.context.structure.end_sections])
        return enlarged(self._problem, x, growth)


def _has_budget_left(evaluator: Evaluator) -> bool:
    return evaluator.analyses_left > 0 and evaluator.seconds_left > 0


def _has_feasible_design(evaluator: Evaluator) -> bool:
    return evaluator.best is not None and evaluator.best.is_feasible


def _for_search(
    imperfection: JointImperfection, utilization: float, factor: float, is_repeat: bool
) -> JointImperfection:
    """An imperfection that one design fails under, as it is likely to be for a design that passes, times a factor."""
    large_rotation = imperfection.large_rotation
    if utilization < np.inf:
        # A design that passes deflects less than this one, roughly as its utilization is less.
        large_rotation = large_rotation / utilization**2
    is_too_large = np.abs(large_rotation).max() > _MAX_LARGE_ROTATION * np.abs(imperfection.chord_rotation).max()
    if is_too_large and not is_repeat:
        large_rotation = np.zeros_like(large_rotation)
    return replace(
        imperfection, chord_rotation=factor * imperfection.chord_rotation, large_rotation=factor * large_rotation
    )
