"""Build a Warren truss in code, and size its chords and its web."""

import structopt

BAYS, BAY, DEPTH = 6, 3.0, 2.0

bottom = [{"id": f"b{i}", "x": i * BAY, "y": 0} for i in range(BAYS + 1)]
top = [{"id": f"t{i}", "x": (i + 0.5) * BAY, "y": DEPTH} for i in range(BAYS)]
bars = [(f"b{i}", f"b{i + 1}", "bottom") for i in range(BAYS)]
bars += [(f"t{i}", f"t{i + 1}", "top") for i in range(BAYS - 1)]
bars += [(f"t{i}", f"b{i + side}", "web") for i in range(BAYS) for side in (0, 1)]

model = structopt.Model.model_validate(
    {
        "name": "Warren truss",
        "units": {"length": "m", "force": "kN", "mass": "kg", "stress": "MPa", "section": "mm"},
        "materials": [{"id": "steel", "E": 210_000, "density": 7850}],
        "sections": [
            {"id": name, "material": "steel", "shape": "pipe", "d": {"min": 30, "max": 300}, "t": 4}
            for name in ("top", "bottom", "web")
        ],
        "nodes": bottom + top,
        "supports": [{"node": "b0", "fix": "pinned"}, {"node": f"b{BAYS}", "fix": ["y"]}],
        "elements": [{"id": f"{a}-{b}", "start": a, "end": b, "section": s, "type": "truss"} for a, b, s in bars],
        "loads": [{"case": "deck", "node": node["id"], "fy": -40} for node in bottom],
        "limits": [{"type": "stress", "max": 235}, {"type": "buckling", "factor": 2}],
    }
)

result = structopt.design(model)
print(f"{result.status}, {result.mass:.1f} kg")
for name, section in result.to_dict()["sections"].items():
    print(f"{name}: d = {section['d']:.1f} mm, governed by {section['governs']}")
