"""`structopt.minimize`, on functions whose minima are known."""

import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult

import structopt
from structopt import minimize

BOX = [(-5, 5), (-5, 5)]


def bowl(x):
    return (x[0] - 1) ** 2 + (x[1] - 2) ** 2


def bowl_gradient(x):
    return 2 * (x - [1, 2])


@pytest.mark.parametrize("jac", [None, bowl_gradient])
@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x, top: top - x.sum(), "args": (1,)},
        [{"type": "eq", "fun": lambda x: x.sum() - 1, "jac": lambda x: np.ones(2)}],
        LinearConstraint([[1, 1]], -np.inf, 1),
        LinearConstraint(sparse.csr_array([[1.0, 1.0], [1.0, 0.0]]), [1, -3], [1, 3]),
        [NonlinearConstraint(lambda x: [x.sum(), x @ x], [-2, 0], [1, 9])],
    ],
)
def test_forms_of_constraint(constraints, jac):
    result = minimize(bowl, Bounds([-5, -5], [5, 5]), constraints=constraints, jac=jac)
    assert isinstance(result, OptimizeResult)
    assert result.success is True
    assert result.fun == approx(2, rel=1e-6)
    assert result.x == approx([0, 1], abs=1e-4)
    assert (result.njev > 0) == (jac is not None)


def test_hock_schittkowski_71():
    constraints = [NonlinearConstraint(np.prod, 25, np.inf), {"type": "eq", "fun": lambda x: x @ x - 40}]
    for method in ("hybrid", "hhsa"):
        result = minimize(
            lambda x: x[0] * x[3] * x[:3].sum() + x[2], [(1, 5)] * 4, constraints, method=method, improvisations=100
        )
        assert result.fun == approx(17.0140173, rel=1e-6)
        assert result.maxcv == approx(0, abs=1e-6)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_the_scale_of_the_objective_does_not_matter(scale):
    assert minimize(lambda x: scale * (1 + bowl(x)), BOX).x == approx([1, 2], abs=1e-3)


def test_six_hump_camel():
    def camel(x):
        return (4 - 2.1 * x[0] ** 2 + x[0] ** 4 / 3) * x[0] ** 2 + x[0] * x[1] + (4 * x[1] ** 2 - 4) * x[1] ** 2

    assert minimize(camel, BOX).fun == approx(-1.0316284535, rel=1e-8)


def test_every_call_is_counted_and_within_bounds():
    seen = []

    def overwrites_its_argument(x, shift):
        seen.append(x.copy())
        value = bowl(x) + shift
        x[:] = 99
        return value

    result = minimize(overwrites_its_argument, [(2, 3), (0.5, 0.5)], args=(10,), x0=[2.5, 0.5])
    assert result.nfev == len(seen)
    assert result.fun == approx(13.25)
    assert seen[0].tolist() == [2.5, 0.5]
    assert all(2 <= x[0] <= 3 and x[1] == 0.5 for x in seen)


def test_gradient_returned_with_the_value():
    assert minimize(lambda x: (bowl(x), bowl_gradient(x)), BOX, jac=True).x == approx([1, 2])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["hybrid", "hhsa", "sqp"])
@pytest.mark.parametrize(
    "bad_value",
    [lambda: math.nan, lambda: math.inf, lambda: -math.inf, lambda: math.exp(1e4), lambda: np.exp(1e4), lambda: 1j],
)
def test_bad_points_do_not_end_the_search(method, bad_value):
    options = {} if method == "sqp" else {"improvisations": 200}
    result = minimize(lambda x: bad_value() if x[0] > 1.5 or x[1] < 0 else bowl(x), BOX, method=method, options=options)
    assert result.x == approx([1, 2], abs=1e-3)
    constraint = {"type": "ineq", "fun": lambda x: bad_value() if x[0] > 1.5 else 1.0}
    assert minimize(bowl, BOX, constraint, method=method, options=options).x == approx([1, 2], abs=1e-3)


def test_no_success_without_a_feasible_point():
    result = minimize(bowl, BOX, {"type": "ineq", "fun": lambda x: x[0] - 7})
    assert result.success is False
    assert result.status == 2
    assert result.maxcv == approx(2)
    assert not minimize(bowl, BOX, {"type": "eq", "fun": lambda x: x @ x + 1}).success
    assert minimize(lambda x: math.nan, BOX).status == 2


@pytest.mark.parametrize("error", [ZeroDivisionError, ValueError, StopIteration, KeyboardInterrupt])
def test_the_users_exceptions_pass_through(error):
    calls = []

    def fragile(x):
        calls.append(x)
        if len(calls) == 12:
            raise error
        return bowl(x)

    with pytest.raises(error):
        minimize(fragile, BOX)


def test_a_callback_sees_each_new_best_point_and_can_stop_the_search():
    points = []
    values = []
    result = minimize(bowl, BOX, callback=points.append)
    assert points[-1].tolist() == result.x.tolist()

    def watch(intermediate_result):
        values.append(intermediate_result.fun)
        if len(values) == 3:
            raise StopIteration

    result = minimize(bowl, BOX, callback=watch)
    assert len(values) == 3
    assert result.fun == min(values)
    assert result.status == 1


def test_global_random_state_is_left_alone():
    def states():
        _generator, keys, position, *_cached_normal = np.random.get_state()  # noqa: NPY002
        return keys.tolist(), position, random.getstate()

    before = states()
    first = minimize(bowl, BOX, method="ihs", seed=5, improvisations=100)
    second = minimize(bowl, BOX, method="ihs", seed=5, improvisations=100)
    assert states() == before
    assert first.x.tolist() == second.x.tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bounds": [(0, None), (0, 1)]}, r"bounds\[0\]: both must be finite"),
        ({"bounds": [(0, 1), (2, 1)]}, r"bounds\[1\]: min 2 is greater"),
        ({"bounds": []}, "a .min, max. pair"),
        ({"x0": [9, 9]}, "x0"),
        ({"method": "slsqp"}, "is not one of hybrid"),
        ({"constraints": {"type": "less", "fun": sum}}, '"eq" or "ineq"'),
        ({"constraints": LinearConstraint([[1, 2, 3]], 0, 1)}, "3 columns"),
        ({"constraints": NonlinearConstraint(sum, [0, 1], 2)}, "returns 1 values, which does not match lb and ub"),
        ({"constraints": NonlinearConstraint(sum, 2, 1)}, "lb must be at most ub"),
        ({"integrality": [True] * 3}, "integrality: it needs one value for each variable"),
        ({"bounds": [(0.2, 0.8), (0, 1)], "integrality": True}, r"bounds\[0\]: they must hold from 1"),
        ({"fun": lambda x: x}, "one number, not 2"),
        ({"fun": lambda x: None}, "must return numbers"),
        ({"jac": lambda x: [1]}, "jac: it must return 2 numbers"),
    ],
)
def test_wrong_arguments(arguments, message):
    with pytest.raises(ValueError, match=message) as caught:
        minimize(**{"fun": bowl, "bounds": BOX, **arguments})
    assert isinstance(caught.value, structopt.ModelError)
