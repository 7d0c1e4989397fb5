"""Deflection is measured between the points that support a beam. Expected values are closed forms."""

import json

import numpy as np
import pytest
from pytest import approx

from builders import ROOT, analyzed, bar, between, designed, general, in_space, line, model
from structopt._design.sensitivities import gradients
from test_gradients import assert_gradients_agree

EI = 8000
DEFLECTION = [{"type": "deflection", "ratio": 360}]
HINGED = {"hinges": ["start", "end"]}


def fault(name):
    return json.loads((ROOT / f"tests/faults/{name}.json").read_text(encoding="utf-8"))


def spans(result):
    return {name: entry["span"] for name, entry in result["members"].items()}


def measured(data):
    row = analyzed(data)["limits"][0]
    return row["value"], row["limit"]


def with_section(data, name, columns):
    data["sections"].append({"id": name, "material": "steel", **columns})
    return data


def on_sections(*names):
    return [{"type": "deflection", "ratio": 360, "sections": list(names)}]


def test_a_girder_with_joists_is_one_span():
    data = fault("girder_with_joists")
    result = designed(data, seed=0)
    assert (result["status"], result["sections"]["s"]["profile"]) == ("feasible", "IPE 360")
    assert spans(result) == approx({"g0g1": 9, "g1g2": 9, "g2g3": 9, "g1w1": 4, "g2w2": 4})

    data["sections"][0]["profile"] = "IPE 270"
    row = analyzed(data)["limits"][0]
    assert (row["value"], row["limit"]) == approx((0.0638, 0.025), rel=2e-3)
    assert row["where"] == "span from node g0 to g3"


@pytest.mark.parametrize("variant", ["turned", "reversed", "rigid joists", "held sideways", "hinged far end"])
def test_variants_of_the_girder(variant):
    data = fault("girder_with_joists")
    data["sections"][0]["profile"] = "IPE 270"
    if variant == "turned":
        data["nodes"] = [
            {**row, "x": 0.8 * row["x"] - 0.6 * row["y"], "y": 0.6 * row["x"] + 0.8 * row["y"]} for row in data["nodes"]
        ]
        data["supports"][1]["fix"] = "pinned"
        data["supports"][0] = {"node": "g0", "fix": "pinned", "springs": {"rx": 1e-3, "ry": 1e-3}}
    elif variant == "reversed":
        data["elements"][1] |= {"start": "g2", "end": "g1"}
        data["elements"].reverse()
    elif variant == "held sideways":
        data["supports"].append({"node": "g1", "fix": ["y"]})
    else:
        for row in data["elements"][3:]:
            row["hinges"] = [] if variant == "rigid joists" else ["end"]
    assert measured(data) == approx((0.0638, 0.025), rel=0.01)


def test_a_label_overrides_the_span():
    data = fault("girder_with_joists")
    for row in data["elements"][:2]:
        row["member"] = "left"
    assert spans(analyzed(data)) == approx({"left": 6, "g2g3": 3, "g1w1": 4, "g2w2": 4})


@pytest.mark.parametrize("height", [2, -2], ids=["post", "hanger"])
def test_a_beam_that_carries_a_post_or_a_hanger_is_one_span(height):
    nodes = {"A": (0, 0), "B": (3, 0), "C": (6, 0), "P": (3, height)}
    data = model(nodes, ["AB", "BC", "BP"], {"A": "pinned", "C": ["y"]}, [{"node": "P", "fy": -10}], limits=DEFLECTION)
    for variant in (data, in_space(data)):
        assert measured(variant) == approx((10 * 6**3 / (48 * EI), 6 / 360))


def propped_beam(height, area, limit=None):
    nodes = {"A": (0, 0), "B": (6, 0), "C": (12, 0), "P": (6, height)}
    loads = [{"element": name, "wy": -5} for name in ("AB", "BC")]
    limits = [{"type": "deflection", "sections": ["s"], **(limit or {"ratio": 360})}]
    elements = ["AB", "BC", ("BP", {"section": "prop"})]
    data = model(nodes, elements, {"A": "pinned", "C": ["y"], "P": "pinned"}, loads, limits=limits)
    return with_section(data, "prop", bar(area))


