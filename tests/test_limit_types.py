"""Every registered type of limit: its gradient against central differences, and what it declares that it reads."""

import numpy as np
import pytest

import structopt
from builders import between, model
from structopt._design.run import problem_of
from structopt._design.sensitivities import gradients
from structopt._limits.registry import LIMIT_TYPES
from test_gradients import assert_gradients_agree

# A new type of limit fails these tests until it has a row here.
EXAMPLES = {
    "stress": {"max": 2e5},
    "displacement": {"max": 0.01},
    "drift": {"ratio": 300},
    "deflection": {"ratio": 300},
    "buckling": {"factor": 2},
    "slenderness": {"max": 100},
    "proportion": {"ratio": "b/h", "min": 0.5, "max": 1},
    "frequency": {"mode": 1, "min": 5},
    "stability": {"min": 10},
    "code": {"code": "AISC 360-22 LRFD", "forces": "as_analyzed"},
    "relation": {"property": "area", "sections": ["beam", "column"], "min": 0.5, "max": 2},
    "fit": {"rule": "flanges"},
}
# These count listed sizes, so they have no gradient. tests/test_size_rules.py has them.
WITHOUT_GRADIENT = {"variety"}
WITH_GRADIENT = [name for name in LIMIT_TYPES if name not in WITHOUT_GRADIENT]
WELDED_I = {"shape": "I", "h": between(0.2, 0.4), "b": between(0.15, 0.3), "tw": 0.01, "tf": between(0.012, 0.03)}


def frame_with(name, size):
    """An indeterminate bent in space, with a section for its columns and one for its beam."""
    nodes = {"A": (0, 0, 0), "B": (0, 0, 4), "C": (6, 1, 4.5), "D": (6, 1, 0)}
    elements = [("AB", {"section": "column"}), ("BC", {"section": "beam"}), ("CD", {"section": "column"})]
    loads = [
        {"element": "BC", "wz": -20},
        {"node": "B", "fx": 15, "fy": 4, "fz": -100},
        {"self_weight": 1},
    ]
    data = model(nodes, elements, {"A": "fixed", "D": "fixed"}, loads, limits=[{"type": name, **EXAMPLES[name]}])
    data["materials"] = [{"id": "steel", "grade": "S355"}]
    data["sections"] = [{"id": section, "material": "steel", **size} for section in ("column", "beam")]
    return data


@pytest.mark.parametrize("path", ["small", "large"])
@pytest.mark.parametrize("name", WITH_GRADIENT)
def test_the_gradient_of_every_limit(name, path, monkeypatch):
    monkeypatch.setattr(gradients, "SPARSE_ABOVE_ENTRIES", 0 if path == "large" else np.inf)
    differences = assert_gradients_agree(frame_with(name, WELDED_I))
    assert np.abs(differences).max() > 0.01


@pytest.mark.parametrize("name", WITH_GRADIENT)
def test_a_search_among_profiles_follows_all_that_a_limit_reads(name):
    """A value that the limit reads, but does not declare, would stay at that of the heaviest profile."""
    choice = {"profile": {"values": ["HEA 240", "HEB 400"]}}
    problem = problem_of(structopt.Model.model_validate(frame_with(name, choice)))
    x = problem.start.copy()
    for section_choice in problem.choices:
        x[section_choice.variables] = section_choice.table[0]
    searched = 1 - problem.evaluate(x).constraint_values.min(initial=np.inf)
    if problem.rules:
        options = np.zeros(len(problem.choices), dtype=int)
        searched = max(rule.demand[options[rule.lesser]] / rule.capacity[0] for rule in problem.rules.orders)
    fixed = problem_of(structopt.Model.model_validate(frame_with(name, {"profile": "HEA 240"})))
    assert searched == pytest.approx(1 - fixed.evaluate(fixed.start).constraint_values.min(), rel=1e-9)
