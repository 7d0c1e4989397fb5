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


class LayoutTrial:
    """Each array has an entry for each element, but only a member's first has a value.

    Attributes:
        utilization: The member's greatest.
        compression_ratio: Its greatest compression over the Euler load for its lateral length.
    """

    def __init__(self, checks: list[CodeCheck], state: DesignState, layout: Layout | None = None) -> None:
        """With no `layout`, the checks are taken as they are."""
        context = checks[0].context
        self._layout = layout or checks[0].basis.layout
        if layout is not None:
            checks = [with_layout(context, check.basis, check.items.element, layout) for check in checks]
            state = replace(state, cache={})  # so that the design does not keep what these checks work out
        member = context.members.first_element
        self.utilization: Array = np.zeros(len(member))
        self.compression_ratio: Array = np.zeros(len(member))
        for check in checks:
            of_items = member[check.items.element]
            np.fmax.at(self.utilization, of_items, check.governing_ratios(state, check.items).ratio)
            np.fmax.at(self.compression_ratio, of_items, _euler_ratio(check, state))
        self._context = context
        self._parts = checks[0].basis.parts
        self._reach: Array | None = None

    def members_near(self, node: int) -> set[int]:
        """Those that are checked over a length that reaches a node."""
        layout = self._layout
        run = layout.runs.first_element
        member = self._context.members.first_element
        if self._reach is None:
            self._reach = self._find_reach()
            self._distance = layout.runs.lengths(self._context.lengths).extent.ravel()
        near = set()
        for end in layout.joints.ends_at[node]:
            distance = self._distance[end]
            reaches = (self._reach[:, 0] <= distance) & (distance <= self._reach[:, 1])
            near.update(member[(run == run[end // 2]) & reaches].tolist())
        return near

    def _find_reach(self) -> Array:
        """(elements, 2): from where to where along its run a part's checks read."""
        context = self._context
        elements = context.loading.all_elements
        segments = find_segments(context, self._layout, self._parts, elements)
        geometry = segment_geometry(context, self._layout, segments, context.lengths)
        stretches = geometry.stretches[:, [WHOLE_SEGMENT, WHOLE_BAY, MEMBER]]
        tolerance = LENGTH_TOLERANCE * geometry.member_length
        reach = np.tile([np.inf, -np.inf], (len(elements), 1))
        np.minimum.at(reach[:, 0], segments.element, stretches.min(axis=(1, 2)) - tolerance)
        np.maximum.at(reach[:, 1], segments.element, stretches.max(axis=(1, 2)) + tolerance)
        return reach


def _euler_ratio(check: CodeCheck, state: DesignState) -> Array:
    """For each item, its compression over its Euler load out of a plane model's plane."""
    table = check.basis.table
    sections = check.items.section
    actions = check.unperturbed_actions(state, check.items.number)
    on_its_side = check.context.structure.on_its_side[check.items.element]
    rigidity = np.zeros(len(check))
    for items, section, _ in table.by_family(table.rows(state)[sections], sections):
        rigidity[items] = section.E * np.where(on_its_side[items], section.i_major, section.i_minor)
    demand = np.where(
        on_its_side,
        actions.member_compression * actions.buckling_major**2,
        actions.compression * actions.buckling_minor**2,
    )
    ratio: Array = np.divide(demand, np.pi**2 * rigidity, out=np.zeros_like(rigidity), where=rigidity > 0)
    return ratio
