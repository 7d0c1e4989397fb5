"""Follows docs/extending/shape.md, which adds a tee. Units are kN and m."""

import ast
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import structopt
from builders import analyzed, beam, between, designed, model, refusal
from recipes import ROOT, call_in_copy, follow_recipe
from steel import EN, LRFD, end_moments, in_steel, squeeze
from structopt._sections.families import FAMILIES

TEE = {"shape": "tee", "h": 0.2, "b": 0.15, "ts": 0.01, "tf": 0.02}
# By hand, from a flange of 3000 mm² and a stem of 1800 mm², whose centroids are 100 mm apart.
AREA = 4800e-6
TOP = 0.01 + 0.1 * 1800 / 4800
I_MAJOR = 0.15 * 0.02**3 / 12 + 0.01 * 0.18**3 / 12 + 3000e-6 * 1800e-6 / AREA * 0.1**2
I_MINOR = 0.02 * 0.15**3 / 12 + 0.18 * 0.01**3 / 12
# The (y, z) of all eight corners.
CORNERS = [
    (y, side * z)
    for y, z in [(TOP, 0.075), (TOP - 0.02, 0.075), (TOP - 0.02, 0.005), (TOP - 0.2, 0.005)]
    for side in (1, -1)
]
LIMITS = [{"type": "stress", "tension": 2e5, "compression": 8e4}]
PULL = 30


def call_each(calls):
    return {key: globals()[name](*arguments) for key, (name, *arguments) in calls.items()}


def as_shape_or_profile(as_profile):
    if as_profile:
        return {"section": {"profile": "T"}, "profiles": [{"id": "T", **TEE}]}
    return {"section": TEE}


def stress_range(data):
    element = analyzed(data)["cases"]["L"]["elements"]["AB"]
    return element["stress_min"], element["stress_max"]


def in_plane(as_profile, sagging, roll):
    """A uniform load on a simple span of 4 m, with this moment at its middle."""
    loads = [{"element": "AB", "wy": -sagging / 2}, squeeze(-PULL)]
    return stress_range(beam(4, loads, columns={"roll": roll}, **as_shape_or_profile(as_profile)))


def cantilever(fy, fz, **more):
    """1 m along x, so that local y is global z."""
    loads = [{"node": "B", "fx": PULL, "fy": fy, "fz": fz}]
    return model({"A": (0, 0, 0), "B": (1, 0, 0)}, ["AB"], {"A": "fixed"}, loads, **more)


def in_space(as_profile, fz):
    return stress_range(cantilever(2, fz, **as_shape_or_profile(as_profile)))


def check_gradients(sparse):
    from structopt._design.sensitivities import gradients
    from test_gradients import assert_gradients_agree

    section = {name: between(0.7 * TEE[name], 1.3 * TEE[name]) for name in ("h", "b", "ts", "tf")} | {"shape": "tee"}
    data = cantilever(2, -9, section=section, limits=LIMITS)
    data["loads"].append({"case": "L", "element": "AB", "wz": 14})
    with pytest.MonkeyPatch.context() as patch:
        if sparse:
            patch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0)
        assert_gradients_agree(data)
    return True


def design_with_outputs(folder):
    """The moment brings the tip of the stem of TEE to the limit in compression."""
    hogging = 8e4 * I_MAJOR / (0.2 - TOP)
    data = beam(4, end_moments(-hogging, -hogging), section=TEE | {"ts": between(0.004, 0.03)}, limits=LIMITS)
    result = structopt.design(data)
    workbook = Path(folder) / "tee.xlsx"
    source = Path(folder) / "tee.json"
    source.write_text(json.dumps(result.model.to_dict()), encoding="utf-8")
    subprocess.run([sys.executable, "-m", "structopt", "convert", source, workbook], check=True)
    result.save(Path(folder) / "out")
    return {
        "ts": result.to_dict()["sections"]["s"]["ts"],
        "from workbook": structopt.load(workbook).sections[0].ts,
        "from pickle": pickle.loads(pickle.dumps(result.model.sections[0])).ts,
        "is in report": "ts 0.01" in (Path(folder) / "out" / "report.html").read_text(encoding="utf-8"),
        "schema": json.dumps(structopt.Model.model_json_schema()["$defs"]["Section"]),
    }


