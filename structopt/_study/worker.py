"""One run of a study, made in this process or in a worker process."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypedDict

from structopt._analytic.problems import AnalyticModel
from structopt._analytic.run import AnalyticProblem
from structopt._api import AnyModel
from structopt._design.automatic_grouping import has_each
from structopt._design.memory import refuse_if_too_large
from structopt._design.problem import SizingProblem
from structopt._design.setup import set_up, warnings_of
from structopt._optimize.evaluator import Observer
from structopt._optimize.methods import search
from structopt._optimize.options import SearchOptions
from structopt._optimize.problem import Problem


@dataclass(frozen=True)
class StudyRun:
    """A search to make: the label of its scenario, and that scenario's options with this run's seed."""

    label: str
    options: SearchOptions


class RunRecord(TypedDict):
    """What one run found, as `study.json` holds it.

    Attributes:
        seed: The seed of its search.
        objective: The best feasible objective, or None if nothing feasible was found.
        analyses: How many analyses it made.
        seconds: How long it took.
        history: [analyses, objective] at each improvement of the best feasible point.
    """

    seed: int
    objective: float | None
    analyses: int
    seconds: float
    history: list[list[float]]


class StudyWorker:
    """Makes runs on one model, which it sets up once. Each run gets a fresh problem, so none depends on another.

    Attributes:
        warnings: Those about the model, from setting it up.
    """

    def __init__(self, model: AnyModel) -> None:
        self._new_problem: Callable[[], Problem]
        self.warnings: list[str] = []
        if isinstance(model, AnalyticModel):
            self._new_problem = partial(AnalyticProblem, model)
        else:
            refuse_if_too_large(model, is_searched=True)
            setup = set_up(model)
            self._new_problem = partial(SizingProblem, setup)
            self.warnings = warnings_of(setup)
            if has_each(model):
                self.warnings.append("a study gives each section one size, whatever its column each says.")

    def __call__(self, run: StudyRun, observer: Observer | None = None) -> RunRecord:
        outcome = search(self._new_problem(), run.options, observer)
        # A run that Ctrl-C cut short would spoil the statistics, so it is dropped and the study ends.
        if outcome.stopped == "interrupted":
            raise KeyboardInterrupt
        history = outcome.evaluator.history
        return RunRecord(
            seed=outcome.options.seed,
            objective=history[-1].objective if history else None,
            analyses=outcome.evaluator.analyses,
            seconds=outcome.seconds,
            history=[[improvement.analyses, improvement.objective] for improvement in history],
        )
