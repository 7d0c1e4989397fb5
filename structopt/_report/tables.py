"""The tables about a design as a whole: its summary, sections, materials and limits.

`result` is the content of result.json, and `model` is the design, with the chosen values fixed.
"""

from collections import Counter, defaultdict
from typing import Any

from structopt._model.model import Model
from structopt._report.case_tables import combinations_table
from structopt._report.code_checks import code_analyses_table, code_checks_of, forces_sentence
from structopt._report.conditions import condition_texts, conditions_table, members_table
from structopt._report.findings import findings, given_sentence, search_sentence
from structopt._report.storeys import storeys_table
from structopt._report.supports import support_envelope_table
from structopt._report.table import UTILIZATION, Cell, Table, header_of
from structopt._report.verdict import both_verdicts
from structopt._schema.sections import Section
from structopt._schema.settings import UnitScales
from structopt._sections.families import SECTION_DIMENSIONS
from structopt._sections.size_text import size_of


def summary_table(result: dict[str, Any], model: Model | None) -> Table:
    """The verdict, and what is said of it in words. `model` is None for an analytic model."""
    rows: list[list[Cell]] = [["name", result["name"]], ["status", result["status"]]]
    rows += [["verdict", text] for text in both_verdicts(result)]
    rows += [[f"condition {number}", text] for number, text in enumerate(condition_texts(result), start=1)]
    if model is None:
        rows.append(["objective", result["objective"]])
    else:
        if model.objective != "mass":
            rows.append([model.objective, result["objective"]])
        rows.append([f"mass [{model.units.mass}]", result["mass"]])
        rows.append([UTILIZATION, result["utilization"]])
    if as_given := given_sentence(result):
        rows.append(["given", as_given])
    rows += [["finding", text] for text in findings(result)]
    rows += [["warning", text] for text in result["warnings"]]
    is_second_order = model is not None and model.analysis.second_order
    rows += [["code", forces_sentence(code_check, is_second_order)] for code_check in code_checks_of(result)]
    if result["search"]["method"]:
        rows.append(["search", search_sentence(result["search"])])
    rows.append(["structopt version", result["version"]])
    return Table("Summary", ["item", "value"], rows)


def analytic_tables(result: dict[str, Any]) -> list[Table]:
    """The variables and the constraints of an analytic model."""
    variables = [[name, value, *result["bounds"][name]] for name, value in result["variables"].items()]
    return [
        Table("Variables", ["variable", "value", "min", "max"], variables, has_unit_per_row=True),
        Table("Constraints", ["constraint", "margin"], _as_rows(result["constraints"]), has_unit_per_row=True),
    ]


def sections_table(result: dict[str, Any], model: Model) -> Table:
    """A row for each section, with a column of numbers for each dimension; and their total."""
    scales = UnitScales(model.units)
    entries = result["sections"]
    dimensions = [key for key in ("area", *SECTION_DIMENSIONS) if any(key in entry for entry in entries.values())]
    headers = ["section", "material", "size"]
    headers += [header_of(key, scales, "size" if key in SECTION_DIMENSIONS else None) for key in dimensions]
    headers += [header_of("length", scales), header_of("mass", scales), UTILIZATION, "governs", "at bounds"]

    rows: list[list[Cell]] = []
    for section in model.sections:
        entry = entries[section.id]
        values = [entry.get(key) for key in (*dimensions, "length", "mass", "utilization", "governs")]
        at_bounds = ", ".join(f"{side} {name}" for name, side in entry["at_bounds"].items())
        rows.append([section.id, section.material, shape_and_size(section, entry, scales), *values, at_bounds or None])

    totals = {
        "section": "total",
        header_of("length", scales): sum(entry["length"] for entry in entries.values()),
        header_of("mass", scales): result["mass"],
    }
    rows.append([totals.get(header) for header in headers])
    return Table("Sections", headers, rows)


