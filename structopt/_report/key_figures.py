"""What a checker looks for first: the worst member of each kind, the greatest drift and the greatest uplift."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from structopt._formatting import format_number, format_utilization
from structopt._report.members import MemberRow, most_used_first
from structopt._report.supports import SupportEnvelope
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
    return [*_worst_members(members, scales), *_greatest_drift(result, scales), *_greatest_uplift(envelopes, scales)]


def _worst_members(members: list[MemberRow], scales: UnitScales) -> Iterator[KeyFigure]:
    worst = {row.kind: row for row in reversed(most_used_first(members)) if row.utilization is not None}
    for row in (worst[kind] for kind in _KINDS if kind in worst):
        text = f"{row.id}, {row.size} (section {row.section}): utilization {format_utilization(row.utilization)}"
        text += f" by {row.check}" + (f", in {row.case}." if row.case else ".")
        lengths = [
            f"{format_number(length, 4)} {scales.label('length')} about its {axis} axis"
            for axis in ("major", "minor")
            if row.kind != "beam" and (length := row.lengths[f"buckling_{axis}"]) is not None
        ]
        text += f" Buckling length {', and '.join(lengths)}." if lengths else ""
        yield KeyFigure(f"Worst {_KINDS[row.kind]}", text, "members", "member", row.id)


def _greatest_drift(result: dict[str, Any], scales: UnitScales) -> Iterator[KeyFigure]:
    storeys = [entry for entry in result.get("storeys", ()) if entry["ratio"]]
    if storeys:
        worst = min(storeys, key=lambda entry: entry["ratio"])
        drift = f"{format_number(worst['drift'], 3)} {scales.label('length')}"
        text = f"Height/{worst['ratio']:.0f}, or {drift}, in storey {worst['storey']} along {worst['direction']}"
        yield KeyFigure("Greatest drift", f"{text}, in {worst['case']}.", "drift", "node", worst["nodes"][-1])


def _greatest_uplift(envelopes: list[SupportEnvelope], scales: UnitScales) -> Iterator[KeyFigure]:
    worst = max(filter(None, (one.uplift() for one in envelopes)), key=lambda uplift: uplift.force, default=None)
    if worst is None or any(envelope.unstable for envelope in envelopes):
        return
    text = f"{format_number(abs(worst.force), 4)} {scales.label('force')} at node {worst.node}, in {worst.case}."
    if worst.force <= 0:
        text = f"None: no support has to hold down. The least bearing is {text}"
    yield KeyFigure("Greatest uplift", text, "supports", "node", worst.node)
