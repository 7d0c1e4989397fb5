"""What the rules between sizes cost, what automatic grouping saves, and how long a trade-off takes.

python benchmarks/buildable.py [rules] [grouping] [tradeoff]
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import structopt
from stopwatch import Timed, timed_design

Data = dict[str, Any]


def designed(data: Data, *limits: Data) -> Timed:
    return timed_design(structopt.Model.model_validate(data | {"limits": [*data["limits"], *limits]}))


def variety(sizes: int) -> Data:
    return {"type": "variety", "max": sizes}


def size_count(run: Timed) -> int:
    return len({section["profile"] for section in run.result["sections"].values()})


def with_each(data: Data) -> Data:
    return data | {"sections": [section | {"each": True} for section in data["sections"]]}


def rules() -> None:
    office = structopt.load("office").to_dict()
    for section in office["sections"]:
        if section["profile"]["values"][0].startswith("W"):
            section["profile"] = {"values": ["W*"]}
    fit = [{"type": "fit", "rule": rule} for rule in ("columns", "flanges")]
    print("| Rules | Sizes | Mass, lb | s |\n|---|--:|--:|--:|")
    for name, limits in {"None": [], "`fit`": fit, "`fit`, and 10 sizes": [*fit, variety(10)]}.items():
        run = designed(office, *limits)
        print(f"| {name} | {size_count(run)} | {run.mass:,.0f} | {run.seconds:.1f} |", flush=True)


def grouping() -> None:
    print("| Model | Sizes | In the given groups | s | With `each` | s | Saving |\n|---|--:|--:|--:|--:|--:|--:|")
    for name in ("pratt_truss", "mast", "office"):
        data = structopt.load(name).to_dict()
        given = designed(data)
        grouped = designed(with_each(data), variety(size_count(given)))
        unit = data["units"]["mass"]
        figures = " | ".join(f"{run.mass:,.1f} {unit} | {run.seconds:.1f}" for run in (given, grouped))
        print(f"| `{name}` | {size_count(given)} | {figures} | {1 - grouped.mass / given.mass:.1%} |", flush=True)


def command_seconds(command: str, data: Data, *options: str) -> float:
    """With start-up and every file that it writes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.json"
        path.write_text(json.dumps(data))
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "structopt", command, path, *options], cwd=folder, capture_output=True)
        return time.perf_counter() - began


def tradeoff() -> None:
    print("| Model | Output | One design, s | Ten points, s | In designs |\n|---|---|--:|--:|--:|")
    for name in ("pratt_truss", "mast"):
        data = with_each(structopt.load(name).to_dict())
        singles = [data | {"limits": [*data["limits"], variety(sizes)]} for sizes in (2, 5, 9)]
        for output, options in {"Files": [], "`--json`": ["--json"]}.items():
            single = statistics.mean(command_seconds("design", one, *options) for one in singles)
            curve = command_seconds("tradeoff", data, "--sizes", "1-10", *options)
            print(f"| `{name}` | {output} | {single:.1f} | {curve:.1f} | {curve / single:.1f} |", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (rules, grouping, tradeoff)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; all by default")
    for name in parser.parse_args().parts or parts:
        parts[name]()
        print()


if __name__ == "__main__":
    main()
