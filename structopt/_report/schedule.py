"""The schedule of sections, as the page and the terminal give it."""

from collections import Counter
from typing import Any

from structopt._model.model import Model
from structopt._report.code_checks import code_checks_of
from structopt._report.members import check_in_words
from structopt._report.table import UTILIZATION, Cell, Table, header_of
from structopt._report.tables import shape_and_size
from structopt._schema.settings import UnitScales


def governing_checks(result: dict[str, Any]) -> dict[str, str | None]:
    """By section, in words."""
    checks = {name: entry["governs"] for name, entry in result["sections"].items()}
    workings = [pair for code_check in code_checks_of(result) for pair in code_check["sections"].items()]
    # The worst is written last. One that is unchecked is the worst.
    for name, working in sorted(
        workings, key=lambda pair: (pair[1]["utilization"] is None, pair[1]["utilization"] or 0)
    ):
        if result["sections"][name]["governs"] == "code":
            checks[name] = check_in_words(working)
    return checks


def schedule_table(result: dict[str, Any], model: Model) -> Table:
    """Its last row is the total."""
    scales = UnitScales(model.units)
    entries = result["sections"]
    section_of = {element.id: element.section for element in model.elements}
    members = result.get("members", {}).values()
    counts = Counter(name for member in members for name in {section_of[element] for element in member["elements"]})
    checks = governing_checks(result)
    rows: list[list[Cell]] = []
    for section in model.sections:
        entry = entries[section.id]
        size = shape_and_size(section, entry, scales)
        figures = [counts[section.id] or None, entry["length"], entry["mass"], entry["utilization"]]
        rows.append([section.id, size, section.material, *figures, checks[section.id]])
    length = sum(entry["length"] for entry in entries.values())
    rows.append(["total", None, None, len(members) or None, length, result["mass"], None, None])
    headers = ["section", "size", "material", "members", header_of("length", scales), header_of("mass", scales)]
    return Table("Sections", [*headers, UTILIZATION, "governing check"], rows, finds="section", has_total=True)
