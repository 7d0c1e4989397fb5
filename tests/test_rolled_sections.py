"""The properties of angles, tees, channels, HP and cold-formed tubes: against tables, and against finite elements."""

import inspect
import math

import pytest
from pytest import approx

import meshed_sections
from builders import beam, refusal
from structopt._sections.catalog import INCH, from_dimensions, size_arrays
from structopt._sections.known_profiles import KnownProfiles

CM = 0.01
KNOWN = KnownProfiles()


def of_sharp_shape(profile):
    family = profile.family
    size = size_arrays(family, profile.values)
    found = family.all_properties(*size) | family.steel.code_properties(*size)
    return {name: float(array[0]) for name, array in found.items()}


def polar_radius_and_h(values):
    """AISC's ro and H, by E4."""
    offset = values.get("y_shear", 0) ** 2 + values.get("z_shear", 0) ** 2
    squared = offset + (values["i_major"] + values["i_minor"]) / values["area"]
    return math.sqrt(squared), 1 - offset / squared


def with_derived(values):
    alpha = values.get("principal_angle", 0)
    ro, h = polar_radius_and_h(values)
    return values | {
        "tan_alpha": math.tan(alpha),
        "about_z": values["i_major"] * math.cos(alpha) ** 2 + values["i_minor"] * math.sin(alpha) ** 2,
        "ro": ro,
        "H": h,
        "eo": -values.get("z_shear", 0) - values.get("z_centroid", 0),
    }


# A, I major, I minor and others, in inches or in centimetres.
TABULATED = {
    "L8X4X1/2": (5.80, 41.0, 4.32, {"j": 0.501, "about_z": 38.6, "tan_alpha": 0.266, "ro": 3.86}),
    "2L4X3-1/2X3/8X3/4LLBB": (5.36, 8.30, 15.3, {"ro": 2.33, "H": 0.813, "j": 0.264, "component_radius": 0.719}),
    "C15X33.9": (10.0, 315, 8.07, {"j": 1.01, "cw": 358, "eo": 0.896, "k": 1.44}),
    "WT7X34": (10.0, 32.6, 60.7, {"j": 1.50, "y_centroid": 1.29}),
    "HP12X53": (15.5, 393, 127, {"j": 1.12, "z_major": 74.0}),
    "L 100x100x10": (19.2, 280, 73.0, {"about_z": 177, "y_centroid": 2.82}),
    "L 150x90x10": (23.2, 591, 88.3, {"tan_alpha": 0.360}),
    "2L 150x150x15": (2 * 43.0, 2 * 898.1, 2 * (898.1 + 43.0 * 4.75**2), {"component_radius": (369 / 43.0) ** 0.5}),
    "UPN 200": (32.2, 1910, 148, {"z_major": 228}),
    "UPE 200": (29.0, 1910, 187, {"j": 8.89, "z_major": 220}),
    "PFC 200x90x30": (37.9, 2520, 314, {"z_major": 291}),
    "CFSHS 100x5": (18.4, 271, 271, {"j": 441}),
}


@pytest.mark.parametrize("name", TABULATED)
def test_spot_values(name):
    area, i_major, i_minor, others = TABULATED[name]
    expected = {"area": area, "i_major": i_major, "i_minor": i_minor, **others}
    profile = KNOWN.named(name)
    values = with_derived(profile.in_unit(INCH if profile.unit == INCH else CM))
    assert {key: values[key] for key in expected} == approx(expected, rel=0.003)


@pytest.mark.parametrize(
    ("name", "constant", "tabulated", "difference"),
    [
        ("L 100x100x10", "j", 6.97, 0.025),
        ("L 150x90x10", "j", 8.30, 0.025),
        ("UPN 200", "j", 11.9, 0.01),
        ("PFC 200x90x30", "j", 18.3, 0.01),
        ("UPN 200", "cw", 9070, 0.015),
        ("PFC 200x90x30", "cw", 19700, 0.015),
        ("UPE 200", "cw", 11000, 0.08),
    ],
)
def test_spot_values_of_torsion(name, constant, tabulated, difference):
    """The tables' own formulas differ by about this much from finite elements."""
    assert KNOWN.named(name).in_unit(CM)[constant] == approx(tabulated, rel=difference)


@pytest.mark.parametrize(("name", "beta"), [("L8X4X1/2", 5.48), ("L5X3X1/2", 2.99)])
def test_the_commentarys_values_of_beta(name, beta):
    assert of_sharp_shape(KNOWN.named(name))["beta"] == approx(beta, rel=0.01)


