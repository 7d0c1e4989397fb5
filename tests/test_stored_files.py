"""Files that users stored must open in every later release. Those under stored/ are never written again."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import structopt
from corrections import IN_STORED_RESULTS, NEW_WARNINGS

STORED = Path(__file__).parent / "stored"
FOLDERS = sorted(path.parent for path in STORED.rglob("model.xlsx"))
# How a design was found, and what is there for people to read, may change.
NOT_REPEATED = {"version", "search", "ranges", "at_bounds", "mass_per_percent", "warnings", "steps"}

each_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.relative_to(STORED).as_posix())


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def leaves(value, path=()):
    """Every plain value of a result that a fresh analysis must give again, by its path."""
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, part in value.items() if isinstance(value, dict) else enumerate(value):
        if key not in NOT_REPEATED:
            yield from leaves(part, (*path, key))


def assert_attributes(held, given):
    """The attributes of a model, or of a part of one, hold the values of its file."""
    if isinstance(given, list):
        assert isinstance(held, tuple)
        for one, other in zip(held, given, strict=True):
            assert_attributes(one, other)
    elif isinstance(given, dict) and not isinstance(held, dict):
        for key, value in given.items():
            assert_attributes(getattr(held, "from_" if key == "from" else key), value)
    else:
        assert held == given


def test_no_stored_folder_is_lost():
    names = {folder.relative_to(STORED).as_posix() for folder in FOLDERS}
    assert names >= {"format_1", "format_1/eurocode", "format_1/space"}


@each_folder
@pytest.mark.parametrize(
    ("name", "twin"), [("model.json", "model.json"), ("model.xlsx", "model.json"), ("design.json", "design.json")]
)
def test_a_stored_model_opens_whole(folder, name, twin):
    model = structopt.load(folder / name)
    assert model.to_dict() == read(folder / twin)
    assert model == structopt.load(folder / twin)
    assert_attributes(model, read(folder / twin))


@each_folder
def test_a_stored_workbook_converts_both_ways_with_nothing_skipped(run, folder):
    there = run("convert", folder / "model.xlsx", "again.xlsx")
    back = run("convert", "again.xlsx", "again.json")
    assert (there.exit_code, back.exit_code) == (0, 0)
    assert "warning:" not in there.stderr
    assert read(Path("again.json")) == read(folder / "model.json")


@each_folder
def test_a_stored_design_gives_its_stored_numbers_unless_corrected(folder):
    stored = dict(leaves(read(folder / "result.json"))) | IN_STORED_RESULTS.get(
        folder.relative_to(STORED).as_posix(), {}
    )
    fresh = dict(leaves(structopt.analyze(folder / "design.json").to_dict()))
    for path, value in stored.items():
        expected = pytest.approx(value, rel=1e-6, abs=1e-8) if isinstance(value, float) else value
        assert fresh[path] == expected, path


# The space frame is left out, since its many pictures are slow to draw.
@pytest.mark.parametrize("name", ["format_1", "format_1/eurocode"])
def test_a_report_builds_from_stored_results(run, name):
    folder, copy = STORED / name, Path("copy")
    copy.mkdir()
    shutil.copy(folder / "result.json", copy)
    shutil.copy(folder / "design.json", copy)
    done = run("report", copy)
    phrases = NEW_WARNINGS.get(name, [])
    assert (done.exit_code, done.stderr.count("warning")) == (0, len(phrases))
    assert all(phrase in done.stderr for phrase in phrases)

    stored = read(folder / "result.json")
    assert read(copy / "result.json") == stored
    expected = read(STORED / "format_1/interface/reports.json")[name]
    assert [file for file in expected["files"] if not (copy / file).is_file()] == []
    assert set(openpyxl.load_workbook(copy / "results.xlsx").sheetnames) >= set(expected["sheets"])

    page = (copy / "report.html").read_text(encoding="utf-8")
    today = dict(leaves(stored)) | IN_STORED_RESULTS.get(name, {})
    clauses = [value for path, value in today.items() if path[0] == "code_checks" and path[-1] == "clause"]
    profiles = [section["profile"] for section in stored["sections"].values() if "profile" in section]
    assert [text for text in [stored["name"], *clauses, *profiles] if text not in page] == []
