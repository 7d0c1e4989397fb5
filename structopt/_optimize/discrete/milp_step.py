"""A discrete step by mixed-integer linear programming: by a beam search, or with continuous variables by HiGHS.

The unknowns are z, which is 0 or 1 for each move, and a share of its move limit for each continuous variable; and
v, the worst violation.

    minimise    objective_changes·z + penalty × v
    subject to  constraint_values + constraint_changes·z + v ≥ 0
                one move at most for each choice
                the options are not those of a design that has been tried
                objective_changes·z < cutoff
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from structopt._arrays import Array
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.beam_search import MoveProgram, best_sets_of_moves
from structopt._optimize.discrete.linearized_moves import LinearizedMoves
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.silence import silenced_stdout
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point

# Keep the coefficients within a range that HiGHS can work in.
_MAX_COST = 1e5
_MIN_CONSTRAINT_SCALE = 1e-9
# Lets a design pass that is on a limit but for rounding.
_CONSTRAINT_ROUNDING = 1e-7
# The cutoff is a strict inequality. It is magnified and then tightened, so that HiGHS's tolerance lets no tie through.
_CUTOFF_MAGNIFICATION = 1e3
_CUTOFF_TIGHTENING = 1e-4
# HiGHS needs a positive time limit.
_MIN_SECONDS = 0.01


class _Inequalities(NamedTuple):
    """matrix·z ≤ limits"""

    matrix: Array
    limits: Array


def milp_step(
    evaluator: Evaluator,
    problem: DiscreteProblem,
    point: Point,
    moves: LinearizedMoves,
    cutoff: float,
    move_limit: float,
    tried: list[Array],
) -> Array | None:
    """The vector that is predicted to be best, of those not `tried` that change the objective by less than `cutoff`.

    The cutoff is infinite while no feasible design is known. Returns None if no such vector is found in time.
    """
    continuous = slice(problem.choice_count, None)
    continuous_limits = continuous_move_limits(problem, point, move_limit)
    units = np.append(np.ones(moves.count), continuous_limits)
    objective_changes = moves.objective_changes * units
    objective_scale = _objective_scale(problem, point, objective_changes, moves.count)
    cost = np.clip(objective_changes / objective_scale, -_MAX_COST, _MAX_COST)
    # (choices, unknowns): 1 where a move belongs to a choice.
    membership = np.zeros((problem.choice_count, len(cost)))
    membership[moves.choice, np.arange(moves.count)] = 1

    constraints = _linearized_constraints(problem, moves, units)
    max_violation = allowed_violation(problem) if cutoff < math.inf else math.inf
    max_cost = cutoff / objective_scale - _CUTOFF_TIGHTENING / _CUTOFF_MAGNIFICATION
    # A general objective is scaled so that each variable can gain about 1, and the penalty must outweigh them all.
    penalty = tuning.MILP_VIOLATION_PENALTY * (1 if problem.is_relative else len(point.x))
    if not len(problem.continuous):
        program = MoveProgram(
            moves.choice, cost, constraints.limits, -constraints.matrix, penalty, max_violation, max_cost
        )
        solutions = best_sets_of_moves(program, _beam_width(problem) + len(tried), evaluator.check_time)
        vectors = (moves.applied(point.x, taken) for taken in solutions)
        return next((x for x in vectors if not any(np.array_equal(x, old) for old in tried)), None)

    one_move_each = _Inequalities(membership, np.ones(problem.choice_count))
    blocks = [constraints, one_move_each, *_no_good_cuts(point, moves, membership, tried)]
    if cutoff < math.inf:
        blocks.append(_Inequalities(_CUTOFF_MAGNIFICATION * cost[None], _CUTOFF_MAGNIFICATION * np.array([max_cost])))
    matrix = np.vstack([block.matrix for block in blocks])
    limits = np.concatenate([block.limits for block in blocks])

    # The last unknown is the worst violation, which eases the linearized constraints alone.
    violation_column = np.zeros(len(matrix))
    violation_column[: len(constraints.limits)] = -1
    min_shares, max_shares = continuous_bounds(problem, point, continuous_limits)
    lower = np.concatenate([np.zeros(moves.count), min_shares, [0]])
    upper = np.concatenate([np.ones(moves.count), max_shares, [max_violation]])
    with silenced_stdout():
        result = milp(
            np.append(cost, penalty),
            constraints=LinearConstraint(np.column_stack([matrix, violation_column]), ub=limits),
            integrality=np.arange(len(lower)) < moves.count,
            bounds=Bounds(lower, upper),
            options={
                "node_limit": tuning.MILP_NODE_LIMIT,
                "mip_rel_gap": tuning.MILP_RELATIVE_GAP,
                "presolve": tuning.MILP_PRESOLVE,
                "time_limit": max(evaluator.seconds_left, _MIN_SECONDS),
            },
        )
    if result.x is None:
        return None
    is_taken = result.x[: moves.count] > 0.5
    x = moves.applied(point.x, is_taken)
    x[continuous] += continuous_limits * result.x[moves.count : -1]
    return np.asarray(np.clip(x, problem.lower, problem.upper))


def allowed_violation(problem: DiscreteProblem) -> float:
    """How far a design may be predicted to fail, and still be worth an analysis."""
    return tuning.MILP_MAX_TABULATED_VIOLATION if problem.original.tabulated_choices else tuning.MILP_MAX_VIOLATION


def _beam_width(problem: DiscreteProblem) -> int:
    untabulated = problem.choice_count - len(problem.original.tabulated_choices)
    width = tuning.BEAM_WIDTH_PER_SQUARED_CHOICE * untabulated**2
    return min(max(width, tuning.BEAM_MIN_WIDTH), tuning.BEAM_MAX_WIDTH)


def continuous_move_limits(problem: DiscreteProblem, point: Point, move_limit: float) -> Array:
    """(continuous variables,) How far each may go, in its own units."""
    size_share = 1 - move_limit**-tuning.MILP_SIZE_MOVE_EXPONENT
    shares = np.where(problem.is_size, size_share, tuning.MILP_RANGE_MOVE_SHARE)
    limits: Array = (problem.scale(point.x) * shares)[problem.choice_count :]
    return limits


def continuous_bounds(problem: DiscreteProblem, point: Point, continuous_limits: Array) -> tuple[Array, Array]:
    """How far down and up each continuous variable may go, as shares of its move limit."""
    continuous = slice(problem.choice_count, None)
    divisors = np.where(continuous_limits, continuous_limits, 1)
    to_lower = (problem.lower - point.x)[continuous] / divisors
    to_upper = (problem.upper - point.x)[continuous] / divisors
    return np.maximum(to_lower, -1), np.minimum(to_upper, 1)


def _objective_scale(problem: DiscreteProblem, point: Point, objective_changes: Array, move_count: int) -> float:
    """What the changes in the objective are measured against."""
    if problem.is_relative:
        return abs(point.objective) or 1.0
    # A general objective is measured by the most that one move could gain, or else far moves would drown near ones.
    best_gain = -objective_changes[:move_count].min()
    if point.is_feasible and best_gain > 0:
        return float(best_gain)
    return float(np.abs(objective_changes).max()) or 1.0


def _linearized_constraints(problem: DiscreteProblem, moves: LinearizedMoves, units: Array) -> _Inequalities:
    """The constraints that some set of moves could violate. An equality becomes two opposite inequalities."""
    equalities = slice(problem.equalities)
    changes = np.vstack([-moves.constraint_changes[equalities], moves.constraint_changes]) * units
    values = np.append(-moves.constraint_values[equalities], moves.constraint_values)
    if not problem.is_relative:
        scale = np.maximum(np.abs(changes).max(axis=1, initial=0), _MIN_CONSTRAINT_SCALE)
        changes = changes / scale[:, None]
        values = values / scale

    worst_of_each_choice = np.zeros((problem.choice_count, len(values)))
    np.minimum.at(worst_of_each_choice, moves.choice, changes[:, : moves.count].T)
    continuous_reach = np.abs(changes[:, moves.count :]).sum(axis=1)
    can_be_violated = values + worst_of_each_choice.sum(axis=0) - continuous_reach < 0
    return _Inequalities(-changes[can_be_violated], values[can_be_violated] + _CONSTRAINT_ROUNDING)


def _no_good_cuts(point: Point, moves: LinearizedMoves, membership: Array, tried: list[Array]) -> list[_Inequalities]:
    """An inequality for each tried design that the moves could reach, which excludes that design alone.

    Either one of the moves that lead to it is left out, or a choice that it shares with the point is moved.
    """
    choice_count, unknown_count = membership.shape
    cuts = []
    for old in tried:
        differs = old[:choice_count] != point.x[:choice_count]
        leads_there = np.zeros(unknown_count)
        leads_there[: moves.count] = moves.option == old[moves.choice]
        if leads_there.sum() == differs.sum():
            coefficients = leads_there - membership[~differs].sum(axis=0)
            cuts.append(_Inequalities(coefficients[None], np.array([differs.sum() - 1.0])))
    return cuts
