"""The model's sections as the rules take them, in the units that the code is worked in."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index
from structopt._codes.inputs import KINDS, Range, SteelSection
from structopt._limits.core.context import CheckContext
from structopt._limits.core.state import DesignState
from structopt._schema.grades import THICK_PLATES, with_grade_defaults
from structopt._schema.settings import METERS, NEWTONS, UnitScales
from structopt._sections.catalog import CatalogProfile
from structopt._sections.families import FAMILIES
from structopt._sections.properties import PROPERTIES

_FLAGS = ("kind", "is_rolled", "is_hot_finished")
_MEASURES = (
    "h",
    "b",
    "tw",
    "tf",
    "fillet",
    "area",
    "i_major",
    "i_minor",
    "w_major",
    "w_minor",
    "z_major",
    "z_minor",
    "j",
    "cw",
)
_POWERS = {"force": (1, 0), "moment": (1, 1), "stress": (1, -2), "rigidity": (1, 2)}
_POWERS |= {name: (0, n) for name, n in (("length", 1), ("area", 2), ("modulus", 3), ("inertia", 4), ("warping", 6))}
_LABELS = {
    True: ("kip", "kip·in", "ksi", "kip·in²", "in", "in²", "in³", "in⁴", "in⁶"),
    False: ("N", "N·mm", "MPa", "N·mm²", "mm", "mm²", "mm³", "mm⁴", "mm⁶"),
}


@dataclass(frozen=True)
class CodeUnits:
    """kip and in, or N and mm."""

    scales: UnitScales
    is_customary: bool

    @property
    def meters(self) -> float:
        return METERS["in" if self.is_customary else "mm"]

    def per_model_unit(self, quantity: str) -> float:
        force, length = _POWERS[quantity]
        newtons = NEWTONS["kip" if self.is_customary else "N"]
        return float((self.scales.newtons / newtons) ** force * (self.scales.meters / self.meters) ** length)

    def label(self, quantity: str) -> str:
        return dict(zip(_POWERS, _LABELS[self.is_customary], strict=True)).get(quantity, "")


def _row(shape: str, values: dict[str, Array], is_hot_finished: bool | Array) -> Array:
    """(..., columns), from a shape's dimensions and whatever properties it has."""
    zero = 0 * values["area"]
    h, b = (values.get(name, values.get("d", zero)) for name in "hb")
    tw, tf = (values.get(name, values.get("t", zero)) for name in ("tw", "tf"))
    fillet = values["k"] - tf if "k" in values else values.get("r", zero)
    family = FAMILIES[shape]
    assert family.steel is not None
    plastic = family.steel.code_properties(*(values[dimension.name] for dimension in family.dimensions))
    row = plastic | values | {"h": h, "b": b, "tw": tw, "tf": tf, "fillet": fillet}
    row |= {"kind": KINDS.index(shape) + zero, "is_rolled": fillet.real > 0, "is_hot_finished": is_hot_finished + zero}
    return np.stack([row.get(name, zero) for name in (*_FLAGS, *_MEASURES)], axis=-1)


class SteelTable:
    """A row describes one section, or one option for it."""

    def __init__(self, context: CheckContext, sections: Index, units: CodeUnits) -> None:
        model, self._context, self._units = context.model, context, units
        self._finish = [row.hot_finished for row in model.sections]
        self._shaped = {
            shape: np.array(rows)
            for shape in KINDS
            if (rows := [row for row in sections.tolist() if model.sections[row].shape == shape])
        }
        made: dict[tuple[int, bool | None], Array] = {}
        self.options: dict[int, Array] = {}
        for row in (row for row in sections.tolist() if row in context.sections.profiles):
            key = id(context.sections.profiles[row]), self._finish[row]
            if key not in made:
                made[key] = np.array(
                    [self._option(profile, self._finish[row]) for profile in context.sections.profiles[row]]
                )
            self.options[row] = made[key]

        given = [model.materials[context.row_numbers["materials"][row.material]] for row in model.sections]
        stress = units.per_model_unit("stress")
        self._moduli = np.stack([context.sections.modulus, context.sections.shear_modulus]) * stress
        filled = (with_grade_defaults(row, context.scales) for row in given)
        self._strengths = np.array([(row.fy or 0, row.fu or 0) for row in filled]).T * context.scales.stress * stress
        # A strength that is given holds for any thickness.
        is_graded = np.array([(row.fy is None, row.fu is None) for row in given]).T
        self._thick = np.where(is_graded, np.array([THICK_PLATES.get(row.grade or "", (1, 1)) for row in given]).T, 1)

    def _option(self, profile: CatalogProfile, is_hot_finished: bool | None) -> Array:
        values = {name: np.array(value) for name, value in profile.in_unit(self._units.meters).items()}
        return _row(profile.shape, values, profile.is_hot_finished if is_hot_finished is None else is_hot_finished)

    def kinds(self, section: int) -> set[str]:
        shape = self._context.model.sections[section].shape
        return {shape} if shape else {profile.shape for profile in self._context.sections.profiles[section]}

    def rows(self, state: DesignState) -> Array:
        """(..., sections, columns). A profile is looked up, so it carries no step."""
        shape, length = state.properties.shape[:-1], self._units.per_model_unit("length")
        table = np.zeros(
            (*(shape if self._shaped else shape[-1:]), len(_FLAGS) + len(_MEASURES)),
            dtype=state.properties.dtype if self._shaped else float,
        )
        for name, rows in self._shaped.items():
            values = {
                key: state.dimensions[..., rows, column] * length * self._context.scales.section
                for column, key in enumerate(FAMILIES[name].required_columns)
            }
            values |= {
                key: state.properties[..., rows, n] * length**power for n, (key, power) in enumerate(PROPERTIES.items())
            }
            table[..., rows, :] = _row(name, values, np.array([bool(self._finish[row]) for row in rows]))
        for row, options in self.options.items():
            table[..., row, :] = options[state.profiles[row]]
        return table

    def by_kind(self, rows: Array, sections: Index) -> Iterator[tuple[Index | slice, SteelSection, Range]]:
        """For (..., items, columns): the items of each kind, their sections, and the range of their grades."""
        flags = rows.reshape(-1, *rows.shape[-2:])[0, :, : len(_FLAGS)].real
        kinds = np.unique(flags[:, 0])
        for number in kinds:
            chosen = np.flatnonzero(flags[:, 0] == number) if len(kinds) > 1 else slice(None)
            kind, own, (is_rolled, is_hot) = KINDS[int(number)], sections[chosen], flags[chosen, 1:].T > 0
            measures = dict(zip(_MEASURES, np.moveaxis(rows[..., chosen, len(_FLAGS) :], -1, 0), strict=True))
            is_solid = kind in ("rectangle", "circle")
            plate = np.minimum(measures["h"], measures["b"]) if is_solid else np.maximum(measures["tw"], measures["tf"])
            plate = plate * self._units.meters * 1000
            fy, fu = (
                self._strengths[n, own] * np.where(plate.real > 40.0001, self._thick[n, own], 1) for n in range(2)
            )
            most = np.where(is_hot | (kind not in ("box", "pipe")), 80, 40)
            reason = "it is thicker than its grade is tabulated for, so its material needs an fy of its own"
            outside = Range(reason, np.where(self._thick[0, own] < 1, plate / most, 0))
            E, G = self._moduli[:, own]
            yield chosen, SteelSection(kind, is_rolled, is_hot, **measures, E=E, G=G, fy=fy, fu=fu), outside
