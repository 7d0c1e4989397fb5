"""Restraints, moment diagrams, classes and the range of the rules, against closed forms and tabulated factors."""

import math
from copy import deepcopy

import numpy as np
import pytest

import builders
from builders import analyzed, bar, general, refusal
from lateral_beam import Beam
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

DOWN = {"wy": -10}
UP = {"wy": 10}
BEAMS = [(EN, "IPE 330", 7), (LRFD, "W18X50", 30)]


def welded(h, b, tw, tf):
    return {"shape": "I", "h": h, "b": b, "tw": tw, "tf": tf}


@pytest.mark.parametrize(("code", "section", "span"), BEAMS)
@pytest.mark.parametrize("start", ["A", "B"])
def test_a_held_upper_flange_helps_only_where_it_is_compressed(code, section, span, start):
    def ratio(load, **columns):
        ends = {"start": start, "end": "B" if start == "A" else "A"}
        return ratio_of(member(section, span, [load], code, columns | ends))

    assert ratio(DOWN, unbraced_top=0) == pytest.approx(ratio(DOWN, unbraced=0))
    assert ratio(UP, unbraced_top=0) == pytest.approx(ratio(UP))
    assert ratio(UP) > 1.5 * ratio(UP, unbraced=0)
    assert ratio(DOWN, unbraced_top=span / 3) == pytest.approx(ratio(DOWN, unbraced=span / 3))


def test_hogging_is_checked_between_full_restraints():
    steps = steps_in(governing(member("W18X50", 50, [DOWN], LRFD, {"unbraced_top": 0}, ("fixed", ["y", "rz"]))))
    assert steps["Lb"] == pytest.approx(600)
    assert steps["Mrx"] == pytest.approx(10 * 50**2)  # wL²/12, in kip·in
    assert steps["Cb"] == pytest.approx(2.38, abs=0.005)


@pytest.mark.parametrize(("spacing", "longest_bay"), [(None, 30), (45, 30), (30, 30), (20, 20), (15, 15), (13, 13)])
def test_a_code_and_the_plain_limits_take_the_same_length_between_restraints(spacing, longest_bay):
    """W14X48: A 14.1 in², Iy 51.4 in⁴. Its minor axis governs in each case."""
    data = member("W14X48", 30, [squeeze(50)], LRFD, {"unbraced": spacing})
    data["limits"] += [{"type": "slenderness", "max": 200}, {"type": "buckling"}]
    _, slenderness, buckling = analyzed(data)["limits"]
    length = 12 * longest_bay
    assert steps_in(governing(data))["Lcy"] == pytest.approx(length)
    assert slenderness["utilization"] == pytest.approx(length / math.sqrt(51.4 / 14.1) / 200)
    assert buckling["utilization"] == pytest.approx(50 / (math.pi**2 * 29000 * 51.4 / length**2))


def test_an_upright_member_has_no_upper_flange():
    loads = [{"element": "0-1", "wx": 10}]
    free = in_steel(builders.line(1, 7, loads, section=section_of("IPE 330")))
    held = deepcopy(free)
    held["elements"][0]["unbraced_top"] = 0
    assert ratio_of(held) == ratio_of(free)
    assert "unbraced_top is not counted" in analyzed(held)["warnings"][0]


@pytest.mark.parametrize(
    ("loads", "cb", "c1"),
    [
        ([DOWN], 1.136, 1.127),
        ([{"at": 0.5, "fy": -30}], 1.316, 1.348),
        (end_moments(50, 50), 1, 1),
        (end_moments(50, 25), 1.25, 1.31),
        (end_moments(0, 50), 1.667, 1.77),
        (end_moments(50, -25), 2.174, 2.33),
        (end_moments(-50, 50), 2.273, 2.55),
        ([DOWN, *end_moments(-120, -120)], 2.381, 2.578),
    ],
)
def test_cb_and_c1_follow_the_diagram(loads, cb, c1):
    assert steps_in(governing(member("W8X10", 12, loads, LRFD)))["Cb"] == pytest.approx(cb, rel=1e-3)
    assert steps_in(governing(member("IPE 330", 12, loads)))["C1"] == pytest.approx(c1, rel=2e-3)


@pytest.mark.parametrize(("loads", "c2"), [([DOWN], 0.454), ([DOWN, *end_moments(-120, -120)], 1.554)])
def test_a_load_on_the_upper_flange(loads, c2):
    """The critical moment is that of the tabulated C2, to the 0.5% that such a table is good for."""
    steps = steps_in(governing(member("IPE 330", 12, loads, load_height="top")))
    arm = c2 * steps["zg"]
    lever = math.sqrt(steps["Iw"] / steps["Iz"] + steps["G"] * steps["It"] / steps["Nz"] + arm**2) - arm
    assert steps["Mcr"] == pytest.approx(steps["C1"] * steps["Nz"] * lever, rel=0.005)


