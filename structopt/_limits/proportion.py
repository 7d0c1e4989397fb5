"""The `proportion` limit: the ratio of two dimensions of one section, such as b/h."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field

from structopt._arrays import Array
from structopt._errors import quoted
from structopt._formatting import join_words
from structopt._limits.core.check import Check, MinOrMaxCheck
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType, min_or_max
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.state import DesignState
from structopt._schema.fields import Row
from structopt._sections.families import LENGTH_DIMENSIONS, SECTION_DIMENSIONS


def _read_ratio(value: Any) -> str:
    names = [name.strip().lower() for name in value.split("/")] if isinstance(value, str) else []
    if len(names) != 2 or not all(names) or names[0] == names[1]:
        raise ValueError(f'expected two different dimensions, such as "b/h", not {quoted(value)}.')
    return "/".join(names)


class ProportionColumns(Row):
    ratio: Annotated[str, BeforeValidator(_read_ratio)] | None = Field(
        None, description="Proportion: two dimensions, such as b/h."
    )


class ProportionRule(NamedTuple):
    """One bound on one section. `numerator` and `denominator` are columns of the section's dimensions."""

    limit: int
    section: int
    numerator: int
    denominator: int
    allowed: float
    is_minimum: bool


class Proportion(MinOrMaxCheck):
    """An item is one `ProportionRule`."""

    is_local = True
    # A proportion that is on its limit would hide how hard the section works.
    counts_for_section = False

    def __init__(self, context: CheckContext, rules: Sequence[ProportionRule]) -> None:
        super().__init__(context, [Items.from_records([rule._asdict() for rule in rules])])

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        numerator = state.dimensions[..., items.section, items.numerator]
        denominator = state.dimensions[..., items.section, items.denominator]
        return (numerator / denominator)[..., None], items.allowed[:, None]

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        section = super().describe_place(state, item, constraint)
        names = self.context.sections.dimension_names[item.section[0]]
        return f"{section}, {names[item.numerator[0]]}/{names[item.denominator[0]]}"


def _dimension_columns(context: CheckContext, section: int) -> dict[str, int]:
    """By name, the column of each dimension of a section that is a length."""
    columns = {}
    for name in context.sections.dimension_names[section]:
        column = context.sections.dimension_column(section, name)
        if column is not None and name in SECTION_DIMENSIONS:
            columns[name] = column
    return columns


def _rules_of(scope: LimitScope) -> Iterator[ProportionRule]:
    """The rules of one limit, which is refused at the first section that lacks one of its dimensions."""
    limit = scope.limit
    numerator, denominator = limit.ratio.split("/")
    for section in scope.sections:
        columns = _dimension_columns(scope.context, section)
        missing = [name for name in (numerator, denominator) if name not in columns]
        if missing:
            section_id = scope.context.model.sections[section].id
            others = f", only {join_words(list(columns))}" if columns else ""
            scope.refuse(
                f"section {quoted(section_id)} has no dimension {quoted(missing[0])}{others}. "
                "Change the ratio, or narrow this limit to other sections."
            )
            return
        for allowed, is_minimum in ((limit.min, True), (limit.max, False)):
            if allowed is not None:
                yield ProportionRule(
                    scope.index, section, columns[numerator], columns[denominator], allowed, is_minimum
                )


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    yield Proportion(context, [rule for scope in scopes for rule in _rules_of(scope)])


LIMIT = LimitType(
    build_checks=build_checks,
    required=min_or_max("ratio"),
    columns=ProportionColumns,
    analyses=Analyses.NONE,
    section_values=LENGTH_DIMENSIONS,
)
