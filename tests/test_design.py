import json
import math

import pytest
from pytest import approx

import structopt
from builders import ROOT, analyzed, bar, beam, between, builtin, designed, line, model, tie
from structopt._design.problem import SizingProblem

BEST_KNOWN = json.loads((ROOT / "benchmarks" / "best_known.json").read_text())


# The two largest discrete trusses take too long here. The benchmark runs them.
@pytest.mark.parametrize("name", [name for name in BEST_KNOWN if not name.startswith(("fifty", "two_hundred_bar_d"))])
def test_best_known_mass(name):
    result = structopt.design(name, seed=1)
    assert (result.status, result.mass) == ("feasible", approx(BEST_KNOWN[name], rel=1e-4))
    again = structopt.analyze(result.model)
    assert (again.mass, again.utilization) == approx((result.mass, result.utilization), rel=1e-12)


def test_ten_bar_areas_and_history():
    result = designed(builtin("ten_bar"))
    assert result["sections"]["A1"]["area"] == approx(30.522, abs=2e-3)
    assert result["sections"]["A2"]["at_bounds"] == {"area": "min"}
    history = [row["objective"] for row in result["search"]["history"]]
    assert history == sorted(set(history), reverse=True)
    assert history[-1] == approx(result["mass"], rel=1e-12)


def test_seed_fixes_the_result():
    def run(seed):
        result = designed(builtin("ten_bar"), seed=seed)
        return result["sections"], result["search"]["analyses"]

    assert run(3) == run(3) != run(4)


def test_beam_under_its_own_weight():
    """With M = (w + ρgbh)L²/8 and W = bh²/6, the depth solves a quadratic."""
    section = {"shape": "rectangle", "b": 0.05, "h": between(0.01, 2)}
    loads, limits = [{"element": "AB", "wy": -5}, {"self_weight": 1}], [{"type": "stress", "max": 1e5}]
    a, b, c = 1e5 * 0.05 / 6, -7850 * 9.80665e-3 * 0.05 * 12.5, -5 * 12.5
    result = designed(beam(10, loads, section=section, limits=limits))
    assert result["sections"]["s"]["h"] == approx((-b + math.sqrt(b * b - 4 * a * c)) / (2 * a), rel=1e-7)


def test_units_do_not_matter():
    def portal(length, force, units):
        section = {
            "shape": "pipe",
            "d": between(0.05 * length, 0.6 * length),
            "t": between(0.002 * length, 0.02 * length),
        }
        return model(
            {"A": (0, 0), "B": (0, 4 * length), "C": (6 * length, 4 * length), "D": (6 * length, 0)},
            ["AB", "BC", "DC"],
            {"A": "fixed", "D": "pinned"},
            [{"node": "B", "fx": 2e4 * force}, {"element": "BC", "wy": -9e3 * force / length}, {"self_weight": 1}],
            section,
            units=units,
            materials=[{"id": "steel", "E": 2e11 * force / length**2, "density": 7850 / length**3}],
            limits=[
                {"type": "stress", "max": "200 MPa"},
                {"type": "drift", "ratio": 300},
                {"type": "proportion", "ratio": "d/t", "max": 60},
            ],
        )

    large = designed(portal(1, 1, {"length": "m", "force": "N", "mass": "kg"}))
    small = designed(portal(1e3, 1e-3, {"length": "mm", "force": "kN", "mass": "kg"}))
    assert small["mass"] == approx(large["mass"], rel=1e-8)
    assert small["sections"]["s"]["d"] == approx(1000 * large["sections"]["s"]["d"], rel=1e-6)


def test_nothing_is_feasible():
    result = designed(tie())
    assert (result["status"], result["utilization"]) == ("infeasible", approx(1.2))
    assert result["limits"][0]["held_by"] == [{"section": "s", "dimension": "area", "bound": "max", "value": 500e-6}]
    assert result["search"]["history"] == []


