"""Angles, tees, channels and rods on seeded members, against `open_section_rules.py` and closed forms. N and mm."""

import math

import numpy as np
import pytest

import builders
import open_section_rules as rules
from builders import analyzed, between, designed
from open_section_rules import FU, FY, E, G, Section
from steel import EN, LRFD, end_moments, in_steel, member, ratio_of, section_of, squeeze
from test_gradients import assert_gradients_agree
from test_stands_lateral import cross_beam

STEEL = {
    "material": {"E": E, "G": G, "fy": FY, "fu": FU, "density": 0},
    "units": {"length": "mm", "force": "N", "mass": "kg", "stress": "MPa", "section": "mm"},
}
SHAPES = ["angle", "double_angle", "tee", "channel"]
BAR = {"type": "truss"}
WELDED = {"connection": "welded"}
ONE_BOLT = {"connection": "bolted", "bolts": 1, "hole": 18}
CONCENTRIC = {"connection": "concentric"}
L_100 = {"shape": "angle", "h": 100, "b": 100, "t": 10}

each_code = pytest.mark.parametrize("code", [LRFD, EN])
each_shape = pytest.mark.parametrize("shape", SHAPES)


def seeded(shape, count, thinnest=28):
    """Sections with plates from stocky to slender, each with a length and the generator."""
    random = np.random.default_rng(SHAPES.index(shape))
    for _ in range(count):
        h = random.uniform(80, 200)
        b = h * random.uniform(*((0.3, 0.6) if shape == "channel" else (0.62, 1.6)))
        if shape in ("tee", "channel"):
            size = {"tw": h / random.uniform(8, thinnest * 1.5), "tf": b / random.uniform(6, thinnest)}
        else:
            size = {"t": max(h, b) / random.uniform(8, thinnest)}
        if shape == "double_angle":
            size["gap"] = random.choice([0, 12])
        section = Section({"shape": shape, "h": h, "b": b, **size})
        yield section, min(section.r_major, section.r_minor) * random.uniform(15, 190), random


def utilization(section, length, loads, code, columns=None, **options):
    return ratio_of(member(getattr(section, "columns", section), length, loads, code, columns, **STEEL | options))


def strength(section, length, code, columns, force=1000):
    return abs(force) / utilization(section, length, [squeeze(force)], code, BAR | columns)


def close(expected):
    return pytest.approx(expected, rel=2e-3)


@each_code
@each_shape
def test_strut(shape, code):
    for s, length, _ in seeded(shape, 6):
        if shape == "double_angle" and code == LRFD:
            continue
        expected = rules.aisc_strut(s, length) if code == LRFD else rules.en_strut(s, length)
        assert strength(s, length, code, CONCENTRIC) == close(expected)


@pytest.mark.parametrize("connection", ["welded", "bolted"])
def test_pair_with_the_fewest_connectors(connection):
    for s, length, _ in seeded("double_angle", 6):
        count = math.ceil(min(s.r_major, s.r_minor) / (0.75 * s.component_radius)) - 1
        result = analyzed(member(s.columns, length, [squeeze(1000)], LRFD, BAR | {"connection": connection}, **STEEL))
        expected = rules.aisc_strut(s, length, length / (count + 1), is_snug=connection == "bolted")
        assert 1000 / result["limits"][0]["utilization"] == close(expected)
        assert result["members"]["AB"]["connectors"] == count


def test_angle_by_one_leg_under_aisc():
    for s, length, random in seeded("angle", 10):
        word = random.choice(["long", "short"])
        leg = "h" if (s.h > s.b) == (word == "long") else "b"
        slenderness = rules.e5_slenderness(s, length, leg)
        expected = min(rules.aisc_column(s, rules.euler(slenderness)), rules.aisc_twisting_of_angle(s, length))
        found = strength(s, length, LRFD, WELDED | {"connected_leg": word})
        assert found == close(expected) if slenderness <= 200 else found > 0


