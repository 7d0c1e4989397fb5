"""The solvers and searches for many variables."""

import numpy as np
import pytest
from scipy.linalg import cholesky_banded
from scipy.optimize import linprog

import structopt
from builders import E, bar, between, designed, line, model
from structopt._design.run import problem_of
from structopt._fem.band import BandedCholesky
from structopt._optimize.continuous.interior_point import solve_penalized_program

DENSITY = 7850


def each_its_own_bar(data, area):
    data["sections"] = [{"id": row["id"], "material": "steel", **bar(area)} for row in data["elements"]]
    for row in data["elements"]:
        row["section"] = row["id"]
    return data


def hanger(count, area, limits):
    """Bars of 1 m in a row, with 10 kN at each node. Returns the model and the bars' forces."""
    loads = [{"node": str(i), "fx": 10} for i in range(1, count + 1)]
    data = line(count, count, loads, ("pinned", None), (1, 0), limits=limits)
    data["supports"] += [{"node": str(i), "fix": ["y"]} for i in range(1, count + 1)]
    return each_its_own_bar(data, area), 10.0 * np.arange(count, 0, -1)


def least_mass(forces, stretch):
    """Each area is in step with the root of its force."""
    return DENSITY * np.sqrt(forces).sum() ** 2 / (E * stretch)


@pytest.mark.parametrize("count", [70, 150])
def test_many_bars_under_a_displacement_limit(count):
    data, forces = hanger(count, between(1e-6, 1), [{"type": "displacement", "max": 0.02}])
    result = designed(data)
    assert result["status"] == "feasible"
    assert result["mass"] == pytest.approx(least_mass(forces, 0.02), rel=2e-4)
    assert result["limits"][0]["mass_per_percent"] == pytest.approx(-0.01 * result["mass"], rel=0.02)


def test_many_bars_are_fully_stressed_and_two_searches_that_agree_are_enough():
    data, forces = hanger(150, between(1e-6, 1), [{"type": "stress", "max": 2e5}])
    result = designed(data)
    assert result["status"] == "feasible"
    assert [row["area"] for row in result["sections"].values()] == pytest.approx(forces / 2e5, rel=1e-3)
    assert result["search"]["local_searches"] <= 3  # with the last polish


def test_many_bars_that_cannot_all_pass():
    data, forces = hanger(120, between(1e-6, 5e-3), [{"type": "stress", "max": 2e5}])
    result = designed(data)
    assert result["status"] == "infeasible"
    assert result["utilization"] == pytest.approx(forces[0] / 5e-3 / 2e5, rel=1e-6)


def test_many_choices_under_a_stress_limit():
    sizes = np.geomspace(1e-5, 1e-2, 40)
    data, forces = hanger(40, {"values": sizes.tolist()}, [{"type": "stress", "max": 2e5}])
    areas = [row["area"] for row in designed(data)["sections"].values()]
    assert areas == sizes[np.searchsorted(sizes, forces / 2e5)].tolist()


def test_many_choices_come_near_the_continuous_optimum():
    sizes = np.geomspace(1e-4, 1e-2, 50).tolist()
    data, forces = hanger(40, {"values": sizes}, [{"type": "displacement", "max": 0.02}])
    result = designed(data)
    assert result["status"] == "feasible"
    assert 1 <= result["mass"] / least_mass(forces, 0.02) < 1.003


@pytest.mark.parametrize("seed", range(4))
def test_a_step_is_that_of_the_linear_program(seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(60, 25))
    cost = random.normal(size=25)
    limit = random.uniform(-0.5, 1, 60)
    lower = -random.uniform(0, 1, 25)
    upper = random.uniform(0.1, 1, 25)
    penalty = 3.0
    bounds = [*zip(lower, upper, strict=True), *[(0, None)] * 60]
    best = linprog(np.append(cost, np.full(60, penalty)), np.hstack([matrix, -np.eye(60)]), limit, bounds=bounds)
    step = solve_penalized_program(cost, 0 * cost, matrix, limit, lower, upper, penalty, 1e-6)
    assert (lower <= step).all() and (step <= upper).all()
    assert cost @ step + penalty * np.maximum(matrix @ step - limit, 0).sum() == pytest.approx(best.fun, abs=1e-5)


@pytest.mark.parametrize(("precision", "within"), [(np.float64, 1e-12), (np.float32, 1e-5)])
@pytest.mark.parametrize("size", [120, 131])
def test_many_loads_in_a_band(size, precision, within):
    random, band = np.random.default_rng(size), 31
    lower = np.triu(np.tril(random.normal(size=(size, size))), 1 - band)
    matrix = lower + lower.T + 50 * np.eye(size)
    stored = np.array([np.pad(np.diag(matrix, -row), (0, row)) for row in range(band)])
    loads = random.normal(size=(size, 20))
    solved = BandedCholesky(np.asfortranarray(cholesky_banded(stored, lower=True))).solve(loads.astype(precision))
    assert solved.dtype == precision
    assert matrix @ solved == pytest.approx(loads, abs=within)


def test_gradients_in_single_precision():
    side = 14
    nodes = {f"{i}.{j}": (i, j) for i in range(side) for j in range(side)}
    ends = [((i, j), (i + a, j + b)) for i, j in nodes.values() for a, b in ((1, 0), (0, 1), (1, 1))]
    bars = ["{}.{}-{}.{}".format(*start, *end) for start, end in ends if max(end) < side]
    loads = [{"node": f"{i}.{side - 1}", "fx": 20, "fy": -50} for i in range(side)]
    limits = [{"type": "stress", "max": 2e5}, {"type": "displacement", "max": 0.02}]
    data = model(nodes, bars, {f"{i}.0": "pinned" for i in range(side)}, loads, limits=limits)
    problem = problem_of(structopt.Model.model_validate(each_its_own_bar(data, between(1e-4, 1e-2))))
    random = np.random.default_rng(0)
    x = 10 ** random.uniform(-3.5, -2.5, len(bars))
    point, change = problem.evaluate(x), x * random.normal(size=len(x))
    expected = (
        problem.evaluate(x + 1e-5 * change).constraint_values - problem.evaluate(x - 1e-5 * change).constraint_values
    ) / 2e-5
    found = problem.gradients(point, np.arange(len(point.constraint_values))).constraints @ change
    assert problem._sensitivities.sparse.precision is np.float32
    assert found == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())
