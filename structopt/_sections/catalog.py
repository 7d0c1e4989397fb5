"""A profile: a section of a fixed size, which has a name."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structopt._arrays import Array
from structopt._sections.families import FAMILIES, SECTION_DIMENSIONS
from structopt._sections.family import Family
from structopt._sections.properties import CODE_PROPERTIES, PROPERTIES

# In metres.
INCH = 0.0254
MILLIMETER = 0.001


def _powers_of_length() -> dict[str, int]:
    lengths = list(SECTION_DIMENSIONS)
    for family in FAMILIES.values():
        lengths += [*family.profile_dimensions, *family.catalog_dimensions]
    return PROPERTIES | CODE_PROPERTIES | dict.fromkeys(lengths, 1)


# The power of length of each dimension and property that a profile may have.
POWERS = _powers_of_length()


@dataclass(frozen=True)
class CatalogProfile:
    """One profile, from a catalogue or from the model's own table.

    Attributes:
        name: As its table spells it.
        shape: The name of its family.
        values: Its dimensions and properties, by name.
        unit: The unit of length of the values, in metres.
        is_hot_finished: Of a tube, for the Eurocode's buckling curves.
    """

    name: str
    shape: str
    values: dict[str, float]
    unit: float
    is_hot_finished: bool = False

    @property
    def family(self) -> Family:
        return FAMILIES[self.shape]

    def in_unit(self, unit: float) -> dict[str, float]:
        """Its dimensions and properties in a unit of `unit` metres. Rounding to 13 digits keeps round numbers round."""
        if unit not in self._by_unit:
            scale = self.unit / unit
            self._by_unit[unit] = {
                name: float(f"{value * scale ** POWERS[name]:.13g}")
                for name, value in self.values.items()
                if name in POWERS
            }
        return dict(self._by_unit[unit])

    @cached_property
    def _by_unit(self) -> dict[float, dict[str, float]]:
        return {}


def size_arrays(family: Family, values: dict[str, float]) -> list[Array]:
    """One profile's values as its family's formulas take them: an array for each column, NaN if it is not given."""
    return [np.array([values.get(column, np.nan)]) for column in family.columns]


def from_dimensions(name: str, shape: str, given: dict[str, float], unit: float) -> CatalogProfile:
    """A profile with the values given, and with the properties of its family's shape wherever they are not."""
    family = FAMILIES[shape]
    if family.rolled_properties is not None and _are_rolled_dimensions(family, given):
        given = given | family.rolled_properties(**given)
    of_plain_shape = {}
    for property_name, array in family.all_properties(*size_arrays(family, given)).items():
        value = float(array[0])
        if not math.isnan(value):
            of_plain_shape[property_name] = value
    if family.principal_angle is not None:
        of_plain_shape["principal_angle"] = float(family.principal_angle(*size_arrays(family, given))[0])
    return CatalogProfile(name, shape, of_plain_shape | given, unit)


def _are_rolled_dimensions(family: Family, given: dict[str, float]) -> bool:
    """Whether the values are all the dimensions of a possible rolled profile, and nothing else."""
    needed = (*family.required_columns, *family.profile_dimensions)
    if not family.profile_dimensions or not {*needed} <= given.keys() <= {*needed, *family.columns}:
        return False
    walls_fit = all(wall.count * given[wall.thickness] < given[wall.outer] for wall in family.walls)
    return walls_fit and not any(family.profile_faults(**{name: given[name] for name in needed}))
