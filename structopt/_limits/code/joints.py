"""How members meet: which goes on into which, and which lead nowhere.

An end of an element has the number 2 × element for its start, and one more for its end.
"""

from collections import defaultdict
from functools import cached_property
from itertools import combinations

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._fem.structure import SHEAR_Y, SHEAR_Z, TORQUE
from structopt._limits.core.context import CheckContext

# One member goes on into another that turns from it by no more than 30°.
ONWARD_COSINE = np.cos(np.radians(30))
# Two members that turn by less than this cosine would be one, if nothing else met them.
STRAIGHT_COSINE = np.cos(0.02)


class Joints:
    """The masks have an entry for each end of each element.

    Attributes:
        node: The node at each end.
        member: The number of its member.
        ends_of_member: (elements, 2) the ends at which the element's member starts and ends.
        ends_member: Whether it is one of those.
        dangles: Whether its element is in a branch that leads to no support, such as a hanger or a corbel.
        is_outer: Whether it is the end of such an element that points away from the structure.
        is_tip: Whether it is the free end of a cantilever.
        gives_way: (ends, 3) whether a release lets it move along its width, twist, and move along its depth.
    """

    def __init__(self, context: CheckContext) -> None:
        self._context = context
        structure = context.structure
        members = context.members
        self.node: Index = structure.ends.ravel()
        self.member: Index = members.first_element.repeat(2)

        # (ends, 2): whether it is at the start of its member, and whether at the end.
        is_at = self.node[:, None] == members.ends.repeat(2, axis=0)
        end, side = np.nonzero(is_at)
        by_member = np.zeros((len(structure.ends), 2), dtype=np.intp)
        by_member[self.member[end], side] = end
        self.ends_of_member: Index = by_member[members.first_element]
        self.ends_member: Mask = is_at.any(axis=1)

        self.is_outer = _outer_ends(structure.ends, context.analysis.dof_map.is_supported | structure.meets_floor)
        self.dangles: Mask = self.is_outer.reshape(-1, 2).any(axis=1).repeat(2)
        root = members.cantilever_root.repeat(2)
        is_alone = np.bincount(self.node)[self.node] == 1
        self.is_tip: Mask = (is_at[:, 0] & (root == 1)) | (is_at[:, 1] & (root == 0)) | (self.is_outer & is_alone)
        ways = ([SHEAR_Z], [SHEAR_Z, TORQUE], [SHEAR_Y])
        self.gives_way: Mask = np.column_stack([structure.is_released(*forces).ravel() for forces in ways])
        self._onward_at: dict[int, dict[int, int]] = {}

    def far_end(self, end: int) -> int:
        """The other end of the member that ends here."""
        first, last = self.ends_of_member[end // 2].tolist()
        return int(last if end == first else first)

    def onward(self, end: int) -> int | None:
        """The end of the member that goes on from this end of another, if one does."""
        return self._pairs_at(int(self.node[end])).get(end)

    def is_passed(self, node: int) -> bool:
        """Whether a member, or a pair of them, runs through a node and leads to a support both ways."""
        ends = self.ends_at[node]
        inner = [end for end in ends if not self.ends_member[end] and not self.dangles[end]]
        pairs = self._pairs_at(node).items()
        return len(inner) > 1 or any(not self.dangles[end] and not self.dangles[other] for end, other in pairs)

    def stands_on_support(self, end: int) -> bool:
        """Whether the line of members that stops at this end starts on a support, as a column does."""
        is_supported = self._context.analysis.dof_map.is_supported
        following: int | None = end
        while following is not None:
            far = self.far_end(following)
            if is_supported[self.node[far]]:
                return True
            following = self.onward(far)
        return False

    @cached_property
    def _may_go_on(self) -> Mask:
        may_go_on: Mask = self.ends_member & ~self.is_tip & ~self.gives_way.any(axis=1)
        return may_go_on

    @cached_property
    def ends_at(self) -> dict[int, list[int]]:
        """By node, the ends that are there."""
        ends_at = defaultdict(list)
        for end, node in enumerate(self.node.tolist()):
            ends_at[node].append(end)
        return ends_at

    @cached_property
    def inward(self) -> Array:
        """(ends, 3): the unit vector from an end of a member towards its other end."""
        coordinates = self._context.structure.coordinates
        middle = coordinates[self._context.members.ends].mean(axis=1).repeat(2, axis=0)
        towards = middle - coordinates[self.node]
        length = np.linalg.norm(towards, axis=1, keepdims=True)
        inward: Array = towards / np.where(length > 0, length, 1)
        return inward

    def _pairs_at(self, node: int) -> dict[int, int]:
        """Each end at a node with the one that goes on from it. The straightest pairs are made first."""
        if node not in self._onward_at:
            ends = [end for end in self.ends_at[node] if self._may_go_on[end]]
            cosines = -self.inward[ends] @ self.inward[ends].T
            by_turn = sorted(combinations(range(len(ends)), 2), key=lambda pair: -cosines[pair])
            pairs: dict[int, int] = {}
            for one, other in by_turn:
                if cosines[one, other] >= ONWARD_COSINE and ends[one] not in pairs and ends[other] not in pairs:
                    pairs[ends[one]] = ends[other]
                    pairs[ends[other]] = ends[one]
            self._onward_at[node] = pairs
        return self._onward_at[node]


def _outer_ends(ends: Index, is_supported: Mask) -> Mask:
    """Strip the elements with a loose end until none is left, and mark those ends."""
    is_outer = np.zeros(ends.shape, dtype=bool)
    while True:
        remains = ~(is_outer[:, 0] | is_outer[:, 1])
        is_loose = (np.bincount(ends[remains].ravel(), minlength=len(is_supported)) == 1) & ~is_supported
        found = is_loose[ends] & remains[:, None]
        if not found.any():
            return is_outer.ravel()
        is_outer |= found
