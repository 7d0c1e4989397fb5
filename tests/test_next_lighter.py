"""Why this size: each section's next lighter option, and what stops it."""

import json
import math
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import structopt
from builders import ODD_IDS, E, analyzed, bar, beam, between, builtin, designed, model
from steel import member, squeeze
from structopt._design.results import next_lighter

STRESS = {"type": "stress", "max": 2e5}
DENSITY = 7850


def listed(*square_centimetres):
    return bar({"values": [area * 1e-4 for area in square_centimetres]})


def ties(loads, sections, limits=(), ids=None):
    """Separate bars of 1 m. At the stress limit, each needs 1 cm² for 20 kN."""
    ids = ids or [f"s{i}" for i in range(len(loads))]
    nodes = {f"{end}{i}": (x, i) for i in range(len(loads)) for x, end in enumerate("ab")}
    supports = {node: "pinned" if node[0] == "a" else ["y"] for node in nodes}
    elements = [(f"a{i}-b{i}", {"section": name, "type": "truss"}) for i, name in enumerate(ids)]
    pulls = [{"node": f"b{i}", "fx": load} for i, load in enumerate(loads)]
    rows = [{"id": name, "material": "steel", **section} for name, section in zip(ids, sections, strict=True)]
    return model(nodes, elements, supports, pulls, sections=rows, limits=[STRESS, *limits])


def lighter_of(result):
    return {name: entry["next_lighter"] for name, entry in result["sections"].items() if "next_lighter" in entry}


def analysis_of_swap(result, name, lighter):
    data = result.model.to_dict()
    [section] = [row for row in data["sections"] if row["id"] == name]
    section.update({key: value for key, value in lighter.items() if key in section})
    return analyzed(data)


def test_a_tie_and_the_sections_that_have_no_lighter_option():
    sections = [listed(1, 2, 4, 8), listed(1, 2), bar(5e-4), bar(between(1e-5, 1e-3))]
    assert lighter_of(designed(ties([50, 10, 10, 10], sections))) == {
        "s0": {
            "area": approx(2e-4),
            "mass_saved": approx(2e-4 * DENSITY),
            "passes": False,
            "limit": 1,
            "type": "stress",
            "where": "element a0-b0",
            "case": "L",
            "utilization": approx(50 / 40),
        },
        "s1": None,
    }


def test_only_a_feasible_search_has_it():
    assert lighter_of(designed(ties([500, 50], [listed(1, 2, 4)] * 2))) == {}
    assert lighter_of(analyzed(ties([50], [listed(1, 2, 4)]))) == {}


def test_the_worst_limit_is_named():
    stretch = 50 / (E * 2e-4)
    limit = {"type": "displacement", "max": stretch / 1.9}
    lighter = lighter_of(designed(ties([50], [listed(2, 4)], [limit])))["s0"]
    assert (lighter["limit"], lighter["type"], lighter["utilization"]) == (2, "displacement", approx(1.9))


def test_the_swap_is_analysed_so_load_moves_to_its_neighbour():
    """Two bars side by side have one stress, of 110 kN over both areas."""
    data = ties([110], [listed(1, 2, 4)])
    data["sections"].append({"id": "other", "material": "steel", **bar(2e-4)})
    data["nodes"].append({"id": "c", "x": 2, "y": 0})
    data["supports"].append({"node": "c", "fix": "pinned"})
    data["elements"].append({"id": "strut", "start": "b0", "end": "c", "section": "other", "type": "truss"})
    assert lighter_of(designed(data))["s0"]["utilization"] == approx(110 / 4e-4 / 2e5)


