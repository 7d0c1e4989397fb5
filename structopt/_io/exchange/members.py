"""Turns a member of another program's file into elements, with their loads."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._model.load_pieces import Row, clean, on_pieces, on_twin
from structopt._schema.loads import FORCES, INTENSITIES

Vector = tuple[float, float, float]
NO_ARM: Vector = (0.0, 0.0, 0.0)
_ENDS = ("start", "end")
# An arm that is shorter than this share of its member is rounding.
_ROUNDING = 1e-9
# Gauss's two points, which are exact for the moment of a load that varies linearly.
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


class Stretch(NamedTuple):
    """Up to the fraction `end` of a member, its section changes linearly between these two, by their ids."""

    end: float
    section: str
    section_end: str


@dataclass(kw_only=True)
class FileMember:
    """A straight member. Its local x runs from `start` to `end`, and its local y along `depth`.

    Attributes:
        name: The file's own. A member that is not split keeps it as its element's id.
        section: An id from `Imported.add_section`.
        depth: In global axes. It need be neither of unit length nor square to the member.
        type: Of its elements. A bar's loads go to its nodes.
        inner: Nodes along it that it is joined to, in any order.
        joins_nodes: Whether it is also joined to every node that lies on it.
        joins_members: Whether it is also joined to each member that crosses it and `joins_nodes`.
        releases: For the start and the end, a stiffness by "fx" … "mz". 0 is free.
        arms: From its nodes to the ends of its axis, in global axes.
        rigid_lengths: Of its axis, at each end. Its loads, and its weight, reach over them.
        flips: Whether its section is mirrored to lie on the other side along local y, and along local z.
        stretches: In order, if its section is not the same all along. `section` is then that of its start.
        loads: Rows as in a model's file, each with a key "place" and no element. Fractions are of the whole axis.
    """

    name: str
    place: str
    start: str
    end: str
    section: str
    depth: Vector
    type: Literal["frame", "truss", "tension"] = "frame"
    inner: list[str] = field(default_factory=list)
    joins_nodes: bool = False
    joins_members: bool = False
    releases: tuple[dict[str, float], dict[str, float]] = field(default_factory=lambda: ({}, {}))
    arms: tuple[Vector, Vector] = (NO_ARM, NO_ARM)
    rigid_lengths: tuple[float, float] = (0.0, 0.0)
    flips: tuple[bool, bool] = (False, False)
    stretches: list[Stretch] = field(default_factory=list)
    loads: list[Row] = field(default_factory=list)


class Joint(NamedTuple):
    """Where a member is joined to a node, as a fraction of its axis."""

    at: float
    node: str
    point: Array


class MemberAxis(NamedTuple):
    """`ends` is (2, 3), and `axes` has rows of the local x, y and z."""

    ends: Array
    length: float
    axes: Array

    def point(self, at: float) -> Array:
        point: Array = self.ends[0] + at * (self.ends[1] - self.ends[0])
        return point


def end_columns(member: FileMember, is_first: bool, is_last: bool) -> Row:
    """The hinges and releases of one of its elements, which has them only at the member's own ends."""
    columns: Row = {}
    for end, given, is_own in zip(_ENDS, member.releases, (is_first, is_last), strict=True):
        if not (given and is_own and member.type == "frame"):
            continue
        rest = dict(given)
        if rest.get("my") == 0 and rest.get("mz") == 0:
            del rest["my"], rest["mz"]
            columns.setdefault("hinges", []).append(end)
        if rest:
            columns.setdefault("releases", {})[end] = rest
    return columns


def offsets_of(axis: MemberAxis, start: Joint, end: Joint) -> Row:
    arms = {name: axis.point(joint.at) - joint.point for name, joint in zip(_ENDS, (start, end), strict=True)}
    least = _ROUNDING * axis.length
    offsets = {
        name: [clean(value) if abs(value) > least else 0.0 for value in arm.tolist()]
        for name, arm in arms.items()
        if np.abs(arm).max() > least
    }
    return {"offsets": offsets} if offsets else {}


