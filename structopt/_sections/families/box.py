"""A rectangular tube of width b, depth h and wall thickness t. Its corners are sharp, unless it is from a catalogue."""

import math
from collections.abc import Mapping

import numpy as np

from structopt._arrays import Array
from structopt._sections.family import Dimension, Family, StressAt, Wall
from structopt._sections.properties import Fillets, Properties, at_most, symmetric_moduli, with_fillets
from structopt._sections.shear_stresses import Face
from structopt._sections.steel import (
    WALL_SYMBOLS,
    AiscData,
    AiscElement,
    EurocodeData,
    Plate,
    ShearAreas,
    ShearedWebs,
    SteelData,
    SteelGeometry,
    Symbol,
    hollow_section_curves,
    never,
    web_thickness,
)
from structopt._sections.terms import Value, maximum, named, number_of, symbol_of, where

# The corner radii of a hot-finished tube, in wall thicknesses.
_OUTER_RADIUS = 1.5
_INNER_RADIUS = 1.0


def _fitting_wall(b: Array, h: Array, t: Array) -> Array:
    return at_most(at_most(t, b / 2), h / 2)


def properties(b: Array, h: Array, t: Array) -> Properties:
    t = _fitting_wall(b, h, t)
    inner_b = b - 2 * t
    inner_h = h - 2 * t
    i_major = (b * h**3 - inner_b * inner_h**3) / 12
    i_minor = (h * b**3 - inner_h * inner_b**3) / 12
    return {
        "area": 2 * t * (b + inner_h),
        "shear_area_major": 2 * h * t,
        "shear_area_minor": 2 * b * t,
        "j": 2 * t * (b - t) ** 2 * (h - t) ** 2 / (b + inner_h),  # Bredt's formula
        "i_major": i_major,
        "i_minor": i_minor,
        **symmetric_moduli(i_major, i_minor, h, b),
    }


def plastic_moduli(b: Array, h: Array, t: Array) -> Properties:
    t = _fitting_wall(b, h, t)
    inner_b = b - 2 * t
    inner_h = h - 2 * t
    return {
        "z_major": (b * h**2 - inner_b * inner_h**2) / 4,
        "z_minor": (h * b**2 - inner_h * inner_b**2) / 4,
    }


def rolled_properties(b: float, h: float, t: float) -> dict[str, float]:
    """Of a hot-finished tube, with its rounded corners."""
    size = np.array([b, h, t])
    sharp = properties(*size) | plastic_moduli(*size)
    inner_b = b - 2 * t
    inner_h = h - 2 * t
    # Keep this form of the area: its rounding orders tubes of equal area, and a discrete search depends on that order.
    sharp["area"] = np.array(b * h - inner_b * inner_h)
    outer_corners = Fillets(_OUTER_RADIUS * t, h / 2, b / 2, z_direction=-1, sign=-1)
    inner_corners = Fillets(_INNER_RADIUS * t, inner_h / 2, inner_b / 2, z_direction=-1, sign=1)
    rounded = with_fillets(sharp, h, b, [outer_corners, inner_corners])

    # Torsion is by the length of the wall's mid-line, and the area that it encloses.
    mean_radius = (_OUTER_RADIUS + _INNER_RADIUS) / 2 * t
    perimeter = 2 * (b + inner_h) - 2 * mean_radius * (4 - math.pi)
    enclosed_area = (b - t) * (h - t) - mean_radius**2 * (4 - math.pi)
    rounded["j"] = t**3 * perimeter / 3 + 4 * enclosed_area**2 * t / perimeter
    return rounded


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    """A flange, from its middle to the corner, and then a web. Shear flows along the walls; torsion is Bredt's."""
    b = size["b"]
    h = size["h"]
    t = _fitting_wall(b, h, size["t"])
    plain = properties(b, h, t)
    per_torque = 1 / (2 * (b - t) * (h - t) * t)
    # Each of these is a first moment of area over the thickness.
    at_corner = (b - t) * (h - t) / 4
    of_flange = at_corner + ((b - t) ** 2 + t**2) / 8 * (1 - along**2)
    of_web = at_corner + ((h - t) ** 2 + t**2) / 8 * (1 - along**2)
    flange = Face(1, along, at_corner * along / plain["i_major"], of_flange / plain["i_minor"], per_torque)
    web = Face(along, 1, of_web / plain["i_major"], at_corner * along / plain["i_minor"], per_torque)
    return flange, web


def _code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    return {"h": size["h"], "b": size["b"], "tw": size["t"], "tf": size["t"]}


