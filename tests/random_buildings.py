"""Seeded space frames of two storeys, with rigid floors, releases, offsets and turned supports."""

import numpy as np
from scipy.spatial.transform import Rotation

from builders import UNITS, E

PLAN = [(0, 0), (6, 0), (6, 5), (0, 5)]
LEVELS = [0, 3.5, 6.5]
_RELEASES = [
    {"start": {"mz": 0}, "end": {"mz": 0}},
    {"start": {"mz": 4000}, "end": {"mz": 900, "my": 0}},
    {"start": {"my": 0, "mz": 0}, "end": {"mx": 0}},
    {"start": {"fy": 0}, "end": {"fx": 2e4}},
    {"end": {"fx": 0, "fz": 5000, "mx": 300}},
    {},
]


def random_building(seed):
    random = np.random.default_rng(seed)
    nodes = [
        {"id": f"{level}{corner}", "x": x + random.uniform(-0.4, 0.4), "y": y + random.uniform(-0.4, 0.4), "z": z}
        for level, z in enumerate(LEVELS)
        for corner, (x, y) in enumerate(PLAN)
    ]
    elements = []
    for level in (1, 2):
        for corner in range(4):
            column = _element(random, f"{level - 1}{corner}", f"{level}{corner}", "s0")
            if corner == 3:
                column["releases"] = {"end": {"mz": 2000, "my": 0}}
            beam = _element(random, f"{level}{corner}", f"{level}{(corner + 1) % 4}", "s1")
            elements += [column, beam | {"releases": _RELEASES[random.integers(len(_RELEASES))]}]
    elements.append(_element(random, "00", "11", "s2") | {"releases": _RELEASES[0]})

    holds = [
        {"fix": ["x", "y", "z", "rx", "ry", "rz"]},
        {"fix": ["x", "y", "z", "rx"]},
        {"fix": ["z", "y"], "springs": {"x": 3000, "ry": 800}},
        {"fix": ["z", "rx", "rz"], "springs": {"y": 9000}},
    ]
    supports = []
    for corner, hold in enumerate(holds):
        x, y, _ = Rotation.from_rotvec(random.uniform(-0.6, 0.6, 3)).as_matrix().tolist()
        supports.append({"node": f"0{corner}", **hold, "axes": {"x": x, "y": y}})

    def values(names, size):
        return dict(zip(names, random.uniform(-size, size, len(names)).tolist(), strict=True))

    loads = [{"node": row["id"], **values(("fx", "fy", "fz", "mx", "my", "mz"), 10)} for row in nodes[4::3]]
    loads += [{"element": row["id"], **values(("wx", "wy", "wz"), 4)} for row in elements[1::3]]
    loads += [{"node": node, **values(("dx", "dy", "dz", "drx", "dry", "drz"), 0.002)} for node in ("00", "02")]
    return {
        "units": UNITS,
        "materials": [{"id": "steel", "E": E, "density": 0}],
        "sections": [_section(random, f"s{number}") for number in range(3)],
        "nodes": nodes,
        "supports": supports,
        "elements": elements,
        "diaphragms": [{"id": f"floor {level}", "level": level} for level in LEVELS[1 : 2 + seed % 2]],
        "loads": [{"case": "L", **load} for load in loads],
        "masses": [{"node": row["id"], "mass": random.uniform(500, 3000)} for row in nodes[4:]],
    }


def _element(random, start, end, section):
    arms = {side: random.uniform(-0.25, 0.25, 3).tolist() for side in ("start", "end") if random.random() < 0.6}
    row = {"id": f"{start}-{end}", "start": start, "end": end, "section": section}
    return row | {"roll": random.uniform(-30, 30), "offsets": arms}


def _section(random, name):
    inertias = dict(zip(("i_major", "i_minor", "j"), random.uniform(2e-5, 2e-4, 3).tolist(), strict=True))
    return {"id": name, "material": "steel", "shape": "general", "area": random.uniform(0.004, 0.01), **inertias}
