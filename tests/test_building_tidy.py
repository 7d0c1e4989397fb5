"""Tidying keeps the meaning of the columns for buildings, and slips in those columns are noticed."""

import pytest
from pytest import approx

import structopt
from builders import I_SECTION, ROOT, case_of, model, stool
from structopt._model.slips import slip_warnings
from structopt._tidy import tidy
from turning import OTHER_UPS, turned_up


def tidied(data):
    done = tidy(structopt.Model.model_validate(data), 0.01)
    return done.model.to_dict(), "\n".join(done.changes)


def slips(data):
    return "\n".join(warning.message for warning in slip_warnings(structopt.Model.model_validate(data)))


def propped(columns, at=2, loads=()):
    """A beam of 8, with a prop that touches it but is not joined to it."""
    nodes = {"A": (0, 0), "B": (8, 0), "C": (at, 0), "D": (at, -3)}
    data = model(nodes, [("AB", columns), "DC"], dict.fromkeys("ABD", "fixed"), loads, I_SECTION)
    data["sections"].append(data["sections"][0] | {"id": "deep", "h": 0.5})
    return data


def test_releases_and_haunches_stay_at_their_ends():
    ends = {"releases": {"start": {"mz": 5000}, "end": {"fx": 0}}, "haunches": {"start": 0.1, "end": 0.15}}
    first, second, _ = tidied(propped(ends))[0]["elements"]
    assert (first["releases"], second["releases"]) == ({"start": {"mz": 5000}}, {"end": {"fx": 0}})
    assert (first["haunches"], second["haunches"]) == ({"start": 0.8 / 2}, {"end": approx(1.2 / 6)})


def test_an_offset_beam_keeps_its_line_and_the_places_of_its_loads():
    offsets = {"start": [0.5, -0.2], "end": [-1.5, -0.2]}
    data, _ = tidied(propped({"offsets": offsets}, loads=[{"element": "AB", "fy": -1, "at": 0.5}]))
    first, second, _ = data["elements"]
    assert first["offsets"] == {"start": [0.5, -0.2], "end": [0, -0.2]}
    assert second["offsets"] == {"start": [0, -0.2], "end": [-1.5, -0.2]}
    # The load is at x = 3.5, on the piece from 2 to 6.5.
    assert (data["loads"][0]["element"], data["loads"][0]["at"]) == ("AB.2", approx(1.5 / 4.5))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"section_end": "deep"}, "it tapers"),
        ({"haunches": {"start": 0.3}}, "inside its haunch"),
        ({"offsets": {"start": [2.5, 0]}}, "on its rigid arm"),
    ],
)
def test_what_cannot_be_split_is_left_with_the_cause(columns, cause):
    data, said = tidied(propped(columns))
    assert [row["id"] for row in data["elements"]] == ["AB", "DC"]
    assert 'Did not split element "AB" at node "C"' in said
    assert cause in said


@pytest.mark.parametrize(
    ("own", "of_reversed_twin", "is_repeat"),
    [
        ({"releases": {"start": {"mz": 0}}}, {"releases": {"end": {"mz": 0}}}, True),
        ({"releases": {"start": {"mz": 0}}}, {"releases": {"start": {"mz": 0}}}, False),
        ({"offsets": {"start": [0, 0.1]}}, {"offsets": {"start": [0, 0.1]}}, False),
        ({"section_end": "deep"}, {"section_end": "deep"}, False),
        ({"section_end": "deep"}, {"section": "deep", "section_end": "s"}, True),
    ],
)
def test_the_ends_of_a_repeat_are_compared_by_node(own, of_reversed_twin, is_repeat):
    data = propped(own, at=9)
    data["elements"].append({"id": "BA", "start": "B", "end": "A", "section": "s", **of_reversed_twin})
    assert len(tidied(data)[0]["elements"]) == 3 - is_repeat


def test_floors_follow_merged_nodes():
    panel = {"id": "floor", "nodes": ["A", "b", "C", "D"], "span": "both"}
    data, _ = tidied(stool(diaphragms=[{"id": "top", "nodes": ["A", "B", "b", "C"]}], panels=[panel]))
    assert data["diaphragms"][0]["nodes"] == ["A", "B", "C"]
    assert data["panels"][0]["nodes"] == ["A", "B", "C", "D"]


