"""Physical members as arrays, with one entry for each element: that of the member it is part of."""

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._fem.structure import Structure
from structopt._model.draft import Draft
from structopt._model.members import MemberFinder
from structopt._model.model import Model


class Members:
    def __init__(self, model: Model, structure: Structure, length: Array) -> None:
        count = len(length)
        self._model = model
        self.first: Index = np.arange(count)  # the element at the member's start, which also stands for the member
        self.ends: Index = structure.ends.copy()
        self.length: Array = length.copy()
        # Where the element's own start and end lie, as distances from the member's start.
        self.extent: Array = np.stack([np.zeros(count), length], axis=1)
        self.columns = {name: np.full(count, np.nan) for name in ("k_major", "k_minor", "unbraced")}
        self.root: Index = np.full(count, -1)  # of a cantilever: 0 for the member's start, 1 for its end

        finder = MemberFinder(Draft(model))
        self.bends = finder.bends
        for run in finder.runs:
            elements, reverse = np.array(run.elements), np.array(run.reversed)
            reach = np.concatenate([[0], np.cumsum(length[elements])])
            extent = np.stack([reach[:-1], reach[1:]], axis=1)
            self.first[elements], self.length[elements] = elements[0], reach[-1]
            self.extent[elements] = np.where(reverse[:, None], extent[:, ::-1], extent)
            self.ends[elements] = structure.ends[elements[[0, -1]], [int(reverse[0]), int(not reverse[-1])]]
            for name, column in self.columns.items():
                column[elements] = run.columns.get(name, np.nan)
            self.root[elements] = {"start": 0, "end": 1}.get(run.columns.get("cantilever", ""), -1)

        chord = np.diff(structure.coordinates[self.ends], axis=1)[:, 0]
        self.height: Array = np.abs(chord[:, structure.up])
        self.is_steep: Mask = 2 * self.height**2 > (1 + 1e-9) * (chord**2).sum(axis=1)

        # An end is free if it meets no other element, and is held at most along the member.
        held = structure.fixed | (structure.springs > 0)
        across = np.column_stack([chord**2 < (1 - 1e-6) * (chord**2).sum(axis=1, keepdims=True), np.ones((count, 3))])
        is_alone = np.bincount(structure.ends.ravel(), minlength=len(held)) == 1
        is_free = is_alone[self.ends] & ~(held[self.ends] * across[:, None]).any(axis=2)
        self.root = np.where((self.root < 0) & is_free.any(axis=1), is_free[:, 0], self.root)
        is_inner = (structure.ends[:, :, None] != self.ends[:, None]).all(axis=2)
        on_support = (is_inner & (held[structure.ends, :3] * across[:, None, :3]).any(axis=2)).any(axis=1)
        self.overhangs: Mask = is_free.all(axis=1) | (is_free.any(axis=1) & np.isin(self.first, self.first[on_support]))

    def whole(self, elements: Index) -> Index:
        """All the elements of the members that these are part of."""
        return np.flatnonzero(np.isin(self.first, self.first[elements]))

    def name(self, element: int) -> str:
        """Of the element's member, for people."""
        parts = [self._model.elements[index] for index in self.whole(np.array([element]))]
        if label := next((part.member for part in parts if part.member), None):
            return f"member {label}"
        if len(parts) == 1:
            return f"element {parts[0].id}"
        start, end = (self._model.nodes[node].id for node in self.ends[element])
        return f"member from node {start} to {end}"
