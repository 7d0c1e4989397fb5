"""Any of the six directions may be up, and a structure that is turned to suit behaves as it did."""

import re
from functools import cache
from itertools import product
from math import isclose
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest
from pytest import approx

import structopt
from builders import I_SECTION, analyzed, beam, case_of, model, refusal
from steel import EN, LRFD, METRIC, in_steel
from structopt._design.curves import Curves
from structopt._io.writing import write_model
from structopt._report.balance import balance_table, unbalanced_cases
from structopt._report.code_checks import code_analyses_table
from structopt._report.statements import assumptions
from turning import OTHER_UPS, TURNS, turned_name, turned_up, turned_vectors

PINNED = {"hinges": ["start", "end"]}
LINES = list(enumerate("AB"))
LEVELS = list(enumerate((1, 4.5, 7.5)))


def building(code):
    """Two bays and two storeys, with a pitched roof of tees, feet that can lift, and a balcony."""
    nodes = {f"{line}{i}{k}": (5 * i, 4 * j, z) for (j, line), i, (k, z) in product(LINES, range(3), LEVELS)}
    nodes |= {"RA": (2.5, 0, 8.5), "RB": (2.5, 4, 8.5), "tip": (12, 0, 4.5)}
    elements = []
    for line, i in product("AB", range(3)):
        elements.append((f"{line}{i}0-{line}{i}1", {"section": "lower"}))
        elements.append((f"{line}{i}2-{line}{i}1", {"section": "upper"}))  # drawn downwards
    for line, i, k in product("AB", range(2), (1, 2)):
        below_slab = {"offsets": {"start": [0, 0, -0.15], "end": [0, 0, -0.15]}} if (line, k) == ("B", 2) else {}
        elements.append((f"{line}{i}{k}-{line}{i + 1}{k}", below_slab))
    elements += [(f"A{i}{k}-B{i}{k}", {"section": "joist", **PINNED}) for i, k in product(range(3), (1, 2))]
    elements += [(f"{line}{i}2-R{line}", {"section": "tee"}) for line, i in product("AB", range(2))]
    elements += [("RA-RB", {"section": "angle"}), ("A21-tip", {"section": "joist"})]
    elements.append(("A00-B01", {"section": "angle", "type": "truss"}))
    supports = {f"{line}{i}0": "fixed" for line, i in product("AB", range(3))}
    supports["A00"] = {"fix": ["x", "y", "z"], "lifts": True}
    supports["B20"] = {"fix": ["x", "y", "rz"], "springs": {"z": 5e4}, "lifts": True}
    loads = [
        {"case": "G", "self_weight": 1},
        {"case": "G", "panel": "floor", "pz": -2},
        {"case": "G", "element": "A21-tip", "at": 0.6, "fz": -3},
        {"case": "G", "element": "RA-RB", "wz": -0.2},
        {"case": "G", "element": "A12-B12", "wy": -0.5, "axes": "local"},
        {"case": "G", "node": "RB", "fz": -2},
        {"case": "Q", "panel": "floor", "pz": -3},
        {"case": "Q", "element": "B02-B12", "wz": -2},
        {"case": "Q", "element": "B12-B22", "wz": -2},
        {"case": "S", "panel": "roof", "pz": -0.6, "axes": "projected"},
        {"case": "S", "element": "A12-RA", "wz": [-1, -0.5], "axes": "projected"},
        {"case": "W", "node": "A01", "fx": 8, "fy": 70},
        {"case": "W", "panel": "roof", "pz": 0.9, "axes": "local"},
        {"case": "W", "element": "A00-A01", "wy": 1, "axes": "local"},
    ]
    data = in_steel(model(nodes, elements, supports, loads), code, {"grade": "S355"}, METRIC, forces="code")
    profiles = {"s": "IPE 300", "joist": "IPE 240", "lower": "HEB 200", "upper": "HEB 160", "tee": "WT5X15"}
    profiles["angle"] = "L4X4X3/8"
    data["sections"] = [{"id": name, "material": "steel", "profile": one} for name, one in profiles.items()]
    data["limits"] += [
        {"type": "drift", "ratio": 300},
        {"type": "deflection", "ratio": 300},
        {"type": "displacement", "max": 0.05, "directions": ["z"]},
        {"type": "frequency", "mode": 1, "min": 1},
        {"type": "fit", "rule": "columns"},
        {"type": "fit", "rule": "flanges"},
    ]
    return data | {
        "diaphragms": [{"id": "first", "level": 4.5}],
        "panels": [
            {"id": "floor", "nodes": ["A01", "A21", "B21", "B01"], "span": "y", "restrains": True},
            {"id": "roof", "nodes": ["A02", "RA", "RB", "B02"], "span": "y", "restrains": True},
        ],
        "load_cases": [{"id": "G", "kind": "dead"}, {"id": "Q", "kind": "live", "pattern": True}],
        "combinations": [
            {"id": "gravity", "factors": {"G": 1.35, "Q": 1.5, "S": 0.75}},
            {"id": "wind", "factors": {"G": 1, "W": 1.5}},
        ],
        "analysis": {"mass_from": {"G": 1, "S": 0.2}},
    }


