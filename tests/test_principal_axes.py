"""An angle bends about its principal axes, while its loads and its end forces stay along its legs."""

import numpy as np
import pytest

import structopt
from builders import I_SECTION, E, analyzed, beam, between, case_of, in_space, model, refusal
from outlines import angle
from random_frames import random_frame
from structopt._design import problem as sizing
from structopt._design.sensitivities import gradients
from structopt._design.setup import set_up
from structopt._sections.families import FAMILIES
from test_gradients import assert_gradients_agree

EQUAL, LONG_H, LONG_B = ANGLES = [angle(0.1, 0.1, 0.01), angle(0.15, 0.09, 0.01), angle(0.075, 0.125, 0.008)]
STOUT = [angle(0.3, 0.3, 0.03), angle(0.4, 0.25, 0.03), angle(0.2, 0.35, 0.025)]


def numbers_in(values):
    if isinstance(values, dict):
        return [number for value in values.values() for number in numbers_in(value)]
    return [np.nan if values is None else values]


def assert_same(found, expected, within=1e-8):
    found, expected = numbers_in(found), numbers_in(expected)
    assert found == pytest.approx(expected, rel=within, abs=within * np.nanmax(np.abs(expected)), nan_ok=True)


def cantilever(outline, loads, roll=0, **more):
    nodes = {"A": (0, 0, 0), "B": (2, 0, 0)}
    return model(nodes, [("AB", {"roll": roll})], {"A": "fixed"}, loads, outline.section, **more)


@pytest.mark.parametrize("roll", [0, 30, 180])
@pytest.mark.parametrize("leg", [0, 1])
@pytest.mark.parametrize("outline", ANGLES)
def test_a_free_angle_loaded_along_one_leg_deflects_along_both(outline, leg, roll):
    load = 0.7 * np.eye(2)[leg]
    data = cantilever(outline, [{"element": "AB", "axes": "local", "wy": load[0], "wz": load[1]}], roll)
    case = case_of(data)
    cos, sin = np.cos(np.radians(roll)), np.sin(np.radians(roll))
    local_axes = np.array([[-sin, cos], [-cos, -sin]])  # in global y and z
    tip = case["displacements"]["B"]
    assert local_axes @ [tip["y"], tip["z"]] == pytest.approx(np.linalg.solve(outline.inertia, load) * 2**4 / (8 * E))

    element = case["elements"]["AB"]
    root = element["end_forces"]["start"]
    assert [root[name] for name in ("fy", "fz", "mz", "my")] == pytest.approx([*(-2 * load), -2 * load[0], 2 * load[1]])
    shares = np.abs([np.cos(outline.alpha), np.sin(outline.alpha)])[:: -1 if leg else 1]
    assert [element["moment_major"], element["moment_minor"]] == pytest.approx(1.4 * shares)
    assert [element["shear_major"], element["shear_minor"]] == pytest.approx(1.4 * shares)


@pytest.mark.parametrize("roll", [0, 90, 180, 270])
@pytest.mark.parametrize("outline", ANGLES)
def test_in_a_plane_an_angle_is_free_to_move_out_of_it(outline, roll):
    data = beam(2, [{"element": "AB", "wy": -0.7}], ("fixed", None), {"roll": roll}, section=outline.section)
    case = case_of(data)
    leg = roll // 90 % 2
    flexibility = np.linalg.inv(outline.inertia)[leg, leg] / E
    assert case["displacements"]["B"]["y"] == pytest.approx(-0.7 * 2**4 / 8 * flexibility)
    element = case["elements"]["AB"]
    shares = np.abs([np.cos(outline.alpha), np.sin(outline.alpha)])[:: -1 if leg else 1]
    assert [element["moment_major"], element["moment_minor"]] == pytest.approx(1.4 * shares)
    assert element["end_forces"]["start"]["mz" if leg else "my"] == pytest.approx(0, abs=1e-12)


def strut(outline, space, **more):
    data = beam(3, [{"node": "B", "fx": -10}], section=outline.section, **more)
    if not space:
        return data
    nodes = {"A": (0, 0, 0), "B": (3, 0, 0)}
    return model(nodes, ["AB"], {"A": ["x", "y", "z", "rx"], "B": ["y", "z"]}, data["loads"], outline.section, **more)


@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("outline", ANGLES)
def test_it_buckles_and_vibrates_about_its_principal_axes(outline, space):
    limits = [{"type": "stability", "min": 1}, {"type": "frequency", "mode": 1, "min": 1}]
    result = analyzed(strut(outline, space, limits=limits))
    assert result["buckling_factors"]["L"] == pytest.approx(np.pi**2 * E * outline.i_minor / 3**2 / 10, rel=1e-6)
    mass = 7.85 * outline.area
    minor, major = (np.pi / 2 / 3**2 * np.sqrt(E * inertia / mass) for inertia in (outline.i_minor, outline.i_major))
    assert result["frequencies"][:2] == pytest.approx([minor, major], rel=1e-6)


