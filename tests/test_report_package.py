"""The members, the supports and the key figures of the page, and the summary in the terminal."""

import pytest
from pytest import approx

import structopt
from builders import beam, model
from structopt._cli.summary import print_summary
from structopt._design.curves import Curves
from structopt._report.key_figures import key_figures
from structopt._report.members import member_rows
from structopt._report.supports import support_envelopes

MODULI = {"w_major": 1e-2, "w_minor": 1e-2}


def overhang(**tables):
    """A span of 4 with an overhang of 2. A unit at the tip lifts A by 0.5, and one at midspan bears on it by 0.5."""
    nodes = {"A": (0, 0), "B": (4, 0), "C": (6, 0)}
    loads = [
        {"case": "G", "element": "AB", "at": 0.5, "fy": -10},
        {"case": "Q", "node": "C", "fy": -20},
        {"case": "W", "node": "C", "fx": 3},
    ]
    combinations = [
        {"id": "down", "set": "strength", "factors": {"G": 1.4}},
        {"id": "tip", "set": "strength", "factors": {"G": 0.9, "Q": 1.5, "W": -1}},
        {"id": "wind", "factors": {"G": 1, "W": 2}},
        {"id": "rare", "set": "service", "factors": {"G": 1, "Q": 1}},
    ]
    return model(nodes, ["AB", "BC"], {"A": "pinned", "B": ["y"]}, loads) | {"combinations": combinations} | tables


def envelopes_of(data):
    result = structopt.analyze(data)
    return support_envelopes(result.to_dict(), result.model)


def test_the_envelope_at_a_support_has_its_uplift_and_the_forces_that_go_with_it():
    strength, service = envelopes_of(overhang())
    assert strength.uplift() == ("A", approx(15 - 4.5), "tip")
    assert service.uplift() == ("A", approx(5), "rare")
    assert strength.extremes_table().rows == [
        ["A", approx(7), "down", approx(10.5), "tip", approx(6)],
        ["B", approx(49.5), "tip", None, None, 0],
    ]
    assert [row for row in strength.together_table().rows if row[0] == "A"] == [
        ["A", "max fy", "down", 0, approx(7)],
        ["A", "min fy, max fx", "tip", approx(3), approx(-10.5)],
        ["A", "min fx", "wind", approx(-6), approx(5)],
    ]


@pytest.mark.parametrize(("up", "uplift"), [("z", -10), ("-z", 10)])
def test_uplift_is_against_the_models_own_up(up, uplift):
    data = model({"A": (0, 0, 0), "B": (3, 0, 0)}, ["AB"], {"A": "fixed"}, [{"node": "B", "fz": -10}])
    assert envelopes_of(data | {"up": up})[0].uplift() == ("A", approx(uplift), "L")


def test_the_greatest_support_moment_is_a_resultant_and_a_pin_has_none():
    loads = [{"case": "down", "node": "B", "fz": -1.5}, {"case": "skew", "node": "B", "fy": 1, "fz": -4 / 3}]
    data = model({"A": (0, 0, 0), "B": (3, 0, 0)}, ["AB"], {"A": "fixed"}, loads)
    assert envelopes_of(data)[0].moment() == ("A", approx(5), "skew")
    assert envelopes_of(overhang())[0].moment() is None


def test_a_working_says_when_another_limit_governs_its_section(run, tmp_path):
    data = structopt.load("portal_shed").to_dict()
    data["sections"] = [row | {"profile": "IPE600"} for row in data["sections"]]
    pages = []
    for limits in ([], [{"type": "stress", "max": 1}]):
        code = [limit for limit in data["limits"] if limit["type"] == "code"]
        run("analyze", data | {"limits": code + limits}, "--out", "out")
        pages.append((tmp_path / "out" / "report.html").read_text(encoding="utf-8"))
    assert [page.count("The stress limit governs this section") for page in pages] == [0, len(data["sections"])]


def test_an_envelope_that_lacks_an_unstable_case_says_so(run, tmp_path):
    data = overhang()
    data["supports"][0]["lifts"] = True
    run("analyze", data, "--out", "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "This is incomplete. It lacks the unstable cases tip." in page
    assert "Greatest uplift" not in page


def test_each_member_has_its_own_governing_check_and_case():
    """A column of 3 with an arm of 2."""
    nodes = {"A": (0, 0), "B": (0, 3), "C": (2, 3)}
    loads = [{"case": "top", "node": "B", "fy": -100}, {"case": "tip", "node": "C", "fy": -1}]
    limits = [{"type": "stress", "max": 1e6}, {"type": "buckling"}]
    data = model(nodes, [("AB", {"k_major": 2, "k_minor": 2}), "BC"], {"A": "fixed"}, loads) | {"limits": limits}
    data["sections"] = [data["sections"][0] | MODULI]
    result = structopt.analyze(data)
    stored = result.to_dict()
    section = result.model.sections[0]
    curves = Curves(result.model)
    column, arm = rows = member_rows(stored, curves)
    euler = 3.14159265**2 * result.model.materials[0].E * min(section.i_major, section.i_minor) / 6**2
    assert (column.kind, column.length, column.check, column.case) == ("column", 3, "buckling", "top")
    assert column.utilization == approx(100 / euler)
    assert (arm.kind, arm.check, arm.case, arm.utilization) == (
        "beam",
        "stress",
        "tip",
        approx(2 / section.w_major / 1e6),
    )
    worst_column = key_figures(stored, rows, [], curves.context.scales)[0]
    assert (worst_column.title, worst_column.name) == ("Worst column", "AB")
    assert "in top. Buckling length 6 m about its major axis" in worst_column.text


def test_the_summary_of_the_office_fits_one_screen(capsys):
    data = structopt.load("office").to_dict()
    data["sections"] = [
        row | {"profile": "HSS12X12X1/2" if "brace" in row["id"] else "W14X132"} for row in data["sections"]
    ]
    data["limits"][0]["cases"] = ["1.2D+1.6L+0.3S"]
    result = structopt.analyze(data)
    print_summary(result)
    text = capsys.readouterr().out
    assert len(text.splitlines()) < 24
    assert max(map(len, text.splitlines())) <= 80
    assert all(row["id"] in text for row in data["sections"])
    assert result.to_dict()["limits"][0]["check"] in text
    assert f"{len(result.to_dict()['conditions'])} conditions" in text


def test_a_brief_summary_keeps_the_sections_that_fail(capsys):
    data = beam(3, [{"element": "AB", "wy": -5}]) | {"limits": [{"type": "stress", "max": 1}]}
    section = data["sections"][0] | MODULI
    data["sections"] = [*(section | {"id": f"spare {number}"} for number in range(60)), section]
    print_summary(structopt.analyze(data))
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) < 24
    assert lines[2].startswith(f"{data['sections'][-1]['id']} ")
    assert any(line.startswith("Fails: stress") for line in lines)
