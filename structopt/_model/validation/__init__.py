"""The checks that look beyond one value."""

from structopt._errors import Fault
from structopt._model.partial import PartialModel
from structopt._model.validation.limits import check_limits
from structopt._model.validation.loads import check_loads
from structopt._model.validation.references import check_references
from structopt._model.validation.sections import check_materials, check_sections
from structopt._model.validation.structure import check_structure

_CHECKS = (
    check_references,
    check_materials,
    check_sections,
    check_structure,
    check_loads,
    check_limits,
)


def cross_check(draft: PartialModel) -> list[Fault]:
    return [fault for check in _CHECKS for fault in check(draft)]
