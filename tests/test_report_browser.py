"""The interactive view and the tables of report.html, in Chromium."""

import json
import os
import re
from dataclasses import dataclass
from functools import cache

import pytest
from playwright.sync_api import Page, sync_playwright
from pytest import approx

import structopt
from builders import I_SECTION, beam, builtin, line, model, tie
from structopt._design.curves import Curves
from structopt._report.page import _templates, render_page
from structopt._report.verdict import UNCHECKED
from structopt._report.viewer import content
from turning import turned_up

MARKUP = "</script><!--<img src=x onerror=console.error(1)>"
CANVAS = "#view-canvas"
AXES = ("Major", "Minor")
# Keeps the texts of the last frame that was drawn, each with its pixel.
WATCH_LABELS = """
const pen = CanvasRenderingContext2D.prototype;
const { scale, fillText } = pen;
pen.scale = function (...factors) { window.labels = []; scale.apply(this, factors); };
pen.fillText = function (text, ...at) {
  const { e, f } = this.getTransform();
  window.labels.push([text, e, f]);
  fillText.call(this, text, ...at);
};
"""


def frame(space):
    """Two storeys and three bays, and in space two such frames. It has more members than a table without a filter."""
    lines = (0, 1) if space else (0,)
    grid = [(x, y, z) for x in range(4) for y in lines for z in range(3)]
    nodes = {f"n{x}{y}{z}": (6 * x, 5 * y, 3.5 * z) if space else (6 * x, 3.5 * z) for x, y, z in grid}
    columns = [f"n{x}{y}{z - 1}-n{x}{y}{z}" for x, y, z in grid if z]
    beams = [f"n{x - 1}{y}{z}-n{x}{y}{z}" for x, y, z in grid if x and z]
    beams += [f"n{x}0{z}-n{x}1{z}" for x, y, z in grid if y and z]
    down = "wz" if space else "wy"
    loads = [{"case": "G", "element": name, down: -4 - number} for number, name in enumerate(beams)]
    loads += [{"case": "G", "element": beams[0], "at": 0.3, down.replace("w", "f"): -17}]
    loads += [{"case": "W", "node": "n002", "fx": 30, **({"fy": 11} if space else {})}]
    elements = [*columns, *((name, {"section": "beam"}) for name in beams)]
    data = model(nodes, elements, {name: "fixed" for name in nodes if name.endswith("0")}, loads)
    data["sections"] = [{"id": "s", "profile": "HEB 200"}, {"id": "beam", "profile": "IPE 300"}]
    data["sections"] = [section | {"material": "steel"} for section in data["sections"]]
    data["materials"][0] |= {"fy": 355e3}
    data["combinations"] = [
        {"id": "down", "factors": {"G": 1.35}},
        {"id": "left", "factors": {"G": 1, "W": -1.5}},
        {"id": "right", "factors": {"G": 1, "W": 1.5}},
    ]
    data["limits"] = [{"type": "code", "code": "EN 1993-1-1"}]
    return data | ({"up": "z"} if space else {})


def report_of(data):
    """The page, and the result as result.json has it."""
    result = structopt.analyze(structopt.Model.model_validate(data))
    stored = json.loads(json.dumps(result.to_dict()))
    return render_page(stored, result.model, Curves(result.model), []), stored


@cache
def frame_report(space):
    return report_of(frame(space))


def view_alone(report):
    """With the rest of the page hidden, since a browser is slow to lay that out."""
    html, result = report
    return html.replace("</style>", ".part:not(#drawings), .drawings { display: none }</style>", 1), result


