import math

import pytest
from pytest import approx

import structopt
from builders import E, analyzed, bar, beam, between, designed, general, in_space, model, refusal

FIRST = [{"type": "frequency", "mode": 1, "min": 1}]
THIRD = [{"type": "frequency", "mode": 3, "min": 1}]
MASSLESS = [{"id": "steel", "E": E, "density": 0}]


@pytest.mark.parametrize(
    ("ends", "hinges", "roots"),
    [
        (("pinned", "pinned"), [], [math.pi, 2 * math.pi, 3 * math.pi]),
        (("fixed", "fixed"), ["start", "end"], [math.pi, 2 * math.pi, 3 * math.pi]),
        (("fixed", None), [], [1.875104, 4.694091, 7.854757]),
        (("fixed", "fixed"), [], [4.730041, 7.853205, 10.995608]),
    ],
)
def test_first_three_frequencies_of_a_beam_in_one_element(ends, hinges, roots):
    data = beam(20, ends=ends, columns={"hinges": hinges}, limits=THIRD)
    expected = [root**2 / (2 * math.pi * 400) * math.sqrt(8000e3 / 78.5) for root in roots]
    assert analyzed(data)["frequencies"][:3] == approx(expected, rel=1e-3)
    data["sections"][0]["i_minor"] *= 1e4
    assert analyzed(in_space(data))["frequencies"][:3] == approx(expected, rel=1e-3)


@pytest.mark.parametrize("units", [("m", "kN", "kg"), ("mm", "N", "t"), ("in", "kip", "lb"), ("ft", "lbf", "lb")])
def test_mass_is_not_weight(units):
    more = {"units": dict(zip(("length", "force", "mass"), units, strict=True)), "limits": FIRST}
    materials = [{"id": "steel", "E": "1 GPa", "density": 0}]
    data = beam("1 m", section=bar("1000 mm2"), materials=materials, masses=[{"node": "B", "mass": "1000 kg"}], **more)
    assert analyzed(data)["frequencies"] == approx([5.0329], rel=1e-5)


def test_a_bar_has_consistent_mass():
    hertz = math.sqrt(3 * E * 1e3 / 7850) / 2 / (2 * math.pi)
    assert analyzed(beam(2, section=bar(), limits=FIRST))["frequencies"] == approx([hertz])


def test_loads_that_vibrate_as_mass():
    def first(loads, **more):
        return analyzed(beam(6, loads, limits=FIRST, analysis={"mass_from": {"L": 0.5}}, **more))["frequencies"][0]

    def uniform(kilograms):
        return math.pi / 72 * math.sqrt(8000e3 / kilograms)

    assert first([{"element": "AB", "wy": -4}, {"self_weight": 1}]) == approx(uniform(78.5 + 2000 / 9.80665), rel=1e-6)
    assert first([{"element": "AB", "wy": 4}]) == approx(uniform(78.5), rel=1e-6)
    central = math.sqrt(48 * 8000 / 216 * 9.80665 / 5) / (2 * math.pi)
    assert first([{"element": "AB", "at": 0.5, "fy": -10}], materials=MASSLESS) == approx(central, rel=1e-3)
    tip = math.sqrt(3 * 8000 / 216 * 9.80665 / 5) / (2 * math.pi)
    assert first([{"node": "B", "fy": -10}], ends=("fixed", None), materials=MASSLESS) == approx(tip)


def test_ignored_gravity_loads_warn_and_missing_modes_are_refused():
    assert "mass_from" in analyzed(beam(6, [{"element": "AB", "wy": -4}], limits=FIRST))["warnings"][0]
    assert "has no mode 3" in refusal(beam(2, section=bar(), limits=THIRD))
    assert "only 0 modes have mass" in refusal(beam(2, materials=MASSLESS, limits=FIRST))


def test_an_upper_limit_on_a_frequency():
    masses = [{"node": "B", "mass": 1000}]
    limits = [{"type": "frequency", "mode": 1, "min": 5, "max": 6}]
    data = beam(2, section=bar(between(1e-7, 1e-2)), masses=masses, limits=limits)
    assert analyzed(data)["utilization"] == approx(analyzed(data)["frequencies"][0] / 6)
    assert designed(data)["frequencies"][0] == approx(5)