@pytest.mark.parametrize("height", [3, -3], ids=["hanger", "prop"])
@pytest.mark.parametrize("limit", [{"ratio": 360}, {"max": 6 / 360}])
def test_a_firm_prop_is_a_support_and_one_of_no_size_is_not(height, limit):
    firm = propped_beam(height, 10.0, limit)
    for data in (firm, in_space(firm)):
        assert measured(data) == approx((0.0054161 * 5 * 6**4 / EI, 6 / 360), rel=1e-4)
    result = analyzed(propped_beam(height, 1e-12, limit))
    assert result["limits"][0]["value"] == approx(5 * 5 * 12**4 / (384 * EI), rel=1e-3)
    assert spans(result)["AB"] == approx(12)


def test_the_search_gains_nothing_by_a_soft_prop():
    result = designed(propped_beam(-3, between(1e-9, 1e-2)), method="sqp")
    assert result["status"] == "feasible"
    # Any softer, and the beam would sag more than 12/360 between its ends.
    assert 0.9 * 12 / 360 < -result["cases"]["L"]["displacements"]["B"]["y"] <= 12 / 360 * (1 + 1e-6)


def test_one_soft_prop_among_many():
    data = line(6, 36, [{"element": f"{i}-{i + 1}", "wy": -5} for i in range(6)], ("pinned", ["y"]), (1, 0))
    for i in range(1, 6):
        data["nodes"].append({"id": f"P{i}", "x": 6 * i, "y": -3})
        data["supports"].append({"node": f"P{i}", "fix": "pinned"})
        data["elements"].append(
            {"id": f"p{i}", "start": f"P{i}", "end": str(i), "section": "soft" if i == 2 else "firm"}
        )
    data = with_section(with_section(data, "soft", bar(1e-9)), "firm", bar(0.01)) | {"limits": on_sections("s")}
    assert list(spans(analyzed(data)).values())[:6] == approx([6, 12, 12, 6, 6, 6])


@pytest.mark.parametrize(("area", "sag"), [(1e-13, 1 / 8), (10.0, 0.0054161)])
def test_a_cantilever_on_a_prop_of_no_size_is_a_cantilever(area, sag):
    nodes = {"A": (0, 0), "B": (4, 0), "P": (4, -3)}
    elements = ["AB", ("BP", {"section": "prop"})]
    data = model(nodes, elements, {"A": "fixed", "P": "pinned"}, [{"element": "AB", "wy": -5}], limits=on_sections("s"))
    assert measured(with_section(data, "prop", bar(area))) == approx((sag * 5 * 4**4 / EI, 4 / 360), rel=1e-4)


def floor(girder_rigidity, joist_columns):
    """Two lines of joists, of two bays of 4 m, cross a girder of 9 m."""
    nodes = {f"g{i}": (3 * i, 0, 0) for i in range(4)}
    nodes |= {f"{side}{i}": (3 * i, y, 0) for side, y in (("n", 4), ("s", -4)) for i in (1, 2)}
    joists = [f"g{i}-{side}{i}" for side in "ns" for i in (1, 2)]
    elements = [(f"g{i}-g{i + 1}", {"section": "girder"}) for i in range(3)] + [
        (name, joist_columns) for name in joists
    ]
    supports = dict.fromkeys(["n1", "n2", "s1", "s2", "g3"], "pinned") | {"g0": ["x", "y", "z", "rx"]}
    data = model(nodes, elements, supports, [{"element": name, "wz": -15} for name in joists], limits=DEFLECTION)
    return with_section(data, "girder", general(girder_rigidity))


@pytest.mark.parametrize("joist_columns", [{}, {"hinges": ["start"]}], ids=["continuous", "hinged"])
def test_a_joist_ends_at_its_girder(joist_columns):
    assert list(spans(analyzed(floor(60000, joist_columns))).values()) == approx([9] * 3 + [4] * 4)