@cache
def result_of(code, up):
    return structopt.analyze(structopt.Model.model_validate(turned_up(building(code), up)))


def leaves(value):
    """The numbers and texts in nested data, in order. The names of axes are taken out, and so is `tilt`."""
    if isinstance(value, dict):
        value = [inner for key, inner in value.items() if key != "tilt"]
    if isinstance(value, list):
        return [leaf for inner in value for leaf in leaves(inner)]
    return [re.sub(r"\b[xyz]\b", "", value) if isinstance(value, str) else value]


def assert_alike(found, expected):
    for leaf, wanted in zip(leaves(found), leaves(expected), strict=True):
        assert isclose(leaf, wanted, rel_tol=1e-7, abs_tol=1e-7) if isinstance(wanted, float) else leaf == wanted


def at_nodes(case, name):
    return np.array([list(node.values()) for node in case[name].values()], dtype=float)


@pytest.mark.parametrize(("code", "up"), [*product([EN], OTHER_UPS), (LRFD, "-z")])
def test_a_turned_building_has_the_same_results(code, up):
    upright, turned = result_of(code, "z").to_dict(), result_of(code, up).to_dict()
    assert upright["cases"]["wind"]["reactions"]["A00"]["fz"] == 0  # it has lifted
    assert {"uplift", "diaphragm"} <= {condition["kind"] for condition in upright["conditions"]}
    for key in ("sections", "members", "code_checks", "conditions", "warnings", "frequencies", "buckling_factors"):
        assert_alike(turned[key], upright[key])
    for limit, expected in zip(turned["limits"], upright["limits"], strict=True):
        assert_alike(limit | {"value": 0}, expected | {"value": 0})

    renamed = [re.sub(r"\b[xy]\b", lambda axis: turned_name(axis[0], up), name) for name in upright["cases"]]
    assert list(turned["cases"]) == renamed
    for case, expected in zip(turned["cases"].values(), upright["cases"].values(), strict=True):
        assert_alike(case["elements"], expected["elements"])
        for name in ("displacements", "reactions"):
            assert at_nodes(case, name) == approx(turned_vectors(at_nodes(expected, name), up), abs=1e-9)

    sign = -1 if up.startswith("-") else 1
    assert [storey["level"] for storey in turned["storeys"]] == [sign * level for level in (4.5, 4.5, 7.5, 7.5)]
    for storey, expected in zip(turned["storeys"], upright["storeys"], strict=True):
        assert storey["direction"] == turned_name(expected["direction"], up)
        assert_alike(storey | {"level": 0}, expected | {"level": 0})


@pytest.mark.parametrize("up", OTHER_UPS)
def test_the_report_balances_and_names_the_plan_axes(up):
    result = result_of(EN, up)
    assert unbalanced_cases(balance_table(result.to_dict(), Curves(result.model))) == []
    tilts = [row[2] for row in code_analyses_table(result.to_dict(), result.model).rows[:4]]
    assert [tilt[:2] for tilt in tilts] == [way + axis for axis in "xyz" if axis != up[-1] for way in "+−"]


