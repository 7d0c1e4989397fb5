"""A joint holds a member only as far as the structure does: ties, springs, hinges, braces, lattices and arches."""

import json
import math

import numpy as np
import pytest

import structopt
from builders import ROOT, analyzed, between, designed, in_space, model
from steel import EN, LRFD, METRIC, in_steel
from structopt._design.imperfections import verify_with_imperfections
from structopt._design.problem import problem_of
from structopt._design.sensitivities import gradients
from structopt._limits.code import worst_imperfections

E = 210e6
FY = 355e3
TUBES = [
    "CHS 219.1x6.3",
    "CHS 244.5x6.3",
    "CHS 273x5",
    "CHS 273x6.3",
    "CHS 323.9x6.3",
    "CHS 323.9x8",
    "CHS 323.9x10",
    "CHS 406.4x10",
]


def fault(name, code=None, **profiles):
    """One of the models in faults/, with another code, and with these sections fixed or chosen from a list."""
    data = json.loads((ROOT / "tests" / "faults" / f"{name}.json").read_text())
    if code:
        data["limits"][0]["code"] = code
    for section in data["sections"]:
        given = profiles.get(section["id"])
        if given:
            section["profile"] = given if isinstance(given, str) else {"values": given}
    return data


def tube(name):
    """The area, the inertia and the elastic modulus of a CHS, in metres."""
    d, t = (float(part) / 1000 for part in name.removeprefix("CHS ").split("x"))
    inertia = math.pi * (d**4 - (d - 2 * t) ** 4) / 64
    return math.pi * t * (d - t), inertia, 2 * inertia / d


def first_yield_load(name, length):
    """Perry's formula for a pinned column with a bow of L/1000."""
    area, inertia, modulus = tube(name)
    euler = math.pi**2 * E * inertia / length**2
    mean = (area * FY + euler * (1 + length / 1000 * area / modulus)) / 2
    return mean - math.sqrt(mean**2 - area * FY * euler)


def governing(result, section):
    return result["code_checks"][0]["sections"][section]


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize(
    ("name", "profiles"),
    [
        ("tied_columns", {"c": "CHS 273x5", "tie": "CHS 76.1x4"}),  # collapses at 0.82 of its load
        ("spring_strut", {"c": "CHS 273x5"}),  # 0.82
        ("hinge_in_column", {"c": "CHS 323.9x6.3"}),  # 0.80
        ("lattice_column", {"chord": "CHS 88.9x4", "lace": "CHS 48.3x4", "end": "CHS 114.3x3.2"}),  # 0.85
        ("shallow_pair", {"c": "CHS 193.7x8"}),  # 0.64
        ("as_analyzed_second_order", {"c": "CHS 273x5"}),  # 0.89
    ],
)
def test_a_design_that_collapses_is_infeasible(name, profiles, code):
    assert analyzed(fault(name, code, **profiles))["status"] == "infeasible"


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("name", ["tied_columns", "spring_strut"])
def test_a_joint_that_holds_nothing_leaves_one_long_column(name, code):
    result = designed(fault(name, code, c=TUBES, tie=["CHS 21.3x2.3", "CHS 48.3x3.2", "CHS 76.1x4"]), method="sqp")
    assert result["status"] == "feasible"
    # Not below the load, and no further above it than the codes' factors and the next size take it.
    assert 1200 < first_yield_load(result["sections"]["c"]["profile"], 8) < 1.6 * 1200


def test_the_same_in_space_and_with_divided_elements():
    data = fault("spring_strut", c="CHS 323.9x6.3")
    plane = analyzed(data)["utilization"]
    nodes = {"A": (0, 0), "P": (1, 0), "B": (4, 0), "Q": (6.5, 0), "C": (8, 0)}
    supports = {"A": "pinned", "B": {"springs": {"y": 1}}, "C": ["y"]}
    loads = [{"node": "C", "fx": -1200}]
    divided = model(nodes, ["AP", "BP", "BQ", "CQ"], supports, loads, {"profile": "CHS 323.9x6.3"})
    divided = in_steel(divided, forces="code")
    assert analyzed(divided)["utilization"] == pytest.approx(plane, rel=1e-3)
    space = in_space(divided)
    for support in space["supports"]:
        support["fix"] = [direction for direction in support["fix"] if direction != "rz"]
    assert analyzed(space)["utilization"] == pytest.approx(plane, rel=1e-3)


