"""Wherever the tasks run, and whatever becomes of the workers, the result is the serial one.

No test may depend on how fast the machine is. A mishap is tied to a step of the work, never to a moment, and a test of
a rule about time supplies the clock.
"""

import itertools
import json
import math
import os
import pickle
import socket
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cache

import psutil
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import structopt
from builders import ROOT
from structopt._design.problem import SizingProblem
from structopt._optimize import hybrid, multistart, tuning
from structopt._optimize.options import SearchOptions
from structopt._parallel import cluster, dispatch, runner, serialization
from structopt._parallel.backend import Backend
from structopt._parallel.cancellation import CancellationToken
from structopt._parallel.runner import TaskRunner
from structopt._study.runs import Study
from worker_mishaps import SET_UP, KillOnce, MishapRunner, hang_after_the_first_task, hang_in_the_set_up

# Only something that hangs takes this long.
HANG_SECONDS = 600


@pytest.fixture
def in_rounds(monkeypatch):
    """Small models search in rounds too."""
    monkeypatch.setattr(tuning, "MIN_PARALLEL_WORK", 1)


@pytest.fixture
def eager(monkeypatch):
    """A pool starts at once, and is given every task."""
    monkeypatch.setattr(runner, "_MIN_SECONDS_FOR_POOL", 0)
    monkeypatch.setattr(dispatch.Dispatcher, "is_ready", True)


class Clock:
    """Stands still until a test moves it."""

    def __init__(self):
        self.now = time.perf_counter()

    def __call__(self):
        return self.now


@pytest.fixture
def clock(monkeypatch):
    """The clock by which tasks are placed. The search keeps the real one."""
    clock = Clock()
    monkeypatch.setattr(runner, "perf_counter", clock)
    monkeypatch.setattr(dispatch, "perf_counter", clock)
    return clock


@pytest.fixture
def minute_waits(clock, monkeypatch):
    """Each wait for the workers takes a minute by that clock, and no real time. Gives the list of their lengths."""
    waits = []

    def wait_a_minute(*arguments):
        clock.now += 60
        waits.append(60)

    monkeypatch.setattr(dispatch, "wait", wait_a_minute)
    return waits


@pytest.fixture
def deaf_address():
    """The address of a port that the test holds, and on which nothing listens."""
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{deaf.getsockname()[1]}"


class Silent(Executor):
    """Never answers."""

    def submit(self, function, *arguments):
        return Future()


class Inline(Executor):
    """Answers at once, unless `mishap` raises for that call's number."""

    def __init__(self, mishap=lambda number: None):
        self.calls = 0
        self._mishap = mishap

    def submit(self, function, *arguments):
        future = Future()
        self.calls += 1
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
def test_threads_give_the_serial_design(in_rounds, model, options):
    with threadpool_limits(2), ThreadPoolExecutor(3) as threads:
        blas = threadpool_info()
        assert designed(model, executor=threads, **options) == designed(model, **options)
        assert threads.submit(int).result() == 0  # it is still open
        assert threadpool_info() == blas


@pytest.mark.parametrize("most", [*range(60, 70), 150, 201])
def test_the_budget_is_spent_exactly(in_rounds, most):
    result = designed(executor=Inline(), max_analyses=most)
    assert (result["search"]["analyses"], result["search"]["stopped"]) == (most, "max_analyses")
    assert result == designed(max_analyses=most)


def test_processes_give_the_serial_design(eager):
    before = children()
    result = designed("two_hundred_bar", jobs=2)
    assert result == designed("two_hundred_bar")
    assert result["mass"] == pytest.approx(25446.658, rel=1e-6)
    assert not children() - before


@pytest.mark.parametrize("allowed", [0, 1, 3])
def test_a_round_keeps_to_the_stopping_rule(in_rounds, monkeypatch, allowed):
    monkeypatch.setattr(hybrid, "max_stalled_restarts", lambda problem, optima, effort: allowed)
    # This truss has one optimum, so all is idle between the first search and the last polish.
    assert designed("eighteen_bar")["search"]["local_searches"] == allowed + 2


def test_the_time_limit_holds_when_workers_never_answer(in_rounds, minute_waits):
    assert designed(executor=Silent(), time_limit=3600)["search"]["stopped"] == "time_limit"
    assert 0 < sum(minute_waits) <= 3600 + 60


def test_a_scheduler_with_no_workers_does_not_use_up_the_time_limit(in_rounds, minute_waits, monkeypatch):
    class Empty(Silent):
        _max_workers = 0

    monkeypatch.setattr(dispatch, "_MAX_SECONDS_WITHOUT_WORKERS", math.inf)
    result = designed(executor=Empty(), time_limit=3600)
    assert "had no workers" in result["warnings"].pop()
    assert result == designed(time_limit=3600)
    assert 0 < sum(minute_waits) <= 3600 / 4 + 60


