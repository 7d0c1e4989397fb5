"""Finds the nodes that nearly meet, and those that lie on an element. A k-d tree keeps that quick for a large model."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from structopt._arrays import Array, Index, Mask
from structopt._fem.elements import local_axes, near_vertical
from structopt._fem.structure import chords_of
from structopt._model.diaphragms import diaphragm_nodes
from structopt._model.model import Model, partial_model_of
from structopt._schema.settings import UnitScales

# By default, points are meant as one if they are nearer than this share of the median element, and than these metres.
_TOLERANCE_SHARE = 0.01
_MAX_TOLERANCE_METERS = 0.01
# Whatever the units, this share of the model's extent is rounding.
ROUNDING_SHARE = 1e-6
# So many nodes near each node are looked at.
_NEIGHBORS = 12
# A piece of an element is halved while more nodes than this lie around it.
_MAX_AROUND_PIECE = 16
# Two directions are one if the sine between them is less than this.
_PARALLEL_SINE = 0.02
# Two local axes point much the same way if they are within 45°.
_ALIKE_COSINE = 0.5**0.5


class NodePairs(NamedTuple):
    """Each pair once, with the lower row number first."""

    first: Index
    second: Index
    distance: Array


class NodesOnElements(NamedTuple):
    """`at` is the fraction of the element's length. They are sorted by element, and then along it."""

    node: Index
    element: Index
    at: Array
    slides: Mask  # whether `at` differs from one shape to another


def nodes_by_diaphragm(model: Model) -> dict[str, list[str]]:
    """By the id of each diaphragm, the ids of its nodes."""
    return {model.diaphragms[row].id: nodes for row, nodes in diaphragm_nodes(partial_model_of(model)).items()}


def nodes_around_lines(tree: KDTree, ends: Index, reach: float, rounding: float) -> tuple[Index, Index]:
    """Pairs of a node and a line between two others that may be within reach. A long line takes several balls."""
    points = tree.data
    line = np.arange(len(ends))
    middle = points[ends].mean(axis=1)
    half_chord = (points[ends[:, 1]] - points[ends[:, 0]]) / 2
    found = []
    while len(line):
        half_length = np.linalg.norm(half_chord, axis=1)
        radius = np.hypot(half_length, reach) * (1 + ROUNDING_SHARE)
        count = tree.query_ball_point(middle, radius, return_length=True)
        is_crowded = (count > _MAX_AROUND_PIECE) & (half_length > max(reach, rounding))
        is_done = ~is_crowded & (count > 0)
        if is_done.any():
            nodes = np.concatenate(tree.query_ball_point(middle[is_done], radius[is_done]))
            found.append(line[is_done].repeat(count[is_done]) * len(points) + nodes)
        step = half_chord[is_crowded] / 2
        middle = np.vstack([middle[is_crowded] - step, middle[is_crowded] + step])
        half_chord = np.vstack([step, step])
        line = np.tile(line[is_crowded], 2)
    line, node = np.divmod(np.unique(np.concatenate([np.zeros(0, dtype=np.intp), *found])), len(points))
    is_other = (ends[line] != node[:, None]).all(axis=1)
    return node[is_other], line[is_other]


