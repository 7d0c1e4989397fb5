"""The greatest and the least internal forces along elements, over many cases."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, ranges
from structopt._design.curves import Curves
from structopt._fem.polynomials import evaluate, extremes
from structopt._fem.structure import AXIAL
from structopt._limits.registry import default_cases, strength_cases

# Evenly along a piece of a frame element, besides its two peaks.
_STATIONS = 13
# Pieces times cases in one batch, to bound the memory.
_BATCH = 20_000


class EnvelopeCases(NamedTuple):
    """`stable` and `unstable` are ids. `are_checked` says that limits check them for strength."""

    stable: list[str]
    unstable: list[str]
    are_checked: bool


def envelope_cases(curves: Curves) -> EnvelopeCases:
    """Those checked for strength, or else the combinations, or else the load cases."""
    checked = strength_cases(curves.model)
    cases = checked or default_cases(curves.model)
    unstable = curves.verification.unstable
    return EnvelopeCases(
        stable=[case for case in cases if case not in unstable],
        unstable=[case for case in cases if case in unstable],
        are_checked=bool(checked),
    )


@dataclass(frozen=True)
class Envelope:
    """A piece is a length of an element on which each diagram is one polynomial. Bars alone have only `AXIAL`.

    Attributes:
        place: (pieces,) the position of its element among those that were asked for.
        stations: (forces, pieces, stations) as fractions of the element's length. They include both peaks.
        bounds: (forces, pieces, stations, 2) the greatest value and the least.
        element: (forces, pieces, 2) the element that has the piece's greatest value, and its least.
        case: Likewise, the position of the case among those that were asked for.
    """

    place: Index
    stations: Array
    bounds: Array
    element: Index
    case: Index

    def magnitudes(self, force: Index | int) -> Array:
        """(elements,): the greatest magnitude of a force, or of one force for each element."""
        count = self.place[-1] + 1
        of_piece = np.broadcast_to(force, count)[self.place]
        magnitudes = np.zeros(count)
        np.maximum.at(magnitudes, self.place, np.abs(self.bounds[of_piece, np.arange(len(of_piece))]).max(axis=(1, 2)))
        return magnitudes


def envelope_of(curves: Curves, cases: list[str], twins: Index) -> Envelope:
    """`twins` (frames, elements) has the like elements of one frame or more. The envelope is over the frames too."""
    place, start, end, segments = _common_pieces(curves, twins)
    numbers = np.array([curves.context.row_numbers["cases"][case] for case in cases])
    has_frames = bool(curves.structure.is_frame[twins].any())
    step = max(_BATCH // (len(twins) * len(cases)), 1)
    batches = []
    for first in range(0, len(place), step):
        batch = slice(first, first + step)
        segment, case = np.broadcast_arrays(segments[batch, :, None], numbers)
        polynomials = curves.internal_forces(segment.ravel(), case.ravel())
        if not has_frames:
            polynomials = polynomials[:, : AXIAL + 1]
        by_force = polynomials.reshape(len(segment), -1, *polynomials.shape[1:]).transpose(2, 0, 1, 3)
        batches.append(_bounds(by_force, start[batch], end[batch], _STATIONS if has_frames else 0))
    stations, bounds, governing = (np.concatenate(parts, axis=1) for parts in zip(*batches, strict=True))
    frame, case = np.divmod(governing, len(cases))
    return Envelope(place, stations, bounds, twins[frame, place[:, None]], case)


def _common_pieces(curves: Curves, twins: Index) -> tuple[Index, Array, Array, Index]:
    """Each element cut wherever any of its twins is: the place, start and end of each piece, and its segments."""
    starts = curves.stations[:, 0]
    first = np.searchsorted(curves.element, twins.ravel())
    owner, segment = ranges(first, np.searchsorted(curves.element, twins.ravel(), side="right") - first)
    # Complex numbers sort by their real parts, and then by their imaginary ones.
    cuts = np.unique(owner % twins.shape[1] + 1j * starts[segment])
    place = cuts.real.astype(np.intp)
    start = cuts.imag
    end = np.where(np.diff(place, append=-1) == 0, np.roll(start, -1), 1.0)
    segments = np.searchsorted(curves.element + 1j * starts, twins.T[place] + 1j * start[:, None], side="right") - 1
    return place, start, end, segments


def _bounds(polynomials: Array, start: Array, end: Array, count: int) -> tuple[Array, Array, Index]:
    """From (forces, pieces, cases, coefficients): the stations, the bounds there, and the cases of the two peaks."""
    peaks, at = extremes(polynomials, start[:, None], end[:, None])
    governing = peaks.argmax(axis=2)
    at_peaks = np.take_along_axis(np.broadcast_to(at, peaks.shape), governing[:, :, None], axis=2)[:, :, 0]
    even = np.broadcast_to(np.linspace(start, end, count, axis=1), (*at_peaks.shape[:2], count))
    stations = np.sort(np.concatenate([even, at_peaks], axis=2))
    values = evaluate(polynomials, stations[:, :, None])
    return stations, np.stack([values.max(axis=2), values.min(axis=2)], axis=-1), governing