def test_a_beam_takes_the_next_area_among_its_combinations_and_skips_an_equal_one():
    """The moment is 20 kN·m. 40 by 150 passes, 60 by 100 has the same area, and 40 by 120 comes next."""
    section = {"shape": "rectangle", "b": {"values": [0.04, 0.06]}, "h": {"values": [0.1, 0.12, 0.15]}}
    data = beam(4, [{"element": "AB", "wy": -10}], section=section, limits=[{"type": "stress", "max": 1.35e5}])
    entry = designed(data)["sections"]["s"]
    lighter = entry["next_lighter"]
    assert (entry["b"], entry["h"], lighter["b"], lighter["h"]) == (0.04, 0.15, 0.04, 0.12)
    assert lighter["utilization"] == approx(20 / (0.04 * 0.12**2 / 6) / 1.35e5)
    assert lighter["mass_saved"] == approx(0.04 * 0.03 * 4 * DENSITY)


def test_a_wall_that_does_not_fit_is_no_option():
    """A pipe of 20 by 12 would have an area between those of 40 by 2 and 50 by 2."""
    section = {"shape": "pipe", "d": {"values": [0.02, 0.04, 0.052]}, "t": {"values": [0.002, 0.012]}}
    lighter = lighter_of(designed(ties([62], [section])))["s0"]
    assert (lighter["d"], lighter["t"]) == (0.04, 0.002)
    assert lighter["utilization"] == approx(62 / (math.pi * 0.038 * 0.002) / 2e5)


def test_a_rule_is_named_only_where_the_structure_would_pass():
    relation = {"type": "relation", "property": "area", "sections": ["s0", "s1"], "min": 1}
    weak = lighter_of(designed(ties([10, 70], [listed(1, 2, 4)] * 2, [relation])))["s0"]
    assert (weak["limit"], weak["type"], weak["utilization"], weak["case"]) == (2, "relation", approx(2), None)
    strong = lighter_of(designed(ties([50, 70], [listed(1, 2, 4)] * 2, [relation])))["s0"]
    assert (strong["type"], strong["utilization"]) == ("stress", approx(1.25))


def test_one_size_too_many():
    lighter = lighter_of(designed(ties([10, 70], [listed(1, 2, 4)] * 2, [{"type": "variety", "max": 1}])))["s0"]
    assert (lighter["type"], lighter["utilization"]) == ("variety", 2)


def test_a_swap_that_buckles_has_a_reason():
    """The load lies between the Euler loads of the two sizes."""
    euler = math.pi**2 * E * 0.05**4 / 12 / 4**2
    section = {"shape": "rectangle", "b": 0.05, "h": {"values": [0.05, 0.08]}}
    loads = [{"node": "B", "fx": -1.5 * euler}]
    data = beam(4, loads, section=section, limits=[STRESS], analysis={"second_order": True})
    lighter = lighter_of(designed(data))["s"]
    assert (lighter["limit"], lighter["utilization"], lighter["case"]) == (1, None, "L")
    assert lighter["reason"].startswith("unstable")


def cut_short():
    return structopt.design(ties([10], [listed(1, 2, 4)]), max_analyses=1)


def test_a_lighter_design_that_the_search_missed():
    result = cut_short().to_dict()
    assert lighter_of(result) == {"s0": {"area": approx(2e-4), "mass_saved": approx(2e-4 * DENSITY), "passes": True}}
    assert (result["search"]["analyses"], result["sections"]["s0"]["area"]) == (1, approx(4e-4))


def test_past_the_budget_a_sure_failure_is_estimated_and_the_rest_left_out(monkeypatch):
    """EN 1993-1-1 6.2.3 gives 100 mm² of S355 a resistance of 0.9 × 490 / 1.25 × 0.1 = 35.28 kN."""
    monkeypatch.setattr(next_lighter, "_BUDGET", 0)
    section = {"shape": "rectangle", "b": 10, "h": {"values": [10, 40]}}
    lighter = lighter_of(designed(member(section, 1, [squeeze(-71)])))["s"]
    assert (lighter["estimated"], lighter["utilization"], lighter["type"]) == (True, approx(71 / 35.28), "code")
    assert lighter_of(designed(member(section, 1, [squeeze(-40)]))) == {}


