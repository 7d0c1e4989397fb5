"""Finds the physical members: the straight chains of elements that buckling, drift and deflection apply to.

Two elements are in one member if they have the same `member` label, or if they continue in a straight line through a
node that has no support, no floor and no other element.
Elements go by their row numbers here, and nodes by their ids.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from weakref import WeakKeyDictionary

from structopt._errors import Fault, quoted
from structopt._model.diaphragms import diaphragm_nodes
from structopt._model.partial import PartialModel
from structopt._schema.members import MEMBER_COLUMNS, MemberChain
from structopt._schema.tables import Element

# Coordinates are rounded, so a divided member is seldom quite straight. Its nodes may lie this share of its length
# from its chord.
MAX_CROOKEDNESS = 1 / 200
# A label may join two chains that have each used up that tolerance.
MAX_LABELLED_CROOKEDNESS = 2 * MAX_CROOKEDNESS
# A turn of more than 30° is a corner, which always ends a member.
CORNER_COSINE = math.cos(math.radians(30))
# A step aside is a jog if it is shorter than this share of the elements at both its ends.
MAX_JOG = 1 / 10
# A turn of up to 10° is probably part of a curve, such as an arch.
SLIGHT_BEND_COSINE = math.cos(math.radians(10))

_OTHER_END = {"start": "end", "end": "start"}


class MemberFinder:
    """The members of a model.

    Attributes:
        chains: The members. Those that are one element with none of the `MEMBER_COLUMNS` are left out.
        faults: Labels on elements that cannot be one member, and columns that conflict within a member.
        slight_bends: The nodes at which a gentle curve is cut into members, although nothing holds it there.
    """

    def __init__(self, model: PartialModel) -> None:
        self._coordinates = model.coordinates
        # Only these have a direction. What is wrong with the others is reported elsewhere.
        self._elements = {index: element for index, element in model.elements.items() if self._has_length(element)}
        self.chains: list[MemberChain] = []
        self.faults: list[Fault] = []
        self.slight_bends: list[str] = []
        self._jogs: set[int] = set()

        joined = [*self._pairs_in_line(model), *self._pairs_with_one_label()]
        described = [index for index, element in self._elements.items() if _has_member_columns(element)]
        for group in _connected_groups(described, joined):
            chain = self._in_order(group)
            fault = self._alignment_fault(chain)
            if fault is None:
                self._collect_columns(chain)
                self.chains.append(chain)
            else:
                self.faults.append(fault)

    def _pairs_with_one_label(self) -> Iterator[tuple[int, int]]:
        """Pairs of elements that link up all those with the same `member` label."""
        by_label = defaultdict(list)
        for index, element in self._elements.items():
            if element.member is not None:
                by_label[element.member].append(index)
        for elements in by_label.values():
            yield from pairwise(elements)

    def _pairs_in_line(self, model: PartialModel) -> Iterator[tuple[int, int]]:
        """The pairs of elements that are in one member by their geometry."""
        pair_at = self._through_nodes(model)
        for path in self._paths(pair_at):
            for node in self._inner_nodes_of_straight_pieces(path, pair_at):
                yield pair_at[node]

    def _through_nodes(self, model: PartialModel) -> dict[str, tuple[int, int]]:
        """The nodes that have no support, just two elements, and no corner between those. Each maps to that pair.

        The two corners of a jog do not count. Whether it is small enough to ignore shows in the member's crookedness.
        """
        elements_at = defaultdict(list)
        for column in ("start", "end"):
            for index, node in enumerate(model.ids("elements", column)):
                elements_at[node].append(index)
        supported = set(model.ids("supports", "node")) | self._columns_at_floors(model)

        pair_at = {}
        for node, elements in elements_at.items():
            if len(elements) != 2 or node is None or node in supported:
                continue
            first, second = elements
            if first in self._elements and second in self._elements:
                pair_at[node] = (first, second)
        self._jogs = {index for pair in pair_at.values() for index in pair if self._is_jog(index, pair_at)}
        return {
            node: pair
            for node, pair in pair_at.items()
            if self._cosine_of_turn(*pair) >= CORNER_COSINE or not self._jogs.isdisjoint(pair)
        }

    def _columns_at_floors(self, model: PartialModel) -> set[str]:
        """The nodes at which an element leaves a diaphragm. A floor ends a storey, even where no beam meets it."""
        found: set[str] = set()
        for nodes in map(set, diaphragm_nodes(model).values()):
            for element in self._elements.values():
                if (element.start in nodes) != (element.end in nodes):
                    found.add(element.start if element.start in nodes else element.end)
        return found

    def _is_jog(self, index: int, pair_at: dict[str, tuple[int, int]]) -> bool:
        """Whether an element is a short step aside between two others that point the same way."""
        nodes = self._end_nodes(index)
        if not all(node in pair_at for node in nodes):
            return False
        start, end = (self._coordinates[node] for node in nodes)
        neighbors = [other for node in nodes for other in pair_at[node] if other != index]
        before, after = (
            self._coordinates[far]
            for node, neighbor in zip(nodes, neighbors, strict=True)
            for far in self._end_nodes(neighbor)
            if far != node
        )
        is_short = math.dist(start, end) < min(math.dist(before, start), math.dist(end, after)) * MAX_JOG
        goes_on = _dot(_unit_vector(before, start), _unit_vector(end, after)) >= CORNER_COSINE
        return is_short and goes_on and self._cosine_of_turn(neighbors[0], index) < CORNER_COSINE

    def _paths(self, pair_at: dict[str, tuple[int, int]]) -> Iterator[list[str]]:
        """The nodes, in order, of each longest path whose inner nodes are in `pair_at`. A ring ends where it starts."""
        unvisited = dict(pair_at)
        while unvisited:
            node, (first, second) = unvisited.popitem()
            one_way = self._walk(node, first, unvisited)
            is_ring = one_way[-1] == node
            if is_ring:
                yield [node, *one_way]
            else:
                other_way = self._walk(node, second, unvisited)
                yield [*reversed(one_way), node, *other_way]

    def _walk(self, node: str, element: int, unvisited: dict[str, tuple[int, int]]) -> list[str]:
        """Leave a node along an element, and go on through `unvisited` nodes, removing them. Returns the nodes met."""
        met = []
        while True:
            start, end = self._end_nodes(element)
            node = end if node == start else start
            met.append(node)
            if node not in unvisited:
                return met
            first, second = unvisited.pop(node)
            element = second if element == first else first

    def _inner_nodes_of_straight_pieces(self, path: list[str], pair_at: dict[str, tuple[int, int]]) -> Iterator[str]:
        """Cut a path at the node farthest from its chord until every piece is straight (Ramer–Douglas–Peucker)."""
        pieces = [path]
        while pieces:
            piece = pieces.pop()
            cut = self._worst_bend(piece, MAX_CROOKEDNESS)
            if cut is None:
                yield from piece[1:-1]
                continue
            pieces.append(piece[: cut + 1])
            pieces.append(piece[cut:])
            node = piece[cut]
            if self._cosine_of_turn(*pair_at[node]) >= SLIGHT_BEND_COSINE:
                self.slight_bends.append(node)

    def _worst_bend(self, nodes: list[str], max_crookedness: float) -> int | None:
        """The index in `nodes` of the one farthest from their chord, or None if they are straight enough."""
        first, *inner, last = [self._coordinates[node] for node in nodes]
        if not inner:
            return None
        length = math.dist(first, last)
        axis = _unit_vector(first, last)
        squared_offsets = []
        for point in inner:
            along_chord = _dot(point, axis) - _dot(first, axis)
            squared_offsets.append(math.dist(point, first) ** 2 - along_chord**2)
        greatest = max(squared_offsets)
        if greatest > (max_crookedness * length) ** 2:
            return 1 + squared_offsets.index(greatest)
        return None

    def _in_order(self, group: list[int]) -> MemberChain:
        """The elements of a group, sorted along the direction of the first of them."""
        jogs = [index for index in group if index in self._jogs]
        group = [index for index in group if index not in self._jogs]
        if not group:
            return MemberChain(jogs, [False] * len(jogs))
        axis = self._direction(group[0])
        is_reversed = {index: _dot(self._direction(index), axis) < 0 for index in group}

        def distance_along(index: int) -> float:
            start, _ = self._end_nodes(index, is_reversed[index])
            return _dot(self._coordinates[start], axis)

        elements = sorted(group, key=distance_along)
        for jog in jogs:
            # It points across the member, so it is placed by the nodes that it joins.
            start, end = self._end_nodes(jog)
            reached = [self._end_nodes(index, is_reversed[index])[1] for index in elements]
            place = next((number + 1 for number, node in enumerate(reached) if node in (start, end)), 0)
            first_node = self._end_nodes(elements[0], is_reversed[elements[0]])[0]
            is_reversed[jog] = reached[place - 1] == end if place else first_node == start
            elements.insert(place, jog)
        return MemberChain(elements, [is_reversed[index] for index in elements])

    def _alignment_fault(self, chain: MemberChain) -> Fault | None:
        """The fault, if the elements do not run end to end in a straight line."""
        nodes: list[str] = []
        for joint, (index, is_reversed) in enumerate(zip(chain.elements, chain.is_reversed, strict=True)):
            start, end = self._end_nodes(index, is_reversed)
            if not nodes:
                nodes.append(start)
            elif start != nodes[-1]:
                return self._fault_at_joint(chain, joint, "do not meet end to end")
            nodes.append(end)
        bend = self._worst_bend(nodes, MAX_LABELLED_CROOKEDNESS)
        if bend is None:
            return None
        return self._fault_at_joint(chain, bend, "are not collinear")

    def _fault_at_joint(self, chain: MemberChain, joint: int, cause: str) -> Fault:
        """A fault between an element of a chain and the one before it. It points to a label, if there is one."""
        before = chain.elements[joint - 1]
        after = chain.elements[joint]
        labelled = [index for index in [after, *sorted(chain.elements)] if self._elements[index].member]
        culprit = labelled[0] if labelled else after
        pair = f"{quoted(self._elements[before].id)} and {quoted(self._elements[after].id)}"
        return Fault(("elements", culprit, "member"), f"elements {pair} {cause}, so they cannot be one member.")

    def _collect_columns(self, chain: MemberChain) -> None:
        """Fill in `chain.columns` from its elements, and record a fault wherever two of them disagree."""
        given_by: dict[str, str] = {}
        for index, is_reversed in zip(chain.elements, chain.is_reversed, strict=True):
            element = self._elements[index]
            for column in MEMBER_COLUMNS:
                value = getattr(element, column)
                if value is None:
                    continue
                if column == "cantilever" and is_reversed:
                    value = _OTHER_END[value]
                if column not in chain.columns:
                    chain.columns[column] = value
                    given_by[column] = element.id
                elif chain.columns[column] != value:
                    other = quoted(given_by[column])
                    message = f"this conflicts with the {column} of element {other} in the same member."
                    self.faults.append(Fault(("elements", index, column), message))

    def _has_length(self, element: Element) -> bool:
        start = self._coordinates.get(element.start)
        end = self._coordinates.get(element.end)
        return start is not None and end is not None and start != end

    def _end_nodes(self, index: int, is_reversed: bool = False) -> tuple[str, str]:
        element = self._elements[index]
        return (element.end, element.start) if is_reversed else (element.start, element.end)

    def _direction(self, index: int) -> list[float]:
        start, end = self._end_nodes(index)
        return _unit_vector(self._coordinates[start], self._coordinates[end])

    def _cosine_of_turn(self, first: int, second: int) -> float:
        """Of the turn from one element into another that shares a node with it. It is 1 for straight on."""
        first_start, first_end = self._end_nodes(first)
        second_start, second_end = self._end_nodes(second)
        cosine = _dot(self._direction(first), self._direction(second))
        is_head_to_tail = first_end == second_start or first_start == second_end
        return cosine if is_head_to_tail else -cosine


_MEMBERS_BY_MODEL: WeakKeyDictionary[PartialModel, MemberFinder] = WeakKeyDictionary()


def members_of(model: PartialModel) -> MemberFinder:
    """The members of a model. They are found once, for both its validation and its analysis."""
    if model not in _MEMBERS_BY_MODEL:
        _MEMBERS_BY_MODEL[model] = MemberFinder(model)
    return _MEMBERS_BY_MODEL[model]


def _has_member_columns(element: Element) -> bool:
    written = element.model_fields_set.intersection(MEMBER_COLUMNS)
    return any(getattr(element, column) is not None for column in written)


def _connected_groups(elements: Iterable[int], pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Group these elements and those in the pairs, so that each pair is in one group (union–find). All is sorted."""
    group_of = {index: [index] for index in elements}
    for pair in pairs:
        groups = [group_of.setdefault(index, [index]) for index in pair]
        smaller, larger = sorted(groups, key=len)
        if smaller is not larger:
            larger.extend(smaller)
            group_of.update(dict.fromkeys(smaller, larger))
    distinct_groups = {id(group): group for group in group_of.values()}
    return sorted(sorted(group) for group in distinct_groups.values())


# Plain Python is several times quicker than NumPy for single vectors of three numbers.


def _unit_vector(start: Sequence[float], end: Sequence[float]) -> list[float]:
    """From one point towards another. It is zero if they coincide, as the ends of a ring do."""
    length = math.dist(start, end) or 1.0
    return [(to - origin) / length for origin, to in zip(start, end, strict=True)]


def _dot(a: Sequence[float], b: Sequence[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
