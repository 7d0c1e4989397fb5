"""The derivatives of the mass and of the margins."""

from functools import cached_property

import numpy as np

from structopt._arrays import STEP, Array, Index
from structopt._design.setup import Setup
from structopt._design.size_variables import Stepper
from structopt._design.trial import Trial, Wanted, items_in_geometry
from structopt._fem.analysis import SectionChanges
from structopt._limits.core.check import Check
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState
from structopt._optimize.problem import Gradients
from structopt._sections.shapes import AREA

# Variables are stepped in batches of about this many numbers, to bound the memory.
_BATCH = 4_000_000
# Beyond this many numbers for all variables, the chain rule is quicker; and beyond the second it is worth its error.
_CHAIN_ABOVE, _ROUGH_ABOVE = 150_000, 8_000_000
# For fewer items than this, picking out the wanted ones costs more than it saves.
_FEW_ITEMS = 60


class Sensitivities:
    """A small model takes a whole complex response for each variable. A large one goes by the `SparseSensitivities`."""

    def __init__(
        self, setup: Setup, checks: list[Check], first_constraint: Index, is_rough: bool, is_single: bool
    ) -> None:
        """With `is_rough`, second-order derivatives may leave out how the axial forces change."""
        self._context, self._groups, self._shape = context, groups, _ = setup.context, setup.groups, setup.shape
        self._checks, self._first_constraint, self._sizes = checks, first_constraint, len(groups.lower)
        loading, structure = context.loading, context.structure
        self._each = loading.nodal.size + 24 * len(groups.density)
        if structure.has_inner_modes or structure.is_tension_only.any():
            self._each += 4 * loading.elements.dofs.size * max(len(loading.nodal), 1)
        for one in context.code_analyses:
            self._each += 4 * one.analysis.elements.dofs.size * len(one.case)
        is_exact = not (structure.second_order or context.code_analyses)
        most = _CHAIN_ABOVE if is_exact else 0 if is_rough else _ROUGH_ABOVE
        self._chain = None
        if self._each * self._sizes > most:
            from structopt._design.chain import SparseSensitivities

            self._chain = SparseSensitivities(context, groups, is_single)
        self._all = groups.stepper()
        self._last: tuple[bytes, list[Wanted]] | None = None

    @cached_property
    def _batches(self) -> list[tuple[slice, Stepper, SectionChanges]]:
        size = max(1, _BATCH // self._each)
        parts = [slice(first, min(first + size, self._sizes)) for first in range(0, self._sizes, size)]
        steppers = [self._groups.stepper(part) if len(parts) > 1 else self._all for part in parts]
        changes = self._context.analysis.section_changes
        return [(part, one, changes(one.section)) for part, one in zip(parts, steppers, strict=True)]

    def gradients(self, trial: Trial, rows: Index, per_volume: Array) -> Gradients:
        """`per_volume` is the objective's, for each section."""
        analysis, state, wanted = trial.analysis, trial.state, self._wanted(rows, trial)
        count = self._sizes + len(self._shape.names)
        of_mass, of_rows = np.empty(count), np.empty((len(rows), count))
        dimensions, properties = self._all.stepped(state.dimensions)
        changed = self._groups.stiffness(properties, self._all.section)
        per_area = per_volume * np.bincount(analysis.structure.section, analysis.elements.length, len(per_volume))
        of_mass[: self._sizes] = per_area[self._all.section] * properties[:, AREA].imag

        rest = wanted
        if self._chain:
            rest = [one for one in wanted if not one.check.is_local]
            local = [one for one in wanted if one.check.is_local]
            self._chain.fill(of_rows[:, : self._sizes], trial, local, (dimensions, properties, changed))
        for part, stepper, changes in self._batches if rest else ():
            stepped = _resized(
                trial,
                changes,
                changed[part],
                stepper.among(state.dimensions, dimensions[part]),
                stepper.among(state.properties, properties[part]),
            )
            _fill(of_rows[:, part], stepped, rest, [one.items for one in rest])

        for variable, motion in enumerate(self._shape.motion, start=self._sizes):
            stepped = _reshaped(trial, analysis.structure.coordinates + 1j * STEP * motion)
            loading = stepped.response.loading
            per_length = (per_volume * state.properties[:, AREA])[analysis.structure.section]
            of_mass[variable] = per_length @ loading.elements.length.imag
            items = items_in_geometry(
                self._context, [one.check for one in wanted], [one.items for one in wanted], loading
            )
            _fill(of_rows[:, variable : variable + 1], stepped, wanted, items)
        of_rows /= -STEP
        return Gradients(of_mass / STEP, of_rows)

    def softening(self, trial: Trial) -> Array:
        """See `Analysis.softening`. For a unit of each size."""
        changed = self._groups.stiffness(self._all.stepped(trial.state.dimensions)[1], self._all.section)
        size = max(1, _BATCH // max(trial.state.response.displacements.size, 1))
        rates = [
            trial.analysis.softening(
                trial.solution, trial.analysis.section_changes(self._all.section[part]), changed[part]
            )
            for part in (slice(first, first + size) for first in range(0, self._sizes, size))
        ]
        joined: Array = np.concatenate([np.zeros(0), *rates]) / STEP
        return joined

    def _wanted(self, rows: Index, trial: Trial) -> list[Wanted]:
        key = rows.tobytes()
        if self._last is not None and self._last[0] == key and not self._shape.names:
            return self._last[1]
        owner = np.searchsorted(self._first_constraint, rows, side="right") - 1
        wanted = []
        for number, (check, items) in enumerate(zip(self._checks, trial.items, strict=True)):
            places = np.flatnonzero(owner == number)
            if len(places):
                picks = rows[places] - self._first_constraint[number]
                if len(check) > _FEW_ITEMS:
                    chosen, position = np.unique(picks // check.constraints_per_item, return_inverse=True)
                    picks, items = (
                        position * check.constraints_per_item + picks % check.constraints_per_item,
                        items.select(chosen),
                    )
                wanted.append(Wanted(check, items, places, picks))
        self._last = key, wanted
        return wanted


def _fill(of_rows: Array, stepped: DesignState, wanted: list[Wanted], items: list[Items]) -> None:
    for one, part in zip(wanted, items, strict=True):
        change = one.check.utilization(stepped, part).imag.reshape(len(stepped.properties), -1)
        of_rows[one.places] = change[:, one.picks].T


def _resized(
    trial: Trial, changes: SectionChanges, changed: Array, dimensions: Array, properties: Array
) -> DesignState:
    analysis, solution = trial.analysis, trial.solution
    response = analysis.response_to_sizes(solution, changes, changed)
    first = analysis.response_to_sizes(solution.first_order, changes, changed) if solution.first_order else response
    for_codes = tuple(own.response_to_sizes(one, changes, changed) for own, one in trial.for_codes)
    return trial.state.perturbed(dimensions, properties, response, first, for_codes)


def _reshaped(trial: Trial, coordinates: Array) -> DesignState:
    analysis, solution, state = trial.analysis, trial.solution, trial.state
    loading = analysis.perturbed_loading(state.response.loading, coordinates)
    response = analysis.response_to_shape(solution, loading)
    first = analysis.response_to_shape(solution.first_order, loading) if solution.first_order else response
    for_codes = tuple(
        own.response_to_shape(one, own.perturbed_loading(own.loading, coordinates)) for own, one in trial.for_codes
    )
    return state.perturbed(state.dimensions[None], state.properties[None], response, first, for_codes)
