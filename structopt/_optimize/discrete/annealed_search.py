"""The local search among many choices: simulated annealing on a prediction that is renewed at each stage.

A stage costs one analysis and one set of gradients, and their number is fixed in advance. From stage to stage the
temperature falls, the penalty on violations rises and the moves shorten, so the prediction grows ever more exact.
"""

import zlib
from enum import Enum
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Mask
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.alternatives import MoveLimits, predict_alternatives
from structopt._optimize.discrete.heat_bath import HeatBath
from structopt._optimize.discrete.mixed import with_best_continuous
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.resizing import resize_profiles
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point
from structopt._optimize.ranking import better_of, improves_on


class _Goal(Enum):
    ANNEAL = "a low energy, inside the limits or outside"
    PASS = "the lightest design that is predicted to pass"
    REPAIR = "the least change that is predicted to pass"


class _Stage(NamedTuple):
    temperature: float
    penalty: float
    move_charge: float
    limits: MoveLimits
    goal: _Goal = _Goal.ANNEAL
    margin: float = 0.0  # to keep in each constraint


def annealed_search(evaluator: Evaluator, problem: DiscreteProblem, start: Point, is_warm: bool = False) -> Point:
    """The best design that is met from `start`. A warm start is the optimum of a problem much like this one."""
    schedule = _schedule(evaluator, problem, start, is_warm)
    search = _AnnealedSearch(evaluator, problem, resize_profiles(evaluator, problem, start, only_up=True))
    if schedule:
        for progress in schedule:
            search.run_stage(_stage_at(progress, len(start.x)))
        search.close(move_charge_factor=1)
    else:
        search.repair()
        search.close(move_charge_factor=tuning.CLOSING_CHARGE_GROWTH**2)
    return with_best_continuous(evaluator, problem, search.best)


def _schedule(evaluator: Evaluator, problem: DiscreteProblem, start: Point, is_warm: bool) -> list[float]:
    """How far each stage is from the hottest to the coldest. A warm start joins late, or not at all."""
    affordable = evaluator.effort.annealing_work / max(problem.original.local_search_work, 1)
    most = evaluator.effort.max_annealing_stages
    if problem.has_only_rated_sizes and not problem.has_shape:
        most = round(tuning.RATED_SHARE_OF_STAGES * most)
    count = int(np.clip(affordable, tuning.MIN_ANNEALING_STAGES, most))
    progress: list[float] = np.linspace(0, 1, count).tolist()
    if not is_warm:
        return progress
    groups = problem.constraint_groups
    assert groups is not None
    failing_groups = len(np.unique(groups[start.constraint_values < 0]))
    share = min(tuning.REHEAT_PER_FAILING_SHARE * failing_groups / len(start.x), tuning.MAX_REHEAT_SHARE)
    reheated = round(share * count)
    return progress[-reheated:] if reheated >= tuning.MIN_ANNEALING_STAGES else []


def _stage_at(progress: float, variable_count: int) -> _Stage:
    """Each setting changes geometrically, as the progress goes from 0 to 1."""

    def between(first: float, last: float) -> float:
        return float(first * (last / first) ** progress)

    temperature = between(*tuning.ANNEALING_TEMPERATURES) / variable_count
    limits = MoveLimits(between(*tuning.ANNEALING_OPTION_LIMITS), np.exp(between(*tuning.ANNEALING_FINE_LIMITS)))
    return _Stage(temperature, between(*tuning.ANNEALING_PENALTIES), tuning.MOVE_CHARGE * temperature, limits)


