"""What each level of the option `effort` spends. No level changes how a design is verified."""

import math
from typing import NamedTuple


class Effort(NamedTuple):
    """
    Attributes:
        max_restarts: The most restarts in a row that may find nothing better. The stopping rule may allow fewer.
        max_predicted_restarts: The same among discrete options whose effects are predicted from gradients. There the
            first local search starts from a good guess, and a random start seldom beats it.
        trusts_predictions: Whether to leave out most of the designs that are predicted to fail.
        screens_cases: Whether to leave out of the search the cases that are far from governing.
    """

    max_restarts: float
    max_predicted_restarts: float
    trusts_predictions: bool
    screens_cases: bool


EFFORTS = {
    "quick": Effort(max_restarts=0, max_predicted_restarts=0, trusts_predictions=True, screens_cases=True),
    "normal": Effort(max_restarts=math.inf, max_predicted_restarts=0, trusts_predictions=True, screens_cases=True),
    "thorough": Effort(math.inf, math.inf, trusts_predictions=False, screens_cases=False),
}
