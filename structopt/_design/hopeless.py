"""Finds a structure that cannot stand at its largest sizes and that no others can save, so that no search is spent.

The largest sizes are not the best: they are the heaviest, and the heaviest profile is not the stiffest about each axis.
But no design resists a given movement more than one in which each section has the greatest of each of its stiffnesses.
What drives the movement depends on the sizes too: through the self-weight, through restrained heat and settlement, and
because stiff members attract load. So the drive is sampled over many designs. A structure is given up if the least
drive, cut again by its spread, overcomes the greatest resistance; or if a limit on its movement is far out of reach.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array, Mask
from structopt._design.instability import (
    Instability,
    buckling_analysis,
    find_instability,
    required_factors,
    scaled_cases,
)
from structopt._design.problem import SizingProblem
from structopt._design.results.moving_parts import moving_part
from structopt._design.results.record import build_result
from structopt._design.setup import Setup
from structopt._design.size_variables import SizeVariables
from structopt._design.trial import SolvedAnalysis, state_of
from structopt._errors import quoted
from structopt._fem.analysis import Analysis
from structopt._fem.eigen import buckling_quotients
from structopt._fem.loading import Loading
from structopt._fem.response import Response
from structopt._fem.solvers import SingularError
from structopt._fem.structure import COMPLIANCES, IN_OTHER_PLANE, INCLINATION, WEIGHT
from structopt._formatting import join_words
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState
from structopt._limits.displacement import Displacement
from structopt._limits.drift import Drift
from structopt._model.model import Model
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.methods import SearchOutcome
from structopt._optimize.options import SearchOptions

MAX_CASES_TRIED = 5
# How many times its least value a constant is, in each design that is sampled, unless its range ends first.
_SAMPLED_RATIOS = np.repeat([2.0, 10.0, 100.0, np.inf], 6)
# A section drives a buckling mode if its compression does this share of the work that any section's does.
_DRIVING_SHARE = 0.01
# A movement need not be least where every section is stiffest, so it must exceed its limit by this factor.
_MOVEMENT_MARGIN = 1.25
# The axial forces of second order differ a little from those of first order, which give the buckling factor.
_MARGIN = 1.02


class _ConstantRanges(NamedTuple):
    """(sections, 8) twice. The least compliances and weights are those of the stiffest and lightest sections."""

    least: Array
    greatest: Array

    def with_soft(self, is_soft: Mask) -> Iterator[Array]:
        """With these sections at their softest and the others at their stiffest: all light, and then all heavy."""
        for weights in (self.least, self.greatest):
            constants = np.where(is_soft[:, None], self.greatest, self.least)
            constants[:, WEIGHT] = weights[:, WEIGHT]
            yield constants

    def samples(self) -> Iterator[Array]:
        """The extremes, and then designs in which half of the constants move ever further from their least."""
        everywhere = np.ones(len(self.least), dtype=bool)
        yield from self.with_soft(~everywhere)
        yield from self.with_soft(everywhere)
        random = np.random.default_rng(0)
        for ratio in _SAMPLED_RATIOS:
            moves = random.random(self.least.shape) < 0.5
            yield np.where(moves, np.fmin(ratio * self.least, self.greatest), self.least)


class CannotStand(Exception):
    """Holds what `design` gives for such a structure: the result at its largest sizes, and that fixed model."""

    def __init__(self, result: dict[str, Any], model: Model) -> None:
        super().__init__()
        self.result = result
        self.model = model


def give_up_if_hopeless(problem: SizingProblem, options: SearchOptions) -> None:
    """Raises CannotStand."""
    evaluator = Evaluator(problem)
    part = part_that_cannot_stand(problem.setup) if len(problem.lower) else None
    if part is None:
        return
    outcome = SearchOutcome(options, evaluator, "cannot_stand", evaluator.seconds)
    result, fixed = build_result(problem, _largest_sizes(problem.setup.sizes), outcome)
    if result["status"] != "feasible":
        raise CannotStand(result | {"moving_parts": [part]}, fixed)


def part_that_cannot_stand(setup: Setup) -> dict[str, Any] | None:
    """An entry for the result's `moving_parts`, or None if some design may do. Another shape always may."""
    required = required_factors(setup.context)
    structure = setup.context.structure
    # The bounds below take each element as prismatic, and each support as holding.
    if setup.shape.names or not required or structure.tapers or structure.lifts is not None:
        return None
    try:
        with np.errstate(all="ignore"):
            return _hopeless_part(setup, required)
    except SingularError:
        return None  # these extremes are beyond the analysis, which proves nothing


