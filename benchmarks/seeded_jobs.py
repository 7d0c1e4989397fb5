"""Everyday jobs of any number, each made from a seed: sheds, frames, roof trusses and masts in catalogue sections.

python benchmarks/seeded_jobs.py SEED > job.json

Seeds take the families in turn, and then the two codes in turn. The loads are typical, not those of a site.
"""

import json
import sys
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from tower import AISC, EUROCODE, Row, tower


class Job:
    """The plain data of a model, with dead, live and wind loads."""

    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng(seed)
        self.is_european = seed // len(FAMILIES) % 2 == 0
        self.practice = EUROCODE if self.is_european else AISC
        self.columns = ["HEA*", "HEB*"] if self.is_european else ["W8X*", "W10X*", "W12X*", "W14X*"]
        self.beams = ["IPE*", "HEA*"] if self.is_european else ["W12X*", "W14X*", "W16X*", "W18X*", "W21X*", "W24X*"]
        self.data: Row = {
            "format": 1,
            "units": {"length": "m", "force": "kN", "mass": "kg", "stress": "MPa", "section": "mm"},
            "materials": [{"id": "steel", "grade": self.practice.grade}],
            "loads": [{"case": "dead", "self_weight": 1}],
        }
        with_wind = self.practice.with_wind
        strength = {
            "gravity": self.practice.gravity,
            "wind right": {**with_wind, "wind": 1.5},
            "wind left": {**with_wind, "wind": -1.5},
            "wind and dead": {"dead": 0.9, "wind": 1.5},
        }
        for name, factors in {**strength, "service live": {"live": 1}, "service wind": {"wind": 1}}.items():
            self.add("combinations", id=name, factors=factors)
        self.add("limits", type="code", code=self.practice.code, cases=list(strength))

    def between(self, low: float, high: float) -> float:
        return float(f"{self._random.uniform(low, high):.3g}")

    def count(self, low: int, high: int) -> int:
        return int(self._random.integers(low, high + 1))

    def add(self, table: str, **row: Any) -> None:
        self.data.setdefault(table, []).append(row)

    def node(self, name: str, *point: float) -> str:
        self.add("nodes", id=name, **{axis: round(value, 6) for axis, value in zip("xyz", point, strict=False)})
        return name

    def member(self, start: str, end: str, section: str, profiles: list[str], **columns: Any) -> str:
        if all(row["id"] != section for row in self.data.get("sections", [])):
            self.add("sections", id=section, material="steel", profile={"values": profiles})
        self.add("elements", id=f"{start}-{end}", start=start, end=end, section=section, **columns)
        return f"{start}-{end}"

    def spread(self, element: str, **per_length: float) -> None:
        """Downward in a plane model, by load case."""
        for case, load in per_length.items():
            self.add("loads", case=case, element=element, wy=-load)


def shed(job: Job) -> Row:
    spans, span, height = job.count(1, 3), job.between(12, 26), job.between(4.5, 8)
    dead, live, wind = job.between(1.5, 3.5), job.between(2.5, 6), job.between(1.5, 4)
    fix = "fixed" if job.count(0, 2) == 0 else "pinned"
    for line in range(spans + 1):
        job.add("supports", node=job.node(f"F{line}", span * line, 0), fix=fix)
        section = "outer columns" if line in (0, spans) else "inner columns"
        eave = job.node(f"E{line}", span * line, height)
        job.member(f"F{line}", eave, section, job.columns + job.beams, unbraced=height / 2)
    job.add("loads", case="wind", element="F0-E0", wx=wind)
    for bay in range(spans):
        ridge = job.node(f"R{bay}", span * (bay + 0.5), height + span / 18)
        section = "outer rafters" if bay in (0, spans - 1) else "inner rafters"
        for eave in (f"E{bay}", f"E{bay + 1}"):
            rafter = job.member(eave, ridge, section, job.beams, unbraced=span / 6, unbraced_top=span / 12)
            job.spread(rafter, dead=dead, live=live, wind=-wind / 2)
    job.add("limits", type="displacement", max=span / 200, directions=["y"], cases=["service live"])
    job.add("limits", type="drift", ratio=150, cases=["service wind"])
    return job.data


