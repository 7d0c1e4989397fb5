"""Small cases with answers from beam theory. Most run as plane models and again stood up in space."""

import math

import pytest
from pytest import approx

from builders import E, analyzed, bar, beam, case_of, general, in_space, line, model


@pytest.fixture(params=["plane", "space"])
def solve(request):
    """Analyses a plane model, and gives the results of its twin in space under the plane's names."""

    def plane_names(row):
        names = {"z": ("y", 1), "fz": ("fy", 1), "ry": ("rz", -1), "my": ("mz", -1), "x": ("x", 1), "fx": ("fx", 1)}
        return {names[key][0]: value and names[key][1] * value for key, value in row.items() if key in names}

    def solve(data, name="L"):
        if request.param == "plane":
            return case_of(data, name)
        case = case_of(in_space(data), name)
        for table in ("displacements", "reactions"):
            case[table] = {node: plane_names(row) for node, row in case[table].items()}
        return case

    return solve


def vertical_reactions(case):
    return [row["fy"] for row in case["reactions"].values()]


@pytest.mark.parametrize("second", [{}, {"hinges": ["start"]}])
def test_hinge_releases_distributed_load(solve, second):
    loads = [{"element": name, "wy": -9} for name in ("AB", "BC")]
    nodes = {"A": (0, 0), "B": (5, 0), "C": (10, 0)}
    case = solve(model(nodes, [("AB", {"hinges": ["end"]}), ("BC", second)], {"A": "fixed", "C": "fixed"}, loads))
    assert vertical_reactions(case) == approx([45, 45])
    assert [case["reactions"][node]["mz"] for node in "AC"] == approx([112.5, -112.5])
    assert case["displacements"]["B"]["y"] == approx(-0.087890625)


def test_hinge_releases_point_load(solve):
    case = solve(beam(4, [{"element": "AB", "at": 0.5, "fy": -16}], ("fixed", "fixed"), {"hinges": ["end"]}))
    assert vertical_reactions(case) == approx([11, 5])
    assert case["elements"]["AB"]["moment_major"] == approx(12)
    ends = case["elements"]["AB"]["end_forces"]
    assert (ends["start"]["fy"], ends["start"]["mz"], ends["end"]["fy"], ends["end"]["mz"]) == approx((11, 12, 5, 0))


def test_peak_between_nodes(solve):
    case = solve(beam(6, [{"element": "AB", "wy": [0, -12]}]))
    assert vertical_reactions(case) == approx([12, 24])
    assert case["elements"]["AB"]["moment_major"] == approx(12 * 6**2 / (9 * math.sqrt(3)), rel=1e-12)
    assert case["elements"]["AB"]["shear_major"] == approx(24)


@pytest.mark.parametrize("at", [0, 0.3, 0.5, 1])
def test_couple_inside_member(solve, at):
    case = solve(beam(5, [{"element": "AB", "at": at, "mz": 10}]))
    assert vertical_reactions(case) == approx([2, -2])
    assert case["elements"]["AB"]["moment_major"] == approx(10 * max(at, 1 - at))


@pytest.mark.parametrize(("roll", "sway"), [(0, 0.005625), (90, 0.0225), (180, 0.005625), (-90, 0.0225)])
def test_axes_of_vertical_member(solve, roll, sway):
    section = general(i_major=8e-5, i_minor=2e-5)
    data = model(
        {"A": (0, 0), "B": (0, 3)}, [("AB", {"roll": roll})], {"A": "fixed"}, [{"node": "B", "fx": 10}], section
    )
    case = solve(data)
    assert case["displacements"]["B"]["x"] == approx(sway)
    assert case["elements"]["AB"]["moment_minor" if roll % 180 else "moment_major"] == approx(30)


@pytest.mark.parametrize(("lean", "sway"), [(0.9, 0.0225), (1.1, 0.005625)])
def test_within_one_degree_counts_as_vertical(lean, sway):
    top = (0, 3 * math.sin(math.radians(lean)), 3 * math.cos(math.radians(lean)))
    section = general(i_major=2e-5, i_minor=8e-5)
    case = case_of(model({"A": (0, 0, 0), "B": top}, ["AB"], {"A": "fixed"}, [{"node": "B", "fx": 10}], section))
    assert case["displacements"]["B"]["x"] == approx(sway)


