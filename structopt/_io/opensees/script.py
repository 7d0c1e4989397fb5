"""A structure and its loads, for OpenSees to solve. Written by structopt.

    pip install openseespy
    python this_file.py [CASE ...]

prints the displacements and reactions of each load case and combination as JSON, in the model's axes and units.
After an import, `solve(case)` gives those of one case. A movement that nothing resists comes out as zero.
"""

import json
import math
import sys
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import Any, NamedTuple

import openseespy.opensees as ops

Vector = Sequence[float]
Row = dict[str, Any]

# ---- The model. Every number is in the two UNITS. Six values are along x, y, z and then about x, y, z. ----

NAME: str = ""
UNITS: dict[str, str] = {}
UP: Vector = ()
# A plane model lies in x and y.
IS_PLANE: bool = False
SHEAR_DEFORMATION: bool = False
SECOND_ORDER: bool = False
# The directions that are printed.
DIRECTIONS: Sequence[str] = ()

MATERIALS: dict[str, Row] = {}

# Iz and Ay resist bending in the plane of the depth. The properties are in principal axes, which `principal_angle`
# turns from the element's y towards its -z, in radians.
SECTIONS: dict[str, Row] = {}

NODES: dict[str, Vector] = {}

# `y` is the local axis along the section's depth. `offsets` are rigid arms from the two nodes. `releases` has the
# stiffness of each end's joint in local axes, where it is not rigid. A "tension" bar goes slack.
ELEMENTS: dict[str, Row] = {}

# A tapered or haunched element is a row of stretches: from and to, as fractions of its length, and the properties at
# equally spaced stations.
TAPERS: dict[str, list[tuple[float, float, list[Row]]]] = {}

# `fix` and `springs` are in the support's own `axes`, if it has any. In the direction `lifts` it only pushes up.
SUPPORTS: dict[str, Row] = {}

# The nodes of each floor that is rigid in its plane.
DIAPHRAGMS: dict[str, list[str]] = {}

# In global axes. A place on an element is a fraction of its length between the arms.
#   self_weight: a factor
#   nodal: node, six forces
#   lines: element, from, to, the force per true length at each
#   points: element, at, six forces
#   temperatures: element, rise
#   settlements: node, six movements
LOAD_CASES: dict[str, Row] = {}

COMBINATIONS: dict[str, dict[str, float]] = {}

# ---- The analysis ----

ALL_DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
# OpenSees ties nodes only along the global axes. So a support, an arm, and what a joint does not release are springs
# that are this many times as stiff as the elements there.
RIGID = 2e7
# The share of its stiffness that a slack bar keeps, and that of a support that has lifted.
SLACK = 1e-8
LIFTED = 1e-13
# Springs of this share of the least stiffness steady the rotations that nothing resists. They carry no force.
STEADYING = 1e-2
# The P-Delta transformation sees only the sway of each piece. Its error falls as the square of their number.
STRETCHES_IN_SECOND_ORDER = 8
# The iteration ends when a step is this share of the displacements, or is below the second and no longer shrinks.
TOLERANCE = 1e-9
ROUNDING = 1e-6
PLAIN_ITERATIONS = 20
MAX_ITERATIONS = 100
# Five Gauss points between 0 and 1, with their weights.
GAUSS = (
    (0.046910077030668, 0.118463442528095),
    (0.230765344947158, 0.239314335249683),
    (0.5, 0.284444444444444),
    (0.769234655052842, 0.239314335249683),
    (0.953089922969332, 0.118463442528095),
)


def plus(first: Vector, second: Vector, factor: float = 1.0) -> list[float]:
    return [a + factor * b for a, b in zip(first, second, strict=True)]


def times(vector: Vector, factor: float) -> list[float]:
    return [factor * a for a in vector]


def cross(a: Vector, b: Vector) -> list[float]:
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def shares(station_count: int, at: float) -> list[float]:
    """Lagrange's weights on equally spaced stations from 0 to 1, for a place between them."""
    place = at * (station_count - 1)
    stations = range(station_count)
    return [math.prod((place - other) / (own - other) for other in stations if other != own) for own in stations]


class Stretch(NamedTuple):
    """A part of an element, with a node and a section at each of some equally spaced stations.

    A load is shared between the nodes by Lagrange's weights. The influence lines of a prismatic beam are cubics, so
    with four nodes its ends move exactly as they do under the load itself.
    """

    first: float
    last: float
    sections: list[Row]
    nodes: list[int]

    def weights(self, at: float) -> list[float]:
        return shares(len(self.sections), (at - self.first) / (self.last - self.first))

    def value(self, name: str, at: float) -> float:
        """A property of the section, at a fraction of the element's length."""
        pairs = zip(self.weights(at), self.sections, strict=True)
        return math.exp(sum(weight * math.log(section[name]) for weight, section in pairs))


