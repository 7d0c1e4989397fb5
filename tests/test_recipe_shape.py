"""Follows docs/extending/shape.md, which adds a top hat. Units are kN and m."""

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
from outlines import Outline
from recipes import ROOT, call_in_copy, follow_recipe
from steel import EN, LRFD, end_moments, in_steel, squeeze
from structopt._sections.families import FAMILIES

HAT = {"shape": "hat", "h": 0.2, "b": 0.1, "t": 0.01, "brim": 0.02}
# The crown, the two webs and the two brims.
OUTLINE = Outline(
    HAT,
    [
        (0.19, 0.2, -0.04, 0.04),
        (0, 0.2, 0.04, 0.05),
        (0, 0.2, -0.05, -0.04),
        (0, 0.01, 0.05, 0.07),
        (0, 0.01, -0.07, -0.05),
    ],
)
LIMITS = [{"type": "stress", "tension": 2e5, "compression": 8e4}]
PULL = 30


def call_each(calls):
    return {key: globals()[name](*arguments) for key, (name, *arguments) in calls.items()}


def as_shape_or_profile(as_profile):
    if as_profile:
        return {"section": {"profile": "T"}, "profiles": [{"id": "T", **HAT}]}
    return {"section": HAT}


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

    section = {name: between(0.7 * HAT[name], 1.3 * HAT[name]) for name in ("h", "b", "t", "brim")} | {"shape": "hat"}
    data = cantilever(2, -9, section=section, limits=LIMITS)
    data["loads"].append({"case": "L", "element": "AB", "wz": 14})
    with pytest.MonkeyPatch.context() as patch:
        if sparse:
            patch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0)
        assert_gradients_agree(data)
    return True


def design_with_outputs(folder):
    """The moment brings the brims of HAT to the limit in compression."""
    hogging = 8e4 * OUTLINE.iz / OUTLINE.centroid[0]
    data = beam(4, end_moments(-hogging, -hogging), section=HAT | {"brim": between(0.005, 0.06)}, limits=LIMITS)
    result = structopt.design(data)
    workbook = Path(folder) / "hat.xlsx"
    source = Path(folder) / "hat.json"
    source.write_text(json.dumps(result.model.to_dict()), encoding="utf-8")
    subprocess.run([sys.executable, "-m", "structopt", "convert", source, workbook], check=True)
    result.save(Path(folder) / "out")
    return {
        "brim": result.to_dict()["sections"]["s"]["brim"],
        "from workbook": structopt.load(workbook).sections[0].brim,
        "from pickle": pickle.loads(pickle.dumps(result.model.sections[0])).brim,
        "is in report": "brim 0.02" in (Path(folder) / "out" / "report.html").read_text(encoding="utf-8"),
        "schema": json.dumps(structopt.Model.model_json_schema()["$defs"]["Section"]),
    }


def chosen_profile(fz):
    profiles = [
        {"id": "T", **HAT},
        {"id": "tube", "shape": "pipe", "d": 0.25, "t": 0.008},
        {"id": "flat", "shape": "rectangle", "h": 0.2, "b": 0.05},
    ]
    section = {"profile": {"values": ["T", "tube", "flat"]}}
    return designed(cantilever(0, fz, section=section, profiles=profiles, limits=LIMITS))["sections"]["s"]["profile"]


def code_refusal(code, as_profile):
    return refusal(in_steel(beam(4, [squeeze(1)], **as_shape_or_profile(as_profile)), code))


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """Everything is worked out in one process, which imports the copy of the package that has the hat."""
    folder = tmp_path_factory.mktemp("hat")
    follow_recipe("shape.md", folder)
    calls = [("design_with_outputs", str(folder)), ("chosen_profile", 20), ("chosen_profile", -20)]
    for flag in (False, True):
        calls += [("in_plane", flag, sagging, roll) for sagging in (12, -12) for roll in (0, 90, 180)]
        calls += [("in_space", flag, fz) for fz in (9, -9)]
        calls += [("check_gradients", flag), ("code_refusal", EN, flag), ("code_refusal", LRFD, flag)]
    answers = call_in_copy(folder, call_each, dict(enumerate(calls)))
    by_call = dict(zip(calls, answers.values(), strict=True))
    return by_call | {"design": by_call[calls[0]]}


def by_hand(compressing_crown, sideways):
    stresses = OUTLINE.stresses(PULL, sideways, compressing_crown)
    return approx([stresses.min(), stresses.max()], rel=1e-9)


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
    brims = np.array([design["brim"], design["from workbook"], design["from pickle"]])
    assert brims == approx(HAT["brim"], rel=1e-5)
    assert design["is in report"]
    assert '"hat"' in design["schema"]
    assert "Outstand of a hat." in design["schema"]


def test_a_choice_judges_each_profile_by_its_own_points(found):
    """The hat is the lightest. Its crown takes 72 MPa of the 80 allowed in compression, but its brims would take 84."""
    assert found["chosen_profile", 20] == "T"
    assert found["chosen_profile", -20] == "tube"


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("as_profile", [False, True])
def test_a_code_limit_refuses_it(found, code, as_profile):
    assert 'section "s" is a hat, so the code has no rules for it' in found["code_refusal", code, as_profile]


def test_only_the_families_hold_the_name_of_a_shape():
    """Any string that is a shape's name counts, except where a catalogue's file declares its `shape=`, and where
    another program's format gives its own names for ours, in a `shapes.py`.

    Two names have other meanings too: a choice of `lateral_buckling`, and in some files the quantity or the column.
    """
    of_other_angles = {"fields.py", "quantities.py", "merging.py", "vocabulary.py", "buildings.py", "supports.py"}
    sources = [path for path in (ROOT / "structopt").rglob("*.py") if path.parent.name != "families"]
    sources = [path for path in sources if not path.match("_io/*/shapes.py")]
    assert sources
    places = []
    for path in sources:
        text = path.read_text(encoding="utf-8")
        nodes = list(ast.walk(ast.parse(text)))
        declared = [node.value for node in nodes if isinstance(node, ast.keyword) and node.arg == "shape"]
        for node in nodes:
            if isinstance(node, ast.Constant) and node.value in FAMILIES and node not in declared:
                is_other_angle = node.value == "angle" and path.name in of_other_angles
                if not is_other_angle and "lateral_buckling" not in text.splitlines()[node.lineno - 1]:
                    places.append(f"{path.name}:{node.lineno}")
    assert places == []
