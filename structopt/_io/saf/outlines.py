"""The polygons of a general cross-section."""

import math
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._io.exchange.workbook import number_of
from structopt._io.saf.sheets import Row

# A product of inertia below this share of √(Iy Iz) is rounding.
_SYMMETRIC = 0.01


class Outline(NamedTuple):
    """In the unit of sections, and in the member's y and z from the centroid.

    Attributes:
        inertias: About y and about z.
        corners: (corners, 2).
    """

    area: float
    inertias: tuple[float, float]
    has_inclined_axes: bool
    corners: Array
    materials: set[str]

    def reach(self, axis: int, sign: int) -> float:
        """To the farthest fibre along the member's axis 1 or 2."""
        return float((sign * self.corners[:, axis - 1]).max())


def read_outline(row: Row) -> Outline:
    """An opening runs the other way round, so the signed sums take it off."""
    indices = [index for index in row.table.indices("Polygon contour") if row.has(f"Polygon contour {index}")]
    polygons = [_polygon(row, f"Polygon contour {index}") for index in indices]
    if not polygons:
        raise row.error("Name", "this shape has no polygon.")
    first = np.vstack(polygons)
    second = np.vstack([np.roll(polygon, -1, axis=0) for polygon in polygons])
    twice = first[:, 0] * second[:, 1] - second[:, 0] * first[:, 1]
    twice *= np.sign(twice.sum())
    area = float(twice.sum() / 2)
    if not area > 1e-9:
        raise row.error("Name", "the polygons of this shape have no area.")
    centroid = twice @ (first + second) / (6 * area)
    sums = sum(np.einsum("n,ni,nj->ij", twice, points, points) for points in (first, second, first + second))
    moments = sums / 24 - area * np.outer(centroid, centroid)
    about_y, about_z = float(moments[1, 1]), float(moments[0, 0])
    if min(about_y, about_z) <= 0:
        raise row.error("Name", "the polygons of this shape cross one another.")
    has_inclined_axes = bool(abs(moments[0, 1]) > _SYMMETRIC * math.sqrt(about_y * about_z))
    materials = {row.text(f"Material name {index}", "") for index in indices} - {""}
    return Outline(area, (about_y, about_z), has_inclined_axes, first - centroid, materials)


def _polygon(row: Row, header: str) -> Array:
    try:
        corners = [[number_of(number) for number in corner.split(";")] for corner in row.text(header).split("|")]
    except ValueError as error:
        raise row.error(header, str(error)) from None
    if len(corners) < 3 or any(len(corner) != 2 or max(map(abs, corner)) > 1e6 for corner in corners):
        raise row.error(header, 'expected three corners or more, as in "0; 0| 100; 0| 0; 50".')
    return np.array(corners)
