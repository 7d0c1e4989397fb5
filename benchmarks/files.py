"""The time and memory that reading a model takes, and the time to write all results, against size.

python benchmarks/files.py
"""

import json
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import structopt
from roof_grid import roof


def reading(path: Path) -> tuple[float, float]:
    """The least of three times, and the peak of memory in MB."""
    times = []
    for _ in range(3):
        began = time.perf_counter()
        structopt.load(path)
        times.append(time.perf_counter() - began)
    tracemalloc.start()
    structopt.load(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def main() -> None:
    print("| Elements | JSON, s | JSON, MB | Workbook, s | Workbook, MB |\n|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for bays in (16, 50):
            text, book = Path(folder, f"{bays}.json"), Path(folder, f"{bays}.xlsx")
            text.write_text(json.dumps(roof(bays, 5)))
            subprocess.run([sys.executable, "-m", "structopt", "convert", text, book], check=True, capture_output=True)
            cells = ["{:.2f} | {:.1f}".format(*reading(path)) for path in (text, book)]
            print(f"| {8 * bays**2:,} |", " | ".join(cells), "|")
        print("\n| Command | s | Page, MB |\n|---|--:|--:|")
        for label, command in (
            ("`design ten_bar`", ["design", "ten_bar"]),
            ("`analyze`, 20,000 bars", ["analyze", text]),
        ):
            began = time.perf_counter()
            subprocess.run([sys.executable, "-m", "structopt", *command, "--out", folder], capture_output=True)
            seconds, size = time.perf_counter() - began, Path(folder, "report.html").stat().st_size
            print(f"| {label} | {seconds:.1f} | {size / 1e6:.1f} |")


if __name__ == "__main__":
    main()
