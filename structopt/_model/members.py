"""Physical members: the straight runs of elements that buckling, drift and deflection apply to."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from weakref import WeakKeyDictionary

from structopt._errors import Fault, quoted
from structopt._model.partial import PartialModel
from structopt._schema.members import MEMBER_COLUMNS, MemberChain
from structopt._schema.tables import Element

# Coordinates are rounded, so a divided member is seldom quite straight. Its nodes may lie this far from its chord.
_CROOKED = 1 / 200
_ONWARD = math.cos(math.radians(30))
_GENTLE = math.cos(math.radians(10))
_OTHER_END = {"start": "end", "end": "start"}


class MemberFinder:
    """`runs` leaves out the members that are one element with no member columns. `faults` lists what is wrong.

    `bends` has the nodes where a gentle curve is cut into members, although nothing holds it there.
    """

    def __init__(self, draft: PartialModel) -> None:
        self._position = draft.position
        self._elements = {
            index: element
            for index, element in draft.elements.items()
            if element.start in self._position
            and element.end in self._position
            and self._position[element.start] != self._position[element.end]
        }
        self.runs: list[MemberChain] = []
        self.faults: list[Fault] = []
        self.bends: list[str] = []
        for group in self._groups(draft):
            run = self._ordered(group)
            if run is not None:
                self.faults.extend(self._merge_columns(run))
                self.runs.append(run)

    def _groups(self, draft: PartialModel) -> list[list[int]]:
        at_node, labelled = defaultdict(list), defaultdict(list)
        for column in ("start", "end"):
            for index, node in enumerate(draft.ids("elements", column)):
                at_node[node].append(index)
        for index, element in self._elements.items():
            if element.member is not None:
                labelled[element.member].append(index)
        supported = set(draft.ids("supports", "node"))
        loose = {node: pair for node, pair in at_node.items() if len(pair) == 2 and node and node not in supported}
        onward = {node: pair for node, pair in loose.items() if self._alignment(*pair) >= _ONWARD}
        joined = [onward[node] for chain in self._chains(onward) for node in self._straight_through(chain, onward)]

        group_of = {index: [index] for index, element in self._elements.items() if _has_columns(element)}
        for indices in [*joined, *labelled.values()]:
            for pair in pairwise(indices):
                small, large = sorted((group_of.setdefault(index, [index]) for index in pair), key=len)
                if small is not large:
                    large.extend(small)
                    group_of.update(dict.fromkeys(small, large))
        return sorted(sorted(group) for group in {id(group): group for group in group_of.values()}.values())

    def _direction(self, index: int) -> list[float]:
        start, end = (self._position[node] for node in self._nodes(index))
        return [(b - a) / math.dist(start, end) for a, b in zip(start, end, strict=True)]

    def _nodes(self, index: int, reverse: bool = False) -> tuple[str, str]:
        element = self._elements[index]
        return (element.end, element.start) if reverse else (element.start, element.end)

    def _alignment(self, first: int, second: int) -> float:
        """The cosine of the turn from one element into another that shares a node with it."""
        if first not in self._elements or second not in self._elements:
            return -1.0
        a, b = self._nodes(first), self._nodes(second)
        cosine = _dot(self._direction(first), self._direction(second))
        return cosine if a[1] == b[0] or a[0] == b[1] else -cosine

    def _chains(self, onward: dict[str, list[int]]) -> Iterator[list[str]]:
        """The nodes, in order, of each path that passes only through these nodes. A ring ends where it starts."""
        left = dict(onward)
        while left:
            seed, pair = left.popitem()
            halves = []
            for element in pair:
                half, node = [], seed
                while True:
                    node = next(end for end in self._nodes(element) if end != node)
                    half.append(node)
                    if node not in left:
                        break
                    element = next(other for other in left.pop(node) if other != element)
                halves.append(half)
            yield [seed, *halves[0]] if halves[0][-1] == seed else [*reversed(halves[0]), seed, *halves[1]]

    def _straight_through(self, chain: list[str], onward: dict[str, list[int]]) -> Iterator[str]:
        """The inner nodes of a path that are left when it is cut at its worst bends until each piece is straight."""
        pieces = [chain]
        while pieces:
            piece = pieces.pop()
            if (bend := self._worst_bend(piece, _CROOKED)) is None:
                yield from piece[1:-1]
                continue
            pieces += [piece[: bend + 1], piece[bend:]]
            if self._alignment(*onward[piece[bend]]) >= _GENTLE:
                self.bends.append(piece[bend])

    def _worst_bend(self, nodes: list[str], allowed: float) -> int | None:
        """The place of the node farthest from the chord, if it is farther than allowed."""
        first, *inner, last = (self._position[node] for node in nodes)
        length = math.dist(first, last)
        axis = [(b - a) / (length or 1) for a, b in zip(first, last, strict=True)]
        offsets = [math.dist(point, first) ** 2 - (_dot(point, axis) - _dot(first, axis)) ** 2 for point in inner]
        return 1 + offsets.index(max(offsets)) if offsets and max(offsets) > (allowed * length) ** 2 else None

    def _ordered(self, group: list[int]) -> MemberChain | None:
        axis = self._direction(group[0])
        reverse = {index: _dot(self._direction(index), axis) < 0 for index in group}
        order = sorted(group, key=lambda index: _dot(self._position[self._nodes(index, reverse[index])[0]], axis))
        starts, ends = zip(*(self._nodes(index, reverse[index]) for index in order), strict=True)
        gap = next((place for place in range(1, len(order)) if starts[place] != ends[place - 1]), None)
        # A label may join runs that have each used up their own tolerance.
        place = gap or self._worst_bend([*starts, ends[-1]], 2 * _CROOKED)
        if place is None:
            return MemberChain(order, [reverse[index] for index in order])
        pair = " and ".join(quoted(self._elements[index].id) for index in order[place - 1 : place + 1])
        cause = "do not meet end to end" if gap else "are not collinear"
        culprit = next((index for index in [order[place], *group] if self._elements[index].member), order[place])
        self.faults.append(
            Fault(("elements", culprit, "member"), f"elements {pair} {cause}, so they cannot be one member.")
        )
        return None

    def _merge_columns(self, run: MemberChain) -> Iterator[Fault]:
        giver: dict[str, Element] = {}
        for index, reverse in zip(run.elements, run.reversed, strict=True):
            element = self._elements[index]
            for column in MEMBER_COLUMNS:
                value = getattr(element, column)
                if value is None:
                    continue
                if column == "cantilever" and reverse:
                    value = _OTHER_END[value]
                first = giver.setdefault(column, element)
                if run.columns.setdefault(column, value) != value:
                    yield Fault(
                        ("elements", index, column),
                        f"this conflicts with the {column} of element {quoted(first.id)} in the same member.",
                    )


def members_of(draft: PartialModel) -> MemberFinder:
    if draft not in _FOUND:
        _FOUND[draft] = MemberFinder(draft)
    return _FOUND[draft]


_FOUND: WeakKeyDictionary[PartialModel, MemberFinder] = WeakKeyDictionary()


def _has_columns(element: Element) -> bool:
    return any(getattr(element, column) is not None for column in element.model_fields_set.intersection(MEMBER_COLUMNS))


def _dot(a: list[float] | tuple[float, ...], b: list[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
