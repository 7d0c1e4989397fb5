"""The links between an element's ends and its nodes: rigid arms, and slips across the element.

They move the ends away from where the nodes would put them. The axial force P also does the work P (a θ²/2 + θ δ)
on them, where θ is the node's rotation, a the arm's length along the element, and δ the slip.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._fem.elements import Elements
from structopt._fem.polynomials import padded
from structopt._fem.structure import MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, Structure

# From a node to the element at its start, and from the element to the node at its end.
_SENSES = np.array([1, -1])


class LinkSlopes(NamedTuple):
    """Slopes s and lengths w, whose terms P w s²/2 sum to the work on the links.

    Attributes:
        slopes: (elements, 2 ends, terms, 2 axes, element dofs).
        lengths: (elements, 2 ends, terms).
    """

    slopes: Array
    lengths: Array


def has_links(structure: Structure) -> bool:
    return structure.arms is not None or _has_slides(structure)


def _has_slides(structure: Structure) -> bool:
    return structure.releases is not None and bool(structure.is_released(SHEAR_Y, SHEAR_Z).any())


def end_movements(elements: Elements) -> Array:
    """(elements, 2 ends, 6, element dofs): how the element's ends move in its local axes, for a unit of each dof."""
    unit_forces = np.broadcast_to(np.eye(12), (len(elements.length), 12, 12))
    return elements.to_dofs(unit_forces).reshape(len(elements.length), 2, 6, -1)


def end_shifts(structure: Structure, elements: Elements) -> Array:
    """(elements, 2 ends, local y and z, element dofs): how much further each end moves than its node."""
    shifts = end_movements(elements)[:, :, SHEAR_Y : SHEAR_Z + 1]
    for first in (0, len(elements.directions)):
        shifts[..., first : first + structure.axis_count] = 0
    return shifts


def link_slopes(structure: Structure, elements: Elements) -> LinkSlopes:
    at_ends = end_movements(elements)
    of_nodes = padded(at_ends[..., : elements.end_dof_count], at_ends.shape[-1])
    turn = np.stack([of_nodes[:, :, MOMENT_Z], -of_nodes[:, :, MOMENT_Y]], axis=2)
    arms = np.zeros((len(turn), 2, 3)) if structure.arms is None else structure.arms
    slopes = [turn]
    lengths = [(arms * elements.axes[:, None, 0]).sum(axis=-1) * _SENSES]
    if _has_slides(structure):
        # 2 θ δ = L/2 (θ + δ/L)² − L/2 (θ − δ/L)²
        slide = (at_ends - of_nodes)[:, :, SHEAR_Y : SHEAR_Z + 1] * _SENSES[:, None, None]
        slide = slide / elements.length[:, None, None, None]
        half_length = elements.length[:, None] / 2 * structure.is_released(SHEAR_Y, SHEAR_Z)
        slopes += [turn + slide, turn - slide]
        lengths += [half_length, -half_length]
    return LinkSlopes(np.stack(slopes, axis=2), np.stack(lengths, axis=2))
