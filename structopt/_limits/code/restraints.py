"""Warnings where the checks count on a restraint that the model does not seem to have."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from structopt._arrays import Index, Mask, ranges
from structopt._errors import quoted
from structopt._limits.code.zones import Runs
from structopt._limits.core.bays import warn_of_sway
from structopt._limits.core.context import CheckContext
from structopt._limits.core.scope import LimitScope

_IN_LINE, _ACROSS = 0.99, 0.1  # cosines
_STILL = 1e-6  # of the greatest movement


def warn_of_restraints(scope: LimitScope, runs: Runs) -> None:
    context, elements = scope.context, scope.elements
    members = context.members
    scope.warn_of_bends()
    if scope.limit.forces == "as_analyzed":
        warn_of_sway(scope)
    has_top = ~np.isnan(members.columns["unbraced_top"][elements])
    for element in elements[has_top & ~runs.has_upper_flange[elements]][:1]:
        cause = f"{members.name(element)} is upright or on its side, so it has no upper flange"
        scope.warn(f"{cause}, and its unbraced_top is not counted.")
    loose = _loose_ends(context, elements)
    soft = np.setdiff1d(np.append(_kinks_in_columns(context, elements), _unbraced_in_plan(context, elements)), loose)
    for nodes, cause in (
        (loose, "nothing holds it in every direction"),
        (soft, "only bending or a spring holds it, as all that meets there can move together"),
    ):
        if len(nodes):
            others = f" and {len(nodes) - 1} more" if len(nodes) > 1 else ""
            scope.warn(
                f"a member ends at node {quoted(context.model.nodes[nodes[0]].id)}{others}, so it is taken as held "
                f"there, but {cause}. Brace it, give both sides one member label, or mark it as a cantilever."
            )


def _kinks_in_columns(context: CheckContext, elements: Index) -> Index:
    """Nodes where a column can kink between ends that do not sway. A frame that leans as a whole does not try that."""
    structure, axes, ends = context.structure, context.analysis.elements.axes, context.members.ends
    rise = axes[:, 0, structure.up_axis]
    is_column = structure.is_frame & (np.abs(rise) > _IN_LINE)
    own: Index = elements[is_column[elements]]
    if not len(own):
        return own
    start, end, count = *structure.ends[is_column].T, len(structure.coordinates)
    line = connected_components(coo_array((np.ones(len(start)), (start, end)), (count, count)), directed=False)[1]
    movement, whole = context.analysis.pin_jointed_movement(), np.zeros((count, 3))
    np.add.at(whole, line[start], (movement[end] - movement[start]) * np.sign(rise[is_column, None]))
    shifts = np.array([movement[ends[own, 1]] - movement[ends[own, 0]], whole[line[ends[own, 0]]]])
    sways, leans = np.abs(np.einsum("ead,sed->sea", axes[own, 1:], shifts)) > _STILL
    is_inner = np.bincount(np.append(start, end), minlength=count) > 1
    has_no_k = np.isnan([context.members.columns[name][own] for name in ("k_major", "k_minor")]).T
    nodes = ends[own[(sways & ~leans & has_no_k).any(axis=1)]].ravel()
    kinks: Index = nodes[is_inner[nodes] & (np.abs(movement[nodes]).max(axis=1) > _STILL)]
    return kinks


def _unbraced_in_plan(context: CheckContext, elements: Index) -> Index:
    """Ends of beams that can move across their width while the columns stand still."""
    structure, members, is_steep = context.structure, context.members, context.lengths.is_steep
    beams = elements[(structure.is_frame & ~is_steep & (members.cantilever_root < 0))[elements]]
    # A beam with restraints of its own has them from something that the model does not show.
    beams = beams[np.isnan(members.columns["unbraced"][beams]) & np.isnan(members.columns["unbraced_top"][beams])]
    if not (structure.is_space and beams.size):
        return elements[:0]
    movement = context.analysis.pin_jointed_movement(held=structure.ends[is_steep & structure.is_frame].ravel())
    across = context.analysis.elements.axes[beams, 2] * [1, 1, 0]
    nodes: Index = members.ends[beams][np.abs(np.einsum("end,ed->en", movement[members.ends[beams]], across)) > _STILL]
    return nodes


def _dangling(context: CheckContext, is_supported: Mask) -> Mask:
    """The elements that lead to no support."""
    ends, dangles = context.structure.ends, np.zeros(len(context.structure.ends), dtype=bool)
    while True:
        is_tip = (np.bincount(ends[~dangles].ravel(), minlength=len(is_supported)) == 1) & ~is_supported
        if not (new := is_tip[ends].any(axis=1) & ~dangles).any():
            return dangles
        dangles |= new


def _loose_ends(context: CheckContext, elements: Index) -> Index:
    structure, members, axes = context.structure, context.members, context.analysis.elements.axes
    held = structure.fixed | (structure.springs > 0)
    is_supported: Mask = held.sum(axis=1) > 0
    dangles, count = _dangling(context, is_supported), len(held)
    firm = structure.ends[~dangles].ravel()
    # A dangling member that is not known as a cantilever, at the end that is away from the structure.
    unmarked = members.ends[elements[dangles[elements] & (members.cantilever_root[elements] < 0)]].ravel()
    loose = unmarked[~np.isin(unmarked, firm) & ~is_supported[unmarked]]

    # Where a member goes straight on, some other element or a support must point across it.
    stiffness = np.zeros((count, 3, 3))
    stiffness[:, range(3), range(3)] = held[:, :3]
    np.add.at(stiffness, firm, np.einsum("ea,eb->eab", axes[~dangles, 0], axes[~dangles, 0]).repeat(2, axis=0))
    own = elements[~dangles[elements]]
    element, node = own.repeat(2), structure.ends[own].ravel()
    is_end = (members.ends[element] == node[:, None]).any(axis=1)
    across_y, across_z = np.einsum("nab,nca,ncb->cn", stiffness[node], axes[element, 1:], axes[element, 1:])
    # A beam that carries others is free to sag between them, which is bending and not buckling.
    is_free = (across_y < _ACROSS**2) & (context.lengths.is_steep[element] | ~structure.is_frame[element])
    if structure.is_space:
        is_free |= across_z < _ACROSS**2
    else:
        is_free = np.where(structure.on_its_side[element], across_z < _ACROSS**2, is_free)
        is_free |= (np.bincount(firm, minlength=count)[node] == 2) & ~is_supported[node]
    element, node = element[is_end & is_free], node[is_end & is_free]
    order, meeting = np.argsort(firm, kind="stable"), np.bincount(firm, minlength=count)
    place, entry = ranges((meeting.cumsum() - meeting)[node], meeting[node])
    other = np.flatnonzero(~dangles)[order[entry] // 2]
    goes_on = (other != element[place]) & (np.abs(np.vecdot(axes[other, 0], axes[element[place], 0])) > _IN_LINE)
    return np.unique(np.append(loose, node[place[goes_on]]))
