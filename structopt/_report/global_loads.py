"""The loads of a load case in global axes, for the pictures and for the check of balance.

They come from the loads as they were given, and use nothing of the load vectors that the analysis assembles.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._design.curves import Curves


class ConcentratedLoads(NamedTuple):
    """Forces and moments that act at points.

    Attributes:
        places: (loads, 3).
        actions: (loads, 6): the forces along x, y and z, and the moments about them.
    """

    places: Array
    actions: Array

    @property
    def forces(self) -> Array:
        return self.actions[:, :3]

    @property
    def moments(self) -> Array:
        return self.actions[:, 3:]


class DistributedLoads(NamedTuple):
    """Loads per length, each of which varies linearly over a part of one element.

    Attributes:
        element: (loads,).
        extent: (loads, 2): where each starts and ends, as shares of its element's length.
        intensity: (loads, 2, 3): at its start and at its end.
        is_projected: (loads,): whether each component is per length of the element's projection normal to it.
    """

    element: Index
    extent: Array
    intensity: Array
    is_projected: Mask

    def places_at(self, shares: Array, curves: Curves) -> Array:
        """(loads, shares, 3): the points at these shares of each load's extent."""
        stations = self.extent[:, :1] + shares * np.diff(self.extent)
        return curves.along(self.element, stations)

    def intensity_at(self, shares: Array) -> Array:
        """(loads, shares, 3): at these shares of each load's extent."""
        intensity: Array = self.intensity[:, :1] + shares[:, None] * np.diff(self.intensity, axis=1)
        return intensity


def concentrated_loads(curves: Curves, load_case: int) -> ConcentratedLoads:
    """The load on every node, even if it is zero, and then the point loads on elements."""
    points = curves.loads.points
    in_case = points.case == load_case
    element = points.element[in_case]
    given = points.force[in_case]
    force_and_moment = given.reshape(-1, 2, 3)
    turned_to_global = (force_and_moment @ curves.elements.axes[element]).reshape(-1, 6)
    actions = np.where(points.local[in_case, None], turned_to_global, given)
    places = curves.along(element, points.at[in_case, None]).reshape(-1, 3)
    return ConcentratedLoads(
        places=np.vstack([curves.structure.coordinates, places]),
        actions=np.vstack([curves.loads.nodal[load_case], actions]),
    )


def distributed_loads(curves: Curves, load_case: int) -> DistributedLoads:
    """The loads per length, without self-weight."""
    lines = curves.loads.lines
    in_case = lines.case == load_case
    element = lines.element[in_case]
    given = lines.intensity[in_case]
    turned_to_global = given @ curves.elements.axes[element]
    intensity = np.where(lines.local[in_case, None, None], turned_to_global, given)
    return DistributedLoads(element, lines.extent[in_case], intensity, lines.projected[in_case])
