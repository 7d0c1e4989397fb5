"""The sections along tapered elements. They are further rows of the tables of sections, after the model's own."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, Mask, ranges


@dataclass(frozen=True)
class TaperedSections:
    """Each array has an entry for each of those rows.

    Attributes:
        first_row: The number of the first, which is the number of the model's sections.
        start: The section at the element's start.
        end: That at its end.
        fraction: How far it is from the one to the other.
        deepening: The share of a haunch's full depth that it has.
        is_haunch: Whether it lies in a haunch, which adds a flange even at its tip.
    """

    first_row: int
    start: Index
    end: Index
    fraction: Array
    deepening: Array
    is_haunch: Mask

    def __len__(self) -> int:
        return len(self.start)

    @property
    def section_of_row(self) -> Index:
        """(all rows,): the model's section that each counts towards, which is that of the nearer end."""
        return np.append(np.arange(self.first_row), np.where(self.fraction <= 1 / 2, self.start, self.end))


@dataclass(frozen=True)
class CheckStations:
    """The places at which tapered elements are checked, in order of element and then along it.

    Attributes:
        element: (stations,).
        at: (stations,) the fraction of its length.
        row: (stations,) of the section there.
        plain_extent: (elements, 2) the fractions between which an element has its own section. A taper has none.
    """

    element: Index
    at: Array
    row: Index
    plain_extent: Array

    def of(self, elements: Index) -> tuple[Index, Index]:
        """For each station of these elements: its element's position in `elements`, and the station's number."""
        first = np.searchsorted(self.element, elements)
        return ranges(first, np.searchsorted(self.element, elements, side="right") - first)
