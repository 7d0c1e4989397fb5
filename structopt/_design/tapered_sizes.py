"""The dimensions and the properties along tapers and haunches, from those of the sections at their ends."""

from functools import partial

import numpy as np

from structopt._arrays import Array, Index
from structopt._limits.core.tapered_sections import TaperedSections
from structopt._sections.family import Family
from structopt._sections.properties import AREA, PROPERTIES
from structopt._sections.tapered import EndSection, plain_properties, section_between, size_by_name


class TaperedSizes:
    """A row of dimensions along a taper has the columns of the sections at its ends."""

    def __init__(
        self, rows: TaperedSections, families: list[Family], names: list[tuple[str, ...]], unit: float
    ) -> None:
        """`families` and the `names` of the columns are by section. `unit` is that of the dimensions."""
        self._rows = rows
        self._unit = unit
        kinds = [(families[section], names[section]) for section in rows.start.tolist()]
        self._kinds = list(dict.fromkeys(kinds))
        self._kind = np.array([self._kinds.index(kind) for kind in kinds])

    def between(self, chosen: Index, dimensions: Array, properties: Array) -> tuple[Array, Array]:
        """The dimensions and the properties of some rows, from those (rows, 2 ends, columns) of their ends."""
        fraction = self._rows.fraction[chosen]
        own_dimensions = dimensions[:, 0] + fraction[:, None] * (dimensions[:, 1] - dimensions[:, 0])
        own_properties = np.empty_like(properties[:, 0])
        for number, (family, names) in enumerate(self._kinds):
            rows = np.flatnonzero(self._kind[chosen] == number)
            if not len(rows):
                continue
            # A profile's row lacks a radius, which its tabulated properties allow for.
            has_column = [name in names for name in family.length_columns]
            columns = [names.index(name) for name in family.length_columns if name in names]
            size = np.full((len(rows), 2, len(has_column)), np.nan, dtype=dimensions.dtype)
            size[..., has_column] = dimensions[rows][..., columns] * self._unit
            start, end = (EndSection(size[:, side], properties[rows, side]) for side in (0, 1))
            deepening = self._rows.deepening[chosen[rows]]
            own = section_between(family, start, end, fraction[rows], deepening, partial(_plain_rows, family))
            own_dimensions[np.ix_(rows, columns)] = own.size[:, has_column] / self._unit
            own_properties[rows] = own.values
            if family.cutting is not None:
                flange_area = family.cutting(size_by_name(family, own.size)).flange_area
                own_properties[rows, AREA] += flange_area * self._rows.is_haunch[chosen[rows]]
        return own_dimensions, own_properties


def _plain_rows(family: Family, size: Array) -> Array:
    properties = plain_properties(family, size)
    no_principal_angle = np.zeros(size.shape[:-1])
    return np.stack([*(properties[name] for name in PROPERTIES), no_principal_angle], axis=-1)
