"""The checks that look beyond one value: across the columns of a row, and from one table to another."""

from structopt._errors import Fault
from structopt._model.partial import PartialModel
from structopt._model.validation.connections import check_connections
from structopt._model.validation.diaphragms import check_diaphragms
from structopt._model.validation.joints import check_joints
from structopt._model.validation.limits import check_limits
from structopt._model.validation.loads import check_loads
from structopt._model.validation.panels import check_panels
from structopt._model.validation.references import check_references
from structopt._model.validation.sections import check_materials, check_sections
from structopt._model.validation.structure import check_structure
from structopt._model.validation.supports import check_supports
from structopt._model.validation.tapers import check_tapers


def cross_check(model: PartialModel) -> list[Fault]:
    """Every fault that these checks find, in the order in which they are shown."""
    return [
        *check_references(model),
        *check_materials(model),
        *check_sections(model),
        *check_structure(model),
        *check_supports(model),
        *check_joints(model),
        *check_connections(model),
        *check_tapers(model),
        *check_diaphragms(model),
        *check_panels(model),
        *check_loads(model),
        *check_limits(model),
    ]
