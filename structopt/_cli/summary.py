"""The summary of a result that `design` and `analyze` print. `data` is the result in the form of `result.json`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from structopt._cli.summary_tables import (
    brief_limit_lines,
    brief_sections_table,
    constraints_table,
    limits_table,
    sections_table,
    variables_table,
)
from structopt._cli.terminal import plain_console, print_trimmed
from structopt._formatting import format_number, format_utilization, join_words, printable
from structopt._model.model import Model
from structopt._report.code_checks import forces_sentence
from structopt._report.conditions import condition_texts, conditions_lead
from structopt._report.findings import findings, given_sentence, objective_unit, relaxation_sentence, search_sentence
from structopt._report.verdict import both_verdicts, verdict_label
from structopt._result import Result, data_of

# Of a screen. A summary of more lines than the last number is made brief, to fit one with the name of the folder.
_WIDTH = 80
_SCREEN_LINES = 23
_MAX_FULL_LINES = 40
_MAX_BRIEF_LIMITS = 5
_MAX_BRIEF_FINDINGS = 6
_MIN_BRIEF_ROWS = 6
_KINDS_IN_WORDS = {
    "restraint": "restraints",
    "spacing": "the spacing of restraints",
    "flange": "held flanges",
    "diaphragm": "rigid floors",
    "connection": "connections",
    "shear_centre": "loads through the shear centre",
    "skipped": "skipped parts",
    "combinations": "factored loads",
    "serviceability": "deflections checked apart",
    "unchecked": "members checked apart",
    "plane": "joints held in a plane",
}
# With more cases than the first number, only so many of the lowest buckling factors are named.
_MAX_BUCKLING_FACTORS_SHOWN = 8
_LOWEST_BUCKLING_FACTORS_SHOWN = 3
# From this mass up, two decimals give at least the five significant digits that smaller masses get.
_MIN_MASS_WITH_TWO_DECIMALS = 100


def print_summary(result: Result) -> None:
    """Print the verdict, what governs or fails, the tables, and how the search ended. A long one is made brief."""
    screen = plain_console(_WIDTH)
    data = data_of(result)
    if "variables" in data:
        print_trimmed(plain_console(), _analytic_summary(data))
        return
    is_short = len(data["sections"]) + len(data["limits"]) <= _MAX_FULL_LINES
    if is_short and _line_count(parts := _full_summary(data, result.model), screen) <= _MAX_FULL_LINES:
        print_trimmed(plain_console(), parts)
    else:
        print_trimmed(screen, _brief_summary(data, result.model, screen))


def print_stored_verdict(data: dict[str, Any]) -> None:
    """Print the verdict on a stored design if it has conditions, or if its numbers differ today: then print both."""
    sentences = both_verdicts(data)
    if sentences or condition_texts(data):
        parts = [_styled_verdict(data), *map(_plain, sentences), *_conditions(data), *_findings(data)]
        print_trimmed(plain_console(), parts)


def _analytic_summary(data: dict[str, Any]) -> list[RenderableType]:
    heading = _heading(data, f"objective {format_number(data['objective'], 10)}")
    return [*heading, *_with_rows(variables_table(data), constraints_table(data)), *_findings(data), *_search(data)]


def _full_summary(data: dict[str, Any], model: Model) -> list[RenderableType]:
    return [
        *_heading(data, _main_figures(data, model)),
        *_conditions(data),
        *_with_rows(sections_table(data, model), limits_table(data)),
        *map(_plain, _parameter_and_mode_lines(data)),
        *_waived_analyses(data, model),
        *_findings(data),
        *_search(data, model),
    ]


def _brief_summary(data: dict[str, Any], model: Model, console: Console) -> list[RenderableType]:
    """The sections get the room that is left. What fails is never cut for their sake."""
    before = [*_heading(data, _main_figures(data, model)), *_brief_conditions(data)]
    found = _findings(data)
    if len(found) > _MAX_BRIEF_FINDINGS:
        found[_MAX_BRIEF_FINDINGS - 1 :] = [Text(f"The report has {len(found) - _MAX_BRIEF_FINDINGS + 1:,} more.")]
    after = [
        *brief_limit_lines(data, _MAX_BRIEF_LIMITS),
        *map(_plain, _parameter_and_mode_lines(data)),
        *_waived_analyses(data, model),
        *found,
        *_search(data, model),
    ]
    # One line is for the headers.
    room = max(_SCREEN_LINES - 1 - _line_count([*before, *after], console), _MIN_BRIEF_ROWS)
    return [*before, brief_sections_table(data, model, room, console.width), *after]


def _line_count(parts: Sequence[RenderableType], console: Console) -> int:
    return len(console.render_lines(Group(*parts), pad=False))


def _plain(text: str) -> Text:
    return Text(printable(text))


def _with_rows(*tables: Table) -> list[Table]:
    return [table for table in tables if table.row_count]


def _heading(data: dict[str, Any], main_figures: str) -> list[Text]:
    """The model's name, if it has one, and whether the design is feasible."""
    lines = [Text(printable(data["name"]), "bold")] if data["name"] else []
    lines.append(Text.assemble(_styled_verdict(data), f": {main_figures}"))
    as_given = given_sentence(data)
    return [*lines, _plain(as_given)] if as_given else lines


