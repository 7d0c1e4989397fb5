"""The bands in which drawings, pictures and tables show a utilization."""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._feasibility import MAX_UTILIZATION


class Band(NamedTuple):
    """It holds the utilizations over that of the band before, up to `top`."""

    top: float
    label: str
    color: str


# Okabe and Ito's colours, which colour-blind readers can tell apart. A failing member is also marked by its line.
BANDS = (
    Band(0.5, "up to 0.5", "#a9b4c0"),
    Band(0.7, "0.5 to 0.7", "#56b4e9"),
    Band(0.85, "0.7 to 0.85", "#0060a0"),
    Band(0.95, "0.85 to 0.95", "#e6b000"),
    Band(MAX_UTILIZATION, "0.95 to 1", "#1a1a1a"),
    Band(np.inf, "fails", "#e0301e"),
    Band(np.nan, "not checked", "#d5d9de"),
)
FAILING, NOT_CHECKED = len(BANDS) - 2, len(BANDS) - 1


def bands_of(utilization: Array) -> Index:
    """The number of each one's band. NaN is not checked."""
    numbers = np.searchsorted([band.top for band in BANDS[:FAILING]], utilization)
    return np.where(np.isnan(utilization), NOT_CHECKED, numbers)
