"""Hard search problems, with default settings. OpenSees checks every design.

python benchmarks/hard.py [--seeds 10] [MODEL ...]
python benchmarks/hard.py --no-offsets    iscso2019 by the competition's rules, which have no offsets of the joints
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import math
import time
from pathlib import Path
from statistics import median

import structopt
from rivals.truss_check import Truss
from structopt._design.problem import problem_of
from structopt._design.results.fixed_model import fixed_model
from structopt._optimize.methods import best_vector, search
from structopt._optimize.options import SearchOptions

FOLDER = Path(__file__).with_name("hard")
# The best that was known before, and what a run must reach.
MASSES = {"iscso2019": (11796.96, 1.02 * 11796.96), "iscso2015": (3861.10, 3861.11), "dome600": (6057.14, 6057.2)}


def measure(name: str, seeds: int) -> list[str]:
    model = structopt.load(FOLDER / f"{name}.json")
    known, target = MASSES[name]
    masses = []
    seconds = []
    analyses = []
    utilizations = []
    for seed in range(seeds):
        began = time.perf_counter()
        result = structopt.design(model, seed=seed)
        seconds.append(time.perf_counter() - began)
        analyses.append(result.to_dict()["search"]["analyses"])
        truss = Truss(result.model.to_dict())
        masses.append(truss.mass() if result.status == "feasible" else math.inf)
        utilizations.append(truss.utilization())
    return [
        f"`{name}`",
        f"{known:,.2f} {model.units.mass}",
        *(f"{pick(masses):,.2f}" for pick in (min, median, max)),
        f"{sum(mass <= target for mass in masses)}/{seeds}",
        f"{max(utilizations):.6f}",
        f"{median(analyses):,.0f}",
        f"{median(seconds):.0f}",
    ]


def without_offsets() -> None:
    """The first round of a design run. No option of structopt stops there, since its design is not yet verified."""
    problem = problem_of(structopt.load(FOLDER / "iscso2019.json"))
    outcome = search(problem, SearchOptions())
    truss = Truss(fixed_model(problem, best_vector(outcome.evaluator)).to_dict())
    print(f"{truss.mass():,.2f} kg in {outcome.seconds:.0f} s; OpenSees utilization {truss.utilization():.6f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("models", nargs="*", default=list(MASSES))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--no-offsets", action="store_true")
    arguments = parser.parse_args()
    if arguments.no_offsets:
        without_offsets()
        return
    print("| Model | Known before | Least | Median | Most | Reached | OpenSees utilization | Analyses | s |")
    print("|---|" + "--:|" * 8)
    for name in arguments.models:
        print("|", " | ".join(measure(name, arguments.seeds)), "|", flush=True)


if __name__ == "__main__":
    main()
