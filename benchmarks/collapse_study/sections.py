"""Cross-sections as fibres, in mm. The depth lies along y."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SAMPLES = 24  # along each side of a cell, to find its area and centroid
SECTORS = 24  # of a round tube


@dataclass(frozen=True)
class Section:
    fibres: Array  # rows of y, z and area
    area: float
    iy: float  # about local y, for bending across the width
    iz: float
    j: float
    cw: float = 0.0


def read_section(row: dict[str, Any]) -> Section:
    if "profile" in row:
        row = dimensions(row["profile"])
    if row["shape"] == "pipe":
        return pipe(row["d"], row["t"])
    if row["shape"] == "box":
        return box(row["b"], row["h"], row["t"], row.get("rounded", False))
    if row["shape"] == "I":
        return i_section(row["h"], row["b"], row["tw"], row["tf"], row.get("r", 0.0))
    raise ValueError(f"no fibres for the shape {row['shape']}")


@cache
def dimensions(profile: str) -> dict[str, Any]:
    sizes = [float(number) for number in re.findall(r"[\d.]+", profile)]
    if profile.startswith("CHS"):
        return {"shape": "pipe", "d": sizes[0], "t": sizes[1]}
    if profile.startswith("SHS"):
        return {"shape": "box", "b": sizes[0], "h": sizes[0], "t": sizes[1], "rounded": True}
    # No public name gives a root radius, so the catalogue's file is read.
    with (files("structopt") / "_sections/data/european_i.csv").open(encoding="utf-8") as table:
        row = next(row for row in csv.DictReader(table) if row["name"] == profile)
    return {"shape": "I"} | {key: float(row[key]) for key in ("h", "b", "tw", "tf", "r")}


def pipe(d: float, t: float) -> Section:
    outer, inner = d / 2, d / 2 - t
    area = np.pi * (outer**2 - inner**2)
    inertia = np.pi * (outer**4 - inner**4) / 4
    angles = (np.arange(SECTORS) + 0.5) * 2 * np.pi / SECTORS
    # At the centroids of the sectors, the plastic moment is exact.
    radius = 2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2) * np.sinc(1 / SECTORS)
    fibres = np.column_stack([radius * np.cos(angles), radius * np.sin(angles), np.full(SECTORS, area / SECTORS)])
    return Section(fibres, area, inertia, inertia, 2 * inertia)


def box(b: float, h: float, t: float, rounded: bool = False) -> Section:
    """Four plates, or with the corners of a hot-finished tube."""

    def within(y: Array, z: Array, wall: float, radius: float) -> Array:
        beyond_y = np.maximum(y - (h / 2 - wall - radius), 0)
        beyond_z = np.maximum(z - (b / 2 - wall - radius), 0)
        return np.hypot(beyond_y, beyond_z) <= radius

    def is_steel(y: Array, z: Array) -> Array:
        return within(y, z, 0, 1.5 * t * rounded) & ~within(y, z, t, t * rounded)

    j = 2 * t * (b - t) ** 2 * (h - t) ** 2 / (b + h - 2 * t)
    ys = [*np.linspace(0, h / 2 - t, 5), h / 2]
    zs = [*np.linspace(0, b / 2 - t, 5), b / 2]
    return _from_quarter(is_steel, ys, zs, j, 0.0)


def i_section(h: float, b: float, tw: float, tf: float, r: float = 0.0) -> Section:
    web = h / 2 - tf

    def is_steel(y: Array, z: Array) -> Array:
        fillet = (y > web - r) & (z < tw / 2 + r) & (np.hypot(y - web + r, z - tw / 2 - r) > r)
        return (y > web) | (z < tw / 2) | fillet

    j = (2 * b * tf**3 + 2 * web * tw**3) / 3
    if r:
        # El Darwish and Johnston's terms for the junctions and the tips of the flanges.
        circle = ((r + tw / 2) ** 2 + (r + tf) ** 2 - r**2) / (2 * r + tf)
        j += 2 * tw / tf * (0.145 + 0.1 * r / tf) * circle**4 - 0.42 * tf**4
    ys = [*np.linspace(0, web, 5), h / 2]
    zs = [0, *np.linspace(tw / 2, b / 2, 6)]
    return _from_quarter(is_steel, ys, zs, j, tf * b**3 * (h - tf) ** 2 / 24)


def _from_quarter(
    is_steel: Callable[[Array, Array], Array], ys: list[float], zs: list[float], j: float, cw: float
) -> Section:
    """One fibre at the centroid of the steel in each cell of a quarter, mirrored about both axes."""
    middles = (np.arange(SAMPLES) + 0.5) / SAMPLES
    quarter, iy, iz = [], 0.0, 0.0
    for bottom, top in pairwise(ys):
        for left, right in pairwise(zs):
            y, z = np.meshgrid(bottom + middles * (top - bottom), left + middles * (right - left))
            steel = is_steel(y, z)
            if steel.any():
                area = steel.mean() * (top - bottom) * (right - left)
                quarter.append([y[steel].mean(), z[steel].mean(), area])
                iy += 4 * area * np.mean(z[steel] ** 2)
                iz += 4 * area * np.mean(y[steel] ** 2)
    fibres = np.vstack([np.array(quarter) * [up, across, 1] for up in (1, -1) for across in (1, -1)])
    return Section(fibres, fibres[:, 2].sum(), iy, iz, j, cw)
