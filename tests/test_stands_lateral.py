"""Restraint against lateral-torsional buckling, and against buckling out of a plane model's plane."""

import math

import pytest
from pytest import approx

import builders
import structopt
from builders import ROOT, analyzed, between, designed, refusal
from collapse_study.mesh import Mesh
from collapse_study.thin_walled import BeamModel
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
    straight = single("CHS 168.3x4", 6, [squeeze(200)], code)
    data = fault("column_1mm_jog", code, s="CHS 168.3x4")
    data["limits"][0]["forces"] = "as_analyzed"
    assert ratio_of(data) == approx(straight, rel=0.02)
    data["elements"] = [{**row, "start": row["end"], "end": row["start"]} for row in data["elements"][1::-1]] + [
        data["elements"][2]
    ]
    assert ratio_of(data) == approx(straight, rel=0.02)


def test_a_column_with_a_jog_is_sized_as_the_straight_one():
    data = fault("column_1mm_jog", s={"values": ["CHS 139.7x4", "CHS 168.3x4", "CHS 168.3x5"]})
    assert designed(data, method="sqp")["sections"]["s"]["profile"] == "CHS 168.3x4"


# Braces in space

FLANGE_FORCE = 150 / (0.3 - 0.0107)


def braced_beams(count=1, anchor="pinned", tie="CHS 88.9x4", beam="IPE 300", code=LRFD, **columns):
    """Beams of 10 m under 60 kN at midspan, 2 m apart. Their middles are tied in a row to an anchor 6 m away."""
    nodes = {"anchor": (5, -6, 0)}
    supports = {"anchor": anchor}
    elements = []
    for number in range(count):
        start, middle, end = (f"{name}{number}" for name in "AMB")
        nodes |= {start: (0, 2 * number, 0), middle: (5, 2 * number, 0), end: (10, 2 * number, 0)}
        supports |= {start: FORK, end: FORK[1:]}
        previous = f"M{number - 1}" if number else "anchor"
        elements += [f"{start}-{middle}", f"{middle}-{end}", (f"{previous}-{middle}", {"section": "tie", **TRUSS})]
    loads = [{"node": f"M{number}", "fz": -60} for number in range(count)]
    data = steel(nodes, elements, supports, loads, beam, code)
    data["elements"][2] |= columns
    data["sections"].append({"id": "tie", "material": "steel", **section_of(tie)})
    return data


def on_spring(stiffness):
    return {"fix": ["x", "z"], "springs": {"y": stiffness}}


@pytest.mark.parametrize("code", CODES)
def test_a_tie_to_an_anchor_holds_a_beam(code):
    result = analyzed(braced_beams(2, code=code))
    assert result["utilization"] == approx(loaded_at_midspan(10, code, unbraced=5), rel=1e-3)


@pytest.mark.parametrize("count", [1, 3])
def test_a_brace_needs_its_stiffness_for_all_the_beams_that_lean_on_it(count):
    """Appendix 6 asks 10 F/(φ Lb) of each of many braces, and half of that of a single one."""
    limit = analyzed(braced_beams(count, on_spring(300)))["limits"][0]
    assert (limit["check"], limit["where"][:11]) == ("stiffness of the bracing", "what braces")
    assert limit["utilization"] == approx(count * 5 * FLANGE_FORCE / (0.75 * 5) / 300, rel=0.02)


def test_a_beam_that_stands_alone_asks_nothing_of_its_brace():
    assert analyzed(braced_beams(1, on_spring(1), "CHS 21.3x2.3", "IPE 500"))["status"] == "feasible"


@pytest.mark.parametrize("code", CODES)
def test_a_brace_must_take_two_percent_of_the_flange_force(code):
    result = analyzed(braced_beams(2, tie="CHS 48.3x3.2", code=code))
    alpha_m = math.sqrt(0.5 * (1 + 1 / 2))
    strut = single("CHS 48.3x3.2", 6, [squeeze(alpha_m * 2 * 0.02 * FLANGE_FORCE)], code, columns=TRUSS)
    assert result["utilization"] == approx(strut, rel=0.01)
    assert result["limits"][0]["where"] == "element anchor-M0, as a brace"


def test_the_search_cannot_size_a_brace_at_nothing():
    tie = {"shape": "pipe", "d": between(10, 100), "t": 3}
    result = designed(braced_beams(tie=tie), method="sqp")
    diameter = result["sections"]["tie"]["d"]
    euler = math.pi**3 * 210e3 * (diameter**4 - (diameter - 6) ** 4) / 64 / 6000**2 / 1e3
    assert result["status"] == "feasible"
    assert 0.9 * 0.877 * euler == approx(0.02 * FLANGE_FORCE, rel=0.01)


