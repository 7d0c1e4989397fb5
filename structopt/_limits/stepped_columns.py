"""The `buckling` limit on a member whose section or axial force steps at a node. It buckles as one, by its own mode.

Each element with its own force and section would not do: a light part that carries little still has to hold the rest.
"""

import math
from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index, Mask, among, ranges
from structopt._fem.polynomials import antiderivative, evaluate
from structopt._fem.structure import AXIAL
from structopt._fem.tapers import taper_stations
from structopt._limits.core.bays import buckling_lengths
from structopt._limits.core.buckling_inertia import BucklingInertia, axis_name
from structopt._limits.core.check import UNLIMITED, Check
from structopt._limits.core.column_modes import (
    END_CLAMPED,
    JOINTS,
    NO_SWAY,
    START_CLAMPED,
    euler_ratio,
    spring_compliances,
)
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.restraints import LENGTH_TOLERANCE
from structopt._limits.core.state import DesignState
from structopt._sections.properties import I_MINOR

# A member with more bays than this has them checked element by element. They are too short to differ much along.
_MAX_BAYS = 100


class SteppedColumns(Check):
    """An item is one bay of a member, about one axis, with its ends held in one way, in one case.

    There is an item for each section of the member, so that the check counts towards all of them.
    """

    is_local = True
    depends_on_lengths = True
    quantity = "force"

    def __init__(self, context: CheckContext, items: list[Items]) -> None:
        super().__init__(context, items)
        member = context.members.first_element
        segments = context.loading.load_segments
        self.representative_element = _first_with_section(context)
        numbers = np.arange(len(segments.element))
        self._segments = Items(element=segments.element, start=segments.start, end=segments.end, segment=numbers)
        self._prisms = _prisms(context)
        self._inertia = BucklingInertia(context)
        local_y = context.analysis.elements.axes[:, 1]
        has_both_axes = context.sections.has_property[context.structure.section, I_MINOR]
        self._is_turned: Mask = (np.vecdot(local_y, local_y[member]) ** 2 < 1 / 2) & has_both_axes

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        member_length = lengths.member[items.element]
        start = items.bay_start
        end = np.where(items.bay_end < member_length.real, items.bay_end, member_length)
        # In some shapes the member stops short of a bay. Its item then reads the whole member, and counts for nothing.
        exists = (end - start).real > LENGTH_TOLERANCE * member_length.real
        start = np.where(exists, start, 0)
        length = items.k * (end - start) * (1 + items.arms / member_length)
        return Items(items, start=start, end=end, length=length * exists)

    def utilization(self, state: DesignState, items: Items) -> Array:
        ratio = euler_ratio(*self._along_bays(state, items), items.ends)
        utilization: Array = items.factor * ratio * (items.length / np.pi) ** 2
        return utilization[..., None]

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        """The greatest compression times the factor, and what it is when the bay buckles."""
        _, compression = self._along_bays(state, items)
        value = (items.factor * compression.max(axis=-1) * compression.shape[-1])[..., None]
        utilization = self.utilization(state, items)
        buckles = (utilization > 0) & (value > 0)
        return value, np.where(buckles, value / np.where(buckles, utilization, 1), UNLIMITED)

    def _along_bays(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        """The compliance of the springs and the compression of the links, for `euler_ratio`."""
        context = self.context
        loading = state.response.loading
        lengths = context.members.lengths(loading.structure.coordinates, loading.elements.length)

        prisms = self._in_bays(self._prisms, items, lengths)
        inertia = self._inertia.of(state, prisms, items.axis[prisms.item], self._is_turned[prisms.element])
        modulus = context.sections.modulus[context.structure.section[prisms.element]]
        rigidity = modulus * inertia
        compliance = spring_compliances(prisms.low, prisms.high) / rigidity[..., None]

        segments = self._in_bays(self._segments, items, lengths)
        step = segments.step[:, None]
        forces = state.response.internal_forces(segments.segment, items.case[segments.item])
        axial_force = forces[..., AXIAL, :4]  # a cubic
        stations = (_clipped(JOINTS, segments.low[:, None], segments.high[:, None]) - segments.origin[:, None]) / step
        compression = -step * np.diff(evaluate(antiderivative(axial_force), stations))
        return _sum_by_item(compliance, prisms.item), _sum_by_item(compression, segments.item)

    def _in_bays(self, pieces: Items, items: Items, lengths: MemberLengths) -> Items:
        """The pieces of each `item`'s member, with their places as fractions of its bay.

        A piece lies from `low` to `high`. Its element starts at `origin`, and goes on by `step`.
        """
        member = self.context.members.first_element
        in_order = np.argsort(member[pieces.element], kind="stable")
        count = np.bincount(member[pieces.element], minlength=len(member))
        own = member[items.element]
        item, position = ranges((count.cumsum() - count)[own], count[own])
        pieces = pieces.select(in_order[position])

        extent = (lengths.extent[pieces.element] - items.start[item, None]) / (items.end - items.start)[item, None]
        origin = extent[:, 0]
        step = extent[:, 1] - origin
        limits = origin + step * np.stack([pieces.start, pieces.end])
        low, high = _clipped(np.sort(limits, axis=0), 0.0, 1.0)
        return Items(pieces, item=item, origin=origin, step=step, low=low, high=high)

    def member_lengths(self, state: DesignState, items: Items) -> dict[str, Array]:
        return buckling_lengths(items)

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        return f"{self.context.members.name(item.element[0])}, {axis_name(state, item)}"


def _prisms(context: CheckContext) -> Items:
    """Lengths of one section: whole elements, and the length that each Gauss station of a taper stands for."""
    structure = context.structure
    plain = np.flatnonzero(~structure.is_tapered)
    whole = Items.grid(element=plain, start=0.0, end=1.0, row=structure.section[plain])
    if structure.tapers is None:
        return whole
    _, shares = taper_stations(structure.tapers.cuts)
    end = shares.cumsum(axis=1)
    element = structure.tapers.element[:, None]
    return Items.concatenate(
        [whole, Items.grid(element=element, start=end - shares, end=end, row=structure.tapers.rows)]
    )


def _sum_by_item(values: Array, item: Index) -> Array:
    return np.add.reduceat(values, np.flatnonzero(np.diff(item, prepend=-1)), axis=-2)


def _clipped(values: Array, low: Array | float, high: Array | float) -> Array:
    """Like `np.clip`, with a complex step."""
    return np.where(values.real < np.real(low), low, np.where(values.real > np.real(high), high, values))


def _first_with_section(context: CheckContext) -> Index:
    """(elements,): the first element of the same member that has the same section."""
    key = context.members.first_element * len(context.sections) + context.structure.section
    _, first, position = np.unique(key, return_index=True, return_inverse=True)
    chosen: Index = first[position]
    return chosen


def is_stepped(context: CheckContext) -> Mask:
    """(elements,): whether the member's section changes, or its force can: at a loaded node, a joint or a support."""
    structure = context.structure
    members = context.members
    member = members.first_element
    is_inner = (structure.ends[:, :, None] != members.ends[:, None]).all(axis=2)
    changes_force = context.loading.loads.nodal[..., :3].any(axis=(0, 2)) | context.analysis.dof_map.is_supported
    changes_force |= np.bincount(structure.ends.ravel(), minlength=len(changes_force)) > 2
    steps = (is_inner & changes_force[structure.ends]).any(axis=1) | (structure.section != structure.section[member])
    steps |= structure.is_tapered

    def in_member(is_so: Mask) -> Mask:
        return among(member, member[is_so], len(member))

    spacing = members.columns["unbraced"]
    has_many_bays = (spacing > 0) & (spacing * _MAX_BAYS < context.lengths.member)
    stepped: Mask = in_member(steps) & ~in_member(structure.is_tension_only) & ~has_many_bays
    return stepped


def stepped_bays(context: CheckContext, bays: Items) -> Items:
    """From the `buckling_bays` of stepped members: the columns of `SteppedColumns` that do not depend on the limit."""
    members = context.members
    elements = _first_with_section(context)[bays.element]
    clampable = _clampable_ends(context)
    max_length = context.lengths.member + context.node_travel[members.ends].sum(axis=1)
    records = []
    columns = (elements, bays.row, bays.axis, bays.k, bays.arms)
    for element, row, axis, k, arms in sorted(set(zip(*(column.tolist() for column in columns), strict=True))):
        spacing = members.columns["unbraced"][element]
        has_bays = axis == I_MINOR and spacing < max_length[element]
        cuts = np.arange(0, max_length[element], spacing).tolist() if has_bays else [0.0]
        records += [
            {"element": element, "row": row, "axis": axis, "k": k, "arms": arms}
            | {"bay_start": start, "bay_end": end, "ends": ends}
            for start, end in zip(cuts, [*cuts[1:], math.inf], strict=True)
            for ends in _end_conditions(k, 0 if has_bays else int(clampable[element]))
        ]
    return Items.from_records(records)


def _clampable_ends(context: CheckContext) -> Index:
    """(elements,): the ends of the member that a support or another frame element can keep from turning."""
    structure = context.structure
    members = context.members
    is_rigid = structure.is_rigidly_joined
    rigid_count = np.bincount(structure.ends[is_rigid], minlength=len(structure.coordinates))
    is_clamped = is_rigid & (context.analysis.dof_map.holds_rotation | (rigid_count > 1))[structure.ends]
    ends = np.zeros(len(is_rigid), dtype=np.intp)
    element, _, end = np.nonzero(is_clamped[..., None] & (structure.ends[:, :, None] == members.ends[:, None]))
    np.bitwise_or.at(ends, members.first_element[element], np.where(end, END_CLAMPED, START_CLAMPED))
    clampable: Index = ends[members.first_element]
    return clampable


def _end_conditions(k: float, clampable: int) -> Iterator[int]:
    """The ways of holding the ends that k may stand for. Each puts the greatest moment at another place."""
    if k <= 1 or not clampable:
        yield NO_SWAY
    clampable = clampable or START_CLAMPED | END_CLAMPED
    if k < 1:
        yield NO_SWAY | clampable
    elif k > 1:
        yield from (end for end in (START_CLAMPED, END_CLAMPED) if clampable & end)
