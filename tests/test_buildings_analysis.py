"""Whole buildings: against an independent solver, with any axis up, and their gradients."""

import numpy as np
import pytest
from pytest import approx

from builders import UNITS, analyzed, between
from random_buildings import random_building
from steel import EN, LRFD, in_steel
from structopt._design.sensitivities import gradients
from test_gradients import assert_gradients_agree
from textbook_frame import TextbookFrame
from turning import turned_up, turned_vectors


def displacements_of(result):
    return np.array([list(node.values()) for node in result["cases"]["L"]["displacements"].values()])


@pytest.mark.parametrize("seed", range(12))
def test_displacements_and_frequencies_agree_with_the_textbook(seed):
    data = random_building(seed)
    result = analyzed(data)
    peer = TextbookFrame(data)
    expected = peer.displacements()
    assert displacements_of(result) == approx(expected, rel=1e-7, abs=1e-8 * np.abs(expected).max())
    assert result["frequencies"] == approx(peer.frequencies(len(result["frequencies"])), rel=1e-7)


def welded_building(seed):
    """With sections that have a shape, a taper and a haunch, and its own weight."""
    data = random_building(seed)
    data["materials"][0]["density"] = 7850
    plates = {"material": "steel", "shape": "I", "b": 0.2, "tw": 0.012, "tf": 0.016}
    data["sections"] = [{"id": f"s{number}", "h": 0.25 + 0.05 * number, **plates} for number in range(3)]
    data["elements"][0]["section_end"] = "s2"
    data["elements"][3]["haunches"] = {"start": 0.2, "end": 0.3}
    data["loads"].append({"case": "L", "self_weight": 1})
    data["loads"].append({"case": "L", "node": "21", "fz": -150})
    return data


@pytest.mark.parametrize(("code", "up"), [(EN, "y"), (LRFD, "y"), (EN, "-x"), (LRFD, "-z")])
def test_a_building_is_the_same_with_another_axis_up(code, up):
    data = in_steel(welded_building(1), code, {"grade": "S355"}, UNITS, forces="code")
    data["analysis"] = {"second_order": True, "mass_from": {"L": 0.3}}
    data["limits"] += [{"type": "drift", "ratio": 300}, {"type": "deflection", "ratio": 300}]
    upright, turned = analyzed(data), analyzed(turned_up(data, up))
    assert displacements_of(turned) == approx(turned_vectors(displacements_of(upright), up), abs=1e-10)
    assert turned["frequencies"] == approx(upright["frequencies"])
    assert turned["buckling_factors"] == approx(upright["buckling_factors"])
    for key in ("utilization", "mass"):
        assert [row[key] for row in turned["sections"].values()] == approx(
            [row[key] for row in upright["sections"].values()]
        )
    assert [row["utilization"] for row in turned["limits"]] == approx([row["utilization"] for row in upright["limits"]])


def with_sizes(data):
    for section in data["sections"]:
        section["h"] = between(0.25, 0.45)
    data["sections"][1]["tf"] = between(0.012, 0.02)
    return data


def with_shape(data):
    data["parameters"] = [{"id": "bay", "value": between(5.5, 6.5)}, {"id": "roof", "value": between(6, 7)}]
    for node in data["nodes"]:
        if node["id"] in ("11", "21", "22"):
            node["x"] = {"parameter": "bay"}
        if node["id"][0] == "2":
            node["z"] = {"parameter": "roof"}
    data["diaphragms"][1]["level"] = {"parameter": "roof"}
    return data


PLAIN_LIMITS = [
    {"type": "stress", "max": 2e5},
    {"type": "drift", "ratio": 300},
    {"type": "deflection", "ratio": 300},
    {"type": "buckling"},
    {"type": "slenderness", "max": 200},
]


@pytest.mark.parametrize("second_order", [False, True])
def test_gradients(second_order):
    data = with_shape(with_sizes(welded_building(1)))
    data["supports"][3]["lifts"] = True
    data["loads"].append({"case": "L", "node": "23", "fz": 60})
    data["analysis"] = {"second_order": second_order, "shear_deformation": second_order}
    data["limits"] = [*PLAIN_LIMITS, {"type": "frequency", "mode": 1, "min": 2}, {"type": "stability", "min": 3}]
    assert [condition["kind"] for condition in analyzed(data)["conditions"]] == ["diaphragm", "diaphragm", "uplift"]
    assert_gradients_agree(data)


def test_gradients_of_a_code():
    assert_gradients_agree(in_steel(with_shape(with_sizes(welded_building(3))), LRFD, {"grade": "S355"}, UNITS, "code"))


def test_gradients_by_the_sparse_method(monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0)
    limits = [*PLAIN_LIMITS, {"type": "stress", "max": 2e5, "measure": "von_mises"}]
    assert_gradients_agree(with_sizes(welded_building(4)) | {"diaphragms": [], "limits": limits})
