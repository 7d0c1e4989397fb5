"""The places at which stresses are checked: each load segment of one section, and the stations along tapers."""

import numpy as np

from structopt._arrays import Index
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items

# A station this near a cut between two segments, as a fraction of the element, is checked on both sides of it.
_AT_CUT = 1e-8


def segment_items(context: CheckContext, limit: int, elements: Index, cases: Index) -> Items:
    """An item for each place on these elements in each of these cases (cases, 1).

    It has the `segment`, the `row` of its section, and its `start` and `end`. At a station those two are the same.
    """
    segments = context.loading.load_segments
    _, segment = segments.of(elements)
    element = segments.element[segment]
    places = Items(
        element=element,
        segment=segment,
        row=context.structure.section[element],
        start=segments.start[segment],
        end=segments.end[segment],
    )
    if context.structure.tapers:
        first, last = context.check_stations.plain_extent[element].T
        middle = (places.start + places.end) / 2
        places = Items.concatenate([places.select((first < middle) & (middle < last)), _stations_of(context, elements)])
    return Items.grid(limit=limit, **places, case=cases)


def _stations_of(context: CheckContext, elements: Index) -> Items:
    segments = context.loading.load_segments
    stations = context.check_stations
    _, station = stations.of(elements)
    element = stations.element[station, None]
    beside = segments.starting_at(element, stations.at[station, None] + [-_AT_CUT, _AT_CUT]) - 1
    beside = beside.clip(segments.first[element], segments.last[element])
    is_new = np.diff(beside, prepend=-1) > 0
    station = np.broadcast_to(station[:, None], beside.shape)[is_new]
    at = stations.at[station]
    return Items(element=stations.element[station], segment=beside[is_new], row=stations.row[station], start=at, end=at)
