"""Restraint against lateral-torsional buckling, and against buckling out of a plane model's plane."""

import pytest
from pytest import approx

import builders
import structopt
from builders import ROOT, analyzed, between, designed, refusal
from steel import EN, LRFD, METRIC, in_steel, member, ratio_of, section_of, squeeze
from structopt._design.sensitivities import gradients
from test_gradients import assert_gradients_agree

CODES = [EN, LRFD]
S355 = {"grade": "S355"}
TRUSS = {"type": "truss"}
FORK = ["x", "y", "z", "rx"]


def fault(name, code=EN, **profiles):
    """A model of tests/faults, with some of its sections fixed."""
    data = structopt.load(ROOT / "tests" / "faults" / f"{name}.json").to_dict()
    data["limits"][0]["code"] = code
    for section in data["sections"]:
        section["profile"] = profiles.get(section["id"], section["profile"])
    return data


def steel(nodes, elements, supports, loads, profile="IPE 300", code=EN, **more):
    return in_steel(builders.model(nodes, elements, supports, loads, section_of(profile), **more), code, S355, METRIC)


def single(profile, span, loads, code=EN, **more):
    """The ratio of one element between two forks."""
    return ratio_of(member(profile, span, loads, code, material=S355, units=METRIC, **more))


def loaded_at_midspan(span, code=EN, **columns):
    return single("IPE 300", span, [{"at": 0.5, "fy": -60}], code, columns=columns)


def held(data, *nodes, **columns):
    return data | {"restraints": [{"node": node, **columns} for node in nodes]}


def listed(result):
    restraints = [condition for condition in result["conditions"] if condition["kind"] == "restraint"]
    return {node for condition in restraints for node in condition["nodes"]}


# Joints that hold nothing


@pytest.mark.parametrize("code", CODES)
def test_two_beams_that_are_tied_together_buckle_together(code):
    result = analyzed(fault("tied_beams", code, b="IPE 300"))
    assert result["utilization"] == approx(loaded_at_midspan(10, code), rel=1e-3)
    assert result["utilization"] > 1 / 0.44
    assert (result["members"]["A0-A1"]["unbraced"], result["conditions"]) == (10, [])


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("is_space", [False, True])
@pytest.mark.parametrize("elements", [["AM", "MB"], ["MA", "MB"], ["BM", "AM"]])
@pytest.mark.parametrize("rise", [-1, 0.01])
def test_a_hanger_or_a_free_post_holds_nothing(code, is_space, elements, rise):
    nodes = {"A": (0, 0), "M": (5, 0), "B": (10, 0), "H": (5, rise)}
    data = steel(nodes, [*elements, "MH"], {"A": "pinned", "B": ["y"]}, [{"node": "H", "fy": -60}], code=code)
    result = analyzed(builders.in_space(data) if is_space else data)
    assert result["utilization"] == approx(loaded_at_midspan(10, code), rel=1e-3)


def test_a_corbel_does_not_hold_a_column_out_of_the_plane():
    nodes = {"A": (0, 0), "B": (0, 3), "C": (0, 6), "D": (1, 3)}
    data = steel(nodes, ["AB", "BC", "BD"], {"A": "pinned", "C": ["x"]}, [{"node": "C", "fy": -200}])
    assert ratio_of(data) == approx(single("IPE 300", 6, [squeeze(200)]))


def test_in_space_a_support_that_only_bears_does_not_hold_a_beam_sideways():
    nodes = {"A": (0, 0, 0), "M": (5, 0, 0), "B": (10, 0, 0)}

    def unbraced(fix):
        data = steel(nodes, ["AM", "MB"], {"A": FORK, "M": fix, "B": FORK}, [{"element": "AM", "wz": -10}])
        return analyzed(data)["members"]["AM"]["unbraced"]

    assert [unbraced(["z"]), unbraced(["z", "rx"]), unbraced(["y", "z"])] == [10, 5, 5]


