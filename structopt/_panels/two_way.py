"""The areas that the carriers of a two-way panel take: each point goes to the nearest point of any carrier.

A ray at right angles to a carrier belongs to it as far as the centre of the largest empty circle that touches it there.
Beyond a free end or a re-entrant corner, a fan of rays belongs to that one point.

Where carriers line the whole outline, this keeps the moment: the load moves by ∇(d²/2), with d the distance to the
nearest carrier, and the integral of that is zero.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask, ranges
from structopt._panels.carriers import Carriers
from structopt._panels.outline import Outline, cross, crossing_stations, distance_to_segments
from structopt._panels.pieces import GAUSS_POINTS, Cuts, Pieces, ordered_pieces

# Of the panel's size. Places that are closer are the same.
_SAME_PLACE = 1e-9
# Along a carrier the width is piecewise quadratic. It is sampled at these fractions of a piece, to find the pieces.
_SAMPLES = np.array([1e-6, 0.01, GAUSS_POINTS[0], 0.5, GAUSS_POINTS[1], 0.99, 1 - 1e-6])
_AT_GAUSS_POINTS = [2, 4]
_POWERS = np.vander(_SAMPLES, 3)
_OFF_PARABOLA = np.eye(len(_SAMPLES)) - _POWERS @ np.linalg.pinv(_POWERS)
_SHORTEST_PIECE = 1e-6
# A curved piece is divided until it is this straight, as a share of its width.
_MAX_BOW = 0.01
_RAYS_IN_FAN = 180
# A narrower fan, in radians, comes from the rounded coordinates of a straight line.
_MIN_FAN_ANGLE = 0.005
# A fan between the nodes of an element is spread over this fraction of the carrier.
_FAN_SPREAD = 0.05
# The most pairs of a ray and a line to hold at once.
_BATCH_PAIRS = 200_000


class EndAreas(NamedTuple):
    """The areas that go straight to nodes: to the start (0) or the end (1) of each `element`."""

    element: Index
    end: Index
    area: Array


def two_way_areas(outline: Outline, carriers: Carriers) -> tuple[list[Pieces], EndAreas]:
    rays = _Rays(outline, carriers)
    carrier, end, area = _fans(rays, carriers)
    station = carriers.extent[carrier, end]
    at_node = station == end
    spread = np.abs(end[:, None] - np.array([0, _FAN_SPREAD]))
    lumps = np.repeat(area[:, None, None] / 2, 2, axis=1)
    fans = Pieces(carriers.element[carrier], carriers.stations(carrier, spread), lumps)
    pieces = [_sides(rays, carriers), ordered_pieces(*fans.select(~at_node))]
    return pieces, EndAreas(fans.element[at_node], end[at_node], area[at_node])


class _Rays:
    """Measures the rays from the carriers of one panel.

    Attributes:
        same_place: A distance that is only the rounding of arithmetic.
        starts, chords, lengths, tangents: Of the carriers.
    """

    def __init__(self, outline: Outline, carriers: Carriers) -> None:
        self.outline = outline
        self.same_place = _SAME_PLACE * outline.size
        self.starts = carriers.points[:, 0]
        self.chords = carriers.chords
        self.lengths = np.linalg.norm(self.chords, axis=1)
        self.tangents = self.chords / self.lengths[:, None]
        # About twice the spacing of a grid. Most rays are stopped by a carrier within this distance of their own.
        self._radius = 4.1 * outline.area / self.lengths.sum()
        low = carriers.points.min(axis=1)
        high = carriers.points.max(axis=1)
        near = [
            np.flatnonzero(((low <= top + self._radius) & (high >= bottom - self._radius)).all(axis=1))
            for bottom, top in zip(low, high, strict=True)
        ]
        self._neighbors = np.concatenate(near)
        self._neighbor_count = np.array([len(others) for others in near])
        self._first_neighbor = self._neighbor_count.cumsum() - self._neighbor_count

    def neighbors_of(self, carrier: Index) -> tuple[Index, Index]:
        """Pairs of a position in `carrier` and a carrier near that one, which includes itself."""
        position, entry = ranges(self._first_neighbor[carrier], self._neighbor_count[carrier])
        return position, self._neighbors[entry]

    def measure(self, carrier: Index, origins: Array, directions: Array, is_fan: bool) -> Array:
        """(rays,): how much of each is in the panel and nearest to its origin. In a fan, the area per radian."""
        batch = max(_BATCH_PAIRS // (self._neighbor_count.max() + len(self.outline.corners)), 1)
        parts = [slice(first, first + batch) for first in range(0, len(carrier), batch)]
        measured = [self._measure(carrier[part], origins[part], directions[part], is_fan) for part in parts]
        return np.concatenate([np.zeros(0), *measured])

    def _measure(self, carrier: Index, origins: Array, directions: Array, is_fan: bool) -> Array:
        distances, signs = self._outline_crossings(origins, directions)
        reach = distances.max(axis=1)
        inward = np.flatnonzero(reach > self.same_place)
        position, other = self.neighbors_of(carrier[inward])
        ray = inward[position]
        radii = self._empty_radii(carrier[ray], origins[ray], directions[ray], other, is_fan)
        np.minimum.at(reach, ray, radii)

        count = len(self.lengths)
        unsure = np.flatnonzero((reach > self._radius / 2) & (self._neighbor_count[carrier] < count))
        for part in np.array_split(unsure, len(unsure) * count // _BATCH_PAIRS + 1) if len(unsure) else ():
            ray = part[:, None]
            radii = self._empty_radii(carrier[ray], origins[ray], directions[ray], np.arange(count), is_fan)
            reach[part] = np.minimum(reach[part], radii.min(axis=1))

        within = np.minimum(distances, reach[:, None])
        amounts: Array = np.vecdot(signs, within**2 / 2 if is_fan else within)
        return amounts

    def _outline_crossings(self, origins: Array, directions: Array) -> tuple[Array, Array]:
        """(rays, edges) twice: how far ahead a ray crosses an edge, and 1 if it leaves there or -1 if it enters."""
        offsets = self.outline.corners - origins[:, None]
        aside = cross(directions[:, None], offsets)
        ahead = np.vecdot(directions[:, None], offsets)
        next_aside = np.roll(aside, -1, axis=1)
        signs = (next_aside > 0).astype(float) - (aside > 0)
        fraction = aside / np.where(signs != 0, aside - next_aside, np.inf)
        distances = ahead + fraction * (np.roll(ahead, -1, axis=1) - ahead)
        return np.maximum(distances, 0) * (signs != 0), signs

    def _empty_radii(self, own: Index, origins: Array, directions: Array, other: Index, is_fan: bool) -> Array:
        """The radius at which a circle through the origin, with its centre on the ray, first touches the other."""
        tangents = self.tangents[other]
        offsets = origins - self.starts[other]
        along = np.vecdot(tangents, offsets)
        aside = cross(tangents, offsets)
        drift = np.vecdot(tangents, directions)
        rise = cross(tangents, directions)
        lengths = self.lengths[other]

        is_in_line = (np.abs(aside) <= self.same_place) & (is_fan | (np.abs(drift) <= _SAME_PLACE))
        closing = 1 - np.sign(aside) * rise
        to_line = np.abs(aside) / np.maximum(closing, 1e-100)
        foot = along + to_line * drift
        touches = ~is_in_line & (closing > 1e-12) & (foot >= 0) & (foot <= lengths)
        radii = np.where(touches, to_line, np.inf)
        for to_end in (-along, lengths - along):
            ahead = to_end * drift - aside * rise
            to_point = (to_end**2 + aside**2) / (2 * np.maximum(ahead, self.same_place))
            radii = np.where(ahead > self.same_place, np.minimum(radii, to_point), radii)
        if not is_fan:
            # Of two carriers in the same place, the first takes all.
            radii[is_in_line & (other < own) & (along > 0) & (along < lengths)] = 0
        return radii


def _sides(rays: _Rays, carriers: Carriers) -> Pieces:
    """The areas on both sides of the carriers. Pieces are divided until the width on each is nearly straight."""
    cuts = _first_cuts(rays)
    carrier = np.tile(cuts.element, 2)
    extent = np.tile(cuts.extent, (2, 1))
    side = np.repeat([1, -1], len(cuts.element))
    found = []
    while len(carrier):
        length = np.diff(extent)
        fractions = extent[:, :1] + _SAMPLES * length
        origins = rays.starts[carrier, None] + fractions[..., None] * rays.chords[carrier, None]
        normals = rays.tangents[carrier, ::-1] * [-1, 1] * side[:, None]
        each = np.arange(len(carrier)).repeat(len(_SAMPLES))
        widths = rays.measure(carrier[each], origins.reshape(-1, 2), normals[each], is_fan=False)
        widths = widths.reshape(fractions.shape)

        is_parabola = np.abs(widths @ _OFF_PARABOLA).max(axis=1) <= 10 * rays.same_place
        bow = np.abs(widths[:, 3] - (widths[:, 0] + widths[:, -1]) / 2)
        is_straight = bow <= _MAX_BOW * widths.max(axis=1) + 10 * rays.same_place
        is_done = (is_parabola & is_straight) | (length[:, 0] <= _SHORTEST_PIECE)
        areas = widths[:, _AT_GAUSS_POINTS] * length * rays.lengths[carrier, None] / 2
        pieces = Pieces(carriers.element[carrier], carriers.stations(carrier, extent), areas[..., None])
        found.append(pieces.select(is_done & areas.any(axis=1)))

        low, high = extent[~is_done].T
        middle = low + (high - low) * _likely_corners(widths[~is_done])
        extent = np.column_stack([np.append(low, middle), np.append(middle, high)])
        carrier = np.tile(carrier[~is_done], 2)
        side = np.tile(side[~is_done], 2)
    return ordered_pieces(*(np.concatenate(column) for column in zip(*found, strict=True)))


def _first_cuts(rays: _Rays) -> Cuts:
    """The carriers, cut wherever a dip or a step in their width could hide between the samples."""
    count = len(rays.lengths)
    own, other = rays.neighbors_of(np.arange(count))
    starts = rays.starts[own]
    chords = rays.chords[own]
    at_crossing, along_other = crossing_stations(starts, chords, rays.starts[other], rays.chords[other])
    at_start = np.vecdot(rays.starts[other] - starts, chords) / rays.lengths[own] ** 2
    at_end = at_start + np.vecdot(rays.chords[other], chords) / rays.lengths[own] ** 2
    of_carriers = np.column_stack([at_crossing * (np.abs(along_other - 0.5) <= 0.5), at_start, at_end])
    to_corners = rays.outline.corners - rays.starts[:, None]
    of_corners = np.vecdot(to_corners, rays.chords[:, None]) / rays.lengths[:, None] ** 2
    carrier = np.append(own.repeat(3), np.arange(count).repeat(of_corners.shape[1]))
    return Cuts.at(carrier, np.clip(np.append(of_carriers, of_corners), 0, 1)[:, None])


def _likely_corners(widths: Array) -> Array:
    """Where the tangents at the two ends of each piece meet, or else its middle. One corner is found at once."""
    step = _SAMPLES[1] - _SAMPLES[0]
    first_slope = (widths[:, 1] - widths[:, 0]) / step
    last_slope = (widths[:, -1] - widths[:, -2]) / step
    gap = (widths[:, -1] - last_slope * _SAMPLES[-1]) - (widths[:, 0] - first_slope * _SAMPLES[0])
    turn = first_slope - last_slope
    meeting = gap / np.where(turn == 0, np.inf, turn)
    corners: Array = np.where(np.abs(meeting - 0.5) < 0.48, meeting, 0.5)
    return corners


def _fans(rays: _Rays, carriers: Carriers) -> tuple[Index, Index, Array]:
    """For each fan: a carrier, the end of it that the fan is around, and the area."""
    points = carriers.points.reshape(-1, 2)
    point, other = rays.neighbors_of(np.arange(len(points)) // 2)
    touches = distance_to_segments(points[point], rays.starts[other], rays.chords[other]) <= rays.same_place
    point = point[touches].repeat(2)
    far_end = (2 * other[touches, None] + np.arange(2)).ravel()
    spokes = points[far_end] - points[point]
    is_same_point: Mask = np.linalg.norm(spokes, axis=1) <= rays.same_place
    is_repeat = np.zeros(len(points), dtype=bool)
    is_repeat[point[is_same_point & (far_end < point)]] = True

    # A fan opens where the carriers that meet at a point leave a gap of over 180°.
    keys = np.sort((point + 1j * np.arctan2(spokes[:, 1], spokes[:, 0]))[~is_same_point & ~is_repeat[point]])
    point = keys.real.astype(np.intp)
    angle = keys.imag
    is_last = np.diff(point, append=-1) != 0
    next_angle = np.where(is_last, angle[np.searchsorted(point, point)] + 2 * np.pi, np.roll(angle, -1))
    opening = next_angle - angle - np.pi
    is_fan = opening > _MIN_FAN_ANGLE
    point = point[is_fan]
    fractions = (np.arange(_RAYS_IN_FAN) + 0.5) / _RAYS_IN_FAN
    angles = (angle[is_fan, None] + np.pi / 2 + opening[is_fan, None] * fractions).ravel()
    each = point.repeat(_RAYS_IN_FAN)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    per_radian = rays.measure(each // 2, points[each], directions, is_fan=True).reshape(-1, _RAYS_IN_FAN)
    area = per_radian.mean(axis=1) * opening[is_fan]
    has_area = area > rays.outline.tolerance**2
    return point[has_area] // 2, point[has_area] % 2, area[has_area]
