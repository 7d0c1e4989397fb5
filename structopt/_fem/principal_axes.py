"""Sections whose principal axes are inclined to the element's local axes, as an angle's are to its legs.

The principal axes are y′ = y cos α − z sin α and z′ = y sin α + z cos α. Both planes of bending have the same patterns
of force, so the modes come in pairs that turn like the components of a vector. The geometry, the loads and the dofs
stay in local axes, and only the step from strain to force is taken in principal ones. So α is one more section
constant, and takes a complex step like the others.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._fem.structure import COMPLIANCES, IN_OTHER_PLANE, INCLINATION, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z


class Pairs(NamedTuple):
    """The places in a table of the y components of some vectors, and of their z components."""

    y: list[int]
    z: list[int]


_FORCE_PAIRS = Pairs([SHEAR_Y, MOMENT_Y], [SHEAR_Z, MOMENT_Z])


class PrincipalAxes(NamedTuple):
    """Turns values from local axes into principal ones, or back. The section `constants` broadcast against them.

    Attributes:
        mode_pairs: None if no element's axes can be inclined. Every value is then returned as it is.
    """

    mode_pairs: Pairs | None = None

    def modes(self, by_mode: Array, constants: Array) -> Array:
        """Deformations or forces (..., modes)."""
        if self.mode_pairs is None:
            return by_mode
        return _turned(by_mode[..., None], self.mode_pairs, constants[..., INCLINATION])[..., 0]

    def modes_back(self, by_mode: Array, constants: Array) -> Array:
        if self.mode_pairs is None:
            return by_mode
        return _turned(by_mode[..., None], self.mode_pairs, -constants[..., INCLINATION])[..., 0]

    def mode_rows(self, rows: Array, constants: Array) -> Array:
        """A table (..., modes, n), such as B."""
        if self.mode_pairs is None:
            return rows
        return _turned(rows, self.mode_pairs, constants[..., INCLINATION])

    def diagrams(self, diagrams: Array, constants: Array) -> Array:
        """Internal forces (..., 6, coefficients)."""
        if self.mode_pairs is None:
            return diagrams
        return _turned(diagrams, _FORCE_PAIRS, constants[..., INCLINATION])

    def diagrams_back(self, diagrams: Array, constants: Array) -> Array:
        if self.mode_pairs is None:
            return diagrams
        return _turned(diagrams, _FORCE_PAIRS, -constants[..., INCLINATION])

    def curves(self, curves: Array, constants: Array) -> Array:
        """Deflections (..., rows, coefficients), whose rows are along y and along z in turn."""
        if self.mode_pairs is None:
            return curves
        return _turned(curves, _alternating(curves.shape[-2]), constants[..., INCLINATION])

    def curves_back(self, curves: Array, constants: Array) -> Array:
        if self.mode_pairs is None:
            return curves
        return _turned(curves, _alternating(curves.shape[-2]), -constants[..., INCLINATION])


def local_compliances(constants: Array) -> Array:
    """(..., 6): about and along the local axes, for a section that is free to deflect across each force as well."""
    compliances = constants[..., COMPLIANCES]
    share = np.sin(constants[..., INCLINATION, None]) ** 2
    of_other_axis = compliances[..., IN_OTHER_PLANE]
    mixed: Array = compliances + share * (of_other_axis - compliances)
    return mixed


def _alternating(count: int) -> Pairs:
    return Pairs(list(range(0, count, 2)), list(range(1, count, 2)))


def _turned(rows: Array, pairs: Pairs, angle: Array) -> Array:
    """A copy of (..., rows, n) with these pairs of rows in axes that are inclined by the angle (...)."""
    cos = np.cos(angle)[..., None, None]
    sin = np.sin(angle)[..., None, None]
    y = rows[..., pairs.y, :]
    z = rows[..., pairs.z, :]
    turned = np.empty(np.broadcast_shapes(rows.shape, cos.shape), dtype=np.result_type(rows, cos))
    turned[:] = rows
    turned[..., pairs.y, :] = cos * y - sin * z
    turned[..., pairs.z, :] = sin * y + cos * z
    return turned