def test_a_run_that_is_handed_over_in_the_middle_of_a_round_starts_again(in_rounds, clock, monkeypatch):
    def study(jobs):
        runs = Study(structopt.load("ten_bar"), {"hybrid": SearchOptions()}, 3)
        with TaskRunner(jobs) as workers:
            runs.run(workers, lambda evaluator: None)
        return timeless(runs.summary(None, 1e-4))

    def in_a_round(*arguments):
        monkeypatch.setattr(runner, "_MIN_SECONDS_FOR_POOL", 0)
        return search(*arguments)

    def start_inline(self, prepare, tasks):
        self._dispatcher = dispatch.Dispatcher(Backend(executor, lambda: 1))

    executor = Inline()
    serial = study(1)
    search = multistart._search
    monkeypatch.setattr(multistart, "_search", in_a_round)
    monkeypatch.setattr(TaskRunner, "_start_pool", start_inline)
    assert study(2) == serial
    assert executor.calls == 3


def test_ctrl_c_stops_the_tasks_on_threads(in_rounds, monkeypatch):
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
        time.sleep(0.001)

    monkeypatch.setattr(multistart, "_search", endless)
    monkeypatch.setattr(dispatch, "wait", interrupt)
    with ThreadPoolExecutor(1) as threads:
        assert designed(executor=threads)["search"]["stopped"] == "interrupted"
        assert not running


@pytest.mark.parametrize("is_dropped", [False, True])
def test_a_thread_that_starts_after_the_caller_has_finished_does_nothing(monkeypatch, is_dropped):
    monkeypatch.setattr(serialization, "limit_blas_to_one_thread", lambda: pytest.fail("BLAS was limited"))
    token = CancellationToken()
    batch = serialization.serialize_batch(serialization.serialize_setup(pytest.fail), [0], token.id)
    token.cancel()
    if is_dropped:
        del token
    assert pickle.loads(batch).error == "TaskCancelledError()"


@pytest.mark.parametrize(
    ("task_count", "seconds_each", "done_before_the_pool"),
    [
        (10, 0.125, None),  # 1.25 s in all
        (100, 0.125, 2),  # the forecast, once 0.2 s have passed
        (3, 1.5, 1),  # the work done
        (2, 60, None),  # the last task alone
    ],
)
def test_a_pool_starts_only_for_enough_work(clock, monkeypatch, task_count, seconds_each, done_before_the_pool):
    def run_here(task, watch):
        clock.now += seconds_each

    done = []
    monkeypatch.setattr(TaskRunner, "_start_pool", lambda self, prepare, left: done.append(task_count - left))
    clock.now = 0
    list(TaskRunner(jobs=2).map(None, range(task_count), run_here, lambda: None))
    assert min(done, default=None) == done_before_the_pool


def test_small_jobs_start_no_pool(run, clock, monkeypatch):
    monkeypatch.setattr(TaskRunner, "_start_pool", lambda *arguments: pytest.fail("a pool was started"))
    assert timeless(json.loads(run("design", "ten_bar", "--jobs", 2, "--seed", 1, "--json").stdout)) == designed()
    assert run("study", "welded_beam", "--method", "sqp", "--runs", 2, "--jobs", 2, "--json").exit_code == 0


def test_a_serial_design_loads_nothing_for_workers():
    code = "import sys, structopt; structopt.design('ten_bar'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"multiprocessing", "threadpoolctl", "dask", "structopt._parallel.dispatch"} & set(loaded)


@pytest.mark.parametrize("step", [SET_UP, 0, 7, 15], ids=["warm-up", "first task", "middle task", "last task"])
def test_a_killed_process_loses_nothing(eager, monkeypatch, tmp_path, step):
    def warm_up_and_wait(self, *arguments, **keywords):
        """Otherwise one worker might do every task while the other is still starting."""
        warm_up(self, *arguments, **keywords)
        wait(self._warm_ups)

    warm_up = dispatch.Dispatcher.warm_up
    monkeypatch.setattr(dispatch.Dispatcher, "warm_up", warm_up_and_wait)
    before = children()
    result = studied(MishapRunner(KillOnce(step, tmp_path / "killed"), jobs=2))
    assert (tmp_path / "killed").exists()
    assert result["scenarios"] == serial_study()["scenarios"]
    assert "no result was lost" in result["warnings"][0]
    assert not children() - before


def test_workers_that_are_still_starting_at_the_end_give_no_warning(monkeypatch):
    monkeypatch.setattr(runner, "_MIN_SECONDS_FOR_POOL", 0)
    before = children()
    workers = MishapRunner(hang_in_the_set_up, jobs=2)
    assert studied(workers) == serial_study()
    assert workers.warnings == []
    assert not children() - before


def test_ctrl_c_keeps_the_runs_and_ends_the_workers(eager):
    def interrupt(done):
        if done:
            raise KeyboardInterrupt

    before = children()
    result = studied(MishapRunner(hang_after_the_first_task, jobs=2), interrupt)
    assert "interrupted" in result["warnings"][0]
    assert result["scenarios"][0]["runs"][0] == serial_study()["scenarios"][0]["runs"][0]
    assert not children() - before


def test_ctrl_c_keeps_the_best_design(in_rounds):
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
def test_this_process_takes_over_from_failing_workers(in_rounds, error, words):
    def fail(number):
        if number > 2:
            raise error

    result = designed(executor=Inline(fail))
    assert words in result["warnings"].pop()
    assert result == designed()


