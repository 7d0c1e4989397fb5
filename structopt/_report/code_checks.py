"""The code checks of a result, as tables and in words.

`code_check` is one entry of the result's list `code_checks`, which has one for each `code` limit.
"""

from typing import Any

from structopt._model.model import Model, partial_model_of
from structopt._report.table import UTILIZATION, Cell, Table, header_of
from structopt._schema.settings import UnitScales

_MEMBER_FORCES = ("compression", "tension", "moment_major", "moment_minor", "shear_major", "shear_minor", "torsion")
_ANALYSIS_DEMANDED_BY_CODE = {
    "AISC 360-22 LRFD": "the direct analysis method (C2): second order, with 0.8 of every stiffness and τb = 1",
    "AISC 360-22 ASD": (
        "the direct analysis method (C2): second order at 1.6 times each combination, with 0.8 of every stiffness "
        "and τb = 1, and then divided by 1.6"
    ),
    "EN 1993-1-1": "an elastic analysis in second order, with the sway imperfection of 5.3.2",
}
# A component of a sway imperfection of up to this angle is rounding error.
NEGLIGIBLE_SWAY = 1e-9


def code_checks_of(result: dict[str, Any]) -> list[dict[str, Any]]:
    """The result's `code_checks`. That of an analytic model has no such key, and a stored one may have none."""
    return list(result.get("code_checks", ()))


def describe_sway_imperfection(angles: list[float] | None, model: Model) -> str | None:
    """Such as "+x 1/200", from the angles along the plan axes that a result lists as `tilt`. None if it has none."""
    partial_model = partial_model_of(model)
    parts = []
    for axis, angle in zip(partial_model.up.plan_axes(partial_model.is_space), angles or (), strict=False):
        if abs(angle) > NEGLIGIBLE_SWAY:
            sign = "+" if angle > 0 else "−"
            parts.append(f"{sign}{'xyz'[axis]} 1/{1 / abs(angle):.0f}")
    return ", ".join(parts) or None


def _imperfection_of(entry: dict[str, Any], model: Model) -> str | None:
    """The tilt of an entry of a code check, or its local `imperfection`, which a stored result may lack."""
    parts = [describe_sway_imperfection(entry["tilt"], model), entry.get("imperfection")]
    return "; ".join(part for part in parts if part) or None


def forces_sentence(code_check: dict[str, Any], is_second_order: bool) -> str:
    """Which analysis the checked forces come from. `is_second_order` is about the model's own analysis."""
    lead = f"Limit {code_check['limit']}, {code_check['code']}:"
    if code_check["forces"] == "as_analyzed":
        order = "second" if is_second_order else "first"
        return (
            f"{lead} the forces are as analysed, in {order} order with no imperfection. "
            "The analysis that the code demands was turned off, but for the worst offsets of the joints."
        )
    analysis = _ANALYSIS_DEMANDED_BY_CODE[code_check["code"]]
    return (
        f"{lead} the forces come from {analysis}. The structure is taken as out of plumb, and its joints as offset. "
        "So they differ from the forces listed for the model's own analysis."
    )


def step_note(step: dict[str, Any]) -> str:
    """What is said beside one step of a working: its note, and the conditions under which its formula applies."""
    parts = [step["note"]] if step["note"] else []
    parts += [f"since {condition}" for condition in step["since"]]
    return "; ".join(parts)


def code_members_table(result: dict[str, Any], model: Model) -> Table:
    """Each member's governing check, with the forces in it."""
    scales = UnitScales(model.units)
    headers = ["limit", "member", "section", UTILIZATION, "clause", "check", "case", "out of plumb"]
    headers += [header_of(key, scales) for key in _MEMBER_FORCES]
    rows: list[list[Cell]] = []
    for code_check in code_checks_of(result):
        for member in code_check["members"]:
            row = [
                str(code_check["limit"]),
                member["where"],
                member["section"],
                member["utilization"],
                member["clause"],
                member["reason"] or member["check"],
                member["case"],
                _imperfection_of(member, model),
            ]
            rows.append(row + [member.get(key) for key in _MEMBER_FORCES])
    return Table("Code checks", headers, rows, has_check_per_row=True)


def code_analyses_table(result: dict[str, Any], model: Model) -> Table:
    """The analyses that were made for the code checks."""
    rows: list[list[Cell]] = []
    for code_check in code_checks_of(result):
        for analysis in code_check["analyses"]:
            order = "second" if analysis["second_order"] else "first"
            rows.append([str(code_check["limit"]), analysis["case"], _imperfection_of(analysis, model), order])
    return Table("Code analyses", ["limit", "case", "out of plumb", "order"], rows)


def working_table(result: dict[str, Any]) -> Table:
    """Every step of the calculation of each section's governing check."""
    step_keys = ["symbol", "formula", "numbers", "value", "unit"]
    rows: list[list[Cell]] = []
    for code_check in code_checks_of(result):
        for section, working in code_check["sections"].items():
            for step in working["steps"]:
                cells = [step[key] for key in step_keys]
                rows.append([str(code_check["limit"]), section, *cells, step_note(step)])
    return Table("Working", ["limit", "section", *step_keys, "note"], rows, has_unit_per_row=True)
