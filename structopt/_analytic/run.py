"""Analyse or design a built-in analytic model, and gather the result."""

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
    """An analytic model as a problem for the search. Its gradients are left to finite differences."""

    is_vectorized = True

    def __init__(self, model: AnalyticModel) -> None:
        self._formulas = model.formulas
        self.lower = np.array([low for low, _high in model.bounds.values()], dtype=float)
        self.upper = np.array([high for _low, high in model.bounds.values()], dtype=float)
        self.is_size = np.zeros(len(self.lower), dtype=bool)

    def evaluate(self, x: Array) -> Point:
        # The formulas are quicker on Python's floats than on NumPy's scalars.
        objective, constraints = self._formulas(*x.tolist())
        constraint_values = np.array(list(constraints.values()))
        return Point(x, float(objective), constraint_values)

    def evaluate_many(self, vectors: Array) -> tuple[Array, Array]:
        """The objectives (vectors,) and the constraint values (vectors, constraints) of (vectors, variables)."""
        objectives, constraints = self._formulas(*vectors.T)
        # The shape is stated for a model with no constraints, whose empty list has only one axis.
        constraint_values = np.array(list(constraints.values())).reshape(len(constraints), len(vectors))
        return objectives, constraint_values.T


def analyze(model: AnalyticModel) -> dict[str, Any]:
    """The result at the middle of the bounds."""
    return _result(model, None)


def design(model: AnalyticModel, options: SearchOptions, observer: Observer | None = None) -> dict[str, Any]:
    """The result at the best point that the search finds."""
    outcome = search(AnalyticProblem(model), options, observer)
    return _result(model, outcome)


def _result(model: AnalyticModel, outcome: SearchOutcome | None) -> dict[str, Any]:
    """The contents of `result.json`, from a fresh evaluation of the best point, or else of the middle of the bounds."""
    problem = AnalyticProblem(model)
    best = outcome.evaluator.best if outcome else None
    x = best.x if best else (problem.lower + problem.upper) / 2
    # A formula may overflow. The point is then infeasible, and its objective None.
    with np.errstate(all="ignore"):
        point = problem.evaluate(x)
        _objective, constraints = model.formulas(*x)
    return {
        "format": 1,
        "version": __version__,
        "name": model.name,
        "status": "feasible" if point.is_feasible else "infeasible",
        "objective": point.objective if math.isfinite(point.objective) else None,
        "variables": dict(zip(model.bounds, x.tolist(), strict=True)),
        "bounds": {name: list(pair) for name, pair in model.bounds.items()},
        "constraints": {name: float(value) for name, value in constraints.items()},
        "search": search_record(outcome),
        "warnings": outcome.options.warnings() if outcome else [],
    }
