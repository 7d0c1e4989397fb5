"""Von Mises stress, vibration under load, axial loads between nodes, and taut frame elements."""

import json
from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx

import structopt
from builders import ROOT, analyzed, bar, beam, designed, general, model, refusal
from structopt._design.run import problem_of
from structopt._design.sensitivities import gradients
from test_gradients import assert_gradients_agree, sized_frame
from test_limit_types import frame_with


def fault(name, **changes):
    return json.loads((ROOT / "tests" / "faults" / f"{name}.json").read_text()) | changes


def warnings_about(result, words):
    return [warning for warning in result["warnings"] if words in warning]


# Von Mises stress

VON_MISES = [{"type": "stress", "max": 2e5, "measure": "von_mises"}]


def test_a_limit_on_normal_stress_says_that_it_misses_torsion():
    result = designed(fault("stress_ignores_torsion"), method="sqp")
    assert result["status"] == "feasible"
    [warning] = warnings_about(result, "von Mises")
    assert '"AB"' in warning
    assert "2.00 times" in warning


def test_a_shaft_is_sized_by_its_von_mises_stress():
    limits = [{"type": "stress", "max": 250, "measure": "von_mises"}]
    result = designed(fault("stress_ignores_torsion", limits=limits), method="sqp")
    # √(M² + 0.75 T²) is 10 kN·m. The shear force adds a trace.
    assert result["sections"]["s"]["d"] == approx((32 * 10e6 / (pi * 250)) ** (1 / 3), rel=1e-3)
    assert result["limits"][0]["where"] == "element AB, at start"
    assert not warnings_about(result, "von Mises")


def stub(section, length=1e-6, roll=0, **load):
    """The von Mises stress of a cantilever along x. By default it is so short that a force does not bend it."""
    nodes = {"A": (0, 0, 0), "B": (length, 0, 0)}
    data = model(nodes, [("AB", {"roll": roll})], {"A": "fixed"}, [{"node": "B", **load}], section, limits=VON_MISES)
    return analyzed(data)["limits"][0]["value"]


PLATE_I = {"shape": "I", "h": 0.4, "b": 0.2, "tw": 0.008, "tf": 0.012}
I_INERTIA = (0.2 * 0.4**3 - 0.192 * 0.376**3) / 12
BOX = {"shape": "box", "h": 0.2, "b": 0.1, "t": 0.005}
BOX_INERTIA = (0.1 * 0.2**3 - 0.09 * 0.19**3) / 12


@pytest.mark.parametrize(
    ("section", "per_shear", "per_torque"),
    [
        ({"shape": "circle", "d": 0.1}, 16 / (3 * pi * 0.1**2), 16 / (pi * 0.1**3)),
        ({"shape": "pipe", "d": 0.1, "t": 0.001}, 2 / (pi * 0.099 * 0.001), 1.6 / (pi * (0.1**4 - 0.098**4))),
        # Timoshenko's coefficients for the torsion of rectangles.
        ({"shape": "rectangle", "h": 0.1, "b": 0.1}, 150, 1 / (0.208 * 0.1**3)),
        ({"shape": "rectangle", "h": 0.1, "b": 0.2}, 75, 1 / (0.246 * 0.2 * 0.1**2)),
        (BOX, (0.1 * 0.2**2 - 0.09 * 0.19**2) / 8 / (BOX_INERTIA * 0.01), 1 / (2 * 0.195 * 0.095 * 0.005)),
        (
            PLATE_I,
            (0.2 * 0.4**2 - 0.192 * 0.376**2) / 8 / (I_INERTIA * 0.008),
            3 * 0.012 / (0.4 * 0.012**3 + 0.376 * 0.008**3),
        ),
    ],
)
def test_the_shear_stress_of_each_family(section, per_shear, per_torque):
    assert stub(section, fz=1) == approx(sqrt(3) * per_shear, rel=1e-3)
    assert stub(section, length=1, mx=1) == approx(sqrt(3) * per_torque, rel=2e-3)


def test_a_profile_twists_with_its_tabulated_constant():
    assert stub({"profile": "IPE 300"}, length=1, mx=1) == approx(sqrt(3) * 0.0107 / 20.12e-8, rel=0.01)


def test_bending_and_shear_meet_where_the_web_joins_the_flange():
    normal = 100 * 0.5 * 0.188 / I_INERTIA
    shear = 100 * 0.2 * 0.012 * 0.194 / (I_INERTIA * 0.008)
    assert stub(PLATE_I, length=0.5, fz=100) == approx(sqrt(normal**2 + 3 * shear**2))


def test_the_stress_of_a_round_section_does_not_depend_on_its_roll():
    pipe = {"shape": "pipe", "d": 0.1, "t": 0.005}
    stresses = [stub(pipe, 0.1, roll, fx=5, fz=20, mx=1, mz=1) for roll in (0, 30, 45)]
    assert stresses == approx([stresses[0]] * 3)


def test_the_peak_is_found_between_the_nodes():
    loads = [{"element": "AB", "wy": [0, -9]}]
    data = beam(6, loads, section={"shape": "rectangle", "b": 0.05, "h": 0.2}, limits=VON_MISES)
    [limit] = analyzed(data)["limits"]
    assert limit["value"] == approx(9 * 36 / (9 * sqrt(3)) / (0.05 * 0.2**2 / 6))
    assert limit["where"] == "element AB, at 0.577 of its length"


def test_von_mises_stress_needs_a_shape_and_has_no_sign():
    pull = [{"node": "B", "fx": 10}]
    assert analyzed(beam(2, pull, section=bar(), limits=VON_MISES))["limits"][0]["value"] == approx(1e4)
    message = refusal(beam(2, pull, section=general(w_major=1e-4), limits=VON_MISES))
    assert "limits[0]" in message
    assert 'section "s" is general' in message
    signed = [{"type": "stress", "tension": 1, "compression": 1, "measure": "von_mises"}]
    assert "has no sign" in refusal(beam(2, pull, limits=signed))


@pytest.mark.parametrize(("seed", "space", "path"), [(0, True, "small"), (1, True, "large"), (1, False, "small")])
def test_the_gradient_of_von_mises_stress(seed, space, path, monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0 if path == "large" else np.inf)
    assert_gradients_agree(sized_frame(seed, space) | {"limits": VON_MISES}, seed, within=1e-5)


@pytest.mark.parametrize("option", range(3))
def test_a_search_sees_the_von_mises_stress_of_each_profile(option):
    names = ["CHS 219.1x5", "IPE 300", "SHS 200x10"]
    data = frame_with("stress", {"profile": {"values": names}}) | {"limits": VON_MISES}
    problem = problem_of(structopt.Model.model_validate(data))
    x = problem.start.copy()
    for choice in problem.choices:
        x[choice.variables] = choice.table[option]
    fixed = frame_with("stress", {"profile": names[option]}) | {"limits": VON_MISES}
    assert 1 - problem.evaluate(x).constraint_values.min() == approx(analyzed(fixed)["utilization"])
