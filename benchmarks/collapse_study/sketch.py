"""Builds the plain data of a seeded model. A family draws in x, height and depth, whether in a plane or in space."""

from itertools import pairwise
from typing import Any
from zlib import crc32

import numpy as np

from collapse_study.mesh import UNITS, Row

CODES = {
    "EN 1993-1-1": {"grade": "S355"},
    "AISC 360-22 LRFD": {"E": 200e3, "G": 77.2e3, "fy": 345.0, "fu": 450.0, "density": 7850.0},
}
CATALOGUES = {"pipe": ["CHS*"], "box": ["SHS*"], "I": ["IPE*", "HEA*"]}


def is_continuous(seed: int) -> bool:
    return bool(seed // 2 % 2)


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
