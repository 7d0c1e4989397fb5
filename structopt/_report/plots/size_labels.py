"""The labels that name the sizes in the picture of a design."""

import re
import textwrap
from collections import defaultdict
from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._formatting import format_utilization, printable
from structopt._report.plots.callouts import Callouts
from structopt._report.plots.canvas import MAX_LABEL_LENGTH, Canvas, half_size_of_label, shortened
from structopt._report.plots.common import MAX_LABELLED_ELEMENTS
from structopt._sections.size_text import size_of

MAX_LABELLED_SECTIONS = 30
# With more, the members of a space model cross so often that a label on one could be taken for another's.
MAX_LABELLED_ELEMENTS_IN_SPACE = 40
# A label on a member hides no more than this share of it, and is no wider than this many times its length.
MAX_HIDDEN_SHARE = 0.6
MAX_WIDTH_OVER_LENGTH = 1.3
MAX_SIZE_LINES = 5
_NO_BREAK = "\u00a0"


class SizeLabels:
    """A label for each section, at its most used element. `lines` (elements, 2, 2) has the ends on the drawing."""

    def __init__(self, curves: Curves, sections: dict[str, Any], most_used_first: Index) -> None:
        """`sections` is that entry of a result."""
        self._curves = curves
        self._sections = sections
        _, first_of_each = np.unique(curves.structure.section[most_used_first], return_index=True)
        self._section_count = len(first_of_each)
        self._elements = most_used_first[np.sort(first_of_each)][:MAX_LABELLED_SECTIONS]
        self._texts = [self._label_of_section(element) for element in self._elements]

    def write_on_members(self, canvas: Canvas, lines: Array) -> bool:
        """Returns whether all fit there. Then the other members get their sizes, if all of those do too."""
        max_elements = MAX_LABELLED_ELEMENTS_IN_SPACE if self._curves.structure.is_space else MAX_LABELLED_ELEMENTS
        if len(lines) > max_elements:
            return False
        pieces = self._pieces()
        piece_of = {element: number for number, piece in enumerate(pieces) for element in piece}
        piece_lines = np.array([_line_through(lines[piece]) for piece in pieces])
        of_sections = {piece_of[element]: text for element, text in zip(self._elements, self._texts, strict=True)}
        if not _write_all_or_none(canvas, piece_lines, of_sections):
            return False
        others = {number: self._size(piece[0]) for number, piece in enumerate(pieces) if number not in of_sections}
        _write_all_or_none(canvas, piece_lines, others)
        return True

    def callouts(self, lines: Array) -> Callouts:
        return Callouts(lines, self._elements, self._texts)

    def explanation(self, written: int = MAX_LABELLED_SECTIONS) -> str:
        """A sentence, for a picture that had room for so many."""
        if written < self._section_count:
            return f"The {written} most used of {self._section_count:,} sections have their id, utilization and size."
        return "Each section has its id, utilization and size at its most used member."

    def _pieces(self) -> list[list[int]]:
        """The elements of each member, or of each part of one that has a section of its own."""
        keys = zip(self._curves.context.members.first_element, self._curves.structure.section, strict=True)
        pieces = defaultdict(list)
        for element, key in enumerate(keys):
            pieces[key].append(element)
        return list(pieces.values())

    def _label_of_section(self, element: int) -> list[str]:
        utilization = float(self._curves.utilization[element])
        suffix = "" if np.isnan(utilization) else f": {format_utilization(utilization)}"
        name = shortened(printable(self._curves.model.elements[element].section), MAX_LABEL_LENGTH - len(suffix))
        return [name + suffix, *self._size(element)]

    def _size(self, element: int) -> list[str]:
        """In lines that fit a label. A dimension stays with its name."""
        row = self._curves.model.elements[element]
        unit = self._curves.context.scales.names["section"]
        ends = dict.fromkeys([row.section, row.section_end or row.section])
        size = " to ".join(printable(size_of(self._sections[section], unit)) for section in ends)
        unbroken = re.sub(r"(?<!,)(?<! to) (?!to )", _NO_BREAK, size)
        lines = textwrap.wrap(unbroken, MAX_LABEL_LENGTH, max_lines=MAX_SIZE_LINES, placeholder=" …")
        return [line.replace(_NO_BREAK, " ") for line in lines]


def _line_through(lines: Array) -> Array:
    """(2, 2): from end to end of lines (lines, 2, 2) that are in line."""
    points = lines.reshape(-1, 2)
    along = points @ (points[1] - points[0])
    ends: Array = points[[along.argmin(), along.argmax()]]
    return ends


def _write_all_or_none(canvas: Canvas, lines: Array, text_by_index: dict[int, list[str]]) -> bool:
    are_long = all(_is_long_enough(lines[index] / canvas.pt, text) for index, text in text_by_index.items())
    return are_long and canvas.label_all_lines_or_none(lines, text_by_index)


def _is_long_enough(line_in_pt: Array, text: list[str]) -> bool:
    extent = np.abs(line_in_pt[1] - line_in_pt[0])
    size = 2 * half_size_of_label(text)
    return bool((size <= MAX_HIDDEN_SHARE * extent).any() and size[0] <= MAX_WIDTH_OVER_LENGTH * np.hypot(*extent))
