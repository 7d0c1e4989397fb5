"""Influence lines of internal forces, as imperfections of the joints.

By the principle of Müller-Breslau, the influence of a load on an internal force is the movement that a unit dislocation
against that force causes. Axial forces act on offset joints as loads, so that movement is also the imperfection that
raises the force most. It is taken with the tangent stiffness K + Kg, so near buckling it becomes the buckling mode. Far
from buckling it still finds the kink that a brace must hold.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from structopt._arrays import Array, Index
from structopt._fem.response import Response
from structopt._fem.solvers import Solver
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z
from structopt._limits.code.chords import Chords

# An influence line that turns no chord by more than this, for a dislocation of 1 or a kink of 1, is only rounding.
_NO_ROTATION = 1e-9
# An imperfection is a lean if steep chords hold this share of it, and turn one way to this degree.
_LEAN_SHARE = 0.9
# The internal forces of an element that have influence lines, and the end that each is at.
_FORCES = np.array([AXIAL, MOMENT_Y, MOMENT_Y, MOMENT_Z, MOMENT_Z])
_ENDS = np.array([0, 0, 1, 0, 1])


class InternalForces(NamedTuple):
    """The axial forces of some elements, and their moments at both ends. Each array has an entry for each."""

    element: Index
    component: Index
    matrix: sparse.csr_array  # (forces, dofs): each force for a unit of each displacement


class InfluenceLines(NamedTuple):
    """Imperfections whose chords turn by up to 1, each signed so that it raises its own internal force."""

    rotation: Array  # (forces, chords, 3)
    added_force: Array  # (forces,)
    lean: Array  # (forces, 3): the unit vector that the whole structure leans along, or zero if the shape is no lean


def internal_forces(response: Response, chosen: Index) -> InternalForces:
    """Those of the chosen elements, with every bar taken as taut."""
    elements = response.loading.elements
    patterns = elements.force_patterns[chosen]
    at_ends = np.stack([patterns[..., 0], patterns.sum(axis=-1)], axis=-1)
    by_mode = at_ends[:, :, _FORCES, _ENDS].swapaxes(1, 2)
    # A hinge, a bar, and the plane that a plane model does not bend in carry no moment.
    position, kind = np.nonzero(np.abs(by_mode).max(axis=2) > 1e-9)
    element = chosen[position]
    by_deformation = by_mode[position, kind] * response.mode_stiffness()[element]
    by_deformation = elements.principal.modes_back(by_deformation, response.element_constants[element])
    by_dof = np.einsum("fm,fmd->fd", by_deformation, elements.compatibility[element])
    rows = np.arange(len(element)).repeat(by_dof.shape[1])
    matrix = sparse.csr_array((by_dof.ravel(), (rows, elements.dofs[element].ravel())), (len(element), elements.size))
    return InternalForces(element, _FORCES[kind], matrix)


def influence_lines(
    forces: InternalForces, chosen: Index, solve: Solver, chords: Chords, axial_force: Array
) -> InfluenceLines:
    """Of the chosen forces, in a case that has this tangent stiffness and these axial forces."""
    rotation = chords.rotations(solve(forces.matrix[chosen].toarray()))
    force_times_length = chords.force_times_length(axial_force)
    squared = np.vecdot(rotation, rotation)
    compression = np.maximum(-force_times_length, 0)
    work = compression * squared
    total_work = work.sum(axis=1)
    # The rotation of the chords that do the work. Unlike the greatest, it ignores a chord that rides along.
    typical = np.sqrt((work * squared).sum(axis=1) / np.maximum(total_work, 1e-300))
    dimensionless = typical * np.where(forces.component[chosen] == AXIAL, chords.length.max(), 1)
    scale = np.divide(1, typical, out=np.zeros_like(typical), where=dimensionless > _NO_ROTATION)

    # No chord turns by more than 1.
    size = np.sqrt(squared) * scale[:, None]
    factor = scale[:, None] / np.maximum(size, 1)
    # By the reciprocal theorem, the force is the work of the notional loads on the influence line.
    added_force = -(squared * factor) @ force_times_length
    sign = np.sign(added_force)

    steep = chords.is_steep
    net_lean = np.einsum("c,vcd->vd", compression[steep], rotation[:, steep])
    net_size = np.linalg.norm(net_lean, axis=1)
    gross_size = np.sqrt(squared[:, steep]) @ compression[steep]
    is_lean = (work[:, steep].sum(axis=1) > _LEAN_SHARE * total_work) & (net_size > _LEAN_SHARE * gross_size)
    lean = net_lean * np.divide(sign, net_size, out=np.zeros_like(sign), where=is_lean)[:, None]
    return InfluenceLines(rotation * (factor * sign[:, None])[..., None], np.abs(added_force), lean)
