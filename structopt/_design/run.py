"""Analyse or design a model, and gather the result and the model with its values fixed."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.cases import CaseResults, large_movements
from structopt._design.problem import SizingProblem
from structopt._design.setup import Setup, set_up
from structopt._design.verdict import Verdict
from structopt._design.verification import VerificationAnalysis
from structopt._errors import ModelError, quoted
from structopt._model.model import Model, locate_faults, reading_notes, with_values
from structopt._model.partial import PartialModel
from structopt._model.plausibility import plausibility_warnings
from structopt._model.validation import cross_check
from structopt._optimize.evaluator import Observer
from structopt._optimize.methods import SearchOutcome, best_vector, search, search_record
from structopt._optimize.multistart import WorkerSetup
from structopt._optimize.options import SearchOptions
from structopt._optimize.problem import Problem
from structopt._parallel.runner import TaskRunner
from structopt._schema.fields import Variable
from structopt._schema.sections import ProfileChoice
from structopt._version import __version__
from structopt._wording import fails


def warnings_of(setup: Setup) -> list[str]:
    model = setup.context.model
    return [
        *reading_notes(model),
        *map(str, locate_faults(model, [*plausibility_warnings(model), *setup.context.warnings])),
    ]


def analyze(model: Model) -> tuple[dict[str, Any], Model]:
    problem = SizingProblem(set_up(model))
    return _result(problem, problem.start, None)


def problem_of(model: Model) -> Problem:
    return SizingProblem(set_up(model))


def design(
    model: Model, options: SearchOptions, observer: Observer | None = None, runner: TaskRunner | None = None
) -> tuple[dict[str, Any], Model]:
    problem = SizingProblem(set_up(model))
    outcome = search(problem, options, observer, WorkerSetup(runner or TaskRunner(), partial(problem_of, model)))
    best = outcome.evaluator.best
    if best is None or best.is_failed:
        return _result(problem, problem.start, outcome)
    x = best_vector(outcome.evaluator)
    return _result(problem, np.append(problem.setup.groups.buildable(x[: problem.sizes]), x[problem.sizes :]), outcome)


def _result(problem: SizingProblem, x: Array, outcome: SearchOutcome | None) -> tuple[dict[str, Any], Model]:
    model, shape = problem.setup.context.model, problem.setup.shape
    fixed = _fixed(problem, x)
    if shape.names and (faults := cross_check(PartialModel(fixed))):
        raise ModelError(locate_faults(model, faults))  # a parameter's first value may collapse an element
    # A new shape or profile may bring other members or rules, so the design is read afresh, as anyone else would.
    is_new = bool(shape.names or problem.setup.groups.profiles)
    verification = (
        VerificationAnalysis(SizingProblem(set_up(fixed)), x[:0]) if is_new else VerificationAnalysis(problem, x)
    )
    verdict = Verdict(verification.problem, verification.point)
    limits, sections = verdict.limits(verification.unstable), verdict.sections(verification.unstable)
    searched = verification.point if not is_new else problem.evaluate(x)
    if not searched.is_failed:
        _explain(Verdict(problem, searched) if is_new else verdict, limits, sections, outcome)

    unstable = {name: why for name, why in verification.unstable.items() if name in problem.setup.context.cases}
    warnings = warnings_of(verification.problem.setup) + large_movements(
        verification.context, verification.state.response, verification.unstable
    )
    warnings += [
        f"case {quoted(name)} is unstable on its own: {why}."
        for name, why in verification.unstable.items()
        if name not in unstable
    ]
    warnings += map(str, locate_faults(model, verification.too_coarse()))
    code_checks = []
    if problem.has_code:
        from structopt._design.code_results import CodeResults

        results = CodeResults(verification.problem, verification.trial, verification.unstable)
        code_checks, warnings = results.to_list(), [*warnings, *results.warnings()]
    utilizations = [row["utilization"] for row in limits]
    data = {
        "format": 1,
        "version": __version__,
        "name": model.name,
        "units": model.units.model_dump(exclude_none=True),
        "status": "infeasible" if unstable or any(map(fails, utilizations)) else "feasible",
        "objective": verification.point.objective,
        "mass": float(verification.problem.masses(verification.trial).sum()),
        "utilization": None if unstable or None in utilizations else max(utilizations, default=0.0),
        "unstable": unstable,
        "sections": sections,
        "parameters": shape.values(x[problem.sizes :]),
        "ranges": {"sections": _ranges(model.sections), "parameters": _ranges(model.parameters)},
        "limits": limits,
        "code_checks": code_checks,
        "cases": CaseResults(verification.context, verification.state).to_dict(verification.unstable),
        "frequencies": verification.frequencies,
        "buckling_factors": verification.buckling_factors,
        "search": search_record(outcome),
        "warnings": warnings + (outcome.options.warnings() if outcome else []),
    }
    return data, fixed


def _explain(
    verdict: Verdict, limits: list[dict[str, Any]], sections: dict[str, Any], outcome: SearchOutcome | None
) -> None:
    """Add what only the variables and their gradients can tell."""
    for (section, name), side in verdict.sizes_at_bounds().items():
        sections[section]["at_bounds"][name] = side
    for index, change in enumerate(verdict.objective_per_percent() if outcome else ()):
        limits[index]["mass_per_percent"] = change
        if limits[index]["utilization"] is not None and fails(limits[index]["utilization"]):
            limits[index]["held_by"] = verdict.held_by(index)


def _ranges(rows: Iterable[Any]) -> dict[str, Any]:
    """What the search was free to choose, which the fixed design no longer shows."""
    free = {row.id: {name: value for name, value in row if isinstance(value, Variable | ProfileChoice)} for row in rows}
    return {
        key: {name: value.model_dump(mode="json", exclude_none=True) for name, value in values.items()}
        for key, values in free.items()
        if values
    }


def _fixed(problem: SizingProblem, x: Array) -> Model:
    """The model with the chosen value in place of each variable."""
    groups, shape = problem.setup.groups, problem.setup.shape
    model = shape.fixed(x[problem.sizes :])
    sections = []
    for section, names, sizes in zip(
        model.sections, groups.names, groups.dimensions(x[: problem.sizes]).tolist(), strict=True
    ):
        chosen = {
            name: size
            for name, size in zip(names, sizes, strict=False)
            if isinstance(getattr(section, name, None), Variable)
        }
        sections.append(section.model_copy(update=chosen))
    for row, profile in groups.chosen_profiles(x).items():
        sections[row] = sections[row].model_copy(update={"profile": profile.name})
    elements = list(model.elements)
    for index, roll in shape.rolls(problem.setup.context.structure, x[problem.sizes :]).items():
        elements[index] = elements[index].model_copy(update={"roll": roll})
    return with_values(model, sections=tuple(sections), elements=tuple(elements))
