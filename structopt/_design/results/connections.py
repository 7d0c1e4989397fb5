"""What the code checks take a design's connections to be: the connectors of pairs of angles, and the conditions."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from structopt._arrays import Index, Mask
from structopt._codes.common import NEGLIGIBLE_STRESS
from structopt._codes.inputs import BOLTED, CONCENTRIC, NOT_GIVEN, Actions, SteelSection
from structopt._codes.net_section import ASSUMED_HOLE
from structopt._formatting import format_number, join_some, named_ids
from structopt._limits.code.check import CodeCheck
from structopt._limits.code.design_forces import select_actions
from structopt._limits.code.segments import BRACED_BAR_FACTOR
from structopt._limits.core.context import CheckContext
from structopt._limits.core.state import DesignState

_MAX_SECTIONS_LISTED = 8

_HOLES = "holes no wider than {hole}, nor than half the flat that each is in"
# By what is relied on: the kind of the condition, and its text.
_CONDITIONS = {
    "unknown": (
        "connection",
        "{sections}: no connection is given, so each end must be welded, or have two bolts or more in line, in "
        f"{_HOLES}. Give the connection for a lighter design.",
    ),
    "holes": ("connection", f"{{sections}}: no hole is given, so the bolts must be in {_HOLES}."),
    "chords": (
        "connection",
        "{sections}: each angle must be connected by the same leg at both ends, to chords or gussets that restrain "
        "it, and on the same side as its neighbours.",
    ),
    "crossing": (
        "connection",
        "{sections}: a k of 0.5 or less is taken to mean that something holds the angle between its ends, as a bolt "
        "at a crossing does. It must not stand for the fixity of the ends.",
    ),
    "centroid": (
        "connection",
        "{sections}: the connections must put the compression through the centroid. An offset bends the member, "
        "which is not checked.",
    ),
    "threads": (
        "connection",
        "{sections}: the threads must be of a standard coarse pitch, and rolled or cut to standard.",
    ),
    "twist": (
        "shear_centre",
        "{sections}: what loads a channel must act through its shear centre, which is behind the web, or must keep it "
        "from twisting.",
    ),
}


class ConnectionResults:
    """Of the checks of one design.

    Attributes:
        connectors: By the first element of each member that is a pair of angles, how many it has between its ends.
    """

    def __init__(self, context: CheckContext, checks: list[CodeCheck], state: DesignState) -> None:
        self._context = context
        self._sections: dict[str, set[int]] = defaultdict(set)
        self.connectors: dict[int, int] = {}
        for check in checks:
            if check.is_local and check.basis.connections.matter:
                self._read(check, state)

    def _read(self, check: CodeCheck, state: DesignState) -> None:
        items = check.items
        connectors, relies_on_chords = check.connection_findings(state)
        has_connectors = ~np.isnan(connectors)
        members = self._context.members.first_element[items.element[has_connectors]]
        for member, count in zip(members.tolist(), connectors[has_connectors].tolist(), strict=True):
            self.connectors[member] = max(self.connectors.get(member, 0), round(count))
        self._note("chords", items.section, relies_on_chords)
        columns = self._context.members.columns
        has_short_length = np.fmin(columns["k_major"], columns["k_minor"]) <= BRACED_BAR_FACTOR
        is_braced_bar = has_short_length & ~self._context.structure.is_frame
        self._note("crossing", items.section, relies_on_chords & is_braced_bar[items.element])

        table = check.basis.table
        actions = check.actions(state, items)
        for chosen, section, _ in table.by_family(table.rows(state)[items.row], items.section):
            for name, applies in _relied_on(section, select_actions(actions, chosen)):
                self._note(name, items.section[chosen], applies)

    def _note(self, name: str, sections: Index, applies: Mask) -> None:
        self._sections[name].update(sections[np.broadcast_to(applies, sections.shape)].tolist())

    def conditions(self) -> Iterator[dict[str, Any]]:
        """For the result's `conditions`."""
        scales = self._context.scales
        hole = f"{format_number(ASSUMED_HOLE / 1000 / (scales.meters * scales.section), 3)} {scales.label('size')}"
        for name, (kind, text) in _CONDITIONS.items():
            ids = [self._context.model.sections[section].id for section in sorted(self._sections[name])]
            if ids:
                text = text.format(sections=named_ids("Section", ids), hole=hole)
                yield {"kind": kind, "nodes": [], "sections": ids, "force": None, "text": text}
        if self.connectors:
            yield self._connector_condition()

    def _connector_condition(self) -> dict[str, Any]:
        context = self._context
        counts: dict[str, set[int]] = defaultdict(set)
        for member, count in sorted(self.connectors.items()):
            counts[context.model.sections[context.structure.section[member]].id].add(count)
        listed = [
            f"{min(numbers)} in section {section}"
            if len(numbers) == 1
            else f"{min(numbers)} to {max(numbers)} in section {section}"
            for section, numbers in counts.items()
        ]
        text = (
            f"Each double angle needs evenly spaced connectors between its ends, as the table of members says: "
            f"{join_some(listed, _MAX_SECTIONS_LISTED)}. Its ends must not slip, nor must those connectors unless its "
            "connection is bolted."
        )
        return {"kind": "connectors", "nodes": [], "sections": list(counts), "force": None, "text": text}


def _relied_on(section: SteelSection, actions: Actions) -> Iterator[tuple[str, Mask]]:
    """Keys of `_CONDITIONS`, each with the items of one family that it applies to."""
    least_force = NEGLIGIBLE_STRESS * section.area * section.fy
    is_pulled = actions.tension > least_force
    is_pushed = actions.member_compression > least_force
    yield "threads", actions.is_threaded & is_pulled
    if section.steel.connected_part is None:
        return
    has_net_area = is_pulled & ~actions.has_net_area_ratio
    yield "unknown", (actions.connection == NOT_GIVEN) & (has_net_area | is_pushed)
    yield "holes", (actions.connection == BOLTED) & (actions.hole == 0) & has_net_area
    if section.family.mirror_axes and not section.family.is_built_up:
        yield "centroid", (actions.connection != CONCENTRIC) & is_pushed
    if section.family.mirror_axes == ("z",):
        yield "twist", actions.shear_major > least_force
