"""Loads between the nodes, as the exact diagrams that they cause in a simply supported span.

Elements are cut into segments wherever a load starts, stops or is concentrated. On a segment every diagram is one
polynomial in ξ, the fraction of the element's length.
"""

from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index, ranges
from structopt._fem.elements import Elements
from structopt._fem.polynomials import antiderivative, evaluate, padded
from structopt._fem.structure import (
    AXIAL,
    MOMENT_Y,
    MOMENT_Z,
    SHEAR_Y,
    SHEAR_Z,
    LineLoads,
    Loads,
    PointLoads,
    Structure,
)

# Shear along y and z, then the moments that bend towards y and z.
DEFLECTING = [SHEAR_Y, SHEAR_Z, MOMENT_Z, MOMENT_Y]


class Segments:
    """The pieces of all elements, in order. An element with no load on its span is one piece."""

    def __init__(self, count: int, lines: LineLoads, points: PointLoads) -> None:
        # Complex numbers sort by real part, then imaginary: by element, then by place.
        self._keys: Array = np.arange(count, dtype=complex)
        cut = np.concatenate([lines.extent.ravel(), points.at])
        if np.count_nonzero(is_inside := cut % 1 > 0):
            element = np.concatenate([lines.element.repeat(2), points.element])
            self._keys = np.union1d(self._keys, (element + 1j * cut)[is_inside])
        self.element: Index = self._keys.real.astype(np.intp)
        self.start: Array = self._keys.imag.copy()
        self.count: Index = np.bincount(self.element, minlength=count)
        self.last: Index = self.count.cumsum() - 1
        self.first: Index = self.last - self.count + 1
        self.end: Array = np.concatenate([self.start[1:], [1.0]])
        self.end[self.last] = 1

    def of(self, elements: Index) -> tuple[Index, Index]:
        """The segments of these elements: for each, its position in `elements`, and the segment."""
        return ranges(self.first[elements], self.count[elements])

    def starting_at(self, element: Index, at: Array) -> Index:
        """The segment that starts at a cut; at the element's end, the one after its last."""
        return np.searchsorted(self._keys, element + 1j * at)

    def integral(self, rate: Array, jumps: Array | float = 0.0) -> Array:
        """Integrate (segments, a, b, coefficients) from each element's start, stepping by `jumps` at the cuts."""
        result = antiderivative(rate)
        result[..., 0] = jumps - evaluate(result, self.start[:, None, None, None])[..., 0]
        for rank in range(1, self.count.max()):
            later = self.first[self.count > rank] + rank
            result[later, ..., 0] += evaluate(result[later - 1], self.start[later, None, None, None])[..., 0]
        return result

    def at_end(self, diagram: Array) -> Array:
        value: Array = diagram[self.last].sum(axis=-1)
        return value

    def from_chord(self, slope: Array) -> Array:
        """The curve with this slope, less the straight line that brings both of its ends to zero."""
        curve = self.integral(slope)
        curve[..., 1] -= self.at_end(curve)[self.element]
        return curve


