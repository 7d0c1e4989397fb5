"""Wherever the tasks run, and whatever becomes of the workers, the result is the serial one."""

import json
import os
import pickle
import socket
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache

import psutil
import pytest
from threadpoolctl import threadpool_info

import structopt
from builders import ROOT
from structopt._design.problem import SizingProblem
from structopt._optimize import hybrid, multistart
from structopt._optimize.options import SearchOptions
from structopt._parallel import dispatch, runner, serialization
from structopt._parallel.runner import TaskRunner
from structopt._study.runs import Study


@pytest.fixture
def dear(monkeypatch):
    """Small models search in rounds too."""
    monkeypatch.setattr(multistart, "_DEAR", 1)


@pytest.fixture
def eager(monkeypatch):
    """A pool starts at once, and is given every task."""
    monkeypatch.setattr(runner, "_WORTH_A_POOL", 0)
    monkeypatch.setattr(dispatch.Dispatcher, "is_ready", True)


class Inline(Executor):
    """Answers at once, unless `mishap` raises for that call's number."""

    def __init__(self, mishap=lambda number: None):
        self.calls, self._mishap = 0, mishap

    def submit(self, function, *arguments):
        future, self.calls = Future(), self.calls + 1
        try:
            self._mishap(self.calls)
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future


def timeless(data):
    if isinstance(data, dict):
        return {key: timeless(value) for key, value in data.items() if key != "seconds"}
    return [timeless(value) for value in data] if isinstance(data, list) else data


def designed(model="ten_bar", **options):
    return timeless(structopt.design(model, seed=1, **options).to_dict())


def studied(workers, on_progress=lambda done: None):
    study = Study(
        structopt.load("welded_beam"), {"hybrid": SearchOptions(), "hs": SearchOptions("hs", improvisations=300)}, 8
    )
    with workers:
        study.run(workers, lambda evaluator: on_progress(study.done))
    return timeless(study.summary(None, 1e-4))


@cache
def serial_study():
    return studied(TaskRunner())


def children():
    return set(psutil.Process().children())


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("ten_bar", {}),
        ("ten_bar", {"improvisations": 5}),
        ("ten_bar_frequency", {"max_analyses": 400}),
        ("portal_shed", {"improvisations": 6}),
    ],
)
def test_threads_give_the_serial_design(dear, model, options):
    blas = threadpool_info()
    with ThreadPoolExecutor(3) as threads:
        assert designed(model, executor=threads, **options) == designed(model, **options)
        assert threads.submit(int).result() == 0  # it is still open
    assert threadpool_info() == blas


@pytest.mark.parametrize("most", [*range(60, 70), 150, 201])
def test_the_budget_is_spent_exactly(dear, most):
    result = designed(executor=Inline(), max_analyses=most)
    assert (result["search"]["analyses"], result["search"]["stopped"]) == (most, "max_analyses")
    assert result == designed(max_analyses=most)


def test_processes_give_the_serial_design(eager):
    before = children()
    result = designed("two_hundred_bar", jobs=2)
    assert result == designed("two_hundred_bar")
    assert result["mass"] == pytest.approx(25446.658, rel=1e-6)
    assert children() == before


@pytest.mark.parametrize("allowed", [0, 1, 3])
def test_a_round_keeps_to_the_stopping_rule(dear, monkeypatch, allowed):
    monkeypatch.setattr(hybrid, "patience", lambda problem, optima: allowed)
    # This truss has one optimum, so all is idle between the first search and the last polish.
    assert designed("eighteen_bar")["search"]["local_searches"] == allowed + 2


def test_the_time_limit_holds_when_workers_never_answer(dear):
    class Silent(Executor):
        def submit(self, function, *arguments):
            return Future()

    assert designed(executor=Silent(), time_limit=0.3)["search"]["stopped"] == "time_limit"


