"""Slips in the geometry and the units get one warning of each kind, and `tidy` mends the joints."""

import json
import math
import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import builders
import structopt
from builders import ROOT, analyzed, bar, beam, between, case_of, general
from structopt._model.geometry import Geometry
from structopt._model.slips import slip_warnings

FAULTS = ROOT / "tests" / "faults" / "input"
TRUSS = {"type": "truss"}


def fault(name):
    return structopt.load(FAULTS / f"{name}.json").to_dict()


def slips(data):
    return [warning.message for warning in slip_warnings(structopt.Model.model_validate(data))]


@pytest.fixture
def tidied(run):
    """The tidied model's data, and what the command printed."""

    def tidied(data, *options):
        done = run("tidy", data, "tidy.json", "--force", *options)
        assert done.exit_code == 0, done.stderr
        return json.loads(Path("tidy.json").read_text()), done.stdout + done.stderr

    return tidied


# Warnings


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("duplicate_element", 'elements[1] (id "AB2"): element "AB2" repeats element "AB"'),
        ("node_on_element", 'nodes[2] (id "M"): node "M" lies on element "AB"'),
        ("near_nodes", 'nodes[3] (id "C2"): node "C2" is 0.0001 m from node "C"'),
        ("nearly_vertical_column", 'element "AB" leans by 1.1°, so its section is turned by 90°'),
        ("y_up_tower", "drawn with y up"),
        ("limit_mm_read_as_m", "limits[0].max: a deflection limit of 20 m is very large"),
        ("tiny_element_shear", 'elements[1] (id "MN"): element "MN" is only 0.0001 m long'),
    ],
)
def test_each_file_gets_its_warning(name, phrase):
    [warning] = analyzed(fault(name))["warnings"]
    assert phrase in warning


@pytest.mark.parametrize("path", sorted((ROOT / "models").glob("*.json")), ids=lambda path: path.stem)
def test_no_built_in_model_has_a_slip(path):
    assert slips(structopt.load(path).to_dict()) == []


@pytest.mark.parametrize("seed", range(10))
def test_a_gap_is_found_wherever_it_lies(seed):
    chance = random.Random(seed)
    data = fault("near_nodes")
    shift, gap = chance.uniform(-50, 50), 10 ** chance.uniform(-9, -1.2)
    for node in data["nodes"]:
        node["x"] = round(node["x"]) + shift + gap * (node["id"] == "C2")
    [warning] = slips(data)
    assert warning.startswith('node "C2" is')


def test_overlapping_elements_are_one_kind():
    nodes = {"A": (0, 0), "B": (4, 0), "C": (2, 0), "D": (6, 0)}
    [warning] = slips(builders.model(nodes, ["AB", "CD"], {"A": "fixed", "D": "fixed"}))
    assert warning.startswith('element "CD" overlaps element "AB"')


def test_each_kind_is_said_once_with_a_count():
    data = builders.line(50, 50)
    data["elements"] += [row | {"id": f"again {row['id']}"} for row in data["elements"]]
    [warning] = slips(data)
    assert (warning.count("repeats element"), "50 in all" in warning) == (3, True)


@pytest.mark.parametrize("is_divided", [False, True])
def test_crossed_braces_are_no_slip(tidied, is_divided):
    nodes = {"A": (0, 0), "B": (0, 3), "C": (4, 3), "D": (4, 0)} | ({"M": (2, 1.5)} if is_divided else {})
    braces = ["AM", "MC", "BD"] if is_divided else ["AC", "BD"]
    data = builders.model(nodes, ["AB", "BC", "CD", *braces], {"A": "pinned", "D": "pinned"})
    assert slips(data) == []
    assert "Nothing to tidy" in tidied(data)[1]


def test_a_joist_that_passes_over_a_girder_is_one():
    nodes = {"A": (0, 0, 0), "B": (6, 0, 0), "C": (3, -2, 0), "M": (3, 0, 0), "D": (3, 2, 0)}
    [warning] = slips(builders.model(nodes, ["AB", "CM", "MD"], dict.fromkeys("ABCD", "fixed")))
    assert 'node "M" lies on element "AB"' in warning


def test_a_node_that_lies_on_an_element_only_in_the_first_shape_is_no_slip():
    data = fault("node_on_element")
    data["parameters"] = [{"id": "drop", "value": between(-1, 0, start=0)}]
    data["nodes"][2]["y"] = {"parameter": "drop"}
    assert slips(data) == []


