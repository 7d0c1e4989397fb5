"""The geometry of the elements, and their natural modes of deformation.

The end forces of an element are a sum of a few self-balanced patterns, its natural modes: stretch, two patterns of
moment in each plane of bending, and twist. The patterns are orthogonal, so each mode has a stiffness k of its own, and
the element's matrix is Bᵀ diag(k) B. The compatibility matrix B depends on the geometry alone. A hinge only changes
the patterns, which also releases the loads on the span. A rigid arm only changes B.

Forces along an element are polynomials in ξ, which runs from 0 at its start to 1 at its end.
"""

from copy import copy

import numpy as np
from scipy.special import cosdg, sindg

from structopt._arrays import Array, Index, Mask
from structopt._fem.inner_modes import COEFFICIENT_COUNT, BendingPlane, InnerModes, Kinks, inner_modes
from structopt._fem.polynomials import evaluate, gauss_rule, padded
from structopt._fem.principal_axes import Pairs, PrincipalAxes
from structopt._fem.releases import Slips, unstraining_slips
from structopt._fem.structure import (
    AXIAL,
    FIRST_ROTATION,
    MOMENT_Y,
    MOMENT_Z,
    SHEAR_Y,
    SHEAR_Z,
    TORQUE,
    Structure,
    chords_of,
)
from structopt._fem.up import Up

# The natural modes of a space frame. A plane frame has the stretch and one pair of bending modes, and a truss has the
# stretch alone. A plane frame with inclined principal axes has all but the twist.
STRETCH_MODE = 0
BENDING_MODES = slice(1, 5)
TWIST_MODE = 5
_MODES_ABOUT_Z = [1, 2]
_MODES_ABOUT_Y = [3, 4]
_NATURAL_MODES_BY_PLANE = (slice(1, 3), slice(3, 5))

# By `Structure.hinge_layout`, the two moment diagrams a + b ξ of one plane, each as [a, b].
_MOMENT_PATTERNS = np.array(
    [
        [[1, 0], [-1, 2]],  # no hinge: uniform moment, and double curvature
        [[0, 1], [0, 0]],  # a hinge at the start
        [[1, -1], [0, 0]],  # a hinge at the end
        [[0, 0], [0, 0]],  # hinges at both ends
    ],
    dtype=float,
)
_HINGED_AT_BOTH_ENDS = 3

# The moment about z curves an element towards +y, and the moment about y curves it towards -z.
BENDING_MOMENTS = [MOMENT_Z, MOMENT_Y]
CURVATURE_SIGNS = np.array([[1], [-1]])

# An element within one degree of the vertical counts as vertical.
_COSINE_NEAR_VERTICAL = np.cos(np.radians(1.0))

# For each of the axes x, y and z, the one that comes next and the one that comes before.
NEXT_AXIS = np.array([1, 2, 0])
PREVIOUS_AXIS = np.array([2, 0, 1])


