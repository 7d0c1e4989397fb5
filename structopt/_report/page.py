"""report.html: a calculation package in one file. This gathers what templates/report.html lays out."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from structopt._design.curves import Curves
from structopt._formatting import format_number, format_utilization
from structopt._model.model import Model, case_table_of
from structopt._report import statements
from structopt._report.balance import balance_table, unbalanced_cases
from structopt._report.bands import BANDS
from structopt._report.case_tables import combinations_table
from structopt._report.code_checks import (
    code_checks_of,
)
from structopt._report.conditions import condition_texts, conditions_lead, held_nodes_table, members_table
from structopt._report.drawings.content import drawings_content
from structopt._report.findings import findings, given_sentence, search_sentence
from structopt._report.key_figures import key_figures
from structopt._report.members import MemberRow, check_in_words, member_checks_table, member_rows
from structopt._report.next_lighter import next_lighter_content
from structopt._report.page_tables import PageTable, first_rows, greatest_rows, input_tables, most_utilized_rows
from structopt._report.pictures import Picture, data_url
from structopt._report.schedule import schedule_table
from structopt._report.storeys import storeys_table
from structopt._report.supports import SupportEnvelope, support_envelopes
from structopt._report.table import Cell, Table
from structopt._report.tables import (
    analytic_tables,
    bill_of_materials,
    buckling_table,
    frequencies_table,
    limits_table,
    parameters_table,
)
from structopt._report.verdict import UNCHECKED, both_verdicts, verdict_label, verdict_mark
from structopt._report.viewer.content import viewer_data
from structopt._report.workings import workings_content
from structopt._schema.settings import UnitScales
from structopt._version import __version__

# The pictures that show what neither the drawings nor the view can print: of the modes, the first of each kind.
_EMBEDDED = re.compile(r"unstable|geometry|convergence|mode_1|buckled_.*")

Guard = Callable[[str], AbstractContextManager[object]]


class DrawnPicture(NamedTuple):
    picture: Picture
    png: bytes


def render_page(
    result: dict[str, Any],
    model: Model | None,
    curves: Curves | None,
    drawn: list[DrawnPicture],
    guard: Guard = nullcontext,
) -> str:
    """The HTML of the report. An analytic model has no `model`, and one that cannot be analysed no `curves`.

    The drawings and the view are each made under `guard`, which is given their name. The page can do without them.
    """
    chosen = [one for one in drawn if _EMBEDDED.fullmatch(one.picture.name)]
    embedded = {one.picture.name.partition("_")[0]: one for one in reversed(chosen)}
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
        "pictures": {name: (picture.title, data_url(png)) for name, (picture, png) in embedded.items()},
        "bands": BANDS,
        "reasons": list(statements.reasons(result, model)),
        "search": search_sentence(search) if search["method"] else "No search was made.",
        "version": result["version"],
        "drawn_by": __version__,
    }
    content |= _analytic_content(result) if model is None else _structure_content(result, model, curves, guard)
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


def _analytic_content(result: dict[str, Any]) -> dict[str, Any]:
    return {
        "headline": f"Objective {format_number(result['objective'], 10)}",
        "tables": {table.title: first_rows(table) for table in analytic_tables(result) if table.rows},
    }


def _structure_content(result: dict[str, Any], model: Model, curves: Curves | None, guard: Guard) -> dict[str, Any]:
    scales = UnitScales(model.units)
    is_space = any(node.z is not None for node in model.nodes)
    is_checked = result["status"] != UNCHECKED
    members = member_rows(result, curves) if curves and is_checked else []
    envelopes = support_envelopes(result, model)
    balance = balance_table(result, curves) if curves and is_checked else None
    drawings = viewer = None
    if curves:
        with guard("the drawings"):
            drawings = drawings_content(result, curves, members)
        with guard("the interactive view"):
            viewer = viewer_data(result, curves, members, envelopes)
    return {
        "headline": _headline(result, model),
        "description": model.description,
        "key_figures": key_figures(result, members, envelopes, scales),
        "limits": _if_any(_limits_in_words(result, model), most_utilized_rows),
        "held_nodes": _if_any(held_nodes_table(result, scales)),
        "schedule": most_utilized_rows(schedule_table(result, model)),
        "parameters": _if_any(parameters_table(result, scales)),
        "bill": greatest_rows(bill_of_materials(result, model)),
        "next_lighter": next_lighter_content(result, scales),
        "drawings": drawings,
        "viewer": viewer,
        "balance": _balance_content(balance, model) if balance and balance.rows else None,
        "unbalanced": unbalanced_cases(balance) if balance else [],
        "combinations": _if_any(combinations_table(model, if_made=False)),
        "storeys": _if_any(storeys_table(result, scales)),
        "buckling": _if_any(buckling_table(result)),
        "frequencies": _if_any(frequencies_table(result)),
        "order": "second" if model.analysis.second_order else "first",
        "supports": [_supports_content(envelope) for envelope in envelopes if envelope.nodes or envelope.unstable],
        "members": _members_content(result, members, scales),
        "workings": workings_content(result, model) if code_checks_of(result) else None,
        "units": ", ".join(f"{quantity} {unit}" for quantity, unit in scales.names.items()),
        "input": input_tables(model, result["ranges"]),
        # These describe today's checks, so they are not true of numbers that were only stored.
        "assumptions": list(statements.assumptions(model, is_space)) if is_checked else [statements.AS_STORED],
        "not_checked": list(statements.not_checked(model, is_space)) if is_checked else [statements.NOTHING_CHECKED],
    }


def _if_any(table: Table, shown: Callable[[Table], PageTable] = first_rows) -> PageTable | None:
    return shown(table) if table.rows else None


def _headline(result: dict[str, Any], model: Model) -> str:
    parts = [f"Mass {format_number(result['mass'], 6)} {model.units.mass}"]
    if model.objective != "mass":
        parts.append(f"{model.objective} {format_number(result['objective'], 6)}")
    parts.append(f"utilization {format_utilization(result['utilization'])}")
    return ", ".join(parts)


def _limits_in_words(result: dict[str, Any], model: Model) -> Table:
    """With their numbers, by which other parts name them."""
    table = limits_table(result, model)
    kept = table.with_columns([header for header in table.headers if header not in ("type", "clause", "reason")])
    rows: list[list[Cell]] = []
    for number, (limit, row) in enumerate(zip(result["limits"], kept.rows, strict=True), start=1):
        words = check_in_words(limit)
        rows.append([number, words if words == limit["type"] else f"{limit['type']}: {words}", *row])
    return replace(kept, headers=["no.", "check", *kept.headers], rows=rows)


def _balance_content(balance: Table, model: Model) -> PageTable:
    """The load cases, and any combination that does not balance."""
    combinations = case_table_of(model).combinations
    unbalanced = unbalanced_cases(balance)
    rows = [row for row in balance.rows if row[0] not in combinations or row[0] in unbalanced]
    note = "" if model.analysis.second_order else "Moments are about the origin. "
    note += f"All {len(balance.rows) // 2} stable cases were checked in this way, with any combinations."
    return replace(first_rows(replace(balance, rows=rows)), note=note)


def _supports_content(envelope: SupportEnvelope) -> dict[str, Any]:
    return {
        "name": envelope.name,
        "unstable": envelope.unstable,
        "extremes": _if_any(envelope.extremes_table(), greatest_rows),
        "together": _if_any(envelope.together_table(), greatest_rows),
    }


def _members_content(result: dict[str, Any], members: list[MemberRow], scales: UnitScales) -> PageTable | None:
    """A design that cannot be checked today has only the lengths that were stored."""
    if not members:
        return _if_any(members_table(result, scales), greatest_rows)
    table = member_checks_table(members, scales)
    shown = first_rows(table)
    return replace(shown, note=f"The {len(shown.rows)} most used of {len(members):,} members." if shown.note else "")
