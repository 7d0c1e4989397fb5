"""Combinations from a standard, sets, nesting and wildcards. Expected rows are worked from the standards' tables."""

import itertools
import json
import random
import re
from pathlib import Path

import pytest

import structopt
from builders import analyzed, beam, refusal
from structopt._model.model import case_table_of
from structopt._report.case_tables import combinations_table

STANDARDS = ["ASCE 7-22 LRFD", "ASCE 7-22 ASD", "EN 1990", "EN 1990 6.10a/b"]
WINDS = {"W1": "wind", "W2": "wind"}
ASCE_CASES = {"D": "dead", "L": "live", "S": "snow", **WINDS}
EN_CASES = {"G": "dead", "H": "roof_live", "S": "snow", **WINDS}
OFFICE = {"kind": "live", "category": "B"}
EN_VARIABLE = ["1.5H", "1.5S", "1.5S+0.9Wi", "1.5Wi", "1.5Wi+0.75S"]


def loaded(cases, standard=None, **more):
    """A simple beam of 4 m. The n-th case puts n kN/m on it. `cases` is {id: kind or columns}."""
    loads = [{"case": name, "element": "AB", "wy": -n} for n, name in enumerate(cases, start=1)]
    rows = [{"id": name, **(kind if isinstance(kind, dict) else {"kind": kind})} for name, kind in cases.items()]
    return beam(4, loads, load_cases=rows, standard=standard, **more)


def made(cases, standard, in_set="strength", **more):
    table = case_table_of(structopt.Model.model_validate(loaded(cases, standard, **more)))
    return {name: row.factors for name, row in table.combinations.items() if row.set == in_set}


def parsed(formula):
    return {case: float(factor or 1) for factor, case in re.findall(r"([\d.]*)([A-Z]\w*)", formula)}


def assert_rows(found, formulas):
    """Wi stands for a row with W1 and one with W2."""
    expected = {formula.replace("Wi", wind) for formula in formulas for wind in WINDS}
    assert sorted(sorted(row.items()) for row in found.values()) == sorted(sorted(parsed(f).items()) for f in expected)


def with_each(dead, variables=EN_VARIABLE):
    return [f"{dead}+{variable}" for variable in variables]


@pytest.mark.parametrize(
    ("standard", "cases", "in_set", "count", "formulas"),
    [
        (
            "ASCE 7-22 LRFD",
            ASCE_CASES,
            "strength",
            17,
            [
                "1.4D",
                "0.9D+Wi",
                *with_each(
                    "1.2D",
                    ["1.6L", "1.6L+0.3S", "S", "S+L", "S+0.5Wi", "Wi", "Wi+L", "Wi+0.3S", "Wi+L+0.3S"],
                ),
            ],
        ),
        (
            "ASCE 7-22 ASD",
            ASCE_CASES,
            "strength",
            14,
            [
                "D",
                "D+L",
                "D+0.7S",
                "D+0.75L+0.525S",
                "D+0.6Wi",
                "D+0.45Wi+0.75L",
                "D+0.45Wi+0.525S",
                "D+0.45Wi+0.75L+0.525S",
                "0.6D+0.6Wi",
            ],
        ),
        ("ASCE 7-22 LRFD", ASCE_CASES, "service", 7, ["D", "D+L", "D+0.7S", "D+0.42Wi", "D+0.5L+0.42Wi"]),
        ("EN 1990", EN_CASES, "strength", 18, ["1.35G", *with_each("1.35G"), "G", *with_each("G")]),
        (
            "EN 1990 6.10a/b",
            EN_CASES,
            "strength",
            23,
            [
                "1.35G",
                *with_each("1.35G", ["0.75S", "0.9Wi", "0.75S+0.9Wi"]),
                *with_each("1.1475G"),
                "G",
                *with_each("G"),
            ],
        ),
        ("EN 1990", EN_CASES, "service", 9, ["G", "G+H", "G+S", "G+S+0.6Wi", "G+Wi", "G+Wi+0.5S"]),
        ("EN 1990", EN_CASES, "frequent", 4, ["G", "G+0.2S", "G+0.2Wi"]),
        ("EN 1990", EN_CASES, "quasi_permanent", 1, ["G"]),
    ],
)
def test_worked_sets(standard, cases, in_set, count, formulas):
    found = made(cases, standard, in_set)
    assert len(found) == count
    assert_rows(found, formulas)


