"""Runs: the members that go on in a straight line through their joints, as one continuous beam.

A joint ends a member, whether it supports the beam or only loads it. So a span is sought within a run.
"""

import math
from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index, Mask, among, ranges
from structopt._limits.core.context import CheckContext

# A beam goes on through a joint if it turns there by less than the first angle, and by less than the second in all.
_IN_LINE_COSINE = math.cos(math.radians(5))
_SAME_RUN_COSINE = math.cos(math.radians(15))
# A run lies along a direction if the cosine between them exceeds this.
ALONG_COSINE = 0.95


class Runs:
    """Every member is in one run. The nodes of all the runs, in order, are numbered as points.

    Attributes:
        number: (elements,) the run.
        points: (elements, 2) those of the element's start and end.
        node: (points,).
        run: (points,).
        is_joint: (points,) whether two of the run's members meet there.
        first: (runs,) the first point.
        last: (runs,) the last.
        element_after: (points,) the element that leads to the next point, or at a run's end the one before.
        is_stated: (runs,) whether it is a member with a `member` label or a `cantilever`, and so taken as given.
        bends: (runs,) whether all its elements are frame elements.
        axis: (runs, 3) the unit vector from its first point to its last.
        is_upright: (runs,).
        across: (runs, directions, 3) the unit vectors that it deflects along: one in a plane, and two in space.
    """

    def __init__(self, context: CheckContext) -> None:
        self._context = context
        structure = context.structure
        member = context.members.first_element
        is_stated = _stated_members(context)
        head, rank, is_turned = _chain_members(context, is_stated)

        extent = np.where(is_turned[member, None], -1, 1) * context.lengths.extent
        order = np.lexsort((extent.sum(axis=1), rank[member], head[member]))
        heads, self.number = np.unique(head[member], return_inverse=True)
        earlier_point = np.empty_like(order)
        earlier_point[order] = np.arange(len(order)) + self.number[order]
        is_forward = extent[:, 0] < extent[:, 1]
        self.points: Index = earlier_point[:, None] + np.where(is_forward[:, None], [0, 1], [1, 0])

        point_count = np.bincount(self.number) + 1
        self.run: Index = np.arange(len(heads)).repeat(point_count)
        self.last: Index = point_count.cumsum() - 1
        self.first: Index = self.last - point_count + 1
        self.node: Index = np.empty_like(self.run)
        self.node[self.points] = structure.ends
        self.element_after: Index = np.empty_like(self.run)
        self.element_after[earlier_point + 1] = np.arange(len(order))
        self.element_after[earlier_point] = np.arange(len(order))
        self.is_joint: Mask = np.append(False, np.diff(member[self.element_after]) != 0)
        self.is_joint[self.first] = False

        self.is_stated: Mask = is_stated[heads]
        self.bends: Mask = np.bincount(self.number, ~structure.is_frame) == 0
        place = structure.coordinates[self.node]
        self.axis = unit_vectors(place[self.last] - place[self.first])
        self.is_upright: Mask = np.abs(self.axis[:, structure.up.axis]) > ALONG_COSINE
        self.across = self._directions_across(heads)

    def _directions_across(self, elements: Index) -> Array:
        """The first is upwards, or for an upright run along the local y of this element of it."""
        if not self._context.structure.is_space:
            return np.cross([0, 0, 1], self.axis)[:, None]
        local_y = self._context.analysis.elements.axes[elements, 1]
        upwards = self._context.structure.up.vector
        first = self.square_to_axis(np.where(self.is_upright[:, None], local_y, upwards))
        return np.stack([first, np.cross(self.axis, first)], axis=1)

    def square_to_axis(self, vectors: Array) -> Array:
        """(runs, 3): the unit vector across each run that is nearest a vector."""
        return unit_vectors(vectors - self.axis * np.vecdot(self.axis, vectors)[:, None])

    def distances(self, element_length: Array) -> Array:
        """(points,): their differences within a run are the distances along it. They carry a complex step."""
        steps = np.zeros(len(self.node), dtype=element_length.dtype)
        steps[self._later_point] = element_length
        return steps.cumsum()

    @cached_property
    def _later_point(self) -> Index:
        later: Index = self.points.max(axis=1)
        return later

    @cached_property
    def meetings(self) -> tuple[Index, Index]:
        """Pairs of a point of a run that bends, and a point of another run at the same node."""
        points = np.flatnonzero(self.bends[self.run])
        own, other = _pairs_at_nodes(self.node[points], self.node)
        is_other = points[own] != other
        return points[own[is_other]], other[is_other]

    @cached_property
    def is_rigid(self) -> Mask:
        """(points,): whether the run has an element there that passes moment to the node."""
        structure = self._context.structure
        is_rigid_end = structure.is_frame[:, None] & ~structure.is_pinned
        return self.marked(self.points[is_rigid_end])

    @cached_property
    def is_loose(self) -> Mask:
        """(runs,): whether it is one member with a free end, so that it can hold nothing."""
        members = self._context.members
        is_one_member = np.bincount(self.run, self.is_joint) == 0
        is_loose: Mask = is_one_member & (members.cantilever_root[self.element_after[self.first]] >= 0)
        return is_loose

    def marked(self, points: Index) -> Mask:
        """(points,): true at these."""
        return among(np.arange(len(self.node)), points, len(self.node))


