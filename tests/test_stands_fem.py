"""Von Mises stress, vibration under load, axial loads between nodes, and taut frame elements."""

import json
from itertools import pairwise
from math import cosh, pi, sinh, sqrt, tanh

import numpy as np
import pytest
from pytest import approx

import structopt
from builders import ROOT, analyzed, bar, beam, between, designed, general, in_space, line, model, refusal
from steel import EN, LRFD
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


# Axial loads between nodes

SECOND_ORDER = {"second_order": True}
STABILITY = [{"type": "stability", "min": 1}]


def test_an_axial_load_near_the_foot_of_a_column():
    result = analyzed(fault("axial_point_load"))
    assert result["buckling_factors"]["ULS"] == approx(37.0, abs=0.05)
    assert not result["warnings"]


@pytest.mark.parametrize("at", [0.002, 0.03, 0.3, 0.8])
@pytest.mark.parametrize("is_turned", [False, True])
def test_a_cantilever_buckles_as_if_it_ended_at_its_load(at, is_turned):
    nodes = {"A": (0, 0), "B": (0, 4)}
    element = "BA" if is_turned else "AB"
    loads = [{"element": element, "at": 1 - at if is_turned else at, "fy": -1}]
    data = model(nodes, [element], {"A": "fixed"}, loads, limits=STABILITY)
    for variant in (data, in_space(data)):
        assert analyzed(variant)["buckling_factors"]["L"] == approx(pi**2 * 8000 / (8 * at) ** 2, rel=1e-3)


def test_the_moment_below_an_axial_load_is_that_of_a_short_beam_column():
    k = 0.9 * pi / 2 / 0.4
    loads = [{"element": "0-1", "at": 0.1, "fy": -8000 * k**2, "fx": 1}]
    forces = analyzed(line(1, 4, loads, ("fixed", None), analysis=SECOND_ORDER))["cases"]["L"]["elements"]["0-1"]
    assert forces["moment_major"] == approx(np.tan(0.4 * k) / k, rel=1e-3)


def whole_and_divided(stations, length, point_loads, ends, hinges=(), weight=0, **more):
    """A beam as one element, and cut at these stations. `point_loads` are by station, and so are the nodes' ids."""
    results = []
    for cuts in ([0, 1], sorted({0, 1, *stations, *point_loads})):
        names = [f"{first}-{second}" for first, second in pairwise(range(len(cuts)))]
        loads = [{"element": name, "wy": -weight} for name in names]
        for at, load in point_loads.items():
            loads.append({"node": str(cuts.index(at)), **load} if at in cuts else {"element": "0-1", "at": at, **load})
        nodes = {str(number): (length * at, 0) for number, at in enumerate(cuts)}
        data = model(nodes, names, {"0": ends[0], str(len(cuts) - 1): ends[1]}, loads, **more)
        for end in hinges:
            data["elements"][0 if end == "start" else -1].setdefault("hinges", []).append(end)
        results.append(analyzed(data))
    return results


def assert_same_forces(whole, divided, rel):
    for key in ("moment_major", "shear_major"):
        greatest = max(forces[key] for forces in divided["cases"]["L"]["elements"].values())
        assert whole["cases"]["L"]["elements"]["0-1"][key] == approx(greatest, rel=rel)
    assert whole["cases"]["L"]["reactions"]["0"] == approx(divided["cases"]["L"]["reactions"]["0"], rel=rel, abs=1e-7)
    assert whole["limits"][0]["value"] == approx(divided["limits"][0]["value"], rel=rel)


@pytest.mark.parametrize("hinges", [(), ("start",), ("start", "end")])
def test_several_axial_loads_act_as_they_do_at_nodes(hinges):
    loads = {0.05: {"fx": -9000, "fy": 20}, 0.4: {"fx": -800, "fy": -5}, 0.93: {"fx": 3000}}
    more = {"analysis": SECOND_ORDER, "limits": [{"type": "deflection", "max": 1}, *STABILITY]}
    whole, divided = whole_and_divided([], 6, loads, ("fixed", ["y", "rz"]), hinges, weight=3, **more)
    assert whole["buckling_factors"] == approx(divided["buckling_factors"], rel=1e-4)
    assert_same_forces(whole, divided, rel=1e-3)


# Taut elements


def greatest_code_moment(result):
    """In kN·m. The working is in N·mm."""
    steps = result["code_checks"][0]["sections"]["c"]["steps"]
    return max(abs(step["value"]) for step in steps if step["symbol"] in ("Mrx", "Mr", "My,Ed")) / 1e6


def test_a_taut_rod_under_a_code():
    result = analyzed(fault("taut_rod"))
    assert greatest_code_moment(result) == approx(0.0233, abs=5e-5)
    assert not warnings_about(result, "cable")


def rod(tautness, loads, ends=("fixed", ["y", "rz"]), hinges=None):
    """It has a unit length and tension, so that its `tautness` is 1/√EI."""
    loads = [{"node": "B", "fx": 1}, *loads]
    return beam(1, loads, ends, {"hinges": hinges}, section=general(tautness**-2), analysis=SECOND_ORDER)


