"""The result's `moving_parts`: which nodes and elements move where a case is unstable, and in which direction."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.instability import Instability, buckling_analysis, find_instability, required_factors
from structopt._design.results.utilizations import is_unstable
from structopt._design.verification import VerificationAnalysis
from structopt._errors import quoted
from structopt._fem.elements import STRETCH_MODE
from structopt._fem.polynomials import evaluate
from structopt._fem.solvers import SingularError
from structopt._formatting import format_number, join_words
from structopt._limits.core.context import CheckContext

# Each takes an eigenvalue analysis, and the cases of one structure mostly fail alike.
MAX_CASES_DESCRIBED = 3
MAX_IDS_IN_TEXT = 6
# A node, a direction or an element takes part if it has this share of the greatest movement, or of the greatest work.
_TAKES_PART = 0.3
# Coordinates are the same if they differ by less than this share of the structure's size.
_SAME_COORDINATE = 1e-9
# A buckling factor below this comes from the trace of stiffness that slack bars keep.
_NO_RESISTANCE = 1e-3
_STATIONS = np.linspace(0, 1, 9)


def moving_parts(
    verification: VerificationAnalysis, limits: list[dict[str, Any]], unstable: Iterable[str]
) -> list[dict[str, Any]]:
    """For the first few cases that are `unstable`, in the model's own analysis or in one that a limit demands."""
    of_limits = [limit["case"] for limit in limits if is_unstable(limit)]
    cases = list(dict.fromkeys([*of_limits, *unstable]))[:MAX_CASES_DESCRIBED]
    if not cases:
        return []
    context = verification.context
    analysis = buckling_analysis(context)
    section_constants = verification.state.response.section_constants
    entries = []
    for case in cases:
        with suppress(SingularError):
            instability = find_instability(analysis, context.row_numbers["cases"][case], section_constants)
            # A bar that buckles between its pins is named in the reason, and the rest may be sound.
            if instability and not (case in verification.buckled_bar and instability.factor > 1):
                entries.append(moving_part(context, case, instability, "What moves"))
    return entries


def moving_part(context: CheckContext, case: str, instability: Instability, lead: str) -> dict[str, Any]:
    """One entry. Its text starts with `lead`."""
    model = context.model
    at_nodes, along_elements = _movements(instability)
    greatest = np.linalg.norm(along_elements, axis=-1).max()
    nodes = _taking_part(np.linalg.norm(at_nodes, axis=-1), greatest)
    elements = _giving_way(instability)
    along_axes = np.abs(along_elements).max(axis=(0, 1))
    directions = ["xyz"[axis] for axis in sorted(_taking_part(along_axes, along_axes.max()))]
    entry: dict[str, Any] = {
        "case": case,
        "nodes": [model.nodes[node].id for node in nodes],
        "elements": [model.elements[element].id for element in elements],
        "directions": directions,
        "factor": instability.factor,
    }
    movement = _what_moves(entry, _common_place(context, nodes))
    required = required_factors(context).get(context.row_numbers["cases"][case], 0.0)
    return entry | {"text": f"{lead}: in case {quoted(case)}, {movement}. {_resistance(instability.factor, required)}."}


def _movements(instability: Instability) -> tuple[Array, Array]:
    """The translations of the nodes (nodes, 3), and of points along the elements (elements, stations, 3)."""
    loading = instability.response.loading
    structure = loading.structure
    elements = loading.elements
    polynomials = np.einsum("eadp,ed->eap", loading.shape_functions.shapes, instability.shape[elements.dofs])
    along_elements = evaluate(polynomials, _STATIONS[None, None]).transpose(0, 2, 1) @ elements.axes
    at_nodes = np.zeros_like(structure.coordinates)
    at_nodes[structure.ends] = along_elements[:, [0, -1]]
    return at_nodes, along_elements


def _taking_part(sizes: Array, greatest: float) -> Index:
    """The numbers of those that take part, greatest first. Equals stay in order."""
    shares = np.round(sizes / greatest, 3)
    in_order = np.argsort(-shares, kind="stable")
    return in_order[shares[in_order] >= _TAKES_PART]


def _giving_way(instability: Instability) -> Index:
    """The slack bars that a mechanism shortens, or the elements whose compression drives a buckling mode."""
    response = instability.response
    if instability.is_mechanism:
        elements = response.loading.elements
        stretching = elements.compatibility[:, STRETCH_MODE]
        shortening = -np.einsum("ed,ed->e", stretching, instability.shape[elements.dofs])
        return _taking_part(shortening, shortening.max())
    work = instability.work_of_compression(response)
    return _taking_part(work, work.max())


def _common_place(context: CheckContext, nodes: Index) -> str:
    """Such as ", all at y = 30 ft,", where many nodes share a coordinate that the whole structure does not."""
    if len(nodes) <= MAX_IDS_IN_TEXT:
        return ""
    coordinates = context.structure.coordinates
    extents = np.ptp(coordinates, axis=0)
    tolerance = _SAME_COORDINATE * extents.max()
    is_shared = (np.ptp(coordinates[nodes], axis=0) <= tolerance) & (extents > tolerance)
    unit = context.scales.label("length")
    places = [
        f"{'xyz'[axis]} = {format_number(coordinates[nodes[0], axis])} {unit}" for axis in np.flatnonzero(is_shared)
    ]
    return f", all at {join_words(places)}," if places else ""


def _what_moves(entry: dict[str, Any], place: str) -> str:
    along = f"along {join_words(entry['directions'])}"
    nodes = entry["nodes"]
    elements = entry["elements"]
    if not nodes:
        bows = "bows" if len(elements) == 1 else "bow"
        return f"{_listed('element', elements)} {bows} {along}, between nodes that stay in place"
    moves = "moves" if len(nodes) == 1 else "move"
    movement = f"{_listed('node', nodes)}{place} {moves} {along}"
    if entry["factor"] == 0:
        goes = "goes" if len(elements) == 1 else "go"
        return f"{movement}, as {_listed('element', elements)} {goes} slack"
    return f"{movement}, under the compression in {_listed('element', elements)}"


def _resistance(factor: float, required: float) -> str:
    if factor < _NO_RESISTANCE:
        return "Next to nothing resists that"
    sentence = f"That part buckles at {format_number(factor, 3)} times the load"
    if 1 <= factor < required:
        return f"{sentence}, where the analysis that the code demands needs over {format_number(required, 3)}"
    if 0 < required <= factor:
        return f"{sentence} by linear theory, but gives way sooner once it deflects, as in a snap-through"
    return sentence


def _listed(noun: str, ids: list[str]) -> str:
    """Such as 'nodes "A", "B" and 3 more'."""
    shown = [quoted(name) for name in ids[:MAX_IDS_IN_TEXT]]
    if len(ids) > len(shown):
        shown.append(f"{len(ids) - len(shown)} more")
    return f"{noun if len(ids) == 1 else noun + 's'} {join_words(shown)}"
