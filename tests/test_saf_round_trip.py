"""Models go out to SAF and back with the same analysis, in every convention that the format has."""

import copy
import itertools
import json
import math
import re
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import structopt
from random_buildings import random_building
from random_frames import random_frame
from saf_files import COORDINATES, FREEDOMS, HINGES, MEMBERS, NODES, SECTIONS, SUPPORTS, loaded, sheets_in
from structopt._design.export import plain_structure
from structopt._io.saf.writer import export_saf
from turning import turned_up

SIZES = [
    {"profile": "L 150x90x10"},
    {"profile": "UPN 200"},
    {"profile": "1/2 HEA 200"},
    {"profile": "IPE 300"},
    {"profile": "W12X26"},
    {"profile": "SHS 100x5"},
    {"profile": "CFRHS 150x100x5"},
    {"profile": "2L 150x90x10 SLBB"},
    {"profile": "own"},
    {"shape": "angle", "h": 0.2, "b": 0.1, "t": 0.012},
    {"shape": "channel", "h": 0.2, "b": 0.08, "tw": 0.008, "tf": 0.012},
    {"shape": "tee", "h": 0.2, "b": 0.15, "tw": 0.008, "tf": 0.012},
    {"shape": "box", "h": 0.2, "b": 0.1, "t": 0.008, "r": 0.016},
    {"shape": "box", "h": 0.2, "b": 0.1, "t": 0.008},
    {"shape": "pipe", "d": 0.2, "t": 0.006},
    {"shape": "circle", "d": 0.1},
    {"shape": "rectangle", "h": 0.2, "b": 0.05},
]
WELDED = {"material": "steel", "shape": "I", "b": 0.15, "tw": 0.008, "tf": 0.012}


def varied_frame(seed, space=True):
    """With every kind of section, and whatever else SAF can hold."""
    random = np.random.default_rng(seed)
    data = random_frame(seed, space)
    data["analysis"] = {"shear_deformation": True}
    data["profiles"] = [{"id": "own", "shape": "I", "h": 0.3, "b": 0.2, "tw": 0.01, "tf": 0.015, "r": 0.02}]
    data["sections"] = [{"id": "low", "h": 0.2, **WELDED}, {"id": "high", "h": 0.4, **WELDED}]
    points = {row["id"]: np.array([row[axis] for axis in "xyz" if axis in row]) for row in data["nodes"]}
    data["elements"][0] |= {"section": "low", "section_end": "high"}
    for number, row in enumerate(data["elements"][1:]):
        row["section"] = f"s{number}"
        data["sections"].append({"id": f"s{number}", "material": "steel", **SIZES[(6 * seed + number) % len(SIZES)]})
        chord = points[row["end"]] - points[row["start"]]
        if number % 3 == 0:
            arms = random.uniform(-0.2, 0.2, (2, len(chord)))
            arms -= np.outer(arms @ chord, chord) / (chord @ chord)
            row["offsets"] = dict(zip(("start", "end"), arms.tolist(), strict=True))
    more = {"fz": 7e4, "mx": 500, "my": 900} if space else {}
    data["elements"][1]["roll"] *= space
    data["elements"][1]["releases"] = {"start": {"mz": 3000, "fy": 4e4, **more}, "end": {"fx": 2e5}}
    data["loads"] += [
        {"case": "c", "element": "e1", "temperature": 30},
        {"case": "c", "node": "n0", "dx": 0.003, "dy": -0.002, "drz": 0.001},
    ]
    return data


def exported(data):
    return export_saf(plain_structure(structopt.Model.model_validate(data)))


def movements(model):
    """(cases, nodes, 6), by the names of both."""
    cases = structopt.analyze(model).to_dict()["cases"]
    names = sorted(next(iter(cases.values()))["displacements"])
    rows = [[cases[name]["displacements"][node] for node in names] for name in sorted(cases)]
    return np.array([[[row.get(key) or 0 for key in ("x", "y", "z", "rx", "ry", "rz")] for row in one] for one in rows])


