"""A result's conditions, members and imperfections, and a model's restraints, wherever they are shown."""

from html import escape
from pathlib import Path

import openpyxl
import pytest

import structopt
from builders import line
from steel import EN, in_steel
from structopt._cli.summary import print_summary
from structopt._report.code_checks import code_analyses_table, code_members_table
from structopt._report.page import render_page

ODD_TEXT = "=1+1 <b>[red]held\x1b[0m"
CONDITIONS = [
    {"kind": "restraint", "nodes": ["1", "2"], "force": 2.5, "text": "Nodes 1 and 2 must be held."},
    {"kind": "spacing", "nodes": [], "text": ODD_TEXT},
]


def girder(**more):
    loads = [{"node": "1", "fy": -10}]
    data = line(3, 9, loads, ("pinned", ["y"]), (1, 0), section={"profile": "IPE 400"}, **more)
    return in_steel(data, EN, forces="code")


def test_conditions_stand_beside_the_verdict(tmp_path, capsys):
    data = girder()
    data["limits"].append({"type": "deflection", "ratio": 360})
    analyzed = structopt.analyze(data)
    result = structopt.Result(analyzed.to_dict() | {"conditions": CONDITIONS}, analyzed.model)

    print_summary(result)
    verdict, lead, first, second, *_ = capsys.readouterr().out.splitlines()
    assert (verdict[:8], lead[:35]) == ("Feasible", "It stands only on these conditions,")
    assert (first, second) == ("1. Nodes 1 and 2 must be held.", "2. =1+1 <b>[red]held\\x1b[0m")

    result.save(tmp_path)
    page = Path(tmp_path, "report.html").read_text(encoding="utf-8")
    verdict_box = page[page.index('<section class="verdict') : page.index("</section>")]
    assert [escape(condition["text"]) in verdict_box for condition in CONDITIONS] == [True, True]
    assert 'id="members"' in page

    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert list(book["Summary"].values)[2:4] == [("status", "feasible"), ("condition 1", CONDITIONS[0]["text"])]
    assert book["Summary"]["B5"].data_type == "s"
    assert list(book["Conditions"].values)[1:] == [
        ("1", "restraint", "1", 2.5),
        ("1", "restraint", "2", 2.5),
        ("2", "spacing", None, None),
    ]
    headers, member = book["Members"].values
    assert (headers[-1], member[1], member[-1]) == ("span [m]", "0-1, 1-2, 2-3", pytest.approx(9))


def test_an_imperfection_is_shown_where_the_tilt_is():
    analyzed = structopt.analyze(girder())
    result = analyzed.to_dict()
    (code_check,) = result["code_checks"]
    for entry in (*code_check["members"], *code_check["analyses"], *code_check["sections"].values()):
        entry["imperfection"] = "joints <offset>"
    for table in (code_members_table(result, analyzed.model), code_analyses_table(result, analyzed.model)):
        assert table.with_columns(["out of plumb"]).rows[0] == ["joints <offset>"]
    assert "in case L, with joints &lt;offset&gt;." in render_page(result, analyzed.model, None, [])


def test_restraints_are_in_the_model_picture():
    restraints = [{"node": "1"}, {"node": "2", "holds": ["lateral"]}]
    figure = structopt.analyze(girder(restraints=restraints)).plot()["model"]
    places = {marks.get_marker(): marks.get_xydata().tolist() for marks in figure.axes[0].lines}
    assert (places["s"], places["D"]) == ([[3, 0]], [[6, 0]])
    assert "Restraints: square, lateral and twist; diamond, lateral." in figure.texts[-1].get_text()


def test_the_part_that_moves_is_drawn():
    column = line(1, 4, [{"node": "1", "fy": -5000}], ("fixed", None), analysis={"second_order": True})
    figure = structopt.analyze(column).plot()["unstable"]
    (giving_way,) = [lines for lines in figure.axes[0].collections if lines.get_gid() == "giving way"]
    assert giving_way.get_segments()[0].tolist() == [[0, 0], [0, 4]]
    assert "along x" in figure.texts[1].get_text()