class Elements:
    """All that is known of the elements without their sections. It is perturbed if the coordinates are.

    Attributes:
        directions: Those of the six directions that each node has a dof in.
        length: (elements,).
        axes: (elements, 3, 3) whose rows are the local x, y and z, in global axes.
        dofs: (elements, element dofs) those of the start node, those of the end node, and then any inner dofs.
        end_dof_count: How many of an element's dofs are those of its nodes.
        moving_inner_dofs: The inner dofs that can move. The others are only there to keep arrays regular.
        size: The number of dofs of the whole structure.
        force_patterns: (elements, modes, 6 forces, coefficients) the internal forces for a unit force in each mode.
        straining_patterns: The same, but only those forces whose strain counts towards the mode's own flexibility.
        compatibility: (elements, modes, element dofs) B, the deformation of each mode for a unit of each dof.
        flexibility: (elements, modes, 6) times the section's compliances, this is the flexibility of each mode.
        bending_planes: The modes of each plane of bending. It is empty if there are no inner modes.
        kink_patterns: (segments, modes, 6 forces, coefficients) the force patterns of the modes that differ from one
            segment to the next, and are zero in the tables by element. Their moments alone strain. None without them.
        principal: Turns the modes, the forces and the deflections from local axes into principal ones.
        slips: The releases, whose dofs and modes come last. None if there are none.
        slips_per_dof: (elements, slips, end dofs) how the free ones follow the nodes, by geometry alone.
    """

    def __init__(self, structure: Structure, directions: Index) -> None:
        chord = chords_of(structure.coordinates, structure.ends, structure.arms)
        self.directions = directions
        self.length: Array = np.sqrt((chord**2).sum(axis=1))
        self.axes = local_axes(
            chord / self.length[:, None], structure.is_space, structure.is_vertical, structure.roll, structure.up
        )

        dofs_per_node = len(directions)
        dofs_by_end = structure.ends[:, :, None] * dofs_per_node + np.arange(dofs_per_node)
        self.end_dof_count = 2 * dofs_per_node
        self.dofs: Index = dofs_by_end.reshape(-1, self.end_dof_count)
        self._inner_dof_moves: Mask = np.zeros((len(chord), 0), dtype=bool)
        self._arms = structure.arms
        self.slips: Slips | None = None
        self.slips_per_dof: Array | None = None
        self.size = len(structure.coordinates) * dofs_per_node
        self.bending_planes: list[BendingPlane] = []
        self.kink_patterns: Array | None = None
        self.principal = PrincipalAxes(None if structure.is_inclined is None else Pairs(_MODES_ABOUT_Y, _MODES_ABOUT_Z))

        self.force_patterns = _natural_modes(structure, self.length)
        self.straining_patterns = self.force_patterns
        constant = self.force_patterns[..., 0]
        linear = self.force_patterns[..., 1]
        # By virtual work, the end forces of a mode are also its row of B.
        self._end_forces = np.concatenate([-constant, constant + linear], axis=-1)
        self.compatibility = self.to_global(self._end_forces)
        mean_square = constant**2 + constant * linear + linear**2 / 3  # ∫ (a + b ξ)² dξ
        self._set_flexibility(mean_square)

    def _set_flexibility(self, mean_square_forces: Array) -> None:
        self.flexibility: Array = self.length[:, None, None] * mean_square_forces
        # A mode that an element lacks never deforms, so any stiffness serves. A flexibility of 1 keeps it finite.
        self._dummy_flexibility: Array = np.where(self.flexibility.any(axis=-1), 0.0, 1.0)

    @property
    def moving_inner_dofs(self) -> Index:
        moving: Index = self.dofs[:, self.end_dof_count :][self._inner_dof_moves]
        return moving

    def with_inner_dofs(self, structure: Structure, kinks: Kinks | None, slips: Slips | None) -> "Elements":
        """These elements with their inner modes and their slips added, or the same object if they have neither."""
        return self._with_inner_modes(structure, kinks)._with_slips(slips)

    def with_free_slips_taken_up(self, slips: Slips | None) -> "Elements":
        """For finding mechanisms: with no inner dofs, and deformed only by what no free slip can undo."""
        if slips is None:
            return self
        other = copy(self)
        other.slips_per_dof = unstraining_slips(slips, self._end_forces, self.compatibility)
        other.compatibility = self.compatibility + self._end_forces @ slips.selection @ other.slips_per_dof
        return other

    def _with_more_inner_dofs(self, moves: Mask) -> "Elements":
        """A copy with room for further inner dofs (elements, dofs). Those of one element are numbered together."""
        other = copy(self)
        node_dof_count = self.size - self._inner_dof_moves.size
        other._inner_dof_moves = np.hstack([self._inner_dof_moves, moves])
        other.size = self.size + moves.size
        inner_dofs = np.arange(node_dof_count, other.size).reshape(other._inner_dof_moves.shape)
        other.dofs = np.hstack([self.dofs[:, : self.end_dof_count], inner_dofs])
        return other

    def _with_slips(self, slips: Slips | None) -> "Elements":
        if slips is None:
            return self
        other = self._with_more_inner_dofs(slips.exists)
        other.slips = slips
        count = slips.exists.shape[1]

        def with_more_modes(table: Array) -> Array:
            return np.pad(table, [(0, 0), (0, count)] + [(0, 0)] * (table.ndim - 2))

        other.force_patterns = with_more_modes(self.force_patterns)
        other.straining_patterns = with_more_modes(self.straining_patterns)
        other.flexibility = with_more_modes(self.flexibility)
        other._dummy_flexibility = np.hstack([self._dummy_flexibility, np.ones_like(slips.stiffness)])
        if self.kink_patterns is not None:
            other.kink_patterns = with_more_modes(self.kink_patterns)
        other.compatibility = padded(with_more_modes(self.compatibility), other.dofs.shape[1])
        other.compatibility[:, : self._end_forces.shape[1], -count:] = self._end_forces @ slips.selection
        other.compatibility[:, -count:, -count:] = np.eye(count)
        return other

    def _with_inner_modes(self, structure: Structure, kinks: Kinks | None) -> "Elements":
        if not (structure.has_inner_modes and structure.is_frame.any()):
            return self
        inner = inner_modes(structure, self.length, kinks)
        element_count, natural_count, _ = self.compatibility.shape
        inner_count = inner.force_patterns.shape[1]
        natural = slice(natural_count)

        other = self._with_more_inner_dofs(structure.is_frame[:, None].repeat(inner_count, axis=1))

        natural_patterns = padded(self.force_patterns, COEFFICIENT_COUNT)
        other.force_patterns = np.concatenate([natural_patterns, inner.force_patterns], axis=1)
        other.straining_patterns = np.concatenate([natural_patterns, inner.straining_patterns], axis=1)

        # The deformation of an inner mode is its own dof.
        shape = (element_count, natural_count + inner_count, self.end_dof_count + inner_count)
        other.compatibility = np.zeros(shape, dtype=self.length.dtype)
        other.compatibility[:, natural, : self.end_dof_count] = self.compatibility
        other.compatibility[:, natural_count:, self.end_dof_count :] = np.eye(inner_count)

        # Shear strain now belongs to the inner modes. What uniform shear moves the ends by is no longer bending.
        other.straining_patterns[:, natural, [SHEAR_Y, SHEAR_Z]] = 0
        for inner_mode, shear_force in inner.uniform_shears.items():
            shear_per_mode = self.force_patterns[np.arange(element_count), :, shear_force, 0]
            other.compatibility[:, natural, self.end_dof_count + inner_mode] = -shear_per_mode

        other.bending_planes = [
            BendingPlane(moment, of_plane, slice(natural_count + modes.start, natural_count + modes.stop), bends)
            for (moment, modes, bends), of_plane in zip(inner.bending, _NATURAL_MODES_BY_PLANE, strict=False)
        ]
        if structure.is_inclined is not None:
            other.principal = PrincipalAxes(_mode_pairs(inner, natural_count))

        points, weights = gauss_rule(COEFFICIENT_COUNT)
        mean_square = evaluate(other.straining_patterns, points) ** 2 @ weights
        if kinks is not None and inner.kink_patterns is not None:
            other.kink_patterns = np.pad(inner.kink_patterns, [(0, 0), (natural_count, 0), (0, 0), (0, 0)])
            has_moment = other.kink_patterns[:, :, BENDING_MOMENTS].any(axis=-1)
            # They are orthonormal.
            mean_square[..., BENDING_MOMENTS] += np.logical_or.reduceat(has_moment, kinks.segments.first)
        other._set_flexibility(mean_square)
        return other

    def to_global(self, end_forces: Array) -> Array:
        """(elements, n, end dofs) at the nodes in global axes, from n sets of the twelve local end forces."""
        element_count, set_count = end_forces.shape[:2]
        vectors = end_forces.reshape(element_count, 4 * set_count, 3)  # a force and a moment at each end
        by_end = (vectors @ self.axes).reshape(element_count, set_count, 2, 6)
        if self._arms is not None:
            by_end[..., FIRST_ROTATION:] += np.cross(self._arms[:, None], by_end[..., :FIRST_ROTATION])
        return by_end[..., self.directions].reshape(element_count, set_count, self.end_dof_count)

    def to_dofs(self, end_forces: Array) -> Array:
        """(elements, n, element dofs): like `to_global`, with the forces on the inner dofs as well.

        By virtual work, those of a unit force are also the movement of the element's end for a unit of each dof.
        """
        forces = padded(self.to_global(end_forces), self.dofs.shape[1])
        if self.slips is not None:
            on_slips = end_forces.reshape(*forces.shape[:2], 12) @ self.slips.selection
            forces[..., -on_slips.shape[-1] :] = on_slips
        return forces

    def mode_stiffness(self, element: Index | slice, compliances: Array) -> Array:
        """(..., elements, modes): k of the chosen elements, from their compliances (..., elements, 6)."""
        is_truss = self.flexibility.shape[1] == 1
        if is_truss:
            flexibility = self.flexibility[element, :, AXIAL] * compliances[..., AXIAL, None]
        else:
            flexibility = np.einsum("...mc,...c->...m", self.flexibility[element], compliances)
            flexibility += self._dummy_flexibility[element]
        stiffness: Array = 1 / flexibility
        if self.slips is not None:
            stiffness[..., -self.slips.stiffness.shape[1] :] = self.slips.stiffness[element]
        return stiffness

    def matrices(self, mode_stiffness: Array, constants: Array | None = None) -> Array:
        """(elements, element dofs, element dofs): the stiffness matrices Bᵀ diag(k) B, in global axes.

        With each element's section `constants`, k is that of the modes in principal axes.
        """
        rows = self.compatibility if constants is None else self.principal.mode_rows(self.compatibility, constants)
        matrices: Array = rows.transpose(0, 2, 1) @ (mode_stiffness[:, :, None] * rows)
        return matrices