@pytest.mark.parametrize("seed", range(5))
def test_the_index_finds_what_trying_every_pair_does(seed):
    chance = np.random.default_rng(seed)
    points = np.vstack([chance.uniform(0, 30, (40, 2)), chance.uniform(10, 11, (200, 2))])
    ends = np.array([chance.choice(len(points), 2, replace=False) for _ in range(150)])
    data = builders.model({f"n{i}": point for i, point in enumerate(points.tolist())}, [], {})
    data["elements"] = [{"id": i, "start": f"n{a}", "end": f"n{b}", "section": "s"} for i, (a, b) in enumerate(ends)]
    data["masses"] = [{"node": row["id"], "mass": 1} for row in data["nodes"]]
    found = Geometry(structopt.Model.model_validate(data)).nodes_on_elements(0.01)
    expected = set()
    for element, (start, end) in enumerate(points[ends].tolist()):
        for node, point in enumerate(points.tolist()):
            length, to_start, to_end = math.dist(start, end), math.dist(point, start), math.dist(point, end)
            along = (length**2 + to_start**2 - to_end**2) / (2 * length)
            if min(to_start, to_end) > 0.01 and 0 < along < length and to_start**2 - along**2 <= 0.01**2:
                expected.add((node, element))
    assert len(expected) > 20
    assert set(zip(found.node.tolist(), found.element.tolist(), strict=True)) == expected


@pytest.mark.parametrize(
    ("top", "change"),
    [((0.06, 0), {}), ((0, 0.04), {}), ((0, 1), {}), ((0, 0.06), {"roll": 0}), ((0, 0.06), {"section": "tube"})],
)
def test_a_lean_that_does_not_surprise(top, change):
    data = fault("nearly_vertical_column")
    data["nodes"][1] |= dict(zip("xy", top, strict=True))
    data["elements"][0] |= change
    data["sections"].append({"id": "tube", "material": "m", "profile": "SHS 100x5"})
    assert not any("leans" in warning for warning in slips(data))


@pytest.mark.parametrize(("load", "is_warned_of"), [({"fy": -10}, True), ({"fz": -10}, False)])
def test_a_canopy_on_a_wall_is_told_from_a_tower_by_its_loads(load, is_warned_of):
    data = fault("y_up_tower")
    data["loads"].append({"case": "P", "node": "n30", **load})
    assert bool(slips(data)) == is_warned_of


def test_a_bracket_under_its_own_weight_is_not_on_its_side():
    nodes = {"A": (0, 0, 0), "B": (0, 0, 2), "C": (0, 3, 0)}
    assert slips(builders.model(nodes, ["AC", "BC"], {"A": "fixed", "B": "fixed"}, [{"self_weight": 1}])) == []


def test_a_plane_frame_with_a_z_of_zero_lies_on_its_side():
    nodes = {"A": (0, 0, 0), "B": (0, 3, 0), "C": (4, 3, 0), "D": (4, 0, 0)}
    loads = [{"element": "BC", "wy": -5}, {"self_weight": 1}]
    [warning] = slips(builders.model(nodes, ["AB", "BC", "CD"], {"A": "fixed", "D": "fixed"}, loads))
    assert "leave z out" in warning


@pytest.mark.parametrize(
    ("section", "units", "limit", "phrase"),
    [
        ({"shape": "box", "h": between(100, 400), "b": 100, "t": 5}, {}, None, 'section "s" is at least 100 m deep'),
        (bar(between(50, 5000)), {}, None, 'section "s" is at least'),
        ({"shape": "circle", "d": 0.03}, {"section": "mm"}, None, 'section "s" is at most 0.03 mm deep'),
        ({"profile": "IPE 300"}, {"length": "mm"}, None, "the structure is 6 mm across"),
        (general(), {}, {"type": "displacement", "max": 15}, "a displacement limit of 15 m is very large"),
        (general(), {}, {"type": "stress", "max": 355}, "a stress limit of 355 kN/m² is very small"),
        (general(), {}, {"type": "stress", "tension": 355e6, "compression": 2e5}, "is very large"),
    ],
)
def test_absurd_sizes_and_limits(section, units, limit, phrase):
    data = beam(6, section=section, limits=[limit] if limit else [])
    data["units"] = data["units"] | units
    assert any(phrase in warning for warning in slips(data))


# Tidying


def test_a_repeated_tie_gets_its_whole_area(tidied):
    data, said = tidied(fault("duplicate_element"))
    assert 'Dropped element "AB2", which repeats "AB".' in said
    assert builders.designed(data)["sections"]["s"]["area"] == approx(100e3 / 250)


def test_a_prop_carries_its_beam(tidied):
    data, said = tidied(fault("node_on_element"))
    assert 'Split element "AB" at node "M", into "AB.1" and "AB.2".' in said
    assert case_of(data, "P")["reactions"]["G"]["fy"] == approx(37.38, abs=0.01)


