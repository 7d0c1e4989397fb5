"""Under limits, another program's file must give what the same structure gives as a model of our own."""

import json
from pathlib import Path

import pytest
from pytest import approx

import structopt
from s2k_files import ASSIGNMENTS, FIXED, IPE_300, IPE_500, SECTIONS, E, beam, cantilever, s2k, tables, workbook

COMBINATIONS = "COMBINATION DEFINITIONS"
PATTERNS = "LOAD PATTERN DEFINITIONS"
LISTS = "FRAME SECTION PROPERTIES 04 - AUTO SELECT"
PLANE = {"ACTIVE DEGREES OF FREEDOM": ["UX=Yes UY=No UZ=Yes RX=No RY=Yes RZ=No"]}
HELD = {"elements": [{"id": "B", "unbraced": 0}]}
# Of `beam`, under 1.35 and 1.5 times its loads. An IPE 500 has a plastic modulus of 2194 cm³.
FACTORED = (1.35 * 20 + 1.5 * 10) * 4**2 / 8 / (2194 * 0.355)
# Of an IPE 300.
INERTIA = 8356e-8


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(data, extra=None, code="EC3", **options):
        Path("hall.s2k").write_bytes(s2k(data).encode() if isinstance(data, dict) else data)
        Path("extra.json").write_text(json.dumps(extra or {}))
        return structopt.load("hall.s2k", code=code, with_file="extra.json", **options)

    return load


def analysis(model):
    return structopt.analyze(model).to_dict()


def ipe_300(joints, frames, restraints, others=()):
    """Each frame carries 5 kN/m."""
    own = {
        SECTIONS: [f"SectionName=IPE300 {IPE_300} A2Mod=0 A3Mod=0"],
        "FRAME LOADS - DISTRIBUTED": [f"Frame={name} LoadPat=P Dir=Gravity FOverLA=5 FOverLB=5" for name in frames],
    }
    return tables(joints, frames, restraints, own | dict(others), "IPE300")


def girder(frames, rollers, others=()):
    restraints = {1: "U1=Yes U2=Yes U3=Yes R1=Yes"} | dict.fromkeys(rollers, "U2=Yes U3=Yes R1=Yes")
    return ipe_300({1: (0, 0, 0), 2: (5, 0, 0), 3: (10, 0, 0)}, frames, restraints, others)


def storeys():
    joints = {f"{side}{floor}": (x, 0, 3.5 * floor) for side, x in (("a", 0), ("b", 6)) for floor in range(3)}
    frames = {"G1": ("a1", "b1"), "G2": ("a2", "b2"), "A": ("a0", "a2"), "B": ("b0", "b2")}
    return ipe_300(joints, frames, {"a0": FIXED, "b0": FIXED}, PLANE)


# Lengths


def test_a_girder_over_a_support_has_two_spans(load):
    result = analysis(load(girder({"A": (1, 3)}, (2, 3)), {"limits": [{"type": "deflection", "ratio": 250}]}))
    assert result["limits"][0]["utilization"] == approx(5 * 5**4 / (184.6 * E * INERTIA) / (5 / 250), rel=2e-3)


def test_an_overhang_is_a_cantilever(load):
    result = analysis(load(girder({"A": (1, 3)}, (2,)), {"limits": [{"type": "deflection", "ratio": 250}]}))
    assert result["limits"][0]["utilization"] == approx(5 * 5**4 / (4 * E * INERTIA) / (5 / 250), rel=2e-3)


def test_a_column_through_floors_buckles_between_them_and_still_takes_its_name(load):
    model = load(storeys(), {"elements": [{"id": "B", "k_major": 2}]})
    members = analysis(model)["members"]
    assert [members[name]["buckling_major"] for name in ("A.1", "A.2", "B.1", "B.2")] == approx([3.5, 3.5, 7, 7])