@pytest.mark.parametrize(
    ("axes", "reactions", "moment"), [("global", [5, 5], 5), ("projected", [4, 4], 4), ("local", [1.75, 6.25], 6.25)]
)
def test_loads_on_slope(solve, axes, reactions, moment):
    loads = [{"element": "AB", "wy": -2, "axes": axes}]
    case = solve(model({"A": (0, 0), "B": (4, 3)}, ["AB"], {"A": "pinned", "B": ["y"]}, loads))
    assert vertical_reactions(case) == approx(reactions)
    assert case["elements"]["AB"]["moment_major"] == approx(moment)


def test_load_on_support(solve):
    case = solve(beam(4, [{"node": "B", "fx": 3, "fy": -7}]))
    assert case["reactions"]["B"] == approx({"fx": 0, "fy": 7, "mz": 0})
    assert case["reactions"]["A"]["fx"] == approx(-3)


def test_moment_on_fixed_truss_node_goes_to_its_support():
    case = case_of(beam(4, [{"node": "A", "mz": 5}], ("fixed", ["y"]), section=bar()))
    assert case["reactions"]["A"]["mz"] == approx(-5)


def test_spring_shares_load(solve):
    supports = {"A": "pinned", "B": {"fix": ["x"], "springs": {"y": 3000}}}
    case = solve(model({"A": (0, 0), "B": (0, 2)}, ["AB"], supports, [{"node": "B", "fy": -8}], bar(1000 * 2 / E)))
    assert case["displacements"]["B"]["y"] == approx(-0.002)
    assert vertical_reactions(case) == approx([2, 6])


def test_settlement_stays_in_its_case(solve):
    loads = [{"node": "B", "dy": -0.01}, {"case": "other", "element": "AB", "wy": -3}]
    data = beam(4, loads, ("fixed", "fixed"), combinations=[{"id": "C", "factors": {"L": 2}}])
    for name, moment, shear, sinks in (("L", 30, 15, 0.01), ("other", 4, 6, 0), ("C", 60, 30, 0.02)):
        case = solve(data, name)
        assert (case["elements"]["AB"]["moment_major"], case["elements"]["AB"]["shear_major"]) == approx(
            (moment, shear)
        )
        assert case["displacements"]["B"]["y"] == approx(-sinks)


@pytest.mark.parametrize("section", [bar(1e-4), bar(0.5), {"shape": "circle", "d": 0.1}])
def test_temperature(solve, section):
    row = solve(beam(3, [{"element": "AB", "temperature": 50}], ("fixed", "fixed"), section=section))["elements"]["AB"]
    assert (row["stress_min"], row["stress_max"]) == approx((-120000, -120000))


def test_self_weight_of_beam_and_bar(solve):
    weight = 7850 * 9.80665e-3 * 0.01
    frame = solve(beam(6, [{"self_weight": 1.5}], section=general()))
    truss = solve(beam(6, [{"self_weight": 1.5}], section=bar(0.01)))
    assert frame["elements"]["AB"]["moment_major"] == approx(1.5 * weight * 36 / 8)
    assert vertical_reactions(frame) == vertical_reactions(truss) == approx([1.5 * weight * 3] * 2)


def test_axial_force_varies_under_self_weight(solve):
    row = solve(line(1, 4, [{"self_weight": 1}], ("fixed", None)))["elements"]["0-1"]
    assert (row["axial_min"], row["axial_max"]) == approx((-7850 * 9.80665e-3 * 0.04, 0), abs=1e-12)


def test_shear_deformation(solve):
    section = {"shape": "rectangle", "b": 0.1, "h": 0.5}
    shear = E / 2.6 * 0.05 * 5 / 6
    bending = E * 0.1 * 0.5**3 / 12
    more = {"section": section, "analysis": {"shear_deformation": True}}
    case = solve(beam(1, [{"node": "B", "fy": -100}], ("fixed", None), **more))
    assert case["displacements"]["B"]["y"] == approx(-100 / (3 * bending) - 100 / shear)

    loads = [{"element": "AB", "wy": -10}]
    prop = (10 * 16 / (8 * bending) + 10 * 4 / (2 * shear)) / (8 / (3 * bending) + 2 / shear)
    assert vertical_reactions(solve(beam(2, loads, ("fixed", "fixed"), {"hinges": ["end"]}, **more)))[1] == approx(prop)
    sag = analyzed(beam(2, loads, limits=[{"type": "deflection", "max": 1}], **more))["limits"][0]["value"]
    assert sag == approx(5 * 10 * 16 / (384 * bending) + 10 * 4 / (8 * shear))