def unit_vectors(vectors: Array) -> Array:
    """Along the last axis. A vector of no length stays so."""
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    unit: Array = vectors / np.where(length > 0, length, 1)
    return unit


def _stated_members(context: CheckContext) -> Mask:
    """(elements,): true at the first element of each member that has a label or a `cantilever`."""
    is_stated = np.zeros(len(context.structure.ends), dtype=bool)
    is_stated[list(context.members.labels)] = True
    is_stated[[chain.elements[0] for chain in context.member_chains if "cantilever" in chain.columns]] = True
    return is_stated


def _pairs_at_nodes(nodes: Index, other_nodes: Index) -> tuple[Index, Index]:
    """The positions in each list of every pair of entries that are the same node."""
    order = np.argsort(other_nodes, kind="stable")
    first = np.searchsorted(other_nodes[order], nodes)
    position, entry = ranges(first, np.searchsorted(other_nodes[order], nodes, side="right") - first)
    return position, order[entry]


def _chain_members(context: CheckContext, is_stated: Mask) -> tuple[Index, Index, Mask]:
    """At each member's first element: the member that starts its run, its place in the run, and if it points back."""
    count = len(is_stated)
    head = np.arange(count)
    rank = np.zeros(count, dtype=np.intp)
    is_turned = np.zeros(count, dtype=bool)
    axis = unit_vectors(np.diff(context.structure.coordinates[context.members.ends], axis=1)[:, 0])
    onward = _ends_in_line(context, is_stated, axis)

    # A walk starts at an end that nothing continues, so a closed ring stays as its members.
    reached = set()
    for member, far_end in sorted(onward):
        if member in reached or (member, 1 - far_end) in onward:
            continue
        first, first_heading = member, axis[member] * (1 if far_end else -1)
        place = 0
        while True:
            heading = axis[member] * (1 if far_end else -1)
            if heading @ first_heading < _SAME_RUN_COSINE:
                first, first_heading = member, heading
            reached.add(member)
            head[member], rank[member], is_turned[member] = first, place, not far_end
            if (member, far_end) not in onward:
                break
            member, near_end = onward[member, far_end]
            far_end = 1 - near_end
            place += 1
    return head, rank, is_turned


def _ends_in_line(context: CheckContext, is_stated: Mask, axis: Array) -> dict[tuple[int, int], tuple[int, int]]:
    """By a member and its end (0 or 1), the member and end that continue it with no hinge between."""
    structure = context.structure
    members = context.members
    may_continue = structure.is_frame & ~is_stated[members.first_element]
    is_at_member_end = structure.ends[:, :, None] == members.ends[:, None]
    element, _, end = np.nonzero(is_at_member_end & (may_continue[:, None] & ~structure.is_pinned)[..., None])
    member = members.first_element[element]
    node = members.ends[member, end]
    outward = axis[member] * np.where(end, 1, -1)[:, None]

    one, other = _pairs_at_nodes(node, node)
    cosine = -np.vecdot(outward[one], outward[other])
    in_line = np.flatnonzero((one < other) & (cosine > _IN_LINE_COSINE))
    ends = list(zip(member.tolist(), end.tolist(), strict=True))
    onward: dict[tuple[int, int], tuple[int, int]] = {}
    for pair in in_line[np.argsort(-cosine[in_line], kind="stable")].tolist():
        first, second = ends[one[pair]], ends[other[pair]]
        if first not in onward and second not in onward:
            onward[first], onward[second] = second, first
    return onward