def test_a_scheduler_with_no_workers_does_not_use_up_the_time_limit(dear):
    class Empty(Executor):
        _max_workers = 0

        def submit(self, function, *arguments):
            return Future()

    result = designed(executor=Empty(), time_limit=8)
    assert "had no workers" in result["warnings"].pop()
    assert result == designed(time_limit=8)


def test_a_run_that_is_handed_over_in_the_middle_of_a_round_starts_again(dear, monkeypatch):
    def study(jobs):
        runs = Study(structopt.load("ten_bar"), {"hybrid": SearchOptions()}, 3)
        with TaskRunner(jobs) as workers:
            runs.run(workers, lambda evaluator: None)
        return timeless(runs.summary(None, 1e-4))

    def in_a_round(*arguments):
        monkeypatch.setattr(runner, "_WORTH_A_POOL", 0)
        return search(*arguments)

    def start_inline(self, prepare, tasks):
        self._dispatcher = dispatch.Dispatcher(dispatch.Crew(Inline(), lambda: 1))

    serial, search = study(1), multistart._search
    monkeypatch.setattr(multistart, "_search", in_a_round)
    monkeypatch.setattr(TaskRunner, "_start_pool", start_inline)
    assert study(2) == serial


def test_ctrl_c_stops_the_tasks_on_threads(dear, monkeypatch):
    running = []

    def endless(problem, task, observer):
        running.append(task)
        try:
            while True:
                observer(None)
                time.sleep(0.001)
        finally:
            running.pop()

    def interrupt(*arguments):
        if running:
            raise KeyboardInterrupt

    monkeypatch.setattr(multistart, "_search", endless)
    monkeypatch.setattr(dispatch, "wait", interrupt)
    with ThreadPoolExecutor(1) as threads:
        assert designed(executor=threads)["search"]["stopped"] == "interrupted"
        assert not running


def test_small_jobs_start_no_pool(run, monkeypatch):
    monkeypatch.setattr(TaskRunner, "_start_pool", lambda *arguments: pytest.fail("a pool was started"))
    assert timeless(json.loads(run("design", "ten_bar", "--jobs", 2, "--seed", 1, "--json").stdout)) == designed()
    assert run("study", "welded_beam", "--method", "sqp", "--runs", 2, "--jobs", 2, "--json").exit_code == 0


def test_a_serial_design_loads_nothing_for_workers():
    code = "import sys, structopt; structopt.design('ten_bar'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"multiprocessing", "threadpoolctl", "dask", "structopt._parallel.dispatch"} & set(loaded)


def test_a_killed_process_loses_nothing(eager):
    before, killed = children(), []

    def kill_one(done):
        if done and not killed and (workers := children() - before):
            killed.append(workers.pop())
            killed[0].kill()

    result = studied(TaskRunner(jobs=2), kill_one)
    assert result["scenarios"] == serial_study()["scenarios"]
    assert "no result was lost" in result["warnings"][0]
    assert children() == before


def test_ctrl_c_keeps_the_runs_and_ends_the_workers(eager):
    def interrupt(done):
        if done:
            raise KeyboardInterrupt

    before = children()
    result = studied(TaskRunner(jobs=2), interrupt)
    assert "interrupted" in result["warnings"][0]
    assert result["scenarios"][0]["runs"][0] == serial_study()["scenarios"][0]["runs"][0]
    assert children() == before


def test_ctrl_c_keeps_the_best_design(dear):
    def interrupt(number):
        if number == 4:
            raise KeyboardInterrupt

    result = designed(executor=Inline(interrupt))
    assert (result["status"], result["search"]["stopped"]) == ("feasible", "interrupted")


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (BrokenExecutor("it broke"), "it broke"),
        (ModuleNotFoundError("No module named 'structopt'"), "lacks this version of structopt"),
    ],
)
def test_this_process_takes_over_from_failing_workers(dear, error, words):
    def fail(number):
        if number > 2:
            raise error

    result = designed(executor=Inline(fail))
    assert words in result["warnings"].pop()
    assert result == designed()


