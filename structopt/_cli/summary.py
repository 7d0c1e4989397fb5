"""The summary of a result for the terminal."""

from collections.abc import Iterator
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from structopt._model.model import Model
from structopt._report.code_checks import forces_sentence
from structopt._result import Result, data_of
from structopt._schema.settings import UnitScales
from structopt._wording import (
    fails,
    figure,
    findings,
    objective_unit,
    printable,
    ratio,
    relaxation_sentence,
    search_sentence,
    size_of,
)

_MOST_SECTIONS = 60


def plain_console() -> Console:
    """Users' text is never read as markup, and is not wrapped on its way to a file."""
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 1000
    return console


def print_summary(result: Result) -> None:
    console, data = plain_console(), data_of(result)
    if "variables" in data:
        headline, tables = f"objective {figure(data['objective'], 10)}", _analytic_tables(data)
    else:
        model = result.model
        mass = f"{data['mass']:.2f}" if data["mass"] >= 100 else figure(data["mass"])
        headline = f"mass {mass} {model.units.mass}, utilization {ratio(data['utilization'])}"
        if model.objective != "mass":
            headline = f"{model.objective} {figure(data['objective'], 6)}, {headline}"
        tables = [_sections(data, model, UnitScales(model.units)), _limits(data)]
    if data["name"]:
        console.print(printable(data["name"]), style="bold")
    feasible = data["status"] == "feasible"
    console.print(
        Text.assemble(("Feasible", "bold green") if feasible else ("INFEASIBLE", "bold red"), f": {headline}")
    )
    for table in tables:
        if table.row_count:
            console.print(table)
    for line in _other_values(data):
        console.print(printable(line))
    for entry in data.get("code_checks", ()):
        if entry["forces"] == "as_analyzed":
            console.print(forces_sentence(entry, result.model.analysis.second_order))
    for line in findings(data):
        console.print(printable(line), style=None if feasible else "red")
    if data["search"]["relaxed"] is not None:
        unit = objective_unit(result.model.objective, result.model.units.mass)
        console.print(relaxation_sentence(data["search"]["relaxed"], data["objective"], unit))
    if data["search"]["method"]:
        console.print(search_sentence(data["search"]))


def _other_values(data: dict[str, Any]) -> Iterator[str]:
    for title, key in (("Parameters", "parameters"), ("Buckling factors", "buckling_factors")):
        if data.get(key):
            yield f"{title}: {', '.join(f'{name} {figure(value)}' for name, value in data[key].items())}"
    if data.get("frequencies"):
        yield f"Frequencies: {', '.join(map(figure, data['frequencies']))} Hz"


def _analytic_tables(data: dict[str, Any]) -> list[Table]:
    variables, constraints = new_table(["Variable"], ["Value"], []), new_table(["Constraint"], ["Margin"], [])
    for name, value in data["variables"].items():
        variables.add_row(name, figure(value, 8))
    for name, margin in data["constraints"].items():
        _add(constraints, 1 - margin, name, figure(margin))
    return [variables, constraints]


def new_table(left: list[str], right: list[str], last: list[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, padding=(0, 1))
    for name in (*left, *right, *last):
        table.add_column(name, justify="right" if name in right else "left", overflow="fold")
    return table


def _add(table: Table, utilization: float | None, *cells: str) -> None:
    table.add_row(*(Text(printable(cell)) for cell in cells), style="red" if fails(utilization) else None)


def _sections(data: dict[str, Any], model: Model, scales: UnitScales) -> Table:
    table = new_table(["Section", "Size"], [f"Mass [{model.units.mass}]", "Utilization"], ["Governs"])
    sections = list(model.sections)
    if len(sections) > _MOST_SECTIONS:
        table.caption = f"The {_MOST_SECTIONS} most used of {len(sections)} sections"
        sections.sort(key=lambda section: -(data["sections"][section.id]["utilization"] or 0))
    for section in sections[:_MOST_SECTIONS]:
        row = data["sections"][section.id]
        bounds = ", ".join(
            side if name in ("area", "profile") else f"{side} {name}" for name, side in row["at_bounds"].items()
        )
        size = size_of(row, scales.names["section"]) + (f" ({bounds})" if bounds else "")
        utilization = row["utilization"]
        _add(table, utilization, section.id, size, figure(row["mass"]), ratio(utilization), row["governs"] or "-")
    return table


def _limits(data: dict[str, Any]) -> Table:
    table = new_table(["Limit"], ["Value", "Allowed", "Utilization"], ["Where", "Case"])
    for row in data["limits"]:
        name = f"{row['type']} [{row['unit']}]" if row["unit"] else row["type"]
        values = figure(row["value"]), figure(row["limit"]), ratio(row["utilization"])
        _add(table, row["utilization"], name, *values, row["where"], row["case"] or "-")
    return table
