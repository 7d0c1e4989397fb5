"""A discrete step under rules between the choices: one integer program over all the sizes that might serve.

Beside the candidates of `assignment.py`, the unknowns are t, the effective change of each variable, and v, the worst
violation.

    minimise    objective_changes·x + penalty × v
    subject to  own values·x + cross_effects·t + v ≥ 0,  t = effective_changes·x

A large program is cut down to a kernel first: the candidates that its linear program finds the most promising.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from structopt._arrays import Array, Index, Mask
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.assignment import AssignmentProgram, Candidates, Relaxed, Solution
from structopt._optimize.discrete.milp_step import allowed_violation, continuous_bounds, continuous_move_limits
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.size_forecast import SetForecast, SizeForecast
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point

# Costs are in millionths of the objective, so that HiGHS's absolute tolerances do not count.
_COST_UNIT = 1e-6
# Lets a design pass that is on a limit but for rounding.
_CONSTRAINT_ROUNDING = 1e-7
# An x within this of 0 or 1 is whole.
_WHOLE = 1e-6


def rule_step(
    evaluator: Evaluator,
    problem: DiscreteProblem,
    point: Point,
    cutoff: float,
    move_limit: float,
    tried: list[Array],
    required: Sequence[int],
) -> Array | None:
    """As `milp_step`, for a vector that obeys the rules. The `required` constraints are predicted in any case."""
    forecast = SizeForecast(evaluator, problem, point, required)
    if not np.isfinite(forecast.cross_effects).all():
        return None
    step = _RuleStep(evaluator, problem, point, forecast, cutoff, move_limit, tried)
    x = step.best_among(step.likely_candidates())
    if x is None and cutoff == math.inf:
        x = step.best_among(step.all_candidates())
    return x


class _RuleStep:
    def __init__(
        self,
        evaluator: Evaluator,
        problem: DiscreteProblem,
        point: Point,
        forecast: SizeForecast,
        cutoff: float,
        move_limit: float,
        tried: list[Array],
    ) -> None:
        assert problem.original.rules is not None
        self._evaluator = evaluator
        self._problem = problem
        self._rules = problem.original.rules
        self._point = point
        self._forecast = forecast
        self._move_limit = move_limit
        self._tried = [self._rules.sizes_in(x) for x in tried]
        self._present = self._rules.sizes_in(point.x)
        self._cost_scale = _COST_UNIT * (abs(point.objective) or 1.0)
        self._max_change = cutoff / self._cost_scale - tuning.RULE_STEP_MIN_GAIN / _COST_UNIT
        self._max_violation = allowed_violation(problem) if cutoff < math.inf else math.inf
        self._penalty = tuning.MILP_VIOLATION_PENALTY / _COST_UNIT

        effects = forecast.cross_effects
        self._effects = np.where(np.abs(effects) > tuning.NEGLIGIBLE_CROSS_EFFECT, effects, 0)
        is_shared = forecast.owner < 0
        self._effects[is_shared] = effects[is_shared]
        self._is_coupled: Mask = np.any(self._effects, axis=1)
        self._moving = np.union1d(np.flatnonzero(self._effects.any(axis=0)), problem.continuous)

    # ---- Candidates

    def likely_candidates(self) -> Candidates:
        """The sizes that do not fail their own constraints, or else that fail them least."""
        # The first steps must be free to reach any size that the rules call for.
        is_limited = self._move_limit < tuning.DISCRETE_FIRST_MOVE_LIMIT and self._is_coupled.any()
        chosen = []
        for of_set, present in zip(self._forecast.sets, self._present, strict=True):
            violations = of_set.violations
            slack = tuning.RULE_STEP_FORCE_SLACK if self._is_coupled[of_set.own].any() else 0.0
            may_pass = violations <= violations.min() + slack + allowed_violation(self._problem)
            is_near = (of_set.ratio <= self._move_limit) | (not is_limited)
            in_order = np.argsort(self._own_cost(of_set, True), kind="stable")
            is_kept = may_pass & is_near
            is_kept[[present, *in_order[: tuning.PASSING_PROFILE_MOVES]]] = True
            chosen.append(in_order[is_kept[in_order]])
        return self._affordable(Candidates.of(chosen))

    def all_candidates(self) -> Candidates:
        return Candidates.of([np.argsort(self._own_cost(one, True), kind="stable") for one in self._forecast.sets])

    def _own_cost(self, of_set: SetForecast, with_coupled: bool = False) -> Array:
        """(sizes,) with the penalty on its own constraints: all, or only those that no other set can relieve."""
        counts = with_coupled | ~self._is_coupled[of_set.own]
        violations = -of_set.own_values[:, counts].min(axis=1, initial=0)
        penalty = self._penalty * np.where(violations > _CONSTRAINT_ROUNDING, violations + tuning.RULE_STEP_FAILING, 0)
        cost: Array = of_set.objective_changes / self._cost_scale + penalty
        return cost

    def _gathered(self, candidates: Candidates, by_set: list[Array]) -> Array:
        """(candidates,) from an array (sizes,) for each set."""
        parts = [values[candidates.size[candidates.places_of(number)]] for number, values in enumerate(by_set)]
        return np.concatenate(parts)

    def _objective_changes(self, candidates: Candidates) -> Array:
        return self._gathered(candidates, [one.objective_changes for one in self._forecast.sets]) / self._cost_scale

    def _affordable(self, candidates: Candidates) -> Candidates:
        """Without those that would cost more than all the other sets could save."""
        if len(self._problem.continuous):
            return candidates
        changes = self._objective_changes(candidates)
        least = np.minimum.reduceat(changes, np.unique(candidates.of_set, return_index=True)[1])
        excess = changes - least[candidates.of_set]
        return candidates.select(excess <= max(self._max_change - least.sum(), 0))

    # ---- Solving

    def best_among(self, candidates: Candidates) -> Array | None:
        if len(candidates.size) <= tuning.KERNEL_CANDIDATES:
            return self._vector(candidates, self._solved(candidates))
        relaxed = self._program(candidates, is_guide=True).relaxed(self._evaluator.seconds_left)
        self._evaluator.check_time()
        if relaxed is None:
            return None
        in_kernel = self._kernel(candidates, relaxed)
        kernel = candidates.select(in_kernel)
        solution = self._solved(kernel)
        # Where the prediction is exact it is worth a proof: no other candidate may be able to close the gap.
        is_exact = not self._is_coupled.any()
        if is_exact or (solution is None and self._max_violation == math.inf):
            gap = math.inf if solution is None else solution.cost - relaxed.bound
            could_help = in_kernel | (relaxed.reduced_cost < gap)
            if gap > 1 and (could_help & ~in_kernel).any():
                wider = candidates.select(could_help)
                better = self._solved(wider)
                if better is not None and (solution is None or better.cost < solution.cost):
                    return self._vector(wider, better)
        return self._vector(kernel, solution)

    def _kernel(self, candidates: Candidates, relaxed: Relaxed) -> Mask:
        """What the linear program takes a share of, the present sizes, and then the least reduced costs of each set."""
        is_kept: Mask = (relaxed.x > _WHOLE) | (candidates.size == np.array(self._present)[candidates.of_set])
        per_set = max(tuning.KERNEL_CANDIDATES // len(self._present), tuning.MIN_KERNEL_PER_SET)
        is_in_use = np.zeros(len(is_kept), dtype=bool)
        for rule in self._rules.varieties:
            places = np.concatenate([candidates.places_of(number) for number in rule.sets])
            by_set = [np.zeros(one.size_count, dtype=np.intp) for one in self._rules.sets]
            for number, labels in zip(rule.sets, rule.labels, strict=True):
                by_set[number] = labels
            labels = self._gathered(candidates, by_set)[places]
            is_in_use[places] |= np.isin(labels, labels[is_kept[places]])
        for is_offered in (is_in_use, ~is_in_use):
            in_order = np.lexsort((relaxed.reduced_cost, ~is_offered, candidates.of_set))
            rank = np.arange(len(in_order)) - np.searchsorted(candidates.of_set, candidates.of_set)
            is_kept[in_order[(2 * rank < per_set) & is_offered[in_order]]] = True
        return is_kept

    def _solved(self, candidates: Candidates) -> Solution | None:
        is_hard = self._is_coupled.any() and len(candidates.size) > tuning.PROVED_CANDIDATES
        gap, nodes = (tuning.RULE_STEP_GAP, tuning.RULE_STEP_NODES) if is_hard else (0.0, tuning.PROOF_NODES)
        solution = self._program(candidates, is_guide=False).solve(self._evaluator.seconds_left, gap, nodes)
        self._evaluator.check_time()
        return solution

    def _vector(self, candidates: Candidates, solution: Solution | None) -> Array | None:
        if solution is None:
            return None
        problem = self._problem
        x = self._rules.vector_with(self._point.x, candidates.size[solution.taken])
        steps = solution.further[np.searchsorted(self._moving, problem.continuous)]
        x[problem.choice_count :] += steps * self._forecast.scale[problem.continuous]
        return np.asarray(np.clip(x, problem.lower, problem.upper))

    # ---- The program

    def _program(self, candidates: Candidates, is_guide: bool) -> AssignmentProgram:
        """A linear program would mix a size that fails with one that has much to spare.

        So that which is a guide to the kernel charges each size for its own constraints, and has no rows for them.
        """
        forecast = self._forecast
        is_continuous = np.isin(self._moving, self._problem.continuous)
        of_moving = np.where(is_continuous, forecast.objective_gradient[self._moving] / self._cost_scale, 0)
        own_cost = self._gathered(candidates, [self._own_cost(one, is_guide) for one in forecast.sets])
        # The objective is kept whole, so that the solver's relative gap is a share of it.
        own_cost[candidates.of_set == 0] += 1 / _COST_UNIT
        cost = np.concatenate([own_cost, of_moving, [self._penalty]])
        thresholds = tuning.RELAXED_THRESHOLDS if is_guide else None
        program = AssignmentProgram(self._rules, candidates, cost, self._further_bounds(is_continuous), thresholds)

        has_row = self._is_coupled & (forecast.owner < 0) if is_guide else self._is_coupled
        self._add_constraints(program, candidates, is_continuous, has_row)
        if is_guide and self._is_coupled.any():
            return program
        if self._max_change < math.inf:
            changes = np.append(self._objective_changes(candidates), of_moving)
            program.add_rows(changes[None], np.array([self._max_change]))
        for sizes in self._tried:
            is_tried = candidates.size == np.array(sizes)[candidates.of_set]
            if is_tried.sum() == len(sizes):
                program.add_rows(1.0 * is_tried[None], np.array([len(sizes) - 1.0]))
        return program

    def _further_bounds(self, is_continuous: Mask) -> Array:
        """(moving variables + 1, 2). The last is the violation."""
        problem = self._problem
        limits = continuous_move_limits(problem, self._point, self._move_limit)
        shares = np.column_stack(continuous_bounds(problem, self._point, limits))
        bounds = np.tile([-np.inf, np.inf], (len(is_continuous), 1))
        scale = self._forecast.scale[problem.continuous]
        bounds[is_continuous] = shares * (limits / np.where(scale > 0, scale, 1))[:, None]
        return np.vstack([bounds, [0, self._max_violation]])

    def _add_constraints(
        self, program: AssignmentProgram, candidates: Candidates, is_continuous: Mask, has_row: Mask
    ) -> None:
        forecast = self._forecast
        count = len(candidates.size)
        own_blocks = []
        change_blocks = []
        # The least that each constraint can be, to leave out those that no candidates can violate.
        least = np.where(forecast.owner < 0, forecast.values, 0.0)
        least -= np.abs(self._effects[:, self._problem.continuous]).sum(axis=1)
        for number, of_set in enumerate(forecast.sets):
            places = candidates.places_of(number)
            sizes = candidates.size[places]
            own_values = of_set.own_values[sizes]
            changes = of_set.effective_changes[sizes]
            own_blocks.append(_block(of_set.own, places, own_values.T))
            change_blocks.append(_block(of_set.variables, places, changes.T))
            least[of_set.own] += own_values.min(axis=0)
            least += (self._effects[:, of_set.variables] @ changes.T).min(axis=1)

        of_sizes = self._moving[~is_continuous]
        changes_by_variable = _joined(change_blocks, (len(forecast.scale), count))[of_sizes]
        own_unknown = sparse.eye_array(len(self._moving), format="csr")[~is_continuous]
        program.add_rows(sparse.hstack([changes_by_variable, -own_unknown]), np.zeros(len(of_sizes)), is_equality=True)

        rows = np.flatnonzero(has_row & (least < 0))
        own_terms = _joined(own_blocks, (len(least), count))[rows]
        effects = sparse.csr_array(self._effects[np.ix_(rows, self._moving)])
        matrix = -sparse.hstack([own_terms, effects, sparse.csr_array(np.ones((len(rows), 1)))])
        program.add_rows(matrix, np.where(forecast.owner < 0, forecast.values, 0.0)[rows] + _CONSTRAINT_ROUNDING)


def _block(rows: Index, columns: Index, values: Array) -> tuple[Index, Index, Array]:
    """The entries of a dense block of a sparse matrix."""
    return np.repeat(rows, len(columns)), np.tile(columns, len(rows)), values.ravel()


def _joined(blocks: list[tuple[Index, Index, Array]], shape: tuple[int, int]) -> sparse.csr_array:
    rows, columns, values = map(np.concatenate, zip(*blocks, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape)
