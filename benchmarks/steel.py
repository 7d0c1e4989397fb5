"""The built-in steel models: the time to design each, and a check that no one section could be lighter.

python benchmarks/steel.py [MODEL ...]

Every lighter profile of every group's list is tried in turn, by a fresh analysis of the otherwise finished design.
"""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import sys
import time
from collections.abc import Iterator

import structopt
from structopt._design.setup import set_up

MODELS = ["portal_shed", "moment_frame", "hollow_roof_truss", "tee_truss", "angle_mast"]


def lighter_designs(model: structopt.Model, design: structopt.Model) -> Iterator[structopt.Model]:
    for row, profiles in set_up(model).sizes.profiles.items():
        chosen = next(profile for profile in profiles if profile.name == design.sections[row].profile)
        for profile in profiles:
            if profile.values["area"] < chosen.values["area"]:
                data = design.to_dict()
                data["sections"][row]["profile"] = profile.name
                yield structopt.Model.model_validate(data)


def main() -> None:
    print("| Model | Mass | Utilization | s | Analyses | Lighter swaps | Of those, feasible |\n|---|" + "--:|" * 6)
    for name in sys.argv[1:] or MODELS:
        model, began = structopt.load(name), time.perf_counter()
        result = structopt.design(model)
        seconds, data = time.perf_counter() - began, result.to_dict()
        swaps = [structopt.analyze(one).to_dict()["status"] for one in lighter_designs(model, result.model)]
        cells = [
            f"{data['mass']:,.1f} {data['units']['mass']}",
            f"{data['utilization']:.3f}",
            f"{seconds:.1f}",
            data["search"]["analyses"],
            len(swaps),
            swaps.count("feasible"),
        ]
        print(f"| `{name}` |", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
