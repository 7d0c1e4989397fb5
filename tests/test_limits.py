import math

import pytest
from pytest import approx

from builders import E, analyzed, bar, beam, general, in_space, line, model, refusal

BUCKLING = [{"type": "buckling"}]
DEFLECTION = [{"type": "deflection", "ratio": 250}]


def first_limit(data):
    return analyzed(data)["limits"][0]


def column(count, **columns):
    data = line(count, 4, [{"node": str(count), "fy": -100}], section=general(8000, i_minor=1600 / E), limits=BUCKLING)
    data["elements"][0] |= columns
    return data


def euler(rigidity, length):
    return math.pi**2 * rigidity / length**2


def test_stress_has_its_own_limit_for_each_sign():
    loads = [{"case": "pull", "node": "B", "fx": 100}, {"case": "push", "node": "B", "fx": -60}]
    limits = [{"type": "stress", "tension": 200e3, "compression": 100e3}]
    row = first_limit(beam(2, loads, section=bar(), limits=limits))
    assert (row["utilization"], row["value"], row["limit"], row["case"]) == (approx(0.6), approx(-60e3), 100e3, "push")


def test_one_sided_stress_limit_warns():
    limits = [{"type": "stress", "tension": 235e3}]
    result = analyzed(beam(2, [{"node": "B", "fx": -60}], section=bar(), limits=limits))
    assert result["utilization"] == approx(0)
    assert "leaves compression unchecked" in result["warnings"][0]


def test_stress_between_nodes_names_its_place():
    limits = [{"type": "stress", "max": 1e5}]
    row = first_limit(beam(6, [{"element": "AB", "wy": [0, -12]}], section=general(w_major=1e-3), limits=limits))
    assert (row["utilization"], row["where"]) == (approx(0.277128, rel=1e-5), "element AB, at 0.577 of its length")


def test_cases_are_not_added():
    loads = [{"case": name, "node": "B", "fx": 80} for name in "ab"]
    data = beam(2, loads, section=bar(), limits=[{"type": "stress", "max": 100e3}])
    assert analyzed(data)["utilization"] == approx(0.8)


def test_limits_apply_to_combinations_unless_they_name_a_case():
    limits = [{"type": "stress", "max": 100e3}, {"type": "stress", "max": 100e3, "cases": ["L"]}]
    combinations = [{"id": "C", "factors": {"L": 0.5}}]
    result = analyzed(beam(2, [{"node": "B", "fx": 120}], section=bar(), limits=limits, combinations=combinations))
    assert [(row["utilization"], row["case"]) for row in result["limits"]] == [(approx(0.6), "C"), (approx(1.2), "L")]
    assert (result["status"], list(result["cases"])) == ("infeasible", ["L", "C"])


@pytest.mark.parametrize(("excess", "status"), [(0.9e-6, "feasible"), (1.1e-6, "infeasible")])
def test_tolerance(excess, status):
    data = beam(2, [{"node": "B", "fx": 1 + excess}], section=bar(), limits=[{"type": "stress", "max": 1000}])
    assert analyzed(data)["status"] == status


@pytest.mark.parametrize("count", [1, 4])
def test_dividing_a_column_does_not_strengthen_it(count):
    for data in (column(count), in_space(column(count))):
        assert first_limit(data)["utilization"] == approx(100 / euler(1600, 4))


@pytest.mark.parametrize(
    ("columns", "critical"),
    [
        ({"k_minor": 2}, euler(1600, 8)),
        ({"unbraced": 3}, euler(1600, 3)),
        ({"unbraced": 1}, euler(8000, 4)),
        ({"unbraced": 0, "k_major": 0.7}, euler(8000, 2.8)),
        ({"unbraced": 9}, euler(1600, 4)),
    ],
)
def test_member_columns_hold_for_the_whole_member(columns, critical):
    assert first_limit(column(4, **columns))["utilization"] == approx(100 / critical)


