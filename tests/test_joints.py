"""Releases, semi-rigid ends and rigid offsets, against closed forms. EI is 10,000 kN·m²."""

import math

import pytest
from pytest import approx
from scipy.optimize import brentq

from builders import I_SECTION, analyzed, beam, case_of, general, line, model, refusal
from steel import EN, LRFD, member, ratio_of

EI = 10_000
SECTION = general(EI)
UNIFORM = [{"element": "AB", "wy": -10}]
CLAMPED = ("fixed", "fixed")


def clamped_beam(columns, loads=UNIFORM, **more):
    return beam(6, loads, CLAMPED, columns, section=SECTION, **more)


def test_end_springs():
    """M = wL²/12 / (1 + 2EI/kL), and the beam sags by 5wL⁴/384EI - ML²/8EI."""
    springs = {"releases": {"start": {"mz": 5000}, "end": {"mz": 5000}}}
    result = analyzed(clamped_beam(springs, limits=[{"type": "deflection", "max": 1}]))
    forces = result["cases"]["L"]["elements"]["AB"]
    assert [forces["end_forces"][end]["mz"] for end in ("start", "end")] == approx([18, -18])
    assert forces["moment_major"] == approx(27)
    assert result["limits"][0]["value"] == approx((5 * 10 * 6**4 / 384 - 18 * 6**2 / 8) / EI)


def test_a_free_moment_is_a_hinge():
    reactions = case_of(clamped_beam({"releases": {"end": {"mz": 0}}}))["reactions"]
    assert [reactions["A"]["mz"], reactions["B"]["fy"], reactions["B"]["mz"]] == approx([45, 22.5, 0], abs=1e-9)


def test_a_sliding_end_carries_no_shear_and_its_slip_counts_as_deflection():
    """It is half of a clamped span of 12."""
    result = analyzed(clamped_beam({"releases": {"end": {"fy": 0}}}, limits=[{"type": "deflection", "max": 1}]))
    reactions = result["cases"]["L"]["reactions"]
    assert [reactions["A"]["mz"], reactions["B"]["fy"], reactions["B"]["mz"]] == approx([120, 0, 60], abs=1e-9)
    assert result["limits"][0]["value"] == approx(10 * 12**4 / (384 * EI))


def test_rigid_ends():
    result = analyzed(clamped_beam({"offsets": {"start": [0.3, 0], "end": [-0.3, 0]}}, limits=[{"type": "buckling"}]))
    case = result["cases"]["L"]
    assert case["elements"]["AB"]["end_forces"]["start"]["mz"] == approx(24.3)
    assert case["reactions"]["A"] == approx({"fx": 0, "fy": 27, "mz": 24.3 + 27 * 0.3})
    assert result["mass"] == approx(7850 * 0.01 * 5.4)
    assert result["members"]["AB"]["buckling_major"] == approx(5.4)


@pytest.mark.parametrize("second_order", [False, True])
def test_an_eccentric_strut_follows_the_secant_formula(second_order):
    offsets = {"offsets": {"start": [0, 0.1], "end": [0, 0.1]}}
    data = beam(6, [{"node": "B", "fx": -1000}], columns=offsets, section=SECTION)
    forces = case_of(data | {"analysis": {"second_order": second_order}})["elements"]["AB"]
    secant = 1 / math.cos(3 * math.sqrt(1000 / EI)) if second_order else 1
    assert forces["moment_major"] == approx(100 * secant)
    assert abs(forces["end_forces"]["start"]["mz"]) == approx(100)


def test_rigid_ends_on_pins_buckle_with_the_column():
    """With arms a on a length L, tan(kL/2) = 1/(ka). Euler's load between the arms would be a quarter too high."""
    data = beam(6, [{"node": "B", "fx": -1000}], columns={"offsets": {"start": [0.3, 0], "end": [-0.3, 0]}})
    data["sections"][0] |= SECTION
    result = analyzed(data | {"limits": [{"type": "stability", "min": 1}, {"type": "buckling"}]})
    k = brentq(lambda k: math.tan(k * 2.7) - 1 / (0.3 * k), 0.1, 0.58)
    assert result["buckling_factors"]["L"] == approx(k**2 * EI / 1000)
    assert result["limits"][1]["limit"] == approx(math.pi**2 * EI / 36)


