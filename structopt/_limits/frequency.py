"""Natural frequencies.

Modes are numbered in order of frequency, so where two cross, the frequency of one number has a corner. A lower limit
on one mode also holds for those above it, and giving them rows of their own lets the search see past that corner.
"""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._fem.bracing import crossing_partners
from structopt._fem.eigen import vibration_quotients
from structopt._limits.check import Check, DesignState, Items
from structopt._limits.context import CheckContext, LimitScope
from structopt._schema.settings import GRAVITY

NEIGHBORS = 2


def frequencies(context: CheckContext, state: DesignState, count: int) -> Array:
    """(..., modes) in Hz. A mode that has no mass comes out at 1e30 or so."""
    quotients = vibration_quotients(state.response, state.modes.vibration_share, state.modes.vibration(count))
    quotients = np.where(quotients.real > 1e-13 * quotients.real[..., :1], quotients, 1e-60)
    hertz: Array = np.sqrt(GRAVITY / context.scales.meters / quotients) / (2 * np.pi)
    return hertz


class Frequency(Check):
    is_local = False

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        hertz = frequencies(self.context, state, int(self.items.mode.max()) + 1)
        return hertz[..., items.mode, None], items.allowed[:, None]

    def utilization(self, state: DesignState, items: Items) -> Array:
        ratio = super().utilization(state, items)
        return np.where(items.is_minimum[:, None], 1 / ratio, ratio)

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        return f"mode {item.named[0]}"


def checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    available, loads, parts = len(context.analysis.unknowns), context.loading.loads, []
    for scope in scopes:
        limit, mode = scope.limit, scope.limit.mode or 1
        if mode > available:
            scope.refuse(f"the model has only {available} degrees of freedom, so it has no mode {mode}.")
            continue
        above, below = (
            np.arange(mode - 1, min(mode + NEIGHBORS, available)),
            np.arange(max(mode - 1 - NEIGHBORS, 0), mode),
        )
        for allowed, is_minimum, modes in ((limit.min, True, above), (limit.max, False, below)):
            if allowed is not None:
                parts.append(
                    Items.grid(limit=scope.index, mode=modes, named=mode, allowed=allowed, is_minimum=is_minimum)
                )
    up = context.structure.up_axis
    downward = [loads.nodal[..., up], loads.lines.intensity[..., up], loads.points.force[:, up]]
    if not context.model.analysis.mass_from and any((values < 0).any() for values in downward):
        scopes[0].warn("the model's downward loads do not vibrate as mass. If they should, name them in mass_from.")
    if (context.structure.is_tension_only & (crossing_partners(context.structure) < 0)).any():
        scopes[0].warn("tension-only bars that are not in crossed pairs are taken to stay taut as they vibrate.")
    yield Frequency(context, parts)
