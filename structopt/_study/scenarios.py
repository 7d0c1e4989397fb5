"""The sets of options that a study compares."""

from itertools import product
from typing import Any

from structopt._api import AnyModel, options_for
from structopt._errors import quoted, refusal
from structopt._optimize.options import SearchOptions

# The paper's Table 1: each changes one thing from the standard parameters.
PAPER_SCENARIOS: dict[str, dict[str, float]] = {
    "standard": {},
    "HMCR 0.9": {"hmcr": 0.9},
    "HMCR 0.1": {"hmcr": 0.1},
    "HMS 1": {"hms": 1},
    "HMS 10": {"hms": 10},
    "PAR 0.05 to 0.45": {"par_min": 0.05, "par_max": 0.45},
    "PAR 0.05 to 0.90": {"par_min": 0.05, "par_max": 0.9},
}


def paper_scenarios(model: AnyModel, methods: tuple[str, ...], given: dict[str, Any]) -> dict[str, SearchOptions]:
    improvisations = 100_000 if given.get("improvisations") is None else given["improvisations"]
    common = given | {"method": methods[0] if methods else "ihs", "improvisations": improvisations}
    return {label: options_for(model, common | change) for label, change in PAPER_SCENARIOS.items()}


def scenarios(
    model: AnyModel, methods: tuple[str, ...], vary: tuple[str, ...], given: dict[str, Any]
) -> dict[str, SearchOptions]:
    """Every method with every combination of the varied values."""
    axes: dict[str, list[str]] = {}
    for text in vary:
        name, _, values = text.partition("=")
        if not values:
            raise refusal("option vary", f"expected a name and its values, such as hmcr=0.6,0.9, not {quoted(text)}.")
        axes.setdefault(name.strip().lower().replace("-", "_"), []).extend(map(str.strip, values.split(",")))
    names = [name.strip() for text in methods for name in text.split(",")] + axes.pop("method", [])
    chosen = {}
    for method, picks in product(names or [""], product(*axes.values())):
        changes = dict(zip(axes, picks, strict=True))
        options = options_for(model, given | changes | {"method": method or None})
        chosen[" ".join([options.method, *(f"{name}={value}" for name, value in changes.items())])] = options
    return chosen