@pytest.mark.parametrize("code", [EN, LRFD])
def test_a_brace_is_sized_for_a_hundredth_of_the_column_load(code):
    braces = ["CHS 21.3x2.3", "CHS 48.3x3.2", "CHS 76.1x2.6", "CHS 88.9x4"]
    result = designed(fault("brace_sized_at_nothing", code, c="CHS 323.9x8", brace=braces), method="sqp")
    assert result["status"] == "feasible"
    brace = governing(result, "brace")
    # The column's own bending takes a little of the kink, and the brace's stretch adds a little.
    assert brace["compression"] == pytest.approx(18, rel=0.05)
    assert "axial force in element B-D" in brace["imperfection"]
    assert math.pi**2 * E * tube(result["sections"]["brace"]["profile"])[1] / 6**2 > 18


def test_one_brace_holds_all_the_columns_that_are_tied_to_it():
    nodes = {f"{level}{n}": (3 * n, height) for n in range(3) for level, height in (("A", 0), ("B", 4), ("C", 8))}
    nodes["D"] = (9, 4)
    pinned = {"type": "truss"}
    columns = [(f"{low}{n}-{high}{n}", pinned) for n in range(3) for low, high in ("AB", "BC")]
    ties = [(name, {"section": "tie", **pinned}) for name in ("B0-B1", "B1-B2", "B2-D")]
    supports = {f"A{n}": "pinned" for n in range(3)} | {f"C{n}": ["x"] for n in range(3)} | {"D": "pinned"}
    loads = [{"node": f"C{n}", "fy": -500} for n in range(3)]
    data = in_steel(model(nodes, columns + ties, supports, loads, {"profile": "CHS 219.1x8"}), forces="code")
    data["sections"].append({"id": "tie", "material": "steel", "profile": "CHS 60.3x4"})
    # The three kinks differ a little, as the ties stretch.
    assert 0.7 * 15 < governing(analyzed(data), "tie")["compression"] < 1.05 * 15


def test_the_chords_of_a_lattice_column_take_the_moment_of_its_bow():
    """EN 1993-1-1, 6.4.1(6), with a bow of L/500 and no shear deformation, is a lower bound."""
    result = analyzed(fault("lattice_column", chord="CHS 101.6x5", lace="CHS 48.3x4", end="CHS 114.3x5"))
    area, _, _ = tube("CHS 101.6x5")
    critical = math.pi**2 * E * area * 0.5**2 / 2 / 18**2
    by_the_code = 700 / 2 + 700 * 18 / 500 / (1 - 700 / critical) / 0.5
    assert result["status"] == "feasible"
    assert by_the_code < governing(result, "chord")["compression"] < 1.1 * by_the_code


@pytest.mark.parametrize(("code", "most"), [(EN, 1.5), (LRFD, 1.8)])
def test_a_shallow_pair_does_not_snap_through(code, most):
    """The limit load is 2 EA sin³α / (3√3), here with the apex low by a thousandth of the span."""
    result = designed(fault("shallow_pair", code, c=TUBES), method="sqp")
    area, _, _ = tube(result["sections"]["c"]["profile"])
    limit_load = 2 * E * area * ((0.2 - 0.008) / 4) ** 3 / (3 * math.sqrt(3))
    assert result["status"] == "feasible"
    assert 60 < limit_load < most * 60


def test_an_arch_keeps_clear_of_its_buckling_load():
    data = fault("arch_continuous")
    data["sections"][0] |= {"d": between(280, 400), "t": 6}
    result = structopt.design(structopt.Model.model_validate(data), method="sqp")
    assert result.status == "feasible"
    lighter = result.model.to_dict()
    lighter["sections"][0]["d"] *= 0.97
    assert analyzed(lighter)["status"] == "infeasible"
    fixed = result.model.to_dict() | {"limits": [{"type": "stability", "min": 1}]}
    [factor] = analyzed(fixed)["buckling_factors"].values()
    # With a bow of L/1000 in that mode, the rib stays elastic.
    area, _, modulus = tube(f"CHS {result.model.sections[0].d}x6")
    thrust = 450
    assert factor > 1
    assert thrust / area + thrust * 0.033 / (1 - 1 / factor) / modulus < FY


