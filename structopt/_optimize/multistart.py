"""A round of local searches. None sees the others, so it does not matter where or when each one runs."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from structopt._arrays import Array
from structopt._optimize import tuning
from structopt._optimize.discrete.problem import DiscreteProblem, as_searched
from structopt._optimize.effort import Effort
from structopt._optimize.evaluator import Evaluator, Observer, StopSearch, TaskEvaluator, TaskLog
from structopt._optimize.local_search import local_search
from structopt._optimize.problem import Point, Problem
from structopt._parallel.runner import TaskRunner

# A worker that runs out of time while more seconds than this are left here has a clock that is ahead.
_CLOCK_TOLERANCE = 1


@dataclass(frozen=True)
class WorkerSetup:
    """Workers, and a picklable function with which each makes its own copy of the problem."""

    runner: TaskRunner
    make_problem: Callable[[], Problem]


@dataclass(frozen=True)
class _SearchTask:
    """One local search, in a form that can be sent to a worker."""

    start: Array
    size_power: float
    best: Point | None  # of the whole run, when the round began
    max_analyses: float
    deadline: float  # by the wall clock, since a task may wait in a queue
    effort: Effort


@dataclass(frozen=True)
class _SearchAnswer:
    optimum: Point | None  # None if the search was stopped before its end
    log: TaskLog
    stopped: str | None


def max_searches_per_round(problem: Problem) -> int:
    """More than one only if a local search is costly enough to be worth sending to a worker."""
    original = problem.original if isinstance(problem, DiscreteProblem) else problem
    if original.local_search_work >= tuning.MIN_PARALLEL_WORK:
        return tuning.MAX_SEARCHES_PER_ROUND
    return 1


class Multistart:
    """Runs rounds of local searches, here or on workers. The evaluator ends as if they had been run in turn."""

    def __init__(self, evaluator: Evaluator, workers: WorkerSetup | None) -> None:
        self._evaluator = evaluator
        self._workers = workers or WorkerSetup(TaskRunner(), lambda: evaluator.problem)

    def run(self, starts: list[Point], size_powers: list[float], report: Callable[[Point], None]) -> None:
        """Search from each start, and `report` the optima in the order of the starts."""
        evaluator = self._evaluator
        if len(starts) == 1:
            report(local_search(evaluator, starts[0], size_powers[0]))
            return
        evaluator.check_budget()
        best = None if evaluator.best is None else evaluator.best.without_detail()
        deadline = time.time() + evaluator.seconds_left
        tasks = [
            _SearchTask(start.x, size_power, best, evaluator.analyses_left, deadline, evaluator.effort)
            for start, size_power in zip(starts, size_powers, strict=True)
        ]
        self._run_tasks(tasks, report)
        evaluator.restore_best()

    def _run_tasks(self, tasks: list[_SearchTask], report: Callable[[Point], None]) -> None:
        """Raises StopSearch unless every task runs to its end."""
        evaluator = self._evaluator
        prepare = partial(_prepare_worker, self._workers.make_problem)
        runner = self._workers.runner
        answers = runner.map(prepare, tasks, self._search_here, evaluator.notify_observer, evaluator.seconds_left)
        stopped = None
        reported = 0
        with closing(answers):
            for task, answer in answers:
                if self._must_repeat(answer):
                    answer = self._search_here(task, lambda: None)
                evaluator.merge(answer.log)
                if answer.optimum is not None:
                    report(answer.optimum)
                    reported += 1
                stopped = answer.stopped or stopped
                # After the time limit, the other workers may still have good designs to hand in.
                if stopped in ("max_analyses", "interrupted"):
                    break
        if stopped or reported < len(tasks):
            raise StopSearch(stopped or "time_limit")

    def _must_repeat(self, answer: _SearchAnswer) -> bool:
        """Whether a worker spent analyses that earlier tasks have since used, or had a clock that was ahead."""
        analyses_left = self._evaluator.analyses_left
        had_stale_budget = answer.log.max_analyses != analyses_left
        if had_stale_budget and answer.log.analyses >= analyses_left:
            return True
        return answer.stopped == "time_limit" and self._evaluator.seconds_left > _CLOCK_TOLERANCE

    def _search_here(self, task: _SearchTask, watch: Callable[[], None]) -> _SearchAnswer:
        """Run a task in this process, on the budget that is left now. `watch` is called after each evaluation."""
        evaluator = self._evaluator

        def observe(task_evaluator: Evaluator) -> None:
            evaluator.notify_observer()
            watch()

        task = replace(task, max_analyses=evaluator.analyses_left, deadline=time.time() + evaluator.seconds_left)
        return _search(evaluator.problem, task, observe)


def _prepare_worker(make_problem: Callable[[], Problem]) -> Callable[[_SearchTask, Observer], _SearchAnswer]:
    """Make a worker's copy of the problem. Returns the function that runs its tasks."""
    problem = as_searched(make_problem())
    assert problem.start is not None
    # A problem may settle how it works at its first evaluation, so that must be the same one in every process.
    with np.errstate(all="ignore"):
        problem.evaluate(problem.start)
    return partial(_search, problem)


def _search(problem: Problem, task: _SearchTask, observer: Observer | None = None) -> _SearchAnswer:
    """Run the local search of one task."""
    evaluator = TaskEvaluator(problem, task.best, task.max_analyses, task.deadline - time.time(), observer, task.effort)
    optimum = None
    stopped = None
    try:
        evaluator.check_budget()
        with np.errstate(all="ignore"):
            # The start's detail is too large to send. Its analysis was counted when it was chosen.
            start = problem.evaluate(task.start)
            optimum = local_search(evaluator, start, task.size_power).without_detail()
        if evaluator.seconds_left < 0:
            stopped = "time_limit"  # it may have cut an integer program short
    except StopSearch as stop:
        stopped = str(stop)
    except KeyboardInterrupt:
        stopped = "interrupted"
    return _SearchAnswer(optimum, evaluator.log(), stopped)