def test_a_node_at_the_level_of_a_diaphragm_is_the_one_that_stays():
    data = stool(diaphragms=[{"id": "top", "level": 3}])
    data["nodes"][1]["z"] = 3.008
    data, said = tidied(data)
    assert 'node "B" into "b"' in said
    assert data["diaphragms"] == [{"id": "top", "level": 3}]


def test_turned_supports_are_combined_only_if_they_agree():
    def data(angle):
        supports = {"A": {"fix": ["y"], "angle": 30}, "a": {"springs": {"x": 5}, "angle": angle}, "B": "fixed"}
        loads = [{"node": "B", "drz": 0.002}]
        return model({"A": (0, 0), "a": (0, 0.001), "B": (4, 0), "C": (0, 3)}, ["AB", "aC"], supports, loads)

    assert tidied(data(30))[0]["supports"][0] == {"node": "A", "fix": ["y"], "springs": {"x": 5}, "angle": 30}
    with pytest.raises(structopt.ModelError, match='differ in "angle"'):
        tidied(data(None))


def test_a_short_released_link_is_a_bearing():
    nodes = {"A": (0, 0), "B": (4, 0), "b": (4, -0.005), "C": (4, -3)}
    data = model(nodes, ["AB", ("Bb", {"releases": {"start": {"fy": 0}}}), "bC"], {"A": "fixed", "C": "fixed"})
    assert tidied(data)[1] == ""


@pytest.mark.parametrize("up", OTHER_UPS)
def test_any_up_is_tidied_like_z_up_and_has_no_slip(up):
    data, said = tidied(turned_up(stool(), up))
    assert said == tidied(stool())[1]
    assert slips(data) == ""


def test_a_tower_on_its_side_is_offered_up():
    data = structopt.load(ROOT / "tests" / "faults" / "input" / "y_up_tower.json").to_dict()
    assert 'set "up" to "y"' in slips(data)
    assert "y up" not in slips(data | {"up": "y"})


@pytest.mark.parametrize(
    ("columns", "load", "phrase"),
    [
        ({"offsets": {"start": [0, 300]}}, {}, "an offset of 300 m"),
        ({"releases": {"end": {"mz": 1}}}, {}, "not a yes or no"),
        ({}, {"drz": 0.5}, "turned by 28.6°"),
    ],
)
def test_slips_in_the_columns_for_buildings(columns, load, phrase):
    assert phrase in slips(propped(columns, at=9, loads=[{"node": "A", "dy": 0, **load}]))


@pytest.mark.parametrize(("pressure", "is_doubted"), [(-2500, True), (-2.5, False), (-0.0025, True)])
def test_a_pressure_in_another_unit(pressure, is_doubted):
    data = stool(panels=[{"id": "top", "nodes": list("ABCD"), "span": "x"}])
    data["loads"] = [{"case": "Q", "panel": "top", "pz": pressure}]
    assert ('on panel "top" is very' in slips(data)) == is_doubted


@pytest.mark.parametrize(
    "columns",
    [
        {"releases": {"start": {"mz": 5000}, "end": {"fx": 0}}, "haunches": {"start": 0.1, "end": 0.2}},
        {"releases": {"end": {"mz": 0}}, "offsets": {"start": [0.5, -0.2], "end": [-0.3, 0.1]}},
    ],
)
def test_a_split_at_a_bare_node_changes_no_reaction(columns):
    loads = [{"element": "AB", "wy": [-4, -9]}, {"element": "AB", "fy": -7, "at": 0.6}, {"self_weight": 1}]
    nodes = {"A": (0, 0), "B": (8, 0), "C": (3, 0)}
    data = model(nodes, [("AB", columns)], dict.fromkeys("AB", "fixed"), loads, I_SECTION)
    split, _ = tidied(data)
    assert len(split["elements"]) == 2
    for node, reaction in case_of(data)["reactions"].items():
        assert case_of(split)["reactions"][node] == approx(reaction, rel=1e-6, abs=1e-9)
