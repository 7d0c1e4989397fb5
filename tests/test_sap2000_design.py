"""Designing a SAP2000 file, writing it back, and exporting to one."""

import difflib
import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import structopt
from random_buildings import random_building
from random_frames import random_frame
from s2k_files import ASSIGNMENTS, IPE_300, SECTIONS, WEIGHT, beam, s2k, workbook

EN = ("--code", "EN 1993-1-1")
HELD = {"elements": [{"id": "B", "unbraced": 0}]}
# The beam's moment is 84 kNm. IPE 200 resists 221 cm³ × 355 MPa = 78.4, and IPE 220 resists 101.
MOMENT = (1.35 * 20 + 1.5 * 10) * 4**2 / 8
# Of a square centimetre, over the beam's length.
KG = 1e-4 * 4 * WEIGHT / 9.80665e-3


def save(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())


@pytest.fixture
def designed(run, monkeypatch):
    """Gives the result of `hall.s2k`, or of another name, with its beam held sideways."""
    monkeypatch.setattr("structopt._report.folder.draw_results", lambda *arguments: [])

    def designed(content, *options, name="hall.s2k", extra=HELD, command="design"):
        save(name, s2k(content).encode() if isinstance(content, dict) else content)
        save("extra.json", extra)
        designed.outcome = run(command, name, *EN, "--with", "extra.json", "--out", "out", *options)
        return json.loads(Path("out/result.json").read_text()) if designed.outcome.exit_code < 2 else None

    return designed


def conditions(result):
    return {condition["kind"]: condition["text"] for condition in result["conditions"]}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_the_file_comes_back_with_only_its_sections_changed(designed, encoding):
    text = s2k(beam()).replace("Material=S ", 'Material="Stahl à" ')
    result = designed(text.encode(encoding))
    assert result["sections"]["IPE500"]["profile"] == "IPE 220"
    assert result["mass"] == approx(33.4 * KG, rel=2e-3)
    assert result["given"] == approx({"mass": 115.5 * KG, "utilization": MOMENT / (2194 * 0.355)}, rel=2e-3)
    assert "As given: mass 362" in designed.outcome.stdout
    assert "serviceability" in conditions(result)
    assert Path("hall.s2k").read_bytes() == text.encode(encoding)

    back = Path("out/hall_designed.s2k").read_bytes().decode(encoding)
    changes = [line for line in difflib.ndiff(text.splitlines(True), back.splitlines(True)) if line[0] in "+-"]
    assert [line for line in changes if line[0] == "-"] == [f"-    {beam()[ASSIGNMENTS][0]}\r\n"]
    assert changes[1] == changes[0].replace("-", "+").replace("IPE500", "IPE220")
    assert changes[2].startswith('+    SectionName=IPE220   Material="Stahl à"')
    again = structopt.analyze(structopt.load("out/hall_designed.s2k", code="EC3", with_file="extra.json"))
    assert (again.mass, again.utilization) == approx((result["mass"], result["utilization"]), rel=1e-9)


def test_excel_tables_come_back_in_the_units_of_their_columns(designed):
    data = beam({SECTIONS: ['SectionName=IPE500 Material=S Shape="I/Wide Flange" t3=500 t2=200 tf=16 tw=10.2']})
    content = workbook(data, dict.fromkeys(("t3", "t2", "tf", "tw"), "mm"))
    result = designed(content, name="hall.xlsx")
    assert structopt.load("out/hall_designed.xlsx").sections[0].profile == "IPE 220"
    assert structopt.analyze("out/hall_designed.xlsx").mass == approx(result["mass"])
    old, new = zipfile.ZipFile(io.BytesIO(content)), zipfile.ZipFile("out/hall_designed.xlsx")
    assert sum(old.read(part) != new.read(part) for part in old.namelist()) == 2


