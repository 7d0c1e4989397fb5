"""Physical members as arrays, with one entry for each element: that of the member it is part of."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index, Mask, among
from structopt._fem.structure import Structure
from structopt._model.members import members_of
from structopt._model.model import Model, partial_model_of
from structopt._schema.members import MEMBER_COLUMNS


@dataclass(frozen=True)
class MemberLengths:
    """What changes about the members when the shape does."""

    member: Array
    extent: Array  # (elements, 2): how far the element's own start and end are from the member's start
    height: Array
    is_steep: Mask


class Members:
    def __init__(self, model: Model, structure: Structure) -> None:
        count = len(structure.ends)
        self._model, self._up = model, structure.up_axis
        self.first: Index = np.arange(count)  # the element at the member's start, which also stands for the member
        self.ends: Index = structure.ends.copy()
        self._runs: list[tuple[Index, Mask]] = []
        self.columns = {name: np.full(count, np.nan) for name in MEMBER_COLUMNS if name != "cantilever"}
        self.root: Index = np.full(count, -1)  # of a cantilever: 0 for the member's start, 1 for its end

        finder = members_of(partial_model_of(model))
        self.bends = finder.bends
        for run in finder.runs:
            elements, reverse = np.array(run.elements), np.array(run.reversed)
            if len(elements) > 1:
                self._runs.append((elements, reverse))
            self.first[elements] = elements[0]
            self.ends[elements] = structure.ends[elements[[0, -1]], [int(reverse[0]), int(not reverse[-1])]]
            for name, column in self.columns.items():
                column[elements] = run.columns.get(name, np.nan)
            self.root[elements] = {"start": 0, "end": 1}.get(run.columns.get("cantilever", ""), -1)

        chord = np.diff(structure.coordinates[self.ends], axis=1)[:, 0]

        # An end is free if it meets no other element, and is held at most along the member.
        held = structure.fixed | (structure.springs > 0)
        across = np.column_stack([chord**2 < (1 - 1e-6) * (chord**2).sum(axis=1, keepdims=True), np.ones((count, 3))])
        is_alone = np.bincount(structure.ends.ravel(), minlength=len(held)) == 1
        is_free = is_alone[self.ends] & ~(held[self.ends] * across[:, None]).any(axis=2)
        self.root = np.where((self.root < 0) & is_free.any(axis=1), is_free[:, 0], self.root)
        is_inner = (structure.ends[:, :, None] != self.ends[:, None]).all(axis=2)
        on_support = (is_inner & (held[structure.ends, :3] * across[:, None, :3]).any(axis=2)).any(axis=1)
        self.overhangs: Mask = is_free.all(axis=1) | (
            is_free.any(axis=1) & among(self.first, self.first[on_support], count)
        )

    def lengths(self, coordinates: Array, length: Array) -> MemberLengths:
        member, extent = length.copy(), np.stack([0 * length, length], axis=1)
        for elements, reverse in self._runs:
            reach = np.concatenate([[0], np.cumsum(length[elements])])
            forward = np.stack([reach[:-1], reach[1:]], axis=1)
            member[elements], extent[elements] = reach[-1], np.where(reverse[:, None], forward[:, ::-1], forward)
        chord = np.diff(coordinates[self.ends], axis=1)[:, 0]
        height = chord[:, self._up] * np.sign(chord[:, self._up].real)
        return MemberLengths(member, extent, height, 2 * height.real**2 > (1 + 1e-9) * (chord.real**2).sum(axis=1))

    def whole(self, elements: Index) -> Index:
        """All the elements of the members that these are part of."""
        return np.flatnonzero(among(self.first, self.first[elements], len(self.first)))

    @cached_property
    def _labels(self) -> dict[int, str]:
        rows = zip(self.first.tolist(), self._model.elements, strict=True)
        return {first: element.member for first, element in rows if element.member}

    @cached_property
    def _counts(self) -> Index:
        return np.bincount(self.first)

    def name(self, element: int) -> str:
        """Of the element's member, for people."""
        first = int(self.first[element])
        if first in self._labels:
            return f"member {self._labels[first]}"
        if self._counts[first] == 1:
            return f"element {self._model.elements[first].id}"
        start, end = (self._model.nodes[node].id for node in self.ends[element])
        return f"member from node {start} to {end}"
