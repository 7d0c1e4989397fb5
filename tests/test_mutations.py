"""Whatever is done to a valid model, the answer is a result or a message: never a traceback."""

import datetime
import json
import random
from pathlib import Path

import openpyxl
import pytest

from builders import builtin, stool
from random_frames import random_frame
from turning import turned_up

VALUES = [None, "", " ", "x", "1,5", "3 m", "end", "fixed", "b/h", True, 0, -1, 1, 0.5, 90, 1e-29, 1e29, 1e308, 10**40]
NESTED = [[], {}, [1], [None], ["x"], [[1, 2]], {"min": 1}, {"min": 1e-20, "max": 1e20}, {"values": []}, float("nan")]


def places(value):
    """Every value in nested dictionaries and lists, as its container and its key there."""
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    for key, part in parts:
        yield value, key
        if isinstance(part, dict | list):
            yield from places(part)


def everything():
    """A model that uses every table, and most kinds of value."""
    data = builtin("canopy")
    data["materials"] = [{"id": "steel", "grade": "S355", "cost": 2}]
    data["sections"][1] = {"id": "beam", "material": "steel", "profile": {"values": ["IPE 2*", "own"]}}
    data["sections"][2]["d"]["step"] = 4
    data["nodes"][2]["y"] = {"parameter": "p", "scale": 1, "offset": 3}
    data["elements"][3]["type"] = "tension"
    data["limits"] += [
        {"type": "stability", "min": 3},
        {"type": "frequency", "mode": 1, "min": 1},
        {"type": "buckling"},
    ]
    return data | {
        "objective": "cost",
        "analysis": {"second_order": True, "mass_from": {"dead": 1}},
        "profiles": [{"id": "own", "shape": "box", "b": 80, "h": 200, "t": 5}],
        "parameters": [{"id": "p", "value": {"min": 1, "max": 2}}],
        "masses": [{"node": "tip", "mass": 50}],
    }


def building():
    """A model that uses the tables and columns for buildings."""
    data = turned_up(stool(standard="EN 1990", standard_factors={"gamma_g": 1.2, "psi0": {"Q": 0.5}}), "y")
    data["nodes"].pop()
    data["sections"].append(data["sections"][0] | {"id": "deep", "h": 0.5})
    data["elements"][5] |= {"end": "B", "section_end": "deep"}
    data["elements"][0]["releases"] = {"start": {"mz": 0}, "end": {"mz": 5000}}
    data["elements"][1]["offsets"] = {"start": [0, 0, -0.2]}
    data["elements"][2]["haunches"] = {"end": 0.1}
    data["supports"][0] |= {"fix": "pinned", "lifts": True}
    data["supports"][1] |= {"fix": ["x", "y"], "axes": {"x": [4, 3, 0], "y": [-3, 4, 0]}}
    data["loads"] += [{"case": "Q", "panel": "top", "py": -3}, {"case": "L", "node": "C0", "drz": 0.001}]
    return data | {
        "diaphragms": [{"id": "top", "level": 3}],
        "panels": [{"id": "top", "nodes": list("ABCD"), "span": "x"}],
        "load_cases": [{"id": "L", "kind": "dead"}, {"id": "Q", "kind": "live", "category": "B"}],
        "combinations": [{"id": "G", "factors": {"L": 1}}, {"id": "C", "set": "own", "factors": {"G": 1, "Q": 1}}],
        "limits": [{"type": "drift", "ratio": 300, "cases": ["own", "G*"]}],
    }


def mutate(data, choose):
    """Delete one value of a model, or replace it with an odd one or with one from elsewhere in the model."""
    all_places = list(places(data))
    owner, key = choose.choice(all_places)
    other, other_key = choose.choice(all_places)
    if choose.random() < 0.2:
        del owner[key]
        return
    odd_value = choose.choice(VALUES + NESTED)
    value = choose.choice([odd_value, other[other_key]])
    owner[key] = json.loads(json.dumps(value))


def assert_answered(done):
    """The command gave a message, or a result that agrees with its exit code."""
    if done.exit_code == 2:
        assert done.stderr.startswith("error: ")
    else:
        assert json.loads(done.stdout)["status"] == ("feasible", "infeasible")[done.exit_code]


@pytest.mark.parametrize("name", ["ten_bar", "canopy", "space_frame", "random", "everything", "building"])
def test_json(run, name):
    choose = random.Random(name)
    made = {"random": random_frame(1, True), "everything": everything(), "building": building()}
    original = json.dumps(made.get(name) or builtin(name))
    for _ in range(200):
        data = json.loads(original)
        for _ in range(choose.choice([1, 1, 3])):
            mutate(data, choose)
        assert_answered(run("design", data, "--json", "--max-analyses", 8))


@pytest.mark.parametrize("source", ["canopy", building()], ids=["template", "building"])
def test_workbook(run, source):
    choose = random.Random(0)
    assert run("convert", source, "t.xlsx").exit_code == 0
    assert run("analyze", "t.xlsx", "--json").exit_code != 2
    for _ in range(25):
        book = openpyxl.load_workbook("t.xlsx")
        for _ in range(choose.choice([1, 2, 10])):
            sheet = choose.choice(book.worksheets[1:])
            cell = sheet.cell(choose.randint(1, sheet.max_row), choose.randint(1, sheet.max_column))
            cell.value = choose.choice(
                [*VALUES, "=A1", "#DIV/0!", datetime.time(1), "id", "wy last", "h [kN]", "free", "0; 1"]
            )
        book.save("m.xlsx")
        assert_answered(run("analyze", "m.xlsx", "--json"))


def test_damaged_bytes(run):
    choose = random.Random(0)
    for name in ("m.xlsx", "m.json"):
        run("convert", "canopy", name)
        original = Path(name).read_bytes()
        for _ in range(60):
            at = choose.randrange(len(original))
            noise = choose.randbytes(2)
            bytes_lost = choose.choice([2, 2, 10**6])  # the last cuts the file short
            Path(name).write_bytes(original[:at] + noise + original[at + bytes_lost :])
            assert_answered(run("analyze", name, "--json"))
