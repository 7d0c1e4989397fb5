"""Analyses or designs a model. Each gives a result, and the model with its values fixed."""

from functools import partial
from typing import Any

import numpy as np

from structopt._design.hopeless import hopeless_result
from structopt._design.problem import SizingProblem
from structopt._design.results.record import build_result
from structopt._design.setup import set_up
from structopt._model.model import Model
from structopt._optimize.evaluator import Observer
from structopt._optimize.methods import best_vector, search
from structopt._optimize.multistart import WorkerSetup
from structopt._optimize.options import SearchOptions
from structopt._parallel.runner import TaskRunner


def problem_of(model: Model) -> SizingProblem:
    """Raises ModelError."""
    return SizingProblem(set_up(model))


def analyze(model: Model) -> tuple[dict[str, Any], Model]:
    """With every variable at its start."""
    problem = problem_of(model)
    return build_result(problem, problem.start, outcome=None)


def design(
    model: Model, options: SearchOptions, observer: Observer | None = None, runner: TaskRunner | None = None
) -> tuple[dict[str, Any], Model]:
    """Search for the best design. `observer` is told of the progress, and `runner` runs the local searches."""
    problem = problem_of(model)
    if given_up := hopeless_result(problem, options):
        return given_up
    workers = WorkerSetup(runner or TaskRunner(), partial(problem_of, model))
    outcome = search(problem, options, observer, workers)
    best = outcome.evaluator.best
    if best is None or best.is_failed:
        return build_result(problem, problem.start, outcome)
    x = best_vector(outcome.evaluator)
    size_values = problem.setup.sizes.buildable(x[: problem.size_count])
    return build_result(problem, np.append(size_values, x[problem.size_count :]), outcome)
