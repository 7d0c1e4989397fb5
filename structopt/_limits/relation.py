"""The `relation` limit: a dimension or the area of one section, over that of another."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from structopt._errors import quoted
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.limit_type import Analyses, LimitType, min_or_max
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.size_rules import Comparison, Side, Size, SizeComparisons, profile_sizes
from structopt._schema.fields import Row, keyword
from structopt._schema.limit_row import LimitRow
from structopt._sections.families import LENGTH_DIMENSIONS

if TYPE_CHECKING:
    PropertyName = str
else:
    PropertyName = Literal[(*LENGTH_DIMENSIONS, "area")]


class RelationColumns(Row):
    property: Annotated[PropertyName, keyword(PropertyName)] | None = Field(
        None, description="Relation: the dimension, or area, of the first section that is divided by the second's."
    )


@dataclass(frozen=True)
class _Property:
    """The `Measure` of a size that is one of its values."""

    name: str

    def __call__(self, size: Size) -> Any:
        return size.values[self.name]


def _column_faults(limit: LimitRow, is_space: bool) -> Iterator[tuple[str, str]]:
    if limit.sections is None or len(set(limit.sections)) != 2 or len(limit.sections) != 2:
        yield "sections", "a relation needs two different sections. It limits the first over the second."


def _refuse_if_lacking(scope: LimitScope, section: int, name: str) -> None:
    context = scope.context
    section_id = quoted(context.model.sections[section].id)
    if section not in context.structure.end_sections:
        scope.refuse(f"no element has the section {section_id}.")
    elif section in context.sections.profiles:
        lacking = [size.label for size in profile_sizes(context, section) if name not in size.values]
        if lacking:
            scope.refuse(f"the profile {lacking[0]} of section {section_id} has no {name}.")
    elif name != "area" and context.sections.dimension_column(section, name) is None:
        scope.refuse(f"section {section_id} has no {name}.")


def _comparisons_of(scope: LimitScope) -> Iterator[Comparison]:
    limit = scope.limit
    assert limit.sections is not None
    first, second = (scope.context.row_numbers["sections"][name] for name in limit.sections)
    for section in (first, second):
        _refuse_if_lacking(scope, section, limit.property)
    measure = _Property(limit.property)
    where = f"{limit.property} of section {limit.sections[0]} over that of section {limit.sections[1]}"
    if limit.max is not None:
        yield Comparison(scope.index, Side(first, measure), Side(second, measure, limit.max), where, limit.max)
    if limit.min is not None:
        yield Comparison(scope.index, Side(second, measure, limit.min), Side(first, measure), where, limit.min, True)


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    yield SizeComparisons(context, [comparison for scope in scopes for comparison in _comparisons_of(scope)])


LIMIT = LimitType(
    build_checks=build_checks,
    required=min_or_max("property"),
    columns=RelationColumns,
    selectors=("sections",),
    column_faults=_column_faults,
    analyses=Analyses.NONE,
    section_values=(),
    tells_profiles_apart=True,
)
