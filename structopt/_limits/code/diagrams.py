"""What a zone's moment diagram means for its lateral buckling, whichever the code."""

from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._codes.inputs import Diagram
from structopt._codes.terms import root
from structopt._limits.core.items import Items


def cantilever_factor(diagram: Diagram, zones: Items) -> Array:
    """On the unbraced length: 2 under an even moment, falling to 1 as the moment dies out towards the free end."""
    moments: list[Any] = [np.where(zones.starts_free, diagram[4 - n], diagram[n]) for n in range(1, 5)]
    # The weights are the square of a quarter sine wave of twist, by Simpson's rule.
    mean = sum(weight * moment**2 for weight, moment in zip((0.0976, 0.1667, 0.569, 0.1667), moments, strict=True))
    factor = 2 * root(mean / (diagram.peak**2 + 1e-30))
    return np.where(zones.has_free_end & (factor.real > 1), factor, 1)


def on_lower_flange(diagram: Diagram, hogging: Array, applies: Array) -> Diagram:
    """The diagram without its sagging, where that gives the lower Cb.

    Cb goes with the greatest moment. If that one sags and the upper flange is held, no check sets it against this
    length, so the lesser hogging moment must not have its Cb.
    """
    own = Diagram(*(np.where(np.real(moment) < 0, moment, 0) for moment in (*diagram[:-1], hogging)))
    is_worse = applies & (np.real(own.peak) < 0) & (_fullness(own) > _fullness(diagram))
    return Diagram(*(np.where(is_worse, *pair) for pair in zip(own, diagram, strict=True)))


def _fullness(diagram: Diagram) -> Array:
    _, first, middle, third, _, peak = (np.abs(np.real(moment)) for moment in diagram)
    fullness: Array = (3 * first + 4 * middle + 3 * third) / (peak + 1e-30)
    return fullness
