"""The forces that the axial forces put on the nodes of a structure that is out of plumb or out of line."""

import numpy as np

from structopt._arrays import Array
from structopt._fem.loading import Loading
from structopt._fem.structure import FIRST_ROTATION


def add_sway_forces(loading: Loading, forces: Array, axial_force: Array, sway_imperfection: Array) -> None:
    """Add, in place, the horizontal component that each axial force has when the structure is out of plumb.

    Summed over a level, that is the sway imperfection times the level's gravity load.
    """
    vertical_force = axial_force * loading.structure.up.part_of(loading.elements.axes[:, 0])
    plan_axes = loading.structure.plan_axes
    lean = sway_imperfection[:, : len(plan_axes)] @ np.eye(3)[plan_axes]
    horizontal_force = vertical_force[..., None] * lean[:, None]
    if loading.structure.arms is not None:
        _add_moments_of_posts(loading, forces, lean)
    add_transverse_forces(loading, forces, horizontal_force)


def _add_moments_of_posts(loading: Loading, forces: Array, lean: Array) -> None:
    """An arm that rises leans too, which sets the shear that it carries off its node. `lean` is (cases, 3)."""
    structure = loading.structure
    assert structure.arms is not None
    up = structure.up
    count = structure.axis_count
    along = loading.elements.axes[:, 0]
    directions = loading.elements.directions
    turning_axis = np.cross(lean, up.vector)[:, None, directions[count:] - FIRST_ROTATION]
    for end, first in enumerate((0, len(directions))):
        force = forces[..., first : first + count]
        upward_shear = up.part_of(force) - (force * along[:, :count]).sum(axis=-1) * up.part_of(along)
        moment_per_lean = upward_shear * up.part_of(structure.arms[:, end])
        forces[..., first + count : first + len(directions)] += moment_per_lean[..., None] * turning_axis


def add_transverse_forces(loading: Loading, forces: Array, at_end: Array) -> None:
    """Add, in place, a force (..., 3) at each element's end, and its opposite at the start."""
    count = loading.structure.axis_count
    first_of_end = len(loading.elements.directions)
    forces[..., :count] -= at_end[..., :count]
    forces[..., first_of_end : first_of_end + count] += at_end[..., :count]
