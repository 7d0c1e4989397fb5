"""What each level of the option `effort` spends. No level changes how a design is verified."""

import math
from typing import NamedTuple


class Effort(NamedTuple):
    """Restarts are counted in a row, while they find nothing better. The stopping rule may allow fewer.

    Attributes:
        restarts: For a continuous problem, and for any that has no gradients to predict its moves.
        predicted_restarts: Times the number of choices, where gradients predict the moves.
        tabulated_restarts: Where profiles are rated under a code limit. The first local search then sees so far that
            a random start seldom beats it.
        stiffness_restarts: Instead, where another limit governs too and a search is cheap. Against a drift, a few
            stiff members may beat many middling ones, and no small move leads from one design to the other.
        trusts_predictions: Whether to leave out most of the designs that are predicted to fail.
        screens_cases: Whether to leave out of the search the cases that are far from governing.
    """

    restarts: float
    predicted_restarts: float
    tabulated_restarts: float
    stiffness_restarts: float
    trusts_predictions: bool
    screens_cases: bool


EFFORTS = {
    "quick": Effort(0, 0, 0, 0, trusts_predictions=True, screens_cases=True),
    "normal": Effort(math.inf, 14, 0, 2, trusts_predictions=True, screens_cases=True),
    "thorough": Effort(math.inf, math.inf, math.inf, math.inf, trusts_predictions=False, screens_cases=False),
}