def test_angle_by_one_leg_under_the_eurocode():
    for s, length, _ in seeded("angle", 6, thinnest=14):
        length += 50 * s.r_minor  # too long to twist first
        assert strength(s, length, EN, WELDED) == close(rules.en_web_member(s, length))


@each_code
@pytest.mark.parametrize("shape", ["tee", "double_angle"])
def test_tee_in_each_sense(shape, code):
    expected = rules.aisc_tee if code == LRFD else rules.en_tee
    for s, length, random in seeded(shape, 8):
        moment = random.choice([1e5, -1e5])
        roll = random.choice([0, 180])
        found = 1e5 / utilization(s, 2 * length, end_moments(moment, moment), code, {"roll": roll})
        assert found == close(expected(s, 2 * length, is_stem_compressed=(moment < 0) == (roll == 0)))


@each_code
def test_angle_in_each_sense(code):
    expected = rules.aisc_angle_ratios if code == LRFD else rules.en_angle_ratios
    for s, length, random in seeded("angle", 12):
        moment = random.choice([1e5, -1e5])
        roll = random.choice([0, 90, 180, 270])
        turn = math.radians(roll)
        major, minor = rules.angle_moments(s, moment * math.cos(turn), -moment * math.sin(turn))
        found = utilization(s, length, end_moments(moment, moment), code, {"roll": roll})
        assert found == close(sum(expected(s, length, major, minor)))


@each_code
@each_shape
def test_tie(shape, code):
    expected = rules.aisc_tie if code == LRFD else rules.en_tie
    for bolts, (s, length, random) in zip([0, 0, 1, 2, 3, 4], seeded(shape, 6), strict=True):
        details = {"bolts": bolts, "hole": 14, "pitch": random.uniform(32, 90)}
        details = details if bolts else {"weld_length": random.uniform(80, 300)}
        columns = {"connection": "bolted" if bolts else "welded", **details}
        leg = random.choice(["h", "b"])
        if s.is_angles:
            columns["connected_leg"] = "long" if getattr(s, leg) == max(s.h, s.b) else "short"
        assert strength(s, length, code, columns, force=-1000) == close(expected(s, leg, **details))


@each_code
def test_channel_beam(code):
    expected = rules.aisc_channel if code == LRFD else rules.en_channel
    for s, length, _ in seeded("channel", 5, thinnest=9):
        assert 1e5 / utilization(s, 2 * length, end_moments(1e5, 1e5), code) == close(expected(s, 2 * length))


@each_code
def test_shear_and_torsion(code):
    """The Eurocode's area of a leg gives its peak elastic stress."""
    s = Section({"shape": "double_angle", "h": 120, "b": 80, "t": 8, "gap": 10})
    stress, share = (0.9 * 0.6 * FY, 1) if code == LRFD else (FY / math.sqrt(3), 2 / 3)
    for roll, leg in ((0, s.h), (90, s.b)):
        found = utilization(s, 20, [{"at": 0.5, "fy": -2e4}], code, {"roll": roll})
        assert found == close(1e4 / (2 * share * leg * s.t * stress))
    assert utilization(s, 2000, [{"node": "B", "mx": 1e5}], code, space=True) == close(1e5 * s.t / s.j / stress)


def reason(section, length, loads, code, columns=None):
    return analyzed(member(section, length, loads, code, columns, **STEEL))["limits"][0].get("reason", "")


def frame(nodes, elements, supports, loads, section, code):
    return in_steel(builders.model(nodes, elements, supports, loads, section_of(section)), code, **STEEL)


# The sense of bending

TEE = Section({"shape": "tee", "h": 180, "b": 120, "tw": 7, "tf": 10})
UNEQUAL = Section({"shape": "angle", "h": 150, "b": 90, "t": 8})


def tee_strength(code, length, is_stem_compressed):
    return (rules.aisc_tee if code == LRFD else rules.en_tee)(TEE, length, is_stem_compressed)