def test_a_girder_of_no_size_does_not_support_continuous_joists():
    result = analyzed(floor(1e-2, {}) | {"limits": on_sections("s")})
    assert (result["limits"][0]["value"], result["limits"][0]["limit"]) == approx(
        (5 * 15 * 8**4 / (384 * EI), 8 / 360), rel=1e-3
    )


def test_a_cross_beam_that_only_shares_the_load_is_no_support():
    nodes = {f"{name}{i}": (x, i, 0) for name, x in (("a", 0), ("m", 4), ("b", 8)) for i in range(4)}
    halves = [f"{end}{i}-m{i}" for end in "ab" for i in range(4)]
    elements = halves + [(f"m{i}-m{i + 1}", {"section": "cross"}) for i in range(3)]
    supports = {f"{end}{i}": "pinned" for end in "ab" for i in range(4)}
    data = model(nodes, elements, supports, [{"element": name, "wz": -5} for name in halves], limits=on_sections("s"))
    assert measured(with_section(data, "cross", general(1e6))) == approx((5 * 5 * 8**4 / (384 * EI), 8 / 360))


def test_cantilevers_that_carry_joists_and_an_edge_beam():
    nodes = {f"{name}{i}": (2 * i, y, 0) for name, y in (("a", 0), ("b", 3)) for i in range(3)}
    arms = [f"{name}{i}-{name}{i + 1}" for name in "ab" for i in range(2)]
    joists = ["a1-b1", "a2-b2"]
    loads = [{"element": name, "wz": -4} for name in joists]
    data = model(
        nodes, arms + [(name, HINGED) for name in joists], {"a0": "fixed", "b0": "fixed"}, loads, limits=DEFLECTION
    )
    result = analyzed(data)
    assert result["limits"][0]["value"] == approx(6 * (4**3 / 3 + 2**2 * (3 * 4 - 2) / 6) / EI)
    assert list(spans(result).values()) == approx([4] * 4 + [3] * 2)


def test_an_overhang_that_carries_a_post():
    nodes = {"A": (0, 0), "B": (6, 0), "C": (7, 0), "D": (8, 0), "P": (7, 1), "Q": (8, 1)}
    supports = {"A": "pinned", "B": ["y"]}
    data = model(nodes, ["AB", "BC", "CD", "CP", "DQ"], supports, [{"node": "Q", "fy": -10}])
    data["limits"] = [{"type": "deflection", "ratio": 360, "elements": ["AB", "BC", "CD"]}]
    for variant in (data, in_space(data)):
        assert measured(variant) == approx((10 * 2**2 * (6 + 2) / (3 * EI), 2 / 360))


def test_a_column_spans_past_its_girts():
    nodes = {f"{name}{i}": (x, 0, 2 * i) for name, x in (("a", 0), ("b", 3)) for i in range(4)}
    columns = [f"{name}{i}-{name}{i + 1}" for name in "ab" for i in range(3)]
    girts = ["a1-b1", "a2-b2"]
    supports = {f"{name}{i}": ["x", "y", "z", "rz"] if i == 0 else ["x", "y"] for name in "ab" for i in (0, 3)}
    loads = [{"element": name, "wy": 2} for name in girts]
    data = model(nodes, columns + [(name, HINGED) for name in girts], supports, loads, limits=DEFLECTION)
    assert measured(data) == approx((23 * 3 * 6**3 / (648 * EI), 6 / 360))


def test_the_storeys_and_bays_of_a_frame_that_sways_are_its_spans():
    nodes = {f"{i}{j}": (6 * i, 3 * j) for i in range(3) for j in range(4)}
    columns = [f"{i}{j}-{i}{j + 1}" for i in range(3) for j in range(3)]
    beams = [f"{i}{j}-{i + 1}{j}" for i in range(2) for j in (1, 2, 3)]
    loads = [{"element": name, "wy": -10} for name in beams] + [{"case": "W", "node": "03", "fx": 20}]
    data = model(nodes, columns + beams, {f"{i}0": "fixed" for i in range(3)}, loads, limits=DEFLECTION)
    assert list(spans(analyzed(data)).values()) == approx([3] * 9 + [6] * 6)