@pytest.mark.parametrize("releases", [[], ["Frame=A TI=Yes M2I=Yes M3I=Yes", "Frame=B TJ=Yes M2J=Yes M3J=Yes"]])
def test_a_mere_point_of_a_plane_file_braces_nothing(load, releases):
    others = PLANE | {"FRAME RELEASE ASSIGNMENTS 1 - GENERAL": releases}
    in_two = analysis(load(girder({"A": (1, 2), "B": (2, 3)}, (3,), others)))
    assert in_two["members"]["A"]["unbraced"] == approx(10)
    assert in_two["utilization"] == approx(analysis(load(girder({"A": (1, 3)}, (3,))))["utilization"], rel=1e-3)


def test_the_tip_of_a_plane_cantilever_is_free(load):
    def utilization(others):
        return analysis(load(ipe_300({1: (0, 0, 0), 2: (5, 0, 0)}, {"A": (1, 2)}, {1: FIXED}, others)))["utilization"]

    assert utilization(PLANE) == approx(utilization({}))


# Combinations


@pytest.mark.parametrize(
    ("others", "extra"),
    [
        ({COMBINATIONS: []}, {"combinations": [{"id": "SLS", "factors": {"DEAD": 1, "LIVE": 1}}]}),
        ({COMBINATIONS: []}, {"standard": "EN 1990"}),
        ({COMBINATIONS: ["ComboName=SLS CaseName=DEAD", "ComboName=SLS CaseName=LIVE"]}, {}),
        ({COMBINATIONS: ["ComboName=CREEP CaseName=DEAD ScaleFactor=2 SteelDesign=Deflection"]}, {}),
        ({COMBINATIONS: [], PATTERNS: [*beam()[PATTERNS], "LoadPat=SPARE DesignType=Other"]}, {}),
    ],
)
def test_unfactored_loads_are_never_the_only_ones_checked(load, others, extra):
    assert analysis(load(beam(others), HELD | extra))["utilization"] == approx(FACTORED, rel=2e-3)


def test_unfactored_loads_that_cannot_be_combined_are_refused(load):
    data = beam({COMBINATIONS: [], PATTERNS: ["LoadPat=DEAD DesignType=Other", "LoadPat=LIVE DesignType=Live"]})
    with pytest.raises(structopt.ModelError, match=r'"DEAD".*--skip combinations'):
        load(data)
    model = load(data, HELD | {"load_cases": [{"id": "DEAD", "kind": "dead"}]})
    assert analysis(model)["utilization"] == approx(FACTORED, rel=2e-3)


def test_an_envelope_keeps_its_set(load):
    data = beam()
    data[COMBINATIONS].append("ComboName=ALL ComboType=Envelope CaseName=ULS SteelDesign=Strength")
    assert [row.factors for row in load(data).combinations if row.set == "strength"] == [{"DEAD": 1.35, "LIVE": 1.5}]


def test_the_partial_factors_are_the_file_s(load):
    data = beam({"PREFERENCES - STEEL DESIGN - EUROCODE 3-2005": ["GammaM0=1.05 GammaM1=1.05 GammaM2=1.25"]})
    assert analysis(load(data, HELD))["utilization"] == approx(1.05 * FACTORED, rel=2e-3)
    own = {"limits": [{"type": "code", "code": "EC3", "gamma_m0": 1.2}]}
    assert analysis(load(data, HELD | own))["utilization"] == approx(1.2 * FACTORED, rel=2e-3)


# Choices, and the way back


@pytest.mark.parametrize("listed", [["IPE500"], ["IPE500", "OWN"]])
def test_the_given_size_is_a_choice_and_is_the_one_analysed(load, listed):
    own = 'SectionName=OWN Material=S Shape="I/Wide Flange" t3=0.3 t2=0.1 tf=0.01 tw=0.01'
    others = {
        SECTIONS: [f"SectionName=IPE500 {IPE_500}", own],
        ASSIGNMENTS: ["Frame=B AnalSect=OWN AutoSelect=L"],
        LISTS: [f"ListName=L SectionName={name}" for name in listed],
    }
    model = load(beam(others), HELD)
    mass = 0.0048 * 4 * 77 / 9.80665e-3
    assert (structopt.analyze(model).mass, structopt.design(model).mass) == approx((mass, mass))


def written_back(load, run, data, extra):
    """The design, and the analysis of its copy."""
    load(data, extra)
    outcome = run("design", "hall.s2k", "--code", "EC3", "--with", "extra.json", "--json", "--out", "out")
    return json.loads(outcome.stdout), analysis(load(Path("out/hall_designed.s2k").read_bytes()))