def shape_and_size(section: Section, entry: dict[str, Any], scales: UnitScales) -> str:
    """Such as "pipe d 100, t 5 mm", or the name of a profile. `entry` is the section's in the result."""
    size = size_of(entry, scales.names["section"])
    return f"{section.shape} {size}" if section.shape else size


def bill_of_materials(result: dict[str, Any], model: Model) -> Table:
    """What to order: the sections of one size and material are added up."""
    scales = UnitScales(model.units)
    element_count = Counter(element.section for element in model.elements)
    notes = _notes_on_depth(result, model, scales)
    section_ids_by_item = defaultdict(list)
    for section in model.sections:
        if element_count[section.id]:
            size = shape_and_size(section, result["sections"][section.id], scales)
            size += notes.get(section.id, "")
            section_ids_by_item[size, section.material].append(section.id)
    section_ids_by_item["total", ""] = [name for names in section_ids_by_item.values() for name in names]

    rows: list[list[Cell]] = []
    for (size, material), section_ids in section_ids_by_item.items():
        elements = sum(element_count[name] for name in section_ids)
        length = sum(result["sections"][name]["length"] for name in section_ids)
        mass = sum(result["sections"][name]["mass"] for name in section_ids)
        rows.append([size, material, elements, length, mass])
    headers = ["size", "material", "elements", header_of("length", scales), header_of("mass", scales)]
    return Table("Bill of materials", headers, rows, has_total=True)


def _notes_on_depth(result: dict[str, Any], model: Model, scales: UnitScales) -> dict[str, str]:
    """By section, such as "; 2 haunched". The mass of a haunch or a taper is in that of the element's own section."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for element in model.elements:
        if element.section_end not in (None, element.section):
            size = size_of(result["sections"][element.section_end], scales.names["section"])
            counts[element.section][f"tapering to {size}"] += 1
        elif element.haunches and (element.haunches.start or element.haunches.end):
            counts[element.section]["haunched"] += 1
    return {name: "".join(f"; {count} {how}" for how, count in by_how.items()) for name, by_how in counts.items()}


def limits_table(result: dict[str, Any], model: Model) -> Table:
    """Each limit at its worst place."""
    limits = result["limits"]
    header_by_key = {key: key for key in ("type", "value", "limit", "unit", UTILIZATION, "where", "case")}
    if any(limit.get("mass_per_percent") is not None for limit in limits):
        header_by_key["mass_per_percent"] = f"{model.objective} per 1% looser"
    for key in ("clause", "reason"):
        if any(key in limit for limit in limits):
            header_by_key[key] = key
    rows = [[limit.get(key) for key in header_by_key] for limit in limits]
    return Table("Limits", list(header_by_key.values()), rows, has_unit_per_row=True, has_check_per_row=True)


def parameters_table(result: dict[str, Any], scales: UnitScales) -> Table:
    return Table("Parameters", ["parameter", header_of("value", scales, "length")], _as_rows(result["parameters"]))


def frequencies_table(result: dict[str, Any]) -> Table:
    frequency_by_mode = {str(mode): hertz for mode, hertz in enumerate(result["frequencies"], start=1)}
    return Table("Frequencies", ["mode", "frequency [Hz]"], _as_rows(frequency_by_mode))


def buckling_table(result: dict[str, Any]) -> Table:
    return Table("Buckling factors", ["case", "factor"], _as_rows(result["buckling_factors"]))


def optional_tables(result: dict[str, Any], model: Model) -> list[Table]:
    """Those that have rows, out of the workbook's sheets that not every result needs."""
    scales = UnitScales(model.units)
    tables = [
        conditions_table(result, scales),
        storeys_table(result, scales),
        members_table(result, scales),
        support_envelope_table(result, model),
        parameters_table(result, scales),
        frequencies_table(result),
        buckling_table(result),
        code_analyses_table(result, model),
        combinations_table(model),
    ]
    return [table for table in tables if table.rows]


def _as_rows(value_by_name: dict[str, Any]) -> list[list[Cell]]:
    return [[name, value] for name, value in value_by_name.items()]
