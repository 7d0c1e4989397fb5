"""The `stress` limit: the normal stress at a section's stress points, anywhere along an element.

At a point (y, z) of the section, σ = N/A + My z/Iy − Mz y/Iz, with tension positive. The measure
`von_mises` adds shear and torsion, in `von_mises.py`.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from structopt._arrays import Array, Index, Mask
from structopt._errors import quoted
from structopt._fem.polynomials import evaluate, magnitude, peak_stations, vector_stations
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z
from structopt._limits.core.check import UNLIMITED, Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.scope import LimitScope, missing_property_message
from structopt._limits.core.segment_items import segment_items
from structopt._limits.core.state import DesignState
from structopt._limits.von_mises import VonMisesStress, has_shear_stresses, station_name
from structopt._schema.fields import Row, Stress, keyword
from structopt._schema.limit_row import LimitRow
from structopt._sections.family import Family, StressPoint
from structopt._sections.profile_columns import STRESS_POINT_COUNT, is_round_profile, stress_point_fractions
from structopt._sections.properties import AREA, I_MAJOR, I_MINOR, W_MAJOR, W_MINOR

# The internal forces that cause normal stress, and the properties that each may be divided by.
_FORCES = [AXIAL, MOMENT_Y, MOMENT_Z]
_AREA_AND_MODULI = [AREA, W_MINOR, W_MAJOR]
_AREA_AND_INERTIAS = [AREA, I_MINOR, I_MAJOR]
# The signs of N/A, My/W and Mz/W at each corner. In a plane one moment is zero, so the first two corners do.
# An angle has both moments there, but it has stress points of its own.
_CORNER_SIGNS = np.array([[1.0, 1, 1], [1, -1, -1], [1, 1, -1], [1, -1, 1]])
# Makes the greatest tension, and then the greatest compression, a maximum.
_TENSION_AND_COMPRESSION = np.array([1, -1])[:, None, None]
# The stations of an element's ends, as fractions of its length.
_ENDS = np.array([0.0, 1.0])
# How many stations `vector_stations` gives.
_VECTOR_STATION_COUNT = 4

Measure = Literal["normal", "von_mises"]


class StressColumns(Row):
    tension: Stress | None = Field(None, description="Stress: the greatest tension allowed.")
    compression: Stress | None = Field(None, description="Stress: the greatest compression allowed, as a magnitude.")
    measure: Annotated[Measure, keyword(Measure)] | None = Field(
        None, description="Stress: normal by default, or von_mises, which adds shear and torsion."
    )


class BarStress(Check):
    """N/A in a truss element. An item is one element in one case, with a constraint for each sign."""

    is_local = True
    constraints_per_item = 2

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        stress = (
            state.response.design_axial_force(items.element, items.case) / state.properties[..., items.section, AREA]
        )
        return stress[..., None], items.allowed


class FrameStress(Check):
    """An item is one segment of a frame element, or one station of a taper, in one case.

    The first half of its constraints are for tension and the second for compression, each at the stations where that
    stress may peak. By the envelope theorem, the place of a peak needs no derivative.
    """

    is_local = True

    @abstractmethod
    def stresses_at_stations(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        """Stresses (..., items, tension or compression, constraints), and the stations that they are at."""

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        stress, _ = self.stresses_at_stations(state, items)
        allowed = np.repeat(items.allowed, self.constraints_per_item // 2, axis=1)
        return _merge_last_axes(stress), allowed

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        stress, stations = self.stresses_at_stations(state, item)
        station = np.broadcast_to(stations, stress.shape).flat[constraint]
        return f"{super().describe_place(state, item, constraint)}, at {station_name(station)}"

    @property
    def _can_peak_inside(self) -> bool:
        """If not, the forces are straight lines, and every stress is greatest at an end."""
        return self.context.loading.peak_station_count > len(_ENDS)

    def _forces_over(self, properties: list[int], state: DesignState, items: Items) -> Array:
        """(..., items, 3, coefficients): the polynomials N, My and Mz, each divided by one of these properties."""
        forces = state.response.internal_forces(items.segment, items.case)[..., _FORCES, :]
        divisors = state.properties[..., items.row[:, None], properties]
        # A property may be missing where its moment is always zero.
        quotients: Array = forces / np.where(np.isnan(divisors), 1, divisors)[..., None]
        return quotients

    def _segment_ends(self, items: Items) -> tuple[Array, Array]:
        """Two of (items, 1): the stations where each item starts and ends."""
        return items.start[:, None], items.end[:, None]


class PointStress(FrameStress):
    """The stress at some points of the section."""

    def __init__(self, context: CheckContext, items: Iterable[Items], point_count: int) -> None:
        super().__init__(context, items)
        self._point_count = point_count
        self.constraints_per_item = 2 * point_count * context.loading.peak_station_count

    @abstractmethod
    def stress_curves(self, state: DesignState, items: Items) -> Array:
        """(..., items, points, coefficients): the stress at each point, as a polynomial along the element."""

    def stresses_at_stations(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        curves = self.stress_curves(state, items)[..., None, :, :]
        if self._can_peak_inside:
            stations = self.cached(state, items, lambda: self._peak_stations(state.response.nominal(curves), items))
        else:
            curves = curves[..., :2]
            stations = np.broadcast_to(_ENDS, (1, 2, self._point_count, 2))
        stress = evaluate(curves, stations)
        if self.context.sections.is_sometimes_round.any():
            # While a round profile is chosen there are no such points, and `RoundStress` checks the section.
            is_round = is_round_profile(state.dimensions)[..., items.section]
            stress = stress * ~is_round[..., None, None, None]
        return _merge_last_axes(stress), _merge_last_axes(stations)

    def _peak_stations(self, curves: Array, items: Items) -> Array:
        start, end = self._segment_ends(items)
        return peak_stations(curves * _TENSION_AND_COMPRESSION, start[..., None], end[..., None])


class CornerStress(PointStress):
    """σ = N/A ± My/W_minor ± Mz/W_major, for the families that have no stress points of their own."""

    def __init__(self, context: CheckContext, items: Iterable[Items]) -> None:
        self._signs = _CORNER_SIGNS if context.structure.is_space else _CORNER_SIGNS[:2]
        super().__init__(context, items, len(self._signs))

    def stress_curves(self, state: DesignState, items: Items) -> Array:
        curves: Array = self._signs @ self._forces_over(_AREA_AND_MODULI, state, items)
        return curves


class ShapePointStress(PointStress):
    """At the stress points of one family, which move with the dimensions of its sections."""

    def __init__(self, context: CheckContext, items: Iterable[Items], family: Family) -> None:
        super().__init__(context, items, family.stress_point_count)
        self._family = family

    def stress_curves(self, state: DesignState, items: Items) -> Array:
        rows = state.dimensions[..., items.row, : len(self._family.columns)]
        # A family's formulas take one flat array for each column.
        size = rows.reshape(-1, rows.shape[-1]).T
        y = np.empty((size.shape[1], self._point_count), dtype=rows.dtype)
        z = np.empty_like(y)
        for number, point in enumerate(self._family.own_stress_points(*size)):
            y[:, number] = point.y
            z[:, number] = point.z
        shape = (*rows.shape[:-1], self._point_count)
        to_length_unit = self.context.scales.section
        points = StressPoint(y.reshape(shape) * to_length_unit, z.reshape(shape) * to_length_unit)
        return _stress_at(points, self._forces_over(_AREA_AND_INERTIAS, state, items))


class ProfilePointStress(PointStress):
    """At the stress points that a profile's row holds. The farthest from each axis has the tabulated modulus."""

    def __init__(self, context: CheckContext, items: Iterable[Items]) -> None:
        super().__init__(context, items, STRESS_POINT_COUNT)

    def stress_curves(self, state: DesignState, items: Items) -> Array:
        points = stress_point_fractions(state.dimensions[..., items.row, :])
        return _stress_at(points, self._forces_over(_AREA_AND_MODULI, state, items))


