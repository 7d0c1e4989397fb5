"""A double-layer roof grid of any size, as a model.

python benchmarks/roof_grid.py BAYS PATCH > roof.json
"""

import json
import sys
from itertools import product
from typing import Any


def roof(bays: int, patch: int) -> dict[str, Any]:
    """8 × bays² bars on columns every ten bays, with three sections for each square patch of bays."""
    span = range(bays + 1)
    nodes = [{"id": f"t{i}_{j}", "x": 2.0 * i, "y": 2.0 * j, "z": 1.5} for i in span for j in span]
    nodes += [{"id": f"b{i}_{j}", "x": 2.0 * i + 1, "y": 2.0 * j + 1, "z": 0.0} for i in span[:-1] for j in span[:-1]]
    elements: list[dict[str, str]] = []

    def bar(start: str, end: str, kind: str, i: int, j: int) -> None:
        group = f"{kind}{min(i, bays - 1) // patch}_{min(j, bays - 1) // patch}"
        elements.append({"id": str(len(elements) + 1), "start": start, "end": end, "section": group})

    for i, j in product(span, span):
        for di, dj in ((1, 0), (0, 1)):
            if max(i + di, j + dj) <= bays:
                bar(f"t{i}_{j}", f"t{i + di}_{j + dj}", "top", i, j)
            if max(i + di, j + dj) < bays:
                bar(f"b{i}_{j}", f"b{i + di}_{j + dj}", "bottom", i, j)
        if max(i, j) < bays:
            for di, dj in ((0, 0), (1, 0), (0, 1), (1, 1)):
                bar(f"b{i}_{j}", f"t{i + di}_{j + dj}", "web", i, j)
    section = {"material": "steel", "shape": "bar", "area": {"min": 1e-4, "max": 2e-2}, "inertia_factor": 1.0}
    return {
        "format": 1,
        "name": f"Roof grid of {bays} bays",
        "units": {"length": "m", "force": "kN", "mass": "kg"},
        "materials": [{"id": "steel", "E": 210e6, "density": 7850}],
        "sections": [{"id": name, **section} for name in sorted({row["section"] for row in elements})],
        "nodes": nodes,
        "elements": elements,
        "supports": [
            {"node": f"t{i}_{j}", "fix": ["x", "y", "z"] if {i, j} & {0, bays} else ["z"]}
            for i, j in product(span[::10], span[::10])
        ],
        "loads": [{"case": "down", "node": f"t{i}_{j}", "fz": -6} for i in span for j in span]
        + [{"case": "half", "node": f"t{i}_{j}", "fz": -7, "fx": 0.3} for i in span[: bays // 2] for j in span],
        "limits": [
            {"type": "stress", "max": 200e3},
            {"type": "buckling"},
            {"type": "displacement", "max": 0.05, "directions": ["z"]},
        ],
    }


if __name__ == "__main__":
    print(json.dumps(roof(int(sys.argv[1]), int(sys.argv[2]))))
