"""Build a Warren truss in code, and size its chords and its web."""

import structopt

BAYS = 6
BAY_LENGTH = 3.0  # m
DEPTH = 2.0  # m


def bar(start: str, end: str, section: str) -> dict[str, str]:
    return {"id": f"{start}-{end}", "start": start, "end": end, "section": section, "type": "truss"}


bottom_nodes = [{"id": f"b{i}", "x": i * BAY_LENGTH, "y": 0} for i in range(BAYS + 1)]
top_nodes = [{"id": f"t{i}", "x": (i + 0.5) * BAY_LENGTH, "y": DEPTH} for i in range(BAYS)]

bottom_chord = [bar(f"b{i}", f"b{i + 1}", "bottom") for i in range(BAYS)]
top_chord = [bar(f"t{i}", f"t{i + 1}", "top") for i in range(BAYS - 1)]
diagonals = []
for i in range(BAYS):
    diagonals.append(bar(f"t{i}", f"b{i}", "web"))
    diagonals.append(bar(f"t{i}", f"b{i + 1}", "web"))

model = structopt.Model.model_validate(
    {
        "name": "Warren truss",
        "units": {"length": "m", "force": "kN", "mass": "kg", "stress": "MPa", "section": "mm"},
        "materials": [{"id": "steel", "E": 210_000, "density": 7850}],
        "sections": [
            {"id": name, "material": "steel", "shape": "pipe", "d": {"min": 30, "max": 300}, "t": 4}
            for name in ("top", "bottom", "web")
        ],
        "nodes": bottom_nodes + top_nodes,
        "supports": [{"node": "b0", "fix": "pinned"}, {"node": f"b{BAYS}", "fix": ["y"]}],
        "elements": bottom_chord + top_chord + diagonals,
        "loads": [{"case": "deck", "node": node["id"], "fy": -40} for node in bottom_nodes],
        "limits": [{"type": "stress", "max": 235}, {"type": "buckling", "factor": 2}],
    }
)

result = structopt.design(model)
print(f"{result.status}, {result.mass:.1f} kg")
for name, section in result.to_dict()["sections"].items():
    print(f"{name}: d = {section['d']:.1f} mm, governed by {section['governs']}")
