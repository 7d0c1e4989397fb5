"""What a limit on the frequency of the unloaded structure misses: compression lowers it, and tension raises it."""

from collections.abc import Iterator

import numpy as np

from structopt._design.verification import VerificationAnalysis
from structopt._errors import Fault, quoted
from structopt._limits.core.scope import LimitScope
from structopt._limits.frequency import natural_frequencies
from structopt._limits.registry import default_cases

# Any load shifts a frequency that is on its limit. Up to this multiple is not worth a word.
_TOLERATED_RATIO = 1.05


def missed_preload(verification: VerificationAnalysis, scopes: list[LimitScope]) -> Iterator[Fault]:
    """For each limit, the case whose axial forces take the frequency furthest past it."""
    context = verification.context
    state = verification.state
    names = [name for name in default_cases(context.model) if name not in verification.unstable]
    if context.model.analysis.preload is not None or not names:
        return
    mode_count = max(scope.limit.mode for scope in scopes)
    hertz = np.zeros((len(names), mode_count))  # which stays so where a case buckles
    for row, name in enumerate(names):
        case = context.cases.index(name)
        if state.modes.preload_buckling(case) is None:
            hertz[row] = natural_frequencies(context, state, mode_count, case)

    for scope in scopes:
        limit = scope.limit
        of_mode = hertz[:, limit.mode - 1]
        if limit.min is not None and _TOLERATED_RATIO * of_mode.min() < limit.min:
            worst = of_mode.argmin()
        elif limit.max is not None and of_mode.max() > _TOLERATED_RATIO * limit.max:
            worst = of_mode.argmax()
        else:
            continue
        outcome = f"mode {limit.mode} is at {of_mode[worst]:.4g} Hz" if of_mode[worst] else "the structure buckles"
        yield Fault(
            ("limits", scope.index),
            f"this limit is met unloaded, at {verification.frequencies[limit.mode - 1]:.4g} Hz, but under the axial "
            f"forces of case {quoted(names[worst])} {outcome}. "
            "If it vibrates under a load, name that case in the setting preload.",
        )
