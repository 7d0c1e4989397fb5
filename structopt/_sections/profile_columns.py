"""The row that stands for a profile in a table of dimensions.

A shaped section's row holds the columns of its family. A profile's row is the same for every family, since a search
may choose between profiles of several. The search works with logarithms, so every value in it is positive.
"""

from collections.abc import Sequence

import numpy as np

from structopt._arrays import Array
from structopt._sections.catalog import CatalogProfile
from structopt._sections.families import FAMILIES, LENGTH_DIMENSIONS
from structopt._sections.family import Family, StressPoint
from structopt._sections.profile_points import ProfilePoints
from structopt._sections.properties import PROPERTIES

# The values of the column "roundness".
_NOT_ROUND = 1.0
_ROUND = 2.0

# The principal angle is kept in radians, plus this.
_ANGLE_OFFSET = 1.0
# A stress point is kept as fractions, from −1 to 1, of the distances that the elastic moduli are for, plus this.
_STRESS_POINT_OFFSET = 2.0
# Rounding to this many decimals gives similar shapes the very same fractions.
_STRESS_POINT_DECIMALS = 13
# (y, z) for a profile that has no stress points of its own, in a choice with one that has.
_CORNERS = np.array([[1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0]])


def _stress_point_count() -> int:
    most = max(family.stress_point_count for family in FAMILIES.values())
    return max(most, len(_CORNERS)) if most else 0


# How many stress points a row has room for. Zero, unless some family has stress points of its own.
STRESS_POINT_COUNT = _stress_point_count()

_LEADING_COLUMNS = (*PROPERTIES, *LENGTH_DIMENSIONS, "roundness", "principal_angle")
_Y_COLUMNS = tuple(f"y of stress point {number}" for number in range(STRESS_POINT_COUNT))
_Z_COLUMNS = tuple(f"z of stress point {number}" for number in range(STRESS_POINT_COUNT))
PROFILE_COLUMNS = _LEADING_COLUMNS + _Y_COLUMNS + _Z_COLUMNS

ROUNDNESS = PROFILE_COLUMNS.index("roundness")
ANGLE_COLUMN = PROFILE_COLUMNS.index("principal_angle")
STRESS_POINT_Y = slice(len(_LEADING_COLUMNS), len(_LEADING_COLUMNS) + STRESS_POINT_COUNT)
STRESS_POINT_Z = slice(STRESS_POINT_Y.stop, len(PROFILE_COLUMNS))


def profile_rows(profiles: Sequence[CatalogProfile], unit: float) -> Array:
    """(profiles, PROFILE_COLUMNS), in a unit of `unit` metres. What a profile lacks is NaN."""
    leading = []
    for profile in profiles:
        values = profile.in_unit(unit)
        values["roundness"] = _ROUND if profile.family.is_round else _NOT_ROUND
        values["principal_angle"] = _ANGLE_OFFSET + values.get("principal_angle", 0.0)
        leading.append([values.get(name, np.nan) for name in _LEADING_COLUMNS])
    rows = np.full((len(profiles), len(PROFILE_COLUMNS)), np.nan)
    rows[:, : len(_LEADING_COLUMNS)] = leading

    if any(profile.family.stress_point_count for profile in profiles):
        for family in dict.fromkeys(profile.family for profile in profiles):
            numbers = [number for number, profile in enumerate(profiles) if profile.family is family]
            points = _STRESS_POINT_OFFSET + _stress_point_fractions(family, [profiles[number] for number in numbers])
            rows[numbers, STRESS_POINT_Y] = points[..., 0]
            rows[numbers, STRESS_POINT_Z] = points[..., 1]
    return rows


def _stress_point_fractions(family: Family, profiles: Sequence[CatalogProfile]) -> Array:
    """(profiles, STRESS_POINT_COUNT, y and z). Points are repeated to fill the room."""
    fractions = np.broadcast_to(_CORNERS, (len(profiles), *_CORNERS.shape))
    if family.stress_point_count:
        fractions = np.stack(ProfilePoints(family, profiles).corners(), axis=-1).round(_STRESS_POINT_DECIMALS)
    return fractions[:, np.arange(STRESS_POINT_COUNT) % fractions.shape[1]]


def is_round_profile(rows: Array) -> Array:
    """For rows (..., columns). One that a continuous search has left between two profiles goes with the nearer."""
    is_round: Array = rows[..., ROUNDNESS].real > (_NOT_ROUND + _ROUND) / 2
    return is_round


def principal_angles(rows: Array) -> Array:
    """For rows (..., columns). It is zero where the local axes are the principal ones."""
    angles: Array = rows[..., ANGLE_COLUMN] - _ANGLE_OFFSET
    return angles


def stress_point_fractions(rows: Array) -> StressPoint:
    """For rows (..., columns): y and z (..., points), as fractions of the distances that the elastic moduli are for."""
    y = rows[..., STRESS_POINT_Y] - _STRESS_POINT_OFFSET
    z = rows[..., STRESS_POINT_Z] - _STRESS_POINT_OFFSET
    return StressPoint(y, z)