def test_an_auto_select_list_is_the_choice_and_its_own_definition_is_reused(designed):
    welded = 'SectionName=Plate Material=S Shape="I/Wide Flange" t3=.28 t2=.12 tf=.009 tw=.006'
    data = beam(
        {
            "FRAME SECTION PROPERTIES 04 - AUTO SELECT": [
                f"ListName=L SectionName={name}" for name in ("IPE300", "Plate", "IPE500")
            ]
        }
    )
    data[SECTIONS] += [f"SectionName=IPE300 {IPE_300}", welded]
    data[ASSIGNMENTS] = ["Frame=B AutoSelect=L AnalSect=IPE500 DesignSect=IPE500"]
    assert designed(data)["sections"]["IPE500"]["profile"] == "Plate"
    expected = s2k(data).replace("AnalSect=IPE500 DesignSect=IPE500", "AnalSect=Plate DesignSect=Plate")
    assert Path("out/hall_designed.s2k").read_bytes() == expected.encode()


def test_a_name_that_the_file_has_for_something_else_is_not_reused(designed):
    data = beam()
    data[SECTIONS].append(f"SectionName=IPE220 {IPE_300}")
    designed(data)
    (section,) = structopt.load("out/hall_designed.s2k").sections
    assert (section.id, section.profile) == ("IPE220 (2)", "IPE 220")


def test_offsets_follow_the_new_sizes(designed):
    data = beam({"FRAME INSERTION POINT ASSIGNMENTS": ['Frame=B CardinalPt="8 (top center)" Transform=Yes']})
    data["JOINT RESTRAINT ASSIGNMENTS"][1] += " U1=Yes"
    result = designed(data)
    depth = int(result["sections"]["IPE500"]["profile"].split()[1]) / 1000
    assert structopt.load("out/design.json").elements[0].offsets.start == approx((0, 0, -depth / 2))
    again = structopt.analyze(structopt.load("out/hall_designed.s2k", code="EC3", with_file="extra.json"))
    assert (again.status, again.utilization) == ("feasible", approx(result["utilization"], rel=1e-9))


def test_a_file_with_no_combinations_gets_those_of_the_standard(designed):
    result = designed(beam({"COMBINATION DEFINITIONS": []}), command="analyze")
    assert result["utilization"] == approx(MOMENT / (2194 * 0.355), rel=2e-3)
    assert "EN 1990" in conditions(result)["combinations"]
    assert not list(Path("out").glob("*.s2k"))


def test_a_case_in_no_combination_is_checked_too(designed):
    others = {
        "LOAD CASE DEFINITIONS": [f"Case={name} Type=LinStatic" for name in ("DEAD", "LIVE", "CRANE")],
        "CASE - STATIC 1 - LOAD ASSIGNMENTS": [
            "Case=DEAD LoadName=DEAD",
            "Case=LIVE LoadName=LIVE",
            "Case=CRANE LoadName=LIVE LoadSF=9",
        ],
    }
    assert designed(beam(others), command="analyze")["limits"][0]["case"] == "CRANE"


@pytest.mark.parametrize(
    ("others", "feature"),
    [
        ({"FRAME PROPERTY MODIFIERS": ["Frame=B I33Mod=0.8"]}, "modifiers"),
        ({"OVERWRITES - STEEL DESIGN - AISC 360-16": ["Frame=B XLMinor=2 Fy=0"]}, "overwrites"),
    ],
)
def test_what_a_code_would_miss_is_refused(designed, others, feature):
    assert designed(beam(others)) is None
    assert f"--skip {feature}" in designed.outcome.stderr
    assert feature in conditions(designed(beam(others), "--skip", feature))["skipped"]


def test_members_that_a_steel_code_cannot_check(designed):
    data = beam()
    data["JOINT COORDINATES"].append("Joint=3 XorR=5 Y=0 Z=0")
    data["CONNECTIVITY - FRAME"].append("Frame=C JointI=2 JointJ=3")
    data[ASSIGNMENTS].append("Frame=C AnalSect=G")
    data[SECTIONS].append("SectionName=G Material=S Shape=General Area=.01 I33=1e-4 I22=1e-4 TorsConst=1e-4")
    assert designed(data) is None
    assert "--skip unchecked-sections" in designed.outcome.stderr
    data[ASSIGNMENTS][1] += " MatProp=C"
    data["MATERIAL PROPERTIES 01 - GENERAL"].append("Material=C Type=Concrete")
    data["MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"].append("Material=C UnitWeight=25 E1=3e7 U12=.2")
    assert '"G"' in conditions(designed(data))["unchecked"]


