"""Rigid arms that lengthen a buckling length. Checks are otherwise on the length between the arms."""

import numpy as np

from structopt._arrays import Array, Mask, among, ranges
from structopt._fem.structure import FIRST_ROTATION, MOMENT_Y, MOMENT_Z
from structopt._limits.core.context import CheckContext


def unrestrained_arms(context: CheckContext, is_minor: bool) -> Array:
    """(elements,): the length of the member's arms that nothing keeps from turning, so that they buckle with it."""
    structure = context.structure
    members = context.members
    member = members.first_element
    if structure.arms is None:
        return np.zeros(len(member))
    moment = MOMENT_Y if is_minor else MOMENT_Z
    bends = structure.is_frame[:, None] & ~structure.is_released(moment, only_if_free=True)
    is_inner = (structure.ends[:, :, None] != members.ends[:, None]).all(axis=2)
    counts = is_inner | (bends & ~_is_restrained(context, moment))

    # They are summed as vectors along the member, so arms that only set it to one side add nothing.
    along = context.analysis.elements.axes[:, 0]
    sense = np.sign(np.vecdot(along, along[member]))[:, None] * [1, -1]
    total = np.zeros((len(member), 3))
    np.add.at(total, member, (structure.arms * (sense * counts)[..., None]).sum(axis=1))
    lengths: Array = np.linalg.norm(total, axis=1)[member]
    return lengths


def _is_restrained(context: CheckContext, moment: int) -> Mask:
    """(elements, 2 ends): whether a rigid support, a floor or another member's bending resists this moment there."""
    structure = context.structure
    dof_map = context.analysis.dof_map
    axes = context.analysis.elements.axes
    about = axes[:, moment - FIRST_ROTATION]
    is_fixed = dof_map.held_share(dof_map.fixed_directions, structure.ends, about[:, None], is_rotation=True) > 1 / 2
    is_restrained: Mask = is_fixed | _meets_bending_member(context, about)
    if structure.is_space:
        is_in_plan = about[:, structure.up.axis, None] ** 2 > 1 / 2
        return is_restrained | (is_in_plan & (structure.floor_of_node[structure.ends] >= 0))
    # Out of the plane, only a clamp is known to.
    return np.where(about[:, 2, None] ** 2 > 1 / 2, is_restrained, dof_map.fixed_directions[structure.ends, MOMENT_Z])


def _meets_bending_member(context: CheckContext, about: Array) -> Mask:
    """(elements, 2 ends): whether a turn of the node about these axes (elements, 3) bends another member."""
    structure = context.structure
    members = context.members
    along = context.analysis.elements.axes[:, 0]
    # A cantilever only rides along.
    element, end = np.nonzero(structure.is_rigidly_joined & (members.cantilever_root < 0)[:, None])
    node = structure.ends[element, end]
    in_order = np.argsort(node, kind="stable")
    first = np.searchsorted(node[in_order], structure.ends.ravel())
    own_end, position = ranges(first, np.searchsorted(node[in_order], structure.ends.ravel(), side="right") - first)
    own = own_end // 2
    other = element[in_order[position]]
    is_other_member = members.first_element[other] != members.first_element[own]
    is_bent = np.vecdot(along[other], about[own]) ** 2 < 1 / 2
    return among(np.arange(structure.ends.size), own_end[is_other_member & is_bent], structure.ends.size).reshape(-1, 2)
