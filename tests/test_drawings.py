"""The plans and elevations of the page: which views there are, the envelopes on them, and their SVG."""

import itertools
import json
import math
import os
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

import structopt
from builders import I_SECTION, bar, beam, builtin, in_space, line, model, odd_ids_model
from random_frames import random_frame
from random_structures import random_plane_frame, random_space_frame
from structopt._design.curves import Curves
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z
from structopt._report.drawings import content, sizes
from structopt._report.drawings.envelope import envelope_cases, envelope_of
from structopt._report.page import render_page
from structopt._report.views import views_of
from turning import OTHER_UPS, turned_up


def curves_of(data):
    return Curves(structopt.Model.model_validate(data))


def page_of(data):
    result = structopt.analyze(data)
    return render_page(result.to_dict(), result.model, Curves(result.model), [])


def figures_of(page):
    """By their captions."""
    figures = map(ElementTree.fromstring, re.findall(r'<figure class="drawing.*?</figure>', page, re.DOTALL))
    return {"".join(figure.find("figcaption").itertext()): figure for figure in figures}


def labels(figure, style=None):
    return [text.text for text in figure.iter("text") if text.get("class") == style]


def notes(figure):
    return " ".join("".join(one.itertext()) for one in figure.iter("p"))


def outlines(figure, style="diagram"):
    """The points of each outline of a diagram, on the sheet."""
    (path,) = (path for path in figure.iter("path") if path.get("class") == style)
    return [np.array(part.split(), dtype=float).reshape(-1, 2) for part in path.get("d").split("M")[1:]]


def start_of(figure, style):
    path = next(path for path in figure.iter("path") if path.get("class") == style)
    return [float(number) for number in re.match(r"M([\d.]+) ([\d.]+)", path.get("d")).groups()]


def shed(bays=2, bearing=0, ridge=5, **more):
    """Portals of 8 m at 6 m centres, joined at the eaves and the ridge. Each carries more than the one before."""
    cos, sin = math.cos(math.radians(bearing)), math.sin(math.radians(bearing))
    frame = {"a": (0, 0), "b": (0, 4), "c": (4, ridge), "d": (8, 4), "e": (8, 0)}
    frames = range(bays + 1)
    nodes = {
        f"{name}{i}": (round(x * cos - 6 * i * sin, 3), round(x * sin + 6 * i * cos, 3), z)
        for i in frames
        for name, (x, z) in frame.items()
    }
    elements = [f"{start}{i}-{end}{i}" for i in frames for start, end in ("ab", "bc", "cd", "ed")]
    elements += [(f"{name}{i}-{name}{i + 1}", {"hinges": ["start", "end"]}) for i in range(bays) for name in "bcd"]
    supports = {f"{name}{i}": "fixed" for i in frames for name in "ae"}
    loads = [{"node": f"c{i}", "fz": -10 * (i + 1)} for i in frames] + [{"element": "c0-c1", "wz": -2}]
    limits = [{"type": "stress", "max": 200e3}]
    return model(nodes, elements, supports, loads, I_SECTION, up="z", limits=limits) | more


def dome(rings=3, count=8):
    nodes = {"top": (0, 0, 10)}
    elements = [f"top-1.{k}" for k in range(count)]
    for ring, k in itertools.product(range(1, rings + 1), range(count)):
        drop, turn = ring / rings, 2 * math.pi * (k + ring % 2 / 2) / count
        nodes[f"{ring}.{k}"] = 10 * np.array([np.sin(drop) * np.cos(turn), np.sin(drop) * np.sin(turn), np.cos(drop)])
        elements.append(f"{ring}.{k}-{ring}.{(k + 1) % count}")
        if ring > 1:
            elements += [f"{ring}.{k}-{ring - 1}.{other % count}" for other in (k, k + (1 if ring % 2 else -1))]
    supports = {f"{rings}.{k}": "pinned" for k in range(count)}
    loads = [{"node": node, "fz": -10} for node in nodes]
    nodes = {name: tuple(map(float, at)) for name, at in nodes.items()}
    return model(nodes, elements, supports, loads, bar(), up="z", limits=[{"type": "stress", "max": 200e3}])