def test_a_partial_model_adds_limits_and_choices(designed):
    """Under 30 kN/m, 4.4 mm takes over 11,360 cm⁴: HEA 260 has 10,450 and HEA 280 has 13,670."""
    sections = [{"id": "IPE500", "profile": {"values": ["HEA*"]}}]
    limits = [{"type": "deflection", "max": "4.4 mm", "cases": ["SLS"]}]
    combinations = [{"id": "SLS", "factors": {"DEAD": 1, "LIVE": 1}}]
    result = designed(beam(), extra=HELD | {"sections": sections, "limits": limits, "combinations": combinations})
    assert result["sections"]["IPE500"]["profile"] == "HEA 280"
    assert result["given"]["mass"] == approx(115.5 * KG, rel=2e-3)
    assert "serviceability" not in conditions(result)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ({"limits": [{"type": "stress"}]}, "with extra.json, limits[0]"),
        ({"units": {"length": "mm", "force": "kN", "mass": "kg"}}, "the model's units are length m"),
        ({"elements": [{"id": "X", "unbraced": 0}]}, "with extra.json, elements[0]"),
        ({"sections": 3}, "with extra.json, sections"),
        ([], "expected settings and tables"),
    ],
)
def test_faults_of_a_partial_model_name_it(designed, extra, message):
    assert designed(beam(), extra=extra) is None
    assert message in designed.outcome.stderr


def test_an_infeasible_design_says_so_in_the_name_and_no_earlier_copy_stays(designed):
    designed(beam())
    assert (
        designed(beam(), extra=HELD | {"sections": [{"id": "IPE500", "profile": "IPE 100"}]})["status"] == "infeasible"
    )
    assert [path.name for path in Path("out").glob("*.s2k")] == ["hall_INFEASIBLE.s2k"]
    designed(Path("out/hall_INFEASIBLE.s2k").read_bytes(), name="out/hall_INFEASIBLE.s2k")
    assert Path("out/hall_INFEASIBLE.s2k").exists()


@pytest.mark.parametrize(
    ("profile", "other", "stranger"),
    [
        ("W12X26", "W8X10", "WT4X5"),
        ("HSS6X6X1/4", "HSS4X2X1/8", "HSS6.625X0.280"),
        ("HSS6.625X0.280", "HSS4.000X0.125", "HSS6X6X1/4"),
        ("L 100x100x10", "L 50x50x5", "L4X4X1/2"),
        ("2L4X4X1/2X3/8", "2L3X3X1/4X3/8", "2L3X3X1/4X3/4"),
        ("C15X33.9", "C6X8.2", "MC12X40"),
    ],
)
def test_a_code_lets_a_profile_of_our_own_model_vary_within_its_series(tmp_path, profile, other, stranger):
    data = structopt.load("pratt_truss").to_dict()
    data["sections"] = [{"id": row["id"], "material": row["material"], "profile": profile} for row in data["sections"]]
    save(tmp_path / "model.json", data)
    amended = structopt.load(tmp_path / "model.json", code="AISC LRFD").to_dict()
    assert amended["limits"] == [*data["limits"], {"type": "code", "code": "AISC 360-22 LRFD"}]
    choice = amended["sections"][0]["profile"]
    assert choice["start"] == profile
    choice["start"] = other
    structopt.Model.model_validate(amended)
    choice["start"] = stranger
    with pytest.raises(structopt.ModelError, match="not one of this section's choices"):
        structopt.Model.model_validate(amended)


# Out and back