def truss(loads):
    nodes = {f"b{i}": (3 * i, 0) for i in range(5)} | {f"t{i}": (3 * i + 1.5, 1) for i in range(4)}
    web = [(f"{name}-t{i}", {"section": "web"}) for i in range(4) for name in (f"b{i}", f"b{i + 1}")]
    top = [(f"t{i}-t{i + 1}", {"section": "web"}) for i in range(3)]
    chord = [f"b{i}-b{i + 1}" for i in range(4)]
    data = model(nodes, chord + web + top, {"b0": "pinned", "b4": ["y"]}, loads, general(100), limits=on_sections("s"))
    return with_section(data, "web", bar(0.01))


def test_a_chord_must_meet_the_limit_over_a_panel_and_over_the_truss():
    assert measured(truss([{"element": "b1-b2", "wy": -5}]))[1] == approx(3 / 360)
    result = analyzed(truss([{"node": "b2", "fy": -100}]))
    sag = -result["cases"]["L"]["displacements"]["b2"]["y"]
    assert (result["limits"][0]["value"], result["limits"][0]["limit"]) == approx((sag, 12 / 360))


def test_the_end_panel_of_a_hung_chord_is_no_cantilever():
    data = truss([{"node": "b2", "fy": -100}])
    for row in data["elements"]:
        row["section"] = "s" if row["id"].startswith("t") else "web"
    result = analyzed(data)
    moved = {name: result["cases"]["L"]["displacements"][name]["y"] for name in ("t0", "t1")}
    assert result["limits"][0]["limit"] == approx(9 / 360)
    assert result["limits"][0]["value"] == approx(moved["t0"] - moved["t1"], rel=0.25)


def test_columns_that_shorten_unequally_leave_the_bays_as_the_spans():
    data = propped_beam(-3, 1.0)
    data["sections"][1] = {"id": "prop", "material": "steel", **general()}
    data["loads"].append({"case": "L", "node": "B", "fy": -4000})
    assert spans(analyzed(data))["AB"] == approx(6)


@pytest.mark.parametrize("path", ["small", "large"])
def test_the_gradient_of_a_span_of_several_members(path, monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0 if path == "large" else np.inf)
    rectangle = {"shape": "rectangle", "h": between(0.1, 0.3), "b": between(0.05, 0.1)}
    data = floor(1, {})
    data["sections"] = [{"id": name, "material": "steel", **rectangle} for name in ("s", "girder", "middle")]
    data["elements"][1]["section"] = "middle"
    data["loads"] += [{"case": "L", "node": "g1", "fy": 30, "fx": 5, "fz": -9}, {"case": "L", "self_weight": 1}]
    data["limits"] = [*DEFLECTION, {"type": "displacement", "max": 0.1}]
    assert np.abs(assert_gradients_agree(data)).max() > 0.01
    data = propped_beam(-3, between(1e-6, 1e-5))
    data["sections"][0] = {"id": "s", "material": "steel", **rectangle}
    data["loads"].append({"case": "L", "element": "AB", "at": 0.4, "fy": -7})
    assert np.abs(assert_gradients_agree(data)).max() > 0.01


def test_the_gradient_by_the_shape_of_a_span_and_a_stepped_column():
    nodes = {"A": (0, 0), "B": ({"parameter": "a"}, 0), "C": ({"parameter": "b"}, 0), "P": ({"parameter": "a"}, 1)}
    nodes["Q"] = ({"parameter": "a"}, {"parameter": "b"})
    loads = [{"node": "Q", "fy": -10, "fx": 1}, {"node": "P", "fy": -30}, {"element": "BC", "wy": -2}]
    parameters = [{"id": "a", "value": between(2, 3)}, {"id": "b", "value": between(5, 7)}]
    elements = ["AB", "BC", "BP", ("PQ", {"section": "upper", "k_major": 2.2, "unbraced": 2.6})]
    limits = [*DEFLECTION, {"type": "buckling"}]
    data = model(nodes, elements, {"A": "pinned", "C": ["y"]}, loads, parameters=parameters, limits=limits)
    assert np.abs(assert_gradients_agree(with_section(data, "upper", general(900)))).max() > 0.01
