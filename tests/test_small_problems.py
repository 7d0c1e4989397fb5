"""Small sizing problems against closed forms."""

import numpy as np
import pytest

import structopt
from builders import E, bar, between, designed, general, line
from structopt._design.run import problem_of
from structopt._optimize.continuous.scaled_sqp import scaled_sqp
from structopt._optimize.evaluator import Evaluator
from test_large import hanger, least_mass


def test_the_search_sees_an_ill_conditioned_model_accurately():
    """A cantilever whose root is very soft beside the rest."""
    limits = [{"type": "displacement", "max": 1e3}]
    data = line(20, 10, [{"node": "20", "fx": 1}], ("fixed", None), section=general(ei=1e7), limits=limits)
    data["sections"].append({"id": "root", "material": "steel", "shape": "circle", "d": between(0.003, 0.01)})
    data["elements"][0]["section"] = "root"
    problem = problem_of(structopt.Model.model_validate(data))
    rigidity = E * np.pi * 0.01**4 / 64
    sway = (10**3 - 9.5**3) / (3 * rigidity) + 9.5**3 / 3e7
    assert 1 - problem.evaluate(problem.start).constraint_values.min() == pytest.approx(sway / 1e3, rel=1e-9)


@pytest.mark.parametrize("power", [0, 0.5])
def test_scaled_sqp_alone_reaches_a_smooth_optimum(power):
    data, forces = hanger(20, between(1e-6, 0.1), [{"type": "displacement", "max": 0.02}])
    evaluator = Evaluator(problem_of(structopt.Model.model_validate(data)))
    point = scaled_sqp(evaluator, evaluator.evaluate(evaluator.problem.start), power)
    assert point.is_feasible
    assert point.objective == pytest.approx(least_mass(forces, 0.02), rel=1e-8)
    assert evaluator.analyses <= 20


def test_sizes_that_nothing_loads_end_on_their_bounds():
    data = line(1, 2, [{"node": "0", "fx": 1}], section=bar(between(1e-4, 1)), limits=[{"type": "stress", "max": 1}])
    assert designed(data)["sections"]["s"]["area"] == 1e-4
