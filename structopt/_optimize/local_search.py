"""The steps that the methods share, each in the form that suits the problem: continuous or discrete."""

from structopt._optimize import tuning
from structopt._optimize.continuous.infeasible import tidy_infeasible_continuous
from structopt._optimize.continuous.local_search import continuous_local_search
from structopt._optimize.continuous.optimality import confirm_optimum
from structopt._optimize.discrete.enumeration import try_lighter_designs
from structopt._optimize.discrete.infeasible import tidy_infeasible_discrete
from structopt._optimize.discrete.lighter_profiles import try_lighter_profiles
from structopt._optimize.discrete.local_search import discrete_local_search
from structopt._optimize.discrete.many_choices import many_choices_search
from structopt._optimize.discrete.mixed import finish_continuous
from structopt._optimize.discrete.problem import DiscreteProblem, FixedDiscreteSubproblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point


def local_search(evaluator: Evaluator, start: Point, size_power: float = tuning.SIZE_POWER) -> Point:
    """The local optimum that `start` leads to. A continuous search works in this power of the sizes."""
    if isinstance(evaluator.problem, DiscreteProblem) and evaluator.problem.is_large:
        return many_choices_search(evaluator, evaluator.problem, start)
    if isinstance(evaluator.problem, DiscreteProblem):
        return discrete_local_search(evaluator, evaluator.problem, start)
    return continuous_local_search(evaluator, start, size_power)


def finish_best(evaluator: Evaluator) -> None:
    """The last step of a run: try lighter profiles in a feasible design, and tidy an infeasible one.

    Continuous variables beside the choices are refined. The optimum of a user's functions is put to a test.
    """
    if isinstance(evaluator.problem, DiscreteProblem):
        try_lighter_designs(evaluator, evaluator.problem)
        try_lighter_profiles(evaluator, evaluator.problem)
        finish_continuous(evaluator, evaluator.problem)
        tidy_infeasible_discrete(evaluator, evaluator.problem)
    else:
        tidy_infeasible_continuous(evaluator)
    _confirm_best(evaluator)


def _confirm_best(evaluator: Evaluator) -> None:
    problem = evaluator.problem
    best = evaluator.best
    if problem.is_relative or best is None or not best.is_feasible:
        return
    if not isinstance(problem, DiscreteProblem):
        confirm_optimum(evaluator, best)
    elif len(problem.continuous):
        subproblem = FixedDiscreteSubproblem(evaluator, problem, best.x[: problem.choice_count])
        confirm_optimum(evaluator.of_subproblem(subproblem), subproblem.from_discrete(best))
