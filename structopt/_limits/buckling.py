"""The `buckling` limit: compression times a factor of safety, against the Euler load π²EI/(kL)² about each axis."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from structopt._arrays import Array
from structopt._fem.polynomials import cubic_stations, evaluate
from structopt._fem.structure import AXIAL
from structopt._limits.core.bays import bays_with_lengths, buckling_bays, buckling_lengths
from structopt._limits.core.buckling_inertia import BucklingInertia, axis_name
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.state import DesignState
from structopt._limits.stepped_columns import SteppedColumns, is_stepped, stepped_bays
from structopt._schema.fields import Factor, Row


class BucklingColumns(Row):
    factor: Factor | None = Field(None, description="Buckling: the factor of safety; 1 by default.")


class EulerBuckling(Check):
    """An item is one segment of an element in one bay of its member, about one axis, in one case.

    This class is for elements whose axial force is constant.
    """

    is_local = True
    depends_on_lengths = True
    quantity = "force"

    def __init__(self, context: CheckContext, items: list[Items]) -> None:
        super().__init__(context, items)
        self._inertia = BucklingInertia(context)

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        segments = self.context.loading.load_segments
        extent = segments.start[items.segment], segments.end[items.segment]
        return bays_with_lengths(items, lengths, extent)

    def _compression(self, state: DesignState, items: Items) -> Array:
        """(..., items, constraints per item), positive in compression."""
        return -state.response.design_axial_force(items.element, items.case)[..., None]

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        inertia = self._inertia.of(state, items, items.axis)
        rigidity = self.context.sections.modulus[items.section] * inertia
        euler_load = np.pi**2 * rigidity / items.length**2
        return items.factor[:, None] * self._compression(state, items), euler_load[..., None]

    def member_lengths(self, state: DesignState, items: Items) -> dict[str, Array]:
        return buckling_lengths(items)

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        element = super().describe_place(state, item, constraint)
        return f"{element}, {axis_name(state, item)}"


class EulerBucklingUnderSpanLoads(EulerBuckling):
    """Where the axial force varies along an element, it is checked at both ends of the item and at its peak."""

    constraints_per_item = 3

    def _compression(self, state: DesignState, items: Items) -> Array:
        forces = state.response.internal_forces(items.segment, items.case)
        compression = -forces[..., AXIAL, :4]  # a cubic along the element
        start = items.start[:, None]
        end = items.end[:, None]
        stations = cubic_stations(state.response.nominal(compression), items.start.real, items.end.real)
        # The ends of a bay move with the shape, so a station at an end takes that end's complex step.
        stations = np.where(stations == start.real, start, np.where(stations == end.real, end, stations))
        return evaluate(compression, stations)


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    structure = context.structure
    with_constant_force = []
    with_varying_force = []
    stepped = []
    in_stepped_member = is_stepped(context)
    for scope in scopes:
        elements = scope.elements[~structure.is_tension_only[scope.elements]]
        scope.require(elements, "a tension-only bar takes no compression")
        # A stepped member buckles as one, so all of it is checked.
        elements = np.union1d(elements, context.members.all_elements_of(elements[in_stepped_member[elements]]))
        bays = buckling_bays(scope, elements)
        columns: dict[str, Array | float] = {
            "limit": scope.index,
            "factor": scope.limit.factor or 1.0,
            "case": scope.cases,
        }
        if in_stepped_member[elements].any():
            stepped.append(Items.grid(**stepped_bays(context, bays.select(in_stepped_member[bays.element])), **columns))
            bays = bays.select(~in_stepped_member[bays.element])
        bay, segment = context.loading.load_segments.of(bays.element)
        items = Items.grid(**bays.select(bay), segment=segment, **columns)
        force_varies = structure.is_frame[items.element] & (
            context.loading.has_span_loads or bool(structure.diaphragms)
        )
        with_constant_force.append(items.select(~force_varies))
        with_varying_force.append(items.select(force_varies))
    yield EulerBuckling(context, with_constant_force)
    yield EulerBucklingUnderSpanLoads(context, with_varying_force)
    if stepped:
        yield SteppedColumns(context, stepped)


LIMIT = LimitType(
    build_checks=build_checks,
    columns=BucklingColumns,
    analyses=Analyses.STATIC,
    section_values=("i_major", "i_minor"),
)