@pytest.mark.parametrize("k", [9, 12, 20, 100, 600])
def test_the_moments_of_a_taut_rod_are_those_of_the_closed_forms(k):
    weight = [{"element": "AB", "wy": -1e-3}]
    pinned = ("pinned", ["y"])
    for data, moment in [
        (rod(k, weight), (k / 2 / tanh(k / 2) - 1) / k**2),
        (in_space(rod(k, weight)), (k / 2 / tanh(k / 2) - 1) / k**2),
        (rod(k, weight, pinned), (1 - 1 / cosh(k / 2)) / k**2),
        (rod(k, weight, hinges=["start", "end"]), (1 - 1 / cosh(k / 2)) / k**2),
        (rod(k, weight, hinges=["end"]), (k / 2 - tanh(k / 2)) / (k / tanh(k) - 1) / k),
        (rod(k, [{"node": "B", "mz": 1e-3}], pinned), 1),
    ]:
        result = analyzed(data)
        assert result["cases"]["L"]["elements"]["AB"]["moment_major"] == approx(1e-3 * moment, rel=4e-3)
        assert not warnings_about(result, "cable")


@pytest.mark.parametrize("k", [20, 600])
def test_a_point_load_on_a_taut_rod(k):
    data = rod(k, [{"element": "AB", "at": 0.3, "fy": -1e-3}], ("pinned", ["y"]))
    result = analyzed(data | {"limits": [{"type": "deflection", "max": 1}]})
    moment = 1e-3 * sinh(0.3 * k) * sinh(0.7 * k) / (k * sinh(k))
    assert result["cases"]["L"]["elements"]["AB"]["moment_major"] == approx(moment, rel=1e-5)
    to_end = np.linspace(0, 0.7, 2001)
    sag = 1e-3 * (0.3 * to_end - sinh(0.3 * k) * np.sinh(k * to_end) / (k * sinh(k)))
    assert result["limits"][0]["value"] == approx(sag.max(), rel=0.01)


@pytest.mark.parametrize("shear_deformation", [False, True])
def test_a_taut_rod_acts_as_its_short_parts_do(shear_deformation):
    """Each part has a tautness below 5, which the inner modes follow."""
    loads = {0.04: {"fy": 0.3}, 0.5: {"mz": 0.01}, 0.85: {"fy": -0.5}, 1: {"fx": 90}}
    ends = ("fixed", {"fix": ["y"], "springs": {"rz": 10}})
    analysis = {"second_order": True, "shear_deformation": shear_deformation}
    more = {"section": {"shape": "circle", "d": 0.02}, "analysis": analysis, "limits": [{"type": "stress", "max": 1e6}]}
    whole, divided = whole_and_divided([part / 20 for part in range(20)], 12, loads, ends, weight=0.03, **more)
    assert_same_forces(whole, divided, rel=0.01 if shear_deformation else 1e-3)


def test_a_taut_rod_whose_tension_varies_is_warned_of():
    assert warnings_about(analyzed(rod(50, [{"element": "AB", "at": 0.5, "fx": 1}])), "tension varies")


def test_a_search_for_a_thin_tie_meets_its_true_stress():
    data = fault("taut_rod", analysis=SECOND_ORDER, limits=[{"type": "stress", "max": 355}])
    data["sections"][0]["d"] = between(5, 60)
    d = designed(data, method="sqp")["sections"]["c"]["d"] / 1000
    k = sqrt(90 / (2.1e8 * pi * d**4 / 64))
    moment = 0.03267 * (6 * k - 1) / k**2
    assert 90 / (pi * d**2 / 4) + moment / (pi * d**3 / 32) == approx(355e3, rel=1e-5)


@pytest.mark.parametrize("code", [None, LRFD, EN])
def test_the_gradients_of_a_frame_with_a_taut_tie_and_a_crane(code):
    nodes = {"A": (0, 0, 0), "B": (0, 0, 4), "C": (9, 1, 4.5), "D": (9, 1, 0)}
    elements = ["AB", ("BC", {"section": "tie"}), "CD"]
    loads = [
        {"element": "BC", "wz": -0.05, "wy": 0.02},
        {"element": "BC", "at": 0.4, "fz": -0.2},
        {"element": "AB", "at": 0.7, "fz": -600, "fx": -5},
        {"node": "B", "fx": -60},
        {"node": "C", "fx": 50},
        {"self_weight": 1},
    ]
    data = model(
        nodes, elements, {"A": "fixed", "D": "fixed"}, loads, {"shape": "pipe", "d": between(0.15, 0.2), "t": 0.01}
    )
    data["materials"] = [{"id": "steel", "grade": "S355"}]
    data["sections"].append({"id": "tie", "material": "steel", "shape": "circle", "d": between(0.02, 0.03)})
    if code:
        data["limits"] = [{"type": "code", "code": code}]
    else:
        data["limits"] = [{"type": "stress", "max": 3e5}, {"type": "deflection", "ratio": 300}, *STABILITY]
        data["analysis"] = SECOND_ORDER
        data["parameters"] = [{"id": "rise", "value": between(-0.5, 0.5)}]
        data["nodes"][2]["z"] = {"parameter": "rise", "offset": 4.5}
    assert_gradients_agree(data, within=1e-4)


def test_the_sparse_gradient_of_a_taut_rod(monkeypatch):
    monkeypatch.setattr(gradients, "APPROXIMATE_ABOVE_ENTRIES", 0)
    data = fault("taut_rod", analysis=SECOND_ORDER, limits=[{"type": "stress", "max": 355}])
    data["sections"][0]["d"] = between(18, 25)
    data["supports"][1] = {"node": "B", "fix": ["y"], "springs": {"rz": 10}}
    assert_gradients_agree(data, within=1e-5)
