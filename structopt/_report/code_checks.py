"""The code checks of a result, as tables and in words."""

from collections.abc import Iterator
from typing import Any

from structopt._report.table import UTILIZATION, Cell, Table
from structopt._schema.settings import UnitScales
from structopt._wording import figure

_FORCES = ("compression", "tension", "moment_major", "moment_minor", "shear_major", "shear_minor")
_DEMANDED = {
    "AISC 360-22 LRFD": "the direct analysis method (C2): second order, with 0.8 of every stiffness and τb = 1",
    "AISC 360-22 ASD": (
        "the direct analysis method (C2): second order at 1.6 times each combination, with 0.8 of every stiffness "
        "and τb = 1, and then divided by 1.6"
    ),
    "EN 1993-1-1": "an elastic analysis with the sway imperfection of 5.3.2, in second order where αcr is below 10",
}


def entries_of(data: dict[str, Any]) -> list[dict[str, Any]]:
    """A result of an earlier version has no such key."""
    return list(data.get("code_checks", ()))


def leaning(sway_imperfection: list[float] | None) -> str | None:
    parts = [
        f"{'+' if part > 0 else '−'}{axis} 1/{1 / abs(part):.0f}"
        for axis, part in zip("xy", sway_imperfection or (), strict=False)
        if abs(part) > 1e-9
    ]
    return ", ".join(parts) or None


def forces_sentence(entry: dict[str, Any], is_second_order: bool) -> str:
    lead = f"Limit {entry['limit']}, {entry['code']}:"
    if entry["forces"] == "as_analyzed":
        order = "second" if is_second_order else "first"
        return (
            f"{lead} the forces are as analysed, in {order} order with no imperfection. "
            "The analysis that the code demands was turned off."
        )
    return (
        f"{lead} the forces come from {_DEMANDED[entry['code']]}. The structure is taken as out of plumb. "
        "So they differ from the forces listed for the model's own analysis."
    )


def members_table(data: dict[str, Any], scales: UnitScales) -> Table:
    headers = ["limit", "member", "section", UTILIZATION, "clause", "check", "case", "out of plumb"]
    headers += [
        f"{key.replace('_', ' ')} [{scales.label('moment' if 'moment' in key else 'force')}]" for key in _FORCES
    ]
    rows: list[list[Cell]] = [
        [
            str(entry["limit"]),
            *(row[key] for key in ("where", "section", "utilization", "clause")),
            row["reason"] or row["check"],
            row["case"],
            leaning(row["tilt"]),
            *(row[key] for key in _FORCES),
        ]
        for entry in entries_of(data)
        for row in entry["members"]
    ]
    return Table("Code checks", headers, rows)


def analyses_table(data: dict[str, Any]) -> Table:
    rows: list[list[Cell]] = [
        [str(entry["limit"]), row["case"], leaning(row["tilt"]), "second" if row["second_order"] else "first"]
        for entry in entries_of(data)
        for row in entry["analyses"]
    ]
    return Table("Code analyses", ["limit", "case", "out of plumb", "order"], rows)


def _remark(step: dict[str, Any]) -> str:
    return "; ".join(filter(None, [step["note"], *(f"since {condition}" for condition in step["since"])]))


def working_table(data: dict[str, Any]) -> Table:
    rows: list[list[Cell]] = [
        [
            str(entry["limit"]),
            section,
            *(step[key] for key in ("symbol", "formula", "numbers", "value", "unit")),
            _remark(step),
        ]
        for entry in entries_of(data)
        for section, group in entry["sections"].items()
        for step in group["steps"]
    ]
    return Table("Working", ["limit", "section", "symbol", "formula", "numbers", "value", "unit", "note"], rows)


def workings(data: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """For the page."""
    for entry in entries_of(data):
        for section, group in entry["sections"].items():
            steps = [
                {
                    **step,
                    "value": f"{figure(step['value'], thousands=True)} {step['unit']}".rstrip(),
                    "note": _remark(step),
                }
                for step in group["steps"]
            ]
            yield {
                **group,
                "section": section,
                "code": entry["code"],
                "leaning": leaning(group["tilt"]),
                "given": [step for step in steps if not step["formula"]],
                "found": [step for step in steps if step["formula"]],
            }
