"""Small structures in which a joint looks like a restraint and may not be one. Lengths are in m and forces in kN."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from collapse_study.mesh import Row
from collapse_study.sketch import Sketch

Family = Callable[[Sketch], None]

PLANE, SPACE, BOTH = (False,), (True,), (False, True)
FAMILIES: dict[str, tuple[Family, tuple[bool, ...]]] = {}


def family(spaces: tuple[bool, ...]) -> Callable[[Family], Family]:
    def register(draw: Family) -> Family:
        FAMILIES[draw.__name__] = draw, spaces
        return draw

    return register


def build(name: str, seed: int) -> Row:
    draw, spaces = FAMILIES[name]
    sketch = Sketch(name, seed, spaces)
    draw(sketch)
    return sketch.data


def _column(s: Sketch, name: str, x: float, heights: list[float], force: float) -> list[str]:
    nodes = [s.node(f"{name}{level}", x, height) for level, height in enumerate(heights)]
    s.line("column", *nodes)
    s.column_ends(nodes[0], nodes[-1])
    s.press(nodes[-1], force)
    return nodes


@family(BOTH)
def tied_columns(s: Sketch) -> None:
    """Two columns that are tied only to each other."""
    s.section("column", "pipe", "box", "I")
    s.section("tie", "pipe")
    heights = list(np.linspace(0, s.between(6, 12), s.one_of(3, 4)))
    force = s.between(300, 1800)
    left = _column(s, "A", 0, heights, force)
    right = _column(s, "B", s.between(2, 5), heights, force * s.one_of(1, 1, 0.6))
    for pair in zip(left[1:-1], right[1:-1], strict=True):
        s.bars("tie", *pair)


@family(BOTH)
def sprung_strut(s: Sketch) -> None:
    """On a spring that is softer or stiffer than the one that would just brace it."""
    s.section("strut", "pipe", "box")
    length, force = s.between(6, 12), s.between(300, 1800)
    s.line("strut", s.node("A", 0, 0), s.node("B", length * s.between(0.35, 0.5), 0), s.node("C", length, 0))
    s.beam_ends("A", "C")
    stiffness = s.between(0.05, 3) * 4 * force / length
    s.add("supports", node="B", springs=dict.fromkeys("yz" if s.in_space else "y", stiffness))
    s.add("loads", case="ULS", node="C", fx=-force)


@family(BOTH)
def hinged_column(s: Sketch) -> None:
    """A cantilever that carries a pendulum."""
    s.section("column", "pipe", "box")
    height = s.between(4, 8)
    s.line("column", s.node("A", 0, 0), s.node("B", 0, height * s.between(0.45, 0.85)), hinges=["end"])
    s.line("column", "B", s.node("C", 0, height))
    s.clamp("A")
    s.support("C", "x", "x y")
    s.press("C", s.between(300, 1500))


@family(BOTH)
def spliced_column(s: Sketch) -> None:
    """Two sections and a load at the splice, with the top free or held."""
    shape = s.one_of("pipe", "box", "I")
    s.section("lower", shape)
    s.section("upper", shape)
    height, force = s.between(5, 9), s.between(150, 900)
    s.line("lower", s.node("A", 0, 0), s.node("B", 0, height * s.between(0.35, 0.7)))
    s.line("upper", "B", s.node("C", 0, height))
    if s.one_of(True, False):
        s.clamp("A")
    else:
        s.column_ends("A", "C")
    s.press("B", force)
    s.press("C", force * s.between(0.1, 1))


@family(BOTH)
def braced_column(s: Sketch) -> None:
    """The braces carry nothing while the column is straight."""
    s.section("column", "pipe", "box", "I")
    s.section("brace", "pipe")
    height, reach = s.between(7, 12), s.between(3, 8)
    middle = _column(s, "A", 0, [0, height / 2, height], s.between(600, 2500))[1]
    level = s.one_of(0, height / 2)
    anchors = [s.node("X", reach, level)] + ([s.node("Y", 0, level, reach)] if s.in_space else [])
    for anchor in anchors:
        s.bars("brace", middle, anchor)
        s.pin(anchor)


@family(PLANE)
def lattice_column(s: Sketch) -> None:
    """Pin-ended and laced, so narrow that the whole buckles at about the load of a panel."""
    s.section("chord", "pipe")
    s.section("lace", "pipe")
    panels, pitch = s.one_of(5, 6, 7), s.between(1.5, 2.5)
    height = panels * pitch
    width = height / s.between(25, 50)
    zigzag = [s.node(f"N{step}", (-1) ** step * width / 2, step * pitch / 2) for step in range(1, 2 * panels)]
    s.bars("chord", s.node("A", 0, 0), *zigzag[::2], s.node("B", 0, height))
    s.bars("chord", "A", *zigzag[1::2], "B")
    s.bars("lace", *zigzag)
    s.column_ends("A", "B")
    s.press("B", s.between(250, 1000))


@family(SPACE)
def mast(s: Sketch) -> None:
    """Three legs, free at the top, under weight and a little wind."""
    s.section("leg", "pipe")
    s.section("lace", "pipe")
    pitch = s.between(2, 3.5)
    radius = pitch / s.between(5, 10)
    plan = radius * np.exp(2j * np.pi * np.arange(3) / 3)
    rings = [[s.node(f"N{tier}{n}", at.real, tier * pitch, at.imag) for n, at in enumerate(plan)] for tier in range(3)]
    s.node("T", 0, 3 * pitch)
    for leg in zip(*rings, strict=True):
        s.bars("leg", *leg, "T")
        s.pin(leg[0])
    for lower, upper in pairwise(rings):
        s.bars("lace", *upper, upper[0])
        for corner in range(3):
            s.bars("lace", lower[corner - 1], upper[corner])
    force = s.between(200, 900)
    s.press("T", force)
    s.add("loads", case="ULS", node="T", fx=force * s.between(0.0005, 0.01))


@family(BOTH)
def arch(s: Sketch) -> None:
    """A parabola under the loads that leave it without moments. In space it stands free on clamped feet."""
    s.section("rib", "pipe", "box")
    span, count, force = s.between(15, 35), s.one_of(6, 8), s.between(30, 150)
    rise = span * s.between(0.08, 0.3)
    nodes = [s.node(f"N{n}", span * at, 4 * rise * at * (1 - at)) for n, at in enumerate(np.linspace(0, 1, count + 1))]
    s.line("rib", *nodes)
    hold = s.clamp if s.in_space else s.one_of(s.pin, s.pin, s.clamp)
    hold(nodes[0])
    hold(nodes[-1])
    for node in nodes[1:-1]:
        s.press(node, force)


@family(BOTH)
def shallow_truss(s: Sketch) -> None:
    """A pair of bars, or in space a low dome of three to six, that can snap through."""
    s.section("bar", "pipe", "box")
    radius, count = s.between(2.5, 6), s.one_of(3, 4, 6) if s.in_space else 2
    s.node("T", 0, radius * s.between(0.04, 0.12))
    for number, at in enumerate(radius * np.exp(2j * np.pi * np.arange(count) / count)):
        s.bars("bar", s.node(f"N{number}", at.real, 0, at.imag), "T")
        s.pin(f"N{number}")
    s.press("T", count * s.between(15, 60))


@family(BOTH)
def cantilever(s: Sketch) -> None:
    """Upright, sloping or level, and with no k given."""
    s.section("arm", "I", "I", "pipe")
    length, slope = s.between(3, 6), np.radians(s.one_of(90, 90, 30, 0))
    s.line("arm", s.node("A", 0, 0), s.node("B", length * np.cos(slope), length * np.sin(slope)))
    s.clamp("A")
    along, across = s.one_of((s.between(200, 900), s.between(0.5, 10)), (s.between(5, 100), s.between(15, 60)))
    s.add("loads", case="ULS", node="B", fx=float(across * np.sin(slope) - along * np.cos(slope)))
    s.press("B", float(along * np.sin(slope) + across * np.cos(slope)))


@family(BOTH)
def leaning_portal(s: Sketch) -> None:
    """A portal that steadies a pin-ended column. In space, supports hold the eaves across the frame."""
    s.section("column", "I", "box")
    s.section("beam", "I")
    s.section("prop", "pipe")
    height, span, force = s.between(3.5, 6), s.between(5, 9), s.between(100, 600)
    for name, x in zip("ABC", (0, span, span + 4), strict=True):
        s.node(f"{name}0", x, 0)
        s.node(f"{name}1", x, height)
        s.support(f"{name}0", "x y", "x y z" if name == "C" else "x y z rz")
        if s.in_space:
            s.add("supports", node=f"{name}1", fix=["y"])
    s.line("column", "A0", "A1")
    s.line("column", "B0", "B1")
    s.spread(s.line("beam", "A1", "B1"), s.between(2, 20))
    s.bars("prop", "B1", "C1", "C0")
    s.press("A1", force)
    s.press("B1", force)
    s.press("C1", force * s.between(0.5, 3))


@family(PLANE)
def uplift_truss(s: Sketch) -> None:
    """Purlins hold the top chord. Wind compresses the bottom chord, which has one stay or none."""
    for name in ("top", "bottom", "web"):
        s.section(name, "pipe")
    pitch, depth, force = s.between(2.5, 4), s.between(1, 1.8), s.between(15, 45)
    zigzag = [s.node(f"N{step}", step * pitch / 2, step % 2 * depth) for step in range(9)]
    s.bars("bottom", *zigzag[::2])
    s.bars("top", *zigzag[1::2])
    s.bars("web", *zigzag)
    s.beam_ends(zigzag[0], zigzag[-1])
    uplift = force * s.between(0.3, 0.9)
    for node in zigzag[1::2]:
        s.press(node, force)
        s.press(node, -uplift, "uplift")
    for node in zigzag[1::2] + s.one_of([], [zigzag[4]], [zigzag[2]]):
        s.add("restraints", node=node)


@family(PLANE)
def beam_under_post(s: Sketch) -> None:
    """Loaded through a post or a hanger, neither of which holds it sideways."""
    s.section("beam", "I")
    s.section("post", "pipe")
    span = s.between(6, 12)
    x = span * s.between(0.3, 0.5)
    s.line("beam", s.node("A", 0, 0), s.node("M", x, 0), s.node("B", span, 0))
    s.bars("post", "M", s.node("P", x, s.one_of(2, -2)))
    s.beam_ends("A", "B")
    s.add("supports", node="P", fix=["x"])
    s.press("P", s.between(30, 150))


@family(SPACE)
def tied_beams(s: Sketch) -> None:
    """Two beams that are tied only to each other."""
    s.section("beam", "I")
    s.section("tie", "pipe")
    places, force = np.linspace(0, s.between(7, 12), s.one_of(3, 4)), s.between(25, 100)
    beams = [[s.node(f"{name}{n}", x, 0, depth) for n, x in enumerate(places)] for name, depth in (("A", 0), ("B", 2))]
    for nodes in beams:
        s.line("beam", *nodes)
        s.beam_ends(nodes[0], nodes[-1])
    for pair in list(zip(*beams, strict=True))[1:-1]:
        s.bars("tie", *pair)
        for node in pair:
            s.press(node, force)


@family(SPACE)
def girder_with_joists(s: Sketch) -> None:
    """The joists are hinged to it. Their far ends are anchored, or slide and so hold nothing."""
    s.section("girder", "I")
    s.section("joist", "I")
    places, reach, load = np.linspace(0, s.between(7, 12), s.one_of(3, 4)), s.between(3, 5), s.between(10, 35)
    nodes = [s.node(f"G{n}", x, 0) for n, x in enumerate(places)]
    s.line("girder", *nodes)
    s.beam_ends(nodes[0], nodes[-1])
    fix = s.one_of(["x", "y", "z", "ry"], ["x", "z", "ry"])
    for node, x in zip(nodes[1:-1], places[1:-1], strict=True):
        s.spread(s.line("joist", node, s.node(f"W{node}", x, 0, reach), hinges=["start"]), load)
        s.add("supports", node=f"W{node}", fix=fix)


@family(BOTH)
def beam_on_its_side(s: Sketch) -> None:
    """A welded I on its side can be made so wide that it bends about its stronger axis."""
    s.section("beam", "I")
    s.spread(s.line("beam", s.node("A", 0, 0), s.node("B", s.between(5, 11), 0), roll=90), s.between(3, 15))
    s.beam_ends("A", "B")


@family(BOTH)
def long_bar(s: Sketch) -> None:
    """A level strut that sags under its own weight."""
    s.section("bar", "pipe", "box")
    s.bars("bar", s.node("A", 0, 0), s.node("B", s.between(8, 16), 0))
    s.pin("A")
    s.support("B", "y", "y z")
    s.add("loads", case="ULS", node="B", fx=-s.between(15, 200))
    s.add("loads", case="ULS", self_weight=1.35)
