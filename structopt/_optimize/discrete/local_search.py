"""The discrete local search: predict the effect of each move, pick the most promising design, analyse it, repeat."""

import math

import numpy as np

from structopt._arrays import Array
from structopt._optimize.continuous.active_set import select_active_set
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.linearized_moves import LinearizedMoves, moves_from_gradients, moves_from_neighbors
from structopt._optimize.discrete.milp_step import allowed_violation, milp_step
from structopt._optimize.discrete.mixed import with_good_continuous
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.repair import repaired
from structopt._optimize.discrete.resizing import resize_profiles
from structopt._optimize.discrete.rule_step import rule_step
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point
from structopt._optimize.ranking import better_of, improves_on

# A smaller gain than this share is rounding.
_MIN_GAIN = 1e-9


def discrete_local_search(evaluator: Evaluator, problem: DiscreteProblem, start: Point) -> Point:
    """The best design that `start` leads to. `problem` is the evaluator's."""
    evaluator.local_searches += 1
    if start.is_failed:
        return start
    if problem.original.tabulated_choices:
        start = resize_profiles(evaluator, problem, start, only_up=True)
    search = _DiscreteSearch(evaluator, problem, start)
    best = search.run()
    promising = search.most_promising
    is_far_ahead = promising.scaled_objective < tuning.REPAIR_BELOW_SHARE_OF_BEST * _lightest_feasible(evaluator)
    if promising.is_feasible or not is_far_ahead or not problem.is_relative:
        return best
    passing = repaired(evaluator, problem, promising)
    return best if passing is None else better_of(best, _DiscreteSearch(evaluator, problem, passing).run())


def _lightest_feasible(evaluator: Evaluator) -> float:
    return evaluator.best.objective if evaluator.best and evaluator.best.is_feasible else math.inf


class _DiscreteSearch:
    """`most_promising` is the design met that would be lightest once it had grown to pass."""

    def __init__(self, evaluator: Evaluator, problem: DiscreteProblem, start: Point) -> None:
        self._evaluator = evaluator
        self._problem = problem
        self._best = with_good_continuous(evaluator, problem, start)
        # The moves are predicted from here. It may be a design that failed, so that the next step can repair it.
        self._point = self._best
        self.most_promising = self._best
        self._tried = [self._point.x]
        # The constraints that designs have failed. Were they forgotten, the search could go round in circles.
        self._learned: list[int] = []
        self._failures = 0.0
        self._move_limit = tuning.DISCRETE_FIRST_MOVE_LIMIT
        # Without gradients, moves cost an evaluation each, so they are kept until there is a new best design.
        self._moves_from_best: LinearizedMoves | None = None

    def run(self) -> Point:
        while self._failures < self._max_failures():
            x = self._next_vector()
            if x is not None:
                self._tried.append(x)
                trial = with_good_continuous(self._evaluator, self._problem, self._evaluator.evaluate(x))
            elif self._point is self._best:
                break
            else:
                trial = self._best  # nothing promises from here, so go back
            self._learn_from(trial)
            self.most_promising = min(self.most_promising, trial, key=lambda one: one.scaled_objective)
            if improves_on(trial, self._best, _MIN_GAIN):
                self._accept(trial)
            else:
                self._reject(trial)
            # A fresh prediction is free with gradients, and costly without.
            can_go_on_from_trial = self._problem.original.is_relaxable and not trial.is_failed
            can_go_on_from_trial &= not self._is_near_miss(trial)
            self._point = trial if can_go_on_from_trial else self._best
        return self._best

    def _max_failures(self) -> int:
        """Fewer if this search is well behind the best design of the whole run."""
        overall = self._evaluator.best
        if overall is None or not self._best.is_feasible:
            return tuning.DISCRETE_MAX_FAILURES
        is_behind = self._best.objective > overall.objective + tuning.DISCRETE_BEHIND_SHARE * abs(overall.objective)
        return tuning.DISCRETE_MAX_FAILURES_WHEN_BEHIND if is_behind else tuning.DISCRETE_MAX_FAILURES

    def _next_vector(self) -> Array | None:
        """An untried design that is predicted to beat the best, if there is one."""
        cutoff = self._best.objective - self._point.objective if self._best.is_feasible else math.inf
        if self._problem.original.rules is not None:
            place = self._evaluator, self._problem, self._point
            return rule_step(*place, cutoff, self._move_limit, self._tried, self._learned)
        moves = self._linearized_moves()
        is_finite = np.isfinite(moves.constraint_changes).all() and np.isfinite(moves.objective_changes).all()
        if not moves.count or not is_finite:
            return None
        return milp_step(self._evaluator, self._problem, self._point, moves, cutoff, self._move_limit, self._tried)

    def _linearized_moves(self) -> LinearizedMoves:
        if self._problem.original.is_relaxable:
            return moves_from_gradients(self._evaluator, self._problem, self._point, self._move_limit, self._learned)
        if self._moves_from_best is None:
            self._moves_from_best = moves_from_neighbors(self._evaluator, self._problem, self._best)
        return self._moves_from_best

    def _accept(self, trial: Point) -> None:
        self._failures = 0
        self._best = trial
        self._moves_from_best = None

    def _learn_from(self, trial: Point) -> None:
        if self._problem.original.is_relaxable and not trial.is_failed and not self._is_near_miss(trial):
            values = trial.constraint_values
            self._learned += select_active_set(self._problem, values, tuning.DISCRETE_LEARNED_SET, 1).tolist()

    def _reject(self, trial: Point) -> None:
        if self._is_near_miss(trial) or self._is_futile_repair(trial):
            self._failures += tuning.DISCRETE_NEAR_MISS_FAILURES
        elif self._is_worth_repairing(trial):
            self._failures += tuning.DISCRETE_REPAIR_FAILURES
        else:
            self._failures += 1
        narrower = self._move_limit**tuning.DISCRETE_MOVE_LIMIT_EXPONENT
        self._move_limit = max(narrower, tuning.DISCRETE_MIN_MOVE_LIMIT)

    def _is_near_miss(self, trial: Point) -> bool:
        """It fails slightly and would save little. The prediction holds, so those that rank behind it will fail too."""
        is_slight = not trial.is_feasible and trial.violation < allowed_violation(self._problem)
        is_slight &= trial.objective > (1 - tuning.DISCRETE_WORTHWHILE_GAIN) * self._best.objective
        is_trusted = self._evaluator.effort.trusts_predictions and self._problem.is_predicted
        return is_trusted and self._best.is_feasible and is_slight

    def _is_futile_repair(self, trial: Point) -> bool:
        """It fails as the design that it was to repair does. The step found no cure, and only moved weight about."""
        before = self._point.violation
        is_no_change = abs(trial.violation - before) < tuning.DISCRETE_FUTILE_REPAIR_CHANGE * before
        is_trusted = self._evaluator.effort.trusts_predictions and self._problem.is_predicted
        is_slight = not trial.is_feasible and trial.violation < allowed_violation(self._problem)
        return is_trusted and self._best.is_feasible and is_slight and is_no_change

    def _is_worth_repairing(self, trial: Point) -> bool:
        """Whether it would still be well ahead of the best once it had grown to pass."""
        is_ahead = trial.scaled_objective < (1 - tuning.DISCRETE_WORTHWHILE_GAIN) * self._best.objective
        return self._problem.is_predicted and self._best.is_feasible and is_ahead
