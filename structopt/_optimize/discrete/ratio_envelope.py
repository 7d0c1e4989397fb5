"""The code ratios of a choice of profiles, as continuous functions of its area.

Under the present forces each profile has a worst ratio. The lower convex hull of those over the area, in logarithms,
is the best that the list offers. An area between two corners of the hull gets ratios between those of their profiles.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index

# Keeps a logarithm finite where a constraint has no demand.
MIN_RATIO = 1e-9


class InterpolatedRatios(NamedTuple):
    ratios: Array  # (constraints,)
    exponents: Array  # (constraints,) d log(ratio) / d log(area)


def interpolate_ratios(areas: Array, ratios: Array, area: float) -> InterpolatedRatios:
    """`areas` (options,) rise, and `ratios` (options, constraints) are those of the options."""
    log_areas = np.log(areas)
    log_ratios = np.log(np.maximum(ratios, MIN_RATIO))
    corners = upper_hull(log_areas, -log_ratios.max(axis=1))
    if len(corners) == 1:
        return InterpolatedRatios(np.exp(log_ratios[corners[0]]), np.zeros(ratios.shape[1]))
    place = int(np.clip(np.searchsorted(log_areas[corners], np.log(area)), 1, len(corners) - 1))
    left = corners[place - 1]
    right = corners[place]
    exponents = (log_ratios[right] - log_ratios[left]) / (log_areas[right] - log_areas[left])
    at_area = log_ratios[left] + exponents * (np.log(area) - log_areas[left])
    return InterpolatedRatios(np.exp(at_area), exponents)


def upper_hull(x: Array, y: Array) -> Index:
    """The points that are corners of the least concave curve on or above them all, by Andrew's monotone chain."""
    xs = x.tolist()
    ys = y.tolist()
    hull: list[int] = []
    for point in np.lexsort((-y, x)).tolist():
        if hull and xs[point] == xs[hull[-1]]:
            continue
        while len(hull) > 1:
            left, middle = hull[-2:]
            rise_to_middle = (ys[middle] - ys[left]) * (xs[point] - xs[left])
            if rise_to_middle > (ys[point] - ys[left]) * (xs[middle] - xs[left]):
                break
            hull.pop()
        hull.append(point)
    return np.array(hull)