@each_code
@pytest.mark.parametrize("elements", [["AM", "MB"], ["BM", "MA"], ["AM", "BM"]])
@pytest.mark.parametrize("load", [-1, 1])
def test_tee_beam_drawn_either_way(elements, load, code):
    nodes = {"A": (0, 0), "M": (1000, 0), "B": (3000, 0)}
    loads = [{"element": name, "wy": load} for name in elements]
    data = frame(nodes, elements, {"A": "pinned", "B": ["y"]}, loads, TEE.columns, code)
    expected = close(3000**2 / 8 / tee_strength(code, 3000, is_stem_compressed=load > 0))
    assert ratio_of(builders.in_space(data)) == expected
    # In a plane, local y points down in an element that runs to the left.
    data["elements"] = [row | {"roll": 180 * (row["id"] in ("BM", "MA"))} for row in data["elements"]]
    assert ratio_of(data) == expected


@each_code
@pytest.mark.parametrize("push", [-100, 100])
def test_tee_cantilever(push, code):
    found = utilization(TEE, 2000, [{"node": "B", "fy": push}], code, ends=("fixed", None))
    assert found == close(100 * 2000 / tee_strength(code, 2000, is_stem_compressed=push < 0))


@each_code
@pytest.mark.parametrize("load", [-1, 1])
def test_restraints_on_top_hold_a_tee_only_when_it_sags(load, code):
    found = utilization(TEE, 6000, [{"wy": load}], code, {"unbraced_top": 1000})
    assert found == close(6000**2 / 8 / tee_strength(code, 1000 if load < 0 else 6000, is_stem_compressed=load > 0))


def test_a_little_hogging_takes_the_gain_from_a_tee():
    found = utilization(TEE, 9000, end_moments(1e6, -1e4), LRFD)
    assert found == close(1e6 / (0.9 * rules.tee_critical(TEE, 9000, is_stem_compressed=True)))


@each_code
@pytest.mark.parametrize("load", [-1, 1])
def test_tee_column_bent_either_way(load, code):
    """Its flange faces −x."""
    data = frame(
        {"A": (0, 0), "B": (0, 3000)},
        ["AB"],
        {"A": "pinned", "B": ["x"]},
        [{"element": "AB", "wx": load}],
        TEE.columns,
        code,
    )
    assert ratio_of(data) == close(3000**2 / 8 / tee_strength(code, 3000, is_stem_compressed=load < 0))


@each_code
def test_a_stepped_tee_is_no_stronger_than_its_light_part_all_along(code):
    nodes = {"A": (0, 0), "M": (1000, 0), "B": (8000, 0)}
    loads = [{"node": "B", "mz": -1e6}]
    data = frame(nodes, ["AM", ("MB", {"section": "heavy"})], {"A": "pinned", "B": ["y"]}, loads, TEE.columns, code)
    data["sections"].append(data["sections"][0] | {"id": "heavy", "b": 200, "tw": 14, "tf": 20})
    assert ratio_of(data) >= 1e6 / rules.tee_critical(TEE, 8000, is_stem_compressed=True)


def test_the_eurocode_counts_the_deflection_of_an_angle_once():
    data = member(UNEQUAL.columns, 3000, [squeeze(6e4), {"wy": -1}], EN, CONCENTRIC, **STEEL)
    bending = rules.en_angle_ratios(UNEQUAL, 3000, *rules.angle_moments(UNEQUAL, 3000**2 / 8, 0), c1=1.13)
    critical = [UNEQUAL.area * rules.euler(3000 / radius) for radius in (UNEQUAL.r_major, UNEQUAL.r_minor)]
    expected = 6e4 / rules.en_strut(UNEQUAL, 3000) + sum(np.divide(bending, 1 - 6e4 / np.array(critical)))
    assert ratio_of(data) == close(expected)
    assert ratio_of(data | {"analysis": {"second_order": True}}) == close(expected)


