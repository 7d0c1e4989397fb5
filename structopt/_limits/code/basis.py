"""The design basis of one `code` limit: what all of its checks share."""

from dataclasses import dataclass, replace
from typing import Self

from structopt._arrays import Index, Mask
from structopt._codes.inputs import Rules
from structopt._limits.code.connections import Connections
from structopt._limits.code.layout import Layout
from structopt._limits.code.parts import PrismaticParts
from structopt._limits.code.steel_codes import SteelCode
from structopt._limits.code.table import SteelTable
from structopt._limits.code.units import CodeUnits
from structopt._limits.core.imperfection import JointImperfection
from structopt._limits.core.restraints import Restraints


@dataclass(frozen=True, kw_only=True)
class DesignBasis:
    """The code, the members and the analysis that a limit is checked with.

    Attributes:
        limit: The number of its row in the model's table of limits.
        code: The code that it names.
        rules: That code's member checks, with the limit's options.
        units: The units that the rules are worked in.
        table: The sections, as the rules take them.
        restraints: What the members' own columns say of their restraints.
        layout: Where the members are restrained, by those or by anything else.
        connections: How the members are connected.
        parts: The prismatic parts of the members.
        sways: (elements, 2) whether the ends of the element's member can sway past each other, along local y and z.
        analysis_number: Which of the context's `code_analyses` gives the forces, or None for the model's own analysis.
        analyzed_cases: The cases of that analysis that are checked.
        model_cases: For each of those, the model's case that it is, or that it repeats with a sway imperfection.
        load_factor: The forces of that analysis are this many times those to check.
        joint_imperfections: That of each analyzed case, if they stand in place of the code's sway imperfection.
        is_one_of_several: Whether the analysis has further cases, which other checks have.
    """

    limit: int
    code: SteelCode
    rules: Rules
    units: CodeUnits
    table: SteelTable
    restraints: Restraints
    layout: Layout
    connections: Connections
    parts: PrismaticParts
    sways: Mask
    analysis_number: int | None
    analyzed_cases: Index
    model_cases: Index
    load_factor: float
    joint_imperfections: tuple[JointImperfection, ...] = ()
    is_one_of_several: bool = False

    @property
    def uses_code_analysis(self) -> bool:
        return self.analysis_number is not None

    def in_batches(self, size: int) -> list[Self]:
        """The same basis for each run of so many cases."""
        count = len(self.analyzed_cases)
        if count <= size:
            return [self]
        batches = [slice(first, first + size) for first in range(0, count, size)]
        return [
            replace(
                self,
                analyzed_cases=self.analyzed_cases[batch],
                model_cases=self.model_cases[batch],
                is_one_of_several=True,
            )
            for batch in batches
        ]
