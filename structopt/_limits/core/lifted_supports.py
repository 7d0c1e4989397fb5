"""What supports that lift make of the spans. One that bears ends a span, and one that has lifted is not there."""

import numpy as np

from structopt._arrays import Index, Mask
from structopt._fem.response import Response
from structopt._limits.core.stretches import FIRST, LAST, NO_ROOT, ROOT, Stretches


class LiftedSupports:
    """The supports of the runs in one design. A case is a position in the `cases` that it was made for.

    Attributes:
        has_lifted: (points, cases, directions) whether the support that held the point has let go.
    """

    def __init__(self, stretches: Stretches, response: Response, cases: Index) -> None:
        self._stretches = stretches
        at_nodes = np.zeros((len(response.loading.structure.coordinates), len(cases)), dtype=bool)
        if response.lifted is not None:
            supports = response.loading.dof_map.supports
            at_nodes[supports.node[supports.lifting]] = response.lifted[cases].T
        self.has_lifted: Mask = at_nodes[stretches.runs.node, :, None] & stretches.can_lift[:, None]

    def ends_span(self, point: Index, case: Index, direction: Index) -> Mask:
        """Whether a rigid support that could lift there still bears."""
        bears = ~self.has_lifted[point, case, direction]
        ends_span: Mask = bears & self._stretches.is_stop_if_bearing[point, direction]
        return ends_span

    def root(self, first: Index, last: Index, case: Index, direction: Index) -> Index:
        """The end that holds each span as a cantilever, since the other has lifted. Otherwise NO_ROOT."""
        at_first, at_last = (self.has_lifted[point, case, direction] for point in (first, last))
        is_rigid = self._stretches.runs.is_rigid
        return np.select([at_last & ~at_first & is_rigid[first], at_first & ~at_last & is_rigid[last]], [0, 1], NO_ROOT)

    def free_the_tips(self, spans: Index) -> None:
        """In place, make cantilevers in a table of spans (elements, cases, directions, 3).

        An overhang whose root has lifted is the far part of the cantilever behind it.
        """
        if not self.has_lifted.any():
            return
        element, case, direction = np.nonzero((spans[..., FIRST] >= 0) & (spans[..., ROOT] == NO_ROOT))
        rows = spans[element, case, direction]
        rows[:, ROOT] = self.root(rows[:, FIRST], rows[:, LAST], case, direction)
        for root, tip in ((0, LAST), (1, FIRST)):
            is_so = rows[:, ROOT] == root
            rows[is_so, tip] = self._stretches.tip_beyond[rows[is_so, tip], direction[is_so], 1 - root]
        spans[element, case, direction] = rows

        behind = spans[self._stretches.element_behind[:, None], *np.indices(spans.shape[1:-1])]
        points = self._stretches.runs.points[:, None, None]
        reaches_over = (behind[..., FIRST] <= points.min(axis=-1)) & (behind[..., LAST] >= points.max(axis=-1))
        spans[reaches_over] = behind[reaches_over]
