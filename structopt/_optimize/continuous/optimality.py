"""A test that the best point of a user's functions is not plainly short of an optimum.

SLSQP also stops where its gradients are wrong, or its scaling is. This test trusts neither: it takes central
differences over long steps, and tries the step of a linear program.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from structopt._arrays import Array
from structopt._optimize.continuous import tuning
from structopt._optimize.continuous.local_search import continuous_local_search
from structopt._optimize.continuous.noise import is_plain_gain
from structopt._optimize.evaluator import Evaluator, StopSearch
from structopt._optimize.finite_differences import Differences, magnitudes
from structopt._optimize.problem import Point
from structopt._optimize.ranking import better_of


def confirm_optimum(evaluator: Evaluator, point: Point) -> None:
    """Search on while some step is plainly better. Raises StopSearch if that does not come to an end.

    The point is feasible. The evaluator keeps what is found.
    """
    problem = evaluator.problem
    differences = problem.differences
    for _ in range(tuning.MAX_CONFIRMATIONS):
        lengths = tuning.NOISY_PROBE_LENGTHS if differences.is_noisy else tuning.PROBE_LENGTHS
        probes = (_probe(evaluator, point, length) for length in lengths)
        better = next((probed for probed in probes if _is_plainly_better(probed, point, differences)), None)
        if better is None:
            return
        # The step that gained shows the scale that the search must work at.
        step = np.abs(better.x - point.x)
        sizes = magnitudes(point.x, problem.lower, problem.upper)
        length = (step / np.where(sizes > 0, sizes, 1)).max()
        differences.relative_step = tuning.STEP_PER_PROBE_LENGTH * length
        differences.is_central = True
        differences.max_span = tuning.SPAN_PER_PROBE_LENGTH * length
        point = continuous_local_search(evaluator, better)
    raise StopSearch("stalled")


def _is_plainly_better(new: Point, old: Point, differences: Differences) -> bool:
    return new.is_feasible and is_plain_gain(old.objective - new.penalized_objective, old, differences)


def _probe(evaluator: Evaluator, point: Point, length: float) -> Point:
    """The best point met within this share of each variable's magnitude."""
    problem = evaluator.problem
    best = point

    def values_at(x: Array) -> Array | None:
        nonlocal best
        neighbor = evaluator.evaluate(x)
        best = better_of(best, neighbor)
        return None if neighbor.is_failed else neighbor.all_values

    differences = replace(problem.differences, relative_step=length, is_central=True, given_step=None)
    jacobian = differences.jacobian(values_at, point.x, point.all_values, problem.lower, problem.upper)
    units = length * magnitudes(point.x, problem.lower, problem.upper)
    for share in tuning.PROBE_STEP_SHARES:
        offsets = point.constraint_values
        # The constraints curve away from their tangents. Each further program corrects for that.
        for _ in range(tuning.PROBE_CORRECTIONS):
            x = _linear_step(evaluator, point, jacobian, offsets, share * units)
            if x is None:
                break
            if not is_plain_gain(-jacobian[0] @ (x - point.x), point, differences):
                return best  # a shorter step would promise even less
            values = values_at(x)
            if _is_plainly_better(best, point, differences):
                return best
            if values is None or values[0] >= point.objective:
                break
            offsets = values[1:] - jacobian[1:] @ (x - point.x)
    return best


def _linear_step(evaluator: Evaluator, point: Point, jacobian: Array, offsets: Array, units: Array) -> Array | None:
    """The best vector within `units` of the point, if the constraints are offsets + jacobian × step."""
    problem = evaluator.problem
    if not np.isfinite(jacobian).all():
        return None
    units = np.where(units > 0, units, 1)
    scaled = jacobian * units
    norms = np.abs(scaled).max(axis=1)
    norms[norms == 0] = 1
    matrix = -scaled[1:] / norms[1:, None]
    limits = offsets / norms[1:]
    lower = np.maximum((problem.lower - point.x) / units, -1)
    upper = np.minimum((problem.upper - point.x) / units, 1)
    count = problem.equalities
    # An inequality with more to spare than the whole step can take is as good as absent.
    limits[count:] = np.minimum(limits[count:], len(units))
    bounds = np.column_stack([lower, upper])
    result = linprog(scaled[0] / norms[0], matrix[count:], limits[count:], matrix[:count], limits[:count], bounds)
    if not result.success:
        return None
    x: Array = np.clip(point.x + units * result.x, problem.lower, problem.upper)
    return x
