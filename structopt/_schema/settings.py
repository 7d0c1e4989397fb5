"""The settings at the top of a model: units, analysis and search."""

from typing import Annotated, Literal

from pydantic import Field

from structopt._schema.fields import NOT_NEGATIVE, Id, Number, Refers, Row, keyword
from structopt._schema.quantities import unit_label

GRAVITY = 9.80665
_POUND, _INCH = 0.45359237, 0.0254
METERS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": _INCH, "ft": 0.3048}
NEWTONS = {"N": 1.0, "kN": 1e3, "MN": 1e6, "lbf": _POUND * GRAVITY, "kip": 1e3 * _POUND * GRAVITY}
KILOGRAMS = {"kg": 1.0, "t": 1e3, "lb": _POUND}
PASCALS = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9}
PASCALS |= {"psi": NEWTONS["lbf"] / _INCH**2, "ksi": NEWTONS["kip"] / _INCH**2}

LengthUnit = Literal["m", "cm", "mm", "in", "ft"]
ForceUnit = Literal["N", "kN", "MN", "lbf", "kip"]
MassUnit = Literal["kg", "t", "lb"]
StressUnit = Literal["Pa", "kPa", "MPa", "GPa", "psi", "ksi"]


class Units(Row):
    """The units of every plain number in the model, and of the results."""

    length: Annotated[LengthUnit, keyword(LengthUnit)] = Field(description="Coordinates and displacements.")
    force: Annotated[ForceUnit, keyword(ForceUnit)] = Field(description="Loads and reactions.")
    mass: Annotated[MassUnit, keyword(MassUnit)] = Field(description="Masses; density is mass per length cubed.")
    stress: Annotated[StressUnit, keyword(StressUnit)] | None = Field(
        None, description="Moduli, strengths and stresses. By default force per length squared."
    )
    section: Annotated[LengthUnit, keyword(LengthUnit)] | None = Field(
        None, description="Section dimensions and properties. By default the length unit."
    )


class UnitScales:
    """From a model's units to the consistent ones of the analysis, which are its length and its force."""

    def __init__(self, units: Units) -> None:
        self.meters, self.newtons, self.kilograms = METERS[units.length], NEWTONS[units.force], KILOGRAMS[units.mass]
        self.stress = PASCALS[units.stress] * self.meters**2 / self.newtons if units.stress else 1.0
        self.section = METERS[units.section] / self.meters if units.section else 1.0
        self.weight = self.kilograms * GRAVITY / self.newtons
        self.names: dict[str, str] = {
            "length": units.length,
            "force": units.force,
            "mass": units.mass,
            "stress": units.stress or f"{units.force}/{units.length}²",
            "section": units.section or units.length,
        }

    def label(self, dimension: str | None) -> str:
        return unit_label(dimension, self.names) if dimension else ""


class AnalysisSettings(Row):
    """How the structure is analysed."""

    second_order: bool = Field(False, description="Include the effects of sway and of member curvature.")
    shear_deformation: bool = Field(False, description="Include shear strain in frame elements (Timoshenko).")
    mass_from: Annotated[dict[Id, Annotated[Number, NOT_NEGATIVE]], Refers("load cases")] = Field(
        {}, description="Load cases whose downward loads also vibrate as mass, each with its factor."
    )
