"""The commands: what they print, the files that they write, and their exit statuses."""

import io
import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

import structopt
from builders import ODD_IDS, ROOT, beam, odd_ids_model, tie
from structopt._cli import main, progress


def test_design_prints_a_summary_and_saves_a_design_that_checks(run):
    done = run("design", ROOT / "models" / "ten_bar.json")
    assert done.exit_code == 0
    assert "Feasible: mass 5060.85 lb" in done.stdout
    assert "displacement at node 1, y" in done.stdout
    saved = json.loads(Path("ten_bar_results/result.json").read_text())
    again = json.loads(run("analyze", "ten_bar_results/design.json", "--json").stdout)
    assert again["status"] == "feasible"
    assert again["mass"] == saved["mass"]
    assert again["cases"] == saved["cases"]


def test_the_summary_names_only_the_lowest_of_many_buckling_factors(run):
    """The Euler load is π² EI/L², which is 8,000 kN. The first two cases pull."""
    loads = [{"case": f"c{step}", "node": "B", "fx": -100 * step} for step in (-2, -1, *range(1, 11))]
    data = beam(math.pi, loads, limits=[{"type": "stability", "min": 1}])
    printed = " ".join(run("analyze", data).stdout.split())
    assert "Buckling factors, lowest first: c10 8, c9 8.8889, c8 10, and 9 more" in printed


def test_json_writes_files_only_with_out(run):
    assert json.loads(run("design", "eighteen_bar", "--json", "--seed", 2).stdout)["search"]["seed"] == 2
    assert not list(Path().iterdir())
    printed = json.loads(run("analyze", "eighteen_bar", "--json", "--out", "a/b").stdout)
    assert printed == json.loads(Path("a/b/result.json").read_text())


def test_infeasible_names_the_bound(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")  # a pipe is not wrapped, whatever the shell exports
    done = run("design", tie())
    assert done.exit_code == 1
    assert "INFEASIBLE" in done.stdout
    assert "utilization 1.200. Held back by: area of section s at its max of 0.0005" in done.stdout
    assert "at its max" in run("design", tie(), "--json").stderr


@pytest.mark.parametrize("command", ["design", "analyze", "check"])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "this file is empty"),
        (b'{"units": {},\n "nodes": [,]}', "line 2, column 12"),
        (b"[1]", "expected an object, not a list"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"nodes": [{"id": 1, "x": 0, "x": 1}]}', 'nodes[0].x (id "1"): the key "x" is given twice'),
        (json.dumps(beam(3, ends=("pinned", None))).encode(), 'node "B" can move freely in y'),
    ],
    ids=range(6),
)
def test_bad_input_exits_with_2(run, command, content, message):
    Path("bad.json").write_bytes(content)
    done = run(command, "bad.json")
    assert done.exit_code == 2
    assert done.stdout == ""
    assert done.stderr.startswith("error: bad.json")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tenbar"], 'Did you mean "ten_bar"?'),
        (["."], "this is a folder"),
        (["ten_bar", "--seed", "-1"], "option seed: cannot be negative"),
        (["ten_bar", "--time-limit", "nan"], "not NaN"),
        (["ten_bar", "--method", "hybird"], 'Did you mean "hybrid"?'),
        (["ten_bar", "--jobs", "0"], "option jobs: must be"),
        (["ten_bar", "--jobs", "2", "--scheduler", "127.0.0.1:8786"], "cannot be used with scheduler"),
        (["ten_bar", "--out", ROOT / "LICENSE" / "below"], "results cannot be written here"),
    ],
)
def test_bad_options_exit_with_2(run, arguments, message):
    done = run("design", *arguments)
    assert done.exit_code == 2
    assert message in done.stderr


def test_results_never_overwrite_the_model(run):
    text = json.dumps(tie(50))
    Path("design.json").write_text(text)
    done = run("design", "design.json", "--out", ".")
    assert done.exit_code == 2
    assert Path("design.json").read_text() == text


def test_check_and_models(run):
    assert "valid space model: 12 nodes, 16 elements, 10 variables" in run("check", "space_frame").stdout
    listed = [line.split()[0] for line in run("models").stdout.splitlines()]
    assert set(listed) >= {path.stem for path in (ROOT / "models").glob("*.json")}


def test_ids_stay_text(run):
    done = run("analyze", odd_ids_model() | {"name": "[bold]a\x1b[2J"})
    assert "[bold]a\\x1b[2J" in done.stdout
    assert all(f"node {name}, x" in done.stdout for name in ODD_IDS)
    assert list(json.loads(Path("model_results/result.json").read_text())["cases"]["L"]["displacements"]) == ODD_IDS
    assert [node.id for node in structopt.load("model_results/design.json").nodes] == ODD_IDS


def test_a_search_shows_its_progress_on_a_terminal(monkeypatch, tmp_path):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    terminal = Terminal()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "_FIRST_UPDATE_SECONDS", 0)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_UPDATES", 0)
    main(["design", "goldstein_price_1", "--max-analyses", "3", "--json"], standalone_mode=False)
    assert "3 analyses, best " in terminal.getvalue()


def test_help_loads_no_heavy_module():
    code = "import sys, structopt._cli; print({'numpy', 'scipy', 'pydantic', 'rich'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