@each_code
def test_angle_in_space_at_any_roll(code):
    expected = rules.aisc_angle_ratios if code == LRFD else rules.en_angle_ratios
    for roll in (30, 110, 200, 315):
        turn = math.radians(roll)
        major, minor = rules.angle_moments(UNEQUAL, 1e6 * math.cos(turn), -1e6 * math.sin(turn))
        found = utilization(UNEQUAL, 3000, end_moments(-1e6, -1e6, "my"), code, {"roll": roll}, space=True)
        assert found == close(sum(expected(UNEQUAL, 3000, major, minor)))


@pytest.mark.parametrize(
    "section",
    [{"shape": "tee", "tw": 6, "tf": 6}, {"shape": "angle", "t": 6}, {"shape": "double_angle", "t": 5, "gap": 0}],
)
def test_a_flange_of_next_to_nothing_gains_nothing(section):
    s = Section({"h": 200, "b": 6.5, **section})
    of_flat_bar = math.pi / 4000 * math.sqrt(E * s.i_minor * G * s.j)
    for moment in (1e4, -1e4):
        assert 1e4 / utilization(s, 4000, end_moments(moment, moment), LRFD) < 0.9 * 1.01 * of_flat_bar


def test_the_thin_web_of_a_channel_on_its_back_buckles():
    s = Section({"shape": "channel", "h": 400, "b": 60, "tw": 2, "tf": 8})
    of_web = 4 * math.pi**2 * E / (12 * (1 - 0.3**2) * (384 / 2) ** 2)
    found = 1e4 / utilization(s, 2000, end_moments(1e4, 1e4), LRFD, {"roll": 90})
    assert found == pytest.approx(0.9 * of_web * s.i_minor / s.z_centroid, rel=0.01)


# Angles that are connected by one leg


def in_s355(section, length, loads, columns):
    return 1 / ratio_of(member(section, length, loads, EN, columns))


def test_spot_figures():
    assert in_s355("L 100x100x10", 2, [squeeze(1)], BAR | WELDED) == pytest.approx(294, rel=0.005)
    assert in_s355("L 100x100x10", 2, [squeeze(1)], BAR | CONCENTRIC) == pytest.approx(277, rel=0.005)
    assert in_s355("PFC 200x90x30", 4, end_moments(1, 1), {}) == pytest.approx(42.9, rel=0.01)


PINNED = rules.en_strut(Section(L_100), 4000)
RESTRAINED = rules.en_web_member(Section(L_100), 4000)


@pytest.mark.parametrize(("element", "expected"), [("BE", RESTRAINED), ("AB", PINNED), ("AE", PINNED)])
def test_only_a_web_member_is_restrained_by_the_chords(element, expected):
    """In a truss of three equilateral triangles, a diagonal, a chord that goes on, and an end post."""
    rise = 2000 * math.sqrt(3)
    nodes = {"A": (0, 0), "B": (4000, 0), "C": (8000, 0), "E": (2000, rise), "F": (6000, rise)}
    elements = [(name, BAR | WELDED) for name in ("AB", "BC", "AE", "BE", "BF", "CF", "EF")]
    start, end = (np.array(nodes[node]) for node in element)
    x, y = (end - start) / 4
    loads = [{"node": element[0], "fx": x, "fy": y}, {"node": element[1], "fx": -x, "fy": -y}]
    assert 1000 / ratio_of(frame(nodes, elements, {"A": "pinned", "C": ["y"]}, loads, L_100, EN)) == close(expected)


def test_the_inner_bays_of_a_web_member_are_not_restrained():
    deep = Section({"shape": "angle", "h": 300, "b": 60, "t": 24})
    found = strength(deep, 7500, EN, WELDED | {"unbraced": 2500})
    assert found == close(strength(deep, 7500, EN, CONCENTRIC | {"unbraced": 2500}))


