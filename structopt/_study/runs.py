"""The runs of a study, and their statistics."""

import math
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any

from structopt._api import AnyModel
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.options import SearchOptions
from structopt._parallel.runner import TaskRunner, Watch
from structopt._study.runner import Run, Runner


class Study:
    def __init__(self, model: AnyModel, scenarios: dict[str, SearchOptions], runs: int) -> None:
        self._name, self._scenarios, self._count = model.name, scenarios, runs
        self._runs: dict[str, list[dict[str, Any]]] = {label: [] for label in scenarios}
        self._warnings = [warning for options in scenarios.values() for warning in options.warnings()]
        self._prepare, self._runner = partial(Runner, model), Runner(model)
        self._warnings += self._runner.warnings

    @property
    def done(self) -> int:
        return sum(map(len, self._runs.values()))

    def run(self, runner: TaskRunner, watch: Callable[[Evaluator | None], None]) -> None:
        """Seed by seed, so that Ctrl-C leaves the scenarios with about as many runs each.

        `watch` is called often, with the ledger of the run if that is in this process.
        """

        def here(run: Run, check: Watch) -> dict[str, Any]:
            def observe(evaluator: Evaluator) -> None:
                watch(evaluator)
                check()

            return self._runner(run, observe)

        runs = [
            Run(label, replace(options, seed=options.seed + number))
            for number in range(self._count)
            for label, options in self._scenarios.items()
        ]
        try:
            with closing(runner.map(self._prepare, runs, here, lambda: watch(None))) as records:
                for run, record in records:
                    self._runs[run.label].append(record)
        except KeyboardInterrupt:
            self._warnings.append(f"the study was interrupted after {self.done} runs.")
        self._warnings += runner.warnings

    def summary(self, target: float | None, tolerance: float) -> dict[str, Any]:
        if target is None:
            target = _finite(min((_value(run) for runs in self._runs.values() for run in runs), default=math.inf))
        goal = -math.inf if target is None else target + tolerance * (abs(target) or 1)
        rows = [
            {"label": label, "method": options.method, "parameters": options.parameters(), **_statistics(runs, goal)}
            for (label, options), runs in zip(self._scenarios.items(), self._runs.values(), strict=True)
            if runs
        ]
        warnings = list(dict.fromkeys(self._warnings))
        return {
            "format": 1,
            "name": self._name,
            "target": target,
            "tolerance": tolerance,
            "scenarios": rows,
            "warnings": warnings,
        }


def _value(run: dict[str, Any]) -> float:
    """A run that found nothing feasible is worse than any other."""
    return math.inf if run["objective"] is None else float(run["objective"])


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _median(values: Iterable[float]) -> float | None:
    return _finite(median(values))


def _statistics(runs: list[dict[str, Any]], goal: float) -> dict[str, Any]:
    values = [_value(run) for run in runs]
    arrivals = (next((count for count, value in run["history"] if value <= goal), math.inf) for run in runs)
    successes = sum(value <= goal for value in values)
    return {
        "feasible": sum(value < math.inf for value in values),
        "successes": successes,
        "success_rate": successes / len(runs),
        "best": _finite(min(values)),
        "median": _median(values),
        "mean": _finite(sum(values) / len(runs)),
        "worst": _finite(max(values)),
        "analyses_to_target": _median(arrivals),
        "analyses": _median(run["analyses"] for run in runs),
        "seconds": _median(run["seconds"] for run in runs),
        "runs": runs,
    }
