"""Clauses that a feasible design must meet: torsion, the stronger axis of an I, corners, F4 and round sections."""

import json
from math import cos, pi, radians, sin, sqrt, tanh
from pathlib import Path

import pytest

import builders
from builders import analyzed, between, designed
from steel import ASD, EN, LRFD, METRIC, governing, in_steel, member, ratio_of, section_of, squeeze, steps_in
from test_gradients import assert_gradients_agree

S355 = {"material": {"grade": "S355"}, "units": METRIC}
FV = 355 / sqrt(3)
both_codes = pytest.mark.parametrize("code", [EN, LRFD])


def fault(name, code=None, **section):
    """A stored model, under another code or with other columns for its section."""
    data = json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_text())
    data["sections"][0] |= section
    data["limits"][0]["code"] = code or data["limits"][0]["code"]
    return data


def torque(value):
    return {"node": "B", "mx": value}


def forked(section, span, loads, code, **options):
    """A beam in space whose ends are both held against twist."""
    data = member(section, span, loads, code, space=True, **options)
    data["supports"][1]["fix"].append("rx")
    return data


def tube_modulus(d, t):
    return pi * (d**4 - (d - 2 * t) ** 4) / (16 * d)


def test_the_tube_that_bending_alone_would_choose_fails_in_torsion():
    entry = governing(fault("torsion", profile="CHS 76.1x3.2"), "c")
    assert 30e6 / (tube_modulus(76.1, 3.2) * FV) == pytest.approx(5.7, abs=0.02)
    assert entry["utilization"] == pytest.approx(5.7, rel=0.03)
    assert "torsion" in entry["check"]
    assert entry["torsion"] == pytest.approx(30)


@pytest.mark.parametrize(("code", "strength"), [(EN, FV), (LRFD, 0.9 * 0.6 * 355)])
def test_a_twisted_tube_is_sized_for_its_torque(code, strength):
    data = fault("torsion", code, profile=None, shape="pipe", d=between(60, 400), t=4)
    result = designed(data, method="sqp")
    assert result["status"] == "feasible"
    assert not result["warnings"]
    assert 0.85 < 30e6 / (tube_modulus(result["sections"]["c"]["d"], 4) * strength) < 1


@pytest.mark.parametrize(
    ("section", "modulus"),
    [
        ("CHS 114.3x5", tube_modulus(114.3, 5)),
        ({"shape": "circle", "d": 80}, pi * 80**3 / 16),
        # Timoshenko and Goodier's factors for sides of 1:1, 2:1 and 10:1.
        ({"shape": "rectangle", "h": 70, "b": 70}, 0.208 * 70**3),
        ({"shape": "rectangle", "h": 50, "b": 100}, 0.246 * 100 * 50**2),
        ({"shape": "rectangle", "h": 300, "b": 30}, 0.312 * 300 * 30**2),
    ],
)
@pytest.mark.parametrize(("code", "strength"), [(EN, FV), (LRFD, 0.9 * 0.6 * 355), (ASD, 0.6 * 355 / 1.67)])
def test_a_torque_alone(section, modulus, code, strength):
    steel = {"E": 210000, "fy": 355, "density": 7850}
    data = member(section, 2, [torque(-7)], code, space=True, material=steel, units=METRIC)
    assert ratio_of(data) == pytest.approx(7e6 / (modulus * strength), rel=4e-3)


def test_torsion_weakens_a_tube_in_bending():
    loads = [{"node": "A", "my": 12}, {"node": "B", "my": -12}, torque(10)]
    bending = 12e6 / (355 * (114.3**3 - 104.3**3) / 6)
    twisting = 10e6 / (tube_modulus(114.3, 5) * FV)
    assert ratio_of(member("CHS 114.3x5", 2, loads, space=True)) == pytest.approx(sqrt(bending**2 + twisting**2))


def test_torsion_makes_a_moderate_shear_a_high_one():
    """6.2.8(4), at the root of a stub. The shear alone is under half of Vpl,Rd."""
    loads = [{"node": "B", "fz": -90, "mx": 7}]
    stub = builders.model({"A": (0, 0, 0), "B": (0.12, 0, 0)}, ["AB"], {"A": "fixed"}, loads, section_of("CHS 114.3x5"))
    twisting = 7e6 / (tube_modulus(114.3, 5) * FV)
    shear = 90e3 / (2 * 109.3 * 5 * FV)
    rho = (2 * shear / (1 - twisting) - 1) ** 2
    bending = 90e3 * 120 / ((1 - rho) * 355 * (114.3**3 - 104.3**3) / 6)
    assert shear < 0.5
    assert ratio_of(in_steel(stub)) == pytest.approx(max(sqrt(bending**2 + twisting**2), shear + twisting))
    stub["nodes"][1]["x"] = 0.18
    assert ratio_of(in_steel(stub)) == pytest.approx(sqrt((1.5 * bending) ** 2 + twisting**2))