def test_each_bay_is_checked_with_its_own_compression():
    data = column(1, unbraced=3, k_major=0.01)
    data["loads"] = [{"case": "L", "element": "0-1", "at": 0.8, "fy": 1000}, {"case": "L", "node": "1", "fy": -1001}]
    assert first_limit(data)["utilization"] == approx(1001 / euler(1600, 1))


def test_a_label_joins_elements_across_a_joint():
    data = column(2)
    data["supports"].append({"node": "1", "fix": ["x"]})
    assert first_limit(data)["utilization"] == approx(100 / euler(1600, 2))
    for element in data["elements"]:
        element["member"] = "post"
    assert first_limit(data)["utilization"] == approx(100 / euler(1600, 4))


def test_member_conflicts():
    data = column(2, k_major=2)
    data["elements"][1]["k_major"] = 1
    assert 'conflicts with the k_major of element "0-1"' in refusal(data)
    elements = [(name, {"member": "m"}) for name in ("AB", "BC")]
    assert "not collinear" in refusal(model({"A": (0, 0), "B": (0, 3), "C": (3, 4)}, elements, {"A": "fixed"}))


def test_bar_buckling_and_slenderness():
    limits = [{"type": "buckling", "factor": 2}, {"type": "slenderness", "max": 100}]
    rows = analyzed(beam(3, [{"node": "B", "fx": -10}], section=bar(inertia_factor=0.4), limits=limits))["limits"]
    assert [row["utilization"] for row in rows] == approx([20 / euler(E * 0.4e-6, 3), 3 / math.sqrt(0.4e-3) / 100])


def portal(elements=("AB", "BC", "DC"), **more):
    nodes = {"A": (0, 0), "B": (0, 3), "C": (4, 3), "D": (4, 0)}
    return model(nodes, elements, {"A": "pinned", "D": "pinned"}, [{"node": "B", "fy": -10}], **more)


def test_default_effective_length_warns_only_in_a_sway_frame():
    assert "the frame sways" in analyzed(portal(limits=BUCKLING))["warnings"][0]
    assert not analyzed(portal(("AB", "BC", "DC", ("AC", {"type": "truss"})), limits=BUCKLING))["warnings"]
    assert not analyzed(portal((("AB", {"k_major": 2}), "BC", ("DC", {"k_major": 2})), limits=BUCKLING))["warnings"]
    assert not analyzed(column(4))["warnings"]


@pytest.mark.parametrize("count", [1, 3])
def test_drift_is_between_the_ends_of_a_member(count):
    data = line(count, 3, [{"node": str(count), "fx": -10}], ("fixed", None), limits=[{"type": "drift", "ratio": 400}])
    for row in (first_limit(data), first_limit(in_space(data))):
        assert (row["value"], row["limit"]) == approx((-10 * 27 / 24000, 3 / 400))


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("reverse", [False, True])
def test_deflection_is_from_the_chord(count, reverse):
    loads = [{"element": f"{i}-{i + 1}", "wy": -5} for i in range(count)] + [{"node": "0", "dy": -0.5}]
    data = line(count, 6, loads, ("pinned", ["y"]), (1, 0), limits=DEFLECTION)
    if reverse:
        last = data["elements"][-1]
        last["start"], last["end"] = last["end"], last["start"]
    for row in (first_limit(data), first_limit(in_space(data))):
        assert (row["value"], row["limit"]) == approx((5 * 5 * 6**4 / (384 * 8000), 6 / 250), rel=1e-12)


def test_deflection_peak_off_centre():
    row = first_limit(beam(5, [{"node": "B", "mz": 10}], limits=DEFLECTION))
    assert row["value"] == approx(10 * 25 / (9 * math.sqrt(3) * 8000), rel=1e-12)


def test_cantilever_deflection_is_the_tips():
    data = line(2, 3, [{"node": "2", "fy": -10}], ("fixed", None), (1, 0), limits=DEFLECTION)
    assert first_limit(data)["value"] == approx(10 * 27 / 24000)
    guided = beam(3, [{"node": "B", "fy": -10}], ("fixed", ["rz"]), {"cantilever": "start"}, limits=DEFLECTION)
    assert first_limit(guided)["value"] == approx(10 * 27 / 96000)


