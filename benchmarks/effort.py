"""What a lower effort costs in mass, and what it saves in time.

python benchmarks/effort.py [--seeds 500 530] [--no-jobs]

The search was tuned on the built-in models and on seeds below 500, so use others.
"""

import argparse
import statistics
import time

import structopt
from jobs import JOBS, WITH_WORKAROUNDS
from seeded_jobs import seeded_job


def timed_mass(model: structopt.Model, effort: str) -> tuple[float, float]:
    """The mass is infinite if the design is infeasible."""
    began = time.perf_counter()
    result = structopt.design(model, effort=effort)
    return result.mass if result.status == "feasible" else float("inf"), time.perf_counter() - began


def job(name: str) -> structopt.Model:
    """A building has fewer cases with its workarounds, which keeps a thorough search to minutes."""
    path = WITH_WORKAROUNDS / f"{name}.json"
    return structopt.load(path if path.exists() else name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs=2, default=(500, 530), metavar=("FIRST", "STOP"))
    parser.add_argument("--no-jobs", action="store_true", help="leave out the built-in jobs")
    arguments = parser.parse_args()
    models = [] if arguments.no_jobs else [job(name) for name in JOBS]
    models += [structopt.Model.model_validate(seeded_job(seed)) for seed in range(*arguments.seeds)]
    print("| Model | Thorough | s | Normal, % over | s |\n|---|--:|--:|--:|--:|")
    excesses = []
    speedups = []
    for model in models:
        least, slow = timed_mass(model, "thorough")
        mass, quick = timed_mass(model, "normal")
        excesses.append(100 * (mass / least - 1))
        speedups.append(slow / quick)
        print(f"| {model.name} | {least:,.1f} | {slow:.1f} | {excesses[-1]:.2f} | {quick:.1f} |", flush=True)
    print(f"\nNormal is {statistics.mean(excesses):.3f}% over on average, and {max(excesses):.2f}% at the most.")
    print(f"As a geometric mean it is {statistics.geometric_mean(speedups):.1f} times faster.")


if __name__ == "__main__":
    main()
