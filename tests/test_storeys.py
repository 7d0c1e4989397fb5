"""Storey drift in the result and the report, and what the pictures show of a building."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

import structopt
from builders import I_SECTION, analyzed, builtin, general, line, model
from structopt._design.curves import Curves
from structopt._report.page import render_page
from structopt._report.plots.model import model_figure
from turning import OTHER_UPS, turned_up


def shear_frame(**more):
    """Two storeys of 4 and 3, with rigid beams. Each storey has two columns with EI 8000."""
    nodes = {f"{side}{floor}": (x, y) for side, x in (("L", 0), ("R", 6)) for floor, y in enumerate((0, 4, 7))}
    beams = [(f"L{floor}-R{floor}", {"section": "rigid"}) for floor in (1, 2)]
    loads = [{"node": "L1", "fx": 10}, {"node": "L2", "fx": 20}, {"case": "small", "node": "L2", "fx": 1}]
    columns = ["L0-L1", "L2-L1", "R0-R1", "R1-R2"]
    data = model(nodes, columns + beams, {"L0": "fixed", "R0": "fixed"}, loads, general(area=10), **more)
    data["sections"].append({"id": "rigid", "material": "steel", **general(ei=1e10, area=10)})
    return data


def sway(shear, height):
    return shear * height**3 / (24 * 8000)


@pytest.mark.parametrize("diaphragms", [[], [{"id": "first", "level": 4}]])
def test_drift_of_a_shear_frame(diaphragms):
    lower, upper = analyzed(shear_frame(diaphragms=diaphragms))["storeys"]
    assert [(one["storey"], one["level"], one["height"], one["case"]) for one in (lower, upper)] == [
        (1, 4, 4, "L"),
        (2, 7, 3, "L"),
    ]
    assert [lower["drift"], upper["drift"]] == approx([sway(30, 4), sway(20, 3)], rel=1e-3)
    assert lower["ratio"] == approx(4 / sway(30, 4), rel=1e-3)
    assert lower["diaphragm"] == ("first" if diaphragms else None)


def test_drift_is_for_the_cases_that_limit_it():
    lower, _ = analyzed(shear_frame(limits=[{"type": "drift", "ratio": 300, "cases": ["small"]}]))["storeys"]
    assert (lower["case"], lower["drift"]) == ("small", approx(sway(1, 4), rel=1e-3))


def test_drift_is_for_service_under_a_standard():
    kinds = [{"id": "L", "kind": "wind"}, {"id": "small", "kind": "wind"}]
    lower, _ = analyzed(shear_frame(standard="EN 1990", load_cases=kinds))["storeys"]
    assert lower["drift"] == approx(sway(30, 4), rel=1e-3)


def test_trusses_and_masts_have_no_storeys():
    assert analyzed(builtin("ten_bar"))["storeys"] == []
    assert analyzed(line(3, 9, [{"node": "3", "fx": 1}], ("fixed", None)))["storeys"] == []


def test_the_report_has_the_storeys_even_of_a_result_stored_without_them(run):
    run("analyze", shear_frame(), "--out", "out")
    stored = json.loads(Path("out/result.json").read_text())
    storeys = stored.pop("storeys")
    Path("out/result.json").write_text(json.dumps(stored))
    assert run("report", "out").exit_code == 0
    header, upper, _ = openpyxl.load_workbook("out/results.xlsx")["Storey drift"].values
    assert upper[header.index("drift [m]")] == storeys[1]["drift"]
    assert 'id="drift"' in Path("out/report.html").read_text()


def test_the_page_says_what_a_standard_made():
    kinds = [{"id": "L", "kind": "wind"}, {"id": "small", "kind": "dead"}]
    data = shear_frame(standard="EN 1990", standard_factors={"gamma_g": 1.25}, load_cases=kinds)
    result = structopt.analyze(structopt.Model.model_validate(data))
    page = render_page(result.to_dict(), result.model, None, [])
    for phrase in ("<h3>Load combinations</h3>", "by EN 1990, with gamma_g 1.25.", "not derived from a site"):
        assert phrase in page


def drawn(data):
    """The curves of a model, and by their names the collections in its picture."""
    curves = Curves(structopt.Model.model_validate(data))
    [axes] = model_figure(curves, "", None, with_ids=True).axes
    return curves, {collection.get_gid(): collection for collection in axes.collections}


@pytest.mark.parametrize("up", OTHER_UPS)
def test_any_up_is_drawn_as_z_up_is(up):
    nodes = {"A": (0, 0, 0), "B": (0, 0, 3), "C": (4, 0, 3), "D": (4, 2, 3)}
    elements = ["AB", ("BC", {"haunches": {"start": 0.2}}), "CD"]
    data = model(nodes, elements, {"A": "fixed"}, [{"self_weight": 1}], I_SECTION)
    _, upright_picture = drawn(data)
    _, picture = drawn(turned_up(data, up))
    assert np.allclose(picture["members"].get_segments(), upright_picture["members"].get_segments())
    assert np.allclose(picture["wedges"].get_paths()[0].vertices, upright_picture["wedges"].get_paths()[0].vertices)


def test_floors_arms_and_haunches_are_in_the_picture():
    data = shear_frame(diaphragms=[{"id": "roof", "level": 7}])
    data["sections"] = [{"id": name, "material": "steel", **I_SECTION} for name in ("s", "rigid")]
    data["elements"][4]["offsets"] = {"start": [0.5, 0]}
    data["elements"][5]["haunches"] = {"end": 0.25}
    _, picture = drawn(data)
    assert np.allclose(picture["arms"].get_segments(), [[[0, 4], [0.5, 4]]])
    assert np.allclose(picture["members"].get_segments()[4], [[0.5, 4], [6, 4]])
    [haunch] = picture["wedges"].get_paths()
    assert np.allclose(haunch.vertices[:2], [[6, 7], [4.5, 7]])
    [floor] = picture["diaphragms"].get_paths()
    assert set(floor.vertices[:, 1]) == {7}


def test_a_condition_is_shown_without_a_code_limit(run):
    said = run("analyze", shear_frame(diaphragms=[{"id": "roof", "level": 7}]), "--out", "out").stdout
    assert "must be rigid in its plane" in said
    assert "must be rigid in its plane" in Path("out/report.html").read_text()
    assert openpyxl.load_workbook("out/results.xlsx")["Conditions"]["B2"].value == "diaphragm"
