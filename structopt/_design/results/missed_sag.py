"""What a limit on the displacement of nodes misses: the movement of a beam between them."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index, among
from structopt._design.verification import VerificationAnalysis
from structopt._errors import Fault, quoted
from structopt._fem.polynomials import evaluate, peak_stations
from structopt._fem.response import Response
from structopt._limits.core.coverage import covered_by
from structopt._limits.core.scope import LimitScope

# A peak seldom lies right on a node. Up to this multiple of the limit is not worth a word.
_TOLERATED_RATIO = 1.05


def missed_sag(verification: VerificationAnalysis, scopes: list[LimitScope]) -> Iterator[Fault]:
    """For each limit, the element that moves furthest past it, of those with both ends limited."""
    context = scopes[0].context
    structure = context.structure
    if not structure.is_frame.any():
        return
    is_unchecked = structure.is_frame & ~covered_by(context, lambda limit: limit.type == "deflection")
    segments = context.loading.load_segments
    for scope in scopes:
        is_limited = among(structure.ends, scope.nodes, len(structure.coordinates)).all(axis=1)
        _, segment = segments.of(np.flatnonzero(is_unchecked & is_limited))
        if not len(segment):
            continue
        names = scope.limit.directions or "xyz"[: structure.axis_count]
        axes = np.array(["xyz".index(name) for name in names])
        cases = scope.cases.ravel().tolist()
        peaks = np.array([_greatest_movement(verification.trial.state.response, segment, axes, case) for case in cases])
        allowed = float(scope.limit.max or 0)
        if peaks.max() > _TOLERATED_RATIO * allowed:
            case, position, axis = np.unravel_index(peaks.argmax(), peaks.shape)
            element = quoted(context.model.elements[segments.element[segment[position]]].id)
            movement = f"{peaks.max():.3g} {context.scales.label('length')} in {names[axis]}"
            yield Fault(
                ("limits", scope.index),
                f"this limit is met at the nodes, but between them element {element} moves {movement} in case "
                f"{quoted(context.cases[cases[case]])}, which is {peaks.max() / allowed:.2f} times the limit. "
                'Add a limit of the type "deflection", or a node there.',
            )


def _greatest_movement(response: Response, segment: Index, axes: Index, case: int) -> Array:
    """(segments, axes): the greatest magnitude of the displacement along each global axis."""
    loading = response.loading
    element = loading.load_segments.element[segment]
    to_global = loading.elements.axes[element, 1:].swapaxes(1, 2)[:, axes]
    curves = to_global @ response.deflections(segment, np.full(len(segment), case))
    at_ends = response.translation(loading.structure.ends[element, None], axes[:, None], np.array(case))
    curves[..., 0] += at_ends[..., 0]
    curves[..., 1] += at_ends[..., 1] - at_ends[..., 0]

    both_signs = np.stack([curves, -curves])
    start, end = (
        np.broadcast_to(limit[segment, None], both_signs.shape[:-1])
        for limit in (loading.load_segments.start, loading.load_segments.end)
    )
    greatest: Array = evaluate(both_signs, peak_stations(both_signs, start, end)).max(axis=(0, -1))
    return greatest
