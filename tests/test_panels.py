"""Panels: tributary areas against closed forms, resultants against the outline's own, and refusals."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import structopt
from builders import analyzed, bar, between, designed, model, refusal
from structopt._design import panel_forces
from structopt._design.analysis_input import build_structure
from structopt._design.curves import Curves
from structopt._design.load_input import build_loads
from structopt._design.row_numbers import number_rows
from structopt._design.setup import set_up
from structopt._design.shape_variables import ShapeVariables
from structopt._report.balance import NOT_BALANCED, balance_table
from structopt._report.plots.canvas import Canvas
from structopt._report.plots.loads import draw_loads
from test_gradients import assert_gradients_agree

RECTANGLE = {"A": (0, 0, 0), "B": (6, 0, 0), "C": (6, 4, 0), "D": (0, 4, 0)}
EDGES = ["AB", "BC", "CD", "DA"]


def panelled(nodes, elements, corners, span, load=None, panel=None, **more):
    """Every node is fixed, and the panel has a pressure of 1 downwards unless `load` says otherwise."""
    panels = [{"id": "P", "nodes": list(corners), "span": span, **(panel or {})}]
    loads = [{"panel": "P", **(load or {"pz": -1})}]
    return model(nodes, elements, dict.fromkeys(nodes, "fixed"), loads, panels=panels, **more)


def grid(xs, ys, span, **more):
    """A floor with beams on all its grid lines, as one panel."""
    nodes = {f"{i}_{j}": (x, y, 0) for i, x in enumerate(xs) for j, y in enumerate(ys)}
    elements = [f"{i}_{j}-{i + 1}_{j}" for i in range(len(xs) - 1) for j in range(len(ys))]
    elements += [f"{i}_{j}-{i}_{j + 1}" for i in range(len(xs)) for j in range(len(ys) - 1)]
    i, j = len(xs) - 1, len(ys) - 1
    return panelled(nodes, elements, ["0_0", f"{i}_0", f"{i}_{j}", f"0_{j}"], span, **more)


def structure_and_loads(data):
    read = structopt.Model.model_validate(data)
    numbers = number_rows(read)
    shape = ShapeVariables(read)
    structure = build_structure(read, numbers, shape.coordinates(shape.start), tapers=None)
    return structure, build_loads(read, numbers, structure, shape)


def diagrams(data, axis=2):
    """By element, a row of (from, to, first, last) for each line load, with loads against the axis positive."""
    lines = structure_and_loads(data)[1].lines
    rows = np.hstack([lines.extent, -lines.intensity[..., axis]])
    return {data["elements"][element]["id"]: rows[lines.element == element] for element in np.unique(lines.element)}


def assert_diagrams(data, expected, axis=2, within=1e-9):
    found = diagrams(data, axis)
    assert found.keys() == expected.keys()
    for name, rows in expected.items():
        rows = [(0, 1, rows, rows)] if np.isscalar(rows) else rows
        assert found[name] == pytest.approx(np.array(rows), abs=within), name


def resultant(data):
    """The force, and the moment about the origin, of all that reaches the structure. Simpson's rule is exact here."""
    structure, loads = structure_and_loads(data)
    force = loads.nodal[0, :, :3].sum(axis=0)
    moment = (loads.nodal[0, :, 3:] + np.cross(structure.coordinates, loads.nodal[0, :, :3])).sum(axis=0)
    lines = loads.lines
    start, end = structure.end_points[lines.element].swapaxes(0, 1)
    length = np.linalg.norm(end - start, axis=1)[:, None] * np.diff(lines.extent)
    for share, weight in ((0, 1 / 6), (0.5, 4 / 6), (1, 1 / 6)):
        place = start + (lines.extent[:, :1] + share * np.diff(lines.extent)) * (end - start)
        lump = weight * length * ((1 - share) * lines.intensity[:, 0] + share * lines.intensity[:, 1])
        force = force + lump.sum(axis=0)
        moment = moment + np.cross(place, lump).sum(axis=0)
    return np.append(force, moment)


# Closed forms


