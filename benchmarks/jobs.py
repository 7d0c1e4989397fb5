"""The whole wait for a code-checked design from a catalogue, beside the first release and beside OpenSees.

python benchmarks/jobs.py [--discrete] [--no-release] [--effort E] [MODEL ...]

Each design runs in a fresh process on one core, and start-up is not timed. The release is taken from git. The OpenSees
columns need the `benchmark` extra. Neither can read diaphragms, panels or haunches. So a job that has them gets a
second row, for the same building as `with_workarounds/` enters it, and only that row is compared.
"""

import argparse
import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
WITH_WORKAROUNDS = ROOT / "benchmarks" / "with_workarounds"
RELEASE = "82bb94c"
JOBS = ["portal_shed", "moment_frame", "hollow_roof_truss", "pratt_truss", "warehouse", "mast", "office"]
# Each is a job above in open sections, which the release cannot read.
OPEN_SECTION_JOBS = ["tee_truss", "angle_mast"]
DISCRETE = [
    "ten_bar_discrete",
    "twenty_five_bar_discrete",
    "fifty_two_bar_discrete",
    "eight_storey_frame",
    "two_hundred_bar_discrete",
]
LONG_RUN_SECONDS = 30
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
TIME_A_PASS = """
import json, sys, structopt
from rivals.p_delta_pass import fastest_pass
print(fastest_pass(structopt.Model.model_validate(json.load(sys.stdin))))
"""

Figures = dict[str, Any]


def output_of(arguments: list[str], source: Path, given: str = "") -> str:
    """Of Python, with the package that is in `source`. This process stays small, since a child inherits its peak."""
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join([str(source), str(ROOT / "benchmarks")])}
    command = [sys.executable, "-P", *arguments]
    return subprocess.run(command, env=environment, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout


def timed_design(model: Path, source: Path = ROOT, effort: str | None = None) -> Figures:
    arguments = [str(ROOT / "benchmarks" / "timed_job.py"), str(model), *([effort] if effort else [])]
    return json.loads(output_of(arguments, source))


def median_design(model: Path, source: Path = ROOT, effort: str | None = None) -> Figures:
    """The middle one of three runs, since a short one is easily disturbed. A long one is not repeated."""
    runs = [timed_design(model, source, effort)]
    if runs[0]["seconds"] < LONG_RUN_SECONDS:
        runs += [timed_design(model, source, effort) for _ in range(2)]
    return sorted(runs, key=lambda run: run["seconds"])[len(runs) // 2]


def unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], stdout=subprocess.PIPE, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder)


def cells_of(run: Figures) -> list[str]:
    verdict = "" if run["status"] == "feasible" else ", infeasible"
    return [f"{run['mass']:,.1f} {run['unit']}{verdict}", f"{run['seconds']:.2f}", f"{run['megabytes']:,.0f}"]


def print_row(label: str, cells: list[str]) -> None:
    print(f"| {label} |", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("models", nargs="*", metavar="MODEL", help="built-in names or files; the jobs by default")
    parser.add_argument("--discrete", action="store_true", help="the five discrete textbook problems")
    parser.add_argument("--no-release", action="store_true", help="leave out the release, which takes minutes")
    parser.add_argument("--effort")
    arguments = parser.parse_args()
    has_release = not arguments.no_release
    has_opensees = find_spec("openseespy") is not None and not arguments.discrete
    columns = ["Analyses", "Mass", "s", "MB"]
    columns += [f"Mass at {RELEASE}", "s", "MB", "Times faster"] * has_release
    columns += ["OpenSees pass, ms", "Passes"] * has_opensees
    print("| Model |", " | ".join(columns), "|\n|---|" + "--:|" * len(columns))
    speedups = []
    with tempfile.TemporaryDirectory() as release:
        if has_release:
            unpack_release(Path(release))
        for name in arguments.models or (DISCRETE if arguments.discrete else JOBS + OPEN_SECTION_JOBS):
            model = Path(name) if Path(name).is_file() else ROOT / "models" / f"{name}.json"
            label = f"`{model.stem}`"
            has_workarounds = model.parent == ROOT / "models" and (WITH_WORKAROUNDS / model.name).is_file()
            if has_workarounds or name in OPEN_SECTION_JOBS:
                run = median_design(model, effort=arguments.effort)
                cells = [str(run["analyses"]), *cells_of(run)]
                print_row(label, cells + [""] * (len(columns) - len(cells)))
                if not has_workarounds:
                    continue
                model = WITH_WORKAROUNDS / model.name
                label += ", with workarounds"
            run = median_design(model, effort=arguments.effort)
            cells = [str(run["analyses"]), *cells_of(run)]
            if has_release:
                old = median_design(model, Path(release))
                speedups.append(old["seconds"] / run["seconds"])
                cells += [*cells_of(old), f"{speedups[-1]:.1f}"]
            if has_opensees:
                one_pass = float(output_of(["-c", TIME_A_PASS], ROOT, json.dumps(run["design"])).split()[0])
                cells += [f"{1000 * one_pass:.1f}", f"{run['seconds'] / one_pass:,.0f}"]
            print_row(label, cells)
    if speedups:
        print(f"\nAs a geometric mean, {statistics.geometric_mean(speedups):.1f} times faster.")


if __name__ == "__main__":
    main()
