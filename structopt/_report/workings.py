"""The working of each section's governing check, as the page shows it."""

import math
from typing import Any

from structopt._feasibility import fails
from structopt._formatting import format_number, format_utilization
from structopt._model.model import Model
from structopt._report.code_checks import code_checks_of, describe_sway_imperfection, forces_sentence, step_note
from structopt._schema.settings import UnitScales
from structopt._sections.size_text import size_of

# This keeps the page small enough to send by mail. The workbook has the rest.
MAX_WORKINGS = 300


def workings_content(result: dict[str, Any], model: Model) -> dict[str, Any]:
    """What templates/workings.html lays out."""
    scales = UnitScales(model.units)
    code_checks = code_checks_of(result)
    numbers = {section.id: number for number, section in enumerate(model.sections, start=1)}
    workings = []
    for code_check in code_checks:
        for section, working in code_check["sections"].items():
            size = size_of(result["sections"][section], scales.names["section"])
            content = _working_content(working, model) | {"greater": _greater_limit(result["sections"][section])}
            # Of several codes, the first has the section's anchor.
            anchor = {"number": numbers.pop(section, None)}
            workings.append(content | {"section": section, "size": size, "code": code_check["code"]} | anchor)
    left_out = max(len(workings) - MAX_WORKINGS, 0)
    if left_out:
        workings.sort(key=_utilization_or_infinity, reverse=True)
    return {
        "forces": [forces_sentence(code_check, model.analysis.second_order) for code_check in code_checks],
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


def _greater_limit(section: dict[str, Any]) -> str | None:
    """A low ratio would otherwise read as steel to spare."""
    if section["governs"] in ("code", None):
        return None
    return f"The {section['governs']} limit governs this section, at {format_utilization(section['utilization'])}."


def _utilization_or_infinity(working: dict[str, Any]) -> float:
    """For sorting: a section that could not be checked counts as the most used."""
    return math.inf if working["utilization"] is None else float(working["utilization"])
