"""A program written against the first release keeps working. Names may be added; none may go or change meaning."""

import inspect
import json
import math
from concurrent.futures import ThreadPoolExecutor
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult

import structopt
from corrections import IN_BUILT_IN_MODELS

STORED = Path(__file__).parent / "stored/format_1"
PINNED = json.loads((STORED / "interface/python.json").read_text(encoding="utf-8"))
BUILT_IN = json.loads((STORED / "interface/built_in.json").read_text(encoding="utf-8"))
BOX = [(-5, 5), (-5, 5)]


def bowl(x):
    return (x[0] - 1) ** 2 + (x[1] - 2) ** 2


def arguments_of(name):
    """Those that go by position, in order, and those that go only by name. The search keywords are tried below."""
    found = {"positional": [], "keyword": []}
    kinds = {inspect.Parameter.POSITIONAL_OR_KEYWORD: "positional", inspect.Parameter.KEYWORD_ONLY: "keyword"}
    for one in inspect.signature(attrgetter(name)(structopt)).parameters.values():
        if one.kind in kinds:
            found[kinds[one.kind]].append(one.name if one.default is one.empty else f"{one.name}={one.default!r}")
    return found


def test_the_public_names_are_there():
    assert set(structopt.__all__) >= set(PINNED["names"])
    assert all(callable(getattr(structopt, name)) for name in PINNED["names"])
    assert isinstance(structopt.__version__, str)


@pytest.mark.parametrize("name", PINNED["signatures"])
def test_a_signature_takes_the_same_calls(name):
    then, now = PINNED["signatures"][name], arguments_of(name)
    assert now["positional"][: len(then["positional"])] == then["positional"]
    added = {*now["positional"], *now["keyword"]} - {*then["positional"]}
    assert added >= set(then["keyword"])
    # An old call does not give a new argument, so that needs a default.
    assert [one for one in added if "=" not in one] == []


@pytest.mark.parametrize(("name", "value"), PINNED["search_parameters"].items())
def test_a_search_parameter_is_taken_and_steers_the_search(name, value):
    usual = {"method": "hhsa" if name == "pc" else "ihs", "improvisations": 60}
    changed = usual | {name: value}
    result = structopt.design("welded_beam", **changed)
    assert result.to_dict()["search"]["parameters"][name] == value

    def points(**keywords):
        tried = []
        rules = [{"type": "ineq", "fun": lambda x: x[0] - 3}, {"type": "eq", "fun": lambda x: x[1] + 1}]
        structopt.minimize(lambda x: tried.append(tuple(x)) or bowl(x), BOX, rules, **keywords)
        return tried

    assert points(**changed) == points(options=changed) != points(**usual)


@pytest.mark.parametrize("method", PINNED["methods"])
def test_a_method_is_taken_and_stops_at_max_analyses(method):
    search = structopt.design("welded_beam", method=method, seed=3, max_analyses=8, time_limit=1e6).to_dict()["search"]
    assert (search["method"], search["seed"], search["stopped"], search["analyses"]) == (method, 3, "max_analyses", 8)
    found = structopt.minimize(bowl, BOX, method=method, max_analyses=2, time_limit=1e6)
    assert (found.status, found.success, found.nfev) == (1, False, 2)


def test_design_takes_jobs_or_an_executor():
    alone = structopt.design(STORED / "models/plain.json", method="sqp", jobs=1)
    with ThreadPoolExecutor(1) as executor:
        shared = structopt.design(STORED / "models/plain.json", method="sqp", executor=executor)
    assert shared.model == alone.model


def test_a_model_is_given_as_an_object_a_dict_a_path_or_a_name(tmp_path):
    model = structopt.load("canopy")
    path = tmp_path / "model.json"
    path.write_text(json.dumps(model.to_dict()))
    masses = {structopt.analyze(source).mass for source in (model, model.to_dict(), path, str(path), "canopy")}
    assert len(masses) == 1


@pytest.mark.parametrize("place", PINNED["model_attributes"])
def test_a_part_of_a_model_has_its_attributes(place):
    part = structopt.load(STORED / "space/model.json")
    for step in place.split(".")[1:]:
        part = part[int(step)] if step.isdigit() else getattr(part, step)
    then = PINNED["model_attributes"][place]
    assert [name for name in then["given"] if getattr(part, name) is None] == []
    assert {name: getattr(part, name) for name in then["blank"]} == then["blank"]


