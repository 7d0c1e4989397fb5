"""The links between an element's ends and its nodes: rigid arms, and slips across the element.

They move the ends away from where the nodes would put them. The axial force P also does the work P (a θ²/2 + θ δ)
on them, where θ is the node's rotation, a the arm's length along the element, and δ the slip. An arm that reaches
across the element is a post under its shear, which does the same work as it turns.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._fem.elements import Elements
from structopt._fem.polynomials import padded
from structopt._fem.structure import MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, TORQUE, Structure

# From a node to the element at its start, and from the element to the node at its end.
_SENSES = np.array([1, -1])


class LinkSlopes(NamedTuple):
    """Slopes s and lengths w, whose terms P w s²/2 sum to the work on the links.

    Attributes:
        slopes: (elements, 2 ends, terms, 2 axes, element dofs).
        lengths: (elements, 2 ends, terms).
        post_tensions: (elements, 2 ends, element dofs) for a unit force of the nodes on the element.
            These take the place of P in the last term. None if there are no arms.
    """

    slopes: Array
    lengths: Array
    post_tensions: Array | None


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
    if structure.arms is None:
        return LinkSlopes(np.stack(slopes, axis=2), np.stack(lengths, axis=2), None)
    arm_length = np.linalg.norm(arms, axis=-1)
    # (elements, 2 ends, local y and z): the part of each arm's unit vector that lies across the element.
    across = arms @ elements.axes[:, 1:].swapaxes(1, 2) / np.where(arm_length > 0, arm_length, 1)[..., None]
    slopes.append(_post_slopes(across, turn, of_nodes[:, :, TORQUE]))
    lengths.append(arm_length)
    return LinkSlopes(np.stack(slopes, axis=2), np.stack(lengths, axis=2), _post_tensions(structure, elements, across))


def _post_slopes(across: Array, turn: Array, twist: Array) -> Array:
    """(elements, 2 ends, 2 axes, element dofs): a post leans forwards as the node turns, and aside as it twists."""
    squared = (across**2).sum(axis=-1, keepdims=True)
    is_post = squared.real > 0
    direction = np.where(is_post, across, [1, 0]) / np.sqrt(np.where(is_post, squared, 1))
    return np.stack([(direction[..., None] * turn).sum(axis=2), twist], axis=2)


def _post_tensions(structure: Structure, elements: Elements, across: Array) -> Array:
    count = structure.axis_count
    in_global_axes = across @ elements.axes[:, 1:, :count]
    tensions = np.zeros((*across.shape[:2], elements.dofs.shape[1]), dtype=across.dtype)
    for end, first in enumerate((0, len(elements.directions))):
        tensions[:, end, first : first + count] = -in_global_axes[:, end]
    return tensions
