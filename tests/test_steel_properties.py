"""What must hold for any member: monotony, units, the search's constraints, and working that a calculator confirms.

A random member may be outside the rules, or carry no load. So each test counts the examples that it really checks,
and fails if they are too few.
"""

import math
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import structopt
from builders import analyzed
from steel import ASD, CUSTOMARY, EN, LRFD, METRIC, end_moments, member, squeeze
from structopt._design.problem import SizingProblem
from structopt._design.setup import set_up
from structopt._limits.code.working import working
from structopt._sections.known_profiles import KnownProfiles

SEEDED = settings(max_examples=40, deadline=None, derandomize=True, database=None)
CODES = st.sampled_from([EN, LRFD, ASD])
# Steps that no formula gives.
IN_WORDS = ("least root of the cubic", "fewest for bays", "coarse pitch")
STEEL = {"E": "205 GPa", "fy": "345 MPa", "fu": "450 MPa", "density": 0}


def millimetres(low, high):
    return st.integers(low, high).map(lambda value: f"{value + 0.37} mm")


def shape(name, **ranges):
    return st.fixed_dictionaries({"shape": st.just(name), **{key: millimetres(*span) for key, span in ranges.items()}})


SHAPES = (
    shape("I", h=(200, 900), b=(100, 400), tw=(4, 16), tf=(6, 25)),
    shape("box", h=(80, 400), b=(80, 400), t=(3, 12)),
    shape("box", h=(80, 400), b=(80, 400), t=(3, 12), r=(2, 26)),
    shape("pipe", d=(60, 400), t=(2, 12)),
    shape("rectangle", h=(20, 200), b=(20, 200)),
    shape("circle", d=(20, 100)),
    shape("angle", h=(60, 200), b=(60, 200), t=(5, 18)),
    shape("double_angle", h=(60, 200), b=(60, 200), t=(5, 18), gap=(0, 20)),
    shape("tee", h=(80, 300), b=(80, 300), tw=(8, 16), tf=(8, 25)),
    shape("channel", h=(160, 400), b=(60, 100), tw=(6, 14), tf=(11, 20)),
)
SECTIONS = st.one_of(st.sampled_from(sorted(profile.name for profile in KnownProfiles().matching("*"))), *SHAPES)


@st.composite
def members(draw, sections=SECTIONS):
    """In space, with every number in units of its own."""

    def maybe(most, unit):
        return f"{draw(st.one_of(st.just(0), st.integers(-most, most)))} {unit}"

    loads = [
        {"node": "B", "fx": maybe(600, "kN"), "my": maybe(60, "kN*m"), "mz": maybe(10, "kN*m")},
        {"node": "B", "mx": maybe(3, "kN*m")},
        {"wz": maybe(20, "kN/m"), "wy": maybe(3, "kN/m")},
        {"at": draw(st.sampled_from([0.1, 0.5])), "fz": maybe(300, "kN")},
    ]
    columns = draw(
        st.sampled_from([{}, {"unbraced": "1.7 m"}, {"unbraced_top": "0.9 m"}, {"unbraced": 0}, {"k_minor": 0.5}])
    )
    code, span = draw(CODES), f"{draw(st.integers(1, 9))} m"
    options = draw(st.sampled_from([{}, {"load_height": "top", "modify_ltb": True}])) if code == EN else {}
    return member(draw(sections), span, loads, code, columns, space=True, material=STEEL, units=METRIC, **options)


def first_design(data):
    """A model's one check, and the point that its search starts from."""
    problem = SizingProblem(set_up(structopt.Model.model_validate(data)))
    [check] = problem.setup.checks
    return check, problem.evaluate(problem.start)


def reported_ratio(check, point):
    """Infinite if the member is outside the rules."""
    return check.reported_utilization(point.detail.state, check.items).max()