class _AnnealedSearch:
    """Goes on from each design that stands, whether it passes or not.

    Attributes:
        best: The best design so far.
    """

    def __init__(self, evaluator: Evaluator, problem: DiscreteProblem, start: Point) -> None:
        self._evaluator = evaluator
        self._problem = problem
        self._point = start
        self.best = start
        self._multipliers = np.zeros(len(start.constraint_values))
        # By choice, the ratio of each option under forces that no prediction foresaw. It fades from stage to stage.
        self._surprises: dict[int, Array] = {}
        # The start alone fixes the random numbers, so that it does not matter where or when a search runs.
        self._random = np.random.default_rng(zlib.crc32(start.x.tobytes()))

    def close(self, move_charge_factor: float) -> None:
        """Cold stages that must be predicted to pass. After one that gains nothing, the next makes fewer changes."""
        coldest = _stage_at(1, len(self._point.x))
        is_cheap = self._problem.original.local_search_work < tuning.CHEAP_STAGE_WORK
        for _ in range(tuning.MAX_CLOSING_STAGES if is_cheap else tuning.MAX_COSTLY_CLOSING_STAGES):
            before = self.best
            start = self._point
            self.run_stage(coldest._replace(goal=_Goal.PASS, move_charge=move_charge_factor * coldest.move_charge))
            if self._point is start:
                return
            self.repair()
            if not improves_on(self.best, before, tuning.MIN_CLOSING_GAIN):
                move_charge_factor *= tuning.CLOSING_CHARGE_GROWTH
            self._point = self.best

    def repair(self) -> None:
        """Change as little as will make the design pass. Each repair that fails all the same widens the margin."""
        stage = _stage_at(1, len(self._point.x))._replace(goal=_Goal.REPAIR)
        for _ in range(tuning.MAX_REPAIRS):
            point = self._point
            is_behind = self.best.is_feasible and point.objective >= self.best.objective
            if point.is_feasible or is_behind:
                return
            is_far = point.violation > tuning.MAX_REPAIR_MARGIN
            self.run_stage(stage._replace(limits=_stage_at(0, len(point.x)).limits) if is_far else stage)
            if self._point is point:
                return  # no move helps
            stage = stage._replace(margin=min(2 * stage.margin + self._point.violation / 2, tuning.MAX_REPAIR_MARGIN))

    def run_stage(self, stage: _Stage) -> None:
        """Anneal near the present design, analyse the outcome, and go on from it if it stands."""
        evaluator = self._evaluator
        priced = np.flatnonzero(self._multipliers)
        alternatives = predict_alternatives(evaluator, self._problem, self._point, stage.limits, priced, self._barred())
        if alternatives is None:
            return
        multipliers = self._multipliers[alternatives.constraints]
        bath = HeatBath(alternatives, multipliers, stage.move_charge, stage.margin, self._random, evaluator.check_time)
        if stage.goal is _Goal.ANNEAL:
            bath.anneal(stage.temperature, stage.penalty, stage.penalty)
        elif stage.goal is _Goal.PASS:
            bath.find_passing(stage.temperature, stage.penalty)
        else:
            bath.repair(stage.penalty)
        self._multipliers[:] = 0
        self._multipliers[alternatives.constraints] = bath.multipliers

        x = alternatives.vector(bath.selection)
        if np.array_equal(x, self._point.x):
            return
        self._point = self._evaluate_or_retreat(x)
        self.best = better_of(self.best, self._point)
        self._remember_surprises(fades=stage.goal is _Goal.ANNEAL)

    def _evaluate_or_retreat(self, x: Array) -> Point:
        """If the design cannot stand, undo half of its changes, and so on."""
        present = self._point.x
        while (x != present).any():
            trial = self._evaluator.evaluate(x)
            if not trial.is_failed:
                return trial
            changed = np.flatnonzero(x != present)
            undone = self._random.permutation(changed)[len(changed) // 2 :]
            x = x.copy()
            x[undone] = present[undone]
        return self._point

    def _barred(self) -> dict[int, Mask]:
        return {choice: ratios > 1 for choice, ratios in self._surprises.items()}

    def _remember_surprises(self, fades: bool) -> None:
        """A slender tie gives no warning that it is about to be compressed, so it is barred for a while once it is."""
        original = self._problem.original
        point = self._point
        if fades:
            for ratios in self._surprises.values():
                ratios *= tuning.SURPRISE_FADING
        if point.violation <= tuning.MAX_TABULATED_VIOLATION:
            return
        for choice in original.tabulated_choices:
            _, values = original.tabulated_constraints(point, choice, np.arange(self._problem.option_count(choice)))
            ratios = np.minimum(1 - values.min(axis=1), tuning.MAX_OPTION_VIOLATION)
            if ratios[round(point.x[choice])] > 1 + tuning.MAX_TABULATED_VIOLATION:
                self._surprises[choice] = np.maximum(ratios, self._surprises.get(choice, 0))
