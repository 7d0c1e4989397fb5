"""Reads the load patterns, and the loads in each."""

import math
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._errors import quoted
from structopt._io.exchange.members import FileMember
from structopt._io.sap2000 import known_tables as known
from structopt._io.sap2000.context import Reading, named, own_spelling
from structopt._io.sap2000.frames import Frames
from structopt._io.sap2000.joints import DOF_KEYS, Joints
from structopt._io.sap2000.tables import Record, RowError
from structopt._model.load_pieces import Row, clean
from structopt._model.validation.loads import MIN_LOADED_SHARE
from structopt._schema.loads import FORCES, INTENSITIES, SETTLEMENTS

JOINT_LOAD_KEYS = ("F1", "F2", "F3", "M1", "M2", "M3")
# By the word for a direction: the number of its axis, and its sign.
_GLOBAL_DIRECTIONS = {"x": (0, 1), "y": (1, 1), "z": (2, 1), "gravity": (2, -1), "grav": (2, -1)}
_LOCAL_DIRECTIONS = {"1": 0, "2": 1, "3": 2}
# A distance may be this share of the length beyond an end, by rounding.
_ROUNDING = 1e-3


class PatternLoad(NamedTuple):
    """`sizes` are the columns that a factor multiplies, and `row` has the others."""

    member: FileMember | None
    row: Row
    sizes: dict[str, float | list[float]]
    place: str


