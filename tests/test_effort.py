"""What a search may leave out to be quick, and that none of it reaches the verdict."""

import math
from itertools import chain, product

import numpy as np
import pytest
from pytest import approx

import structopt
from builders import analyzed, beam, between, builtin, designed, model
from seeded_jobs import seeded_job
from steel import EN, LRFD, METRIC, in_steel
from structopt._design import constraint_generation, screening
from structopt._fem import loading
from structopt._limits.code import build
from structopt._limits.core.screen import CheckedCase
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.beam_search import MoveProgram, best_sets_of_moves
from structopt._sections.known_profiles import KnownProfiles
from structopt._sections.terms import sqrt

# Plastic moduli in cm³, from the makers' tables.
IPE_MODULI = {"IPE 200": 221, "IPE 220": 285, "IPE 240": 367, "IPE 270": 484, "IPE 300": 628, "IPE 330": 804}


def lightest_ipe(moment):
    return next(name for name, modulus in IPE_MODULI.items() if modulus * 0.355 >= moment)


def held_beam(loads):
    """A simple span of 6 m that cannot buckle, with a combination for each of these loads in kN/m."""
    combinations = [{"id": f"C{number}", "factors": {"L": load}} for number, load in enumerate(loads)]
    section = {"profile": {"values": ["IPE*"]}}
    data = beam(6, [{"element": "AB", "wy": -1}], columns={"unbraced": 0}, section=section, combinations=combinations)
    return in_steel(data, forces="code")


def sway_frame(code):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (7, 4), "D": (7, 0)}
    elements = ["AB", ("BC", {"section": "beam", "unbraced": 3.5}), "DC"]
    loads = [{"case": "G", "element": "BC", "wy": -20}, {"case": "W", "node": "B", "fx": 15}]
    data = model(nodes, elements, {"A": "pinned", "D": "fixed"}, loads, {"profile": {"values": ["HEA*"]}})
    data["sections"].append({"id": "beam", "material": "steel", "profile": {"values": ["IPE*"]}})
    factors = product((0.9, 1.35), (-1.5, 0, 1.5))
    data["combinations"] = [{"id": f"{g}G{w:+}W", "factors": {"G": g, "W": w}} for g, w in factors]
    return in_steel(data, code, {"grade": "S355"}, METRIC, forces="code")


@pytest.fixture
def screens(monkeypatch):
    """Screens even a small model, and lists the screen of each round after the first."""
    monkeypatch.setattr(screening, "_MIN_WORK", 0)
    seen = []
    problem_of = constraint_generation.surcharged_problem

    def record(model, surcharge, imperfections, start, screen, guards_stability):
        seen.append(screen)
        return problem_of(model, surcharge, imperfections, start, screen, guards_stability)

    monkeypatch.setattr(constraint_generation, "surcharged_problem", record)
    return seen


@pytest.mark.parametrize("effort", ["quick", "normal", "thorough"])
def test_every_effort_finds_the_plastic_size_of_a_beam(effort):
    result = designed(held_beam([30]) | {"search": {"effort": effort}})
    assert result["sections"]["s"]["profile"] == lightest_ipe(30 * 6**2 / 8)


def test_more_effort_is_more_analyses(run):
    counts = [
        designed(builtin("ten_bar_discrete"), effort=effort)["search"]["analyses"]
        for effort in ("quick", "normal", "thorough")
    ]
    assert counts[0] < counts[1] < counts[2]
    assert f'"analyses": {counts[0]},' in run("design", "ten_bar_discrete", "--effort", "quick", "--json").stdout


def test_an_unknown_effort_is_refused():
    with pytest.raises(structopt.ModelError, match=r"option effort.*thorough"):
        structopt.design("ten_bar", effort="hard")


def test_the_search_sees_the_governing_case_and_the_result_all(screens):
    result = designed(held_beam([10, 25, 40, 15, 5]))
    assert [{checked.case for checked in screen} for screen in screens] == [{"C2"}]
    assert result["sections"]["s"]["profile"] == lightest_ipe(40 * 6**2 / 8)
    assert [entry["case"] for entry in result["code_checks"][0]["analyses"]] == ["C0", "C1", "C2", "C3", "C4"]


def test_a_case_that_the_screen_misses_is_added(screens, monkeypatch):
    monkeypatch.setattr(constraint_generation, "first_screen", lambda *_: frozenset([CheckedCase(0, "C0", (0.0, 0.0))]))
    result = designed(held_beam([10, 25, 40]))
    assert {checked.case for checked in screens[-1]} == {"C0", "C2"}
    assert (result["status"], result["sections"]["s"]["profile"]) == ("feasible", lightest_ipe(40 * 6**2 / 8))


