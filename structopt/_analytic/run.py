"""Solve a built-in analytic model, and gather the result."""

import math
from typing import Any

import numpy as np

from structopt._analytic.problems import AnalyticModel
from structopt._arrays import Array
from structopt._optimize.evaluator import Observer
from structopt._optimize.methods import SearchOutcome, search, search_record
from structopt._optimize.options import SearchOptions
from structopt._optimize.problem import Point, Problem
from structopt._version import __version__


class AnalyticProblem(Problem):
    is_vectorized = True

    def __init__(self, model: AnalyticModel) -> None:
        self._formulas = model._formulas
        self.lower, self.upper = np.array(list(model.bounds.values()), dtype=float).T.copy()
        self.is_size = np.zeros(len(self.lower), dtype=bool)

    def evaluate(self, x: Array) -> Point:
        objective, margins = self._formulas(*x.tolist())
        return Point(x, float(objective), np.array(list(margins.values())))

    def evaluate_many(self, vectors: Array) -> tuple[Array, Array]:
        objective, margins = self._formulas(*vectors.T)
        return objective, np.array(list(margins.values())).reshape(len(margins), len(vectors)).T


def analyze(model: AnalyticModel) -> dict[str, Any]:
    return _result(model, None)


def design(model: AnalyticModel, options: SearchOptions, observer: Observer | None = None) -> dict[str, Any]:
    return _result(model, search(AnalyticProblem(model), options, observer))


def _result(model: AnalyticModel, outcome: SearchOutcome | None) -> dict[str, Any]:
    problem = AnalyticProblem(model)
    x = outcome.evaluator.best.x if outcome and outcome.evaluator.best else (problem.lower + problem.upper) / 2
    with np.errstate(all="ignore"):
        point, margins = problem.evaluate(x), model._formulas(*x)[1]
    return {
        "format": 1,
        "version": __version__,
        "name": model.name,
        "status": "feasible" if point.is_feasible else "infeasible",
        "objective": point.objective if math.isfinite(point.objective) else None,
        "variables": dict(zip(model.bounds, x.tolist(), strict=True)),
        "bounds": {name: list(pair) for name, pair in model.bounds.items()},
        "constraints": {name: float(margin) for name, margin in margins.items()},
        "search": search_record(outcome),
        "warnings": outcome.options.warnings() if outcome else [],
    }