def reversed_element(row: Row) -> Row:
    """The same element from its other end. That mirrors its section, which no roll can do."""
    other = dict(zip(_ENDS, _ENDS[::-1], strict=True))
    turned = row | {"start": row["end"], "end": row["start"]}
    if "hinges" in row:
        turned["hinges"] = [other[end] for end in row["hinges"][::-1]]
    for column in ("releases", "offsets"):
        if column in row:
            turned[column] = {other[end]: value for end, value in row[column].items()}
    return turned


def shared_out(
    load: Row, member: FileMember, axis: MemberAxis, joints: list[Joint], ids: list[str], signs: Array | None
) -> Iterator[Row]:
    """A member's load, on its elements and its nodes. `signs` are those of the elements' axes, in the member's."""
    is_whole = len(ids) == 1 and joints[0].at == 0 and joints[1].at == 1
    if "temperature" in load:
        yield from (load | {"element": name} for name in ids)
        return
    if is_whole and member.type == "frame" and signs is None:
        yield load | {"element": ids[0]}
        return
    # A rigid length is a piece that has one joint at both ends.
    pieces = [(joints[0]._replace(at=0.0), joints[0]), *pairwise(joints), (joints[-1], joints[-1]._replace(at=1.0))]
    numbers = [number for number, (start, end) in enumerate(pieces) if end.at > start.at]
    cuts = [0.0, *(pieces[number][1].at for number in numbers)]
    for part in on_pieces(load, cuts, [str(number) for number in numbers]):
        number = int(part["element"])
        if member.type != "frame" or number in (0, len(pieces) - 1):
            yield from _on_nodes(part, axis, *pieces[number])
        elif signs is None:
            yield part | {"element": ids[number - 1]}
        else:
            yield on_twin(part, ids[number - 1], signs)


def _on_nodes(load: Row, axis: MemberAxis, start: Joint, end: Joint) -> Iterator[Row]:
    """A load between two joints, as the forces that a simple span puts on their nodes."""
    if "at" in load:
        shares = np.array([load["at"]])
        actions = np.array([[load.get(column, 0.0) for column in FORCES]]).reshape(1, 2, 3)
    else:
        first, last = load.get("from", 0.0), load.get("to", 1.0)
        shares = first + (last - first) * _GAUSS
        at_ends = np.array([np.broadcast_to(load.get(column, 0.0), 2) for column in INTENSITIES])
        intensity = at_ends[:, 0] + np.outer(_GAUSS, at_ends[:, 1] - at_ends[:, 0])
        if load.get("axes") == "projected":
            intensity *= np.sqrt(np.maximum(1 - axis.axes[0] ** 2, 0))
        force = intensity * (last - first) * (end.at - start.at) * axis.length / 2
        actions = np.stack([force, np.zeros_like(force)], axis=1)
    if load.get("axes") == "local":
        actions = actions @ axis.axes
    if start.node == end.node:
        places = np.array([axis.point(start.at + share * (end.at - start.at)) for share in shares])
        moment = np.cross(places - start.point, actions[:, 0]) + actions[:, 1]
        yield _nodal_load(load, start.node, actions[:, 0].sum(axis=0), moment.sum(axis=0))
        return
    # A moment across a bar is a couple of forces at its ends.
    couple = np.cross(actions[:, 1].sum(axis=0), axis.axes[0]) / ((end.at - start.at) * axis.length)
    torque = axis.axes[0] * (actions[:, 1].sum(axis=0) @ axis.axes[0]) / 2
    for joint, weights, sign in ((start, 1 - shares, -1), (end, shares, 1)):
        force = weights @ actions[:, 0] + sign * couple
        arm = axis.point(joint.at) - joint.point
        arm[np.abs(arm) < _ROUNDING * axis.length] = 0
        yield _nodal_load(load, joint.node, force, np.cross(arm, force) + torque)


def _nodal_load(load: Row, node: str, force: Array, moment: Array) -> Row:
    values = {column: clean(value) for column, value in zip(FORCES, [*force, *moment], strict=True) if value}
    return {"case": load["case"], "node": node, **(values or {"fx": 0.0})}
