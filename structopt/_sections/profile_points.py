"""Places in the cross-section of a profile, whose fillets move its centroid and its axes from the plain shape's."""

from collections.abc import Sequence

import numpy as np

from structopt._arrays import Array
from structopt._sections.catalog import CatalogProfile
from structopt._sections.family import Family, StressPoint


class ProfilePoints:
    """For profiles of one family that has stress points. Each array is (profiles, places).

    Places are given and returned as fractions of the distances of the farthest corners from the two principal axes.
    In between they are complex numbers y + iz, which turn by a product.
    """

    def __init__(self, family: Family, profiles: Sequence[CatalogProfile]) -> None:
        size = [np.array([one.values.get(name, np.nan) for one in profiles]) for name in family.columns]
        plain = family.steel.code_properties(*size) if family.steel and any(family.centroid_sides) else {}

        def plain_and_own(name: str) -> tuple[Array, Array]:
            of_plain = np.broadcast_to(plain.get(name, 0.0), len(profiles))
            own = [one.values.get(name, value) for one, value in zip(profiles, of_plain.tolist(), strict=True)]
            return of_plain[:, None], np.array(own)[:, None]

        (plain_y, own_y), (plain_z, own_z) = plain_and_own("y_centroid"), plain_and_own("z_centroid")
        y_side, z_side = family.centroid_sides
        self._shift = y_side * (own_y - plain_y) + 1j * z_side * (own_z - plain_z)
        self._plain_turn, self._own_turn = (np.exp(1j * angle) for angle in plain_and_own("principal_angle"))
        self._plain_corners = np.column_stack([y + 1j * z for y, z in family.own_stress_points(*size)])

    def corners(self) -> StressPoint:
        """The stress points."""
        return self._fractions(self._plain_corners)

    def moved(self, of_plain_shape: StressPoint) -> StressPoint:
        y, z = _farthest(self._plain_corners)
        return self._fractions(of_plain_shape.y * y + 1j * of_plain_shape.z * z)

    def _fractions(self, in_plain_shape: Array) -> StressPoint:
        own = self._in_own_axes(in_plain_shape)
        y, z = _farthest(self._in_own_axes(self._plain_corners))
        return StressPoint(own.real / y, own.imag / z)

    def _in_own_axes(self, in_plain_shape: Array) -> Array:
        own: Array = (in_plain_shape / self._plain_turn + self._shift) * self._own_turn
        return own


def _farthest(corners: Array) -> tuple[Array, Array]:
    return np.abs(corners.real).max(axis=1, keepdims=True), np.abs(corners.imag).max(axis=1, keepdims=True)
