"""Running a search by the method that the options name, and the record of it that a result holds."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._interrupts import searching
from structopt._optimize.discrete.problem import DiscreteProblem, as_searched
from structopt._optimize.effort import EFFORTS
from structopt._optimize.evaluator import Evaluator, Observer, StopSearch
from structopt._optimize.harmony.published import PUBLISHED_METHODS, HarmonySearch
from structopt._optimize.hybrid import HybridSearch, single_local_search
from structopt._optimize.multistart import WorkerSetup
from structopt._optimize.options import SearchOptions
from structopt._optimize.problem import Problem


@dataclass(frozen=True)
class SearchOutcome:
    """A finished search.

    Attributes:
        evaluator: Holds the best point, the counts and the history.
        stopped: Why it ended: "converged", "improvisations", "max_analyses", "time_limit", "no_valid_point",
            "stalled", "interrupted", or the reason that an observer gave.
    """

    options: SearchOptions
    evaluator: Evaluator
    stopped: str
    seconds: float


def search(
    problem: Problem,
    options: SearchOptions,
    observer: Observer | None = None,
    workers: WorkerSetup | None = None,
    earlier: Evaluator | None = None,
) -> SearchOutcome:
    """Minimise a problem. However the search stops, Ctrl-C included, the outcome has the best point so far.

    `earlier` is the evaluator of a search on a related problem, whose effort counts towards this one's budget.
    """
    evaluator = Evaluator(
        as_searched(problem), options.max_analyses, options.time_limit, observer, EFFORTS[options.effort]
    )
    if earlier:
        evaluator.take_over_effort(earlier)
    try:
        # An overflow only makes a failed point, so it needs no warning.
        with searching(), np.errstate(all="ignore"):
            _run_method(evaluator, options, workers)
        stopped = _reason_for_ending(evaluator, options)
    except StopSearch as stop:
        stopped = str(stop)
    except KeyboardInterrupt:
        stopped = "interrupted"
    return SearchOutcome(options, evaluator, stopped, evaluator.seconds)


def _run_method(evaluator: Evaluator, options: SearchOptions, workers: WorkerSetup | None) -> None:
    if not len(evaluator.problem.lower):
        # With no variables there is only one design.
        evaluator.evaluate(evaluator.problem.lower)
        return
    random = np.random.default_rng(options.seed)
    if options.method == "hybrid":
        HybridSearch(evaluator, options, random, workers).run()
    elif options.method == "sqp":
        single_local_search(evaluator, random)
    elif options.method in PUBLISHED_METHODS:
        HarmonySearch(evaluator, options, random).run()
    else:
        raise ValueError(f"there is no method {options.method!r}")


def _reason_for_ending(evaluator: Evaluator, options: SearchOptions) -> str:
    """Why a method that ran to its own end stopped."""
    if evaluator.best is None or evaluator.best.is_failed:
        return "no_valid_point"
    if evaluator.seconds_left < 0 and isinstance(evaluator.problem, DiscreteProblem):
        return "time_limit"  # it may have cut an integer program short
    if options.method in PUBLISHED_METHODS:
        return "improvisations"
    return "converged"


def best_vector(evaluator: Evaluator) -> Array:
    """The best point, in the variables of the problem that was given to `search`."""
    assert evaluator.best is not None
    if isinstance(evaluator.problem, DiscreteProblem):
        return evaluator.problem.original_vector(evaluator.best.x)
    return evaluator.best.x


def search_record(outcome: SearchOutcome | None) -> dict[str, Any]:
    """The entry `search` of a result. With no outcome, that of a single analysis."""
    if outcome is None:
        return {
            "method": None,
            "seed": None,
            "analyses": 1,
            "gradients": 0,
            "seconds": None,
            "stopped": None,
            "local_searches": 0,
            "parameters": {},
            "optima": [],
            "relaxed": None,
            "history": [],
        }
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
        "history": [asdict(improvement) for improvement in evaluator.history],
    }
