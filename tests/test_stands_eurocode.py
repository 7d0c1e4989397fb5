"""Eurocode members that were left unchecked, or were rated too high or too low."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import builders
from builders import between, designed
from lateral_beam import Beam, random_beam
from steel import (
    ASD,
    EN,
    LRFD,
    METRIC,
    end_moments,
    governing,
    in_steel,
    member,
    ratio_of,
    section_of,
    squeeze,
    steps_in,
)
from structopt._codes.eurocode.twist_modes import cantilever_c1, span_c1, top_loaded_span_c1
from structopt._codes.moment_samples import POINTS
from structopt._design.sensitivities import gradients
from test_gradients import assert_gradients_agree

FAULTS = Path(__file__).parent / "faults"


def fault(name):
    return json.loads((FAULTS / f"{name}.json").read_text())


@pytest.mark.parametrize(("name", "expected"), [("ec_k_just_over_1", 0.90), ("chord_k_3", 3.85)])
def test_a_given_k_over_1_is_checked(name, expected):
    assert ratio_of(fault(name)) == pytest.approx(expected, rel=0.02)


def test_a_slender_sway_column_has_a_ratio_on_both_sides_of_a_quarter_of_its_euler_load():
    euler = math.pi**2 * 210e6 * (0.3**4 - 0.276**4) / 12 / 20**2

    def ratio(share):
        loads = [{"node": "1", "fy": -share * euler}]
        data = builders.line(1, 20, loads, ("fixed", ["rz"]), section={"shape": "box", "h": 300, "b": 300, "t": 12})
        return ratio_of(in_steel(data, forces="code"))

    assert ratio(0.249) < ratio(0.251) < 1.02 * ratio(0.249)
    # Its ends do not turn, so it buckles as a pinned column of its own length.
    assert ratio(0.9) > 1


# P-δ and Annex B


def test_p_delta_counts_once():
    assert governing(fault("ec_pdelta_twice"), "c")["utilization"] == pytest.approx(0.99, abs=0.005)


def in_second_order(data):
    return {**data, "analysis": {"second_order": True}}


@pytest.mark.parametrize(
    "loads",
    [
        [{"wz": -3}],
        [{"wy": 1}],
        [{"wz": 2, "wy": 0.5}],
        [{"at": 0.5, "fz": -10}],
        [{"at": 0.28, "fz": -10}],
        end_moments(20, 20, "my"),
        end_moments(20, 10, "my"),
        end_moments(20, -15, "my"),
    ],
)
@pytest.mark.parametrize(("section", "columns"), [("RHS 150x100x8", {}), ("HEA 160", {"unbraced_top": 2})])
def test_a_pinned_member_has_the_ratio_of_annex_b_in_either_order(loads, section, columns):
    data = member(section, 7, [squeeze(150), *loads], EN, columns, space=True)
    assert ratio_of(in_second_order(data)) == pytest.approx(ratio_of(data), rel=0.004)


@pytest.mark.parametrize("load", [{"wy": -5}, {"at": 0.4, "fy": -20}, {"at": 0.47, "mz": 30}, {"at": 0.03, "fy": -90}])
@pytest.mark.parametrize(
    ("ends", "k"), [(("pinned", ["y"]), 1), (("fixed", ["y"]), 0.7), (("fixed", ["y", "rz"]), 0.5)]
)
def test_second_order_takes_no_more_out_than_it_put_in(load, ends, k):
    data = member("CHS 168.3x8", 7, [squeeze(300 / k), load], EN, {"k_major": k, "k_minor": k}, ends)
    assert ratio_of(in_second_order(data)) >= 0.997 * ratio_of(data)


def test_a_divided_member_loses_the_same_p_delta():
    loads = [{"element": f"{i}-{i + 1}", "wx": 2.9} for i in range(3)] + [{"node": "3", "fy": -300}]
    data = builders.line(3, 7, loads, section=section_of("CHS 168.3x8"))
    data["elements"][1] |= {"start": "2", "end": "1"}
    assert steps_in(governing(in_second_order(in_steel(data))))["My,Ed,0"] == pytest.approx(2.9e6 * 49 / 8, rel=1e-4)


def test_a_braced_member_has_no_jump_where_second_order_begins():
    euler = math.pi**2 * 210e6 * 1297e-8 / 7**2
    ratios = [
        ratio_of(member("CHS 168.3x8", 7, [squeeze(euler / factor), {"wy": -9}], forces="code"))
        for factor in (10.01, 9.99)
    ]
    assert ratios[1] == pytest.approx(ratios[0], rel=1e-3)


# Mcr

# E Iz, G It, E Iw and the depth, in kN and m: near to IPE 400, IPE 200, HEB 300 and a slender plate girder.
SECTIONS = [(2768, 41.4, 102.9, 0.4), (298, 5.6, 2.73, 0.2), (17980, 150, 354, 0.3), (7000, 15, 1400, 0.9)]


def test_mcr_of_a_propped_beam():
    assert 0.98 * 156e6 < steps_in(governing(fault("ec_c1_propped"), "b"))["Mcr"] < 156e6


@pytest.mark.parametrize("variant", ["plane", "space", "turned"])
def test_mcr_of_a_cantilever_loaded_on_top(variant):
    data = fault("ec_cantilever_top")
    if variant == "space":
        data = builders.in_space(data)
    if variant == "turned":
        data["elements"][0] |= {"start": "B", "end": "A"}
    entry = governing(data, "b")
    assert steps_in(entry)["Mcr"] == pytest.approx(379e6, rel=0.003)
    assert entry["utilization"] == pytest.approx(0.67, abs=0.005)


@pytest.mark.parametrize("height", ["center", "top"])
def test_the_root_of_an_overhang_is_free_to_warp(height):
    nodes = {"A": (0, 0), "B": (1, 0), "C": (5, 0)}
    supports = {"A": "pinned", "B": ["y"]}
    data = builders.model(nodes, ["AB", "BC"], supports, [{"node": "C", "fy": -20}], section_of("IPE 400"))
    steps = steps_in(governing(in_steel(data, load_height=height, elements=["BC"])))
    beam = Beam(4, forces=[(1, 20)], is_cantilever=True)
    expected = beam.critical_moment(*SECTIONS[0][:3], height=0.2 * (height == "top"), is_built_in=False)
    assert steps["Mcr"] == pytest.approx(expected * 1e6, rel=0.01)


def test_a_cantilever_that_does_not_warp_has_the_critical_moments_of_timoshenko():
    for load, factor in (
        ({"node": "B", "fy": -5}, 4.013),
        ({"wy": -1}, 12.85 / 2),
        ({"node": "B", "mz": 9}, np.pi / 2),
    ):
        steps = steps_in(governing(member({"shape": "rectangle", "h": 300, "b": 25}, 7, [load], ends=("fixed", None))))
        rigidity = math.sqrt(steps["E"] * steps["Iz"] * steps["G"] * steps["It"])
        assert steps["Mcr"] == pytest.approx(factor * rigidity / 7000, rel=1e-3)


def test_a_span_with_loads_on_top_between_the_quarter_points():
    loads = [{"at": 0.37, "fy": -60}, {"at": 0.88, "fy": -90}, *end_moments(-70, -150)]
    beam = Beam(8, forces=[(0.37, 60), (0.88, 90)], end_moments=(-70, -150))
    steps = steps_in(governing(member("IPE 400", 8, loads, load_height="top")))
    assert steps["Mcr"] == pytest.approx(1e6 * beam.critical_moment(*SECTIONS[0][:3], height=0.2), rel=0.015)


def swept(count, is_cantilever, is_on_top):
    """Mcr over that of the finite elements, for seeded beams; and which have only forces that act downwards."""
    rng = np.random.default_rng(0)
    shares = []
    is_plain = []
    for number in range(count):
        beam = random_beam(rng, is_cantilever)
        bending, torsion, warping, depth = SECTIONS[rng.integers(len(SECTIONS))]
        height = depth / 2 * is_on_top
        is_built_in = bool(number % 2)
        diagram = (beam.moment(POINTS) / beam.peak())[:, None]
        a_squared = np.array([warping / torsion / beam.length**2])
        of_section = (np.True_, a_squared, height / beam.length * math.sqrt(bending / torsion))
        if is_cantilever:
            c1 = cantilever_c1(diagram, *of_section, is_built_in)
        else:
            c1 = np.minimum(span_c1(diagram), top_loaded_span_c1(diagram, *of_section) if is_on_top else np.inf)
        uniform = np.pi / beam.length * np.sqrt(bending * torsion * (1 + np.pi**2 * a_squared))
        shares += list(c1 * uniform / beam.critical_moment(bending, torsion, warping, height, is_built_in))
        is_plain.append(not beam.couples and all(force > 0 for _, force in beam.forces))
    return np.array(shares), np.array(is_plain)


@pytest.mark.parametrize("is_cantilever", [False, True])
@pytest.mark.parametrize("is_on_top", [False, True])
def test_mcr_against_finite_elements(is_cantilever, is_on_top):
    shares, is_plain = swept(60, is_cantilever, is_on_top)
    assert shares.max() < (1.025 if is_cantilever else 1.012 if is_on_top else 1.002)
    assert np.median(shares[is_plain]) > 0.98


@pytest.mark.parametrize("is_sparse", [False, True])
def test_gradients_with_p_delta_and_buckling_modes(is_sparse, monkeypatch):
    if is_sparse:
        monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0)
    moved = {"parameter": "p", "offset": 7}
    nodes = {"A": (0, 0), "B": (moved, 0), "C": (9, 0.9)}
    loads = [{"element": "AB", "wy": -4}, {"element": "AB", "at": 0.3, "fy": -9}, {"element": "BC", "wy": -3}]
    loads += [squeeze(200), {"node": "C", "fy": -2}, {"self_weight": 1}]
    section = {"shape": "I", "h": between(180, 220), "b": between(140, 170), "tw": 9, "tf": between(11, 14)}
    elements = [("AB", {"unbraced_top": 2.9}), "BC"]
    data = builders.model(nodes, elements, {"A": "fixed", "B": ["y"]}, loads, section)
    data["parameters"] = [{"id": "p", "value": between(-0.2, 0.2)}]
    assert_gradients_agree(in_second_order(in_steel(data, units=METRIC, load_height="top")), within=1e-3)


# A bar's own weight

WEIGHT = {"self_weight": 1.35}
UNIT_WEIGHT = 1.35 * 7850 * 9.80665e-9  # N/mm³


def strut(section, span, force, code=EN, columns=None, rise=0, loads=(WEIGHT,)):
    """A truss bar in S355, in kN and m. A positive force squeezes it."""
    elements = [("AB", {"type": "truss", **(columns or {})})]
    nodes = {"A": (0, 0), "B": (span, rise)}
    data = builders.model(nodes, elements, {"A": "pinned", "B": ["y"]}, [squeeze(force), *loads], section_of(section))
    return in_steel(data, code, {"grade": "S355"}, METRIC, "code")


def test_a_strut_bends_under_its_own_weight():
    data = fault("bar_self_weight")
    assert designed(data)["sections"]["c"]["profile"] == "CHS 168.3x5"
    data["sections"][0]["profile"] = "CHS 168.3x4"
    assert ratio_of(data) == pytest.approx(1.15, abs=0.005)
    assert ratio_of(builders.in_space(data)) == pytest.approx(1.15, abs=0.005)


@pytest.mark.parametrize("roll", [0, 90])
@pytest.mark.parametrize("rise", [0, 3])
def test_a_strut_has_the_ratio_of_a_pinned_beam(roll, rise):
    def ratio(element_type):
        data = strut("RHS 150x100x5", 8, 60, EN, {"roll": roll, "type": element_type}, rise)
        return ratio_of(in_steel(data, units=METRIC))

    # On a slope, the beam is checked for the compression at its foot and the bar for the mean.
    assert ratio("truss") == pytest.approx(ratio("frame"), rel=0.01 if rise else 2e-3)


@pytest.mark.parametrize(
    ("code", "alpha", "of_axial", "of_moment"), [(LRFD, 1, 0.9, 0.9), (ASD, 1.6, 1 / 1.67, 1 / 1.67)]
)
def test_aisc_amplifies_the_moment_of_a_strut(code, alpha, of_axial, of_moment):
    area = math.pi * (168.3**2 - 152.3**2) / 4
    euler = math.pi**3 * 210e3 * (168.3**4 - 152.3**4) / 64 / 12e3**2
    moment = UNIT_WEIGHT * area * 12e3**2 / 8 / (1 - alpha * 70e3 / euler)
    plastic = 355 * (168.3**3 - 152.3**3) / 6
    expected = 70e3 / (of_axial * 0.877 * euler) + 8 / 9 * moment / (of_moment * plastic)
    assert ratio_of(strut("CHS 168.3x8", 12, 70, code)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("force", [1, 10, 40])
def test_tension_holds_a_slender_bar_up(force):
    area = math.pi * 10**2
    k = math.sqrt(force * 1e3 / (210e3 * math.pi * 10**4 / 4))
    exact = UNIT_WEIGHT * area / k**2 * (1 - 1 / math.cosh(k * 3e3))
    steps = steps_in(governing(strut({"shape": "circle", "d": 20}, 6, -force)))
    assert exact < steps["M,major"] < 1.25 * exact


@pytest.mark.parametrize("code", [EN, LRFD])
def test_cables_are_left_alone(code):
    for section, element_type in (({"shape": "circle", "d": 20}, "tension"), ({"shape": "bar", "area": 314}, "truss")):
        weighed, weightless = (
            strut(section, 9, -50, code, {"type": element_type}, 0, loads) for loads in ([WEIGHT], [])
        )
        assert ratio_of(weighed) == pytest.approx(ratio_of(weightless))


def test_a_strut_of_class_4_is_still_checked():
    thin = {"shape": "box", "h": 200, "b": 200, "t": 3}
    weightless = ratio_of(strut(thin, 8, 200, loads=[]))
    assert weightless < ratio_of(strut(thin, 8, 200)) < 1.15 * weightless


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("is_sparse", [False, True])
def test_gradients_of_bars_under_their_own_weight(code, is_sparse, monkeypatch):
    if is_sparse:
        monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0)
    nodes = {"A": (0, 0), "B": (11, 0), "C": (5, {"parameter": "p", "offset": 3})}
    elements = [(name, {"type": "truss"}) for name in ("AB", "AC", "CB")]
    section = {"shape": "box", "h": between(90, 110), "b": between(60, 80), "t": between(4, 5)}
    loads = [{"node": "C", "fy": -40}, WEIGHT]
    data = builders.model(nodes, elements, {"A": "pinned", "B": ["y"]}, loads, section)
    data["parameters"] = [{"id": "p", "value": between(-0.2, 0.2)}]
    assert_gradients_agree(in_steel(data, code, {"grade": "S355"}, METRIC, "code"))


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("force", [91, -60])
def test_a_continuous_search_sizes_a_bar_for_its_weight(code, force):
    data = strut({"shape": "pipe", "d": between(12, 250), "t": 4}, 12, force, code)
    data["materials"][0]["grade"] = "S235"  # which yields before it ruptures
    result = designed(data, method="sqp")
    assert result["status"] == "feasible"
    assert result["limits"][0]["utilization"] == pytest.approx(1, abs=1e-4)
    assert "Mw,major" in steps_in(result["code_checks"][0]["sections"]["s"])