def test_design_example_h_6():
    """W10X49 under a central load 6 in off its web. The published stress is 40.4 ksi of 45."""
    entry = governing(forked("W10X49", 15, [{"at": 0.5, "fz": -15, "mx": 7.5}], LRFD))
    assert steps_in(entry)["σw"] == pytest.approx(31.665, rel=5e-3)
    assert 40.4 / 45 <= entry["utilization"] < 1
    assert entry["clause"] == "H3.3"


@both_codes
def test_an_i_that_is_free_to_twist_far_is_bent_sideways_by_its_load(code):
    section = {"shape": "I", "h": 400, "b": 120, "tw": 8, "tf": 12}
    data = forked(section, 6, [{"at": 0.5, "fz": -20, "mx": 0.6}], code, **S355)
    steps = steps_in(governing(data))
    # Vlasov's twist at the middle, under a central torque.
    rigidity = 81000 * (2 * 120 * 12**3 + 376 * 8**3) / 3
    a = sqrt(210000 * 12 * 120**3 * 388**2 / 24 / rigidity)
    twist = 0.3e6 * (3000 - a * tanh(3000 / a)) / rigidity
    assert steps["φt"] == pytest.approx(twist, rel=5e-3)
    assert steps["w"] > steps["σw"] / 355 / 1.5 + twist * 30e6 / (355 * 92416)


@both_codes
def test_a_slight_torque_costs_an_i_nothing(code):
    def result(value):
        return analyzed(member("IPE 330", 4, [{"wz": -20}, torque(value)], code, space=True, **S355))

    assert result(0.05)["limits"][0]["utilization"] == pytest.approx(result(0)["limits"][0]["utilization"])
    assert not result(0.05)["warnings"]
    assert result(2)["limits"][0]["utilization"] > 1.5 * result(0)["limits"][0]["utilization"]


@pytest.mark.parametrize(
    ("section", "reason"),
    [
        ({"shape": "pipe", "d": 400, "t": 2}, "class 4"),
        ({"shape": "box", "h": 300, "b": 300, "t": 3}, "shear buckling"),
        ({"shape": "I", "h": 200, "b": 300, "tw": 8, "tf": 5}, "class 4"),
    ],
)
def test_a_wall_that_torsion_could_buckle_is_unchecked(section, reason):
    assert reason in analyzed(member(section, 2, [torque(1)], space=True))["limits"][0]["reason"]


def wide_i_buckling_factor(size, span=10_000, load=10):
    """Of a simple span on its side under a uniform load, by the classical formula with C1 = 1.13."""
    h, b, tw, tf = (size[name] for name in ("h", "b", "tw", "tf"))
    lateral = (b * h**3 - (b - tw) * (h - 2 * tf) ** 3) / 12
    torsion = (2 * b * tf**3 + (h - 2 * tf) * tw**3) / 3
    warping = tf * b**3 * (h - tf) ** 2 / 24
    euler = pi**2 * 200_000 / span**2
    return 1.13 * sqrt(euler * lateral * (77_000 * torsion + euler * warping)) / (load * span**2 / 8)


@both_codes
def test_a_wide_i_on_its_side_is_sized_against_buckling(code):
    result = designed(fault("wide_I_on_its_side", code), method="sqp")
    assert result["status"] == "feasible"
    assert wide_i_buckling_factor(result["sections"]["b"]) > 1


@both_codes
@pytest.mark.parametrize("space", [False, True])
def test_a_wide_i_on_its_side_fails_before_it_buckles(code, space):
    size = {"h": 60, "b": 300, "tw": 5, "tf": 14}
    data = fault("wide_I_on_its_side", code, **size)
    entry = governing(builders.in_space(data) if space else data, "b")
    assert "lateral-torsional" in entry["check"]
    assert 1 < entry["utilization"] * wide_i_buckling_factor(size) < 2


@both_codes
def test_nothing_is_gained_where_the_inertias_of_an_i_cross(code):
    def ratio(width):
        return ratio_of(fault("wide_I_on_its_side", code, h=100, b=width, tw=5, tf=10))

    # The minor inertia passes the major one between these widths.
    assert 20 * 155**3 + 80 * 5**3 < 155 * 100**3 - 150 * 80**3
    assert 20 * 160**3 + 80 * 5**3 > 160 * 100**3 - 155 * 80**3
    assert 1 < ratio(155) / ratio(160) < 1.1
    assert ratio(155) > 1.2 * 125e6 / (355 * 5 * 155**2)