class Patterns:
    """The loads wait here for the cases that take them.

    Attributes:
        definitions: By name.
        loads: By the name of each pattern.
    """

    def __init__(self, reading: Reading, joints: Joints, frames: Frames) -> None:
        self._reading = reading
        self._model = reading.model
        self._joints = joints
        self._frames = frames
        self.definitions = reading.by_name(known.PATTERNS, "LoadPat")
        self.loads: dict[str, list[PatternLoad]] = {name: [] for name in self.definitions}
        self._gravity: dict[str, dict[str, tuple[Array, str]]] = {}
        for record in self.definitions.values():
            reading.attempt(record, self._read_pattern)
        reading.each(known.JOINT_LOADS, self._read_joint_load)
        reading.each(known.SETTLEMENTS, self._read_settlement)
        reading.each(known.DISTRIBUTED_LOADS, self._read_distributed)
        reading.each(known.POINT_LOADS, self._read_point)
        reading.each(known.TEMPERATURE_LOADS, self._read_temperature)
        reading.each(known.GRAVITY_LOADS, self._read_gravity)
        for pattern, by_frame in self._gravity.items():
            self._add_gravity(pattern, by_frame)

    def _add(self, record: Record, member: FileMember | None, row: Row, sizes: dict[str, float | list[float]]) -> None:
        loads = named(self.loads, record.text("LoadPat"), "load pattern")
        if sizes:
            loads.append(PatternLoad(member, row, sizes, record.place))

    def _read_pattern(self, record: Record) -> None:
        if record.word("AutoLoad", "none") != "none" or record.has("NotBasePat"):
            what = "load patterns of automatic wind, seismic or notional loads"
            self._model.unread("automatic-loads", what, record.text("LoadPat"))
        if factor := record.amount("SelfWtMult", 0):
            self._add(record, None, {}, {"self_weight": factor})

    def _read_joint_load(self, record: Record) -> None:
        values = np.array([record.amount(key, 0) for key in JOINT_LOAD_KEYS]) * self._reading.force
        values = values.reshape(2, 3) @ self._joints.axes_of(record)
        self._add(record, None, {"node": self._joints.name_in(record)}, _nonzero(FORCES, values))

    def _read_settlement(self, record: Record) -> None:
        """It acts only in the directions that are held."""
        joint = self._joints.name_in(record)
        own_axes = self._joints.own_axes(joint)
        values = np.array([record.amount(key, 0) for key in DOF_KEYS]).reshape(2, 3) @ self._joints.axes_of(record)
        held_part = (values @ own_axes.T * self._joints.is_held(joint).reshape(2, 3)) @ own_axes
        self._add(record, None, {"node": joint}, _nonzero(SETTLEMENTS, held_part))

    def _direction(self, record: Record) -> tuple[list[float], Row] | None:
        """A unit vector, and the column for its axes. None if we have no such direction."""
        word = record.word("Dir")
        stem = word.removesuffix("ected").removesuffix("proj")
        vector = [0.0, 0.0, 0.0]
        if word in _LOCAL_DIRECTIONS:
            vector[_LOCAL_DIRECTIONS[word]] = 1.0
            return vector, {"axes": "local"}
        if stem not in _GLOBAL_DIRECTIONS or "local" in record.word("CoordSys", "global"):
            raise RowError(
                f"Dir must be X, Y, Z or Gravity, or in local axes 1, 2 or 3, not {quoted(record.text('Dir'))}."
            )
        axis, sign = _GLOBAL_DIRECTIONS[stem]
        vector[axis] = sign
        if sign > 0 and record.word("CoordSys", "global") != "global":
            vector = self._reading.system_of(record)[1][axis].tolist()
        if stem == word:
            return vector, {}
        return (vector, {"axes": "projected"}) if max(map(abs, vector)) == 1 else None

    def _fraction(self, record: Record, member: FileMember, end: str, default: float | None) -> float:
        relative, absolute = f"RelDist{end}", f"AbsDist{end}"
        if record.has(absolute) and (record.word("DistType", "") == "absdist" or not record.has(relative)):
            key = absolute
            fraction = record.amount(key) / math.dist(self._model.points[member.start], self._model.points[member.end])
        else:
            key = relative
            fraction = record.amount(key, default)
        if not -_ROUNDING <= fraction <= 1 + _ROUNDING:
            raise RowError(f"{key} is beyond the ends of the frame.")
        return min(max(fraction, 0.0), 1.0)

    def _is_moment(self, record: Record) -> bool:
        kind = record.word("Type", "force")
        if kind not in ("force", "moment"):
            raise RowError(f"Type must be Force or Moment, not {quoted(record.text('Type'))}.")
        return kind == "moment"

    def _read_distributed(self, record: Record) -> None:
        member = self._frames.member_in(record)
        direction = self._direction(record)
        if member is None:
            return
        if self._is_moment(record) or direction is None:
            what = "distributed moments" if direction else "projected loads in turned coordinate systems"
            self._model.unread("loads", what, member.name)
            return
        ends = [
            (self._fraction(record, member, end, default), record.amount(f"FOverL{end}") * self._reading.force)
            for end, default in (("A", 0.0), ("B", 1.0))
        ]
        (start, first), (end, last) = sorted(ends, key=lambda one: one[0])
        vector, row = direction
        row |= ({"from": start} if start else {}) | ({"to": end} if end < 1 else {})
        sizes: dict[str, float | list[float]] = {
            column: part * first if first == last else [part * first, part * last]
            for column, part in zip(INTENSITIES, vector, strict=True)
            if part and (first or last) and end - start >= MIN_LOADED_SHARE
        }
        self._add(record, member, row, sizes)

    def _read_point(self, record: Record) -> None:
        member = self._frames.member_in(record)
        direction = self._direction(record)
        if direction is None or direction[1].get("axes") == "projected":
            raise RowError("a point load cannot be projected.")
        if member is not None:
            is_moment = self._is_moment(record)
            size = record.amount("Moment" if is_moment and record.has("Moment") else "Force") * self._reading.force
            sizes = _nonzero(FORCES[3:] if is_moment else FORCES[:3], size * np.array(direction[0]))
            self._add(record, member, {"at": self._fraction(record, member, "", None), **direction[1]}, sizes)

    def _read_temperature(self, record: Record) -> None:
        member = self._frames.member_in(record)
        if member is None:
            return
        if record.word("Type", "temperature") != "temperature" or record.word("JtPattern", "none") != "none":
            self._model.unread("loads", "temperatures that vary across or along a frame", member.name)
        elif rise := record.amount("Temp"):
            self._add(record, member, {}, {"temperature": rise})

    def _read_gravity(self, record: Record) -> None:
        member = self._frames.member_in(record)
        pattern = own_spelling(self.loads, record.text("LoadPat"), "load pattern")
        factors = (
            np.array([record.amount(f"Multiplier{axis}", 0) for axis in "XYZ"]) @ self._reading.system_of(record)[1]
        )
        if member is not None:
            by_frame = self._gravity.setdefault(pattern, {})
            by_frame[member.name] = factors + by_frame.get(member.name, (0, ""))[0], record.place

    def _add_gravity(self, pattern: str, by_frame: dict[str, tuple[Array, str]]) -> None:
        """It is self-weight if it is downwards and the same on every frame. Otherwise it is worked out for each."""
        model = self._model
        distinct = {tuple(factors.tolist()) for factors, _ in by_frame.values()}
        (x, y, z), place = distinct.pop(), next(iter(by_frame.values()))[1]
        if not distinct and len(by_frame) == len(model.members) and x == y == 0:
            self.loads[pattern].append(PatternLoad(None, {}, {"self_weight": -z}, place))
            return
        model.follows_sizes = True
        for name, (factors, place) in by_frame.items():
            member = model.members[name]
            if member.stretches:
                model.unread("loads", "gravity loads on nonprismatic frames", name)
            elif sizes := _nonzero(INTENSITIES, factors * model.sections.weight_per_length(member.section)):
                self.loads[pattern].append(PatternLoad(member, {}, sizes, place))


def _nonzero(columns: tuple[str, ...], values: Array) -> dict[str, float | list[float]]:
    least = 1e-14 * np.abs(values).max(axis=-1, keepdims=True)
    kept = np.where(np.abs(values) > least, values, 0).ravel().tolist()
    return {column: clean(value) for column, value in zip(columns, kept, strict=True) if value}
