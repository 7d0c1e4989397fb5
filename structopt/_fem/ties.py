"""A structure's ties as a matrix D: the followers' displacements are D u, and their loads reach the leaders as Dᵀ f."""

import numpy as np
from scipy import sparse

from structopt._arrays import Array, Index, Mask
from structopt._fem.structure import Tie


class TieMatrix:
    """The ties between the dofs of the nodes.

    Attributes:
        matrix: (dofs, dofs) D, which has each factor in the row of its follower and the column of its leader.
        is_follower: (dofs,).
        is_leader: (dofs,).
        is_in_support: (dofs,) the followers and leaders of the ties that are supports.
    """

    def __init__(self, ties: tuple[Tie, ...], directions: Index, is_fixed: Mask) -> None:
        """`directions` are those of the six that each node has a dof in, and `is_fixed` is (dofs,)."""
        self._directions: list[int] = directions.tolist()
        self._dof_count = len(is_fixed)
        self.matrix = self._matrix_of(ties)
        self._between_nodes = self._matrix_of(tuple(tie for tie in ties if not tie.is_support))

        self.is_follower: Mask = np.zeros(self._dof_count, dtype=bool)
        self.is_leader: Mask = np.zeros(self._dof_count, dtype=bool)
        self.is_in_support: Mask = np.zeros(self._dof_count, dtype=bool)
        for tie in ties:
            follower = self._dof(tie.node, tie.direction)
            leaders = [self._dof(leader.node, leader.direction) for leader in tie.leaders]
            self.is_follower[follower] = True
            self.is_leader[leaders] = True
            if tie.is_support:
                self.is_in_support[[follower, *leaders]] = True

        follows_twice = np.count_nonzero(self.is_follower) < len(ties)
        if follows_twice or (self.is_follower & (self.is_leader | is_fixed)).any():
            raise ValueError("a follower must not be fixed, follow in another tie, or lead")

    def _dof(self, node: int, direction: int) -> int:
        return node * len(self._directions) + self._directions.index(direction)

    def _matrix_of(self, ties: tuple[Tie, ...]) -> sparse.csr_array:
        matrix = sparse.dok_array((self._dof_count, self._dof_count))
        for tie in ties:
            follower = self._dof(tie.node, tie.direction)
            for leader in tie.leaders:
                matrix[follower, self._dof(leader.node, leader.direction)] += leader.factor
        return matrix.tocsr()

    def leaders_of(self, chosen: Mask) -> Mask:
        """(dofs,): the dofs that any of the chosen ones follows."""
        leaders: Mask = chosen @ abs(self.matrix) > 0
        return leaders

    def followers_of(self, chosen: Mask) -> Mask:
        """(dofs,): the dofs that follow any of the chosen ones."""
        followers: Mask = abs(self.matrix) @ chosen > 0
        return followers

    def with_followers_moved(self, displacements: Array) -> Array:
        """(cases, dofs): these displacements, plus those that they impose on the followers."""
        moved: Array = displacements + displacements @ self.matrix.T
        return moved

    def passed_to_leaders(self, loads: Array) -> Array:
        """(cases, dofs): loads that do the same work, with none on a follower."""
        return np.where(self.is_follower, 0.0, loads + loads @ self.matrix)

    def passed_between_nodes(self, loads: Array) -> Array:
        """(cases, dofs): what the ties that are not supports add to the leaders, from loads on their followers."""
        passed: Array = loads @ self._between_nodes
        return passed


def held_direction(tie: Tie) -> Array:
    """(6,): for a tie that is a support, the vector n for which it demands n · u = 0 at its node."""
    normal = np.zeros(6)
    normal[tie.direction] = 1
    for leader in tie.leaders:
        normal[leader.direction] -= leader.factor
    return normal
