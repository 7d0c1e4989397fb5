"""The properties of many sections of mixed shapes at once."""

from collections.abc import Sequence

import numpy as np

from structopt._arrays import Array
from structopt._sections.shapes import PROPERTIES, SHAPES

WIDTH = max(len(shape.columns) for shape in SHAPES.values())


class SectionTable:
    """Turns (sections, WIDTH) dimensions, in each shape's own order, into (sections, properties)."""

    def __init__(self, shapes: Sequence[str], unit: float) -> None:
        """`unit` is the unit of the dimensions, measured in the unit of the properties."""
        names = np.array(shapes)
        kinds = dict.fromkeys(shapes)
        self._kinds = [
            (SHAPES[name], np.flatnonzero(names == name) if len(kinds) > 1 else slice(None)) for name in kinds
        ]
        self._scale = unit ** np.array(list(PROPERTIES.values()), dtype=float)

    def properties(self, dimensions: Array) -> Array:
        """A property that a section lacks is NaN."""
        table = np.full((len(dimensions), len(PROPERTIES)), np.nan, dtype=dimensions.dtype)
        for shape, rows in self._kinds:
            for column, values in shape.properties(*dimensions[rows, : len(shape.columns)].T).items():
                table[rows, column] = values
        table *= self._scale
        return table
