"""The imperfections of the joints that a design must be verified with, and those of them that it fails under."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from structopt._arrays import Array
from structopt._design.problem import SizingProblem
from structopt._design.setup import Setup, set_up
from structopt._design.verification import VerificationAnalysis
from structopt._feasibility import MAX_UTILIZATION
from structopt._limits.core.imperfection import JointImperfection
from structopt._limits.core.scope import LimitScope
from structopt._limits.registry import cases_of

if TYPE_CHECKING:
    from structopt._limits.code.check import CodeCheck


def verify_with_imperfections(problem: SizingProblem, x: Array) -> VerificationAnalysis:
    """Verify a design in all its cases, and under the worst imperfections for it. Raises ModelError.

    They are found from the design alone, so the verdict does not depend on how a search came by it.
    """
    context = problem.setup.context
    if context.joint_imperfections or context.screen is not None:
        problem = SizingProblem(set_up(context.model))
    verification = VerificationAnalysis(problem, x)
    imperfections = tuple(_worst_imperfections(verification)) if problem.has_code else ()
    if not imperfections:
        return verification
    return verification.extended_to(SizingProblem(_with_imperfections(verification, imperfections)))


def _with_imperfections(verification: VerificationAnalysis, imperfections: tuple[JointImperfection, ...]) -> Setup:
    """The same checks, so that what they have found of the design is kept, and then those of the imperfections."""
    from structopt._limits.code.build import joint_imperfection_checks

    setup = verification.problem.setup
    context = copy(setup.context)
    context.joint_imperfections = imperfections
    context.code_analyses = list(context.code_analyses)
    checks = list(setup.checks)
    for index, basis in {check.basis.limit: check.basis for check in _code_checks(verification)}.items():
        limit = context.model.limits[index]
        checks += joint_imperfection_checks(LimitScope(context, index, limit, cases_of(limit, context.model)), basis)
    return replace(setup, context=context, checks=checks)


def _worst_imperfections(verification: VerificationAnalysis) -> Iterator[JointImperfection]:
    # Imported here, so that a model with no code limit starts without loading the codes.
    from structopt._limits.code.worst_imperfections import ImperfectionFinder

    setup = verification.problem.setup
    trial = verification.trial
    checks_by_limit = defaultdict(list)
    for check in _code_checks(verification):
        checks_by_limit[check.basis.limit].append(check)
    for checks in checks_by_limit.values():
        number = checks[0].basis.analysis_number
        solution = None if number is None else trial.code_analyses[number].solution
        yield from ImperfectionFinder(setup.context, trial.state, checks, solution).find()


def failed_imperfections(verification: VerificationAnalysis) -> dict[JointImperfection, float]:
    """The worst imperfection of each section that fails under one, with the greatest utilization that it causes."""
    if not verification.context.joint_imperfections:
        return {}
    failed: dict[JointImperfection, float] = {}
    for check in _code_checks(verification):
        imperfections = check.basis.joint_imperfections
        if not imperfections:
            continue
        utilization = check.governing_ratios(verification.trial.state, check.items).utilization
        for section in np.unique(check.items.section[utilization > MAX_UTILIZATION]):
            worst = np.where(check.items.section == section, utilization, 0).argmax()
            imperfection = imperfections[check.items.analyzed[worst]]
            failed[imperfection] = max(failed.get(imperfection, 0), float(utilization[worst]))
    return failed


def _code_checks(verification: VerificationAnalysis) -> list["CodeCheck"]:
    from structopt._limits.code.check import CodeCheck

    return [check for check in verification.problem.setup.checks if isinstance(check, CodeCheck)]