def test_one_way_goes_to_the_beams_across_the_span():
    assert_diagrams(panelled(RECTANGLE, EDGES, "ABCD", "y"), {"AB": 2, "CD": 2})
    assert_diagrams(panelled(RECTANGLE, EDGES, "DCBA", "x"), {"BC": 3, "DA": 3})


def test_a_whole_floor_gives_each_beam_one_load_of_half_the_spacings():
    widths = {0: 1, 1: 2.5, 2: 2, 3: 0.5}
    expected = {f"{i}_{j}-{i}_{j + 1}": width for i, width in widths.items() for j in range(2)}
    assert_diagrams(grid([0, 2, 5, 6], [0, 6, 13], "x"), expected)


def test_panels_of_single_bays_merge_into_the_same_loads():
    data = grid([0, 2, 5], [0, 6], "x")
    data["panels"] = [{"id": i, "nodes": [f"{i}_0", f"{i + 1}_0", f"{i + 1}_1", f"{i}_1"], "span": "x"} for i in (0, 1)]
    data["loads"] = [{"case": "L", "panel": i, "pz": -1} for i in (0, 1)]
    assert_diagrams(data, {"0_0-0_1": 1, "1_0-1_1": 2.5, "2_0-2_1": 1.5})


def test_both_ways_gives_trapezoids_and_triangles():
    trapezoid = [(0, 1 / 3, 0, 2), (1 / 3, 2 / 3, 2, 2), (2 / 3, 1, 2, 0)]
    triangle = [(0, 0.5, 0, 2), (0.5, 1, 2, 0)]
    expected = {"AB": trapezoid, "CD": trapezoid, "BC": triangle, "DA": triangle}
    assert_diagrams(panelled(RECTANGLE, EDGES, "ABCD", "both"), expected)
    floor = diagrams(grid([0, 6, 12, 18, 24], [0, 4, 8, 12, 16], "both"))
    assert floor["1_2-2_2"] == pytest.approx(np.array(trapezoid) * [1, 1, 2, 2], abs=1e-9)
    assert floor["2_1-2_2"] == pytest.approx(np.array(triangle) * [1, 1, 2, 2], abs=1e-9)


def test_a_triangle_divides_at_its_incentre():
    data = panelled({"A": (0, 0, 0), "B": (4, 0, 0), "C": (0, 3, 0)}, ["AB", "BC", "CA"], "ABC", "both")
    peaks = {"AB": 1 / 4, "BC": 3 / 5, "CA": 2 / 3}
    assert_diagrams(data, {name: [(0, at, 0, 1), (at, 1, 1, 0)] for name, at in peaks.items()})


def test_a_reentrant_corner_takes_the_area_that_is_nearest_to_it():
    corners = [(0, 0), (6, 0), (6, 2), (2, 2), (2, 6), (0, 6)]
    nodes = {name: (*at, 0) for name, at in zip("ABCDEF", corners, strict=True)}
    _, loads = structure_and_loads(panelled(nodes, ["AB", "BC", "CD", "DE", "EF", "FA"], "ABCDEF", "both"))
    # Two sectors of 45° of the parabola r = 2 / (1 + cos θ).
    tangent = np.tan(np.pi / 8)
    assert -loads.nodal[0, 3, 2] == pytest.approx(2 * (tangent + tangent**3 / 3), rel=1e-4)


def test_a_beam_that_runs_on_is_loaded_only_under_the_panel():
    nodes = RECTANGLE | {"E": (12, 0, 0), "F": (12, 4, 0)}
    elements = ["AE", "DF", "BC"]
    assert_diagrams(panelled(nodes, elements, "ABCD", "y"), {"AE": [(0, 0.5, 2, 2)], "DF": [(0, 0.5, 2, 2)]})


def test_an_overhang_levers_on_the_span_behind_it():
    data = grid([0, 4, 8, 10], [0, 6], "x")
    data["elements"] = [row for row in data["elements"] if row["id"] != "3_0-3_1"]
    assert_diagrams(data, {"0_0-0_1": 2, "1_0-1_1": 2 + 1.5, "2_0-2_1": 6**2 / (2 * 4)})