def test_the_budget_goes_to_the_greatest_savings(monkeypatch):
    monkeypatch.setattr(next_lighter, "_BUDGET", 20)
    assert list(lighter_of(designed(ties([30, 70], [listed(1, 2, 4)] * 2)))) == ["s1"]


def test_in_the_final_shape():
    """Two bars hang 60 kN at 45°, so each has 30√2 kN."""
    nodes = {"A": (-1, 0), "B": (1, 0), "C": (0, {"parameter": "depth"})}
    elements = [(name, {"type": "truss"}) for name in ("AC", "BC")]
    depth = {"id": "depth", "value": {"values": [-3, -1, -0.2]}}
    supports = {"A": "pinned", "B": "pinned"}
    loads = [{"node": "C", "fy": -60}]
    data = model(nodes, elements, supports, loads, listed(1, 2.2, 9), limits=[STRESS], parameters=[depth])
    lighter = lighter_of(designed(data))["s"]
    assert lighter["utilization"] == approx(30 * math.sqrt(2) / 20)
    assert lighter["mass_saved"] == approx(2 * math.sqrt(2) * 1.2e-4 * DENSITY)


@pytest.mark.parametrize("name", ["ten_bar_discrete", "portal_shed", "pratt_truss", "mast"])
def test_analyze_confirms_each_swap(name):
    """`analyze` has further cases and imperfections, so it may find a little more, but never less."""
    result = structopt.design(builtin(name))
    by_section = lighter_of(result.to_dict())
    assert by_section.keys() == result.to_dict()["sections"].keys()
    for section, lighter in by_section.items():
        if lighter is None:
            continue
        swapped = analysis_of_swap(result, section, lighter)
        limit = swapped["limits"][lighter["limit"] - 1]
        assert (swapped["status"], limit["type"]) == ("infeasible", lighter["type"])
        assert lighter["mass_saved"] == approx(result.mass - swapped["mass"])
        if "reason" in lighter:
            assert lighter["reason"] == limit["reason"]
        else:
            assert 1 < lighter["utilization"] <= limit["utilization"] * (1 + 1e-6) <= 1.1 * lighter["utilization"]


def page_and_sheet(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    book = openpyxl.load_workbook(folder / "results.xlsx")
    return page, list(book["Next lighter"].iter_rows()) if "Next lighter" in book else None


def test_the_page_and_the_workbook_keep_a_users_text(run):
    ids = [name for name in ODD_IDS if name[0] in "=<"]
    Path("model.json").write_text(json.dumps(ties([50, 10], [listed(1, 2, 4)] * 2, ids=ids)))
    assert run("design", "model.json", "--out", "out").exit_code == 0
    page, (_, first, second) = page_and_sheet(Path("out"))
    assert "Already the lightest option: &lt;b&gt;." in page
    assert "Stress (limit 1): element a0-b0, in L" in page
    assert (first[0].value, first[0].data_type, second[2].value) == ("=A1", "s", "none")
    assert [cell.value for cell in first[3:8]] == [approx(1.57), "no", 1, "stress", approx(1.25)]


@pytest.mark.parametrize("state", ["as it was", "corrected", "older", "damaged"])
def test_a_stored_result(run, state):
    designed_early = cut_short()
    result = designed_early.to_dict()
    entry = result["sections"]["s0"]
    if state == "corrected":
        result |= {"version": "0.0.9", "utilization": 0.01}
    elif state == "older":
        del entry["next_lighter"]
    elif state == "damaged":
        del entry["next_lighter"]["mass_saved"]
    folder = Path("out")
    folder.mkdir()
    (folder / "result.json").write_text(json.dumps(result))
    (folder / "design.json").write_text(json.dumps(designed_early.model.to_dict()))

    done = run("report", folder)
    if state == "damaged":
        assert "incomplete or damaged, near 'mass_saved'" in done.stderr
        return
    page, sheet = page_and_sheet(folder)
    assert done.exit_code == 0
    assert ("The search missed this lighter design" in page) == (sheet is not None) == (state != "older")
    assert ("as stored, and were not checked again" in page) == (state == "corrected")
