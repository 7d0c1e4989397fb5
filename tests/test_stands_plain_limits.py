"""Stepped columns under `buckling`, and the warnings of what the plain limits miss."""

import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigh

from builders import E, analyzed, beam, between, builtin, designed, general, in_space, line, model
from steel import LRFD
from structopt._design.sensitivities import gradients
from test_gradients import assert_gradients_agree
from test_stands_spans import fault

BUCKLING = [{"type": "buckling"}]
STRESS = {"type": "stress", "max": 1e9}


def buckling_factor(pieces, held):
    """By cubic elements. A piece is (length, EI, compression), and `held` are dofs: 0 and 1, or -2 and -1."""
    parts = [(length / 8, rigidity, force) for length, rigidity, force in pieces for _ in range(8)]
    size = 2 * len(parts) + 2
    elastic, geometric = np.zeros((2, size, size))
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    leaning = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
    for number, (length, rigidity, force) in enumerate(parts):
        scale = np.outer([1, length, 1, length], [1, length, 1, length])
        dofs = slice(2 * number, 2 * number + 4)
        elastic[dofs, dofs] += rigidity / length**3 * bending * scale
        geometric[dofs, dofs] += force / length * leaning * scale
    free = np.delete(np.arange(size), held)
    return 1 / eigh(geometric[np.ix_(free, free)], elastic[np.ix_(free, free)], eigvals_only=True)[-1]


def stepped(pieces, ends=("pinned", ["x"]), **columns):
    data = line(len(pieces), 1, ends=ends, limits=BUCKLING)
    forces = [force for *_, force in pieces] + [0]
    for number, (length, rigidity, force) in enumerate(pieces):
        data["nodes"][number + 1]["y"] = data["nodes"][number]["y"] + length
        data["sections"].append({"id": f"s{number}", "material": "steel", **general(rigidity)})
        data["elements"][number]["section"] = f"s{number}"
        data["loads"].append({"case": "L", "node": str(number + 1), "fy": forces[number + 1] - force})
    data["elements"][0] |= columns
    return data


def test_a_stepped_column_is_sized_to_stand_and_no_more():
    data = fault("stepped_column_buckling_limit")
    for row in data["sections"]:
        del row["profile"]
        row |= {"shape": "pipe", "d": between(20, 400), "t": 4}
    result = designed(data, method="sqp")
    diameters = [result["sections"][name]["d"] / 1000 for name in ("low", "up")]
    low, up = (2.1e8 * math.pi * (d**4 - (d - 0.008) ** 4) / 64 for d in diameters)
    assert result["status"] == "feasible"
    assert buckling_factor([(4, low, 410), (4, up, 10)], [0, -2]) == approx(2, rel=5e-3)


def test_a_stepped_column_of_profiles():
    data = fault("stepped_column_buckling_limit")
    for row in data["sections"]:
        row["profile"] = {"values": ["CHS 48.3x*", "CHS 139.7x*", "CHS 168.3x*", "CHS 193.7x*"]}
    result = designed(data, seed=0)
    sizes = [map(float, re.findall(r"[\d.]+", result["sections"][name]["profile"])) for name in ("low", "up")]
    low, up = (2.1e8 * math.pi * (d**4 - (d - 2 * t) ** 4) / 64e12 for d, t in sizes)
    assert 2 <= buckling_factor([(4, low, 410), (4, up, 10)], [0, -2]) < 2.5
    assert (result["status"], result["warnings"]) == ("feasible", [])


@pytest.mark.parametrize(
    "pieces",
    [
        [(4, 2800, 410), (4, 70, 10)],
        [(2, 1000, 100), (4, 4000, 100), (2, 1000, 100)],
        [(3, 2000, 300), (5, 2000, -50)],
        [(1, 9000, 500), (2.3, 500, 200), (4, 3000, 20)],
    ],
)
@pytest.mark.parametrize(("ends", "k", "held"), [(("pinned", ["x"]), 1, [0, -2]), (("fixed", None), 2, [0, 1])])
def test_stepped_columns_against_finite_elements(pieces, ends, k, held):
    data = stepped(pieces, ends, k_major=k, k_minor=k)
    expected = 1 / buckling_factor(pieces, held)
    turned = {**data, "elements": [{**row, "start": row["end"], "end": row["start"]} for row in data["elements"][::-1]]}
    for variant in (data, turned, in_space(data)):
        assert 0.997 * expected < analyzed(variant)["utilization"] < 1.015 * expected


@pytest.mark.parametrize("pieces", [[(0.05, 1e-2, 10), (8, 2000, 10)], [(4, 2000, 10), (0.02, 1, 10), (4, 2000, 10)]])
def test_a_short_piece_cannot_be_sized_at_nothing(pieces):
    assert analyzed(stepped(pieces))["utilization"] > 0.997 / buckling_factor(pieces, [0, -2])


def test_a_stepped_column_with_clamped_ends_is_safe():
    pieces = [(1, 300, 100), (6, 4000, 100), (1, 300, 100)]
    data = stepped(pieces, ("fixed", ["x", "rz"]), k_major=0.5, k_minor=0.5)
    assert analyzed(data)["utilization"] == approx(1 / buckling_factor(pieces, [0, 1, -2, -1]), rel=0.015)


def test_each_bay_of_a_stepped_column_buckles_by_itself():
    data = stepped([(4, 2000, 400), (4, 100, 10)], unbraced=3, k_major=0.01)
    bays = [[(3, 2000, 400)], [(1, 2000, 400), (2, 100, 10)], [(2, 100, 10)]]
    for row in data["sections"]:
        row["i_major"] = 1
    data["elements"][0]["k_minor"] = 1
    expected = max(1 / buckling_factor(bay, [0, -2]) for bay in bays)
    result = analyzed(data)
    assert result["utilization"] == approx(expected, rel=0.01)
    assert result["members"]["0-1"]["buckling_minor"] == approx(3)