def test_of_two_beams_in_one_place_only_one_takes_an_area():
    data = panelled(RECTANGLE, [*EDGES, "BA"], "ABCD", "both")
    assert diagrams(data)["CD"][:, 2:].max() == pytest.approx(2)


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        ({"pz": -2}, (0, 0, -5)),
        ({"pz": -2, "axes": "projected"}, (0, 0, -4)),
        ({"py": 2, "axes": "projected"}, (0, 3, 0)),
        ({"pz": -2, "axes": "local"}, (0, 3, -4)),
        ({"px": 2, "py": 2, "axes": "local"}, (5, 4, 3)),
        ({"pz": "-2000 Pa"}, (0, 0, -5)),
        ({"pz": "-75 psf"}, (0, 0, -2.5 * 3.591019)),
    ],
)
def test_axes_and_units_on_a_slope_of_3_in_4(load, expected):
    nodes = RECTANGLE | {"C": (6, 4, 3), "D": (0, 4, 3)}
    lines = structure_and_loads(panelled(nodes, EDGES, "ABCD", "y", load))[1].lines
    assert lines.element.tolist() == [0, 2]
    assert lines.intensity == pytest.approx(np.broadcast_to(expected, (2, 2, 3)), abs=1e-5)


def test_a_bars_share_goes_to_its_nodes():
    data = panelled(RECTANGLE, EDGES, "ABCD", "both", section=bar())
    assert [row["fz"] for row in analyzed(data)["cases"]["L"]["reactions"].values()] == pytest.approx([6] * 4)
    mixed = panelled(RECTANGLE, [("AB", {"type": "truss"}), "CD"], "ABCD", "y")
    assert structure_and_loads(mixed)[1].nodal[0, :, 2] == pytest.approx([-6, -6, 0, 0])


@pytest.mark.parametrize("kind", ["tension", "truss"])
def test_bracing_carries_only_if_its_section_is_named(kind):
    elements = [*EDGES, ("AC", {"type": kind}), ("BD", {"type": kind})]
    assert_diagrams(panelled(RECTANGLE, elements, "ABCD", "y"), {"AB": 2, "CD": 2})
    named = panelled(RECTANGLE, elements, "ABCD", "y", panel={"sections": ["s"]})
    assert structure_and_loads(named)[1].nodal[0, :, 2] == pytest.approx([-18 / 4] * 4)


def test_sections_choose_the_carriers():
    data = grid([0, 2, 6], [0, 6], "x", panel={"sections": ["s"]})
    data["sections"].append(data["sections"][0] | {"id": "tie"})
    next(row for row in data["elements"] if row["id"] == "1_0-1_1")["section"] = "tie"
    assert_diagrams(data, {"0_0-0_1": 3, "2_0-2_1": 3})


def test_the_share_over_an_arm_goes_to_its_node():
    offsets = {"offsets": {"start": [0.5, 0, -0.3], "end": [0, 0, -0.3]}}
    data = panelled(RECTANGLE, [("AB", offsets), "CD"], "ABCD", "y")
    assert_diagrams(data, {"AB": 2, "CD": 2})
    assert structure_and_loads(data)[1].nodal[0, 0] == pytest.approx([0, 0, -1, 0, 0.25, 0])


@pytest.mark.parametrize("span", ["x", "both"])
def test_rounded_coordinates_add_no_segments(span):
    data = grid([0, 3, 6, 9], [0, 5, 10], span, load={"px": 0.3, "pz": -1})
    exact = diagrams(data)
    random = np.random.default_rng(0)
    for node in data["nodes"]:
        node.update({axis: node[axis] + random.uniform(-5e-4, 5e-4) for axis in "xyz"})
    assert_diagrams(data, exact, within=0.02)


def test_panel_loads_vibrate_and_buckle_as_line_loads_do():
    nodes = {name: (x, y, 3) for name, (x, y, _) in RECTANGLE.items()} | {k.lower(): at for k, at in RECTANGLE.items()}
    more = {
        "analysis": {"second_order": True, "mass_from": {"L": 1}},
        "limits": [{"type": "frequency", "mode": 1, "min": 0.1}, {"type": "stability", "min": 1}],
    }
    frame = (nodes, [*EDGES, "aA", "bB", "cC", "dD"], dict.fromkeys("abcd", "fixed"))
    panels = [{"id": "P", "nodes": list("ABCD"), "span": "y"}]
    found = analyzed(model(*frame, [{"panel": "P", "pz": -5}], panels=panels, **more))
    expected = analyzed(model(*frame, [{"element": name, "wz": -10} for name in ("AB", "CD")], **more))
    assert found["frequencies"] == pytest.approx(expected["frequencies"])
    assert found["buckling_factors"]["L"] == pytest.approx(expected["buckling_factors"]["L"])


