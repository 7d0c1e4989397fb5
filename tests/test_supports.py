"""Supports that slope, lift off or are turned, against closed forms. EI is 10,000 kN·m²."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx

from builders import analyzed, beam, between, case_of, designed, general, line, model, refusal

EI = 10_000
SECTION = general(EI)
LIFTS = {"fix": ["y"], "lifts": True}


def two_spans(far_end=LIFTS, tip_load=1, **more):
    loads = [{"element": "AB", "wy": -10}, {"node": "C", "fy": -tip_load}]
    supports = {"A": "pinned", "B": ["y"], "C": far_end}
    return model({"A": (0, 0), "B": (4, 0), "C": (8, 0)}, ["AB", "BC"], supports, loads, SECTION, **more)


def vertical_reactions(case):
    return [reaction["fy"] for reaction in case["reactions"].values()]


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize("far_end", [LIFTS, {"springs": {"y": 4000}, "lifts": True}, {**LIFTS, "angle": 180}])
def test_the_far_end_lifts(far_end, second_order):
    case = case_of(two_spans(far_end, analysis={"second_order": second_order}))
    assert vertical_reactions(case) == approx([19, 22, 0], rel=1e-9)
    assert case["displacements"]["C"]["y"] == approx((10 * 4**4 / 24 - 2 * 4**3 / 3) / EI)


def test_a_support_that_is_pressed_stays_down():
    assert vertical_reactions(case_of(two_spans(tip_load=3))) == approx([17.5, 25, 0.5])


def test_each_combination_finds_its_own_contact():
    data = two_spans(combinations=[{"id": "both", "factors": {"L": 1, "tip": 2}}])
    data["loads"].append({"case": "tip", "node": "C", "fy": -1})
    assert vertical_reactions(case_of(data, "both")) == approx([17.5, 25, 0.5])


@pytest.mark.parametrize("seed", range(5))
def test_contact_is_the_one_state_with_no_pull_and_no_overlap(seed):
    """Every set of lifted supports is tried, each as an ordinary linear model."""
    random = np.random.default_rng(seed)
    loads = [{"node": str(node), "fy": random.uniform(-10, 6)} for node in range(6)]
    loads += [{"element": f"{i}-{i + 1}", "wy": random.uniform(-3, 2)} for i in range(5)]
    data = line(5, 15, loads, ("fixed", None), (1, 0), section=SECTION)
    admissible = []
    for held in itertools.product([False, True], repeat=4):
        supports = [{"node": str(node + 2), "fix": ["y"]} for node in np.flatnonzero(held)]
        case = case_of(data | {"supports": data["supports"] + supports})
        rises = [case["displacements"][str(node)]["y"] for node in range(2, 6)]
        if min(rises) >= 0 and min(vertical_reactions(case)[1:], default=0) >= 0:
            admissible.append(rises)
    case = case_of(data | {"supports": data["supports"] + [{"node": str(node), **LIFTS} for node in range(2, 6)]})
    assert [[case["displacements"][str(node)]["y"] for node in range(2, 6)]] == approx(np.array(admissible), abs=1e-12)


def test_a_structure_that_overturns_is_infeasible_whatever_its_limits():
    data = beam(6, [{"element": "AB", "wy": 1}], ("pinned", LIFTS), section={"shape": "circle", "d": between(0.1, 0.2)})
    result = designed(data | {"limits": [{"type": "slenderness", "max": 900}]}, max_analyses=30)
    assert result["status"] == "infeasible"
    assert result["unstable"] == {"L": "the structure lifts off its supports"}


def test_a_lifted_support_does_not_resist_buckling():
    """The strut is then a cantilever, where propped it would carry eight times as much."""
    loads = [{"node": "B", "fx": -100, "fy": 1}]
    data = beam(4, loads, ("fixed", LIFTS), section=SECTION, limits=[{"type": "stability", "min": 1}])
    assert analyzed(data)["buckling_factors"]["L"] == approx(math.pi**2 * EI / 8**2 / 100)


def test_a_lifted_pin_is_a_condition():
    [condition] = analyzed(two_spans({"fix": "pinned", "lifts": True}))["conditions"]
    assert (condition["kind"], condition["nodes"]) == ("uplift", ["C"])
    assert analyzed(two_spans())["conditions"] == []


def test_an_imposed_rotation():
    reactions = case_of(beam(5, [{"node": "A", "drz": 0.002}], ("fixed", "fixed"), section=SECTION))["reactions"]
    assert [reactions["A"]["mz"], reactions["B"]["mz"]] == approx([16, 8])


def test_a_settlement_moves_the_base_of_a_spring():
    """The spring and the cantilever are in series."""
    case = case_of(beam(5, [{"node": "B", "dy": -0.01}], ("fixed", {"springs": {"y": 600}}), section=SECTION))
    force = 0.01 / (1 / 600 + 5**3 / (3 * EI))
    assert case["reactions"]["B"]["fy"] == approx(-force)
    assert case["displacements"]["B"]["y"] == approx(-0.01 + force / 600)


@pytest.mark.parametrize("hold", [{"fix": ["y"]}, {"springs": {"y": 500}}, LIFTS])
def test_a_roller_on_a_slope(hold):
    case = case_of(beam(6, [{"element": "AB", "wy": -10}], ("pinned", {**hold, "angle": 30}), section=SECTION))
    assert case["reactions"]["B"] == approx({"fx": -30 * math.tan(math.radians(30)), "fy": 30, "mz": 0})


@pytest.mark.parametrize(
    ("support", "message"),
    [
        ({"fix": ["y"], "axes": {"x": [1, 0, 0], "y": [0, 1, 0]}}, "turn the support by an angle"),
        ({"fix": ["x"], "lifts": True}, "supports[1].lifts: this support does not hold the node up"),
    ],
)
def test_bad_plane_supports_are_refused(support, message):
    assert message in refusal(beam(6, ends=("fixed", support)))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"angle": 30}, "an angle is for a plane model"),
        ({"axes": {"x": [1, 0, 0], "y": [1, 1, 0]}}, "axes.y: x and y must be at right angles, but are 45° apart"),
        ({"axes": {"x": [0, 0, 0], "y": [0, 1, 0]}}, "axes.x: a direction needs three components"),
    ],
)
def test_bad_space_supports_are_refused(columns, message):
    assert message in refusal(model({"A": (0, 0, 0), "B": (6, 0, 0)}, ["AB"], {"A": {"fix": "fixed", **columns}}))


def test_a_free_direction_cannot_settle():
    assert 'loads[0].drz: node "A" is not fixed in rz' in refusal(beam(6, [{"node": "A", "drz": 0.01}]))
