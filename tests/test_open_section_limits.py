"""The plain limits on angles, tees and channels, what those limits miss, and the ways that such sections can face."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigh

import structopt
from builders import E, analyzed, beam, between, case_of, designed, line, model, refusal
from outlines import angle, channel, double_angle, tee
from steel import end_moments
from structopt._model.slips import slip_warnings
from structopt._tidy import tidy
from test_gradients import assert_gradients_agree

G = E / 2.6
ANGLE, TEE = angle(0.15, 0.09, 0.01), tee(0.2, 0.12, 0.008, 0.012)
CHANNEL, PAIR = channel(0.2, 0.08, 0.007, 0.011), double_angle(0.12, 0.08, 0.008, 0.01)
OUTLINES = [angle(0.1, 0.1, 0.01), ANGLE, angle(0.075, 0.125, 0.008), TEE, CHANNEL, PAIR]
ANY_STRESS = {"type": "stress", "max": 1e9}
VON_MISES = {"type": "stress", "max": 1e9, "measure": "von_mises"}


def sections(outline, as_profile):
    if as_profile:
        return {"section": {"profile": "own"}, "profiles": [{"id": "own", **outline.section}]}
    return {"section": outline.section}


def cantilever(load, length=1, **more):
    """Along x, with a load at its tip in local axes."""
    nodes = {"A": (0, 0, 0), "B": (length, 0, 0)}
    return model(nodes, ["AB"], {"A": "fixed"}, [{"element": "AB", "at": 1, "axes": "local", **load}], **more)


def value_of(data, limit=0):
    return analyzed(data)["limits"][limit]["value"]


@pytest.mark.parametrize("as_profile", [False, True])
@pytest.mark.parametrize("outline", OUTLINES)
@pytest.mark.parametrize(("my", "mz"), [(0, 5), (0, -5), (3, 0), (-3, 4), (2, 1)])
def test_stress_in_space_is_that_of_unsymmetric_bending_at_the_corners(my, mz, outline, as_profile):
    result = analyzed(cantilever({"fx": 40, "my": my, "mz": mz}, limits=[VON_MISES], **sections(outline, as_profile)))
    element = result["cases"]["L"]["elements"]["AB"]
    expected = outline.stresses(40, my, mz)
    assert [element["stress_min"], element["stress_max"]] == approx([expected.min(), expected.max()])
    assert result["limits"][0]["value"] == approx(np.abs(expected).max())


@pytest.mark.parametrize("as_profile", [False, True])
@pytest.mark.parametrize("outline", OUTLINES)
@pytest.mark.parametrize(("roll", "my", "mz"), [(0, 0, 1), (90, 1, 0), (180, 0, -1), (270, -1, 0)])
def test_stress_in_a_plane_has_a_limit_for_each_sign(roll, my, mz, outline, as_profile):
    limits = [{"type": "stress", "tension": 2e5, "compression": 1.2e5}]
    loads = [{"element": "AB", "wy": -2}, {"node": "B", "fx": -15}]
    result = analyzed(beam(4, loads, columns={"roll": roll}, limits=limits, **sections(outline, as_profile)))
    expected = outline.stresses(-15, 4 * my, 4 * mz)
    assert result["limits"][0]["utilization"] == approx(max(expected.max() / 2e5, -expected.min() / 1.2e5))


@pytest.mark.parametrize("measure", ["normal", "von_mises"])
def test_a_rolled_profile_s_corners_are_measured_from_its_own_centroid(measure):
    """The tables give L 100x100x10 an area of 19.2 cm², c = 2.82 cm and Iv = 73.0 cm⁴, and C8X18.75 x̄ = 0.565 in."""
    limits = [ANY_STRESS | {"measure": measure}]
    about_v = cantilever({"fx": -50, "my": 0.5**0.5, "mz": -(0.5**0.5)}, section={"profile": "L 100x100x10"})
    at_heel = 50 / 19.2e-4 + 2**0.5 * 0.0282 / 73.0e-8
    assert abs(value_of(about_v | {"limits": limits})) == approx(at_heel, rel=3e-3)
    element = case_of(cantilever({"my": 1}, section={"profile": "C8X18.75"}))["elements"]["AB"]
    assert element["stress_min"] / element["stress_max"] == approx(-0.565 / (2.53 - 0.565), rel=3e-3)


@pytest.mark.parametrize(
    ("outline", "first_moment", "thickness"),
    [
        (TEE, 0.008 * TEE.corners[:, 0].min() ** 2 / 2, 0.008),
        (PAIR, 0.016 * PAIR.corners[:, 0].min() ** 2 / 2, 0.016),
        (CHANNEL, 0.08 * 0.011 * 0.0945 + 0.007 * 0.089**2 / 2, 0.007),
    ],
)
def test_von_mises_stress_in_shear_is_at_the_neutral_axis(outline, first_moment, thickness):
    stress = value_of(cantilever({"fy": 10}, 1e-3, section=outline.section, limits=[VON_MISES]))
    assert stress == approx(3**0.5 * 10 * first_moment / (outline.iz * thickness), rel=5e-3)


def test_von_mises_stress_of_an_angle_in_shear_and_in_torsion():
    """Along its axis of symmetry, a thin equal angle has 3V/(2√2 b t) at the middle of each leg."""
    thin = {"section": angle(0.2, 0.2, 0.001).section, "limits": [VON_MISES]}
    in_shear = value_of(cantilever({"fy": 0.5**0.5, "fz": 0.5**0.5}, 1e-4, **thin))
    assert in_shear == approx(3**0.5 * 3 / (8**0.5 * 0.2 * 0.001), rel=1e-2)
    assert value_of(cantilever({"mx": 1e-3}, **thin)) == approx(3**0.5 * 1e-3 * 3 / (0.399 * 0.001**2), rel=1e-3)


@pytest.mark.parametrize("outline", [ANGLE, TEE, CHANNEL, PAIR])
def test_gradients_of_both_measures_of_stress(outline):
    sizes = {name: between(0.8 * size, 1.3 * size) for name, size in outline.section.items() if name != "shape"}
    limits = [{"type": "stress", "tension": 2e5, "compression": 1e5}, VON_MISES | {"max": 2e5}]
    load = {"fx": 20, "fy": 30, "fz": -8, "mx": 0.2}
    assert_gradients_agree(cantilever(load, 0.3, section=outline.section | sizes, limits=limits))


def strut(outline, count=1, length=3, force=10, limit="buckling", space=False, **columns):
    limits = [{"type": limit} | {"stability": {"min": 1}, "slenderness": {"max": 1}}.get(limit, {})]
    loads = [{"node": str(count), "fx": -force}]
    direction, ends = ((1, 0, 0), (["x", "y", "z", "rx"], ["y", "z"])) if space else ((1, 0), ("pinned", ["y"]))
    data = line(count, length, loads, ends, direction, section=outline.section, limits=limits)
    for row in data["elements"]:
        row |= columns
    return data


def inertia_that_buckles(data, length=3):
    return 10 * length**2 / (np.pi**2 * E * analyzed(data)["limits"][0]["utilization"])


@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("limit", ["buckling", "stability"])
@pytest.mark.parametrize("how", [{}, {"count": 4}, {"type": "truss"}, {"roll": 90}, {"type": "truss", "roll": 90}])
def test_an_angle_buckles_about_its_minor_principal_axis(how, limit, space):
    assert inertia_that_buckles(strut(ANGLE, limit=limit, space=space, **how)) == approx(ANGLE.i_minor, rel=1e-6)


def test_in_a_plane_a_support_holds_a_labelled_member_for_stability():
    data = strut(ANGLE, count=4, limit="stability", member="chord")
    data["supports"].append({"node": "2", "fix": ["y"]})
    assert inertia_that_buckles(data, 1.5) == approx(ANGLE.i_minor)


@pytest.mark.parametrize("outline", OUTLINES[:3])
@pytest.mark.parametrize("held", [{"unbraced": 0}, {"unbraced": 0.5}, {"k_minor": 0.2}])
def test_held_sideways_it_buckles_about_local_z(held, outline):
    for how in ({}, {"type": "truss"}, {"space": True}):
        assert inertia_that_buckles(strut(outline, **held, **how)) == approx(outline.iz)
    assert value_of(strut(outline, limit="slenderness", **held)) == approx(3 * (outline.area / outline.iz) ** 0.5)
    assert analyzed(strut(outline, **held))["limits"][0]["where"].endswith("local z axis")


@pytest.mark.parametrize(("columns", "inertia"), [({}, ANGLE.i_minor), ({"unbraced": 0}, ANGLE.iz)])
def test_a_stepped_column_of_angles_and_a_bar_under_stability(columns, inertia):
    data = strut(ANGLE, count=2, **columns)
    data["sections"].append(data["sections"][0] | {"id": "other"})
    data["elements"][1]["section"] = "other"
    assert inertia_that_buckles(data) == approx(inertia, rel=5e-3)
    assert inertia_that_buckles(strut(ANGLE, limit="stability", type="truss", **columns)) == approx(inertia)


@pytest.mark.parametrize("outline", [*OUTLINES[:3], angle(0.2, 0.06, 0.006)])
@pytest.mark.parametrize(
    ("k_major", "k_minor", "at_start", "at_end"),
    [
        (2, 1, ["ry"], []),
        (2, 0.5, ["ry", "rz"], ["rz"]),
        (1, 0.7, ["rz"], ["z"]),
        (1, 0.5, ["rz"], ["z", "rz"]),
        (0.7, 0.5, ["ry", "rz"], ["z", "rz"]),
    ],
)
def test_an_angle_that_only_its_ends_hold_is_no_stronger_than_its_analysis(k_major, k_minor, at_start, at_end, outline):
    """Local y is global z. The inertia about local z would overrate it, since it bends sideways between its ends."""
    data = strut(outline, limit="stability", space=True, k_major=k_major, k_minor=k_minor)
    data["supports"] = [{"node": "0", "fix": ["x", "y", "z", "rx", *at_start]}, {"node": "1", "fix": ["y", *at_end]}]
    exact = inertia_that_buckles(data)
    assert outline.i_minor / k_major**2 < inertia_that_buckles(data | {"limits": [{"type": "buckling"}]}) <= exact


@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("leg", [0, 1])
def test_deflection_is_the_whole_movement_of_an_angle(leg, count, space):
    movement = np.linalg.solve(ANGLE.inertia, np.eye(2)[leg]) * 5 * 3**4 / (384 * E)
    data = strut(ANGLE, count, space=space, roll=90 * leg) | {"limits": [{"type": "deflection", "ratio": 200}]}
    data["loads"] = [{"case": "L", "element": row["id"], "wz" if space else "wy": -1} for row in data["elements"]]
    assert value_of(data) == approx(np.hypot(*movement))
    if not space:
        data["elements"][0]["unbraced"] = 1
        assert value_of(data) == approx(movement[leg])


def test_proportion_reads_the_new_dimensions():
    data = beam(3, section=PAIR.section, limits=[{"type": "proportion", "ratio": "gap/t", "min": 1}])
    assert value_of(data) == approx(1.25)
    data["limits"][0]["ratio"] = "b/tf"
    assert 'no dimension "tf", only h, b, t and gap' in refusal(data)


def test_the_search_gains_nothing_from_one_long_leg():
    """For a given area, equal legs have the greatest minor inertia."""
    data = strut(ANGLE, force=100)
    data["sections"][0] |= {"h": between(0.03, 0.3), "b": between(0.03, 0.2)}
    section = designed(data, method="sqp")["sections"]["s"]
    assert section["h"] == approx(section["b"], rel=1e-2)
    assert np.pi**2 * E * angle(section["h"], section["b"], 0.01).i_minor / 3**2 == approx(100, rel=1e-5)


# What the plain limits miss


def factor_warned_of(data, phrase):
    found = [re.search(rf"{phrase} at ([\d.]+) times", text) for text in analyzed(data)["warnings"]]
    return next((float(match[1]) for match in found if match), None)


THIN_TEE = tee(0.2, 0.2, 0.005, 0.006)
THIN_TEE_J = (0.2 * 0.006**3 + 0.194 * 0.005**3) / 3
THIN_TEE_CW = (0.2 * 0.006) ** 3 / 144 + (0.197 * 0.005) ** 3 / 36
THIN_TEE_SHEAR_CENTRE = THIN_TEE.corners[:, 0].max() - 0.003


@pytest.mark.parametrize("columns", [{}, {"type": "truss"}])
@pytest.mark.parametrize("limit", ["buckling", "stability"])
def test_a_strut_that_twists_first_is_warned_of(limit, columns):
    wave = (np.pi / 3) ** 2
    offset = THIN_TEE_SHEAR_CENTRE
    stiffness = np.diag([E * THIN_TEE.iy * wave, G * THIN_TEE_J + E * THIN_TEE_CW * wave])
    leaning = [[1, offset], [offset, offset**2 + (THIN_TEE.iy + THIN_TEE.iz) / THIN_TEE.area]]
    critical = eigh(stiffness, leaning, eigvals_only=True)[0]
    for load, expected in ((critical / 0.6, 0.6), (critical / 1.02, None)):
        data = strut(THIN_TEE, force=load, limit=limit, **columns)
        assert analyzed(data)["status"] == "feasible"
        assert factor_warned_of(data, "buckles by twisting") == expected
    held = strut(THIN_TEE, force=critical / 0.6, limit=limit, unbraced=0, **columns)
    assert factor_warned_of(held, "buckles by twisting") is None


@pytest.mark.parametrize("roll", [0, 180])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_tee_tips_over_far_sooner_with_its_stem_in_compression(sign, roll):
    y = np.linspace(*np.sort(THIN_TEE.corners[:, 0])[[0, -1]], 40001)
    width = np.where(y > y[-1] - 0.006, 0.2, 0.005)
    beta = np.trapezoid(y * (y**2 * width + width**3 / 12), y) / THIN_TEE.iz - 2 * THIN_TEE_SHEAR_CENTRE
    wave = (np.pi / 8) ** 2
    euler_load = E * THIN_TEE.iy * wave
    # M² + Py β M − Py (GJ + E Cw π²/L²) = 0, where a positive M compresses the flange.
    roots = np.roots([1, euler_load * beta, -euler_load * (G * THIN_TEE_J + E * THIN_TEE_CW * wave)])
    critical = roots.max() if sign > 0 else roots.min()
    for factor, expected in ((0.8, 0.8), (1.03, None)):
        moment = critical / factor * (-1 if roll else 1)
        data = beam(8, end_moments(moment, moment), columns={"roll": roll}, section=THIN_TEE.section)
        assert factor_warned_of(data | {"limits": [ANY_STRESS]}, "buckles sideways") == expected


def test_a_stress_limit_says_what_torsion_adds_in_a_channel():
    result = analyzed(cantilever({"mx": 2}, section=CHANNEL.section, limits=[{"type": "stress", "max": 1e5}]))
    assert any("von Mises" in text for text in result["warnings"])


# Which way a section faces


def slips(data):
    return " ".join(fault.message for fault in slip_warnings(structopt.Model.model_validate(data)))


def two_in_line(outline, direction, second="CB", **columns):
    nodes = {name: tuple(at * part for part in direction) for at, name in enumerate("ABC")}
    return model(nodes, ["AB", (second, columns)], {"A": "fixed"}, [{"node": "C", "fx": 1}], outline.section)


@pytest.mark.parametrize(
    ("outline", "direction", "phrase"),
    [
        (TEE, (3, 0), "upside down"),
        (ANGLE, (3, 1), "upside down"),
        (CHANNEL, (3, 0), None),
        (TEE, (0, 3), "face different ways"),
        (TEE, (3, 0, 0), None),
        (CHANNEL, (3, 0, 0), "face different ways"),
        (ANGLE, (0, 0, 3), "face different ways"),
    ],
)
def test_an_element_that_is_drawn_backwards_is_warned_of_if_that_turns_its_section(outline, direction, phrase):
    found = slips(two_in_line(outline, direction))
    assert [text for text in ("upside down", "face different ways") if text in found] == [phrase] * bool(phrase)
    for meant in ({"roll": 0}, {"type": "truss"}, {"second": "BC"}):
        assert slips(two_in_line(outline, direction, **meant)) == ""


def test_a_column_whose_lean_gives_its_section_half_a_turn_is_warned_of():
    assert "turned by 178°" in slips(two_in_line(TEE, (0.1, 0, 3), "BC"))
    assert slips(two_in_line(TEE, (-0.1, 0, 3), "BC")) == ""


def tidied(data):
    return tidy(structopt.Model.model_validate(data), 0.01).model.to_dict()


@pytest.mark.parametrize(
    ("outline", "end", "roll", "count"),
    [(TEE, (3, 0), 0, 2), (TEE, (3, 0), 180, 1), (TEE, (3, 0, 0), 0, 1), (CHANNEL, (3, 0, 0), 0, 2)],
)
def test_tidying_keeps_a_twin_that_faces_the_other_way(outline, end, roll, count):
    nodes = {"A": (0,) * len(end), "B": end}
    data = model(nodes, ["AB", ("BA", {"roll": roll})], {"A": "fixed"}, section=outline.section)
    assert len(tidied(data)["elements"]) == count


def test_merging_and_splitting_leave_an_angle_facing_as_it_did():
    """The merge takes a short column from just over one degree of lean to none, so its axes follow another rule."""
    nodes = {"A": (0, 0, 0), "B": (0, 0, 0.3), "b": (0.006, 0, 0.3), "C": (0, 3, 0.3), "D": (0, 1, 0.3)}
    loads = [{"node": "C", "fx": 0.1, "fz": -1}]
    data = model(nodes, ["Ab", "CB"], {"A": "fixed"}, loads, ANGLE.section)
    data["loads"].append({"case": "L", "node": "B", "fx": 0.1})
    found = tidied(data)
    assert len(found["elements"]) == 3
    del nodes["b"], nodes["D"]
    expected = model(nodes, [("AB", {"roll": 180}), "CB"], {"A": "fixed"}, section=ANGLE.section)
    tips = [case_of(one | {"loads": data["loads"]})["displacements"]["C"] for one in (found, expected)]
    assert tips[0] == approx(tips[1], rel=1e-6)
