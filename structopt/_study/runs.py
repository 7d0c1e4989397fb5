"""The runs of a study, and their statistics."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any

from structopt._analytic.problems import AnalyticModel
from structopt._analytic.run import AnalyticProblem
from structopt._api import AnyModel
from structopt._search.ledger import Observer
from structopt._search.methods import Outcome, search
from structopt._search.options import Options
from structopt._search.problem import Problem
from structopt._sizing.problem import SizingProblem
from structopt._sizing.run import warnings_of
from structopt._sizing.setup import set_up


class Study:
    def __init__(self, model: AnyModel, scenarios: dict[str, Options], runs: int) -> None:
        self._name, self._scenarios, self._count = model.name, scenarios, runs
        self._runs: dict[str, list[dict[str, Any]]] = {label: [] for label in scenarios}
        self._warnings = [warning for options in scenarios.values() for warning in options.warnings()]
        self._new_problem: Callable[[], Problem]
        if isinstance(model, AnalyticModel):
            self._new_problem = partial(AnalyticProblem, model)
        else:
            setup = set_up(model)
            self._new_problem = partial(SizingProblem, setup)
            self._warnings += warnings_of(setup)

    @property
    def done(self) -> int:
        return sum(map(len, self._runs.values()))

    def run(self, observer: Observer | None = None) -> None:
        """Seed by seed, so that Ctrl-C leaves the scenarios with as many runs each."""
        try:
            for number in range(self._count):
                for label, options in self._scenarios.items():
                    outcome = search(self._new_problem(), replace(options, seed=options.seed + number), observer)
                    if outcome.stopped == "interrupted":
                        raise KeyboardInterrupt
                    self._runs[label].append(_record(outcome))
        except KeyboardInterrupt:
            self._warnings.append(f"the study was interrupted after {self.done} runs.")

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


def _record(outcome: Outcome) -> dict[str, Any]:
    history = outcome.ledger.history
    return {
        "seed": outcome.options.seed,
        "objective": history[-1].objective if history else None,
        "analyses": outcome.ledger.analyses,
        "seconds": outcome.seconds,
        "history": [[row.analyses, row.objective] for row in history],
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