@each_code
@pytest.mark.parametrize("columns", [WELDED, ONE_BOLT])
@pytest.mark.parametrize("length", [3000, 5000])
def test_no_k_below_one_helps_an_angle_connected_by_one_leg(length, columns, code):
    fixed = columns | {"k_major": 0.65, "k_minor": 0.65}
    assert strength(L_100, length, code, fixed) == close(strength(L_100, length, code, columns))


def test_angle_with_one_bolt_under_the_eurocode():
    s = Section(L_100)
    moments = [1e5 * arm for arm in s.principal(50, -5)]
    bending = rules.en_angle_ratios(s, 2000, *moments)
    amplifiers = [1 / (1 - 1e5 / (s.area * rules.euler(2000 / radius))) for radius in (s.r_major, s.r_minor)]
    found = utilization(s, 2000, [squeeze(1e5)], EN, BAR | ONE_BOLT)
    assert found == close(1e5 / rules.en_strut(s, 2000) + np.dot(bending, amplifiers))


@pytest.mark.parametrize(
    ("width", "length", "columns"), [(100, 2000, ONE_BOLT), (100, 4500, WELDED), (85, 900, ONE_BOLT)]
)
def test_angle_that_e5_does_not_cover(width, length, columns):
    """The two moments oppose each other at the connected toe. The heel of a nearly equal angle feels only one."""
    s = Section(L_100 | {"b": width})
    amplifiers = [1 / (1 - 2e4 / (s.area * rules.euler(length / radius))) for radius in (s.r_major, s.r_minor)]
    major, minor = rules.aisc_angle_ratios(s, length, *2e4 * np.multiply(s.principal(50, -5), amplifiers))
    levers = np.array([s.principal(100, 5), s.principal(5, width), s.principal(0, 0)])
    by_stress = levers / np.abs(levers).max(axis=0) @ [major, -minor]
    expected = 2e4 / rules.aisc_strut(s, length) + max(major - minor, *by_stress)
    assert utilization(s, length, [squeeze(2e4)], LRFD, BAR | columns) == close(expected)


@each_code
@pytest.mark.parametrize("force", [6e4, -6e4])
@pytest.mark.parametrize("moment", [0, 1.5e6, -1.5e6])
def test_a_missing_connection_is_never_the_better(moment, force, code):
    loads = [squeeze(force), *end_moments(moment, moment)]
    given = [CONCENTRIC, WELDED, {"connection": "bolted"}, {"connection": "bolted", "connected_leg": "short"}]
    ratios = [utilization(UNEQUAL, 2500, loads, code, columns) for columns in given]
    assert utilization(UNEQUAL, 2500, loads, code) >= max(ratios) * (1 - 1e-9)


def test_an_eccentric_load_does_not_relieve_a_bent_angle():
    loads = [squeeze(6e4), *end_moments(-3e6, -3e6)]
    assert utilization(L_100, 1500, loads, LRFD, WELDED) >= utilization(L_100, 1500, loads, LRFD, CONCENTRIC)


def test_a_swaying_angle_bends_sideways_too():
    """Against the Ritz load of a cantilever along y whose ends are pinned along z."""
    s = Section(L_100)
    at = (np.arange(400) + 0.5) / 400
    waves = np.pi * np.concatenate([np.arange(8) + 0.5, np.arange(8) + 1])
    shapes = np.cos(np.outer(waves, at) - np.pi / 2 * (np.arange(16) >= 8)[:, None])
    mean, half_difference = (s.i_major + s.i_minor) / 2, (s.i_major - s.i_minor) / 2
    inertias = np.kron([[mean, half_difference], [half_difference, mean]], np.ones((8, 8)))
    per_slope = waves[:, None] * shapes * math.sqrt(2 / 400)
    elastic = E * np.linalg.eigvalsh(inertias * (per_slope @ per_slope.T))[0] / 4000**2
    found = strength(s, 4000, LRFD, CONCENTRIC | {"k_major": 2})
    assert 0.8 < found / (0.9 * 0.877 * elastic) <= 1


