"""A default run of structopt, timed from the call, so that its set-up counts."""

import math
import time
from dataclasses import dataclass
from typing import Any

import structopt
from structopt._api import observed_design
from structopt._optimize.evaluator import Evaluator
from structopt._parallel.runner import TaskRunner


@dataclass(frozen=True)
class Timed:
    result: dict[str, Any]
    set_up: float
    seconds: float

    @property
    def mass(self) -> float:
        return self.result["mass"] if self.result["status"] == "feasible" else math.inf

    def arrival(self, target: float) -> tuple[float, float]:
        """The analyses and seconds until a feasible design was no heavier than the target."""
        for row in self.result["search"]["history"]:
            if row["objective"] <= target:
                return row["analyses"], self.set_up + row["seconds"]
        return math.inf, math.inf


def timed_design(model: structopt.Model, **options: Any) -> Timed:
    """`structopt.design`, with an observer that notes when the clock of the search's history started."""
    set_up: list[float] = []

    def observe(evaluator: Evaluator) -> None:
        if not set_up:
            searching = evaluator.seconds
            set_up.append(time.perf_counter() - began - searching)

    began = time.perf_counter()
    result = observed_design(model, options, observe, TaskRunner())
    seconds = time.perf_counter() - began
    return Timed(result.to_dict(), set_up[0], seconds)
