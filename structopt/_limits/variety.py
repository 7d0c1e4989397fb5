"""The `variety` limit: at most so many different sizes."""

from collections.abc import Iterator

from structopt._errors import Fault
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.section_data import MAX_LISTED_SIZES
from structopt._limits.core.size_rules import SizeCount, SizeCounts
from structopt._schema.limit_row import LimitRow


def _column_faults(limit: LimitRow, is_space: bool) -> Iterator[tuple[str, str]]:
    if limit.max is not None and not limit.max.is_integer():
        yield "max", f"the number of sizes must be whole, not {limit.max:g}."


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    counts = []
    for scope in scopes:
        sections = scope.sections
        if scope.limit.sections:
            # A taper brings in the section at its other end, which was not asked for.
            named = {context.row_numbers["sections"][name] for name in scope.limit.sections}
            sections = sections[[section in named for section in sections.tolist()]]
        unlisted = sections[~context.sections.is_listed[sections]]
        if len(unlisted):
            message = (
                "a variety limit can count only sizes that are listed. Give each range here a step or values, with at "
                f"most {MAX_LISTED_SIZES:,} sizes in all, or give a variety limit that names other sections."
            )
            context.faults.append(Fault(("sections", int(unlisted[0])), message))
        counts.append(SizeCount(scope.index, tuple(sections.tolist()), round(scope.limit.max or 0)))
    yield SizeCounts(context, counts)


LIMIT = LimitType(
    build_checks=build_checks,
    required=(("max",),),
    selectors=("sections",),
    column_faults=_column_faults,
    analyses=Analyses.NONE,
    section_values=(),
    tells_profiles_apart=True,
)
