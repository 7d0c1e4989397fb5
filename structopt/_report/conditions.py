"""What a verdict relies on and the model does not show, and the lengths that the checks took for each member.

A stored result may have neither `conditions` nor `members`, and that of an analytic model has neither.
"""

from typing import Any

from structopt._design.results.members import LENGTH_NAMES
from structopt._report.table import Cell, Table, header_of
from structopt._schema.settings import UnitScales

MAX_ELEMENTS_LISTED = 8


def condition_texts(result: dict[str, Any]) -> list[str]:
    return [condition["text"] for condition in result.get("conditions", ())]


def conditions_lead(result: dict[str, Any]) -> str:
    """What introduces the conditions, straight after the verdict."""
    these = "this condition" if len(condition_texts(result)) == 1 else "these conditions"
    lead = "It stands only on" if result["status"] == "feasible" else "The checks rely on"
    return f"{lead} {these}, which the model does not show:"


def conditions_table(result: dict[str, Any], scales: UnitScales) -> Table:
    """A row for each node of each condition, since its text names only the first few."""
    rows: list[list[Cell]] = []
    for number, condition in enumerate(result.get("conditions", ()), start=1):
        for node in condition["nodes"] or [None]:
            rows.append([str(number), condition["kind"], node, condition.get("force")])
    return Table("Conditions", ["condition", "kind", "node", header_of("greatest_force", scales, "force")], rows)


def held_nodes_table(result: dict[str, Any], scales: UnitScales) -> Table:
    """The same for the page, with a row for each condition that has nodes."""
    rows: list[list[Cell]] = [
        [str(number), condition["kind"], condition.get("force"), ", ".join(condition["nodes"])]
        for number, condition in enumerate(result.get("conditions", ()), start=1)
        if condition["nodes"]
    ]
    return Table("Conditions", ["condition", "kind", header_of("greatest_force", scales, "force"), "nodes"], rows)


def members_table(result: dict[str, Any], scales: UnitScales) -> Table:
    """Each member for which some limit uses a length."""
    members = result.get("members", {})
    counts = ["connectors"] if any("connectors" in member for member in members.values()) else []
    rows: list[list[Cell]] = []
    for name, member in members.items():
        lengths = [member[key] for key in LENGTH_NAMES]
        if any(length is not None for length in lengths):
            rows.append([name, _chain(member["elements"]), *lengths, *(member.get(key) for key in counts)])
    length_headers = [header_of(key, scales, "length") for key in LENGTH_NAMES]
    return Table("Members", ["member", "elements", *length_headers, *counts], rows)


def _chain(elements: list[str]) -> str:
    """The ids in order. Those of a long member are cut short, but for the last."""
    if len(elements) <= MAX_ELEMENTS_LISTED:
        return ", ".join(elements)
    return f"{', '.join(elements[: MAX_ELEMENTS_LISTED - 1])} … {elements[-1]} ({len(elements)} in all)"
