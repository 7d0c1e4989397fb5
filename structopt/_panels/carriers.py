"""The elements that carry a panel. Whether one lies in it goes by its nodes, whatever its offsets."""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._fem.structure import Structure
from structopt._panels.layout import PanelLayout
from structopt._panels.outline import Outline, cross, crossing_stations, distance_to_segments

# An element runs along the span if rounding explains the rest, up to this sine of the angle between them.
_MAX_SINE_ALONG_SPAN = 0.01
# A bar is a diagonal if it is over 10° off every edge and every beam of the panel.
_DIAGONAL_SINE = np.sin(np.radians(10))


class Carriers(NamedTuple):
    """The lengths of elements that lie in a panel. An element that leaves a concave panel may have several.

    Attributes:
        element: (carriers,).
        extent: (carriers, 2) where each starts and ends, as fractions of the way from node to node.
        points: (carriers, 2, 2) those two places, in the axes of the outline.
    """

    element: Index
    extent: Array
    points: Array

    @property
    def chords(self) -> Array:
        chords: Array = self.points[:, 1] - self.points[:, 0]
        return chords

    def select(self, chosen: Mask) -> "Carriers":
        return Carriers(self.element[chosen], self.extent[chosen], self.points[chosen])

    def stations(self, carrier: Index, fractions: Array) -> Array:
        """(n, m): fractions (n, m) of the lengths of some carriers, as fractions of their whole elements."""
        extent = self.extent[carrier]
        stations: Array = extent[:, :1] + fractions * np.diff(extent)
        return stations


def find_carriers(panel: PanelLayout, outline: Outline, structure: Structure, slack: float = 1) -> Carriers:
    """Their nodes may be `slack` times the outline's tolerance out of its plane."""
    local = outline.to_local(structure.coordinates)
    is_in_plane = np.abs(local[:, 2]) <= slack * outline.tolerance
    element = np.flatnonzero(is_in_plane[structure.ends[:, 0]] & is_in_plane[structure.ends[:, 1]] & panel.may_carry)
    points = local[structure.ends[element], :2]
    reaches_low_side = points.max(axis=1) >= outline.corners.min(axis=0) - outline.tolerance
    reaches_high_side = points.min(axis=1) <= outline.corners.max(axis=0) + outline.tolerance
    rise = np.diff(local[structure.ends[element], 2])[:, 0]
    is_level = np.abs(rise) < np.linalg.norm(points[:, 1] - points[:, 0], axis=1)
    is_near = (reaches_low_side & reaches_high_side).all(axis=1) & is_level
    carriers = _inside_lengths(outline, element[is_near], points[is_near])

    if not panel.row.sections:
        carriers = carriers.select(~_is_bracing(carriers, outline, structure.is_frame[carriers.element]))
    span = panel.span_direction(outline)
    if span is None:
        return carriers
    chords = carriers.chords
    by_rounding = np.minimum(outline.tolerance, _MAX_SINE_ALONG_SPAN * np.linalg.norm(chords, axis=1))
    return carriers.select(np.abs(cross(span, chords)) > by_rounding)


def _inside_lengths(outline: Outline, element: Index, points: Array) -> Carriers:
    """Cut each element where it meets an edge or a corner, and keep the runs of pieces that the outline covers."""
    starts = points[:, None, 0]
    chords = points[:, None, 1] - starts
    at_edges, along_edges = crossing_stations(starts, chords, outline.corners, outline.edges)
    at_corners = np.vecdot(outline.corners - starts, chords) / np.vecdot(chords, chords)
    meets_edge = np.abs(along_edges - 0.5) <= 0.5
    meets_corner = distance_to_segments(outline.corners, starts, chords) <= outline.tolerance
    ends = np.tile([0.0, 1.0], (len(element), 1))
    cuts = np.hstack([ends, at_edges * meets_edge, at_corners * meets_corner])
    cuts = np.sort(np.clip(cuts, 0, 1), axis=1)
    row, column = np.nonzero(np.diff(cuts) > 0)
    low = cuts[row, column]
    high = cuts[row, column + 1]
    probes = np.column_stack([low, (low + high) / 2, high])
    is_covered = np.asarray(outline.covers(starts[row] + probes[..., None] * chords[row]).all(axis=1))

    goes_on = is_covered[1:] & is_covered[:-1] & (row[1:] == row[:-1])
    starts_run = is_covered & ~np.append(False, goes_on)[: len(row)]
    ends_run = is_covered & ~np.append(goes_on, False)[: len(row)]
    row = row[starts_run]
    extent = np.column_stack([low[starts_run], high[ends_run]])
    runs = Carriers(element[row], extent, starts[row] + extent[..., None] * chords[row])
    # An element of the next bay may reach into this one by rounding.
    is_whole = np.diff(extent)[:, 0] == 1
    return runs.select(is_whole | (np.linalg.norm(runs.chords, axis=1) > 2 * outline.tolerance))


def _is_bracing(carriers: Carriers, outline: Outline, is_beam: Mask) -> Mask:
    """The diagonal bars among beams. Their share would go to their nodes, and so miss the beams that do carry it."""
    is_bracing = np.zeros(len(is_beam), dtype=bool)
    if is_beam.all() or not is_beam.any():
        return is_bracing
    bars = carriers.chords[~is_beam]
    grid = np.vstack([outline.edges, carriers.chords[is_beam]])
    lengths = np.outer(np.linalg.norm(bars, axis=1), np.linalg.norm(grid, axis=1))
    is_bracing[~is_beam] = (np.abs(cross(bars[:, None], grid)) >= _DIAGONAL_SINE * lengths).all(axis=1)
    return is_bracing