def test_a_worker_of_another_version_refuses(monkeypatch):
    data = serialization.parcel(b"", [], "")
    monkeypatch.setattr(serialization, "__version__", "99")
    with pytest.raises(RuntimeError, match="it has structopt 99"):
        pickle.loads(data)


def test_an_error_in_a_task_passes_through(dear, monkeypatch):
    def spoil(number):
        monkeypatch.setattr(SizingProblem, "gradients", lambda *arguments: 1 / 0)

    with pytest.raises(ZeroDivisionError):
        designed(executor=Inline(spoil))


def test_a_script_needs_no_main_guard(tmp_path):
    lines = [
        "import structopt",
        "from structopt._optimize import multistart",
        "from structopt._parallel import dispatch, runner",
        "multistart._DEAR, runner._WORTH_A_POOL, dispatch.Dispatcher.is_ready = 1, 0, True",
        "open('starts', 'a').write('x')",
        "print(structopt.design('ten_bar', jobs=2).to_dict()['warnings'])",
    ]
    (tmp_path / "script.py").write_text("\n".join(lines))
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr, (tmp_path / "starts").read_text()) == ("[]\n", "", "x")


def test_a_model_may_set_jobs_but_no_scheduler(run, monkeypatch):
    seen = []
    monkeypatch.setattr("structopt._options.TaskRunner", lambda *arguments: seen.append(arguments[0]) or TaskRunner())
    data = structopt.load("ten_bar").to_dict()
    structopt.design(data | {"search": {"jobs": 3}})
    structopt.design(data | {"search": {"jobs": 3}}, jobs=1)
    assert seen == [3, 1]
    assert run("design", data | {"search": {"scheduler": "tcp://127.0.0.1:1"}}).exit_code == 2


@pytest.mark.parametrize(
    "options", [{"jobs": 0}, {"jobs": 2, "executor": Inline()}, {"executor": 2}, {"scheduler": ""}]
)
def test_bad_workers_are_refused(options):
    with pytest.raises(structopt.ModelError, match=f"option {next(iter(options))}"):
        structopt.design("ten_bar", **options)


def test_the_missing_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = run("design", "ten_bar", "--scheduler", "tcp://127.0.0.1:1")
    assert (done.exit_code, 'pip install "dask[distributed]"' in done.stderr) == (2, True)


def test_an_unreachable_scheduler_is_refused(run, monkeypatch):
    monkeypatch.setattr("structopt._parallel.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        done = run("study", "ten_bar", "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert (done.exit_code, "no Dask scheduler answers" in done.stderr) == (2, True)


@contextmanager
def dask(folder, *arguments):
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "dask", *arguments, *local, "--scheduler-file", "scheduler.json"]
    with subprocess.Popen(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(ROOT)}) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_dask_cluster_survives_losing_a_worker_and_then_its_scheduler(dear, run, tmp_path, monkeypatch):
    from distributed import Client

    with ExitStack() as stack:
        scheduler = stack.enter_context(dask(tmp_path, "scheduler", "--port", "0"))
        options = "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path
        workers = [stack.enter_context(dask(tmp_path, "worker", *options)) for _ in range(2)]
        deadline = time.monotonic() + 60
        while not (tmp_path / "scheduler.json").exists():
            assert scheduler.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        with Client(scheduler_file=str(tmp_path / "scheduler.json"), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
            assert designed(executor=client) == designed()

        assert studied(TaskRunner(scheduler=address), lambda done: done and workers[0].kill()) == serial_study()
        assert workers[0].wait(10)

        done = run("design", "ten_bar", "--seed", 1, "--scheduler", address, "--json")
        assert timeless(json.loads(done.stdout)) == designed()

        monkeypatch.setattr(dispatch, "_SECONDS_WITHOUT_WORKERS", 0.5)
        result = studied(TaskRunner(scheduler=address), lambda done: done and scheduler.kill())
        assert result["scenarios"] == serial_study()["scenarios"]
        assert "no result was lost" in result["warnings"][0]
