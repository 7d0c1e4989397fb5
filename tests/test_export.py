"""The plain structure that exporters take, and the choice of a format for `convert`."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import structopt
from random_structures import UNITS
from structopt._design.export import plain_structure

RAFTER = {
    "units": UNITS,
    "materials": [{"id": "steel", "grade": "S355"}],
    "sections": [{"id": "s", "material": "steel", "shape": "rectangle", "h": 200, "b": 100}],
    "nodes": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 4, "y": 3}],
    "supports": [{"node": "A", "fix": ["x", "rz"], "springs": {"y": 50}, "lifts": True}],
    "elements": [{"id": "e", "start": "A", "end": "B", "section": "s", "hinges": ["end"]}],
    "loads": [
        {"case": "L", "element": "e", "wy": -10, "axes": "projected"},
        {"case": "L", "element": "e", "wy": -10, "axes": "local"},
        {"case": "L", "element": "e", "temperature": 20},
        {"case": "L", "node": "B", "fy": 2, "mz": 3},
    ],
    "combinations": [{"id": "inner", "factors": {"L": 2}}, {"id": "outer", "factors": {"inner": 3, "L": 1}}],
}


def test_everything_is_in_one_system_of_units_and_global_axes():
    structure = plain_structure(structopt.load(RAFTER))
    steel = structure.materials["steel"]
    assert (steel.E, steel.fy, steel.unit_weight) == approx((210e6, 355e3, 7.85 * 9.80665))
    assert structure.sections["s"].dimensions == approx({"h": 0.2, "b": 0.1})
    assert structure.sections["s"].properties["i_major"] == approx(0.1 * 0.2**3 / 12)
    assert structure.elements["e"].releases.tolist() == [[np.inf] * 6, [np.inf] * 4 + [0, 0]]
    case = structure.cases["L"]
    assert np.array([line.intensity[0] for line in case.lines]) == approx(np.array([[0, -8, 0], [6, -8, 0]]))
    assert case.temperatures[0].rise == approx(20)
    assert structure.combinations["outer"].factors == {"L": 7}


def test_a_plane_model_stands_up_in_x_and_z():
    structure = plain_structure(structopt.load(RAFTER)).with_z_up()
    assert structure.up.tolist() == [0, 0, 1]
    assert structure.nodes["B"].tolist() == [4, 0, 3]
    assert structure.elements["e"].axes == approx(np.array([[0.8, 0, 0.6], [-0.6, 0, 0.8], [0, -1, 0]]))
    assert structure.cases["L"].nodal[0].values.tolist() == [0, 0, 2, 0, -3, 0]
    assert np.flatnonzero(structure.held_everywhere).tolist() == [1, 3, 5]
    support = structure.supports[0]
    assert (np.flatnonzero(support.fixed).tolist(), support.springs[2], support.lifts) == ([0, 4], 50, 2)


@pytest.mark.parametrize("name", ["opensees", "py", ".PY", "OpenSees"])
def test_to_names_the_format_whatever_the_extension(run, name):
    assert run("convert", "ten_bar", "a.txt", "--to", name).exit_code == 0
    assert "import openseespy" in Path("a.txt").read_text(encoding="utf-8")


def test_an_unknown_format_lists_the_others(run):
    assert "--to: expected dxf, json, opensees" in run("convert", "ten_bar", "a.json", "--to", "ifc").stderr
    assert "For another program, end it in .dxf" in run("convert", "ten_bar", "a.ifc").stderr


def test_an_export_replaces_a_file_only_by_force(run):
    Path("a.py").write_text("mine")
    assert run("convert", "ten_bar", "a.py").exit_code == 2
    assert Path("a.py").read_text() == "mine"
    assert run("convert", "ten_bar", "a.py", "--force").exit_code == 0


@pytest.mark.parametrize("command", [("template",), ("tidy", "ten_bar")])
def test_only_convert_exports(run, command):
    assert "the name must end in .json or .xlsx.\n" in run(*command, "a.py").stderr


def test_an_export_says_what_it_leaves_out(run):
    model = structopt.load("warehouse")
    warnings = run("convert", "warehouse", "a.py").stderr
    assert "The values are those that analyze uses." in warnings
    counts = f"{len(model.limits)} limits, {len(model.restraints)} restraints, {len(model.panels)} panels"
    assert f"leaves out {counts}" in warnings
    assert "warning" not in run("convert", "warehouse", "a.json").stderr
