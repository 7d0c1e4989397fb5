"""The integer program that picks, from a forecast, the next design to analyse."""

import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from structopt._arrays import Array
from structopt._optimize.forecast import Forecast
from structopt._optimize.lattice import DiscreteProblem
from structopt._optimize.pricing import priced_design
from structopt._optimize.problem import Point
from structopt._optimize.quiet import silenced

# The forecast is not exact, so a design that it fails by this little is tried too, and its optimum need not be proved.
_DOUBT = 0.01
_EFFORT: dict[str, float] = {"node_limit": 20, "mip_rel_gap": 0.01, "presolve": False}
_PENALTY = 10.0


def next_design(
    lattice: DiscreteProblem,
    point: Point,
    forecast: Forecast,
    cutoff: float,
    tried: list[Array],
    reach: float,
    seconds: float,
) -> Array | None:
    """The best design by the forecast that has not been tried, and changes the objective by less than `cutoff`."""
    count, moves, equalities = lattice.count, len(forecast.choice), lattice.equalities
    if not moves or not (np.isfinite(forecast.effects).all() and np.isfinite(forecast.objective).all()):
        return None
    if lattice.is_large:
        return priced_design(point, forecast, cutoff, reach, tried)
    now, free = point.x[:count], point.x[count:]
    # Continuous moves are in units of how far each may go.
    step = lattice.scale(point.x)[count:] * np.where(lattice.is_size[count:], 1 - reach**-0.5, 0.25)
    unit = np.append(np.ones(moves), step)
    least = np.append(np.zeros(moves), np.maximum((lattice.lower[count:] - free) / np.where(step, step, 1), -1))
    most = np.append(np.ones(moves), np.minimum((lattice.upper[count:] - free) / np.where(step, step, 1), 1))
    cost = forecast.objective * unit
    # A general objective is measured by the most that one move could gain, or else far moves would drown near ones.
    gain = -cost[:moves].min() if point.is_feasible and cost[:moves].min() < 0 else np.abs(cost).max()
    size = (abs(point.objective) if lattice.is_relative else gain) or 1.0
    cost = np.clip(cost / size, -1e5, 1e5)
    effects = np.vstack([-forecast.effects[:equalities], forecast.effects]) * unit
    margins = np.append(-forecast.margins[:equalities], forecast.margins)
    if not lattice.is_relative:
        scale = np.maximum(np.abs(effects).max(axis=1, initial=0), 1e-9)
        effects, margins = effects / scale[:, None], margins / scale
    belongs = np.zeros((count, len(cost)))
    belongs[forecast.choice, np.arange(moves)] = 1

    # Keep the rows that some moves could break.
    worst = np.zeros((count, len(margins)))
    np.minimum.at(worst, forecast.choice, effects[:, :moves].T)
    matters = margins + worst.sum(axis=0) - np.abs(effects[:, moves:]).sum(axis=1) < 0
    rows, limits = [-effects[matters], belongs], [margins[matters] + 1e-7, np.ones(count)]
    for old in tried:
        differs = old[:count] != now
        same = np.append(forecast.option == old[forecast.choice], np.zeros(len(free), dtype=bool))
        if same.sum() == differs.sum():
            rows.append((same - belongs[~differs].sum(axis=0))[None])
            limits.append(np.array([differs.sum() - 1.0]))
    if cutoff < math.inf:
        rows.append(1e3 * cost[None])
        limits.append(np.array([1e3 * cutoff / size - 1e-4]))
    matrix = np.vstack(rows)
    violation = -1.0 * (np.arange(len(matrix)) < matters.sum())  # one more variable: the worst violation
    with silenced():
        answer = milp(
            np.append(cost, _PENALTY * (1 if lattice.is_relative else len(point.x))),
            constraints=LinearConstraint(np.column_stack([matrix, violation]), ub=np.concatenate(limits)),
            integrality=np.arange(len(cost) + 1) < moves,
            bounds=Bounds(np.append(least, 0), np.append(most, _DOUBT if cutoff < math.inf else np.inf)),
            options=_EFFORT | {"time_limit": max(seconds, 0.01)},
        )
    if answer.x is None:
        return None
    x, taken = point.x.copy(), answer.x[:moves] > 0.5
    x[forecast.choice[taken]] = forecast.option[taken]
    x[count:] += step * answer.x[moves:-1]
    return np.asarray(np.clip(x, lattice.lower, lattice.upper))