def test_the_report_says_which_way_is_down():
    assert "The z axis points down, and self-weight acts along +z." in assumptions(result_of(EN, "-z").model, True)
    assert "The x axis points up, and self-weight acts along −x." in assumptions(result_of(EN, "x").model, True)


def cantilever(tip, loads, up):
    return model({"A": (0, 0, 0), "B": tip}, ["AB"], {"A": "fixed"}, loads, I_SECTION, up=up)


@pytest.mark.parametrize(
    ("up", "upwards", "depth_of_column"),
    [
        ("z", [0, 0, 1], [1, 0, 0]),
        ("-z", [0, 0, -1], [1, 0, 0]),
        ("y", [0, 1, 0], [1, 0, 0]),
        ("-y", [0, -1, 0], [1, 0, 0]),
        ("x", [1, 0, 0], [0, 1, 0]),
        ("-x", [-1, 0, 0], [0, 1, 0]),
    ],
)
def test_self_weight_and_local_y(up, upwards, depth_of_column):
    def load_on(tip, load):
        return -at_nodes(case_of(cantilever(tip, [load], up)), "reactions")[0, :3]

    along_local_y = {"element": "AB", "wy": 1, "axes": "local"}
    weight = (2 * 0.15 * 0.012 + 0.276 * 0.008) * 7850 * 9.80665e-3
    assert load_on(depth_of_column, {"self_weight": 1}) == approx(-weight * np.array(upwards))
    assert load_on(depth_of_column, along_local_y) == approx(upwards)
    assert load_on(upwards, along_local_y) == approx(depth_of_column)


@pytest.mark.parametrize("up", TURNS)
def test_only_downward_loads_are_missed_as_mass(up):
    def warnings(fz):
        data = cantilever((2, 0, 0), [{"node": "B", "fz": fz}], "z")
        return str(analyzed(turned_up(data | {"limits": [{"type": "frequency", "mode": 1, "min": 1}]}, up))["warnings"])

    assert "mass_from" in warnings(-1)
    assert "mass_from" not in warnings(1)


@pytest.mark.parametrize("up", ["x", "-x", "-y", "-z"])
def test_a_plane_model_has_y_up(up):
    assert f"up: a plane model has y up, not {up}." in refusal(beam(4, [{"self_weight": 1}], up=up))


@pytest.mark.parametrize("typed", ["-Z", " - z", "−z", "–z"])
def test_a_minus_is_never_lost(typed):
    reaction = case_of(cantilever((2, 0, 0), [{"self_weight": 1}], typed))["reactions"]["A"]
    assert reaction["fz"] < 0


def cell_of_up(book):
    return next(row[1] for row in book["Settings"].iter_rows() if row[0].value == "up")


@pytest.fixture
def workbook(tmp_path):
    path = tmp_path / "m.xlsx"
    write_model(structopt.Model.model_validate(cantilever((2, 0, 0), [{"self_weight": 1}], "-z")), path, force=False)
    return path


def test_a_workbook_keeps_a_negative_axis_as_text(workbook):
    cell = cell_of_up(openpyxl.load_workbook(workbook))
    assert (cell.value, cell.data_type, cell.number_format, cell.quotePrefix) == ("-z", "s", "@", True)
    assert structopt.load(workbook).up == "-z"


def test_an_axis_that_excel_took_for_a_formula_is_refused(workbook, tmp_path):
    book = openpyxl.load_workbook(workbook)
    cell_of_up(book).value = "#NAME?"
    book.save(workbook)
    typed = tmp_path / "typed.xlsx"
    with ZipFile(workbook) as source, ZipFile(typed, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<v>#NAME?", b"<f>-z</f><v>#NAME?"))
    with pytest.raises(structopt.ModelError, match=r"Settings!B\d+: -z was taken for a formula"):
        structopt.load(typed)
