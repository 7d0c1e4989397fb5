"""Makes things go wrong on a worker at a chosen step of its work, so that no test depends on timing.

The workers import this module too.
"""

import threading
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import psutil

from structopt._parallel.runner import TaskRunner

SET_UP = "set-up"


class MishapRunner(TaskRunner):
    """Its workers call `mishap` before each step: with SET_UP, or with the number of a task, from 0."""

    def __init__(self, mishap, jobs):
        super().__init__(jobs)
        self.mishap = mishap

    def map(self, prepare, tasks, run_here, *arguments):
        def run_numbered_here(numbered, watch):
            _, task = numbered
            return run_here(task, watch)

        prepare = partial(_prepare, prepare, self.mishap)
        for (_, task), answer in super().map(prepare, list(enumerate(tasks)), run_numbered_here, *arguments):
            yield task, answer


def _prepare(prepare, mishap):
    mishap(SET_UP)
    run_task = prepare()

    def run_numbered(numbered, check):
        number, task = numbered
        mishap(number)
        return run_task(task, check)

    return run_numbered


@dataclass
class KillOnce:
    """The first worker to reach this step is killed. It leaves the file `mark`, which spares the others."""

    step: int | str
    mark: Path

    def __call__(self, step):
        if step != self.step:
            return
        try:
            self.mark.touch(exist_ok=False)
        except FileExistsError:
            return
        psutil.Process().kill()


def hang_after_the_first_task(step):
    if step not in (SET_UP, 0):
        threading.Event().wait()


def hang_in_the_set_up(step):
    threading.Event().wait()