def chosen_profile(fz):
    profiles = [
        {"id": "T", **TEE},
        {"id": "tube", "shape": "pipe", "d": 0.25, "t": 0.008},
        {"id": "flat", "shape": "rectangle", "h": 0.2, "b": 0.05},
    ]
    section = {"profile": {"values": ["T", "tube", "flat"]}}
    return designed(cantilever(0, fz, section=section, profiles=profiles, limits=LIMITS))["sections"]["s"]["profile"]


def code_refusal(code, as_profile):
    return refusal(in_steel(beam(4, [squeeze(1)], **as_shape_or_profile(as_profile)), code))


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """Everything is worked out in one process, which imports the copy of the package that has the tee."""
    folder = tmp_path_factory.mktemp("tee")
    follow_recipe("shape.md", folder)
    calls = [("design_with_outputs", str(folder)), ("chosen_profile", 20), ("chosen_profile", -20)]
    for flag in (False, True):
        calls += [("in_plane", flag, sagging, roll) for sagging in (12, -12) for roll in (0, 90, 180)]
        calls += [("in_space", flag, fz) for fz in (9, -9)]
        calls += [("check_gradients", flag), ("code_refusal", EN, flag), ("code_refusal", LRFD, flag)]
    answers = call_in_copy(folder, call_each, dict(enumerate(calls)))
    by_call = dict(zip(calls, answers.values(), strict=True))
    return by_call | {"design": by_call[calls[0]]}


def by_hand(compressing_flange, sideways):
    stresses = [PULL / AREA - compressing_flange * y / I_MAJOR + sideways * z / I_MINOR for y, z in CORNERS]
    return approx([min(stresses), max(stresses)], rel=1e-9)


@pytest.mark.parametrize("as_profile", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_stresses_follow_the_sign_of_the_moment(found, as_profile, sign):
    assert found["in_plane", as_profile, 12 * sign, 0] == by_hand(12 * sign, 0)
    assert found["in_plane", as_profile, 12 * sign, 90] == by_hand(0, 12)
    assert found["in_plane", as_profile, 12 * sign, 180] == by_hand(-12 * sign, 0)
    assert found["in_space", as_profile, 9 * sign] == by_hand(9 * sign, 2)


@pytest.mark.parametrize("sparse", [False, True])
def test_gradients_agree_with_differences(found, sparse):
    assert found["check_gradients", sparse]


def test_the_design_reaches_the_schema_the_workbook_and_the_report(found):
    design = found["design"]
    assert np.array([design["ts"], design["from workbook"], design["from pickle"]]) == approx(TEE["ts"], rel=1e-5)
    assert design["is in report"]
    assert '"tee"' in design["schema"]
    assert "Stem thickness of a tee." in design["schema"]


def test_a_choice_judges_each_profile_by_its_own_points(found):
    """The stem of the tee, which is the lightest, takes 163 MPa. That passes in tension and fails in compression."""
    assert found["chosen_profile", 20] == "T"
    assert found["chosen_profile", -20] == "tube"


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("as_profile", [False, True])
def test_a_code_limit_refuses_it(found, code, as_profile):
    assert 'section "s" is a tee, so the code has no rules for it' in found["code_refusal", code, as_profile]


def test_only_the_families_hold_the_name_of_a_shape():
    """Any string that is a shape's name counts, except where a catalogue's file declares its `shape=`."""
    sources = [path for path in (ROOT / "structopt").rglob("*.py") if path.parent.name != "families"]
    assert sources
    places = []
    for path in sources:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        declared = [node.value for node in nodes if isinstance(node, ast.keyword) and node.arg == "shape"]
        for node in nodes:
            if isinstance(node, ast.Constant) and node.value in FAMILIES and node not in declared:
                places.append(f"{path.name}:{node.lineno}")
    assert places == []
