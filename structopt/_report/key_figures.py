"""What a checker looks for first: the worst member of each kind, the worst drift, and the extremes at the supports."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from structopt._formatting import format_number, format_utilization
from structopt._report.members import MemberRow, most_used_first
from structopt._report.supports import Extreme, SupportEnvelope
from structopt._schema.settings import UnitScales

_KINDS = {"column": "column", "beam": "beam", "inclined": "inclined member", "truss bar": "truss bar", "tie": "tie"}


class KeyFigure(NamedTuple):
    """`finds` and `name` say what it is about, as for a table's row. `part` is the id of the part that has more."""

    title: str
    text: str
    part: str
    finds: str
    name: str


def key_figures(
    result: dict[str, Any], members: list[MemberRow], envelopes: list[SupportEnvelope], scales: UnitScales
) -> list[KeyFigure]:
    figures = [*_worst_members(members, scales), *_worst_drift(result, scales)]
    # An envelope that lacks a case would look complete here.
    if not any(envelope.unstable for envelope in envelopes):
        figures += _greatest_uplift(envelopes, scales)
        figures += _greatest_moment(envelopes, scales)
    return figures


def _worst_members(members: list[MemberRow], scales: UnitScales) -> Iterator[KeyFigure]:
    worst = {row.kind: row for row in reversed(most_used_first(members)) if row.utilization is not None}
    for row in (worst[kind] for kind in _KINDS if kind in worst):
        text = f"{row.id}, {row.size} (section {row.section}): utilization {format_utilization(row.utilization)}"
        text += f" by {row.check}" + (f", in {row.case}." if row.case else ".")
        lengths = [
            f"{format_number(length, 4)} {scales.label('length')} about its {axis} axis"
            for axis in ("major", "minor")
            if row.kind not in ("beam", "tie") and (length := row.lengths[f"buckling_{axis}"]) is not None
        ]
        text += f" Buckling length {', and '.join(lengths)}." if lengths else ""
        yield KeyFigure(f"Worst {_KINDS[row.kind]}", text, "members", "member", row.id)


def _worst_drift(result: dict[str, Any], scales: UnitScales) -> Iterator[KeyFigure]:
    storeys = [entry for entry in result.get("storeys", ()) if entry["ratio"]]
    if storeys:
        worst = min(storeys, key=lambda entry: entry["ratio"])
        drift = f"{format_number(worst['drift'], 3)} {scales.label('length')}"
        text = f"Height/{worst['ratio']:.0f}, or {drift}, in storey {worst['storey']} along {worst['direction']}"
        yield KeyFigure("Worst drift ratio", f"{text}, in {worst['case']}.", "drift", "node", worst["nodes"][-1])


def _greatest_uplift(envelopes: list[SupportEnvelope], scales: UnitScales) -> Iterator[KeyFigure]:
    if worst := _greatest(envelope.uplift() for envelope in envelopes):
        text = _with_place(worst, scales.label("force"))
        if worst.value <= 0:
            text = f"None: no support has to hold down. The least bearing is {text}"
        yield KeyFigure("Greatest uplift", text, "supports", "node", worst.node)


def _greatest_moment(envelopes: list[SupportEnvelope], scales: UnitScales) -> Iterator[KeyFigure]:
    if worst := _greatest(envelope.moment() for envelope in envelopes):
        text = "A resultant of " + _with_place(worst, scales.label("moment"))
        yield KeyFigure("Greatest support moment", text, "supports", "node", worst.node)


def _greatest(extremes: Iterable[Extreme | None]) -> Extreme | None:
    return max(filter(None, extremes), key=lambda extreme: extreme.value, default=None)


def _with_place(extreme: Extreme, unit: str) -> str:
    return f"{format_number(abs(extreme.value), 4)} {unit} at node {extreme.node}, in {extreme.case}."
