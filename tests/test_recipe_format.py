"""A file format is one file and one line, as docs/extending/file-format.md says. Also how a format is chosen."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

import structopt
from recipes import ROOT, call_in_copy, follow_recipe
from structopt._cli import main
from structopt._io.file_format import FileFormat, ParsedFile
from structopt._io.registry import FILE_FORMATS
from structopt._model.source import Source

TIE_DECK = """STRUCTOPT DECK
units {"length": "m", "force": "kN", "mass": "kg"}
materials {"id": "steel", "E": 2e8, "density": 7850}
sections {"id": "s", "material": "steel", "shape": "bar", "area": {"min": 1e-5, "max": 0.01}}

nodes {"id": "A", "x": 0, "y": 0}
nodes {"id": "B", "x": 4, "y": 0}
supports {"node": "A", "fix": "pinned"}
supports {"node": "B", "fix": ["y"]}
elements {"id": "AB", "start": "A", "end": "B", "section": "s"}
loads {"case": "pull", "node": "B", "fx": 100}
limits {"type": "stress", "max": 2e5}
"""
# Each spoils the deck: the text to replace, its replacement, and how the error starts.
MISTAKES = {
    "syntax": ('"x": 4,', '"x": 4;', "bad.deck, line 7: expected a name"),
    "value": ('"x": 4,', '"x": "far",', "bad.deck, line 7: expected a number"),
    "setting": ('"kN"', '"kg"', 'bad.deck, line 2: "kg" is not one of'),
    "reference": ('"end": "B"', '"end": "C"', 'bad.deck, line 10: node "C" does not exist'),
    "mechanism": ('["y"]', '["x"]', "bad.deck, line 7: the structure is a mechanism"),
}


def command(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def use_the_deck_format():
    """Runs in the copy of the package that has the format."""
    Path("tie.deck").write_text(TIE_DECK)
    Path("tie.xlsx").write_text(TIE_DECK)
    seen = {
        "nodes": [[node.id, node.x] for node in structopt.load("tie.deck").nodes],
        "is known by content": structopt.load("tie.xlsx") == structopt.load("tie.deck"),
        "mass": json.loads(command("design", "tie.deck", "--json").stdout)["mass"],
        "unknown extension": command("convert", "tie.deck", "tie.csv").stderr,
    }
    for name, (old, new, _) in MISTAKES.items():
        Path("bad.deck").write_text(TIE_DECK.replace(old, new))
        seen[name] = command("analyze", "bad.deck", "--json").stderr

    for source, target in [
        ("portal_frame", "a.deck"),
        ("a.deck", "b.xlsx"),
        ("b.xlsx", "c.deck"),
        ("c.deck", "d.json"),
    ]:
        assert command("convert", source, target).exit_code == 0
    seen["converted deck"] = Path("c.deck").read_text()
    seen["converted json"] = json.loads(Path("d.json").read_text(encoding="utf-8"))
    return seen


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipe")
    follow_recipe("file-format.md", folder)
    shutil.copytree(ROOT / "models", folder / "models")
    return call_in_copy(folder, use_the_deck_format)


def test_the_new_format_is_loaded_by_its_content(seen):
    assert seen["nodes"] == [["A", 0], ["B", 4]]
    assert seen["is known by content"]


def test_a_design_from_the_new_format_is_the_fully_stressed_tie(seen):
    area = 100 / 2e5
    assert seen["mass"] == pytest.approx(7850 * area * 4, rel=1e-6)


def test_the_new_format_converts_both_ways(seen):
    assert seen["converted deck"].startswith("STRUCTOPT DECK\n")
    assert seen["converted json"] == structopt.load("portal_frame").to_dict()
    assert "the name must end in .deck, .json or .xlsx." in seen["unknown extension"]


@pytest.mark.parametrize("mistake", MISTAKES)
def test_an_error_in_the_new_format_names_its_line(seen, mistake):
    *_, message = MISTAKES[mistake]
    assert message in seen[mistake]


@pytest.fixture
def register(monkeypatch):
    """Puts a format into the table, before the workbook's."""

    def register(**fields):
        file_format = FileFormat(**fields)
        monkeypatch.setattr("structopt._io.registry.FILE_FORMATS", {file_format.name: file_format} | FILE_FORMATS)

    return register


def read_ten_bar(content, file_name):
    return ParsedFile(structopt.load("ten_bar").to_dict(), Source(file_name))


def test_another_programs_workbook_is_recognised_before_ours(run, register):
    run("template", "theirs.xlsx")
    with zipfile.ZipFile("theirs.xlsx", "a") as archive:
        archive.writestr("their-mark", "")
    register(name="theirs", extensions=(), recognises=lambda content: b"their-mark" in content, read=read_ten_bar)
    run("template", "ours.xlsx")
    assert structopt.load("theirs.xlsx") == structopt.load("ten_bar")
    assert structopt.load("ours.xlsx") == structopt.load("canopy")


def test_a_format_may_have_no_reader(run, register):
    register(name="script", extensions=(".py",), write=lambda model: f"# {len(model.elements)} elements")
    run("convert", "ten_bar", "a.py")
    assert Path("a.py").read_text() == "# 10 elements"
    assert 'a.py: the format "script" can be written, but not read.' in run("check", "a.py").stderr


def test_a_format_may_have_no_writer(run, register):
    register(name="old", extensions=(".old",), read=read_ten_bar)
    Path("A.OLD").touch()
    assert structopt.load("A.OLD") == structopt.load("ten_bar")
    assert "the name must end in .json or .xlsx." in run("convert", "ten_bar", "b.old").stderr


def test_no_two_formats_share_an_extension():
    extensions = [extension for file_format in FILE_FORMATS.values() for extension in file_format.extensions]
    assert len(extensions) == len(set(extensions))


def test_reading_json_does_not_import_openpyxl():
    code = "import sys, structopt; structopt.load('ten_bar'); assert 'openpyxl' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
