"""Takes out of another program's model what would give its members false lengths under limits.

A `member` label makes one span and one buckling length, even of a column through floors or a girder over supports. The
supports that keep a model in its plane would brace a beam at any point that it is drawn through, and at a free tip.
Without them, the lengths follow from the joints, as in a model of our own.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._model.load_pieces import Row

# Two elements are in line if they turn by less than a degree.
_IN_LINE_COSINE = 0.99985


class _End(NamedTuple):
    """Of an element. `name` is "start" or "end", and `inward` is a unit vector along the element."""

    element: Row
    name: str
    inward: Array

    @property
    def is_rigid(self) -> bool:
        is_released = self.name in self.element.get("hinges", ()) or self.name in self.element.get("releases", {})
        return self.element.get("type", "frame") == "frame" and not is_released


def for_limits(data: dict[str, Any], held_in_plane: Collection[str]) -> dict[str, Any]:
    """`held_in_plane` are the nodes whose support only keeps them in the model's plane."""
    if "elements" not in data:
        return data
    elements = [{column: value for column, value in row.items() if column != "member"} for row in data["elements"]]
    if not held_in_plane:
        return data | {"elements": elements}

    ends = _ends_by_node(data["nodes"], elements)
    freed = {node for node in held_in_plane if _is_no_joint(ends.get(node, []))}
    for node in freed:
        for end in ends[node]:
            _keep_torsion(end.element)
    supports = [row for row in data["supports"] if row["node"] not in freed]
    return data | {"elements": elements, "supports": supports}


def _ends_by_node(nodes: list[Row], elements: list[Row]) -> dict[str, list[_End]]:
    points = {row["id"]: np.array([row["x"], row["y"], row["z"]]) for row in nodes}
    ends: dict[str, list[_End]] = {}
    for element in elements:
        chord = points[element["end"]] - points[element["start"]]
        along = chord / np.linalg.norm(chord)
        ends.setdefault(element["start"], []).append(_End(element, "start", along))
        ends.setdefault(element["end"], []).append(_End(element, "end", -along))
    return ends


def _is_no_joint(ends: list[_End]) -> bool:
    """Whether their node is a free tip, or a mere point along a straight beam."""
    is_in_line = len(ends) == 2 and ends[0].inward @ ends[1].inward < -_IN_LINE_COSINE
    return (len(ends) == 1 or bool(is_in_line)) and all(end.is_rigid for end in ends)


def _keep_torsion(element: Row) -> None:
    """Its release did nothing in the plane, and would now let a freed node spin."""
    releases = {
        end: {force: stiffness for force, stiffness in given.items() if force != "mx"}
        for end, given in element.pop("releases", {}).items()
    }
    if any(releases.values()):
        element["releases"] = {end: given for end, given in releases.items() if given}
