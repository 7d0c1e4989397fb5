"""The local search on a user's own functions. Unlike a structure's, they may be noisy, or jump."""

from structopt._optimize.continuous import tuning
from structopt._optimize.continuous.jumps import confined_by_jumps
from structopt._optimize.continuous.noise import is_plain_gain, measure_noise
from structopt._optimize.continuous.repeated_slsqp import minimize_violation, repeat_slsqp, with_restoration
from structopt._optimize.continuous.slsqp import RunStatus, SlsqpRun
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point
from structopt._optimize.ranking import better_of, improves_on, same_optimum
from structopt._optimize.tuning import SIZE_POWER


def search_user_functions(evaluator: Evaluator, start: Point) -> Point:
    """The local optimum that `start` leads to or, if nothing feasible is found, the point that violates least."""
    if evaluator.optima and not start.is_feasible:
        # From outside, SLSQP heeds the objective little and ends at the same few optima. This keeps restarts apart.
        start = better_of(start, minimize_violation(evaluator, start, SIZE_POWER))
    outcome = repeat_slsqp(evaluator, start, SIZE_POWER)
    best = _allowing_for_noise(evaluator, with_restoration(evaluator, outcome, SIZE_POWER))
    is_ahead = not evaluator.optima or improves_on(best, evaluator.optima[0])
    if evaluator.problem.differences.is_noisy or not best.is_feasible or not is_ahead:
        return best
    if not outcome.has_converged:
        best = _in_shrinking_boxes(evaluator, best)
    confined = None if outcome.has_converged and evaluator.problem.has_gradients else confined_by_jumps(evaluator, best)
    if confined is None:
        return best
    return better_of(best, repeat_slsqp(evaluator.of_subproblem(confined), best, SIZE_POWER).best)


def _in_shrinking_boxes(evaluator: Evaluator, point: Point) -> Point:
    """SLSQP may step over a jump or a ridge, and end somewhere worse. In a box it must stay near."""
    for box in tuning.BOXES:
        for _ in range(tuning.MAX_RUNS_PER_BOX):
            run = SlsqpRun(evaluator, point, SIZE_POWER)
            if run.solve(box=box) is RunStatus.CONVERGED and same_optimum(run.best, run.last):
                return run.best
            has_gained = improves_on(run.best, point)
            point = run.best
            if not has_gained:
                break
    return point


def _allowing_for_noise(evaluator: Evaluator, point: Point) -> Point:
    """Noise swamps short differences, and SLSQP then stops anywhere. If there is any, search on with longer ones."""
    differences = evaluator.problem.differences
    for _ in range(tuning.MAX_NOISY_RUNS):
        if differences.is_noisy is False:
            break
        noise = measure_noise(evaluator, point)
        if noise is None:
            differences.is_noisy = bool(differences.is_noisy)
            differences.objective_noise = 0
            break
        differences.is_noisy = True
        differences.is_central = True
        # Noise in an active constraint blurs the optimum's value too.
        differences.objective_noise = max(noise.objective, noise.relative * abs(point.objective))
        # The step of a central difference at which the errors of truncation and of noise are equal.
        differences.relative_step = min(noise.relative ** (1 / 3), tuning.MAX_NOISY_STEP)
        margins = tuning.NOISE_DEVIATIONS_INSIDE * noise.constraints
        margins[: evaluator.problem.equalities] = 0
        before = point
        outcome = repeat_slsqp(evaluator, point, SIZE_POWER, -margins)
        point = better_of(point, with_restoration(evaluator, outcome, SIZE_POWER))
        if before.is_feasible and not is_plain_gain(before.objective - point.objective, point, differences):
            break
    return point
