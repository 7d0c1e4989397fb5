"""Rigid arms that lengthen a buckling length. Checks are otherwise on the length between the arms."""

import numpy as np

from structopt._arrays import Array
from structopt._limits.core.context import CheckContext


def unrestrained_arms(context: CheckContext) -> Array:
    """(elements,): the length of the member's arms that nothing keeps from turning, so that they buckle with it."""
    structure = context.structure
    member = context.members.first_element
    if structure.arms is None:
        return np.zeros(len(member))
    is_rigid = structure.is_rigidly_joined
    node_count = len(structure.coordinates)
    joined = np.unique((member[:, None] * node_count + structure.ends)[is_rigid]) % node_count
    is_restrained = context.analysis.dof_map.holds_rotation | (np.bincount(joined, minlength=node_count) > 1)
    lengths = np.linalg.norm(structure.arms, axis=-1) * (is_rigid & ~is_restrained[structure.ends])
    of_member: Array = np.bincount(member, lengths.sum(axis=1))[member]
    return of_member
