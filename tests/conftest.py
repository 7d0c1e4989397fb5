import json
import os
import shutil

import pytest
from click.testing import CliRunner

from structopt._cli import main
from structopt._parallel.blas import THREAD_COUNT_VARIABLES

# The test workers fill the cores already. BLAS reads these when NumPy is loaded, which is still to come.
os.environ.update(dict.fromkeys(THREAD_COUNT_VARIABLES, "1"))


@pytest.fixture(scope="session")
def program():
    """Finds a program that a test needs. Outside CI, the test is skipped without it."""

    def find(name):
        if (path := shutil.which(name)) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command in an empty folder. A dict among its arguments is first saved as model.json."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        for argument in arguments:
            if isinstance(argument, dict):
                (tmp_path / "model.json").write_text(json.dumps(argument))
        words = ["model.json" if isinstance(argument, dict) else str(argument) for argument in arguments]
        return CliRunner().invoke(main, words, catch_exceptions=False)

    return run
