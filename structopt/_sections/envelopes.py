"""The outer sizes of the shapes, for the rules on what can be joined to what. They carry a complex step."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._sections.properties import at_most

# Flanges that overlap, in a trial design, still leave this share of the depth clear.
_LEAST_CLEAR_SHARE = 0.01


class Envelope(NamedTuple):
    """The rectangle around a section.

    Attributes:
        depth: Along local y.
        width: Along local z.
        clear_depth: The room for a member that frames into its side, which is that between any two flanges.
    """

    depth: Array
    width: Array
    clear_depth: Array


def rectangular(size: Mapping[str, Array]) -> Envelope:
    return Envelope(size["h"], size["b"], size["h"])


def circular(size: Mapping[str, Array]) -> Envelope:
    return Envelope(size["d"], size["d"], size["d"])


def between_flanges(size: Mapping[str, Array]) -> Envelope:
    flanges = at_most(2 * size["tf"], (1 - _LEAST_CLEAR_SHARE) * size["h"])
    return Envelope(size["h"], size["b"], size["h"] - flanges)


def back_to_back(size: Mapping[str, Array]) -> Envelope:
    return Envelope(size["h"], 2 * size["b"] + size.get("gap", 0), size["h"])


def solid_square(size: Mapping[str, Array]) -> Envelope:
    """For a section that is known by its area alone."""
    side = np.sqrt(size["area"])
    return Envelope(side, side, side)