# Resultants


def random_panel(seed, rounding=None):
    """A tilted, star-shaped panel with edge beams and beams that cross it. Returns it and the resultant of its load."""
    random = np.random.default_rng(seed)
    count = random.integers(4, 10)
    angles = 2 * np.pi * (np.arange(count) + random.uniform(0, 0.8, count)) / count
    corners = random.uniform(2, 8, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    ends = random.uniform(-7, 7, (2 * random.integers(0, 4), 2))
    axes = Rotation.from_rotvec(random.normal(size=3)).as_matrix()
    origin = random.uniform(-30, 30, 3)
    points = origin + np.vstack([corners, ends]) @ axes[:2]
    nodes = {str(i): at.tolist() for i, at in enumerate(points.round(rounding or 15))}
    names = [f"{a}-{b}" for a, b in pairwise([*range(count), 0])]
    names += [f"{i}-{i + 1}" for i in range(count, len(nodes), 2)]
    if seed % 4 == 3 and len(ends):
        del names[0]

    def columns():
        offsets = {end: random.uniform(-0.15, 0.15, 3).tolist() for end in ("start", "end")}
        return [{}, {"offsets": offsets}, {"type": "truss"}][random.integers(3)]

    pressure = random.normal(size=3)
    load = dict(zip(("px", "py", "pz"), pressure.tolist(), strict=True))
    span = "both" if seed % 2 else "xyz"[np.abs(axes[2]).argmin()]
    elements = [(name, columns()) for name in names]
    data = panelled(nodes, elements, map(str, range(count)), span, load, {"sections": ["s"]}, up="yz"[seed % 3 % 2])

    following = np.roll(corners, -1, axis=0)
    triangles = (corners[:, 0] * following[:, 1] - corners[:, 1] * following[:, 0]) / 2
    centroid = origin + (triangles @ (corners + following) / 3 / triangles.sum()) @ axes[:2]
    force = pressure * triangles.sum()
    return data, np.append(force, np.cross(centroid, force))


@pytest.mark.parametrize("seed", range(40))
def test_random_panels_put_the_right_resultant_in_the_right_place(seed):
    data, expected = random_panel(seed)
    assert resultant(data) == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize("seed", range(8))
def test_random_panels_may_be_rounded(seed):
    data, expected = random_panel(seed, rounding=3)
    assert resultant(data) == pytest.approx(expected, abs=1e-3 * np.abs(expected).max())


def test_a_free_edge_keeps_the_resultant_in_place():
    data = panelled(RECTANGLE, ["AB", "BC", "DA"], "ABCD", "both")
    assert resultant(data) == pytest.approx([0, 0, -24, -48, 72, 0])


# Refusals

ELL = RECTANGLE | {"E": (3, 4, 0), "F": (3, 8, 0), "G": (0, 8, 0)}


@pytest.mark.parametrize(
    ("nodes", "elements", "corners", "span", "words"),
    [
        (RECTANGLE | {"C": (6, 4, 0.05)}, EDGES, "ABCD", "x", 'panels[0].nodes (id "P"): the panel is not flat'),
        (RECTANGLE, EDGES, "ABDC", "x", "crosses itself"),
        (RECTANGLE | {"C": (3, 4, 0)}, EDGES, "ABDC", "x", "crosses itself: the edge from"),
        (RECTANGLE | {"C": (9, 0, 0)}, EDGES, "ABC", "x", "on one line"),
        (RECTANGLE, EDGES, "AB", "x", "at least three"),
        (RECTANGLE, EDGES, "ABCDA", "x", 'node "A" twice'),
        (RECTANGLE, EDGES, "ABCZ", "x", 'node "Z" does not exist'),
        (RECTANGLE, EDGES, "ABCD", "z", 'panels[0].span (id "P"): the panel cannot span along z'),
        (RECTANGLE, ["AB", "CD"], "ABCD", "x", "no member to carry its load"),
        (ELL, ["BC", "DA", "CE", "FG"], "ABCEFG", "x", "no member to carry its load near (1.5, 6, 0)"),
        (RECTANGLE, ["AB", "BC", "DA"], "ABCD", "y", "would tip"),
        (RECTANGLE, ["AB", "BC", "CD"], "ABCD", "x", "would tip"),
        (RECTANGLE | {"E": (3, 0, 0), "F": (3, 4, 0.02)}, [*EDGES, "EF"], "ABCD", "x", 'missed by element "EF"'),
        ({name: at[:2] for name, at in RECTANGLE.items()}, EDGES, "ABCD", "x", "needs a space model"),
    ],
)
def test_bad_panels_are_refused(nodes, elements, corners, span, words):
    assert words in refusal(panelled(nodes, elements, corners, span))


def test_a_panel_takes_only_pressure():
    assert "takes no wz. Give px, py or pz" in refusal(panelled(RECTANGLE, EDGES, "ABCD", "x", {"wz": -1}))
    assert "has no value" in refusal(panelled(RECTANGLE, EDGES, "ABCD", "x", {"axes": "local"}))
    assert 'needs "panel"' in refusal(panelled(RECTANGLE, EDGES, "ABCD", "x") | {"loads": [{"case": "L", "pz": 1}]})


# Restraint


def held_elements(data):
    spacing = set_up(structopt.Model.model_validate(data)).context.members.columns["unbraced_top"]
    return {row["id"]: value for row, value in zip(data["elements"], spacing, strict=True) if not np.isnan(value)}


def test_a_panel_holds_the_beams_that_carry_it_all_along():
    holds = {"panel": {"restrains": True}}
    assert held_elements(panelled(RECTANGLE, EDGES, "ABCD", "y")) == {}
    assert held_elements(panelled(RECTANGLE, EDGES, "ABCD", "y", **holds)) == {"AB": 0, "CD": 0}
    own = [("AB", {"unbraced_top": 2}), ("CD", {"roll": 90})]
    assert held_elements(panelled(RECTANGLE, own, "ABCD", "y", **holds)) == {"AB": 2}
    wall = {name: (x, 0, y) for name, (x, y, _) in RECTANGLE.items()}
    assert held_elements(panelled(wall, EDGES, "ABCD", "both", **holds)) == {}

    longer = RECTANGLE | {"E": (12, 0, 0), "F": (12, 4, 0)}
    data = panelled(longer, ["AE", ("DC", {"member": "m"}), ("CF", {"member": "m"}), "BC"], "ABCD", "y", **holds)
    assert held_elements(data) == {}
    data["panels"].append({"id": "Q", "nodes": list("BEFC"), "span": "y", "restrains": True})
    assert held_elements(data) == {"AE": 0, "DC": 0, "CF": 0}


def test_its_restraint_is_a_condition_as_unbraced_top_is():
    def checked(columns, panel):
        elements = [(name, {"hinges": ["start", "end"], **columns}) for name in ("AB", "CD")]
        data = panelled(RECTANGLE, elements, "ABCD", "y", {"pz": -6}, panel, section={"profile": "IPE 240"})
        data["materials"] = [{"id": "steel", "grade": "S355"}]
        return analyzed(data | {"limits": [{"type": "code", "code": "EN 1993-1-1"}]})

    found = checked({}, {"restrains": True})
    assert found["status"] == "feasible"
    assert checked({}, {})["status"] != "feasible"
    assert "spacing" in [condition["kind"] for condition in found["conditions"]]
    assert found["conditions"] == checked({"unbraced_top": 0}, {})["conditions"]


# The report


def test_the_balance_takes_pressure_from_the_panels_own_area(monkeypatch):
    data = panelled(RECTANGLE, [*EDGES[:3], ("DA", {"type": "truss"})], "ABCD", "x", {"px": 1, "pz": -2})

    def balance():
        return balance_table(analyzed(data), Curves(structopt.Model.model_validate(data))).rows

    loads, reactions = balance()
    assert loads[2:8] == pytest.approx([24, 0, -48, -96, 144, -48])
    assert reactions[-1] == "balanced"
    monkeypatch.setattr(panel_forces, "pass_to_nodes", lambda *_: None)
    assert balance()[1][-1] == NOT_BALANCED


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_the_reactions_balance_a_panel_on_offset_beams(seed):
    data, _ = random_panel(seed)
    assert any("offsets" in row for row in data["elements"])
    assert balance_table(analyzed(data), Curves(structopt.Model.model_validate(data))).rows[1][-1] == "balanced"


def test_the_picture_of_a_case_shows_its_panels_and_their_pressure():
    curves = Curves(
        structopt.Model.model_validate(grid([0, 3, 6], [0, 4], "x", load={"pz": -2.5, "axes": "projected"}))
    )
    canvas = Canvas(curves.structure.coordinates, curves.structure, "")
    draw_loads(canvas, curves, 0)
    drawn = {collection.get_gid() for collection in canvas.axes.collections}
    assert "panels" in drawn
    assert "line loads" not in drawn
    assert "2.5 kN/m² projected" in [text.get_text() for text in canvas.axes.texts]


# Shape variables


def shaped(span, moves):
    """A roof on four columns, with a beam across it. That beam slides, or the roof's far side rises and spreads."""
    middle = {"parameter": "a"} if moves == "beam" else 2.5
    far = {"parameter": "a", "offset": 1} if moves == "roof" else 4
    high = {"parameter": "b"} if moves == "roof" else 3
    nodes = {"A": (0, 0, 3), "B": (6, 0, 3), "C": (6, far, high), "D": (0, far, high)}
    nodes |= {"E": (middle, 0, 3), "F": (3, far, high)} | {name.lower(): at for name, at in RECTANGLE.items()}
    elements = ["AE", "EB", "BC", "CF", "FD", "DA", "EF", "aA", "bB", "cC", "dD"]
    parameters = [{"id": "a", "value": between(1.5, 4.5)}, {"id": "b", "value": between(3.2, 5)}]
    return model(
        nodes,
        elements,
        dict.fromkeys("abcd", "fixed"),
        [{"panel": "P", "pz": -9, "axes": "projected"}, {"case": "W", "panel": "P", "pz": 2, "axes": "local"}],
        {"shape": "rectangle", "b": 0.05, "h": between(0.05, 0.4)},
        panels=[{"id": "P", "nodes": list("ABCD"), "span": span}],
        parameters=parameters[: 1 + (moves == "roof")],
        limits=[{"type": "stress", "max": 2e5}, {"type": "deflection", "ratio": 300}],
    )


@pytest.mark.parametrize(("span", "moves"), [("x", "beam"), ("both", "roof")])
def test_gradients_follow_a_moving_panel(span, moves):
    data = shaped(span, moves)
    data["analysis"] = {"second_order": span == "x", "mass_from": {"L": 0.3}}
    data["limits"].append({"type": "frequency", "mode": 1, "min": 1})
    assert_gradients_agree(data, within=1e-5)


def test_only_a_moving_panel_follows_the_shape():
    data = shaped("x", "beam")
    structure, loads = structure_and_loads(data)
    again = pickle.loads(pickle.dumps(loads.in_shape))(structure.coordinates)
    assert again.lines.intensity == pytest.approx(loads.lines.intensity)
    data["nodes"][4]["x"] = 3
    data["nodes"][6]["x"] = {"parameter": "a"}
    assert structure_and_loads(data)[1].in_shape is None


def test_a_shape_design_ends_feasible_under_the_pressures_as_given():
    data = shaped("both", "beam")
    data["sections"] = [data["sections"][0] | {"id": row["id"]} for row in data["elements"]]
    for row in data["elements"]:
        row["section"] = row["id"]
    result = designed(data, effort="quick")
    assert result["status"] == "feasible"
    assert result["utilization"] > 0.999
    assert sum(row["fz"] for row in result["cases"]["L"]["reactions"].values()) == pytest.approx(9 * 24, rel=1e-9)


def test_a_panel_that_a_shape_would_warp_is_refused():
    data = shaped("x", "roof")
    data["nodes"][3]["z"] = 4.1
    assert "in some of the shapes allowed, the panel is not flat" in refusal(data)