def test_a_column_meets_its_beam(tidied):
    data, _ = tidied(fault("near_nodes"))
    assert [row["fy"] for row in case_of(data, "P")["reactions"].values()] == approx([6, 6])


def test_a_tiny_element_goes_and_the_shear_is_right(tidied):
    data, _ = tidied(fault("tiny_element_shear"))
    assert [row["shear_major"] for row in case_of(data, "P")["elements"].values()] == approx([5, 5])


def test_an_overlap_is_left_once(tidied):
    nodes = {"A": (0, 0), "B": (4, 0), "C": (2, 0), "D": (6, 0)}
    data, _ = tidied(builders.model(nodes, ["AB", "DC"], {"A": "fixed", "D": "fixed"}))
    assert analyzed(data)["mass"] == approx(7850 * 0.01 * 6)


def random_loads(chance, element, is_space):
    def size():
        return round(chance.uniform(-9, 9), 2)

    axes = "xyz" if is_space else "xy"
    start, end = sorted(chance.sample(range(101), 2))
    return [
        {
            "element": element,
            "axes": chance.choice(["global", "local", "projected"]),
            "from": start / 100,
            "to": end / 100,
        }
        | {f"w{axis}": [size(), size()] for axis in axes},
        {"element": element, "axes": chance.choice(["global", "local"]), "at": chance.choice([0, 0.25, 0.6, 1])}
        | {f"f{axis}": size() for axis in axes}
        | {"mz": size()},
        {"element": element, "wy": size()},
    ]


def sloping_beam(chance, is_space):
    end = (4, 2, 3) if is_space else (4, 3)
    columns = {"hinges": chance.choice([[], ["start"], ["end"]]), "roll": chance.choice([0, 30 if is_space else 180])}
    section = general() | {"i_minor": 1e-5}
    return builders.model(
        {"A": [0] * len(end), "B": end}, [("AB", columns)], {"A": "fixed", "B": "fixed"}, [], section
    ), end


def reactions(data):
    return {(node, way): size for node, row in case_of(data)["reactions"].items() for way, size in row.items()}


def with_loads(data, loads):
    return data | {"loads": [{"case": "L", **load} for load in loads]}


