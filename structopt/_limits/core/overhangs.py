"""Finds the cantilevers and overhangs among the runs, by following what carries what from the ground up.

A column carries its nodes, and a beam carries those between two that are carried. When that leads no further, the
beams that reach past their last carried node are cantilevers, and they carry their nodes in turn. So an edge beam on
the tips of cantilevers does not hold them, while a girder holds the ends of its joists.
"""

import numpy as np

from structopt._arrays import Array, Index, Mask, among
from structopt._limits.core.context import CheckContext
from structopt._limits.core.runs import ALONG_COSINE, Runs, unit_vectors

# A member can push a node sideways if the cosine to that direction exceeds this.
_PUSHING_COSINE = 0.3
# Two runs make a corner if the sine between them exceeds this.
_CORNER_SINE = 0.05


def find_roots(context: CheckContext, runs: Runs) -> Index:
    """(runs, directions, 2): the first and the last point that holds each run. What lies beyond them overhangs."""
    structure = context.structure
    # A beam overhangs in both directions if nothing holds it up.
    deciding_axis = np.where(runs.is_upright[:, None], np.abs(runs.across).argmax(axis=-1), structure.up.axis)
    roots = np.empty((*deciding_axis.shape, 2), dtype=np.intp)
    for axis in np.unique(deciding_axis).tolist():
        run, direction = np.nonzero(deciding_axis == axis)
        roots[run, direction] = _LoadPath(context, runs, axis).roots()[run]

    ends = np.stack([runs.first, runs.last], axis=1)[:, None]
    # A member that the model states is a span or a cantilever as a whole.
    has_inner_root = ((roots != ends[..., :1]) & (roots != ends[..., 1:])).any(axis=-1)
    roots = np.where((runs.is_stated[:, None] & has_inner_root)[..., None], ends, roots)
    _add_free_ends(context, runs, roots)
    return roots


def _add_free_ends(context: CheckContext, runs: Runs, roots: Index) -> None:
    """In place, let each member that is a cantilever by itself overhang, whatever the path of the loads."""
    members = context.members
    element = np.flatnonzero(members.cantilever_root >= 0)
    root_node = members.ends[element, members.cantilever_root[element]]
    position, end = np.nonzero(context.structure.ends[element] == root_node[:, None])
    element = element[position]
    root = runs.points[element, end][:, None]
    reaches_onward = runs.points[element, 1 - end][:, None] > root
    run = runs.number[element]
    roots[run[runs.is_loose[run]]] = root[runs.is_loose[run], None]
    np.maximum.at(roots[..., 0], run, np.where(reaches_onward, 0, root))
    np.minimum.at(roots[..., 1], run, np.where(reaches_onward, root, len(runs.node)))


class _LoadPath:
    """What carries each node along one global axis."""

    def __init__(self, context: CheckContext, runs: Runs, axis: int) -> None:
        self._context = context
        self._runs = runs
        self._direction = np.eye(3)[axis]
        self._is_along: Mask = np.abs(runs.axis[:, axis]) > ALONG_COSINE
        self._is_beam: Mask = runs.bends & ~self._is_along

        dof_map = context.analysis.dof_map
        self._is_carried: Mask = dof_map.holds_along(np.arange(len(context.structure.coordinates)), self._direction)
        is_held_across = dof_map.holds_along(runs.node, runs.square_to_axis(self._direction)[runs.run])
        self._is_carried[runs.node[is_held_across & self._is_beam[runs.run]]] = True
        self._is_carried[self._braced_nodes(axis)] = True
        if axis != context.structure.up.axis:
            self._is_carried |= context.structure.meets_floor

    def _braced_nodes(self, axis: int) -> Index:
        """Those that axial forces hold: in a truss, at a ridge or a stay, and where a beam ties a column."""
        runs = self._runs
        node_count = len(self._is_carried)
        meets_beam = among(runs.node, runs.node[runs.bends[runs.run]], node_count)
        is_in_truss = ~meets_beam & (np.bincount(runs.node)[runs.node] > 1)

        point, other_point = runs.meetings
        own, other = runs.run[point], runs.run[other_point]
        if axis == self._context.structure.up.axis:
            normal = np.cross(runs.axis[own], runs.axis[other])
            sine = np.linalg.norm(normal, axis=1)
            is_upright_corner = (sine > _CORNER_SINE) & (np.abs(normal[:, axis]) < sine / 2)
            braces = is_upright_corner & ~self._is_along[own] & ~self._is_along[other] & ~runs.is_loose[own]
        else:
            braces = runs.is_upright[own] & (np.abs(runs.axis[other, axis]) > _PUSHING_COSINE)
        return np.append(runs.node[is_in_truss], runs.node[point[braces & ~runs.is_loose[other]]])

    def roots(self) -> Index:
        """(runs, 2): as for `find_roots`."""
        runs = self._runs
        roots = np.stack([runs.first, runs.last], axis=1)
        is_clamped, is_fastened = self._moment_connections()
        while True:
            first, last = self._carry_between_supports()
            reaches_out = self._is_beam & (first <= last) & ((first > runs.first) | (last < runs.last))
            root = np.minimum(first, runs.last)
            # Twisting another beam is the weakest way to stand, so it is the last to be tried.
            overhangs = reaches_out & ((first < last) | is_clamped[root])
            if not overhangs.any():
                overhangs = reaches_out & is_fastened[root]
            if not overhangs.any():
                return roots
            roots[overhangs] = np.stack([first, last], axis=1)[overhangs]
            self._is_carried[runs.node[overhangs[runs.run]]] = True

    def _carry_between_supports(self) -> tuple[Index, Index]:
        """Go as far as columns and spans lead. Returns each run's first and last carried point, reversed if none is."""
        runs = self._runs
        point = np.arange(len(runs.node))
        while True:
            is_carried = self._is_carried[runs.node]
            first = np.minimum.reduceat(np.where(is_carried, point, len(point)), runs.first)
            last = np.maximum.reduceat(np.where(is_carried, point, -1), runs.first)
            is_on_column = (self._is_along & (first <= last))[runs.run]
            is_on_span = self._is_beam[runs.run] & (point > first[runs.run]) & (point < last[runs.run])
            is_new = (is_on_column | is_on_span) & ~is_carried
            if not is_new.any():
                return first, last
            self._is_carried[runs.node[is_new]] = True

    def _moment_connections(self) -> tuple[Mask, Mask]:
        """(points,) twice: whether a support or another run's bending can keep it from turning, and whether any can."""
        runs = self._runs
        dof_map = self._context.analysis.dof_map
        turning_axis: Array = unit_vectors(np.cross(runs.axis, self._direction))[runs.run]
        is_held = dof_map.fixed_directions | dof_map.sprung_directions
        is_clamped = dof_map.held_share(is_held, runs.node, turning_axis, is_rotation=True) > 1 / 2

        point, other_point = runs.meetings
        is_joined = runs.is_rigid[other_point] & ~runs.is_loose[runs.run[other_point]]
        is_bent = np.vecdot(runs.axis[runs.run[other_point]], turning_axis[point]) ** 2 < 1 / 2
        is_clamped |= runs.marked(point[is_joined & is_bent])
        is_fastened = is_clamped | runs.marked(point[is_joined]) | dof_map.holds_rotation[runs.node]
        return is_clamped & runs.is_rigid, is_fastened & runs.is_rigid
