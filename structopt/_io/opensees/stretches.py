"""A tapered or haunched element as stretches, along each of which the script can interpolate the section."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev

from structopt._io.exchange.plain import PlainElement, PlainStructure
from structopt._sections.properties import STIFFNESS_PROPERTIES

_STATIONS = 9
# Of the logarithm of a property, halfway between two stations.
_TOLERANCE = 1e-7
# A property with a kink never meets the tolerance.
_MAX_HALVINGS = 5
# In second order no stretch is longer than this share of the element.
_LONGEST_IN_SECOND_ORDER = 1 / 3
# Two haunches that leave less than this share between them meet.
_LEAST_GAP = 1e-6


class Stretch(NamedTuple):
    """From and to, as fractions of the length, and the section's properties at equally spaced stations."""

    first: float
    last: float
    properties: list[dict[str, float]]


def stretches_of(element: PlainElement, structure: PlainStructure) -> list[Stretch]:
    """They cover the element, in order."""
    if element.section_end is not None:
        return list(_halved(element, structure, 0.0, 1.0))
    first = element.haunches[0]
    last = 1 - element.haunches[1]
    plain = []
    if last - first < _LEAST_GAP:
        first = last = 1.0 if last == 1 else first
    else:
        count = int(np.ceil((last - first) / _LONGEST_IN_SECOND_ORDER)) if structure.second_order else 1
        sections = [structure.sections[element.section].properties] * (_STATIONS if structure.second_order else 4)
        plain = [Stretch(*ends, sections) for ends in pairwise(np.linspace(first, last, count + 1).tolist())]
    return [*_halved(element, structure, 0.0, first), *plain, *_halved(element, structure, last, 1.0)]


def _halved(
    element: PlainElement, structure: PlainStructure, first: float, last: float, halvings: int = 0
) -> Iterator[Stretch]:
    if last <= first:
        return
    rows = structure.properties_along(element, np.linspace(first, last, 2 * _STATIONS - 1).tolist())
    is_short = not structure.second_order or last - first <= _LONGEST_IN_SECOND_ORDER
    if halvings == _MAX_HALVINGS or (is_short and _is_smooth(rows)):
        yield Stretch(first, last, rows[::2])
        return
    middle = (first + last) / 2
    yield from _halved(element, structure, first, middle, halvings + 1)
    yield from _halved(element, structure, middle, last, halvings + 1)


def _is_smooth(rows: list[dict[str, float]]) -> bool:
    """Whether a polynomial through every other row gives those between."""
    places = np.linspace(-1, 1, len(rows))
    for name in STIFFNESS_PROPERTIES:
        values = np.log([row[name] for row in rows])
        curve = Chebyshev.fit(places[::2], values[::2], _STATIONS - 1)
        if np.abs(curve(places) - values).max() > _TOLERANCE:
            return False
    return True
