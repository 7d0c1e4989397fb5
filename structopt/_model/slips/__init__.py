"""Warnings of things that are valid, but more often a slip than meant."""

from collections.abc import Iterator

from structopt._errors import Fault
from structopt._model.geometry import Geometry
from structopt._model.model import Model
from structopt._model.slips.buildings import building_warnings
from structopt._model.slips.joints import joint_warnings
from structopt._model.slips.orientation import orientation_warnings
from structopt._model.slips.scale import scale_warnings
from structopt._model.slips.unused import unused_warnings


def slip_warnings(model: Model) -> Iterator[Fault]:
    geometry = Geometry(model)
    yield from scale_warnings(model, geometry)
    yield from building_warnings(model, geometry)
    yield from joint_warnings(model, geometry)
    yield from orientation_warnings(model, geometry)
    yield from unused_warnings(model)