# By catalogue and pattern: the count, and the range of a property over that of the sharp shape with parallel flanges,
# first for most properties and then for those that a sloping flange lessens.
SERIES = {
    ("AISC", "HP*"): (22, (0.99, 1.06), (0.99, 1.02)),
    ("AISC", "L*"): (137, (0.97, 1.02), (0.94, 1.03)),
    ("AISC", "2L*"): (639, (0.96, 1.02), (0.96, 1.01)),
    ("AISC", "WT*"): (289, (0.97, 1.03), (0.98, 1.02)),
    ("AISC", "MT*"): (14, (0.98, 1.05), (0.99, 1.01)),
    ("AISC", "ST*"): (28, (0.96, 1.02), (0.80, 0.94)),
    ("AISC", "C*"): (32, (0.99, 1.02), (0.75, 0.95)),
    ("AISC", "MC*"): (40, (0.99, 1.02), (0.74, 0.99)),
    ("European", "L*"): (133, (0.95, 1.02), (0.95, 1.03)),
    ("European", "2L*"): (133 + 46, (0.95, 1.02), (0.97, 1.01)),
    ("European", "1/2*"): (294, (0.97, 1.07), (0.99, 1.02)),
    ("European", "UPN*"): (18, (0.98, 1.02), (0.83, 0.96)),
    ("European", "UPE*"): (14, (1, 1.05), (0.97, 1.03)),
    ("European", "PFC*"): (16, (1, 1.04), (0.97, 1.02)),
}


@pytest.mark.parametrize(("catalog", "pattern"), SERIES)
def test_every_row_agrees_with_its_dimensions(catalog, pattern):
    count, usual, with_slope = SERIES[catalog, pattern]
    ranges = {
        **dict.fromkeys(("area", "i_major", "w_major", "z_major", "y_centroid", "principal_angle"), usual),
        **dict.fromkeys(("i_minor", "w_minor", "z_minor", "z_centroid", "component_radius"), with_slope),
        "j": (0.97, 1.45),
        "cw": (0.98, 1.03) if catalog == "AISC" else (0.5, 1.05),
    }
    profiles = KNOWN.matching(pattern, catalog)
    assert len(profiles) == count
    for profile in profiles:
        sharp = of_sharp_shape(profile)
        # What a row does not give is taken from the sharp shape, which will do only where AISC tabulates nothing.
        assert sharp.keys() - profile.values.keys() <= ({"beta"} if catalog == "AISC" else set()), profile.name
        for name in ranges.keys() & sharp.keys():
            low, high = ranges[name]
            assert low <= profile.values[name] / sharp[name] <= high, (profile.name, name)


def test_aiscs_other_columns_follow_from_those_that_are_used():
    """Each is rounded to three digits. The weight of C3X3.5 is nominal, and 6% below that of its dimensions."""
    profiles = [profile for profile in KNOWN.matching("*", "AISC") if "ro" in profile.values]
    assert len(profiles) == 137 + 639 + 331 + 72
    for profile in profiles:
        row = profile.values
        derived = with_derived(row)
        about_y = row["i_major"] + row["i_minor"] - derived["about_z"]
        found = {
            "ro": derived["ro"],
            "H": derived["H"],
            "Ix": derived["about_z"],
            "radius_about_z": math.sqrt(derived["about_z"] / row["area"]),
            "radius_about_y": math.sqrt(about_y / row["area"]),
        }
        for name in found.keys() & row.keys():
            assert found[name] == approx(row[name], rel=0.013), (profile.name, name)
        assert row["weight"] == approx(row["area"] * 490 / 144, rel=0.06 if profile.name == "C3X3.5" else 0.021)


def test_two_tees_make_their_i():
    for tee in KNOWN.matching("1/2*"):
        half = tee.values
        whole = KNOWN.named(tee.name.removeprefix("1/2")).values
        arm = half["h"] - half["y_centroid"]
        found = {name: 2 * half[name] for name in ("area", "i_minor", "z_minor")}
        found["i_major"] = 2 * (half["i_major"] + half["area"] * arm**2)
        found["z_major"] = 2 * half["area"] * arm
        assert found == approx({name: whole[name] for name in found}, rel=2e-4), tee.name


def test_a_pair_in_contact_is_a_tee():
    pair = own("double_angle", h=100, b=65, t=8, r=1e-6).values
    tee = own("tee", h=100, b=130, tw=16, tf=8, r=1e-6).values
    shared = ("area", "i_major", "i_minor", "z_major", "z_minor", "y_shear", "beta")
    assert [pair[name] for name in shared] == approx([tee[name] for name in shared])


def test_a_pair_with_no_fillets_is_the_sharp_one():
    pair = own("double_angle", h=100, b=65, t=8, gap=12, r=1e-6)
    sharp = {name: value for name, value in of_sharp_shape(pair).items() if name not in ("j", "cw")}
    assert {name: pair.values[name] for name in sharp} == approx(sharp)


