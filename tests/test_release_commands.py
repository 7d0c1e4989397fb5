"""A script written against the first release's commands keeps working. Commands, flags and columns may be added."""

import io
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import click
import pytest

import structopt
from structopt._cli import main

STORED = Path(__file__).parent / "stored/format_1"
COMMANDS, PYTHON, BUILT_IN, SCHEMA = (
    json.loads((STORED / f"interface/{name}.json").read_text(encoding="utf-8"))
    for name in ("commands", "python", "built_in", "schema")
)


def parameters_of(name):
    """Options by each of their flags. Arguments go by their place, since a script never sees their names."""
    command = main.get_command(click.Context(main), name)
    found, place = {}, 0
    for parameter in command.params:
        info = parameter.to_info_dict()
        kind = info["type"]["param_type"].removesuffix("Range").lower()
        facts = {"type": "flag" if info.get("is_flag") else kind}
        facts |= {key: info[key] for key in ("required", "multiple", "default") if info[key]}
        if isinstance(parameter, click.Argument):
            place += 1
            found[f"argument {place}"] = facts
        else:
            found |= dict.fromkeys(parameter.opts, facts)
    return found


def columns_of(schema):
    """By place in a model: the types and keywords that it takes, its default, and whether it is required."""
    found = defaultdict(lambda: {"takes": []})

    def visit(node, place):
        # The names under $defs are not part of a model, so they are passed through.
        if "$ref" in node:
            visit(schema["$defs"][node["$ref"].split("/")[-1]], place)
        for option in node.get("anyOf", []):
            visit(option, place)
        if node.get("default") is not None:
            found[place]["default"] = node["default"]
        if "enum" in node or "const" in node:
            found[place]["takes"] += [f"={word}" for word in node.get("enum") or [node["const"]]]
        elif "type" in node and node["type"] not in found[place]["takes"]:
            found[place]["takes"].append(node["type"])
        for name, column in node.get("properties", {}).items():
            visit(column, f"{place}.{name}")
        for name in node.get("required", []):
            found[f"{place}.{name}"]["required"] = True
        for entry in (node.get("items"), *node.get("prefixItems", []), node.get("additionalProperties")):
            if isinstance(entry, dict):
                visit(entry, f"{place}[]")

    visit(schema, "model")
    return dict(found)


def searched(run, *flags):
    """What a search found and how, less its timing."""
    result = json.loads(run("design", "welded_beam", "--json", *flags).stdout)
    return result["variables"], result["search"]["analyses"]


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_takes_the_same_arguments_and_flags(name):
    then, now = COMMANDS[name], parameters_of(name)
    assert {key: now.get(key) for key in then} == then
    assert [key for key in now.keys() - then.keys() if now[key].get("required")] == []


def test_both_flags_for_help(run):
    for flag in ("-h", "--help"):
        assert set(run(flag).stdout.split()) >= set(COMMANDS)
        assert run("design", flag).exit_code == 0


def test_the_package_runs_as_a_module():
    root = Path(structopt.__file__).parent.parent
    done = subprocess.run([sys.executable, "-m", "structopt", "--version"], cwd=root, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, f"structopt, version {structopt.__version__}")


@pytest.mark.parametrize(("name", "value"), PYTHON["search_parameters"].items())
def test_a_search_flag_sets_its_parameter(run, name, value):
    flag = "--" + name.replace("_", "-")
    done = run("design", "welded_beam", "--json", "--method", "hhsa", "--max-analyses", 5, flag, value)
    assert json.loads(done.stdout)["search"]["parameters"] == {name: value}


@pytest.mark.parametrize("method", PYTHON["methods"])
def test_the_flags_for_the_method_and_its_budget(run, method):
    flags = ["--method", method, "--seed", 3, "--max-analyses", 8, "--time-limit", 1e6, "--jobs", 1]
    search = json.loads(run("design", "welded_beam", "--json", *flags).stdout)["search"]
    assert (search["method"], search["seed"], search["stopped"], search["analyses"]) == (method, 3, "max_analyses", 8)