SHAPES = [
    # section, area, major inertia, minor inertia, torsion constant, depth, width
    ({"shape": "rectangle", "b": 0.1, "h": 0.1}, 0.01, 8.33333e-6, 8.33333e-6, 1.406e-5, 0.1, 0.1),
    ({"shape": "rectangle", "b": 0.1, "h": 0.2}, 0.02, 6.66667e-5, 1.66667e-5, 0.2287 * 0.2e-3, 0.2, 0.1),
    ({"shape": "circle", "d": 0.1}, 7.85398e-3, 4.90874e-6, 4.90874e-6, 9.81748e-6, 0.1, 0.1),
    ({"shape": "pipe", "d": 0.2445, "t": 0.01}, 73.67e-4, 5073e-8, 5073e-8, 10146e-8, 0.2445, 0.2445),
    ({"shape": "box", "b": 0.1, "h": 0.2, "t": 0.01}, 5.6e-3, 2.77867e-5, 8.98667e-6, 2.08864e-5, 0.2, 0.1),
    ({"shape": "I", "h": 0.3, "b": 0.2, "tw": 0.01, "tf": 0.02}, 0.0106, 1.71713e-4, 2.66883e-5, 1.15333e-6, 0.3, 0.2),
]


@pytest.mark.parametrize(("section", "area", "major", "minor", "torsion", "depth", "width"), SHAPES)
def test_shapes_in_a_space_cantilever(section, area, major, minor, torsion, depth, width):
    loads = [{"node": "B", "fx": 50, "fy": 3, "fz": -4, "mx": 2}]
    case = case_of(model({"A": (0, 0, 0), "B": (2, 0, 0)}, ["AB"], {"A": "fixed"}, loads, section))
    tip = case["displacements"]["B"]
    expected = 100 / (E * area), 8 / (E * minor), -32 / (3 * E * major), 4 / (E / 2.6 * torsion)
    assert (tip["x"], tip["y"], tip["z"], tip["rx"]) == approx(expected, rel=2e-4)
    stresses = 8 * depth / (2 * major), 6 * width / (2 * minor)
    bending = math.hypot(*stresses) if "d" in section else sum(stresses)
    row = case["elements"]["AB"]
    assert (row["stress_min"], row["stress_max"]) == approx((50 / area - bending, 50 / area + bending), rel=2e-4)
    assert row["torsion"] == approx(2)


def test_round_section_peaks_on_the_vector_sum():
    loads = [{"element": "AB", "wz": [0, -12], "wy": [0, 5]}]
    supports = {"A": "pinned", "B": ["y", "z"]}
    case = case_of(model({"A": (0, 0, 0), "B": (6, 0, 0)}, ["AB"], supports, loads, {"shape": "circle", "d": 0.2}))
    moment = 13 * 36 / (9 * math.sqrt(3))
    assert case["elements"]["AB"]["stress_max"] == approx(moment / (math.pi * 0.2**3 / 32), rel=1e-12)


def test_stress_without_modulus_is_null():
    row = case_of(beam(4, [{"element": "AB", "wy": -1}]))["elements"]["AB"]
    assert (row["stress_min"], row["stress_max"], row["moment_major"]) == (None, None, approx(2))


def test_results_use_the_models_units():
    units = {"length": "ft", "force": "kip", "mass": "lb", "stress": "ksi", "section": "in"}
    materials = [{"id": "steel", "E": 29000, "density": "490 pcf"}]
    loads = [{"node": "B", "fx": "10000 lbf"}, {"case": "own", "self_weight": 1}]
    result = analyzed(beam(10, loads, section=bar(2), units=units, materials=materials))
    assert result["mass"] == approx(490 * 10 * 2 / 144)
    assert result["cases"]["L"]["elements"]["AB"]["stress_max"] == approx(5)
    assert result["cases"]["L"]["displacements"]["B"]["x"] == approx(10 * 5 / 29000)
    assert sum(vertical_reactions(result["cases"]["own"])) == approx(result["mass"] / 1000)


def test_wheel_with_a_hub_is_solved_sparse():
    """A hub makes the band as wide as the matrix. Each of n even spokes adds EA/2L to the hub's stiffness."""
    count = 1100
    rim = {f"r{i}": (math.cos(2 * math.pi * i / count), math.sin(2 * math.pi * i / count)) for i in range(count)}
    supports = {node: {"springs": {"x": E * 1e-3, "y": E * 1e-3}} for node in rim}
    data = model({"hub": (0, 0), **rim}, [f"hub-{node}" for node in rim], supports, [{"node": "hub", "fx": 1}], bar())
    assert case_of(data)["displacements"]["hub"]["x"] == approx(1 / (count / 2 * E * 1e-3 / 2))
