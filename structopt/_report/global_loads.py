"""The loads of a load case in global axes, for the pictures and for the check of balance.

They come from the loads as they were given, and use nothing of the load vectors that the analysis assembles.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._design.curves import Curves
from structopt._design.load_input import loads_without_panels
from structopt._design.panel_forces import loaded_panels
from structopt._fem.structure import Loads
from structopt._panels.layout import PanelLayout
from structopt._panels.outline import Outline
from structopt._schema.loads import Load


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


class PanelPressure(NamedTuple):
    """All the load on one panel in one load case.

    Attributes:
        panel: The panel.
        outline: Its outline.
        per_area: (3,) the force per unit of its true area.
        rows: Its rows of the table of loads.
    """

    panel: PanelLayout
    outline: Outline
    per_area: Array
    rows: list[Load]


class _GivenLoads:
    """The loads of a model with panels, before their pressures are spread to the elements."""

    def __init__(self, curves: Curves) -> None:
        numbers = curves.context.row_numbers
        self.others = loads_without_panels(curves.model, numbers)
        self.pressures: dict[int, list[PanelPressure]] = {}
        for panel in loaded_panels(curves.model, numbers, curves.structure):
            outline = panel.layout.outline(curves.structure.coordinates)
            cases = np.unique(panel.cases)
            for case, per_area in zip(cases.tolist(), panel.force_per_area(outline, cases), strict=True):
                rows = [load for load, own_case in zip(panel.loads, panel.cases, strict=True) if own_case == case]
                self.pressures.setdefault(case, []).append(PanelPressure(panel.layout, outline, per_area, rows))


_GIVEN_LOADS: WeakKeyDictionary[Curves, _GivenLoads] = WeakKeyDictionary()


def panel_pressures(curves: Curves, load_case: int) -> list[PanelPressure]:
    """A load case that a pattern makes has none: its share of them is among the loads on the nodes and elements."""
    if not curves.model.panels:
        return []
    if curves not in _GIVEN_LOADS:
        _GIVEN_LOADS[curves] = _GivenLoads(curves)
    return _GIVEN_LOADS[curves].pressures.get(load_case, [])


def _loads_beside_pressures(curves: Curves, load_case: int) -> Loads:
    return _GIVEN_LOADS[curves].others if panel_pressures(curves, load_case) else curves.loads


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
        actions=np.vstack([_loads_beside_pressures(curves, load_case).nodal[load_case], actions]),
    )


def distributed_loads(curves: Curves, load_case: int) -> DistributedLoads:
    """The loads per length, without self-weight and the `panel_pressures`."""
    lines = _loads_beside_pressures(curves, load_case).lines
    in_case = lines.case == load_case
    element = lines.element[in_case]
    given = lines.intensity[in_case]
    turned_to_global = given @ curves.elements.axes[element]
    intensity = np.where(lines.local[in_case, None, None], turned_to_global, given)
    return DistributedLoads(element, lines.extent[in_case], intensity, lines.projected[in_case])