def assert_same(found, expected):
    for one, other in zip(found, expected, strict=True):
        assert np.abs(one - other).max() <= 1e-9 * np.abs(other).max()


@cache
def base(seed):
    data = varied_frame(seed)
    return sheets_in(exported(data).content), movements(data)


@pytest.mark.parametrize("up", ["x", "-y"])
def test_a_space_frame_keeps_its_axes_its_stresses_and_its_mass(tmp_path, up):
    data = varied_frame("xyz".index(up[-1]))
    data = data if up == "z" else turned_up(data, up)
    content, omissions = exported(data)
    model = loaded(tmp_path, content)

    assert omissions == []
    assert_same(movements(model), movements(data))
    found, expected = (structopt.analyze(one).to_dict() for one in (model, data))
    assert found["mass"] == pytest.approx(expected["mass"], rel=1e-9)
    for name, element in expected["cases"]["both"]["elements"].items():
        for key in ("stress_min", "stress_max"):
            assert found["cases"]["both"]["elements"][name][key] * 1000 == pytest.approx(element[key], rel=1e-7)


@pytest.mark.parametrize("seed", range(2))
def test_a_plane_frame_stands_in_the_plane_xz(tmp_path, seed):
    data = varied_frame(seed, space=False)
    found = movements(loaded(tmp_path, exported(data).content))
    assert_same(found[..., [0, 2, 4]] * [1, 1, -1], movements(data)[..., [0, 1, 5]])


def test_a_model_in_inches_is_written_in_imperial_units(tmp_path):
    data = random_frame(1, space=True) | {"units": {"length": "in", "force": "lbf", "mass": "lb"}}
    data["loads"].append({"case": "b", "self_weight": 1.2})
    content, omissions = exported(data)

    assert sheets_in(content)["Model"]["System of units"] == "Imperial"
    assert_same(movements(loaded(tmp_path, content)) * [12, 12, 12, 1, 1, 1], movements(data))
    assert any("no factor on self-weight, so in case b" in sentence for sentence in omissions)


def vector(row):
    return np.array([row[header] for header in COORDINATES], dtype=float)


def set_vector(row, values):
    row.update(zip(COORDINATES, values.tolist(), strict=True))


def rows_of(sheets, *titles):
    return [row for title in titles for row in sheets.get(title, ())]


def permute_joint(row, old_axes):
    old = dict(row)
    for offset in (0, 3):
        for new, source in enumerate(old_axes):
            springs = [f"Stiffness {name}" for name in ("X", "Y", "Z", "Fix", "Fiy", "Fiz")]
            for headers in (FREEDOMS, springs):
                row[headers[offset + new]] = old.get(headers[offset + source])


def turn_globally(sheets, vertical, turn):
    """`turn` takes old coordinates to new ones."""
    sheets["Model"]["Global coordinate system"] = vertical
    for row in rows_of(sheets, NODES, MEMBERS):
        set_vector(row, turn @ vector(row))
    for row in sheets[SUPPORTS]:
        permute_joint(row, np.abs(turn).argmax(axis=1))
    for row in (row for title, rows in sheets.items() if title.startswith("Str") for row in rows if "Direction" in row):
        old = "xyz".index(row["Direction"][-1].lower())
        new = np.abs(turn[:, old]).argmax()
        row["Direction"] = row["Direction"][:-1] + ("XYZ" if row["Direction"].isupper() else "xyz")[new]
        row.update({header: value * turn[new, old] for header, value in row.items() if "value" in header.lower()})


