"""Dofs that follow others, as a matrix D: the followers move by D u, and their loads reach the leaders as Dᵀ f."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from structopt._arrays import Array, Index, Mask
from structopt._fem.structure import FIRST_ROTATION, Structure


class TieTerms(NamedTuple):
    """The entries of D. A follower is not fixed, and does not lead."""

    follower: Index
    leader: Index
    factor: Array


def diaphragm_terms(structure: Structure, directions: Index, coordinates: Array) -> list[TieTerms]:
    """Each node of a floor follows its first: u = u₁ + θ × (x − x₁) in plan, and θ = θ₁ about the vertical."""
    place_of = {direction: place for place, direction in enumerate(directions.tolist())}
    # θ is a dof, so it turns about the global axis, whichever way that points.
    vertical = np.eye(3)[structure.up.axis]
    turning = FIRST_ROTATION + structure.up.axis
    terms = []
    for nodes in structure.diaphragms:
        followers = nodes[1:] * len(directions)
        leader = np.full(len(followers), nodes[0] * len(directions))
        ones = np.ones(len(followers))
        shared = [*structure.plan_axes, turning] if structure.is_space else structure.plan_axes
        terms += [TieTerms(followers + place_of[way], leader + place_of[way], ones) for way in shared]
        if structure.is_space:
            per_turn = np.cross(vertical, coordinates[nodes[1:]] - coordinates[nodes[0]])
            for axis in structure.plan_axes:
                terms.append(TieTerms(followers + place_of[axis], leader + place_of[turning], per_turn[:, axis]))
    return terms


class TieMatrix:
    """The ties between the dofs of the nodes.

    Attributes:
        matrix: (dofs, dofs) D, which has each factor in the row of its follower and the column of its leader.
        is_follower: (dofs,).
        is_leader: (dofs,).
    """

    def __init__(self, terms: list[TieTerms], dof_count: int) -> None:
        follower, leader, factor = (np.concatenate(column) for column in zip(*terms, strict=True))
        self.matrix = sparse.csr_array((factor, (follower, leader)), shape=(dof_count, dof_count))
        self.is_follower: Mask = np.bincount(follower, minlength=dof_count) > 0
        self.is_leader: Mask = np.bincount(leader, minlength=dof_count) > 0

    def leaders_of(self, chosen: Mask) -> Mask:
        """(dofs,): the dofs that any of the chosen ones follows."""
        leaders: Mask = chosen @ abs(self.matrix) > 0
        return leaders

    def followers_of(self, chosen: Mask) -> Mask:
        """(dofs,): the dofs that follow any of the chosen ones."""
        followers: Mask = abs(self.matrix) @ chosen > 0
        return followers

    def passed_to_leaders(self, loads: Array) -> Array:
        """(cases, dofs): loads that do the same work, with none on a follower."""
        return np.where(self.is_follower, 0.0, loads + loads @ self.matrix)
