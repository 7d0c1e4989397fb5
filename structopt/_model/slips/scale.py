"""Values that are absurd for a building or for the size of this structure, and so are probably in another unit."""

import math
from collections.abc import Iterator

import numpy as np

from structopt._errors import Fault, Where, quoted
from structopt._formatting import format_number
from structopt._limits.registry import LIMIT_TYPES
from structopt._model.geometry import Geometry
from structopt._model.limits import Limit
from structopt._model.model import Model, partial_model_of
from structopt._model.slips.summary import summarized
from structopt._schema.fields import Measures
from structopt._schema.grades import with_grade_defaults
from structopt._schema.introspection import fields_of, given_columns, mark_of
from structopt._schema.sections import ProfileChoice, Section, given_size
from structopt._schema.settings import PASCALS, UnitScales
from structopt._schema.variables import Variable, bounds_of
from structopt._sections.families import SECTION_DIMENSIONS

# By column of a material: its quantity, a familiar unit, and the least and greatest plausible value in that unit.
# The moduli run from soft timber and plastics to carbon fibre, and the densities from balsa to lead.
_MATERIAL_RANGES = {
    "E": ("stress", "GPa", 0.5, 1000),
    "G": ("stress", "GPa", 0.025, 1000),
    "density": ("density", "kg/m³", 100, 20_000),
    "fy": ("stress", "MPa", 1, 10_000),
    "fu": ("stress", "MPa", 1, 10_000),
}
# In metres: the least extent of a structure, and the greatest length of its median element.
_MIN_EXTENT, _MAX_MEDIAN_LENGTH = 0.05, 300
# A limit on movement, as a share of the structure's extent, and its greatest value in metres.
_MOVEMENT_SHARES = (1e-5, 1 / 20)
_MAX_MOVEMENT = 2.5
# A limit on stress, as a strain.
_STRAINS = (1e-5, 0.05)
# In metres: the depth of the deepest section, and of the finest wire.
_MAX_DEPTH, _MIN_DEPTH = 6, 0.001
# A section that is given only by its area is about this many times as deep as a square of that area.
_DEPTH_OVER_SQUARE = 2
_CHECK_UNIT = "Check its unit."


def scale_warnings(model: Model, geometry: Geometry) -> Iterator[Fault]:
    scales = UnitScales(model.units)
    yield from _materials(model, scales)
    yield from _coordinates(geometry, scales)
    yield from _sections(model, geometry, scales)
    yield from _limits(model, geometry, scales)


def _materials(model: Model, scales: UnitScales) -> Iterator[Fault]:
    to_familiar_unit = {unit: scales.pascals / PASCALS[unit] for unit in ("GPa", "MPa")}
    to_familiar_unit["kg/m³"] = scales.kilograms_per_cubic_meter
    for index, material in enumerate(model.materials):
        for column, (quantity, familiar_unit, least, greatest) in _MATERIAL_RANGES.items():
            value = getattr(material, column)
            if value is None or (column == "density" and _is_massless_on_purpose(model, index)):
                continue
            familiar_value = value * to_familiar_unit[familiar_unit]
            if least <= familiar_value <= greatest:
                continue
            model_unit = scales.label(quantity)
            given = f"{value:g} {model_unit}"
            if model_unit != familiar_unit:
                given += f", or {familiar_value:.3g} {familiar_unit},"
            yield Fault(("materials", index, column), f"{given} is far from any building material. {_CHECK_UNIT}")


def _is_massless_on_purpose(model: Model, index: int) -> bool:
    """Whether a material has no density, and serves only fixed sections beside others that have mass.

    That is how bars stand in for a slab. A section that the search sizes would cost it nothing.
    """
    material = model.materials[index]
    if material.density != 0 or all(other.density == 0 for other in model.materials):
        return False
    values = (value for section in model.sections if section.material == material.id for _, value in section)
    return not any(isinstance(value, Variable | ProfileChoice) for value in values)


