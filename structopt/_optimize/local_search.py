"""The steps that the methods share, each in the form that suits the problem: continuous or discrete."""

from structopt._optimize import tuning
from structopt._optimize.continuous.infeasible import tidy_infeasible_continuous
from structopt._optimize.continuous.local_search import continuous_local_search
from structopt._optimize.discrete.infeasible import tidy_infeasible_discrete
from structopt._optimize.discrete.lighter_profiles import try_lighter_profiles
from structopt._optimize.discrete.local_search import discrete_local_search
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point


def local_search(evaluator: Evaluator, start: Point, size_power: float = tuning.SIZE_POWER) -> Point:
    """The local optimum that `start` leads to. A continuous search works in this power of the sizes."""
    if isinstance(evaluator.problem, DiscreteProblem):
        return discrete_local_search(evaluator, evaluator.problem, start)
    return continuous_local_search(evaluator, start, size_power)


def finish_best(evaluator: Evaluator) -> None:
    """The last step of a run: try lighter profiles in a feasible design, and tidy an infeasible one."""
    if isinstance(evaluator.problem, DiscreteProblem):
        try_lighter_profiles(evaluator, evaluator.problem)
        tidy_infeasible_discrete(evaluator, evaluator.problem)
    else:
        tidy_infeasible_continuous(evaluator)
