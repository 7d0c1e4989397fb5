"""Normal stress at the extreme fibre, anywhere along an element."""

from collections.abc import Iterable, Iterator

import numpy as np
from pydantic import Field

from structopt._arrays import Array, Index
from structopt._fem.polynomials import evaluate, magnitude, peak_stations, vector_stations
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z
from structopt._limits.core.check import UNLIMITED, Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.scope import LimitScope, missing_property_message
from structopt._limits.core.state import DesignState
from structopt._schema.fields import Row, Stress
from structopt._sections.shapes import AREA, ROUNDNESS, W_MAJOR, W_MINOR

# The signs of the two bending stresses at the corners. In a plane one of them is zero, and two corners do.
_CORNERS = np.array([[1, 1], [-1, -1], [1, -1], [-1, 1]])
_ENDS = np.array([0.0, 1.0])
_SIGNS = np.array([1, -1])[:, None, None]
STRESSING, RESISTING = [AXIAL, MOMENT_Y, MOMENT_Z], [AREA, W_MINOR, W_MAJOR]


class StressColumns(Row):
    tension: Stress | None = Field(None, description="Stress: the greatest tension allowed.")
    compression: Stress | None = Field(None, description="Stress: the greatest compression allowed, as a magnitude.")


class BarStress(Check):
    is_local = True
    constraints_per_item = 2

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        stress = state.response.axial_force(items.element, items.case) / state.properties[..., items.section, AREA]
        return stress[..., None], items.allowed


class FrameStress(Check):
    """Each fibre gives a row for tension and one for compression, at each station."""

    is_local = True

    def _stresses(self, state: DesignState, items: Items) -> Array:
        """(..., items, 3, coefficients): N/A, My/W and Mz/W along each segment."""
        forces = state.response.internal_forces(items.segment, items.case)[..., STRESSING, :]
        resisting = state.properties[..., items.section[:, None], RESISTING]
        # A modulus may be missing where its moment is always zero.
        stresses: Array = forces / np.where(np.isnan(resisting), 1, resisting)[..., None]
        return stresses

    def _bounds(self, items: Items) -> tuple[Array, Array]:
        segments = self.context.loading.segments
        return segments.start[items.segment, None], segments.end[items.segment, None]

    def along(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        """Stresses (..., items, tension or compression, rows), and the stations that they are at."""
        raise NotImplementedError

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        stress = self.along(state, items)[0]
        return stress.reshape(*stress.shape[:-2], -1), np.repeat(items.allowed, self.constraints_per_item // 2, axis=1)

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        stress, at = self.along(state, item)
        station = np.broadcast_to(at, stress.shape).flat[column]
        place = "start" if station == 0 else "end" if station == 1 else f"{station:.3g} of its length"
        return f"{super().describe_place(state, item, column)}, at {place}"


class CornerStress(FrameStress):
    def __init__(self, context: CheckContext, items: Iterable[Items]) -> None:
        super().__init__(context, items)
        corners = _CORNERS[: 4 if context.structure.is_space else 2]
        self._fibres = np.column_stack([np.ones(len(corners)), corners])
        self.constraints_per_item = 2 * len(corners) * context.loading.peak_station_count

    def along(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        fibres = (self._fibres @ self._stresses(state, items))[..., None, :, :]
        if self.context.loading.peak_station_count > 2:
            start, end = (bound[..., None] for bound in self._bounds(items))
            at = self.cached(state, items, lambda: peak_stations(state.response.nominal(fibres) * _SIGNS, start, end))
        else:
            fibres, at = fibres[..., :2], np.broadcast_to(_ENDS, (1, 2, len(self._fibres), 2))
        stress = evaluate(fibres, at)
        if self.context.sections.is_sometimes_round.any():
            # A round profile has no corners. Its section has the rows of `RoundStress` too, which never exceed these.
            stress = stress * ~(state.dimensions[..., items.section, ROUNDNESS].real > 1.5)[..., None, None, None]
        return stress.reshape(*stress.shape[:-2], -1), at.reshape(*at.shape[:-2], -1)


class RoundStress(FrameStress):
    """In space, a round section bends about the vector sum of its moments."""

    def __init__(self, context: CheckContext, items: Iterable[Items]) -> None:
        super().__init__(context, items)
        self.constraints_per_item = 2 * (4 if context.loading.peak_station_count > 2 else 2)

    def along(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        stresses = self._stresses(state, items)[..., None, :, :]
        if self.context.loading.peak_station_count > 2:
            signed = state.response.nominal(stresses) * _SIGNS
            at = self.cached(state, items, lambda: vector_stations(signed, *self._bounds(items)))
        else:
            at = np.broadcast_to(_ENDS, (1, 2, 2))
        values = evaluate(stresses, at[..., None, :])
        return values[..., 0, :] + _SIGNS[..., 0] * magnitude(values[..., 1, :], values[..., 2, :]), at


def stress_checks(context: CheckContext, selections: list[tuple[int, Index, Index, list[float]]]) -> Iterator[Check]:
    """Each selection is a limit's row, its elements, its cases as a column, and the signed stresses allowed."""
    structure, segments = context.structure, context.loading.segments
    is_round = structure.is_space & context.sections.is_round
    kind = np.where(structure.is_frame, 1 + is_round[structure.section], 0)
    also_round = structure.is_frame & context.sections.is_sometimes_round[structure.section]
    kinds: list[type[Check]] = [BarStress, CornerStress, RoundStress]
    for number, check in enumerate(kinds):
        parts, applies = [], (kind == number) | also_round if check is RoundStress else kind == number
        for limit, elements, cases, allowed in selections:
            if len(chosen := elements[applies[elements]]):
                segment = segments.of(chosen)[1]
                items = Items.grid(limit=limit, element=segments.element[segment], segment=segment, case=cases)
                parts.append(Items(items, allowed=np.array([allowed]).repeat(len(items.limit), axis=0)))
        if parts:
            yield check(context, parts)


def lacking_moduli(context: CheckContext) -> Array:
    """(elements, 2): whether a frame element bends about its minor or major axis but has no modulus there."""
    structure = context.structure
    bends = structure.is_space | (structure.on_its_side[:, None] == [True, False])
    lacking: Array = bends & structure.is_frame[:, None] & ~context.sections.has_property[structure.section, W_MINOR:]
    return lacking


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    lacking = lacking_moduli(context)
    selections, is_lacking = [], lacking.any()
    for scope in scopes:
        limit = scope.limit
        for element, axis in np.argwhere(lacking[scope.elements])[:1] if is_lacking else ():
            section = context.model.elements[scope.elements[element]].section
            scope.refuse(missing_property_message(section, ("w_minor", "w_major")[axis], "its bending stress"))
        tension, compression = (given or limit.max or np.inf for given in (limit.tension, limit.compression))
        if np.inf in (tension, compression):
            scope.warn(f"this limit leaves {'tension' if tension == np.inf else 'compression'} unchecked.")
        allowed = [
            min(tension * context.scales.stress, UNLIMITED),
            -min(compression * context.scales.stress, UNLIMITED),
        ]
        selections.append((scope.index, scope.elements, scope.cases, allowed))
    return stress_checks(context, selections)


LIMIT = LimitType(
    build_checks=build_checks,
    required=(("max",), ("tension", "compression"), ("tension",), ("compression",)),
    columns=StressColumns,
    quantity="stress",
    analyses=Analyses.STATIC,
    section_values=("area",),
    bending_properties=("w_major", "w_minor"),
)
