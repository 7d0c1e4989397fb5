"""The checks that look beyond one value."""

from structopt._errors import Fault
from structopt._model.checks.limits import check_limits
from structopt._model.checks.loads import check_loads
from structopt._model.checks.references import check_references
from structopt._model.checks.sections import check_materials, check_sections
from structopt._model.checks.structure import check_structure
from structopt._model.draft import Draft

_CHECKS = (
    check_references,
    check_materials,
    check_sections,
    check_structure,
    check_loads,
    check_limits,
)


def cross_check(draft: Draft) -> list[Fault]:
    return [fault for check in _CHECKS for fault in check(draft)]
