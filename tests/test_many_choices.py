"""The search among many choices, and starts that are unchecked or unstable."""

import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from builders import analyzed, designed, model
from collapse_study.families import build
from steel import EN, LRFD, METRIC, in_steel
from structopt import load
from structopt._design.problem import problem_of
from structopt._optimize import tuning
from structopt._optimize.discrete.alternatives import Alternatives
from structopt._optimize.discrete.heat_bath import HeatBath
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.discrete.ratio_envelope import interpolate_ratios
from structopt._optimize.discrete.relaxation import ContinuousRelaxation
from structopt._optimize.evaluator import Evaluator
from test_large import DENSITY, each_its_own_bar, hanger


def bath_of(costs, changes, values):
    offered = [np.arange(len(row)) for row in costs]
    alternatives = Alternatives(offered, list(costs), list(changes.astype("f4")), np.arange(len(values)), values)
    return HeatBath(alternatives, np.zeros(len(values)), 0, 0, np.random.default_rng(0), lambda: None)


@pytest.mark.parametrize("seed", range(5))
def test_annealing_comes_near_the_best_of_all_selections(seed):
    random = np.random.default_rng(seed)
    costs = np.tile([0, -0.02, 0.02], (7, 1)) * random.uniform(0.5, 1.5, (7, 3))
    changes = costs[..., None] * random.uniform(0.3, 1.7, (7, 3, 2))
    values = np.array([0.01, -0.01])
    selections = np.array(list(itertools.product(range(3), repeat=7)))
    passes = (values + changes[range(7), selections].sum(axis=1) >= 0).all(axis=1)
    passing_costs = np.sort(costs[range(7), selections].sum(axis=1)[passes])

    bath = bath_of(costs, changes, values)
    bath.find_passing(temperature=1e-3, penalty=6)
    assert (values + changes[range(7), bath.selection].sum(axis=0) >= 0).all()
    assert costs[range(7), bath.selection].sum() <= passing_costs[len(passing_costs) // 50]


def test_a_repair_takes_the_cheapest_cure_and_no_savings():
    costs = np.array([[0, 0.01], [0, 0.002], [0, -0.005]])
    changes = np.array([[[0.0], [0.1]], [[0], [1e-5]], [[0], [0]]])
    bath = bath_of(costs, changes, np.array([-5e-6]))
    bath.repair(penalty=6)
    assert bath.selection.tolist() == [0, 1, 0]


def test_ratios_between_profiles_leave_out_those_that_are_beaten():
    ratios = np.array([[4.0, 1.0], [3.0, 0.5], [0.25, 0.25]])
    between = interpolate_ratios(np.array([1.0, 2.0, 4.0]), ratios, 2.0)
    assert between.ratios == approx([1, 0.5])
    assert between.exponents == approx([-2, -1])


def two_bars(section, height):
    """A load of 300 kN between two pins that are 8 m apart."""
    nodes = {"A": (0, 0), "B": (4, 0), "C": (8, 0)}
    bars = [("AB", {"type": "truss"}), ("BC", {"type": "truss"})]
    data = model(nodes, bars, {"A": "pinned", "C": "pinned"}, [{"node": "B", "fy": -300}], section)
    data["parameters"] = [{"id": "rise", "value": height}]
    data["nodes"][1]["y"] = {"parameter": "rise"}
    return in_steel(data, EN)


def test_the_gradients_of_the_relaxation_under_a_code_limit():
    problem = DiscreteProblem(problem_of(load(two_bars({"profile": {"values": ["CHS*"]}}, {"min": 1, "max": 4}))))
    relaxation = ContinuousRelaxation(Evaluator(problem), problem)
    x = np.array([2000.0, 2.5])
    point = relaxation.evaluate(x)
    worst = point.constraint_values.argmin(keepdims=True)
    steps = 1e-6 * np.diag(x)
    rises = [(relaxation.evaluate(x + step).constraint_values - point.constraint_values)[worst[0]] for step in steps]
    assert relaxation.gradients(point, worst).constraints[0] == approx(rises / np.diag(steps), rel=0.02)


@pytest.mark.parametrize("is_many", [False, True])
@pytest.mark.parametrize("step", [{}, {"step": 0.05}])
def test_an_arch_turns_into_a_hanging_truss(monkeypatch, is_many, step):
    """No descent leads through the flat shape. Ties at 45° are the lightest of all: their volume is P L / fy."""
    monkeypatch.setattr(tuning, "LARGE_ABOVE_CHOICES", 0 if is_many else 30)
    section = {"profile": {"values": ["CHS*"]}}
    result = designed(two_bars(section, {"min": -6, "max": 6, "start": 3, **step}), effort="quick")
    assert result["status"] == "feasible"
    assert result["parameters"]["rise"] < 0
    assert 1 <= result["mass"] / (7850 * 300e3 * 8 / 355e6) < 1.04  # the tubes are a few per cent apart


def test_many_listed_areas_and_a_shape_move_together():
    """A cantilever truss of depth h needs a volume of (a/h + b h) / σ, which is least at h = √(a/b)."""
    bays = 9
    nodes = {f"{row}{i}": (i, 0) for row in "LU" for i in range(bays + 1)}
    ends = [pair for i in range(bays) for pair in [(f"L{i}", f"L{i + 1}"), (f"U{i}", f"L{i + 1}")]]
    ends += [pair for i in range(bays - 1) for pair in [(f"U{i}", f"U{i + 1}"), (f"L{i + 1}", f"U{i + 1}")]]
    del nodes[f"U{bays}"]
    data = model(nodes, [], {"L0": "pinned", "U0": "pinned"}, [{"node": f"L{bays}", "fy": -100}])
    data["elements"] = [{"id": f"{start}{end}", "start": start, "end": end} for start, end in ends]
    data["parameters"] = [{"id": "h", "value": {"min": 0.5, "max": 10, "step": 0.01}}]
    for node in data["nodes"]:
        node["y"] = {"parameter": "h"} if node["id"].startswith("U") else 0
    data["limits"] = [{"type": "stress", "max": 2e5}]
    result = designed(each_its_own_bar(data, {"min": 1e-5, "max": 1e-2, "step": 5e-6}), effort="quick")

    a = 100 * (bays**2 + bays)  # the chords, and the diagonals' run
    b = 100 * (2 * bays - 1)  # the diagonals' rise, and the posts
    assert result["status"] == "feasible"
    assert 1 <= result["mass"] / (DENSITY * 2 * math.sqrt(a * b) / 2e5) < 1.005


def test_many_choices_that_cannot_all_pass():
    data, forces = hanger(35, {"values": np.geomspace(1e-5, 1e-3, 20).tolist()}, [{"type": "stress", "max": 2e5}])
    result = designed(data, effort="quick")
    assert result["status"] == "infeasible"
    assert result["utilization"] == approx(forces[0] / 1e-3 / 2e5)


def test_many_profiles_each_take_the_lightest_that_passes():
    data, forces = hanger(32, 1, [])
    areas = np.geomspace(40, 1200, 25)
    data["profiles"] = [
        {"id": f"rod {i}", "shape": "circle", "d": math.sqrt(4 * a / math.pi)} for i, a in enumerate(areas)
    ]
    data["sections"] = [
        {"id": row["id"], "material": "steel", "profile": {"values": ["rod*"]}} for row in data["sections"]
    ]
    result = designed(in_steel(data, EN, {"E": 210e3, "density": 7850, "fy": 355, "fu": 510}))
    expected = [f"rod {i}" for i in np.searchsorted(areas, 1e3 * forces / 355)]
    assert [row["profile"] for row in result["sections"].values()] == expected


def test_a_haunch_leaves_its_unchecked_start():
    data = json.loads((Path(__file__).parent / "faults" / "stuck_at_unchecked_start.json").read_text())
    result = designed(data, effort="quick")
    assert result["status"] == "feasible"
    assert result["sections"]["haunch deep"]["h"] <= 700


def portal(section, code):
    nodes = {"A": (0, 0), "B": (0, 6), "C": (10, 6), "D": (10, 0)}
    loads = [{"node": "B", "fy": -300, "fx": 10}, {"node": "C", "fy": -300}, {"element": "BC", "wy": -20}]
    data = model(nodes, ["AB", ("BC", {"unbraced": 2}), "DC"], {"A": "pinned", "D": "pinned"}, loads, section)
    data["sections"].append({**data["sections"][0], "id": "beam"})
    data["elements"][1]["section"] = "beam"
    return in_steel(data, code, {"grade": "S355"}, METRIC, forces="code")


@pytest.mark.parametrize(("code", "tw", "tf"), [(EN, 8, 16), (LRFD, 6, 12)])
@pytest.mark.parametrize("starts", [{}, {"h": 200, "b": 100, "tw": 6, "tf": 8}])
def test_lists_of_dimensions_leave_a_start_that_is_slender_or_does_not_stand(code, tw, tf, starts):
    lists = {"h": range(200, 2001, 25), "b": range(100, 1201, 20), "tw": [6, 8, 10], "tf": [8, 12, 16]}
    section = {name: {"values": list(values), "start": starts.get(name)} for name, values in lists.items()}
    plain = analyzed(portal({"shape": "I", "h": 400, "b": 220, "tw": tw, "tf": tf}, code))
    result = designed(portal({"shape": "I", **section}, code))
    assert plain["status"] == result["status"] == "feasible"
    assert result["mass"] < plain["mass"]


def test_profiles_that_stability_governs_are_found_in_few_analyses():
    """The members' own checks allow far lighter columns than can stand."""
    result = designed(build("tied_columns", 12), max_analyses=40)
    assert result["status"] == "feasible"
    assert result["search"]["stopped"] == "converged"
