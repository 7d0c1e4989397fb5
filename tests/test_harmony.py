"""The published operators."""

import numpy as np
import pytest
from pytest import approx

from structopt._analytic.problems import ANALYTIC_MODELS
from structopt._analytic.run import AnalyticProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.harmony.improvisation import Improviser
from structopt._optimize.harmony.published import HarmonySearch
from structopt._optimize.methods import search
from structopt._optimize.options import SearchOptions
from structopt._optimize.problem import Point, Problem


class Bowl(Problem):
    """Keeps every point that it is asked for."""

    lower = np.array([0.0, 100.0])
    upper = np.array([10.0, 300.0])
    is_size = np.zeros(2, dtype=bool)

    def __init__(self, constraints=lambda x: [], equalities=0):
        self.points = []
        self._constraints = constraints
        self.equalities = equalities

    def evaluate(self, x):
        objective = (x[0] - 3) ** 2 + (x[1] / 20 - 8) ** 2
        self.points.append(Point(x, objective, np.array(self._constraints(x)), equalities=self.equalities))
        return self.points[-1]


def harmony(problem=None, **options):
    problem = problem or Bowl()
    return HarmonySearch(Evaluator(problem), SearchOptions(**options), np.random.default_rng(0)), problem


MEMORY = np.array([[2.0, 150.0], [7.0, 250.0]])


def improvised(hmcr, par, bandwidth=0.001, best=None):
    improviser = Improviser(np.random.default_rng(1), Bowl(), 40_000, 2, hmcr, par, bandwidth)
    return improviser.improvise(MEMORY, best=best)


@pytest.mark.parametrize(("hmcr", "par"), [(0.6, 0.45), (0.9, 0.1), (0, 1), (1, 0), (1, 1)])
def test_rates_of_memory_use_and_pitch_adjustment(hmcr, par):
    distance = np.abs(improvised(hmcr, par)[:, None] - MEMORY).min(axis=1)
    assert (distance <= 0.001).mean(axis=0) == approx([hmcr] * 2, abs=0.01)
    assert (distance == 0).mean(axis=0) == approx([hmcr * (1 - par)] * 2, abs=0.01)


def test_each_variable_has_its_own_member():
    counts = np.unique(improvised(1, 0), axis=0, return_counts=True)[1]
    assert counts / 40_000 == approx([0.25] * 4, abs=0.01)


def test_adjustments_and_fresh_values_are_uniform():
    adjusted = improvised(1, 1, bandwidth=2)[:, 1]
    assert np.quantile(adjusted[adjusted < 200], [0, 0.25, 0.5, 1]) == approx([148, 149, 150, 152], abs=0.05)
    assert np.quantile(improvised(0, 0)[:, 1], [0, 0.25, 0.5, 1]) == approx([100, 150, 200, 300], abs=2)
    wide = improvised(1, 1, bandwidth=1e3)
    assert (wide.min(axis=0).tolist(), wide.max(axis=0).tolist()) == ([0, 100], [10, 300])


def test_global_best_copies_a_position_within_the_range():
    vectors = improvised(1, 1, best=1)
    assert (np.unique(vectors[:, 0]), np.unique(vectors[:, 1])) == (approx([7, 7.5]), approx([240, 250]))


@pytest.mark.parametrize("method", ["ihs", "hhsa"])
def test_schedules(method):
    par, bandwidth = harmony(method=method, improvisations=100)[0].schedule(np.array([0, 50, 100]))
    assert (par, bandwidth) == (approx([0.45, 0.675, 0.9]), approx([4, 0.2, 0.01]))


def test_plain_harmony_search_holds_both_constant():
    par, bandwidth = harmony(method="hs", par=0.3, bw=2)[0].schedule(np.array([1, 10_000]))
    assert (par.tolist(), bandwidth.tolist()) == ([0.3, 0.3], [2, 2])


def test_a_run_follows_the_bandwidth_schedule():
    method, bowl = harmony(method="ihs", hms=1, hmcr=1, par=1, bw_max=1, bw_min=1e-4, improvisations=4000)
    method.run()
    best = bowl.points[0]
    moves = []
    for point in bowl.points[1:]:
        moves.append(abs(point.x[1] - best.x[1]))
        best = min(best, point, key=lambda point: point.objective)
    shares = np.array(moves) / 1e-4 ** (np.arange(1, 4001) / 4000)
    assert (shares.max(), shares.mean()) == approx((1, 0.5), abs=0.02)


@pytest.mark.parametrize("method", ["hs", "ihs", "ghs"])
def test_the_worst_is_replaced_by_the_static_penalty(method):
    bowl = Bowl(lambda x: [x[1] - 170, x[0] - 5], equalities=1)
    run, _ = harmony(bowl, method=method, hms=7, improvisations=300, penalty=3, equality_penalty=0.02)
    run.run()
    fitness = [p.objective + 3 * min(p.x[0] - 5, 0) ** 2 + 0.02 * (p.x[1] - 170) ** 2 for p in bowl.points]
    assert len(fitness) == 307
    assert np.sort(run.fitness) == approx(sorted(fitness)[:7])


@pytest.mark.parametrize(("pc", "searches"), [(0, 5), (1, 205), (0.25, approx(55, abs=15))])
def test_pc(pc, searches):
    assert search(Bowl(), SearchOptions("hhsa", pc=pc, improvisations=200)).evaluator.local_searches == searches


def test_sqp_is_one_local_search():
    evaluator = search(Bowl(), SearchOptions("sqp")).evaluator
    assert (evaluator.local_searches, evaluator.best.x) == (1, approx([3, 160], rel=1e-4))


@pytest.mark.parametrize("method", ["hs", "ihs", "ghs", "hhsa"])
def test_evaluating_ahead_changes_nothing(method):
    def history(ahead):
        problem = AnalyticProblem(ANALYTIC_MODELS["himmelblau"])
        problem.is_vectorized = ahead
        evaluator = search(problem, SearchOptions(method, improvisations=3000, pc=0.002)).evaluator
        return evaluator.analyses, [(entry.analyses, entry.objective) for entry in evaluator.history]

    assert history(True) == history(False)