@dataclass
class Reader:
    """An open page, with the result that it reports."""

    page: Page
    result: dict

    def choose(self, **labels):
        for menu, label in labels.items():
            self.page.select_option(f"#view-{menu}", label=label, force=True)

    def options(self, menu):
        return self.page.locator(f"#view-{menu} option").all_text_contents()

    def find(self, name):
        self.page.fill("#view-find", name)
        self.page.keyboard.press("Enter")

    def text(self, part):
        return self.page.text_content(f"#view-{part}")

    def rows(self, selector):
        cells = "rows => rows.filter(row => row.offsetParent).map(row => [...row.cells].map(cell => cell.textContent))"
        return self.page.eval_on_selector_all(selector, cells)

    def details(self):
        return {title: cells for title, *cells in self.rows("#view-details tr")}

    def labels(self):
        """Those of the frame that follows all the input so far."""
        return self.page.evaluate("new Promise(done => requestAnimationFrame(() => done(window.labels)))")

    def words(self):
        return [text for text, _, _ in self.labels()]

    def places(self):
        return {text: complex(x, y) for text, x, y in self.labels()}

    def middle(self):
        """Of the canvas, in the window."""
        self.page.locator(CANVAS).scroll_into_view_if_needed()
        box = self.page.locator(CANVAS).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.fixture(scope="module")
def browser(program):
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        # An emulated graphics card is several times slower than none.
        options = {"chromium_sandbox": not is_root, "args": ["--disable-gpu", "--disable-software-rasterizer"]}
        yield playwright.chromium.launch(executable_path=program("chromium"), **options)


@pytest.fixture(scope="module")
def tab(browser):
    """One for all the tests, since a new one is slow to start."""
    page = browser.new_page(viewport={"width": 1150, "height": 900})
    page.add_init_script(WATCH_LABELS)
    return page


@pytest.fixture(scope="module", autouse=True)
def templates_compiled_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("structopt._report.page._templates", cache(_templates))
        yield