def _coordinates(geometry: Geometry, scales: UnitScales) -> Iterator[Fault]:
    is_tiny = geometry.extent * scales.meters < _MIN_EXTENT
    if is_tiny or np.median(geometry.length) * scales.meters > _MAX_MEDIAN_LENGTH:
        yield Fault(("units", "length"), f"the structure is {_across(geometry, scales)}. Check the unit of its nodes.")


def _sections(model: Model, geometry: Geometry, scales: UnitScales) -> Iterator[Fault]:
    """Those of which even the least size is too large, or the greatest too small."""
    stand_ins = {row.id for index, row in enumerate(model.materials) if _is_massless_on_purpose(model, index)}
    used = {name for element in model.elements for name in (element.section, element.section_end)}
    to_meters = scales.section * scales.meters
    too_deep = min(geometry.extent * scales.meters, _MAX_DEPTH)
    found = []
    for index, section in enumerate(model.sections):
        if section.id not in used or section.material in stand_ins:
            continue
        least, greatest = _depths(model, section)
        if least * to_meters > too_deep:
            found.append((index, f"at least {format_number(least, 3)}"))
        elif greatest * to_meters < _MIN_DEPTH:
            found.append((index, f"at most {format_number(greatest, 3)}"))
    yield from summarized(
        found,
        lambda one: ("sections", one[0]),
        lambda one: f"section {quoted(model.sections[one[0]].id)} is {one[1]} {scales.label('size')} deep",
        f"The structure is {_across(geometry, scales)}. Check the unit of the sections, which is set by units.section.",
    )


def _depths(model: Model, section: Section) -> tuple[float, float]:
    """Roughly the least and the greatest that a section may have, in the model's unit of section size."""
    partial_model = partial_model_of(model)
    if section.shape is None:
        options = partial_model.profile_options[section.id]
        least, greatest = (options[end].in_unit(partial_model.section_unit) for end in (0, -1))
    else:
        size = given_size(section)
        least, greatest = ({name: bounds_of(value)[end] for name, value in size.items()} for end in (0, 1))
    return _depth(least), _depth(greatest)


def _depth(size: dict[str, float]) -> float:
    dimensions = [value for name, value in size.items() if name in SECTION_DIMENSIONS]
    if dimensions:
        return max(dimensions)
    area = size.get("area", 0)
    radius_of_gyration = math.sqrt(max(size.get("i_major", 0), size.get("i_minor", 0)) / area)
    return max(_DEPTH_OVER_SQUARE * math.sqrt(area), radius_of_gyration)


def _limits(model: Model, geometry: Geometry, scales: UnitScales) -> Iterator[Fault]:
    moduli = [with_grade_defaults(material, scales).E or 0 for material in model.materials]
    least_share, greatest_share = _MOVEMENT_SHARES
    ranges = {
        "length": (least_share * geometry.extent, min(greatest_share * geometry.extent, _MAX_MOVEMENT / scales.meters)),
        "stress": (_STRAINS[0] * min(moduli), _STRAINS[1] * max(moduli)),
    }
    beside = {
        "length": f"The structure is {_across(geometry, scales)}.",
        "stress": f"E is {format_number(max(moduli))} {scales.label('stress')}.",
    }
    for quantity, (least, greatest) in ranges.items():
        found: list[tuple[Where, str]] = []
        for index, limit in enumerate(model.limits):
            for column in _columns_of(limit, quantity):
                value = getattr(limit, column)
                if not least <= value <= greatest:
                    text = f"a {limit.type} limit of {format_number(value)} {scales.label(quantity)}"
                    found.append((("limits", index, column), f"{text} is very {'small' if value < least else 'large'}"))
        yield from summarized(found, lambda one: one[0], lambda one: one[1], f"{beside[quantity]} {_CHECK_UNIT}")


def _columns_of(limit: Limit, quantity: str) -> Iterator[str]:
    """Those that a limit gives, and that measure this quantity."""
    for column in given_columns(limit):
        is_bound = column in ("min", "max") and LIMIT_TYPES[limit.type].quantity == quantity
        if is_bound or mark_of(fields_of(Limit)[column], Measures) == Measures(quantity):
            yield column


def _across(geometry: Geometry, scales: UnitScales) -> str:
    return f"{format_number(geometry.extent, 4)} {scales.label('length')} across"