def test_an_office_floor_gives_42_rows():
    found = made({"G": "dead", "Q": OFFICE, "S": "snow", **WINDS}, "EN 1990")
    terms = [
        *itertools.product(["1.5Q"], ["", "0.75S"], ["", "0.9Wi"]),
        *itertools.product(["1.5S"], ["", "1.05Q"], ["", "0.9Wi"]),
        *itertools.product(["1.5Wi"], ["", "1.05Q"], ["", "0.75S"]),
    ]
    variables = ["+".join(filter(None, row)) for row in terms]
    assert len(found) == 42
    assert_rows(found, ["1.35G", "G", *with_each("1.35G", variables), *with_each("G", variables)])


def test_seismic_rows():
    cases = {"D": "dead", "L": OFFICE, "E": "seismic"}

    def seismic(standard, **more):
        return {name: row for name, row in made(cases, standard, **more).items() if "E" in row}

    vertical = {"standard_factors": {"s_ds": 1.0}}
    assert_rows(seismic("ASCE 7-22 LRFD", **vertical), ["1.4D+E", "1.4D+E+L", "0.7D+E"])
    assert_rows(seismic("ASCE 7-22 ASD", **vertical), ["1.14D+0.7E", "1.105D+0.525E+0.75L", "0.46D+0.7E"])
    assert_rows(seismic("EN 1990"), ["D+E", "D+E+0.3L"])


def test_a_national_annex():
    annex = {"xi": 0.925, "gamma_q": 1.6, "gamma_g_inf": 0.9, "psi0": {"wind": 0.5, "W2": 0.25}}
    found = made({"G": "dead", "S": "snow", **WINDS}, "EN 1990 6.10a/b", standard_factors=annex)
    assert {"1.24875G+1.6S+0.8W1", "1.24875G+1.6S+0.4W2", "0.9G+1.6W1", "1.35G+0.8S"} <= found.keys()


def test_roof_load_stays_apart_from_weather_when_an_annex_lets_it_accompany():
    found = made({**EN_CASES, "Q": OFFICE}, "EN 1990 6.10a/b", standard_factors={"psi0": {"H": 0.7}})
    assert "1.1475G+1.5Q+1.05H" in found
    assert not any("H" in row and row.keys() & {"S", "W1", "W2"} for row in found.values())


def test_half_live_load_spares_garages():
    cases = {"D": "dead", "L": "live", "P": {"kind": "live", "category": "F"}, "W": "wind"}
    found = made(cases, "ASCE 7-22 LRFD", standard_factors={"half_live": True})
    assert {"1.2D+W+0.5L+P", "1.2D+1.6L+1.6P"} <= found.keys()


def test_live_cases_of_one_use_lead_together_and_others_in_turn():
    found = made({"G": "dead", "A": OFFICE, "B": OFFICE, "C": {"kind": "live", "category": "D"}}, "EN 1990")
    assert {"1.35G+1.5A+1.5B+1.05C", "1.35G+1.5C+1.05A+1.05B", "1.35G+1.5B"} <= found.keys()


def test_a_floor_of_unknown_use_is_taken_as_storage():
    assert "1.35G+1.5W+1.5Q" in made({"G": "dead", "Q": "live", "W": "wind"}, "EN 1990")


def test_groups():
    cases = {
        "D": "dead",
        "dry": {"kind": "dead", "group": "roofing"},
        "wet": {"kind": "dead", "group": "roofing"},
        **WINDS,
        "P": {"kind": "wind", "group": "inside"},
    }
    found = made(cases, "ASCE 7-22 LRFD")
    assert {"0.9D+0.9dry+W1+P", "1.2D+1.2wet+W2", "1.4D+1.4wet"} <= found.keys()
    assert all(("dry" in row) != ("wet" in row) and not row.keys() >= WINDS.keys() for row in found.values())


@pytest.mark.parametrize("standard", STANDARDS)
def test_no_load_case_is_left_out_of_the_strength_set(standard):
    kinds = ["dead", "live", "roof_live", "snow", "rain", "wind", "seismic", "temperature"]
    rng = random.Random(1)
    choices = [[kind] for kind in kinds] + [kinds] + [rng.choices(kinds, k=4) for _ in range(8)]
    for chosen in choices:
        groups = {f"C{n}": None if kind == "dead" else rng.choice([None, None, "g"]) for n, kind in enumerate(chosen)}
        cases = {name: {"kind": kind, "group": groups[name]} for name, kind in zip(groups, chosen, strict=True)}
        rows = made(cases, standard).values()
        for name in cases:
            assert max(row.get(name, 0) for row in rows) >= (0.6 if standard.endswith("ASD") else 1)
        assert all(sum(groups[name] == "g" for name in row) <= 1 for row in rows)


