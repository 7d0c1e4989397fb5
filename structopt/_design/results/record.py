"""Verifies a design, and gathers its result in the form of `result.json`."""

from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.accuracy import coarse_element_warnings, large_displacement_warnings
from structopt._design.imperfections import verify_with_imperfections
from structopt._design.last_verification import keep_verification
from structopt._design.problem import SizingProblem
from structopt._design.results.analysis_conditions import analysis_conditions
from structopt._design.results.bounds import ActiveBounds
from structopt._design.results.cases import CaseResults
from structopt._design.results.conflicts import conflict_entries
from structopt._design.results.fixed_model import fixed_model, variable_ranges
from structopt._design.results.members import member_entries
from structopt._design.results.moving_parts import moving_parts
from structopt._design.results.multipliers import objective_per_percent
from structopt._design.results.next_lighter import next_lighter_entries
from structopt._design.results.omissions import omission_warnings
from structopt._design.results.storeys import storey_entries
from structopt._design.results.utilizations import Utilizations
from structopt._design.setup import set_up, warnings_of
from structopt._design.verification import VerificationAnalysis
from structopt._errors import ModelError, quoted
from structopt._feasibility import fails
from structopt._model.model import Model, case_table_of, locate_faults
from structopt._model.partial import PartialModel
from structopt._model.validation import cross_check
from structopt._optimize.methods import SearchOutcome, best_vector, search_record
from structopt._optimize.problem import Point
from structopt._version import __version__


def build_result(
    problem: SizingProblem, x: Array, outcome: SearchOutcome | None, verification: VerificationAnalysis | None = None
) -> tuple[dict[str, Any], Model]:
    """The result of a design, and the model with its values fixed.

    `outcome` is None if there was no search. `verification` is that of this design, if it has been made already.
    """
    setup = problem.setup
    model = setup.context.model
    fixed = fixed_model(problem, x)
    verification = verification or verify(problem, x)
    utilizations = Utilizations(verification.problem, verification.point)
    limits = utilizations.limits(verification.unstable)
    sections = utilizations.sections(verification.unstable)

    # The fixed model has no variables, so bounds and gradients come from the problem that was searched.
    searched = verification.point if verification.problem is problem else _searched_point(problem, x, outcome)
    if not searched.is_failed:
        for section_id, dimension, side in ActiveBounds(problem, searched).of_sizes():
            sections[section_id]["at_bounds"][dimension] = side
        if outcome:
            _add_costs_and_causes(limits, problem, searched)

    unstable = verification.unstable_where_checked
    warnings = _analysis_warnings(model, verification, unstable)
    warnings += omission_warnings(verification, limits)
    code_checks = []
    connectors: dict[int, int] = {}
    conditions = [{"kind": row.kind, "nodes": [], "text": row.text} for row in model.import_conditions]
    conditions += analysis_conditions(verification)
    if problem.has_code:
        from structopt._design.results.code_checks import CodeResults

        code_results = CodeResults(verification.problem, verification.trial, verification.unstable)
        code_checks = code_results.to_list()
        connectors = code_results.connectors
        conditions += code_results.conditions()
    if outcome:
        warnings += outcome.options.warnings()

    is_feasible = not unstable and not any(fails(entry["utilization"]) for entry in limits)
    if outcome and is_feasible and not searched.is_failed:
        for section_id, entry in next_lighter_entries(problem, searched, outcome, verify).items():
            sections[section_id]["next_lighter"] = entry
    result = {
        "format": 1,
        "version": __version__,
        "name": model.name,
        "units": model.units.model_dump(exclude_none=True),
        "status": "feasible" if is_feasible else "infeasible",
        "objective": verification.point.objective,
        "mass": float(verification.problem.masses(verification.trial).sum()),
        "utilization": greatest_utilization(limits, unstable),
        "unstable": unstable,
        "moving_parts": moving_parts(verification, limits, unstable),
        "sections": sections,
        "parameters": setup.shape.parameter_values(x[problem.size_count :]),
        "ranges": {"sections": variable_ranges(model.sections), "parameters": variable_ranges(model.parameters)},
        "members": member_entries(verification, connectors),
        "storeys": storey_entries(verification),
        "limits": limits,
        "conflicts": conflict_entries(problem, searched, limits) if outcome and not is_feasible else [],
        "conditions": conditions,
        "code_checks": code_checks,
        "combinations": case_table_of(verification.context.model).combinations_as_dict(),
        "cases": CaseResults(verification.context, verification.state).to_dict(verification.unstable),
        "frequencies": verification.frequencies,
        "buckling_factors": verification.buckling_factors,
        "search": search_record(outcome),
        "warnings": warnings,
    }
    keep_verification(fixed, verification)
    return result, fixed


def greatest_utilization(limits: list[dict[str, Any]], unstable: dict[str, str]) -> float | None:
    """Of a result's limits. None if a case that is checked is `unstable`, or a member is unchecked."""
    by_limit = [entry["utilization"] for entry in limits]
    return None if unstable or None in by_limit else max(by_limit, default=0.0)


def verify(problem: SizingProblem, x: Array) -> VerificationAnalysis:
    """A new shape or profile may bring other members or clauses, so such a design is read afresh, as a fixed model.

    So is one with rules between listed sizes, for which the search has no checks.
    """
    setup = problem.setup
    fixed = fixed_model(problem, x)
    if setup.shape.names:
        faults = cross_check(PartialModel(fixed))  # a parameter's first value may collapse an element
        if faults:
            raise ModelError(locate_faults(setup.context.model, faults))
    if setup.shape.names or setup.sizes.profiles or any(setup.listed_rules):
        return verify_with_imperfections(SizingProblem(set_up(fixed)), np.zeros(0))
    return verify_with_imperfections(problem, x)


def _searched_point(problem: SizingProblem, x: Array, outcome: SearchOutcome | None) -> Point:
    # With `each`, the search was of another grouping, whose constraints are not this problem's.
    searched = outcome.evaluator.problem if outcome else None
    best = outcome.evaluator.best if outcome and getattr(searched, "original", searched) is problem else None
    if outcome and best and best.is_feasible and best.detail and np.array_equal(best_vector(outcome.evaluator), x):
        return best.with_x(x)
    return problem.evaluate(x)


def _add_costs_and_causes(limits: list[dict[str, Any]], problem: SizingProblem, point: Point) -> None:
    """Give each limit's entry what the limit costs and, if it fails, what holds it back."""
    utilizations = Utilizations(problem, point)
    bounds = ActiveBounds(problem, point)
    costs = objective_per_percent(problem, point, utilizations.limit_of)
    for index, entry in enumerate(limits):
        entry["mass_per_percent"] = costs[index]
        if entry["utilization"] is not None and fails(entry["utilization"]):
            entry["held_by"] = bounds.holding_back(index, utilizations)


def _analysis_warnings(model: Model, verification: VerificationAnalysis, failing_cases: dict[str, str]) -> list[str]:
    """The warnings about the model and its analysis. `failing_cases` are unstable, and part of the verdict already."""
    warnings = warnings_of(verification.problem.setup)
    warnings += large_displacement_warnings(verification)
    for case, reason in verification.unstable.items():
        if case not in failing_cases:
            warnings.append(f"case {quoted(case)} is unstable on its own: {reason}.")
    warnings += [str(problem) for problem in locate_faults(model, coarse_element_warnings(verification))]
    return warnings