def test_an_angle_that_is_clamped_one_way_bends_both_ways():
    """Against the Ritz load of a strut that is pinned along y and clamped along z."""
    s = Section(L_100)
    at = (np.arange(400) + 0.5) / 400
    half_waves, whole_waves = np.pi * np.arange(1, 17), 2 * np.pi * np.arange(1, 9)
    pinned = half_waves[:, None] * np.sin(np.outer(half_waves, at))
    clamped = whole_waves[:, None] * np.cos(np.outer(whole_waves, at))
    per_slope = np.vstack([pinned, clamped]) * math.sqrt(2 / 400)
    mean, half_difference = (s.i_major + s.i_minor) / 2, (s.i_major - s.i_minor) / 2
    is_clamped = np.arange(24) >= 16
    inertias = np.where(is_clamped[:, None] == is_clamped, mean, half_difference)
    elastic = E * np.linalg.eigvalsh(inertias * (per_slope @ per_slope.T))[0] / 6000**2
    found = strength(s, 6000, LRFD, CONCENTRIC | {"type": "frame", "k_minor": 0.5})
    assert 0.6 < found / (0.9 * 0.877 * elastic) <= 1


def test_an_angle_that_braces_against_twist_bends_about_both_axes():
    """Two beams each turn it with 2% of their 150 kNm, which add up by αm. In a weak steel, its strength governs."""
    weak = {"E": 210_000, "fy": 20, "fu": 40, "density": 0}
    data = cross_beam("L 150x150x15")
    data["materials"].append({"id": "weak", **weak})
    data["sections"][1]["material"] = "weak"
    data["limits"][0]["code"] = EN
    evenly_bent = ratio_of(member("L 150x150x15", 2, end_moments(3, 3), material=weak))
    limit = analyzed(data)["limits"][0]
    assert limit["where"].endswith("as a brace")
    assert limit["utilization"] == pytest.approx(2 * math.sqrt(0.75) * evenly_bent, rel=0.01)


# Pairs, thin plates and rods

PAIR = {"shape": "double_angle", "h": 100, "b": 100, "t": 10, "gap": 10}


@each_code
def test_a_pair_needs_its_connectors_as_a_strut_or_a_beam(code):
    for loads, is_needed in (([squeeze(1e4)], True), ([{"wy": -5}], True), ([squeeze(-1e4)], False)):
        assert ("too few connectors" in reason(PAIR, 4000, loads, code, {"connectors": 0})) == is_needed


def test_connectors_under_the_eurocode():
    s = Section(PAIR)
    result = analyzed(member(PAIR, 3000, [squeeze(1000)], EN, BAR, **STEEL))
    assert result["members"]["AB"]["connectors"] == math.ceil(3000 / (15 * s.component_radius)) - 1
    of_one_angle = rules.chi(0.7 * math.sqrt(FY / rules.euler(1000 / s.component_radius)), 0.34)
    assert strength(s, 3000, EN, {"connectors": 2}) == close(of_one_angle * rules.en_strut(s, 3000))


@each_code
def test_a_pair_that_is_bent_across_its_gap_needs_close_connectors(code):
    result = analyzed(member(PAIR, 3000, [{"wy": -10}], code, {"roll": 90}, **STEEL))
    assert result["members"]["AB"]["connectors"] == math.ceil(3000 / (15 * Section(PAIR).component_radius)) - 1
    assert "too few connectors" in reason(PAIR, 3000, [{"wy": -10}], code, {"roll": 90, "connectors": 4})


@each_code
def test_a_pair_with_a_wide_gap_is_unchecked(code):
    assert "gap" in reason(PAIR | {"gap": 60}, 3000, [{"wy": -5}], code, {"roll": 90})


@each_code
def test_a_stem_of_foil_is_unchecked(code):
    foil = {"shape": "tee", "h": 160, "b": 140, "tw": 1, "tf": 6}
    assert "the stem is over 45 times" in reason(foil, 3000, [squeeze(1e4)], code, BAR)
    assert not reason(foil, 3000, [squeeze(-1e4)], code, BAR)