def test_ids_read_as_formulas_and_never_collide():
    written = [{"id": "1.4D", "factors": {"D": 2}}]
    combinations = analyzed(loaded({**ASCE_CASES, "2": "rain"}, "ASCE 7-22 LRFD", combinations=written))["combinations"]
    assert combinations["1.2D+1.6L+0.3S"] == {"factors": {"D": 1.2, "L": 1.6, "S": 0.3}, "set": "strength"}
    assert combinations["1.4D"] == {"factors": {"D": 2}, "set": None}
    assert combinations["1.4D (strength)"]["factors"] == {"D": 1.4}
    assert combinations["1.2D+1.6(2)"]["factors"] == {"D": 1.2, "2": 1.6}
    assert list(made({"G": "dead"}, "EN 1990", "frequent")) == ["1.0G (frequent)"]


def governing_case(data, **limit):
    return analyzed({**data, "limits": [limit]})["limits"][0]["case"]


def test_default_cases_follow_the_type_of_limit():
    data = loaded({"D": "dead", "L": "live"}, "ASCE 7-22 LRFD", section={"shape": "rectangle", "b": 0.1, "h": 0.2})
    assert governing_case(data, type="stress", max=1e5) == "1.2D+1.6L"
    assert governing_case(data, type="deflection", ratio=300) == "D+L"
    assert governing_case(data, type="deflection", ratio=300, cases=["Strength"]) == "1.2D+1.6L"
    for in_set, for_deflection in [(None, "own"), ("ULS", "own"), ("service", "own"), ("strength", "D+L")]:
        data["combinations"] = [{"id": "own", "set": in_set, "factors": {"L": 9}}]
        assert governing_case(data, type="deflection", ratio=300) == for_deflection
        assert governing_case(data, type="stress", max=1e5) == ("1.2D+1.6L" if in_set == "service" else "own")


def test_an_id_wins_over_a_set_and_a_wildcard():
    factors = {"ULS1": 2, "ULS[2]": 3, "U*": 1, "all": 1.5, "other": 9}
    rows = [{"id": name, "factors": {"D": factor}, "set": "all"} for name, factor in factors.items()]
    data = loaded({"D": "dead"}, combinations=rows)
    for name, expected in {"ULS*": "ULS[2]", "ULS?": "ULS1", "ULS[?]": "ULS[2]", "U*": "U*", "all": "all"}.items():
        assert governing_case(data, type="deflection", ratio=300, cases=[name]) == expected


def test_nested_combinations_are_multiplied_out():
    rows = [
        {"id": "outer", "factors": {"inner": 1.5, "D": -0.5, "1.4D": 1}},
        {"id": "inner", "factors": {"D": 1, "L": 2}},
    ]
    result = analyzed(loaded({"D": "dead", "L": "live"}, "ASCE 7-22 LRFD", combinations=rows))
    assert result["combinations"]["outer"]["factors"] == pytest.approx({"D": 2.4, "L": 3})
    assert result["cases"]["outer"]["reactions"]["A"]["fy"] == pytest.approx((2.4 * 1 + 3 * 2) * 4 / 2)


def test_a_chain_of_2000_combinations_is_read():
    rows = [{"id": f"c{n}", "factors": {f"c{n + 1}" if n < 1999 else "D": 1}} for n in range(2000)]
    assert len(structopt.Model.model_validate(loaded({"D": "dead"}, combinations=rows)).combinations) == 2000


def test_the_design_keeps_the_standard_and_a_preload_may_name_what_it_makes():
    data = loaded({"G": "dead", "Q": OFFICE}, "EN 1990", analysis={"preload": "G+0.3Q"})
    result = structopt.analyze(structopt.Model.model_validate(data))
    assert result.to_dict()["frequencies"]
    assert result.model.to_dict()["standard"] == "EN 1990"
    assert result.model.combinations == ()


def circle(*names):
    return [{"id": name, "factors": {after: 1}} for name, after in zip(names, [*names[1:], names[0]], strict=True)]


