"""The verdict in words, and the stored one beside it where a report is redrawn and the two differ.

A result that is shown in place of a stored one has the further key `stored`, which no file holds. That has the stored
`status`, `utilization` and `version`. If today's checks could not be run it has the `obstacles`, and the result is the
stored one with the status `UNCHECKED`.
"""

from typing import Any

from structopt._formatting import format_utilization

UNCHECKED = "unchecked"
_LABELS = {"feasible": "Feasible", "infeasible": "INFEASIBLE", UNCHECKED: "NOT CHECKED"}


def verdict_label(result: dict[str, Any]) -> str:
    """Such as "Feasible", or "INFEASIBLE today, feasible as stored"."""
    label = _LABELS[result["status"]]
    if not _has_another_verdict(result):
        return label
    return f"{label} today, {_LABELS[result['stored']['status']].lower()} as stored"


def verdict_mark(result: dict[str, Any]) -> str | None:
    """What marks each picture and printed page. A design that is plainly feasible has no mark."""
    is_plainly_feasible = result["status"] == "feasible" and not _has_another_verdict(result)
    return None if is_plainly_feasible else verdict_label(result)


def both_verdicts(result: dict[str, Any]) -> list[str]:
    """Sentences on today's verdict and the stored one. There are none unless the numbers differ."""
    if "stored" not in result:
        return []
    stored = result["stored"]
    as_stored = f"As stored by structopt {stored['version']}: {_status_and_utilization(stored)}."
    if result["status"] == UNCHECKED:
        obstacles = [f"Today's checks cannot be run: {obstacle}" for obstacle in stored["obstacles"]]
        return [*obstacles, as_stored, "The tables show the stored numbers, which nothing has confirmed."]
    return [
        f"By today's checks: {_status_and_utilization(result)}.",
        as_stored,
        "A check has been corrected since then, or design.json was edited. "
        "The report and the workbook show today's numbers, and result.json keeps the stored ones.",
    ]


def _has_another_verdict(result: dict[str, Any]) -> bool:
    return "stored" in result and result["stored"]["status"] != result["status"]


def _status_and_utilization(entry: dict[str, Any]) -> str:
    status = "feasible" if entry["status"] == "feasible" else "INFEASIBLE"
    if entry["utilization"] is None:
        return f"{status}, with a case that is unstable or a member that could not be checked"
    return f"{status}, utilization {format_utilization(entry['utilization'])}"
