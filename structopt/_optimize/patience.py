"""The stopping rule of the default method."""

import numpy as np

from structopt._optimize.lattice import DiscreteProblem
from structopt._optimize.local import same_optimum
from structopt._optimize.problem import Point, Problem
from structopt._optimize.tuning import MAX_SLSQP_VARIABLES

# The local searches of a large problem stop short of their optimum, so they agree if they end this close.
AGREEMENT = 1e-3
# From these values of `local_search_work`, a search among choices takes about half a minute, and several minutes.
_DEAR, _TOO_DEAR = 2_000_000, 20_000_000


def patience(problem: Problem, optima: list[Point]) -> int:
    """How many local searches in a row may bring nothing better: more if they disagree, and if they are cheap."""
    variables, distinct = len(problem.lower), max(len(optima), 1)
    if isinstance(problem, DiscreteProblem):
        if problem.is_large and problem.inner.local_search_work > _DEAR:
            return int(problem.inner.local_search_work < _TOO_DEAR or not (optima and optima[0].is_feasible))
        # Each step of these searches solves an integer program, whose cost climbs steeply with its size.
        return int(np.clip((50 if problem.inner.is_relaxable else 100) / variables, 2, 20))
    if problem.is_large:
        distinct = 1 + sum(not same_optimum(one, optima[0], AGREEMENT) for one in optima[1:])
        if distinct == 1 and variables > MAX_SLSQP_VARIABLES:
            return 1
    least, most = max(10, 60 // max(variables, 2)), max(40, 1500 // max(variables, 10))
    thrift = min(1, (30 / variables) ** 1.5)
    return max(2, round(thrift * min(least + 2 * distinct**2, most)))
