"""Why these sizes: the next lighter option of each section, and what stops it. Older results have none."""

import math
from dataclasses import replace
from typing import Any

from structopt._formatting import format_number, format_utilization, join_some
from structopt._report.page_tables import MAX_ROWS_SHOWN, PageTable, first_rows
from structopt._report.table import Cell, Table
from structopt._schema.settings import UnitScales
from structopt._sections.size_text import size_of

KEY = "next_lighter"
MAX_LIGHTEST_LISTED = 12
_TITLE = "Next lighter"
_PASSES = "Nothing: it passes. The search missed this lighter design."
_DETAILS = ("passes", "limit", "type", "utilization", "estimated", "where", "case", "check", "clause", "reason")


def next_lighter_table(result: dict[str, Any], scales: UnitScales) -> Table:
    """For the workbook, with a column for each key that some section has."""
    entries = {name: entry for name, entry in result["sections"].items() if KEY in entry}
    keys = [key for key in _DETAILS if any(key in (entry[KEY] or ()) for entry in entries.values())]
    # The usual header would have its cells coloured as failures of the design itself.
    headers = [*_first_headers(scales), *("its utilization" if key == "utilization" else key for key in keys)]
    rows: list[list[Cell]] = []
    for name, entry in entries.items():
        lighter = entry[KEY] or {}
        details = [_yes_or_no(lighter.get(key)) for key in keys]
        rows.append([*_first_cells(name, entry, scales), *details])
    return Table(_TITLE, headers, rows)


def next_lighter_content(result: dict[str, Any], scales: UnitScales) -> dict[str, Any] | None:
    """What the page lays out: a table of the sections that have a lighter option, and the notes under it."""
    entries = {name: entry for name, entry in result["sections"].items() if KEY in entry}
    if not entries:
        return None
    with_option = {name: entry for name, entry in entries.items() if entry[KEY] is not None}
    return {
        "table": _page_table(with_option, scales) if with_option else None,
        "notes": _notes(result, entries),
    }


def _page_table(entries: dict[str, dict[str, Any]], scales: UnitScales) -> PageTable:
    """If it is too long, it shows the options that pass, and then those that would save the most."""
    names = list(entries)
    if len(names) > MAX_ROWS_SHOWN:
        names.sort(key=lambda name: (not entries[name][KEY]["passes"], -entries[name][KEY]["mass_saved"]))
    rows = []
    for name in names:
        lighter = entries[name][KEY]
        *sizes, _ = _first_cells(name, entries[name], scales)
        rows.append([*sizes, _rounded(lighter["mass_saved"]), _utilization_text(lighter), _what_stops(lighter)])
    shown = first_rows(Table(_TITLE, [*_first_headers(scales), "its utilization", "what stops it"], rows))
    if not shown.note:
        return shown
    return replace(shown, note=f"The {MAX_ROWS_SHOWN} greatest savings of {len(rows):,}. All are in results.xlsx.")


def _first_headers(scales: UnitScales) -> list[str]:
    return ["section", "size", "next lighter", f"would save [{scales.label('mass')}]"]


def _first_cells(name: str, entry: dict[str, Any], scales: UnitScales) -> list[Cell]:
    unit = scales.names["section"]
    lighter = entry[KEY]
    if lighter is None:
        return [name, size_of(entry, unit), "none", None]
    return [name, size_of(entry, unit), size_of(lighter, unit), lighter["mass_saved"]]


def _rounded(mass: float) -> float:
    """To three figures, or to a whole number if that has more."""
    return round(mass, max(2 - math.floor(math.log10(mass)), 0))


def _yes_or_no(value: Cell) -> Cell:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _utilization_text(lighter: dict[str, Any]) -> str | None:
    if lighter["passes"]:
        return None
    if lighter.get("estimated"):
        return f"about {format_number(lighter['utilization'], 2)}"
    return format_utilization(lighter["utilization"])


def _what_stops(lighter: dict[str, Any]) -> str:
    """Such as "Deflection (limit 2): element B1, in D+L"."""
    if lighter["passes"]:
        return _PASSES
    subject = str(lighter.get("reason") or lighter.get("check") or lighter["type"])
    sources = [lighter.get("clause"), lighter["limit"] and f"limit {lighter['limit']}"]
    source = f" ({', '.join(filter(None, sources))})" if any(sources) else ""
    case = "" if lighter["case"] is None else f", in {lighter['case']}"
    return f"{subject[0].upper()}{subject[1:]}{source}: {lighter['where']}{case}"


def _notes(result: dict[str, Any], entries: dict[str, dict[str, Any]]) -> list[str]:
    notes = []
    if "stored" in result:
        notes.append("These findings are as stored, and were not checked again.")
    if any(entry[KEY] and entry[KEY].get("estimated") for entry in entries.values()):
        notes.append('"About" marks an option that was rated under the present forces, with no new analysis.')
    lightest = [name for name, entry in entries.items() if entry[KEY] is None]
    if lightest:
        notes.append(f"Already the lightest option: {join_some(lightest, MAX_LIGHTEST_LISTED)}.")
    left_out = [name for name in result["ranges"]["sections"] if name not in entries]
    if left_out:
        notes.append(f"Not examined: {join_some(left_out, MAX_LIGHTEST_LISTED)}.")
    return notes
