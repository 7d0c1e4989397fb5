"""Designs a model for each of several numbers of sizes."""

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

from structopt._design import run
from structopt._design.problem import problem_of
from structopt._interrupts import searching
from structopt._model.limits import Limit
from structopt._model.model import Model, with_values
from structopt._optimize.evaluator import Evaluator, Observer
from structopt._optimize.options import SearchOptions
from structopt._parallel.runner import TaskRunner

# So many points start from one earlier design. It does not depend on the workers, so neither do the designs.
_WAVE = 4


class PointTask(NamedTuple):
    sizes: int
    precedent: run.Precedent | None


class PointDesign(NamedTuple):
    """As `design_after` gives it."""

    result: dict[str, Any]
    fixed: Model
    precedent: run.Precedent | None

    @property
    def objective(self) -> float:
        """Infinite if it is infeasible."""
        return float(self.result["objective"] if self.result["status"] == "feasible" else "inf")


def with_variety(model: Model, sizes: int) -> Model:
    """With this `max` in its first variety limit, or else in a new one over all its sections."""
    limits = list(model.limits)
    for index, limit in enumerate(limits):
        if limit.type == "variety":
            limits[index] = limit.model_copy(update={"max": float(sizes)})
            return with_values(model, limits=tuple(limits))
    return with_values(model, limits=(*limits, Limit.model_validate({"type": "variety", "max": sizes})))


def with_each(model: Model) -> Model:
    """With `each` on every section that can have it."""
    tapered = {name for row in model.elements if row.section_end for name in (row.section, row.section_end)}
    sections = [row if row.id in tapered else row.model_copy(update={"each": True}) for row in model.sections]
    return with_values(model, sections=tuple(sections))


class PointWorker:
    """Designs points in this process or in a worker process."""

    def __init__(self, model: Model, options: SearchOptions) -> None:
        self._model = model
        self._options = options

    def __call__(self, task: PointTask, observer: Observer | None = None) -> PointDesign:
        model = with_variety(self._model, task.sizes)
        point = PointDesign(*run.design_after(task.precedent, model, self._options, observer, TaskRunner()))
        # A search that Ctrl-C cut short would be a false point on the curve.
        if point.result["search"]["stopped"] == "interrupted":
            raise KeyboardInterrupt
        return point


class Curve:
    """The points of one model.

    Attributes:
        points: By the number of sizes allowed, in rising order: those that are finished.
        warnings: About the curve as a whole.
    """

    def __init__(self, model: Model, options: SearchOptions, size_counts: Sequence[int]) -> None:
        """Raises ModelError if the model's sizes cannot be counted."""
        self._model = model
        self._options = options
        self.size_counts = sorted(set(size_counts))
        self.points: dict[int, PointDesign] = {}
        self.warnings: list[str] = []
        problem_of(with_variety(model, self.size_counts[0]))

    def run(self, runner: TaskRunner, on_progress: Callable[[Evaluator | None], None]) -> None:
        """Ctrl-C ends it, and keeps the points that have finished. `on_progress` is as for a study."""
        make_worker = partial(PointWorker, self._model, self._options)

        def run_here(task: PointTask, check_for_workers: Callable[[], None]) -> PointDesign:
            def observe(evaluator: Evaluator) -> None:
                on_progress(evaluator)
                check_for_workers()

            return make_worker()(task, observe)

        try:
            with searching():
                while tasks := self._next_wave():
                    with closing(runner.map(make_worker, tasks, run_here, lambda: on_progress(None))) as finished:
                        for task, point in finished:
                            self.points[task.sizes] = self._no_worse_than_earlier(task.sizes, point)
                    if tasks[-1].sizes not in self.points:
                        raise KeyboardInterrupt  # the workers' tasks were left out
        except KeyboardInterrupt:
            self.warnings.append(f"the trade-off was interrupted after {len(self.points)} points.")
        self.warnings += runner.warnings

    def _next_wave(self) -> list[PointTask]:
        """Points go one at a time until there is a design to start from."""
        precedent = next((point.precedent for point in reversed(self.points.values()) if point.precedent), None)
        left = [sizes for sizes in self.size_counts if sizes not in self.points]
        return [PointTask(sizes, precedent) for sizes in left[: _WAVE if precedent else 1]]

    def _no_worse_than_earlier(self, sizes: int, point: PointDesign) -> PointDesign:
        """A design with fewer sizes is allowed here too. If it is the lighter, it is verified again as this point's."""
        earlier = min(self.points.values(), key=lambda one: one.objective, default=point)
        if point.objective <= earlier.objective:
            return point
        result, fixed = run.analyze(with_variety(earlier.fixed, sizes))
        kept = {"search": point.result["search"], "ranges": earlier.result["ranges"]}
        return PointDesign(result | kept, fixed, earlier.precedent)

    def summary(self) -> dict[str, Any]:
        """The contents of `tradeoff.json`."""
        of_points = (warning for point in self.points.values() for warning in point.result["warnings"])
        return {
            "format": 1,
            "name": self._model.name,
            "units": self._model.units.model_dump(exclude_none=True),
            "minimizes": self._model.objective,
            "points": [_entry(sizes, point) for sizes, point in self.points.items()],
            "warnings": list(dict.fromkeys([*of_points, *self.warnings])),
        }


def _entry(sizes: int, point: PointDesign) -> dict[str, Any]:
    """An infeasible design has no mass here, so that it cannot be taken for a point of the curve."""
    result = point.result
    is_feasible = result["status"] == "feasible"
    counted = next(limit for limit in result["limits"] if limit["type"] == "variety")
    return {
        "sizes": sizes,
        "sizes_used": None if counted["value"] is None else round(counted["value"]),
        "status": result["status"],
        "mass": result["mass"] if is_feasible else None,
        "objective": result["objective"] if is_feasible else None,
        "conditions": len(result["conditions"]),
        "analyses": result["search"]["analyses"],
        "folder": folder_name(sizes),
    }


def folder_name(sizes: int) -> str:
    """Of one point's results."""
    return f"sizes_{sizes}"
