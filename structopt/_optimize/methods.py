"""The methods by name, and the running of one."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._optimize.evaluator import Evaluator, Observer, StopSearch
from structopt._optimize.hybrid import hybrid, sqp
from structopt._optimize.lattice import DiscreteProblem
from structopt._optimize.multistart import WorkerSetup
from structopt._optimize.options import SearchOptions
from structopt._optimize.problem import Problem
from structopt._optimize.published import harmony_search

METHODS: dict[str, Callable[[Evaluator, SearchOptions, np.random.Generator], None]] = {
    "hybrid": hybrid,
    "sqp": sqp,
    **dict.fromkeys(("hhsa", "hs", "ihs", "ghs"), harmony_search),
}


@dataclass(frozen=True)
class SearchOutcome:
    options: SearchOptions
    evaluator: Evaluator
    stopped: str
    seconds: float


def best_vector(evaluator: Evaluator) -> Array:
    """In the variables of the problem that was given."""
    assert evaluator.best is not None
    return (
        evaluator.problem.expanded(evaluator.best.x)
        if isinstance(evaluator.problem, DiscreteProblem)
        else evaluator.best.x
    )


def search(
    problem: Problem, options: SearchOptions, observer: Observer | None = None, helpers: WorkerSetup | None = None
) -> SearchOutcome:
    """However it stops, Ctrl-C included, the ledger has the best point so far."""
    problem = DiscreteProblem(problem) if problem.choices else problem
    evaluator = Evaluator(problem, options.max_analyses, options.time_limit, observer)
    method = partial(hybrid, helpers=helpers) if options.method == "hybrid" else METHODS[options.method]
    stopped = "improvisations" if method is harmony_search else "converged"
    try:
        # Overflow only makes a bad point.
        with np.errstate(all="ignore"):
            if len(problem.lower):
                method(evaluator, options, np.random.default_rng(options.seed))
            else:
                evaluator.evaluate(problem.lower)
        if evaluator.seconds_left < 0 and isinstance(problem, DiscreteProblem):
            stopped = "time_limit"  # it may have cut an integer program short
        if evaluator.best is None or evaluator.best.is_failed:
            stopped = "no_valid_point"
    except StopSearch as stop:
        stopped = str(stop)
    except KeyboardInterrupt:
        stopped = "interrupted"
    return SearchOutcome(options, evaluator, stopped, evaluator.seconds)


def search_record(outcome: SearchOutcome | None) -> dict[str, Any]:
    """The `search` of a result. With no outcome, that of a single analysis."""
    if outcome is None:
        record = {"method": None, "seed": None, "analyses": 1, "gradients": 0, "seconds": None, "stopped": None}
        return {**record, "local_searches": 0, "parameters": {}, "optima": [], "relaxed": None, "history": []}
    evaluator = outcome.evaluator
    return {
        "method": outcome.options.method,
        "seed": outcome.options.seed,
        "analyses": evaluator.analyses,
        "gradients": evaluator.gradient_count,
        "seconds": outcome.seconds,
        "stopped": outcome.stopped,
        "local_searches": evaluator.local_searches,
        "parameters": outcome.options.parameters(),
        "optima": [point.objective for point in evaluator.optima if point.is_feasible],
        "relaxed": evaluator.relaxed,
        "history": [asdict(row) for row in evaluator.history],
    }
