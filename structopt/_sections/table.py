"""The properties of many sections of mixed families at once."""

from collections.abc import Sequence

import numpy as np

from structopt._arrays import Array, Index
from structopt._sections.families import FAMILIES
from structopt._sections.family import Family
from structopt._sections.profile_columns import PROFILE_COLUMNS, principal_angles
from structopt._sections.properties import PROPERTIES

# The width of a table of dimensions, which has room for the row of any section.
DIMENSION_COLUMN_COUNT = max(len(PROFILE_COLUMNS), *(len(family.columns) for family in FAMILIES.values()))

# A table of properties has this column after the `PROPERTIES`. It is zero for a section with an axis of symmetry.
PRINCIPAL_ANGLE = len(PROPERTIES)

_COLUMN_OF_PROPERTY = {name: column for column, name in enumerate(PROPERTIES)}


def columns_of(family: Family | None) -> tuple[str, ...]:
    """The names of the columns in the row of a section of this family, or for None, of a profile."""
    return PROFILE_COLUMNS if family is None else family.columns


class SectionTable:
    """Turns a table of dimensions into a table of properties."""

    def __init__(self, families: Sequence[Family | None], unit: float) -> None:
        """
        Args:
            families: The family of each section, or None where it has a profile.
            unit: The unit of the dimensions, measured in the unit of the properties.
        """
        sections_by_family: dict[Family | None, list[int]] = {}
        for section, family in enumerate(families):
            sections_by_family.setdefault(family, []).append(section)
        self._sections_by_family: dict[Family | None, Index | slice] = {
            # A slice is quicker to index with.
            family: slice(None) if len(sections_by_family) == 1 else np.array(sections)
            for family, sections in sections_by_family.items()
        }
        self._scale = unit ** np.array([*PROPERTIES.values(), 0], dtype=float)

    def properties(self, dimensions: Array) -> Array:
        """(sections, properties) from (sections, DIMENSION_COLUMN_COUNT). A property that a section lacks is NaN."""
        table = np.full((len(dimensions), PRINCIPAL_ANGLE + 1), np.nan, dtype=dimensions.dtype)
        for family, sections in self._sections_by_family.items():
            if family is None:  # a profile's row starts with its properties
                table[sections, :PRINCIPAL_ANGLE] = dimensions[sections, : len(PROPERTIES)]
                table[sections, PRINCIPAL_ANGLE] = principal_angles(dimensions[sections])
                continue
            size = dimensions[sections, : len(family.columns)].T
            for name, values in family.all_properties(*size).items():
                table[sections, _COLUMN_OF_PROPERTY[name]] = values
            table[sections, PRINCIPAL_ANGLE] = family.principal_angle(*size) if family.principal_angle else 0
        table *= self._scale
        return table
