"""Further inner modes of bending, for the elements that an axial load acts on between their nodes.

The axial force jumps at such a load, which puts a kink in the second-order moment. Polynomials over the whole element
follow that poorly, and miss a short length in compression altogether. These patterns of moment are polynomials in each
segment. Like the other inner modes, they are orthogonal to all the rest.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import Polynomial

from structopt._arrays import Array
from structopt._fem.inner_modes import COEFFICIENT_COUNT, Kinks, whole_moment_patterns
from structopt._fem.polynomials import evaluate, gauss_rule, padded
from structopt._fem.segments import LoadSegments
from structopt._fem.structure import Loads, Structure

# A load counts as axial if more than this fraction of it acts along the element.
_MIN_AXIAL_SHARE = 0.2
_MODES_PER_KINK = 4
# Every element has room for as many modes as any has. The kinks nearest an end matter most, and are the ones kept.
_MAX_KINKS = 4
# A pattern on a short segment has large coefficients. Above this, rounding would spoil it.
_MAX_COEFFICIENT = 1e10
# A pattern that differs from a sum of the others by less than this fraction adds nothing.
_MIN_INDEPENDENT_PART = 1e-5


def find_kinks(structure: Structure, axes: Array, loads: Loads) -> Kinks | None:
    """None if there are none, or no inner modes. A mode that an element lacks is zero. `axes` are the local axes."""
    if not structure.has_inner_modes:
        return None
    stations_by_element: dict[int, set[float]] = {}
    is_tapered = structure.is_tapered
    for element, station in _axial_load_stations(axes, loads):
        if 0 < station < 1 and not is_tapered[element]:
            stations_by_element.setdefault(element, set()).add(station)
    if not stations_by_element:
        return None

    segments = LoadSegments(structure, loads)
    most_kinks = min(max(len(stations) for stations in stations_by_element.values()), _MAX_KINKS)
    patterns = np.zeros((len(segments.element), most_kinks * _MODES_PER_KINK, COEFFICIENT_COUNT))
    hinge_layout = structure.hinge_layout
    for element, stations in stations_by_element.items():
        own = slice(segments.first[element], segments.last[element] + 1)
        start = segments.start[own]
        kept = sorted(stations, key=lambda station: (min(station, 1 - station), station))[:_MAX_KINKS]
        local = [pattern for kink in kept for pattern in _local_patterns(kink, start, structure.hinges[element])]
        if local:
            whole = whole_moment_patterns(hinge_layout[element])
            found = _orthonormal_remainders(np.stack(local, axis=1), whole, start, segments.end[own])
            patterns[own, : found.shape[1]] = found
    return Kinks(segments, patterns)


def _axial_load_stations(axes: Array, loads: Loads) -> Iterator[tuple[int, float]]:
    """The element and the station wherever an axial load is concentrated, starts or stops."""
    points = loads.points
    lines = loads.lines
    for table, forces, stations in (
        (points, points.force[:, None, :3], points.at[:, None]),
        (lines, lines.intensity, lines.extent),
    ):
        along_if_global = (forces * axes[table.element, None, 0]).sum(axis=-1)
        along = np.where(table.local[:, None], forces[..., 0], along_if_global)
        is_axial = (np.abs(along) > _MIN_AXIAL_SHARE * np.linalg.norm(forces, axis=-1)).any(axis=1)
        for element, own_stations in zip(table.element[is_axial].tolist(), stations[is_axial].tolist(), strict=True):
            for station in own_stations:
                yield element, station


def _local_patterns(kink: float, segment_start: Array, hinges: Array) -> Iterator[Array]:
    """Each (segments, coefficients): powers of the distance from the kink, towards the nearer end and on that side."""
    nearer_end = round(kink)
    distance = Polynomial([-kink, 1]) / (nearer_end - kink)
    is_on_that_side = (segment_start >= kink) == bool(nearer_end)
    # This straight line over the whole element takes away the moment at a hinge.
    from_hinge = padded(np.array([0.0, 1.0] if nearer_end else [1.0, -1.0]), COEFFICIENT_COUNT) * hinges[nearer_end]
    for power in range(1, _MODES_PER_KINK + 1):
        pattern = distance**power
        # Beside the element's start, ξ is small and large coefficients do no harm.
        if not nearer_end or np.abs(pattern.coef).max() <= _MAX_COEFFICIENT:
            yield is_on_that_side[:, None] * padded(pattern.coef, COEFFICIENT_COUNT) - from_hinge


def _orthonormal_remainders(local: Array, whole: Array, start: Array, end: Array) -> Array:
    """(segments, modes, coefficients): an orthonormal basis for what the `local` patterns add to the `whole` ones."""
    points, weights = gauss_rule(COEFFICIENT_COUNT)
    width = (end - start)[:, None, None]

    def samples_of(patterns: Array) -> Array:
        """(patterns, samples), weighted so that a dot product is ∫ dξ."""
        samples: Array = evaluate(patterns, start[:, None, None] + width * points) * np.sqrt(width * weights)
        return samples.swapaxes(0, 1).reshape(samples.shape[1], -1)

    local = local / np.linalg.norm(samples_of(local), axis=1)[:, None]
    remainders = local - samples_of(local) @ samples_of(whole[None]).T @ whole
    mixes, sizes, _ = np.linalg.svd(samples_of(remainders), full_matrices=False)
    is_independent = sizes > _MIN_INDEPENDENT_PART
    basis: Array = (mixes[:, is_independent] / sizes[is_independent]).T @ remainders
    return basis
