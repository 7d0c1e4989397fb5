"""Elements that are not joined as they look: repeats, overlaps, gaps, missing nodes and tiny elements."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._errors import Fault, quoted
from structopt._formatting import format_number
from structopt._model.geometry import ROUNDING_SHARE, Geometry, NodePairs, NodesOnElements
from structopt._model.model import Model
from structopt._model.slips.summary import summarized

# A loose end is probably meant to meet what lies within this share of its element's length.
_LOOSE_END_SHARE = 0.02


def joint_warnings(model: Model, geometry: Geometry, suggests_tidy: bool = True) -> Iterator[Fault]:
    slips = _JointSlips(model, geometry, suggests_tidy)
    reach = slips.reach()
    pairs = geometry.near_nodes(reach)
    on_elements = geometry.nodes_on_elements(reach)
    overlaps = slips.overlaps(pairs, on_elements)
    yield from slips.of_repeats()
    yield from slips.of_overlaps(overlaps)
    yield from slips.of_gaps(pairs)
    yield from slips.of_nodes_on_elements(on_elements, overlaps)
    yield from slips.of_tiny_elements()


class _JointSlips:
    def __init__(self, model: Model, geometry: Geometry, suggests_tidy: bool) -> None:
        self._suggests_tidy = suggests_tidy
        self._model = model
        self._geometry = geometry

    def reach(self) -> Array:
        """(nodes,): how near something must be to look joined to each."""
        geometry = self._geometry
        is_loose = (geometry.degree == 1) & ~geometry.has_row_in("supports")
        reach = np.full(len(geometry.points), geometry.tolerance)
        np.maximum.at(reach, geometry.ends, _LOOSE_END_SHARE * geometry.length[:, None] * is_loose[geometry.ends])
        return reach

    def of_repeats(self) -> Iterator[Fault]:
        _, first, group = np.unique(
            np.sort(self._geometry.ends, axis=1), axis=0, return_index=True, return_inverse=True
        )
        original = first[group.ravel()]
        yield from summarized(
            np.flatnonzero(original != np.arange(len(original))).tolist(),
            lambda element: ("elements", element),
            lambda element: f"{self._element(element)} repeats {self._element(original[element])}",
            "They share the load, so each is sized for a part of it." + self._tidy("drops exact repeats"),
        )

    def overlaps(self, pairs: NodePairs, on_elements: NodesOnElements) -> list[tuple[int, int]]:
        """The pairs of elements that share some length, but not both of their nodes. The later comes first."""
        geometry = self._geometry
        touched = [*pairs.first.tolist(), *pairs.second.tolist(), *on_elements.node.tolist()]
        elements_at = defaultdict(list)
        for element, side in np.argwhere(np.isin(geometry.ends, touched)).tolist():
            elements_at[int(geometry.ends[element, side])].append(element)
        touching = zip(on_elements.node.tolist(), on_elements.element.tolist(), strict=True)
        candidates = {(host, other) for node, host in touching for other in elements_at[node]}
        for first, second in zip(pairs.first.tolist(), pairs.second.tolist(), strict=True):
            candidates.update((one, other) for one in elements_at[first] for other in elements_at[second])
        one, other = np.array(sorted(candidates), dtype=np.intp).reshape(-1, 2).T

        # The ends of the other, along and across the one.
        from_start = geometry.points[geometry.ends[other]] - geometry.points[geometry.ends[one, :1]]
        along = np.vecdot(from_start, geometry.direction[one, None])
        across = np.linalg.norm(from_start - along[..., None] * geometry.direction[one, None], axis=-1)
        shared = np.minimum(along.max(axis=1), geometry.length[one]) - np.maximum(along.min(axis=1), 0)
        is_repeat = (np.sort(geometry.ends[one], axis=1) == np.sort(geometry.ends[other], axis=1)).all(axis=1)
        overlap = (across.max(axis=1) <= geometry.tolerance) & (shared > geometry.tolerance) & ~is_repeat
        return sorted(
            {(max(pair), min(pair)) for pair in zip(one[overlap].tolist(), other[overlap].tolist(), strict=True)}
        )

    def of_overlaps(self, overlaps: list[tuple[int, int]]) -> Iterator[Fault]:
        yield from summarized(
            overlaps,
            lambda pair: ("elements", pair[0]),
            lambda pair: f"{self._element(pair[0])} overlaps {self._element(pair[1])}",
            "Both carry load there." + self._tidy("splits them, and drops the part that is then an exact repeat"),
        )

    def of_gaps(self, pairs: NodePairs) -> Iterator[Fault]:
        geometry = self._geometry
        is_apart = geometry.is_only_of_floor[pairs.first] | geometry.is_only_of_floor[pairs.second]
        is_gap = ~geometry.are_joined(pairs) & ~is_apart

        def describe(pair: int) -> str:
            distance = pairs.distance[pair]
            is_rounding = distance <= ROUNDING_SHARE * geometry.extent
            how_near = "at the same place as" if is_rounding else f"{self._length(distance)} from"
            return (
                f"{self._node(pairs.second[pair])} is {how_near} {self._node(pairs.first[pair])}, but not joined to it"
            )

        is_wide = pairs.distance[is_gap].max(initial=0) > geometry.tolerance
        yield from summarized(
            np.flatnonzero(is_gap).tolist(),
            lambda pair: ("nodes", int(pairs.second[pair])),
            describe,
            "No load passes there." + self._tidy("merges them" + ", with a --tolerance above the gap" * bool(is_wide)),
        )

    def of_nodes_on_elements(self, found: NodesOnElements, overlaps: list[tuple[int, int]]) -> Iterator[Fault]:
        """The end of an element that overlaps another has its warning already."""
        ends = self._geometry.ends
        explained = {
            (node, host) for pair in overlaps for host, other in (pair, pair[::-1]) for node in ends[other].tolist()
        }
        pairs = sorted(set(zip(found.node.tolist(), found.element.tolist(), strict=True)) - explained)
        yield from summarized(
            pairs,
            lambda pair: ("nodes", pair[0]),
            lambda pair: f"{self._node(pair[0])} lies on {self._element(pair[1])}, but is not joined to it",
            "No load passes there." + self._tidy("splits the element there, if the node is within its --tolerance"),
        )

    def of_tiny_elements(self) -> Iterator[Fault]:
        length = np.linalg.norm(self._geometry.chords_between_arms(self._geometry.points), axis=1)
        yield from summarized(
            np.flatnonzero(length <= self._geometry.tolerance).tolist(),
            lambda element: ("elements", element),
            lambda element: f"{self._element(element)} is only {self._length(length[element])} long",
            "Its forces may be inaccurate." + self._tidy("merges its nodes, unless it is a bar or is released"),
        )

    def _tidy(self, cure: str) -> str:
        return f" `structopt tidy` {cure}." if self._suggests_tidy else ""

    def _node(self, node: int) -> str:
        return f"node {quoted(self._model.nodes[node].id)}"

    def _element(self, element: int) -> str:
        return f"element {quoted(self._model.elements[element].id)}"

    def _length(self, length: float) -> str:
        return f"{format_number(length, 3)} {self._model.units.length}"
