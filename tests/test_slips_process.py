"""Signals, a machine that runs out of room, and a results folder that is used twice."""

import errno
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import structopt
from builders import ROOT, tie
from structopt._design import run as structural
from structopt._report import fonts, own_files

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and /dev/full")

# The command sends itself signals from inside a function, so that no test depends on timing.
SIGNALLED = """
import os, signal, sys
from structopt._cli import main
from structopt._design import problem, run

def signalling(owner, name, at_call, number):
    function, calls = getattr(owner, name), []
    def wrapper(*arguments, **keywords):
        calls.append(None)
        if len(calls) == at_call:
            os.kill(os.getpid(), number)
        return function(*arguments, **keywords)
    setattr(owner, name, wrapper)

signal.signal(signal.SIGINT, signal.default_int_handler)
during, after = (getattr(signal, name, None) for name in sys.argv[1:3])
if during:
    signalling(problem.SizingProblem, "evaluate", 30, during)
if after:
    signalling(run, "build_result", 1, after)
main(sys.argv[3:])
"""


def command(*arguments, cwd, **streams):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, *arguments], cwd=cwd, env=environment, text=True, **streams)


@posix_only
@pytest.mark.parametrize(
    ("during", "after", "status", "stopped"),
    [
        ("SIGINT", "-", 0, "interrupted"),
        ("SIGTERM", "-", 143, "interrupted"),
        ("SIGINT", "SIGINT", 130, "interrupted"),
        ("-", "SIGTERM", 143, "converged"),
    ],
)
def test_the_best_design_is_saved_first(tmp_path, during, after, status, stopped):
    done = command("-c", SIGNALLED, during, after, "design", "ten_bar", "--out", "out", cwd=tmp_path)
    assert (done.returncode, "stopping:" in done.stderr, "Feasible" in done.stdout) == (status, True, True)
    result = json.loads((tmp_path / "out/result.json").read_text())
    assert (result["search"]["stopped"], result["status"]) == (stopped, "feasible")
    assert structopt.analyze(tmp_path / "out/design.json").mass == pytest.approx(result["mass"])
    assert (tmp_path / "out/report.html").exists() == (status == 0)


@posix_only
def test_a_study_with_no_finished_run_is_not_called_infeasible(tmp_path):
    assert command("-c", SIGNALLED, "SIGINT", "-", "study", "ten_bar", "--json", cwd=tmp_path).returncode == 130


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [["analyze", "ten_bar", "--json"], ["--help"]])
def test_output_to_a_full_device(tmp_path, arguments):
    with Path("/dev/full").open("w") as full:
        done = command("-m", "structopt", *arguments, cwd=tmp_path, stdout=full)
    assert (done.returncode, done.stderr) == (2, "error: the output: could not be written: No space left on device.\n")


@posix_only
def test_a_closed_pipe_is_not_called_infeasible(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = command("-m", "structopt", "profiles", "IPE", cwd=tmp_path, stdout=writing)
    os.close(writing)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)


@pytest.mark.parametrize(
    ("error", "status", "phrase"), [(MemoryError, 2, "not enough memory"), (KeyError, 3, "a fault")]
)
def test_only_an_infeasible_design_exits_with_1(run, monkeypatch, error, status, phrase):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(structural, "problem_of", fail)
    done = run("design", "ten_bar")
    assert (done.exit_code, phrase in done.stderr) == (status, True)


def fill_disk_after(monkeypatch, files):
    written = []

    def fsync(descriptor):
        written.append(descriptor)
        if len(written) > files:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_full_disk_while_drawing(run, monkeypatch):
    fill_disk_after(monkeypatch, 4)
    done = run("analyze", tie(), "--out", "out")
    assert (done.exit_code, "warning" in done.stderr) == (2, False)
    assert "could not be written: No space left on device" in done.stderr
    assert "the design is saved in out" in done.stderr
    assert {"result.json", "design.json"} <= files_in("out")


def test_a_full_disk_leaves_the_earlier_run_whole(run, monkeypatch):
    run("analyze", tie(), "--out", "out")
    before = {name: Path("out", name).read_bytes() for name in files_in("out")}
    fill_disk_after(monkeypatch, 1)
    assert run("analyze", tie(load=50), "--out", "out").exit_code == 2
    assert {name: Path("out", name).read_bytes() for name in files_in("out")} == before


def test_a_second_model_leaves_only_its_own_files_and_the_users(run):
    run("analyze", tie(), "--out", "out")
    shutil.copy("out/plots/model.png", "out/plots/loads_1_kept.png")
    theirs = {"notes.txt", "results_2.xlsx", "plots/moment_1_sketch.png"}
    for name in theirs:
        Path("out", name).write_text("mine")
    run("analyze", "himmelblau", "--out", "out")
    run("analyze", "himmelblau", "--out", "fresh")
    assert files_in("out") == files_in("fresh") | theirs | {"plots/loads_1_kept.png"}


def test_a_file_of_the_users_with_one_of_our_names_is_moved_aside(run):
    Path("out/plots").mkdir(parents=True)
    for name in ("design.json", "plots/model.png"):
        Path("out", name).write_text("mine")
    for _ in range(2):
        run("analyze", "himmelblau", "--out", "out")
    assert Path("out/design.json").read_text() == "mine"
    assert "is now out/design_yours.json" in run("analyze", tie(), "--out", "out").stderr.replace("\\", "/")
    assert [Path("out", name).read_text() for name in ("design_yours.json", "plots/model_yours.png")] == ["mine"] * 2


def test_a_workbook_that_was_saved_beside_a_locked_one_goes_with_its_run(run):
    run("analyze", "himmelblau", "--out", "out")
    shutil.copy("out/results.xlsx", "out/results_2.xlsx")
    own_files.note_saved_beside(Path("out"), Path("out/results_2.xlsx"))
    run("analyze", "himmelblau", "--out", "out")
    assert [name for name in files_in("out") if "_2" in name or name.startswith(".")] == []


def test_a_second_study_leaves_no_figure_of_the_first(run):
    options = ["--runs", "1", "--max-analyses", "30", "--out", "out"]
    run("study", "--paper", *options)
    assert "fig2_hmcr.png" in files_in("out")
    run("study", "welded_beam", *options)
    assert files_in("out") == {"study.json", "convergence.png"}


# An ideograph that hardly any font has.
RARE = "\U00030edd"


@pytest.fixture
def font_caches():
    entries = list(font_manager.fontManager.ttflist)
    yield
    font_manager.fontManager.ttflist[:] = entries
    fonts._installed_fonts.cache_clear()
    fonts._family_with.cache_clear()


def install_font_with(letter, path):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder([".notdef", "letter"])
    builder.setupCharacterMap({ord(letter): "letter"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "letter": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "letter": (1000, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Triangle", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    font_manager.fontManager.addfont(path)
    fonts._installed_fonts.cache_clear()
    fonts._family_with.cache_clear()


@pytest.mark.filterwarnings("error:Glyph")
def test_a_name_gets_an_installed_font_or_a_warning(run, tmp_path, font_caches):
    data = tie()
    data["loads"][0]["case"] = RARE
    assert "no installed font has letters" in run("analyze", data, "--out", "out").stderr
    install_font_with(RARE, str(tmp_path / "triangle.ttf"))
    assert "warning" not in run("report", "out").stderr
    for figure in structopt.analyze(data).plot().values():
        figure.savefig(tmp_path / "figure.png")