def test_uplift_on_the_upper_flange_is_taken_at_the_shear_centre():
    assert ratio_of(member("IPE 330", 7, [UP], load_height="top")) == ratio_of(member("IPE 330", 7, [UP]))


def test_a_cantilever_gets_nothing_from_its_diagram():
    def ratio(**columns):
        return ratio_of(member("W18X50", 25, [{"node": "B", "fy": -5}], LRFD, columns, ("fixed", None)))

    assert ratio() == pytest.approx(ratio(cb=1))
    assert ratio() > 1.5 * ratio(cb=1.67)


@pytest.mark.parametrize(("code", "section", "span"), BEAMS)
@pytest.mark.parametrize("columns", [{}, {"unbraced": 2.9, "unbraced_top": 1.1}])
def test_dividing_a_member_changes_nothing(code, section, span, columns):
    def ratio(count):
        loads = [{"element": f"{i}-{i + 1}", **DOWN} for i in range(count)]
        loads += [{"node": str(count), "fx": -80, "mz": -70}]
        data = builders.line(count, span, loads, ("pinned", ["y"]), (1, 0), section=section_of(section))
        for row in data["elements"][1::2]:
            row["start"], row["end"] = row["end"], row["start"]
        data["elements"][0] |= columns
        return ratio_of(in_steel(data, code))

    assert ratio(5) == pytest.approx(ratio(1), rel=1e-4)


def test_each_part_of_a_stepped_member_has_its_own_section_and_the_whole_length():
    data = builders.line(2, 6, [{"node": "2", "fy": -500}], section=section_of("HEB 200"))
    data["sections"].append({"id": "light", "material": "steel", "profile": "HEA 160"})
    data["elements"][1]["section"] = "light"
    sections = analyzed(in_steel(data))["sections"]
    for name, profile in (("s", "HEB 200"), ("light", "HEA 160")):
        assert sections[name]["utilization"] == pytest.approx(ratio_of(member(profile, 6, [squeeze(500)])))


def test_a_light_part_must_bear_the_load_that_enters_below_it():
    loads = [{"node": "1", "fy": -1200}, {"node": "2", "fy": -20}]
    data = builders.line(2, 8, loads, section=section_of("HEB 300"))
    data["sections"].append({"id": "light", "material": "steel", "profile": "IPE 240"})
    data["elements"][1]["section"] = "light"
    assert ratio_of(in_steel(data)) == pytest.approx(ratio_of(member("IPE 240", 8, [squeeze(1220)])))


def test_an_aisc_cantilever_under_an_even_moment_buckles_as_twice_its_span():
    code, section, span = BEAMS[1]
    cantilever = member(section, span, [{"node": "B", "mz": 50}], code, ends=("fixed", None))
    assert ratio_of(cantilever) == pytest.approx(ratio_of(member(section, 2 * span, end_moments(50, 50), code)))


def test_a_moment_at_a_quarter_point_counts_alike_from_either_end():
    forward = member("IPE 300", 8, [{"at": 0.75, "mz": 120}])
    backward = member("IPE 300", 8, [{"at": 0.25, "mz": 120}], EN, {"start": "B", "end": "A"})
    assert ratio_of(forward) == pytest.approx(ratio_of(backward))


def test_minor_bending_leaves_a_web_in_compression():
    assert steps_in(governing(member("IPE 400", 3, [squeeze(400), DOWN], EN, {"roll": 90})))["class"] == 4
    assert steps_in(governing(member("IPE 400", 3, [DOWN], EN, {"roll": 90})))["class"] == 1


@pytest.mark.parametrize(("code", "section", "span"), BEAMS)
def test_uplift_takes_no_help_from_a_greater_moment_on_the_held_flange(code, section, span):
    """A propped cantilever has wL²/8 at its root, 9wL²/128 in its span, and wL²/16 at two quarter points."""
    steps = steps_in(governing(member(section, 2 * span, [UP], code, {"unbraced_top": 0}, ("fixed", ["y"]))))
    peak = 9 / 128
    quarter = 1 / 16
    if code == EN:
        hogging_alone = Beam(1, uniform=1, end_moments=(-1 / 8, 0))
        whole = hogging_alone.moment
        hogging_alone.moment = lambda at: np.maximum(whole(at), 0)
        assert steps["C1"] == pytest.approx(hogging_alone.critical_moment(1, 1, 0) / math.pi, rel=2e-3)
    else:
        assert steps["Cb"] == pytest.approx(12.5 * peak / (2.5 * peak + 7 * quarter))