def test_a_continuous_search_finds_its_way_along_the_buckling_load():
    """Over its two halves the strut would pass far below the size at which it buckles as a whole."""
    data = fault("spring_strut")
    side = between(40, 500)
    data["sections"] = [{"id": "c", "material": "s", "shape": "box", "b": side, "h": side, "t": between(3, 25)}]
    result = designed(data, method="sqp", max_analyses=100)
    assert result["status"] == "feasible"
    assert result["utilization"] > 0.95


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize(
    "name",
    [
        "wind_on_the_lower_storey",  # collapses at 0.08, leaning against the wind
        "raking_strut_on_one_tie",  # a mechanism, once the tie is slack
        "hinged_column_on_one_tie",  # likewise
        "weakest_of_three_braces",  # collapses at 0.44, where a brace carries a hanger
        "brace_in_many_pieces",  # collapses at 0.38
    ],
)
def test_no_way_of_moving_is_passed_over(name, code):
    assert analyzed(fault(name, code))["status"] == "infeasible"


def test_a_hinge_in_a_plane_column_is_a_condition():
    """A hinge releases both moments, so the column could fold out of the plane there."""
    [condition] = analyzed(fault("hinge_in_column", c="CHS 406.4x10"))["conditions"]
    assert (condition["kind"], condition["nodes"]) == ("restraint", ["B"])
    assert condition["force"] >= 0.01 * 1280


def test_a_given_k_is_not_counted_again_with_the_offsets():
    """By the effective length method, a cantilever column under its own forces has the ratio of a pinned one."""
    nodes = {"A": (0, 0), "B": (0, 3)}
    loads = [{"node": "B", "fy": -300}]
    cantilever = model(nodes, [("AB", {"k_major": 2, "k_minor": 2})], {"A": "fixed"}, loads, {"profile": "CHS 168.3x5"})
    pinned = model(nodes | {"B": (0, 6)}, ["AB"], {"A": "pinned", "B": ["x"]}, loads, {"profile": "CHS 168.3x5"})
    expected = analyzed(in_steel(pinned, LRFD, {"grade": "S355"}, METRIC))["utilization"]
    assert analyzed(in_steel(cantilever, LRFD, {"grade": "S355"}, METRIC))["utilization"] == pytest.approx(expected)


def test_a_large_model_finds_the_same_imperfection_by_ranking(monkeypatch):
    data = fault("lattice_column", chord="CHS 101.6x5", lace="CHS 48.3x4", end="CHS 114.3x5")
    exhaustive = governing(analyzed(data), "chord")["utilization"]
    monkeypatch.setattr(worst_imperfections, "_MAX_INFLUENCE_ENTRIES", 0)
    monkeypatch.setattr(worst_imperfections, "_MIN_INFLUENCE_LINES", 12)
    assert governing(analyzed(data), "chord")["utilization"] == pytest.approx(exhaustive, rel=0.01)


def test_the_rounds_share_one_budget():
    result = designed(fault("spring_strut", c=TUBES), max_analyses=8, effort="thorough")
    assert (result["search"]["analyses"], result["search"]["stopped"]) == (8, "max_analyses")


@pytest.mark.parametrize(("threshold", "error"), [(np.inf, 1e-5), (0, 0.02)], ids=["direct", "sparse"])
def test_gradients_under_an_imperfection(threshold, error, monkeypatch):
    monkeypatch.setattr(gradients, "APPROXIMATE_ABOVE_ENTRIES", threshold)
    data = fault("spring_strut", LRFD)
    data["sections"][0] = {"id": "c", "material": "s", "shape": "pipe", "d": between(300, 400, start=340), "t": 8}
    perfect = problem_of(structopt.Model.model_validate(data))
    problem = verify_with_imperfections(perfect, perfect.start).problem
    point = problem.evaluate(problem.start)
    worst = point.constraint_values.argmin()
    check_number, _, _ = problem.constraints.locate(worst)
    assert problem.checks[check_number].basis.joint_imperfections
    above, below = (problem.evaluate(problem.start + step).constraint_values[worst] for step in (1e-3, -1e-3))
    [[gradient]] = problem.gradients(point, np.array([worst])).constraints
    assert gradient == pytest.approx((above - below) / 2e-3, rel=error)