def test_a_worker_of_another_version_refuses(monkeypatch):
    data = serialization.serialize_batch(b"", [], CancellationToken().id)
    monkeypatch.setattr(serialization, "__version__", "99")
    with pytest.raises(RuntimeError, match="it has structopt 99"):
        pickle.loads(data)


def test_an_error_in_a_task_passes_through(in_rounds, monkeypatch):
    def spoil(number):
        monkeypatch.setattr(SizingProblem, "gradients", lambda *arguments: 1 / 0)

    with pytest.raises(ZeroDivisionError):
        designed(executor=Inline(spoil))


def test_a_script_needs_no_main_guard(tmp_path):
    lines = [
        "import structopt",
        "from structopt._optimize import tuning",
        "from structopt._parallel import dispatch, runner",
        "tuning.MIN_PARALLEL_WORK = 1",
        "runner._MIN_SECONDS_FOR_POOL = 0",
        "dispatch.Dispatcher.is_ready = True",
        "open('starts', 'a').write('x')",
        "print(structopt.design('ten_bar', jobs=2).to_dict()['warnings'])",
    ]
    (tmp_path / "script.py").write_text("\n".join(lines))
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=HANG_SECONDS
    )
    assert (done.stdout, done.stderr, (tmp_path / "starts").read_text()) == ("[]\n", "", "x")


def test_a_model_may_set_jobs_but_no_scheduler(run, monkeypatch, deaf_address):
    seen = []
    monkeypatch.setattr("structopt._options.TaskRunner", lambda *arguments: seen.append(arguments[0]) or TaskRunner())
    data = structopt.load("ten_bar").to_dict()
    structopt.design(data | {"search": {"jobs": 3}})
    structopt.design(data | {"search": {"jobs": 3}}, jobs=1)
    assert seen == [3, 1]
    assert run("design", data | {"search": {"scheduler": deaf_address}}).exit_code == 2


@pytest.mark.parametrize(
    "options", [{"jobs": 0}, {"jobs": 2, "executor": Inline()}, {"executor": 2}, {"scheduler": ""}]
)
def test_bad_workers_are_refused(options):
    with pytest.raises(structopt.ModelError, match=f"option {next(iter(options))}"):
        structopt.design("ten_bar", **options)


def test_the_missing_extra_is_named(run, monkeypatch, deaf_address):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = run("design", "ten_bar", "--scheduler", deaf_address)
    assert (done.exit_code, 'pip install "dask[distributed]"' in done.stderr) == (2, True)


def test_an_unreachable_scheduler_is_refused(run, monkeypatch, deaf_address):
    monkeypatch.setattr(cluster, "_SCHEDULER_TIMEOUT_SECONDS", 0.3)
    done = run("study", "ten_bar", "--scheduler", deaf_address)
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


@contextmanager
def killed_during_a_study(process, scheduler_timeout=HANG_SECONDS):
    """Kills the process just before the sixth batch goes to Dask. Some have been answered by then.

    From then on, the scheduler has `scheduler_timeout` seconds to answer.
    """
    submit = cluster._DaskExecutor.submit
    numbers = itertools.count(1)

    def kill_then_submit(*arguments):
        if next(numbers) == 6:
            process.kill()
            process.wait()
            patch.setattr(cluster, "_SCHEDULER_TIMEOUT_SECONDS", scheduler_timeout)
        return submit(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cluster._DaskExecutor, "submit", kill_then_submit)
        yield
    assert process.returncode, "it was not killed"


def test_a_dask_cluster_survives_losing_a_worker_and_then_its_scheduler(in_rounds, run, tmp_path, monkeypatch):
    from distributed import Client

    # A slow scheduler must not be taken for a lost one.
    monkeypatch.setattr(cluster, "_SCHEDULER_TIMEOUT_SECONDS", HANG_SECONDS)
    with ExitStack() as stack:
        scheduler = stack.enter_context(dask(tmp_path, "scheduler", "--port", "0"))
        options = "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path
        workers = [stack.enter_context(dask(tmp_path, "worker", *options)) for _ in range(2)]
        deadline = time.monotonic() + HANG_SECONDS
        while not (tmp_path / "scheduler.json").exists():
            assert scheduler.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        with Client(
            scheduler_file=str(tmp_path / "scheduler.json"), timeout=HANG_SECONDS, set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=HANG_SECONDS)
            address = client.scheduler.address
            assert designed(executor=client) == designed()

        with killed_during_a_study(workers[0]):
            assert studied(TaskRunner(scheduler=address)) == serial_study()

        done = run("design", "ten_bar", "--seed", 1, "--scheduler", address, "--json")
        assert timeless(json.loads(done.stdout)) == designed()

        monkeypatch.setattr(dispatch, "_MAX_SECONDS_WITHOUT_WORKERS", 0.5)
        with killed_during_a_study(scheduler, scheduler_timeout=0.5):
            result = studied(TaskRunner(scheduler=address))
        assert result["scenarios"] == serial_study()["scenarios"]
        assert "no result was lost" in result["warnings"][0]