def test_resistance_does_not_rise_with_the_unbraced_length():
    tally = Counter()

    @SEEDED
    @given(CODES, SECTIONS, st.floats(1, 2.5), st.sampled_from([0, 50]))
    def check(code, section, cb, compression):
        loads = [*end_moments(20, 20), squeeze(compression / 100)]
        ratios = []
        for length in (0, 0.5, 1, 2, 3, 4, 6, 12):
            data = member(section, 12, loads, code, {"unbraced": length, "cb": cb}, material=STEEL, units=METRIC)
            ratios.append(reported_ratio(*first_design(data)))
        if not np.isinf(ratios).all():
            assert np.isfinite(ratios).all()
            least_next = np.array(ratios[:-1])
            if compression and code.startswith("AISC"):
                # H1-1a and H1-1b agree only at a ratio of 1. Above it, passing Pr/Pc = 0.2 takes a ninth off the rest.
                least_next = np.minimum(least_next, 1 + 8 / 9 * (least_next - 1))
            assert (np.array(ratios[1:]) >= least_next - 1e-12).all()
            tally["rated"] += 1
            tally["weakened by length"] += ratios[-1] > 1.01 * ratios[0]

    check()
    assert tally["rated"] >= 20
    assert tally["weakened by length"] >= 3


def test_the_ratio_is_the_same_in_any_units():
    tally = Counter()

    @SEEDED
    @given(members(), st.sampled_from(["code", "as_analyzed"]))
    def check(data, forces):
        data["limits"][0]["forces"] = forces
        [metric] = analyzed(data | {"units": METRIC})["limits"]
        [customary] = analyzed(data | {"units": CUSTOMARY})["limits"]
        assert customary.get("reason") == metric.get("reason")
        assert (customary["utilization"] or 0) == pytest.approx(metric["utilization"] or 0, rel=1e-6, abs=1e-9)
        tally["rated"] += bool(metric["utilization"])

    check()
    assert tally["rated"] >= 10


def calculated(text):
    """What a calculator makes of a line of working."""
    text = re.sub(r"√([\d.]+(?:e\d+)?)", r"√(\1)", re.sub(r"\|([^|]+)\|", r"abs(\1)", text))
    for sign, python in zip("−×²³^π√≤≥", ["-", "*", "**2", "**3", "**", "pi", "sqrt", "<=", ">="], strict=True):
        text = text.replace(sign, python)
    return eval(text, {"pi": math.pi, "sqrt": math.sqrt, "tanh": math.tanh, "cos": math.cos, "sin": math.sin})


def test_every_line_of_working_can_be_followed():
    tally = Counter()

    @settings(SEEDED, max_examples=120)
    @given(members())
    def check(data):
        code_check, point = first_design(data)
        state = point.detail.state
        governing = code_check.governing_ratios(state, code_check.items)
        for number in np.flatnonzero(governing.ratio > 1e-6)[:3]:
            ratio = governing.ratio[number]
            steps = working(code_check, state, code_check.items.select(np.array([number])), governing.which[number])
            assert steps[-1]["value"] == pytest.approx(ratio, rel=1e-9)
            symbols = [step["symbol"] for step in steps]
            assert len(set(symbols)) == len(symbols)
            # Five digits are shown, and a difference can lose some of them in a member that is far overloaded.
            for step in steps:
                if step["numbers"] and ratio < 5 and not step["numbers"].startswith(IN_WORDS):
                    assert calculated(step["numbers"]) == pytest.approx(step["value"], rel=5e-3, abs=1e-3), step
                    tally[data["limits"][0]["code"]] += 1

    check()
    assert min(tally[code] for code in (EN, LRFD, ASD)) >= 50


def test_the_constraints_of_a_continuous_search_pass_only_what_the_code_passes():
    """The loads are scaled until the code just fails the member. The constraints must then fail it too."""
    tally = Counter()

    @settings(SEEDED, max_examples=100)
    @given(members(st.one_of(*SHAPES)))
    def check(data):
        [section] = data["sections"]
        depth = "d" if "d" in section else "h"
        least = "55 mm" if section["shape"] not in ("rectangle", "circle") else "19 mm"
        section[depth] = {"min": least, "max": "999 mm", "start": section[depth]}
        factor = 1.0
        for _ in range(6):
            code_check, point = first_design(data | {"combinations": [{"id": "C", "factors": {"L": factor}}]})
            reported = reported_ratio(code_check, point)
            assert reported <= 1 + 1e-6 or not point.is_feasible
            is_just_failing = 1 + 1e-6 < reported <= 1.002 + 1e-6
            tally["just failing"] += is_just_failing
            if is_just_failing or not 1e-6 < reported < math.inf:
                break
            factor *= 1.001 / reported if 0.8 < reported < 1.25 else (1.001 / reported) ** 0.9

    check()
    assert tally["just failing"] >= 25
