"""Element geometry and the natural modes of deformation.

An element carries its end forces as a few independent modes: stretch, twist, and two patterns of moment in each
plane of bending. The patterns are orthogonal, so each mode has a stiffness of its own and the element matrix is
Bᵀ diag(k) B. A hinge only changes the patterns, which releases the loads on the span with no further work.
"""

from copy import copy

import numpy as np
from scipy.special import cosdg, sindg

from structopt._arrays import Array, Index, Mask
from structopt._fem.bubbles import COEFFICIENTS, inner_modes
from structopt._fem.polynomials import evaluate, gauss, padded
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, TORQUE, Structure

_NEAR_VERTICAL = np.cos(np.radians(1.0))
_NEXT, _LAST = np.array([[1, 2, 0], [2, 0, 1]])

# Two moment diagrams a + b ξ, by hinges: none, at the start, at the end, at both.
_PATTERNS = np.array([[[1, 0], [-1, 2]], [[0, 1], [0, 0]], [[1, -1], [0, 0]], [[0, 0], [0, 0]]], dtype=float)


class Elements:
    """Everything about the elements that their sections do not change."""

    def __init__(self, structure: Structure, directions: Index) -> None:
        """`directions` are those of the six that each node moves in."""
        chord = structure.coordinates[structure.ends[:, 1]] - structure.coordinates[structure.ends[:, 0]]
        self.directions = directions
        self.length: Array = np.sqrt((chord**2).sum(axis=1))
        self.axes = local_axes(chord / self.length[:, None], structure)
        count, size = len(chord), len(directions)
        self.dofs: Index = (structure.ends[:, :, None] * size + np.arange(size)).reshape(count, -1)

        # (elements, modes, 6 forces, 2 coefficients): the internal forces of a unit of each mode
        self.modes = _modes(structure, self.length)
        self.strains = self.modes  # the same, but only the forces that the mode's own flexibility counts
        self.size = len(structure.coordinates) * size
        constant, slope = self.modes[..., 0], self.modes[..., 1]
        # (elements, modes, dofs): by virtual work, the end forces of a mode also measure its deformation
        self.compatibility = self.to_global(np.concatenate([-constant, constant + slope], axis=-1))
        # (elements, modes, 6): a mode's flexibility is this times the section's compliances
        self.flexibility: Array = self.length[:, None, None] * (constant**2 + constant * slope + slope**2 / 3)
        # An absent mode never deforms, so any stiffness serves; this keeps it finite.
        self.absent: Array = 1.0 * ~self.flexibility.any(axis=-1)

    def refined(self, structure: Structure) -> "Elements":
        """With inner modes, if the structure needs them. Their dofs come after those of all the nodes."""
        if not (structure.has_inner_modes and structure.is_frame.any()):
            return self
        strains, diagrams, uniform_shears = inner_modes(structure, self.length)
        count, outer, ends = self.compatibility.shape
        inner = strains.shape[1]
        other = copy(self)
        other.size += count * inner
        other.dofs = np.hstack([self.dofs, np.arange(self.size, other.size).reshape(count, inner)])
        other.modes = np.concatenate([padded(self.modes, COEFFICIENTS), diagrams], axis=1)
        other.strains = np.concatenate([padded(self.modes, COEFFICIENTS), strains], axis=1)
        other.strains[:, :outer, [SHEAR_Y, SHEAR_Z]] = 0
        other.compatibility = np.zeros((count, outer + inner, ends + inner), dtype=self.length.dtype)
        other.compatibility[:, :outer, :ends] = self.compatibility
        other.compatibility[:, outer:, ends:] = np.eye(inner)
        # Uniform shear has a dof of its own here, so it is taken out of what the end modes bend.
        for mode, force in uniform_shears:
            other.compatibility[:, :outer, ends + mode] = -self.modes[np.arange(count), :, force, 0]
        points, weights = gauss(COEFFICIENTS)
        other.flexibility = self.length[:, None, None] * (evaluate(other.strains, points) ** 2 @ weights)
        other.absent = 1.0 * ~other.flexibility.any(axis=-1)
        return other

    def to_global(self, end_forces: Array) -> Array:
        """Local (elements, n, 2 ends, 6) to global (elements, n, dofs)."""
        count, n = end_forces.shape[:2]
        turned = (end_forces.reshape(count, 4 * n, 3) @ self.axes).reshape(count, n, 2, 6)
        return turned[..., self.directions].reshape(count, n, 2 * len(self.directions))

    def stiffness(self, element: Index | slice, compliances: Array) -> Array:
        """(..., elements, modes), from the compliances of those elements."""
        if self.flexibility.shape[1] == 1:  # bars alone, each with its one mode
            axial: Array = 1 / (self.flexibility[element, :, AXIAL] * compliances[..., :1])
            return axial
        flexibility: Array = np.einsum("...mc,...c->...m", self.flexibility[element], compliances)
        stiffness: Array = 1 / (flexibility + self.absent[element])
        return stiffness

    def matrices(self, stiffness: Array) -> Array:
        """(elements, dofs, dofs) in global axes."""
        matrices: Array = self.compatibility.transpose(0, 2, 1) @ (stiffness[:, :, None] * self.compatibility)
        return matrices


def near_vertical(chord: Array) -> Mask:
    is_near: Mask = np.abs(chord[:, 2]) >= _NEAR_VERTICAL * np.sqrt(np.vecdot(chord, chord))
    return is_near


def local_axes(x: Array, structure: Structure) -> Array:
    """(elements, 3, 3): the rows are local x, y and z."""
    if structure.is_space:
        towards = np.where(structure.is_vertical[:, None], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0])
        y = towards - x * (towards * x).sum(axis=1, keepdims=True)
        y /= np.sqrt((y**2).sum(axis=1, keepdims=True))
    else:
        y = x[:, [1, 0, 2]] * [-1, 1, 0]
    z = x.take(_NEXT, axis=1) * y.take(_LAST, axis=1) - x.take(_LAST, axis=1) * y.take(_NEXT, axis=1)
    if np.count_nonzero(structure.roll):
        cos, sin = cosdg(structure.roll)[:, None], sindg(structure.roll)[:, None]
        y, z = cos * y + sin * z, cos * z - sin * y
    return np.concatenate([x, y, z], axis=1).reshape(-1, 3, 3)


def _modes(structure: Structure, length: Array) -> Array:
    frames = structure.is_frame
    modes = np.zeros((len(length), 6 if frames.any() else 1, 6, 2), dtype=length.dtype)
    modes[:, 0, AXIAL, 0] = 1
    if not frames.any():
        return modes
    pattern = _PATTERNS[np.where(frames, structure.hinges @ [1, 2], 3)]
    shear = pattern[..., 1] / length[:, None]
    modes[:, 1:3, MOMENT_Z], modes[:, 1:3, SHEAR_Y, 0] = pattern, -shear
    modes[:, 3:5, MOMENT_Y], modes[:, 3:5, SHEAR_Z, 0] = pattern, shear
    modes[:, 5, TORQUE, 0] = frames
    if structure.is_space:
        return modes
    return np.where(structure.on_its_side[:, None, None, None], modes[:, [0, 3, 4]], modes[:, :3])
