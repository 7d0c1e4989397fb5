"""A design divided into short pieces, in N and mm. A plane model lies in z = 0, and has all six freedoms too."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from collapse_study.sections import Array, Section, read_section

Row = dict[str, Any]

UNITS = {"length": "m", "force": "kN", "mass": "kg", "stress": "MPa", "section": "mm"}
FREEDOMS = ["x", "y", "z", "rx", "ry", "rz"]
IN_PLANE = [0, 1, 5]
GRADES = {"S355": {"E": 210e3, "G": 81e3, "fy": 355.0, "density": 7850.0}}
RIGID = 1e3  # a rigid link's stiffness, over that of the piece beside it
SLACK = 1e3  # N·mm/rad, on a joint where only pins meet
CHORD_BEND = 2  # degrees: the sharpest bend through which a chord of bars runs on
ELEMENT_KEYS = {"id", "start", "end", "section", "type", "hinges", "roll", "member"}
LOAD_KEYS = {"case", "node", "fx", "fy", "fz", "element", "wx", "wy", "wz", "self_weight"}


@dataclass(frozen=True)
class Element:
    joints: tuple[int, int]
    stations: list[int]  # a pinned end has a station of its own, beside its joint
    section: Section
    axes: Array  # rows of local x, y and z
    length: float
    is_bar: bool


@dataclass(frozen=True)
class Spring:
    station: int
    other: int | None  # None is the ground
    direction: Array
    turns: bool
    stiffness: float


class Mesh:
    """Held by the model's supports and `restraints`, by the result's `conditions`, and by nothing else."""

    def __init__(self, model: Row, conditions: Sequence[Row] = (), pieces: int = 8) -> None:
        _refuse_what_is_not_read(model)
        material = model["materials"][0]
        self.steel = GRADES.get(material.get("grade"), {}) | material
        self.is_plane = "z" not in model["nodes"][0]
        self.up = 1 if self.is_plane else 2
        self.pieces = pieces
        self.joints = {row["id"]: number for number, row in enumerate(model["nodes"])}
        self._points = [1e3 * np.array([row["x"], row["y"], row.get("z", 0.0)]) for row in model["nodes"]]
        self.springs: list[Spring] = []
        self.pins: list[tuple[int, int, float]] = []  # a joint, a station that moves with it, and the link's stiffness
        sections = {row["id"]: read_section(row) for row in model["sections"]}
        self._by_id = {row["id"]: self._divide(row, sections[row["section"]]) for row in model["elements"]}
        self.elements = list(self._by_id.values())
        self.points = np.array(self._points)
        self.size = float(np.ptp(self.points, axis=0).max())
        self.fixed = np.zeros((len(self.points), 6), dtype=bool)
        self._join()
        for row in model["supports"]:
            self._support(row)
        for row in model.get("restraints", []):
            self._hold(row["node"], row.get("holds"))
        for row in conditions:
            for node in row["nodes"] if row["kind"] == "restraint" else ():
                self._hold(node, row.get("holds"))
        # The joints whose pins act on the upper flange, which is the compressed one in every family.
        self.at_flange = {self.joints[node] for row in conditions if row["kind"] == "flange" for node in row["nodes"]}
        self.loads = self._loads(model)

    def ends_at(self, joint: int) -> list[tuple[Element, int]]:
        """Each element that meets a joint, with its station there."""
        return [(one, one.stations[end]) for one in self.elements for end in (0, -1) if one.joints[end] == joint]

    def in_line_at(self, joint: int, degrees: float = 1) -> list[tuple[tuple[Element, int], tuple[Element, int]]]:
        def outwards(element: Element) -> Array:
            return element.axes[0] if element.joints[0] == joint else -element.axes[0]

        pairs = combinations(self.ends_at(joint), 2)
        return [(a, b) for a, b in pairs if -outwards(a[0]) @ outwards(b[0]) > np.cos(np.radians(degrees))]

    @property
    def free_height(self) -> float:
        """How far the structure rises above the highest support that holds it sideways."""
        heights = self.points[:, self.up]
        return float(heights.max() - heights[self.fixed[:, 0]].max())

    def _station(self, point: Array) -> int:
        self._points.append(point)
        return len(self._points) - 1

    def _divide(self, row: Row, section: Section) -> Element:
        joints = self.joints[row["start"]], self.joints[row["end"]]
        start, end = (self._points[joint] for joint in joints)
        is_bar = row.get("type") == "truss"
        pinned = ("start", "end") if is_bar else row.get("hinges", ())
        first = self._station(start) if "start" in pinned else joints[0]
        inner = [self._station(point) for point in np.linspace(start, end, self.pieces + 1)[1:-1]]
        last = self._station(end) if "end" in pinned else joints[1]
        length = float(np.linalg.norm(end - start))
        axes = self._axes((end - start) / length, np.radians(row.get("roll", 0)))
        return Element(joints, [first, *inner, last], section, axes, length, is_bar)

    def _axes(self, x: Array, roll: float) -> Array:
        if self.is_plane:
            y = np.array([-x[1], x[0], 0.0])
        else:
            towards = np.eye(3)[0 if abs(x[2]) > np.cos(np.radians(1)) else 2]
            y = towards - (towards @ x) * x
            y /= np.linalg.norm(y)
        y = np.cos(roll) * y + np.sin(roll) * np.cross(x, y)
        return np.array([x, y, np.cross(x, y)])

    def _rigid(self, element: Element, turns: bool) -> float:
        section = element.section
        rigidity = self.steel["E"] * (section.iy + section.iz if turns else section.area)
        return RIGID * rigidity * self.pieces / element.length

    def _link(self, element: Element, station: int, other: int | None, direction: Array, turns: bool = True) -> None:
        self.springs.append(Spring(station, other, direction, turns, self._rigid(element, turns)))

    def _join(self) -> None:
        for joint in self.joints.values():
            ends = self.ends_at(joint)
            for element, station in ends:
                if station != joint:
                    self.pins.append((joint, station, self._rigid(element, turns=False)))
                if station != joint and not element.is_bar:
                    self._link(element, station, joint, element.axes[0])  # a hinge keeps torsion
            if all(station != joint for _, station in ends):
                self.springs += [Spring(joint, None, axis, True, SLACK) for axis in np.eye(3)]
            # The chord of a plane truss runs on through its joints, or it would be a mechanism out of the plane.
            for (one, station), (other, beside) in self.in_line_at(joint, CHORD_BEND) if self.is_plane else ():
                if one.is_bar and other.is_bar:
                    self._link(one, station, beside, np.cross([0, 0, 1], one.axes[0]))
        for element in self.elements:
            if element.is_bar:
                self._link(element, element.stations[0], None, element.axes[0])  # or it would spin

    def _support(self, row: Row) -> None:
        joint, fix = self.joints[row["node"]], row.get("fix", [])
        names = {"pinned": FREEDOMS[:3], "fixed": FREEDOMS}[fix] if isinstance(fix, str) else fix
        self.fixed[joint] = [name in names for name in FREEDOMS]
        for name, stiffness in row.get("springs", {}).items():
            turns, axis = divmod(FREEDOMS.index(name), 3)
            self.springs.append(Spring(joint, None, np.eye(3)[axis], bool(turns), stiffness * (1e6 if turns else 1)))
        if self.is_plane:
            self.fixed[joint, 3:5] = self.fixed[joint, 5]
            self._hold(row["node"], None)

    def _hold(self, node: str, holds: Sequence[str] | None) -> None:
        joint = self.joints[node]
        ends = self.ends_at(joint)
        beams = [element for element, _ in ends if not element.is_bar]
        if holds is None or "lateral" in holds:
            element = (beams or [ends[0][0]])[0]
            self._link(element, joint, None, np.eye(3)[2] if self.is_plane else element.axes[2], turns=False)
        if holds is None or "twist" in holds:
            # Holding the twist of both sides of a slight bend would clamp it.
            held: list[Array] = []
            for beam in beams:
                if all(abs(beam.axes[0] @ axis) < np.cos(np.radians(45)) for axis in held):
                    held.append(beam.axes[0])
                    self._link(beam, joint, None, beam.axes[0])

    def _loads(self, model: Row) -> dict[str, Array]:
        """The forces on the stations, by combination or else by load case."""
        cases = {row["case"]: np.zeros_like(self.points) for row in model["loads"]}
        for row in model["loads"]:
            forces = cases[row["case"]]
            if "node" in row:
                forces[self.joints[row["node"]]] += [1e3 * row.get(f"f{axis}", 0) for axis in "xyz"]
            elif "element" in row:
                self._spread(forces, self._by_id[row["element"]], np.array([row.get(f"w{axis}", 0) for axis in "xyz"]))
            else:
                weight = -row["self_weight"] * self.steel["density"] * 9.80665e-9 * np.eye(3)[self.up]
                for element in self.elements:
                    self._spread(forces, element, weight * element.section.area)
        rows = model.get("combinations", [])
        return {row["id"]: sum(cases[case] * by for case, by in row["factors"].items()) for row in rows} or cases

    def _spread(self, forces: Array, element: Element, per_length: Array) -> None:
        share = per_length * element.length / self.pieces / 2
        forces[element.stations[:-1]] += share
        forces[element.stations[1:]] += share


def _refuse_what_is_not_read(model: Row) -> None:
    if model["units"] != UNITS or len(model["materials"]) != 1:
        raise ValueError(f"a model needs one material, and the units {UNITS}")
    for table, keys in (("elements", ELEMENT_KEYS), ("loads", LOAD_KEYS)):
        if unread := {key for row in model[table] for key in row} - keys:
            raise ValueError(f"these columns of {table} are not read: {sorted(unread)}")
