"""The `fit` limit: members that meet have sizes that can be joined. The pairs are found from the geometry."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.size_rules import Comparison, SizeComparisons
from structopt._limits.fit.comparisons import Comparer
from structopt._limits.fit.pairs import Pairs
from structopt._schema.fields import Row, keyword

Rule = Literal["columns", "flanges", "branches"]

# By rule: what must be the smaller, and how it meets the other.
_WORDS = {
    "columns": ("column", "stands on another"),
    "flanges": ("beam", "frames into a column"),
    "branches": ("web member", "meets the chord of a truss"),
}


class FitColumns(Row):
    rule: Annotated[Rule, keyword(Rule)] | None = Field(
        None,
        description="Fit: columns on those under them, the flanges of beams on columns, or a truss's branches on its "
        "chords.",
    )


def _comparisons_of(scope: LimitScope, pairs: Pairs) -> list[Comparison]:
    rule = scope.limit.rule
    comparer = Comparer(scope, pairs.joints)
    smaller, larger = comparer.selected(*getattr(pairs, rule))
    member, meets = _WORDS[rule]
    narrowed = " of these sections" if scope.limit.sections else ""
    scope.require(smaller, f"no {member}{narrowed} {meets}")
    return comparer.needed(getattr(comparer, rule)(smaller, larger))


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    pairs = Pairs(context)
    yield SizeComparisons(context, [comparison for scope in scopes for comparison in _comparisons_of(scope, pairs)])


LIMIT = LimitType(
    build_checks=build_checks,
    required=(("rule",),),
    columns=FitColumns,
    selectors=("sections",),
    analyses=Analyses.NONE,
    section_values=(),
    tells_profiles_apart=True,
)