def reverse(sheets, row):
    row["Nodes"] = ";".join(row["Nodes"].split(";")[::-1])
    for hinge in sheets[HINGES]:
        if hinge["Member"] == row["Name"]:
            hinge["Position"] = {"Begin": "End", "End": "Begin"}[hinge["Position"]]
    for load in (load for title, rows in sheets.items() if title.startswith("Str") for load in rows):
        if row["Name"] in (load.get("Member"), load.get("Reference member")):
            load["Origin"] = {"From start": "From end", "From end": "From start"}[load["Origin"]]
    for taper in sheets["StructuralCurveMemberVarying"]:
        if taper["Name"] == row.get("Arbitrary definition"):
            taper["Cross sections 1"] = ",".join(taper["Cross sections 1"].split(",")[::-1])


def turn_sections(sheets, name, random):
    """Each section stays where it is, and the member's axes are renamed around it."""
    sheets["Model"]["LCS of cross-section"] = name
    labels = re.findall("(Minus)?([XYZ])", name)
    points = {row["Name"]: vector(row) for row in sheets[NODES]}
    for row in sheets[MEMBERS]:
        start, end = (points[node] for node in row["Nodes"].split(";"))
        x = (end - start) / np.linalg.norm(end - start)
        top = vector(row)
        left = np.cross(top, x)
        new = {axis: -old if minus else old for (minus, axis), old in zip(labels, (top, left, x), strict=True)}
        ends = ["Beg", "End"]
        header = "Analysis {} Eccentricity of {} Node".format
        arms = [row[header("Y", one)] * left + row[header("Z", one)] * top for one in ends]
        if new["X"] @ x < 0:
            reverse(sheets, row)
            ends.reverse()
        row.update({header(axis, one): arm @ new[axis] for one, arm in zip(ends, arms, strict=True) for axis in "YZ"})

        axis, kind, degrees = random.choice(["Y", "Z"]), random.choice(["vector", "point"]), random.uniform(-180, 180)
        given = 2 * Rotation.from_rotvec(-degrees * new["X"], degrees=True).apply(new[axis]) + random.uniform(-3, 3) * x
        row.update({"LCS": f"{axis.lower()} by {kind}", "LCS Rotation": degrees})
        set_vector(row, given + start if kind == "point" else given)
    if labels[0][1] == "Y":
        for row in sheets[HINGES]:
            permute_joint(row, (0, 2, 1))
        for row in sheets[SECTIONS]:
            row["Iy"], row["Iz"] = row["Iz"], row["Iy"]


FOOT, INCH, KIP, POUND = 0.3048, 25.4, 4.4482216152605, 0.45359237
# One imperial unit, in the metric one.
IMPERIAL = {
    "Coordinate [XYZ]": FOOT,
    "Unit mass": POUND / FOOT**3,
    "[EG] modulus": 1000 * KIP / INCH**2,
    "Thermal expansion": 1.8,
    "deltaT": 1 / 1.8,
    "A": FOOT**2,
    "I[yzt]": FOOT**4,
    ".*Eccentricity.*|Translation value": INCH,
    "Rotation value": 1000 * math.pi / 180,
    "Stiffness [XYZ]": KIP / FOOT / 1000,
    "Stiffness Fi.": KIP * FOOT * 180 / math.pi / 1000,
    "Value [12]": KIP / FOOT,
}


def make_imperial(sheets):
    sheets["Model"]["System of units"] = "Imperial"
    for title, rows in sheets.items():
        units = IMPERIAL | {"Value": KIP * FOOT if title.endswith("Moment") else KIP}
        for row in rows if isinstance(rows, list) else ():
            for header, (pattern, size) in itertools.product(list(row), units.items()):
                if row[header] is not None and re.fullmatch(pattern, header):
                    row[header] /= size
            if "Parameters" in row:
                row["Parameters"] = ";".join(str(float(part) / INCH) for part in str(row["Parameters"]).split(";"))


