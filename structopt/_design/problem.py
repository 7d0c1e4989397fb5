"""A model as the optimization problem that the search sees."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from structopt._arrays import COMPLEX_STEP, Array, Index, Mask
from structopt._design.analysis_input import sizes_ranges_to_a_code
from structopt._design.choice_rules import RuleBuilder
from structopt._design.constraints import ConstraintSet
from structopt._design.sensitivities.gradients import Sensitivities
from structopt._design.setup import Setup, set_up
from structopt._design.trial import SolvedAnalysis, Trial, items_in_geometry, state_of
from structopt._fem.linear import needs_refining
from structopt._fem.mechanisms import MechanismError
from structopt._fem.solvers import SingularError
from structopt._fem.structure import chords_of
from structopt._formatting import format_number
from structopt._limits.core.check import Check
from structopt._limits.core.imperfection import JointImperfection
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses
from structopt._limits.core.screen import Screen
from structopt._limits.core.size_rules import SizeComparisons
from structopt._limits.frequency import preload_case
from structopt._limits.proportion import Proportion, ProportionRule
from structopt._limits.registry import LIMIT_TYPES
from structopt._limits.stability import StabilityRule, WholeStructure, stability_checks
from structopt._model.model import Model
from structopt._optimize.discrete.conflicts import conflicts_among
from structopt._optimize.discrete.rules import ChoiceRules
from structopt._optimize.problem import DiscreteChoice, Gradients, Point, Problem
from structopt._optimize.tuning import MAX_SLSQP_VARIABLES
from structopt._sections.properties import AREA

# An element has collapsed if it is shorter than this fraction of the median length.
_COLLAPSED_LENGTH = 1e-4
# In second order the search keeps the buckling factor above this, since the response is unbounded at 1.
_MIN_BUCKLING_FACTOR = 1.001
# No member that passes a code's buckling curve is this near to its critical load, so this bound costs no mass.
_MIN_BUCKLING_FACTOR_UNDER_A_CODE = 1.02
# A local search among discrete options takes about this many times the work of a continuous one.
_DISCRETE_WORK_FACTOR = 20
# The `limit` of an item that comes from no row of the model's limits.
NO_LIMIT_ROW = -1


class SizingProblem(Problem):
    """Minimise the mass, cost or carbon, subject to 1 - utilization ≥ 0 for every constraint of every check.

    The variables are the sizes of the sections and then the shape variables, in the model's units.

    Attributes:
        setup: The model with its variables and checks.
        size_count: How many of the variables are sizes.
        constraints: Those of the model's limits, followed by those that keep a design meaningful.
        most_promising: Of the stable designs evaluated, that with the least `scaled_objective`. It has no detail.
        unstable_count: How many of the designs evaluated did not stand.
        conflicts: Sets of rows of the limits, whose rules between listed sizes no design can meet together.
    """

    has_gradients = True
    is_relative = True
    is_relaxable = True
    max_consecutive_failures = 300

    def __init__(self, setup: Setup, guards_stability: bool = False) -> None:
        """With `guards_stability`, a constraint shows how near the code's analyses are to buckling, for any sizes."""
        self.setup = setup
        self.guards_stability = guards_stability or sizes_ranges_to_a_code(setup.context.model)
        self.unstable_count = 0
        self.conflicts: list[list[int]] = []
        sizes = setup.sizes
        shape = setup.shape
        self.size_count = len(sizes.lower)
        self.lower = np.append(sizes.lower, shape.lower)
        self.upper = np.append(sizes.upper, shape.upper)
        self.start: Array = np.append(sizes.start, shape.start)
        self.is_size = np.arange(len(self.lower)) < self.size_count
        shape_choices = [
            DiscreteChoice(np.array([self.size_count + number]), values) for number, values in shape.options.items()
        ]
        self.choices = sizes.choices + shape_choices
        self.constraints = ConstraintSet([*setup.checks, *_safeguards(setup, self.guards_stability)])
        self.rules = self._choice_rules()
        self.local_search_work = self._estimate_work()
        self.most_promising: Point | None = None
        # Whether solutions need iterative refinement. The first evaluation finds out.
        self._needs_refinement: bool | None = None
        self._first_design_stands: bool | None = None

        self.has_code = any(limit.type == "code" for limit in setup.context.model.limits)
        if self.has_code:
            from structopt._design.catalog_code_ratios import CatalogCodeRatios

            self._catalog_ratios = CatalogCodeRatios(self.checks, self.constraints.first, sizes)
            self.tabulated_choices = self._catalog_ratios.choices
            is_rated = self.constraints.spread(map(self._catalog_ratios.rates, self.checks))
            self.untabulated_constraints = np.flatnonzero(is_rated == 0)

    @property
    def checks(self) -> list[Check]:
        return self.constraints.checks

    def _choice_rules(self) -> ChoiceRules | None:
        """A rule that conflicts with others is left out, so that the search can meet the rest. The verdict has it."""
        mixed = {
            int(first) + number: comparison
            for check, first in zip(self.checks, self.constraints.first, strict=False)
            if isinstance(check, SizeComparisons)
            for number, comparison in enumerate(check.comparisons)
        }
        if not mixed and not any(self.setup.listed_rules):
            return None
        builder = RuleBuilder(self.setup.context, self.setup.sizes, [len(choice.table) for choice in self.choices])
        rules = builder.build(self.setup.listed_rules, mixed)
        if rules is None:
            return None
        self.conflicts = conflicts_among(rules)
        return rules.only(set(rules.names) - {names[-1] for names in self.conflicts})

    @cached_property
    def is_monomial(self) -> Mask:
        limits = self.setup.context.model.limits
        reads_nothing = np.array([LIMIT_TYPES[limit.type].analyses == Analyses.NONE for limit in limits] + [False])
        is_monomial: Mask = reads_nothing[self.constraints.spread(check.items.limit for check in self.checks)]
        return is_monomial

    def _estimate_work(self) -> int:
        """Elements × cases × decisions, where all the variables of one choice are one decision."""
        context = self.setup.context
        decisions = len(self.lower) - sum(len(choice.variables) - 1 for choice in self.choices)
        work = len(context.model.elements) * max(len(context.cases), 1) * decisions
        return work * _DISCRETE_WORK_FACTOR if self.choices else work

    @cached_property
    def constraint_groups(self) -> Index:
        """The constraints of one check on one section form a group."""
        section_count = len(self.setup.context.sections)
        labels = [number * section_count + check.items.get("section", 0) for number, check in enumerate(self.checks)]
        return self.constraints.spread(labels)

    def describe(self, x: Array) -> str:
        sections = self.setup.context.model.sections
        sizes = self.setup.sizes
        profiles = sizes.chosen_profiles(x)
        words = {}
        for variable, section in enumerate(sizes.section.tolist()):
            if section in profiles:
                words[section] = f"{sections[section].id} {profiles[section].name}"
            else:
                size = f"{sizes.names[section][sizes.column[variable]]} {format_number(x[variable], 3)}"
                words[section] = f"{words.get(section, sections[section].id)} {size}"
        return ", ".join(words.values())

    def masses(self, trial: Trial) -> Array:
        """(sections,): the mass of all the elements of each."""
        masses: Array = self.setup.sizes.density * self._by_section(
            trial.row_lengths() * trial.state.properties[:, AREA]
        )
        return masses

    def section_lengths(self, trial: Trial) -> Array:
        """(sections,): the length of all the elements of each. The two sections of a taper share it."""
        return self._by_section(trial.row_lengths())

    def _by_section(self, by_row: Array) -> Array:
        tapered = self.setup.sizes.tapered
        if not len(tapered):
            return by_row
        own, along_tapers = np.split(by_row, [tapered.first_row])
        of_starts = np.bincount(tapered.start, along_tapers * (1 - tapered.fraction), len(own))
        total: Array = own + of_starts + np.bincount(tapered.end, along_tapers * tapered.fraction, len(own))
        return total

    def trial(self, x: Array, refine: bool) -> Trial:
        """Analyse one design; with `refine`, to full accuracy. Raises SingularError and MechanismError."""
        context = self.setup.context
        sizes = self.setup.sizes
        analysis = context.analysis
        loading = context.loading
        code_geometries = [demanded.analysis for demanded in context.code_analyses]
        items = [check.items for check in self.checks]
        if self.setup.shape.names:
            coordinates = self._coordinates(x)
            analysis = analysis.with_coordinates(coordinates)
            loading = analysis.reapply(loading)
            code_geometries = [geometry.with_coordinates(coordinates) for geometry in code_geometries]
            items = items_in_geometry(context, self.checks, items, loading)

        dimensions, properties = sizes.tables(x[: self.size_count])
        section_constants = sizes.stiffness(properties)
        solution = analysis.solve(section_constants, loading, refine)
        code_analyses = [
            SolvedAnalysis(geometry, demanded.solve(geometry, section_constants, refine))
            for demanded, geometry in zip(context.code_analyses, code_geometries, strict=True)
        ]
        profiles = sizes.profile_numbers(x) if sizes.profiles else np.zeros(0, dtype=np.intp)
        state = state_of(SolvedAnalysis(analysis, solution), dimensions, properties, code_analyses, profiles)
        return Trial(analysis, solution, state, items, code_analyses)

    def extended_trial(self, known: Trial) -> Trial:
        """A design with fixed nodes that was analysed, to full accuracy, before the last code analyses were added."""
        constants = known.state.response.section_constants
        code_analyses = list(known.code_analyses)
        for demanded in self.setup.context.code_analyses[len(code_analyses) :]:
            code_analyses.append(SolvedAnalysis(demanded.analysis, demanded.solve(demanded.analysis, constants, True)))
        state = replace(
            known.state,
            code_responses=tuple(solved.solution.response for solved in code_analyses),
            code_unstable=tuple(solved.solution.unstable for solved in code_analyses),
        )
        return replace(known, state=state, items=[check.items for check in self.checks], code_analyses=code_analyses)

    def _coordinates(self, x: Array) -> Array:
        """Of the nodes in this design. Raises SingularError if an element has shrunk to nothing."""
        analysis = self.setup.context.analysis
        coordinates = self.setup.shape.coordinates(x[self.size_count :])
        ends = analysis.structure.ends
        chords = chords_of(coordinates, ends, analysis.structure.arms)
        # Rigid arms that pass each other would turn their element round.
        is_turned_round = np.vecdot(chords, chords_of(coordinates, ends, None)) <= 0
        is_short = np.linalg.norm(chords, axis=1) <= _COLLAPSED_LENGTH * np.median(analysis.elements.length)
        if (is_short | is_turned_round).any():
            raise SingularError
        return coordinates

    def evaluate(self, x: Array) -> Point:
        try:
            trial = self.trial(x, refine=bool(self._needs_refinement))
            if self._needs_refinement is None:
                # Rounding must not let the search pass a design that the verification would fail.
                self._needs_refinement = needs_refining(trial.solution)
                if self._needs_refinement:
                    return self.evaluate(x)
            point = self.point(x, trial)
        except (SingularError, MechanismError):
            return Point.failed(x, len(self.constraints))
        if self._first_design_stands is None:
            self._first_design_stands = trial.is_stable
        if trial.is_stable:
            if point.scaled_objective < (self.most_promising.scaled_objective if self.most_promising else np.inf):
                self.most_promising = point.without_detail()
            return point
        self.unstable_count += 1
        # An unstable case shows its first-order response, so the design must not pass for feasible. Under a code that
        # response also hides the steep rise of the forces towards buckling, and would draw the search across it. Only
        # where the first design does not stand either is a violated constraint a better guide than none.
        misleads = self._first_design_stands and any(solved.solution.unstable for solved in trial.code_analyses)
        if point.is_feasible or misleads:
            return Point.failed(x, len(self.constraints))
        return point

    def point(self, x: Array, trial: Trial) -> Point:
        """The objective and the constraints of a design that has been analysed."""
        objective = float(self.setup.sizes.rate @ self.masses(trial))
        utilizations = self.constraints.utilizations(trial.state, trial.items)
        return Point(x, objective, 1 - utilizations, detail=trial)

    @cached_property
    def _sensitivities(self) -> Sensitivities:
        # A prediction of moves between catalogue profiles is approximate in any case.
        is_all_discrete = sum(len(choice.variables) for choice in self.choices) == len(self.lower)
        may_approximate = bool(self.tabulated_choices) and is_all_discrete
        # Only SLSQP needs more than four figures. Single precision gives those, unless the matrix is ill-conditioned.
        is_beyond_slsqp = len(self.lower) > MAX_SLSQP_VARIABLES and not self.choices
        single_precision = is_beyond_slsqp and self._needs_refinement is False
        return Sensitivities(self.setup, self.constraints, may_approximate, single_precision)

    def gradients(self, point: Point, constraints: Index) -> Gradients:
        if not self.tabulated_choices:
            return self._sensitivities.gradients(point.detail, constraints)
        # A search among profiles comes back to its best design for step after step.
        cache = point.detail.state.cache
        key = (self, constraints.tobytes())
        if key not in cache:
            cache[key] = self._sensitivities.gradients(point.detail, constraints)
        gradients: Gradients = cache[key]
        return gradients

    def tabulated_constraints(
        self, point: Point, choice: int, options: Index, constraints: Index | None = None
    ) -> tuple[Index, Array]:
        return self._catalog_ratios.constraint_values(point, choice, options, constraints)

    def reciprocal_exponents(self, point: Point) -> Array:
        """A size's exponent is -d ln(strain) / d ln(size) in its own elements: 1 if the structure is determinate."""
        exponents = self._sensitivities.strain_relief(point.detail) * point.x[: self.size_count]
        of_sizes = np.clip(np.nan_to_num(exponents, nan=1.0), 0, 1)
        return np.append(of_sizes, np.ones(len(point.x) - self.size_count))

    def objective_changes(self, x: Array, variables: Index, options: Array, gradient: Array) -> Array:
        """Exact for sizes, since the objective is linear in a section's area, though not in its dimensions."""
        first = variables[0]
        sizes = self.setup.sizes
        if first >= self.size_count or sizes.section[first] in sizes.profiles:
            return super().objective_changes(x, variables, options, gradient)
        section = int(sizes.section[first])
        present = sizes.dimensions(x[: self.size_count])[[section]]
        # The present dimensions with a complex step in the first variable, and then each option.
        dimensions = np.repeat(present, len(options) + 1, axis=0) + 0j
        dimensions[0, sizes.column[first]] += 1j * COMPLEX_STEP
        dimensions[1:, sizes.column[variables]] = options
        areas = sizes.areas(section, dimensions)
        area_changes = (areas[1:] - areas[0]).real
        area_derivative = areas[0].imag / COMPLEX_STEP or 1
        changes: Array = area_changes * gradient[first] / area_derivative
        return changes


