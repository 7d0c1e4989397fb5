"""The integer program of a discrete step, when all its unknowns are moves: branch and bound, breadth first.

    minimise    cost·z + penalty × v,  with one move at most for each choice
    subject to  values + changes·z + v ≥ 0,  0 ≤ v ≤ max_violation,  cost·z < cutoff

For any multipliers λ ≥ 0 whose sum is at most the penalty, cost·z − λ·(values + changes·z) is a lower bound. It is a
sum over the choices, so each choice that is still open adds its own least term. A node's bound is the greatest over a
set of λ around those of the linear program, and only the nodes with the lowest bounds are kept. The set has λ = 0 and
the whole penalty on each constraint alone, so the bound of a complete design is its objective.

A general solver spends most of its time on cuts and proofs, which a prediction does not deserve.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from structopt._arrays import Array, Index
from structopt._optimize.discrete import tuning
from structopt._optimize.evaluator import TimeCheck

# The place of λ = 0 in the set, whose bound is the cost alone, and of the linear program's.
_COST = 0
_LINEAR_PROGRAM = 1
_NO_MOVE = -1
# Children are bounded in batches of this many numbers, which stay in the processor's cache.
_BATCH_ENTRIES = 100_000


class MoveProgram(NamedTuple):
    choice: Index  # (moves,)
    cost: Array  # (moves,)
    values: Array  # (constraints,)
    changes: Array  # (constraints, moves)
    penalty: float
    max_violation: float
    cutoff: float


def best_sets_of_moves(program: MoveProgram, width: int, check_time: TimeCheck) -> Iterator[Index]:
    """Up to `width` solutions, the best first."""
    multipliers = _trial_multipliers(program)
    # (moves + 1, multipliers). The last row is that of no move.
    terms = np.vstack([program.cost[:, None] - (multipliers @ program.changes).T, np.zeros(len(multipliers))])
    levels = _alternatives_by_choice(program)
    least_terms = [terms[alternatives].min(axis=0) for alternatives in levels]
    # (nodes, multipliers)
    bounds = (sum(least_terms) - multipliers @ program.values)[None]
    taken = np.zeros((1, 0), dtype=np.intp)
    for alternatives, least in zip(levels, least_terms, strict=True):
        check_time()
        rises = terms[alternatives] - least
        node, alternative = _best_children(program, bounds, rises, width)
        bounds = bounds[node] + rises[alternative]
        taken = np.column_stack([taken[node], alternatives[alternative]])
    violations = (bounds.max(axis=1) - bounds[:, _COST]) / program.penalty
    for moves in taken[violations <= program.max_violation]:
        yield moves[moves != _NO_MOVE]


def _alternatives_by_choice(program: MoveProgram) -> list[Index]:
    """The choices that matter most to the cost come first, so that the finer ones can take up what slack they leave."""
    levels = [np.append(np.flatnonzero(program.choice == choice), _NO_MOVE) for choice in np.unique(program.choice)]
    cost = np.append(program.cost, 0)
    return sorted(levels, key=lambda alternatives: -np.ptp(cost[alternatives]))


def _best_children(program: MoveProgram, bounds: Array, rises: Array, width: int) -> tuple[Index, Index]:
    """The node and the alternative of each child that is kept, the lowest bound first."""
    ceiling = program.cutoff + program.penalty * program.max_violation
    is_cheap_enough = bounds[:, None, _COST] + rises[:, _COST] < program.cutoff
    first_bounds = bounds[:, None, _LINEAR_PROGRAM] + rises[:, _LINEAR_PROGRAM]
    node, alternative = np.nonzero(is_cheap_enough & (first_bounds < ceiling))
    # Single precision is twice as quick, and only the order is wanted.
    of_nodes, of_alternatives = bounds.astype(np.float32), rises.astype(np.float32)
    greatest = np.empty(len(node), dtype=np.float32)
    batch_size = _BATCH_ENTRIES // bounds.shape[1] + 1
    for first in range(0, len(node), batch_size):
        batch = slice(first, first + batch_size)
        greatest[batch] = (of_nodes[node[batch]] + of_alternatives[alternative[batch]]).max(axis=1)
    kept = np.argsort(greatest, kind="stable")[:width]
    kept = kept[greatest[kept] < ceiling]
    return node[kept], alternative[kept]


def _trial_multipliers(program: MoveProgram) -> Array:
    """(multipliers, constraints)"""
    optimal = _multipliers_of_relaxation(program)
    each_alone = np.eye(len(optimal))
    spare = max(program.penalty - optimal.sum(), 0)
    with_one_raised = [optimal + share * spare * each_alone for share in tuning.BEAM_RAISED_SHARES]
    with_one_left_out = optimal * (1 - each_alone[optimal > 0])
    scaled = [optimal * factor for factor in tuning.BEAM_SCALINGS if factor * optimal.sum() <= program.penalty]
    exact = program.penalty * each_alone
    return np.vstack([0 * optimal, optimal, exact, *with_one_raised, with_one_left_out, *scaled])


def _multipliers_of_relaxation(program: MoveProgram) -> Array:
    """(constraints,) of the linear program in which a move may be taken in part."""
    count = len(program.values)
    membership = program.choice == np.unique(program.choice)[:, None]
    violation_column = np.append(-np.ones(count), np.zeros(len(membership)))
    matrix = np.column_stack([np.vstack([-program.changes, membership]), violation_column])
    limits = np.append(program.values, np.ones(len(membership)))
    result = linprog(np.append(program.cost, program.penalty), matrix, limits, options={"presolve": False})
    if not result.success:
        return np.zeros(count)
    multipliers: Array = np.maximum(-result.ineqlin.marginals[:count], 0)
    # Rounding must not take their sum past the penalty.
    return multipliers * program.penalty / max(multipliers.sum(), program.penalty)