def test_a_model_is_a_frozen_pydantic_model():
    model = structopt.load(STORED / "space/model.json")
    assert structopt.Model(**model.to_dict()) == model
    assert structopt.Model.model_validate(model.to_dict()) == model
    assert structopt.Model.model_validate(model.model_dump()) == model
    assert structopt.Model.model_validate_json(model.model_dump_json()) == model
    assert "nodes" in structopt.Model.model_json_schema()["properties"]
    assert model.model_copy(update={"name": "Other"}).to_dict() == model.to_dict() | {"name": "Other"}
    with pytest.raises(structopt.ModelError):
        model.model_copy(update={"nodes": []})
    with pytest.raises(ValueError, match="frozen"):
        model.name = "Other"


def test_a_result_has_its_attributes():
    result = structopt.analyze(STORED / "design.json")
    data = result.to_dict()
    assert isinstance(result, structopt.Result)
    assert (result.status, result.utilization) == ("feasible", data["utilization"])
    assert (result.objective, result.mass) == (data["objective"], data["mass"])
    assert result.model == structopt.load(STORED / "design.json")
    # The dict is the caller's own.
    data["limits"].clear()
    assert result.to_dict()["limits"]


def test_an_unstable_result_has_an_infinite_utilization():
    result = structopt.analyze(STORED / "models/unstable.json")
    assert (result.status, result.utilization) == ("infeasible", math.inf)


def test_an_analytic_model_has_bounds_and_its_result_no_structure():
    model = structopt.load("welded_beam")
    result = structopt.analyze(model)
    assert model.name == "Welded beam"
    assert result.to_dict()["variables"] == {name: (low + high) / 2 for name, (low, high) in model.bounds.items()}
    assert [name for name in ("mass", "utilization", "model") if hasattr(result, name)] == []


def test_a_model_error_lists_its_problems():
    data = structopt.load("canopy").to_dict()
    data["elements"][1]["end"] = "nowhere"
    with pytest.raises(structopt.ModelError) as caught:
        structopt.Model.model_validate(data)
    [problem] = caught.value.problems
    assert "elements[1].end" in problem.place
    assert "nowhere" in problem.message
    assert str(caught.value) == str(problem) == f"{problem.place}: {problem.message}"
    assert structopt.ModelError([problem]).problems == [problem]


def test_a_wrong_argument_is_a_model_error_and_a_value_error():
    with pytest.raises(structopt.ModelError) as of_design:
        structopt.design("canopy", hmcr=2)
    with pytest.raises(structopt.ModelError) as of_minimize:
        structopt.minimize(bowl, [(0, math.inf)])
    assert isinstance(of_design.value, ValueError)
    assert isinstance(of_minimize.value, ValueError)


@pytest.mark.parametrize(
    "rule",
    [
        {"type": "ineq", "fun": lambda x: 1 - x[0] - x[1]},
        {"type": "eq", "fun": lambda x: 1 - x[0] - x[1]},
        LinearConstraint([[1, 1]], ub=1),
        NonlinearConstraint(sum, -np.inf, 1),
    ],
)
def test_minimize_returns_its_fields(rule):
    found = structopt.minimize(bowl, Bounds([-5, -5], [5, 5]), [rule])
    assert isinstance(found, OptimizeResult)
    assert {name: type(found[name]).__name__ for name in PINNED["minimize"]} == PINNED["minimize"]
    assert [*found.x, found.fun, found.maxcv] == pytest.approx([0, 1, 2, 0], abs=1e-4)
    assert (found.success, found.status) == (True, 0)
    assert found.history[-1].keys() >= {"analyses", "seconds", "objective"}


def test_minimize_takes_args_a_gradient_a_start_and_integers():
    def shifted(x, centre):
        return float(np.sum((x - centre) ** 2)), 2 * (x - centre)

    seen = []
    found = structopt.minimize(shifted, BOX, jac=True, args=(1.4,), x0=[4, 4], method="sqp", callback=seen.append)
    assert list(seen[0]) == [4, 4]
    assert found.x == pytest.approx([1.4, 1.4], abs=1e-4)
    whole = structopt.minimize(shifted, BOX, jac=True, args=(1.4,), integrality=[True, False])
    assert whole.x == pytest.approx([1, 1.4], abs=1e-4)


def test_minimize_tells_a_stopped_search_from_an_infeasible_one():
    stopped = structopt.minimize(bowl, BOX, callback=lambda intermediate_result: intermediate_result.fun >= 0)
    infeasible = structopt.minimize(bowl, BOX, {"type": "ineq", "fun": lambda x: x[0] - 6}, method="sqp")
    assert (stopped.status, infeasible.status) == (1, 2)


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_built_in_name_is_the_same_problem(name):
    result = structopt.analyze(name).to_dict()
    for key, value in (BUILT_IN[name] | IN_BUILT_IN_MODELS.get(name, {})).items():
        assert result[key] == (pytest.approx(value, rel=1e-6) if isinstance(value, float) else value), key
