"""The tables of the summary. `data` is the result in the form of `result.json`."""

from itertools import zip_longest
from typing import Any

from rich.table import Table
from rich.text import Text

from structopt._cli.terminal import new_table
from structopt._feasibility import fails
from structopt._formatting import format_number, format_utilization, printable
from structopt._model.model import Model
from structopt._report.members import check_in_words
from structopt._report.schedule import governing_checks
from structopt._schema.settings import UnitScales
from structopt._sections.size_text import size_of


def variables_table(data: dict[str, Any]) -> Table:
    table = new_table(["Variable"], ["Value"])
    for name, value in data["variables"].items():
        table.add_row(name, format_number(value, 8))
    return table


def constraints_table(data: dict[str, Any]) -> Table:
    table = new_table(["Constraint"], ["Margin"])
    for name, value in data["constraints"].items():
        # A constraint fails below 0, by the same tolerance as a utilization above 1.
        table.add_row(*_texts([name, format_number(value)], 1 - value))
    return table


def sections_table(data: dict[str, Any], model: Model) -> Table:
    table = new_table(["Section", "Size"], [f"Mass [{model.units.mass}]", "Utilization"], ["Governs"])
    checks = governing_checks(data)
    size_unit = UnitScales(model.units).names["section"]
    for name, section in data["sections"].items():
        figures = [format_number(section["mass"]), format_utilization(section["utilization"])]
        cells = [name, _size_with_bounds(section, size_unit), *figures, checks[name] or "-"]
        table.add_row(*_texts(cells, section["utilization"]))
    return table


def brief_sections_table(data: dict[str, Any], model: Model, max_rows: int, width: int) -> Table:
    """Two sections to a row if they fit. They are in the model's order or, if there are too many, the most used."""
    size_unit = UnitScales(model.units).names["section"]
    sections = data["sections"]
    rows = {
        name: _texts(
            [name, size_of(section, size_unit), format_utilization(section["utilization"])], section["utilization"]
        )
        for name, section in sections.items()
    }
    headers = ["Section", "Size", "Used"]
    # With the gaps between the columns.
    needed = sum(
        max(len(header), *(row[place].cell_len for row in rows.values())) + 2 for place, header in enumerate(headers)
    )
    side_by_side = 2 if 2 * needed <= width else 1
    table = new_table([], [])
    for header in [*headers, " ", *headers] if side_by_side == 2 else headers:
        table.add_column(header, overflow="fold")
    table.box = None
    names = list(sections)
    if len(names) > side_by_side * max_rows:
        names.sort(key=lambda name: _failing_first(sections[name]["utilization"]))
        del names[side_by_side * (max_rows - 1) :]
        table.caption = f"The {len(names)} most used of {len(sections):,} sections"
        table.caption_justify = "left"
    count = -(-len(names) // side_by_side)
    for left, right in zip_longest(names[:count], names[count:]):
        table.add_row(*rows[left], *(["", *rows[right]] if right else ()))
    return table


def _size_with_bounds(section: dict[str, Any], unit: str) -> str:
    """A section's size, and the bounds that it sits on: "d 60, t 3 mm (min t)", or "area 0.1 in² (min)"."""
    bounds = []
    for variable, side in section["at_bounds"].items():
        is_whole_size = variable in ("area", "profile")
        bounds.append(side if is_whole_size else f"{side} {variable}")
    size = size_of(section, unit)
    return f"{size} ({', '.join(bounds)})" if bounds else size


def limits_table(data: dict[str, Any]) -> Table:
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
        table.add_row(*_texts(cells, limit["utilization"]))
    return table


def brief_limit_lines(data: dict[str, Any], max_rows: int) -> list[Text]:
    """The most used first, each with its check in words."""
    limits = sorted(data["limits"], key=lambda limit: _failing_first(limit["utilization"]))
    shown = limits if len(limits) <= max_rows else limits[: max_rows - 1]
    lines = []
    for limit in shown:
        case = f", in {limit['case']}" if limit["case"] else ""
        text = f"{format_utilization(limit['utilization'])} {check_in_words(limit)} at {limit['where']}{case}"
        lines += _texts([text], limit["utilization"])
    return lines + [Text(f"and {len(limits) - len(shown):,} limits that are less used")] * (shown is not limits)


def _failing_first(utilization: float | None) -> tuple[bool, float]:
    return utilization is not None, -(utilization or 0)


def _texts(cells: list[str], utilization: float | None) -> list[Text]:
    """Cells that may hold a user's text. Those of a failing row are red."""
    return [Text(printable(cell), "red" if fails(utilization) else "") for cell in cells]
