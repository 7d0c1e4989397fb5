"""A support that has lifted ends no span. Expected values are closed forms."""

import numpy as np
import pytest
from pytest import approx

from builders import analyzed, between, general, model
from structopt._design.sensitivities import gradients
from test_gradients import assert_gradients_agree

EI = 8000
LIFTS = {"fix": ["y"], "lifts": True}


def in_line(places, supports, loads, sense=1, columns=None, **limit):
    """A beam through nodes A, B, ... at these x, or its mirror image with the elements listed backwards."""
    nodes = {name: (sense * x, 0) for name, x in zip("ABCD", places, strict=False)}
    elements = [(name, columns or {}) for name in ["AB", "BC", "CD"][: len(places) - 1]][::sense]
    limits = [{"type": "deflection", "ratio": 200, **limit}]
    return model(nodes, elements, supports, loads, general(EI), limits=limits)


def measured(data):
    row = analyzed(data)["limits"][0]
    return row["value"], row["limit"]


@pytest.mark.parametrize("columns", [{}, {"member": "beam"}])
@pytest.mark.parametrize("support", [LIFTS, {"springs": {"y": 1e5}, "lifts": True}])
def test_a_lifted_end_is_a_free_tip(support, columns):
    data = in_line([0, 4], {"A": "fixed", "B": support}, [{"node": "B", "fy": 10}], columns=columns)
    assert measured(data) == approx((10 * 4**3 / (3 * EI), 4 / 200), rel=1e-5)


def test_each_case_has_its_own_spans():
    """Pressed down it is a propped cantilever, which sags by wL⁴/184.6EI."""
    loads = [{"element": "AB", "wy": 1}, {"case": "down", "element": "AB", "wy": -30}]
    data = in_line([0, 4], {"A": "fixed", "B": LIFTS}, loads)
    assert measured(data)[0] == approx(30 * 4**4 / (184.6 * EI), rel=1e-3)
    data["loads"][0]["wy"] = 2
    assert measured(data)[0] == approx(2 * 4**4 / (8 * EI), rel=1e-5)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("middle", [["y"], LIFTS, {"springs": {"y": 1e10}}, "girder"])
def test_an_end_that_the_next_span_levers_up_is_an_overhang(middle, sense):
    """It goes on straight, at the slope wL³/24EI of the loaded span."""
    supports = {"A": "pinned", "B": middle, "C": LIFTS}
    data = in_line([0, 6, 14], supports, [{"element": "AB", "wy": -10}], sense, elements=["BC"])
    if middle == "girder":
        # It hangs on a stiff stub from the side, which is no prop.
        del data["supports"][1]
        data["nodes"].append({"id": "W", "x": sense * 6.5, "y": -0.06})
        data["supports"].append({"node": "W", "fix": ["y", "rz"]})
        data["sections"].append({"id": "stub", "material": "steel", **general(1e4 * EI)})
        data["elements"].append({"id": "stub", "start": "B", "end": "W", "section": "stub", "hinges": ["start"]})
    assert measured(data) == approx((8 * 10 * 6**3 / (24 * EI), 8 / 200), rel=1e-4)


@pytest.mark.parametrize(("load", "span", "divisor"), [(10, 8, 384 / 5), (-10, 4, 184.6)])
def test_a_span_goes_on_over_an_inner_support_only_when_that_lifts(load, span, divisor):
    loads = [{"element": name, "wy": load} for name in ("AB", "BC")]
    data = in_line([0, 4, 8], {"A": "pinned", "B": LIFTS, "C": ["y"]}, loads)
    assert measured(data) == approx((10 * span**4 / (divisor * EI), span / 200), rel=1e-3)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("supports", [{"B": LIFTS, "C": LIFTS}, {"B": LIFTS, "D": LIFTS}, {"B": LIFTS}])
def test_a_cantilever_reaches_over_all_that_has_lifted(supports, sense):
    data = in_line([0, 2, 4, 5], {"A": "fixed", **supports}, [{"node": "D", "fy": 10}], sense, elements=["CD"])
    assert measured(data) == approx((10 * 5**3 / (3 * EI), 5 / 200), rel=1e-5)


@pytest.mark.parametrize("path", ["small", "large"])
def test_the_gradient_of_a_lifted_overhang(path, monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0 if path == "large" else np.inf)
    data = in_line([0, 2, 4, 5], {"A": "fixed", "B": LIFTS, "C": LIFTS}, [{"node": "D", "fy": 10}])
    rectangle = {"shape": "rectangle", "h": between(0.1, 0.3), "b": 0.1}
    data["sections"] = [{"id": name, "material": "steel", **rectangle} for name in ("s", "root")]
    data["elements"][0]["section"] = "root"
    assert np.abs(assert_gradients_agree(data)).max() > 0.01
