"""Profiles that can be bought. The sources of the tables are in data/NOTICE.md."""

import csv
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

import numpy as np

from structopt._sections.shapes import PROFILE_DIMENSIONS, PROPERTIES, SHAPES

# Each file, with its shape and its unit in metres.
_FILES = {
    "aisc_w": ("I", 0.0254),
    "aisc_box": ("box", 0.0254),
    "aisc_pipe": ("pipe", 0.0254),
    "european_i": ("I", 0.001),
    "european_box": ("box", 0.001),
    "european_pipe": ("pipe", 0.001),
}
POWERS = PROPERTIES | dict.fromkeys([*PROFILE_DIMENSIONS, "r", "k"], 1) | {"z_major": 3, "z_minor": 3, "cw": 6}


@dataclass(frozen=True)
class CatalogProfile:
    """`values` are its dimensions and properties, in a unit of `unit` metres."""

    name: str
    shape: str
    values: dict[str, float]
    unit: float
    is_hot_finished: bool = False

    def in_unit(self, unit: float) -> dict[str, float]:
        scale = self.unit / unit
        return {
            key: float(f"{value * scale ** POWERS[key]:.13g}") for key, value in self.values.items() if key in POWERS
        }


@cache
def _spelling(name: str) -> str:
    """Letter case and spaces do not matter, and HE 300 B is HEB300."""
    return re.sub(r"^HE([\d*?]+)([ABM])$", r"HE\2\1", re.sub(r"\s+", "", name).upper().replace("×", "X"))


def key_of(name: str) -> str:
    """Nor do trailing zeros, in a whole name."""
    return re.sub(r"(\.\d*?)0+(?=X|$)", r"\1", _spelling(name)).replace(".X", "X").removesuffix(".")


def matching(pattern: str, profiles: dict[str, CatalogProfile]) -> list[CatalogProfile]:
    """`profiles` are by key. * stands for any text, and ? for one character."""
    if (key := key_of(pattern)) in profiles:
        return [profiles[key]]
    # Here the zeros count: they tell the round HSS10.000X… from the rectangular HSS10X….
    wanted = _spelling(pattern).replace("[", "[[]")
    return [profile for profile in profiles.values() if fnmatchcase(_spelling(profile.name), wanted)]


def unknown(pattern: str, profiles: dict[str, CatalogProfile]) -> str:
    """The message for a name that matches nothing, with the nearest ones."""
    key = key_of(pattern)[:100]

    def distance(other: str) -> tuple[bool, float]:
        ours, theirs = (re.findall(r"\d+(?:\.\d+)?", name) for name in (key, other))
        apart = sum(abs(math.log((float(a) + 0.01) / (float(b) + 0.01))) for a, b in zip(ours, theirs, strict=False))
        return re.split(r"[\d*?]", key)[0] != re.split(r"\d", other)[0], apart - SequenceMatcher(
            None, key, other
        ).ratio() / 5

    nearest = ", ".join(profiles[name].name for name in sorted(profiles, key=distance)[:3])
    return f'no profile matches "{pattern}". The nearest are {nearest}.'


def by_key(profiles: Iterable[CatalogProfile]) -> dict[str, CatalogProfile]:
    return {key_of(profile.name): profile for profile in profiles}


def from_dimensions(name: str, shape: str, given: dict[str, float], unit: float) -> CatalogProfile:
    """With the properties of the plain shape wherever they are not given."""
    if given.keys() == {*SHAPES["I"].dimensions, "r"}:
        given = given | _rolled_i(**given)
    found = SHAPES[shape].properties(*(np.array([given.get(key, np.nan)]) for key in SHAPES[shape].columns))
    values = {list(PROPERTIES)[column]: float(value[0]) for column, value in found.items() if not np.isnan(value[0])}
    return CatalogProfile(name, shape, values | given, unit)