# By rows, the new axes among the old ones.
TURNS = {
    "Z vertical": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "X vertical": [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
    "Y vertical": [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
    "minus Z vertical": [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
    "minus X vertical": [[0, 0, -1], [0, 1, 0], [1, 0, 0]],
    "minus Y vertical": [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
}
SECTION_AXES = [
    *("ZYX", "MinusYZX", "MinusZMinusYX", "YMinusZX"),
    *("YZMinusX", "MinusZYMinusX", "MinusYMinusZMinusX", "ZMinusYMinusX"),
]


# Each vertical, and each set of section axes, comes in both systems of units.
CONVENTIONS = [(list(TURNS)[number % 6], SECTION_AXES[number % 8], number >= 12) for number in range(24)]


@pytest.mark.parametrize(("vertical", "section_axes", "is_imperial"), CONVENTIONS)
def test_every_convention_gives_the_same_analysis(tmp_path, vertical, section_axes, is_imperial):
    numbers = list(TURNS).index(vertical), SECTION_AXES.index(section_axes)
    sheets, expected = copy.deepcopy(base(sum(numbers) % 3))
    turn = np.array(TURNS[vertical], dtype=float)
    turn_globally(sheets, vertical, turn)
    turn_sections(sheets, section_axes, np.random.default_rng(numbers))
    if is_imperial:
        make_imperial(sheets)

    found = movements(loaded(tmp_path, sheets))
    found[..., :3] *= FOOT if is_imperial else 1
    assert_same(found @ np.kron(np.eye(2), turn), expected)


@pytest.mark.parametrize("up", ["z", "-y"])
def test_a_support_that_lifts_still_does(tmp_path, up):
    data = varied_frame(0)
    data["supports"].append({"node": "n4", "fix": ["z"], "lifts": True})
    data["supports"].append({"node": "n5", "springs": {"z": 900}, "lifts": True})
    data = data if up == "z" else turned_up(data, up)
    assert_same(movements(loaded(tmp_path, exported(data).content)), movements(data))


def test_our_own_file_keeps_the_settings_of_its_analysis(tmp_path):
    data = varied_frame(0) | {"analysis": {"second_order": True}}
    assert loaded(tmp_path, exported(data).content).to_dict()["analysis"] == {"second_order": True}


def test_what_saf_cannot_hold_is_said():
    data = random_building(0) | {"analysis": {"second_order": True}}
    data["sections"][0] = {"id": "s0", "material": "steel", "profile": "IPE 300"}
    data["elements"][0] |= {"haunches": {"start": 0.2}, "member": "post"}
    text = "\n".join(exported(data).omissions)
    for words in (
        *("diaphragm floor 3.5", "masses", "second-order", "shear deformation", "member labels of element 00-10"),
        *("no shape for sections s1 and s2", "only across a member", "haunches of element 00-10"),
        *("so nodes 01, 02 and 03 must be turned", "settlements of node 02"),
    ):
        assert words in text


def test_names_stay_text_and_keep_out_of_the_lists(tmp_path):
    text = json.dumps(varied_frame(0))
    for old, new in {"n0": "a;b", "n1": "a_b", "n2": "=1+1", "n3": "007", "e1": "=A1;x", "low": "l,o;w"}.items():
        text = text.replace(json.dumps(old), json.dumps(new))
    data = json.loads(text)
    content, omissions = exported(data)
    model = loaded(tmp_path, content)

    assert [row.id for row in model.nodes][:4] == ["a_b 2", "a_b", "=1+1", "007"]
    assert model.elements[1].id == "=A1;x"
    assert len(omissions) == 2
    assert structopt.analyze(model).to_dict()["mass"] == pytest.approx(structopt.analyze(data).to_dict()["mass"])


def test_convert_writes_a_workbook_that_is_known_by_its_content(run, tmp_path):
    assert run("convert", "ten_bar", "out.xlsx", "--to", "saf").exit_code == 0
    pounds = structopt.analyze(structopt.load("ten_bar")).to_dict()["mass"]
    assert structopt.analyze(structopt.load(tmp_path / "out.xlsx")).to_dict()["mass"] == pytest.approx(pounds)