def problem_of(
    model: Model,
    imperfections: Sequence[JointImperfection] = (),
    start: Array | None = None,
    screen: Screen | None = None,
    guards_stability: bool = False,
) -> SizingProblem:
    """With these further cases for its code limits, this start in place of the model's, and this screen.

    Raises ModelError.
    """
    problem = SizingProblem(set_up(model, imperfections, screen), guards_stability)
    if start is not None:
        problem.start = start
        problem.is_start_near_optimum = True
    return problem


def _safeguards(setup: Setup, guards_stability: bool) -> Iterator[Check]:
    """Checks that no limit asks for: walls must fit, and nothing may buckle in second order or under a preload."""
    context = setup.context
    wall_rules = [
        ProportionRule(NO_LIMIT_ROW, wall.section, wall.thickness, wall.outer, wall.ratio, is_minimum=False)
        for wall in setup.sizes.walls
    ]
    if wall_rules:
        yield Proportion(context, wall_rules)
    preload = preload_case(context)
    if context.structure.second_order or preload is not None:
        cases = context.loading.all_cases if context.structure.second_order else np.array([[preload]])
        yield from stability_checks(context, [StabilityRule(NO_LIMIT_ROW, cases, _MIN_BUCKLING_FACTOR)])
    if guards_stability:
        # Member checks need not feel the whole structure near its buckling load, so a gradient must show that edge.
        tables = [
            Items.grid(
                limit=NO_LIMIT_ROW,
                case=np.unique(demanded.case),
                allowed=_MIN_BUCKLING_FACTOR_UNDER_A_CODE * demanded.load_factor,
            )
            for demanded in context.code_analyses
            if demanded.chord_imperfection is None
        ]
        if tables:
            yield WholeStructure(context, tables)
