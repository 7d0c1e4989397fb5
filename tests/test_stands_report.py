"""A structure that cannot stand is told so with no search, and with the part that moves. One that can is searched."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx

from builders import E, analyzed, bar, between, designed, general, in_space, line, model
from steel import EN, LRFD, in_steel

OFFICE = Path(__file__).parent / "faults/office_without_floors.json"
SECOND = {"analysis": {"second_order": True}}
STABILITY = {"limits": [{"type": "stability", "min": 1}]}
# Of a cantilever 4 m high with the greatest second moment of `COLUMN`.
CRITICAL = math.pi**2 * E * 4e-5 / 8**2
COLUMN = {"shape": "rectangle", "b": 0.48, "h": between(0.02, 0.1, start=0.02)}


def cantilever(load, section=COLUMN, **more):
    return line(1, 4, [{"node": "1", "fy": -load}], ("fixed", None), section=section, **more)


def with_sections(data, **sections):
    rows = [{"id": name, "material": "steel", **columns} for name, columns in sections.items()]
    return data | {"sections": data["sections"] + rows}


def is_given_up(data):
    return designed(data, method="sqp", max_analyses=1)["search"]["stopped"] == "cannot_stand"


def test_the_office_is_told_that_its_middle_column_line_has_no_bracing(run):
    done = run("design", OFFICE, "--json")
    result = json.loads(done.stdout)
    assert (done.exit_code, result["status"], result["search"]["analyses"]) == (1, "infeasible", 0)
    (part,) = result["moving_parts"]
    # An id is "bay-line-level", and the middle line is 1.
    assert {name.split("-")[1] for name in part["nodes"] + part["elements"]} == {"1"}
    assert ({name[0] for name in part["elements"]}, part["directions"]) == ({"C"}, ["x"])
    assert "all at y = 30 ft, move along x" in done.stderr
    assert "G0-0-1" not in done.stderr

    checked = run("check", OFFICE)
    assert (checked.exit_code, part["text"] in checked.stdout) == (1, True)


@pytest.mark.parametrize("posed", [dict, in_space])
@pytest.mark.parametrize("more", [SECOND, STABILITY])
def test_a_column_is_given_up_only_past_its_greatest_euler_load(posed, more):
    result = designed(posed(cantilever(2 * CRITICAL, **more)))
    assert (result["status"], result["search"]["stopped"]) == ("infeasible", "cannot_stand")
    assert result["sections"]["s"]["h"] == 0.1
    (part,) = result["moving_parts"]
    assert (part["case"], part["nodes"], part["elements"], part["directions"]) == ("L", ["1"], ["0-1"], ["x"])
    assert part["factor"] == approx(0.5, rel=1e-4)
    assert not is_given_up(posed(cantilever(0.99 * CRITICAL, **more)))


@pytest.mark.parametrize(("code", "section"), [(EN, ["IPE 100", "IPE 120"]), (LRFD, ["W6X9", "W8X10"])])
def test_a_column_under_either_code(run, code, section):
    data = in_steel(cantilever(5000, {"profile": {"values": section}}), code, forces="code")
    done = run("check", data)
    assert (done.exit_code, 'in case "L", node "1" moves along x' in done.stdout) == (1, True)
    assert designed(data)["limits"][0]["where"] == "the whole structure"


def test_the_heaviest_profile_need_not_be_the_stiffest():
    """As cantilevers of 4 m, the HEB 100 buckles at 146 kN, and the lighter IPE 180 at 427 kN."""
    data = cantilever(300, {"profile": {"values": ["IPE 180", "HEB 100"]}}, **STABILITY)
    result = designed(in_steel(data) | STABILITY)
    assert (result["status"], result["sections"]["s"]["profile"]) == ("feasible", "IPE 180")


def test_a_structure_that_only_its_own_weight_brings_down_is_searched():
    nodes = {"A": (0, 0), "B": (0, 4), "C": (0, 5)}
    data = model(nodes, ["AB", ("BC", {"section": "head"})], {"A": "fixed"}, [{"self_weight": 1}], **SECOND)
    data = with_sections(data, head={"shape": "circle", "d": between(0.1, 10)})
    assert analyzed(data)["unstable"]
    assert not is_given_up(data)


def post_on_a_pad(load):
    """A slender post BC between a pad AB, whose area varies, and a hanger CD."""
    nodes = {"A": (0, 0), "B": (0, 1), "C": (0, 5), "D": (0, 6)}
    supports = {"A": "pinned", "B": ["x"], "C": ["x"], "D": "pinned"}
    elements = [("AB", {"section": "pad"}), "BC", ("CD", {"section": "hanger"})]
    data = model(nodes, elements, supports, [load], general(ei=100), **SECOND)
    return with_sections(data, pad=bar(between(1e-6, 1)), hanger=bar(1e-2))


@pytest.mark.parametrize("load", [{"element": "BC", "temperature": 100}, {"node": "C", "fy": -1000}])
def test_a_post_that_a_softer_pad_would_relieve_is_searched(load):
    data = post_on_a_pad(load)
    (part,) = analyzed(data)["moving_parts"]
    assert (part["nodes"], part["elements"]) == ([], ["BC"])
    assert 'element "BC" bows along x' in part["text"]
    assert not is_given_up(data)


def test_a_column_that_may_be_shortened_is_searched():
    data = cantilever(2 * CRITICAL, parameters=[{"id": "h", "value": between(1, 4, start=4)}], **SECOND)
    data["nodes"][1]["y"] = {"parameter": "h"}
    assert not is_given_up(data)


def test_a_lone_brace_that_would_have_to_push():
    nodes = {"A": (0, 0), "B": (0, 3), "C": (4, 3), "D": (4, 0)}
    elements = ["AB", "BC", "DC", ("AC", {"type": "tension"})]
    data = model(nodes, elements, {"A": "pinned", "D": "pinned"}, [{"node": "B", "fx": -8}], bar(between(1e-4, 1e-2)))
    for result in (analyzed(data), designed(data)):
        (part,) = result["moving_parts"]
        assert 'nodes "B" and "C" move along x, as element "AC" goes slack' in part["text"]
    assert result["search"]["stopped"] == "cannot_stand"


def plate(greatest_area):
    return {"shape": "rectangle", "h": 0.1, "b": between(0.01, greatest_area / 0.1)}


@pytest.mark.parametrize(("uplift", "is_hopeless"), [(5, False), (20, True)])
def test_a_hanger_that_enough_weight_keeps_taut(uplift, is_hopeless):
    """Half of the beam's weight hangs on it: at most 0.1 m² × 4 m × 77 kN/m³ / 2 = 15.4 kN. The arm lifts it."""
    nodes = {"O": (-4, 0), "A": (0, 0), "B": (4, 0), "C": (4, 3)}
    elements = ["AB", ("OA", {"section": "arm"}), ("BC", {"type": "tension", "section": "rod"})]
    loads = [{"node": "B", "fy": uplift}, {"self_weight": 1}]
    data = model(nodes, elements, {"A": "pinned", "C": "pinned"}, loads, plate(0.1))
    data = with_sections(data, arm=plate(0.2), rod=bar(1e-4))
    assert analyzed(data)["unstable"]
    assert is_given_up(data) == is_hopeless


def test_a_limit_out_of_reach_does_not_stop_the_search_of_a_structure_that_stands():
    data = cantilever(1, limits=[{"type": "drift", "ratio": 1e6}], **SECOND)
    data["loads"][0]["fx"] = 10
    assert not is_given_up(data)


def test_a_snap_through_names_the_apex():
    """The pair buckles at 4.1 times its load, and snaps through at 0.64."""
    data = json.loads(OFFICE.with_name("shallow_pair.json").read_text(encoding="utf-8"))
    data["sections"][0]["profile"] = "CHS 193.7x8"
    (part,) = analyzed(data)["moving_parts"]
    assert (part["nodes"], part["directions"], part["factor"]) == (["B"], ["y"], approx(4.1, abs=0.05))
    assert "gives way sooner" in part["text"]
