"""report.html: one file, with its pictures inside it. This gathers what templates/report.html lays out."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from structopt._design.curves import Curves
from structopt._feasibility import fails
from structopt._formatting import format_number, format_utilization
from structopt._model.model import Model
from structopt._report import statements
from structopt._report.balance import balance_table, unbalanced_cases
from structopt._report.case_tables import nodal_table
from structopt._report.code_checks import (
    code_checks_of,
    code_members_table,
    describe_sway_imperfection,
    forces_sentence,
    step_note,
)
from structopt._report.conditions import condition_texts, conditions_lead
from structopt._report.findings import findings, given_sentence, search_sentence
from structopt._report.next_lighter import next_lighter_content
from structopt._report.page_tables import PageTable, first_rows, greatest_rows, input_tables, most_utilized_rows
from structopt._report.pictures import Picture, data_url
from structopt._report.table import UTILIZATION, Table
from structopt._report.tables import analytic_tables, bill_of_materials, limits_table, optional_tables, sections_table
from structopt._report.verdict import UNCHECKED, both_verdicts, verdict_label, verdict_mark
from structopt._report.viewer import viewer_data
from structopt._schema.settings import UnitScales
from structopt._sections.size_text import size_of
from structopt._version import __version__

# These keep the page small enough to send by mail. What is left out is in the folder of plots, or in the workbook.
MAX_PICTURES = 30
MAX_PICTURE_BYTES = 4_500_000
MAX_WORKINGS = 300


class DrawnPicture(NamedTuple):
    picture: Picture
    png: bytes


def render_page(result: dict[str, Any], model: Model | None, curves: Curves | None, drawn: list[DrawnPicture]) -> str:
    """The HTML of the report. An analytic model has no `model`, and one that cannot be analysed no `curves`."""
    embedded = _pictures_that_fit(drawn)
    search = result["search"]
    content: dict[str, Any] = {
        "is_structure": model is not None,
        "name": result["name"] or "Calculation report",
        "feasible": result["status"] == "feasible",
        "mark": verdict_mark(result),
        "verdict": _verdict_heading(result),
        "both_verdicts": both_verdicts(result),
        "conditions_lead": conditions_lead(result),
        "conditions": condition_texts(result),
        "findings": findings(result),
        "as_given": given_sentence(result),
        "warnings": result["warnings"],
        "pictures": [(picture.title, data_url(png)) for picture, png in embedded],
        "more_pictures": len(drawn) - len(embedded),
        "reasons": list(statements.reasons(result, model)),
        "search": search_sentence(search) if search["method"] else "No search was made.",
        "version": result["version"],
        "drawn_by": __version__,
    }
    content |= _analytic_content(result) if model is None else _structure_content(result, model, curves)
    return _templates().get_template("report.html").render(content)


def _verdict_heading(result: dict[str, Any]) -> str:
    label = verdict_label(result)
    return f"{label}: this design does not meet its limits" if result["status"] == "infeasible" else label


def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("structopt._report", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}  # no spaces in the viewer's data
    return environment


def _pictures_that_fit(drawn: list[DrawnPicture]) -> list[DrawnPicture]:
    """The first pictures, for as long as there is room, and the chart of convergence in any case."""
    embedded = []
    total_bytes = 0
    for count, one in enumerate(drawn, start=1):
        total_bytes += len(one.png)
        fits = count <= MAX_PICTURES and total_bytes <= MAX_PICTURE_BYTES
        if fits or one.picture.name == "convergence":
            embedded.append(one)
    return embedded


def _analytic_content(result: dict[str, Any]) -> dict[str, Any]:
    return {
        "headline": f"Objective {format_number(result['objective'], 10)}",
        "tables": {table.title: first_rows(table) for table in analytic_tables(result) if table.rows},
    }


def _structure_content(result: dict[str, Any], model: Model, curves: Curves | None) -> dict[str, Any]:
    is_space = any(node.z is not None for node in model.nodes)
    is_checked = result["status"] != UNCHECKED
    tables = _result_tables(result, model)
    unbalanced = []
    if curves and is_checked:
        balance = balance_table(result, curves)
        tables |= _balance_content(balance, curves)
        unbalanced = unbalanced_cases(balance)
    return {
        "headline": _headline(result, model),
        "description": model.description,
        "tables": tables,
        "code_checks": _code_checks_content(result, model) if code_checks_of(result) else None,
        "next_lighter": next_lighter_content(result, UnitScales(model.units)),
        "unbalanced": unbalanced,
        "units": ", ".join(f"{quantity} {unit}" for quantity, unit in UnitScales(model.units).names.items()),
        "input": input_tables(model, result["ranges"]),
        # These describe today's checks, so they are not true of numbers that were only stored.
        "assumptions": list(statements.assumptions(model, is_space)) if is_checked else [statements.AS_STORED],
        "not_checked": list(statements.not_checked(model, is_space)) if is_checked else [statements.NOTHING_CHECKED],
        "viewer": viewer_data(curves) if curves and is_space else None,
    }


def _headline(result: dict[str, Any], model: Model) -> str:
    parts = [f"Mass {format_number(result['mass'], 6)} {model.units.mass}"]
    if model.objective != "mass":
        parts.append(f"{model.objective} {format_number(result['objective'], 6)}")
    parts.append(f"utilization {format_utilization(result['utilization'])}")
    return ", ".join(parts)


def _result_tables(result: dict[str, Any], model: Model) -> dict[str, PageTable]:
    """By their headings."""
    tables = {
        "Sections": most_utilized_rows(sections_table(result, model, with_dimensions=False)),
        "The bill of materials": greatest_rows(bill_of_materials(result, model)),
        "Limits, each at its worst place": most_utilized_rows(limits_table(result, model)),
    }
    for table in optional_tables(result, model):
        # The longest members are those that a reader should question.
        tables[table.title] = greatest_rows(table) if table.title == "Members" else first_rows(table)
    tables["Reactions"] = greatest_rows(nodal_table(result, model, "reactions"))
    return tables


def _balance_content(balance: Table, curves: Curves) -> dict[str, PageTable]:
    """By its heading."""
    balance_heading = "Balance of loads and reactions"
    if not curves.model.analysis.second_order:
        balance_heading += ", with moments about the origin"
    balance_shown = first_rows(balance)
    # The usual note would point to the workbook, which does not have this table.
    if balance_shown.note:
        balance_shown = replace(balance_shown, note=f"All {len(curves.cases)} cases were checked in this way.")
    return {balance_heading: balance_shown}


def _code_checks_content(result: dict[str, Any], model: Model) -> dict[str, Any]:
    """What templates/code_checks.html lays out."""
    scales = UnitScales(model.units)
    code_checks = code_checks_of(result)
    members = code_members_table(result, model)
    members = members.with_columns(["member", "section", UTILIZATION, "clause", "check", "case"])

    workings = []
    for code_check in code_checks:
        for section, working in code_check["sections"].items():
            size = size_of(result["sections"][section], scales.names["section"])
            content = _working_content(working, model)
            workings.append(content | {"section": section, "size": size, "code": code_check["code"]})
    left_out = max(len(workings) - MAX_WORKINGS, 0)
    if left_out:
        workings.sort(key=_utilization_or_infinity, reverse=True)
    return {
        "forces": [forces_sentence(code_check, model.analysis.second_order) for code_check in code_checks],
        "members": most_utilized_rows(members),
        "workings": workings[:MAX_WORKINGS],
        "left_out": left_out,
    }


def _working_content(working: dict[str, Any], model: Model) -> dict[str, Any]:
    """One section's working from the result, with its steps split into given values and those found by a formula."""
    steps = []
    for step in working["steps"]:
        value = f"{format_number(step['value'], thousands=True)} {step['unit']}".rstrip()
        steps.append(step | {"value": value, "note": step_note(step)})
    return working | {
        "sway_imperfection": describe_sway_imperfection(working["tilt"], model),
        "imperfection": working.get("imperfection"),
        "ratio": format_utilization(working["utilization"]),
        "fails": fails(working["utilization"]),
        "given": [step for step in steps if not step["formula"]],
        "found": [step for step in steps if step["formula"]],
    }


def _utilization_or_infinity(working: dict[str, Any]) -> float:
    """For sorting: a section that could not be checked counts as the most used."""
    return math.inf if working["utilization"] is None else float(working["utilization"])
