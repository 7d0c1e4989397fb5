"""Quantities that vary linearly over pieces of elements, and how to put them on fewer pieces.

Each is held as two lumps, at the Gauss points of its piece. They have its resultant and its moment.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask, ranges

GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)

# Stations are rounded to so many decimals, so that the same place found in two ways is one cut.
_DECIMALS = 12
# Two pieces become one if that moves less than this share of their element's load. It takes in rounded coordinates.
MERGING_TOLERANCE = 2e-3
# The cuts that matter least go first, so that one at a true corner of the diagram is the one that stays.
_MERGING_STEPS = (1e-9, 1e-6, 1e-4, MERGING_TOLERANCE)


class Cuts(NamedTuple):
    """Elements cut into pieces that run from 0 to 1 without a gap, in order.

    Attributes:
        element: (pieces,).
        start: (pieces,) the station at which each starts.
    """

    element: Index
    start: Array

    @classmethod
    def at(cls, element: Index, stations: Array) -> "Cuts":
        """These elements, each cut at its stations (n, m)."""
        stations = np.column_stack([np.zeros(len(element)), stations.round(_DECIMALS)])
        keys = np.unique((element[:, None] + 1j * stations)[stations < 1])
        return cls(keys.real.astype(np.intp), keys.imag.copy())

    @property
    def keys(self) -> Array:
        """They sort by element and then by station, as complex numbers do."""
        keys: Array = self.element + 1j * self.start
        return keys

    @property
    def extent(self) -> Array:
        following = np.roll(self.start, -1)
        return np.column_stack([self.start, np.where(following > 0, following, 1)])


class Pieces(NamedTuple):
    """They may overlap, and are then to be summed.

    Attributes:
        element: (pieces,).
        extent: (pieces, 2) the stations at which each starts and ends, which differ.
        lumps: (pieces, 2, values) at the two Gauss points.
    """

    element: Index
    extent: Array
    lumps: Array

    @property
    def stations(self) -> Array:
        """(pieces, 2): of the lumps."""
        stations: Array = self.extent[:, :1] + GAUSS_POINTS * np.diff(self.extent)
        return stations

    def select(self, chosen: Mask | Index) -> "Pieces":
        return Pieces(self.element[chosen], self.extent[chosen], self.lumps[chosen])

    def density_at(self, stations: Array) -> Array:
        """(pieces, n, values): the amount per unit of station, at stations (pieces, n)."""
        length = np.diff(self.extent)
        weights = _lagrange_weights((stations - self.extent[:, :1]) / length)
        density: Array = weights @ self.lumps * (2 / length[..., None])
        return density

    def between(self, low: Array, high: Array) -> "Pieces":
        """The part of each piece between two stations (pieces,). Those that have none are left out."""
        extent = np.column_stack([np.maximum(self.extent[:, 0], low), np.minimum(self.extent[:, 1], high)])
        has_part = extent[:, 1] > extent[:, 0]
        whole = self.select(has_part)
        extent = extent[has_part]
        length = np.diff(extent)
        lumps = whole.density_at(extent[:, :1] + GAUSS_POINTS * length) * (length[..., None] / 2)
        return Pieces(whole.element, extent, lumps)

    def lumps_over(self, extent: Array) -> Array:
        """The lumps, with the same resultant and moment, of longer pieces (pieces, 2) that contain these."""
        weights = _lagrange_weights((self.stations - extent[:, :1]) / np.diff(extent))
        lumps: Array = weights.transpose(0, 2, 1) @ self.lumps
        return lumps

    def projected_on(self, cuts: Cuts) -> "Pieces":
        """One piece for each of `cuts`, with the resultant and the moment of all that lies on it."""
        keys = cuts.keys
        first = np.searchsorted(keys, self.element + 1j * self.extent[:, 0], side="right") - 1
        beyond = np.searchsorted(keys, self.element + 1j * self.extent[:, 1])
        piece, target = ranges(first, beyond - first)
        extent = cuts.extent
        parts = self.select(piece).between(*extent[target].T)
        lumps = np.zeros((len(keys), *self.lumps.shape[1:]))
        np.add.at(lumps, target, parts.lumps_over(extent[target]))
        return Pieces(cuts.element, extent, lumps)


def joined(groups: list[Pieces]) -> Pieces:
    return Pieces(*(np.concatenate(column) for column in zip(*groups, strict=True)))


def ordered_pieces(element: Index, extent: Array, lumps: Array) -> Pieces:
    """From pieces that may run backwards, or have no length."""
    is_reversed = extent[:, 0] > extent[:, 1]
    lumps = np.where(is_reversed[:, None, None], lumps[:, ::-1], lumps)
    extent = np.clip(np.sort(extent, axis=1), 0, 1)
    return Pieces(element, extent, lumps).select(extent[:, 1] > extent[:, 0])


def fewest_cuts(pieces: Pieces, scale: Array, tolerance: float = MERGING_TOLERANCE) -> Cuts:
    """The cuts that pieces need, which follow each other as `Cuts` do.

    `scale` (elements, values) is the amount on each element against which a change is judged.
    """
    for allowed in _MERGING_STEPS:
        while allowed <= tolerance:
            merged, before = _harmless_merges(pieces, scale, allowed)
            if not len(before):
                break
            is_kept = np.ones(len(pieces.element), dtype=bool)
            is_kept[before + 1] = False
            pieces = pieces.select(is_kept)
            place = before - np.arange(len(before))
            pieces.extent[place] = merged.extent
            pieces.lumps[place] = merged.lumps
    return Cuts(pieces.element, pieces.extent[:, 0])


def _harmless_merges(pieces: Pieces, scale: Array, allowed: float) -> tuple[Pieces, Index]:
    """Pairs of neighbours that one piece can stand for, and the number of the first of each. No two pairs overlap."""
    before = np.flatnonzero(pieces.extent[:-1, 1] < 1)
    pair = pieces.select(before), pieces.select(before + 1)
    extent = np.column_stack([pair[0].extent[:, 0], pair[1].extent[:, 1]])
    merged = Pieces(pair[0].element, extent, pair[0].lumps_over(extent) + pair[1].lumps_over(extent))
    moved = sum(np.abs(merged.between(*part.extent.T).lumps - part.lumps).sum(axis=1) for part in pair)
    harmless = np.flatnonzero((moved <= allowed * scale[merged.element]).all(axis=1))

    # Of a run of such pairs, every other one is taken.
    count = np.arange(len(harmless))
    starts_run = np.diff(before[harmless], prepend=-2) > 1
    place_in_run = count - np.maximum.accumulate(count * starts_run)
    taken = harmless[place_in_run % 2 == 0]
    return merged.select(taken), before[taken]


def _lagrange_weights(fractions: Array) -> Array:
    """(..., 2): the two straight lines that are 1 at one Gauss point and 0 at the other."""
    second = (fractions - GAUSS_POINTS[0]) * np.sqrt(3)
    return np.stack([1 - second, second], axis=-1)
