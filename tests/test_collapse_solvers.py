"""The independent solvers of the collapse benchmark, against closed forms."""

from math import pi, sqrt

import pytest

import structopt
from collapse_study.families import FAMILIES, build
from collapse_study.mesh import UNITS, Mesh
from collapse_study.sections import read_section
from collapse_study.thin_walled import BeamModel
from opensees_script import require_opensees

E, G, FY = 210e3, 81e3, 355.0
TUBE = {"shape": "pipe", "d": 100, "t": 5}
GIRDER = {"shape": "I", "h": 400, "b": 180, "tw": 8, "tf": 14}


def chain(section, points, supports, load, **columns):
    """A plane model through the points, with a load on the second."""
    return {
        "units": UNITS,
        "materials": [{"id": "steel", "grade": "S355"}],
        "sections": [{"id": "s", **section}],
        "nodes": [{"id": str(n), "x": x, "y": y} for n, (x, y) in enumerate(points)],
        "elements": [
            {"id": str(n), "start": str(n), "end": str(n + 1), "section": "s", **columns}
            for n in range(len(points) - 1)
        ],
        "supports": [{"node": str(node), "fix": fix} for node, fix in supports.items()],
        "loads": [{"case": "P", "node": "1", **load}],
    }


def simple_beam(load):
    return chain(GIRDER, [(0, 0), (4, 0), (8, 0)], {0: "pinned", 2: ["y"]}, {"fy": -load})


def buckling(model, part, conditions=()):
    mesh = Mesh(model, conditions)
    return BeamModel(mesh).modes(mesh.loads["P"], part)[0].factor


def critical_moment(length):
    section = read_section(GIRDER)
    euler = pi**2 * E * section.iy / length**2
    return sqrt(euler * (G * section.j + pi**2 * E * section.cw / length**2))


def judge(model):
    require_opensees()
    from collapse_study.verdict import judge

    return judge(model).collapse


def test_fibres_give_the_tabulated_properties_of_a_rolled_profile():
    section = read_section({"profile": "IPE 300"})
    plastic = abs(section.fibres[:, 0]) @ section.fibres[:, 2]
    found = [section.area, section.iz, section.iy, section.j, section.cw, plastic]
    assert found == pytest.approx([5381, 8356e4, 603.8e4, 20.12e4, 125.9e9, 628.4e3], rel=3e-3)


@pytest.mark.parametrize("part", ["in", "out"])
def test_a_flagpole_buckles_at_eulers_load(part):
    model = chain(TUBE, [(0, 0), (0, 4)], {0: "fixed"}, {"fy": -50})
    assert buckling(model, part) * 50e3 == pytest.approx(pi**2 * E * read_section(TUBE).iz / 8000**2, rel=1e-3)


def test_a_beam_with_fork_ends_buckles_sideways_with_the_tabulated_c1():
    assert buckling(simple_beam(50), "out") * 100e6 == pytest.approx(1.36 * critical_moment(8000), rel=0.01)


def test_a_listed_restraint_halves_the_length():
    factor = buckling(simple_beam(50), "out", [{"kind": "restraint", "nodes": ["1"]}])
    assert factor * 100e6 == pytest.approx(1.84 * critical_moment(4000), rel=0.02)


def test_a_cantilever_that_does_not_warp_buckles_at_prandtls_load():
    blade = {"shape": "box", "b": 20, "h": 400, "t": 4}
    section = read_section(blade)
    model = chain(blade, [(0, 0), (6, 0)], {0: "fixed"}, {"fy": -10})
    # The stiffness in the plane is taken as infinite, in the closed form as in the eigenvalue problem.
    expected = 4.013 * sqrt(E * section.iy * G * section.j) / 6000**2
    assert buckling(model, "out") * 10e3 == pytest.approx(expected, rel=2e-3)


def test_a_shallow_pair_snaps_through():
    stocky = {"shape": "pipe", "d": 500, "t": 5}
    model = chain(stocky, [(0, 0), (4, 0.2), (8, 0)], {0: "pinned", 2: "pinned"}, {"fy": -100}, type="truss")
    # The imperfection lowers the apex by a thousandth of the span.
    expected = 2 / sqrt(27) * E * read_section(stocky).area * (192 / 4000) ** 3
    assert judge(model).factor * 100e3 == pytest.approx(expected, rel=0.02)


def test_a_beam_collapses_just_above_its_plastic_moment():
    plastic = FY * (180 * 14 * 386 + 8 * 372**2 / 4)
    assert 1 <= judge(simple_beam(200)).factor * 400e6 / plastic <= 1.05


def test_a_slender_strut_peaks_between_first_yield_and_eulers_load():
    section = read_section(TUBE)
    euler, squash = pi**2 * E * section.iz / 5000**2, FY * section.area
    half = (squash + (1 + 5 * 50 * section.area / section.iz) * euler) / 2
    perry = half - sqrt(half**2 - squash * euler)
    limit = judge(chain(TUBE, [(0, 0), (0, 5)], {0: "pinned", 1: ["x"]}, {"fy": -100}))
    assert limit.kind == "peak"
    assert perry < limit.factor * 100e3 < euler


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_draws_valid_models(family):
    for seed in (0, 5):
        structopt.Model.model_validate(build(family, seed))
