import math
from itertools import product
from pathlib import Path

import pytest
from pytest import approx

import structopt
from builders import E, analyzed, beam, builtin, designed, model, refusal
from structopt._sections.catalog import from_dimensions
from structopt._sections.known_profiles import KnownProfiles

INCH, CM = 0.0254, 0.01
matching = KnownProfiles().matching


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("w14x90", INCH, {"area": 26.5, "i_major": 999, "z_major": 157}),
        ("IPE300", CM, {"area": 53.81, "i_major": 8356, "z_major": 628.4}),
        ("CHS 244.5x10.0", CM, {"area": 73.7, "i_major": 5073}),
        ("HSS12X8X3/16", INCH, {"area": 6.76, "t": 0.174}),
        ("Pipe 10 STD", INCH, {"area": 11.5}),
        ("HE 300 B", CM, {"h": 30, "b": 30}),
    ],
)
def test_spot_values(name, unit, expected):
    (profile,) = matching(name)
    assert {key: profile.in_unit(unit)[key] for key in expected} == approx(expected, rel=5e-4)


def test_every_row_agrees_with_its_dimensions():
    """Against the sharp-cornered shape: fillets add a little to an I, and round corners take from a box.

    AISC tabulates three digits, and its weights are nominal.
    """
    assert len(matching("*")) == 289 + 525 + 240 + 294 + 259 + 218
    ranges = {"I": (0.98, 1.08), "box": (0.73, 1.005), "pipe": (0.95, 1.05)}
    for profile in matching("*"):
        values = profile.values
        sharp = from_dimensions(
            "", profile.shape, {k: values[k] for k in ("h", "b", "d", "t", "tw", "tf") if k in values}, 1
        )
        low, high = ranges[profile.shape]
        for key in ("area", "i_major", "i_minor", "w_major", "w_minor"):
            assert low <= values[key] / sharp.values[key] <= high, (profile.name, key)
        assert values["w_major"] == approx(2 * values["i_major"] / (values.get("h") or values["d"]), rel=0.025), (
            profile.name
        )
        assert 1.05 < values["z_major"] / values["w_major"] < 1.65, profile.name
        if profile.shape == "box" and "weight" in values:
            corners = (4 - math.pi) * 3 * values["t"] ** 2  # radii of 2t and t
            assert values["area"] == approx(sharp.values["area"] - corners, rel=0.01), profile.name
        if "weight" in values:
            # Hollow sections are weighed with their nominal wall, and designed with 0.93 of it.
            assert (
                0.98 <= values["weight"] / (values["area"] * 490 / 144) <= (1.02 if profile.shape == "I" else 1.12)
            ), profile.name


def span(profile, load=-10, **more):
    limits = [{"type": "stress", "max": 235e3}, {"type": "deflection", "ratio": 300}]
    return beam(6, [{"element": "AB", "wy": load}], section={"profile": profile}, limits=limits, **more)


def test_a_fixed_profile():
    result = analyzed(span("ipe 300"))
    assert (result["sections"]["s"]["profile"], result["mass"]) == ("IPE 300", approx(53.81e-4 * 6 * 7850, rel=1e-4))
    assert result["limits"][1]["value"] == approx(5 * 10 * 6**4 / (384 * E * 8356e-8), rel=1e-4)


@pytest.mark.parametrize("patterns", [["IPE*"], ["HE*A", "UC*"], ["W1?X*"], ["RHS*", "CHS*"]])
def test_the_lightest_profile_that_passes(patterns):
    options = [one.in_unit(1) | {"name": one.name} for pattern in patterns for one in matching(pattern)]
    passing = [
        one for one in options if one["w_major"] >= 45 / 235e3 and one["i_major"] >= 5 * 10 * 6**4 / (384 * E * 0.02)
    ]
    result = structopt.design(span({"values": patterns}))
    assert result.mass == approx(min(one["area"] for one in passing) * 6 * 7850)
    assert result.to_dict()["search"]["relaxed"] <= result.mass
    assert result.model.sections[0].profile in [one["name"] for one in passing]


