"""A moment diagram as its values at evenly spaced points, and the loads and jumps that those values show.

The points lie along the first axis, so that a value for each item broadcasts against them. A cell lies between two
neighbouring points. Lengths are fractions of the diagram's.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array

CELLS = 16
POINTS = np.linspace(0, 1, CELLS + 1)


class Cells(NamedTuple):
    """(cells, ...) each: the slope of the diagram, and what it jumps by under a concentrated moment."""

    slope: Array
    jump: Array


def cells_of(moments: Array, has_free_tip: bool = False) -> Cells:
    """Loads make the slope step, and a jump makes it spike. The median of three slopes keeps only the steps."""
    slope = CELLS * np.diff(moments, axis=0)
    past_end = 0 * slope[-1:] if has_free_tip else slope[-1:]
    before = np.concatenate([slope[:1], slope[:-1]])
    after = np.concatenate([slope[1:], past_end])
    median = np.minimum(np.maximum(slope, np.minimum(before, after)), np.maximum(before, after))
    return Cells(median, (slope - median) / CELLS)


def times(matrix: Array, values: Array) -> Array:
    """The product of a matrix with the values along the first axis."""
    product: Array = matrix @ values.reshape(len(values), -1)
    return product.reshape(len(matrix), *values.shape[1:])
