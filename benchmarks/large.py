"""The design of large structures, each in a fresh process, beside the time of 100 analyses in OpenSees.

python benchmarks/large.py [--time-limit SECONDS] [--opensees-only] [NAME ...]

The OpenSees columns need the `benchmark` extra. OpenSees uses the system's BLAS, so for a fair figure install OpenBLAS
(on Debian, libopenblas0-serial): with the reference BLAS it is slower on these grids.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import math
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from importlib.util import find_spec
from multiprocessing import get_context
from typing import Any

import structopt
from roof_grid import roof
from stopwatch import timed_design
from tower import tower

MODELS: dict[str, Callable[[], dict[str, Any]]] = {
    **{f"roof_{bays}_{patch}": partial(roof, bays, patch) for bays, patch in ((10, 2), (20, 2), (50, 5), (110, 10))},
    "tower": tower,
}
BEST_KNOWN = {"roof_10_2": 8426.9, "roof_20_2": 24932.0, "roof_50_5": 313089.0}
CLOSE_ENOUGH = 1e-3
DESIGN = ["Status", "Mass, kg", "Over the best known", "s to 0.1%", "s in all", "Analyses", "Peak MB"]
OPENSEES = ["100 OpenSees solves, s", "Its fastest system"]


def design(name: str, time_limit: float | None) -> list[str]:
    timed = timed_design(structopt.Model.model_validate(MODELS[name]()), time_limit=time_limit)
    result, best = timed.result, BEST_KNOWN.get(name)
    _, seconds = timed.arrival((best or timed.mass) * (1 + CLOSE_ENOUGH))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [
        result["status"] + (", at the time limit" if result["search"]["stopped"] == "time_limit" else ""),
        f"{result['mass']:,.1f}",
        f"{result['mass'] / best - 1:+z.3%}" if best else "–",
        f"{seconds:.2f}" if math.isfinite(seconds) else "–",
        f"{timed.seconds:.2f}",
        f"{result['search']['analyses']:,}",
        f"{peak / 1e6:,.0f}",
    ]


def opensees(name: str) -> list[str]:
    from rivals.one_solve import fastest_solve

    seconds, system = fastest_solve(MODELS[name]())
    return [f"{100 * seconds:.2f}", system]


def size(name: str) -> list[str]:
    data = MODELS[name]()
    return [f"{len(data['elements']):,}", f"{len(data['sections']):,}"]


def afresh(job: Callable[[], list[str]], cells: int) -> list[str]:
    """In a process of its own, so that the peak of memory is this job's, and running out of it loses no other row."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        try:
            return pool.submit(job).result()
        except (BrokenProcessPool, MemoryError):
            return ["crashed"] + ["–"] * (cells - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(MODELS), metavar="NAME", help=", ".join(MODELS))
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each search")
    parser.add_argument("--opensees-only", action="store_true", help="design nothing")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(MODELS):
        parser.error(f"no model {', '.join(sorted(unknown))}. Choose from {', '.join(MODELS)}.")
    columns = ["Members", "Variables", *([] if arguments.opensees_only else DESIGN), *OPENSEES]
    print("One BLAS thread; times include the set-up. With no best known mass, 0.1% is of the run's own.")
    print("An OpenSees solve builds the model and solves one load case.\n")
    print("| Model |", " | ".join(columns), "|\n|---|" + "--:|" * len(columns))
    for name in arguments.names:
        # Even the size is counted elsewhere, since a child inherits this process's peak of memory.
        cells = afresh(partial(size, name), 2)
        if not arguments.opensees_only:
            cells += afresh(partial(design, name, arguments.time_limit), len(DESIGN))
        has_peer = name.startswith("roof") and find_spec("openseespy")
        cells += afresh(partial(opensees, name), len(OPENSEES)) if has_peer else ["–"] * len(OPENSEES)
        print(f"| `{name}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