def _enclosed_area(section: SteelGeometry) -> Value:
    """By the mid-line of the wall."""
    area = (section.h - section.tw) * (section.b - section.tw)
    cut_off = (4 - math.pi) * _mean_radius(section) ** 2
    return named("Ah", where(number_of(cut_off) > 0, area - cut_off, area), "area", "inside the wall's mid-line")


def _mean_radius(section: SteelGeometry) -> Value:
    return named("rm", maximum(section.fillet - section.tw / 2, 0), "length", "of the wall's mid-line")


def _torsion_modulus(section: SteelGeometry) -> Value:
    """As the tables of tubes give it. The stress is greater at the outer face than at the mid-line."""
    t = section.tw
    perimeter = 2 * (section.h + section.b - 2 * t)
    cut_off = 2 * (4 - math.pi) * _mean_radius(section)
    perimeter = named("ph", where(number_of(cut_off) > 0, perimeter - cut_off, perimeter), "length", "of the mid-line")
    return section.j / (t + 2 * _enclosed_area(section) / perimeter)


def _aisc_torsional_constant(section: SteelGeometry) -> Value:
    """With corners of radius 2t, this is the formula in the user note to H3.1."""
    return 2 * _enclosed_area(section) * section.tw


def _web_flat(section: SteelGeometry) -> Value:
    """Both codes allow 3t for the two corners of a side."""
    return section.h - 3 * section.tw


def _flange_flat(section: SteelGeometry) -> Value:
    return section.b - 3 * section.tw


def _aisc_width(side: Value, flat: Value, section: SteelGeometry) -> Value:
    """The flat of a side. A wall so thick that it leaves none still makes a section, so it is at least t."""
    return named(f"{symbol_of(side)},flat", maximum(flat, section.tw), "length", "B4.1b")


def _aisc_web_width(section: SteelGeometry) -> Value:
    return _aisc_width(section.h, _web_flat(section), section)


def _aisc_flange_width(section: SteelGeometry) -> Value:
    return _aisc_width(section.b, _flange_flat(section), section)


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    half_perimeter = section.b + section.h
    return ShearAreas(section.area * section.h / half_perimeter, section.area * section.b / half_perimeter)


def _web_depths(section: SteelGeometry) -> list[Value]:
    return [section.h - 2 * section.tf, section.b - 2 * section.tf]


def _sheared_webs(section: SteelGeometry, shear_area: Value) -> ShearedWebs:
    return ShearedWebs(shear_area, section.h, minor_modulus=shear_area * (section.b - section.tw) / 2)


_WEBS = Plate(
    name="web", count=2, flat_width=_web_flat, thickness=web_thickness, is_outstand=False, is_along_depth=True
)
_FLANGES = Plate(
    name="flange", count=2, flat_width=_flange_flat, thickness=web_thickness, is_outstand=False, is_along_depth=False
)

FAMILY = Family(
    name="box",
    dimensions=(Dimension("b", "Width"), Dimension("h", "Depth", "along local y"), Dimension("t", "Wall thickness")),
    walls=(Wall(2, "t", "b"), Wall(2, "t", "h")),
    properties=properties,
    stress_points=StressAt.CORNERS,
    shear_stresses=_shear_stresses,
    rolled_properties=rolled_properties,
    steel=SteelData(
        code_dimensions=_code_dimensions,
        code_properties=plastic_moduli,
        nominal_thickness=web_thickness,
        torsion_modulus=_torsion_modulus,
        plates=(_WEBS, _FLANGES),
        warps=False,
        is_hollow=True,
        may_be_cold_formed=True,
        symbols=WALL_SYMBOLS | {"h": Symbol("H", "h", "depth"), "b": Symbol("B", "b", "width")},
        aisc=AiscData(
            elements={
                "web": AiscElement(_WEBS, _aisc_web_width, case="6"),
                "flange": AiscElement(_FLANGES, _aisc_flange_width, case="6"),
            },
            effective_area="E7.1",
            flexure="F7",
            shear="G4",
            torsion="H3.1, rectangular",
            torsional_constant=_aisc_torsional_constant,
        ),
        eurocode=EurocodeData(
            classification="plates",
            buckling_curves=hollow_section_curves,
            lateral_buckling="deeper axis",
            lateral_curves=None,
            is_susceptible_to_torsion=never,
            shear_areas=_shear_areas,
            web_depths=_web_depths,
            sheared_webs=_sheared_webs,
            plastic_interaction="6.39",
        ),
    ),
)
