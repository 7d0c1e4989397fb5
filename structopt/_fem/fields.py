"""Displacement inside the elements, and the geometric stiffness and the mass that follow from it."""

from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.elements import Elements
from structopt._fem.polynomials import antiderivative, derivative, evaluate, gauss, padded
from structopt._fem.spans import Segments
from structopt._fem.structure import MOMENT_Y, MOMENT_Z, Loads, Structure


class Fields:
    def __init__(self, structure: Structure, elements: Elements, segments: Segments) -> None:
        self._structure, self._elements, self._segments = structure, elements, segments
        self._points, self._weights = gauss(11 if structure.is_frame.any() else 2)

    @cached_property
    def shapes(self) -> Array:
        """(elements, 3 local axes, dofs, coefficients): the movement along an element for a unit of each dof."""
        elements = self._elements
        length = elements.length[:, None, None, None]
        norm = elements.flexibility.sum(axis=2)
        strain = elements.strains / np.where(norm == 0, 1, norm)[..., None, None]
        curvature = strain[:, :, [MOMENT_Z, MOMENT_Y]] * np.array([[1], [-1]])
        slope = padded(strain[:, :, :3], strain.shape[-1] + 1)
        slope[:, :, 1:] += length * antiderivative(curvature)
        curve = length * antiderivative(slope)
        curve[..., 1] -= curve.sum(axis=-1)
        shapes: Array = np.einsum("emap,emd->eadp", curve, elements.compatibility, optimize=True)
        size, moving = len(elements.directions), self._structure.up_axis + 1
        shapes[:, :, :moving, :2] += elements.axes[:, :, :moving, None] * np.array([1, -1])
        shapes[:, :, size : size + moving, 1] += elements.axes[:, :, :moving]
        return shapes

    @cached_property
    def stations(self) -> Array:
        """(segments, points): where the geometric stiffness is summed."""
        start, end = self._segments.start[:, None], self._segments.end[:, None]
        stations: Array = start + (end - start) * self._points
        return stations

    @cached_property
    def _slopes(self) -> Array:
        """(segments, 2 × points, dofs): transverse slopes, each times the root of the length that it stands for."""
        element = self._segments.element
        slopes = evaluate(derivative(self.shapes[element, 1:]), self.stations[:, None, None])
        share = (self._segments.end - self._segments.start)[:, None] * self._weights
        slopes = slopes * np.sqrt(share / self._elements.length[element, None])[:, None, None]
        rows: Array = slopes.transpose(0, 1, 3, 2).reshape(len(element), -1, slopes.shape[2])
        return rows

    def geometric_matrices(self, axial: Array) -> Array:
        """(elements, dofs, dofs), from the axial force at the stations."""
        matrices = self._slopes.transpose(0, 2, 1) @ (np.tile(axial, 2)[..., None] * self._slopes)
        return (
            matrices if len(matrices) == len(self._segments.first) else np.add.reduceat(matrices, self._segments.first)
        )

    def geometric_forces(self, axial: Array, movement: Array) -> Array:
        """(..., elements, dofs), from the axial force (..., segments, points) and the elements' own dofs."""
        slope = self._slopes @ movement[..., self._segments.element, :, None]
        forces = self._slopes.transpose(0, 2, 1) @ (np.tile(axial, 2)[..., None] * slope)
        return np.add.reduceat(forces[..., 0], self._segments.first, axis=-2)

    def geometric_weights(self, movement: Array) -> Array:
        """(..., segments, points): times the axial force, these sum to twice the work of this movement."""
        slope = (self._slopes @ movement[..., self._segments.element, :, None])[..., 0]
        weights: Array = (slope**2).reshape(*slope.shape[:-1], 2, -1).sum(axis=-2)
        return weights

    def _lumped(self, element: Index, at: Array, weight: Array) -> Array:
        """(n, dofs, dofs), from weights at (n, points)."""
        shapes = evaluate(self.shapes[element], at[:, None, None])
        matrices: Array = ((shapes * weight[:, None, None]) @ shapes.transpose(0, 1, 3, 2)).sum(axis=1)
        return matrices

    @cached_property
    def unit_mass(self) -> Array:
        """(elements, dofs, dofs) for a unit of weight per length. Rotation of the sections has no inertia."""
        length = self._elements.length
        at = np.tile(self._points, (len(length), 1))
        return self._lumped(np.arange(len(length)), at, length[:, None] * self._weights)

    def carried_mass(self, loads: Loads, size: int) -> tuple[Array, Array]:
        """Element matrices and a diagonal. Only loads that act downwards count."""
        elements, up, lines, points = self._elements, self._structure.up_axis, loads.lines, loads.points

        def downward(given: Array, local: Array, element: Index) -> Array:
            upward = np.where(local[:, None], (given @ elements.axes[element, :, up, None])[..., 0], given[..., up])
            return np.where(upward.real < 0, -upward, 0)

        matrices = np.zeros_like(self.unit_mass)
        if loads.vibrating_share.any():
            given = lines.intensity[:, :1] + self._points[:, None] * np.diff(lines.intensity, axis=1)
            level = np.sqrt((elements.axes[lines.element, 0, :up] ** 2).sum(axis=1))
            loaded = np.diff(lines.extent)[:, 0] * elements.length[lines.element] * np.where(lines.projected, level, 1)
            weight = downward(given, lines.local, lines.element) * (loaded * loads.vibrating_share[lines.case])[:, None]
            at = lines.extent[:, :1] + np.diff(lines.extent) * self._points
            np.add.at(matrices, lines.element, self._lumped(lines.element, at, weight * self._weights))
            weight = (
                downward(points.force[:, None, :3], points.local, points.element)
                * loads.vibrating_share[points.case, None]
            )
            np.add.at(matrices, points.element, self._lumped(points.element, points.at[:, None], weight))
        nodal = loads.carried_weight + loads.vibrating_share @ np.maximum(-loads.nodal[..., up], 0)
        return matrices, padded(np.outer(nodal, elements.directions < 3).ravel(), size)
