"""The exported script, which OpenSees solves, against our own analysis."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx
from scipy.integrate import quad

import structopt
from opensees_script import differences, imported_script, require_opensees
from random_structures import SECTIONS, UNITS, random_plane_frame, random_space_frame

HINGED = {"hinges": ["start", "end"]}
TENSION = {"type": "tension"}
WEIGHT = {"self_weight": 1}


@pytest.fixture(autouse=True)
def _needs_opensees():
    require_opensees()


def small(nodes, elements, supports, loads, sections=SECTIONS, **more):
    """Each element is its start, its end, its section and its other columns."""
    return {
        "units": UNITS,
        "materials": [{"id": "steel", "grade": "S355"}],
        "sections": [row | {"material": "steel"} for row in sections],
        "nodes": [dict(zip(("id", "x", "y", "z"), (name, *point), strict=False)) for name, point in nodes.items()],
        "elements": [
            {"id": start + end, "start": start, "end": end, "section": section, **columns}
            for start, end, section, columns in elements
        ],
        "supports": supports,
        "loads": [{"case": "L"} | load for load in loads],
        **more,
    }


def pinned(nodes):
    return [{"node": node, "fix": "pinned"} for node in nodes]


def assert_agree(data, tolerance=1e-6, cases=None):
    found = differences(data, cases)
    assert found["displacements"] < tolerance
    assert found["reactions"] < 10 * tolerance


def warnings_of(run, data):
    Path("m.json").write_text(json.dumps(data))
    return run("convert", "m.json", "m.py").stderr


@pytest.mark.parametrize("seed", range(5))
def test_plane_frames(seed):
    assert_agree(random_plane_frame(seed))


@pytest.mark.parametrize("seed", range(2))
def test_space_frames(seed):
    assert_agree(random_space_frame(seed))


@pytest.mark.parametrize("up", ["y", "x", "-x", "-y", "-z"])
def test_weight_floors_and_lifting_supports_follow_up(up):
    axis = "xyz".index(up[-1])
    sign = -1 if up.startswith("-") else 1
    plan = {"a": (0, 0), "b": (4, 0), "c": (1, 3)}

    def point(across, height):
        return (*across[:axis], sign * height, *across[axis:])

    nodes = {name: point(at, 0) for name, at in plan.items()} | {n.upper(): point(at, 3) for n, at in plan.items()}
    elements = [(name, name.upper(), "tube", {}) for name in plan] + [(*ends, "rolled", {}) for ends in ("AB", "BC")]
    supports = [{"node": name, "fix": "fixed", "lifts": name == "c"} for name in plan]
    loads = [WEIGHT, {"case": "lift", "node": "C", "fx": 2 * sign, "fy": 3 * sign, "fz": 4 * sign}]
    assert_agree(small(nodes, elements, supports, loads, up=up, diaphragms=[{"id": "d", "nodes": list("ABC")}]))


@pytest.mark.parametrize("name", ["twenty_five_bar", "roof_truss_shape", "portal_shed", "space_frame"])
def test_built_in_models(name):
    assert_agree(name)


def test_panels_and_a_standards_combinations():
    assert_agree("office", cases=slice(-1, None))


def test_a_beam_that_can_spin_beside_a_node_that_nothing_uses():
    nodes = {"a": (0, 0, 0), "m": (2, 1, 0.5), "b": (4, 2, 1), "u": (9, 9, 9)}
    assert_agree(small(nodes, [("a", "m", "rolled", {}), ("m", "b", "rolled", {})], pinned("ab"), [WEIGHT]))


def test_a_joint_of_hinges_in_space():
    nodes = {"a": (0, 0, 0), "b": (4, 0, 1), "c": (1, 4, 0), "t": (2, 1, 4)}
    legs = [(foot, "t", "rolled", HINGED) for foot in "abc"]
    assert_agree(small(nodes, legs, pinned("abc"), [WEIGHT, {"node": "t", "fx": 10}]))


def test_a_bay_whose_braces_are_both_slack():
    nodes = {"a": (0, 0), "b": (5, 0), "c": (0, 4), "d": (5, 4)}
    elements = [("a", "c", "tube", {}), ("b", "d", "rolled", {}), ("c", "d", "rolled", HINGED)]
    elements += [("a", "d", "rod", TENSION), ("b", "c", "rod", TENSION)]
    loads = [{"node": "c", "fy": -100}, {"node": "d", "fy": -70}, {"case": "wind", "node": "c", "fx": 5}]
    assert_agree(small(nodes, elements, pinned("ab"), loads))


def test_a_case_that_overturns_has_a_reason_and_no_numbers():
    supports = [{"node": "a", "fix": ["y"], "lifts": True}, *pinned("b")]
    elements = [("a", "b", "rolled", {}), ("b", "c", "rolled", {})]
    data = small({"a": (0, 0), "b": (5, 0), "c": (8, 0)}, elements, supports, [{"node": "c", "fy": -1}])
    result = imported_script(data)["solve"]("L")
    assert "no equilibrium" in result["reason"]
    assert not result["displacements"]


def steep_taper(*loads):
    sections = [{"id": "thin", "shape": "circle", "d": 40}, {"id": "thick", "shape": "circle", "d": 200}]
    element = ("a", "b", "thin", {"section_end": "thick"})
    return small({"a": (0, 0, 0), "b": (5, 0, 0)}, [element], [{"node": "b", "fix": "fixed"}], loads, sections)


def test_a_steep_taper():
    assert_agree(
        steep_taper({"element": "ab", "at": 0.37, "fy": 3, "mx": 1}, {"element": "ab", "wz": [1, 3], "to": 0.7})
    )


def test_the_weight_of_a_cone_is_exact_in_the_script_and_the_export_says_that_ours_is_not(run):
    def radius(x):
        return 0.02 + 0.016 * x

    def curvature(x):
        moment = quad(lambda s: 7.85 * 9.80665 * radius(s) ** 2 * (x - s), 0, x)[0]
        return moment / (210e6 * radius(x) ** 4 / 4)

    data = steep_taper(WEIGHT)
    sag = quad(lambda x: curvature(x) * x, 0, 5)[0]
    assert imported_script(data)["solve"]("L")["displacements"]["a"]["z"] == approx(-sag, rel=1e-6)
    assert_agree(data, tolerance=0.01)
    assert "the weight of 1 tapered element" in warnings_of(run, data)


def test_second_order_at_half_the_buckling_load(run):
    """A cantilever with an arm on top, which also holds up a leaning bar."""
    nodes = {"a": (0, 0), "b": (0, 4), "c": (5, 0), "d": (5, 4)}
    elements = [("a", "b", "rolled", {"offsets": {"end": [0, -0.5]}}), ("c", "d", "rod", {}), ("b", "d", "rod", {})]
    loads = [{"node": "b", "fx": 5, "fy": -1100}, {"node": "d", "fy": -300}]
    data = small(nodes, elements, [{"node": "a", "fix": "fixed"}, *pinned("c")], loads, analysis={"second_order": True})
    data["sections"][-1] |= {"area": 3000}
    assert structopt.analyze(data).to_dict()["buckling_factors"]["L"] == approx(2, rel=0.1)
    assert_agree(data, tolerance=1e-3)
    assert "agrees to about 0.1% and not to 1e-6" in warnings_of(run, data)


def test_the_script_stands_alone_and_names_stay_text(run):
    names = ['"""\nraise SystemExit(7) #', "'\\", "NODES: x = {}\r\\1\\g<0>", "é\u202e\x00😀"]
    first, second, section, case = names
    load = {"case": case, "node": second, "fy": -2}
    data = small({first: (0, 0), second: (3, 0)}, [(first, second, section, {})], [], [load], name=first)
    data["supports"] = [{"node": first, "fix": "fixed"}]
    data["sections"] = [{"id": section, "material": "steel", "shape": "rectangle", "h": 200, "b": 100}]
    warnings_of(run, data)

    tree = ast.parse(Path("m.py").read_text(encoding="utf-8"))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names == {"openseespy"}

    printed = json.loads(subprocess.run([sys.executable, "m.py"], capture_output=True, check=True).stdout)
    assert printed["name"] == first
    result = printed["cases"][case]
    assert result["displacements"][second]["y"] == approx(-2 * 3**3 / (3 * 210e6 * 0.1 * 0.2**3 / 12), rel=1e-6)
    assert result["reactions"][first] == approx({"fx": 0, "fy": 2, "mz": 6}, abs=1e-6)