@pytest.mark.parametrize("code", CODES)
def test_a_jog_does_not_cut_a_column(code):
    straight = single("CHS 139.7x4", 6, [squeeze(200)], code)
    data = fault("column_1mm_jog", code, s="CHS 139.7x4")
    data["limits"][0]["forces"] = "as_analyzed"
    assert ratio_of(data) == approx(straight, rel=0.02)
    data["elements"] = [{**row, "start": row["end"], "end": row["start"]} for row in data["elements"][1::-1]] + [
        data["elements"][2]
    ]
    assert ratio_of(data) == approx(straight, rel=0.02)


def test_a_column_with_a_jog_is_sized_as_the_straight_one():
    data = fault("column_1mm_jog", s={"values": ["CHS 139.7x4", "CHS 168.3x4", "CHS 168.3x5"]})
    assert designed(data, method="sqp")["sections"]["s"]["profile"] == "CHS 168.3x4"


# Cantilevers


@pytest.mark.parametrize("code", CODES)
def test_the_tip_of_a_cantilever_is_free_out_of_the_plane(code):
    data = fault("cantilever_default_k", code, c="HEA 200")
    data["limits"][0]["forces"] = "as_analyzed"
    assert ratio_of(data) == approx(single("HEA 200", 8, [squeeze(600)], code))
    assert ratio_of(held(data, "B")) == approx(single("HEA 200", 4, [squeeze(600)], code))
    data["elements"][0]["k_minor"] = 1
    assert listed(analyzed(data)) == {"B"}


def test_a_cantilever_on_its_side_is_free_about_its_major_axis():
    data = fault("cantilever_default_k", c="HEA 200")
    data["elements"][0]["roll"] = 90
    lengths = analyzed(data)["members"]["A-B"]
    assert (lengths["buckling_major"], lengths["buckling_minor"]) == (8, 4)


def test_an_overhang_buckles_with_the_span_behind_it():
    """With two equal lengths, tan kL = 2 kL gives an effective length of 2.69 L."""
    nodes = {"A": (0, 0), "B": (0, 3), "C": (0, 6)}
    data = steel(nodes, ["AB", "BC"], {"A": "pinned", "B": ["x"]}, [{"node": "C", "fy": -50}])
    assert 2.69 * 3 < analyzed(data)["members"]["BC"]["buckling_minor"] <= 3 * 3


# Stated lengths


def test_a_stated_length_is_not_cut_at_the_joints():
    result = analyzed(fault("chord_unbraced_6m"))
    assert result["sections"]["bottom chord"]["utilization"] == approx(3.85, abs=0.02)
    lengths = result["members"]["BC5"]
    assert (lengths["buckling_major"], lengths["buckling_minor"]) == (2, 6)


def test_a_length_that_one_short_member_states_is_kept():
    data = fault("chord_unbraced_6m")
    for row in data["elements"]:
        if row["id"] != "BC5":
            row.pop("unbraced", None)
    members = analyzed(data)["members"]
    assert [members[name]["buckling_minor"] for name in ("BC4", "BC5")] == [2, 6]


# The table and the conditions


@pytest.mark.parametrize("code", CODES)
def test_a_beam_under_a_post_relies_on_its_node(code):
    data = fault("beam_under_post", code, b="IPE 300")
    result = analyzed(data)
    [condition] = result["conditions"]
    assert (result["status"], condition["kind"], condition["nodes"]) == ("feasible", "restraint", ["M"])
    assert condition["force"] == approx(0.02 * 150 / (0.3 - 0.0107), rel=0.01)
    assert ratio_of(held(data, "M")) == approx(result["utilization"])
    assert ratio_of(held(data, "H")) == approx(loaded_at_midspan(10, code), rel=0.01)
    lifted = fault("beam_under_post", code, b="IPE 500")
    lifted["loads"][0]["fy"] = 60
    assert not analyzed(lifted)["conditions"]


def test_the_beam_under_the_post_fails_unless_it_is_held():
    assert ratio_of(held(fault("beam_under_post", b="IPE 300"), "H")) == approx(2.29, abs=0.04)