def test_no_pair_of_profiles_is_lighter_in_a_portal():
    """With one column on its side, a step in its size shifts more load than a forecast shows."""
    data = builtin("portal_frame")
    data["limits"], data["elements"][0]["roll"] = [*data["limits"][:3], {"type": "buckling"}], 90

    def sized(*profiles):
        pairs = zip(("columns", "rafters"), profiles, strict=True)
        return data | {"sections": [{"id": name, "material": "steel", "profile": profile} for name, profile in pairs]}

    pairs = product(matching("HEB2??") + matching("HEB3??"), matching("IPE*")[-5:])
    results = (structopt.analyze(sized(first.name, second.name)) for first, second in pairs)
    lightest = min(result.mass for result in results if result.status == "feasible")
    assert structopt.design(sized({"values": ["HE*B"]}, {"values": ["IPE*"]})).mass == approx(lightest)


@pytest.mark.parametrize("others", [["HEB 200"], ["IPE 360", "HEB 300"]])
def test_each_profile_is_judged_by_its_own_stress_rule(others):
    """The tube passes on the vector sum of its moments, and would fail on their plain sum."""
    loads, limits = [{"node": "B", "fx": 12, "fy": 12}], [{"type": "stress", "max": 2e5}]
    section = {"profile": {"values": ["CHS 219.1x8", *others]}}
    result = designed(model({"A": (0, 0, 0), "B": (0, 0, 3)}, ["AB"], {"A": "fixed"}, loads, section, limits=limits))
    modulus = math.pi * (0.2191**4 - 0.2031**4) / (32 * 0.2191)
    assert (result["sections"]["s"]["profile"], result["utilization"]) == (
        "CHS 219.1x8",
        approx(36 * 2**0.5 / modulus / 2e5),
    )


def test_a_choice_with_a_bar_needs_a_type():
    data = beam(
        3, section={"profile": {"values": ["rod", "IPE 300"]}}, profiles=[{"id": "rod", "shape": "bar", "area": 1e-3}]
    )
    assert "chooses between a bar and other shapes" in refusal(data)


def test_own_profiles_and_proportions():
    profiles = [
        {"id": f"joist {h}", "shape": "rectangle", "b": b, "h": h / 1000}
        for b, h in ((0.02, 400), (0.05, 250), (0.1, 200))
    ]
    data = span({"values": ["JOIST*"]}, profiles=profiles)
    assert designed(data)["sections"]["s"]["profile"] == "joist 400"
    data["limits"].append({"type": "proportion", "ratio": "h/b", "max": 6})
    assert designed(data)["sections"]["s"]["profile"] == "joist 250"


def test_running_out_of_sizes(run):
    done = run("design", span({"values": ["IPE*"]}, load=-500))
    assert (done.exit_code, "could not" in done.stderr) == (1, False)
    assert "section s, which ran out of sizes at IPE 600" in done.stdout


def test_the_strongest_profile_need_not_be_the_heaviest():
    hold = designed(span({"values": ["IPE 300", "HEM 140"]}, load=-500))["limits"][0]["held_by"][0]
    assert (hold["section"], hold["value"]) == ("s", "IPE 300")


def test_unknown_profiles_get_the_nearest_names():
    assert "The nearest are IPE 300, IPE 330" in refusal(span("IPE 310"))
    assert "W14X90" in refusal(span({"values": ["W14X91"]}))
    assert "goes under values" in refusal(span("IPE*"))


def test_a_wildcard_after_trailing_zeros():
    assert matching("HSS10.000*") == [one for one in matching("*") if one.name.startswith("HSS10.000X")]


def test_profiles_command(run):
    assert "26.5" in run("profiles", "W14X90").stdout
    assert run("profiles", "ipe").stdout.count("IPE") == 18
    assert run("profiles", "IPE 310").exit_code == 2


def test_a_grade_fills_in_what_is_blank():
    def sag(**material):
        return analyzed(span("IPE 300", materials=[{"id": "steel", **material}]))

    assert sag(grade="S355")["limits"] == sag(E="210 GPa", density=7850)["limits"]
    assert sag(grade="A992")["limits"][1]["value"] == approx(sag(E="29000 ksi", density=1)["limits"][1]["value"])
    assert sag(grade="S355", density=1)["mass"] == approx(53.81e-4 * 6, rel=1e-4)


def test_the_report_has_the_relaxation_and_a_bill_by_profile(run):
    assert "could not" not in run("design", builtin("eight_storey_frame"), "--out", "out", "--improvisations", 0).stderr
    text = Path("out/report.html").read_text(encoding="utf-8")
    assert "That is a guide, not a proof" in text
    assert "W" in text.split("The bill of materials")[1].split("<td")[1]
