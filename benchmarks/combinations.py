"""How the time and the memory of a design grow with the number of combinations.

python benchmarks/combinations.py

Each frame has patterned live load and wind, and is designed to AISC 360-22 in a fresh process.
"""

import json
import tempfile
from pathlib import Path

import numpy as np

from jobs import cells_of, timed_design
from tower import Row, tower

# The arguments of `tower`, and the numbers of combinations.
FRAMES = [
    ({"storeys": 8, "bays": (5, 4), "tier": 4}, (15, 150)),
    ({"storeys": 4, "bays": (3, 1), "tier": 2}, (100, 1000)),
]
LIVE_PATTERNS = 8


def with_combinations(model: Row, count: int) -> Row:
    """The live load is split into patterns, and each combination has some of them and a wind from some side."""
    random = np.random.default_rng(0)
    for number, load in enumerate(load for load in model["loads"] if load["case"] == "live"):
        load["case"] = f"live {number % LIVE_PATTERNS}"
    patterns = [f"live {number}" for number in range(LIVE_PATTERNS)]
    for combination in model["combinations"]:
        if live := combination["factors"].get("live"):
            others = {case: factor for case, factor in combination["factors"].items() if case != "live"}
            combination["factors"] = others | dict.fromkeys(patterns, live)
    strength = model["limits"][0]["cases"]
    for number in range(count - len(model["combinations"])):
        has_wind = number % 4 > 0
        factors = {"dead": 1.2} | {case: 1.0 if has_wind else 1.6 for case in patterns if random.random() < 0.6}
        if has_wind:
            angle = random.uniform(0, 2 * np.pi)
            factors |= {"wind x": round(np.cos(angle), 3), "wind y": round(np.sin(angle), 3)}
        model["combinations"].append({"id": f"pattern {number}", "factors": factors})
        strength.append(f"pattern {number}")
    return model


def main() -> None:
    print("| Members | Combinations | Analyses | Mass | s | MB |\n|" + "--:|" * 6)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "frame.json"
        for size, counts in FRAMES:
            for count in counts:
                model = with_combinations(tower(**size), count)
                path.write_text(json.dumps(model))
                run = timed_design(path)
                cells = [len(model["elements"]), f"{count:,}", run["analyses"], *cells_of(run)]
                print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
