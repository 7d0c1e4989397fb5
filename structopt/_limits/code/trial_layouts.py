"""The code checks of one design, as they would be with other restraints and the same forces."""

from dataclasses import replace

import numpy as np

from structopt._arrays import Array, Index
from structopt._limits.code.basis import DesignBasis
from structopt._limits.code.check import CodeCheck
from structopt._limits.code.layout import Layout
from structopt._limits.code.parts import find_prismatic_parts
from structopt._limits.code.segments import MEMBER, WHOLE_BAY, WHOLE_SEGMENT, find_segments, segment_geometry
from structopt._limits.core.context import CheckContext
from structopt._limits.core.restraints import LENGTH_TOLERANCE
from structopt._limits.core.state import DesignState


def with_layout(context: CheckContext, basis: DesignBasis, elements: Index, layout: Layout) -> CodeCheck:
    """A check of these elements with other restraints."""
    parts = find_prismatic_parts(context, layout.runs)
    segments = find_segments(context, layout, parts, elements)
    return CodeCheck(context, replace(basis, layout=layout, parts=parts), segments)


class MemberRatios:
    """What some checks find. Each array has an entry for each element, but only a member's first has a value.

    Attributes:
        utilization: The member's greatest.
        compression_ratio: Its greatest compression over the Euler load for its lateral length. It is found only
            where the layout has a cantilever that is not clamped.
    """

    def __init__(self, context: CheckContext, checks: list[CodeCheck], state: DesignState) -> None:
        member = context.members.first_element
        self.utilization: Array = np.zeros(len(member))
        self.compression_ratio: Array = np.zeros(len(member))
        for check in checks:
            own = replace(state, cache=dict(state.cache))  # so that the design does not keep what this works out
            of_items = member[check.items.element]
            np.fmax.at(self.utilization, of_items, check.governing_ratios(own, check.items).ratio)
            if check.basis.layout.unclamped:
                np.fmax.at(self.compression_ratio, of_items, _euler_ratio(check, own))


class Reach:
    """How far along its run each member's checks read, in one layout."""

    def __init__(self, context: CheckContext, layout: Layout) -> None:
        self._layout = layout
        self._member = context.members.first_element
        self._distance = layout.runs.lengths(context.lengths).extent.ravel()
        parts = find_prismatic_parts(context, layout.runs)
        segments = find_segments(context, layout, parts, context.loading.all_elements)
        geometry = segment_geometry(context, layout, segments, context.lengths)
        stretches = geometry.stretches[:, [WHOLE_SEGMENT, WHOLE_BAY, MEMBER]]
        tolerance = LENGTH_TOLERANCE * geometry.member_length
        self._start = np.full(len(self._member), np.inf)
        self._end = -self._start
        np.minimum.at(self._start, segments.element, stretches.min(axis=(1, 2)) - tolerance)
        np.maximum.at(self._end, segments.element, stretches.max(axis=(1, 2)) + tolerance)

    def members_near(self, node: int) -> set[int]:
        """Those that are checked over a length that reaches a node."""
        run = self._layout.runs.first_element
        near = set()
        for end in self._layout.joints.ends_at[node]:
            distance = self._distance[end]
            reaches = (run == run[end // 2]) & (self._start <= distance) & (distance <= self._end)
            near.update(self._member[reaches].tolist())
        return near


def _euler_ratio(check: CodeCheck, state: DesignState) -> Array:
    """For each item, its compression over its Euler load out of a plane model's plane."""
    table = check.basis.table
    sections = check.items.section
    actions = check.unperturbed_actions(state, check.items.number)
    on_its_side = check.context.structure.on_its_side[check.items.element]
    rigidity = np.zeros(len(check))
    for items, section, _ in table.by_family(table.rows(state)[check.items.row], sections):
        rigidity[items] = section.E * np.where(on_its_side[items], section.i_major, section.i_minor)
    demand = np.where(
        on_its_side,
        actions.member_compression * actions.buckling_major**2,
        actions.compression * actions.buckling_minor**2,
    )
    ratio: Array = np.divide(demand, np.pi**2 * rigidity, out=np.zeros_like(rigidity), where=rigidity > 0)
    return ratio