def _mode_pairs(inner: InnerModes, natural_count: int) -> Pairs:
    """The modes that have the same pattern in the two planes. Each plane's modes of shear follow those of bending."""
    (_, about_z, _), (_, about_y, _) = inner.bending
    modes = range(natural_count, natural_count + inner.force_patterns.shape[1])
    along_y = modes[about_z.stop : about_y.start]
    along_z = modes[about_y.stop :]
    return Pairs([*_MODES_ABOUT_Y, *modes[about_y], *along_y], [*_MODES_ABOUT_Z, *modes[about_z], *along_z])


def near_vertical(chord: Array, up: Up) -> Mask:
    """Whether each vector (n, 3) counts as lying along the vertical axis."""
    is_near: Mask = np.abs(chord[:, up.axis]) >= _COSINE_NEAR_VERTICAL * np.sqrt(np.vecdot(chord, chord))
    return is_near


def local_axes(x: Array, is_space: bool, is_vertical: Mask, roll: Array, up: Up) -> Array:
    """(elements, 3, 3): rows of the local x, y and z, from the unit vectors `x` along the elements.

    Before the roll, local y is as near as it can be to upwards, or for a vertical element to the first plan axis.
    In a plane it is a quarter turn anticlockwise from local x.
    """
    if is_space:
        reference = np.where(is_vertical[:, None], np.eye(3)[up.first_plan_axis], up.vector)
        y = reference - x * (reference * x).sum(axis=1, keepdims=True)
        y /= np.sqrt((y**2).sum(axis=1, keepdims=True))
    else:
        y = x[:, [1, 0, 2]] * [-1, 1, 0]
    z = _cross(x, y)
    if np.count_nonzero(roll):
        cos = cosdg(roll)[:, None]
        sin = sindg(roll)[:, None]
        rolled_y = cos * y + sin * z
        z = cos * z - sin * y
        y = rolled_y
    return np.concatenate([x, y, z], axis=1).reshape(-1, 3, 3)


