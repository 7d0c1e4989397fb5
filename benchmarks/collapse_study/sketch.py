"""Builds the plain data of a seeded model. A family draws in x, height and depth, whether in a plane or in space."""

from itertools import pairwise
from typing import Any
from zlib import crc32

import numpy as np

from collapse_study.mesh import UNITS, Row
from collapse_study.sections import dimensions

CODES = {
    "EN 1993-1-1": {"grade": "S355"},
    "AISC 360-22 LRFD": {"E": 200e3, "G": 77.2e3, "fy": 345.0, "fu": 450.0, "density": 7850.0},
}
# The ranges stop at plates of 40 mm, above which a grade is weaker.
RANGES = {
    "pipe": {"d": (20, 500), "t": (2, 25)},
    "box": {"b": (40, 400), "h": (40, 400), "t": (2.5, 18)},
    "I": {"h": (80, 900), "b": (50, 450), "tw": (4, 25), "tf": (5, 38)},
}
HEADROOM = 1.05  # a welded I lacks the fillets of its profile, and an unstable start gives the search nothing to follow
CATALOGUES = {"pipe": ["CHS*"], "box": ["SHS*"], "I": ["IPE*", "HEA*"]}


def is_continuous(seed: int) -> bool:
    return bool(seed // 2 % 2)


def set_free(design: Row) -> Row:
    """A design in profiles, with each made a section of the same shape whose dimensions vary from there."""
    sections = []
    for row in design["sections"]:
        sizes = dimensions(row["profile"])
        section = {"id": row["id"], "material": row["material"], "shape": sizes["shape"]}
        for key, (low, high) in RANGES[sizes["shape"]].items():
            section[key] = {"min": low, "max": high, "start": min(max(HEADROOM * sizes[key], low), high)}
        if sizes["shape"] != "I":
            section["hot_finished"] = True  # the most favourable buckling curve
        sections.append(section)
    return design | {"sections": sections}


class Sketch:
    """Its sections are from catalogues. Any eight seeds in a row cover each code, kind of section and space."""

    def __init__(self, family: str, seed: int, spaces: tuple[bool, ...]) -> None:
        self._random = np.random.default_rng([crc32(family.encode()), seed])
        self.code = list(CODES)[seed % 2]
        self.in_space = spaces[seed // 4 % len(spaces)]
        self.up = "z" if self.in_space else "y"
        self.data: Row = {
            "format": 1,
            "name": f"{family}_{seed}",
            "units": UNITS,
            "materials": [{"id": "steel", **CODES[self.code]}],
            "limits": [{"type": "code", "code": self.code}],
        }

    def between(self, low: float, high: float) -> float:
        """Evenly on a logarithmic scale, to three figures."""
        return float(f"{np.exp(self._random.uniform(np.log(low), np.log(high))):.3g}")

    def one_of(self, *choices: Any) -> Any:
        return choices[self._random.integers(len(choices))]

    def add(self, table: str, **row: Any) -> None:
        self.data.setdefault(table, []).append(row)

    def section(self, name: str, *shapes: str) -> None:
        self.add("sections", id=name, material="steel", profile={"values": CATALOGUES[self.one_of(*shapes)]})

    def node(self, name: str, x: float, height: float, depth: float = 0.0) -> str:
        place = {"x": x, "y": depth, "z": height} if self.in_space else {"x": x, "y": height}
        self.add("nodes", id=name, **{axis: round(float(value), 6) for axis, value in place.items()})
        return name

    def line(self, section: str, *nodes: str, **columns: Any) -> list[str]:
        for start, end in pairwise(nodes):
            self.add("elements", id=f"{start}-{end}", start=start, end=end, section=section, **columns)
        return [f"{start}-{end}" for start, end in pairwise(nodes)]

    def bars(self, section: str, *nodes: str) -> None:
        self.line(section, *nodes, type="truss")

    def support(self, node: str, plane: str, space: str) -> None:
        """The directions that are fixed in a plane model, and in a space model."""
        self.add("supports", node=node, fix=(space if self.in_space else plane).split())

    def clamp(self, node: str) -> None:
        self.add("supports", node=node, fix="fixed")

    def pin(self, node: str) -> None:
        self.add("supports", node=node, fix="pinned")

    def column_ends(self, base: str, top: str) -> None:
        self.support(base, "x y", "x y z rz")
        self.support(top, "x", "x y rz")

    def beam_ends(self, start: str, end: str) -> None:
        self.support(start, "x y", "x y z rx")
        self.support(end, "y", "y z rx")

    def press(self, node: str, force: float, case: str = "ULS") -> None:
        self.add("loads", case=case, node=node, **{f"f{self.up}": -force})

    def spread(self, elements: list[str], per_length: float) -> None:
        for element in elements:
            self.add("loads", case="ULS", element=element, **{f"w{self.up}": -per_length})
