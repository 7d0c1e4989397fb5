"""Where along each zone its forces are read: at their peaks, and at the quarter points of its diagrams."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, ranges
from structopt._fem.polynomials import evaluate, extremes
from structopt._fem.response import Response
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, TORQUE
from structopt._limits.code.zones import BAY, MEMBER, RUN, WHOLE_BAY, WHOLE_ZONE, ZONE, Runs
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.members import MemberLengths

_POSITIVE, _NEGATIVE, _EITHER, _FLANGE = range(4)
# Each peak: its force, the length that it is sought in, and its sign.
_PEAKS = {
    # A member whose section changes buckles no sooner than its weakest section would under its greatest forces.
    "compression": (AXIAL, WHOLE_BAY, _NEGATIVE),
    "member_compression": (AXIAL, MEMBER, _NEGATIVE),
    "whole_major": (MOMENT_Z, WHOLE_ZONE, _EITHER),
    "tension": (AXIAL, BAY, _POSITIVE),
    "moment_major": (MOMENT_Z, ZONE, _FLANGE),
    "moment_minor": (MOMENT_Y, BAY, _EITHER),
    "member_major": (MOMENT_Z, RUN, _EITHER),
    "member_minor": (MOMENT_Y, RUN, _EITHER),
    "zone_major": (MOMENT_Z, ZONE, _EITHER),
    "shear_major": (SHEAR_Y, ZONE, _EITHER),
    "shear_minor": (SHEAR_Z, ZONE, _EITHER),
    "torsion": (TORQUE, ZONE, _EITHER),
}
# Each diagram: its force, its length, and its peak.
DIAGRAMS = {
    "zone": (MOMENT_Z, ZONE, "zone_major"),
    "member": (MOMENT_Z, RUN, "member_major"),
    "bay": (MOMENT_Y, BAY, "moment_minor"),
}
TOGETHER = {
    "axial_here": AXIAL,
    "major_here": MOMENT_Z,
    "minor_here": MOMENT_Y,
    "shear_major_here": SHEAR_Y,
    "shear_minor_here": SHEAR_Z,
}
_QUARTERS = np.linspace(0, 1, 5)


class Pieces:
    """The runs of one geometry, cut at every node, load and restraint, in order along each member."""

    def __init__(self, context: CheckContext, zones: Items, spans: Array, lengths: MemberLengths) -> None:
        segments, first = context.loading.segments, context.members.first_element
        self._extent, self._zones, self.spans = lengths.extent, zones, spans
        # One axis holds all the members, each on a length of 1.
        self._offset, self._length = 2.0 * first, lengths.member
        segment = segments.of(context.members.all_elements_of(zones.element))[1]
        element = segments.element[segment]
        start, end = self._extent[element].T
        ends = np.stack([start + (end - start) * at[segment] for at in (segments.start, segments.end)], axis=1)
        ends = np.sort(self._key(element[:, None], ends), axis=1)
        keys = self._key(zones.element[:, None, None], spans)
        cuts = np.unique(np.append(ends, keys))
        cuts = cuts[np.append(True, np.diff(cuts) > 1e-9)]
        order, middle = np.argsort(ends[:, 0]), (cuts[:-1] + cuts[1:]) / 2
        owner = order[np.searchsorted(ends[order, 0], middle) - 1]
        kept = middle < ends[owner, 1]
        self._low, middle, owner = cuts[:-1][kept], middle[kept], owner[kept]
        self.segment, self.element = segment[owner], element[owner]
        bounds = (np.stack([self._low, cuts[1:][kept]], axis=1) - self._offset[self.element, None]) * self._length[
            self.element, None
        ]
        self.start, self.end = np.sort(self._fraction(self.element[:, None], bounds), axis=1).clip(0, 1).T
        # (zones, spans): the pieces of each span. One that is not there in this shape is lent a piece.
        self.first: Index = np.minimum(np.searchsorted(middle, keys[..., 0]), len(middle) - 1)
        self.count: Index = np.maximum(np.searchsorted(middle, keys[..., 1]) - self.first, 1)

    def _key(self, element: Index, distance: Array) -> Array:
        key: Array = self._offset[element] + distance / self._length[element]
        return key

    def _fraction(self, element: Index, distance: Array) -> Array:
        start, end = self._extent[element, 0], self._extent[element, 1]
        fraction: Array = (distance - start) / (end - start)
        return fraction

    def at(self, span: int, shares: Array, side: int) -> tuple[Index, Array]:
        """(zones, shares) twice: the piece on one side of each share of a span, and the fraction of its element."""
        start, end = self.spans[:, span, :1], self.spans[:, span, 1:]
        distance, first = start + (end - start) * shares, self.first[:, span, None]
        piece = np.searchsorted(self._low, self._key(self._zones.element[:, None], distance) + 1e-9 * side) - 1
        piece = np.clip(piece, first, first + self.count[:, span, None] - 1)
        return piece, self._fraction(self.element[piece], distance)

    def share(self, zone: Index, span: Index, piece: Index, at: Array) -> Array:
        """How far along a span these places are."""
        start, end = self._extent[self.element[piece], 0], self._extent[self.element[piece], 1]
        low, high = self.spans[zone, span, 0], self.spans[zone, span, 1]
        share: Array = (start + (end - start) * at - low) / np.maximum(high - low, 1e-300)
        return share


@dataclass(frozen=True)
class _Reading:
    """Its arrays are (cases, zones)."""

    force: int
    span: int
    piece: Index
    at: Array
    value: Array
    is_tied: bool = False  # to its share of the span; a peak is so only at an end


class Places:
    """Found on a design as it is, and read again with a complex step. Items count through the zones, case by case."""

    def __init__(
        self, response: Response, cases: Index, pieces: Pieces, runs: Runs, flange: Array, diagrams: list[str]
    ) -> None:
        self._pieces, self._signs, self._cases, self._flange = pieces, runs.signs, cases, flange
        self._curves = response.internal_forces(pieces.segment, cases[:, None]) * runs.signs[pieces.element, :, None]
        self._peaks = extremes(self._curves, pieces.start[:, None], pieces.end[:, None])
        self._rows = np.arange(len(cases))[:, None]
        self._readings = {name: self._peak(*form) for name, form in _PEAKS.items()}
        for name in diagrams:
            force, span, _ = DIAGRAMS[name]
            # A concentrated moment makes a jump, and its greater side counts.
            sides = [pieces.at(span, _QUARTERS, side) for side in (-1, 1)]
            values = [evaluate(self._curves[:, piece, force], at[..., None])[..., 0] for piece, at in sides]
            is_before = np.abs(values[0]) > np.abs(values[1])
            piece, at, value = (np.where(is_before, *pair) for pair in (*zip(*sides, strict=True), values))
            for n in range(len(_QUARTERS)):
                self._readings[f"{name} {n}"] = _Reading(force, span, piece[..., n], at[..., n], value[..., n], True)

    def _best(self, span: int, values: Callable[[Index, Index], Array]) -> tuple[Index, Index]:
        """The piece of each zone's span where `values(zone, piece)` is greatest, and its place among those pairs."""
        count = self._pieces.count[:, span]
        zone, piece = ranges(self._pieces.first[:, span], count)
        found, starts = np.nan_to_num(values(zone, piece), nan=np.inf), np.cumsum(count) - count
        is_best = found == np.maximum.reduceat(found, starts, axis=1)[:, zone]
        pair = np.minimum.reduceat(np.where(is_best, np.arange(len(zone)), len(zone)), starts, axis=1)
        return piece[pair], pair

    def _peak(self, force: int, span: int, sign: int) -> _Reading:
        values, places = (part[:, :, force] for part in self._peaks)
        if sign == _EITHER:
            piece = self._best(span, lambda _, piece: values.max(axis=-1)[:, piece])[0]
            side = values[self._rows, piece].argmax(axis=-1)
        else:
            side = 1 * (self._flange < 0) if sign == _FLANGE else np.full(len(self._flange), sign)
            piece = self._best(span, lambda zone, piece: values[:, piece, side[zone]])[0]
        return _Reading(
            force, span, piece, places[self._rows, piece, side], values[self._rows, piece, side] * (1 - 2 * side)
        )

    def find_worst_section(self, rate: Callable[[Index, dict[str, Array]], Array]) -> None:
        """`rate` takes items, and forces (stations, items) that act together. Each flange has its own worst place."""
        pieces, found = self._pieces, []

        def ratios(zone: Index, piece: Index) -> Array:
            curves, items = self._curves[:, piece], (self._rows * len(self._flange) + zone).ravel()
            start, end = pieces.start[piece, None], pieces.end[piece, None]
            peaks = self._peaks[1][:, piece, MOMENT_Y:].reshape(*curves.shape[:2], -1)
            even = np.broadcast_to(start + (end - start) * np.linspace(0, 1, 9), (*curves.shape[:2], 9))
            at = np.concatenate([peaks, even], axis=-1)
            for reach in (1 / 32, 1 / 128, 0) if curves[..., 2:].any() else (0,):
                forces = evaluate(curves, at[..., None, :])
                together = {name: forces[:, :, force].reshape(len(items), -1).T for name, force in TOGETHER.items()}
                ratio = rate(items, together).T.reshape(at.shape)
                ratio = np.where(forces[:, :, MOMENT_Z] * self._flange[zone, None] >= 0, ratio, -1)
                best = np.take_along_axis(at, ratio.argmax(axis=-1)[..., None], axis=-1)
                at = np.clip(best + (end - start) * reach * np.array([0, -3, -2, -1, 1, 2, 3]), start, end)
            found.append(best[..., 0])
            greatest: Array = ratio.max(axis=-1)
            return greatest

        piece, pair = self._best(ZONE, ratios)
        at = found[0][self._rows, pair]
        forces = evaluate(self._curves[self._rows, piece], at[..., None, None])[..., 0]
        self._readings |= {
            name: _Reading(force, ZONE, piece, at, forces[..., force]) for name, force in TOGETHER.items()
        }

    def values(self, items: Index) -> dict[str, Array]:
        """Signed."""
        return {name: reading.value.ravel()[items] for name, reading in self._readings.items()}

    def stepped_values(
        self, items: Index, response: Response, moved: tuple[Array, MemberLengths] | None
    ) -> dict[str, Array]:
        """`moved` has the spans of these items and the members' lengths, if the step is one of shape."""
        pieces, readings, shape = self._pieces, self._readings.values(), (len(self._cases), len(self._flange))
        row, zone = np.divmod(items, shape[1])
        piece, at = (
            np.stack([np.broadcast_to(getattr(one, key), shape)[row, zone] for one in readings])
            for key in ("piece", "at")
        )
        force, span = (np.array([[getattr(one, key)] for one in readings]) for key in ("force", "span"))
        if moved is not None:
            share, spans, extent = pieces.share(zone, span, piece, at), moved[0], moved[1].extent[pieces.element[piece]]
            is_tied = np.array([[one.is_tied] for one in readings]) | (np.minimum(share, 1 - share) < 1e-8)
            low, high = (spans[np.arange(len(items)), span, end] for end in range(2))
            tied = (low + (high - low) * share - extent[..., 0]) / (extent[..., 1] - extent[..., 0])
            at = at + 1j * np.where(is_tied, tied.imag, 0)
        pairs, which = np.unique(pieces.segment[piece] * shape[0] + row, return_inverse=True)
        curves = response.internal_forces(pairs // shape[0], self._cases[pairs % shape[0]])
        values = evaluate(curves[..., which.reshape(piece.shape), force, :], at[..., None])[..., 0]
        values = values * self._signs[pieces.element[piece], force]
        # The real part is kept to the last bit, so that every choice between formulas falls as it did.
        return {
            name: value + 1j * values[..., number, :].imag
            for number, (name, value) in enumerate(self.values(items).items())
        }
