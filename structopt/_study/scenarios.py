"""The scenarios that a study compares, each a set of search options under a label.

A scenario's own values are laid over the options that the user gave, and those over the model's `search` settings.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from structopt._errors import quoted, refusal
from structopt._optimize.options import SearchOptions
from structopt._options import search_options
from structopt._schema.search import SearchSettings

STANDARD_SCENARIO = "standard"
# The paper's Table 1. Each scenario changes one parameter of the standard one, and its label starts with that name.
_PAPER_SCENARIOS: dict[str, dict[str, float]] = {
    STANDARD_SCENARIO: {},
    "HMCR 0.9": {"hmcr": 0.9},
    "HMCR 0.1": {"hmcr": 0.1},
    "HMS 1": {"hms": 1},
    "HMS 10": {"hms": 10},
    "PAR 0.05 to 0.45": {"par_min": 0.05, "par_max": 0.45},
    "PAR 0.05 to 0.90": {"par_min": 0.05, "par_max": 0.9},
}
_PAPER_METHOD = "ihs"
_PAPER_IMPROVISATIONS = 100_000


def paper_scenarios(
    methods: Sequence[str], given_options: Mapping[str, Any], settings: SearchSettings | None
) -> dict[str, SearchOptions]:
    """The paper's seven scenarios. `methods` holds at most one method, to use in place of the paper's."""
    shared = dict(given_options)
    shared["method"] = methods[0] if methods else _PAPER_METHOD
    if shared.get("improvisations") is None:
        shared["improvisations"] = _PAPER_IMPROVISATIONS
    return {label: search_options(shared | changes, settings) for label, changes in _PAPER_SCENARIOS.items()}


def varied_scenarios(
    methods: Sequence[str], vary: Sequence[str], given_options: Mapping[str, Any], settings: SearchSettings | None
) -> dict[str, SearchOptions]:
    """Every method with every combination of the varied values, under labels such as "ihs hms=2 hmcr=0.9".

    Args:
        methods: The text of each `--method`, which may list several methods with commas.
        vary: The text of each `--vary`, such as "hmcr=0.6,0.9".
        given_options: The other flags of the search, by the names of their options.
        settings: The model's `search` settings.
    """
    varied_values = _parse_vary(vary)
    method_names = [name for text in methods for name in _split_at_commas(text)]
    method_names += varied_values.pop("method", [])
    if not method_names:
        method_names = [""]  # a blank name leaves the method to the model, or to the default

    scenarios = {}
    for method in method_names:
        for combination in product(*varied_values.values()):
            changes = dict(zip(varied_values, combination, strict=True))
            options = search_options({**given_options, **changes, "method": method or None}, settings)
            change_labels = [f"{name}={value}" for name, value in changes.items()]
            label = " ".join([options.method, *change_labels])
            scenarios[label] = options
    return scenarios


def _parse_vary(vary: Sequence[str]) -> dict[str, list[str]]:
    """The values to try, still as text, by the name of their option. A name may be spelt as its flag is."""
    varied_values: dict[str, list[str]] = {}
    for text in vary:
        name, _equals_sign, values = text.partition("=")
        if not values:
            raise refusal("option vary", f"expected a name and its values, such as hmcr=0.6,0.9, not {quoted(text)}.")
        option_name = name.strip().lower().replace("-", "_")
        varied_values.setdefault(option_name, []).extend(_split_at_commas(values))
    return varied_values


def _split_at_commas(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]