class Member:
    """One of the ELEMENTS. `stiffness` is its own in the six local directions, roughly."""

    def __init__(self, name: str) -> None:
        self.row = row = ELEMENTS[name]
        self.section = section = SECTIONS[row["section"]]
        self.material = MATERIALS[section["material"]]
        self.is_bar = row.get("type", "frame") != "frame"
        self.arms = row.get("offsets", ((0, 0, 0), (0, 0, 0)))
        self.start = plus(NODES[row["start"]], self.arms[0])
        self.end = plus(NODES[row["end"]], self.arms[1])
        self.length = math.dist(self.start, self.end)
        self.x = times(plus(self.end, self.start, -1), 1 / self.length)
        self.y = row["y"]
        angle = section.get("principal_angle", 0)
        self.principal_z = plus(times(self.y, math.sin(angle)), cross(self.x, self.y), math.cos(angle))
        self.is_tapered = name in TAPERS
        self.stretches = [Stretch(*stretch, []) for stretch in TAPERS.get(name, self._even_stretches())]
        self.growth = 0.0

        section = max((row for stretch in self.stretches for row in stretch.sections), key=lambda row: row["A"])
        modulus = self.material["E"] / self.length
        self.stiffness = [modulus * section["A"], 0, 0, 0, 0, 0]
        if not self.is_bar:
            bending = 4 * modulus * max(section["Iy"], section["Iz"])
            shear = 3 * bending / self.length**2
            self.stiffness[1:] = [shear, shear, self.material["G"] * section["J"] / self.length, bending, bending]

    def _even_stretches(self) -> list[tuple[float, float, list[Row]]]:
        if self.is_bar:
            return [(0, 1, [self.section] * 2)]
        number = STRETCHES_IN_SECOND_ORDER if SECOND_ORDER else 1
        return [(index / number, (index + 1) / number, [self.section] * 4) for index in range(number)]

    def is_bent_by(self, node: str) -> bool:
        """Whether that node cannot turn about the local y or z without bending it."""
        releases = self.row.get("releases", {}).get("start" if node == self.row["start"] else "end", {})
        return not self.is_bar and 0 not in (releases.get("my"), releases.get("mz"))

    def point(self, at: float) -> list[float]:
        return plus(self.start, self.x, at * self.length)

    def gauss_points(self, first: float, last: float) -> Iterator[tuple[Stretch, float, float]]:
        """Between two places: the stretch, the place, and the length that it stands for."""
        for stretch in self.stretches:
            low = max(first, stretch.first)
            high = min(last, stretch.last)
            if high > low:
                for at, weight in GAUSS:
                    yield stretch, low + at * (high - low), weight * (high - low) * self.length


