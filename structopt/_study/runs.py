"""Make the runs of a study, and gather their records."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from itertools import chain
from typing import Any

from structopt._api import AnyModel
from structopt._interrupts import searching
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.options import SearchOptions
from structopt._parallel.runner import TaskRunner
from structopt._study.statistics import best_objective, scenario_statistics, success_threshold
from structopt._study.worker import RunRecord, StudyRun, StudyWorker


class Study:
    """The runs of several scenarios on one model.

    Args:
        model: The model that every run searches.
        scenarios: The options of each scenario, by its label. Their seed is that of the scenario's first run.
        runs_per_scenario: How many consecutive seeds to try.
    """

    def __init__(self, model: AnyModel, scenarios: dict[str, SearchOptions], runs_per_scenario: int) -> None:
        self._model = model
        self._scenarios = scenarios
        self._runs_per_scenario = runs_per_scenario
        self._records: dict[str, list[RunRecord]] = {label: [] for label in scenarios}
        self._local_worker = StudyWorker(model)
        self._warnings = [warning for options in scenarios.values() for warning in options.warnings()]
        self._warnings += self._local_worker.warnings

    @property
    def total(self) -> int:
        """How many runs the whole study has."""
        return self._runs_per_scenario * len(self._scenarios)

    @property
    def done(self) -> int:
        """How many runs have finished."""
        return sum(len(records) for records in self._records.values())

    def run(self, runner: TaskRunner, on_progress: Callable[[Evaluator | None], None]) -> None:
        """Make every run. Ctrl-C ends the study, and keeps the runs that have finished.

        `on_progress` is called often: with the evaluator of a run in this process, or with None while workers run.
        """

        def run_locally(run: StudyRun, check_for_workers: Callable[[], None]) -> RunRecord:
            """Make one run here. `check_for_workers` starts workers once they pay, and raises to hand the run over."""

            def observe(evaluator: Evaluator) -> None:
                on_progress(evaluator)
                check_for_workers()

            return self._local_worker(run, observe)

        def while_waiting() -> None:
            on_progress(None)

        make_worker = partial(StudyWorker, self._model)
        try:
            runs = runner.map(make_worker, self._planned_runs(), run_locally, while_waiting)
            with searching(), closing(runs) as finished:
                for run, record in finished:
                    self._records[run.label].append(record)
        except KeyboardInterrupt:
            self._warnings.append(f"the study was interrupted after {self.done} runs.")
        self._warnings += runner.warnings

    def summary(self, target: float | None, tolerance: float) -> dict[str, Any]:
        """The contents of `study.json`. A scenario with no finished run is left out.

        A run succeeds if it comes within the relative `tolerance` of the `target`, by default the best of any run.
        """
        if target is None:
            target = best_objective(chain.from_iterable(self._records.values()))
        threshold = success_threshold(target, tolerance)
        scenarios = [self._scenario_summary(label, threshold) for label, records in self._records.items() if records]
        distinct_warnings = list(dict.fromkeys(self._warnings))
        return {
            "format": 1,
            "name": self._model.name,
            "target": target,
            "tolerance": tolerance,
            "scenarios": scenarios,
            "warnings": distinct_warnings,
        }

    def _planned_runs(self) -> list[StudyRun]:
        """Every run, seed by seed, so that Ctrl-C leaves the scenarios with about as many runs each."""
        runs = []
        for repeat in range(self._runs_per_scenario):
            for label, options in self._scenarios.items():
                runs.append(StudyRun(label, options.with_seed(options.seed + repeat)))
        return runs

    def _scenario_summary(self, label: str, threshold: float) -> dict[str, Any]:
        options = self._scenarios[label]
        records = self._records[label]
        return {
            "label": label,
            "method": options.method,
            "parameters": options.parameters(),
            **scenario_statistics(records, threshold),
            "runs": records,
        }
