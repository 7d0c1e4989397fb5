"""The lengths of members that a code checks.

A run is a stretch of one member with one section. A bay lies between full restraints. A zone lies between the
restraints of one flange, and is checked for the moments that compress that flange.
"""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.members import MemberLengths

# The spans of a zone: its own, its bay's and its member's, each as far as its run goes; then the same three in full.
ZONE, BAY, RUN, WHOLE_ZONE, WHOLE_BAY, MEMBER = range(6)
# Restraints closer than this share of a member are not followed one by one: each is taken under a uniform moment.
_DENSE = 1 / 100


@dataclass(frozen=True)
class Runs:
    """For each element."""

    first: Index
    last: Index
    # (elements, 6): signs that make a run's diagrams continuous, with a positive major moment on the upper flange
    signs: Array
    has_upper_flange: Mask


def runs_of(context: CheckContext) -> Runs:
    structure, members, axes = context.structure, context.members, context.analysis.elements.axes
    order = np.lexsort((context.lengths.extent.sum(axis=1), members.first_element))
    before, after = order[:-1], order[1:]
    goes_on = np.abs((axes[before, 1] * axes[after, 1]).sum(axis=1)) > 0.99
    for column in (members.first_element, structure.section, structure.is_frame):
        goes_on &= column[before] == column[after]
    run = np.empty(len(order), dtype=np.intp)
    run[order] = np.cumsum(np.append(0, ~goes_on))
    first, last = order[np.append(True, ~goes_on)][run], order[np.append(~goes_on, True)][run]
    rise = axes[first, 1, structure.up_axis]
    along_y, along_z = (np.sign((axes[:, axis] * axes[first, axis]).sum(axis=1)) for axis in (1, 2))
    signs = np.ones((len(order), 6))
    signs[:, 4], signs[:, 5] = along_z, np.where(rise < 0, -along_y, along_y)
    return Runs(first, last, signs, np.abs(rise) > np.sin(np.radians(5)))


def zones_of(context: CheckContext, runs: Runs, elements: Index) -> Items:
    """Those of the runs that these elements are in. Distances are from the member's start, and may pass its end."""
    members, firsts = context.members, np.unique(runs.first[elements])
    longest = context.lengths.member + context.node_travel[members.ends].sum(axis=1)
    full, top = (np.nan_to_num(members.columns[name], nan=np.inf) for name in ("unbraced", "unbraced_top"))
    is_frame = context.structure.is_frame
    top = np.where(runs.has_upper_flange & is_frame, top, np.inf)
    parts = []
    # Most members have no restraints, and then share one table.
    reach = np.where(np.minimum(full, top) < longest, longest, np.inf)
    keys = np.column_stack([np.where(full < longest, full, np.inf), np.where(top < longest, top, np.inf), reach])
    kinds, kind = np.unique(keys[firsts], axis=0, return_inverse=True)
    for number, key in enumerate(kinds.tolist()):
        table = dict(zip(_COLUMNS, _zone_table(*key).T, strict=True))
        parts.append(Items.grid(element=firsts[kind == number, None], **table))
    zones = Items.concatenate(parts)
    zones = zones.select(is_frame[zones.element] | (zones.flange > 0))
    zones["last"] = runs.last[zones.element]
    return zones if context.changes_shape else zones.select(measured_zones(context, zones, context.lengths).is_there)


_COLUMNS = ("flange", "zone_from", "zone_to", "zone_most", "bay_from", "bay_to", "bay_most")


@cache
def _zone_table(full: float, top: float, length: float) -> Array:
    def cuts(spacing: float, start: float, end: float) -> list[float]:
        if spacing == np.inf or spacing < _DENSE * length:
            return [start, end]
        at = spacing * np.arange(1, length / spacing)
        return [start, *at[(at > start + 1e-9 * length) & (at < min(end, length) - 1e-9 * length)], end]

    rows = []
    for bay in pairwise(cuts(full, 0, np.inf)):
        rows += [(1, *zone, min(full, top), *bay, full) for zone in pairwise(cuts(top, *bay))]
        rows.append((-1, *bay, full, *bay, full))
    return np.array(rows)


def measured_zones(context: CheckContext, zones: Items, lengths: MemberLengths) -> Items:
    """For one geometry, which may carry a complex step. `spans` is (zones, 6, 2)."""
    members, element = context.members, zones.element
    length = lengths.member[element]
    run = np.stack([lengths.extent[element].min(axis=1), lengths.extent[zones.last].max(axis=1)], axis=1)
    whole = []
    for name in ("zone", "bay"):
        ends = np.stack([zones[f"{name}_from"], zones[f"{name}_to"]], axis=1)
        whole.append(np.where(ends < (1 - 1e-9) * length.real[:, None], ends, length[:, None]))
    clipped = [np.minimum(np.maximum(ends, run[:, :1]), run[:, 1:]) for ends in whole]
    spans = np.stack([*clipped, run, *whole, np.stack([0 * length, length], axis=1)], axis=1)
    zone, bay = (ends[:, 1] - ends[:, 0] for ends in whole)
    near = 1e-7 * length.real
    is_followed = zones.zone_most >= zone.real - near
    root, overhangs = members.cantilever_root[element], members.has_overhang[element]
    starts_free = ((root == 1) | overhangs) & (whole[ZONE][:, 0].real <= near)
    has_free_end = starts_free | (((root == 0) | overhangs) & (whole[ZONE][:, 1].real >= length.real - near))
    filled = np.diff(spans.real)[..., 0]
    return Items(
        spans=spans,
        length=length,
        unbraced=np.where(is_followed, zone, zones.zone_most),
        bay=np.where(zones.bay_most >= bay.real - near, bay, zones.bay_most),
        is_there=filled[:, ZONE] > near,
        starts_free=starts_free,
        has_free_end=has_free_end,
        is_stepped=filled[:, ZONE] < zone.real - near,
        # Where the section changes in a zone, the weaker part may not be given the benefit of the other's moments.
        has_diagram=is_followed & ~has_free_end & (filled[:, ZONE] >= zone.real - near),
        is_prismatic=filled[:, RUN] >= length.real - near,
    )
