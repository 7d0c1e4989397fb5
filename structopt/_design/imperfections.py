"""The imperfections of the joints that a design must be verified with, and those of them that it fails under."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from structopt._arrays import Array
from structopt._design.problem import SizingProblem
from structopt._design.setup import set_up
from structopt._design.verification import VerificationAnalysis
from structopt._feasibility import MAX_UTILIZATION
from structopt._limits.core.imperfection import JointImperfection

if TYPE_CHECKING:
    from structopt._limits.code.check import CodeCheck


def verify_with_imperfections(problem: SizingProblem, x: Array) -> VerificationAnalysis:
    """Verify a design under its limits, and under the worst imperfections for it. Raises ModelError.

    They are found from the design alone, so the verdict does not depend on how a search came by it.
    """
    context = problem.setup.context
    if context.joint_imperfections:
        problem = SizingProblem(set_up(context.model))
    verification = VerificationAnalysis(problem, x)
    imperfections = list(_worst_imperfections(verification)) if problem.has_code else []
    if not imperfections:
        return verification
    return VerificationAnalysis(SizingProblem(set_up(context.model, imperfections)), x)


def _worst_imperfections(verification: VerificationAnalysis) -> Iterator[JointImperfection]:
    # Imported here, so that a model with no code limit starts without loading the codes.
    from structopt._limits.code.worst_imperfections import ImperfectionFinder

    setup = verification.problem.setup
    trial = verification.trial
    checks_by_limit = defaultdict(list)
    for check in _code_checks(verification):
        checks_by_limit[check.basis.limit].append(check)
    for checks in checks_by_limit.values():
        yield from ImperfectionFinder(setup.context, trial.analysis, trial.state, checks).find()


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