@pytest.fixture
def read(tab, tmp_path):
    """Opens a report. The test fails if a page writes to the console, or asks for anything but itself."""
    faults = []
    opened = []
    listeners = {
        "console": lambda message: faults.append(message.text),
        "pageerror": lambda error: faults.append(error.stack),
        "request": lambda request: request.url.startswith(("data:", *opened)) or faults.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def read(report, whole=False):
        html, result = report if whole else view_alone(report)
        path = tmp_path / f"{len(opened)}.html"
        path.write_text(html, encoding="utf-8")
        opened.append(path.as_uri())
        tab.goto(opened[-1])
        tab.wait_for_selector("body.has-view")
        return Reader(tab, result)

    yield read
    tab.emulate_media(media="screen")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


both_frames = pytest.mark.parametrize("space", [False, True], ids=["plane", "space"])


def is_printed(text, value):
    """Whether a text such as "12.35 kN" has this value to four digits."""
    return float(text.split()[0]) == approx(float(f"{value:.4g}"), rel=1e-12, abs=1e-9)


def force_keys(space):
    keys = {"Axial force, max": "axial_max", "Axial force, min": "axial_min"}
    if not space:
        return keys | {"Shear": "shear_major", "Bending moment": "moment_major"}
    by_axis = {f"{axis}-axis {force}": f"{force}_{axis.lower()}" for axis in AXES for force in ("shear", "moment")}
    return keys | by_axis | {"Torsion": "torsion"}


@both_frames
def test_the_values_shown_are_those_of_the_result(read, space):
    reader = read(frame_report(space))
    check_members(reader, space)
    check_nodes(reader, space)


def check_members(reader, space):
    for member in ("n000-n001", "n001-n101"):
        reader.find(member)
        by_case = {case: entry["elements"][member] for case, entry in reader.result["cases"].items()}
        for case in ("W", "left"):
            reader.choose(case=case)
            shown = reader.details()
            for title, key in force_keys(space).items():
                assert is_printed((shown.get(title) or shown["Axial force"])[0], by_case[case][key]), (case, title)

        reader.choose(case="Envelope of all the combinations")
        shown = reader.details()
        for title, key in force_keys(space).items():
            extreme = (min if key == "axial_min" else max)(by_case[case][key] for case in ("down", "left", "right"))
            text, case = shown[title]
            assert is_printed(text, extreme)
            assert by_case[case][key] == approx(extreme)


def check_nodes(reader, space):
    reader.choose(case="Envelope of all the combinations")
    cases = reader.result["cases"]
    reader.find("n100")
    shown = reader.details()
    for key in cases["G"]["reactions"]["n100"]:
        values = [cases[case]["reactions"]["n100"][key] for case in ("down", "left", "right")]
        assert is_printed(shown[f"{key}, max"][0], max(values))
        assert is_printed(shown[f"{key}, min"][0], min(values))
    reader.choose(case="right")
    shown = reader.details()
    assert all(is_printed(shown[key][0], value) for key, value in cases["right"]["reactions"]["n100"].items())
    reader.find("n302")
    shown = reader.details()
    assert [shown["x"], shown["z" if space else "y"]] == [["18 m"], ["7 m"]]
    assert is_printed(shown["Along x"][0], cases["right"]["displacements"]["n302"]["x"])


@both_frames
def test_a_row_leads_to_its_member_which_a_click_picks_and_back(read, space):
    reader = read(frame_report(space), whole=True)
    page = reader.page
    row = '#members tr[data-member="n101-n201"]'
    (cells,) = reader.rows(row)
    page.click(f"{row} td")
    assert is_in_window(page, CANVAS)
    page.keyboard.press("Escape")
    assert reader.details() == {}
    page.mouse.click(*reader.middle())
    shown = reader.details()
    assert page.text_content("#view-details h3") == "Member n101-n201"
    assert [shown["Size"], shown["Length"]] == [["IPE 300"], ["6 m"]]
    assert shown["Utilization"][0].removesuffix(", fails") == cells[-3]
    assert shown["Governing check"] + shown["Governing case"] == cells[-2:]
    assert page.text_content(page.get_attribute("#view-details a", "href") + " h3") == "beam: IPE 300"
    page.click("#view-back")
    assert is_in_window(page, row)

    page.click('#schedule tr[data-section="s"] td')
    assert page.text_content("#view-part option:checked") == "s: HEB 200"
    page.dispatch_event('svg [data-member="n001-n101"]', "click")
    assert page.text_content("#view-details h3") == "Member n001-n101"
    assert page.text_content("#view-part option:checked") == "Everything"
    page.click('#supports tr[data-node="n300"] td')
    assert page.text_content("#view-details h3") == "Node n300"


def is_in_window(page, selector):
    box = page.locator(selector).bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


@both_frames
def test_every_drawing_draws_and_a_section_is_isolated(read, space):
    reader = read(frame_report(space))
    assert sorted(reader.options("case")) == sorted(["Envelope of all the combinations", *reader.result["cases"]])
    for show in reader.options("show"):
        reader.choose(show=show)
        assert reader.text("caption").startswith(show)
        assert set(reader.words()) > set("xyz" if space else "xy"), show
    assert "in the envelope" in reader.text("caption")
    reader.choose(show="Sections")
    assert {"HEB 200", "IPE 300"} <= set(reader.words())
    reader.choose(part="beam: IPE 300")
    assert set(reader.words()) - set("xyz") == {"IPE 300"}


def test_a_level_and_a_frame_line_are_isolated_and_faced(read):
    reader = read(frame_report(space=True))
    level = next(title for title in reader.options("part") if title.endswith("= 7 m"))
    for part, pattern, above in [(level, "n..2", "n012"), ("Elevation on y = 0 m", "n.0.", "n002")]:
        reader.choose(show="Ids", part=part)
        places = {name: place for name, place in reader.places().items() if len(name) == 4}
        assert set(places) == {node for node in reader.result["cases"]["G"]["displacements"] if re.match(pattern, node)}
        width = places["n302"] - places["n002"]
        height = places[above] - places["n002" if part == level else "n000"]
        # The pixels run downwards.
        assert height / width == approx(-1j * (5 if part == level else 7) / 18, abs=0.01)


def test_a_simple_beam_has_the_peaks_of_its_closed_form(read):
    """w = 5 and L = 6: M = wL²/8 on the lower side, V = R = wL/2, and δ = 5wL⁴/384EI. The combination doubles them."""
    combinations = [{"id": "twice", "factors": {"L": 2}}]
    reader = read(report_of(beam(6, [{"element": "AB", "wy": -5}], combinations=combinations)))
    reader.choose(show="Ids")
    ends = reader.places()
    reader.choose(show="Bending moment", case="L")
    assert "The greatest is 22.5 kN·m in member AB" in reader.text("caption")
    from_middle = reader.places()["22.5"] - (ends["A"] + ends["B"]) / 2
    assert (abs(from_middle.real) < 8, from_middle.imag > 35) == (True, True)
    expected = {"Shear": "30", "Loads": "10 kN/m", "Reactions": "fy 30", "Deformed shape": "0.02109 m"}
    for show, label in expected.items():
        reader.choose(show=show, case="twice")
        assert label in reader.words()


@both_frames
def test_the_mouse_the_keys_and_the_fingers_move_the_view(read, space):
    reader = read(frame_report(space))
    page = reader.page
    reader.choose(show="Ids")
    x, y = reader.middle()

    def after(action):
        """How far a node's label moves, and how a line from it to another is stretched and turned."""
        page.dispatch_event("#view-reset", "click")
        before = reader.places()
        action()
        now = reader.places()
        return now["n100"] - before["n100"], (now["n202"] - now["n100"]) / (before["n202"] - before["n100"])

    def drag():
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 30, y)
        page.mouse.up()

    def pinch():
        session = page.context.new_cdp_session(page)
        for kind, spreads in (("touchStart", [100]), ("touchMove", [110]), ("touchEnd", [])):
            points = [{"x": x + side * spread, "y": y} for spread in spreads for side in (-1, 1)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    shift, change = after(drag)
    assert abs(change - 1) > 0.02 if space else (shift, change) == approx((30, 1), abs=1e-3)
    assert after(lambda: page.press(CANVAS, "Shift+ArrowUp")) == approx((-20j, 1), abs=1e-3)
    assert after(lambda: page.press(CANVAS, "-"))[1] == approx(1 / 1.3, abs=0.01)
    assert after(lambda: page.dispatch_event(CANVAS, "wheel", {"deltaY": 100, "ctrlKey": True}))[1].real < 0.9
    assert after(pinch)[1] == approx(1.1, abs=0.01)


def test_any_up_is_drawn_as_z_up_is(read):
    nodes = {"A": (0, 0, 0), "B": (0, 0, 3), "C": (4, 0, 3), "D": (4, 2, 3)}
    data = model(nodes, ["AB", "BC", "CD"], {"A": "fixed"}, [{"self_weight": 1}], I_SECTION)

    def places(data):
        reader = read(report_of(data))
        reader.choose(show="Ids")
        labels = reader.places()
        return [labels[node] for node in nodes]

    upright = places(data)
    assert upright[1].imag < upright[0].imag
    for up in ("y", "-x", "-z"):
        assert places(turned_up(data, up)) == approx(upright, abs=0.01)


@both_frames
def test_a_table_sorts_and_filters_and_says_so_in_print(read, space):
    reader = read(frame_report(space), whole=True)
    page = reader.page
    rows = "#members tbody tr"
    at_first = reader.rows(rows)
    header = page.locator("#members th button", has_text="utilization")
    header.click()
    assert reader.rows(rows) == sorted(at_first, key=lambda row: float(row[-3]))
    header.press("Enter")
    assert reader.rows(rows) == sorted(at_first, key=lambda row: -float(row[-3]))
    header.press("Space")
    assert reader.rows(rows) == at_first

    # As texts, these loads would sort in another order.
    loads = page.locator("#input table", has_text="case").last
    column = loads.locator("th").all_text_contents().index("wz" if space else "wy")
    loads.locator("th").nth(column).click()
    texts = loads.locator(f"td:nth-child({column + 1})").all_text_contents()
    assert texts == [*sorted(filter(None, texts), key=float), "", ""]
    total = reader.rows("#schedule tfoot tr")
    page.locator("#schedule th").first.click()
    assert total and reader.rows("#schedule tfoot tr") == total
    assert page.locator("#schedule .filter").count() == 0

    page.fill("#members .filter input", "heb N30")
    expected = [row for row in at_first if row[0] in ("n300-n301", "n301-n302")]
    assert reader.rows(rows) == expected
    page.emulate_media(media="print")
    assert page.inner_text("#members .filter") == f"Filtered by “heb N30”: 2 of this table's {len(at_first)} rows."
    assert page.locator("input:visible, select:visible, canvas:visible").count() == 0


def test_an_unstable_case_says_so_and_its_buckled_shape_is_shown(read):
    """The column's Euler load is π² × 8000 / 3², or 8773."""
    loads = [{"node": "2", "fy": -100}, {"case": "heavy", "node": "2", "fy": -10000}]
    limits = [{"type": "stability", "min": 1}, {"type": "frequency", "mode": 1, "min": 1}]
    reader = read(report_of(line(2, 3, loads, analysis={"second_order": True}, limits=limits)))
    reader.choose(show="Axial force")
    assert "INFEASIBLE" in reader.text("caption")
    assert "it lacks the unstable cases heavy" in reader.text("caption")
    reader.choose(case="heavy (unstable)")
    reader.find("0-1")
    assert "This case is unstable" in reader.text("caption")
    assert not any(title.startswith("Axial") for title in reader.details())
    assert set(reader.words()) == {"x", "y"}
    for start in ("Buckling in heavy: factor 0.877", "Vibration mode 1"):
        reader.choose(show=next(title for title in reader.options("show") if title.startswith(start)))
        assert reader.text("caption").startswith(start)


def test_the_cases_that_govern_are_kept_and_the_envelope_has_all(read, monkeypatch):
    monkeypatch.setattr(content, "MAX_CASES", 1)
    data = tie(most=500e-6)
    data["loads"] = [{"case": name, "node": "B", "fx": force} for name, force in (("a", 5), ("b", 40), ("c", -7))]
    reader = read(report_of(data))
    assert reader.options("case")[1:] == ["a (left out)", "b", "c (left out)"]
    assert "2 of the 3 cases are left out" in reader.text("help")
    reader.find("AB")
    assert reader.details()["Axial force, min"] == ["-7 kN", "c"]
    reader.choose(show="Axial force", case="c (left out)")
    assert "left out for the size of the page" in reader.text("caption")


def test_the_data_keeps_to_its_size(monkeypatch):
    monkeypatch.setattr(content, "MAX_SIZE", 20_000)
    html, _ = report_of(frame(space=True) | {"limits": []})
    data = re.search(r'id="view-data" type="application/json">(.*?)</script>', html)[1]
    kept = [packet for packet in json.loads(data)["cases"] if packet]
    assert 0 < len(kept) < 5
    assert len(data) < 20_200


def test_users_text_stays_text(read):
    text = json.dumps(builtin("twenty_five_bar") | {"name": MARKUP}).replace('"LC1"', json.dumps(MARKUP))
    data = json.loads(text)
    data["elements"][0]["member"] = MARKUP
    reader = read(report_of(data), whole=True)
    reader.page.click("#members tr:has-text('onerror') >> td:first-child:has-text('onerror')")
    reader.choose(show="Axial force", case=MARKUP)
    assert reader.page.text_content("h1") == MARKUP
    assert reader.page.locator("#view-details h3").all_text_contents() == [f"Member {MARKUP}", f"Forces in {MARKUP}"]
    assert MARKUP in reader.text("caption")
    assert reader.page.locator("img").count() == 0


def test_a_model_with_no_loads_and_no_limits_is_shown(read):
    reader = read(report_of(beam(3)))
    reader.find("AB")
    assert reader.details()["Utilization"] == ["not checked"]
    for show in reader.options("show"):
        reader.choose(show=show)
        assert reader.text("caption").startswith(show)
    reader.find("nothing")
    assert "No member, node or section has the id “nothing”" in reader.text("details")


def test_a_stored_design_that_cannot_be_checked_shows_no_utilization(read):
    result = structopt.analyze(tie(50))
    stored = result.to_dict() | {"status": UNCHECKED}
    curves = Curves(structopt.Model.model_validate(result.model.to_dict() | {"limits": []}))
    reader = read((render_page(stored, result.model, curves, []), stored))
    reader.find("AB")
    assert "NOT CHECKED" in reader.text("caption")
    assert [reader.details()[title] for title in ("Utilization", "Axial force")] == [["not checked"], ["50 kN"]]


def test_the_page_reads_without_scripts(browser):
    page = browser.new_page(java_script_enabled=False)
    page.set_content(frame_report(space=False)[0])
    assert page.locator("#members tbody tr:visible").count() == 14
    assert page.locator("input:visible, select:visible, canvas:visible").count() == 0
    assert "The interactive view needs scripts" in page.inner_text("#drawings")
    page.close()
