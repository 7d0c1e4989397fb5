"""The section at a place along a taper or a haunch."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._sections.family import Family


class EndSection(NamedTuple):
    """The sections at one end of some tapers.

    Attributes:
        size: (..., places, the family's `length_columns`).
        values: (..., places, n) such as their properties.
    """

    size: Array
    values: Array


def section_between(
    family: Family,
    start: EndSection,
    end: EndSection,
    fraction: Array,
    deepening: Array,
    plain_values: Callable[[Array], Array],
) -> EndSection:
    """The section at a `fraction` of the way from one to the other, with this share of a haunch's full depth added.

    `plain_values` gives the values of the family's plain shape from a size. What the ends have beyond those, as a
    profile has from its fillets, changes linearly.
    """
    share = fraction[:, None]
    size = start.size + share * (end.size - start.size)
    if deepening.any():
        assert family.cutting is not None
        depth = family.cutting(size_by_name(family, size)).depth
        size[..., family.length_columns.index("h")] += deepening * depth
    start_extra = start.values - plain_values(start.size)
    end_extra = end.values - plain_values(end.size)
    return EndSection(size, plain_values(size) + start_extra + share * (end_extra - start_extra))


def size_by_name(family: Family, size: Array) -> dict[str, Array]:
    """From an array whose last axis has the family's `length_columns`."""
    return dict(zip(family.length_columns, np.moveaxis(size, -1, 0), strict=True))


def plain_properties(family: Family, size: Array) -> dict[str, Array]:
    """By name, the properties (...) of the plain shape, for a size (..., the family's `length_columns`)."""
    flat = size_by_name(family, size.reshape(-1, size.shape[-1]))
    missing = np.full(size.size // size.shape[-1], np.nan)
    properties = family.all_properties(*(flat.get(name, missing) for name in family.columns))
    return {name: values.reshape(size.shape[:-1]) for name, values in properties.items()}