@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("axial", [-100, 3e5])
def test_in_second_order_each_principal_axis_has_its_own_amplification(axial, space):
    """The tension is so great that the closed form for a taut element takes over. Its curves are good to 0.2%."""
    data = strut(LONG_H, space, analysis={"second_order": True})
    data["loads"] = [{"case": "L", "node": "B", "fx": axial}, {"case": "L", "element": "AB", "axes": "local", "wy": 2}]
    element = case_of(data)["elements"]["AB"]
    for name, inertia, share in (("major", LONG_H.i_major, np.cos), ("minor", LONG_H.i_minor, np.sin)):
        k = np.sqrt(complex(-axial / (E * inertia)))
        moment = 2 * share(LONG_H.alpha) / k**2 * (1 / np.cos(k * 1.5) - 1)
        assert element[f"moment_{name}"] == pytest.approx(moment.real, rel=2e-3 if axial > 0 else 1e-6)


def frame_of_angles(seed, space, **analysis):
    data = random_frame(seed, space)
    data["sections"] = [{"id": f"s{i}", "material": "steel", **outline.section} for i, outline in enumerate(STOUT)]
    data["loads"] = [load | {"axes": "global"} if "axes" in load else load for load in data["loads"]]
    data["analysis"] = analysis | {"mass_from": {"a": 0.5}}
    data["limits"] = [{"type": "stability", "min": 1}]
    return data


def assert_same_response(found, expected, element_keys):
    assert found["frequencies"] == pytest.approx(expected["frequencies"], rel=1e-7)
    assert found["buckling_factors"] == pytest.approx(expected["buckling_factors"], rel=1e-7)
    for name, case in found["cases"].items():
        for element, forces in case["elements"].items():
            other = expected["cases"][name]["elements"][element]
            assert_same(*({key: one.get(key) for key in element_keys} for one in (forces, other)), within=1e-6)


PRINCIPAL_FORCES = ("axial_min", "axial_max", "moment_major", "moment_minor", "shear_major", "shear_minor", "torsion")


