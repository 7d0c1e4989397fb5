"""Each member of a design, with its size, its lengths and the check that governs it."""

import math
from typing import Any, NamedTuple

import numpy as np

from structopt._design.curves import Curves
from structopt._design.results.members import LENGTH_NAMES
from structopt._design.results.utilizations import Utilizations
from structopt._report.code_checks import code_checks_of
from structopt._report.table import UTILIZATION, Cell, Table, header_of
from structopt._schema.settings import UnitScales
from structopt._sections.size_text import size_of

# A frame member within these angles of upright is a column, and of level a beam.
_COLUMN_COSINE = math.cos(math.radians(20))
_BEAM_SINE = math.sin(math.radians(35))


class MemberRow(NamedTuple):
    """One of the result's `members`.

    Attributes:
        elements: The numbers of its elements.
        kind: "column", "beam", "inclined", "truss bar" or "tie".
        nodes: The ids of those at its ends.
        section: That of its most used element.
        length: Between the arms of its elements.
        lengths: Those that its checks used, by the names in `LENGTH_NAMES`. One that none used is None.
        utilization: None if no limit applies to it, or a case is unstable. It is infinite if it is unchecked.
        check: The one that governs, in words.
    """

    id: str
    elements: list[int]
    kind: str
    nodes: tuple[str, str]
    section: str
    size: str
    length: float
    lengths: dict[str, float | None]
    utilization: float | None
    check: str | None
    case: str | None


def check_in_words(entry: dict[str, Any]) -> str:
    """Of an entry of a code check, or of the result's limits. Such as "axial force and bending (H1)"."""
    if entry.get("reason"):
        return str(entry["reason"])
    clause = entry.get("clause")
    if not clause:
        return str(entry["type"])
    return f"{entry['check']}, {clause}" if "(" in clause else f"{entry['check']} ({clause})"


def member_rows(result: dict[str, Any], curves: Curves) -> list[MemberRow]:
    """In the result's order."""
    model = curves.model
    number_of = {element.id: number for number, element in enumerate(model.elements)}
    unit = curves.context.scales.names["section"]
    sizes = {name: size_of(entry, unit) for name, entry in result["sections"].items()}
    verification = curves.verification
    limits, cases = Utilizations(verification.problem, verification.point).governing_by_element()
    of_code = _code_entries(result)
    kinds = _kinds(curves)
    utilizations = np.nan_to_num(curves.utilization, nan=-1, posinf=np.inf).tolist()
    lengths = curves.elements.length.tolist()
    ends = curves.context.members.ends.tolist()

    rows = []
    for name, member in result.get("members", {}).items():
        elements = [number_of[element] for element in member["elements"]]
        worst = max(elements, key=utilizations.__getitem__)
        section = model.elements[worst].section
        utilization = check = case = None
        if utilizations[worst] >= 0:
            utilization = utilizations[worst]
            entry = of_code.get((limits[worst] + 1, curves.context.members.name(worst))) if of_code else None
            check = check_in_words(entry or {"type": model.limits[limits[worst]].type})
            case = entry["case"] if entry else cases[worst]
        start, end = (model.nodes[node].id for node in ends[worst])
        rows.append(
            MemberRow(
                id=name,
                elements=elements,
                kind=kinds[worst],
                nodes=(start, end),
                section=section,
                size=sizes[section],
                length=sum(lengths[element] for element in elements),
                lengths={key: member[key] for key in LENGTH_NAMES},
                utilization=utilization,
                check=check,
                case=case,
            )
        )
    return rows


def _code_entries(result: dict[str, Any]) -> dict[tuple[int, str], dict[str, Any]]:
    """By the number of the limit and the member in words, its worst. One that is unchecked is the worst."""
    entries = [(check["limit"], entry) for check in code_checks_of(result) for entry in check["members"]]
    entries.sort(key=lambda pair: math.inf if pair[1]["utilization"] is None else pair[1]["utilization"])
    return {(limit, entry["member"]): entry for limit, entry in entries}


def _kinds(curves: Curves) -> list[str]:
    """For each element."""
    structure = curves.structure
    rise = np.abs(structure.up.part_of(curves.elements.axes[:, 0]))
    is_tie = np.array([element.type == "tension" for element in curves.model.elements])
    choices = [is_tie, ~structure.is_frame, rise >= _COLUMN_COSINE, rise <= _BEAM_SINE]
    return list(np.select(choices, ["tie", "truss bar", "column", "beam"], "inclined").tolist())


def most_used_first(rows: list[MemberRow]) -> list[MemberRow]:
    return sorted(rows, key=lambda row: 1 if row.utilization is None else -round(row.utilization, 6))


def member_checks_table(rows: list[MemberRow], scales: UnitScales) -> Table:
    """The most used first. A length that no check uses has no column."""
    keys = [key for key in LENGTH_NAMES if any(row.lengths[key] is not None for row in rows)]
    headers = ["member", "kind", "section", "size", *(header_of(key, scales, "length") for key in ("length", *keys))]
    cells: list[list[Cell]] = [
        [row.id, row.kind, row.section, row.size, row.length, *map(row.lengths.get, keys), *_verdict(row)]
        for row in most_used_first(rows)
    ]
    return Table("Members", [*headers, UTILIZATION, "governing check", "case"], cells, finds="member")


def _verdict(row: MemberRow) -> list[Cell]:
    return [row.utilization, row.check, row.case]