class Analysis:
    """The structure in OpenSees, under a sum of load cases."""

    def __init__(self, factors: dict[str, float]) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        self.cases = [(LOAD_CASES[name], factor) for name, factor in factors.items()]
        self.tags = count(1)
        self.members = {name: Member(name) for name in ELEMENTS}
        for factor, name, rise in self.loads("temperatures"):
            member = self.members[name]
            member.growth += factor * rise * member.material["alpha"] * member.length

        self.up_axis = [abs(component) for component in UP].index(1)
        self.points = {name: list(point) for name, point in NODES.items()}
        for first, *others in DIAPHRAGMS.values():
            for name in others:  # OpenSees wants them exactly level
                self.points[name][self.up_axis] = self.points[first][self.up_axis]
        self.nodes = {name: self.node(point) for name, point in self.points.items()}
        self.members_at: dict[str, list[Member]] = {name: [] for name in NODES}
        for member in self.members.values():
            self.add_member(member)
        self.grounds = {name: self.add_support(name, support) for name, support in SUPPORTS.items()}
        self.add_diaphragms()
        self.steady_nodes()
        self.add_loads()

    def loads(self, kind: str) -> Iterator[tuple[Any, ...]]:
        """Each row of this kind, after its factor."""
        for case, factor in self.cases:
            for row in case.get(kind, ()):
                yield factor, *row

    def node(self, point: Vector) -> int:
        tag = next(self.tags)
        ops.node(tag, *map(float, point))
        return tag

    def spring(self, stiffness: float, in_compression: float | None = None, rest_length: float = 0.0) -> int:
        """An elastic material, which is free of stress at the strain `rest_length`."""
        tag = next(self.tags)
        ops.uniaxialMaterial("Elastic", tag, float(stiffness), 0.0, float(in_compression or stiffness))
        if not rest_length:
            return tag
        shifted = next(self.tags)
        ops.uniaxialMaterial("InitStrainMaterial", shifted, tag, -rest_length)
        return shifted

    def link(self, first: int, second: int, springs: dict[int, int], x: Vector, y: Vector) -> None:
        """Springs between two nodes at one point, by their directions in the axes x and y."""
        if springs:
            directions = [direction + 1 for direction in springs]
            options = ["-mat", *springs.values(), "-dir", *directions, "-orient", *map(float, (*x, *y))]
            ops.element("zeroLength", next(self.tags), first, second, *options)

    def transformation(self, z: Vector) -> int:
        tag = next(self.tags)
        ops.geomTransf("PDelta" if SECOND_ORDER else "Linear", tag, *map(float, z))
        return tag

    # Elements

    def add_member(self, member: Member) -> None:
        last = self.add_end(member, 0)
        end = self.add_end(member, 1)
        transformation = self.transformation(member.principal_z)
        for stretch in member.stretches:
            pieces = len(stretch.sections) - 1
            stations = [stretch.first + (stretch.last - stretch.first) * index / pieces for index in range(pieces + 1)]
            stretch.nodes.append(last)
            for low, high in pairwise(stations):
                is_end = stretch is member.stretches[-1] and high == stations[-1]
                nodes = (last, end if is_end else self.node(member.point(high)))
                if member.is_bar:
                    self.add_bar(member, nodes, transformation)
                else:
                    self.add_beam(member, stretch, low, high, nodes, transformation)
                last = nodes[1]
                stretch.nodes.append(last)

    def add_end(self, member: Member, end: int) -> int:
        """Any arm, and then any joint. Gives the node at which the element itself ends."""
        side = ("start", "end")[end]
        self.members_at[member.row[side]].append(member)
        node = self.nodes[member.row[side]]
        point = (member.start, member.end)[end]
        if any(member.arms[end]):
            tip = self.node(point)
            self.add_arm(member, node, tip, member.arms[end])
            node = tip
        releases = member.row.get("releases", {}).get(side, {})
        # What a beam grows by with its temperature is put into the joint at its start.
        growth = member.growth if end == 0 else 0.0
        if member.is_bar or not (releases or growth):
            return node

        inner = self.node(point)
        springs = {}
        for direction, name in enumerate(FORCES):
            stiffness = releases.get(name, RIGID * member.stiffness[direction])
            if stiffness:
                springs[direction] = self.spring(stiffness, rest_length=growth if name == "fx" else 0.0)
        self.link(node, inner, springs, member.x, member.y)
        return inner

    def add_arm(self, member: Member, node: int, tip: int, arm: Vector) -> None:
        """A link, since OpenSees cannot tie one node to another that a diaphragm ties already."""
        along = max(member.stiffness[:3])
        about = max(*member.stiffness[3:], along * math.hypot(*arm) ** 2)
        springs = [self.spring(RIGID * along)] * 3 + [self.spring(RIGID * about)] * 3
        across = max(cross(arm, member.x), cross(arm, member.y), key=lambda vector: math.hypot(*vector))
        options = ["-mat", *springs, "-dir", *range(1, 7)]
        if SECOND_ORDER:
            options += ["-pDelta", 0.5, 0.5, 0.5, 0.5]
        ops.element("twoNodeLink", next(self.tags), node, tip, *options, "-orient", *across)

    def add_bar(self, member: Member, nodes: tuple[int, int], transformation: int) -> None:
        rigidity = member.material["E"] * member.section["A"]
        in_compression = SLACK * rigidity if member.row["type"] == "tension" else rigidity
        material = self.spring(rigidity, in_compression, member.growth / member.length)
        if not SECOND_ORDER:
            ops.element("Truss", next(self.tags), *nodes, 1.0, material)
            return
        # A Truss takes no transformation. A beam with an axial section alone is the same bar, and does.
        tag = next(self.tags)
        ops.section("Aggregator", tag, material, "P")
        ops.beamIntegration("Legendre", tag, tag, 1)
        ops.element("dispBeamColumn", tag, *nodes, transformation, tag)

    def add_beam(
        self, member: Member, stretch: Stretch, low: float, high: float, nodes: tuple[int, int], transformation: int
    ) -> None:
        """The piece between two fractions of the length."""
        tag = next(self.tags)
        if not member.is_tapered and not SHEAR_DEFORMATION:
            values = member.section | member.material
            constants = [float(values[name]) for name in ("A", "E", "G", "J", "Iy", "Iz")]
            ops.element("elasticBeamColumn", tag, *nodes, *constants, transformation)
            return
        if member.is_tapered:
            places = [low + at * (high - low) for at, _ in GAUSS]
            rows = [{name: stretch.value(name, at) for name in stretch.sections[0]} for at in places]
            sections = [self.section(member.material | row) for row in rows]
        else:
            sections = [self.section(member.material | member.section)] * len(GAUSS)
        stations, weights = zip(*GAUSS, strict=True)
        ops.beamIntegration("UserDefined", tag, len(GAUSS), *sections, *stations, *weights)
        ops.element("forceBeamColumn", tag, *nodes, transformation, tag)

    def section(self, values: Row) -> int:
        constants = [values[name] for name in ("E", "A", "Iz", "Iy", "G", "J")]
        if SHEAR_DEFORMATION:
            constants += [values[name] / values["A"] if name in values else RIGID**2 for name in ("Ay", "Az")]
        tag = next(self.tags)
        ops.section("Elastic", tag, *map(float, constants))
        return tag

    # Supports and floors

    def add_support(self, name: str, support: Row) -> int:
        """Springs to a node in the ground, which is given."""
        ground = self.node(self.points[name])
        settlement = [0.0] * 6
        for factor, node, movement in self.loads("settlements"):
            if node == name:
                settlement = plus(settlement, movement, factor)
        for direction, movement in enumerate(settlement):
            ops.sp(ground, direction + 1, movement)

        members = self.members_at[name] or list(self.members.values())
        along = max(max(member.stiffness[:3]) for member in members)
        about = max(member.stiffness[5] or member.stiffness[0] * member.length**2 for member in members)
        axes = support.get("axes", ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
        stiffnesses = dict(support.get("springs", {}))
        for direction in support.get("fix", ()):
            stiffnesses[direction] = RIGID * (about if direction.startswith("r") else along)
        springs = {}
        for direction, stiffness in stiffnesses.items():
            number = ALL_DIRECTIONS.index(direction)
            if direction != support.get("lifts"):
                springs[number] = self.spring(stiffness)
            elif axes[number][self.up_axis] * UP[self.up_axis] > 0:
                springs[number] = self.spring(LIFTED * along, stiffness)
            else:
                springs[number] = self.spring(stiffness, LIFTED * along)
        self.link(ground, self.nodes[name], springs, axes[0], axes[1])
        return ground

    def add_diaphragms(self) -> None:
        for names in DIAPHRAGMS.values():
            leader, *followers = (self.nodes[name] for name in names)
            for follower in followers:
                if IS_PLANE:
                    ops.equalDOF(leader, follower, 1)
                else:
                    ops.rigidDiaphragm(self.up_axis + 1, leader, follower)

    def steady_nodes(self) -> None:
        """A joint of bars can turn freely, as can a beam about its axis, and a node that no element uses can move.

        These springs are in the tangent alone. They keep it regular, and the iteration takes out their effect.
        """
        extent = max(max(values) - min(values) for values in zip(*NODES.values(), strict=True))
        least = STEADYING * self.least_rotational_stiffness(extent)
        about = self.steadying(least)
        along = self.steadying(least / extent**2)
        for name, node in self.nodes.items():
            if IS_PLANE:
                ops.fix(node, 0, 0, 1, 1, 1, 0)
            anchor = self.node(self.points[name])
            ops.fix(anchor, 1, 1, 1, 1, 1, 1)
            bent = next((member for member in self.members_at[name] if member.is_bent_by(name)), None)
            if bent:
                self.link(anchor, node, {3: about}, bent.x, bent.y)
                continue
            springs = dict.fromkeys(range(3, 6), about)
            if not self.members_at[name]:
                springs |= dict.fromkeys(range(3), along)
            self.link(anchor, node, springs, (1, 0, 0), (0, 1, 0))

    def least_rotational_stiffness(self, extent: float) -> float:
        """Roughly, that of a chain of the softest parts across the whole structure."""
        stiffnesses = []
        for member in self.members.values():
            own = [1e-3 * member.stiffness[0] * member.length**2, *member.stiffness[3:]]
            for releases in member.row.get("releases", {}).values():
                own += [value for name, value in releases.items() if name.startswith("m")]
            stiffnesses += times(own, (member.length / extent) ** 2)
        for support in SUPPORTS.values():
            stiffnesses += [value for name, value in support.get("springs", {}).items() if name.startswith("r")]
        return min(value for value in stiffnesses if value)

    def steadying(self, stiffness: float) -> int:
        tag = next(self.tags)
        ops.uniaxialMaterial("Penalty", tag, self.spring(0), stiffness, "-noStress")
        return tag

    # Loads

    def add_loads(self) -> None:
        totals: dict[int, list[float]] = {}

        def add(node: int, forces: Vector, factor: float) -> None:
            totals[node] = plus(totals.get(node, [0.0] * 6), forces, factor)

        def share(stretch: Stretch, at: float, forces: Vector, factor: float) -> None:
            for node, weight in zip(stretch.nodes, stretch.weights(at), strict=True):
                add(node, forces, factor * weight)

        for factor, name, forces in self.loads("nodal"):
            add(self.nodes[name], forces, factor)
        for factor, name, at, forces in self.loads("points"):
            stretch = next(stretch for stretch in self.members[name].stretches if at <= stretch.last)
            share(stretch, at, forces, factor)
        for factor, name, first, last, at_first, at_last in self.loads("lines"):
            for stretch, at, length in self.members[name].gauss_points(first, last):
                intensity = plus(at_first, plus(at_last, at_first, -1), (at - first) / (last - first))
                share(stretch, at, (*intensity, 0, 0, 0), factor * length)
        self_weight = sum(factor * case.get("self_weight", 0) for case, factor in self.cases)
        for member in self.members.values() if self_weight else ():
            for stretch, at, length in member.gauss_points(0, 1):
                weight = member.material["unit_weight"] * stretch.value("A", at) * length
                share(stretch, at, (*UP, 0, 0, 0), -self_weight * weight)
        for node, forces in totals.items():
            ops.load(node, *forces)

    # The solution

    def run(self) -> bool:
        """Newton's method, one step at a time, until the nodes stop moving. Gives whether they did."""
        ops.constraints("Transformation")
        ops.numberer("Plain")
        ops.system("UmfPack")
        ops.integrator("LoadControl", 0.0)
        ops.algorithm("Linear")
        ops.analysis("Static")
        longest = max(member.length for member in self.members.values())
        before = [0.0] * 6 * len(self.nodes)
        last_step = math.inf
        for iteration in range(MAX_ITERATIONS):
            if iteration == PLAIN_ITERATIONS:
                # Rounding spoils the tangent of a bay that only slack bars hold. This method does not depend on it.
                ops.test("FixedNumIter", 4)
                ops.algorithm("KrylovNewton")
            if ops.analyze(1) != 0:
                return False
            now: list[float] = []
            for node in self.nodes.values():
                movement = ops.nodeDisp(node)
                now += [*movement[:3], *times(movement[3:], longest)]
            if not math.isfinite(sum(now)):
                return False
            step = math.dist(now, before) / (math.hypot(*now) or 1)
            if step <= TOLERANCE or last_step <= step <= ROUNDING:
                return not self.leans_on_nothing(max(map(abs, now)) / longest)
            before = now
            last_step = step
        return False

    def leans_on_nothing(self, relative_movement: float) -> bool:
        """Whether only the slight stiffness of slack bars or of lifted supports holds the structure."""
        has_slack_bars = any(row.get("type") == "tension" for row in ELEMENTS.values())
        return relative_movement > 10 and (has_slack_bars or any("lifts" in row for row in SUPPORTS.values()))

    def results(self) -> Row:
        ops.reactions()
        numbers = [ALL_DIRECTIONS.index(direction) for direction in DIRECTIONS]
        return {
            "displacements": {
                name: {ALL_DIRECTIONS[number]: ops.nodeDisp(node, number + 1) for number in numbers}
                for name, node in self.nodes.items()
            },
            "reactions": {
                name: {FORCES[number]: ops.nodeReaction(ground, number + 1) for number in numbers}
                for name, ground in self.grounds.items()
            },
        }


def solve(case: str) -> Row:
    """The displacements and reactions of a load case or a combination, by node."""
    analysis = Analysis(COMBINATIONS.get(case, {case: 1.0}))
    if not analysis.run():
        return {"reason": "OpenSees found no equilibrium", "displacements": {}, "reactions": {}}
    return analysis.results()


def main(names: Sequence[str]) -> None:
    known = [*LOAD_CASES, *COMBINATIONS]
    for name in names:
        if name not in known:
            sys.exit(f"There is no case {name!r}. The cases are {known}.")
    cases = {name: solve(name) for name in names or known}
    print(json.dumps({"name": NAME, "units": UNITS, "cases": cases}, indent=1))


if __name__ == "__main__":
    main(sys.argv[1:])