@cache
def catalog() -> dict[str, CatalogProfile]:
    profiles = []
    for file, (shape, unit) in _FILES.items():
        with (Path(__file__).parent / "data" / f"{file}.csv").open(encoding="utf-8") as text:
            for row in csv.DictReader(text):
                name = row.pop("name")
                given = {key: float(value) for key, value in row.items()}
                if "area" not in given:
                    given |= _DERIVED[shape](**given)
                profile = from_dimensions(name, shape, given, unit)
                profiles.append(replace(profile, is_hot_finished=file in ("european_box", "european_pipe")))
    return by_key(profiles)


def _with_corners(
    h: float, b: float, sharp: dict[str, float], corners: list[tuple[float, float, float, int, int]]
) -> dict[str, float]:
    """Add or remove four of each fillet: its radius, its corner's distances from the axes, its way, and its sign."""
    values = dict(sharp)
    for radius, y, z, outwards, sign in corners:
        area, centroid = (1 - math.pi / 4) * radius**2, (10 - 3 * math.pi) / (12 - 3 * math.pi) * radius
        own = (1 - 5 * math.pi / 16) * radius**4 - area * centroid**2
        values["area"] += 4 * sign * area
        for axis, arm in (("major", y - centroid), ("minor", z + outwards * centroid)):
            values[f"i_{axis}"] += 4 * sign * (own + area * arm**2)
            values[f"z_{axis}"] += 4 * sign * area * arm
    return values | {"w_major": 2 * values["i_major"] / h, "w_minor": 2 * values["i_minor"] / b}


def _rolled_i(h: float, b: float, tw: float, tf: float, r: float) -> dict[str, float]:
    web = h - 2 * tf
    sharp = {
        "area": 2 * b * tf + web * tw,
        "i_major": (b * h**3 - (b - tw) * web**3) / 12,
        "i_minor": (2 * tf * b**3 + web * tw**3) / 12,
        "z_major": (b * h**2 - (b - tw) * web**2) / 4,
        "z_minor": (2 * tf * b**2 + web * tw**2) / 4,
    }
    # The junctions add torsional stiffness, by the circle that fits in each.
    circle = ((r + tw / 2) ** 2 + (r + tf) ** 2 - r**2) / (2 * r + tf)
    torsion = 2 / 3 * (b - 0.63 * tf) * tf**3 + web * tw**3 / 3 + 2 * tw / tf * (0.145 + 0.1 * r / tf) * circle**4
    return _with_corners(h, b, sharp, [(r, web / 2, tw / 2, 1, 1)]) | {
        "j": torsion,
        "cw": tf * b**3 * (h - tf) ** 2 / 24,
    }


def _hot_finished_box(h: float, b: float, t: float) -> dict[str, float]:
    """Corners have radii of 1.5 t outside and t inside."""
    inner_h, inner_b = h - 2 * t, b - 2 * t
    sharp = {
        "area": b * h - inner_b * inner_h,
        "i_major": (b * h**3 - inner_b * inner_h**3) / 12,
        "i_minor": (h * b**3 - inner_h * inner_b**3) / 12,
        "z_major": (b * h**2 - inner_b * inner_h**2) / 4,
        "z_minor": (h * b**2 - inner_h * inner_b**2) / 4,
    }
    radius = 1.25 * t
    perimeter, enclosed = 2 * (b + inner_h) - 2 * radius * (4 - math.pi), (b - t) * (h - t) - radius**2 * (4 - math.pi)
    corners = [(1.5 * t, h / 2, b / 2, -1, -1), (t, inner_h / 2, inner_b / 2, -1, 1)]
    return _with_corners(h, b, sharp, corners) | {"j": t**3 * perimeter / 3 + 4 * enclosed**2 * t / perimeter}


def _round_tube(d: float, t: float) -> dict[str, float]:
    return dict.fromkeys(("z_major", "z_minor"), (d**3 - (d - 2 * t) ** 3) / 6)


_DERIVED: dict[str, Callable[..., dict[str, float]]] = {"I": _rolled_i, "box": _hot_finished_box, "pipe": _round_tube}
