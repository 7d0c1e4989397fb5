"""Physical members: the straight runs of elements that buckling, drift and deflection apply to."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from structopt._errors import Fault, quoted
from structopt._model.draft import Draft
from structopt._model.tables import Element

COLUMNS = ("k_major", "k_minor", "unbraced", "unbraced_top", "cb", "cantilever")

# Coordinates are rounded, so a divided member is seldom quite straight.
_STRAIGHT = math.cos(math.radians(1.0))
_OTHER_END = {"start": "end", "end": "start"}


@dataclass
class Run:
    """The elements of a member in order from its start. It runs the way of the first of them in the table."""

    elements: list[int]
    reversed: list[bool]
    columns: dict[str, Any] = field(default_factory=dict)


class MemberFinder:
    """`runs` leaves out the members that are one element with no member columns. `faults` lists what is wrong."""

    def __init__(self, draft: Draft) -> None:
        self._position = draft.position
        self._elements = {
            index: element
            for index, element in draft.elements.items()
            if element.start in self._position
            and element.end in self._position
            and self._position[element.start] != self._position[element.end]
        }
        self.runs: list[Run] = []
        self.faults: list[Fault] = []
        for group in self._groups(draft):
            run = self._ordered(group)
            if run is not None:
                self.faults.extend(self._merge_columns(run))
                self.runs.append(run)

    def _groups(self, draft: Draft) -> list[list[int]]:
        at_node, labelled = defaultdict(list), defaultdict(list)
        for column in ("start", "end"):
            for index, node in enumerate(draft.ids("elements", column)):
                at_node[node].append(index)
        for index, element in self._elements.items():
            if element.member is not None:
                labelled[element.member].append(index)
        supported = set(draft.ids("supports", "node"))
        joined = [pair for node, pair in at_node.items() if len(pair) == 2 and node not in supported]
        joined = [pair for pair in joined if self._continues(*pair)]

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

    def _continues(self, first: int, second: int) -> bool:
        """Whether two elements that share a node lead away from it in opposite directions."""
        if first not in self._elements or second not in self._elements:
            return False
        a, b = self._nodes(first), self._nodes(second)
        cosine = _dot(self._direction(first), self._direction(second))
        return (cosine if a[1] == b[0] or a[0] == b[1] else -cosine) >= _STRAIGHT and set(a) != set(b)

    def _ordered(self, group: list[int]) -> Run | None:
        labels = [index for index in group if self._elements[index].member is not None]
        axis = self._direction(group[0])
        reverse = {index: _dot(self._direction(index), axis) < 0 for index in group}
        order = sorted(group, key=lambda index: _dot(self._position[self._nodes(index, reverse[index])[0]], axis))
        for first, second in pairwise(order):
            meets = self._nodes(first, reverse[first])[1] == self._nodes(second, reverse[second])[0]
            if not (meets and self._continues(first, second)):
                pair = " and ".join(quoted(self._elements[index].id) for index in (first, second))
                cause = "are not collinear" if meets else "do not meet end to end"
                message = f"elements {pair} {cause}, so they cannot be one member."
                place = second if second in labels or not labels else labels[0]
                self.faults.append(Fault(("elements", place, "member"), message))
                return None
        return Run(order, [reverse[index] for index in order])

    def _merge_columns(self, run: Run) -> Iterator[Fault]:
        giver: dict[str, Element] = {}
        for index, reverse in zip(run.elements, run.reversed, strict=True):
            element = self._elements[index]
            for column in COLUMNS:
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


def _has_columns(element: Element) -> bool:
    return any(getattr(element, column) is not None for column in element.model_fields_set.intersection(COLUMNS))


def _dot(a: list[float] | tuple[float, ...], b: list[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