@pytest.mark.parametrize(
    ("cases", "changes", "message"),
    [
        ({"W": "wind"}, {"load_cases": [{"id": "G", "kind": "dead"}]}, 'loads[1].case: load case "W" has no kind'),
        ({}, {"load_cases": [{"id": "G", "kind": "dead"}, {"id": "g", "kind": "live"}]}, '"g" has no loads. Did you'),
        ({"Q": {"kind": "live", "category": "Z"}}, {}, 'load_cases[1].category (id "Q"): "Z" is not one of A'),
        ({"Q": {"kind": "snow", "category": "B"}}, {}, "the category of a snow case is up_to_1000m or above_1000m"),
        ({"Q": {"kind": "wind", "category": "B"}}, {}, "a wind case takes no category"),
        ({"Q": {"kind": "dead", "pattern": True}}, {}, 'load_cases[1].pattern (id "Q"): dead load is on every span'),
        ({"Q": {"kind": "dead", "group": "wind"}, "W": "wind"}, {}, "dead load always acts"),
        ({f"Q{n}": "live" for n in range(60)}, {}, "standard: with these load cases there are more than 2,000"),
        ({}, {"combinations": circle("a", "b")}, 'factors.b (id "a"): combinations refer to each other in a circle'),
        ({}, {"combinations": circle("a")}, "cannot refer to itself"),
        ({}, {"combinations": [{"id": "a", "factors": {"1.35G": 1e30}}]}, "a factor is too large"),
        ({}, {"limits": [{"type": "drift", "max": 1, "cases": ["ULS*"]}]}, 'limits[0].cases: "ULS*" matches no load'),
        ({}, {"limits": [{"type": "drift", "max": 1, "cases": ["servise"]}]}, 'Did you mean "service"?'),
        ({}, {"analysis": {"preload": "service"}}, 'analysis.preload: load case or combination "service" does not'),
        ({}, {"standard": "EN 1991", "analysis": {"preload": "1.35G"}}, 'standard: "EN 1991" is not one of'),
        ({}, {"standard_factors": {"xi": 0.9}}, "standard_factors.xi: EN 1990 has no xi"),
        ({}, {"standard_factors": {"gamma_q": 0.15}}, "standard_factors.gamma_q: must be at least 1"),
        ({}, {"standard_factors": {"psi0": {"wnd": 0.5}}}, "neither a load case nor a kind of load. Did you mean"),
        ({}, {"standard_factors": {"psi0": {"G": 0.5}}}, "dead load has no ψ"),
        ({}, {"standard_factors": {"gamma_g": 1.2}, "standard": None}, "no effect without the setting standard"),
        (
            {"Q": "live"},
            {"loads": [{"case": "G", "node": "B", "fx": 1}, {"case": "Q", "self_weight": 1}]},
            "loads[1].case: self-weight is in a live case",
        ),
    ],
)
def test_one_error_names_the_place_and_the_cause(cases, changes, message):
    found = refusal(loaded({"G": "dead", **cases}, "EN 1990") | changes)
    assert message in found
    assert len(found.splitlines()) == 1


def test_allowable_stress_loads_are_refused_for_a_limit_state_code():
    data = loaded({"D": "dead"}, "ASCE 7-22 ASD", limits=[{"type": "code", "code": "AISC 360-22 LRFD"}])
    assert "limits[0].code: AISC 360-22 LRFD needs factored loads" in refusal(data)


@pytest.mark.parametrize(
    ("cases", "standard", "message"),
    [
        ({"L": "live"}, "ASCE 7-22 LRFD", "no load case is of the kind dead"),
        ({"D": "dead", "E": "seismic"}, "ASCE 7-22 ASD", "no vertical seismic effect"),
        ({"G": "dead", "Q": "live"}, "EN 1990", "takes the ψ values of storage"),
    ],
)
def test_an_assumption_gets_a_warning(cases, standard, message):
    assert any(message in warning for warning in analyzed(loaded(cases, standard))["warnings"])


def test_a_written_combination_that_no_limit_selects_gets_a_warning():
    rows = [{"id": "own", "set": "frequent", "factors": {"G": 1}}]
    data = loaded({"G": "dead"}, "EN 1990", combinations=rows, limits=[{"type": "deflection", "ratio": 300}])
    assert any('no limit is checked in combination "own"' in warning for warning in analyzed(data)["warnings"])


def test_check_lists_what_was_made_and_a_workbook_keeps_what_was_written(run):
    rows = [{"id": "a", "set": "fire", "factors": {"G": 1, "Q": 0.5}}, {"id": "b", "factors": {"a": 2, "1.35G": 1}}]
    annex = {"gamma_q": 1.6, "psi0": {"wind": 0.5, "Q": 0.8}}
    cases = {"G": "dead", "Q": OFFICE | {"pattern": True, "group": "use"}, "W": "wind"}
    limits = [{"type": "deflection", "ratio": 300, "cases": ["fire", "G+*", "1.0G (service)"]}]
    data = loaded(cases, "EN 1990", combinations=rows, standard_factors=annex, limits=limits)
    Path("m.json").write_text(json.dumps(data))
    assert "EN 1990, set strength: 10 combinations\n  1.35G\n  1.35G+1.6Q\n" in run("check", "m.json").output
    assert run("convert", "m.json", "m.xlsx").exit_code == 0
    assert structopt.load("m.xlsx") == structopt.load("m.json")


def test_the_table_of_combinations_has_what_was_made():
    model = structopt.Model.model_validate(loaded({"D": "dead", "L": "live"}, "ASCE 7-22 ASD"))
    assert ["D+L (service)", "service", "D+L"] in combinations_table(model).rows
