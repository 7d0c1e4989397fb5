"""Seeded plane and space frames that have every kind of element, joint, support and load."""

import numpy as np

from random_buildings import random_building

UNITS = {"length": "m", "force": "kN", "mass": "kg", "stress": "MPa", "section": "mm"}
SECTIONS = [
    {"id": "rolled", "profile": "IPE 300"},
    {"id": "welded", "shape": "I", "h": 250, "b": 180, "tw": 7, "tf": 11},
    {"id": "deep", "shape": "I", "h": 700, "b": 180, "tw": 7, "tf": 11},
    {"id": "angle", "profile": "L 200x100x12"},
    {"id": "tube", "shape": "box", "h": 200, "b": 120, "t": 8},
    {"id": "rod", "shape": "bar", "area": 300},
]
_BEAMS = [
    {"section": "rolled"},
    {"section": "angle"},
    {"section": "tube"},
    {"section": "rolled", "haunches": {"start": 0.2, "end": 0.1}},
    {"section": "welded", "section_end": "deep"},
]
_PLANE_JOINTS = [
    {},
    {"hinges": ["start"]},
    {"releases": {"start": {"mz": 3000}, "end": {"fx": 5e4}}},
    {"releases": {"end": {"fy": 0}}},
    {"releases": {"start": {"fy": 8000, "mz": 0}}},
]


def random_space_frame(seed):
    """`random_building` with real sections, a pair of tension rods, and more loads."""
    random = np.random.default_rng(seed)
    data = random_building(seed)
    for row in data["elements"]:
        row.update(_BEAMS[random.integers(len(_BEAMS))])
    data["elements"] += _rods(("11", "22"), ("12", "21"))
    return _finished(data, random, "xyz", "xyz")


def random_plane_frame(seed):
    """Two bays and two storeys, on a clamp, a turned roller and a support that lifts."""
    random = np.random.default_rng(seed)
    nodes = [
        {"id": f"{level}{line}", "x": 5 * line + random.uniform(-0.5, 0.5), "y": 3.2 * level}
        for level in range(3)
        for line in range(3)
    ]
    elements = []
    for level in (1, 2):
        for line in range(3):
            column = {"id": f"c{level}{line}", "start": f"{level - 1}{line}", "end": f"{level}{line}"}
            elements.append(column | _BEAMS[random.integers(3)] | {"roll": 90 * int(random.integers(4))})
        for line in range(2):
            beam = {"id": f"b{level}{line}", "start": f"{level}{line}", "end": f"{level}{line + 1}"}
            beam["offsets"] = {"start": random.uniform(-0.3, 0.3, 2).tolist()}
            elements.append(beam | _BEAMS[random.integers(len(_BEAMS))] | _PLANE_JOINTS[random.integers(5)])
    data = {
        "nodes": nodes,
        "elements": elements + _rods(("10", "21"), ("11", "20")),
        "supports": [
            {"node": "00", "fix": "fixed"},
            {"node": "01", "fix": ["y"], "springs": {"x": 2000, "rz": 900}, "angle": random.uniform(-40, 40)},
            {"node": "02", "fix": ["x", "y"], "lifts": True},
        ],
        "diaphragms": [{"id": "roof", "level": 6.4}] * (seed % 2),
        "loads": [
            {"case": "L", "node": "20", "fx": 8, "fy": -5, "mz": 3},
            {"case": "L", "node": "00", "dx": 0.002, "dy": -0.004, "drz": 0.001},
            {"case": "L", "node": "01", "dy": -0.003},
        ],
    }
    return _finished(data, random, "xy", "z")


def _rods(*ends):
    return [{"id": f"rod {a}", "start": a, "end": b, "section": "rod", "type": "tension"} for a, b in ends]


def _finished(data, random, along, about):
    def values(prefix, axes, *shape):
        return {prefix + axis: random.uniform(-3, 3, shape).tolist() for axis in axes}

    loads = [*data["loads"], {"case": "own", "self_weight": 1}]
    for row in data["elements"]:
        on_it = {"element": row["id"]}
        if random.random() < 0.3:
            loads.append({"case": "heat", **on_it, "temperature": random.uniform(-30, 30)})
        if row["section"] == "rod":
            continue
        first, last = np.sort(random.uniform(0, 1, 2)).tolist()
        line = {"from": first, "to": last, "axes": str(random.choice(["global", "local", "projected"]))}
        point = {"at": random.uniform(), "axes": str(random.choice(["global", "local"]))}
        if "roll" in row and about == "z":
            line["axes"] = point["axes"] = "global"
        loads.append({"case": "lines", **on_it, **line, **values("w", along, 2)})
        loads.append({"case": "points", **on_it, **point, **values("f", along), **values("m", about)})
    loads.append({"case": "heat", "element": data["elements"][-1]["id"], "temperature": -10})
    return data | {
        "units": UNITS,
        "analysis": {"shear_deformation": bool(random.integers(2))},
        "materials": [{"id": "steel", "grade": "S355"}],
        "sections": [row | {"material": "steel"} for row in SECTIONS],
        "loads": loads,
        "combinations": [
            {"id": "all", "factors": {"own": 1.35, "L": 1.5, "lines": -0.7, "points": 1.1, "heat": 0.9}},
            {"id": "nested", "factors": {"all": 0.5, "lines": 2}},
        ],
    }