def test_the_moment_at_a_face_in_second_order():
    """It is the load times the sway beyond the face, and the push times its lever."""
    data = line(1, 4, [{"node": "1", "fx": 5, "fy": -600}], ("fixed", None), section=SECTION)
    data["elements"][0]["offsets"] = {"end": [0, -0.5]}
    case = case_of(data | {"analysis": {"second_order": True}})
    top = case["displacements"]["1"]
    assert case["elements"]["0-1"]["end_forces"]["end"]["mz"] == approx(-5 * 0.5 + 600 * 0.5 * top["rz"])
    assert case["reactions"]["0"]["mz"] == approx(5 * 4 + 600 * top["x"])


def test_a_slip_across_a_column_counts_in_second_order():
    data = line(1, 4, [{"node": "1", "fx": 5, "fy": -600}], ("fixed", None), section=SECTION)
    data["elements"][0]["releases"] = {"end": {"fy": 500}}
    case = case_of(data | {"analysis": {"second_order": True}})
    assert case["reactions"]["0"]["mz"] == approx(5 * 4 + 600 * case["displacements"]["1"]["x"])


def test_a_column_on_a_semi_rigid_base_buckles():
    """kL tan kL = cL/EI."""
    data = line(1, 4, [{"node": "1", "fy": -100}], ("fixed", None), section=SECTION)
    data["elements"][0]["releases"] = {"start": {"mz": 5000}}
    root = brentq(lambda x: x * math.tan(x) - 5000 * 4 / EI, 0.1, 1.5)
    factors = analyzed(data | {"limits": [{"type": "stability", "min": 1}]})["buckling_factors"]
    assert factors["L"] == approx(root**2 * EI / 16 / 100)


def test_a_beam_with_released_ends_vibrates_as_a_simple_span():
    data = clamped_beam({"releases": {"start": {"mz": 0}, "end": {"mz": 0}}}, limits=[])
    [first, *_] = analyzed(data | {"limits": [{"type": "frequency", "mode": 1, "min": 1}]})["frequencies"]
    assert first == approx(math.pi / 2 * math.sqrt(EI / (7.85 * 0.01 * 6**4)))


@pytest.mark.parametrize(("code", "section", "span"), [(EN, "IPE 300", 6), (LRFD, "W12X26", 20)])
def test_an_end_that_is_free_to_twist_is_no_fork(code, section, span):
    """Under an even moment, such a beam buckles as one of twice the length."""

    def ratio(length, columns):
        data = member(section, length, [{"node": "A", "my": 9}, {"node": "B", "my": -9}], code, columns, space=True)
        data["supports"][1]["fix"].append("rx")
        return ratio_of(data)

    assert ratio(span, {"releases": {"end": {"mx": 0}}}) >= 0.95 * ratio(2 * span, {}) > 1.5 * ratio(span, {})


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"releases": {"start": {"fx": 0}, "end": {"fx": 0}}}, 'releases.end.fx (id "AB"): with fx free at both ends'),
        ({"releases": {"start": {"fy": 0}}, "hinges": ["start", "end"]}, "is a mechanism: it can swing"),
        ({"releases": {"start": {"mz": 5}}, "hinges": ["start"]}, "the start has a hinge"),
        ({"releases": {"start": {"mx": 0}}}, "this element has fx, fy and mz, but not mx"),
        ({"releases": {"start": {"mz": -1}}}, "cannot be negative"),
        ({"releases": {"start": {"fx": 5}}, "type": "truss"}, "a bar is pinned already"),
        ({"offsets": {"start": [4, 0], "end": [-3, 0]}}, "leaves the element no length"),
        ({"offsets": {"start": [0, 0, 1]}}, "x and y alone"),
        ({"offsets": {"start": [1]}}, "This list has 1"),
    ],
)
def test_bad_joints_are_refused(columns, message):
    assert message in refusal(clamped_beam(columns, loads=[]))


@pytest.mark.parametrize("release", [{"mz": 0}, {"fy": 0}, {"fx": 0}])
def test_a_release_that_leaves_a_mechanism(release):
    data = beam(6, UNIFORM, ("fixed", None), {"releases": {"start": release}})
    assert 'the structure is a mechanism: node "B" can move freely' in refusal(data)


def test_a_torque_that_a_release_leaves_unresisted_is_refused():
    elements = [("AB", {"releases": {"end": {"mx": 0}}})]
    loads = [{"element": "AB", "at": 0.5, "mx": 1}]
    data = model({"A": (0, 0, 0), "B": (6, 0, 0)}, elements, {"A": "pinned", "B": "fixed"}, loads, I_SECTION)
    assert 'node "A" can turn freely in rx. Case "L" loads it' in refusal(data)
