import json
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from pytest import approx

import structopt
from builders import E, bar, beam, between, designed, model, refusal, tie
from enumerated import fan


@pytest.mark.parametrize("seed", range(12))
def test_the_enumerated_optimum(seed):
    data, _, masses, passes = fan(seed)
    lightest = masses[passes].min(initial=np.inf)
    result = structopt.design(data, seed=seed)
    assert (result.mass if result.status == "feasible" else np.inf) == approx(lightest)


@pytest.mark.parametrize("method", ["hybrid", "hhsa", "hs", "ihs", "ghs", "sqp"])
def test_every_method_keeps_to_the_steps(method):
    data = tie(50)
    data["sections"][0]["area"] = between(70e-6, 500e-6, step=40e-6)
    result = designed(data, method=method, **({} if method == "sqp" else {"improvisations": 60}))
    assert result["sections"]["s"]["area"] == 270e-6
    assert all(row["objective"] >= result["mass"] for row in result["search"]["history"])


def test_steps_lists_ranges_and_shape_together():
    """Two bars of length √(4 + r²) carry 50 √(4 + r²)/r each."""
    nodes = {"A": (-2, 0), "B": (0, {"parameter": "rise"}), "C": (2, 0)}
    data = model(
        nodes,
        ["AB", ("BC", {"section": "t"})],
        {"A": "pinned", "C": "pinned"},
        [{"node": "B", "fy": -100}],
        bar({"values": [2e-4, 3.1e-4, 4.4e-4, 6e-4]}),
        parameters=[{"id": "rise", "value": between(0.5, 4, step=0.25)}],
        limits=[{"type": "stress", "max": 2e5}],
    )
    data["sections"].append({"id": "t", "material": "steel", **bar(between(1e-5, 1e-2))})
    rises = np.arange(0.5, 4.1, 0.25)
    needed = 50 * np.hypot(2, rises) / rises / 2e5
    listed = np.array([min((a for a in (2e-4, 3.1e-4, 4.4e-4, 6e-4) if a >= need), default=1) for need in needed])
    masses = 7850 * np.hypot(2, rises) * (needed + listed)
    result = designed(data)
    assert (result["mass"], result["parameters"]["rise"]) == (approx(masses.min(), rel=1e-6), rises[masses.argmin()])


def test_stepped_dimensions_of_one_section():
    section = {"shape": "box", "b": 0.1, "h": between(0.1, 0.4, step=0.02), "t": {"values": [0.004, 0.006, 0.01, 0.06]}}
    result = designed(beam(6, [{"element": "AB", "wy": -10}], section=section, limits=[{"type": "stress", "max": 2e5}]))
    options = [(h, t) for h in np.arange(0.1, 0.41, 0.02) for t in (0.004, 0.006, 0.01)]
    areas = [
        2 * t * (0.1 + h - 2 * t)
        for h, t in options
        if (0.1 * h**3 - (0.1 - 2 * t) * (h - 2 * t) ** 3) / (6 * h) >= 45 / 2e5
    ]
    assert result["mass"] == approx(min(areas) * 6 * 7850)


def test_one_group_runs_out_and_the_other_is_still_sized():
    nodes, sizes = {"A": (0, 0), "B": (2, 0), "C": (4, 0)}, [1e-4, 5e-4, 5.5e-4, 7e-4, 9e-4]
    data = model(
        nodes, ["AB", ("BC", {"section": "t"})], {"A": "pinned", "B": ["y"], "C": ["y"]}, [{"node": "C", "fx": 120}]
    )
    data["sections"] = [
        {"id": name, "material": "steel", **bar({"values": values})}
        for name, values in (("s", sizes[:2]), ("t", sizes))
    ]
    result = designed(data | {"limits": [{"type": "stress", "max": 2e5}]})
    assert (result["status"], result["utilization"], result["sections"]["t"]["area"]) == (
        "infeasible",
        approx(1.2),
        7e-4,
    )
    assert [hold["section"] for hold in result["limits"][0]["held_by"]] == ["s"]


@pytest.mark.parametrize(("objective", "cheap"), [("cost", "s"), ("carbon", "t")])
def test_cost_and_carbon(objective, cheap):
    """Two bars side by side share a load, and the one that is cheaper by the objective takes it."""
    data = tie(50)
    assert "each material needs one" in refusal(data | {"objective": objective})
    data["materials"] = [
        {"id": name, "E": E, "density": 7850, "cost": cost, "carbon": 4 - cost}
        for name, cost in (("steel", 1), ("other", 3))
    ]
    data["sections"].append(data["sections"][0] | {"id": "t", "material": "other"})
    data["elements"].append(data["elements"][0] | {"id": "second", "section": "t"})
    result = designed(data | {"objective": objective})
    assert result["sections"][cheap]["area"] == approx(200e-6)
    assert (result["objective"], result["mass"]) == approx((7850 * 2 * 350e-6, 7850 * 2 * 250e-6))


def test_json_output_is_not_spoilt_by_the_solver():
    command = [sys.executable, "-m", "structopt", "design", "ten_bar_discrete", "--json", "--improvisations", "0"]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["status"] == "feasible"


@pytest.mark.parametrize("seed", range(4))
def test_minimize_with_integers(seed):
    random = np.random.default_rng(seed)
    mix, centre, weights = random.normal(size=(3, 3)), random.uniform(-4, 4, 3), random.normal(size=3)

    def bowl(x):
        assert (x == np.round(x)).all()
        return (((x - centre) @ mix) ** 2).sum(axis=-1)

    grid = np.array(list(product(range(-5, 6), repeat=3)))
    constraint = {"type": "ineq", "fun": lambda x: x @ weights - 1}
    result = structopt.minimize(bowl, [(-5.5, 5)] * 3, constraint, integrality=True, seed=seed)
    assert result.fun == approx(bowl(grid[grid @ weights >= 1]).min())


@pytest.mark.parametrize("jac", [None, lambda x: 2 * (x - [123456.4, 0.3])])
def test_minimize_with_a_wide_integer_and_a_continuous_variable(jac):
    result = structopt.minimize(
        lambda x: ((x - [123456.4, 0.3]) ** 2).sum(), [(0, 1e6), (0, 1)], jac=jac, integrality=[1, 0]
    )
    assert result.x.tolist() == [123456, approx(0.3, abs=1e-3)]


def test_minimize_with_an_integer_equality():
    constraint = {"type": "eq", "fun": lambda x: 3 * x[0] + 5 * x[1] - 47}
    assert structopt.minimize(sum, [(0, 20)] * 2, constraint, integrality=[True, True]).x.tolist() == [4, 7]
