"""Design to a code, and what the report shows of it."""

import json
import math
from typing import get_args

import openpyxl
import pytest

import builders
import structopt
from builders import analyzed, between, designed
from steel import EN, LRFD, METRIC, in_steel, member, ratio_of, squeeze
from structopt._limits.code import CodeColumns, CodeName
from structopt._limits.code.steel_codes import STEEL_CODES
from structopt._sections.known_profiles import KnownProfiles
from test_gradients import assert_gradients_agree


def profiles_matching(patterns):
    return [profile for pattern in patterns for profile in KnownProfiles().matching(pattern)]


def lightest_that_passes(patterns, data_for):
    """By trying each profile in turn. `data_for` makes the model from the name of a profile."""
    lightest_first = sorted(profiles_matching(patterns), key=lambda profile: profile.values["area"])
    return next(profile for profile in lightest_first if analyzed(data_for(profile.name))["status"] == "feasible")


@pytest.mark.parametrize(
    ("code", "patterns", "span", "loads"),
    [
        (EN, ["IPE*", "HEA*"], 7, [{"wy": -15}, squeeze(150)]),
        (EN, ["CHS 1*", "SHS 1*"], 4, [{"wy": -1}, squeeze(300)]),
        (LRFD, ["W1?X*"], 30, [{"wy": -1.5}]),
    ],
)
def test_one_member_gets_the_lightest_profile_that_passes(code, patterns, span, loads):
    expected = lightest_that_passes(patterns, lambda name: member(name, span, loads, code))
    result = designed(member({"profile": {"values": patterns}}, span, loads, code))
    assert result["status"] == "feasible"
    assert KnownProfiles().matching(result["sections"]["s"]["profile"])[0].values["area"] == expected.values["area"]


def test_the_schema_offers_just_the_codes_and_options_of_the_table():
    assert get_args(CodeName) == tuple(STEEL_CODES)
    options = {option for code in STEEL_CODES.values() for option in code.options}
    assert set(CodeColumns.model_fields) == {"code", "forces", *options}


def test_no_group_of_the_portal_shed_can_be_lighter():
    model = structopt.load("portal_shed")
    result = structopt.design(model)
    assert result.status == "feasible"
    for row, section in enumerate(model.sections):
        chosen = KnownProfiles().matching(result.model.sections[row].profile)[0]
        for profile in profiles_matching(section.profile.values):
            if profile.values["area"] < chosen.values["area"]:
                data = result.model.to_dict()
                data["sections"][row]["profile"] = profile.name
                assert analyzed(data)["status"] == "infeasible", profile.name


def test_a_continuous_search_ends_on_a_class_boundary():
    """A wide flange bends more cheaply about the minor axis, until it leaves class 2 and loses a third."""
    section = {"shape": "I", "h": 200, "tw": 6, "b": between(100, 400), "tf": between(4, 30)}
    result = designed(member(section, 4, [{"wy": -25}], EN, {"roll": 90}) | {"search": {"improvisations": 4}})
    b = result["sections"]["s"]["b"]
    tf = result["sections"]["s"]["tf"]
    assert result["status"] == "feasible"
    plastic = (2 * tf * b**2 + (200 - 2 * tf) * 36) / 4
    assert (b - 6) / 2 / tf == pytest.approx(10 * math.sqrt(235 / 355), rel=1e-5)
    assert plastic * 355 == pytest.approx(50e6, rel=1e-5)


def test_a_continuous_search_stays_within_the_rules():
    section = {"shape": "pipe", "d": between(50, 600), "t": between(1, 20)}
    result = designed(member(section, 8, [squeeze(200)]), method="sqp")
    assert result["utilization"] == pytest.approx(1, abs=1e-5)
    assert result["sections"]["s"]["d"] / result["sections"]["s"]["t"] == pytest.approx(90 * 235 / 355, rel=1e-5)


def test_a_list_that_runs_out_is_infeasible():
    result = designed(member({"profile": {"values": ["IPE 1*"]}}, 7, [{"wy": -30}]))
    assert result["status"] == "infeasible"
    assert result["limits"][0]["held_by"][0]["value"] == "IPE 180"


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("shape", ["I", "box"])
def test_gradients(code, shape):
    walls = {"tw": between(6, 12), "tf": between(8, 20)} if shape == "I" else {"t": between(6, 12)}
    section = {"shape": shape, "h": between(250, 400), "b": between(120, 200), **walls}
    nodes = {"A": (0, 0), "B": (0, {"parameter": "eaves"}), "C": ({"parameter": "span"}, 6), "D": (9, 0)}
    loads = [{"element": "BC", "wy": -20}, {"node": "B", "fx": 15, "fy": -400}, {"self_weight": 1}]
    elements = ["AB", ("BC", {"unbraced": 3.3, "unbraced_top": 2}), "DC"]
    parameters = [{"id": "eaves", "value": between(4, 5)}, {"id": "span", "value": between(8, 9)}]
    data = builders.model(nodes, elements, {"A": "fixed", "D": "pinned"}, loads, section, parameters=parameters)
    # Eurocode's worst cross-section is held in its place, which is exact only for the class that the section has.
    assert_gradients_agree(in_steel(data, code, {"grade": "S355"}, METRIC, "code"), within=1e-3 if code == EN else 1e-6)


def test_the_report_shows_the_working_and_the_workbook_every_member(run, tmp_path):
    data = member("IPE 330", 5.7, [{"wy": -10}])
    data["elements"][0]["member"] = "<b>"
    assert "turned off" in run("analyze", data, "--out", "out").stdout
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for text in ("member &lt;b&gt;", "6.3.2: lateral-torsional buckling", "Wpl,y fy", "× 355", "turned off", "Bolts"):
        assert text in page
    book = openpyxl.load_workbook(tmp_path / "out" / "results.xlsx")
    header, row = book["Code checks"].values
    assert dict(zip(header, row, strict=True))["utilization"] == pytest.approx(ratio_of(data))
    assert list(book["Working"].values)[-1][2] == "ratio"
    assert run("report", "out").exit_code == 0


def test_an_unchecked_section_is_reported_as_such(run, tmp_path):
    outcome = run("analyze", member({"shape": "pipe", "d": 400, "t": 4}, 2, [squeeze(10)]), "--out", "out")
    assert outcome.exit_code == 1
    assert "is unchecked" in outcome.stdout
    assert "could not be made" not in outcome.stderr
    assert "It is unchecked" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "out" / "result.json").read_text())["status"] == "infeasible"