def slender_girder(braces, load):
    """A welded girder of 11.7 m, with a load and a stiff tie at its axis at each of its equally spaced nodes."""
    places = [11.7 * number / (braces + 1) for number in range(braces + 2)]
    nodes = {f"G{number}": (x, 0, 0) for number, x in enumerate(places)}
    inner = list(nodes)[1:-1]
    elements = [f"G{number}-G{number + 1}" for number in range(braces + 1)]
    elements += [(f"{name}-W{name}", {"section": "tie", **TRUSS}) for name in inner]
    supports = {"G0": FORK, f"G{braces + 1}": FORK[1:]} | {f"W{name}": "pinned" for name in inner}
    nodes |= {f"W{name}": (nodes[name][0], 4, 0) for name in inner}
    girder = {"shape": "I", "h": 630, "b": 193, "tw": 4, "tf": 6.4}
    loads = [{"node": name, "fz": -load} for name in inner]
    data = steel(nodes, elements, supports, loads, girder, LRFD)
    data["sections"].append({"id": "tie", "material": "steel", "profile": "CHS 139.7x8"})
    return data


@pytest.mark.parametrize(("braces", "load", "nodes"), [(2, 58, ["G1", "G2"]), (2, 30, []), (1, 50, [])])
def test_a_brace_that_must_hold_the_flange_is_a_condition(braces, load, nodes):
    data = slender_girder(braces, load)
    result = analyzed(data)
    assert result["status"] == "feasible"
    assert [(row["kind"], row["nodes"]) for row in result["conditions"]] == [("flange", nodes)] * bool(nodes)
    for conditions in ([], result["conditions"]):
        mesh = Mesh(data, conditions)
        [forces] = mesh.loads.values()
        assert (BeamModel(mesh).modes(forces)[0].factor > 1) == (conditions == result["conditions"])


def cross_beam(section):
    data = fault("tied_beams", LRFD, b="IPE 300")
    data["sections"][1] = {"id": "t", "material": "s", **section_of(section)}
    del data["elements"][-1]["type"]
    return data


def test_a_rigidly_joined_cross_beam_holds_against_twist_if_it_is_stiff():
    assert ratio_of(cross_beam("IPE 200")) == approx(loaded_at_midspan(10, LRFD, unbraced=5), rel=1e-3)
    # A-6-11 with Iy 603.8 cm⁴, against 2EI/L of a tube with I 11.59 cm⁴ that the beams bend evenly.
    needed = 2.4 * 10 * 150**2 / (0.75 * 210e6 * 603.8e-8)
    assert ratio_of(cross_beam("CHS 48.3x3.2")) == approx(needed / (210e6 * 11.59e-8), rel=0.03)


@pytest.mark.parametrize("kind", ["tie", "cross beam", "shape"])
def test_gradients_of_braces(kind):
    beam = {"shape": "I", "h": between(280, 320), "b": between(140, 160), "tw": 8, "tf": 11}
    brace = {"shape": "pipe", "d": between(40, 90), "t": 4}
    data = cross_beam(brace) if kind == "cross beam" else braced_beams(2, on_spring(900), brace)
    data["sections"][0] = {key: data["sections"][0][key] for key in ("id", "material")} | beam
    data["loads"][0]["fz"] = -50
    if kind == "shape":
        data["parameters"] = [{"id": "x", "value": between(3, 4.5)}]
        data["nodes"][0]["x"] = data["nodes"][2]["x"] = {"parameter": "x"}
    assert_gradients_agree(data, within=1e-5)


# Cantilevers


@pytest.mark.parametrize("code", CODES)
def test_the_tip_of_a_cantilever_is_free_out_of_the_plane(code):
    data = fault("cantilever_default_k", code, c="HEA 200")
    free = analyzed(data)
    assert free["utilization"] >= single("HEA 200", 8, [squeeze(600)], code) > 1 / 0.72
    assert free["members"]["A-B"]["buckling_minor"] == 8
    assert analyzed(held(data, "B"))["members"]["A-B"]["buckling_minor"] == 4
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


def test_the_plain_limits_keep_a_stated_length_too():
    data = fault("chord_unbraced_6m")
    data["limits"] = [{"type": "slenderness", "max": 200, "sections": ["bottom chord"]}]
    assert ratio_of(data) == approx(6000 / 31.3 / 200, rel=0.005)  # SHS 80x3.2 has i = 31.3 mm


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


def test_a_column_top_that_a_spacing_holds_is_a_condition_too():
    nodes = {"A": (0, 0), "B": (0, 4), "C": (6, 4), "D": (6, 0)}
    elements = [("AB", {"unbraced": 4}), "BC", ("DC", {"unbraced": 4})]
    loads = [{"node": node, "fy": -100} for node in "BC"]
    assert listed(analyzed(steel(nodes, elements, {"A": "pinned", "D": "pinned"}, loads, "HEB 200"))) == {"B", "C"}


@pytest.mark.parametrize(("rise", "expected"), [(0, set()), (0.3, {"B"})])
def test_a_bend_in_a_compressed_chord_of_bars_is_a_condition(rise, expected):
    nodes = {"A": (0, 0), "B": (2, rise), "C": (4, 0), "D": (2, -1)}
    elements = [(name, TRUSS) for name in ("AB", "BC", "AD", "DC", "BD")]
    data = steel(nodes, elements, {"A": "pinned", "C": ["y"]}, [{"node": "D", "fy": -20}], "CHS 88.9x4")
    assert listed(analyzed(held(data, "D"))) - {"D"} == expected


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
