"""The time and memory that reading a model takes, and the time to write all results beside the first release.

python benchmarks/files.py [--no-release]

Each result is found and written in a fresh process on one core. The release is taken from git.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import structopt
from jobs import RELEASE, ROOT, WITH_WORKAROUNDS, output_of, print_row, unpack_release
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


def print_reading(roofs: dict[int, Path]) -> None:
    print("| Elements | JSON, s | JSON, MB | Workbook, s | Workbook, MB |\n|--:|--:|--:|--:|--:|")
    for elements, text in roofs.items():
        book = text.with_suffix(".xlsx")
        subprocess.run([sys.executable, "-m", "structopt", "convert", text, book], check=True, capture_output=True)
        print_row(f"{elements:,}", ["{:.2f} | {:.1f}".format(*reading(path)) for path in (text, book)])


def writing(command: str, model: Path, source: Path) -> list[str]:
    """The cells of one row. Warnings are errors, so that no file is left out unseen."""
    script = ROOT / "benchmarks" / "timed_output.py"
    run = json.loads(output_of(["-W", "error::UserWarning", str(script), command, str(model)], source))
    seconds = [*run["seconds"].values(), sum(run["seconds"].values())]
    return [*(f"{part:.1f}" for part in seconds), str(run["pictures"]), f"{run['page'] / 1e6:.1f}"]


def print_writing(large_roof: Path, release: Path | None) -> None:
    print("| Result | Version | JSON, s | Workbook, s | Pictures, s | Page, s | All, s | Pictures | Page, MB |")
    print("|---|---|" + "--:|" * 7)
    for label, command, model, release_reads_it in (
        ("`ten_bar`", "design", ROOT / "models" / "ten_bar.json", True),
        ("`office`, with workarounds", "design", WITH_WORKAROUNDS / "office.json", True),
        ("`office`", "design", ROOT / "models" / "office.json", False),
        ("20,000 bars", "analyze", large_roof, True),
    ):
        if release and release_reads_it:
            print_row(label, [RELEASE, *writing(command, model, release)])
        print_row(label, ["today", *writing(command, model, ROOT)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--no-release", action="store_true", help="leave out the release, which takes minutes")
    has_release = not parser.parse_args().no_release
    with tempfile.TemporaryDirectory() as folder:
        roofs = {}
        for bays in (16, 50):
            roofs[8 * bays**2] = path = Path(folder, f"{bays}.json")
            path.write_text(json.dumps(roof(bays, 5)))
        release = Path(folder, "release") if has_release else None
        if release:
            unpack_release(release)
        print_reading(roofs)
        print()
        print_writing(roofs[20_000], release)


if __name__ == "__main__":
    main()
