"""What a limit on normal stress misses: shear and torsion."""

from collections.abc import Iterator

import numpy as np

from structopt._design.verification import VerificationAnalysis
from structopt._errors import Fault, quoted
from structopt._limits.core.items import Items
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.segment_items import segment_items
from structopt._limits.von_mises import VonMisesStress, has_shear_stresses

# Shear adds a little to nearly every beam that is sized to its limit. Up to this multiple is not worth a word.
_TOLERATED_RATIO = 1.1
# Items are rated in batches of this many, to bound the memory.
_BATCH = 2000


def missed_shear(verification: VerificationAnalysis, scopes: list[LimitScope]) -> Iterator[Fault]:
    """For each limit, the element whose von Mises stress is furthest above it."""
    context = scopes[0].context
    structure = context.structure
    if not structure.is_frame.any():
        return
    state = verification.trial.state
    is_known = structure.is_frame & has_shear_stresses(context)[structure.section]
    for scope in scopes:
        limit = scope.limit
        elements = scope.elements[is_known[scope.elements]]
        has_both_signs = limit.max or (limit.tension and limit.compression)
        if limit.measure == "von_mises" or not has_both_signs or not len(elements):
            continue
        allowed = limit.max or max(limit.tension, limit.compression)
        check = VonMisesStress(context, [segment_items(context, scope.index, elements, scope.cases)])
        batches = np.split(np.arange(len(check)), range(_BATCH, len(check), _BATCH))
        sampled = np.concatenate([check.sampled_stress(state, check.items.select(batch)) for batch in batches])
        worst = Items(check.items.select(np.array([sampled.argmax()])), allowed=np.array([allowed]))
        stress = check.value_and_limit(state, worst)[0].max() / context.scales.stress
        if stress > _TOLERATED_RATIO * allowed:
            element = quoted(context.model.elements[worst.element[0]].id)
            case = quoted(context.cases[worst.case[0]])
            yield Fault(
                ("limits", scope.index),
                f"this limit is met, but with shear and torsion the von Mises stress of element {element} in case "
                f"{case} is {stress:.4g} {context.scales.label('stress')}, which is {stress / allowed:.2f} times the "
                'limit. To limit that, give it the measure "von_mises".',
            )
