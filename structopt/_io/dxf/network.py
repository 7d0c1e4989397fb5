"""From loose lines to nodes and elements: joins ends, splits lines where others end, and drops repeats."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from structopt._arrays import Array, Index
from structopt._errors import refusal
from structopt._io.dxf.document import MAX_LINES
from structopt._io.exchange.joints import nodes_on_lines

# So many lines are split first, to foresee whether all of them would make too many pieces.
_SAMPLE_SIZE = 100


class Piece(NamedTuple):
    """Its two nodes, and the line that it is a part of."""

    start: int
    end: int
    line: int


class Network(NamedTuple):
    """Nodes, pieces and lines are known by their numbers.

    Attributes:
        points: (nodes, 3). A node may be left with no piece.
        gaps: For each end that was moved to a node, how far.
        short: The lines whose two ends became one node.
        split: The lines that were split.
        repeats: For each piece that was dropped, its line and that of the piece that stays.
    """

    points: Array
    pieces: list[Piece]
    gaps: Array
    short: list[int]
    split: list[int]
    repeats: list[tuple[int, int]]


def network_of(ends: Array, tolerance: float, file_name: str) -> Network:
    """`ends` is (lines, 2, 3). Raises ModelError."""
    points, nodes = _joined(ends.reshape(-1, 3), tolerance)
    nodes = nodes.reshape(-1, 2)
    gaps = np.linalg.norm(points[nodes] - ends, axis=2).ravel()
    is_short = nodes[:, 0] == nodes[:, 1]
    lines = np.flatnonzero(~is_short)
    inner = _inner_nodes(points, nodes, lines, tolerance, file_name)

    pieces: dict[frozenset[int], Piece] = {}
    repeats = []
    for line, (start, end) in zip(lines.tolist(), nodes[lines].tolist(), strict=True):
        for pair in pairwise([start, *inner.get(line, ()), end]):
            kept = pieces.setdefault(frozenset(pair), Piece(*pair, line))
            if kept.line != line:
                repeats.append((line, kept.line))
    return Network(
        points, list(pieces.values()), gaps[gaps > 0], np.flatnonzero(is_short).tolist(), list(inner), repeats
    )


def _joined(ends: Array, tolerance: float) -> tuple[Array, Index]:
    """The nodes, and that of each end. No end moves further than the tolerance, and it moves to where most ends are."""
    places, first_end, place_of_end, counts = np.unique(
        ends, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    tree = KDTree(places)
    leader = np.arange(len(places))
    distance, _ = tree.query(places, [2], distance_upper_bound=2 * tolerance)
    is_open = distance[:, 0] <= tolerance
    crowded = np.flatnonzero(is_open)
    for place in crowded[np.lexsort((first_end[crowded], -counts[crowded]))].tolist():
        if is_open[place]:
            near = np.array(tree.query_ball_point(places[place], tolerance))
            leader[near[is_open[near]]] = place
            is_open[near] = False
    leaders, node_of_end = np.unique(leader[place_of_end.ravel()], return_inverse=True)
    return places[leaders], node_of_end


def _inner_nodes(points: Array, nodes: Index, lines: Index, tolerance: float, file_name: str) -> dict[int, list[int]]:
    """By each of these lines that has any, the nodes on it, in order from its start."""
    inner = defaultdict(list)
    # Lines that all overlap make pieces by the square of their number.
    for stride in dict.fromkeys((len(lines) // _SAMPLE_SIZE + 1, 1)):
        chosen = lines[::stride]
        pairs = list(nodes_on_lines(points, nodes[chosen], tolerance)) if len(chosen) else []
        if len(lines) + stride * len(pairs) > MAX_LINES * (1 if stride == 1 else 10):
            message = f"the lines overlap or meet so often that they make too many pieces. The limit is {MAX_LINES:,}."
            raise refusal(file_name, message)
    for number, node in pairs:
        inner[int(lines[number])].append(node)
    for line, on_line in inner.items():
        start, end = points[nodes[line]]
        inner[line] = [on_line[index] for index in np.argsort((points[on_line] - start) @ (end - start))]
    return inner
