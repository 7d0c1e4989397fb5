"""Seeded random frames with hinges, roll, bars, springs and every kind of load on their members."""

import numpy as np

from builders import UNITS


def random_frame(seed, space, count=6):
    random = np.random.default_rng(seed)
    axes = "xyz" if space else "xy"
    points = random.uniform(0, 8, (count, len(axes)))
    points[2] = points[0] + np.eye(len(axes))[-1] * 3  # one vertical member
    nodes = [{"id": f"n{i}", **dict(zip(axes, point.tolist(), strict=True))} for i, point in enumerate(points)]

    # A rigid tree on a fixed base is stable, so the other members may be hinged at will.
    tree = [(0, 2), (2, 1)] + [(int(random.integers(i)), i) for i in range(3, count)]
    others = [(i, j) for i in range(count) for j in range(i) if (i, j) not in tree and (j, i) not in tree]
    elements = []
    for number, (start, end) in enumerate(tree + [others[i] for i in random.permutation(len(others))[:5]]):
        row = {"id": f"e{number}", "start": f"n{start}", "end": f"n{end}", "section": f"s{number % 3}"}
        row["roll"] = float(random.uniform(-180, 180) if space else 90 * random.integers(4))
        if number >= len(tree):
            row |= [{"hinges": ["start"]}, {"hinges": ["end"]}, {"hinges": ["start", "end"]}, {"type": "truss"}, {}][
                number - len(tree)
            ]
        elements.append(row)

    def values(names, size=10):
        return {name: float(random.uniform(-size, size)) for name in names}

    forces = ["fx", "fy", "fz", "mx", "my", "mz"] if space else ["fx", "fy", "mz"]
    loads = [{"case": "a", "self_weight": 1.0}]
    loads += [{"case": "ab"[i % 2], "node": f"n{i}", **values(forces)} for i in range(count)]
    for row in elements:
        if row.get("type") != "truss":
            on = {"element": row["id"], "axes": str(random.choice(["global", "local"])) if space else "global"}
            start, end = np.sort(random.uniform(0, 1, 2)).tolist()
            ramps = {f"w{axis}": random.uniform(-5, 5, 2).tolist() for axis in axes}
            loads.append({"case": "a", **on, "from": start, "to": end, **ramps})
            loads.append({"case": "b", **on, **values([f"w{axis}" for axis in axes], 3)})
            loads.append({"case": "b", **on, "at": float(random.uniform(0.05, 0.95)), **values(forces)})

    def section(number):
        inertias = dict(zip(["i_major", "i_minor", "j"], random.uniform(2e-5, 2e-4, 3).tolist(), strict=True))
        sizes = {"area": float(random.uniform(2e-3, 1e-2)), "w_major": 8e-4, "w_minor": 3e-4, **inertias}
        return {"id": f"s{number}", "material": "steel", "shape": "general", **sizes}

    return {
        "units": UNITS,
        "materials": [{"id": "steel", "E": 2e8, "G": 8e7, "density": 7850, "alpha": 1.2e-5}],
        "sections": [section(number) for number in range(3)],
        "nodes": nodes,
        "supports": [
            {"node": "n0", "fix": "fixed"},
            {"node": "n1", "fix": "pinned"},
            {"node": "n3", "springs": {"x": 3000.0, "rz": 500.0}},
        ],
        "elements": elements,
        "loads": loads,
        "combinations": [{"id": "both", "factors": {"a": 1.35, "b": -0.9}}],
    }