def two_ties(first):
    nodes = {"A": (0, 0), "B": (2, 0), "C": (4, 0)}
    loads, limits = [{"node": "C", "fx": 120}], [{"type": "stress", "max": 200e3}]
    data = model(nodes, ["AB", ("BC", {"section": "t"})], {"A": "pinned", "B": ["y"], "C": ["y"]}, loads, bar(first))
    data["sections"].append({"id": "t", "material": "steel", **bar(between(1e-5, 1e-2))})
    return data | {"limits": limits}


@pytest.mark.parametrize("first", [between(1e-5, 500e-6), 500e-6])
def test_the_rest_of_an_infeasible_design_is_sized_to_its_limits(first):
    result = designed(two_ties(first))
    assert (result["utilization"], result["sections"]["t"]["area"]) == approx((1.2, 600e-6), rel=1e-6)
    assert [hold["section"] for hold in result["limits"][0]["held_by"]] == ["s"]


def test_a_fixed_section_just_within_tolerance_does_not_stop_the_search():
    result = designed(two_ties(600e-6 * (1 - 5e-7)))
    assert (result["status"], result["sections"]["t"]["area"]) == ("feasible", approx(600e-6, rel=1e-6))


def test_weight_is_not_spent_where_size_hardly_helps():
    """Heat gives 120 MPa whatever the area, and the load adds 1 kN/A."""
    loads = [{"element": name, "temperature": 50} for name in ("0-1", "1-2")] + [{"node": "1", "fy": 2}]
    data = line(
        2, 4, loads, ("pinned", "pinned"), section=bar(between(1e-4, 10)), limits=[{"type": "stress", "max": 1e5}]
    )
    data["supports"].append({"node": "1", "fix": ["x"]})
    result = designed(data)
    assert result["utilization"] == approx(1.2, rel=1.1e-3)
    assert result["sections"]["s"]["area"] < 0.01


def test_walls_always_fit():
    """The ranges allow a wall thicker than the radius, and the load asks for all the area that there is."""
    data = tie(1e4)
    data["sections"][0] = {
        "id": "s",
        "material": "steel",
        "shape": "pipe",
        "d": between(0.02, 0.1),
        "t": between(0.01, 0.2),
    }
    for result in (structopt.design(data), structopt.analyze(data)):
        row = result.to_dict()["sections"]["s"]
        assert row["t"] < row["d"] / 2
        assert result.utilization == approx(1e4 / (math.pi * 0.05**2) / 200e3, rel=1e-3)
        assert structopt.Model.model_validate(result.model.to_dict()) == result.model


def test_no_limits_or_no_variables():
    lightest = designed(tie() | {"limits": []})
    assert (lightest["sections"]["s"]["area"], lightest["utilization"]) == (50e-6, 0)
    assert designed(tie(most=50e-6))["utilization"] == approx(12)


def test_analyze_takes_start_or_the_largest():
    data = tie()
    assert analyzed(data)["sections"]["s"]["area"] == 500e-6
    data["sections"][0]["area"]["start"] = 100e-6
    assert analyzed(data)["sections"]["s"]["area"] == 100e-6


@pytest.mark.parametrize(
    ("options", "stopped"), [({"max_analyses": 5}, "max_analyses"), ({"time_limit": 1e-9}, "time_limit")]
)
def test_budgets_keep_the_best_so_far(options, stopped):
    for result in (designed(builtin("ten_bar"), **options), designed(builtin("ten_bar") | {"search": options})):
        assert (result["status"], result["search"]["stopped"]) == ("feasible", stopped)
        assert result["search"]["analyses"] <= 5


def test_interrupt_keeps_the_best_so_far(monkeypatch):
    seen, evaluate = [], SizingProblem.evaluate

    def interrupted(self, x):
        if len(seen) == 30:
            raise KeyboardInterrupt
        seen.append(evaluate(self, x))
        return seen[-1]

    monkeypatch.setattr(SizingProblem, "evaluate", interrupted)
    result = designed(builtin("ten_bar"))
    assert (result["search"]["stopped"], result["search"]["analyses"]) == ("interrupted", 30)
    assert result["mass"] == approx(min(point.objective for point in seen if point.is_feasible), rel=1e-5)
