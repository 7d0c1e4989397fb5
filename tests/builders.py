"""Small models for tests, as plain data. Units are kN and m unless a test says otherwise."""

from itertools import pairwise
from pathlib import Path

import pytest

import structopt

ROOT = Path(__file__).parent.parent
UNITS = {"length": "m", "force": "kN", "mass": "kg"}
E = 2e8
I_SECTION = {"shape": "I", "h": 0.3, "b": 0.15, "tw": 0.008, "tf": 0.012}


def general(ei=8000.0, area=0.01, **more):
    return {"shape": "general", "area": area, "i_major": ei / E, "i_minor": ei / E, "j": 1e-5, **more}


def bar(area=1e-3, **more):
    return {"shape": "bar", "area": area, **more}


def between(low, high, **more):
    return {"min": low, "max": high, **more}


def model(nodes, elements, supports, loads=(), section=None, **more):
    """Nodes are {id: coordinates}, elements "AB" or ("AB", columns), and supports {node: fix or columns}."""
    rows = []
    for element in elements:
        name, columns = (element, {}) if isinstance(element, str) else element
        start, end = name.split("-") if "-" in name else name
        rows.append({"id": name, "start": start, "end": end, "section": "s", **columns})
    return {
        "format": 1,
        "units": UNITS,
        "materials": [{"id": "steel", "E": E, "density": 7850, "alpha": 1.2e-5}],
        "sections": [{"id": "s", "material": "steel", **(section or general())}],
        "nodes": [{"id": name, **dict(zip("xyz", at, strict=False))} for name, at in nodes.items()],
        "supports": [
            {"node": node, **(fix if isinstance(fix, dict) else {"fix": fix})} for node, fix in supports.items()
        ],
        "elements": rows,
        "loads": [{"case": "L", **load} for load in loads],
        **more,
    }


def beam(span, loads=(), ends=("pinned", ["y"]), columns=None, **more):
    supports = {node: fix for node, fix in zip("AB", ends, strict=True) if fix}
    return model({"A": (0, 0), "B": (span, 0)}, [("AB", columns or {})], supports, loads, **more)


def line(count, length, loads=(), ends=("pinned", ["x"]), direction=(0, 1), **more):
    """One straight member in `count` elements, between nodes "0" and str(count)."""
    nodes = {str(i): tuple(length * i / count * part for part in direction) for i in range(count + 1)}
    supports = {node: fix for node, fix in zip(("0", str(count)), ends, strict=True) if fix}
    return model(nodes, [f"{i}-{i + 1}" for i in range(count)], supports, loads, **more)


def in_space(data):
    """A plane model stood up in the x-z plane of a space model, with its supports held out of that plane."""
    names = {"y": "z", "rz": "ry", "fy": "fz", "wy": "wz", "dy": "dz", "mz": "my"}

    def support(row):
        fix = {"pinned": ["x", "y"], "fixed": ["x", "y", "rz"]}.get(str(row.get("fix")), row.get("fix", []))
        springs = {names.get(key, key): value for key, value in row.get("springs", {}).items()}
        return {"node": row["node"], "fix": [*(names.get(f, f) for f in fix), "y", "rx", "rz"], "springs": springs}

    def load(row):
        if row.get("axes") == "local":
            return row
        return {names.get(key, key): -value if key == "mz" else value for key, value in row.items()}

    return {
        **data,
        "nodes": [{**row, "y": 0, "z": row["y"]} for row in data["nodes"]],
        "supports": [support(row) for row in data["supports"]],
        "loads": [load(row) for row in data["loads"]],
    }


def stool(**more):
    """Four legs under a square of beams. The leg at B ends 3 mm beside that corner, at b."""
    plan = {"A": (0, 0), "B": (4, 0), "C": (4, 4), "D": (0, 4)}
    nodes = {name: (*at, 3) for name, at in plan.items()} | {f"{name}0": (*at, 0) for name, at in plan.items()}
    nodes["b"] = (4.003, 0, 3)
    elements = ["AB", "BC", "CD", "DA", "A0-A", "B0-b", "C0-C", "D0-D"]
    feet = {f"{name}0": "fixed" for name in plan}
    return model(nodes, elements, feet, [{"self_weight": 1}], I_SECTION, up="z", **more)


def analyzed(data):
    return structopt.analyze(structopt.Model.model_validate(data)).to_dict()


def designed(data, **options):
    return structopt.design(structopt.Model.model_validate(data), **options).to_dict()


def case_of(data, name="L"):
    return analyzed(data)["cases"][name]


def refusal(data):
    """The message that a model is refused with."""
    with pytest.raises(structopt.ModelError) as caught:
        analyzed(data)
    return str(caught.value)


def builtin(name):
    return structopt.load(ROOT / "models" / f"{name}.json").to_dict()


def tie(load=120, most=500e-6):
    return beam(
        2, [{"node": "B", "fx": load}], section=bar(between(50e-6, most)), limits=[{"type": "stress", "max": 200e3}]
    )


ODD_IDS = ["NA", "None", "007", "1e3", "=A1", "<b>", "[red]", "$x_$", "#N/A"]


def odd_ids_model():
    nodes = {name: (i, 0) for i, name in enumerate(ODD_IDS)}
    elements = [f"{a}-{b}" for a, b in pairwise(ODD_IDS)]
    supports = dict.fromkeys(ODD_IDS, ("y",)) | {"NA": "pinned"}
    limits = [{"type": "displacement", "max": 1, "nodes": [name]} for name in ODD_IDS]
    return model(nodes, elements, supports, [{"node": ODD_IDS[-1], "fx": 1}], bar(), limits=limits, name="<i>$a^$</i>")
