"""One run of a study, in this process or in a worker."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from structopt._analytic.problems import AnalyticModel
from structopt._analytic.run import AnalyticProblem
from structopt._api import AnyModel
from structopt._design.problem import SizingProblem
from structopt._design.run import warnings_of
from structopt._design.setup import set_up
from structopt._optimize.evaluator import Observer
from structopt._optimize.methods import search
from structopt._optimize.options import SearchOptions
from structopt._optimize.problem import Problem


@dataclass(frozen=True)
class Run:
    label: str
    options: SearchOptions


class Runner:
    """Sets the model up once. Each run has a fresh problem, so that none depends on those before it."""

    def __init__(self, model: AnyModel) -> None:
        self._new_problem: Callable[[], Problem]
        self.warnings: list[str] = []
        if isinstance(model, AnalyticModel):
            self._new_problem = partial(AnalyticProblem, model)
        else:
            setup = set_up(model)
            self._new_problem, self.warnings = lambda: SizingProblem(setup), warnings_of(setup)

    def __call__(self, run: Run, observer: Observer | None = None) -> dict[str, Any]:
        outcome = search(self._new_problem(), run.options, observer)
        if outcome.stopped == "interrupted":
            raise KeyboardInterrupt
        history = outcome.evaluator.history
        return {
            "seed": outcome.options.seed,
            "objective": history[-1].objective if history else None,
            "analyses": outcome.evaluator.analyses,
            "seconds": outcome.seconds,
            "history": [[row.analyses, row.objective] for row in history],
        }