def default_tolerance(lengths: Array, extent: float, meters: float) -> float:
    """Points that are nearer than this are meant as one, among elements of these lengths in a unit of `meters`."""
    median = float(np.sort(lengths)[len(lengths) // 2])
    usual = min(_TOLERANCE_SHARE * median, _MAX_TOLERANCE_METERS / meters)
    return max(usual, ROUNDING_SHARE * extent)


class Geometry:
    """The nodes and elements of a model, by their row numbers. Lengths are in the model's unit.

    With shape variables, only what holds in two different shapes is found.

    Attributes:
        points: (nodes, 3).
        ends: (elements, 2) nodes.
        length: (elements,) from node to node. Joints are judged on that line, whatever the element's offsets.
        direction: (elements, 3) unit vectors.
        is_bar: (elements,) whether it cannot bend.
        degree: (nodes,) the number of elements that end there.
        extent: The longest side of the box around the nodes.
        tolerance: Points that are nearer than this are meant as one.
    """

    def __init__(self, model: Model, tolerance: float | None = None) -> None:
        partial_model = partial_model_of(model)
        self._model = model
        self._number = {node.id: row for row, node in enumerate(model.nodes)}
        self.points: Array = np.array(list(partial_model.coordinates.values()))
        self._shapes = [self.points]
        if model.parameters:
            self._shapes.append(np.array(list(partial_model.other_coordinates().values())))
        self.ends: Index = np.array([(self._number[row.start], self._number[row.end]) for row in model.elements])
        chord = self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]]
        self.length: Array = np.linalg.norm(chord, axis=1)
        self.direction: Array = chord / np.maximum(self.length, np.finfo(float).tiny)[:, None]
        self.is_bar: Mask = np.array([partial_model.type_of(row) != "frame" for row in model.elements])
        self.degree: Index = np.bincount(self.ends.ravel(), minlength=len(self.points))
        self.extent = partial_model.extent
        if tolerance is None:
            tolerance = default_tolerance(self.length, self.extent, UnitScales(model.units).meters)
        self.tolerance = tolerance
        self._tree = KDTree(self.points)

    def has_row_in(self, *tables: str) -> Mask:
        """(nodes,) whether any of these tables names the node."""
        return self._are_named({row.node for table in tables for row in getattr(self._model, table)} - {None})

    def _are_named(self, named: Iterable[str]) -> Mask:
        is_named = np.zeros(len(self.points), dtype=bool)
        is_named[[self._number[node] for node in named]] = True
        return is_named

    @cached_property
    def arms(self) -> Array:
        """(elements, 2 ends, 3): the rigid offsets from the nodes."""
        arms = np.zeros((len(self.ends), 2, 3))
        for element, row in enumerate(self._model.elements):
            for side, (_, arm) in enumerate(row.offsets or ()):
                arms[element, side, : len(arm or ())] = arm or ()
        return arms

    def chords_between_arms(self, points: Array) -> Array:
        """(elements, 3): from the start of each to its end, with the nodes at these points."""
        return chords_of(points, self.ends, self.arms)

    def direction_between_arms(self, points: Array) -> Array:
        """(elements, 3): unit vectors along those chords, or zero where there is no length."""
        chord = self.chords_between_arms(points)
        direction: Array = chord / np.maximum(np.linalg.norm(chord, axis=1, keepdims=True), np.finfo(float).tiny)
        return direction

    @cached_property
    def axes(self) -> Array:
        """(elements, 3, 3): rows of the local x, y and z."""
        partial_model = partial_model_of(self._model)
        up = partial_model.up
        direction = self.direction_between_arms(self.points)
        roll = np.array([element.roll or 0.0 for element in self._model.elements])
        return local_axes(direction, partial_model.is_space, near_vertical(direction, up), roll, up)

    @cached_property
    def has_sides(self) -> Mask:
        """(elements, 2): whether a frame element's section may differ between +y and −y, and between +z and −z."""
        partial_model = partial_model_of(self._model)
        of_section = {
            section.id: [
                any(axis not in one.mirror_axes for one in partial_model.families_of(section)) for axis in "zy"
            ]
            for section in self._model.sections
        }
        has_sides: Mask = np.array([of_section[row.section] for row in self._model.elements]) & ~self.is_bar[:, None]
        return has_sides

    def face_alike(self, element: int, other: int) -> bool:
        """For two parallel elements: whether each local axis that has sides points much the same way in both."""
        cosines = np.vecdot(self.axes[element, 1:], self.axes[other, 1:])
        return bool((cosines[self.has_sides[element] & self.has_sides[other]] > _ALIKE_COSINE).all())

    @cached_property
    def is_in_diaphragm(self) -> Mask:
        """(nodes,)."""
        return self._are_named(node for nodes in nodes_by_diaphragm(self._model).values() for node in nodes)

    @cached_property
    def is_corner(self) -> Mask:
        """(nodes,) whether it is a corner of a panel."""
        return self._are_named(node for panel in self._model.panels for node in panel.nodes)

    @cached_property
    def is_only_of_floor(self) -> Mask:
        """(nodes,) whether it only marks a panel's corner or a place on a diaphragm, and so needs no element."""
        is_mere_corner = self.is_corner & ~self.has_row_in("loads", "masses") if self._model.panels else False
        is_of_floor: Mask = (self.degree == 0) & (is_mere_corner | self.is_in_diaphragm) & ~self.has_row_in("supports")
        return is_of_floor

    def near_nodes(self, reach: Array | float) -> NodePairs:
        """The pairs of nodes within a distance, which may differ by node. Some are joined by an element."""
        reach = np.broadcast_to(reach, len(self.points))
        # The tree is slow among many nodes at one point, so each of those is paired only with the first.
        places, first_there, place = np.unique(self.points, axis=0, return_index=True, return_inverse=True)
        count = min(_NEIGHBORS, len(places))
        bound = np.nextafter(reach.max(), np.inf)
        distance, neighbor = KDTree(places).query(self.points, list(range(1, count + 1)), distance_upper_bound=bound)
        node, rank = np.nonzero(distance <= reach[:, None])
        found = np.column_stack([node, first_there[neighbor[node, rank]]])
        found = np.vstack([found, np.column_stack([np.arange(len(self.points)), first_there[place.ravel()]])])
        first, second = np.unique(np.sort(found[found[:, 0] != found[:, 1]], axis=1), axis=0).T
        distances = [np.linalg.norm(points[first] - points[second], axis=1) for points in self._shapes]
        is_near = np.max(distances, axis=0) <= np.maximum(reach[first], reach[second])
        return NodePairs(first[is_near], second[is_near], distances[0][is_near])

    def are_joined(self, pairs: NodePairs) -> Mask:
        """Whether an element runs between the nodes of each pair."""
        low, high = np.sort(self.ends, axis=1).T
        return np.isin(pairs.first * len(self.points) + pairs.second, low * len(self.points) + high)

    def nodes_on_elements(self, reach: Array | float) -> NodesOnElements:
        """The nodes within a distance of an element, but not of its ends. A brace that only passes it is left out."""
        reach = np.broadcast_to(reach, len(self.points))
        node, element = nodes_around_lines(self._tree, self.ends, float(reach.max()), ROUNDING_SHARE * self.extent)
        is_on = ~self.is_only_of_floor[node]
        fractions = []
        for points in reversed(self._shapes):
            start, end = points[self.ends[element].T]
            length = np.linalg.norm(end - start, axis=1)
            at = np.vecdot(points[node] - start, end - start) / np.maximum(length**2, np.finfo(float).tiny)
            fractions.append(at)
            offset = np.linalg.norm(points[node] - start - at[:, None] * (end - start), axis=1)
            to_nearer_end = np.hypot(np.minimum(at, 1 - at) * length, offset)
            is_on &= (offset <= reach[node]) & (at > 0) & (at < 1) & (to_nearer_end > reach[node])
        is_on[is_on] = ~self._only_passes(node[is_on], element[is_on])
        order = np.flatnonzero(is_on)[np.lexsort((at[is_on], element[is_on]))]
        slides = np.ptp(fractions, axis=0) > ROUNDING_SHARE
        return NodesOnElements(node[order], element[order], at[order], slides[order])

    def _only_passes(self, node: Index, element: Index) -> Mask:
        """Whether each node merely divides a brace, where that crosses the element.

        A joist or a column that passes a beam runs along an axis, and is more likely meant to be joined.
        """
        outwards = np.zeros_like(self.points)
        np.add.at(outwards, self.ends[:, 0], self.direction)
        np.add.at(outwards, self.ends[:, 1], -self.direction)
        divides = (self.degree == 2) & (np.linalg.norm(outwards, axis=1) < _PARALLEL_SINE)
        divides &= ~self.has_row_in("supports", "loads", "masses")
        own = self._an_element_at[node]
        is_oblique = np.abs(self.direction).max(axis=1) < np.sqrt(1 - _PARALLEL_SINE**2)
        are_braces = self.is_bar[element] | (is_oblique[element] & is_oblique[own])
        passes: Mask = divides[node] & are_braces & ~self.are_parallel(own, element)
        return passes

    def are_parallel(self, first: Index, second: Index) -> Mask:
        sine = np.linalg.norm(np.cross(self.direction[first], self.direction[second]), axis=1)
        is_parallel: Mask = sine < _PARALLEL_SINE
        return is_parallel

    @cached_property
    def _an_element_at(self) -> Index:
        element = np.zeros(len(self.points), dtype=np.intp)
        element[self.ends] = np.arange(len(self.ends))[:, None]
        return element