def test_leaving_a_search_flag_out_is_giving_its_default(run):
    assert searched(run, "--max-analyses", 50) == searched(run, "--max-analyses", 50, "--method", "hybrid", "--seed", 0)
    short = ["--method", "ihs", "--improvisations", 300]
    rates = ["--hms", 5, "--hmcr", 0.6, "--par-min", 0.45, "--par-max", 0.9]
    others = ["--bw-max", 4, "--bw-min", 0.01, "--penalty", 1e9, "--equality-penalty", 1e9]
    assert searched(run, *short) == searched(run, *short, *rates, *others)


@pytest.mark.parametrize(
    ("status", "words"),
    [
        (0, ["design", "models/plain.json", "--method", "sqp", "--json"]),
        (0, ["analyze", "design.json", "--json"]),
        (0, ["check", "models/infeasible.json"]),
        (0, ["check", "welded_beam"]),
        (1, ["design", "models/unchecked.json", "--json"]),
        (1, ["analyze", "models/unstable.json", "--json"]),
        (1, ["study", "models/unchecked.json", "--runs", "1", "--method", "sqp", "--json"]),
        (2, ["design", "canopy", "--method", "no_such_method"]),
        (2, ["design", "canopy", "--no-such-flag"]),
        (2, ["analyze", "no_such_model"]),
        (2, ["check", "result.json"]),
        (2, ["study"]),
        (2, ["report", "no_such_folder"]),
        (2, ["convert", "welded_beam", "out.xlsx"]),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else None,
)
def test_exit_status(run, status, words):
    done = run(*(STORED / word if word.endswith(".json") else word for word in words))
    assert done.exit_code == status
    # With --json and no --out, and after a refusal, nothing is written.
    assert list(Path().iterdir()) == []
    if status == 2:
        assert (done.stdout, bool(done.stderr)) == ("", True)


def test_a_mechanism_and_a_folder_that_cannot_be_written_exit_with_2(run):
    model = structopt.load("canopy").to_dict()
    model["supports"][0]["fix"] = "pinned"
    assert run("check", model).exit_code == 2
    Path("taken").write_text("a file")
    assert run("analyze", "canopy", "--out", "taken").exit_code == 2


def test_ctrl_c_outside_the_search_exits_with_130(monkeypatch):
    class Interrupted(io.StringIO):
        def write(self, text):
            if text:
                raise KeyboardInterrupt
            return super().write(text)

    monkeypatch.setattr(sys, "stdout", Interrupted())
    with pytest.raises(SystemExit) as caught:
        main(["models"])
    assert caught.value.code == 130


def test_template_and_convert_replace_a_file_only_by_force(run):
    assert run("template", "a.xlsx").exit_code == 0
    assert run("template", "a.xlsx", "--example", "ten_bar").exit_code == 2
    assert structopt.load("a.xlsx") == structopt.load("canopy")
    assert run("convert", "a.xlsx", "a.json").exit_code == 0
    assert run("template", "a.xlsx", "--example", "ten_bar", "--force").exit_code == 0
    assert run("convert", "a.xlsx", "a.json").exit_code == 2
    assert run("convert", "a.xlsx", "a.json", "--force").exit_code == 0
    assert structopt.load("a.json") == structopt.load("ten_bar")


def test_models_lists_each_name_at_the_start_of_a_line(run):
    listed = {line.split()[0] for line in run("models").stdout.splitlines() if line.strip()}
    assert listed >= set(BUILT_IN)


def test_the_schema_keeps_every_column_keyword_and_default(run):
    now = columns_of(json.loads(run("schema").stdout))
    assert SCHEMA.keys() - now.keys() == set()
    for place, then in SCHEMA.items():
        assert set(now[place]["takes"]) >= set(then["takes"]), place
        assert now[place].get("default") == then.get("default"), place
    # An old model has no new column, so only a new table or object may require one.
    required = {place for place in now if now[place].get("required") and place.rpartition(".")[0] in SCHEMA}
    assert [place for place in required if not SCHEMA.get(place, {}).get("required")] == []
