"""A model as the flat problem that the search sees."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structopt._arrays import STEP, Array, Index
from structopt._fem.analysis import Changes, Solution
from structopt._fem.equations import SingularError
from structopt._limits.check import Check, Items, State
from structopt._limits.proportion import Proportion, proportions
from structopt._search.problem import Gradients, Point, Problem
from structopt._sections.shapes import AREA
from structopt._sizing.groups import Stepper
from structopt._sizing.setup import Setup

# Variables are stepped in batches of about this many numbers, to bound the memory.
_BATCH = 4_000_000
# For fewer items than this, picking out the wanted ones costs more than it saves.
_FEW_ITEMS = 60


@dataclass(frozen=True)
class Trial:
    state: State
    solution: Solution


class SizingProblem(Problem):
    """The variables are section dimensions in the model's units; each constraint is 1 - utilization."""

    has_gradients = True
    is_relative = True

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        layout, groups = setup.layout, setup.groups
        self._analysis, self._loading, self._groups = layout.analysis, layout.loading, groups
        self.lower, self.upper, self.start = groups.lower, groups.upper, groups.start
        self.is_size = np.ones(len(self.lower), dtype=bool)
        self.length: Array = np.bincount(layout.structure.section, self._analysis.elements.length, len(groups.density))
        self._mass_per_area = groups.density * self.length

        self.checks: list[Check] = list(setup.checks)
        if groups.walls:
            rules = [(-1, rule.section, rule.thickness, rule.outer, rule.ratio, False) for rule in groups.walls]
            self.checks.append(Proportion(layout, [proportions(rules)]))
        self.first_row: Index = np.cumsum([0, *(len(check) * check.width for check in self.checks)])
        self._refine: bool | None = None

    @cached_property
    def families(self) -> Index:
        labels, count = [np.zeros(0, dtype=np.intp)], len(self.length)
        for number, check in enumerate(self.checks):
            labels.append(np.repeat(number * count + check.items.get("section", 0 * check.items.limit), check.width))
        return np.concatenate(labels)

    def masses(self, state: State) -> Array:
        masses: Array = self._mass_per_area * state.properties[:, AREA]
        return masses

    def trial(self, x: Array, refine: bool) -> Trial:
        """Raises SingularError."""
        dimensions = self._groups.dimensions(x)
        properties = self._groups.properties(dimensions)
        solution = self._analysis.solve(self._groups.stiffness(properties), self._loading, refine)
        return Trial(State(dimensions, properties, solution.response), solution)

    def evaluate(self, x: Array) -> Point:
        try:
            trial = self.trial(x, bool(self._refine))
        except SingularError:
            return Point.bad(x, self.first_row[-1])
        if self._refine is None:
            # Rounding must not let the search pass a design that the last, careful analysis would fail.
            self._refine = self._analysis.needs_refining(trial.solution)
            if self._refine:
                return self.evaluate(x)
        return self.point(x, trial)

    def point(self, x: Array, trial: Trial) -> Point:
        parts = [check.utilization(trial.state, check.items).ravel() for check in self.checks]
        margins = 1 - np.concatenate(parts) if parts else np.zeros(0)
        return Point(x, float(self._mass_per_area @ trial.state.properties[:, AREA]), margins, detail=trial)

    @cached_property
    def _batches(self) -> list[tuple[slice, Stepper, Changes]]:
        count = len(self.lower)
        size = max(1, _BATCH // (self._loading.nodal.size + 24 * len(self.length)))
        parts = [slice(first, first + size) for first in range(0, count, size)]
        steppers = [self._groups.stepper(np.arange(count)[part]) for part in parts]
        return [(part, one, self._analysis.changes(one.section)) for part, one in zip(parts, steppers, strict=True)]

    def gradients(self, point: Point, rows: Index) -> Gradients:
        trial: Trial = point.detail
        wanted = self._wanted(rows)
        of_mass, of_rows = np.empty(len(point.x)), np.empty((len(rows), len(point.x)))
        for variables, stepper, changes in self._batches:
            dimensions, properties = stepper.stepped(trial.state.dimensions)
            of_mass[variables] = self._mass_per_area[stepper.section] * properties[:, AREA].imag
            if not wanted:
                continue
            state = State(
                stepper.among(trial.state.dimensions, dimensions),
                stepper.among(trial.state.properties, properties),
                self._analysis.perturbed(trial.solution, changes, self._groups.stiffness(properties, stepper.section)),
            )
            for check, items, places, picks in wanted:
                change = check.utilization(state, items).imag.reshape(len(properties), -1)
                of_rows[places, variables] = change[:, picks].T
        return Gradients(of_mass / STEP, of_rows / -STEP)

    def _wanted(self, rows: Index) -> list[tuple[Check, Items, Index, Index]]:
        """For each check, the items to evaluate, where their rows go, and which of their rows those are."""
        owner = np.searchsorted(self.first_row, rows, side="right") - 1
        wanted = []
        for number, check in enumerate(self.checks):
            places = np.flatnonzero(owner == number)
            if len(places):
                picks, items = rows[places] - self.first_row[number], check.items
                if len(check) > _FEW_ITEMS:
                    chosen, position = np.unique(picks // check.width, return_inverse=True)
                    picks, items = position * check.width + picks % check.width, items.only(chosen)
                wanted.append((check, items, places, picks))
        return wanted