@pytest.mark.parametrize("seed", range(12))
def test_a_split_changes_no_reaction(tidied, seed):
    chance = random.Random(seed)
    data, end = sloping_beam(chance, seed % 2)
    loads = [*random_loads(chance, "AB", seed % 2), {"element": "AB", "temperature": 10}]
    data = with_loads(data, loads) | {"limits": [{"type": "slenderness", "max": 300, "elements": ["AB"]}]}
    expected = reactions(data)
    for name, at in (("P", 0.25), ("Q", chance.uniform(0.4, 0.9))):
        data["nodes"].append(
            {"id": name, **{axis: at * part + 0.002 * (axis == "x") for axis, part in zip("xyz", end, strict=False)}}
        )
    split, _ = tidied(data)
    assert split["limits"][0]["elements"] == ["AB.1", "AB.2", "AB.3"]
    assert reactions(split) == approx(expected, abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_the_loads_of_a_reversed_repeat_are_kept(tidied, seed):
    chance = random.Random(seed)
    data, _ = sloping_beam(chance, seed % 2)
    [first] = data["elements"]
    other_end = {"start": "end", "end": "start"}
    second = first | {"id": "BA", "start": "B", "end": "A", "hinges": [other_end[end] for end in first["hinges"]]}
    second["roll"] = -first["roll"]
    data = with_loads(data, random_loads(chance, "BA", seed % 2))
    one, _ = tidied(data | {"elements": [first, second]})
    assert [row["id"] for row in one["elements"]] == ["AB"]
    assert reactions(one) == approx(reactions(data | {"elements": [second]}), abs=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_the_loads_of_a_tiny_element_are_kept(tidied, seed):
    nodes = {"A": (0, 0), "M": (3, 0), "N": (3.003, 0.004), "B": (6, 0)}
    data = builders.model(nodes, ["AM", "MN", "NB"], {"A": "fixed"}, random_loads(random.Random(seed), "MN", False))
    before, after = (case_of(one)["reactions"]["A"] for one in (data, tidied(data)[0]))
    assert (after["fx"], after["fy"]) == approx((before["fx"], before["fy"]))


def test_supports_and_limits_follow_a_merge(tidied):
    nodes = {"A": (0, 0), "B": (4, 0), "B2": (4.001, 0), "C": (8, 0)}
    supports = {"A": "pinned", "B": ["y"], "B2": {"fix": ["y"], "springs": {"x": 50}}, "C": ["y"]}
    loads = [{"node": node, "dy": -0.01} for node in ("B", "B2")]
    limits = [{"type": "displacement", "max": 0.1, "nodes": ["B2", "B"]}]
    data, _ = tidied(builders.model(nodes, ["AB", "B2-C"], supports, loads, limits=limits))
    assert data["supports"][1] == {"node": "B", "fix": ["y"], "springs": {"x": 50}}
    assert (data["limits"][0]["nodes"], case_of(data)["displacements"]["B"]["y"]) == (["B"], -0.01)


def test_a_split_does_not_shorten_a_length_that_k_multiplies(tidied):
    data = fault("node_on_element")
    data["elements"][0]["k_major"] = 2
    data["limits"] = [{"type": "slenderness", "max": 300, "elements": ["AB"]}]
    data["sections"][0]["i_minor"] = 1.0
    split, _ = tidied(data)
    assert analyzed(split)["limits"][0]["value"] == approx(2 * 6 / math.sqrt(5e-5 / 0.01))


def test_a_tiny_element_passes_its_k_on(tidied):
    nodes = {"A": (0, 0), "M": (0, 0.004), "N": (0, 2), "B": (0, 4)}
    data = builders.model(
        nodes, [("AM", {"k_major": 2}), "MN", "NB"], {"A": "fixed"}, section=general() | {"i_minor": 1.0}
    )
    data["limits"] = [{"type": "slenderness", "max": 300}]
    assert analyzed(tidied(data)[0])["limits"][0]["value"] == approx(2 * 4 / math.sqrt(4e-5 / 0.01))


@pytest.mark.parametrize(("second", "expected"), [({"dy": -0.01, "dx": 0.001}, -0.01), ({"dy": -0.012}, None)])
def test_settlements_do_not_add_up(run, second, expected):
    nodes = {"A": (0, 0), "B": (4, 0), "B2": (4.001, 0), "C": (8, 0)}
    loads = [{"node": "B", "dy": -0.01}, {"node": "B2", **second}]
    done = run("tidy", builders.model(nodes, ["AB", "B2-C"], dict.fromkeys(nodes, "pinned"), loads), "tidy.json")
    if expected is None:
        assert (done.exit_code, "their dy differs" in done.stderr) == (2, True)
    else:
        moved = case_of(json.loads(Path("tidy.json").read_text()))["displacements"]["B"]
        assert (moved["x"], moved["y"]) == (0.001, expected)


def test_a_point_load_is_not_tied_to_a_sliding_node(tidied):
    data = fault("node_on_element")
    data["parameters"] = [{"id": "p", "value": between(2, 5, start=3)}]
    data["nodes"][2]["x"] = {"parameter": "p"}
    assert len(tidied(data)[0]["elements"]) == 3
    data["loads"].append({"case": "P", "element": "AB", "at": 0.25, "fy": -5})
    assert 'left as it was: node "M" lies on' in tidied(data)[1]


def test_a_merge_does_not_turn_a_short_column(tidied):
    nodes = {"A": (0, 0.009, 0), "A2": (0, 0, 0), "B": (0, 0, 0.4), "C": (3, 0.009, 0), "D": (-3, 0.009, 0)}
    loads = [{"element": "A2-B", "axes": "local", "at": 1, "fy": 10}]
    data, _ = tidied(builders.model(nodes, ["A2-B", "AC", "AD"], {"A": "fixed"}, loads))
    assert case_of(data)["reactions"]["A"]["fx"] == approx(-10)


def test_what_is_not_plainly_a_slip_is_left_and_said(tidied):
    nodes = {"A": (0, 0), "M": (3, 0), "N": (3, 0.002), "B": (6, 0)}
    elements = ["AM", ("MN", TRUSS), "NB", ("BN", {"hinges": ["start"]})]
    data = builders.model(nodes, elements, {"A": "fixed", "B": "fixed"})
    same, said = tidied(data)
    assert len(same["elements"]) == 4
    assert 'left as it was: element "BN" repeats' in said
    assert 'left as it was: element "MN" is only' in said


def test_the_tolerance_takes_a_unit(tidied, run):
    data = fault("near_nodes")
    data["nodes"][3]["x"] = 6.03
    assert "with a --tolerance above the gap" in slips(data)[0]
    assert [len(tidied(data, *options)[0]["nodes"]) for options in ([], ["--tolerance", "4 cm"])] == [5, 4]
    for wrong in ("4 kN", "-1", "nan"):
        done = run("tidy", data, "other.json", "--tolerance", wrong)
        assert (done.exit_code, done.stderr[:19]) == (2, "error: --tolerance:")


def test_tidy_never_replaces_its_input(run):
    done = run("tidy", fault("near_nodes"), "model.json", "--force")
    assert (done.exit_code, json.loads(Path("model.json").read_text())) == (2, fault("near_nodes"))
