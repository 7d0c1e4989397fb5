"""A model as the flat problem that the search sees."""

from functools import cached_property

import numpy as np

from structopt._arrays import STEP, Array, Index
from structopt._design.setup import Setup
from structopt._design.slopes import Sensitivities
from structopt._design.trial import NO_PROFILES, Trial, items_in_geometry, state_of
from structopt._fem.equations import SingularError
from structopt._fem.mechanisms import MechanismError
from structopt._limits.core.check import Check
from structopt._limits.proportion import Proportion, ProportionRule
from structopt._limits.stability import StabilityRule, stability_checks
from structopt._optimize.problem import DiscreteChoice, Gradients, Point, Problem
from structopt._optimize.tuning import MAX_SLSQP_VARIABLES
from structopt._sections.shapes import AREA

# An element has collapsed if it is this much shorter than the median one.
_COLLAPSED = 1e-4
# A second-order search keeps this far from the critical load.
_CLEAR_OF_CRITICAL = 1.001


class SizingProblem(Problem):
    """The variables are section dimensions and then parameters, in the model's units. A margin is 1 - utilization."""

    has_gradients = True
    is_relative = True
    is_relaxable = True
    max_consecutive_failures = 300

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        context, groups, shape = setup.context, setup.groups, setup.shape
        self._context, self._groups, self._shape = context, groups, shape
        self.sizes = len(groups.lower)
        self.lower, self.upper = np.append(groups.lower, shape.lower), np.append(groups.upper, shape.upper)
        self.start: Array = np.append(groups.start, shape.start)
        self.is_size = np.arange(len(self.lower)) < self.sizes
        self.choices = groups.choices + [
            DiscreteChoice(np.array([self.sizes + i]), table) for i, table in shape.options.items()
        ]
        self._per_volume = groups.rate * groups.density

        # After the model's own checks come those that keep a design meaningful.
        self.checks: list[Check] = list(setup.checks)
        if groups.walls:
            rules = [
                ProportionRule(-1, rule.section, rule.thickness, rule.outer, rule.ratio, False) for rule in groups.walls
            ]
            self.checks.append(Proportion(context, rules))
        if context.structure.second_order:
            self.checks += stability_checks(context, [StabilityRule(-1, context.loading.all_cases, _CLEAR_OF_CRITICAL)])
        self.first_constraint: Index = np.cumsum(
            [0, *(len(check) * check.constraints_per_item for check in self.checks)]
        )
        self._refine: bool | None = None
        self.has_code = any(limit.type == "code" for limit in context.model.limits)
        if self.has_code:
            from structopt._design.catalog_code_ratios import CatalogCodeRatios

            self._looked_up = CatalogCodeRatios(self.checks, self.first_constraint, groups)
            self.tabulated_choices = self._looked_up.choices
        variables = len(self.lower) - sum(len(choice.variables) - 1 for choice in self.choices)
        self.local_search_work = (
            len(context.model.elements) * max(len(context.cases), 1) * variables * (20 if self.choices else 1)
        )

    @cached_property
    def constraint_groups(self) -> Index:
        labels, count = [np.zeros(0, dtype=np.intp)], len(self._groups.density)
        for number, check in enumerate(self.checks):
            labels.append(
                np.repeat(
                    number * count + check.items.get("section", 0 * check.items.limit), check.constraints_per_item
                )
            )
        return np.concatenate(labels)

    def lengths(self, trial: Trial) -> Array:
        """Of all the elements of each section."""
        return np.bincount(self._context.structure.section, trial.analysis.elements.length, len(self._groups.density))

    def masses(self, trial: Trial) -> Array:
        masses: Array = self._groups.density * self.lengths(trial) * trial.state.properties[:, AREA]
        return masses

    def trial(self, x: Array, refine: bool) -> Trial:
        """Raises SingularError and MechanismError."""
        analysis, loading = self._context.analysis, self._context.loading
        items = [check.items for check in self.checks]
        demanded = [(one, one.analysis) for one in self._context.code_analyses]
        if self._shape.names:
            coordinates = self._shape.coordinates(x[self.sizes :])
            length = np.linalg.norm(np.diff(coordinates[analysis.structure.ends], axis=1), axis=2)
            if length.min() <= _COLLAPSED * np.median(analysis.elements.length):
                raise SingularError
            analysis = analysis.with_coordinates(coordinates)
            loading = loading.on_geometry(analysis.structure, analysis.elements)
            items = items_in_geometry(self._context, self.checks, items, loading)
            demanded = [(one, own.with_coordinates(coordinates)) for one, own in demanded]
        dimensions = self._groups.dimensions(x[: self.sizes])
        properties = self._groups.properties(dimensions)
        sections = self._groups.stiffness(properties)
        solution = analysis.solve(sections, loading, refine)
        for_codes = [(own, one.solve(own, sections, refine)) for one, own in demanded]
        profiles = self._groups.profile_numbers(x) if self._groups.profiles else NO_PROFILES
        state = state_of(analysis, solution, dimensions, properties, [one for _, one in for_codes], profiles)
        return Trial(analysis, solution, state, items, for_codes)

    def evaluate(self, x: Array) -> Point:
        try:
            trial = self.trial(x, bool(self._refine))
            if self._refine is None:
                # Rounding must not let the search pass a design that the last, careful analysis would fail.
                self._refine = trial.analysis.needs_refining(trial.solution)
                if self._refine:
                    return self.evaluate(x)
            point = self.point(x, trial)
        except (SingularError, MechanismError):
            return Point.failed(x, self.first_constraint[-1])
        # An unstable case shows its first-order response. That leads away from it only if a margin is violated.
        return Point.failed(x, self.first_constraint[-1]) if not trial.is_stable and point.is_feasible else point

    def point(self, x: Array, trial: Trial) -> Point:
        parts = [
            check.utilization(trial.state, items).ravel() for check, items in zip(self.checks, trial.items, strict=True)
        ]
        margins = 1 - np.concatenate(parts) if parts else np.zeros(0)
        return Point(x, float(self._groups.rate @ self.masses(trial)), margins, detail=trial)

    @cached_property
    def _slopes(self) -> Sensitivities:
        # A forecast of discrete moves is rough in any case.
        is_rough = bool(self.tabulated_choices) and sum(len(choice.variables) for choice in self.choices) == len(
            self.lower
        )
        # Only SLSQP needs more than four figures. Single precision gives those unless the equations are delicate.
        is_single = len(self.lower) > MAX_SLSQP_VARIABLES and not self.choices and self._refine is False
        return Sensitivities(self.setup, self.checks, self.first_constraint, is_rough, is_single)

    def gradients(self, point: Point, rows: Index) -> Gradients:
        return self._slopes.gradients(point.detail, rows, self._per_volume)

    def tabulated_constraints(
        self, point: Point, choice: int, options: Index, rows: Index | None = None
    ) -> tuple[Index, Array]:
        return self._looked_up.margins(point, choice, options, rows)

    def reciprocal_exponents(self, point: Point) -> Array:
        rates = self._slopes.softening(point.detail) * point.x[: self.sizes]
        return np.append(np.clip(np.nan_to_num(rates, nan=1.0), 0, 1), np.ones(len(point.x) - self.sizes))

    def objective_changes(self, x: Array, variables: Index, options: Array, gradient: Array) -> Array:
        if variables[0] >= self.sizes:
            return super().objective_changes(x, variables, options, gradient)
        # The objective is in step with the area, which need not be in step with a dimension.
        groups, section = self._groups, int(self._groups.section[variables[0]])
        rows = np.repeat(groups.dimensions(x[: self.sizes])[[section]], len(options) + 1, axis=0) + 0j
        rows[1:, groups.column[variables]] = options
        rows[0, groups.column[variables[0]]] += 1j * STEP
        area = groups.areas(section, rows)
        changes: Array = (area[1:] - area[0]).real * gradient[variables[0]] / (area[0].imag / STEP or 1)
        return changes
