"""The units that a steel code is worked in."""

from dataclasses import dataclass
from typing import NamedTuple

from structopt._schema.settings import METERS, NEWTONS, UnitScales


class _QuantityUnit(NamedTuple):
    force_power: int
    length_power: int
    customary_label: str
    metric_label: str


_QUANTITY_UNITS = {
    "force": _QuantityUnit(1, 0, "kip", "N"),
    "moment": _QuantityUnit(1, 1, "kip·in", "N·mm"),
    "stress": _QuantityUnit(1, -2, "ksi", "MPa"),
    "unit weight": _QuantityUnit(1, -3, "kip/in³", "N/mm³"),
    "rigidity": _QuantityUnit(1, 2, "kip·in²", "N·mm²"),
    "length": _QuantityUnit(0, 1, "in", "mm"),
    "area": _QuantityUnit(0, 2, "in²", "mm²"),
    "modulus": _QuantityUnit(0, 3, "in³", "mm³"),
    "inertia": _QuantityUnit(0, 4, "in⁴", "mm⁴"),
    "warping": _QuantityUnit(0, 6, "in⁶", "mm⁶"),
}


@dataclass(frozen=True)
class CodeUnits:
    """kip and in if `is_customary`, and else N and mm. `scales` are the model's own units."""

    scales: UnitScales
    is_customary: bool

    @property
    def meters(self) -> float:
        """The unit of length."""
        return METERS["in" if self.is_customary else "mm"]

    @property
    def newtons(self) -> float:
        """The unit of force."""
        return NEWTONS["kip" if self.is_customary else "N"]

    def per_model_unit(self, quantity: str) -> float:
        """The factor to these units, from the model's units of force and length."""
        unit = _QUANTITY_UNITS[quantity]
        force_factor = self.scales.newtons / self.newtons
        length_factor = self.scales.meters / self.meters
        return float(force_factor**unit.force_power * length_factor**unit.length_power)

    def label(self, quantity: str) -> str:
        """The unit of a quantity. A plain number, whose quantity is empty, has none."""
        if not quantity:
            return ""
        unit = _QUANTITY_UNITS[quantity]
        return unit.customary_label if self.is_customary else unit.metric_label
