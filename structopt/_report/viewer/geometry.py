"""What is the same in every case: the nodes, the members and their checks, and the parts that can be isolated."""

from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._design.results.members import LENGTH_NAMES
from structopt._formatting import format_utilization
from structopt._model.supports import support_axes
from structopt._report.bands import BANDS, FAILING, bands_of
from structopt._report.members import MemberRow
from structopt._report.plots.canvas import AZIMUTH, ELEVATION, upright_turn
from structopt._report.plots.common import line_width, overall_size
from structopt._report.symbols import kinds_of_support, supported_nodes
from structopt._report.viewer.packing import Steps
from structopt._report.views import views_of
from structopt._sections.size_text import size_of


def origin_of(curves: Curves) -> Array:
    """(3,): places are measured from this, so that single precision serves a model that is far from its own origin."""
    origin: Array = curves.structure.coordinates.mean(axis=0)
    return origin


def geometry_data(result: dict[str, Any], curves: Curves, members: list[MemberRow]) -> dict[str, Any]:
    """Vectors are in global axes. `turn` has the rows that bring them upright."""
    structure = curves.structure
    model = curves.model
    origin = origin_of(curves)
    scales = curves.context.scales
    return {
        "isSpace": structure.is_space,
        "hasFrames": curves.has_frames,
        "turn": upright_turn(structure.up).tolist(),
        "angles": [AZIMUTH, ELEVATION],
        "origin": origin.tolist(),
        "size": overall_size(curves),
        "lineWidth": line_width(curves),
        "units": {name: scales.label(name) for name in ("length", "force", "moment", "force per length", "pressure")},
        "bands": [{"label": band.label, "color": band.color} for band in BANDS],
        "failingBand": FAILING,
        "nodes": {"id": [node.id for node in model.nodes], "place": structure.coordinates - origin},
        "elements": {
            "nodes": Steps(structure.ends),
            "arms": structure.end_points - structure.coordinates[structure.ends],
            "section": np.array([curves.context.row_numbers["sections"][one.section] for one in model.elements]),
            "band": bands_of(curves.utilization).astype(np.uint8),
            "girth": np.sqrt(curves.area / curves.area.max()).astype(np.float16),
            "length": curves.elements.length,
        },
        "segments": {"element": Steps(curves.element), "extent": curves.stations[:, [0, -1]]},
        "supports": _supports(curves),
        "sections": [
            {"id": section.id, "size": size_of(result["sections"][section.id], scales.names["section"])}
            for section in model.sections
        ],
        "members": _members(curves, members or _elements_as_members(curves)),
        "views": [
            {"title": view.title, "elements": Steps(view.elements), "projection": view.projection.tolist()}
            for view in views_of(curves)
            if view.kind not in ("plane", "overall")
        ],
    }


def _supports(curves: Curves) -> list[dict[str, Any]]:
    structure = curves.structure
    return [
        {
            "node": node,
            "kinds": kinds_of_support(support, structure.is_space),
            "up": (structure.up.vector @ support_axes(support)).tolist() if support.angle or support.axes else None,
            "lifts": bool(support.lifts),
        }
        for node, support in zip(supported_nodes(curves), curves.model.supports, strict=True)
    ]


def _members(curves: Curves, rows: list[MemberRow]) -> dict[str, Any]:
    """By column. A length that no check uses is NaN."""
    numbers = curves.context.row_numbers
    of_element = np.zeros(len(curves.model.elements), dtype=np.intp)
    elements = [element for row in rows for element in row.elements]
    of_element[elements] = np.repeat(np.arange(len(rows)), [len(row.elements) for row in rows])
    lengths = {name: np.array([row.lengths.get(name) for row in rows], dtype=float) for name in LENGTH_NAMES}
    return {
        "ofElement": Steps(of_element),
        "id": [row.id for row in rows],
        "kind": [row.kind for row in rows],
        "section": np.array([numbers["sections"][row.section] for row in rows]),
        "nodes": Steps(np.array([[numbers["nodes"][node] for node in row.nodes] for row in rows])),
        "lengths": {"length": np.array([row.length for row in rows]), **lengths},
        "utilization": [None if row.utilization is None else format_utilization(row.utilization) for row in rows],
        "check": [row.check for row in rows],
        "case": [row.case for row in rows],
    }


def _elements_as_members(curves: Curves) -> list[MemberRow]:
    """For a stored design that cannot be checked today."""
    pairs = zip(curves.model.elements, curves.elements.length.tolist(), strict=True)
    return [
        MemberRow(one.id, [number], "element", (one.start, one.end), one.section, "", length, {}, None, None, None)
        for number, (one, length) in enumerate(pairs)
    ]
