"""In space: whether the rest of the structure holds a member sideways, or against twist, at each of its nodes.

Members that buckle together cannot hold each other. So the beams lose their stiffness in minor-axis bending and in
torsion, and a node is held if it then still cannot move. The columns are tried in the same way. Only the geometry
counts here, and `braces` checks that what holds a beam is stiff and strong enough.
"""

import numpy as np

from structopt._arrays import Array, Mask
from structopt._fem.solvers import SingularError
from structopt._fem.structure import AXIAL, MOMENT_Y, SHEAR_Y, SHEAR_Z, TORQUE
from structopt._limits.core.context import CheckContext

# The share of its stiffness that a member keeps where it loses it, so that the matrix can be factorised.
_TRACE = 1e-8
# A node is free where it moves this many times as far as any does in the whole structure.
_FREE_MOVEMENT = 1e4
# A direction is held if it is at least 60° from every free one.
MAX_FREE_COSINE = 0.5
_TRIAL_LOADS = 8
# The length of a typical element over its radius of gyration.
_SLENDERNESS = 10


def held_by_structure(context: CheckContext) -> tuple[Mask, Mask]:
    """For each end of each element, whether it is held along its local z, and whether against twist."""
    structure = context.structure
    axes = context.analysis.elements.axes
    is_held_sideways = np.ones(structure.ends.shape, dtype=bool)
    is_held_in_twist = is_held_sideways.copy()
    if not structure.is_frame.any():
        return is_held_sideways.ravel(), is_held_in_twist.ravel()

    is_steep = context.lengths.is_steep
    for buckles in (structure.is_frame & ~is_steep, structure.is_frame & is_steep):
        if buckles.any():
            free = _free_directions(context, buckles)[structure.ends[buckles]]
            is_held_sideways[buckles] = _is_held(free[:, :, 0], axes[buckles, 2])
            is_held_in_twist[buckles] = _is_held(free[:, :, 1], axes[buckles, 0])
    return is_held_sideways.ravel(), is_held_in_twist.ravel()


def even_compliances(context: CheckContext) -> Array:
    """(elements, 6): those of sections that make all the elements about equally stiff."""
    length = context.analysis.elements.length
    compliances: Array = np.ones(6) / length[:, None]
    compliances[:, [AXIAL, SHEAR_Y, SHEAR_Z]] *= (np.median(length) / _SLENDERNESS) ** 2
    return compliances


def weakening(buckles: Mask, share: float) -> Array:
    """(elements, 6): the factors on the compliances that leave some elements this share of what they buckle against."""
    return np.where(buckles[:, None] & np.isin(np.arange(6), [TORQUE, MOMENT_Y]), 1 / share, 1)


def _is_held(free: Array, direction: Array) -> Mask:
    is_held: Mask = np.linalg.norm(np.einsum("enab,ea->enb", free, direction), axis=-1) < MAX_FREE_COSINE
    return is_held


def _free_directions(context: CheckContext, buckles: Mask) -> Array:
    """(nodes, translation and rotation, 3, 3): columns that are the free directions as unit vectors, or else zero."""
    try:
        ordinary = _movements(context, np.zeros_like(buckles))
        weakened = _movements(context, buckles)
    except SingularError:
        # Nothing can be told, so only the supports count.
        return context.analysis.dof_map.supports.projectors(~context.analysis.dof_map.fixed_directions)
    directions, sizes, _ = np.linalg.svd(weakened, full_matrices=False)
    free: Array = directions * (sizes > _FREE_MOVEMENT * np.abs(ordinary).max())[..., None, :]
    # Nothing at all resists the rotation of a pin, so the analysis leaves it out.
    is_pin = context.analysis.dof_map.undefined.reshape(-1, 2, 3).any(axis=2)
    free[is_pin] = np.eye(3)
    return free


def _movements(context: CheckContext, buckles: Mask) -> Array:
    """(nodes, translation and rotation, 3, loads) under irregular loads, with all elements about equally stiff."""
    analysis = context.analysis
    elements = analysis.elements
    typical_length = np.median(elements.length)
    compliances = even_compliances(context) * weakening(buckles, _TRACE)
    solve = analysis.assembler.factorize_stiffness(elements.matrices(elements.mode_stiffness(slice(None), compliances)))

    # Rotations are measured by how far they move the end of a typical element.
    node_dofs = analysis.dof_map.node_dof_count
    lever = np.where(analysis.dof_map.is_rotation, typical_length, 1)
    loads = np.zeros((_TRIAL_LOADS, elements.size))
    loads[:, :node_dofs] = np.cos(np.arange(_TRIAL_LOADS * node_dofs) ** 2.0).reshape(_TRIAL_LOADS, -1) * lever
    movements: Array = solve(loads)[:, :node_dofs] * lever
    return movements.T.reshape(-1, 2, 3, _TRIAL_LOADS)
