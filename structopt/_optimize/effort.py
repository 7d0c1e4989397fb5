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
        mixed_restarts: Instead, where there are continuous variables too. Each step is then a search of its own, and
            those variables may have an optimum for each class of a plate.
        restart_work: Among many choices, over `Problem.local_search_work`: the restarts.
        annealing_work: Over the same: the stages of one annealed search, up to `max_annealing_stages`.
        random_shapes: The most that the first search among many choices explores, each with its opposite.
        enumeration_work: Under rules between a few choices, over the work of an analysis: the designs that are tried.
        trusts_predictions: Whether to leave out most of the designs that are predicted to fail.
        cuts_idle_searches: Whether the search of the continuous variables beside choices ends once it stops gaining.
        screens_cases: Whether to leave out of the search the cases that are far from governing.
    """

    restarts: float
    predicted_restarts: float
    tabulated_restarts: float
    stiffness_restarts: float
    mixed_restarts: float
    restart_work: float
    annealing_work: float
    max_annealing_stages: int
    random_shapes: int
    enumeration_work: float
    trusts_predictions: bool
    cuts_idle_searches: bool
    screens_cases: bool


_NORMAL = Effort(
    restarts=math.inf,
    predicted_restarts=14,
    tabulated_restarts=0,
    stiffness_restarts=2,
    mixed_restarts=3,
    restart_work=5e5,
    annealing_work=4e8,
    max_annealing_stages=40,
    random_shapes=1,
    enumeration_work=2e6,
    trusts_predictions=True,
    cuts_idle_searches=True,
    screens_cases=True,
)
EFFORTS = {
    "quick": _NORMAL._replace(
        restarts=0,
        predicted_restarts=0,
        stiffness_restarts=0,
        mixed_restarts=0,
        restart_work=0,
        annealing_work=1e8,
        max_annealing_stages=15,
        random_shapes=0,
        enumeration_work=0,
    ),
    "normal": _NORMAL,
    "thorough": Effort(
        restarts=math.inf,
        predicted_restarts=math.inf,
        tabulated_restarts=math.inf,
        stiffness_restarts=math.inf,
        mixed_restarts=math.inf,
        restart_work=2e7,
        annealing_work=2e9,
        max_annealing_stages=80,
        random_shapes=3,
        enumeration_work=4e7,
        trusts_predictions=False,
        cuts_idle_searches=False,
        screens_cases=False,
    ),
}
