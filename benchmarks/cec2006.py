"""`minimize` on the 24 constrained problems of CEC 2006 (Liang et al.), as pymoo poses them.

python benchmarks/cec2006.py [--seeds 10] [--methods structopt slsqp de] [G2 G13 ...]
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import math
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from pymoo.problems import get_problem
from scipy.optimize import Bounds, NonlinearConstraint, differential_evolution, minimize

import structopt

BUDGET = 50_000
# The competition's rules: how near an equality must be met, and the optimum be reached.
EQUALITY_BAND = 1e-4
CLOSE_ENOUGH = 1e-4
TOLERANCE = 1e-6
# The competition's optima, which use the band, where they are below pymoo's.
LOWER_OPTIMA = {"G3": -1.0005001, "G5": 5126.496714, "G13": 0.053941514, "G18": -0.866025404, "G23": -400.0551}
NAMES = [f"G{number}" for number in range(1, 25)]


class Finished(Exception):
    """The budget is spent, or the problem is solved."""


class Outcome(NamedTuple):
    best: float  # of the feasible points
    evaluations: float  # until it was solved


class CountedProblem:
    """The objective and all constraints at one point are one evaluation. A run ends once it is solved."""

    def __init__(self, name: str) -> None:
        self._problem = get_problem(name.lower())
        self.bounds = Bounds(self._problem.xl, self._problem.xu)
        self.optimum = LOWER_OPTIMA.get(name, float(self._problem.pareto_front().min()))
        self.constraint = NonlinearConstraint(lambda x: self._at(x)[1], -np.inf, 0)
        self.best = math.inf
        self._known: dict[bytes, tuple[float, Any]] = {}

    def objective(self, x: Any) -> float:
        return self._at(x)[0]

    def outcome(self) -> Outcome:
        return Outcome(self.best, len(self._known) if self.best <= self.optimum + CLOSE_ENOUGH else math.inf)

    def _at(self, x: Any) -> tuple[float, Any]:
        key = x.tobytes()
        if key in self._known:
            return self._known[key]
        if len(self._known) >= BUDGET or self.best <= self.optimum + CLOSE_ENOUGH:
            raise Finished
        objective, inequalities, equalities = self._problem.evaluate(x.copy(), return_values_of=["F", "G", "H"])
        excesses = np.concatenate([inequalities, equalities - EQUALITY_BAND, -equalities - EQUALITY_BAND])
        if excesses.max() <= TOLERANCE:
            self.best = min(self.best, objective[0])
        self._known[key] = objective[0], excesses
        return self._known[key]


def run_structopt(problem: CountedProblem, seed: int, **options: Any) -> None:
    structopt.minimize(problem.objective, problem.bounds, problem.constraint, seed=seed, max_analyses=BUDGET, **options)


def run_slsqp(problem: CountedProblem, seed: int) -> None:
    random = np.random.default_rng(seed)
    while True:
        start = random.uniform(problem.bounds.lb, problem.bounds.ub)
        options = {"ftol": 1e-10, "maxiter": 200}
        minimize(
            problem.objective,
            start,
            bounds=problem.bounds,
            constraints=problem.constraint,
            method="SLSQP",
            options=options,
        )


def run_differential_evolution(problem: CountedProblem, seed: int) -> None:
    """With its defaults, but for its stopping rule, which would leave most of the budget unspent."""
    differential_evolution(
        problem.objective, problem.bounds, constraints=problem.constraint, tol=0, maxiter=5000, seed=seed
    )


METHODS: dict[str, Callable[[CountedProblem, int], None]] = {
    "structopt": run_structopt,
    "no_memory": partial(run_structopt, hmcr=0),
    "slsqp": run_slsqp,
    "de": run_differential_evolution,
}


def run(name: str, method: str, seed: int) -> Outcome:
    problem = CountedProblem(name)
    with suppress(Finished), warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        METHODS[method](problem, seed)
    return problem.outcome()


def cell(outcomes: list[Outcome]) -> str:
    """The runs that solve it, and their median evaluations; or if most fail, the median objective."""
    solved = sum(math.isfinite(outcome.evaluations) for outcome in outcomes)
    evaluations = median(outcome.evaluations for outcome in outcomes)
    if math.isfinite(evaluations):
        return f"{solved} in {evaluations:,.0f}"
    best = median(outcome.best for outcome in outcomes)
    return f"{solved}, at {best:.6g}" if math.isfinite(best) else f"{solved}, infeasible"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problems", nargs="*", default=NAMES)
    parser.add_argument("--methods", nargs="+", choices=list(METHODS), default=list(METHODS))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    print("| Problem | Optimum |", " | ".join(arguments.methods), "|")
    print("|---|--:|" + "--:|" * len(arguments.methods))
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for name in arguments.problems:
            cells = [cell(list(pool.map(partial(run, name, method), seeds))) for method in arguments.methods]
            print(f"| {name} | {CountedProblem(name).optimum:.9g} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
