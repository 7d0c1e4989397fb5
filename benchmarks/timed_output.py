"""Saves one result with whichever structopt is on the path, and prints the figures as JSON.

python benchmarks/timed_output.py design|analyze MODEL.json

It uses only what the first release has. Times are of the processor. Each file is charged with the time since the one
before it, so the pictures include loading matplotlib and any analysis that is made for them.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import structopt


def timed_save(result: structopt.Result, folder: Path) -> dict[str, float]:
    """The seconds by the suffix of the file."""
    seconds = dict.fromkeys([".json", ".xlsx", ".png", ".html"], 0.0)
    last = time.process_time()

    def on_event(event: str, arguments: tuple) -> None:
        nonlocal last
        # A file gets its name once it is whole.
        if event == "os.rename" and Path(arguments[1]).is_relative_to(folder):
            now = time.process_time()
            seconds[Path(arguments[1]).suffix] += now - last
            last = now

    sys.addaudithook(on_event)
    result.save(folder)
    return seconds


if __name__ == "__main__":
    result = getattr(structopt, sys.argv[1])(sys.argv[2])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds = timed_save(result, folder)
        pictures = len(list(folder.rglob("*.png")))
        print(json.dumps({"seconds": seconds, "pictures": pictures, "page": (folder / "report.html").stat().st_size}))
