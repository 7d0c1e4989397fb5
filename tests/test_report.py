"""The pictures, the tables and the page of a report."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import structopt
from builders import I_SECTION, ODD_IDS, beam, builtin, designed, in_space, line, model, odd_ids_model, tie
from random_frames import random_frame
from structopt._design.curves import Curves
from structopt._report import pictures
from structopt._report.balance import balance_table
from structopt._report.page_tables import most_utilized_rows
from structopt._report.table import UTILIZATION, Table


def drawn(figure, name):
    """(lines, points, 2): the polylines that were drawn under this name."""
    collection = next(one for one in figure.axes[0].collections if one.get_gid() == name)
    return np.array(collection.get_segments())


def words(figure):
    """The headings and the labels."""
    return [text.get_text() for text in (*figure.texts, *figure.axes[0].texts)]


def scale_of(figure):
    """The magnification that a deformed shape states."""
    return float(re.search(r"× (\S+);", " ".join(words(figure)))[1])


@pytest.mark.parametrize("count", [1, 3])
def test_cantilever_curve(count):
    """y = Px²(3L − x) / 6EI, however many elements there are."""
    cantilever = line(count, 3, [{"node": str(count), "fy": -10}], ("fixed", None), (1, 0))
    figure = structopt.analyze(cantilever).plot()["deformed"]
    curves = drawn(figure, "deformed")
    x, y = curves.reshape(-1, 2).T
    assert y / scale_of(figure) == approx(-10 * x**2 * (9 - x) / (6 * 8000), abs=1e-12)
    assert curves[1:, 0] == approx(curves[:-1, -1])
    assert "0.01125 m" in words(figure)


def test_space_curve_keeps_the_vertical_upright():
    figure = structopt.analyze(in_space(beam(6, [{"element": "AB", "wy": -5}]))).plot()["deformed"]
    (curve,) = drawn(figure, "deformed")
    ((start, end),) = drawn(figure, "undeformed")
    share = np.linspace(0, 1, len(curve))
    right, up = (curve - start - share[:, None] * (end - start)).T
    assert right == approx(0 * right, abs=1e-12)
    assert up / up.min() == approx(3.2 * share * (1 - 2 * share**2 + share**3), abs=1e-12)


@pytest.mark.parametrize("roll", [0, 90, 180, 270])
def test_parabolic_moment_on_the_tension_side(roll):
    figure = structopt.analyze(beam(6, [{"element": "AB", "wy": -5}], columns={"roll": roll})).plot()["moment_1_L"]
    x, y = drawn(figure, "diagram")[0].T
    assert y.min() < 0
    assert y / y.min() == approx(x * (6 - x) / 9, abs=1e-12)
    assert [text for text in words(figure) if text[0].isdigit()] == ["22.5"]


@pytest.mark.parametrize("elements", [["AB", "BC", "CD"], ["BA", "CB", "DC"]])
def test_a_haunch_is_drawn_inside_its_frame(elements):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (6, 4), "D": (6, 0)}
    haunched = [(name, {"haunches": {"start": 0.2, "end": 0.2}}) for name in elements]
    data = model(nodes, haunched, {"A": "fixed", "D": "fixed"}, [{"node": "B", "fx": 1}], I_SECTION)
    figure = structopt.analyze(data).plot()["model"]
    wedges = next(one for one in figure.axes[0].collections if one.get_gid() == "wedges")
    x, y = np.concatenate([path.vertices for path in wedges.get_paths()]).T
    assert len(wedges.get_paths()) == 6
    assert [x.min(), x.max(), y.min(), y.max()] == approx([0, 6, 0, 4])


def test_rounding_in_a_load_is_labelled_as_zero():
    rounding = 0.1 + 0.2 - 0.3
    loads = [{"element": "AB", "wy": [-rounding, -12.5]}, {"node": "B", "fx": 3, "fy": rounding}]
    labels = words(structopt.analyze(beam(6, loads)).plot()["model"])
    assert [label for label in labels if label.endswith(("kN", "kN/m"))] == ["0 to 12.5 kN/m", "3 kN"]


def test_proportions_are_true():
    for figure in structopt.analyze("canopy").plot().values():
        to_pixels = figure.axes[0].transData.transform
        right, up = np.diag(to_pixels(np.eye(2)) - to_pixels([0, 0]))
        assert right == approx(up)


def test_crowded_labels_are_dropped():
    figure = structopt.analyze(line(100, 3, [{"node": "1", "fx": 1}])).plot()["model"]
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert 10 < len(boxes) < 200
    assert not any(a.overlaps(b) for i, a in enumerate(boxes) for b in boxes[:i])


@pytest.mark.parametrize("name", ["ten_bar", "portal_frame", "eighteen_bar"])
def test_mass_per_percent_against_a_second_design(name):
    data = builtin(name)
    first = designed(data)
    for index, limit in enumerate(data["limits"]):
        key = next((key for key in ("max", "min", "ratio") if key in limit), "factor")
        looser = limit | {key: limit.get(key, 1) * 1.0001 ** (1 if key == "max" else -1)}
        second = designed(data | {"limits": [*data["limits"][:index], looser, *data["limits"][index + 1 :]]})
        assert first["limits"][index]["mass_per_percent"] == approx(
            100 * (second["mass"] - first["mass"]), rel=0.01, abs=1e-4
        )


def test_mass_per_percent_is_zero_behind_a_twin_and_null_off_an_optimum():
    data = tie(50)
    assert designed(data)["limits"][0]["mass_per_percent"] == approx(-0.01 * 250e-6 * 2 * 7850)
    assert [row["mass_per_percent"] for row in designed(data | {"limits": data["limits"] * 2})["limits"]] == [0, 0]
    assert designed(data, max_analyses=1)["limits"][0]["mass_per_percent"] is None
    assert designed(tie())["limits"][0]["mass_per_percent"] is None


@pytest.mark.parametrize("space", [False, True])
def test_balance_sees_a_wrong_reaction(space):
    data = random_frame(3, space)
    data["loads"].append({"case": "a", "element": "e1", "wx": 2, "wy": [1, 4], "axes": "projected"})
    result = structopt.analyze(data)
    stored = result.to_dict()
    stored["cases"]["b"]["reactions"]["n0"]["mz"] += 0.1
    reaction_rows = balance_table(stored, Curves(result.model)).rows[1::2]
    assert [verdict for *_, verdict in reaction_rows] == ["balanced", "NOT BALANCED", "balanced"]


@pytest.mark.parametrize(
    ("load", "resultant"),
    [
        ({"at": 0.4, "fy": -10, "mz": 7, "axes": "local"}, [6, -8, -10 * 2 + 7]),
        ({"at": 0.4, "fy": -10}, [0, -10, -10 * 1.6]),
        ({"wy": [0, -6], "axes": "local"}, [9, -12, -15 * 10 / 3]),
        ({"wy": -2, "from": 0.5, "axes": "projected"}, [0, -4, -4 * 3]),
    ],
)
def test_balance_sums_the_loads_as_statics_does(load, resultant):
    """A cantilever from the origin to (4, 3) is 5 long, and its local y is (-0.6, 0.8)."""
    data = model({"A": (0, 0), "B": (4, 3)}, ["AB"], {"A": "fixed"}, [{"element": "AB", **load}])
    result = structopt.analyze(data)
    loads, reactions = balance_table(result.to_dict(), Curves(result.model)).rows
    assert loads[2:5] == approx(resultant)
    assert reactions[-1] == "balanced"


def test_a_long_table_shows_its_worst_rows_and_those_that_are_unchecked():
    rows = [[f"member {number}", number / 100] for number in range(1000)] + [["unchecked", None]]
    shown = most_utilized_rows(Table("Checks", ["member", UTILIZATION], rows))
    assert [name.text for name, _ in shown.rows] == ["unchecked", *(f"member {999 - rank}" for rank in range(399))]
    assert shown.note == "The worst 400 of 1,001 rows. All are in results.xlsx."


def test_page_of_a_design(run):
    assert run("design", "ten_bar", "--out", "out").stderr == "results: out\n"
    page = Path("out/report.html").read_text(encoding="utf-8")
    order = ["Feasible", "Mass 5060.85 lb", "Governs: ", 'id="contents"', "Limits, each", "bill of materials"]
    order += ['id="drawings"', "balanced", 'id="supports"', 'id="members"', "would save about 48.8 lb"]
    order += ["area of A2 at its min", "5076.6", "min 0.1, max 35", "Not checked</h3>", "seed 0"]
    assert sorted(order, key=page.index) == order
    assert Path("out/deformed.png").read_bytes().startswith(b"\x89PNG")


def test_deformed_shows_the_governing_case():
    assert "Deformed shape in case ULS-snow" in words(structopt.design("portal_frame").plot()["deformed"])


def test_infeasible_is_on_the_page_and_on_every_picture(run):
    run("design", tie(), "--out", "out")
    assert "<title>INFEASIBLE" in Path("out/report.html").read_text(encoding="utf-8")
    for figure in structopt.design(tie()).plot().values():
        assert "INFEASIBLE" in " ".join(words(figure)) + figure.axes[0].get_title()


@pytest.mark.parametrize("source", ["welded_beam", "eighteen_bar"])
def test_report_redraws_the_same_page(run, source):
    run("design", source, "--out", "out")
    page = Path("out/report.html").read_bytes()
    Path("out/report.html").unlink()
    Path("out/plots/mine.png").write_text("mine")
    assert run("report", "out").exit_code == 0
    assert (Path("out/report.html").read_bytes(), Path("out/plots/mine.png").exists()) == (page, True)


def test_report_refuses_an_edited_design_or_a_damaged_result(run):
    run("design", tie(50), "--out", "out")
    design = json.loads(Path("out/design.json").read_text())
    design["loads"][0]["fx"] = -50
    Path("out/design.json").write_text(json.dumps(design))
    assert "no longer the one in result.json" in run("report", "out").stderr
    Path("out/result.json").write_text('{"format": 1}')
    assert "incomplete or damaged" in run("report", "out").stderr
    assert run("report", "nowhere").exit_code == 2


def test_a_failure_to_draw_costs_no_result_and_leaves_no_old_page(run, monkeypatch):
    run("design", tie(50), "--out", "out")
    monkeypatch.setattr(pictures, "ranked_cases", lambda curves: 1 / 0)
    done = run("design", tie(), "--out", "out")
    assert (done.exit_code, "the report could not be made" in done.stderr) == (1, True)
    assert {path.name for path in Path("out").glob("*.*")} == {"result.json", "design.json", "results.xlsx"}


def test_a_failure_in_the_drawings_costs_only_those(run, monkeypatch):
    monkeypatch.setattr("structopt._report.page.drawings_content", lambda *arguments: 1 / 0)
    assert "the drawings could not be made" in run("design", tie(50), "--out", "out").stderr
    assert 'id="members"' in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "data",
    [
        beam(3),
        beam(3, [{"element": "AB", "temperature": 10}, {"node": "B", "mz": 2}], ("fixed", "fixed")),
        model({"A": (0, 0, 0), "B": (0, 0, 3)}, ["AB"], {"A": "fixed"}, [{"case": "../a/b", "node": "A", "dx": 0.01}]),
        random_frame(0, False),
    ],
    ids=["unloaded", "held", "settling", "random"],
)
def test_odd_models_draw(run, data):
    assert "could not be" not in run("analyze", data, "--out", "out").stderr
    assert "NOT BALANCED" not in Path("out/report.html").read_text(encoding="utf-8")


def test_users_text_stays_text_in_pictures():
    figures = structopt.analyze(odd_ids_model()).plot()
    assert set(ODD_IDS) <= set(words(figures["model"]))
    assert figures._repr_html_().count("<img") == len(figures)