@pytest.mark.parametrize(("diameter", "thread_area"), [(16, 157), (20, 245), (24, 353), (30, 561)])
def test_threaded_rod(diameter, thread_area):
    rod = {"shape": "circle", "d": diameter}
    area = math.pi * diameter**2 / 4
    assert strength(rod, 2000, EN, {"threaded": True}, -1000) == pytest.approx(0.72 * FU * thread_area, rel=0.003)
    assert strength(rod, 2000, LRFD, {"threaded": True}, -1000) == close(0.75 * 0.75 * FU * area)


@each_code
@pytest.mark.parametrize("shape", ["angle", "tee"])
def test_a_bar_bends_under_its_weight_as_a_beam_does(shape, code):
    """Its stem may be compressed for all that the rules know, and its diagram earns nothing."""
    s = UNEQUAL if shape == "angle" else TEE
    data = member(s.columns, 5000, [], code, BAR, **STEEL | {"material": STEEL["material"] | {"density": 7.85e-6}})
    data["loads"] = [{"case": "L", "self_weight": 1}]
    moment = 7.85e-6 * 9.80665 * s.area * 5000**2 / 8
    hogging, sagging = (utilization(s, 5000, end_moments(end, end), code) for end in (-moment, moment))
    assert ratio_of(data) == close(max(hogging, sagging))


# The search

SIZE = between(40, 250)
WALL = between(1, 16)
RANGES = {
    "angle": {"h": SIZE, "b": SIZE, "t": WALL},
    "double_angle": {"h": SIZE, "b": SIZE, "t": WALL, "gap": between(4, 40)},
    "tee": {"h": SIZE, "b": SIZE, "tw": WALL, "tf": WALL},
    "channel": {"h": between(100, 300), "b": between(40, 100), "tw": WALL, "tf": WALL},
}


@each_code
@each_shape
def test_gradients(shape, code):
    loads = [squeeze(2e4), {"wz": -1, "wy": 0.3}, {"node": "B", "mx": 2e4}]
    columns = {"connection": "bolted", "bolts": 1, "hole": 14, "k_major": 1.5}
    data = member({"shape": shape, **RANGES[shape]}, 2000, loads, code, columns, space=True, **STEEL)
    data["materials"][0]["density"] = 7.85e-6
    assert_gradients_agree(data, within=1e-5)


@each_code
@each_shape
def test_a_search_ends_on_a_strut_that_the_rules_pass(shape, code):
    data = member({"shape": shape, **RANGES[shape]}, 3000, [squeeze(1.5e5)], code, BAR | CONCENTRIC, **STEEL)
    data["materials"][0]["density"] = 7.85e-6
    result = designed(data, method="sqp", max_analyses=80)
    s = Section({"shape": shape, **{name: result["sections"]["s"][name] for name in RANGES[shape]}})
    spacing = 3000 / (result["members"]["AB"]["connectors"] + 1) if shape == "double_angle" else 0
    expected = rules.aisc_strut(s, 3000, spacing) if code == LRFD else rules.en_strut(s, 3000)
    assert result["status"] == "feasible"
    assert pytest.approx(expected, rel=0.01) == 1.5e5


@each_code
def test_a_choice_between_families_is_the_lightest_that_passes(code):
    names = ["L 120x120x10", "2L 80x80x8", "1/2 IPE 270", "UPE 160", "1/2 HEA 200", "UPN 200", "CFSHS 150x8"]

    def posed(section):
        data = member(section, 3, [squeeze(170), {"wy": 2}], EN, WELDED)
        data["limits"][0]["code"] = code
        return data

    results = [analyzed(posed(name)) for name in names]
    masses = [result["mass"] for result in results if result["status"] == "feasible"]
    assert 1 < len(masses) < len(names)
    assert designed(posed({"profile": {"values": names}}), method="sqp")["mass"] == pytest.approx(min(masses))