def test_a_noncompact_web_follows_f4():
    entry = governing(fault("aisc_noncompact_web"), "b")
    assert entry["clause"] == "F4.2"
    # F4-5, with Cb = 1.136 for a uniform load.
    modulus = (266 * 610**3 - 260.4 * 548**3) / (6 * 610)
    rt = 266 / sqrt(12 * (1 + 548 * 5.6 / (266 * 31) / 6))
    j = (2 * 266 * 31**3 + 548 * 5.6**3) / 3 / (modulus * 579)
    stress = 12.5 / 11 * pi**2 * 210_000 / (12_000 / rt) ** 2 * sqrt(1 + 0.078 * j * (12_000 / rt) ** 2)
    assert entry["utilization"] == pytest.approx(540e6 / (0.9 * stress * modulus), rel=1e-3)
    assert entry["utilization"] == pytest.approx(0.6, abs=0.05)


def test_f4_joins_the_plastic_moment_to_first_yield():
    s = sqrt(210_000 / 355)
    for slenderness, plastic_share in ((3.761, 1), (4.73, 0.5), (5.699, 0), (5.701, 0)):
        tw = 548 / (slenderness * s)
        data = fault("aisc_noncompact_web", tw=tw)
        data["elements"][0]["unbraced"] = 0
        data["nodes"][1]["x"] = 48
        data["loads"][0]["wy"] = -1.875
        elastic = (266 * 610**3 - (266 - tw) * 548**3) / (6 * 610)
        plastic = 266 * 31 * 579 + tw * 548**2 / 4
        modulus = elastic + plastic_share * (plastic - elastic)
        assert ratio_of(data) == pytest.approx(540e6 / (0.9 * 355 * modulus), rel=2e-4)


def test_a_round_tube_bent_diagonally():
    assert ratio_of(fault("aisc_round_diagonal")) == pytest.approx(0.92, abs=0.005)


@both_codes
@pytest.mark.parametrize("compression", [0, 100])
@pytest.mark.parametrize(
    "section", ["CHS 219.1x8", {"shape": "pipe", "d": 300, "t": 5.5}, {"shape": "circle", "d": 130}]
)
def test_a_round_section_has_no_weak_direction(code, compression, section):
    def ratio(degrees):
        angle = radians(degrees)
        loads = [{"wy": 20 * sin(angle), "wz": 20 * cos(angle)}, squeeze(compression)]
        return ratio_of(member(section, 5, loads, code, space=True, **S355))

    assert [ratio(20), ratio(45), ratio(90)] == pytest.approx([ratio(0)] * 3)


def column_ratio(area, inertia, alpha, force=150e3, length=4000):
    """By 6.3.1."""
    slenderness = sqrt(area * 355 * length**2 / (pi**2 * 210_000 * inertia))
    phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return force * (phi + sqrt(phi**2 - slenderness**2)) / (area * 355)


def test_a_cold_formed_tube_with_its_corners():
    assert ratio_of(fault("box_sharp_corners", r=25)) == pytest.approx(1.15, abs=0.005)
    own = fault("box_sharp_corners", shape=None, b=None, h=None, t=None, profile="own")
    own["profiles"] = [{"id": "own", "shape": "box", "b": 100, "h": 100, "t": 10, "r": 25}]
    assert ratio_of(own) == pytest.approx(1.15, abs=0.005)


def test_a_tube_has_its_tabulated_properties():
    """Cold-formed SHS 100x5, whose outer radius is 10 mm."""
    tube = {"shape": "box", "b": 100, "h": 100, "t": 5, "r": 10}
    column = steps_in(governing(member(tube, 4, [squeeze(100)])))
    assert (column["A"], column["Iy"]) == pytest.approx((1840, 271e4), rel=3e-3)
    shaft = steps_in(governing(member(tube, 4, [torque(5)], space=True)))
    assert (shaft["It"], shaft["Wt"]) == pytest.approx((441e4, 81.7e3), rel=3e-3)


@pytest.mark.parametrize(("code", "strength"), [(LRFD, 272.7), (ASD, 181.44)])
def test_design_example_h_5a(code, strength):
    assert ratio_of(member("HSS6X4X1/4", 8, [torque(2)], code, space=True)) == pytest.approx(24 / strength, rel=3e-3)