class Spans:
    """Simple-span results for each case, and in one last column for a unit of self-weight."""

    def __init__(self, structure: Structure, elements: Elements, segments: Segments, loads: Loads) -> None:
        self._segments = segments
        self._length = elements.length[segments.element, None, None, None]
        down = -elements.axes[:, :, structure.up_axis]
        intensity = _combined(_intensity(elements, segments, loads), loads.factors)
        intensity[:, -1, :, 0] = (down * structure.is_frame[:, None])[segments.element]
        jumps, at_end = (_combined(part, loads.factors) for part in _concentrated(elements, segments, loads))

        # (segments, columns, 6 forces, 4 coefficients), and (elements, columns, 2 ends, 6) acting on the element
        self.forces, self.end_forces = self._simple_span(elements.length, intensity, jumps, at_end)
        bars = ~structure.is_frame
        self.end_forces[bars, -1, :, :3] = -(down * elements.length[:, None] / 2)[bars, None]
        self.global_end_forces = padded(elements.to_global(self.end_forces), elements.dofs.shape[1])
        # (elements, columns, modes, 6): the deformation of each mode is this times the section's compliances
        self.deformation = self._work(elements)

    def _simple_span(self, length: Array, intensity: Array, jumps: Array, at_end: Array) -> tuple[Array, Array]:
        segments = self._segments
        # First with nothing holding the start, then with the start forces that bring the far moments to zero.
        direct = segments.integral(-self._length * intensity, -jumps[..., :3])
        turning = direct[:, :, [AXIAL, SHEAR_Z, SHEAR_Y]] * np.array([0, 1, -1])[:, None]
        moments = segments.integral(self._length * turning, -jumps[..., 3:])
        forces = np.concatenate([padded(direct, 4), moments], axis=2)
        end = segments.at_end(forces) - at_end
        start = np.zeros_like(end)
        start[..., AXIAL] = -segments.at_end(segments.integral(direct))[..., AXIAL]
        start[..., SHEAR_Y] = end[..., MOMENT_Z] / length[:, None]
        start[..., SHEAR_Z] = -end[..., MOMENT_Y] / length[:, None]
        forces[..., 0] += start[segments.element]
        forces[:, :, MOMENT_Y:, 1] -= end[segments.element, :, MOMENT_Y:]
        end[..., MOMENT_Y:] = 0
        return forces, np.stack([-start, end + start], axis=2)

    def _work(self, elements: Elements) -> Array:
        """∫ mode × diagram along each element."""
        segments = self._segments
        powers = np.arange(1, 5)[:, None] + np.arange(elements.strains.shape[-1])
        integrals = (segments.end[:, None, None] ** powers - segments.start[:, None, None] ** powers) / powers
        moments = np.add.reduceat(self.forces @ integrals[:, None], segments.first)
        work: Array = np.einsum("e,ecfp,emfp->ecmf", elements.length, moments, elements.strains)
        return work

    @cached_property
    def deflections(self) -> Array:
        """(segments, columns, 4, 6): movement from the chord, per unit of the compliances of `DEFLECTING`."""
        segments, length = self._segments, self._length
        shear = padded(length * self.forces[:, :, DEFLECTING[:2]], 5)
        rotation = segments.integral(length**2 * self.forces[:, :, DEFLECTING[2:]] * np.array([[1], [-1]]))
        return segments.from_chord(np.concatenate([shear, rotation], axis=2))


def _combined(by_load_case: Array, factors: Array) -> Array:
    """Sum load cases, on the second axis, into cases, and add an empty column for self-weight."""
    factors = np.concatenate([factors, np.zeros((1, factors.shape[1]))])
    combined: Array = np.einsum("cl,sl...->sc...", factors, by_load_case)
    return combined


def _intensity(elements: Elements, segments: Segments, loads: Loads) -> Array:
    """(segments, load cases, 3, 2 coefficients) in local axes."""
    lines = loads.lines
    axes = elements.axes[lines.element]
    across = np.sqrt(axes[:, 0, [1, 2, 0]] ** 2 + axes[:, 0, [2, 0, 1]] ** 2)
    given = lines.intensity * np.where(lines.projected[:, None], across, 1)[:, None]
    local = np.where(lines.local[:, None, None], given, given @ axes.transpose(0, 2, 1))
    slope = (local[:, 1] - local[:, 0]) / np.diff(lines.extent)
    line = np.stack([local[:, 0] - slope * lines.extent[:, :1], slope], axis=-1)

    first, after = (segments.starting_at(lines.element, at) for at in lines.extent.T)
    load, segment = ranges(first, after - first)
    intensity = np.zeros((len(segments.element), len(loads.nodal), 3, 2), dtype=axes.dtype)
    np.add.at(intensity, (segment, lines.case[load]), line[load])
    return intensity


def _concentrated(elements: Elements, segments: Segments, loads: Loads) -> tuple[Array, Array]:
    """Point loads in local axes: at the start of each segment, and at the very end of each element."""
    points = loads.points
    turned = (points.force.reshape(-1, 2, 3) @ elements.axes[points.element].transpose(0, 2, 1)).reshape(-1, 6)
    local = np.where(points.local[:, None], points.force, turned)
    inside = points.at < 1
    jumps = np.zeros((len(segments.element), len(loads.nodal), 6), dtype=local.dtype)
    at_end = np.zeros((len(elements.length), len(loads.nodal), 6), dtype=local.dtype)
    np.add.at(jumps, (segments.starting_at(points.element, points.at)[inside], points.case[inside]), local[inside])
    np.add.at(at_end, (points.element[~inside], points.case[~inside]), local[~inside])
    return jumps, at_end
