"""The discrete search beside the two usual ways of choosing sizes, on the built-in discrete structures.

python benchmarks/discrete.py
"""

from typing import Any

import structopt
from quality import BEST_KNOWN
from structopt._sections.known_profiles import KnownProfiles

MODELS = [name for name in BEST_KNOWN if "discrete" in name or name == "eight_storey_frame"]
Sizes = dict[str, int]


class Lists:
    """A model whose sections each have one list: of areas, or of the profiles that are stiffest for their weight."""

    def __init__(self, name: str) -> None:
        self.data = structopt.load(name).to_dict()
        self.key = "profile" if "profile" in self.data["sections"][0] else "area"
        self.options = {row["id"]: self._options(row[self.key]["values"]) for row in self.data["sections"]}

    def _options(self, values: list[Any]) -> list[tuple[float, float, Any]]:
        """Area, strength and value."""
        if self.key == "area":
            return [(value, value, value) for value in sorted(values)]
        found = [one for pattern in values for one in KnownProfiles().matching(pattern)]
        kept: list[tuple[float, float, Any]] = []
        for one in sorted(found, key=lambda one: (one.values["area"], -one.values["i_major"])):
            if not kept or one.values["i_major"] > kept[-1][1]:
                kept.append((one.values["area"], one.values["i_major"], one.name))
        return kept

    def at_least(self, section: str, strength: float) -> int:
        options = self.options[section]
        return next((i for i, option in enumerate(options) if option[1] >= strength * (1 - 1e-9)), len(options) - 1)

    def analyze(self, sizes: Sizes) -> dict[str, Any]:
        rows = [{**row, self.key: self.options[row["id"]][sizes[row["id"]]][2]} for row in self.data["sections"]]
        return structopt.analyze({**self.data, "sections": rows}).to_dict()

    def continuous(self) -> dict[str, float]:
        """The strength of each section at the continuous optimum."""
        if self.key == "area":
            spans = {name: {"min": options[0][0], "max": options[-1][0]} for name, options in self.options.items()}
            rows = [{**row, "area": spans[row["id"]]} for row in self.data["sections"]]
            sections = structopt.design({**self.data, "sections": rows}).to_dict()["sections"]
            return {name: row["area"] for name, row in sections.items()}
        # Welded I sections stand in for the catalogue, as slender as the slenderest W shapes.
        shape = {"shape": "I", "h": {"min": 4, "max": 60}, "b": {"min": 2, "max": 20}}
        shape |= {"tw": {"min": 0.05, "max": 2}, "tf": {"min": 0.05, "max": 3}}
        rows = [{"id": row["id"], "material": row["material"], **shape} for row in self.data["sections"]]
        limits = [{"type": "proportion", "ratio": ratio, "max": most} for ratio, most in (("h/tw", 60), ("b/tf", 18))]
        result = structopt.design({**self.data, "sections": rows, "limits": self.data["limits"] + limits}).to_dict()
        return {
            name: (row["b"] * row["h"] ** 3 - (row["b"] - row["tw"]) * (row["h"] - 2 * row["tf"]) ** 3) / 12
            for name, row in result["sections"].items()
        }


def rounded_up(lists: Lists) -> dict[str, Any]:
    return lists.analyze({name: lists.at_least(name, strength) for name, strength in lists.continuous().items()})


def resized(lists: Lists) -> dict[str, Any]:
    """Give each section the size that its forces need until nothing changes, then scale all up until the rest pass."""
    sizes, seen = {name: len(options) - 1 for name, options in lists.options.items()}, []
    while sizes not in seen:
        seen.append(sizes)
        rows = lists.analyze(sizes)["sections"]
        sizes = {
            name: lists.at_least(name, lists.options[name][i][1] * rows[name]["utilization"])
            for name, i in sizes.items()
        }
    result, scale = lists.analyze(sizes), 1.0
    while result["status"] != "feasible" and scale < 1e4:
        scale *= 1.01
        result = lists.analyze(
            {name: lists.at_least(name, lists.options[name][i][1] * scale) for name, i in sizes.items()}
        )
    return result


def cell(result: dict[str, Any], best: float) -> str:
    fails = "" if result["status"] == "feasible" else f", infeasible at {result['utilization']:.3f}"
    return f"{result['mass']:.1f} ({100 * (result['mass'] / best - 1):+z.1f}%{fails})"


if __name__ == "__main__":
    print("| Model | structopt, seed 0 | Continuous optimum rounded up | Resizing |\n|---|--:|--:|--:|")
    for name in MODELS:
        results = structopt.design(name).to_dict(), rounded_up(Lists(name)), resized(Lists(name))
        print(f"| `{name}` |", " | ".join(cell(result, BEST_KNOWN[name]) for result in results), "|", flush=True)
