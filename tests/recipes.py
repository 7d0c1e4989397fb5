"""Follows a recipe of docs/extending/ on a copy of the package, as a developer would."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def follow_recipe(page, folder):
    """Copy the package into a folder, then write the page's one new file and add its one registering line.

    The file is the Python block that starts with its path as a comment. The line is in the diff block, which names
    the file to change and shows the line that it goes after.
    """
    text = (ROOT / "docs" / "extending" / page).read_text(encoding="utf-8")
    shutil.copytree(ROOT / "structopt", folder / "structopt", dirs_exist_ok=True)

    [(new_path, source)] = re.findall(r"```python\n# (structopt/\S+)\n(.*?)```", text, re.DOTALL)
    assert not (folder / new_path).exists()
    (folder / new_path).write_text(source, encoding="utf-8")

    [(changed_path, before, added)] = re.findall(r"```diff\n--- (structopt/\S+)\n (.*\n)\+(.*\n)```", text)
    registry = (folder / changed_path).read_text(encoding="utf-8")
    assert registry.count(before) == 1
    (folder / changed_path).write_text(registry.replace(before, before + added), encoding="utf-8")


def call_in_copy(folder, function, *arguments):
    """Call a test module's function in a process that imports the copy. Arguments and answer pass as JSON."""
    script = (
        "import json, sys, structopt\n"
        f"assert structopt.__file__.startswith({str(folder)!r})\n"
        f"from {function.__module__} import {function.__name__} as function\n"
        "print(json.dumps(function(*json.load(sys.stdin))))"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT / "tests")])}
    done = subprocess.run(
        [sys.executable, "-c", script],
        input=json.dumps(arguments),
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])