def test_a_chord_under_uplift_relies_on_its_nodes():
    data = fault("plane_truss_uplift", top="CHS 42.4x3.2", bottom="CHS 88.9x3.2", web="CHS 48.3x3.2")
    result = analyzed(data)
    assert listed(result) >= {"B1", "B2", "B3", "B4", "B5"}
    assert listed(result).isdisjoint({"T1", "T2", "T3", "T4"})
    assert max(condition["force"] for condition in result["conditions"]) == approx(0.01 * 135, rel=0.02)
    assert analyzed(held(data, *listed(result)))["status"] == "feasible"
    by_purlins = analyzed(held(data, *(f"T{number}" for number in range(6))))
    assert by_purlins["utilization"] > 1 / 0.07
    assert by_purlins["members"]["B2-B3"]["buckling_minor"] == approx(18)


def test_a_stiffer_chord_needs_fewer_restraints_and_those_listed_are_enough():
    data = fault("plane_truss_uplift", top="CHS 42.4x3.2", bottom="CHS 139.7x5", web="CHS 48.3x3.2")
    nodes = listed(analyzed(data))
    in_chord = {node for node in nodes if node.startswith("B")}
    assert len(in_chord) == 2
    assert analyzed(held(data, *nodes))["status"] == "feasible"
    for node in in_chord:
        assert analyzed(held(data, *nodes - {node}))["status"] == "infeasible"


def test_the_tops_of_a_frames_columns_are_a_condition():
    nodes = {"A": (0, 0), "B": (0, 4), "C": (6, 4), "D": (6, 0)}
    loads = [{"node": node, "fy": -100} for node in "BC"]
    data = steel(nodes, ["AB", "BC", "CD"], {"A": "pinned", "D": "pinned"}, loads, "HEB 200")
    assert listed(analyzed(data)) == {"B", "C"}
    one_held = analyzed(held(data, "B"))
    assert one_held["members"]["CD"]["buckling_minor"] == 8
    assert [condition["nodes"] for condition in one_held["conditions"] if condition["kind"] == "fixity"] == [["D"]]


@pytest.mark.parametrize("is_space", [False, True])
def test_what_a_restraint_holds(is_space):
    data = in_steel(builders.line(2, 8, [{"node": "2", "fy": -100}], section=section_of("IPE 300")))
    data = builders.in_space(data) if is_space else data

    def lengths(**columns):
        entry = analyzed(held(data, "1", **columns))["members"]["0-1"]
        return entry["buckling_major"], entry["buckling_minor"], entry["unbraced"]

    assert lengths() == (8, 4, 4)
    assert lengths(holds=["lateral"]) == (8, 4, 8)
    assert lengths(holds=["twist"]) == (8, 8, 4)


def test_a_spacing_is_a_condition_only_where_it_is_needed():
    def kinds(load):
        data = member("IPE 300", 8, [{"wy": -load}], columns={"unbraced": 2})
        return [condition["kind"] for condition in analyzed(data)["conditions"]]

    assert (kinds(2), kinds(20)) == ([], ["spacing"])


def test_bad_restraints_are_refused():
    data = fault("beam_under_post")
    assert 'node "X" does not exist' in refusal(held(data, "X"))
    assert "has a restraint already" in refusal(held(data, "M", "M"))
    assert "lateral" in refusal(held(data, "M", holds=["sideways"]))


@pytest.mark.parametrize("path", ["small", "large", "shape"])
def test_gradients_along_a_run(path, monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0 if path == "large" else float("inf"))
    x = {"parameter": "x"} if path == "shape" else 4
    nodes = {"A": (0, 0), "M": (x, 0), "N": (7, 0), "B": (10, 0), "H": (x, -1), "K": (7, -1)}
    elements = ["AM", "NM", ("NB", {"section": "end", "unbraced": 1.3}), "MH", "NK"]
    loads = [{"node": "H", "fy": -60, "fx": 3}, {"element": "NM", "wy": -7}, {"node": "B", "fx": -90}]
    section = {"shape": "I", "h": between(300, 400), "b": between(120, 200), "tw": 9, "tf": 14}
    data = steel(nodes, elements, {"A": "fixed", "B": ["y"]}, loads, section, LRFD)
    data["sections"].append({**data["sections"][0], "id": "end"})
    data["parameters"] = [{"id": "x", "value": between(3, 5)}] if path == "shape" else []
    assert_gradients_agree(data)
