"""Elements cut into segments wherever a load starts, stops or is concentrated, and between the pieces of a taper.

On a segment, every diagram is one polynomial in ξ, the fraction of the whole element's length.
"""

import numpy as np

from structopt._arrays import Array, Index, ranges
from structopt._fem.polynomials import antiderivative, evaluate
from structopt._fem.structure import Loads, Structure


class LoadSegments:
    """The segments of all the elements, in order. An element with no load on its span is one segment.

    Attributes:
        element: (segments,) the element that the segment is part of.
        start: (segments,) ξ at the segment's start.
        end: (segments,) ξ at its end.
        count: (elements,) how many segments the element has.
        first: (elements,) the element's first segment.
        last: (elements,) its last.
    """

    def __init__(self, structure: Structure, loads: Loads) -> None:
        element_count = len(structure.ends)
        lines = loads.lines
        points = loads.points
        self._keys: Array = np.arange(element_count, dtype=complex)
        cuts = np.concatenate([lines.extent.ravel(), points.at])
        cut_elements = np.concatenate([lines.element.repeat(2), points.element])
        if structure.tapers:
            cuts = np.append(cuts, structure.tapers.cuts)
            cut_elements = np.append(cut_elements, structure.tapers.element.repeat(structure.tapers.cuts.shape[1]))
        is_between_ends = cuts % 1 > 0
        if np.count_nonzero(is_between_ends):
            self._keys = np.union1d(self._keys, _sort_keys(cut_elements, cuts)[is_between_ends])

        self.element: Index = self._keys.real.astype(np.intp)
        self.start: Array = self._keys.imag.copy()
        self.count: Index = np.bincount(self.element, minlength=element_count)
        self.last: Index = self.count.cumsum() - 1
        self.first: Index = self.last - self.count + 1
        self.end: Array = np.concatenate([self.start[1:], [1.0]])
        self.end[self.last] = 1

    def of(self, elements: Index) -> tuple[Index, Index]:
        """For each segment of these elements: its element's position in `elements`, and the segment's number."""
        return ranges(self.first[elements], self.count[elements])

    def starting_at(self, element: Index, at: Array) -> Index:
        """The segment that starts at each cut. For an element's end, it is the number after its last segment."""
        return np.searchsorted(self._keys, _sort_keys(element, at))

    def integral(self, diagrams: Array, jumps: Array | float = 0.0) -> Array:
        """∫ dξ of (segments, cases, components, coefficients), from each element's start.

        `jumps` (segments, cases, components) are added where each segment starts.
        """
        result = antiderivative(diagrams)
        starts = self.start[:, None, None, None]
        result[..., 0] = jumps - evaluate(result, starts)[..., 0]
        # Each segment goes on from the value at which the one before it ends.
        for position in range(1, self.count.max()):
            segment = self.first[self.count > position] + position
            result[segment, ..., 0] += evaluate(result[segment - 1], starts[segment])[..., 0]
        return result

    def at_end(self, diagrams: Array) -> Array:
        """(elements, ...): the value of diagrams (segments, ..., coefficients) at each element's end."""
        value: Array = diagrams[self.last].sum(axis=-1)
        return value

    def integral_from_chord(self, diagrams: Array) -> Array:
        """The `integral`, less the straight line that makes it zero at both ends of each element."""
        curves = self.integral(diagrams)
        curves[..., 1] -= self.at_end(curves)[self.element]
        return curves


def _sort_keys(element: Index, at: Array) -> Array:
    """Keys that sort by element and then by ξ, because complex numbers sort by real and then by imaginary part."""
    keys: Array = element + 1j * at
    return keys