@pytest.mark.parametrize("budget", range(2, 6))
def test_a_run_cut_short_never_passes_on_the_screened_cases_alone(screens, monkeypatch, budget):
    monkeypatch.setattr(constraint_generation, "first_screen", lambda *_: frozenset([CheckedCase(0, "C0", (0.0, 0.0))]))
    result = structopt.design(held_beam([10, 25, 40]), max_analyses=budget)
    assert result.status == "feasible"
    assert analyzed(result.model.to_dict())["utilization"] == approx(result.to_dict()["utilization"])
    assert int(result.to_dict()["sections"]["s"]["profile"].split()[1]) >= 300


@pytest.mark.parametrize("budget", range(2, 6))
def test_a_run_cut_short_never_passes_a_post_that_buckles_in_an_unscreened_case(screens, monkeypatch, budget):
    """No limit names the heavy case, but in second order the post must stand under it."""
    screen = frozenset([CheckedCase(0, "light", (0.0, 0.0))])
    monkeypatch.setattr(constraint_generation, "first_screen", lambda *_: screen)
    loads = [{"node": "B", "fy": -1, "fx": 0.01}]
    data = model({"A": (0, 0), "B": (0, 4)}, ["AB"], {"A": "fixed"}, loads, {"profile": {"values": ["SHS*"]}})
    data["combinations"] = [{"id": "light", "factors": {"L": 1}}, {"id": "heavy", "factors": {"L": 5000}}]
    data["analysis"] = {"second_order": True}
    result = designed(in_steel(data, cases=["light"], forces="code"), max_analyses=budget)
    inertia = KnownProfiles().matching(result["sections"]["s"]["profile"])[0].values["i_major"] * 1e-12  # m⁴
    euler_load = math.pi**2 * 210e6 * inertia / (2 * 4) ** 2
    assert result["status"] == ("feasible" if euler_load > 5000 else "infeasible")


def test_an_unscreened_mechanism_is_not_missed(screens):
    """The tie holds the post only against wind from the left, and the code limit names that case alone."""
    nodes = {"A": (0, 0), "B": (0, 3), "C": (-3, 0)}
    elements = [("AB", {"type": "truss"}), ("CB", {"type": "tension"})]
    loads = [{"node": "B", "fx": 10}]
    data = model(nodes, elements, {"A": "pinned", "C": "pinned"}, loads, {"profile": {"values": ["SHS 40x*"]}})
    data["combinations"] = [{"id": "left", "factors": {"L": 1}}, {"id": "right", "factors": {"L": -1}}]
    result = designed(in_steel(data, cases=["left"]))
    assert (result["status"], list(result["unstable"])) == ("infeasible", ["right"])


@pytest.mark.parametrize("code", [EN, LRFD])
def test_screening_finds_the_lightest_pair_that_enumeration_does(screens, code):
    data = sway_frame(code)
    columns, beams = ["HEA 160", "HEA 180", "HEA 200", "HEA 220"], ["IPE 270", "IPE 300", "IPE 330", "IPE 360"]

    def sized(*profiles):
        return data | {
            "sections": [row | {"profile": one} for row, one in zip(data["sections"], profiles, strict=True)]
        }

    results = [analyzed(sized(*pair)) for pair in product(columns, beams)]
    lightest = min(result["mass"] for result in results if result["status"] == "feasible")
    assert designed(sized({"values": columns}, {"values": beams}))["mass"] == approx(lightest)
    assert 0 < len({checked.case for checked in screens[0]}) < 6


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("items", [10, 1000])
def test_cases_in_batches_give_the_same_result(monkeypatch, code, items):
    data = sway_frame(code)
    for row, profile in zip(data["sections"], ("HEA 200", "IPE 330"), strict=True):
        row["profile"] = profile
    data["loads"].append({"case": "G", "element": "AB", "wy": -30})  # so that an axial force varies along a member
    whole = analyzed(data)
    monkeypatch.setattr(build, "_BATCH_ITEMS", items)
    monkeypatch.setattr(loading, "_BATCH_ENTRIES", 1)
    monkeypatch.setattr(loading, "_MIN_BATCH_CASES", 2)
    in_batches = analyzed(data)
    [expected], [found] = whole["code_checks"], in_batches["code_checks"]
    assert found["analyses"] == expected["analyses"]
    for member, expected_member in zip(found["members"], expected["members"], strict=True):
        assert member.pop("tilt") == expected_member.pop("tilt")
        assert member == approx(expected_member)
    assert [entry["text"] for entry in in_batches["conditions"]] == [entry["text"] for entry in whole["conditions"]]
    assert in_batches["utilization"] == approx(whole["utilization"])


