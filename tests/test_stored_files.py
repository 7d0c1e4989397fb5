"""Files that users stored must open in every later release. Those under stored/ are never written again."""

import shutil
from pathlib import Path

import pytest

import structopt

FOLDERS = sorted((Path(__file__).parent / "stored").iterdir())


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_stored_models_and_results_open(run, folder):
    assert structopt.load(folder / "model.xlsx") == structopt.load(folder / "model.json")
    shutil.copytree(folder, "copy")
    done = run("report", "copy")
    assert (done.exit_code, "warning" in done.stderr) == (0, False)