def test_a_yield_stress_in_the_wrong_unit_is_unchecked():
    result = analyzed(member("W18X50", 4, [DOWN], LRFD, material={"grade": "A992", "fy": 50000, "fu": 65000}))
    assert result["status"] == "infeasible"
    assert "Fy exceeds" in result["limits"][0]["reason"]


def test_torsional_buckling_governs_when_only_the_lateral_length_is_short():
    # E4-2 for W14X48: Cw 2240, J 1.45, Ix 484, Iy 51.4, A 14.1.
    elastic = (math.pi**2 * 29000 * 2240 / 240**2 + 11200 * 1.45) / (484 + 51.4)
    expected = 100 / (0.9 * 0.658 ** (50 / elastic) * 50 * 14.1)
    assert ratio_of(member("W14X48", 20, [squeeze(100)], LRFD, {"k_minor": 0.3})) == pytest.approx(expected)


def test_annex_b():
    """HEB 300 in S235: A 149.08 cm², Iy 25166 and Iz 8563 cm⁴, Wpl 1868.7 cm³, It 185.05 cm⁴, Iw 1687.8e3 cm⁶."""

    def chi(slenderness, alpha, plateau=0.2, beta=1):
        phi = 0.5 * (1 + alpha * (slenderness - plateau) + beta * slenderness**2)
        return 1 / (phi + math.sqrt(phi**2 - beta * slenderness**2))

    squash = 14908 * 235
    plastic = 1868.7e3 * 235
    euler_y = math.pi**2 * 210000 * 25166e4 / 8000**2
    euler_z = math.pi**2 * 210000 * 8563e4 / 8000**2
    ly = math.sqrt(squash / euler_y)
    lz = math.sqrt(squash / euler_z)
    ny = 900e3 / (chi(ly, 0.34) * squash)
    nz = 900e3 / (chi(lz, 0.49) * squash)
    critical = 1.77 * euler_z * math.sqrt(1687.8e9 / 8563e4 + 81000 * 185.05e4 / euler_z)
    my = 200e6 / (chi(math.sqrt(plastic / critical), 0.34, 0.4, 0.75) * plastic)
    loads = [squeeze(900), *end_moments(200, 0)]
    material = {"grade": "S235"}
    twisting = governing(member("HEB 300", 8, loads, material=material))
    assert twisting["clause"] == "6.3.3 (6.62)"
    assert twisting["utilization"] == pytest.approx(nz + (1 - 0.1 * nz / (0.6 - 0.25)) * my, rel=1e-3)
    held = governing(member("HEB 300", 8, [squeeze(900), DOWN], EN, {"unbraced": 0}, material=material))
    assert held["utilization"] == pytest.approx(ny + 0.95 * (1 + (ly - 0.2) * ny) * 80e6 / plastic, rel=1e-3)


def test_partial_factors():
    for factor, loads in (("gamma_m0", [squeeze(-500)]), ("gamma_m1", [squeeze(500)])):
        plain = ratio_of(member("HEB 200", 6, loads, material={"grade": "S235"}, **{factor: 1}))
        factored = ratio_of(member("HEB 200", 6, loads, material={"grade": "S235"}, **{factor: 1.1}))
        assert factored == pytest.approx(1.1 * plain)
    assert ratio_of(member({"shape": "circle", "d": 20}, 2, [squeeze(-50)], gamma_m2=1.5)) == pytest.approx(
        50e3 * 1.5 / (0.9 * 490 * math.pi * 100)
    )


@pytest.mark.parametrize(("b", "is_plastic"), [(170, True), (200, False)])
def test_the_class_decides_the_modulus(b, is_plastic):
    """c/tf is 8.1 or 9.6, against 10ε = 8.14."""
    plastic = (b * 300**2 - (b - 8) * 280**2) / 4
    inertia = (b * 300**3 - (b - 8) * 280**3) / 12
    expected = 80e6 / (355 * (plastic if is_plastic else inertia / 150))
    assert ratio_of(member(welded(300, b, 8, 10), 8, [DOWN], EN, {"unbraced": 0})) == pytest.approx(expected)


def test_high_shear_weakens_the_web():
    shear = 0.8 * 280 * 8 * 355 / math.sqrt(3)
    web = 280**2 * 8 / 4
    modulus = 150 * 10 * 290 + web - 0.6**2 * web
    data = member(welded(300, 150, 8, 10), 1, [{"at": 0.5, "fy": -2 * shear / 1e3}], EN, {"unbraced": 0})
    assert ratio_of(data) == pytest.approx(shear * 500 / (modulus * 355))