def counts(data):
    return {view.title: len(view.elements) for view in views_of(curves_of(data))}


def test_a_shed_has_a_roof_plan_and_an_elevation_of_each_frame_line():
    portals = {f"Elevation on y = {y} m": 4 for y in (0, 6, 12)}
    assert counts(shed()) == {"Roof plan": 12} | portals | {"Elevation on x = 0 m": 5, "Elevation on x = 8 m": 5}


def test_a_level_is_named_after_its_diaphragm():
    assert counts(shed(ridge=4, diaphragms=[{"id": "deck", "level": 4}]))["Plan at z = 4 m (deck)"] == 12


@pytest.mark.parametrize("bearing", [30, 138.7])
def test_frame_lines_are_found_at_any_bearing_and_seen_square_on(bearing):
    curves = curves_of(shed(bearing=bearing))
    views = views_of(curves)
    assert sorted(len(view.elements) for view in views) == [4, 4, 4, 5, 5, 12]
    for view in views[1:]:
        ends = view.project(curves.structure.end_points[view.elements])
        assert np.hypot(*(ends[:, 1] - ends[:, 0]).T) == approx(curves.elements.length[view.elements])
        assert view.title.startswith("Elevation on (x, y) = (")


@pytest.mark.parametrize("up", OTHER_UPS)
def test_the_views_are_the_same_whichever_way_is_up(up):
    upright, turned = (views_of(curves_of(data)) for data in (shed(), turned_up(shed(), up)))
    assert {tuple(view.elements) for view in turned} == {tuple(view.elements) for view in upright}
    vertical = np.eye(3)["xyz".index(up[-1])] * (-1 if up[0] == "-" else 1)
    assert np.cross(*turned[0].projection) == approx(vertical)
    assert all(view.projection[1] == approx(vertical) for view in turned[1:])


def test_a_tapering_mast_has_its_faces():
    """A face has 12 panels, each with two legs, two diagonals and a horizontal."""
    found = counts(builtin("mast") | {"limits": []})
    assert {title: count for title, count in found.items() if "Plan" not in title} == {
        f"Face towards {side}": 60 for side in ("−y", "+x", "+y", "−x")
    }


def test_a_dome_has_general_views_and_the_page_says_so():
    page = page_of(dome())
    assert "these are general views" in page
    assert list(figures_of(page)) == [
        "General plan",
        "General elevation along y",
        "General elevation along x",
        "Axonometric view",
        "General plan: axial force [kN]",
    ]


def test_an_element_in_no_level_or_frame_line_has_a_view_of_its_own():
    data = shed()
    data["elements"].append({"id": "stay", "start": "a0", "end": "c1", "section": "s", "type": "truss"})
    assert counts(data)["Axonometric view of the other elements"] == 1


def test_the_envelope_of_a_beam_has_the_peaks_between_its_stations():
    """A triangular load peaks at wL²/9√3, at L/√3. The point load gives Pab/L, and steps the shear by P."""
    loads = [{"case": "down", "element": "AB", "wy": [0, -9]}, {"case": "up", "element": "AB", "at": 0.25, "fy": 8}]
    envelope = envelope_of(curves_of(beam(6, loads)), ["down", "up"], np.array([[0]]))
    at = envelope.stations[MOMENT_Z]
    sagging, hogging = np.moveaxis(envelope.bounds[MOMENT_Z], -1, 0)
    assert sagging == approx(9 * 36 / 6 * at * (1 - at**2), abs=1e-9)
    assert hogging == approx(-8 * 6 * np.minimum(0.75 * at, 0.25 * (1 - at)), abs=1e-9)
    assert sagging.max() == approx(9 * 36 / (9 * math.sqrt(3)))
    assert envelope.case[MOMENT_Z].tolist() == [[0, 1], [0, 1]]
    assert envelope.magnitudes(SHEAR_Y) == approx([18])


RANDOM = [random_frame(1, space=False), random_frame(2, space=True), random_plane_frame(3), random_space_frame(4)]