@pytest.mark.parametrize("seed", range(20))
def test_a_wide_beam_lists_the_solutions_that_enumeration_does(seed):
    random = np.random.default_rng(seed)
    choice = np.repeat(np.arange(4), 3)
    cost, changes, values = random.normal(0, 0.1, 12), random.normal(0, 0.1, (5, 12)), random.uniform(-0.05, 0.1, 5)
    max_violation, cutoff = (0.01, -0.01) if seed % 2 else (math.inf, math.inf)

    def merit(moves):
        violation = max(-(values + changes[:, moves].sum(axis=1)).min(), 0)
        is_allowed = violation <= max_violation and cost[moves].sum() < cutoff
        return cost[moves].sum() + 10 * violation if is_allowed else math.inf

    by_choice = [[[], *([move] for move in np.flatnonzero(choice == number))] for number in range(4)]
    expected = sorted(merit(list(chain(*parts))) for parts in product(*by_choice))
    program = MoveProgram(choice, cost, values, changes, 10, max_violation, cutoff)
    found = [merit(moves) for moves in best_sets_of_moves(program, 256, lambda: None)]
    assert found == approx([value for value in expected if value < math.inf], abs=1e-6)


def test_the_resultant_of_two_zero_forces_has_a_derivative():
    step = np.array([1e-30j])
    assert sqrt(step**2 + step**2) == 0


@pytest.mark.parametrize(
    ("seed", "profiles"),
    [
        (0, ["IPE 360", "IPE 180", "IPE 330", "IPE 330"]),
        (18, ["W21X50", "W12X19", "W21X44", "W21X44"]),
        (37, ["HEA 140", "HEA 180", "IPE 300", "IPE 240"]),
        (409, ["HEA 180", "HEA 280", "IPE 360", "IPE 270"]),
        (39, ["SHS 120x5", "SHS 80x6.3", "SHS 80x3.2", "CHS 76.1x3.2", "CHS 60.3x2.6"]),
    ],
)
def test_the_search_gets_past_designs_that_fail(seed, profiles):
    """Between the first optimum and each of these lie designs that fail, or are predicted to."""
    data = seeded_job(seed)
    rows = [row | {"profile": profile} for row, profile in zip(data["sections"], profiles, strict=True)]
    known = analyzed(data | {"sections": rows})
    assert known["status"] == "feasible"
    assert designed(data)["mass"] <= known["mass"] * (1 + 1e-9)


@pytest.mark.parametrize("patience", [tuning.PATIENCE, tuning.Patience(0, 1, 0.5)], ids=["usual", "cut at once"])
def test_continuous_sizes_beside_profiles_end_on_a_class_boundary_in_few_analyses(patience, monkeypatch):
    """The welded beam bends about its minor axis, where its flanges are best as wide as class 2 allows."""
    monkeypatch.setattr(tuning, "PATIENCE", patience)
    nodes = {"A": (0, 0), "B": (4, 0), "C": (0, 3), "D": (6, 3)}
    elements = [("AB", {"roll": 90}), ("CD", {"section": "rolled", "unbraced": 0})]
    supports = {"A": "pinned", "B": ["y"], "C": "pinned", "D": ["y"]}
    loads = [{"element": name, "wy": -25} for name in ("AB", "CD")]
    welded = {"shape": "I", "h": 200, "tw": 6, "b": between(100, 400), "tf": between(4, 30)}
    data = model(nodes, elements, supports, loads, welded)
    data["sections"].append({"id": "rolled", "material": "steel", "profile": {"values": ["IPE*"]}})
    result = designed(in_steel(data), seed=0)
    b, tf = (result["sections"]["s"][name] for name in ("b", "tf"))
    assert result["sections"]["rolled"]["profile"] == lightest_ipe(25 * 6**2 / 8)
    assert (b - 6) / 2 / tf == approx(10 * math.sqrt(235 / 355), rel=1e-4)
    assert (2 * tf * b**2 + (200 - 2 * tf) * 36) / 4 * 355 == approx(50e6, rel=1e-4)
    assert result["search"]["local_searches"] <= 6
    assert result["search"]["analyses"] < 100