def _cross(first: Array, second: Array) -> Array:
    """The cross products of (n, 3) vectors. For few vectors this is several times quicker than `np.cross`."""
    positive = first.take(NEXT_AXIS, axis=1) * second.take(PREVIOUS_AXIS, axis=1)
    negative = first.take(PREVIOUS_AXIS, axis=1) * second.take(NEXT_AXIS, axis=1)
    product: Array = positive - negative
    return product


def _natural_modes(structure: Structure, length: Array) -> Array:
    """(elements, modes, 6 forces, 2 coefficients): the internal forces a + b ξ for a unit force in each mode."""
    has_frames = structure.is_frame.any()
    mode_count = 6 if has_frames else 1
    patterns = np.zeros((len(length), mode_count, 6, 2), dtype=length.dtype)
    patterns[:, STRETCH_MODE, AXIAL, 0] = 1
    if not has_frames:
        return patterns

    hinge_layout = np.where(structure.is_frame, structure.hinge_layout, _HINGED_AT_BOTH_ENDS)
    moment = _MOMENT_PATTERNS[hinge_layout]
    moment_gradient = moment[..., 1] / length[:, None]
    patterns[:, _MODES_ABOUT_Z, MOMENT_Z] = moment
    patterns[:, _MODES_ABOUT_Z, SHEAR_Y, 0] = -moment_gradient
    patterns[:, _MODES_ABOUT_Y, MOMENT_Y] = moment
    patterns[:, _MODES_ABOUT_Y, SHEAR_Z, 0] = moment_gradient
    patterns[:, TWIST_MODE, TORQUE, 0] = structure.is_frame
    if structure.is_space:
        return patterns
    if structure.has_two_planes:
        patterns[:, _MODES_ABOUT_Z] *= structure.bends_about(MOMENT_Z)[:, None, None, None]
        patterns[:, _MODES_ABOUT_Y] *= structure.bends_about(MOMENT_Y)[:, None, None, None]
        return patterns[:, :TWIST_MODE]

    about_minor_axis = patterns[:, [STRETCH_MODE, *_MODES_ABOUT_Y]]
    about_major_axis = patterns[:, : len(_MODES_ABOUT_Z) + 1]
    return np.where(structure.on_its_side[:, None, None, None], about_minor_axis, about_major_axis)