@pytest.mark.parametrize("data", [*RANDOM, shed(analysis={"second_order": True})])
def test_the_envelope_is_the_worst_of_the_results_cases(data):
    result = structopt.analyze(data)
    curves = Curves(result.model)
    cases = curves.stable_cases
    envelope = envelope_of(curves, cases, np.arange(len(curves.area))[None])
    moments = envelope.magnitudes(MOMENT_Z), envelope.magnitudes(MOMENT_Y)
    shears = envelope.magnitudes(SHEAR_Y), envelope.magnitudes(SHEAR_Z)
    drawn = dict(zip(("moment_major", "moment_minor", "shear_major", "shear_minor"), moments + shears, strict=True))
    of_cases = [result.to_dict()["cases"][case]["elements"] for case in cases]
    structure = curves.structure
    # In a plane, an angle is drawn in its local axes, and the result has it in its principal ones.
    is_compared = structure.is_frame
    if not structure.is_space and structure.is_inclined is not None:
        is_compared = is_compared & ~structure.is_inclined
    for number in np.flatnonzero(is_compared):
        entries = [one[result.model.elements[number].id] for one in of_cases]
        for key, magnitudes in drawn.items():
            assert magnitudes[number] == approx(max(entry[key] for entry in entries), rel=1e-6, abs=1e-7)
        axial = envelope.bounds[AXIAL, envelope.place == number]
        assert axial.max() == approx(max(entry["axial_max"] for entry in entries), abs=1e-7)
        assert axial.min() == approx(min(entry["axial_min"] for entry in entries), abs=1e-7)


def test_like_elements_with_loads_at_different_places_share_one_envelope():
    nodes = {"A": (0, 0), "B": (4, 0), "C": (0, 2), "D": (4, 2)}
    loads = [{"element": "AB", "at": 0.25, "fy": -8}, {"element": "CD", "at": 0.5, "fy": -7}]
    curves = curves_of(model(nodes, ["AB", "CD"], {"A": "pinned", "B": ["y"], "C": "pinned", "D": ["y"]}, loads))
    envelope = envelope_of(curves, ["L"], np.array([[0], [1]]))
    at = envelope.stations[MOMENT_Z]
    each = [32 * np.minimum(0.75 * at, 0.25 * (1 - at)), 28 * np.minimum(0.5 * at, 0.5 * (1 - at))]
    assert envelope.bounds[MOMENT_Z, ..., 0] == approx(np.max(each, axis=0), abs=1e-9)
    assert envelope.element[MOMENT_Z, :, 0].tolist() == [0, 1, 1]


def test_the_envelope_is_over_the_cases_checked_for_strength():
    loads = [{"case": case, "element": "AB", "wy": -1} for case in "GQ"]
    combinations = [{"id": name, "factors": {"G": 1, "Q": 1.5}} for name in ("ULS", "SLS")]
    stress = {"type": "stress", "max": 1e6, "cases": ["ULS"]}
    deflection = {"type": "deflection", "ratio": 10, "cases": ["SLS"]}

    def cases(**tables):
        return envelope_cases(curves_of(beam(6, loads, section=I_SECTION, **tables))).stable

    assert cases(combinations=combinations, limits=[stress, deflection]) == ["ULS"]
    assert cases(combinations=combinations, limits=[deflection]) == ["ULS", "SLS"]
    assert cases() == ["G", "Q"]


def test_an_unstable_case_marks_every_envelope_as_incomplete():
    """The Euler load is π² · 8000 / 10² = 790."""
    loads = [{"case": "light", "node": "1", "fy": -100}, {"case": "heavy", "node": "1", "fy": -900}]
    page = page_of(line(1, 10, loads, analysis={"second_order": True}))
    assert "They lack the unstable cases: heavy." in page
    assert labels(figures_of(page)["Elevation: axial force [kN] INCOMPLETE"]) == ["−100"]