def _hopeless_part(setup: Setup, required: dict[int, float]) -> dict[str, Any] | None:
    context = setup.context
    case_ids = list(context.row_numbers["cases"])
    analysis = buckling_analysis(context)
    largest = _constants_at(setup.sizes, _largest_sizes(setup.sizes))
    cases = _unstable_cases(analysis, required, largest)[:MAX_CASES_TRIED]
    if not cases:
        return None

    ranges = _constant_ranges(setup.sizes)
    for case in cases:
        instability = find_instability(analysis, case, ranges.least)
        if instability and _gives_way_at_any_size(analysis, instability, required[case], ranges):
            lead = "The structure cannot stand at any of its sizes, not even the stiffest"
            return _with_advice(moving_part(context, case_ids[case], instability, lead))

    movement = _movement_beyond_any_size(setup, ranges)
    instability = find_instability(analysis, cases[0], largest) if movement else None
    if instability is None:
        return None
    lead = "The structure cannot stand at its largest sizes"
    part = _with_advice(moving_part(context, case_ids[cases[0]], instability, lead))
    return part | {"text": f"{part['text']} No other sizes will do: {movement}."}


def _with_advice(part: dict[str, Any]) -> dict[str, Any]:
    along = join_words(part["directions"])
    return part | {"text": f"{part['text']} It needs bracing or a support along {along}."}


def _unstable_cases(analysis: Analysis, required: dict[int, float], section_constants: Array) -> list[int]:
    """Those that are unstable under their required factors. For a case that stands, this costs one factorisation."""
    factors = {case: factor or 1.0 for case, factor in required.items()}
    solution = analysis.first_order(section_constants, scaled_cases(analysis, factors), refine=False)
    if any(required.values()):
        solution = analysis.second_order(solution, waived_above=1.0)
    return [case for number, case in enumerate(required) if number in solution.unstable]


def _constant_ranges(sizes: SizeVariables) -> _ConstantRanges:
    """Over the sizes at their two ends, and with each dimension in turn at its other end, in case less is stiffer."""
    corners = [sizes.lower, sizes.upper]
    for column in np.unique(sizes.column):
        is_column = sizes.column == column
        corners += [np.where(is_column, sizes.lower, sizes.upper), np.where(is_column, sizes.upper, sizes.lower)]
    constants = np.array([_constants_at(sizes, x) for x in corners])
    least, greatest = np.fmin.reduce(constants), np.fmax.reduce(constants)
    # Where the principal axes turn with the size, the stiffest and the softest direction may be any.
    turns = least[:, INCLINATION] < greatest[:, INCLINATION]
    least[turns, COMPLIANCES] = np.fmin(least[:, COMPLIANCES], least[:, IN_OTHER_PLANE])[turns]
    greatest[turns, COMPLIANCES] = np.fmax(greatest[:, COMPLIANCES], greatest[:, IN_OTHER_PLANE])[turns]
    return _ConstantRanges(least, greatest)


def _constants_at(sizes: SizeVariables, x: Array) -> Array:
    return sizes.stiffness(sizes.tables(x)[1])


def _largest_sizes(sizes: SizeVariables) -> Array:
    """Whatever start the model gives. A choice of profiles always starts at its heaviest."""
    has_profile = np.isin(sizes.section, list(sizes.profiles))
    return sizes.buildable(np.where(has_profile, sizes.start, sizes.upper))


