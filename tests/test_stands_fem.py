"""Von Mises stress, vibration under load, axial loads between nodes, and taut frame elements."""

import json
from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx

import structopt
from builders import ROOT, analyzed, bar, beam, between, designed, general, in_space, line, model, refusal
from structopt._design.run import problem_of
from structopt._design.sensitivities import gradients
from structopt._io.writing import write_model
from test_gradients import assert_gradients_agree, sized_frame
from test_limit_types import WELDED_I, frame_with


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


# Vibration under load


def strut(fraction_of_euler_load=0.75, **analysis):
    """It vibrates at 15.67 Hz unloaded, and at √(1 - P/Pe) times that under a load P."""
    loads = [{"case": "P", "node": "B", "fx": -fraction_of_euler_load * pi**2 * 2000 / 16}]
    return fault("frequency_under_load", loads=loads, analysis=analysis)


def test_a_frequency_limit_says_that_it_is_missed_under_load():
    result = analyzed(fault("frequency_under_load"))
    assert result["status"] == "feasible"
    [warning] = warnings_about(result, "preload")
    assert "15.67 Hz" in warning
    assert "7.835 Hz" in warning
    assert "buckles" in warnings_about(analyzed(strut(1.2)), "preload")[0]
    assert not warnings_about(analyzed(strut(0.4)), "preload")


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize(("fraction", "hertz"), [(0.75, 7.835), (-3, 31.34)])
def test_a_preload_changes_the_frequency(fraction, hertz, second_order):
    result = analyzed(strut(fraction, preload="P", second_order=second_order))
    assert result["frequencies"][0] == approx(hertz, rel=1e-4)
    assert result["limits"][0]["utilization"] == approx(12 / hertz, rel=1e-4)
    assert result["limits"][0]["case"] == "P"
    assert not warnings_about(result, "preload")


def test_a_combination_preloads_a_divided_strut_in_space():
    loads = [{"case": "other", "node": "1", "fx": 1}, {"node": "30", "fy": -(pi**2) * 2000 / 16}]
    combinations = [{"id": "S", "factors": {"L": 0.75}}]
    data = line(30, 4, loads, section=general(2000), combinations=combinations, analysis={"preload": "S"})
    data = in_space(data | {"limits": [{"type": "frequency", "mode": 1, "min": 5}]})
    assert analyzed(data)["frequencies"][0] == approx(7.835, rel=1e-4)


@pytest.mark.parametrize("second_order", [False, True])
def test_a_preload_that_buckles_leaves_no_frequencies(second_order):
    result = analyzed(strut(1.25, preload="P", second_order=second_order))
    assert (result["status"], result["frequencies"], list(result["unstable"])) == ("infeasible", [], ["P"])
    assert result["buckling_factors"]["P"] == approx(0.8)
    assert result["limits"][0]["utilization"] is None
    assert result["limits"][0]["reason"].startswith("unstable")


@pytest.mark.parametrize("bound", [{"min": 12}, {"max": 12}])
def test_a_search_starts_from_a_design_that_its_preload_buckles(bound):
    section = {"id": "s", "material": "m", "shape": "circle", "d": between(0.02, 0.3, start=0.03)}
    data = strut(preload="P") | {"sections": [section], "limits": [{"type": "frequency", "mode": 1, **bound}]}
    result = designed(data, method="sqp")
    d = result["sections"]["s"]["d"]
    euler_load = pi**2 * 2e8 * (pi * d**4 / 64) / 16
    load = 0.75 * pi**2 * 2000 / 16
    hertz = sqrt((euler_load - load) * 1e3 / (7850 * pi * d**2 / 4)) / 8
    assert result["status"] == "feasible"
    assert (hertz if "min" in bound else euler_load / load) == approx(12 if "min" in bound else 1.001, rel=1e-4)


def test_a_preload_must_be_a_case():
    message = refusal(strut(preload="Q"))
    assert "analysis.preload" in message
    assert '"Q" does not exist' in message


def test_the_preload_and_the_measure_pass_through_a_workbook(tmp_path):
    data = fault("stress_ignores_torsion", limits=VON_MISES, analysis={"preload": "P"})
    original = structopt.Model.model_validate(data)
    write_model(original, tmp_path / "model.xlsx", force=True)
    assert structopt.load(tmp_path / "model.xlsx").to_dict() == original.to_dict()


@pytest.mark.parametrize("path", ["small", "large"])
@pytest.mark.parametrize("load_factor", [3, 300], ids=["stands", "buckles"])
def test_the_gradient_of_a_frequency_under_load(load_factor, path, monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0 if path == "large" else np.inf)
    data = frame_with("frequency", WELDED_I)
    data |= {"combinations": [{"id": "S", "factors": {"L": load_factor}}], "analysis": {"preload": "S"}}
    assert_gradients_agree(data, within=1e-5)