def test_cold_formed_tubes_have_their_corners():
    profiles = KNOWN.matching("CF*")
    assert len(profiles) == 148 + 163
    for profile in profiles:
        h, b, t = (profile.values[name] for name in "hbt")
        outer = t * (2 + 0.5 * (t > 6) + 0.5 * (t > 10))
        area = 2 * t * (h + b - 2 * t) - (4 - math.pi) * (outer**2 - (outer - t) ** 2)
        assert (profile.values["area"], profile.is_hot_finished) == (approx(area), False), profile.name


def ours_and_meshed(profile):
    values = of_sharp_shape(profile) | profile.values
    mesh = getattr(meshed_sections, profile.shape)
    return values, mesh(**{name: values[name] for name in inspect.signature(mesh).parameters if name in values})


def check_all_but_torsion(ours, meshed, is_rolled):
    thickness = ours.get("t") or ours["tf"]
    for name in meshed.keys() - {"j", "cw", "y_shear", "z_shear", "beta", "w_minor"}:
        assert ours[name] == approx(meshed[name], rel=1e-3), name
    # A rolled angle's toe is rounded, but its modulus is to a sharp one.
    shortfall = 0.07 if is_rolled and "principal_angle" in meshed else 1e-3
    assert 1 - shortfall < ours["w_minor"] / meshed["w_minor"] < 1.001
    # The middle planes put the shear centre a little farther from the centroid than it is, which is safe.
    for name in meshed.keys() & {"y_shear", "z_shear"}:
        assert -0.005 < (abs(ours[name]) - abs(meshed[name])) / thickness < 0.35, name
        assert ours[name] == approx(meshed[name], abs=0.35 * thickness)
    if "beta" in meshed:
        ours_about_centroid, about_centroid = (one["beta"] + 2 * one["y_shear"] for one in (ours, meshed))
        assert ours_about_centroid == approx(about_centroid, abs=1e-3 * ours["h"])


def own(shape, **dimensions):
    return from_dimensions(f"own {shape}", shape, dimensions, 1e-3)


ROLLED = [
    *map(KNOWN.named, ["L 50x50x4", "L 150x90x10", "2L 100x65x9", "2L 100x65x9x12 SLBB", "1/2 HEA 260", "1/2 IPE 300"]),
    *map(KNOWN.named, ["UPN 100", "UPN 320", "UPE 80", "PFC 100x50x10"]),
    own("angle", h=75, b=125, t=10, r=11),
    own("double_angle", h=80, b=80, t=8, r=10),
    own("tee", h=100, b=100, tw=11, tf=11, r=11),
    own("channel", h=150, b=75, tw=6, tf=10, r=12),
]


@pytest.mark.parametrize("profile", ROLLED, ids=lambda profile: profile.name)
def test_rolled_profiles_against_finite_elements(profile):
    ours, meshed = ours_and_meshed(profile)
    check_all_but_torsion(ours, meshed, is_rolled=True)
    assert 0.95 < ours["j"] / meshed["j"] <= 1
    assert 0.85 < ours["cw"] / meshed["cw"] <= 1


SHARP = [
    own("angle", h=150, b=90, t=10),
    own("angle", h=70, b=100, t=8),
    own("double_angle", h=100, b=65, t=8, gap=10),
    own("tee", h=120, b=140, tw=8, tf=12),
    own("tee", h=150, b=150, tw=8, tf=8),
    own("channel", h=200, b=80, tw=7, tf=10),
]


@pytest.mark.parametrize("profile", SHARP, ids=lambda profile: profile.name)
def test_sharp_shapes_against_finite_elements(profile):
    """J and Cw are those of thin plates."""
    ours, meshed = ours_and_meshed(profile)
    check_all_but_torsion(ours, meshed, is_rolled=False)
    assert ours["j"] == approx(meshed["j"], rel=0.035)
    assert ours["cw"] == approx(meshed["cw"], rel=0.05)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"shape": "angle", "h": 0.1, "b": 0.05, "t": 0.01, "r": 0.03}, "do not fit on the shorter leg"),
        ({"shape": "double_angle", "h": 0.05, "b": 0.1, "t": 0.01, "r": 0.03}, "do not fit on the shorter leg"),
        ({"shape": "angle", "h": 0.1, "b": 0.05, "t": 0.05, "r": 0.001}, "t must be less than b"),
        ({"shape": "tee", "h": 0.1, "b": 0.05, "tw": 0.01, "tf": 0.01, "r": 0.03}, "between the stem and the flange"),
        ({"shape": "channel", "h": 0.1, "b": 0.05, "tw": 0.01, "tf": 0.01, "r": 0.045}, "between the web and the"),
        ({"shape": "channel", "h": 0.1, "b": 0.05, "tw": 0.01, "r": 0.01}, "needs tf"),
    ],
)
def test_an_impossible_profile_is_refused(row, message):
    assert message in refusal(beam(3, section={"profile": "mine"}, profiles=[{"id": "mine", **row}]))