def _gives_way_at_any_size(
    analysis: Analysis, instability: Instability, required: float, ranges: _ConstantRanges
) -> bool:
    if instability.is_mechanism:
        return _no_weight_stops(instability, ranges)
    if instability.factor * _MARGIN >= required:
        return False

    stiffest = instability.response
    work = instability.work_of_compression(stiffest)
    drives = [work.sum()]
    fractions = instability.stiffness_fractions
    section_work = np.bincount(stiffest.loading.structure.section, work, len(ranges.least))
    # The likeliest relief is to soften the sections that buckle, so that the others take their load.
    is_driving = section_work > _DRIVING_SHARE * section_work.max()
    for constants in [*ranges.with_soft(is_driving), *ranges.with_soft(~is_driving), *ranges.samples()]:
        response = analysis.first_order(constants, stiffest.loading, refine=False).response
        drives.append(instability.work_of_compression(response).sum())
        # A brace that any design keeps taut is counted on.
        force = response.axial_force(response.loading.all_elements, response.loading.all_cases)[0]
        fractions = np.where(force > response.force_noise(0), 1.0, fractions)
    least = min(drives)
    if least <= 0:
        return False
    inverse_factor = buckling_quotients(stiffest, 0, fractions, instability.shape[None])[0]
    least_inverse_factor = inverse_factor * (least / work.sum()) * (least / max(drives))
    return bool(required * least_inverse_factor > _MARGIN)


def _no_weight_stops(mechanism: Instability, ranges: _ConstantRanges) -> bool:
    """Whether the loads still drive a mechanism when what it lifts is heaviest, and what it lowers is lightest."""
    response = mechanism.response
    loading = response.loading
    structure = loading.structure
    moved = replace(response, displacements=mechanism.shape[None])
    up = structure.up
    rise = up.sign * moved.translation(structure.ends, np.array(up.axis), np.array(0)).mean(axis=1)
    lift = np.bincount(structure.section, rise * loading.elements.length, len(ranges.least)) * loading.self_weight[0]
    constants = ranges.least.copy()
    constants[:, WEIGHT] = np.where(lift > 0, ranges.greatest[:, WEIGHT], ranges.least[:, WEIGHT])
    unmoved = Response(loading, constants, loading.settlements, mechanism.stiffness_fractions[None])
    return bool(unmoved.out_of_balance()[0] @ mechanism.shape > 0)


def _movement_beyond_any_size(setup: Setup, ranges: _ConstantRanges) -> str | None:
    """In words, a drift or displacement that is far over its limit, in the same sense, in every design sampled."""
    context = setup.context
    analysis = context.analysis
    dimensions, properties = setup.sizes.tables(setup.sizes.start)

    def state_with(constants: Array, loading: Loading) -> DesignState:
        return state_of(SolvedAnalysis(analysis, analysis.solve(constants, loading)), dimensions, properties)

    stiffest = state_with(ranges.least, context.loading)
    for check in setup.checks:
        if not isinstance(check, Drift | Displacement):
            continue
        utilization = check.utilization(stiffest, check.items)
        worst, sense = np.unravel_index(utilization.argmax(), utilization.shape)
        item = check.items.select(np.array([worst]))
        loading = context.loading.single_case(item.case[0])
        in_one_case = Items(item, case=np.zeros(1, dtype=np.intp))
        sampled = (check.utilization(state_with(one, loading), in_one_case)[0, sense] for one in ranges.samples())
        if all(value > _MOVEMENT_MARGIN for value in sampled):
            kind = context.model.limits[item.limit[0]].type
            place = f"{check.describe_place(stiffest, item, int(sense))}, in case {quoted(context.cases[item.case[0]])}"
            return f"with the stiffest, the {kind} at {place}, is still {utilization.max():.2f} times its limit"
    return None