def test_a_span_called_a_cantilever_is_still_measured():
    data = beam(6, [{"element": "AB", "wy": -5}], columns={"cantilever": "start"}, limits=DEFLECTION)
    assert first_limit(data)["value"] == approx(5 * 5 * 6**4 / (384 * 8000))


def test_a_tip_held_only_along_the_member_is_free():
    data = beam(3, [{"node": "B", "fy": -10}], ("fixed", ["x"]), limits=DEFLECTION)
    assert first_limit(data)["value"] == approx(10 * 27 / 24000)


def test_an_overhang_needs_a_label_of_its_own():
    elements = [(name, {"member": "m"}) for name in ("AB", "BC")]
    nodes, supports = {"A": (0, 0), "B": (6, 0), "C": (7, 0)}, {"A": "pinned", "B": ["y"]}
    assert "member m has an overhang" in refusal(
        model(nodes, elements, supports, [{"self_weight": 1}], limits=DEFLECTION)
    )


def test_rounded_coordinates_do_not_divide_a_member():
    data = line(10, 3.76, [{"node": "10", "fy": -1}], direction=(0.531, 0.847), limits=BUCKLING)
    data["nodes"] = [{**node, "x": round(node["x"], 2), "y": round(node["y"], 2)} for node in data["nodes"]]
    assert first_limit(data)["limit"] == approx(euler(8000, 3.76), rel=0.01)


@pytest.mark.parametrize(("count", "last"), [(200, "200"), (400, "0")])
def test_a_curve_is_cut_into_members_with_a_warning(count, last):
    nodes = {str(i): (math.cos(i * math.pi / 200), math.sin(i * math.pi / 200)) for i in range(min(count + 1, 400))}
    elements = [f"{i}-{i + 1}" for i in range(count - 1)] + [f"{count - 1}-{last}"]
    result = analyzed(model(nodes, elements, {"0": "fixed"}, [{"self_weight": 1}], limits=BUCKLING))
    assert any("slight bend" in warning for warning in result["warnings"])


def test_springs_and_free_tips_count_as_sway():
    sprung = line(1, 4, [{"node": "1", "fy": -1}], ("pinned", {"springs": {"x": 1}}), limits=BUCKLING)
    level = beam(4, [{"node": "B", "fx": -1}], ("fixed", None), limits=BUCKLING)
    assert all("the frame sways" in analyzed(data)["warnings"][0] for data in (sprung, level))


def test_proportion_takes_its_worse_side():
    limits = [{"type": "proportion", "ratio": "b/h", "min": 0.5, "max": 1}]
    row = first_limit(beam(3, section={"shape": "rectangle", "b": 0.1, "h": 0.4}, limits=limits))
    assert (row["utilization"], row["value"], row["limit"], row["case"]) == (approx(2), approx(0.25), 0.5, None)


@pytest.mark.parametrize(
    ("limit", "section", "message"),
    [
        ({"type": "drift", "ratio": 300}, bar(), "selects nothing: none of its members is steeper"),
        ({"type": "deflection", "ratio": 300}, bar(), "selects nothing"),
        ({"type": "buckling"}, bar(), 'section "s" has no inertia_factor'),
        ({"type": "slenderness", "max": 200}, general(i_minor=None), "has no i_minor"),
        ({"type": "stress", "max": 1}, general(), "has no w_major"),
        ({"type": "proportion", "ratio": "b/h", "max": 1}, bar(), 'has no dimension "b"'),
    ],
)
def test_a_limit_that_cannot_be_checked_is_an_error(limit, section, message):
    text = refusal(beam(3, [{"node": "B", "fx": 1}], section=section, limits=[limit]))
    assert text.startswith("limits[0]: ")
    assert message in text


def test_a_limit_with_no_loads_is_an_error():
    assert "the model has no loads" in refusal(beam(3, section=bar(), limits=[{"type": "stress", "max": 1}]))