@pytest.fixture
def undrawn(monkeypatch):
    monkeypatch.setattr("structopt._report.folder.draw_results", lambda *arguments: [])


def test_each_gives_a_column_through_floors_one_size(load, run, undrawn):
    data = storeys() | {"JOINT LOADS - FORCE": ["Joint=a1 LoadPat=P F3=-500"]}
    result, again = written_back(load, run, data, {"sections": [{"id": "IPE300", "each": True}]})
    assert len(result["sections"]) > 1
    assert (again["mass"], again["utilization"]) == approx((result["mass"], result["utilization"]))


def test_a_section_with_no_shear_areas_is_replaced_by_one_without(load, run, undrawn):
    data = beam({SECTIONS: [f"SectionName=IPE500 {IPE_500} AS2=0 AS3=0"]})
    result, again = written_back(load, run, data, {})
    turn = result["cases"]["ULS"]["displacements"]["2"]["ry"]
    assert again["cases"]["ULS"]["displacements"]["2"]["ry"] == approx(turn)
    assert not structopt.load("out/hall_designed.s2k").analysis.shear_deformation


# Nothing is dropped in silence


@pytest.mark.parametrize(
    ("others", "feature"),
    [
        ({"JOINT LOADS - FORCE": ["Joint=2 LoadPat=P FZ=-10"]}, "tables"),
        ({COMBINATIONS: ["ComboName=U CaseName=P SF=1.5"]}, "tables"),
        ({COMBINATIONS: ["ComboName=U Type=Envelope CaseName=P"]}, "tables"),
        ({PATTERNS: ["LoadPat=P SelfWeight=1"]}, "tables"),
        ({"FRAME INSERTION POINT ASSIGNMENTS": ["Frame=B CardinalPt=10 ZI=0.2"]}, "tables"),
        ({"FRAME PROPERTY MODIFIERS": ["Frame=B EIModifier=0.8"]}, "tables"),
        ({"CASE - STATIC 6 - NONLINEAR STAGE DATA": ["Case=P Stage=1 LoadName=P LoadSF=1"]}, "cases"),
        ({"CASE - STATIC 2 - NONLINEAR LOAD APPLICATION": ['Case=P LoadApp="Displ Ctrl"']}, "cases"),
        ({"AUTO WAVE 1 - GENERAL": ["LoadPat=P WaveChar=Default"]}, "automatic-loads"),
        ({ASSIGNMENTS: ["Frame=B AnalSect=None"]}, "members"),
    ],
)
def test_what_would_be_lost_is_refused(load, others, feature):
    with pytest.raises(structopt.ModelError, match=f"--skip {feature}"):
        load(cantilever(others), code=None)


def test_an_unknown_key_that_means_nothing_is_passed_over(load):
    others = {"FRAME PROPERTY MODIFIERS": ["Frame=B EIModifier=1"], PATTERNS: ["LoadPat=P Extra=0 GUID=1e5"]}
    assert not load(cantilever(others), code=None).import_conditions


@pytest.mark.parametrize(
    "others",
    [{"MASS SOURCE": ["MassSource=M Loads=Yes"]}, {"FRAME ADDED MASS ASSIGNMENTS": ["Frame=B MassPerLen=1"]}],
)
def test_masses_that_are_not_read_stop_only_a_frequency_limit(load, others):
    assert not load(cantilever(others), code=None).import_conditions
    with pytest.raises(structopt.ModelError, match="--skip masses"):
        load(cantilever(others), {"limits": [{"type": "frequency", "min": 3}]}, code=None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(cantilever(), {"E1": "MPa"}), "the unit of E1 is not known"),
        (s2k(cantilever(load="F3=-1,000")).encode(), "may mark thousands"),
        (s2k(cantilever(load=f"F3={'1' * 200_000}x")).encode(), "must be a number"),
    ],
    ids=["unit", "comma", "digits"],
)
def test_a_number_is_not_guessed(load, content, message):
    with pytest.raises(structopt.ModelError, match=message):
        load(content, code=None)