@pytest.mark.parametrize("seed", range(4))
def test_a_space_frame_equals_one_of_general_sections_rolled_back_by_alpha(seed):
    data = frame_of_angles(seed, True, second_order=seed % 2 == 1, shear_deformation=seed > 1)
    data["elements"][1]["offsets"] = {"start": [0.1, -0.05, 0.08]}
    found = analyzed(data)
    for row, outline in zip(data["sections"], STOUT, strict=True):
        size = [np.array([row.pop(name)]) for name in "hbt"]
        row |= {name: float(value[0]) for name, value in FAMILIES["angle"].properties(*size).items()}
        row |= {"shape": "general", "i_major": outline.i_major, "i_minor": outline.i_minor}
    for row in data["elements"]:
        row["roll"] -= np.degrees(STOUT[int(row["section"][1])].alpha)
    expected = analyzed(data)
    assert_same_response(found, expected, PRINCIPAL_FORCES)
    for name, case in found["cases"].items():
        for table in ("displacements", "reactions"):
            assert_same(case[table], expected["cases"][name][table], within=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_a_plane_frame_equals_one_in_space_whose_ends_are_free_to_turn_out_of_the_plane(seed):
    data = frame_of_angles(seed, False, second_order=seed % 2 == 1, shear_deformation=seed > 1)
    found = analyzed(data)
    nodes = {row["id"]: row for row in data["nodes"]}
    for row in data["elements"]:
        # In space local y is upwards, or along global x, whichever way the element runs.
        row["roll"] += 180 * (nodes[row["end"]]["x"] <= nodes[row["start"]]["x"])
        if row.get("type") != "truss":
            ends = {"start", "end"} - set(row.get("hinges", ()))
            row["releases"] = {end: {"mz" if row["roll"] % 180 else "my": 0} for end in ends} or None
    supported = {row["node"] for row in data["supports"]}
    data["supports"] += [{"node": node} for node in nodes if node not in supported]
    assert_same_response(found, analyzed(in_space(data)), PRINCIPAL_FORCES)


@pytest.mark.parametrize("roll", [0, 90])
def test_an_angle_leaves_the_other_elements_of_a_plane_model_in_the_plane(roll):
    """The two columns are not joined. The angle is far the stiffer, and the other has a taper."""
    nodes = {"A": (0, 0), "B": (0, 6), "C": (1, 0), "D": (1, 0.2), "E": (2, 0), "F": (2, 5)}
    elements = [("AB", {"roll": roll}), ("EF", {"section_end": "small"})]
    loads = [{"element": "AB", "at": 0.4, "fx": 3, "fy": -90}, {"node": "F", "fx": 1, "fy": -20}, {"self_weight": 1}]
    more = {"analysis": {"second_order": True}, "limits": [{"type": "frequency", "mode": 1, "min": 1}]}
    alone = model(nodes, elements, dict.fromkeys("ACE", "fixed"), loads, I_SECTION, **more)
    alone["sections"] += [
        {"id": "small", "material": "steel", **I_SECTION, "h": 0.2},
        {"id": "angle", "material": "steel", **STOUT[0].section},
    ]
    with_angle = alone | {"elements": [*alone["elements"], {"id": "CD", "start": "C", "end": "D", "section": "angle"}]}
    assert_same_response(analyzed(alone), analyzed(with_angle), PRINCIPAL_FORCES)


def sized_frame_of_angles(seed, space):
    data = random_frame(seed, space)
    leg = between(0.2, 0.4)
    data["sections"] = [{"id": f"s{i}", "material": "steel", "shape": "angle", "h": leg, "b": leg} for i in range(2)]
    data["sections"][0]["t"], data["sections"][1]["t"] = 0.03, between(0.02, 0.04)
    data["sections"].append({"id": "s2", "material": "steel", **I_SECTION, "h": leg})
    data["elements"][1] |= {"unbraced": 1.3, "k_major": 1.4}
    data["analysis"] = {"shear_deformation": seed > 0}
    data["limits"] = [
        {"type": "stress", "tension": 2e5, "compression": 1.5e5},
        {"type": "displacement", "max": 0.01},
        {"type": "deflection", "ratio": 300, "cases": ["a", "both"]},
        {"type": "buckling", "factor": 20},
        {"type": "slenderness", "max": 100},
    ]
    return data


@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("sparse_above", [0, np.inf])
def test_gradients_follow_the_principal_axes(sparse_above, space, monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", sparse_above)
    assert_gradients_agree(sized_frame_of_angles(1, space))


@pytest.mark.parametrize("space", [False, True])
def test_gradients_in_second_order_with_modes_and_shape(space):
    data = sized_frame_of_angles(0, space)
    data["analysis"] |= {"second_order": True, "mass_from": {"a": 0.5}}
    data["limits"] += [{"type": "frequency", "mode": 2, "min": 5, "max": 90}, {"type": "stability", "min": 200}]
    data["parameters"] = [{"id": "p", "value": between(-0.2, 0.2)}]
    data["nodes"][4]["y"] = {"parameter": "p", "offset": data["nodes"][4]["y"]}
    assert_gradients_agree(data)


@pytest.mark.parametrize("space", [False, True])
def test_the_search_analyses_each_profile_of_a_choice_as_it_would_be_alone(space):
    limits = [{"type": "stress", "max": 1e5}, {"type": "displacement", "max": 0.01}, {"type": "stability", "min": 2}]
    loads = [{"element": "AB", "axes": "local", "wy": 1}, {"node": "B", "fx": -5}]
    data = cantilever(EQUAL, loads, limits=limits) if space else beam(2, loads, ("fixed", None), limits=limits)
    narrow = {"shape": "rectangle", "h": 0.15, "b": 0.012}
    shapes = [*(outline.section for outline in ANGLES), narrow]
    data["profiles"] = [{"id": f"p{number}", **shape} for number, shape in enumerate(shapes)]
    data["sections"] = [{"id": "s", "material": "steel", "profile": {"values": ["p0", "p1", "p2", "p3"]}}]
    problem = sizing.SizingProblem(set_up(structopt.Model.model_validate(data)))
    [choice] = problem.choices
    for profile, x in zip(problem.setup.sizes.profiles[0], choice.table, strict=True):
        utilization = 1 - problem.evaluate(x).constraint_values
        limit = problem.constraints.spread(check.items.limit for check in problem.checks)
        alone = analyzed(data | {"sections": [{"id": "s", "material": "steel", **shapes[int(profile.name[1])]}]})
        expected = [row["utilization"] for row in alone["limits"]]
        assert [utilization[limit == number].max() for number in range(3)] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("shape", ["angle", "double_angle", "tee", "channel"])
def test_an_unsymmetric_section_cannot_taper(shape):
    walls = {"t": 0.01} if "angle" in shape else {"tw": 0.01, "tf": 0.01}
    data = beam(3, columns={"section_end": "end"}, section={"shape": shape, "h": 0.2, "b": 0.1, **walls})
    data["sections"].append(data["sections"][0] | {"id": "end", "h": 0.1})
    message = refusal(data)
    assert "section_end" in message
    assert "centroid would not stay on the line" in message
