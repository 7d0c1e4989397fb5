"""Runs of SLSQP, repeated until they converge, and those that get back inside the limits."""

import math
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._optimize.continuous import tuning
from structopt._optimize.continuous.slsqp import Goal, RunStatus, SlsqpRun
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point, Problem
from structopt._optimize.ranking import better_of, improves_on, same_optimum
from structopt._optimize.scaling import scaling_spans

# Added to an allowance, so that rounding does not put the point that it came from outside it.
ALLOWANCE_ROUNDING = 1e-10


class SlsqpOutcome(NamedTuple):
    best: Point
    last: Point
    has_converged: bool  # at the best point


def with_restoration(evaluator: Evaluator, outcome: SlsqpOutcome, size_power: float) -> Point:
    """The best point, after a try at getting back inside the limits if the runs ended outside."""
    best, last, _ = outcome
    if last.is_feasible or last.is_failed:
        return best
    outside = last if best.is_feasible else best
    return better_of(best, restore_feasibility(evaluator, outside, size_power))


def repeat_slsqp(
    evaluator: Evaluator, start: Point, size_power: float, allowance: Array | float = 0.0, move_limit: float = math.inf
) -> SlsqpOutcome:
    """Run SLSQP, each time with a fresh scaling, until it converges or stops gaining.

    `allowance` is how far each constraint may be violated, and `move_limit` the factor by which a size may change in
    one run.
    """
    is_relative = evaluator.problem.is_relative
    best = start
    failed_runs = 0
    idle_runs = 0
    for _ in range(tuning.SLSQP_MAX_RUNS):
        run = SlsqpRun(evaluator, start, size_power, allowance=allowance)
        status = run.solve(move_limit)
        best_before = run.with_allowance(best)
        best_of_run = run.with_allowance(run.best)
        end = run.with_allowance(run.last)
        has_gained = improves_on(best_of_run, best_before)
        if best_of_run.rank < best_before.rank:
            best = run.best

        has_moved = not end.is_failed and not same_optimum(end, run.with_allowance(start), tuning.SLSQP_MIN_PROGRESS)
        # At a kink SLSQP goes to and fro for ever, and each run ends somewhere else.
        idle_runs = 0 if has_gained or not best_before.is_feasible else idle_runs + 1
        if idle_runs > tuning.SLSQP_MAX_IDLE_RUNS:
            break
        if status is RunStatus.UNFINISHED and has_moved:
            start = run.last
        elif status is RunStatus.CONVERGED and end.is_feasible:
            scaling_is_stale = abs(start.objective) >= tuning.SLSQP_STALE_SCALING_FACTOR * abs(best.objective)
            if not (has_gained and scaling_is_stale) and not _has_zoomed_in(evaluator.problem, start, best):
                break
            start = best
        else:
            failed_runs = 1 if has_gained and best_of_run.is_feasible else failed_runs + 1
            if failed_runs > tuning.SLSQP_MAX_FAILED_RUNS:
                break
            if is_relative and not run.with_allowance(best).is_feasible:
                break
            # A general problem is mended by a fresh scaling where the run ended. Sizes need shorter steps instead.
            ended_outside = not end.is_feasible and not end.is_failed
            start = run.last if ended_outside and not is_relative else best
            move_limit = tuning.SLSQP_MOVE_LIMIT_AFTER_FAILURE
    return SlsqpOutcome(best, run.last, status is RunStatus.CONVERGED and same_optimum(best, run.last))


def _has_zoomed_in(problem: Problem, start: Point, end: Point) -> bool:
    """Whether a run came so far in from very wide bounds that its variables were scaled far too coarsely."""
    is_coarse = scaling_spans(problem, start.x) > tuning.SLSQP_STALE_SPAN_FACTOR * scaling_spans(problem, end.x)
    return bool(is_coarse.any())


def allowance_for_violated(point: Point, amount: float | None = None) -> Array:
    """(constraints,) An allowance for each constraint that the point violates: `amount`, or else its own violation."""
    is_violated = point.constraint_values < -tuning.NEGLIGIBLE_SHARE_OF_VIOLATION * point.violation
    own_violation = ALLOWANCE_ROUNDING - point.constraint_values
    return np.where(is_violated, amount or own_violation, 0)


def restore_feasibility(evaluator: Evaluator, start: Point, size_power: float) -> Point:
    """Minimise the violation. If that reaches a feasible point, minimise the objective from there in short steps."""
    point = minimize_violation(evaluator, start, size_power)
    if not point.is_feasible:
        return point
    # A point that passes only by the tolerance may have no better neighbour, so it keeps what it uses of that.
    uses_tolerance = point.violation > tuning.NEGLIGIBLE_SHARE_OF_TOLERANCE * FEASIBILITY_TOLERANCE
    allowance = allowance_for_violated(point) if uses_tolerance else 0.0
    return repeat_slsqp(evaluator, point, size_power, allowance, tuning.SLSQP_MOVE_LIMIT_AFTER_FAILURE).best


def minimize_violation(evaluator: Evaluator, point: Point, size_power: float) -> Point:
    """A feasible point near this one, or else the one that violates least."""
    goal = Goal.SQUARED_VIOLATIONS if evaluator.problem.equalities else Goal.WORST_VIOLATION
    for _ in range(tuning.MAX_RESTORATION_RUNS):
        run = SlsqpRun(evaluator, point, size_power, goal)
        status = run.solve()
        point = run.last if run.last.violation < run.best.violation else run.best
        if status is not RunStatus.UNFINISHED or not point.violation:
            break
    return point
