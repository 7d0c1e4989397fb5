"""The table of the types of limit. The schema, the workbook and the design layer are all derived from it."""

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING

from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.screen import screened_cases
from structopt._schema.limit_row import LimitRow

if TYPE_CHECKING:
    from structopt._model.model import Model

# Each is the name of a module here, whose `LIMIT` declares the type.
_NAMES = (
    "stress",
    "displacement",
    "drift",
    "deflection",
    "buckling",
    "slenderness",
    "proportion",
    "frequency",
    "stability",
    "code",
    "relation",
    "fit",
    "variety",
)
LIMIT_TYPES: dict[str, LimitType] = {name: import_module(f"structopt._limits.{name}").LIMIT for name in _NAMES}
# Under a standard, these are checked in the set "service" by default, and the others in "strength".
_SERVICE_TYPES = ("displacement", "drift", "deflection")


def analyses_read(limits: Iterable[LimitRow]) -> Analyses:
    """Every analysis that at least one of these limits reads."""
    analyses = Analyses.NONE
    for limit in limits:
        analyses |= LIMIT_TYPES[limit.type].analyses
    return analyses


def section_values_read(limits: Iterable[LimitRow], bending_axes: Iterable[str]) -> set[str] | None:
    """The names of a section's properties and dimensions that these limits read, or None if it may be any.

    `bending_axes` are those, out of "major" and "minor", that an element of the section bends about.
    """
    suffixes = tuple(f"_{axis}" for axis in bending_axes)
    names: set[str] = set()
    for limit in limits:
        limit_type = LIMIT_TYPES[limit.type]
        if limit_type.section_values is None:
            return None
        names.update(limit_type.section_values)
        names.update(name for name in limit_type.bending_properties if name.endswith(suffixes))
    return names


def cases_of(limit: LimitRow, model: "Model") -> list[str]:
    """The ids of the cases that a limit is checked in: those it names, else the `default_cases`.

    A type that reads no analysis of the loads has none, except for the preload if it reads the natural modes.
    """
    limit_type = LIMIT_TYPES[limit.type]
    if limit_type.reads_load_cases:
        if limit.cases:
            return model._cases.select(limit.cases)
        return default_cases(model, "service" if limit.type in _SERVICE_TYPES else "strength")
    preload = model.analysis.preload
    return [preload] if preload is not None and Analyses.VIBRATION in limit_type.analyses else []


def strength_cases(model: "Model") -> list[str]:
    """The ids of the cases that any limit checks for more than its movements."""
    limits = [one for one in model.limits if one.type not in _SERVICE_TYPES and LIMIT_TYPES[one.type].reads_load_cases]
    return list(dict.fromkeys(case for limit in limits for case in cases_of(limit, model)))


def default_cases(model: "Model", standard_set: str = "strength") -> list[str]:
    """The ids of a set of the standard's. With no standard, of every combination or else of every load case."""
    return model._cases.default(standard_set)


def build_checks(context: CheckContext) -> list[Check]:
    """The checks of all the model's limits. What is wrong with a limit is added to `context.faults`."""
    checks: list[Check] = []
    for name, limit_type in LIMIT_TYPES.items():
        scopes = [
            LimitScope(context, index, limit, screened_cases(context.screen, index, cases_of(limit, context.model)))
            for index, limit in enumerate(context.model.limits)
            if limit.type == name
        ]
        if scopes:
            checks += [check for check in limit_type.build_checks(context, scopes) if len(check)]
    return checks