def _styled_verdict(data: dict[str, Any]) -> Text:
    return Text(verdict_label(data), "bold green" if data["status"] == "feasible" else "bold red")


def _conditions(data: dict[str, Any]) -> list[Text]:
    lines = [_plain(f"{number}. {text}") for number, text in enumerate(condition_texts(data), start=1)]
    return [Text(conditions_lead(data), "bold yellow"), *lines] if lines else []


def _brief_conditions(data: dict[str, Any]) -> list[Text]:
    """Each kind in a few words. What was skipped of the user's own file is given in full."""
    conditions = data["conditions"]
    if not conditions:
        return []
    counts = Counter(_KINDS_IN_WORDS.get(condition["kind"], condition["kind"]) for condition in conditions)
    kinds = join_words([words if count == 1 else f"{words} ({count})" for words, count in counts.items()])
    lead = "It stands only on" if data["status"] == "feasible" else "The checks rely on"
    count = "1 condition" if len(conditions) == 1 else f"{len(conditions)} conditions"
    skipped = [_plain(condition["text"]) for condition in conditions if condition["kind"] == "skipped"]
    return [Text(printable(f"{lead} {count}, which the report gives in full: {kinds}."), "bold yellow"), *skipped]


def _findings(data: dict[str, Any]) -> list[Text]:
    return [Text(printable(finding), "" if data["status"] == "feasible" else "red") for finding in findings(data)]


def _waived_analyses(data: dict[str, Any], model: Model) -> list[Text]:
    waived = (code_check for code_check in data["code_checks"] if code_check["forces"] == "as_analyzed")
    return [Text(forces_sentence(code_check, model.analysis.second_order)) for code_check in waived]


def _search(data: dict[str, Any], model: Model | None = None) -> list[Text]:
    search = data["search"]
    sentences = []
    if model is not None and search["relaxed"] is not None:
        unit = objective_unit(model.objective, model.units.mass)
        sentences.append(relaxation_sentence(search["relaxed"], data["objective"], unit))
    if search["method"]:
        sentences.append(search_sentence(search))
    return list(map(Text, sentences))


def _main_figures(data: dict[str, Any], model: Model) -> str:
    """The mass and the utilization, after the cost or carbon if that is the objective."""
    mass = data["mass"]
    mass_text = f"{mass:.2f}" if mass >= _MIN_MASS_WITH_TWO_DECIMALS else format_number(mass)
    text = f"mass {mass_text} {model.units.mass}, utilization {format_utilization(data['utilization'])}"
    if model.objective == "mass":
        return text
    return f"{model.objective} {format_number(data['objective'], 6)}, {text}"


def _parameter_and_mode_lines(data: dict[str, Any]) -> Iterator[str]:
    """A line each for the shape parameters, the buckling factors and the frequencies, where there are any."""
    if data["parameters"]:
        yield f"Parameters: {_named_values(data['parameters'])}"
    if data["buckling_factors"]:
        yield _buckling_line(data["buckling_factors"])
    if data["frequencies"]:
        frequencies = ", ".join(format_number(frequency) for frequency in data["frequencies"])
        yield f"Frequencies: {frequencies} Hz"


def _buckling_line(factors: dict[str, float | None]) -> str:
    """Every case, or else the lowest few. A case that cannot buckle has no factor, and comes last."""
    if len(factors) <= _MAX_BUCKLING_FACTORS_SHOWN:
        return f"Buckling factors: {_named_values(factors)}"
    lowest_first = sorted(factors, key=lambda case: (factors[case] is None, factors[case]))
    lowest = {case: factors[case] for case in lowest_first[:_LOWEST_BUCKLING_FACTORS_SHOWN]}
    return f"Buckling factors, lowest first: {_named_values(lowest)}, and {len(factors) - len(lowest)} more"


def _named_values(values: dict[str, float | None]) -> str:
    return ", ".join(f"{name} {format_number(value)}" for name, value in values.items())
