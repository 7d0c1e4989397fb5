"""The forces that the axial forces put on the nodes of a structure that is out of plumb or out of line."""

import numpy as np

from structopt._arrays import Array
from structopt._fem.loading import Loading


def add_sway_forces(loading: Loading, forces: Array, axial_force: Array, sway_imperfection: Array) -> None:
    """Add, in place, the horizontal component that each axial force has when the structure is out of plumb.

    Summed over a level, that is the sway imperfection times the level's gravity load.
    """
    vertical_force = axial_force * loading.elements.axes[:, 0, loading.structure.up_axis]
    plan_axes = loading.structure.plan_axes
    lean = sway_imperfection[:, : len(plan_axes)] @ np.eye(3)[plan_axes]
    horizontal_force = vertical_force[..., None] * lean[:, None]
    add_transverse_forces(loading, forces, horizontal_force)


def add_transverse_forces(loading: Loading, forces: Array, at_end: Array) -> None:
    """Add, in place, a force (..., 3) at each element's end, and its opposite at the start."""
    count = loading.structure.axis_count
    first_of_end = len(loading.elements.directions)
    forces[..., :count] -= at_end[..., :count]
    forces[..., first_of_end : first_of_end + count] += at_end[..., :count]
