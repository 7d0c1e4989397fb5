"""Released ends. Each release is a slip between an element's end and its joint, and has an inner dof of its own.

A slip is also a mode of the element, whose stiffness is that of the joint. So a free or a semi-rigid end needs no case
of its own in the loads, the geometric stiffness or the mass.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Mask
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, Structure

# In a plane, the internal forces of an element, and those of one that is on its side.
_IN_PLANE = np.isin(np.arange(6), [AXIAL, SHEAR_Y, MOMENT_Z])
_IN_PLANE_ON_ITS_SIDE = np.isin(np.arange(6), [AXIAL, SHEAR_Z, MOMENT_Y])


class Slips(NamedTuple):
    """Every element has room for as many slips as any has.

    Attributes:
        selection: (elements, 12, slips) 1 where a slip moves the element's end in one of its twelve local directions.
        stiffness: (elements, slips) of the joint. It is 1 for a spare slip, to keep the matrices regular.
        exists: (elements, slips).
    """

    selection: Array
    stiffness: Array
    exists: Mask


def find_slips(structure: Structure) -> Slips | None:
    """None if no release acts in the directions that the structure has."""
    releases = structure.releases if structure.is_space else _releases_of_plane(structure)
    if releases is None:
        return None
    is_released = releases.reshape(-1, 12) < np.inf
    count = is_released.sum(axis=1).max()
    if not count:
        return None
    direction = np.argsort(~is_released, axis=1, kind="stable")[:, :count]
    exists = np.take_along_axis(is_released, direction, axis=1)
    stiffness = np.take_along_axis(releases.reshape(-1, 12), direction, axis=1)
    selection = (np.arange(12)[:, None] == direction[:, None]) & exists[:, None]
    return Slips(selection.astype(float), np.where(exists, stiffness, 1.0), exists)


def _releases_of_plane(structure: Structure) -> Array | None:
    """Those that act in the plane. An element that bends out of the plane is free to turn that way at its ends."""
    if structure.releases is None and structure.is_inclined is None:
        return None
    releases = np.full((len(structure.ends), 2, 6), np.inf)
    if structure.releases is not None:
        is_in_plane = np.where(structure.on_its_side[:, None, None], _IN_PLANE_ON_ITS_SIDE, _IN_PLANE)
        releases = np.where(is_in_plane, structure.releases, releases)
    if structure.is_inclined is not None:
        element, end = np.nonzero(structure.is_inclined[:, None] & ~structure.hinges)
        releases[element, end, np.where(structure.on_its_side[element], MOMENT_Z, MOMENT_Y)] = 0
    return releases


def unstraining_slips(slips: Slips, end_forces: Array, compatibility: Array) -> Array:
    """(elements, slips, end dofs): the free slips that undo most of the deformation, for a unit of each dof.

    `end_forces` (elements, modes, 12) are those of the natural modes, and `compatibility` is their B.
    """
    per_slip = end_forces @ slips.selection * (slips.stiffness == 0)[:, None]
    # Each column is scaled first, since a slide and a turn differ in their units.
    size = np.linalg.norm(per_slip, axis=1, keepdims=True)
    scale = np.divide(1, size, out=np.zeros_like(size), where=size > 0)
    undoing: Array = -scale.swapaxes(1, 2) * np.linalg.pinv(per_slip * scale, rcond=1e-10) @ compatibility
    return undoing
