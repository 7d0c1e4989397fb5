"""The lowest positive linear buckling factor of the whole structure.

Its utilization is the factor required over the factor found, which stays finite where nothing can buckle.
"""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.eigen import buckling_quotients
from structopt._fem.response import Response
from structopt._limits.check import Check, DesignState, Items
from structopt._limits.context import CheckContext, LimitScope
from structopt._sections.shapes import I_MAJOR, I_MINOR

# The next modes have rows too, since at an optimum several usually share the lowest factor.
MODES = 4


class _Stability(Check):
    def response(self, state: DesignState) -> Response:
        return state.first_order

    def inverse_factors(self, state: DesignState, items: Items) -> Array:
        raise NotImplementedError

    def utilization(self, state: DesignState, items: Items) -> Array:
        utilization: Array = items.allowed[:, None] * self.inverse_factors(state, items)
        return utilization

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        inverse = self.inverse_factors(state, items)
        return 1 / np.where(inverse > 1e-12, inverse, np.nan), items.allowed[:, None]


class WholeStructure(_Stability):
    constraints_per_item = MODES
    is_local = False

    def inverse_factors(self, state: DesignState, items: Items) -> Array:
        response = state.first_order
        inverse = np.zeros(
            (*response.section_constants.shape[:-2], len(items.case), MODES), dtype=response.section_constants.dtype
        )
        for row, case in enumerate(items.case.tolist()):
            if ways := state.modes.buckling(case, MODES):
                found = np.concatenate([buckling_quotients(response, case, *way) for way in ways], axis=-1)
                inverse[..., row, : found.shape[-1]] = found
        return inverse

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        return "the whole structure"


class PinnedBars(_Stability):
    """A bar buckles between its pins on its own, at its Euler load."""

    def inverse_factors(self, state: DesignState, items: Items) -> Array:
        rigidity = self.context.modulus[items.section] * state.properties[..., items.section, items.axis]
        length = state.first_order.loading.elements.length[items.element]
        inverse: Array = -state.first_order.axial_force(items.element, items.case) * length**2 / (np.pi**2 * rigidity)
        return inverse[..., None]


def stability_checks(context: CheckContext, selections: list[tuple[int, Index, float]]) -> list[_Stability]:
    """Each selection is a limit's row, its cases as a column, and the factor required."""
    structure = context.structure
    is_strut = ~structure.is_frame & ~structure.is_tension_only
    whole, bars = [], []
    for limit, cases, allowed in selections:
        whole.append(Items.grid(limit=limit, case=cases, allowed=allowed))
        for axis, applies in ((I_MAJOR, ~structure.on_its_side), (I_MINOR, structure.on_its_side)):
            elements = np.flatnonzero(
                is_strut & (applies | structure.is_space) & context.has_property[structure.section, axis]
            )
            bars.append(Items.grid(limit=limit, element=elements, axis=axis, case=cases, allowed=allowed))
    return [check for check in (WholeStructure(context, whole), PinnedBars(context, bars)) if len(check)]


def checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    structure = context.structure
    struts = np.flatnonzero(~structure.is_frame & ~structure.is_tension_only)
    if section := scopes[0].lacking(struts, I_MAJOR):
        scopes[0].warn(
            f'section "{section}" has no inertia_factor, so its bars cannot be seen to buckle between their nodes.'
        )
    yield from stability_checks(context, [(scope.index, scope.cases, scope.limit.min or 1.0) for scope in scopes])