@pytest.mark.parametrize("element", ["AB", "BA"])
@pytest.mark.parametrize("roll", [0, 90, 180, 270])
@pytest.mark.parametrize("is_space", [False, True])
def test_a_moment_is_drawn_on_its_tension_side_and_to_the_scale_of_its_bar(element, roll, is_space):
    """A propped cantilever has wL²/8 over its root and 9wL²/128 under its span."""
    data = model(
        {"A": (0, 0), "B": (8, 0)},
        [(element, {"roll": roll})],
        {"A": "fixed", "B": ["y"]},
        [{"element": element, "wy": -4}],
    )
    figures = figures_of(page_of(in_space(data) if is_space else data))
    (figure,) = (figure for title, figure in figures.items() if "moment" in title)
    (outline,) = outlines(figure)
    bar_length = float(re.search(r"l([\d.]+)", figure.findall("svg/path[@class='axes']")[-1].get("d"))[1])
    assert "50 kN·m" in labels(figure, "grid")
    below = (outline[:, 1] - outline[0, 1]) * 50 / bar_length
    assert (below.min(), below.max()) == approx((-32, 18), abs=0.4)
    assert outline[below.argmin(), 0] == outline[:, 0].min()
    assert labels(figure) == (["(32)", "(18)"] if roll % 180 else ["32", "18"])


def test_a_plan_folds_sagging_to_the_right():
    """The ridge purlin is hinged, and carries wL²/8."""
    figure = figures_of(page_of(shed()))["Roof plan: bending moment [kN·m]"]
    (outline,) = outlines(figure)
    assert labels(figure) == ["9"]
    assert outline[:, 0].min() == outline[0, 0] < outline[:, 0].max()


def test_bending_across_a_frame_is_not_lost():
    data = shed()
    data["loads"].append({"case": "L", "element": "b0-b1", "wx": 2})
    figures = figures_of(page_of(data))
    (figure,) = (figure for title, figure in figures.items() if "x = 0" in title and "other axis" in title)
    assert "The greatest is 9 kN·m, in member b0-b1 under L." in notes(figure)


def test_a_typical_frame_has_the_worst_of_all(monkeypatch):
    monkeypatch.setattr(content, "MAX_SEPARATE_VIEWS", 2)
    figures = figures_of(page_of(shed()))
    title = "Elevation on y = 0 m, y = 6 m and y = 12 m (typical)"
    members = [path for path in figures[title].iter("path") if path.get("data-member")]
    assert sorted(path.get("data-member") for path in members) == ["a2-b2", "b2-c2", "c2-d2", "e2-d2"]
    assert all(len(path.findtext("title").splitlines()) == 3 for path in members)
    elements = structopt.analyze(shed()).to_dict()["cases"]["L"]["elements"]
    greatest = max(entry["moment_major"] for entry in elements.values())
    assert f"The greatest is {greatest:.4g} kN·m" in notes(figures[f"{title}: bending moment [kN·m]"])


def test_frames_that_differ_in_a_section_are_drawn_apart():
    data = shed()
    data["sections"].append(data["sections"][0] | {"id": "deep", "h": 0.4})
    data["elements"][1]["section"] = "deep"
    titles = figures_of(page_of(data))
    assert "Elevation on y = 0 m: shear [kN]" in titles
    assert "Elevation on y = 6 m and y = 12 m (typical): shear [kN]" in titles


def test_a_failing_member_is_crossed_and_a_reversing_force_has_both_values():
    loads = [{"case": "pull", "node": "B", "fx": 120}, {"case": "push", "node": "B", "fx": -45}]
    figures = figures_of(page_of(beam(2, loads, section=bar(5e-4), limits=[{"type": "stress", "max": 200e3}])))
    figure = figures["Elevation INFEASIBLE"]
    assert {"member band-5", "cross"} <= {path.get("class") for path in figure.find("svg").iter("path")}
    assert labels(figure, "fails") == ["area 0.0005 m²  1.200"]
    assert labels(figures["Elevation: axial force [kN] INFEASIBLE"]) == ["+120 / −45"]


@pytest.mark.parametrize("data", [*RANDOM, shed(), dome()])
def test_every_member_can_be_found_by_its_id(data):
    paths = (path for figure in figures_of(page_of(data)).values() for path in figure.iter("path"))
    assert {path.get("data-member") for path in paths} - {None} == set(structopt.analyze(data).to_dict()["members"])


