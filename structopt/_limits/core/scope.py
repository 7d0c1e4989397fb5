"""The part of a model that one limit applies to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structopt._arrays import Array, Index, among, distinct
from structopt._errors import Fault, quoted
from structopt._limits.core.context import CheckContext
from structopt._schema.limit_row import LimitRow


@dataclass(frozen=True)
class LimitScope:
    """One row of the table of limits, with the cases, elements, sections and nodes that it selects, as numbers.

    Attributes:
        context: The model.
        index: The number of the row.
        limit: The row.
        case_ids: The ids of the cases that it is checked in.
    """

    context: CheckContext
    index: int
    limit: LimitRow
    case_ids: list[str]

    @cached_property
    def cases(self) -> Index:
        """(cases, 1): a column, so that it broadcasts against a row of places in `Items.grid`."""
        cases = np.array([self.context.cases.index(name) for name in self.case_ids], dtype=np.intp)
        self.require(cases, "the model has no loads")
        return cases[:, None]

    @cached_property
    def elements(self) -> Index:
        """Those that the limit names, or those of the sections that it names, or else all."""
        end_sections = self.context.structure.end_sections
        elements = self._named_rows("elements")
        sections = self._named_rows("sections")
        if elements is None and sections is not None:
            is_selected = among(end_sections, sections, len(self.context.sections)).any(axis=1)
            elements = np.flatnonzero(is_selected)
        elif elements is None:
            elements = np.arange(len(end_sections))
        self.require(elements, "no element has these sections")
        return elements

    @property
    def sections(self) -> Index:
        """Those of the selected elements."""
        return distinct(self.context.structure.end_sections[self.elements])

    @property
    def nodes(self) -> Index:
        """Those that the limit names, or else those of the selected elements."""
        nodes = self._named_rows("nodes")
        if nodes is None:
            return distinct(self.context.structure.ends[self.elements])
        return nodes

    def _named_rows(self, table: str) -> Index | None:
        """The numbers of the rows of a table that the limit names, in the table's order."""
        names = getattr(self.limit, table)
        if names is None:
            return None
        number_of = self.context.row_numbers[table]
        return np.array(sorted({number_of[name] for name in names}))

    def refuse(self, message: str) -> None:
        """Record a fault in this limit. The model is refused once all limits have been looked at."""
        self.context.faults.append(Fault(("limits", self.index), message))

    def warn(self, message: str) -> None:
        self.context.warnings.append(Fault(("limits", self.index), message))

    def require(self, selected: Array, cause: str) -> None:
        """Refuse the limit if the selection is empty, since it would pass without checking anything."""
        if not len(selected):
            self.refuse(f"this limit selects nothing: {cause}.")

    def section_lacking(self, elements: Index, section_property: int) -> str | None:
        """The id of the first section of these elements that does not have this property, if there is one."""
        sections = self.context.structure.section[elements]
        has_it = self.context.sections.has_property[sections, section_property]
        if has_it.all():
            return None
        return self.context.model.sections[int(sections[~has_it][0])].id

    def warn_of_bends(self) -> None:
        """Warn if a selected member is one straight piece of a curve, which could buckle or sag as a whole."""
        member_ends = self.context.members.ends[self.elements]
        node_number = self.context.row_numbers["nodes"]
        bends = [node for node in self.context.unheld_bends if node_number[node] in member_ends]
        if bends:
            self.warn(
                f"a member ends at a slight bend at node {quoted(bends[0])}, where nothing holds it. "
                "This limit sees each straight piece alone, not the curve as a whole."
            )


def missing_property_message(section_id: str, column: str, purpose: str) -> str:
    return f"section {quoted(section_id)} has no {column}, which {purpose} needs. Give it, or narrow this limit."