def two_bars(low, high):
    nodes = {"A": (-2, 0), "B": (0, {"parameter": "rise"}), "C": (2, 0)}
    more = {"parameters": [{"id": "rise", "value": between(low, high)}], "limits": [{"type": "stress", "max": 2e5}]}
    return model(
        nodes,
        ["AB", "BC"],
        {"A": "pinned", "C": "pinned"},
        [{"node": "B", "fy": -100}],
        bar(between(1e-5, 1e-2)),
        **more,
    )


@pytest.mark.parametrize("low", [0.5, 0, -5])
def test_two_bars_stand_at_45_degrees(low):
    """A rise of zero, which is a mechanism, may be a bound or even mid-range."""
    result = structopt.design(two_bars(low, 5))
    assert abs(result.to_dict()["parameters"]["rise"]) == approx(2, rel=1e-4)
    assert result.mass == approx(7850 * 100 * 4 / 2e5, rel=1e-7)
    assert structopt.analyze(structopt.Model.model_validate(result.model.to_dict())).mass == result.mass


def test_analyze_takes_mid_range_with_scale_and_offset():
    data = two_bars(1, 3)
    data["nodes"][1]["y"] |= {"scale": -0.5, "offset": 2.5}
    result = analyzed(data)
    assert (result["parameters"], result["sections"]["s"]["length"]) == ({"rise": 2}, approx(5))
    assert "mechanism" in refusal(two_bars(-1, 1))


def test_a_first_value_that_collapses_an_element_is_refused():
    data = beam({"parameter": "p"}, ends=("fixed", None), parameters=[{"id": "p", "value": {"values": [-3, 0, 3, 5]}}])
    assert "zero length" in refusal(data)


def test_loads_and_limits_follow_the_length():
    """Two equal overhangs balance the span's moment at (√2 - 1)/2 of the length."""
    nodes = {
        "A": (0, 0),
        "B": ({"parameter": "a"}, 0),
        "C": ({"parameter": "a", "scale": -1, "offset": 10}, 0),
        "D": (10, 0),
    }
    loads = [{"element": name, "wy": -5} for name in ("AB", "BC", "CD")]
    more = {"parameters": [{"id": "a", "value": between(0, 4.9)}], "limits": [{"type": "stress", "max": 1e5}]}
    section = {"shape": "rectangle", "b": 0.1, "h": between(0.01, 1)}
    result = designed(model(nodes, ["AB", "BC", "CD"], {"B": "pinned", "C": ["y"]}, loads, section, **more))
    assert result["parameters"]["a"] == approx(5 * (math.sqrt(2) - 1), rel=1e-6)


def test_a_member_keeps_its_axes_as_it_leans():
    nodes = {"A": (0, 0, 0), "B": (0, {"parameter": "lean"}, 3)}
    loads, section = [{"node": "B", "fx": 10}], general(i_major=8e-5, i_minor=2e-5)
    parameters = [{"id": "lean", "value": between(-1, 1, start=0)}]
    nodes["C"] = (0, 5, 3)
    data = model(
        nodes, ["AB", ("BC", {"type": "truss"})], {"A": "fixed", "C": "pinned"}, loads, section, parameters=parameters
    )
    result = structopt.design(data)
    assert result.to_dict()["parameters"]["lean"] == 1
    assert result.to_dict()["cases"]["L"]["displacements"]["B"]["x"] == approx(10 * 10**1.5 / (3 * E * 8e-5))


def test_a_labelled_member_must_stay_straight():
    data = two_bars(-1, 1)
    for element in data["elements"]:
        element["member"] = "chord"
    data["parameters"][0]["value"] = between(-0.3, 0.3)
    assert "in some of the shapes allowed" in refusal(data)


def test_pictures_of_shapes_and_modes():
    assert "geometry" in structopt.analyze("roof_truss_shape").plot()
    figure = structopt.analyze(beam(20, limits=FIRST)).plot()["mode_1"]
    x, y = next(one for one in figure.axes[0].collections if one.get_gid() == "deformed").get_segments()[0].T
    assert y / y.max() == approx([math.sin(math.pi * at / 20) for at in x], abs=1e-5)
