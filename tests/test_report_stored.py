"""`structopt report` on a folder whose numbers today's checks do not give again."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import structopt
from builders import beam, tie
from structopt._design.curves import Curves
from structopt._report.pictures import pictures
from structopt._report.stored import read_results

FOLDER = Path("out")
# Folders that the first release wrote, and called feasible. They are never written again.
CORRECTED = Path(__file__).parent / "stored/corrected"


def store(result, design):
    FOLDER.mkdir()
    for name, data in (("result.json", result), ("design.json", design)):
        (FOLDER / name).write_text(json.dumps(data), encoding="utf-8")


def from_earlier_release(data):
    """The result and the design, as data to edit."""
    result = structopt.design(data, method="sqp")
    return result.to_dict() | {"version": "0.0.9"}, result.model.to_dict()


def report(run):
    """What the command printed, the page, and the workbook's summary. The stored files must stay as they are."""
    before = {path: path.read_bytes() for path in FOLDER.glob("*.json")}
    done = run("report", FOLDER)
    assert {path: path.read_bytes() for path in before} == before
    summary = openpyxl.load_workbook(FOLDER / "results.xlsx")["Summary"].values
    return done, (FOLDER / "report.html").read_text(encoding="utf-8"), "\n".join(f"{a}: {b}" for a, b in summary)


def headings():
    result, model, _ = read_results(FOLDER)
    figures = [picture.figure() for picture in pictures(result, Curves(model))]
    return [figure.texts[0].get_text() if figure.texts else figure.axes[0].get_title() for figure in figures]


@pytest.mark.parametrize(("name", "limit"), [("torsion", "code"), ("girder_with_joists", "deflection")])
def test_a_folder_of_the_first_release_whose_check_was_corrected(run, name, limit):
    shutil.copytree(CORRECTED / name, FOLDER)
    done, page, summary = report(run)
    assert (done.exit_code, "could not" in done.stderr) == (1, False)
    for text in (done.stdout, page, summary):
        assert "s checks: INFEASIBLE, utilization" in text
        assert "As stored by structopt 0.1.0: feasible, utilization 0." in text
        assert f"Fails: {limit}" in text


def test_a_stricter_check_gives_both_verdicts(run):
    result, design = from_earlier_release(tie(50))
    design["limits"][0]["max"] /= 2
    store(result | {"warnings": ["<b>old</b>"]}, design)
    done, page, summary = report(run)
    assert done.exit_code == 1
    for text in (done.stdout, page, summary):
        assert "s checks: INFEASIBLE, utilization 2.000." in text
        assert "As stored by structopt 0.0.9: feasible, utilization 1.000." in text
        assert "Fails: stress at element AB" in text
    assert "<title>INFEASIBLE today, feasible as stored" in page
    assert "the stored result warned: &lt;b&gt;old" in page
    assert "status: infeasible" in summary
    assert {heading.split(".")[0] for heading in headings()} == {"INFEASIBLE today, feasible as stored"}


def test_a_less_wasteful_check_gives_both_verdicts(run):
    result, design = from_earlier_release(tie())
    design["limits"][0]["max"] *= 2
    store(result, design)
    done, page, _ = report(run)
    assert done.exit_code == 0
    for text in (done.stdout, page):
        assert "Feasible today, infeasible as stored" in text
        assert "INFEASIBLE, utilization 1.200." in text
    assert "Why this design" not in page


def test_a_corrected_analysis_is_shown_under_the_same_verdict(run):
    result, design = from_earlier_release(tie(50))
    result["cases"]["L"]["displacements"]["B"]["x"] *= 1.1
    store(result, design)
    shown = read_results(FOLDER).result
    assert shown["cases"]["L"]["displacements"]["B"]["x"] == pytest.approx(200e3 / 2e8 * 2)
    assert (shown["status"], shown["stored"]["status"], shown["search"]) == ("feasible", "feasible", result["search"])


def test_a_warning_that_the_stored_result_lacks_is_given(run):
    result, design = from_earlier_release(beam(6, [{"element": "AB", "wy": -5000}]))
    store(result | {"warnings": []}, design)
    stored = read_results(FOLDER)
    assert stored.new_warnings == stored.result["warnings"] != []
    assert "stored" not in stored.result


@pytest.mark.parametrize(
    ("edit", "cause", "is_drawn"),
    [
        ({"limits": [{"type": "stress", "max": 1, "sections": ["gone"]}]}, "does not exist", True),
        ({"supports": [{"node": "A", "fix": ["y"]}, {"node": "B", "fix": ["y"]}]}, "is a mechanism", False),
    ],
)
def test_a_design_that_is_refused_today_is_drawn_as_not_checked(run, edit, cause, is_drawn):
    result, design = from_earlier_release(tie(50))
    store(result, design | edit)
    done, page, summary = report(run)
    assert (done.exit_code, (FOLDER / "deformed.png").is_file()) == (1, is_drawn)
    for text in (done.stdout, page, summary):
        assert cause in text
        assert "As stored by structopt 0.0.9: feasible" in text
    assert "<title>NOT CHECKED today, feasible as stored" in page
    assert "status: unchecked" in summary


@pytest.mark.parametrize(
    ("table", "edit"),
    [
        ("sections", {"area": 1e-3}),
        ("loads", {"fx": 40}),
        ("loads", {"case": "other"}),
        ("nodes", {"x": 3}),
        ("elements", {"id": "other"}),
        ("limits", {"type": "displacement"}),
    ],
)
def test_the_result_of_another_design_is_refused_whatever_its_release(run, table, edit):
    result, design = from_earlier_release(tie(50))
    design[table][-1] |= edit
    store(result, design)
    done = run("report", FOLDER)
    assert (done.exit_code, "no longer the one in result.json" in done.stderr) == (2, True)


def test_a_design_file_that_holds_no_model_is_refused(run):
    result, _ = from_earlier_release(tie(50))
    store(result, {"format": 1})
    assert run("report", FOLDER).exit_code == 2