def test_design_example_h_5c_with_a_torque_that_counts():
    """The strengths are the example's. H3-6 applies once the torque is over a fifth of its strength."""

    def ratio(value):
        loads = [{"node": "A", "my": 20}, {"node": "B", "my": -20}, torque(value)]
        return ratio_of(member("HSS6X4X1/4", 2, loads, LRFD, space=True))

    assert ratio(4) == pytest.approx(240 / 383.85, rel=3e-3)
    assert ratio(10) == pytest.approx(240 / 383.85 + (120 / 272.7) ** 2, rel=3e-3)


@pytest.mark.parametrize(
    ("t", "hot_finished", "alpha"), [(10, None, 0.49), (3.2, None, 0.34), (3.2, False, 0.49), (10, True, 0.34)]
)
def test_a_box_without_a_radius_is_welded_and_never_gains_by_being_called_a_tube(t, hot_finished, alpha):
    data = fault("box_sharp_corners", t=t, hot_finished=hot_finished)
    data["loads"][0]["fy"] = -150
    result = analyzed(data)
    inner = 100 - 2 * t
    expected = column_ratio(100**2 - inner**2, (100**4 - inner**4) / 12, alpha)
    assert result["limits"][0]["utilization"] == pytest.approx(expected, rel=1e-3)
    assert any("Give it r" in text for text in result["warnings"]) == (hot_finished is not None)


@pytest.mark.parametrize(("r", "flat"), [(None, 192), (2, 192), (5, 190), (8, 188), (90, 188)])
def test_the_flats_of_a_box(r, flat):
    box = {"shape": "box", "h": 200, "b": 200, "t": 4, "r": r}
    assert steps_in(governing(member(box, 1, [squeeze(500)])))["cw"] == pytest.approx(flat)
    assert steps_in(governing(member(box, 1, [squeeze(500)], LRFD, **S355)))["H,flat"] == pytest.approx(flat)


@both_codes
@pytest.mark.parametrize("r", [25, between(4, 40)])
def test_a_search_sizes_a_tube_with_corners(code, r):
    data = fault("box_sharp_corners", code, b=between(40, 200), h=between(40, 200), t=between(2, 12), r=r)
    if r != 25:
        data["limits"].append({"type": "proportion", "ratio": "r/t", "min": 2})
    result = designed(data, method="sqp")
    b, h, t, r = (result["sections"]["c"][name] for name in "bhtr")
    assert result["status"] == "feasible"
    assert result["utilization"] == pytest.approx(1, abs=1e-4)
    area = 2 * t * (b + h - 2 * t) - (4 - pi) * (r**2 - (r - t) ** 2)
    assert result["mass"] == pytest.approx(area * 4 * 7850e-6)


def test_a_radius_that_cannot_be_is_refused():
    assert "r must be less than half of b" in builders.refusal(fault("box_sharp_corners", r=60))
    assert "only a row of the table profiles" in builders.refusal(fault("aisc_noncompact_web", r=10))
    assert "the shape circle has no r" in builders.refusal(
        member({"shape": "circle", "d": 50, "r": 5}, 1, [squeeze(1)])
    )


def test_stocky_flanges_are_not_taken_as_thin_plates():
    """Timoshenko and Goodier give 0.196 b t³ for sides of 1.5:1, where a thin plate has 0.333."""
    section = {"shape": "I", "h": 250, "b": 60, "tw": 3, "tf": 40}
    exact = 2 * 0.196 * 60 * 40**3 + 170 * 3**3 / 3
    assert exact < steps_in(governing(member(section, 2, [torque(1)], space=True)))["It"] < 1.101 * exact


@both_codes
@pytest.mark.parametrize(
    "section",
    [
        {"shape": "I", "h": between(150, 170), "b": between(210, 230), "tw": between(6, 8), "tf": between(13, 15)},
        {"shape": "I", "h": between(600, 640), "b": between(150, 170), "tw": between(5, 6), "tf": between(30, 34)},
        {"shape": "box", "h": between(140, 160), "b": between(80, 90), "t": between(4, 5), "r": between(11, 14)},
        {"shape": "pipe", "d": between(130, 150), "t": between(4, 6)},
        {"shape": "rectangle", "h": between(120, 140), "b": between(40, 50)},
    ],
)
def test_gradients(code, section):
    loads = [{"at": 0.4, "fz": -40, "fy": 7, "mx": 9}, squeeze(30)]
    assert_gradients_agree(forked(section, 1.5, loads, code, **S355), within=1e-5)
