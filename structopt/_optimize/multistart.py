"""Several local searches at once. None sees the others, so it does not matter where or when each one runs."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from structopt._arrays import Array
from structopt._optimize.discrete import descend
from structopt._optimize.evaluator import Account, Branch, Evaluator, Observer, StopSearch
from structopt._optimize.lattice import DiscreteProblem
from structopt._optimize.problem import Point, Problem
from structopt._parallel.runner import TaskRunner, Watch

# From this `Problem.local_search_work` on, a local search is worth sending to another process.
_DEAR = 15_000
# Longer rounds would use more workers, but their later starts would learn less from the memory.
_LONGEST = 8


@dataclass(frozen=True)
class WorkerSetup:
    """Workers, and a picklable way for them to make the problem."""

    runner: TaskRunner
    recipe: Callable[[], Problem]


@dataclass(frozen=True)
class _Task:
    start: Array
    power: float
    leader: Point | None
    analyses: float
    deadline: float  # by the wall clock, since a task may wait in a queue


@dataclass(frozen=True)
class _Found:
    optimum: Point | None
    account: Account
    stopped: str | None


def longest_round(problem: Problem) -> int:
    return (
        _LONGEST
        if (problem.inner if isinstance(problem, DiscreteProblem) else problem).local_search_work >= _DEAR
        else 1
    )


class Rounds:
    def __init__(self, evaluator: Evaluator, helpers: WorkerSetup | None) -> None:
        self._ledger, self._team = evaluator, helpers.runner if helpers else TaskRunner()
        self._prepare = partial(_searcher, helpers.recipe if helpers else lambda: evaluator.problem)

    def descend(self, starts: list[Point], powers: list[float], report: Callable[[Point], None]) -> None:
        """Reports the optimum below each start, in order. The ledger ends as if they had been run in turn."""
        evaluator = self._ledger
        if len(starts) == 1:
            report(descend(evaluator, starts[0], powers[0]))
            return
        evaluator.check_budget()
        leader, deadline = evaluator.best and evaluator.best.without_detail(), time.time() + evaluator.seconds_left
        tasks = [
            _Task(start.x, power, leader, evaluator.analyses_left, deadline)
            for start, power in zip(starts, powers, strict=True)
        ]
        stopped, reported = None, 0
        with closing(
            self._team.map(self._prepare, tasks, self._here, evaluator.observe, evaluator.seconds_left)
        ) as answers:
            for task, found in answers:
                if self._must_repeat(found):
                    found = self._here(task, lambda: None)
                evaluator.merge(found.account)
                if found.optimum is not None:
                    report(found.optimum)
                    reported += 1
                if (stopped := found.stopped or stopped) in ("max_analyses", "interrupted"):
                    break
        if reported < len(tasks) or stopped:
            raise StopSearch(stopped or "time_limit")
        evaluator.restore_best()

    def _must_repeat(self, found: _Found) -> bool:
        """Whether a worker spent analyses that earlier tasks have since used, or had a clock that was ahead."""
        evaluator = self._ledger
        if found.account.analyses >= evaluator.analyses_left and found.account.allowed != evaluator.analyses_left:
            return True
        return found.stopped == "time_limit" and evaluator.seconds_left > 1

    def _here(self, task: _Task, watch: Watch) -> _Found:
        evaluator = self._ledger

        def observe(branch: Evaluator) -> None:
            evaluator.observe()
            watch()

        task = replace(task, analyses=evaluator.analyses_left, deadline=time.time() + evaluator.seconds_left)
        return _search(evaluator.problem, task, observe)


def _searcher(recipe: Callable[[], Problem]) -> Callable[[_Task, Observer], _Found]:
    problem = recipe()
    problem = DiscreteProblem(problem) if problem.choices else problem
    assert problem.start is not None
    with np.errstate(all="ignore"):
        problem.evaluate(problem.start)  # a problem may settle how it works at its first evaluation
    return partial(_search, problem)


def _search(problem: Problem, task: _Task, observer: Observer | None = None) -> _Found:
    branch = Branch(problem, task.leader, task.analyses, task.deadline - time.time(), observer)
    optimum = stopped = None
    try:
        branch.check_budget()
        with np.errstate(all="ignore"):
            # The start was counted when it was chosen. Its detail is too large to send.
            optimum = descend(branch, problem.evaluate(task.start), task.power).without_detail()
        if branch.seconds_left < 0:
            stopped = "time_limit"  # it may have cut an integer program short
    except StopSearch as stop:
        stopped = str(stop)
    except KeyboardInterrupt:
        stopped = "interrupted"
    return _Found(optimum, branch.account(), stopped)
