"""Mechanisms are refused, while slender structures and harmless free movements are not."""

import math
import re

import pytest
from pytest import approx

from builders import E, bar, beam, case_of, general, in_space, line, model, refusal

SQUARE = {"A": (0, 0), "B": (4, 0), "C": (4, 4), "D": (0, 4)}
HINGED = {"hinges": ["start", "end"]}


@pytest.mark.parametrize("angle", [0, 0.3])
@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_four_bars_in_a_square(angle, scale):
    cos = scale * math.cos(angle)
    sin = scale * math.sin(angle)
    nodes = {name: (cos * x - sin * y, sin * x + cos * y) for name, (x, y) in SQUARE.items()}
    # The load does not drive the mechanism, so a solver might get through.
    data = model(nodes, ["AB", "BC", "CD", "DA"], {"A": "pinned", "B": ["y"]}, [{"node": "B", "fx": 1}], bar())
    assert re.search(r'mechanism: node "[CD]" can move freely in x', refusal(data))


def test_simple_span_with_a_hinge():
    nodes = {"A": (0, 0), "B": (3, 0), "C": (6, 0)}
    data = model(nodes, [("AB", {"hinges": ["end"]}), "BC"], {"A": "pinned", "C": ["y"]})
    assert 'node "B" can move freely in y' in refusal(data)
    assert 'node "B" can move freely in z' in refusal(in_space(data))


def test_one_hinge_in_a_finely_divided_cantilever():
    data = line(300, 10, ends=("fixed", None), direction=(0.8, 0.6))
    data["elements"][150]["hinges"] = ["start"]
    assert 'node "300" can move freely' in refusal(data)


def test_collinear_bars_and_missing_supports():
    assert 'node "1" can move freely in x' in refusal(line(2, 4, section=bar()))
    assert "can move freely in x" in refusal(beam(4, ends=(["y"], ["y"])))


def test_cantilever_in_200_elements():
    units = {"length": "mm", "force": "N", "mass": "kg"}
    more = {"units": units, "materials": [{"id": "steel", "E": 2e5, "density": 7.85e-6}]}
    section = {"shape": "rectangle", "b": 100, "h": 200}
    data = line(200, 5000, [{"node": "200", "fx": 1000}], ("fixed", None), section=section, **more)
    for case in (case_of(data), case_of(in_space(data))):
        assert case["displacements"]["200"]["x"] == approx(1000 * 5000**3 / (3 * 2e5 * 100 * 200**3 / 12), rel=1e-9)


def test_frame_elements_all_hinged_at_one_joint():
    nodes = {"A": (0, 0), "B": (4, 3), "C": (8, 0)}
    data = model(nodes, [("AB", HINGED), ("BC", HINGED)], {"A": "pinned", "C": "pinned"}, [{"node": "B", "fy": -6}])
    case = case_of(data)
    assert case["elements"]["AB"]["axial_max"] == approx(-5)
    assert case["displacements"]["B"]["rz"] is None
    data["loads"].append({"case": "turn", "node": "B", "mz": 1})
    assert 'node "B" can turn freely in rz. Case "turn"' in refusal(data)


def test_space_truss_of_hinged_frame_elements():
    nodes = {
        "T": (0, 0, 4),
        **{name: (3 * math.cos(a), 3 * math.sin(a), 0) for name, a in zip("ABC", (0, 2.1, -2.1), strict=True)},
    }
    supports = dict.fromkeys("ABC", "pinned")
    loads = [{"node": "T", "fz": -12, "fx": 1}]
    frames = case_of(model(nodes, [(leg, HINGED) for leg in ("AT", "BT", "CT")], supports, loads))
    bars = case_of(model(nodes, ["AT", "BT", "CT"], supports, loads, bar(0.01)))
    assert frames["displacements"]["T"]["z"] == approx(bars["displacements"]["T"]["z"])


def test_skew_hinge_keeps_torsion():
    nodes = {"A": (0, 0, 0), "B": (3, 4, 0)}
    supports = {"A": "fixed", "B": "pinned"}
    data = model(nodes, [("AB", {"hinges": ["end"]})], supports, [{"node": "B", "mx": 3, "my": 4}])
    case = case_of(data)
    twist = 5 * 5 / (E / 2.6 * 1e-5)
    assert case["elements"]["AB"]["torsion"] == approx(5)
    assert (case["displacements"]["B"]["rx"], case["displacements"]["B"]["ry"]) == approx((0.6 * twist, 0.8 * twist))
    data["loads"][0]["my"] = 0
    assert 'node "B" can turn freely' in refusal(data)


@pytest.mark.parametrize("count", [1, 4])
def test_free_spin_is_harmless_until_loaded(count):
    loads = [{"element": f"{i}-{i + 1}", "wz": -2} for i in range(count)]
    data = line(count, 5, loads, ("pinned", "pinned"), direction=(0.6, 0.8, 0))
    start = case_of(data)["displacements"]["0"]
    slope = 2 * 5**3 / (24 * 8000)
    assert (start["rx"], start["ry"]) == approx((-0.8 * slope, 0.6 * slope))
    data["loads"].append({"case": "L", "element": "0-1", "at": 0.5, "mx": 1, "axes": "local"})
    assert "can turn freely" in refusal(data)


def test_unused_node_is_harmless_until_loaded():
    data = beam(4, [{"element": "AB", "wy": -1}])
    data["nodes"].append({"id": "lost", "x": 9, "y": 9})
    assert case_of(data)["displacements"]["lost"]["y"] is None
    data["loads"].append({"case": "L", "node": "lost", "fy": -1})
    assert 'node "lost" can move freely in y' in refusal(data)


@pytest.mark.parametrize("contrast", [1e6, 1e10, 1e18])
def test_stiff_link_is_right_or_refused(contrast):
    data = line(2, 4, [{"node": "2", "fx": 3}], ("fixed", None))
    data["sections"].append({"id": "link", "material": "steel", **general(8000 * contrast)})
    data["elements"][1]["section"] = "link"
    if contrast > 1e15:
        assert "rounding would spoil the answer" in refusal(data)
    else:
        assert case_of(data)["displacements"]["2"]["x"] == approx(3 * (56 + 8 / contrast) / (3 * 8000), rel=1e-7)
