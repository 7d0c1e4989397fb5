"""Reading a model: what is accepted, and the place and cause that each refusal names."""

import json

import jsonschema
import pytest
from click.testing import CliRunner

import structopt
from builders import ROOT, analyzed, bar, beam, builtin, refusal
from structopt._cli import main

MODELS = sorted((ROOT / "models").glob("*.json"))


def changed(path, value, name="portal_frame"):
    """A built-in model with one value replaced. `path` is such as "nodes.1.x"."""
    data = builtin(name)
    *parents, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    owner = data
    for key in parents:
        owner = owner[key]
    owner[last] = value
    return data


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("limit", [], 'limit: unknown key "limit". Did you mean "limits"?'),
        ("format", 2, "reads format 1, not 2"),
        ("units.force", "kg", 'units.force: "kg" is not one of N, kN'),
        ("nodes", {}, "nodes: expected a list, not an object"),
        ("elements.1.end", "CC", 'elements[1].end (id "rafter-1"): node "CC" does not exist. Did you mean "C"?'),
        ("elements.1.end", "B", "starts and ends at node"),
        ("elements.1.roll", 30, "multiple of 90"),
        ("elements.1.hinges", ["middle"], "is not one of start, end"),
        ("nodes.2.id", "B", 'the id "B" is used by an earlier row'),
        ("nodes.1.y", 0, "zero length"),
        ("nodes.1.z", 1, 'nodes[0].z (id "A"): other nodes have a z'),
        ("nodes.1.x", True, "expected a number, not true"),
        ("nodes.1.x", float("nan"), "not NaN"),
        ("nodes.1.x", 10**400, "too large"),
        ("nodes.1.x", "3 kN", '"kN" is not a unit of length'),
        ("nodes.1.x", "3 parsec", "not a unit that structopt knows"),
        ("materials.0.E", -1, "must be greater than zero"),
        ("materials.0.E", None, 'materials[0].E (id "steel"): this is required'),
        ("materials.0.nu", 0.7, "Poisson"),
        ("sections.0.h.min", 2, "min 2 is greater than max 0.9"),
        ("sections.0.h.min", 0, 'sections[0].h.min (id "columns"): must be greater than zero'),
        ("sections.0.h.start", 5, "outside the range"),
        ("sections.0.h.mx", 5, 'Did you mean "max"?'),
        ("sections.0.d", 0.1, "the shape I has no d"),
        ("sections.0.tw", None, "the shape I needs tw"),
        ("sections.0.tf", 0.5, "tf must be less than half of h"),
        ("supports.0.fix", ["z"], "the model is plane"),
        ("supports.0.fix", [], "holds nothing"),
        ("supports.0.springs", {"y": 5}, "y is fixed"),
        ("supports.1.node", "A", "has a support already"),
        ("loads.1.wy", None, "loads[1]: this load has no value"),
        ("loads.1.wz", 1, "acts out of that plane"),
        ("loads.1.wy", [1, 2, 3], "a list of two"),
        ("loads.1.temperature", 1, "takes no temperature"),
        ("loads.1.to", 0, '"to" (0) must be greater than "from"'),
        ("loads.1", {"case": "dead", "element": "left", "fx": 1}, 'needs "at"'),
        ("loads.1", {"case": "dead", "element": "left", "temperature": 1}, "needs alpha"),
        ("loads.1", {"case": "dead", "node": "B", "dy": 1}, "is not fixed in y"),
        ("combinations.0.id", "dead", "is also a load case"),
        ("combinations.0.factors.snwo", 1, 'load case "snwo" does not exist. Did you mean "snow"?'),
        ("limits.0.cases", ["ULS"], "load case or combination"),
        ("limits.0.cases", [], "selects nothing"),
        ("limits.0.tension", 5, "a stress limit needs max, or tension and compression"),
        ("limits.0.nodes", ["A"], "a stress limit takes no nodes"),
        ("limits.2.ratio", 0.0025, "write 400"),
        ("limits.3.ratio", "h", "two different dimensions"),
    ],
)
def test_errors_name_place_and_cause(path, value, message):
    assert message in refusal(changed(path, value))


def test_all_errors_come_at_once_and_none_twice():
    data = changed("nodes.1.x", "abc")
    data["elements"][2]["section"] = "rafter"
    data["loads"][1]["wz"] = 1
    with pytest.raises(structopt.ModelError) as caught:
        structopt.Model.model_validate(data)
    places = [problem.place for problem in caught.value.problems]
    assert places == ['nodes[1].x (id "B")', 'elements[2].section (id "rafter-2")', "loads[1].wz"]


def test_a_bar_takes_no_load_along_it():
    assert "Use a frame element with hinges" in refusal(beam(3, [{"element": "AB", "wy": -1}], section=bar()))


def test_numbers_and_text_are_one_id():
    data = builtin("ten_bar")
    data["nodes"][0]["id"] = 1
    data["elements"][1]["end"] = 1.0
    assert structopt.Model.model_validate(data) == structopt.load("ten_bar")


@pytest.mark.parametrize(
    ("path", "text", "number"),
    [
        ("materials.0.E", "210 GPa", 210e6),
        ("materials.0.E", "210000 N/mm2", 210e6),
        ("materials.0.density", "7.85 t/m³", 7850),
        ("nodes.1.y", "20 ft", 6.096),
        ("sections.0.h.max", "800mm", 0.8),
        ("loads.1.wy", "-2400 N/m", -2.4),
        ("limits.0.max", "235 MPa", 235e3),
        ("limits.1.max", "9 cm", 0.09),
    ],
)
def test_numbers_with_their_own_unit(path, text, number):
    assert structopt.Model.model_validate(changed(path, text)) == structopt.Model.model_validate(changed(path, number))


def test_models_are_frozen_and_copies_are_checked():
    model = structopt.load("ten_bar")
    with pytest.raises(ValueError, match="frozen"):
        model.name = "other"
    with pytest.raises(structopt.ModelError, match="does not exist"):
        model.model_copy(update={"nodes": model.nodes[1:]})
    assert structopt.Model.model_validate(model.model_dump()) == model
    assert analyzed(model.model_copy(update={"limits": []}))["limits"] == []


def test_the_model_documents_each_of_its_attributes():
    for name in structopt.Model.model_fields:
        assert f" {name}: " in structopt.Model.__doc__


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_builtin_models_fit_the_schema(path):
    schema = json.loads(CliRunner().invoke(main, ["schema"]).stdout)
    data = json.loads(path.read_text())
    jsonschema.validate(data, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data | {"node": []}, schema)
