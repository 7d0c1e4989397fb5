"""Gathers the data of the view, and chooses the cases that there is room for."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from structopt._design.curves import Curves
from structopt._model.model import case_table_of
from structopt._report.members import MemberRow, most_used_first
from structopt._report.pictures import ranked_cases
from structopt._report.supports import SupportEnvelope
from structopt._report.symbols import supported_nodes
from structopt._report.verdict import verdict_mark
from structopt._report.viewer.forces import Bounds, Forces, station_stride
from structopt._report.viewer.geometry import geometry_data
from structopt._report.viewer.loads import loads_data
from structopt._report.viewer.packing import packed
from structopt._report.viewer.shapes import displacements_of, mode_shapes, shape_data
from structopt._schema.loads import FORCES

# In bytes of the page. The structure, its envelopes and its governing case are there even if they need more.
MAX_SIZE = 1_750_000
MAX_CASES = 300
# The loads may have this share of it, and so may the modes.
_SIDE_SHARE = 0.15
# Cases are worked out together, up to this many segments in all.
_BATCH_SEGMENTS = 20_000


def viewer_data(
    result: dict[str, Any], curves: Curves, members: list[MemberRow], envelopes: list[SupportEnvelope]
) -> dict[str, Any]:
    """Every value is `packed`, or a list of such. `cases` and `loads` have None for one that is left out."""
    forces = Forces(curves, supported_nodes(curves))
    order = _governing_first(curves, members)
    model = geometry_data(result, curves, members) | {
        "mark": verdict_mark(result),
        "diagrams": forces.kinds(),
        "stationCount": curves.stations[:, :: station_stride(curves)].shape[1],
        "reactionNames": [FORCES[direction] for direction in curves.elements.directions],
        "cases": _case_entries(result, curves),
        "governingCase": order[0] if order else 0,
    }
    load_cases = range(curves.loads.factors.shape[1])
    loads = _within(_SIDE_SHARE * MAX_SIZE, (packed(loads_data(curves, number)) for number in load_cases))
    modes = _within(_SIDE_SHARE * MAX_SIZE, (packed({"title": title, **shape}) for title, shape in mode_shapes(curves)))
    cases, enveloped = _cases_and_envelopes(curves, forces, order, envelopes)

    structure = packed(model)
    room = MAX_SIZE - sum(map(len, [structure, *loads, *modes, *enveloped]))
    kept = dict(zip(order, _within(room, cases), strict=False))
    return {
        "model": structure,
        "cases": [kept.get(number) for number in range(len(curves.cases))],
        "envelopes": enveloped,
        "loads": [*loads, *[None] * (len(load_cases) - len(loads))],
        "modes": modes,
    }


def _within(room: float, packets: Iterable[str]) -> list[str]:
    """The first, and as many of the next as fit."""
    kept: list[str] = []
    for packet in packets:
        room -= len(packet)
        if kept and room < 0:
            break
        kept.append(packet)
    return kept


def _governing_first(curves: Curves, members: list[MemberRow]) -> list[int]:
    """The numbers of the stable cases: the most used, then those that govern members, and then the rest."""
    ranked = ranked_cases(curves)
    governing = [row.case for row in most_used_first(members) if row.case]
    number_of = curves.context.row_numbers["cases"]
    stable = set(ranked)
    return [number_of[case] for case in dict.fromkeys([*ranked[:1], *governing, *ranked]) if case in stable]


def _case_entries(result: dict[str, Any], curves: Curves) -> list[dict[str, Any]]:
    """`factors` has pairs of a load case's number and its factor."""
    combinations = case_table_of(curves.model).combinations
    numbers = curves.context.row_numbers
    moving = {part["case"]: part["nodes"] for part in result.get("moving_parts", ())}
    return [
        {
            "id": case,
            "isCombination": case in combinations,
            "factors": [[int(number), float(factors[number])] for number in np.flatnonzero(factors)],
            "unstable": curves.verification.unstable.get(case),
            "movingNodes": [numbers["nodes"][node] for node in moving.get(case, ())],
        }
        for case, factors in zip(curves.cases, curves.loads.factors, strict=True)
    ]


def _cases_and_envelopes(
    curves: Curves, forces: Forces, order: list[int], envelopes: list[SupportEnvelope]
) -> tuple[list[str], list[str]]:
    """The first cases in this order, until they would fill the page; and the envelopes, which take in all of theirs."""
    displacements = displacements_of(curves)
    members_of = [set(envelope.cases + envelope.unstable) for envelope in envelopes]
    joined: dict[int, Bounds] = {}
    cases: list[str] = []
    size = 0
    batch_length = max(1, _BATCH_SEGMENTS // len(curves.element))
    for first in range(0, len(order), batch_length):
        batch = order[first : first + batch_length]
        for case, bounds in zip(batch, forces.of_cases(batch), strict=True):
            name = curves.cases[case]
            for number, names in enumerate(members_of):
                if name in names:
                    joined[number] = joined[number].joined(bounds) if number in joined else bounds
            if size < MAX_SIZE and len(cases) < MAX_CASES:
                shape = shape_data(curves, curves.movement(name), displacements[case])
                cases.append(packed(forces.data(bounds, is_envelope=False) | {"shape": shape}))
                size += len(cases[-1])

    enveloped = []
    for number, bounds in sorted(joined.items()):
        # The envelope of a model's only case would be that case again.
        if len(curves.cases) > 1:
            unstable = [case for case in curves.verification.unstable if case in members_of[number]]
            about = {"name": envelopes[number].name, "lacks": unstable}
            enveloped.append(packed(forces.data(bounds, is_envelope=True) | about))
    return cases, enveloped
