"""The summary of a result that `design` and `analyze` print. `data` is the result in the form of `result.json`."""

from collections.abc import Iterator
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from structopt._cli.terminal import new_table, plain_console
from structopt._feasibility import fails
from structopt._formatting import format_number, format_utilization, printable
from structopt._model.model import Model
from structopt._report.code_checks import forces_sentence
from structopt._report.conditions import condition_texts, conditions_lead
from structopt._report.findings import findings, given_sentence, objective_unit, relaxation_sentence, search_sentence
from structopt._report.verdict import both_verdicts, verdict_label
from structopt._result import Result, data_of
from structopt._schema.settings import UnitScales
from structopt._sections.size_text import size_of

# More rows than this would push the verdict off the screen.
_MAX_SECTIONS_SHOWN = 60
# With more cases than the first number, only so many of the lowest buckling factors are named.
_MAX_BUCKLING_FACTORS_SHOWN = 8
_LOWEST_BUCKLING_FACTORS_SHOWN = 3
# From this mass up, two decimals give at least the five significant digits that smaller masses get.
_MIN_MASS_WITH_TWO_DECIMALS = 100


def print_summary(result: Result) -> None:
    """Print the verdict, the tables, what governs or fails, and how the search ended."""
    console = plain_console()
    data = data_of(result)
    is_analytic = "variables" in data
    if is_analytic:
        _print_analytic_result(console, data)
    else:
        _print_structural_result(console, data, result.model)

    _print_findings(console, data)

    search = data["search"]
    if search["relaxed"] is not None:
        unit = objective_unit(result.model.objective, result.model.units.mass)
        console.print(relaxation_sentence(search["relaxed"], data["objective"], unit))
    if search["method"]:
        console.print(search_sentence(search))


def print_stored_verdict(data: dict[str, Any]) -> None:
    """Print the verdict on a stored design if it has conditions, or if its numbers differ today: then print both."""
    sentences = both_verdicts(data)
    if not sentences and not condition_texts(data):
        return
    console = plain_console()
    console.print(_styled_verdict(data))
    for sentence in sentences:
        console.print(printable(sentence))
    _print_conditions(console, data)
    _print_findings(console, data)


def _print_conditions(console: Console, data: dict[str, Any]) -> None:
    texts = condition_texts(data)
    if texts:
        console.print(conditions_lead(data), style="bold yellow")
    for number, text in enumerate(texts, start=1):
        console.print(f"{number}. {printable(text)}")


def _print_findings(console: Console, data: dict[str, Any]) -> None:
    style = None if data["status"] == "feasible" else "red"
    for finding in findings(data):
        console.print(printable(finding), style=style)


def _styled_verdict(data: dict[str, Any]) -> Text:
    return Text(verdict_label(data), "bold green" if data["status"] == "feasible" else "bold red")


def _print_analytic_result(console: Console, data: dict[str, Any]) -> None:
    _print_verdict(console, data, f"objective {format_number(data['objective'], 10)}")
    _print_unless_empty(console, _variables_table(data))
    _print_unless_empty(console, _constraints_table(data))


def _print_structural_result(console: Console, data: dict[str, Any], model: Model) -> None:
    _print_verdict(console, data, _main_figures(data, model))
    if as_given := given_sentence(data):
        console.print(as_given)
    _print_conditions(console, data)
    _print_unless_empty(console, _sections_table(data, model))
    _print_unless_empty(console, _limits_table(data))
    for line in _parameter_and_mode_lines(data):
        console.print(printable(line))
    for code_check in data["code_checks"]:
        if code_check["forces"] == "as_analyzed":
            console.print(forces_sentence(code_check, model.analysis.second_order))


def _print_verdict(console: Console, data: dict[str, Any], main_figures: str) -> None:
    """Print the model's name, if it has one, and whether the design is feasible."""
    if data["name"]:
        console.print(printable(data["name"]), style="bold")
    console.print(Text.assemble(_styled_verdict(data), f": {main_figures}"))


def _print_unless_empty(console: Console, table: Table) -> None:
    if table.row_count:
        console.print(table)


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


def _variables_table(data: dict[str, Any]) -> Table:
    table = new_table(["Variable"], ["Value"])
    for name, value in data["variables"].items():
        table.add_row(name, format_number(value, 8))
    return table


def _constraints_table(data: dict[str, Any]) -> Table:
    table = new_table(["Constraint"], ["Margin"])
    for name, value in data["constraints"].items():
        # A constraint fails below 0, by the same tolerance as a utilization above 1.
        _add_row(table, [name, format_number(value)], is_failing=fails(1 - value))
    return table


def _sections_table(data: dict[str, Any], model: Model) -> Table:
    """The sections in the model's order or, if there are too many to show, those with the highest utilization."""
    table = new_table(["Section", "Size"], [f"Mass [{model.units.mass}]", "Utilization"], ["Governs"])
    sections = data["sections"]
    section_ids = [section.id for section in model.sections]
    if len(section_ids) > _MAX_SECTIONS_SHOWN:
        table.caption = f"The {_MAX_SECTIONS_SHOWN} most used of {len(section_ids)} sections"
        section_ids.sort(key=lambda section_id: sections[section_id]["utilization"] or 0, reverse=True)
    size_unit = UnitScales(model.units).names["section"]
    for section_id in section_ids[:_MAX_SECTIONS_SHOWN]:
        section = sections[section_id]
        cells = [
            section_id,
            _size_with_bounds(section, size_unit),
            format_number(section["mass"]),
            format_utilization(section["utilization"]),
            section["governs"] or "-",
        ]
        _add_row(table, cells, is_failing=fails(section["utilization"]))
    return table


def _size_with_bounds(section: dict[str, Any], unit: str) -> str:
    """A section's size, and the bounds that it sits on: "d 60, t 3 mm (min t)", or "area 0.1 in² (min)"."""
    bounds = []
    for variable, side in section["at_bounds"].items():
        is_whole_size = variable in ("area", "profile")
        bounds.append(side if is_whole_size else f"{side} {variable}")
    size = size_of(section, unit)
    return f"{size} ({', '.join(bounds)})" if bounds else size


def _limits_table(data: dict[str, Any]) -> Table:
    """Each limit of the model, at its worst place."""
    table = new_table(["Limit"], ["Value", "Allowed", "Utilization"], ["Where", "Case"])
    for limit in data["limits"]:
        cells = [
            f"{limit['type']} [{limit['unit']}]" if limit["unit"] else limit["type"],
            format_number(limit["value"]),
            format_number(limit["limit"]),
            format_utilization(limit["utilization"]),
            limit["where"],
            limit["case"] or "-",
        ]
        _add_row(table, cells, is_failing=fails(limit["utilization"]))
    return table


def _add_row(table: Table, cells: list[str], is_failing: bool) -> None:
    """Add cells that may hold a user's text. A failing row is red."""
    texts = [Text(printable(cell)) for cell in cells]
    table.add_row(*texts, style="red" if is_failing else None)
