"""What must hold for any member: monotony, units, the search's rows, and working that a calculator confirms."""

import math
import re
from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import structopt
from builders import analyzed
from steel import ASD, CUSTOMARY, EN, LRFD, METRIC, end_moments, member, ratio_of, squeeze
from structopt._design.problem import SizingProblem
from structopt._design.setup import set_up
from structopt._limits.code.working import working
from structopt._sections.catalog import catalog

SEEDED = settings(max_examples=40, deadline=None, derandomize=True, database=None)
CODES = st.sampled_from([EN, LRFD, ASD])
STEEL = {"E": "205 GPa", "fy": "345 MPa", "fu": "450 MPa", "density": 0}


def millimetres(low, high):
    return st.integers(low, high).map(lambda value: f"{value + 0.37} mm")


def shape(name, **ranges):
    return st.fixed_dictionaries({"shape": st.just(name), **{key: millimetres(*span) for key, span in ranges.items()}})


SECTIONS = st.one_of(
    st.sampled_from(sorted(profile.name for profile in catalog().values())),
    shape("I", h=(200, 900), b=(100, 400), tw=(4, 16), tf=(6, 25)),
    shape("box", h=(80, 400), b=(80, 400), t=(3, 12)),
    shape("pipe", d=(60, 400), t=(2, 12)),
    shape("rectangle", h=(20, 200), b=(20, 200)),
    shape("circle", d=(20, 100)),
)


@st.composite
def members(draw):
    """In space, with every number in units of its own."""

    def maybe(most, unit):
        return f"{draw(st.one_of(st.just(0), st.integers(-most, most)))} {unit}"

    loads = [
        {"node": "B", "fx": maybe(600, "kN"), "my": maybe(60, "kN*m"), "mz": maybe(10, "kN*m")},
        {"wz": maybe(20, "kN/m"), "wy": maybe(3, "kN/m")},
        {"at": draw(st.sampled_from([0.1, 0.5])), "fz": maybe(300, "kN")},
    ]
    columns = draw(
        st.sampled_from([{}, {"unbraced": "1.7 m"}, {"unbraced_top": "0.9 m"}, {"unbraced": 0}, {"k_minor": 0.5}])
    )
    code, span = draw(CODES), f"{draw(st.integers(1, 9))} m"
    options = draw(st.sampled_from([{}, {"load_height": "top", "modify_ltb": True}])) if code == EN else {}
    return member(draw(SECTIONS), span, loads, code, columns, space=True, material=STEEL, units=METRIC, **options)


@SEEDED
@given(CODES, SECTIONS, st.floats(1, 2.5), st.sampled_from([0, 50]))
def test_resistance_does_not_rise_with_the_unbraced_length(code, section, cb, push):
    loads = [*end_moments(20, 20), squeeze(push / 100)]
    ratios = [
        ratio_of(member(section, 12, loads, code, {"unbraced": length, "cb": cb}, material=STEEL, units=METRIC))
        for length in (0, 0.5, 1, 2, 3, 4, 6, 12)
    ]
    assert ratios == [None] * 8 or (np.diff(ratios) >= -1e-12).all()


@SEEDED
@given(members(), st.sampled_from(["code", "as_analyzed"]))
def test_the_ratio_is_the_same_in_any_units(data, forces):
    data["limits"][0]["forces"] = forces
    metric, customary = (analyzed(data | {"units": units})["limits"][0] for units in (METRIC, CUSTOMARY))
    assert customary.get("reason") == metric.get("reason")
    assert (customary["utilization"] or 0) == pytest.approx(metric["utilization"] or 0, rel=1e-6, abs=1e-9)


def calculated(text):
    """What a calculator makes of a line of working."""
    text = re.sub(r"√([\d.]+(?:e\d+)?)", r"√(\1)", re.sub(r"\|([^|]+)\|", r"abs(\1)", text))
    for sign, python in zip("−×²³^π√≤≥", ["-", "*", "**2", "**3", "**", "pi", "sqrt", "<=", ">="], strict=True):
        text = text.replace(sign, python)
    return eval(text, {"pi": math.pi, "sqrt": math.sqrt})


@settings(SEEDED, max_examples=120)
@given(members())
def test_every_line_of_working_can_be_followed(data):
    problem = SizingProblem(set_up(structopt.Model.model_validate(data)))
    state, check = problem.evaluate(problem.start).detail.state, problem.checks[0]
    found = check.findings(state, check.items)
    for number in np.flatnonzero(found.ratio > 1e-6)[:3]:
        steps = working(check, state, check.items.select(np.array([number])), found.which[number])
        assert steps[-1]["value"] == pytest.approx(found.ratio[number], rel=1e-9)
        symbols = [step["symbol"] for step in steps]
        assert len(set(symbols)) == len(symbols)
        # Five digits are shown, and a difference can lose some of them.
        for step in (step for step in steps if step["numbers"] and found.ratio[number] < 5):
            assert calculated(step["numbers"]) == pytest.approx(step["value"], rel=5e-3, abs=1e-3), step


@settings(SEEDED, max_examples=100)
@given(members().filter(lambda data: "shape" in data["sections"][0]))
def test_the_rows_of_a_continuous_search_pass_only_what_the_code_passes(data):
    """The loads are scaled until the rows just pass."""
    section = data["sections"][0]
    name = "d" if "d" in section else "h"
    section[name] = {"min": "19 mm", "max": "999 mm", "start": section[name]}
    if section["shape"] in ("box", "pipe", "I"):
        section[name]["min"] = "55 mm"
    factor = 1.0
    for _ in range(6):
        scaled = deepcopy(data) | {"combinations": [{"id": "C", "factors": {"L": factor}}]}
        problem = SizingProblem(set_up(structopt.Model.model_validate(scaled)))
        point = problem.evaluate(problem.start)
        reported = problem.checks[0].reported_utilization(point.detail.state, problem.checks[0].items).max()
        assert reported <= 1 + 1e-6 or not point.is_feasible
        if not 1e-6 < reported < math.inf:
            break
        factor *= (1.002 / reported) ** 0.9
