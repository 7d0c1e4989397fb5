"""Finds the nodes that lie on members, and the places where members cross."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from structopt._arrays import Array, Index
from structopt._model.geometry import nodes_around_lines

# Members cross if the sine between them is more than this.
_PARALLEL_SINE = 1e-3
# Those that are searched for crossings at once, which bounds the memory.
_BATCH = 200


def nodes_on_lines(points: Array, ends: Index, tolerance: float) -> Iterator[tuple[int, int]]:
    """Pairs of a line and a node that is within the tolerance of it, but not of its ends."""
    node, line = nodes_around_lines(KDTree(points), ends, tolerance, tolerance)
    start = points[ends[line, 0]]
    chord = points[ends[line, 1]] - start
    length = np.linalg.norm(chord, axis=1)
    along = np.vecdot(points[node] - start, chord) / length
    across = np.linalg.norm(points[node] - start - (along / length)[:, None] * chord, axis=1)
    is_on = (across <= tolerance) & (along > tolerance) & (along < length - tolerance)
    return zip(line[is_on].tolist(), node[is_on].tolist(), strict=True)


def crossings(points: Array, ends: Index, seeking: Index, tolerance: float) -> Array:
    """(crossings, 3): where one of the lines `seeking` meets another away from the ends of both, and no node is."""
    start = points[ends[:, 0]]
    chord = points[ends[:, 1]] - start
    length = np.linalg.norm(chord, axis=1)
    middle = start + chord / 2
    middles = KDTree(middle)
    found = [np.zeros((0, 3))]
    for batch in np.array_split(seeking, len(seeking) // _BATCH + 1):
        near = middles.query_ball_point(middle[batch], (length[batch] + length.max()) / 2)
        first = batch.repeat([len(others) for others in near])
        second = np.concatenate([np.zeros(0), *near]).astype(np.intp)
        normal = np.cross(chord[first], chord[second])
        size = np.linalg.norm(normal, axis=1)
        between = start[second] - start[first]
        meets = (size > _PARALLEL_SINE * length[first] * length[second]) & (
            np.abs(np.vecdot(between, normal)) <= tolerance * size
        )
        first, second, between = first[meets], second[meets], between[meets]
        normal = normal[meets] / size[meets, None] ** 2
        at = [np.vecdot(np.cross(between, chord[other]), normal) for other in (second, first)]
        is_inner = np.minimum(at[0], 1 - at[0]) * length[first] > tolerance
        is_inner &= np.minimum(at[1], 1 - at[1]) * length[second] > tolerance
        found.append((start[first] + at[0][:, None] * chord[first])[is_inner])
    places = np.vstack(found)
    places = places[KDTree(points).query(places)[0] > tolerance]
    repeats = KDTree(places).query_pairs(tolerance, output_type="ndarray")[:, 1]
    distinct: Array = np.delete(places, repeats, axis=0)
    return distinct
