"""Warnings of what the plain limits miss: they are met, and yet the design fails in a way that they seem to cover.

Users choose their limits, so the verdict stays. Each warning gives the number, and is worked out once, for the result.
"""

from collections.abc import Callable, Iterable
from typing import Any

from structopt._design.results.missed_buckling import missed_buckling
from structopt._design.results.missed_lateral_buckling import missed_lateral_buckling
from structopt._design.results.missed_preload import missed_preload
from structopt._design.results.missed_sag import missed_sag
from structopt._design.results.missed_shear import missed_shear
from structopt._design.results.missed_twisting import missed_twisting
from structopt._design.verification import VerificationAnalysis
from structopt._errors import Fault
from structopt._feasibility import fails
from structopt._limits.core.scope import LimitScope
from structopt._limits.registry import cases_of
from structopt._model.model import locate_faults

# It is given those of the model's limits of its types that are met, and is not called if there are none.
# A scope's `cases` are numbers in `verification.trial.state`, where every one of them is stable.
Finder = Callable[[VerificationAnalysis, list[LimitScope]], Iterable[Fault]]

# Each finder, with the types of limit whose omission it looks for.
_FINDERS: list[tuple[Finder, tuple[str, ...]]] = [
    (missed_buckling, ("stress", "buckling")),
    (missed_lateral_buckling, ("stress", "buckling")),
    (missed_twisting, ("stress", "buckling", "stability")),
    (missed_shear, ("stress",)),
    (missed_sag, ("displacement",)),
    (missed_preload, ("frequency",)),
]


def omission_warnings(verification: VerificationAnalysis, limit_entries: list[dict[str, Any]]) -> list[str]:
    """`limit_entries` are the `limits` of the result."""
    context = verification.problem.setup.context
    model = context.model
    met = [
        LimitScope(context, index, limit, cases_of(limit, model))
        for index, (limit, entry) in enumerate(zip(model.limits, limit_entries, strict=True))
        if entry["utilization"] is not None and not fails(entry["utilization"])
    ]
    faults: list[Fault] = []
    for find, types in _FINDERS:
        scopes = [scope for scope in met if scope.limit.type in types]
        if scopes:
            faults += find(verification, scopes)
    return [str(problem) for problem in locate_faults(model, faults)]