def _storeys(job: Job, is_braced: bool) -> Row:
    storeys, bays, tier = job.count(2, 7), job.count(2, 4), job.count(1, 3)
    lines = np.cumsum([0, *(job.between(5, 9) for _ in range(bays))]).tolist()
    height, dead, live, wind = job.between(3.2, 4.2), job.between(15, 28), job.between(8, 20), job.between(12, 35)
    for line, x in enumerate(lines):
        job.add("supports", node=job.node(f"{line}_0", x, 0), fix="pinned" if is_braced else "fixed")
    for level in range(1, storeys + 1):
        group = (level - 1) // max(tier, (storeys + 3) // 4) + 1
        for line, x in enumerate(lines):
            section = f"{'outer' if line in (0, bays) else 'inner'} columns {group}"
            job.member(f"{line}_{level - 1}", job.node(f"{line}_{level}", x, height * level), section, job.columns)
        for bay in range(bays):
            section = "roof beams" if level == storeys else f"beams {group}"
            restraints = {"unbraced": 3, "unbraced_top": 0, **({"hinges": ["start", "end"]} if is_braced else {})}
            beam = job.member(f"{bay}_{level}", f"{bay + 1}_{level}", section, job.beams, **restraints)
            share = 0.5 if level == storeys else 1
            job.spread(beam, dead=share * dead, live=share * live)
        if is_braced:
            job.member(f"0_{level - 1}", f"1_{level}", f"braces {group}", ["SHS*"], type="truss")
        job.add("loads", case="wind", node=f"0_{level}", fx=wind)
    beams = [row["id"] for row in job.data["sections"] if "beams" in row["id"]]
    job.add("limits", type="deflection", ratio=360, cases=["service live"], sections=beams)
    job.add("limits", type="drift", ratio=job.count(3, 5) * 100, cases=["service wind"])
    return job.data


def moment_frame(job: Job) -> Row:
    return _storeys(job, is_braced=False)


def braced_frame(job: Job) -> Row:
    return _storeys(job, is_braced=True)


def roof_truss(job: Job) -> Row:
    """A Warren truss with continuous chords."""
    panels, span = job.count(6, 12), job.between(15, 36)
    depth, dead, live = span / job.between(11, 20), job.between(2, 5), job.between(3, 8)
    tops = [job.node(f"T{number}", span * number / panels, depth) for number in range(panels + 1)]
    bottoms = [job.node(f"B{number}", span * (number + 0.5) / panels, 0) for number in range(panels)]
    job.add("supports", node=tops[0], fix="pinned")
    job.add("supports", node=tops[-1], fix=["y"])
    for start, end in pairwise(tops):
        job.spread(job.member(start, end, "top chord", ["SHS*", "RHS*"]), dead=dead, live=live, wind=-live / 2)
    for start, end in pairwise(bottoms):
        job.member(start, end, "bottom chord", ["SHS*"])
    for number, bottom in enumerate(bottoms):
        section = f"braces {min(number, panels - 1 - number) // 2 + 1}"
        for top in tops[number : number + 2]:
            job.member(bottom, top, section, ["CHS*", "SHS*"], type="truss")
    job.add("limits", type="displacement", max=span / job.between(300, 600), directions=["y"], cases=["service live"])
    return job.data


def mast(job: Job) -> Row:
    """Three legs that taper, with one diagonal in each face of each panel."""
    panels, panel, wind = job.count(6, 12), job.between(2, 3), job.between(0.5, 1.5)
    base, top = panels * panel / job.between(11, 18), job.between(0.5, 0.8)
    for level in range(panels + 1):
        radius = base + (top - base) * level / panels
        for leg, angle in enumerate(2 * np.pi * np.arange(3) / 3):
            node = job.node(f"{level}_{leg}", radius * np.cos(angle), radius * np.sin(angle), panel * level)
            if level == 0:
                job.add("supports", node=node, fix="pinned")
                continue
            group = (level - 1) // 3 + 1
            job.member(f"{level - 1}_{leg}", node, f"legs {group}", ["CHS*"], type="truss")
            job.member(f"{level - 1}_{(leg + 1) % 3}", node, f"diagonals {group}", ["CHS*"], type="truss")
            job.member(f"{level}_{(leg + 1) % 3}", node, "horizontals", ["CHS*"], type="truss")
            job.add("loads", case="wind", node=node, fx=wind, fy=wind / 2)
    head = job.between(5, 60)
    for leg in range(3):
        job.add("loads", case="live", node=f"{panels}_{leg}", fz=-head)
    sway = panels * panel / job.between(150, 400)
    job.add("limits", type="displacement", max=sway, directions=["x", "y"], cases=["service wind"])
    return job.data


def space_frame(job: Job) -> Row:
    return tower(job.count(2, 5), (job.count(1, 3), job.count(1, 2)), job.count(2, 3), job.is_european)


FAMILIES: list[Callable[[Job], Row]] = [shed, moment_frame, braced_frame, roof_truss, mast, space_frame]


def seeded_job(seed: int) -> Row:
    family = FAMILIES[seed % len(FAMILIES)]
    return family(Job(seed)) | {"name": f"{family.__name__}_{seed}"}


if __name__ == "__main__":
    print(json.dumps(seeded_job(int(sys.argv[1]))))
