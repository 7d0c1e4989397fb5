"""The continuous variables of a problem that has choices too."""

from structopt._optimize.continuous.local_search import continuous_local_search
from structopt._optimize.discrete.problem import DiscreteProblem, FixedDiscreteSubproblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point


def with_best_continuous(evaluator: Evaluator, problem: DiscreteProblem, point: Point) -> Point:
    """The design with the same options, and its continuous variables optimised."""
    if point.is_failed or not len(problem.continuous):
        return point
    subproblem = FixedDiscreteSubproblem(evaluator, problem, point.x[: problem.choice_count])
    optimum = continuous_local_search(evaluator.of_subproblem(subproblem), subproblem.from_discrete(point))
    return subproblem.to_discrete(optimum)
