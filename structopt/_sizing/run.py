"""Analyse or design a model, and gather the result and the model with its values fixed."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._errors import Fault, ModelError
from structopt._fem.equations import SingularError
from structopt._limits.check import State
from structopt._model.fields import Variable
from structopt._model.model import Model, placed, reading_notes, with_values
from structopt._search.ledger import Observer
from structopt._search.methods import Outcome, search, search_record
from structopt._search.options import Options
from structopt._search.problem import TOLERANCE, Point
from structopt._sizing.cases import CaseResults, large_movements
from structopt._sizing.problem import SizingProblem
from structopt._sizing.setup import Setup, set_up
from structopt._sizing.verdict import Verdict
from structopt._version import __version__

_ILL_CONDITIONED = (
    "the stiffnesses differ so widely that rounding would spoil the answer. "
    "Look for a very short element, a very stiff or very soft part, or a value in the wrong unit."
)


def warnings_of(setup: Setup) -> list[str]:
    model = setup.layout.model
    return [*reading_notes(model), *map(str, placed(model, setup.layout.warnings))]


def analyze(model: Model) -> tuple[dict[str, Any], Model]:
    problem = SizingProblem(set_up(model))
    return _result(problem, problem.setup.groups.start, None)


def design(model: Model, options: Options, observer: Observer | None = None) -> tuple[dict[str, Any], Model]:
    problem = SizingProblem(set_up(model))
    outcome = search(problem, options, observer)
    best, groups = outcome.ledger.best, problem.setup.groups
    return _result(problem, groups.start if best is None or best.is_bad else groups.buildable(best.x), outcome)


def fresh_analysis(problem: SizingProblem, x: Array) -> tuple[Point, State]:
    """The point, and the state in all cases. The verdict never rests on what the search remembers."""
    layout = problem.setup.layout
    try:
        with np.errstate(all="ignore"):
            trial = problem.trial(x, refine=True)
            point, state = problem.point(x, trial), trial.state
            if layout.loading is not layout.analysis.loading:
                solution = layout.analysis.solve(state.response.sections, layout.analysis.loading, refine=True)
                state = State(state.dimensions, state.properties, solution.response)
        if point.is_bad:
            raise SingularError
    except SingularError:
        raise ModelError(placed(layout.model, [Fault((), _ILL_CONDITIONED)])) from None
    return point, state


def _result(problem: SizingProblem, x: Array, outcome: Outcome | None) -> tuple[dict[str, Any], Model]:
    layout = problem.setup.layout
    model = layout.model
    point, state = fresh_analysis(problem, x)
    verdict = Verdict(problem, point)
    limits, sections = verdict.limits(), verdict.sections()
    failing = [index for index, row in enumerate(limits) if row["utilization"] > 1 + TOLERANCE]
    for index in failing if outcome else ():
        limits[index]["held_by"] = verdict.held_by(index)
    if outcome:
        for row, change in zip(limits, verdict.objective_per_percent(), strict=True):
            row["mass_per_percent"] = change
    warnings = warnings_of(problem.setup) + large_movements(layout, state.response)
    data = {
        "format": 1,
        "version": __version__,
        "name": model.name,
        "units": model.units.model_dump(exclude_none=True),
        "status": "infeasible" if failing else "feasible",
        "objective": point.objective,
        "mass": float(problem.masses(state).sum()),
        "utilization": max((row["utilization"] for row in limits), default=0.0),
        "sections": sections,
        "parameters": {},
        "ranges": {"sections": _ranges(model.sections)},
        "limits": limits,
        "cases": CaseResults(layout, state).to_dict(),
        "frequencies": [],
        "buckling_factors": {},
        "search": search_record(outcome),
        "warnings": warnings + (outcome.options.warnings() if outcome else []),
    }
    return data, _fixed(model, sections)


def _ranges(rows: Iterable[Any]) -> dict[str, Any]:
    """What the search was free to choose, which the fixed design no longer shows."""
    free = {row.id: {name: value for name, value in row if isinstance(value, Variable)} for row in rows}
    return {
        key: {name: value.model_dump(mode="json", exclude_none=True) for name, value in values.items()}
        for key, values in free.items()
        if values
    }


def _fixed(model: Model, sizes: dict[str, dict[str, Any]]) -> Model:
    """The model with the chosen value in place of each variable."""
    sections = tuple(
        section.model_copy(
            update={name: sizes[section.id][name] for name, value in section if isinstance(value, Variable)}
        )
        for section in model.sections
    )
    return with_values(model, sections=sections)