def test_a_long_truss_is_drawn_in_parts_that_hold_each_member_once():
    data = builtin("pratt_truss") | {"limits": []}
    figures = figures_of(page_of(data))
    parts = [figures[f"Elevation, part {number} of 2"] for number in (1, 2)]
    drawn = [path.get("data-member") for part in parts for path in part.iter("path") if path.get("data-member")]
    assert sorted(drawn) == sorted(structopt.analyze(data).to_dict()["members"])


def test_a_size_that_does_not_fit_is_a_mark_with_a_key():
    figure = figures_of(page_of(beam(6, [{"element": "AB", "wy": -5}], section=I_SECTION)))["Elevation"]
    assert labels(figure) == ["A"]
    assert "A h 0.3, b 0.15, tw 0.008, tf 0.012 m (s)" in notes(figure)


def test_a_fine_dome_has_no_false_frames_and_names_its_most_used_member():
    result = structopt.analyze(dome(rings=8, count=40))
    curves = Curves(result.model)
    assert {view.kind for view in views_of(curves)} == {"overall"}
    figure = next(iter(figures_of(render_page(result.to_dict(), result.model, curves, [])).values()))
    name, ratio = next(text.text for text in figure.iter("text") if "called-out" in text.get("class", "")).split()
    assert float(ratio) == approx(result.to_dict()["utilization"], abs=0.005)
    assert curves.utilization[curves.context.row_numbers["elements"][name]] == approx(curves.utilization.max())


def test_ids_stay_text():
    figure = next(iter(figures_of(page_of(odd_ids_model())).values()))
    assert "<b>" in labels(figure, "node")
    assert "=A1-<b>" in labels(figure, "id")


def test_what_is_left_out_is_named(monkeypatch):
    monkeypatch.setattr(content, "MAX_SIZE_DRAWINGS", 2)
    monkeypatch.setattr(sizes, "MAX_LINES", 10)
    page = page_of(shed())
    drawn = {title: figure for title, figure in figures_of(page).items() if ":" not in title}
    assert list(drawn) == ["Roof plan", "Elevation on y = 12 m"]
    assert "The 2 least used elements are left out." in notes(drawn["Roof plan"])
    assert "Left out, for the size of the page: Elevation on y = 0 m; Elevation on y = 6 m; Elevation on x" in page


# The pairs of labels whose letters cover a common point, and the labels that reach outside their drawing.
CLASHES = """() => [...document.querySelectorAll(".drawing > svg")].flatMap(svg => {
  const texts = [...svg.querySelectorAll("text")].map(text => {
    const matrix = text.transform.baseVal.consolidate().matrix, width = text.getBBox().width, points = [];
    for (let x = 0; x <= width; x += 2) {
      for (const y of [-6, -2, 1]) points.push(new DOMPoint(x, y).matrixTransform(matrix));
    }
    return {name: text.textContent, inverse: DOMMatrix.fromMatrix(matrix).inverse(), width, points};
  });
  const {width, height} = svg.viewBox.baseVal;
  const covers = (text, point) => {
    const {x, y} = point.matrixTransform(text.inverse);
    return x > 0 && x < text.width && y > -6 && y < 1;
  };
  const isNear = ({points: [a], width}, {points: [b], width: other}) =>
    Math.hypot(a.x - b.x, a.y - b.y) < width + other + 16;
  return texts.flatMap((one, i) => [
    ...(one.points.some(({x, y}) => x < 0 || y < 0 || x > width || y > height) ? [one.name] : []),
    ...texts.slice(i + 1).filter(other => isNear(one, other))
      .filter(other => one.points.some(point => covers(other, point)))
      .map(other => [one.name, other.name]),
  ]);
})"""


def test_no_label_overlaps_another_or_is_cut_off_in_a_browser(program):
    from playwright.sync_api import sync_playwright

    wide = json.loads(json.dumps(shed(bearing=30)).replace("b1", "WWWWWW梁梁梁"))
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), chromium_sandbox=not is_root)
        page = browser.new_page()
        for data in (wide, dome()):
            page.set_content(page_of(data))
            assert page.locator(".drawing text").count() > 100
            assert page.evaluate(CLASHES) == []
        browser.close()
