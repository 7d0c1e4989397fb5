"""The summary of a result for the terminal."""

from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from structopt._model.model import Model
from structopt._model.settings import Scales
from structopt._sections.shapes import SHAPES
from structopt._wording import fails, figure, findings, printable, ratio, search_sentence

_MOST_SECTIONS = 60


def print_summary(data: dict[str, Any], model: Model) -> None:
    # Users' text is never read as markup, and is not wrapped on its way to a file.
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 1000
    scales = Scales(model.units)
    if data["name"]:
        console.print(printable(data["name"]), style="bold")
    feasible = data["status"] == "feasible"
    verdict = ("Feasible", "bold green") if feasible else ("INFEASIBLE", "bold red")
    mass = f"{data['mass']:.2f}" if data["mass"] >= 100 else figure(data["mass"])
    console.print(Text.assemble(verdict, f": mass {mass} {model.units.mass}, utilization {ratio(data['utilization'])}"))
    console.print(_sections(data, model, scales))
    if data["limits"]:
        console.print(_limits(data))
    for line in findings(data):
        console.print(printable(line), style=None if feasible else "red")
    if data["search"]["method"]:
        console.print(search_sentence(data["search"]))


def _table(left: list[str], right: list[str], last: list[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, padding=(0, 1))
    for name in (*left, *right, *last):
        table.add_column(name, justify="right" if name in right else "left", overflow="fold")
    return table


def _add(table: Table, utilization: float | None, *cells: str) -> None:
    table.add_row(*(Text(printable(cell)) for cell in cells), style="red" if fails(utilization) else None)


def _sections(data: dict[str, Any], model: Model, scales: Scales) -> Table:
    table = _table(["Section", "Size"], [f"Mass [{model.units.mass}]", "Utilization"], ["Governs"])
    sections = list(model.sections)
    if len(sections) > _MOST_SECTIONS:
        table.caption = f"The {_MOST_SECTIONS} most used of {len(sections)} sections"
        sections.sort(key=lambda section: -data["sections"][section.id]["utilization"])
    for section in sections[:_MOST_SECTIONS]:
        row = data["sections"][section.id]
        names = ("area",) if section.shape == "general" else SHAPES[str(section.shape)].dimensions
        sizes = ", ".join(f"{name} {figure(row[name])}" for name in names)
        unit = scales.label("area" if names == ("area",) else "size")
        bounds = ", ".join(side if len(names) == 1 else f"{side} {name}" for name, side in row["at_bounds"].items())
        size = f"{sizes} {unit}" + (f" ({bounds})" if bounds else "")
        utilization = row["utilization"]
        _add(table, utilization, section.id, size, figure(row["mass"]), ratio(utilization), row["governs"] or "-")
    return table


def _limits(data: dict[str, Any]) -> Table:
    table = _table(["Limit"], ["Value", "Allowed", "Utilization"], ["Where", "Case"])
    for row in data["limits"]:
        name = f"{row['type']} [{row['unit']}]" if row["unit"] else row["type"]
        values = figure(row["value"]), figure(row["limit"]), ratio(row["utilization"])
        _add(table, row["utilization"], name, *values, row["where"], row["case"] or "-")
    return table
