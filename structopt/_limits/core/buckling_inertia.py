"""The second moment of area that resists buckling over a member's major length, or over its minor length.

An angle buckles about its minor principal axis. Where restraints shorten that length, they hold it along local z, so
over the major length it buckles about local z. It never buckles about its major principal axis.
"""

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState
from structopt._sections.families.angle import inertia_in_sway
from structopt._sections.properties import I_MAJOR, I_MINOR
from structopt._sections.table import PRINCIPAL_ANGLE

# No fixity of the ends gives a k below this, so a smaller one stands for restraints between them.
_CLAMPED_K = 0.5

_AXIS_NAMES = {I_MAJOR: "major axis", I_MINOR: "minor axis"}
_AXIS_NAMES_OF_ANGLE = {I_MAJOR: "local z axis", I_MINOR: "minor principal axis"}


class BucklingInertia:
    def __init__(self, context: CheckContext) -> None:
        self._has_angles = bool(context.sections.may_be_inclined.any())
        if self._has_angles:
            self._squared_k_ratio = _squared_k_ratios(context)

    def of(self, state: DesignState, places: Items, axis: Index, is_turned: Mask | None = None) -> Array:
        """(..., places), which have an `element` and a `row`. `axis` is `I_MAJOR` or `I_MINOR`, for the two lengths.

        An element that `is_turned` lies on its side in its member.
        """
        own_axis = axis if is_turned is None else np.where(is_turned, I_MAJOR + I_MINOR - axis, axis)
        inertia: Array = state.properties[..., places.row, own_axis]
        if not self._has_angles:
            return inertia
        minor, major, angle = (state.properties[..., places.row, name] for name in (I_MINOR, I_MAJOR, PRINCIPAL_ANGLE))
        share = np.where(own_axis == I_MAJOR, np.cos(angle), np.sin(angle)) ** 2
        about_local_axis = minor + share * (major - minor)
        ratio = self._squared_k_ratio[places.element]
        in_sway = inertia_in_sway(about_local_axis, minor, major, ratio)
        over_major_length = np.where(ratio > 1, in_sway, about_local_axis)
        return np.where(angle.real == 0, inertia, np.where(axis == I_MINOR, minor, over_major_length))


def axis_name(state: DesignState, item: Items) -> str:
    """Of one item, which has a `row` and an `axis`."""
    is_angle = state.properties[item.row[0], PRINCIPAL_ANGLE] != 0
    return (_AXIS_NAMES_OF_ANGLE if is_angle else _AXIS_NAMES)[item.axis[0]]


def _squared_k_ratios(context: CheckContext) -> Array:
    """(elements,): (k_major/k_minor)² of a member that may be held along local z at its ends alone, or else 1."""
    columns = context.members.columns
    k_major, k_minor = (np.nan_to_num(columns[name], nan=1.0) for name in ("k_major", "k_minor"))
    least_length = context.lengths.member - context.node_travel[context.members.ends].sum(axis=1)
    is_restrained = (columns["unbraced"] < least_length) | (columns["unbraced"] == 0) | (k_minor < _CLAMPED_K)
    return np.where(is_restrained, 1.0, (k_major / k_minor) ** 2)
