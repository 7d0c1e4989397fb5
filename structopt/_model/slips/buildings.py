"""Pressures, offsets, releases and angles that are probably in another unit, or were taken for something else."""

import math
from collections.abc import Iterator
from operator import itemgetter

from structopt._errors import Fault, Where, quoted
from structopt._formatting import format_number
from structopt._model.geometry import Geometry
from structopt._model.model import Model
from structopt._model.slips.summary import summarized
from structopt._schema.loads import PRESSURES, SETTLEMENTS
from structopt._schema.settings import UnitScales

# The place of a doubtful value, and what is doubtful about it.
Doubts = Iterator[tuple[Where, str]]

# In kPa: from a tenth of the lightest cladding to ten metres of water.
_MIN_PRESSURE = 0.01
_MAX_PRESSURE = 100
# The length of a rigid arm, in metres.
_MIN_ARM = 0.001
_MAX_ARM = 3
# In radians. It is far beyond what a foundation turns, and a small number of degrees.
_MAX_ROTATION = 0.05
# The radians of the usual slopes, and how closely they are typed.
_USUAL_RADIANS = [math.radians(degrees) for degrees in (15, 30, 45, 60, 90)]
_RADIAN_TOLERANCE = 1e-3


def building_warnings(model: Model, geometry: Geometry) -> Iterator[Fault]:
    scales = UnitScales(model.units)
    for doubts, advice in (
        (_pressures(model, scales), "Check its unit."),
        (_offsets(model, geometry, scales), "An offset is in the unit of the nodes, not that of the sections."),
        (_rotations(model), 'A rotation is in radians, unless it is written as "0.5 deg".'),
        (_support_angles(model), 'An angle is in degrees, unless it is written as "0.5 rad".'),
        (_releases(model), "A release is a stiffness, not a yes or no: 0 is free, and a blank is rigid."),
    ):
        yield from summarized(list(doubts), itemgetter(0), itemgetter(1), advice)


def _pressures(model: Model, scales: UnitScales) -> Doubts:
    unit = scales.label("pressure")
    for index, load in enumerate(model.loads):
        if load.panel is None:
            continue
        column = max(PRESSURES, key=lambda name: abs(getattr(load, name) or 0))
        pressure = abs(getattr(load, column) or 0)
        in_kilopascals = pressure * scales.pascals / scales.stress / 1000
        if pressure and not _MIN_PRESSURE <= in_kilopascals <= _MAX_PRESSURE:
            size = "small" if in_kilopascals < _MIN_PRESSURE else "large"
            given = f"{pressure:g} {unit}" + ("" if unit == "kN/m²" else f", or {in_kilopascals:.3g} kPa,")
            yield ("loads", index, column), f"{given} on panel {quoted(load.panel)} is very {size}"


def _offsets(model: Model, geometry: Geometry, scales: UnitScales) -> Doubts:
    for index, element in enumerate(model.elements):
        for side, arm in element.offsets or ():
            length = math.hypot(*arm or ())
            is_long = length > min(_MAX_ARM / scales.meters, geometry.extent)
            if is_long or 0 < length * scales.meters < _MIN_ARM:
                size = f"{format_number(length)} {scales.label('length')}"
                yield ("elements", index, "offsets", side), f"element {quoted(element.id)} has an offset of {size}"


def _rotations(model: Model) -> Doubts:
    for index, load in enumerate(model.loads):
        for column in SETTLEMENTS[3:] if load.node else ():
            rotation = abs(getattr(load, column) or 0)
            if rotation > _MAX_ROTATION:
                yield ("loads", index, column), f"node {quoted(load.node)} is turned by {math.degrees(rotation):.3g}°"


def _support_angles(model: Model) -> Doubts:
    for index, support in enumerate(model.supports):
        angle = support.angle
        if angle and any(abs(abs(angle) - usual) < _RADIAN_TOLERANCE for usual in _USUAL_RADIANS):
            yield ("supports", index, "angle"), f"the support of {quoted(support.node)} is turned by only {angle:.3g}°"


def _releases(model: Model) -> Doubts:
    """Other programs mark a release with a 1."""
    for index, element in enumerate(model.elements):
        for side, release in element.releases or ():
            marked = [direction for direction, stiffness in release or () if stiffness == 1]
            for direction in marked[:1]:
                text = f"element {quoted(element.id)} has a stiffness of 1 in {direction} at its {side}"
                yield ("elements", index, "releases", side, direction), text
