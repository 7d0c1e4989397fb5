"""What limits are laid out on: the model beside its arrays, and the part of it that one limit selects."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from structopt._arrays import Array, Index, Mask, among, distinct
from structopt._errors import Fault, quoted
from structopt._fem.analysis import Analysis
from structopt._fem.loading import Loading
from structopt._fem.structure import Structure
from structopt._limits.members import MemberLengths, Members
from structopt._model.limits import Limit
from structopt._model.model import Model
from structopt._schema.settings import UnitScales
from structopt._sections.catalog import CatalogProfile

if TYPE_CHECKING:
    from structopt._limits.code_analysis import CodeAnalysis


@dataclass
class CheckContext:
    model: Model
    scales: UnitScales
    analysis: Analysis
    loading: Loading  # of the cases that limits apply to
    cases: list[str]
    numbers: dict[str, dict[str, int]]  # by table, the row of each id
    modulus: Array  # (sections,)
    shear_modulus: Array  # (sections,)
    has_property: Mask  # (sections, properties)
    has_dimension: Mask  # (sections, WIDTH)
    is_round: Mask  # (sections,)
    is_sometimes_round: Mask  # (sections,): as the search chooses
    profiles: dict[int, list[CatalogProfile]]  # by section, those that it may take
    has_variable_dimension: Mask  # (sections,)
    travel: Array  # (nodes,): how far apart the shapes allowed can put each node
    code_analyses: list["CodeAnalysis"] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    @property
    def structure(self) -> Structure:
        return self.analysis.structure

    @property
    def changes_shape(self) -> bool:
        return bool(self.travel.any())

    @cached_property
    def members(self) -> Members:
        return Members(self.model, self.structure)

    @cached_property
    def lengths(self) -> MemberLengths:
        return self.members.lengths(self.structure.coordinates, self.analysis.elements.length)


def cases_of(limit: Limit, model: Model) -> list[str]:
    if limit.type in ("frequency", "proportion", "slenderness"):
        return []
    named = limit.cases or [row.id for row in model.combinations] or [load.case for load in model.loads]
    return list(dict.fromkeys(named))


@dataclass(frozen=True)
class LimitScope:
    context: CheckContext
    index: int
    limit: Limit

    def _rows(self, table: str) -> Index | None:
        names = getattr(self.limit, table)
        return None if names is None else np.array(sorted({self.context.numbers[table][name] for name in names}))

    def refuse(self, message: str) -> None:
        self.context.faults.append(Fault(("limits", self.index), message))

    def warn(self, message: str) -> None:
        self.context.warnings.append(Fault(("limits", self.index), message))

    def warn_of_bends(self) -> None:
        ends = self.context.members.ends[self.elements]
        bends = [node for node in self.context.members.bends if self.context.numbers["nodes"][node] in ends]
        if bends:
            self.warn(
                f"a member ends at a slight bend at node {quoted(bends[0])}, where nothing holds it. "
                "This limit sees each straight piece alone, not the curve as a whole."
            )

    def require(self, selected: Array, cause: str) -> None:
        if not len(selected):
            self.refuse(f"this limit selects nothing: {cause}.")

    @cached_property
    def cases(self) -> Index:
        """As a column, to broadcast against the places checked."""
        names = cases_of(self.limit, self.context.model)
        cases = np.array([self.context.cases.index(name) for name in names], dtype=np.intp)
        self.require(cases, "the model has no loads")
        return cases[:, None]

    @cached_property
    def elements(self) -> Index:
        section = self.context.structure.section
        elements, sections = self._rows("elements"), self._rows("sections")
        if elements is None:
            elements = (
                np.arange(len(section))
                if sections is None
                else among(section, sections, len(self.context.modulus)).nonzero()[0]
            )
        self.require(elements, "no element has these sections")
        return elements

    @property
    def sections(self) -> Index:
        return distinct(self.context.structure.section[self.elements])

    @property
    def nodes(self) -> Index:
        nodes = self._rows("nodes")
        return distinct(self.context.structure.ends[self.elements]) if nodes is None else nodes

    def lacking(self, elements: Index, column: int) -> str | None:
        """The id of a section of these elements that does not have this property."""
        sections = self.context.structure.section[elements]
        without = sections[~self.context.has_property[sections, column]]
        return self.context.model.sections[without[0]].id if len(without) else None
