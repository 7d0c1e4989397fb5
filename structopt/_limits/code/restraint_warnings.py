"""Warnings where the member checks count on a restraint that the model does not seem to have.

The checks take each end of a member as held against sideways movement, unless it is the tip of a cantilever.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from structopt._arrays import Array, Index, Mask, ranges
from structopt._errors import quoted
from structopt._limits.code.basis import DesignBasis
from structopt._limits.core.bays import warn_of_sway
from structopt._limits.core.context import CheckContext
from structopt._limits.core.restraints import Restraints
from structopt._limits.core.scope import LimitScope

# In a movement of the pin-jointed structure, less than this fraction of the greatest is only rounding.
NEGLIGIBLE_MOVEMENT = 1e-6
# Two directions are in line if the cosine between them exceeds this.
_IN_LINE_COSINE = 0.99
# An element holds a node in a direction if the cosine between them is at least this.
_HOLDING_COSINE = 0.1


def warn_of_restraints(scope: LimitScope, basis: DesignBasis) -> None:
    """Give a `code` limit all of its warnings about restraints."""
    context = scope.context
    elements = scope.elements
    scope.warn_of_bends()
    if not basis.uses_code_analysis:
        warn_of_sway(scope)
    _warn_of_missing_upper_flange(scope, basis)

    unheld = _unheld_ends(context, elements)
    in_columns = _column_joints_that_can_kink(context, elements)
    in_beams = _beam_ends_unbraced_in_plan(context, basis.restraints, elements)
    softly_held = np.setdiff1d(np.append(in_columns, in_beams), unheld)
    _warn_of_nodes(scope, unheld, "nothing holds it in every direction")
    _warn_of_nodes(scope, softly_held, "only bending or a spring holds it, as all that meets there can move together")


def _warn_of_missing_upper_flange(scope: LimitScope, basis: DesignBasis) -> None:
    is_ignored = basis.restraints.has_upper_restraints & ~basis.parts.has_upper_flange
    ignored = scope.elements[is_ignored[scope.elements]]
    if len(ignored):
        scope.warn(
            f"{scope.context.members.name(ignored[0])} is upright or on its side, so it has no upper flange, "
            "and its unbraced_top is not counted."
        )


def _warn_of_nodes(scope: LimitScope, nodes: Index, cause: str) -> None:
    if not len(nodes):
        return
    first = quoted(scope.context.model.nodes[nodes[0]].id)
    others = f" and {len(nodes) - 1} more" if len(nodes) > 1 else ""
    scope.warn(
        f"a member ends at node {first}{others}, so it is taken as held there, but {cause}. "
        "Brace it, give both sides one member label, or mark it as a cantilever."
    )


def _column_joints_that_can_kink(context: CheckContext, elements: Index) -> Index:
    """Joints in a line of columns that can move sideways while the top of the line stays over its foot.

    A sway imperfection moves the line as a whole, so the code's analysis does not cover that mode of buckling.
    """
    structure = context.structure
    members = context.members
    axes = context.analysis.elements.axes
    rise = axes[:, 0, structure.up_axis]
    is_column = structure.is_frame & (np.abs(rise) > _IN_LINE_COSINE)
    columns: Index = elements[is_column[elements]]
    if not len(columns):
        return columns

    # Nodes that are joined by columns are in one line. Its sway is the sum of theirs, each taken upwards.
    node_count = len(structure.coordinates)
    start, end = structure.ends[is_column].T
    joined = coo_array((np.ones(len(start)), (start, end)), (node_count, node_count))
    _, line_of_node = connected_components(joined, directed=False)
    movement = context.analysis.pin_jointed_movement()
    line_sway = np.zeros((node_count, 3))
    np.add.at(line_sway, line_of_node[start], (movement[end] - movement[start]) * np.sign(rise[is_column, None]))

    def is_across_column(sway: Array) -> Mask:
        """(columns, 2): whether a movement of each has a part along its local y, and along its local z."""
        is_across: Mask = np.abs(np.einsum("ead,ed->ea", axes[columns, 1:], sway)) > NEGLIGIBLE_MOVEMENT
        return is_across

    member_start, member_end = members.ends[columns].T
    member_sways = is_across_column(movement[member_end] - movement[member_start])
    line_sways = is_across_column(line_sway[line_of_node[member_start]])
    lacks_k = np.isnan(np.column_stack([members.columns["k_major"], members.columns["k_minor"]]))[columns]
    can_kink = (member_sways & ~line_sways & lacks_k).any(axis=1)

    nodes = members.ends[columns[can_kink]].ravel()
    is_inside_line = np.bincount(np.append(start, end), minlength=node_count) > 1
    moves = np.abs(movement).max(axis=1) > NEGLIGIBLE_MOVEMENT
    joints: Index = nodes[is_inside_line[nodes] & moves[nodes]]
    return joints


def _beam_ends_unbraced_in_plan(context: CheckContext, restraints: Restraints, elements: Index) -> Index:
    """In a space model, the ends of beams that can move horizontally across the beam while the columns stand still."""
    structure = context.structure
    members = context.members
    is_steep = context.lengths.is_steep
    is_beam = structure.is_frame & ~is_steep & (members.cantilever_root < 0)
    # A beam with restraints along it is held by something that the model does not show.
    is_restrained = restraints.has_full_restraints | restraints.has_upper_restraints
    beams = elements[(is_beam & ~is_restrained)[elements]]
    if not (structure.is_space and len(beams)):
        return np.zeros(0, dtype=np.intp)

    column_nodes = structure.ends[is_steep & structure.is_frame].ravel()
    movement = context.analysis.pin_jointed_movement(held=column_nodes)
    end_nodes = members.ends[beams]
    width_in_plan = context.analysis.elements.axes[beams, 2] * [1, 1, 0]
    sideways = np.einsum("end,ed->en", movement[end_nodes], width_in_plan)
    unbraced: Index = end_nodes[np.abs(sideways) > NEGLIGIBLE_MOVEMENT]
    return unbraced


def _unheld_ends(context: CheckContext, elements: Index) -> Index:
    """The nodes where a member of these elements ends, and nothing holds it sideways."""
    structure = context.structure
    members = context.members
    is_supported = context.analysis.dof_map.is_supported
    dangles = _dangling_elements(context)

    # A dangling member that is not known to be a cantilever is unheld wherever it does not meet the rest.
    unmarked = elements[dangles[elements] & (members.cantilever_root[elements] < 0)]
    end_nodes = members.ends[unmarked].ravel()
    meets_structure = np.isin(end_nodes, structure.ends[~dangles])
    dangling_ends = end_nodes[~meets_structure & ~is_supported[end_nodes]]

    # Where a member ends and another goes straight on, some third element or a support must hold the node.
    anchored = np.flatnonzero(~dangles)
    element, node = _ends_free_to_move_sideways(context, elements[~dangles[elements]], anchored)
    goes_straight_on = _goes_straight_on(context, element, node, anchored)
    return np.unique(np.append(dangling_ends, node[goes_straight_on]))


def _dangling_elements(context: CheckContext) -> Mask:
    """The elements of branches that lead to no support, such as hangers and corbels. They hold nothing."""
    ends = context.structure.ends
    is_supported = context.analysis.dof_map.is_supported
    dangles = np.zeros(len(ends), dtype=bool)
    while True:
        elements_at_node = np.bincount(ends[~dangles].ravel(), minlength=len(is_supported))
        is_tip = (elements_at_node == 1) & ~is_supported
        ends_at_tip = is_tip[ends].any(axis=1) & ~dangles
        if not ends_at_tip.any():
            return dangles
        dangles |= ends_at_tip


def _ends_free_to_move_sideways(context: CheckContext, elements: Index, anchored: Index) -> tuple[Index, Index]:
    """The ends of members that no support and no anchored element points across, as their elements and their nodes.

    `anchored` are the elements that do not dangle.
    """
    structure = context.structure
    dof_map = context.analysis.dof_map
    axes = context.analysis.elements.axes
    anchored_nodes = structure.ends[anchored].ravel()

    # (nodes, 3, 3): the stiffness of each node, if each support and each element along its axis had a stiffness of 1.
    stiffness = dof_map.held_translations.copy()
    along = axes[anchored, 0]
    np.add.at(stiffness, anchored_nodes, np.einsum("ea,eb->eab", along, along).repeat(2, axis=0))

    element = elements.repeat(2)
    node = structure.ends[elements].ravel()
    transverse = axes[element, 1:]
    stiffness_y, stiffness_z = np.einsum("nab,nca,ncb->cn", stiffness[node], transverse, transverse)
    # A beam that carries others is free to sag between them, which is bending and not buckling.
    is_beam = structure.is_frame[element] & ~context.lengths.is_steep[element]
    is_free_along_y = (stiffness_y < _HOLDING_COSINE**2) & ~is_beam
    is_free_along_z = stiffness_z < _HOLDING_COSINE**2
    if structure.is_space:
        is_free = is_free_along_y | is_free_along_z
    else:
        is_free_in_plane = np.where(structure.on_its_side[element], is_free_along_z, is_free_along_y)
        # Nothing suggests a restraint out of the plane at a node that only joins two elements.
        joins_only_two = np.bincount(anchored_nodes, minlength=len(structure.coordinates)) == 2
        is_free = is_free_in_plane | (joins_only_two & ~dof_map.is_supported)[node]

    is_member_end = (context.members.ends[element] == node[:, None]).any(axis=1)
    return element[is_member_end & is_free], node[is_member_end & is_free]


def _goes_straight_on(context: CheckContext, element: Index, node: Index, anchored: Index) -> Mask:
    """For each pair of an element and one of its nodes, whether another anchored element there is in line with it."""
    structure = context.structure
    along = context.analysis.elements.axes[:, 0]
    # The anchored elements that meet at each node, node by node.
    anchored_nodes = structure.ends[anchored].ravel()
    meeting = anchored.repeat(2)[np.argsort(anchored_nodes, kind="stable")]
    count = np.bincount(anchored_nodes, minlength=len(structure.coordinates))
    first = count.cumsum() - count

    pair, entry = ranges(first[node], count[node])
    own = element[pair]
    other = meeting[entry]
    is_in_line = (other != own) & (np.abs(np.vecdot(along[other], along[own])) > _IN_LINE_COSINE)
    goes_on = np.zeros(len(node), dtype=bool)
    goes_on[pair[is_in_line]] = True
    return goes_on
