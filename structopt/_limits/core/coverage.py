"""Which elements the model's other limits take care of, so that no warning is given about them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from structopt._arrays import Mask
from structopt._limits.core.context import CheckContext
from structopt._limits.core.scope import LimitScope
from structopt._schema.limit_row import LimitRow


def covered_by(context: CheckContext, counts: Callable[[LimitRow], bool]) -> Mask:
    """(elements,): whether a limit that `counts` selects any element of the member."""
    quiet = replace(context, faults=[])  # each limit reports its own faults
    is_covered = np.zeros(len(context.structure.ends), dtype=bool)
    for index, limit in enumerate(context.model.limits):
        if counts(limit):
            is_covered[context.members.all_elements_of(LimitScope(quiet, index, limit, []).elements)] = True
    return is_covered