class RoundStress(FrameStress):
    """σ = N/A ± √(My² + Mz²)/W. In space, a round section bends about the vector sum of its moments."""

    def __init__(self, context: CheckContext, items: Iterable[Items]) -> None:
        super().__init__(context, items)
        station_count = _VECTOR_STATION_COUNT if self._can_peak_inside else len(_ENDS)
        self.constraints_per_item = 2 * station_count
        self._may_have_own_points = _may_have_own_points(context)

    def stresses_at_stations(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        curves = self._forces_over(_AREA_AND_MODULI, state, items)[..., None, :, :]
        if self._can_peak_inside:
            signed = state.response.nominal(curves) * _TENSION_AND_COMPRESSION
            stations = self.cached(state, items, lambda: vector_stations(signed, *self._segment_ends(items)))
        else:
            stations = np.broadcast_to(_ENDS, (1, 2, 2))
        parts = evaluate(curves, stations[..., None, :])
        axial = parts[..., 0, :]
        bending = magnitude(parts[..., 1, :], parts[..., 2, :])
        stress = axial + _TENSION_AND_COMPRESSION[..., 0] * bending
        if self._may_have_own_points.any():
            # In a choice of profiles, this formula never exceeds the stress at a corner, so it may stay in force.
            # It can exceed the stress at a family's own points, so there it counts for the round profiles alone.
            counts = is_round_profile(state.dimensions)[..., items.section] | ~self._may_have_own_points[items.section]
            stress = stress * counts[..., None, None]
        return stress, stations


def _stress_at(points: StressPoint, terms: Array) -> Array:
    """(..., points, coefficients), from points (..., points) and `FrameStress._forces_over`."""
    axial = terms[..., None, 0, :]
    about_y = terms[..., None, 1, :]
    about_z = terms[..., None, 2, :]
    stress: Array = axial + about_y * points.z[..., None] - about_z * points.y[..., None]
    return stress


def _merge_last_axes(array: Array) -> Array:
    return array.reshape(*array.shape[:-2], -1)


def _may_have_own_points(context: CheckContext) -> Mask:
    """(sections,) whether its family, or that of any of its profiles, has stress points of its own."""
    return np.array([any(family.stress_point_count for family in options) for options in context.sections.families])


class StressSelection(NamedTuple):
    """What one limit checks.

    Attributes:
        limit: Its row in the table of limits.
        elements: (elements,)
        cases: (cases, 1)
        allowed: The greatest tension, and the greatest compression as a negative stress.
    """

    limit: int
    elements: Index
    cases: Index
    allowed: list[float]


_MakeCheck = Callable[[CheckContext, Iterable[Items]], Check]


def _checks_with_elements(context: CheckContext) -> Iterator[tuple[_MakeCheck, Mask]]:
    """Each kind of stress check, with a mask of the elements that it is for."""
    structure = context.structure
    sections = context.sections

    def frames_of(is_chosen: Mask) -> Mask:
        is_frame: Mask = structure.is_frame & is_chosen[structure.section]
        return is_frame

    # In a plane a round section bends about one axis, so its corners are its extreme fibres.
    is_always_round = structure.is_space & sections.is_round
    has_own_points = _may_have_own_points(context)
    yield BarStress, ~structure.is_frame
    yield CornerStress, frames_of(~is_always_round & ~has_own_points)
    yield RoundStress, frames_of(is_always_round | sections.is_sometimes_round)
    if not has_own_points.any():
        return

    has_profile = np.isin(np.arange(len(sections)), list(sections.profiles))
    yield ProfilePointStress, frames_of(has_own_points & has_profile)
    shaped = np.flatnonzero(has_own_points & ~has_profile)
    for family in dict.fromkeys(family for section in shaped for family in sections.families[section]):
        is_of_family = np.array([options == (family,) for options in sections.families])
        yield partial(ShapePointStress, family=family), frames_of(is_of_family & ~has_profile)


def stress_checks(context: CheckContext, selections: list[tuple[int, Index, Index, list[float]]]) -> Iterator[Check]:
    """The checks that cover these selections, each of which has the fields of a `StressSelection`."""
    for make_check, applies in _checks_with_elements(context):
        tables = []
        for limit, elements, cases, allowed in selections:
            chosen = elements[applies[elements]]
            if not len(chosen):
                continue
            items = segment_items(context, limit, chosen, cases)
            tables.append(Items(items, allowed=np.array([allowed]).repeat(len(items.limit), axis=0)))
        if tables:
            yield make_check(context, tables)


def lacking_moduli(context: CheckContext) -> Mask:
    """(elements, 2): whether a frame element bends about its minor or major axis but has no elastic modulus there."""
    structure = context.structure
    bends = np.column_stack([structure.bends_about(MOMENT_Y), structure.bends_about(MOMENT_Z)])
    has_modulus = context.sections.has_property[:, [W_MINOR, W_MAJOR]]
    is_lacking: Mask = bends & ~has_modulus[structure.section]
    return is_lacking


def _refuse_lacking_moduli(scope: LimitScope, is_lacking: Mask) -> None:
    """Refuse the limit at the first of its elements that lacks a modulus."""
    places = np.argwhere(is_lacking[scope.elements])
    if len(places):
        position, axis = places[0]
        section = scope.context.model.elements[scope.elements[position]].section
        scope.refuse(missing_property_message(section, ("w_minor", "w_major")[axis], "its bending stress"))


def _allowed_stresses(scope: LimitScope) -> list[float]:
    """The greatest tension, and the greatest compression as a negative stress, in units of force and length."""
    limit = scope.limit
    allowed = []
    for column, sign in (("tension", 1), ("compression", -1)):
        given = getattr(limit, column) or limit.max
        if given is None:
            scope.warn(f"this limit leaves {column} unchecked.")
            allowed.append(sign * UNLIMITED)
        else:
            allowed.append(sign * given * scope.context.scales.stress)
    return allowed


def _von_mises_items(scope: LimitScope, frames: Index) -> Iterator[Items]:
    """The items of these frame elements. The limit is refused if the shear stresses of one are not known."""
    context = scope.context
    sections = context.structure.section[frames]
    unknown = sections[~has_shear_stresses(context)[sections]]
    if len(unknown):
        family = next(family for family in context.sections.families[unknown[0]] if not family.shear_stresses)
        scope.refuse(
            f"section {quoted(context.model.sections[unknown[0]].id)} is {family.called}, whose shear stresses are not "
            "known, so it has no von Mises stress. Give it another shape, or narrow this limit."
        )
    elif len(frames):
        items = segment_items(context, scope.index, frames, scope.cases)
        allowed, _ = _allowed_stresses(scope)
        yield Items(items, allowed=np.full(len(items.limit), allowed))


def _column_faults(limit: LimitRow, is_space: bool) -> Iterator[tuple[str, str]]:
    if limit.measure == "von_mises" and (limit.tension or limit.compression):
        yield "measure", "von Mises stress has no sign. Give max, in place of tension and compression."


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    is_lacking = lacking_moduli(context)
    selections: list[tuple[int, Index, Index, list[float]]] = []
    von_mises_tables: list[Items] = []
    for scope in scopes:
        elements = scope.elements
        if scope.limit.measure == "von_mises":
            is_frame = context.structure.is_frame[elements]
            von_mises_tables += _von_mises_items(scope, elements[is_frame])
            elements = elements[~is_frame]  # a bar has normal stress alone
        else:
            _refuse_lacking_moduli(scope, is_lacking)
        selections.append(StressSelection(scope.index, elements, scope.cases, _allowed_stresses(scope)))
    yield from stress_checks(context, selections)
    if von_mises_tables:
        yield VonMisesStress(context, von_mises_tables)


LIMIT = LimitType(
    build_checks=build_checks,
    required=(("max",), ("tension", "compression"), ("tension",), ("compression",)),
    columns=StressColumns,
    quantity="stress",
    column_faults=_column_faults,
    analyses=Analyses.STATIC,
    section_values=("area",),
    bending_properties=("w_major", "w_minor"),
)
