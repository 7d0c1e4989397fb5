"""Analyses or designs a model. Each gives a result, and the model with its values fixed."""

import time
from typing import Any

from structopt._design.constraint_generation import ConstraintGeneration
from structopt._design.hopeless import CannotStand
from structopt._design.memory import refuse_if_too_large
from structopt._design.problem import problem_of
from structopt._design.results.record import build_result
from structopt._model.model import Model
from structopt._optimize.evaluator import Observer
from structopt._optimize.options import SearchOptions
from structopt._parallel.runner import TaskRunner


def analyze(model: Model) -> tuple[dict[str, Any], Model]:
    """With every variable at its start."""
    refuse_if_too_large(model, is_searched=False)
    problem = problem_of(model)
    return build_result(problem, problem.start, outcome=None)


def design(
    model: Model, options: SearchOptions, observer: Observer | None = None, runner: TaskRunner | None = None
) -> tuple[dict[str, Any], Model]:
    """Search for the best design. `observer` is told of the progress, and `runner` runs the local searches."""
    began = time.perf_counter()
    refuse_if_too_large(model, is_searched=True)
    rounds = ConstraintGeneration(problem_of(model), options, observer, runner or TaskRunner())
    try:
        finished = rounds.run(time.perf_counter() - began)
    except CannotStand as given_up:
        return given_up.result, given_up.model
    return build_result(finished.problem, finished.x, finished.outcome, finished.verification)
