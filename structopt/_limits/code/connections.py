"""What the rules are told of the members' connections."""

from typing import Any

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._codes.inputs import BOLTED, CONCENTRIC, NOT_GIVEN, WELDED
from structopt._limits.code.joints import Joints
from structopt._limits.code.units import CodeUnits
from structopt._limits.core.context import CheckContext
from structopt._sections.steel import LONG_LEG, SHORT_LEG, USUAL_LEG

# By column: its field of `Actions`, and the value of that where the model gives none.
_FIELDS: dict[str, tuple[str, Any]] = {
    "connection": ("connection", NOT_GIVEN),
    "bolts": ("bolts", 2.0),
    "hole": ("hole", 0.0),
    "pitch": ("pitch", 0.0),
    "weld_length": ("weld_length", 0.0),
    "connected_leg": ("connected_leg", USUAL_LEG),
    "connectors": ("connectors", -1.0),
    "threaded": ("is_threaded", False),
}
_WORDS = {"concentric": CONCENTRIC, "welded": WELDED, "bolted": BOLTED, "long": LONG_LEG, "short": SHORT_LEG}
_LENGTHS = ("hole", "pitch", "weld_length")


def connection_columns(context: CheckContext) -> dict[str, Array]:
    """By field of `Actions`, its value for each element. Lengths are in the model's unit of section size."""
    count = len(context.structure.ends)
    columns = {field: np.full(count, default) for field, default in _FIELDS.values()}
    for connection in context.connections:
        for column, value in connection.values.items():
            columns[_FIELDS[column][0]][connection.elements] = _WORDS.get(value, value)
    columns["has_net_area_ratio"] = ~np.isnan(context.members.columns["net_area_ratio"])
    return columns


def may_have_shear_lag(context: CheckContext) -> Mask:
    """(sections,): whether it is, or may become, of a family that is connected by a part of it."""
    families = context.sections.families
    return np.array([any(family.steel and family.steel.connected_part for family in of_one) for of_one in families])


def _is_web_member(joints: Joints, ends: list[int]) -> bool:
    """One from corner to corner, such as a rafter or an end post, is a chord though nothing goes on from it."""
    nodes = joints.node[ends].tolist()
    is_alone = all(len(joints.ends_at[node]) == 1 for node in nodes)
    meets_chord = any(joints.is_passed(node) for node in nodes)
    return (is_alone or meets_chord) and all(joints.onward(end) is None for end in ends)


class Connections:
    """For the members of one limit.

    Attributes:
        matter: Whether any rule reads them. In most models none does, and those are spared the work.
    """

    def __init__(self, context: CheckContext, joints: Joints, units: CodeUnits) -> None:
        columns = connection_columns(context)
        for name in _LENGTHS:
            columns[name] *= context.scales.section * units.per_model_unit("length")
        has_shear_lag = may_have_shear_lag(context)[context.structure.section]
        columns["is_web_member"] = np.zeros_like(has_shear_lag)
        for element in np.flatnonzero(has_shear_lag & np.isin(columns["connection"], (WELDED, BOLTED))).tolist():
            columns["is_web_member"][element] = _is_web_member(joints, joints.ends_of_member[element].tolist())
        self.matter = bool((has_shear_lag | columns["is_threaded"]).any())
        self._columns = columns if self.matter else {}

    def fields(self, elements: Index) -> dict[str, Any]:
        """Those of `Actions`, for the items on these elements."""
        return {name: values[elements] for name, values in self._columns.items()}