def test_a_thick_plate_is_weaker_unless_fy_is_given():
    rod = {"shape": "circle", "d": 60}
    tension = [squeeze(-500)]
    for material, fy in (({"grade": "S275"}, 255), ({"grade": "S275", "fy": 265}, 265)):
        assert ratio_of(member(rod, 2, tension, material=material)) == pytest.approx(500e3 / (math.pi * 900 * fy))


def test_a_tube_is_cold_formed_unless_it_is_known_to_be_hot_finished():
    tube = {"shape": "pipe", "d": 114.3, "t": 5}
    cold = ratio_of(member(tube, 4, [squeeze(100)]))
    hot = ratio_of(member(tube | {"hot_finished": True}, 4, [squeeze(100)]))
    listed = ratio_of(member("CHS 114.3x5", 4, [squeeze(100)]))
    assert hot == pytest.approx(listed)
    assert cold > 1.15 * hot


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("shape", [{"shape": "box", "t": 5}, {"shape": "rectangle"}])
def test_a_section_is_the_same_whichever_side_is_called_its_depth(code, shape):
    def ratio(h, b, roll):
        return ratio_of(member(shape | {"h": h, "b": b}, 9, [DOWN], code, {"roll": roll, "cb": 1}, units=METRIC))

    assert ratio(30, 200, 90) == pytest.approx(ratio(200, 30, 0))


@pytest.mark.parametrize(
    ("code", "section", "loads", "cause"),
    [
        (EN, {"shape": "pipe", "d": 400, "t": 4}, [squeeze(10)], "EN 1993-1-6"),
        (EN, welded(300, 300, 8, 8), [DOWN], "flange is of class 4"),
        (EN, {"shape": "box", "h": 200, "b": 200, "t": 4}, [DOWN], "flange is of class 4"),
        (EN, welded(600, 200, 8, 15), [DOWN], "shear buckling"),
        (EN, {"shape": "circle", "d": 100}, [squeeze(10)], "needs an fy of its own"),
        (EN, bar(1000), [squeeze(1)], "shape bar"),
        (ASD, {"shape": "pipe", "d": 30, "t": 0.1}, [squeeze(1)], "0.45 E/Fy"),
        (LRFD, welded(60, 20, 0.2, 1), [DOWN], "F13.2"),
        (LRFD, {"shape": "box", "h": 30, "b": 20, "t": 0.2}, [DOWN], "both slender"),
    ],
)
def test_what_is_outside_the_rules_never_passes(code, section, loads, cause):
    result = analyzed(member(section, 2, loads, code))
    limit = result["limits"][0]
    assert (result["status"], result["utilization"], limit["utilization"]) == ("infeasible", None, None)
    assert limit["reason"].startswith("unchecked")
    assert cause in limit["reason"]
    assert result["sections"]["s"]["utilization"] is None


def test_a_thin_tube_is_checked_where_the_rules_reach():
    assert ratio_of(member({"shape": "pipe", "d": 400, "t": 4}, 2, [squeeze(-100)])) < 1
    # Class 4 in compression alone, with plates that are 192 mm clear.
    slenderness = 48 / (28.4 * math.sqrt(235 / 355) * 2)
    effective = 4 * 196 * 4 - 4 * 192 * 4 * (1 - (slenderness - 0.22) / slenderness**2)
    data = member({"shape": "box", "h": 200, "b": 200, "t": 4}, 0.5, [squeeze(500)])
    assert ratio_of(data) == pytest.approx(500e3 / (effective * 355))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (member(general(), 4, [DOWN]), "is general, so the code has no rules"),
        (member("IPE 330", 4, [DOWN], material={"E": 210000, "density": 7850}), "has no fy"),
        (
            member("IPE 330", 4, [DOWN], EN, {"net_area_ratio": 0.8}, material={"E": 2e5, "density": 1, "fy": 1}),
            "no fu",
        ),
        (member("W18X50", 4, [DOWN], LRFD, gamma_m1=1.1), "an option of EN 1993-1-1"),
        (member("IPE 330", 4, [DOWN], modify_ltb=True, ltb_method="6.3.2.2"), "goes with ltb_method 6.3.2.3"),
        (member("own", 4, [DOWN]) | {"profiles": [{"id": "own", "r": 99, **welded(300, 150, 8, 10)}]}, "do not fit"),
    ],
)
def test_refusals(data, message):
    assert message in refusal(data)
