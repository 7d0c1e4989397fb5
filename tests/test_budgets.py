"""Limits on time, analyses and memory, and what a search shows while it runs."""

import math
import sys

import pytest
from pytest import approx

import structopt
from builders import bar, beam, builtin, designed
from structopt._api import observed_design
from structopt._cli import progress
from structopt._design import memory
from structopt._optimize import evaluator as evaluator_module
from structopt._optimize import tuning
from structopt._optimize.discrete import local_search
from structopt._optimize.discrete.heat_bath import HeatBath
from structopt._parallel.runner import TaskRunner

# The best known masses, in lb.
LIGHTEST = {"ten_bar_discrete": 5490.74, "two_hundred_bar_discrete": 26996.42}


class Clock:
    """Stands in for the module `time`, and moves only when it is told to."""

    now = 0.0

    def perf_counter(self):
        return self.now


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(evaluator_module, "time", clock)
    return clock


def observed(name, observer, **options):
    return observed_design(structopt.load(name), options, observer, TaskRunner()).to_dict()


@pytest.mark.parametrize("name", LIGHTEST)
def test_a_few_analyses_give_a_sensible_design(name):
    result = designed(builtin(name), max_analyses=12)
    assert (result["status"], result["search"]["analyses"]) == ("feasible", 12)
    assert result["mass"] < 1.4 * LIGHTEST[name]
    assert result["search"]["history"][-1]["objective"] == approx(result["mass"])


@pytest.mark.parametrize("reason", ["time_limit", "interrupted"])
def test_a_search_that_is_stopped_does_not_return_its_heaviest_design(clock, reason):
    def stop_at_ten(evaluator):
        if evaluator.analyses == 10 and reason == "interrupted":
            raise KeyboardInterrupt
        clock.now = 1e4 * (evaluator.analyses >= 10)

    result = observed("two_hundred_bar_discrete", stop_at_ten, time_limit=1000)
    assert (result["status"], result["search"]["stopped"]) == ("feasible", reason)
    assert result["search"]["analyses"] <= 12
    assert result["mass"] < 1.4 * LIGHTEST["two_hundred_bar_discrete"]


@pytest.mark.parametrize(("owner", "step"), [(local_search, "milp_step"), (HeatBath, "anneal")])
def test_the_time_limit_ends_a_step_that_is_under_way(clock, monkeypatch, owner, step):
    monkeypatch.setattr(tuning, "LARGE_ABOVE_CHOICES", 0 if step == "anneal" else 30)
    original = getattr(owner, step)

    def late_step(*arguments):
        clock.now = 1e4
        original(*arguments)
        pytest.fail("the step ran to its end")

    monkeypatch.setattr(owner, step, late_step)
    assert designed(builtin("ten_bar_discrete"), time_limit=1000)["search"]["stopped"] == "time_limit"


def test_time_is_kept_for_the_verdict(clock):
    def each_takes_a_second(evaluator):
        clock.now = float(evaluator.analyses)

    clock.now = 0.0
    analyses = observed("ten_bar", each_takes_a_second, time_limit=40)["search"]["analyses"]
    assert 20 < analyses < 40


def many_cases(count):
    data = builtin("two_hundred_bar")
    case = data["loads"][0]["case"]
    return data | {"combinations": [{"id": f"C{number}", "factors": {case: 1}} for number in range(count)]}


@pytest.mark.parametrize("command", ["analyze", "design"])
def test_a_model_too_large_for_the_memory_is_refused_with_its_estimate(run, monkeypatch, command):
    monkeypatch.setattr(memory, "machine_memory", lambda: 100_000_000)
    result = run(command, many_cases(2000))
    assert result.exit_code == 2
    assert "needs about 0.2 GB of memory, and only 0.1 GB" in result.stderr
    assert "200 elements in 2,003 cases" in result.stderr


def test_the_estimate_covers_the_numbers_of_the_result():
    """Each bar has four numbers in each case, and each node two."""
    needs = memory.memory_needs(structopt.Model.model_validate(many_cases(100)), is_searched=False)
    assert sum(needs.values()) > 103 * (200 * 4 + 77 * 2) * sys.getsizeof(1.0)


def test_a_container_limits_the_memory(tmp_path, monkeypatch):
    (tmp_path / "unlimited").write_text("max\n")
    (tmp_path / "limited").write_text("123456789\n")
    monkeypatch.setattr(memory, "_CONTAINER_LIMITS", [tmp_path / name for name in ("absent", "unlimited", "limited")])
    assert memory.machine_memory() == 123456789


def test_progress_shows_the_best_sizes_as_plain_text(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "_FIRST_UPDATE_SECONDS", -math.inf)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_UPDATES", -math.inf)
    section = bar({"values": [2e-4, 7e-4, 9e-4]})
    data = beam(2, [{"node": "B", "fx": 120}], section=section, limits=[{"type": "stress", "max": 200e3}])
    data["sections"][0]["id"] = data["elements"][0]["section"] = "[/red]"
    with progress.progress_observer() as observer:
        observed_design(structopt.Model.model_validate(data), {}, observer, TaskRunner())
    assert "[/red] area 0.0007" in capsys.readouterr().err