@pytest.mark.parametrize("path", ["small", "large"])
def test_the_gradient_of_a_stepped_column(path, monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0 if path == "large" else np.inf)
    data = stepped([(3, 1, 400), (4, 1, 60)], ("fixed", "pinned"), k_major=0.8, unbraced=4)
    for row in data["sections"][1:]:
        row |= dict.fromkeys(general()) | {"shape": "rectangle", "h": between(0.1, 0.3), "b": between(0.05, 0.1)}
    data["loads"] += [{"case": "L", "self_weight": 50}, {"case": "L", "element": "1-2", "at": 0.3, "fy": -40}]
    assert np.abs(assert_gradients_agree(data)).max() > 0.01


def number_in(result, pattern):
    [number] = [float(found[1]) for warning in result["warnings"] if (found := re.search(pattern, warning))]
    assert result["status"] == "feasible"
    return number


def missed(result):
    return [warning for warning in result["warnings"] if "this limit is met" in warning]


def slender_beam(**columns):
    data = fault("stress_only_beam")
    data["sections"][0] |= {"h": 940, "b": 125, "tw": 4, "tf": 5}
    data["elements"][0] |= columns
    return data


def test_a_stress_limit_says_that_a_beam_buckles_sideways():
    divided = slender_beam(end="M")
    divided["nodes"].append({"id": "M", "x": 2, "y": 0})
    divided["elements"].append({"id": "B-M", "start": "B", "end": "M", "section": "b"})
    divided["loads"].append({"case": "ULS", "element": "B-M", "wy": -60})
    for data in (slender_beam(), in_space(slender_beam()), divided):
        assert number_in(analyzed(data), r"buckles sideways at ([\d.]+) times") == approx(0.19)


def test_no_word_of_a_beam_that_is_held_or_under_a_code():
    under_code = slender_beam()
    under_code["limits"].append({"type": "code", "code": LRFD})
    for data in (slender_beam(unbraced=1.5), slender_beam(unbraced_top=0), under_code):
        assert not any("buckles sideways at" in warning for warning in missed(analyzed(data)))


@pytest.mark.parametrize("ends", [("fixed", None), (None, "fixed")])
def test_a_cantilever_plate_buckles_at_prandtls_load(ends):
    depth, width = 0.3, 0.01
    torsion = E / 2.6 * depth * width**3 / 3 * (1 - 0.63 * width / depth)
    critical = 4.013 * math.sqrt(E * depth * width**3 / 12 * torsion) / 3**2
    load = {"node": "B" if ends[0] else "A", "fy": -2 * critical}
    data = beam(3, [load], ends, section={"shape": "rectangle", "h": depth, "b": width}, limits=[STRESS])
    assert number_in(analyzed(data), r"buckles sideways at ([\d.]+) times") == approx(0.5)


def test_a_buckling_limit_says_that_an_arch_buckles_as_a_whole():
    data = fault("arch_6_segments_buckling_limit")
    result = designed(data, seed=0)
    assert number_in(result, r"limits\[1\].* buckles at ([\d.]+) times") == approx(0.43)
    data["sections"][0]["profile"] = result["sections"]["rib"]["profile"]
    data["limits"].append({"type": "stability", "min": 0.1})
    assert not missed(analyzed(data))


@pytest.mark.parametrize("kind", ["frame", "truss"])
def test_a_stress_limit_says_that_a_strut_buckles(kind):
    euler = math.pi**3 * E * 0.04**4 / 64 / 4**2
    data = beam(4, [{"node": "B", "fx": -4 * euler}], columns={"type": kind}, section={"shape": "circle", "d": 0.04})
    assert number_in(analyzed(data | {"limits": [STRESS]}), r"buckles at ([\d.]+) times") == approx(0.25)


def test_a_column_at_its_euler_load_gets_no_warning():
    assert not analyzed(line(1, 4, [{"node": "1", "fy": -(math.pi**2) * 8000 / 16}], limits=BUCKLING))["warnings"]


@pytest.mark.parametrize("name", ["ten_bar", "eighteen_bar", "twenty_five_bar"])
def test_plain_bars_get_no_warning(name):
    assert not designed(builtin(name), method="sqp")["warnings"]


def test_a_displacement_limit_says_what_moves_between_the_nodes():
    data = fault("displacement_between_nodes")
    data["sections"][0]["profile"] = "IPE 180"
    for variant in (data, in_space(data)):
        assert number_in(analyzed(variant), r"moves ([\d.]+) m in") == approx(0.061, rel=0.01)
    for limits in ([{**data["limits"][0], "directions": ["x"]}], [data["limits"][0], {"type": "deflection", "max": 1}]):
        assert not missed(analyzed(data | {"limits": limits}))


def test_k_of_1_is_no_fault_under_a_codes_own_analysis():
    nodes = {"A": (0, 0), "B": (0, 3), "C": (4, 3), "D": (4, 0)}
    data = model(nodes, ["AB", "BC", "DC"], {"A": "pinned", "D": "pinned"}, [{"node": "B", "fy": -10}])
    data["materials"] = [{"id": "steel", "grade": "S355"}]
    data["sections"] = [{"id": "s", "material": "steel", "profile": "HEB 200"}]
    slenderness = {"type": "slenderness", "max": 200}
    assert "the frame sways" in analyzed(data | {"limits": [slenderness]})["warnings"][0]
    assert not analyzed(data | {"limits": [slenderness, {"type": "code", "code": LRFD}]})["warnings"]
