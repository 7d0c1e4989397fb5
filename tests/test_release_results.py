"""The keys, types and file names of the first release's results stay. Others may be added."""

import json
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import structopt
from corrections import IN_COMMANDS

STORED = Path(__file__).parent / "stored/format_1"
KEYS, NUMBERS, NAMES = (
    json.loads((STORED / f"interface/{name}.json").read_text(encoding="utf-8"))
    for name in ("result_keys", "result_numbers", "file_names")
)
TYPES = {dict: "object", list: "array", str: "string", float: "number", int: "integer", bool: "boolean"}
# Their keys are the model's own ids. In a path, * stands for any of those.
BY_ID = {
    "result.sections",
    "result.cases",
    "result.cases.*.displacements",
    "result.cases.*.reactions",
    "result.cases.*.elements",
    "result.code_checks[].sections",
    "result.sections.*.at_bounds",
}


def types_by_path(value, path="result", found=None):
    found = defaultdict(set) if found is None else found
    found[path].add("null" if value is None else TYPES[type(value)])
    if isinstance(value, dict):
        for key, part in value.items():
            types_by_path(part, f"{path}.{'*' if path in BY_ID else key}", found)
    elif isinstance(value, list):
        for part in value:
            types_by_path(part, f"{path}[]", found)
    return found


@cache
def pinned_types(command):
    """The file numbers each form of object, which is a path and its keys, and lists the forms that a command gave."""
    found = {}
    for form in KEYS["commands"][command]:
        path, keys = KEYS["forms"][str(form)]
        found |= {f"{path}.{key}": set(types.split("|")) for key, types in keys.items()}
    return found


def words_of(command):
    return [STORED / word if word.endswith(".json") else word for word in command.split()]


def numbers_of(result):
    """Enough to show that the keys mean what they did."""
    found = {key: result[key] for key in ("status", "objective", "mass", "utilization") if key in result}
    for number, limit in enumerate(result.get("limits", [])):
        found |= {f"limit {number} {key}": limit[key] for key in ("type", "value", "limit", "unit")}
        for hold in limit.get("held_by", []):
            found[f"limit {number} held by {hold['section']} {hold['dimension']} {hold['bound']}"] = hold["value"]
    return found


@pytest.mark.parametrize("command", KEYS["commands"])
def test_json_output_keeps_its_keys_and_their_meaning(run, command):
    result = json.loads(run(*words_of(command), "--json").stdout)
    now, then = types_by_path(result), pinned_types(command)
    assert then.keys() - now.keys() == set()

    # A program had to be ready for any type that a key had in any result, and for a whole number as a number.
    everywhere = [pinned_types(other) for other in KEYS["commands"]]
    for path, types in then.items():
        allowed = set().union(*(other.get(path, ()) for other in everywhere))
        assert now[path] <= allowed | ({"integer"} if "number" in allowed else set()), path
        assert now[path] != {"null"} or types == {"null"}, path

    # A search is held only to about the same optimum.
    numbers = numbers_of(result)
    tolerance = 1e-6 if command.startswith("analyze") else 1e-3
    for key, value in (NUMBERS.get(command, {}) | IN_COMMANDS.get(command, {})).items():
        assert numbers[key] == (pytest.approx(value, rel=tolerance) if isinstance(value, float) else value), key


@pytest.mark.parametrize("job", ["analyze", "design"])
def test_to_dict_is_what_the_command_prints(run, job):
    model = STORED / "models/aisc.json"
    printed = json.loads(run(job, model, "--json").stdout)
    returned = getattr(structopt, job)(model).to_dict()
    assert types_by_path(returned) == types_by_path(printed)
    assert returned | {"search": None} == printed | {"search": None}


@pytest.mark.parametrize("command", NAMES["files"])
def test_a_command_saves_files_of_the_same_names(run, command):
    run(*words_of(command))
    assert [name for name in NAMES["files"][command] if not Path(name).is_file()] == []


def test_save_writes_the_result_into_a_new_folder(tmp_path):
    result = structopt.analyze("welded_beam")
    result.save(str(tmp_path / "new/folder"))
    assert json.loads((tmp_path / "new/folder/result.json").read_text(encoding="utf-8")) == result.to_dict()
    assert {path.name for path in (tmp_path / "new/folder").iterdir()} >= {"results.xlsx", "report.html"}


@pytest.mark.parametrize("command", NAMES["figures"])
def test_plot_gives_figures_of_the_same_names(command):
    job, model = words_of(command)
    figures = getattr(structopt, job)(model).plot()
    assert isinstance(figures, dict)
    assert [name for name in NAMES["figures"][command] if not isinstance(figures.get(name), Figure)] == []
