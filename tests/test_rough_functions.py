"""`minimize` on functions that are rugged, noisy, rounded or stepped, and within very wide bounds."""

import numpy as np
import pytest
from pytest import approx

import structopt
from structopt import minimize
from structopt._optimize.harmony.adaptive_memory import AdaptiveMemory
from structopt._optimize.harmony.improvisation import random_vectors

LENGTHS = np.arange(1.0, 6.0)
FORCES = np.arange(50.0, 0, -10)
# By Lagrange's rule, each size is in step with the root of its force.
LEAST_VOLUME = (LENGTHS @ np.sqrt(FORCES)) ** 2 / 20


def at_least_zero(function):
    return {"type": "ineq", "fun": function}


def distance(x):
    return (x[0] - 1) ** 2 + (x[1] - 2) ** 2


def volume(x):
    return LENGTHS @ x


def stretch(x):
    return (FORCES * LENGTHS / x).sum()


def least_volume(objective, spare, **options):
    return minimize(objective, [(1, 100)] * 5, at_least_zero(spare), **options)


@pytest.mark.parametrize("method", ["hybrid", "sqp"])
@pytest.mark.parametrize("bound", [1e9, 1e12])
@pytest.mark.parametrize("from_far", [False, True])
def test_very_wide_bounds(bound, method, from_far):
    start = [0.7 * bound, -0.9 * bound] if from_far else None
    result = minimize(distance, [(-bound, bound)] * 2, at_least_zero(lambda x: 1 - x.sum()), method=method, x0=start)
    assert result.success
    assert result.fun == approx(2, abs=1e-5)


@pytest.mark.parametrize(("shift", "scale"), [(1e7, 1), (0, 1e6)])
def test_an_optimum_that_is_narrow_beside_its_bounds(shift, scale):
    result = minimize(lambda x: 1 + distance((x - shift) * scale), [(-1e12 / scale, 1e12 / scale)] * 2, method="sqp")
    assert result.success
    assert result.fun == approx(1, abs=1e-4)


ROUNDED = {
    "single precision": (lambda x: np.float32(volume(x)), lambda x: np.float32(20 - stretch(x))),
    "single precision inside": (lambda x: volume(x.astype("f4")), lambda x: 20 - stretch(x.astype("f4"))),
    "six decimals": (volume, lambda x: round(20 - stretch(x), 6)),
    "six digits": (volume, lambda x: 20 - float(f"{stretch(x):.6g}")),
}


@pytest.mark.parametrize("rounding", ROUNDED)
def test_rounded_values(rounding):
    result = least_volume(*ROUNDED[rounding], max_analyses=50_000)
    assert result.success
    assert result.fun == approx(LEAST_VOLUME, abs=0.005)


def test_a_rounded_constraint_beside_an_exact_gradient():
    result = least_volume(*ROUNDED["six digits"], jac=lambda x: LENGTHS, method="sqp")
    assert result.fun == approx(LEAST_VOLUME, abs=0.005)


def test_random_noise():
    random = np.random.default_rng(1)
    result = least_volume(
        lambda x: volume(x) * random.normal(1, 1e-5), lambda x: 20 - stretch(x) * random.normal(1, 1e-5), method="sqp"
    )
    assert result.success
    assert volume(result.x) == approx(LEAST_VOLUME, rel=3e-4)


@pytest.mark.parametrize("given", [{"eps": 0.01}, {"options": {"eps": 0.01}}, {"eps": 0.01, "options": {"eps": 5}}])
def test_eps_is_the_step_of_the_differences(given):
    points = []
    result = least_volume(lambda x: points.append(x) or volume(x), ROUNDED["six digits"][1], method="sqp", **given)
    assert points[1] - points[0] == approx([0.01, 0, 0, 0, 0])
    assert result.fun == approx(LEAST_VOLUME, abs=0.01)


@pytest.mark.parametrize("eps", [0, -1, np.inf, np.nan, "small", True, [0.1, 0.1]])
def test_a_bad_eps_is_refused(eps):
    with pytest.raises(structopt.ModelError, match="eps"):
        minimize(distance, [(-5, 5)] * 2, eps=eps)


@pytest.mark.parametrize("seed", range(4))
def test_a_wrong_gradient_gives_the_optimum_or_no_success(seed):
    result = minimize(distance, [(-5, 5)] * 2, jac=lambda x: 2 * (x - [-4, 4]), method="sqp", seed=seed)
    assert result.success == (result.fun < 1e-4)


def test_a_search_that_cannot_go_on_says_so():
    result = minimize(distance, [(-5, 5)] * 2, jac=lambda x: np.zeros(2), x0=[-4, -4], method="sqp")
    assert (result.success, result.status) == (False, 1)
    assert "stalled short of an optimum" in result.message


def test_an_optimum_at_the_foot_of_a_jump():
    def cost(x):
        return (x[0] - 3) ** 2 + 10 * (x[1] - x[0]) ** 2 + 5 * (x[0] >= 2)

    assert minimize(cost, [(-5, 5)] * 2, x0=[1, -3]).fun == approx(1, abs=1e-5)


def schwefel(x):
    """It has millions of optima in ten variables. The least is 0, and the next is 118."""
    return float((418.9829 - x * np.sin(np.sqrt(np.abs(x)))).sum())


def least_schwefel(seed):
    return minimize(
        schwefel, [(-500, 500)] * 10, seed=seed, max_analyses=10_000, callback=lambda x: schwefel(x) < 1
    ).fun


@pytest.mark.parametrize("seed", range(3))
def test_the_memory_solves_a_rugged_problem(seed):
    assert least_schwefel(seed) < 1


def test_random_vectors_in_its_place_do_not(monkeypatch):
    monkeypatch.setattr(AdaptiveMemory, "improvise", lambda self, n: random_vectors(self._random, self._problem, n))
    assert least_schwefel(0) > 300


def test_searches_that_agree_end_the_run_with_few_improvisations():
    result = minimize(distance, [(-5, 5)] * 2, jac=lambda x: 2 * (x - [1, 2]))
    assert result.success
    assert result.nfev < 40 * result.nit  # ten improvisations, and a few steps
