"""A search whose constraints include the imperfections that its designs turn out to be sensitive to.

The worst imperfection depends on the design, and is too costly to find in every evaluation. So this is constraint
generation: search, verify the best design, add the imperfections that it fails under as fixed cases, and search again.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._design.imperfections import failed_imperfections
from structopt._design.problem import SizingProblem, problem_of
from structopt._design.results.record import verify
from structopt._design.verification import VerificationAnalysis
from structopt._limits.core.imperfection import JointImperfection, are_alike
from structopt._optimize.evaluator import Evaluator, Observer, StopSearch
from structopt._optimize.methods import SearchOutcome, best_vector, search
from structopt._optimize.multistart import WorkerSetup
from structopt._optimize.options import SearchOptions
from structopt._parallel.runner import TaskRunner

MAX_ROUNDS = 10
# The search's imperfections are this much larger than those found, since the next design's will differ a little.
_FIRST_ALLOWANCE = 0.03
# A large rotation above this many times its imperfection comes from a design on the brink of buckling. It says nothing
# of a design that passes, so it is used only if the same imperfection fails again.
_MAX_LARGE_ROTATION = 3
# The next round goes on from a design that fails by less than this. One that fails by more is a poor guide.
_MAX_UTILIZATION_TO_GO_ON = 1.3
# The reason with which a round is cut short. No result shows it.
_NEW_IMPERFECTIONS = "new_imperfections"
_NORMAL_ENDS = ("converged", "improvisations")


class FinishedSearch(NamedTuple):
    """The last round: its problem, its outcome, its best design, and that design's verification if it was made."""

    problem: SizingProblem
    outcome: SearchOutcome
    x: Array
    verification: VerificationAnalysis | None


class ImperfectionSearch:
    """A model with no code limit has one round, as does one whose best design passes at once."""

    def __init__(
        self, problem: SizingProblem, options: SearchOptions, observer: Observer | None, runner: TaskRunner
    ) -> None:
        self._problem = problem
        self._options = options
        self._observer = observer
        self._runner = runner
        self._imperfections: list[JointImperfection] = []
        self._start: Array | None = None
        self._round = 0
        self._has_tried_first_optimum = False
        self._verified: tuple[Array, VerificationAnalysis] | None = None

    def run(self) -> FinishedSearch:
        model = self._problem.setup.context.model
        earlier = None
        while True:
            self._round += 1
            self._has_tried_first_optimum = False
            workers = WorkerSetup(self._runner, partial(problem_of, model, tuple(self._imperfections), self._start))
            observer = self._observe if self._problem.has_code else self._observer
            outcome = search(self._problem, self._options, observer, workers, earlier)
            earlier = outcome.evaluator
            has_new = outcome.stopped == _NEW_IMPERFECTIONS
            if outcome.stopped in _NORMAL_ENDS:
                has_new = self._add_failed_imperfections(outcome.evaluator)
            if not has_new:
                x = self._best_design(outcome.evaluator)
                return FinishedSearch(self._problem, outcome, x, self._known_verification(x))
            self._problem = problem_of(model, self._imperfections, self._start)

    def _observe(self, evaluator: Evaluator) -> None:
        """The first local optimum is verified at once, so that no restarts are spent on a problem that will change."""
        if self._observer:
            self._observer(evaluator)
        if evaluator.optima and not self._has_tried_first_optimum:
            self._has_tried_first_optimum = True
            if self._add_failed_imperfections(evaluator):
                raise StopSearch(_NEW_IMPERFECTIONS)

    def _best_design(self, evaluator: Evaluator) -> Array:
        problem = self._problem
        if evaluator.best is None or evaluator.best.is_failed:
            return problem.start
        x = best_vector(evaluator)
        size_values = problem.setup.sizes.buildable(x[: problem.size_count])
        return np.append(size_values, x[problem.size_count :])

    def _known_verification(self, x: Array) -> VerificationAnalysis | None:
        if self._verified is None:
            return None
        verified_x, verification = self._verified
        return verification if np.array_equal(verified_x, x) else None

    def _add_failed_imperfections(self, evaluator: Evaluator) -> bool:
        """Verify the best design. Returns whether it fails under imperfections, which the next round then has."""
        is_feasible = evaluator.best is not None and evaluator.best.is_feasible
        can_go_on = self._round < MAX_ROUNDS and evaluator.analyses_left > 0 and evaluator.seconds_left > 0
        if not (self._problem.has_code and is_feasible and can_go_on):
            return False
        x = self._best_design(evaluator)
        verification = self._known_verification(x) or verify(self._problem, x)
        self._verified = x, verification
        failed = failed_imperfections(verification)
        # The allowance grows from round to round, so that the rounds come to an end.
        factor = 1 + _FIRST_ALLOWANCE * self._round
        for found, utilization in failed.items():
            is_repeat = any(are_alike(found, known) for known in self._imperfections)
            self._imperfections.append(_for_search(found, utilization, factor, is_repeat))
        self._start = x if max(failed.values(), default=0) < _MAX_UTILIZATION_TO_GO_ON else None
        return bool(failed)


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