SHAPES = [
    {"profile": "IPE 300"},
    {"profile": "W8X31"},
    {"profile": "HSS6X4X1/4"},
    {"profile": "CFSHS 100x5"},
    {"profile": "L 150x90x10"},
    {"profile": "2L4X4X1/2X3/8"},
    {"profile": "UPN 200"},
    {"profile": "WT7X15"},
    {"profile": "own"},
    {"shape": "I", "h": 0.3, "b": 0.15, "tw": 0.0071, "tf": 0.0107},
    {"shape": "box", "h": 0.2, "b": 0.1, "t": 0.008, "r": 0.02},
    {"shape": "pipe", "d": 0.2, "t": 0.008},
    {"shape": "circle", "d": 0.12},
    {"shape": "angle", "h": 0.12, "b": 0.2, "t": 0.02},
    {"shape": "double_angle", "h": 0.2, "b": 0.1, "t": 0.012, "gap": 0.01},
]


def with_shapes(data, seed):
    sections = [{"id": f"s{n}", "material": "steel", **SHAPES[(3 * seed + n) % len(SHAPES)]} for n in range(3)]
    profiles = [{"id": "own", "shape": "I", "h": 0.31, "b": 0.16, "tw": 0.007, "tf": 0.011, "r": 0.014}]
    return data | {"sections": sections, "profiles": profiles, "analysis": {"shear_deformation": seed % 2 == 0}}


def assert_same_analysis(run, data, to_space=None, tolerance=1e-9):
    assert run("convert", data, "out.s2k").exit_code == 0
    ours, back = structopt.analyze(data).to_dict(), structopt.analyze("out.s2k").to_dict()
    assert back["mass"] == approx(ours["mass"], rel=1e-9)
    assert back["cases"].keys() == ours["cases"].keys()
    for name, case in ours["cases"].items():
        pairs = [
            (value, sign * back["cases"][name]["displacements"][node][other])
            for node, values in case["displacements"].items()
            for key, value in values.items()
            for other, sign in [to_space[key] if to_space else (key, 1)]
            if value is not None
        ]
        forces = [
            (row[key], back["cases"][name]["elements"][element][key])
            for element, row in case["elements"].items()
            for key in ("axial_max", "moment_major", "moment_minor")
            if row.get(key) is not None
        ]
        for given, found in (np.array(pairs).T, np.array(forces).T):
            assert found == approx(given, abs=tolerance * np.abs(given).max())


@pytest.mark.parametrize("seed", range(5))
def test_space_frames_go_out_and_back(run, seed):
    assert_same_analysis(run, with_shapes(random_frame(seed, space=True), seed))


@pytest.mark.parametrize("seed", range(3))
def test_plane_frames_go_out_and_back(run, seed):
    assert_same_analysis(run, random_frame(seed, space=False), {"x": ("x", 1), "y": ("z", 1), "rz": ("ry", -1)})


@pytest.mark.parametrize("seed", range(3))
def test_buildings_go_out_and_back(run, seed):
    assert_same_analysis(run, random_building(seed))


def test_tapers_slack_bars_and_second_order_go_out_and_back(run):
    data = random_frame(1, space=True) | {"analysis": {"second_order": True}}
    data["sections"] = [
        {"id": f"s{n}", "material": "steel", "shape": "box", "h": 0.4 + n / 10, "b": 0.3, "t": 0.02} for n in range(3)
    ]
    data["elements"][0]["section_end"] = "s2"
    data["elements"][-2]["type"] = "tension"
    data["loads"].append({"case": "b", "element": "e1", "temperature": 20})
    assert_same_analysis(run, data, tolerance=1e-6)  # that of the iteration


def test_an_export_keeps_names_as_text_and_says_what_it_left_out(run):
    data = structopt.load("portal_shed").to_dict()
    names = {data["nodes"][0]["id"]: 'a" _\nTABLE:  "X"', data["nodes"][1]["id"]: "x=1, y="}
    text = json.dumps(data)
    for old, new in names.items():
        text = text.replace(json.dumps(old), json.dumps(new))
    outcome = run("convert", json.loads(text), "out.s2k")
    assert "names as they are" in outcome.stderr
    assert "limits" in outcome.stderr
    assert structopt.analyze("out.s2k").mass == approx(structopt.analyze(data).mass)
