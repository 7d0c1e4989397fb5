"""The statistics of a study's runs.

A run that found nothing feasible counts as infinitely bad. A statistic that is then infinite is given as None, since
JSON has no infinity.
"""

import math
from collections.abc import Iterable
from statistics import median
from typing import Any

from structopt._study.worker import RunRecord


def best_objective(runs: Iterable[RunRecord]) -> float | None:
    objectives = [_objective(run) for run in runs]
    return _none_if_infinite(min(objectives, default=math.inf))


def success_threshold(target: float | None, tolerance: float) -> float:
    """The highest objective that counts as a success. The tolerance is relative, or absolute for a target of zero."""
    if target is None:
        return -math.inf  # with no target, no run succeeds
    return target + tolerance * (abs(target) or 1)


def scenario_statistics(runs: list[RunRecord], threshold: float) -> dict[str, Any]:
    """The statistics of one scenario, which has at least one run. Counts of analyses and seconds are medians."""
    objectives = [_objective(run) for run in runs]
    successes = sum(objective <= threshold for objective in objectives)
    return {
        "feasible": sum(objective < math.inf for objective in objectives),
        "successes": successes,
        "success_rate": successes / len(runs),
        "best": _none_if_infinite(min(objectives)),
        "median": _median(objectives),
        "mean": _none_if_infinite(sum(objectives) / len(runs)),
        "worst": _none_if_infinite(max(objectives)),
        "analyses_to_target": _median(_analyses_to_reach(threshold, run) for run in runs),
        "analyses": _median(run["analyses"] for run in runs),
        "seconds": _median(run["seconds"] for run in runs),
    }


def _objective(run: RunRecord) -> float:
    return math.inf if run["objective"] is None else float(run["objective"])


def _analyses_to_reach(threshold: float, run: RunRecord) -> float:
    """How many analyses the run took to find a feasible objective this low. Infinite if it never did."""
    for analyses, objective in run["history"]:
        if objective <= threshold:
            return analyses
    return math.inf


def _median(values: Iterable[float]) -> float | None:
    return _none_if_infinite(median(values))


def _none_if_infinite(value: float) -> float | None:
    return value if math.isfinite(value) else None
