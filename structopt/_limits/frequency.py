"""The `frequency` limit: a bound on the natural frequency of one mode.

Modes are numbered in order of frequency, so where two cross, the frequency of one number has a corner. A lower limit
on one mode also holds for those above it, and constraints on them let the search see past that corner.
"""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from structopt._arrays import Array
from structopt._fem.bracing import crossing_partners
from structopt._fem.eigen import buckling_quotients, vibration_quotients
from structopt._limits.core.check import Check, MinOrMaxCheck
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType, min_or_max
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.state import DesignState
from structopt._schema.fields import POSITIVE, Row, Whole
from structopt._schema.settings import GRAVITY

# How many modes beyond the one that is limited also get a constraint.
NEIGHBOR_MODES = 2
# A structure that its preload buckles has no frequencies. Its utilization is this over its buckling factor, which
# leads a search back to designs that stand.
_BUCKLED_UTILIZATION = 10.0


class FrequencyColumns(Row):
    mode: Annotated[Whole, POSITIVE] | None = Field(None, description="Frequency: the mode, counted from 1.")


def preload_case(context: CheckContext) -> int | None:
    """The number of the case whose axial forces act while the structure vibrates, if the model names one."""
    name = context.model.analysis.preload
    return None if name is None else context.cases.index(name)


def natural_frequencies(context: CheckContext, state: DesignState, count: int, preload: int | None) -> Array:
    """(..., modes): the lowest `count` frequencies in Hz. A mode that has no mass comes out at 1e30 or so."""
    shapes = state.modes.vibration(count, preload)
    # Masses are held as weights, so each Rayleigh quotient is g/ω².
    quotients = vibration_quotients(state.first_order, state.modes.vibration_stiffness_fractions, shapes, preload)
    has_mass = quotients.real > 1e-13 * quotients.real[..., :1]
    quotients = np.where(has_mass, quotients, 1e-60)
    gravity = GRAVITY / context.scales.meters
    hertz: Array = np.sqrt(gravity / quotients) / (2 * np.pi)
    return hertz


class Frequency(MinOrMaxCheck):
    """An item is one bound on one mode. `mode` counts from 0, and `limited_mode` is the number in the limit."""

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        if self._buckling(state) is not None:
            return np.full((len(items.mode), 1), np.nan), items.allowed[:, None]
        count = int(self.items.mode.max()) + 1
        hertz = natural_frequencies(self.context, state, count, preload_case(self.context))
        return hertz[..., items.mode, None], items.allowed[:, None]

    def utilization(self, state: DesignState, items: Items) -> Array:
        inverse_factor = self._buckling(state)
        if inverse_factor is None:
            return super().utilization(state, items)
        utilization: Array = inverse_factor[..., None] * np.full((len(items.mode), 1), _BUCKLED_UTILIZATION)
        return utilization

    def _buckling(self, state: DesignState) -> Array | None:
        """(..., 1): one over the buckling factor of a preload that buckles the structure. Otherwise None."""
        preload = preload_case(self.context)
        if preload is None:
            return None
        mode = state.modes.preload_buckling(preload)
        return None if mode is None else buckling_quotients(state.first_order, preload, *mode)

    def result_fields(self, state: DesignState, item: Items) -> dict[str, Any]:
        return {"case": self.context.model.analysis.preload}

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        return f"mode {item.limited_mode[0]}"


def _items_of(scope: LimitScope, mode_count: int) -> Iterator[Items]:
    """A table for the limit's min and one for its max. The model has `mode_count` modes."""
    limit = scope.limit
    if limit.mode > mode_count:
        scope.refuse(f"the model has only {mode_count} degrees of freedom, so it has no mode {limit.mode}.")
        return
    mode = limit.mode - 1
    if limit.min is not None:
        modes = np.arange(mode, min(mode + NEIGHBOR_MODES + 1, mode_count))
        yield Items.grid(limit=scope.index, mode=modes, limited_mode=limit.mode, allowed=limit.min, is_minimum=True)
    if limit.max is not None:
        modes = np.arange(max(mode - NEIGHBOR_MODES, 0), mode + 1)
        yield Items.grid(limit=scope.index, mode=modes, limited_mode=limit.mode, allowed=limit.max, is_minimum=False)


def _warn_of_assumptions(scope: LimitScope) -> None:
    """Warn of mass that is left out, and of stiffness that is counted on."""
    context = scope.context
    structure = context.structure
    loads = context.loading.loads
    forces = (loads.nodal, loads.lines.intensity, loads.points.force)
    has_downward_load = any((structure.up.part_of(values) < 0).any() for values in forces)
    if has_downward_load and not context.model.analysis.mass_from:
        scope.warn("the model's downward loads do not vibrate as mass. If they should, name them in mass_from.")
    is_uncrossed = crossing_partners(structure) < 0
    if (structure.is_tension_only & is_uncrossed).any():
        scope.warn("tension-only bars that are not in crossed pairs are taken to stay taut as they vibrate.")


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    mode_count = len(context.analysis.unknowns)
    tables = [items for scope in scopes for items in _items_of(scope, mode_count)]
    _warn_of_assumptions(scopes[0])
    yield Frequency(context, tables)


LIMIT = LimitType(
    build_checks=build_checks,
    required=min_or_max("mode"),
    columns=FrequencyColumns,
    quantity="frequency",
    selectors=(),
    analyses=Analyses.VIBRATION,
    section_values=(),
)
