"""The settings at the top of a model: its units, and how it is analysed."""

from typing import Annotated, Literal

from pydantic import Field

from structopt._schema.fields import NOT_NEGATIVE, Id, Number, Refers, Row, keyword
from structopt._schema.quantities import unit_label
from structopt._schema.unit_names import LONG_NAMES

GRAVITY = 9.80665  # m/s²
_POUND = 0.45359237  # kg
_INCH = 0.0254  # m

# The size, in SI, of each unit that a model may choose.
METERS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": _INCH, "ft": 0.3048}
NEWTONS = {"N": 1.0, "kN": 1e3, "MN": 1e6, "lbf": _POUND * GRAVITY, "kip": 1e3 * _POUND * GRAVITY}
KILOGRAMS = {"kg": 1.0, "t": 1e3, "lb": _POUND}
PASCALS = {
    "Pa": 1.0,
    "kPa": 1e3,
    "MPa": 1e6,
    "GPa": 1e9,
    "psi": NEWTONS["lbf"] / _INCH**2,
    "ksi": NEWTONS["kip"] / _INCH**2,
}

LengthUnit = Literal["m", "cm", "mm", "in", "ft"]
ForceUnit = Literal["N", "kN", "MN", "lbf", "kip"]
MassUnit = Literal["kg", "t", "lb"]
StressUnit = Literal["Pa", "kPa", "MPa", "GPa", "psi", "ksi"]
_FORCE_SPELLINGS = LONG_NAMES | {"k": "kip"}
_MASS_SPELLINGS = LONG_NAMES | {"lbs|lbm": "lb"}
_STRESS_SPELLINGS = {r"n/mm\^?[2²]": "MPa", r"kn/m\^?[2²]": "kPa", r"n/m\^?[2²]": "Pa"}


class Units(Row):
    """The units of every plain number in the model, and of the results."""

    length: Annotated[LengthUnit, keyword(LengthUnit, LONG_NAMES)] = Field(description="Coordinates and displacements.")
    force: Annotated[ForceUnit, keyword(ForceUnit, _FORCE_SPELLINGS)] = Field(description="Loads and reactions.")
    mass: Annotated[MassUnit, keyword(MassUnit, _MASS_SPELLINGS)] = Field(
        description="Masses; density is mass per length cubed."
    )
    stress: Annotated[StressUnit, keyword(StressUnit, _STRESS_SPELLINGS)] | None = Field(
        None, description="Moduli, strengths and stresses. By default force per length squared."
    )
    section: Annotated[LengthUnit, keyword(LengthUnit, LONG_NAMES)] | None = Field(
        None, description="Section dimensions and properties. By default the length unit."
    )


class UnitScales:
    """The sizes of a model's units. The analysis works in the model's units of length and force alone.

    Attributes:
        meters: One unit of length, in SI.
        newtons: One unit of force, in SI.
        kilograms: One unit of mass, in SI.
        pascals: One unit of stress, in SI.
        kilograms_per_cubic_meter: One unit of density, in SI.
        stress: One unit of stress, in the analysis's force per length squared.
        section: One unit of the dimensions of sections, in the analysis's length.
        weight: The weight of one unit of mass, in the analysis's force.
        names: The names of the units of "length", "force", "mass", "stress" and "section".
    """

    def __init__(self, units: Units) -> None:
        self.meters = METERS[units.length]
        self.newtons = NEWTONS[units.force]
        self.kilograms = KILOGRAMS[units.mass]
        self.stress = PASCALS[units.stress] * self.meters**2 / self.newtons if units.stress else 1.0
        self.section = METERS[units.section] / self.meters if units.section else 1.0
        self.weight = self.kilograms * GRAVITY / self.newtons
        self.pascals = self.stress * self.newtons / self.meters**2
        self.kilograms_per_cubic_meter = self.kilograms / self.meters**3
        self.names: dict[str, str] = {
            "length": units.length,
            "force": units.force,
            "mass": units.mass,
            "stress": units.stress or f"{units.force}/{units.length}²",
            "section": units.section or units.length,
        }

    def label(self, quantity: str | None) -> str:
        """The unit of a quantity, such as "kN·m" for "moment". A plain number, None, has no label."""
        return unit_label(quantity, self.names) if quantity else ""


class AnalysisSettings(Row):
    """How the structure is analysed."""

    second_order: bool = Field(False, description="Include the effects of sway and of member curvature.")
    shear_deformation: bool = Field(False, description="Include shear strain in frame elements (Timoshenko).")
    mass_from: Annotated[dict[Id, Annotated[Number, NOT_NEGATIVE]], Refers("load cases")] = Field(
        {}, description="Load cases whose downward loads also vibrate as mass, each with its factor."
    )
    preload: Annotated[Id, Refers("cases")] | None = Field(
        None, description="A load case or combination whose axial forces act while the structure vibrates."
    )
