"""Designs seeded structures to a steel code, and takes each feasible design to collapse with independent solvers.

python benchmarks/collapse.py [FAMILY ...] [--seeds 0-15] [--jobs N] [--out FOLDER]

The exit status is 1 if a design fails below its load or could not be followed up to it, or if a run raises an error.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import json
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from collapse_study.designs import design
from collapse_study.families import FAMILIES
from collapse_study.limit_load import UNSOLVED
from collapse_study.mesh import Row
from collapse_study.verdict import Verdict, judge


@dataclass(frozen=True)
class Outcome:
    family: str
    design: Row
    result: Row
    is_from_start: bool  # its continuous search ended infeasible
    verdict: Verdict | None  # None for an infeasible design
    seconds: tuple[float, float]  # of the processor, to design and to judge

    @property
    def fails(self) -> bool:
        return self.verdict is not None and self.verdict.factor < 1


def run(task: tuple[str, int]) -> Outcome:
    began = time.process_time()
    result, is_from_start = design(*task)
    designed = time.process_time()
    model, data = result.model.to_dict(), result.to_dict()
    verdict = judge(model, data.get("conditions", [])) if result.status == "feasible" else None
    return Outcome(task[0], model, data, is_from_start, verdict, (designed - began, time.process_time() - designed))


def describe(outcome: Outcome) -> str:
    design, verdict = outcome.design, outcome.verdict
    kinds = [
        design["limits"][0]["code"].split()[0].ljust(4),
        "space" if "z" in design["nodes"][0] else "plane",
        "catalogue " if "profile" in design["sections"][0] else "continuous",
    ]
    start = f"{design['name']:22} {' '.join(kinds)} {outcome.seconds[0]:4.1f} + {outcome.seconds[1]:3.1f} s"
    if verdict is None:
        worst = outcome.result["limits"][0]
        return f"{start}  infeasible: {worst.get('reason') or format(worst['utilization'], '.3f')}"
    limit = verdict.collapse
    return (
        f"{start}  utilization {outcome.result['utilization']:.2f}  buckles {verdict.buckling:6.3f}"
        f"  collapses {limit.factor:.3f} ({limit.kind}; {verdict.where or 'every case'})"
    )


def summarize(name: str, outcomes: list[Outcome]) -> str:
    verdicts = [outcome.verdict for outcome in outcomes if outcome.verdict]
    factors = [verdict.factor for verdict in verdicts]
    figures = [f"{min(factors):.3f}", f"{median(factors):.3f}"] if factors else ["", ""]
    unsolved = sum(verdict.collapse.kind == UNSOLVED for verdict in verdicts)
    cells = [name, len(outcomes), len(verdicts), *figures, sum(outcome.fails for outcome in outcomes), unsolved]
    return f"| {' | '.join(map(str, cells))} |"


def report(outcomes: list[Outcome]) -> None:
    print("\n| Family | Designed | Feasible | Lowest | Median | Below 1.0 | Lower bounds |\n|---|" + "--:|" * 6)
    for family in dict.fromkeys(outcome.family for outcome in outcomes):
        print(summarize(f"`{family}`", [outcome for outcome in outcomes if outcome.family == family]))
    print(summarize("All", outcomes))
    kinds = Counter(outcome.verdict.collapse.kind for outcome in outcomes if outcome.verdict)
    print("\nLimits:", ", ".join(f"{kind} {count}" for kind, count in kinds.most_common()))
    restarted = [outcome.design["name"] for outcome in outcomes if outcome.is_from_start]
    print(f"\nContinuous searches that ended infeasible, and gave way to their start: {len(restarted)}", *restarted)
    for title, chosen in (
        ("Infeasible", [outcome for outcome in outcomes if outcome.verdict is None]),
        ("Below 1.0", [outcome for outcome in outcomes if outcome.fails]),
    ):
        print(f"\n{title}: {len(chosen)}", *map(describe, chosen), sep="\n")


def save(outcome: Outcome, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{outcome.design['name']}.json"
    path.write_text(json.dumps(outcome.design, indent=1), encoding="utf-8")
    return path


def seeds(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"out of {', '.join(FAMILIES)}; all by default")
    parser.add_argument("--seeds", type=seeds, nargs="+", default=[range(16)], help="such as 3 or 0-15, the default")
    parser.add_argument("--jobs", type=int, default=1, help="the number of processes")
    parser.add_argument("--out", type=Path, default=Path("collapse_results"), help="for failing and infeasible designs")
    options = parser.parse_args()
    if unknown := set(options.families) - set(FAMILIES):
        parser.error(f"no such family: {', '.join(sorted(unknown))}")
    if options.jobs < 1 or not all(options.seeds):
        parser.error("--jobs must be at least 1, and a range of seeds must run upwards")
    return options


def main() -> int:
    options = read_options()
    tasks = [(family, seed) for span in options.seeds for seed in span for family in options.families or FAMILIES]
    outcomes, errors = [], []
    with ProcessPoolExecutor(options.jobs) as pool:
        for (family, seed), future in [(task, pool.submit(run, task)) for task in tasks]:
            if error := future.exception():
                errors.append(f"{family}_{seed}: {type(error).__name__}: {error}")
                print(errors[-1], flush=True)
                continue
            outcomes.append(outcome := future.result())
            print(describe(outcome), flush=True)
            if outcome.fails or outcome.verdict is None:
                print(f"  {'FAILS, ' if outcome.fails else ''}saved as {save(outcome, options.out)}", flush=True)
    report(outcomes)
    print(f"\nErrors: {len(errors)}", *errors, sep="\n")
    return int(bool(errors) or any(outcome.fails for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
