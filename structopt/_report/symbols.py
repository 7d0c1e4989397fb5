"""What the pictures and the drawings agree on: the sides of diagrams and haunches, and the kinds of support."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._fem.structure import MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z
from structopt._fem.up import Up
from structopt._model.supports import fixed_directions, sprung_directions, support_axes
from structopt._schema.tables import DIRECTIONS, PLANE_DIRECTIONS, TRANSLATIONS, Support

# Rows of an element's axes.
LOCAL_Y = 1
LOCAL_Z = 2

# An element has no lower side if its depth is within the angle of this sine of the horizontal.
_COLUMN_SINE = 0.25


class Ordinate(NamedTuple):
    """An internal force, with the local axis that it is drawn along, and whether a positive value goes that way."""

    force: int
    axis: int
    sign: int


# The signs put a bending moment on its tension side.
MAJOR_SHEAR = Ordinate(SHEAR_Y, LOCAL_Y, sign=-1)
MINOR_SHEAR = Ordinate(SHEAR_Z, LOCAL_Z, sign=-1)
MAJOR_MOMENT = Ordinate(MOMENT_Z, LOCAL_Y, sign=-1)
MINOR_MOMENT = Ordinate(MOMENT_Y, LOCAL_Z, sign=1)


def supported_nodes(curves: Curves) -> list[int]:
    """The number of the node of each support."""
    numbers = curves.context.row_numbers["nodes"]
    return [numbers[support.node] for support in curves.model.supports]


def kinds_of_support(support: Support, is_space: bool) -> list[str]:
    """At most one of "fixed", "pinned" and "partly fixed", and then perhaps "sprung"."""
    directions = DIRECTIONS if is_space else PLANE_DIRECTIONS
    fixed = set(fixed_directions(support)).intersection(directions)
    kinds = []
    if len(fixed) == len(directions):
        kinds.append("fixed")
    elif fixed:
        kinds.append("pinned" if fixed == set(TRANSLATIONS).intersection(directions) else "partly fixed")
    return kinds + ["sprung"] * bool(sprung_directions(support))


def turn_of_support(support: Support, project: Callable[[Array], Array], up: Up) -> float:
    """The degrees by which its own upward axis is turned on a drawing, anticlockwise."""
    if support.angle is None and support.axes is None:
        return 0
    right, rise = project(up.vector @ support_axes(support))
    return round(float(np.degrees(np.arctan2(-right, rise))))


def side_of_haunch(curves: Curves, element: int) -> int:
    """1 or -1, along local y: below a beam, and towards the middle of the structure on a column."""
    structure = curves.structure
    local_y = curves.elements.axes[element, 1]
    rise = structure.up.part_of(local_y)
    if abs(rise) > _COLUMN_SINE:
        return -1 if rise > 0 else 1
    inwards = structure.coordinates.mean(axis=0) - structure.coordinates[structure.ends[element]].mean(axis=0)
    return 1 if inwards @ local_y > 0 else -1
