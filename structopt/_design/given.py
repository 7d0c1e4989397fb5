"""The design of a model that came with its sizes, such as one from another program's file."""

from collections.abc import Callable
from typing import Any

from structopt._design import run
from structopt._design.constraint_generation import NORMAL_ENDS
from structopt._design.problem import problem_of
from structopt._design.results.record import greatest_utilization, verify
from structopt._design.results.utilizations import Utilizations
from structopt._model.model import Model
from structopt._schema.sections import size_columns

Designed = tuple[dict[str, Any], Model]

# Offsets that follow the sizes change the forces only a little, so a design settles within this many searches.
_MAX_SEARCHES = 4
# What a fresh analysis cannot know.
_FROM_SEARCH = ("search", "ranges")


def analyze(model: Model) -> Designed:
    origin = model._source.origin
    result, fixed = run.analyze(model)
    if origin is not None and (follow := origin.following(fixed)):
        result, fixed = run.analyze(follow(model))
    return _with_given(model, result, fixed), fixed


def design(model: Model, search: Callable[[Model], Designed]) -> Designed:
    """Where offsets or loads follow the sizes, the result is that of the file as it is written back."""
    origin = model._source.origin
    result, fixed = search(model)
    for searches_left in reversed(range(_MAX_SEARCHES if origin else 0)):
        follow = origin.following(fixed) if origin else None
        if follow is None:
            break
        verified, followed = run.analyze(follow(fixed))
        may_mend = result["status"] == "feasible" and result["search"]["stopped"] in NORMAL_ENDS
        if verified["status"] == "feasible" or not (may_mend and searches_left):
            result, fixed = verified | {key: result[key] for key in _FROM_SEARCH}, followed
            break
        result, fixed = search(follow(model))
    return _with_given(model, result, fixed), fixed


def _with_given(model: Model, result: dict[str, Any], fixed: Model) -> dict[str, Any]:
    origin = model._source.origin
    given = origin.as_given if origin else None
    if given is None:
        return result
    if list(map(size_columns, given.sections)) == list(map(size_columns, fixed.sections)):
        return result | {"given": {"mass": result["mass"], "utilization": result["utilization"]}}
    problem = problem_of(given)
    verification = verify(problem, problem.start)
    limits = Utilizations(verification.problem, verification.point).limits(verification.unstable)
    utilization = greatest_utilization(limits, verification.unstable_where_checked)
    mass = float(verification.problem.masses(verification.trial).sum())
    return result | {"given": {"mass": mass, "utilization": utilization}}
