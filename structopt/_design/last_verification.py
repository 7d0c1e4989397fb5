"""Hands the verification of a design on to its report, which would otherwise make the same one again.

Only the latest is kept, and only while its design lives, so a program that holds many results holds one analysis.
"""

import weakref

from structopt._design.verification import VerificationAnalysis
from structopt._model.model import Model

# By the `id()` of the design.
_LATEST: dict[int, VerificationAnalysis] = {}


def keep_verification(fixed: Model, verification: VerificationAnalysis) -> None:
    """Only if it was made of that very model. One with variables has other checks than the fixed design."""
    _LATEST.clear()
    if verification.context.model == fixed:
        _LATEST[id(fixed)] = verification
        weakref.finalize(fixed, _LATEST.pop, id(fixed), None)


def kept_verification(fixed: Model) -> VerificationAnalysis | None:
    return _LATEST.get(id(fixed))
