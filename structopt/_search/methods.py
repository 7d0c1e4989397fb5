"""The methods by name, and the running of one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from structopt._search.hybrid import hybrid
from structopt._search.ledger import Ledger, StopSearch
from structopt._search.problem import Problem

METHODS: dict[str, Callable[[Ledger, np.random.Generator], None]] = {"hybrid": hybrid}


@dataclass(frozen=True)
class Options:
    method: str = "hybrid"
    seed: int = 0
    max_analyses: int | None = None
    time_limit: float | None = None


@dataclass(frozen=True)
class Outcome:
    options: Options
    ledger: Ledger
    stopped: str
    seconds: float


def search(problem: Problem, options: Options, observer: Callable[[Ledger], None] | None = None) -> Outcome:
    """However it stops, Ctrl-C included, the ledger has the best point so far."""
    ledger = Ledger(problem, options.max_analyses, options.time_limit, observer)
    stopped = "converged"
    try:
        if len(problem.lower):
            METHODS[options.method](ledger, np.random.default_rng(options.seed))
        else:
            ledger.evaluate(problem.lower)
    except StopSearch as stop:
        stopped = str(stop)
    except KeyboardInterrupt:
        stopped = "interrupted"
    return Outcome(options, ledger, stopped, ledger.seconds)
